#pragma once

#include <cstdint>
#include <type_traits>

#include "core_access.h"
#include "sound_id.h"

namespace blipsmith_player {

// What events gained in APU 2.x: loops and pitch envelopes. This version is for older engines.
template <class Event, class = void>
struct Automation {
    static bool loops(const Event& /*event*/) { return false; }
    template <class Tune>
    void tunePitchEnvelope(Event& /*event*/, const Tune& /*tune*/) {}
    void moveTo(Automation& /*kept*/, audio::Voice& /*voice*/) const {}
};

template <class Event>
struct Automation<Event, std::void_t<decltype(Event::pitchEnvelope)>> {
    static bool loops(const Event& event) { return event.loop; }

    // Points `event` at a tuned copy of its pitch envelope.
    template <class Tune>
    void tunePitchEnvelope(Event& event, const Tune& tune) {
        if (event.pitchEnvelope == nullptr) return;
        for (int i = 0; i < event.pitchEnvelopeCount && i < kMaxPoints; ++i) {
            points[i] = {event.pitchEnvelope[i].timeSec, tune(event.pitchEnvelope[i].value)};
        }
        event.pitchEnvelope = points;
    }

    // A voice reads its pitch envelope for as long as it sounds, so the copy must outlive it.
    template <class Voice>
    void moveTo(Automation& kept, Voice& voice) const {
        kept = *this;
        if (voice.pitchEnvelope == points) voice.pitchEnvelope = kept.points;
    }

    static constexpr int kMaxPoints = 4;
    std::remove_const_t<std::remove_pointer_t<decltype(Event::pitchEnvelope)>> points[kMaxPoints];
};

// Starts effects on the core's voices, and remembers which voice plays which sound.
class EffectVoices {
public:
    explicit EffectVoices(audio::ApuCore& core) : core_(core), voices_(voicesOf(core)) {}

    // `event` is one of the layers of `play`, or else the game's own.
    void start(const audio::AudioEvent& event, const Play& play) {
        // A silent effect would only take a voice from the song, unless it lasts until unmuted.
        const bool isEndless = Extras::loops(event) || event.duration <= 0.0f;
        if (gain_ == 0.0f && !isEndless) return;

        Extras extras{};
        auto command = commandOf(audio::AudioCommandType::PLAY_EVENT);
        command.event = event;
        if (play.scale.pitch != 1.0f) transpose(command.event, play.scale.pitch, extras);
        const float volume = event.volume * play.scale.volume;
        command.event.volume = volume * gain_;

        findNewNote();
        execute(core_, command);
        const int voice = findNewNote();
        if (voice < 0) return;
        Effect& effect = effects_[voice];
        effect = {true, volume, play.sound, play.id, {}};
        extras.moveTo(effect.extras, voices_[voice]);
    }

    void stop(SoundIds ids) {
        stopVoices([&](int voice) { return isEffect(voice) && ids.contains(effects_[voice].id); });
    }

    void stopSongNotes() {
        stopVoices([&](int voice) { return isSongNote(voice); });
    }

    bool hasSongNotes() {
        findNewNote();
        for (int voice = 0; voice < kVoices; ++voice) {
            if (isSongNote(voice)) return true;
        }
        return false;
    }

    // Starts the release, as if the duration ended now.
    void release(SoundId id) {
        findNewNote();
        for (int index = 0; index < kVoices; ++index) {
            audio::Voice& voice = voices_[index];
            const bool isHeld = voice.envelope.stage != decltype(voice.envelope.stage)::RELEASE;
            if (isEffect(index) && effects_[index].id == id && isHeld) voice.remainingSamples = 1;
        }
    }

    // Whether `matches(sound, id)` is true for an effect that is sounding.
    template <class Matches>
    bool isSounding(const Matches& matches) {
        findNewNote();
        for (int voice = 0; voice < kVoices; ++voice) {
            if (isEffect(voice) && matches(effects_[voice].sound, effects_[voice].id)) return true;
        }
        return false;
    }

    void setGain(float gain) {
        if (gain == gain_) return;
        gain_ = gain;
        findNewNote();
        for (int voice = 0; voice < kVoices; ++voice) {
            if (isEffect(voice)) voices_[voice].volume = effects_[voice].volume * gain;
        }
    }

    // An idle voice remembers its waveform. That changes which voice the next note takes, and so
    // how the sum of the voices is rounded. After this, a sound plays as on a new engine.
    void resetIfSilent() {
        for (int voice = 0; voice < kVoices; ++voice) {
            if (voices_[voice].enabled) return;
        }
        for (int voice = 0; voice < kVoices; ++voice) voices_[voice].type = audio::WaveType::PULSE;
    }

private:
    using Extras = Automation<audio::AudioEvent>;
    static constexpr int kVoices = audio::ApuCore::MAX_VOICES;
    static constexpr float kSeen = -1.0e9f;

    struct Effect {
        bool isStarted;
        float volume;  // Before the gain.
        const SfxSound* sound;
        SoundId id;
        Extras extras;
    };

    bool isEffect(int voice) const { return voices_[voice].enabled && effects_[voice].isStarted; }
    bool isSongNote(int voice) const { return voices_[voice].enabled && !isEffect(voice); }

    template <class IsStopped>
    void stopVoices(const IsStopped& isStopped) {
        findNewNote();
        auto command = commandOf(audio::AudioCommandType::STOP_CHANNEL);
        for (std::uint8_t voice = 0; voice < kVoices; ++voice) {
            command.channelIndex = voice;
            if (isStopped(voice)) execute(core_, command);
        }
    }

    // Returns a voice on which a note has started since the last call, or -1, and forgets the
    // effects that such notes replaced. The engine sets `targetVolume` for each note and never
    // reads it, so it can hold our mark.
    int findNewNote() {
        int found = -1;
        for (int voice = 0; voice < kVoices; ++voice) {
            if (voices_[voice].targetVolume == kSeen) continue;
            voices_[voice].targetVolume = kSeen;
            effects_[voice].isStarted = false;
            found = voice;
        }
        return found;
    }

    // No pitch is raised past the highest that the sample rate can play.
    void transpose(audio::AudioEvent& event, float pitch, Extras& extras) const {
        const auto rate = static_cast<float>(core_.getSampleRate());
        const float highest = event.type == audio::WaveType::NOISE ? rate : rate * 0.5f;
        const auto tune = [=](float hz) {
            return blipsmith_random::keptWithin(hz * pitch, 0.0f, hz > highest ? hz : highest);
        };
        event.frequency = tune(event.frequency);
        event.sweepEndHz = tune(event.sweepEndHz);
        extras.tunePitchEnvelope(event, tune);
        if (event.noisePeriod == 0) return;
        const float period = static_cast<float>(event.noisePeriod) / pitch + 0.5f;
        event.noisePeriod = static_cast<std::uint8_t>(blipsmith_random::keptWithin(period, 1, 255));
    }

    audio::ApuCore& core_;
    audio::Voice* voices_;
    Effect effects_[kVoices] = {};
    float gain_ = 1.0f;
};

}  // namespace blipsmith_player
