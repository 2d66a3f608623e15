#pragma once

#include <audio/AudioScheduler.h>

#include <atomic>
#include <cstdint>
#include <variant>

#include "../live/auditions.h"
#include "queue.h"
#include "renderer.h"

namespace blipsmith_player {

// SoundIds are the sounds to stop.
#if BLIPSMITH_LIVE
using Command = std::variant<SoundIds, Play, audio::AudioCommand, live::Command>;
#else
using Command = std::variant<SoundIds, Play, audio::AudioCommand>;
#endif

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
    std::uint32_t queueRoom() const { return queue_.room(); }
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
        renderer_.voices().setGain(effectsGain.load(std::memory_order_relaxed));
        for (; commands > 0; --commands) {
            run(queue_.front());
            queue_.pop();
        }
        renderer_.render(stream, static_cast<std::uint32_t>(length));
#if BLIPSMITH_LIVE
        auditions_.finishBuffer(static_cast<std::uint32_t>(length));
#endif
    }

#if BLIPSMITH_LIVE
    const live::Meters& meters() const { return auditions_.meters(); }
#endif

private:
    void run(const Command& command) {
#if BLIPSMITH_LIVE
        if (const auto* fromEditor = std::get_if<live::Command>(&command)) {
            return auditions_.run(*fromEditor);
        }
        const auto* mayBeHeld = std::get_if<audio::AudioCommand>(&command);
        if (mayBeHeld != nullptr && auditions_.holdsBack(*mayBeHeld)) return;
#endif
        if (const auto* toPlay = std::get_if<Play>(&command)) {
            renderer_.play(*toPlay);
        } else if (const auto* toStop = std::get_if<SoundIds>(&command)) {
            renderer_.stop(*toStop);
        } else if (const auto* fromGame = std::get_if<audio::AudioCommand>(&command)) {
            renderer_.run(*fromGame);
        }
    }

    audio::ApuCore core_;
    Renderer renderer_;
    SpscQueue<Command, BLIPSMITH_QUEUE_SIZE> queue_;
#if BLIPSMITH_LIVE
    live::Auditions auditions_{core_, renderer_};
#endif
};

}  // namespace blipsmith_player
