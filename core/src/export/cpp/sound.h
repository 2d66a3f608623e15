#pragma once

#include <audio/AudioTypes.h>

#include <cstdint>

#include "options.h"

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

inline constexpr SfxSound kNoSound{nullptr, 0, 0};

// What the editor needs to tell which of its sounds the game has, and which have changed.
struct BuiltSound {
    std::uint32_t idHash;
    std::uint32_t dataHash;
    const SfxSound* sound;
};

struct BuiltBank {
    const BuiltSound* sounds;
    std::uint16_t count;
    float masterVolume;
    std::uint8_t bitcrush;
};

}  // namespace blipsmith_player
