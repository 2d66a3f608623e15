#pragma once

#include "../options.h"

#if BLIPSMITH_LIVE

#include <cstdint>

#include "../player/report.h"
#include "../player/scheduler.h"
#include "chip.h"
#include "frame.h"
#include "loader.h"

namespace blipsmith_player::live {

// The game's end of the link to the editor. Blipsmith's docs/protocol.md describes the bytes. It
// runs on the game's thread, and never waits.
class Link {
public:
    template <class Stream>
    void poll(const BuiltBank& bank, Stream& stream) {
        if (Scheduler::installed == nullptr) {
            return report(
                "pollEditor() was called before the player was set up. Give the engine the result "
                "of audioConfig(&backend), and call engine.init() first.");
        }
        if (bank_ == nullptr) bank_ = &bank;
        if (bank_ != &bank) return report("Call pollEditor() on one bank only.");

        const int available = stream.available();
        room_ = stream.availableForWrite();
        for (int i = 0; i < available && i < kMaxBytesPerPoll; ++i) {
            const int value = stream.read();
            if (value < 0) break;
            deframer_.push(static_cast<std::uint8_t>(value), [&](Reader frame) { receive(frame); });
        }
        stopIfEditorIsGone();
        collectUnwantedBlocks();
        // A reply is written whole or not at all, so the game's log can't land inside it.
        if (unsent_.size > 0 && room_ >= static_cast<int>(unsent_.size)) {
            stream.write(unsent_.bytes, unsent_.size);
            unsent_.size = 0;
        }
    }

    // Notes that the game plays `built`, and returns the sound to play for it.
    const SfxSound& fire(const SfxSound& built) {
        for (std::uint16_t i = 0; hasSession_ && i < bank_->count; ++i) {
            if (bank_->sounds[i].sound == &built) noteFired(i);
        }
        return memory_.current(built);
    }

private:
    enum class Request : std::uint8_t {
        Hello,
        Poll,
        Configure,
        Load,
        Control,
        DescribeGame = 8,
        ListSounds,
        Watch,
        Restore
    };
    enum class Reply : std::uint8_t {
        Greeting,
        Done,
        Busy,
        UnknownSession,
        Refused,
        Game,
        Sounds,
        Activity
    };

    static constexpr std::uint8_t kVersion = 1;
    static constexpr int kMaxBytesPerPoll = 512;
    static constexpr std::uint32_t kEditorGoneSeconds = 3;
    static constexpr std::uint32_t kSoundsPerReply = 6;
    static constexpr std::uint8_t kMaxFired = 8;

    static Scheduler& scheduler() { return *Scheduler::installed; }
    static std::uint32_t clock() {
        return scheduler().meters().clock.load(std::memory_order_relaxed);
    }
    static std::uint32_t sampleRate() {
        return static_cast<std::uint32_t>(scheduler().getApuCore().getSampleRate());
    }
    static Writer& write(Writer& out, Reply reply) {
        return out.u8(static_cast<std::uint8_t>(reply));
    }

    // Carries out each request once and in order, however often it arrives.
    void receive(Reader& in) {
        const std::uint8_t version = in.u8();
        const bool isEcho = in.flag();
        const std::uint32_t session = in.u32();
        const std::uint8_t sequence = in.u8();
        const auto request = static_cast<Request>(in.u8());
        if (in.hasFailed() || isEcho) return;

        Writer out;
        out.u8(kVersion).flag(true).u32(session).u8(sequence);
        const bool isKnown = hasSession_ && session == session_;
        if (version != kVersion || !(isKnown || request == Request::Hello)) {
            unsent_ = Frame::of(write(out, Reply::UnknownSession));
            return;
        }
        heardAt_ = clock();
        if (isKnown && sequence == sequence_) unsent_ = lastReply_;
        if (isKnown && sequence != static_cast<std::uint8_t>(sequence_ + 1)) return;

        const Outcome outcome =
            scheduler().queueRoom() == 0 ? Outcome::Busy : execute(request, in, out);
        if (outcome == Outcome::Busy) {
            unsent_ = Frame::of(write(out, Reply::Busy));
            return;
        }
        if (outcome != Outcome::Done)
            write(out, Reply::Refused).u8(static_cast<std::uint8_t>(outcome));
        hasSession_ = true;
        session_ = session;
        sequence_ = sequence;
        lastOutcome_ = outcome;
        unsent_ = lastReply_ = Frame::of(out);
    }

