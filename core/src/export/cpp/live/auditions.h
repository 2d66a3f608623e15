#pragma once

#include "../options.h"

#if BLIPSMITH_LIVE

#include <atomic>
#include <cstdint>
#include <optional>

#include "../player/renderer.h"
#include "memory.h"

namespace blipsmith_player::live {

// From the link on the game's thread to the audio thread.
struct Command {
    // The first nine are the protocol's controls, and the next three are its starts, in its order.
    enum class Type : std::uint8_t {
        Stop,
        NoteOff,
        StopMusic,
        Pause,
        Resume,
        Bpm,
        TempoFactor,
        MasterVolume,
        Bitcrush,
        Play,
        Fire,
        NoteOn,
        Reset,   // Stops, and gives the game its own master volume and bitcrush back.
        Retire,  // Asks to be told when the block is no longer read.
    };

    Type type;
    std::uint8_t number = 0;  // A key, or the bitcrush.
    float value = 0.0f;       // The master volume, or the BPM.
    float tempoFactor = 0.0f;
    Block* block = nullptr;
};

// The audio thread writes these after each buffer, and the game's thread reads them.
struct Meters {
    // How many Commands the other meters include. It is written last and read first.
    std::atomic<std::uint32_t> commandsRun{0};
    std::atomic<std::uint32_t> clock{0};     // In samples.
    std::atomic<std::uint32_t> position{0};  // Samples since the last Play.
    std::atomic<std::uint8_t> voices{0};
    std::atomic<bool> isPlaying{false};
};

// Plays what the editor asks for, beside the game's own sounds. For the audio thread.
//
// The engine has one sequencer, so the editor's song takes the place of the game's. When it ends,
// the game gets its tempo back, and its song starts again.
class Auditions {
public:
    Auditions(audio::ApuCore& core, Renderer& renderer) : core_(core), renderer_(renderer) {}

    const Meters& meters() const { return meters_; }

    void run(const Command& command) {
        ++commandsRun_;
        switch (command.type) {
            case Command::Type::Play:
                stop();
                position_ = 0;
                return start(command);
            case Command::Type::Fire:
                return start(command);
            case Command::Type::NoteOn:
                renderer_.voices().release(kFirstKey + command.number);
                return renderer_.voices().start(
                    command.block->sound.steps[0].event,
                    {&command.block->sound, kFirstKey + command.number, {}});
            case Command::Type::NoteOff:
                return renderer_.voices().release(kFirstKey + command.number);
            case Command::Type::Reset:
                setMasterVolume(game_.masterVolume);
                setBitcrush(game_.bitcrush);
                return stop();
            case Command::Type::Stop:
                return stop();
            case Command::Type::MasterVolume:
                return setMasterVolume(command.value);
            case Command::Type::Bitcrush:
                return setBitcrush(command.number);
            case Command::Type::Retire:
                command.block->nextRetired = retired_;
                retired_ = command.block;
                return;
            default:
                if (song_ != nullptr) controlSong(command);
        }
    }

    // Notes a command from the game. Returns true if it must wait until the editor's song ends.
    bool holdsBack(const audio::AudioCommand& command) {
        switch (command.type) {
            case Type::SET_MASTER_VOLUME:
                game_.masterVolume = command.volume;
                return false;
            case Type::SET_MASTER_BITCRUSH:
                game_.bitcrush = command.masterBitcrushBits;
                return false;
            case Type::MUSIC_PLAY:
                game_.song = command;
                game_.isPaused = false;
                break;
            case Type::MUSIC_STOP:
                game_.song.reset();
                break;
            case Type::MUSIC_PAUSE:
            case Type::MUSIC_RESUME:
                game_.isPaused = command.type == Type::MUSIC_PAUSE;
                break;
            case Type::MUSIC_SET_BPM:
                game_.bpm = command.bpm;
                break;
            case Type::MUSIC_SET_TEMPO:
                game_.tempoFactor = command.tempoFactor;
                break;
            default:
                return false;
        }
        return song_ != nullptr;
    }

    void finishBuffer(std::uint32_t length) {
        // The engine calls a song finished as soon as its last note has started.
        if (song_ != nullptr && !core_.isMusicPlaying() && !renderer_.voices().hasSongNotes()) {
            endSong();
        }
        releaseUnusedBlocks();

        const bool isPlaying =
            song_ != nullptr || renderer_.isPlaying([](const SfxSound* /*sound*/, SoundId id) {
                return kEditorsSounds.contains(id);
            });
        if (isPlaying && !pausedAt_) position_ += length;
        std::uint8_t voices = 0;
        for (int i = 0; i < audio::ApuCore::MAX_VOICES; ++i) {
            if (voicesOf(core_)[i].enabled) ++voices;
        }
        clock_ += length;
        meters_.clock.store(clock_, std::memory_order_relaxed);
        meters_.position.store(position_, std::memory_order_relaxed);
        meters_.voices.store(voices, std::memory_order_relaxed);
        meters_.isPlaying.store(isPlaying, std::memory_order_relaxed);
        meters_.commandsRun.store(commandsRun_, std::memory_order_release);
    }

private:
    using Type = audio::AudioCommandType;

