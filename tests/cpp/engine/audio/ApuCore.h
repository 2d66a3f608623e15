// As much of the engine's core as the exported player uses. It makes no sound by itself: it writes
// each command to stdout as a line of numbers, and the test answers on stdin from the synth crate.
// With NO_SYNTH it writes nothing and makes up the answers.
//
// It fails on what would crash or hang the real core, and on data that changes while that reads it.

#pragma once

#include <audio/AudioMusicTypes.h>

#include <atomic>
#include <cassert>
#include <cmath>
#include <cstdio>
#include <initializer_list>

namespace pixelroot32::audio {

struct Voice {
    bool enabled = false;
    WaveType type = WaveType::PULSE;
    float frequency = 0, volume = 0, targetVolume = 0;
    std::uint64_t remainingSamples = 0;
    struct {
        enum class Stage { SUSTAIN, RELEASE } stage = Stage::SUSTAIN;
    } envelope;
#if ENGINE >= 20
    const SfxBreakpoint *dutySteps = nullptr, *pitchEnvelope = nullptr;
    int dutyStepCount = 0, pitchEnvelopeCount = 0;
#endif
};

// Takes the numbers of one line, and adds them up.
struct Line {
    explicit Line(const char* word = nullptr) : isPrinted(word != nullptr) {
#ifdef NO_SYNTH
        isPrinted = false;
#endif
        if (isPrinted) std::printf("%s", word);
    }
    ~Line() {
        if (isPrinted) std::puts("");
    }

    template <class... Numbers>
    void add(Numbers... numbers) {
        for (const double number : {static_cast<double>(numbers)...}) {
            assert(std::fabs(number) <= 1e10);
            sum += number * ++count;
            if (isPrinted) std::printf(" %.9g", number);
        }
    }

    void addPreset(const InstrumentPreset* given) {
        const InstrumentPreset it = given ? *given : InstrumentPreset{0.5f, 0.5f, 4};
        assert(it.lfoTarget <= LfoTarget::VOLUME);
        add(it.baseVolume, it.duty, it.defaultOctave, it.defaultDuration, it.noisePeriod);
        add(it.attackTime, it.decayTime, it.sustainLevel, it.releaseTime, it.lfoTarget);
        add(it.lfoFrequency, it.lfoDepth, it.lfoDelay, it.dutySweep);
#if ENGINE >= 20
        add(it.noiseLfsrShort, it.pitchSweepEndHz, it.pitchSweepDurationSec);
#else
        add(it.noiseShortMode, 0, 0);
#endif
    }

    // `owner` is an event or a voice.
    template <class Owner>
    void addPoints([[maybe_unused]] const Owner& owner) {
#if ENGINE >= 20
        add(owner.dutyStepCount, owner.pitchEnvelopeCount);
        for (int i = 0; i < owner.dutyStepCount; ++i) {
            add(owner.dutySteps[i].timeSec, owner.dutySteps[i].value);
        }
        for (int i = 0; i < owner.pitchEnvelopeCount; ++i) {
            add(owner.pitchEnvelope[i].timeSec, owner.pitchEnvelope[i].value);
        }
#else
        add(0, 0);
#endif
    }

    void addSong(const AudioCommand& play) {
        add(play.subTrackCount + 1);
        for (std::size_t i = 0; i <= play.subTrackCount; ++i) {
            const MusicTrack& track = i == 0 ? *play.track : *play.subTracks[i - 1];
            assert(track.count > 0 && track.channelType <= WaveType::SAW);
            add(track.channelType, track.duty, track.loop, track.count);
            bool takesTime = ENGINE < 20;
            for (const MusicNote* note = track.notes; note < track.notes + track.count; ++note) {
                assert(note->note <= Note::Rest && note->octave < 32);
                takesTime = takesTime || note->duration > 0;
                add(note->note, note->octave, note->duration, note->volume,
                    note->preset != nullptr);
                if (note->preset) addPreset(note->preset);
            }
            assert(takesTime || !track.loop);
        }
    }

    bool isPrinted;
    double sum = 0, count = 0;
};

inline int answerFromTest([[maybe_unused]] int madeUp) {
#ifdef NO_SYNTH
    return madeUp;
#else
    int value = 0;
    std::fflush(stdout);
    const int count = std::scanf("%d", &value);
    assert(count == 1);
    return value;
#endif
}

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
        checkThatDataIsUnchanged();
        Line("render").add(length);
        for (int i = 0; i < length; ++i) stream[i] = static_cast<std::int16_t>(answerFromTest(0));
        for (int i = 0; i < MAX_VOICES; ++i) {
            enum { kIdle, kEffect, kSongNote };
            const int state = answerFromTest(voices[i].enabled && ++age[i] < 9 ? kEffect : kIdle);
            voices[i].enabled = state != kIdle;
            if (state == kSongNote) start(i, {WaveType::SAW, voices[i].frequency, 0, 0.5f, 0});
        }
        isPlaying = answerFromTest(isPlaying) == 1;
        knownClock = audioTimeSamples += static_cast<std::uint64_t>(length);
        if (hook) hook(stream, length, hookUser);
    }

