// A header in the form that the Tool Suite exports, for a game that defines its own ids.
#pragma once

#include <audio/AudioTypes.h>

#include <cstdint>

#include "audio/Ids.h"

namespace cavern::audio {

namespace tones {
inline constexpr pixelroot32::audio::InstrumentPreset GRIT{0.5f, 0.5f, 4, 0.0f, 0, 0.003f, 0.25f};
}  // namespace tones

struct CavernSounds {
    static constexpr uint8_t layerCount(Effect id) { return id == Effect::RockFalls ? 1 : 0; }

    static pixelroot32::audio::AudioEvent layerEvent(Effect id, uint8_t layer) {
        switch (id) {
            case Effect::RockFalls:
                return pixelroot32::audio::AudioEvent{pixelroot32::audio::WaveType::NOISE,
                                                      900.0f,
                                                      0.08f,
                                                      0.5f,
                                                      0.5f,
                                                      12,
                                                      &tones::GRIT};
            default:
                return {};
        }
    }

    static pixelroot32::audio::AudioEvent eventFor(Effect id) { return layerEvent(id, 0); }
};

}  // namespace cavern::audio
