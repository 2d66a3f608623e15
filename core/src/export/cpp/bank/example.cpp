// Uses each template of the runtime, so that clang-tidy checks it. It is not exported.

#include <audio/AudioEngine.h>

#include "frame_player.h"
#include "song.h"

using pixelroot32::audio::AudioEngine;

template class SfxPlayer<AudioEngine>;
template void SfxSong::play(AudioEngine&) const;
template void SfxBank::applyMaster(AudioEngine&);
template auto SfxBank::audioConfig(pixelroot32::audio::AudioBackend*);
