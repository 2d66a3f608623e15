#pragma once

#include <audio/AudioBackend.h>

#include <cstdint>
#include <memory>
#include <new>

#include "game.h"

// Its header brings in Arduino's or SDL's macros, so only the file that sets up audio includes it.
namespace pixelroot32::audio {
struct AudioConfig;
}

namespace blipsmith_player {

// What a bank was made for.
struct BankSettings {
    int sampleRate;
    std::uint32_t songBlock;
    float masterVolume;
    std::uint8_t bitcrush;
};

// Stands between the engine and the game's backend. The engine calls its init() just before the
// audio thread starts. That is the only safe moment to replace the scheduler.
template <class Engine>
class Installer final : public audio::AudioBackend {
public:
    void prepare(audio::AudioBackend* backend, const BankSettings& settings) {
        backend_ = backend;
        settings_ = settings;
    }

    int getSampleRate() const override {
        return backend_ == nullptr ? settings_.sampleRate : backend_->getSampleRate();
    }

    void init(Engine* engine, const pixelroot32::platforms::PlatformCapabilities& caps) override {
        // A second backend would be a second thread that reads the queue.
        if (engine->getScheduler() == Scheduler::installed) return;
        install(*engine);
        if (backend_ != nullptr) backend_->init(engine, caps);
        // A newer desktop backend may change the rate as it opens the device.
        if (engine->getScheduler()->getApuCore().getSampleRate() != settings_.sampleRate) {
            report(
                "The backend's sample rate is not the bank's. Tones and timing are right, but "
                "noise may sound higher or lower than in the editor. Give both the same rate.");
        }
    }

private:
    void install(Engine& engine) const {
        std::unique_ptr<Scheduler> scheduler{new (std::nothrow)
                                                 Scheduler(getSampleRate(), settings_.songBlock)};
        if (!scheduler) return report("There is not enough memory for the player.");
        lastProblem = nullptr;
        takeOver(*engine.getScheduler(), *scheduler);
        engine.setScheduler(std::move(scheduler));
        // Only init() gives a scheduler the game's post-mix hook. It calls our init() again, which
        // then returns at once.
        engine.init();
        // What the game has already set wins over the bank's settings.
        const float volume = engine.getMasterVolume();
        const std::uint8_t bitcrush = engine.getMasterBitcrush();
        engine.setMasterVolume(volume == 1.0f ? settings_.masterVolume : volume);
        engine.setMasterBitcrush(bitcrush == 0 ? settings_.bitcrush : bitcrush);
    }

    // Keeps the tempo that the game set before engine.init(). What it played then can't be kept.
    static void takeOver(audio::AudioScheduler& replaced, Scheduler& scheduler) {
        replaced.stop();
        audio::ApuCore& core = replaced.getApuCore();
        processCommandsOf(core);
        auto command = commandOf(audio::AudioCommandType::MUSIC_SET_BPM);
        command.bpm = bpmOf(core);
        scheduler.submitCommand(command);
        command.type = audio::AudioCommandType::MUSIC_SET_TEMPO;
        command.tempoFactor = tempoFactorOf(core);
        scheduler.submitCommand(command);

        bool isLost = core.isMusicPlaying();
        for (int i = 0; i < audio::ApuCore::MAX_VOICES; ++i)
            isLost |= voicesOf(core)[i].frequency > 0.0f;
        if (isLost) report("A song or an event was played before engine.init(), so it is lost.");
    }

    audio::AudioBackend* backend_ = nullptr;
    BankSettings settings_ = {};
};

template <class Engine, class Config = audio::AudioConfig>
Config audioConfig(audio::AudioBackend* backend, const BankSettings& settings) {
    static Installer<Engine> installer;
    installer.prepare(backend, settings);
    return Config(&installer, settings.sampleRate);
}

}  // namespace blipsmith_player
