#pragma once

#include "../options.h"

#if BLIPSMITH_LIVE

#include <cstddef>
#include <cstdint>

#include "../player/report.h"
#include "system_sockets.h"

#ifdef ARDUINO
#include <Arduino.h>
#endif

namespace blipsmith_player::live {

#ifdef ARDUINO

inline auto& defaultStream() { return Serial; }

#else

// A stream to one editor at a time, on this computer only. It has the functions of Arduino's
// Serial.
class Socket {
public:
    int available() {
        if (next_ == size_) receive();
        return size_ - next_;
    }

    int read() { return next_ < size_ ? bytes_[next_++] : -1; }

    int availableForWrite() const { return editor_ == sockets::kNone ? 0 : kCapacity; }

    // If the editor has stopped reading, the bytes are lost.
    void write(const std::uint8_t* bytes, std::size_t size) const {
        sockets::send(editor_, bytes, size);
    }

private:
    static constexpr int kCapacity = 512;
    static constexpr int kPollsBetweenTries = 500;

    void receive() {
        if (listener_ == sockets::kNone && --pollsUntilTry_ <= 0) listen();
        if (listener_ != sockets::kNone && editor_ == sockets::kNone)
            editor_ = sockets::accept(listener_);
        if (editor_ == sockets::kNone) return;
        next_ = 0;
        size_ = sockets::receive(editor_, bytes_, kCapacity);
        // A second editor is turned away. If it waited, its old Hello would later remove the edits.
        if (size_ == 0) turnAway(sockets::accept(listener_));
        if (size_ != sockets::kClosed) return;
        sockets::close(editor_);
        editor_ = sockets::kNone;
        size_ = 0;
    }

    static void turnAway(sockets::Handle other) {
        if (other != sockets::kNone) sockets::close(other);
    }

    void listen() {
        pollsUntilTry_ = kPollsBetweenTries;
        listener_ = sockets::listenOnLoopback(BLIPSMITH_LIVE_PORT);
        if (listener_ != sockets::kNone) return;
        report(
            "The editor can't connect, because the port is in use. Close the other copy of the "
            "game, or set BLIPSMITH_LIVE_PORT.");
    }

    sockets::Handle listener_ = sockets::kNone;
    sockets::Handle editor_ = sockets::kNone;
    int pollsUntilTry_ = 0;
    std::uint8_t bytes_[kCapacity] = {};
    int next_ = 0;
    int size_ = 0;
};

inline Socket& defaultStream() {
    static Socket socket;
    return socket;
}

#endif

}  // namespace blipsmith_player::live

#endif
