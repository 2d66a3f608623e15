// As much of the engine's core as the exported player uses. It makes no sound by itself: it writes
// each command to stdout as a line of numbers, and the test answers on stdin from the synth crate.

#pragma once

#include <audio/AudioMusicTypes.h>

#include <atomic>
#include <cassert>
#include <cstdio>

// The number of the song that begins with `track`. The game defines it.
int songNumber(const pixelroot32::audio::MusicTrack* track);

namespace pixelroot32::audio {

struct Voice {
    bool enabled = false;
    WaveType type = WaveType::PULSE;
    float frequency = 0, volume = 0, targetVolume = 0;
#if ENGINE >= 20
    const SfxBreakpoint* pitchEnvelope = nullptr;
#endif
};

class ApuCore {
public:
    static constexpr int MAX_VOICES = 8;
    using Hook = void (*)(std::int16_t*, int, void*);

    void init(int rate) { sampleRate = rate; }
    int getSampleRate() const { return sampleRate; }
    float bpmForTest() const { return tempoBPM; }
    bool isMusicPlaying() const { return isPlaying; }
    bool isMusicPaused() const { return isPaused; }
    void setPostMixMono(Hook function, void* user) { hook = function, hookUser = user; }

    bool submitCommand(const AudioCommand& command) {
        assert(waiting < 8);
        commands[waiting++] = command;
        return true;
    }

    void generateSamples(std::int16_t* stream, int length) {
        processCommands();
        std::printf("render %d\n", length);
        for (int i = 0; i < length; ++i) stream[i] = static_cast<std::int16_t>(answer());
        for (int i = 0; i < MAX_VOICES; ++i) {
            enum { kIdle, kEffect, kSongNote };
            const int state = answer();
            voices[i].enabled = state != kIdle;
            if (state == kSongNote) started(i, WaveType::SAW, 0.5f);
#if ENGINE >= 20
            // The real core reads a voice's pitch envelope for as long as the voice sounds.
            const SfxBreakpoint* points = voices[i].pitchEnvelope;
            assert(state != kEffect || !points || points[0].value == firstPitch[i]);
#endif
        }
        isPlaying = answer() == 1;
        knownClock = audioTimeSamples += static_cast<std::uint64_t>(length);
        if (hook) hook(stream, length, hookUser);
    }

private:
    static int answer() {
        int value = 0;
        std::fflush(stdout);
        const int count = std::scanf("%d", &value);
        assert(count == 1);
        return value;
    }

    template <class... Numbers>
    static void print(Numbers... numbers) {
        (std::printf(" %.9g", static_cast<double>(numbers)), ...);
    }

    void started(int voice, WaveType type, float volume) {
        voices[voice].enabled = true;
        voices[voice].type = type;
        voices[voice].volume = voices[voice].targetVolume = volume;
        known[voice] = voices[voice];
    }

    // Tells the test what the player wrote directly to the core's members.
    void sendDirectChanges() {
        if (audioTimeSamples != knownClock) std::printf("clock %d\n", int(audioTimeSamples));
        knownClock = audioTimeSamples;
        for (int i = 0; i < MAX_VOICES; ++i) {
            if (voices[i].volume != known[i].volume) {
                std::printf("voice_volume %d %.9g\n", i, voices[i].volume);
            }
            if (voices[i].type != known[i].type) std::printf("stop %d\n", i);
            known[i] = voices[i];
        }
    }

    void play(const AudioEvent& it) {
        const InstrumentPreset preset = it.preset ? *it.preset : InstrumentPreset{0.5f, 0.5f, 4};
        std::printf("event");
        print(it.type, it.frequency, it.duration, it.volume, it.duty, it.noisePeriod);
        print(it.sweepEndHz, it.sweepDurationSec, preset.attackTime, preset.decayTime);
        print(preset.sustainLevel, preset.releaseTime, preset.lfoTarget, preset.lfoFrequency);
        print(preset.lfoDepth, preset.lfoDelay, preset.dutySweep);
#if ENGINE >= 20
        print(preset.noiseLfsrShort, it.loop, it.sweepCurve, it.dutyStepCount);
        for (int i = 0; i < it.dutyStepCount; ++i) {
            print(it.dutySteps[i].timeSec, it.dutySteps[i].value);
        }
        print(it.pitchEnvelopeCount);
        for (int i = 0; i < it.pitchEnvelopeCount; ++i) {
            print(it.pitchEnvelope[i].timeSec, it.pitchEnvelope[i].value);
        }
#else
        print(preset.noiseShortMode, 0, 0, 0, 0);
#endif
        std::puts("");
        const int voice = answer();
        voices[voice].frequency = it.frequency;
        started(voice, it.type, it.volume);
#if ENGINE >= 20
        voices[voice].pitchEnvelope = it.pitchEnvelope;
        if (it.pitchEnvelope) firstPitch[voice] = it.pitchEnvelope[0].value;
#endif
    }

    void run(const AudioCommand& command) {
        const auto send = [](const char* word, double value) {
            std::printf("%s %.9g\n", word, value);
        };
        switch (command.type) {
            case AudioCommandType::PLAY_EVENT:
                return play(command.event);
            case AudioCommandType::STOP_CHANNEL:
                voices[command.channelIndex].enabled = false;
                return send("stop", command.channelIndex);
            case AudioCommandType::SET_MASTER_VOLUME:
                return send("master", command.volume);
            case AudioCommandType::SET_MASTER_BITCRUSH:
                return send("bitcrush", command.volume);
            case AudioCommandType::MUSIC_PLAY:
                isPlaying = true, isPaused = false;
                return send("song", songNumber(command.track));
            case AudioCommandType::MUSIC_STOP:
                isPlaying = false;
                return send("stop_song", 0);
            case AudioCommandType::MUSIC_PAUSE:
            case AudioCommandType::MUSIC_RESUME:
                isPaused = command.type == AudioCommandType::MUSIC_PAUSE;
                return send("paused", isPaused);
            case AudioCommandType::MUSIC_SET_TEMPO:
                return send("tempo", tempoFactor = command.volume);
            case AudioCommandType::MUSIC_SET_BPM:
                return send("bpm", tempoBPM = command.volume);
        }
    }

    void processCommands() {
        sendDirectChanges();
        for (int i = 0; i < waiting; ++i) run(commands[i]);
        waiting = 0;
    }

    Voice voices[MAX_VOICES];
    std::uint64_t audioTimeSamples = 0;
    float tempoBPM = 150, tempoFactor = 1;

    Voice known[MAX_VOICES];
    std::uint64_t knownClock = 0;
    [[maybe_unused]] float firstPitch[MAX_VOICES] = {};
    AudioCommand commands[8];
    int waiting = 0, sampleRate = 44100;
    std::atomic<bool> isPlaying{false}, isPaused{false};
    Hook hook = nullptr;
    void* hookUser = nullptr;
};

}  // namespace pixelroot32::audio