    // No sound of the game has such a low address.
    static constexpr SoundId kAudition = 1;
    static constexpr SoundId kFirstKey = 2;
    static constexpr SoundIds kEditorsSounds{kAudition, kFirstKey + 255};

    // What the game last asked for.
    struct GameSettings {
        float masterVolume = 1.0f;
        std::uint8_t bitcrush = 0;
        std::optional<audio::AudioCommand> song;
        bool isPaused = false;
        float bpm = 0.0f;
        float tempoFactor = 0.0f;
    };

    void start(const Command& command) {
        if (command.block->song == nullptr)
            return renderer_.play({&command.block->sound, kAudition, {}});
        if (song_ == nullptr) {
            if (!core_.isMusicPlaying()) game_.song.reset();
            game_.bpm = bpmOf(core_);
            game_.tempoFactor = tempoFactorOf(core_);
        }
        song_ = command.block;
        pausedAt_.reset();
        renderer_.voices().stopSongNotes();
        setTempo(command.value, command.tempoFactor);

        const audio::MusicTrack& first = *song_->song;
        auto play = commandOf(Type::MUSIC_PLAY);
        play.track = &first;
        for (const auto* other : {first.secondVoice, first.thirdVoice, first.percussion}) {
            if (other != nullptr) play.subTracks[play.subTrackCount++] = other;
        }
        renderer_.run(play);
    }

    void stop() {
        renderer_.stop(kEditorsSounds);
        if (song_ == nullptr) return;
        renderer_.voices().stopSongNotes();
        endSong();
    }

    void controlSong(const Command& command) {
        if (command.type == Command::Type::StopMusic) {
            renderer_.run(commandOf(Type::MUSIC_STOP));
        } else if (command.type == Command::Type::Bpm) {
            setTempo(command.value, tempoFactorOf(core_));
        } else if (command.type == Command::Type::TempoFactor) {
            setTempo(bpmOf(core_), command.tempoFactor);
        } else if (command.type == Command::Type::Pause && !pausedAt_) {
            pausedAt_ = musicClockOf(core_);
            renderer_.run(commandOf(Type::MUSIC_PAUSE));
            renderer_.voices().stopSongNotes();
        } else if (command.type == Command::Type::Resume && pausedAt_) {
            // The engine's clock runs on in a pause, and it would start every missed note at once.
            musicClockOf(core_) = *pausedAt_;
            pausedAt_.reset();
            renderer_.run(commandOf(Type::MUSIC_RESUME));
        }
    }

    void endSong() {
        song_ = nullptr;
        pausedAt_.reset();
        renderer_.run(commandOf(Type::MUSIC_STOP));
        setTempo(game_.bpm, game_.tempoFactor);
        if (game_.song) renderer_.run(*game_.song);
        renderer_.run(commandOf(game_.isPaused ? Type::MUSIC_PAUSE : Type::MUSIC_RESUME));
    }

    void setTempo(float bpm, float tempoFactor) {
        auto command = commandOf(Type::MUSIC_SET_BPM);
        command.bpm = bpm;
        renderer_.run(command);
        command.type = Type::MUSIC_SET_TEMPO;
        command.tempoFactor = tempoFactor;
        renderer_.run(command);
    }

    void setMasterVolume(float volume) {
        auto command = commandOf(Type::SET_MASTER_VOLUME);
        command.volume = volume;
        renderer_.run(command);
    }

    void setBitcrush(std::uint8_t bits) {
        auto command = commandOf(Type::SET_MASTER_BITCRUSH);
        command.masterBitcrushBits = bits;
        renderer_.run(command);
    }

    void releaseUnusedBlocks() {
        for (Block** place = &retired_; *place != nullptr;) {
            Block& block = **place;
            const auto isIt = [&](const SfxSound* sound, SoundId /*id*/) {
                return sound == &block.sound;
            };
            if (&block == song_ || renderer_.isPlaying(isIt)) {
                place = &block.nextRetired;
            } else {
                *place = block.nextRetired;
                block.isReleased.store(true, std::memory_order_release);
            }
        }
    }

    audio::ApuCore& core_;
    Renderer& renderer_;
    GameSettings game_;
    const Block* song_ = nullptr;  // The editor's song, while it plays or is paused.
    std::optional<std::uint64_t> pausedAt_;
    Block* retired_ = nullptr;
    std::uint32_t commandsRun_ = 0;
    std::uint32_t clock_ = 0;
    std::uint32_t position_ = 0;
    Meters meters_;
};

}  // namespace blipsmith_player::live

#endif
