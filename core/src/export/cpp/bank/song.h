#pragma once

#include "example.h"

struct SfxSong {
    const MusicTrack& track;
    float bpm;
    float tempoFactor;

    // Starts the song on the engine's MusicPlayer, at its own tempo.
    template <class Music>
    void play(Music& music) const {
        if constexpr (!SfxBankData::kIsFourChannel) music.setBPM(bpm);
        music.setTempoFactor(tempoFactor);
        music.play(track);
    }
};
