#pragma once

#include <cstdint>
#include <cstdio>

#include "scheduler.h"

// Where the player's messages go. Set it for the whole build, or not at all.
#ifndef BLIPSMITH_REPORT
#define BLIPSMITH_REPORT(message) \
    static_cast<void>(std::fprintf(stderr, "Blipsmith: %s\n", message))
#endif

// What a bank's functions call. All of it is for the game's thread.
namespace blipsmith_player {

inline const char* lastProblem = nullptr;
inline float effectsVolume = 1.0f;
inline bool areEffectsMuted = false;

// A problem that repeats is reported once.
inline void report(const char* problem) {
    if (problem == lastProblem) return;
    lastProblem = problem;
    BLIPSMITH_REPORT(problem);
}

inline bool play(const SfxSound& sound, Scale scale) {
    if (Scheduler::installed == nullptr) {
        report(
            "A sound was played before the player was set up. Give the engine the result of "
            "audioConfig(&backend), and call engine.init() first. PIXELROOT32_ENABLE_AUDIO must be "
            "1.");
        return false;
    }
    return sound.count == 0 || Scheduler::installed->send(PlayCommand{sound, scale});
}

inline bool stopAll() {
    return Scheduler::installed == nullptr || Scheduler::installed->send(StopCommand{nullptr});
}

inline bool stop(const SfxSound& sound) {
    return Scheduler::installed == nullptr || sound.count == 0 ||
           Scheduler::installed->send(StopCommand{sound.steps});
}

inline void setEffects(float volume, bool isMuted) {
    effectsVolume = blipsmith_random::keptWithin(volume, 0.0f, 1.0f);
    areEffectsMuted = isMuted;
    effectsGain.store(isMuted ? 0.0f : effectsVolume, std::memory_order_relaxed);
}

inline std::uint32_t droppedCommands() {
    return Scheduler::installed == nullptr ? 0 : Scheduler::installed->droppedCommands();
}

}  // namespace blipsmith_player
