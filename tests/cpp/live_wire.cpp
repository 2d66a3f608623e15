// Takes frames in hex as its arguments. For each one it prints the reply, renders 200 samples, and
// plays and stops the bank's first sound.

#include <string>

#include "bank.h"
#include "memory_stream.h"

int main(int count, char** arguments) {
    PulledBackend backend;
    pixelroot32::audio::AudioEngine engine(::sfx::SfxBank::audioConfig(&backend));
    engine.init();
    for (int i = 1; i < count; ++i) {
        MemoryStream stream;
        for (const char* hex = arguments[i]; *hex != 0; hex += 2) {
            stream.in.push_back(
                static_cast<std::uint8_t>(std::stoi(std::string(hex, 2), nullptr, 16)));
        }
        ::sfx::SfxBank::pollEditor(stream);
        for (const std::uint8_t value : stream.out) std::printf("%02x", value);
        std::puts("");
        std::int16_t samples[200];
        engine.generateSamples(samples, 200);
        ::sfx::SfxBank::play(::sfx::SfxId{});
        ::sfx::SfxBank::stopAll();
    }
}
