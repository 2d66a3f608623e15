#pragma once

#include <atomic>
#include <cstdint>

#include "../song_loop.h"
#include "effect_voices.h"

namespace blipsmith_player {

// Makes the samples, on the audio thread. It cuts each buffer wherever a layer or a block of the
// song begins, so the result does not depend on the size of the buffers.
class Renderer {
public:
    Renderer(audio::ApuCore& core, std::uint32_t songBlock)
        : core_(core), voices_(core), songBlock_(songBlock) {}

    // The sound starts on the next sample, unless it is cooling down.
    void play(Play play) {
        const SfxSound& sound = *play.sound;
        if (sound.cooldownMs > 0 && !startCooldown(play.id, sound.cooldownMs)) return;
        voices_.resetIfSilent();
        // Sounds with no delayed layer give up their places once they have started.
        if (waiting_ == kMaxWaiting) startDueLayers();
        if (waiting_ == kMaxWaiting) forget(0);
        play.scale = randomizer_.vary(play.scale, sound.randomPitch, sound.randomVolume);
        sounds_[waiting_++] = {play, clock_, clock_};
    }

    // A stopped sound can play again at once.
    void stop(SoundIds ids) {
        for (int i = waiting_ - 1; i >= 0; --i) {
            if (ids.contains(sounds_[i].play.id)) forget(i);
        }
        for (Cooldown& cooldown : cooldowns_) {
            if (ids.contains(cooldown.id)) cooldown = {};
        }
        voices_.stop(ids);
    }

    // Whether `matches(sound, id)` is true for an effect that is sounding or has layers waiting.
    template <class Matches>
    bool isPlaying(const Matches& matches) {
        for (int i = 0; i < waiting_; ++i) {
            if (matches(sounds_[i].play.sound, sounds_[i].play.id)) return true;
        }
        return voices_.isSounding(matches);
    }

    EffectVoices& voices() { return voices_; }

    // Runs a command that the game gave to the engine.
    void run(const audio::AudioCommand& command) {
        if (command.type == audio::AudioCommandType::PLAY_EVENT) {
            return voices_.start(command.event, {nullptr, kGamesEvent, {}});
        }
        if (command.type == audio::AudioCommandType::MUSIC_PLAY) {
            // The song starts on a new tick and a new block, as it does in the editor.
            voices_.resetIfSilent();
            musicClockOf(core_) = 0;
            blockLeft_ = 0;
        }
        execute(core_, command);
        isMusicPaused_.store(core_.isMusicPaused(), std::memory_order_release);
    }

    // For any thread. The core's own flag is also set while `generate` holds the song back.
    bool isMusicPaused() const { return isMusicPaused_.load(std::memory_order_acquire); }

    void render(std::int16_t* stream, std::uint32_t length) {
        while (length > 0) {
            const std::uint64_t untilLayer = startDueLayers() - clock_;
            const bool startsBlock = blockLeft_ == 0;
            if (startsBlock) blockLeft_ = songBlock_;
            std::uint32_t count = length < blockLeft_ ? length : blockLeft_;
            if (untilLayer < count) count = static_cast<std::uint32_t>(untilLayer);
            generate(stream, count, startsBlock);
            stream += count;
            length -= count;
            blockLeft_ -= count;
            clock_ += count;
        }
    }

private:
    // Sounds that can have layers waiting. One more replaces the oldest.
    static constexpr int kMaxWaiting = 8;
    // Sounds that can be cooling down. One more replaces the one that is nearly ready.
    static constexpr int kMaxCooldowns = 16;
    static constexpr int kSongTracks = 4;
    static constexpr std::uint64_t kNever = ~std::uint64_t{0};

    struct WaitingSound {
        Play play;
        std::uint64_t startedAt;
        std::uint64_t nextLayerAt;
    };

    struct Cooldown {
        SoundId id;
        std::uint64_t endsAt;
    };

    // The core starts a song's notes at the beginning of every call. Only the first call of a block
    // may do that, so the song is paused for the others.
    void generate(std::int16_t* stream, std::uint32_t count, bool startsBlock) {
        const bool holdsSong = !startsBlock && core_.isMusicPlaying() && !core_.isMusicPaused();
        if (holdsSong) execute(core_, commandOf(audio::AudioCommandType::MUSIC_PAUSE));
        core_.generateSamples(stream, static_cast<int>(count));
        if (holdsSong) execute(core_, commandOf(audio::AudioCommandType::MUSIC_RESUME));
        if (startsBlock) leaveIntro();
    }

    // Gives each track that is past its intro only the notes of its loop.
    void leaveIntro() {
        const SongLoop* it = songLoops.load(std::memory_order_acquire);
        for (; it != nullptr && it->whole != nullptr; ++it) {
            const auto introNotes = static_cast<std::size_t>(it->loop.notes - it->whole->notes);
            for (int i = 0; i < kSongTracks; ++i) {
                if (tracksOf(core_)[i] != it->whole || nextNotesOf(core_)[i] < introNotes) continue;
                tracksOf(core_)[i] = &it->loop;
                nextNotesOf(core_)[i] -= introNotes;
            }
        }
    }

    // Returns the time of the next layer that is still waiting.
    std::uint64_t startDueLayers() {
        std::uint64_t next = kNever;
        for (int i = 0; i < waiting_;) {
            WaitingSound& sound = sounds_[i];
            if (sound.nextLayerAt == clock_) startDueLayersOf(sound);
            if (sound.nextLayerAt < next) next = sound.nextLayerAt;
            if (sound.nextLayerAt == kNever) {
                forget(i);
            } else {
                ++i;
            }
        }
        return next;
    }

    void startDueLayersOf(WaitingSound& sound) {
        const auto rate = static_cast<float>(core_.getSampleRate());
        sound.nextLayerAt = kNever;
        for (int i = 0; i < sound.play.sound->count; ++i) {
            const SequenceStep& step = sound.play.sound->steps[i];
            const auto start = sound.startedAt + static_cast<std::uint32_t>(step.delaySec * rate);
            if (start == clock_) voices_.start(step.event, sound.play);
            if (start > clock_ && start < sound.nextLayerAt) sound.nextLayerAt = start;
        }
    }

    void forget(int index) {
        for (int i = index + 1; i < waiting_ && i < kMaxWaiting; ++i) sounds_[i - 1] = sounds_[i];
        --waiting_;
    }

    // Returns false if the sound is still cooling down.
    bool startCooldown(SoundId id, std::uint32_t ms) {
        Cooldown* soonest = cooldowns_;
        for (Cooldown& cooldown : cooldowns_) {
            if (cooldown.id == id && cooldown.endsAt > clock_) return false;
            if (cooldown.endsAt < soonest->endsAt) soonest = &cooldown;
        }
        const auto rate = static_cast<std::uint64_t>(core_.getSampleRate());
        *soonest = {id, clock_ + ms * rate / 1000};
        return true;
    }

    audio::ApuCore& core_;
    EffectVoices voices_;
    blipsmith_random::Randomizer randomizer_;
    WaitingSound sounds_[kMaxWaiting] = {};  // The oldest first.
    int waiting_ = 0;
    Cooldown cooldowns_[kMaxCooldowns] = {};
    std::uint64_t clock_ = 0;  // Samples so far.
    std::uint32_t songBlock_;
    std::uint32_t blockLeft_ = 0;
    std::atomic<bool> isMusicPaused_{false};
};

}  // namespace blipsmith_player
