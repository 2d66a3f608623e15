// A stream for pollEditor, and a backend that leaves it to the caller to ask for samples.

#pragma once

#include <audio/AudioEngine.h>

#include <cassert>
#include <cstdint>
#include <deque>
#include <vector>

struct MemoryStream {
    int available() const { return static_cast<int>(in.size()); }
    int read() {
        const int value = in.front();
        in.pop_front();
        return value;
    }
    // That of Arduino's TinyUSB Serial.
    int availableForWrite() const { return 64; }
    void write(const std::uint8_t* bytes, std::size_t size) { out.assign(bytes, bytes + size); }

    std::deque<std::uint8_t> in;
    std::vector<std::uint8_t> out;
};

struct PulledBackend : pixelroot32::audio::AudioBackend {
    void init(pixelroot32::audio::AudioEngine*,
              const pixelroot32::platforms::PlatformCapabilities&) override {}
    int getSampleRate() const override { return 22050; }
};
