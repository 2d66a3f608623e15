#pragma once

#include <audio/AudioMusicTypes.h>

#include <atomic>

namespace blipsmith_player {

// The engine can only loop a whole track. In a song that has an intro, the player therefore changes
// each track for its loop as soon as the intro's last note has started.
struct SongLoop {
    // Null ends a list.
    const pixelroot32::audio::MusicTrack* whole;
    // Its notes are a later part of the same array.
    pixelroot32::audio::MusicTrack loop;
};

// The loops of the song that the game started last. Null if it has no intro.
inline std::atomic<const SongLoop*> songLoops{nullptr};

}  // namespace blipsmith_player
