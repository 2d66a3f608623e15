// What matters here is the order of the calls in init() and setScheduler(), which is the engine's.

#pragma once

#include <memory>

#include "AudioScheduler.h"

namespace pixelroot32::audio {

struct AudioConfig {
    AudioConfig(AudioBackend* output, int rate) : backend(output), sampleRate(rate) {}

    AudioBackend* backend;
    int sampleRate;
    ApuCore::Hook postMixMono = nullptr;
    void* postMixUser = nullptr;
};

class AudioEngine {
public:
    explicit AudioEngine(const AudioConfig& given) : config(given), current(new FirstScheduler) {}

    void init() {
        current->getApuCore().setPostMixMono(config.postMixMono, config.postMixUser);
        config.backend->init(this, {});
    }

    AudioScheduler* getScheduler() const { return current.get(); }
    void setScheduler(std::unique_ptr<AudioScheduler> next) { current = std::move(next); }
    void generateSamples(std::int16_t* out, int length) { current->generateSamples(out, length); }
    bool isMusicPaused() const { return current->isMusicPaused(); }

    float getMasterVolume() const { return masterVolume; }
    std::uint8_t getMasterBitcrush() const { return 0; }
    void setMasterVolume(float it) { send(AudioCommandType::SET_MASTER_VOLUME, masterVolume = it); }
    void setMasterBitcrush(std::uint8_t bits) {
        AudioCommand command;
        command.type = AudioCommandType::SET_MASTER_BITCRUSH, command.masterBitcrushBits = bits;
        current->submitCommand(command);
    }

    void playEvent(const AudioEvent& event) {
        AudioCommand command;
        command.type = AudioCommandType::PLAY_EVENT, command.event = event;
        current->submitCommand(command);
    }

    // The engine has these in its MusicPlayer.
    void setBPM(float bpm) { send(AudioCommandType::MUSIC_SET_BPM, bpm); }
    void setTempoFactor(float factor) { send(AudioCommandType::MUSIC_SET_TEMPO, factor); }
    void play(const MusicTrack& track) {
        AudioCommand command;
        command.type = AudioCommandType::MUSIC_PLAY, command.track = &track;
        for (const auto* other : {track.secondVoice, track.thirdVoice, track.percussion}) {
            if (other) command.subTracks[command.subTrackCount++] = other;
        }
        current->submitCommand(command);
    }

    void send(AudioCommandType type, float value = 0) {
        AudioCommand command;
        command.type = type, command.volume = value;
        current->submitCommand(command);
    }

private:
    struct FirstScheduler : AudioScheduler {
        void init(AudioBackend*, int, const platforms::PlatformCapabilities&, int) override {}
        void submitCommand(const AudioCommand& command) override { core.submitCommand(command); }
        void start() override {}
        void stop() override {}
        bool isIndependent() const override { return false; }
        void generateSamples(std::int16_t*, int) override { assert(!"it was not replaced"); }
        ApuCore& getApuCore() override { return core; }
        ApuCore core;
    };

    AudioConfig config;
    std::unique_ptr<AudioScheduler> current;
    float masterVolume = 1;
};

}  // namespace pixelroot32::audio
