// What a game for a board has of the link. It is only compiled.

#include <audio/AudioEngine.h>

#include "bank.h"

pixelroot32::audio::AudioConfig setUp(pixelroot32::audio::AudioBackend* backend) {
    return ::sfx::SfxBank::audioConfig(backend);
}

void frame(::sfx::SfxId sound) {
    ::sfx::SfxBank::pollEditor();
    ::sfx::SfxBank::play(sound);
}
