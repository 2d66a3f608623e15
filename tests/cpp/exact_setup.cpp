// Set-up that goes wrong, a full queue, and a real audio thread.

#include <audio/AudioEngine.h>

#include <string>
#include <thread>

int reports = 0;
#define BLIPSMITH_REPORT(message) \
    do {                          \
        ++reports;                \
    } while (0)

#include "bank.h"

using pixelroot32::audio::AudioCommandType;
using pixelroot32::audio::AudioEngine;
using sfx::SfxBank;
using sfx::SfxId;

bool problemIsAbout(const char* words) {
    return SfxBank::problem() && std::string(SfxBank::problem()).find(words) != std::string::npos;
}

struct Backend : pixelroot32::audio::AudioBackend {
    void init(AudioEngine*, const pixelroot32::platforms::PlatformCapabilities&) override {
        ++inits;
    }
    int getSampleRate() const override { return rate; }
    int rate = SfxBank::kSampleRate, inits = 0;
};

// Like the engine's backends, it starts to pull samples before its init() returns.
struct ThreadedBackend : Backend {
    void init(AudioEngine* engine, const pixelroot32::platforms::PlatformCapabilities&) override {
        thread = std::thread([this, engine] {
            std::int16_t samples[100];
            for (; isRunning; buffers.fetch_add(1, std::memory_order_relaxed)) {
                engine->generateSamples(samples, 100);
            }
        });
    }
    std::thread thread;
    std::atomic<bool> isRunning{true};
    std::atomic<int> buffers{0};
};

void playingTooEarlyIsReportedOnce() {
    Backend backend;
    AudioEngine engine(SfxBank::audioConfig(&backend));
    assert(!SfxBank::play(SfxId::Coin) && !SfxBank::play(SfxId::Tick));
    assert(reports == 1 && problemIsAbout("before the player was set up"));

    engine.setMasterVolume(0.25f);
    engine.init();
    engine.init();
    assert(backend.inits == 1 && engine.getMasterVolume() == 0.25f);
    assert(SfxBank::play(SfxId::Coin) && SfxBank::problem() == nullptr);
}

void aSongBeforeInitIsReportedAndItsTempoIsKept() {
    assert(!SfxBank::play(SfxId::Coin) && "the last engine is gone");
    Backend backend;
    AudioEngine engine(SfxBank::audioConfig(&backend));
    sfx::sfx_songs::kVamp.play(engine);
    engine.init();
    assert(problemIsAbout("was played before engine.init()"));
    std::int16_t sample = 0;
    engine.generateSamples(&sample, 1);
    assert(engine.getScheduler()->getApuCore().bpmForTest() == sfx::sfx_songs::kVamp.bpm);
}

void anEventBeforeInitIsReported() {
    Backend backend;
    AudioEngine engine(SfxBank::audioConfig(&backend));
    engine.playEvent(SfxBank::eventFor(SfxId::Tick));
    engine.init();
    assert(problemIsAbout("was played before engine.init()"));
}

void aWrongSampleRateIsReportedAndFollowed() {
    Backend backend;
    backend.rate = 44100;
    AudioEngine engine(SfxBank::audioConfig(&backend));
    engine.init();
    assert(problemIsAbout("sample rate"));
    assert(engine.getScheduler()->getApuCore().getSampleRate() == 44100);
}

void aFullQueueDropsAndCounts() {
    Backend backend;
    AudioEngine engine(SfxBank::audioConfig(&backend));
    engine.init();
    std::int16_t sample = 0;
    engine.generateSamples(&sample, 1);
    for (int i = 0; i < 70; ++i) assert(SfxBank::play(SfxId::Coin) == (i < 64));
    engine.playEvent(SfxBank::eventFor(SfxId::Tick));
    assert(SfxBank::droppedCommands() == 7);
    engine.generateSamples(&sample, 1);
    assert(SfxBank::play(SfxId::Coin) && SfxBank::droppedCommands() == 7);
}

void theGameAndTheAudioThreadRunTogether() {
    ThreadedBackend backend;
    AudioEngine engine(SfxBank::audioConfig(&backend));
    engine.init();
    sfx::sfx_songs::kVamp.play(engine);
    for (int i = 0; backend.buffers.load(std::memory_order_relaxed) < 300; ++i) {
        SfxBank::play(static_cast<SfxId>(i % 5), 1.5f, 0.5f);
        if (i % 7 == 0) SfxBank::stop(SfxId::Automated);
        if (i % 11 == 0) engine.playEvent(SfxBank::eventFor(SfxId::Tick));
        SfxBank::setEffectsVolume(static_cast<float>(i % 3) / 2);
        assert(!engine.isMusicPaused() && "the player's own pauses must not show");
        std::this_thread::yield();
    }
    backend.isRunning = false;
    backend.thread.join();
}

int main() {
    playingTooEarlyIsReportedOnce();
    aSongBeforeInitIsReportedAndItsTempoIsKept();
    anEventBeforeInitIsReported();
    aWrongSampleRateIsReportedAndFollowed();
    aFullQueueDropsAndCounts();
    theGameAndTheAudioThreadRunTogether();
}
