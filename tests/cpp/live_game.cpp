// A game that the editor can connect to. It runs in real time, at 60 frames a second, with a real
// audio thread. That thread also asks the test what the game should do.
//
//     game TCP_PORT                     without ARDUINO
//     game PORT_FILE DAMAGE [TERMINAL]  with ARDUINO
//
// With ARDUINO, Serial is a pseudo-terminal that moves 115 200 bits a second. PORT_FILE becomes a
// link to it. One byte in DAMAGE is lost, changed or doubled, and 0 damages none. With DEMO the
// game plays sounds by itself, for a screenshot. With CHATTY it fills most of the port's buffer
// before each poll.

#include <asm/termbits.h>
#include <audio/AudioEngine.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <deque>
#include <mutex>
#include <random>
#include <string>
#include <thread>

int tcpPort = 0;
#define BLIPSMITH_LIVE_PORT static_cast<std::uint16_t>(tcpPort)

#ifdef ARDUINO
#include <Arduino.h>
#endif

#include "bank.h"

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using pixelroot32::audio::AudioEngine;

int terminal = -1;

#ifdef ARDUINO

HardwareSerial Serial;
std::mutex uart;
std::deque<std::uint8_t> received, toSend;

int HardwareSerial::available() {
    const std::lock_guard lock(uart);
    return static_cast<int>(received.size());
}

int HardwareSerial::read() {
    const std::lock_guard lock(uart);
    assert(!received.empty() && "an older Arduino would wait here");
    const int value = received.front();
    received.pop_front();
    return value;
}

int HardwareSerial::availableForWrite() {
    const std::lock_guard lock(uart);
    return static_cast<int>(kTransmitBuffer - toSend.size());
}

std::size_t HardwareSerial::write(const std::uint8_t* bytes, std::size_t size) {
    const std::lock_guard lock(uart);
    assert(toSend.size() + size <= kTransmitBuffer && "Arduino would wait here");
    toSend.insert(toSend.end(), bytes, bytes + size);
    return size;
}

void runUart(unsigned damage) {
    std::minstd_rand random(15);
    bool isRightSpeed = false;
    const auto carry = [&](std::uint8_t value) -> std::string {
        const char same = static_cast<char>(value), changed = static_cast<char>(random() >> 8);
        if (!isRightSpeed) return {changed};
        if (damage == 0 || random() % damage != 0) return {same};
        return std::string(random() % 3, random() % 2 == 0 ? same : changed);
    };
    const auto byteTime = std::chrono::nanoseconds(1s) / 11520;
    for (auto done = Clock::now();; std::this_thread::sleep_for(1ms)) {
        termios2 settings{};
        isRightSpeed = ioctl(terminal, TCGETS2, &settings) == 0 && settings.c_ospeed == 115200;
        const std::lock_guard lock(uart);
        for (std::uint8_t value = 0; done + byteTime < Clock::now(); done += byteTime) {
            for (const char arrived : ::read(terminal, &value, 1) == 1 ? carry(value) : "") {
                if (received.size() < Serial.kReceiveBuffer)
                    received.push_back(static_cast<std::uint8_t>(arrived));
            }
            if (toSend.empty()) continue;
            const std::string sent = carry(toSend.front());
            toSend.pop_front();
            [[maybe_unused]] const auto count = ::write(terminal, sent.data(), sent.size());
        }
    }
}

void openPort(int count, char** arguments) {
    if (count > 3) {
        terminal = std::atoi(arguments[3]);
    } else {
        terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
        termios2 raw{};
        raw.c_cflag = CS8 | CREAD | B9600;
        assert(unlockpt(terminal) == 0 && ioctl(terminal, TCSETS2, &raw) == 0);
        assert(symlink(ptsname(terminal), arguments[1]) == 0);
    }
    std::thread(runUart, std::atoi(arguments[2])).detach();
}

void print(const std::string& text) {
    if (Serial.availableForWrite() < static_cast<int>(text.size())) return;
    Serial.write(reinterpret_cast<const std::uint8_t*>(text.data()), text.size());
}

#else

void openPort(int, char** arguments) { tcpPort = std::atoi(arguments[1]); }
void print(const std::string&) {}

#endif

// The numbers of `Order` in tests/common/live_game.rs. Below kStop is the sound to play.
enum Order { kNothing = -1, kStop = 1000, kReset = 2000, kFreeze, kPlaySong };
std::atomic<int> order{kNothing};

struct Backend : pixelroot32::audio::AudioBackend {
    void init(AudioEngine* engine, const pixelroot32::platforms::PlatformCapabilities&) override {
        std::thread([this, engine] {
            for (auto next = Clock::now();; std::this_thread::sleep_until(next)) {
                std::int16_t samples[512];
                engine->generateSamples(samples, 512);
                next =
                    std::max(next + std::chrono::nanoseconds(512s) / getSampleRate(), Clock::now());
                if (order == kNothing) takeOrder();
            }
        }).detach();
    }

    void takeOrder() {
        pixelroot32::audio::Line("order").add(0);
        const int given = pixelroot32::audio::answerFromTest(kNothing);
        if (given == kReset) restart();
        order = given;
    }

    // As on a board with a bridge chip, the serial port stays open.
    void restart() const {
        std::string kept = std::to_string(terminal);
        char* again[] = {arguments[0], arguments[1], arguments[2], kept.data(), nullptr};
        execv(again[0], again);
    }

    int getSampleRate() const override { return ::sfx::SfxBank::kSampleRate; }
    char** arguments = nullptr;
};

int main(int count, char** arguments) {
    openPort(count, arguments);
    Backend backend;
    backend.arguments = arguments;
    AudioEngine engine(::sfx::SfxBank::audioConfig(&backend));
    engine.init();

    bool isFrozen = false;
    auto next = Clock::now();
    for (long frame = 0;; ++frame, std::this_thread::sleep_until(next += 16667us)) {
#ifdef CHATTY
        print("frame " + std::string(76, '0') + "\r\n");
#endif
        if (!isFrozen) ::sfx::SfxBank::pollEditor();
        if (frame % 20 == 0) print("\x1b[0;32mframe " + std::to_string(frame) + "\x1b[0m\r\n");

#ifdef DEMO
        if (frame % 25 == 0) order = static_cast<int>(frame / 25 % 3 * 2);
#endif
        const int given = order.exchange(kNothing);
        const auto sound = static_cast<::sfx::SfxId>(given % kStop);
        if (given == kFreeze) {
            isFrozen = !isFrozen;
        } else if (given == kPlaySong) {
#ifdef SONG
            ::sfx::sfx_songs::SONG.play(engine);
#endif
        } else if (given >= kStop) {
            ::sfx::SfxBank::stop(sound);
        } else if (given != kNothing) {
            ::sfx::SfxBank::play(sound);
        }
    }
}
