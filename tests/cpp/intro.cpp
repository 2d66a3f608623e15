// Steps through a song's notes as the engine's sequencer does, and prints the first track's.

#include <audio/AudioEngine.h>

#include "bank.h"

int main() {
    namespace audio = pixelroot32::audio;
    audio::ApuCore core;
    PLAYER::Renderer renderer(core, 16);
    struct {
        PLAYER::Renderer& renderer;
        void setBPM(float) {}
        void setTempoFactor(float) {}
        void play(const audio::MusicTrack& track) {
            auto command = PLAYER::commandOf(audio::AudioCommandType::MUSIC_PLAY);
            command.track = &track;
            renderer.run(command);
        }
    } music{renderer};
    ::sfx::sfx_songs::kTune.play(music);

    for (int step = 0; step < 10; ++step) {
        const audio::MusicTrack& track = *PLAYER::tracksOf(core)[0];
        std::size_t& next = PLAYER::nextNotesOf(core)[0];
        const audio::MusicNote& note = track.notes[next];
        std::fprintf(stderr, "%c%g ", "C?D?EF?G?A?B-"[static_cast<int>(note.note)], note.duration);
        next = (next + 1) % track.count;
        std::int16_t samples[16];
        renderer.render(samples, 16);
    }
}