    // Writes the reply if it returns Done. It sends at most one command to the audio thread.
    Outcome execute(Request request, Reader& in, Writer& out) {
        if (request != Request::Load) loader_.discard();
        Outcome outcome = Outcome::Done;
        switch (request) {
            case Request::Hello:
                return greet(out);
            case Request::DescribeGame:
                write(out, Reply::Game).varint(bank_->count).varint(Memory::kBytes);
                out.f32(bank_->masterVolume).u8(bank_->bitcrush);
                return Outcome::Done;
            case Request::ListSounds:
                return listSounds(in, out);
            case Request::Watch:
                return watch(out);
            case Request::Poll:
            case Request::Configure:  // The game has its own wiring.
                break;
            case Request::Load:
                outcome = load(in);
                break;
            case Request::Control:
                outcome = control(in);
                break;
            case Request::Restore:
                outcome = restore(in);
                break;
            default:
                return Outcome::NotUnderstood;
        }
        if (outcome == Outcome::Done) writeStatus(write(out, Reply::Done));
        return outcome;
    }

    // A new session starts from the game as it was built.
    Outcome greet(Writer& out) {
        for (Block* block = memory_.first(); block != nullptr; block = block->next) {
            if (block->state == Block::State::Replacing) block->state = Block::State::Unwanted;
        }
        firedCount_ = 0;
        send({Command::Type::Reset});
        // A game has no release, no outputs and no stored bank, and only its memory limits a song.
        write(out, Reply::Greeting).varint(0).varint(0).varint(0).u8(kChip);
        out.varint(kIsEngine2x ? 4 : 2).varint(0).varint(sampleRate()).varint(sampleRate());
        out.varint(255).varint(0xFFFFF).varint(0xFFFF).varint(0);
        return Outcome::Done;
    }

    Outcome listSounds(Reader& in, Writer& out) const {
        const std::uint32_t first = in.varint(bank_->count);
        if (in.hasFailed()) return Outcome::NotUnderstood;
        const std::uint32_t left = bank_->count - first;
        // The game's log may never leave room for a full reply.
        std::uint32_t count = left < kSoundsPerReply ? left : kSoundsPerReply;
        while (count > 1 && 16 + 8 * static_cast<int>(count) > room_) --count;
        write(out, Reply::Sounds).varint(count);
        for (std::uint32_t i = first; i < first + count; ++i) {
            out.u32(bank_->sounds[i].idHash).u32(bank_->sounds[i].dataHash);
        }
        return Outcome::Done;
    }

    Outcome watch(Writer& out) {
        writeStatus(write(out, Reply::Activity));
        out.varint(memory_.usedBytes()).varint(firedCount_);
        for (int i = 0; i < firedCount_; ++i) out.varint(fired_[i]);
        firedCount_ = 0;
        return Outcome::Done;
    }

    Outcome load(Reader& in) {
        const Reader parts = in.bytes();
        const bool starts = in.flag();
        Command start{starts ? readStart(in) : Command::Type::Play};
        if (start.type == Command::Type::NoteOn) start.number = in.u8();
        if (in.hasFailed()) {
            loader_.discard();
            return Outcome::NotUnderstood;
        }

        const bool mayFreeMore = !isAudioUpToDate() || hasUnwantedBlock();
        Outcome outcome = loader_.load(parts, *bank_, memory_);
        if (outcome == Outcome::Done && starts) outcome = loader_.finish(start);
        if (outcome == Outcome::Done && starts) send(start);
        if (outcome == Outcome::OverLimit && mayFreeMore) return Outcome::Busy;
        // The editor may see only the reply to a load's last request, so that repeats the cause.
        const bool followsRefusal = outcome == Outcome::OutOfOrder && lastOutcome_ != Outcome::Done;
        return followsRefusal ? lastOutcome_ : outcome;
    }

    static Command::Type readStart(Reader& in) {
        return static_cast<Command::Type>(static_cast<int>(Command::Type::Play) + in.u8(2));
    }

