#pragma once

#include <audio/AudioScheduler.h>

#include <atomic>
#include <cstdint>
#include <variant>

#include "queue.h"
#include "renderer.h"

// How many commands can wait for the audio thread. Set it for the whole build, or not at all.
#ifndef BLIPSMITH_QUEUE_SIZE
#define BLIPSMITH_QUEUE_SIZE 64
#endif

namespace blipsmith_player {

struct PlayCommand {
    SfxSound sound;
    Scale scale;
};

struct StopCommand {
    const SequenceStep* sound;  // Null stops every effect.
};

using Command = std::variant<StopCommand, PlayCommand, audio::AudioCommand>;

// The effects volume, or 0 while effects are muted. It is not a command, so a full queue can't
// lose it, and the game can set it before the engine starts.
inline std::atomic<float> effectsGain{1.0f};

// The parameters of init() differ between engine versions, and the player needs none of them.
template <class Init>
struct SchedulerWithoutInit;

template <class... Parameters>
struct SchedulerWithoutInit<void (audio::AudioScheduler::*)(Parameters...)>
    : audio::AudioScheduler {
    void init(Parameters... /*unused*/) override {}
};

// Takes the place of the engine's scheduler. The game's thread only adds to the queue. Everything
// else happens on the audio thread, when the backend asks for samples.
class Scheduler final : public SchedulerWithoutInit<decltype(&audio::AudioScheduler::init)> {
public:
    // The one that the engine has, or null. For the game's thread.
    static inline Scheduler* installed = nullptr;

    Scheduler(int sampleRate, std::uint32_t songBlock) : renderer_(core_, songBlock) {
        core_.init(sampleRate);
        installed = this;
    }

    ~Scheduler() override {
        if (installed == this) installed = nullptr;
    }

    bool send(const Command& command) { return queue_.push(command); }
    std::uint32_t droppedCommands() const { return queue_.dropped(); }

    void submitCommand(const audio::AudioCommand& command) override { send(command); }
    void start() override {}
    void stop() override {}
    bool isIndependent() const override { return false; }
    bool isMusicPlaying() const override { return core_.isMusicPlaying(); }
    bool isMusicPaused() const override { return renderer_.isMusicPaused(); }
    audio::ApuCore& getApuCore() override { return core_; }

    void generateSamples(std::int16_t* stream, int length) override {
        if (stream == nullptr || length <= 0) return;
        // The count is read first, so a mute that came before one of these commands is seen too.
        std::uint32_t commands = queue_.size();
        renderer_.setEffectsGain(effectsGain.load(std::memory_order_relaxed));
        for (; commands > 0; --commands) {
            run(queue_.front());
            queue_.pop();
        }
        renderer_.render(stream, static_cast<std::uint32_t>(length));
    }

private:
    void run(const Command& command) {
        if (const auto* toPlay = std::get_if<PlayCommand>(&command)) {
            renderer_.play(toPlay->sound, toPlay->scale);
        } else if (const auto* toStop = std::get_if<StopCommand>(&command)) {
            renderer_.stop(toStop->sound);
        } else if (const auto* fromGame = std::get_if<audio::AudioCommand>(&command)) {
            renderer_.run(*fromGame);
        }
    }

    audio::ApuCore core_;
    Renderer renderer_;
    SpscQueue<Command, BLIPSMITH_QUEUE_SIZE> queue_;
};

}  // namespace blipsmith_player
