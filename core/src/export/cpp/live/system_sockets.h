#pragma once

#include "../options.h"

#if BLIPSMITH_LIVE && !defined(ARDUINO)

#include <cstddef>
#include <cstdint>

#ifdef _WIN32
// Windows' own headers would put macros such as `near` and `DrawText` into every file of the game,
// and its socket library would need a linker flag. So the library is loaded when the game runs.
struct HINSTANCE__;
#ifdef _WIN64
using BlipsmithProcedure = long long(__stdcall*)();
#else
using BlipsmithProcedure = int(__stdcall*)();
#endif
extern "C" __declspec(dllimport) HINSTANCE__* __stdcall LoadLibraryA(const char*);
extern "C" __declspec(dllimport) BlipsmithProcedure
    __stdcall GetProcAddress(HINSTANCE__*, const char*);
#else
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#endif

// The few socket calls that the link needs. None of them waits.
namespace blipsmith_player::live::sockets {

using Handle = std::intptr_t;

inline constexpr Handle kNone = -1;
// What receive() returns when the other end has gone.
inline constexpr int kClosed = -1;

#ifdef _WIN32

// Calls a function of Winsock. `Arguments` must be exactly the types of its parameters.
template <class Result = int, class... Arguments>
Result call(const char* name, Arguments... arguments) {
    static HINSTANCE__* const library = LoadLibraryA("ws2_32.dll");
    const auto address = reinterpret_cast<void (*)()>(GetProcAddress(library, name));
    return address == nullptr
               ? -1
               : reinterpret_cast<Result(__stdcall*)(Arguments...)>(address)(arguments...);
}

inline void close(Handle socket) { call("closesocket", socket); }

inline Handle prepared(Handle socket) {
    constexpr auto kNonBlocking = static_cast<long>(0x8004667EUL);  // FIONBIO
    constexpr int kTcp = 6;
    constexpr int kNoDelay = 1;
    unsigned long on = 1;
    if (socket == kNone) return kNone;
    call("ioctlsocket", socket, kNonBlocking, &on);
    call("setsockopt", socket, kTcp, kNoDelay, &on, static_cast<int>(sizeof on));
    return socket;
}

inline Handle listenOnLoopback(std::uint16_t port) {
    constexpr int kInternet = 2;
    constexpr int kStream = 1;
    void* details[128] = {};  // Room for a WSADATA.
    call("WSAStartup", std::uint16_t{0x0202}, details);
    const Handle socket = prepared(call<Handle>("socket", kInternet, kStream, 0));
    // A sockaddr_in.
    alignas(4) const std::uint8_t address[16] = {
        kInternet, 0, static_cast<std::uint8_t>(port >> 8), static_cast<std::uint8_t>(port), 127, 0,
        0,         1};
    if (call("bind", socket, address, 16) == 0 && call("listen", socket, 1) == 0) return socket;
    close(socket);
    return kNone;
}

inline Handle accept(Handle listener) {
    return prepared(call<Handle, Handle, void*, int*>("accept", listener, nullptr, nullptr));
}

inline int receive(Handle socket, std::uint8_t* bytes, std::size_t size) {
    constexpr int kWouldBlock = 10035;
    // Looking a function up may clear the last error, so that is not done between these two calls.
    static const auto lastError = reinterpret_cast<int(__stdcall*)()>(reinterpret_cast<void (*)()>(
        GetProcAddress(LoadLibraryA("ws2_32.dll"), "WSAGetLastError")));
    const int count = call("recv", socket, bytes, static_cast<int>(size), 0);
    if (count > 0) return count;
    return count < 0 && lastError() == kWouldBlock ? 0 : kClosed;
}

inline void send(Handle socket, const std::uint8_t* bytes, std::size_t size) {
    call("send", socket, bytes, static_cast<int>(size), 0);
}

#else

inline void close(Handle socket) { ::close(static_cast<int>(socket)); }

inline void switchOn(int socket, int level, int option) {
    const int on = 1;
    ::setsockopt(socket, level, option, &on, sizeof on);
}

inline int prepared(int socket) {
    if (socket == kNone) return kNone;
    ::fcntl(socket, F_SETFL, O_NONBLOCK);
    ::fcntl(socket, F_SETFD, FD_CLOEXEC);
    switchOn(socket, IPPROTO_TCP, TCP_NODELAY);
#ifdef SO_NOSIGPIPE
    switchOn(socket, SOL_SOCKET, SO_NOSIGPIPE);
#endif
    return socket;
}

inline Handle listenOnLoopback(std::uint16_t port) {
    const int socket = prepared(::socket(AF_INET, SOCK_STREAM, 0));
    if (socket == kNone) return kNone;
    // Otherwise a restarted game would have to wait a minute for its port.
    switchOn(socket, SOL_SOCKET, SO_REUSEADDR);
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_port = htons(port);
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    const bool isBound = ::bind(socket, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0;
    if (isBound && ::listen(socket, 1) == 0) return socket;
    close(socket);
    return kNone;
}

inline Handle accept(Handle listener) {
    return prepared(::accept(static_cast<int>(listener), nullptr, nullptr));
}

inline int receive(Handle socket, std::uint8_t* bytes, std::size_t size) {
    const auto count = ::recv(static_cast<int>(socket), bytes, size, 0);
    if (count > 0) return static_cast<int>(count);
    return count < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : kClosed;
}

inline void send(Handle socket, const std::uint8_t* bytes, std::size_t size) {
#ifdef MSG_NOSIGNAL
    ::send(static_cast<int>(socket), bytes, size, MSG_NOSIGNAL);
#else
    ::send(static_cast<int>(socket), bytes, size, 0);
#endif
}

#endif

}  // namespace blipsmith_player::live::sockets

#endif
