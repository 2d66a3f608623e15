#pragma once

#include <cstdint>

#include "../live/link.h"
#include "report.h"
#include "scheduler.h"

// What a bank's functions call. All of it is for the game's thread.
namespace blipsmith_player {

inline float effectsVolume = 1.0f;
inline bool areEffectsMuted = false;

inline bool play(const SfxSound& built, blipsmith_random::Scale scale) {
    if (Scheduler::installed == nullptr) {
        report(
            "A sound was played before the player was set up. Give the engine the result of "
            "audioConfig(&backend), and call engine.init() first. PIXELROOT32_ENABLE_AUDIO must be "
            "1.");
        return false;
    }
#if BLIPSMITH_LIVE
    const SfxSound& sound = live::link.fire(built);
#else
    const SfxSound& sound = built;
#endif
    return sound.count == 0 || Scheduler::installed->send(Play{&sound, idOf(built), scale});
}

inline bool stop(SoundIds ids) {
    return Scheduler::installed == nullptr || Scheduler::installed->send(ids);
}

inline bool stop(const SfxSound& built) { return stop(SoundIds{idOf(built), idOf(built)}); }

inline void setEffects(float volume, bool isMuted) {
    effectsVolume = blipsmith_random::keptWithin(volume, 0.0f, 1.0f);
    areEffectsMuted = isMuted;
    effectsGain.store(isMuted ? 0.0f : effectsVolume, std::memory_order_relaxed);
}

inline std::uint32_t droppedCommands() {
    return Scheduler::installed == nullptr ? 0 : Scheduler::installed->droppedCommands();
}

}  // namespace blipsmith_player
