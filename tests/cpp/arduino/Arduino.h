// As much of Arduino-ESP32's Serial as the link uses, with its buffer sizes, and some of the macros
// that Arduino.h defines. tests/cpp/live_game.cpp implements it.

#pragma once

#include <cstddef>
#include <cstdint>

#define bit(b) (1UL << (b))
#define word(...) makeWord(__VA_ARGS__)
#define sq(x) ((x) * (x))
#define DEFAULT 1
#define DISABLED 0
#define PI 3.14159

class HardwareSerial {
public:
    static constexpr std::size_t kReceiveBuffer = 256, kTransmitBuffer = 128;

    int available();
    int read();
    int availableForWrite();
    std::size_t write(const std::uint8_t* bytes, std::size_t size);
};

extern HardwareSerial Serial;
