#pragma once

#include <audio/AudioTypes.h>

#include <cstdint>

namespace blipsmith_player {

// One layer of a sound. Its event is {wave, Hz, seconds, volume, duty, noise period, preset,
// sweep Hz, sweep seconds, ...}.
struct SequenceStep {
    float delaySec;
    pixelroot32::audio::AudioEvent event;
};

struct SfxSound {
    const SequenceStep* steps;
    std::uint8_t count;
    std::uint32_t cooldownMs;
    float randomPitch = 0.0f;
    float randomVolume = 0.0f;
};

}  // namespace blipsmith_player