    Outcome control(Reader& in) {
        Command command{static_cast<Command::Type>(in.u8(8))};
        if (command.type == Command::Type::NoteOff) command.number = in.u8();
        if (command.type == Command::Type::Bpm) command.value = readBpm(in);
        if (command.type == Command::Type::TempoFactor) command.tempoFactor = readTempoFactor(in);
        if (command.type == Command::Type::MasterVolume) command.value = readFraction(in);
        if (command.type == Command::Type::Bitcrush) command.number = in.u8(15);
        if (in.hasFailed()) return Outcome::NotUnderstood;
        send(command);
        return Outcome::Done;
    }

    Outcome restore(Reader& in) {
        const SfxSound& built = readBuiltSound(in, *bank_);
        if (in.hasFailed()) return Outcome::NotUnderstood;
        memory_.restore(built);
        return Outcome::Done;
    }

    // The game can't measure its load or its underruns, so they are 0.
    void writeStatus(Writer& out) const {
        const bool hasStarted = hasAudioRun(lastStart_);
        const Meters& meters = scheduler().meters();
        out.flag(!hasStarted || meters.isPlaying.load(std::memory_order_relaxed));
        out.varint(hasStarted ? meters.position.load(std::memory_order_relaxed) : 0).varint(0);
        out.u8(meters.voices.load(std::memory_order_relaxed)).varint(0).varint(deframer_.damaged());
    }

    // Each sound is listed once, and the newest comes last.
    void noteFired(std::uint16_t sound) {
        int place = 0;
        while (place < firedCount_ && fired_[place] != sound) ++place;
        if (place == kMaxFired) place = 0;
        if (place == firedCount_) ++firedCount_;
        for (; place + 1 < firedCount_ && place + 1 < kMaxFired; ++place)
            fired_[place] = fired_[place + 1];
        fired_[place] = sound;
    }

    // The edits stay, but a looping audition must not play for ever.
    void stopIfEditorIsGone() {
        const bool isGone = hasSession_ && clock() - heardAt_ > kEditorGoneSeconds * sampleRate();
        if (!isGone || scheduler().queueRoom() == 0) return;
        hasSession_ = false;
        loader_.discard();
        send({Command::Type::Stop});
    }

    // Retire goes through the same queue as the plays, so it arrives after the block's last play.
    void collectUnwantedBlocks() {
        for (Block* block = memory_.first(); block != nullptr; block = block->next) {
            if (block->state != Block::State::Unwanted || scheduler().queueRoom() == 0) continue;
            block->state = Block::State::Retired;
            send({Command::Type::Retire, 0, 0.0f, 0.0f, block});
        }
        memory_.freeReleasedBlocks();
    }

    bool hasUnwantedBlock() const {
        const Block* block = memory_.first();
        while (block != nullptr && block->state != Block::State::Unwanted) block = block->next;
        return block != nullptr;
    }

    // The caller has checked that the queue has room.
    void send(const Command& command) {
        scheduler().send(command);
        ++commandsSent_;
        if (command.block != nullptr && command.type != Command::Type::Retire)
            lastStart_ = commandsSent_;
    }

    bool hasAudioRun(std::uint32_t command) const {
        const std::uint32_t run = scheduler().meters().commandsRun.load(std::memory_order_acquire);
        return commandsSent_ - run <= commandsSent_ - command;
    }

    bool isAudioUpToDate() const { return hasAudioRun(commandsSent_); }

    const BuiltBank* bank_ = nullptr;
    Deframer deframer_;
    Frame lastReply_;
    Frame unsent_;
    int room_ = 0;  // In the stream's buffer for writing.
    bool hasSession_ = false;
    std::uint32_t session_ = 0;
    std::uint8_t sequence_ = 0;
    Outcome lastOutcome_ = Outcome::NotUnderstood;
    std::uint32_t heardAt_ = 0;
    std::uint32_t commandsSent_ = 0;
    std::uint32_t lastStart_ = 0;
    std::uint16_t fired_[kMaxFired] = {};
    std::uint8_t firedCount_ = 0;
    Loader loader_;
    Memory memory_;
};

// It starts as all zeros, so it takes no space in flash.
inline Link link;

}  // namespace blipsmith_player::live

#endif
