#pragma once

#include "../random.h"

namespace sfx_data {

// Times are calls of update(), which are 10 ms apart.
struct Point {
    std::uint16_t tick, hz;
};

struct Layer {
    std::uint16_t delay, hold;
    std::uint8_t waveforms;
    std::uint16_t frequency, volume, pulse_width;
    std::uint16_t attack_ms, decay_ms, sustain, release_ms;
    std::uint16_t filter_hz;  // 0 is off
    const Point* pitch;
    std::uint8_t points;
    const std::int16_t* wave_buffer;
};

struct Sound {
    const Layer* layers;
    std::uint8_t count;
    float random_pitch = 0.0f;
    float random_volume = 0.0f;
};

}  // namespace sfx_data
