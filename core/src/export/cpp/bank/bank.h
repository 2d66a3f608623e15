#pragma once

#include "example.h"

struct SfxBank {
    // What the sounds were made for. The block size is always one that the engine accepts.
    static constexpr int kSampleRate = SfxBankData::kSampleRate;
    static constexpr int kBlockSize = SfxBankData::kBlockSize;
    static constexpr float kMasterVolume = SfxBankData::kMasterVolume;
    static constexpr std::uint8_t kBitcrush = SfxBankData::kBitcrush;

#ifdef BLIPSMITH_HAS_PLAYER
    // The player. Call these functions from the thread that runs the game.

    // The only set-up: give the result to the engine's constructor.
    template <class Engine = pixelroot32::audio::AudioEngine>
    static auto audioConfig(pixelroot32::audio::AudioBackend* backend) {
        return ::blipsmith_player::audioConfig<Engine>(
            backend, {kSampleRate, SfxBankData::kSongBlock, kMasterVolume, kBitcrush});
    }

    // A pitch of 2 is an octave up. These three return false if the command was dropped.
    static bool play(SfxId id, float pitch = 1.0f, float volume = 1.0f) {
        return ::blipsmith_player::play(SfxBankData::find(id), {pitch, volume});
    }
    static bool stop(SfxId id) { return ::blipsmith_player::stop(SfxBankData::find(id)); }
    static bool stopAll() { return ::blipsmith_player::stop(::blipsmith_player::kAllSounds); }

    // These change all effects, also those that are sounding. Music keeps its volume.
    static void setEffectsVolume(float volume) {
        ::blipsmith_player::setEffects(volume, ::blipsmith_player::areEffectsMuted);
    }
    static void setEffectsMuted(bool isMuted) {
        ::blipsmith_player::setEffects(::blipsmith_player::effectsVolume, isMuted);
    }

    // The last problem that the player reported, or null.
    static const char* problem() { return ::blipsmith_player::lastProblem; }
    // How many commands found the queue full.
    static std::uint32_t droppedCommands() { return ::blipsmith_player::droppedCommands(); }

    // Lets the editor change and play sounds in the running game. Call it once in every frame. It
    // does nothing unless the game is built with -DBLIPSMITH_LIVE.
    //
    // With no argument it uses Serial on a board, and a socket on 127.0.0.1 on a desktop. Another
    // stream needs Arduino's available(), read(), availableForWrite() and write(bytes, count).
    template <class Stream>
    static void pollEditor([[maybe_unused]] Stream& stream) {
#if BLIPSMITH_LIVE
        ::blipsmith_player::live::link.poll(SfxBankData::kBuiltBank, stream);
#endif
    }
    static void pollEditor() {
#if BLIPSMITH_LIVE
        pollEditor(::blipsmith_player::live::defaultStream());
#endif
    }
#endif

    // The rest is for games that start the layers themselves, as the engine's playSfxBank does.
    using SequenceStep = SfxBankData::SequenceStep;

    // The master stage is part of the sound. Call this once, after the engine's init().
    template <class Engine>
    static void applyMaster(Engine& engine) {
        engine.setMasterVolume(kMasterVolume);
        if constexpr (!SfxBankData::kIsFourChannel) engine.setMasterBitcrush(kBitcrush);
    }

    static constexpr unsigned long cooldownMs(SfxId id) { return SfxBankData::find(id).cooldownMs; }

    // The layers that start at once.
    static constexpr std::uint8_t layerCount(SfxId id) { return count(id, false); }
    static constexpr pixelroot32::audio::AudioEvent layerEvent(SfxId id, std::uint8_t index) {
        return nth(id, false, index).event;
    }
    static constexpr pixelroot32::audio::AudioEvent eventFor(SfxId id) { return layerEvent(id, 0); }

    // The layers that start later.
    static constexpr std::uint8_t sequenceStepCount(SfxId id) { return count(id, true); }
    static constexpr SequenceStep sequenceStep(SfxId id, std::uint8_t index) {
        return nth(id, true, index);
    }

    // The sample of its sound on which the editor starts a step.
    static constexpr std::uint32_t startSample(const SequenceStep& step) {
        return static_cast<std::uint32_t>(step.delaySec * static_cast<float>(kSampleRate));
    }

private:
    static constexpr std::uint8_t count(SfxId id, bool delayed) {
        const auto sound = SfxBankData::find(id);
        std::uint8_t found = 0;
        for (std::uint8_t i = 0; i < sound.count; ++i) {
            if ((startSample(sound.steps[i]) > 0) == delayed) ++found;
        }
        return found;
    }

    static constexpr SequenceStep nth(SfxId id, bool delayed, std::uint8_t index) {
        const auto sound = SfxBankData::find(id);
        for (std::uint8_t i = 0; i < sound.count; ++i) {
            if ((startSample(sound.steps[i]) > 0) == delayed && index-- == 0) return sound.steps[i];
        }
        // Silent but not of zero length, which would hold a voice for ever on engine 1.5.
        return {0.0f, {pixelroot32::audio::WaveType::PULSE, 0.0f, 0.001f, 0.0f, 0.5f}};
    }
};
