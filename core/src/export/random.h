#pragma once

#include <cstdint>

namespace blipsmith_random {

// What one play multiplies a sound's pitch and volume by.
struct Scale {
    float pitch = 1.0f;
    float volume = 1.0f;
};

// A NaN becomes `low`.
inline float keptWithin(float value, float low, float high) {
    if (value > high) return high;
    return value > low ? value : low;
}

// Picks the random pitch and volume of each play. It gives the same values as the editor.
class Randomizer {
public:
    Scale vary(Scale scale, float pitchRange, float volumeRange) {
        if (pitchRange > 0.0f) scale.pitch *= 1.0f + pitchRange * (2.0f * nextFraction() - 1.0f);
        if (volumeRange > 0.0f) scale.volume *= 1.0f - volumeRange * nextFraction();
        return {keptWithin(scale.pitch, 0.0625f, 16.0f), keptWithin(scale.volume, 0.0f, 2.0f)};
    }

private:
    // From 0 up to 1, from a 32-bit xorshift generator.
    float nextFraction() {
        state_ ^= state_ << 13;
        state_ ^= state_ >> 17;
        state_ ^= state_ << 5;
        return static_cast<float>(state_ >> 8) / 16777216.0f;
    }

    std::uint32_t state_ = 0x9E3779B9;
};

}  // namespace blipsmith_random
