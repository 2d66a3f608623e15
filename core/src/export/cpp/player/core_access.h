#pragma once

#include <audio/ApuCore.h>

#include <cstddef>
#include <cstdint>

namespace blipsmith_player {

namespace audio = pixelroot32::audio;

// The engine can't say which voice a sound took, change a sounding voice's volume, start a song at
// the beginning of a tick, tell its tempo, or loop a part of a track. So the player uses seven
// private members of ApuCore. C++ allows this in an explicit instantiation. If a later engine
// renames one, the build stops here: export again with a newer Blipsmith, or define
// BLIPSMITH_NO_PLAYER to leave the player out.
inline audio::Voice* voicesOf(audio::ApuCore& core);
inline std::uint64_t& musicClockOf(audio::ApuCore& core);
inline void processCommandsOf(audio::ApuCore& core);
inline float bpmOf(const audio::ApuCore& core);
inline float tempoFactorOf(const audio::ApuCore& core);
inline const audio::MusicTrack** tracksOf(audio::ApuCore& core);
inline std::size_t* nextNotesOf(audio::ApuCore& core);

template <auto Voices, auto Clock, auto Process, auto Bpm, auto TempoFactor, auto Tracks,
          auto NextNotes>
struct CoreAccess {
    friend audio::Voice* voicesOf(audio::ApuCore& core) { return core.*Voices; }
    friend std::uint64_t& musicClockOf(audio::ApuCore& core) { return core.*Clock; }
    friend void processCommandsOf(audio::ApuCore& core) { (core.*Process)(); }
    friend float bpmOf(const audio::ApuCore& core) { return core.*Bpm; }
    friend float tempoFactorOf(const audio::ApuCore& core) { return core.*TempoFactor; }
    friend const audio::MusicTrack** tracksOf(audio::ApuCore& core) { return core.*Tracks; }
    friend std::size_t* nextNotesOf(audio::ApuCore& core) { return core.*NextNotes; }
};

template struct CoreAccess<&audio::ApuCore::voices, &audio::ApuCore::audioTimeSamples,
                           &audio::ApuCore::processCommands, &audio::ApuCore::tempoBPM,
                           &audio::ApuCore::tempoFactor, &audio::ApuCore::tracks,
                           &audio::ApuCore::currentNoteIndices>;

// Runs a command now, and not at the start of the core's next buffer.
inline void execute(audio::ApuCore& core, const audio::AudioCommand& command) {
    core.submitCommand(command);
    processCommandsOf(core);
}

inline audio::AudioCommand commandOf(audio::AudioCommandType type) {
    audio::AudioCommand command;
    command.type = type;
    return command;
}

}  // namespace blipsmith_player