private:
    static double sumOfPoints(const Voice& voice) {
        Line line;
        line.addPoints(voice);
        return line.sum;
    }

    // The real core reads a voice's points while it sounds, and a song's notes while it plays.
    void checkThatDataIsUnchanged() const {
        for (int i = 0; i < MAX_VOICES; ++i) {
            assert(!voices[i].enabled || sumOfPoints(voices[i]) == pointSums[i]);
        }
        if (!isPlaying || !song.track) return;
        Line line;
        line.addSong(song);
        assert(line.sum == songSum);
    }

    void start(int index, const AudioEvent& event) {
        Voice& voice = voices[index] = {};
        voice.enabled = true, voice.type = event.type, voice.frequency = event.frequency;
        voice.volume = voice.targetVolume = event.volume;
#if ENGINE >= 20
        voice.dutySteps = event.dutySteps, voice.dutyStepCount = event.dutyStepCount;
        voice.pitchEnvelope = event.pitchEnvelope;
        voice.pitchEnvelopeCount = event.pitchEnvelopeCount;
#endif
        known[index] = voice, pointSums[index] = sumOfPoints(voice), age[index] = 0;
    }

    // Tells the test what the player wrote directly to the core's members.
    void sendDirectChanges() {
        if (audioTimeSamples != knownClock) Line("clock").add(audioTimeSamples);
        knownClock = audioTimeSamples;
        for (int i = 0; i < MAX_VOICES; ++i) {
            if (voices[i].volume != known[i].volume) Line("voice_volume").add(i, voices[i].volume);
            // The synth can't be told to release one voice, so a released voice just stops.
            const bool isReleased = voices[i].remainingSamples != known[i].remainingSamples;
            if (voices[i].type != known[i].type || isReleased) Line("stop").add(i);
            known[i] = voices[i];
        }
    }

    void play(const AudioEvent& it) {
        assert(it.type <= WaveType::SAW);
        {
            Line line("event");
            line.add(it.type, it.frequency, it.duration, it.volume, it.duty, it.noisePeriod);
            line.add(it.sweepEndHz, it.sweepDurationSec);
            line.addPreset(it.preset);
#if ENGINE >= 20
            line.add(it.loop, it.sweepCurve);
#else
            line.add(0, 0);
#endif
            line.addPoints(it);
        }
        start(answerFromTest(events++ % MAX_VOICES), it);
    }

    void run(const AudioCommand& command) {
        switch (command.type) {
            case AudioCommandType::PLAY_EVENT:
                return play(command.event);
            case AudioCommandType::STOP_CHANNEL:
                voices[command.channelIndex].enabled = false;
                return Line("stop").add(command.channelIndex);
            case AudioCommandType::SET_MASTER_VOLUME:
                return Line("master").add(command.volume);
            case AudioCommandType::SET_MASTER_BITCRUSH:
                return Line("bitcrush").add(command.masterBitcrushBits);
            case AudioCommandType::MUSIC_PLAY: {
                Line line("song");
                line.addSong(song = command);
                for (std::size_t i = 0; i < 4; ++i) {
                    const bool isUsed = i <= command.subTrackCount;
                    tracks[i] = !isUsed  ? nullptr
                                : i == 0 ? command.track
                                         : command.subTracks[i - 1];
                    currentNoteIndices[i] = 0;
                }
                songSum = line.sum, isPlaying = true, isPaused = false;
                return;
            }
            case AudioCommandType::MUSIC_STOP:
                isPlaying = false;
                return Line("stop_song").add(0);
            case AudioCommandType::MUSIC_PAUSE:
            case AudioCommandType::MUSIC_RESUME:
                isPaused = command.type == AudioCommandType::MUSIC_PAUSE;
                return Line("paused").add(isPaused.load());
            case AudioCommandType::MUSIC_SET_TEMPO:
                return Line("tempo").add(tempoFactor = command.volume);
            case AudioCommandType::MUSIC_SET_BPM:
                return Line("bpm").add(tempoBPM = command.volume);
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
    const MusicTrack* tracks[4] = {};
    std::size_t currentNoteIndices[4] = {};

    Voice known[MAX_VOICES];
    std::uint64_t knownClock = 0;
    double pointSums[MAX_VOICES] = {}, songSum = 0;
    int age[MAX_VOICES] = {};
    AudioCommand song, commands[8];
    int waiting = 0, events = 0, sampleRate = 44100;
    std::atomic<bool> isPlaying{false}, isPaused{false};
    Hook hook = nullptr;
    void* hookUser = nullptr;
};

}  // namespace pixelroot32::audio
