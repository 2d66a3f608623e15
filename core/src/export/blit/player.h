#pragma once

#include "example.h"

// Plays in the bank's channels, and touches no other.
class SfxPlayer {
public:
    // The sound starts on the next update(). A pitch of 2 is an octave up.
    void play(SfxId id, float pitch = 1.0f, float volume = 1.0f) {
        if (id >= SfxId::Count) return;
        if (waiting == kCues) forget(0);
        const sfx_data::Sound& sound = sfx_data::sounds[static_cast<int>(id)];
        const auto scale =
            randomizer.vary({pitch, volume}, sound.random_pitch, sound.random_volume);
        cues[waiting++] = {&sound, scale, 0};
    }

    // Call it once from the game's own update().
    void update() {
        for (int channel = kFirst; channel <= kLast; ++channel) advance(channel);
        for (int cue = 0; cue < waiting;) {
            if (startDue(cues[cue])) {
                ++cue;
            } else {
                forget(cue);
            }
        }
    }

    // Stops every sound.
    void stop() {
        waiting = 0;
        for (int channel = kFirst; channel <= kLast; ++channel) ::blit::channels[channel].off();
    }

    // Stops every play of one sound.
    void stop(SfxId id) {
        if (id >= SfxId::Count) return;
        const sfx_data::Sound* sound = &sfx_data::sounds[static_cast<int>(id)];
        for (int cue = waiting - 1; cue >= 0; --cue) {
            if (cues[cue].sound == sound) forget(cue);
        }
        for (int channel = kFirst; channel <= kLast; ++channel) {
            if (isOurs(channel) && notes[channel].sound == sound) ::blit::channels[channel].off();
        }
    }

    // These change all effects, also those that are sounding. Other channels keep their volume.
    void setEffectsVolume(float volume) {
        effectsVolume = ::blipsmith_random::keptWithin(volume, 0.0f, 1.0f);
        applyVolumes();
    }
    void setEffectsMuted(bool isMuted) {
        areEffectsMuted = isMuted;
        applyVolumes();
    }

private:
    static constexpr int kFirst = sfx_data::kFirstChannel, kLast = sfx_data::kLastChannel;
    // Sounds that can have layers waiting. One more replaces the oldest.
    static constexpr int kCues = 8;

    struct Cue {
        const sfx_data::Sound* sound;
        ::blipsmith_random::Scale scale;
        std::uint32_t tick;
    };

    struct Note {
        const sfx_data::Layer* layer;
        const sfx_data::Sound* sound;
        ::blipsmith_random::Scale scale;
        std::uint32_t age;
    };

    bool isOurs(int channel) const {
        return notes[channel].layer != nullptr &&
               ::blit::channels[channel].adsr_phase != ::blit::ADSRPhase::OFF;
    }

    static std::uint16_t scaled(std::uint16_t value, float factor) {
        const float rounded = static_cast<float>(value) * factor + 0.5f;
        return static_cast<std::uint16_t>(::blipsmith_random::keptWithin(rounded, 0.0f, 65535.0f));
    }

    static std::uint16_t pitchOf(const Note& note) {
        const sfx_data::Layer& layer = *note.layer;
        const auto tuned = [&](std::uint16_t hz) { return scaled(hz, note.scale.pitch); };
        const std::int64_t tick = note.age;
        if (layer.points == 0) return tuned(layer.frequency);
        for (int next = 1; next < layer.points; ++next) {
            const sfx_data::Point from = layer.pitch[next - 1];
            const sfx_data::Point to = layer.pitch[next];
            if (tick >= to.tick) continue;
            if (tick <= from.tick) return tuned(from.hz);
            const auto rise =
                (tuned(to.hz) - tuned(from.hz)) * (tick - from.tick) / (to.tick - from.tick);
            return static_cast<std::uint16_t>(tuned(from.hz) + rise);
        }
        return tuned(layer.pitch[layer.points - 1].hz);
    }

    std::uint16_t volumeOf(const Note& note) const {
        const float gain = areEffectsMuted ? 0.0f : effectsVolume;
        return scaled(scaled(note.layer->volume, note.scale.volume), gain);
    }

    void applyVolumes() {
        for (int channel = kFirst; channel <= kLast; ++channel) {
            if (isOurs(channel)) ::blit::channels[channel].volume = volumeOf(notes[channel]);
        }
    }

    void advance(int channel) {
        Note& note = notes[channel];
        if (!isOurs(channel)) {
            note.layer = nullptr;
            return;
        }
        ++note.age;
        ::blit::channels[channel].frequency = pitchOf(note);
        if (note.age == note.layer->hold) ::blit::channels[channel].trigger_release();
    }

    // Returns whether any layer is still to come.
    bool startDue(Cue& cue) {
        bool hasMore = false;
        for (int index = 0; index < cue.sound->count; ++index) {
            const sfx_data::Layer& layer = cue.sound->layers[index];
            if (layer.delay == cue.tick) start({&layer, cue.sound, cue.scale, 0});
            hasMore |= layer.delay > cue.tick;
        }
        ++cue.tick;
        return hasMore;
    }

    // The first channel that is off, or else the one with the oldest note.
    int pickChannel() const {
        int oldest = kFirst;
        for (int channel = kFirst; channel <= kLast; ++channel) {
            if (!isOurs(channel)) return channel;
            if (notes[channel].age > notes[oldest].age) oldest = channel;
        }
        return oldest;
    }

    void start(const Note& note) {
        const sfx_data::Layer& layer = *note.layer;
        const int index = pickChannel();
        notes[index] = note;
        ::blit::AudioChannel& channel = ::blit::channels[index];
        channel.off();
        channel.waveforms = layer.waveforms;
        channel.frequency = pitchOf(note);
        channel.volume = volumeOf(note);
        channel.pulse_width = layer.pulse_width;
        channel.attack_ms = layer.attack_ms;
        channel.decay_ms = layer.decay_ms;
        channel.sustain = layer.sustain;
        channel.release_ms = layer.release_ms;
        channel.filter_enable = layer.filter_hz != 0;
        channel.filter_cutoff_frequency = layer.filter_hz;
        channel.wave_buffer_callback = nullptr;
        for (int i = 0; layer.wave_buffer != nullptr && i < 64; ++i) {
            channel.wave_buffer[i] = layer.wave_buffer[i];
        }
        // These are reset, so that a layer sounds the same whatever the channel played before.
        channel.adsr = channel.waveform_offset = 0;
        channel.filter_last_sample = channel.noise = channel.wave_buf_pos = 0;
        channel.trigger_attack();
    }

    void forget(int cue) {
        for (--waiting; cue < waiting; ++cue) cues[cue] = cues[cue + 1];
    }

    Cue cues[kCues] = {};
    int waiting = 0;
    Note notes[kLast + 1] = {};
    ::blipsmith_random::Randomizer randomizer;
    float effectsVolume = 1.0f;
    bool areEffectsMuted = false;
};
