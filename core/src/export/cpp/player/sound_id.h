#pragma once

#include <cstdint>

#include "../../random.h"
#include "../sound.h"

namespace blipsmith_player {

// Names a sound, so that it can be stopped. It stays the same when the editor replaces the sound.
using SoundId = std::uintptr_t;

// An event that the game gave straight to the engine.
inline constexpr SoundId kGamesEvent = 0;

inline SoundId idOf(const SfxSound& built) { return reinterpret_cast<SoundId>(&built); }

// The ids from `first` to `last`.
struct SoundIds {
    SoundId first;
    SoundId last;

    bool contains(SoundId id) const { return first <= id && id <= last; }
};

inline constexpr SoundIds kAllSounds{0, ~SoundId{0}};

// One play of a sound.
struct Play {
    const SfxSound* sound;
    SoundId id;
    blipsmith_random::Scale scale;
};

}  // namespace blipsmith_player
