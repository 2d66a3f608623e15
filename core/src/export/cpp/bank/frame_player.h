#pragma once

#include "bank.h"

// Plays whole sounds from the game loop, so a delayed layer can be up to a frame and a buffer late.
// It is for engines that lack SfxBank::play, and for games that already use it.
//
//     SfxPlayer player{engine.getAudioEngine()};  // once
//     player.update(deltaTime);  // every frame
//     player.play(SfxId::...);
//
// MaxWaiting sounds can have layers waiting; one more takes the place of the oldest.
template <class Engine, int MaxWaiting = 8>
class SfxPlayer {
public:
    explicit SfxPlayer(Engine& engine) : engine_(&engine) {}

    // Returns false, and plays nothing, while the sound is cooling down.
    bool play(SfxId id) {
        const auto sound = SfxBankData::find(id);
        if (sound.cooldownMs > 0 && !startCooldown(id, sound.cooldownMs)) return false;
        Cue cue{sound, 0, 0};
        startDueLayers(cue);
        if (cue.nextSample == kFinished) return true;
        if (waiting_ == MaxWaiting) forget(0);
        cues_[waiting_++] = cue;
        return true;
    }

    // Starts the layers that have fallen due, in the editor's order.
    void update(unsigned long deltaMs) {
        for (Cooldown& cooldown : cooldowns_) {
            cooldown.msLeft = cooldown.msLeft > deltaMs ? cooldown.msLeft - deltaMs : 0;
        }
        for (int i = 0; i < waiting_;) {
            Cue& cue = cues_[i];
            cue.elapsedMs += deltaMs < kHourMs ? deltaMs : kHourMs;
            const std::uint64_t now = cue.elapsedMs * SfxBank::kSampleRate / 1000;
            while (cue.nextSample != kFinished && cue.nextSample <= now) startDueLayers(cue);
            if (cue.nextSample == kFinished) {
                forget(i);
            } else {
                ++i;
            }
        }
    }

    // Drops the waiting layers and the cooldowns, as on a change of scene. Voices play on.
    void reset() { *this = SfxPlayer(*engine_); }

private:
    static constexpr std::uint32_t kFinished = 0xFFFFFFFF;
    static constexpr unsigned long kHourMs = 3600000;  // Longer than any delay.

    struct Cue {
        SfxBankData::SfxSound sound;
        std::uint32_t nextSample;
        std::uint64_t elapsedMs;
    };

    struct Cooldown {
        SfxId id;
        unsigned long msLeft;
    };

    void startDueLayers(Cue& cue) {
        const std::uint32_t due = cue.nextSample;
        cue.nextSample = kFinished;
        for (std::uint8_t i = 0; i < cue.sound.count; ++i) {
            const std::uint32_t start = SfxBank::startSample(cue.sound.steps[i]);
            if (start == due) engine_->playEvent(cue.sound.steps[i].event);
            if (start > due && start < cue.nextSample) cue.nextSample = start;
        }
    }

    void forget(int index) {
        for (int i = index + 1; i < waiting_ && i < MaxWaiting; ++i) cues_[i - 1] = cues_[i];
        --waiting_;
    }

    bool startCooldown(SfxId id, unsigned long ms) {
        Cooldown* place = cooldowns_;
        for (Cooldown& cooldown : cooldowns_) {
            if (cooldown.msLeft == 0) place = &cooldown;
            if (cooldown.msLeft > 0 && cooldown.id == id) return false;
        }
        *place = {id, ms};
        return true;
    }

    Engine* engine_;
    Cue cues_[MaxWaiting] = {};
    int waiting_ = 0;
    Cooldown cooldowns_[SfxBankData::kCooldowns] = {};  // A place for every sound that has one.
};
