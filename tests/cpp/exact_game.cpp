// A game whose frames and audio buffers run at rates of their own, on a simulated clock.
//
//     game FRAMES_A_SECOND BUFFER SAMPLES [AT ACTION NUMBER PITCH VOLUME]...
//
// Each action is done in the first frame at or after sample AT. The samples go to samples.raw.

#include <audio/AudioEngine.h>

#include <cstdlib>
#include <string_view>

#include "bank.h"

using pixelroot32::audio::AudioCommandType;
using pixelroot32::audio::AudioEngine;

bool isSetUp = false;

void* operator new(std::size_t size) {
    assert(!isSetUp && "the player must not use the heap");
    return std::malloc(size);
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

const ::sfx::sfx_songs::SfxSong songs[] = {::sfx::sfx_songs::kTheme, ::sfx::sfx_songs::kVamp};

struct Backend : pixelroot32::audio::AudioBackend {
    void init(AudioEngine*, const pixelroot32::platforms::PlatformCapabilities&) override {}
    int getSampleRate() const override { return ::sfx::SfxBank::kSampleRate; }
};

namespace game {

// The manual's spelling must work in a game that has a namespace of the same name.
namespace sfx {}

void perform(AudioEngine& engine, std::string_view action, int number, float pitch, float volume) {
    const auto id = static_cast<::sfx::SfxId>(number);
    if (action == "play") ::sfx::SfxBank::play(id, pitch, volume);
    if (action == "stop") ::sfx::SfxBank::stop(id);
    if (action == "stop_all") ::sfx::SfxBank::stopAll();
    if (action == "volume") ::sfx::SfxBank::setEffectsVolume(volume);
    if (action == "mute") ::sfx::SfxBank::setEffectsMuted(number == 1);
    if (action == "event") engine.playEvent(::sfx::SfxBank::eventFor(id));
    if (action == "song") songs[number].play(engine);
    if (action == "pause") engine.send(AudioCommandType::MUSIC_PAUSE);
    if (action == "resume") engine.send(AudioCommandType::MUSIC_RESUME);
}

}  // namespace game

int main(int count, char** arguments) {
    const long frameRate = std::atol(arguments[1]), length = std::atol(arguments[3]);
    const int buffer = std::atoi(arguments[2]);
    std::FILE* file = std::fopen("samples.raw", "wb");

    // The hook inverts every sample, so it shows whether each one passed through it exactly once.
    Backend backend;
    auto config = ::sfx::SfxBank::audioConfig(&backend);
    config.postMixMono = [](std::int16_t* samples, int size, void*) {
        for (int i = 0; i < size; ++i) samples[i] = static_cast<std::int16_t>(~samples[i]);
    };
    AudioEngine engine(config);
    engine.init();
    isSetUp = true;

    long pulled = 0;
    for (long frame = 0, next = 4; pulled < length; ++frame) {
        const long now = frame * ::sfx::SfxBank::kSampleRate / frameRate;
        for (; pulled < now; pulled += buffer) {
            static std::int16_t samples[4096];
            engine.generateSamples(samples, buffer);
            std::fwrite(samples, 2, static_cast<std::size_t>(buffer), file);
        }
        for (; next < count && std::atol(arguments[next]) <= now; next += 5) {
            char** it = arguments + next;
            std::printf("action_at %ld\n", pulled);
            game::perform(engine, it[1], std::atoi(it[2]), std::strtof(it[3], nullptr),
                          std::strtof(it[4], nullptr));
        }
    }
    std::fclose(file);
    assert(::sfx::SfxBank::problem() == nullptr && ::sfx::SfxBank::droppedCommands() == 0);
}
