#pragma once

#include "../song_loop.h"
#include "example.h"

struct SfxSong {
    const MusicTrack& track;
    float bpm;
    float tempoFactor;
    // These bars play once. That needs the player of SfxBank::audioConfig, and play() below.
    // Otherwise the whole song loops.
    int introBars = 0;
    const ::blipsmith_player::SongLoop* loops = nullptr;

    // Starts the song on the engine's MusicPlayer, at its own tempo.
    template <class Music>
    void play(Music& music) const {
        if constexpr (!SfxBankData::kIsFourChannel) music.setBPM(bpm);
        music.setTempoFactor(tempoFactor);
        ::blipsmith_player::songLoops.store(loops, std::memory_order_release);
        music.play(track);
    }
};
