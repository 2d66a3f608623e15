#pragma once

#include "../options.h"

#if BLIPSMITH_LIVE

#include <cstdint>

#include "auditions.h"
#include "memory.h"
#include "parts.h"

namespace blipsmith_player::live {

// How a request ended. The first three are the protocol's refusals, in its order.
enum class Outcome : std::uint8_t { NotUnderstood, OutOfOrder, OverLimit, Done, Busy };

// Builds a sound or a song from its parts. For the game's thread.
class Loader {
public:
    // After a failure the load is dropped, so an incomplete sound can never play.
    Outcome load(Reader parts, const BuiltBank& bank, Memory& memory) {
        while (!parts.isAtEnd()) {
            const Outcome outcome = add(parts, bank, memory);
            if (parts.hasFailed()) return fail(Outcome::NotUnderstood);
            if (outcome != Outcome::Done) return fail(outcome);
        }
        return Outcome::Done;
    }

    // Puts the loaded sound or song in `start`.
    Outcome finish(Command& start) {
        const bool hasLayer = !isSong_ && steps_.size > 0;
        if (block_ == nullptr || (start.type == Command::Type::NoteOn && !hasLayer)) {
            return fail(Outcome::OutOfOrder);
        }
        if (isSong_ && !finishSong()) return fail(Outcome::NotUnderstood);
        start.value = bpm_;
        start.tempoFactor = tempoFactor_;
        start.block = take(Block::State::Unwanted);
        return Outcome::Done;
    }

    void discard() {
        // The audio thread has never seen this block.
        if (block_ != nullptr) block_->isReleased.store(true, std::memory_order_relaxed);
        *this = {};
    }

private:
    enum class Part : std::uint8_t {
        Sound,
        Song,
        Instrument,
        Layer,
        Track,
        Note,
        Reserve = 9,
        SameLayer,
        Replace
    };

    static constexpr std::uint32_t kTracks = 4;

    Outcome add(Reader& in, const BuiltBank& bank, Memory& memory) {
        const auto part = static_cast<Part>(in.u8());
        if (part == Part::Sound || part == Part::Song) return begin(in, part == Part::Song);
        if (part == Part::Reserve)
            return hasBegun_ && block_ == nullptr ? reserve(in, memory) : Outcome::OutOfOrder;
        if (block_ == nullptr) return Outcome::OutOfOrder;
        switch (part) {
            case Part::Instrument:
                presets_.add(readInstrument(in), in);
                break;
            case Part::Layer:
                steps_.add(readLayer(in, presets_, points_), in);
                break;
            case Part::SameLayer:
                copyLayer(in, memory.current(readBuiltSound(in, bank)));
                break;
            case Part::Track:
                tracks_.add(readTrack(in, notes_.items + notes_.size), in);
                break;
            case Part::Note:
                if (tracks_.size == 0) return Outcome::OutOfOrder;
                notes_.add(readNote(in, presets_), in);
                ++tracks_.items[tracks_.size - 1].count;
                break;
            case Part::Replace:
                return isSong_ ? Outcome::OutOfOrder : replace(in, bank, memory);
            default:
                return Outcome::NotUnderstood;
        }
        return Outcome::Done;
    }

    Outcome begin(Reader& in, bool isSong) {
        discard();
        hasBegun_ = true;
        isSong_ = isSong;
        skipSetup(in);
        if (isSong) {
            bpm_ = readBpm(in);
            tempoFactor_ = readTempoFactor(in);
        }
        return Outcome::Done;
    }

    Outcome reserve(Reader& in, Memory& memory) {
        (isSong_ ? notes_.capacity : steps_.capacity) = in.varint(isSong_ ? 0xFFFFF : 255);
        presets_.capacity = in.varint(0xFFFF);
        points_.capacity = in.varint(0xFFFF);
        if (!kIsEngine2x) points_.capacity = 0;
        tracks_.capacity = isSong_ ? kTracks : 0;
        memory.freeReleasedBlocks();
        block_ = memory.allocate(
            tracks_.bytes() + notes_.bytes() + steps_.bytes() + presets_.bytes() + points_.bytes(),
            isSong_);
        if (block_ == nullptr) return Outcome::OverLimit;
        // Those that hold pointers come first, so each list is aligned.
        void* const afterPointers =
            steps_.placeAt(notes_.placeAt(tracks_.placeAt(block_->contents())));
        points_.placeAt(presets_.placeAt(afterPointers));
        return Outcome::Done;
    }

    void copyLayer(Reader& in, const SfxSound& sound) {
        const std::uint8_t layer = in.u8();
        if (!in.require(layer < sound.count)) return;
        const SequenceStep& step = sound.steps[layer];
        steps_.add({step.delaySec, copyEvent(step.event, in, presets_, points_)}, in);
    }

    Outcome replace(Reader& in, const BuiltBank& bank, const Memory& memory) {
        const SfxSound& built = readBuiltSound(in, bank);
        block_->sound = {nullptr, 0, in.varint(3600000), in.f32(0.0f, 0.5f), readFraction(in)};
        if (in.hasFailed()) return Outcome::NotUnderstood;
        memory.restore(built);
        take(Block::State::Replacing)->replaces = &built;
        return Outcome::Done;
    }

    // Returns false if a track loops but takes no time, which would hang engine 2.x.
    bool finishSong() {
        // 1.5 reads a track's first note before it looks at the count, and plays a noise track's
        // rests.
        static constexpr audio::MusicNote kRest{audio::Note::Rest, 0, 0.0f, 0.0f};
        const audio::MusicTrack silent{&kRest, 1, false, audio::WaveType::PULSE, 0.5f};
        if (tracks_.size == 0) new (tracks_.items + tracks_.size++) audio::MusicTrack(silent);

        const audio::MusicTrack* all[kTracks] = {};
        for (std::uint32_t i = 0; i < tracks_.size; ++i) {
            audio::MusicTrack& track = tracks_.items[i];
            if (track.count == 0) track = silent;
            if (kIsEngine2x && track.loop && !takesTime(track)) return false;
            all[i] = &track;
        }
        tracks_.items->secondVoice = all[1];
        tracks_.items->thirdVoice = all[2];
        tracks_.items->percussion = all[3];
        block_->song = tracks_.items;
        return true;
    }

    // The lowest normal float is the limit, because a chip may treat a smaller one as zero.
    static bool takesTime(const audio::MusicTrack& track) {
        for (std::size_t i = 0; i < track.count; ++i) {
            if (track.notes[i].duration >= 1.1754944e-38f) return true;
        }
        return false;
    }

    Block* take(Block::State state) {
        Block* const block = block_;
        block->state = state;
        block->sound.steps = steps_.items;
        block->sound.count = static_cast<std::uint8_t>(steps_.size);
        *this = {};
        return block;
    }

    Outcome fail(Outcome outcome) {
        discard();
        return outcome;
    }

    bool hasBegun_ = false;
    bool isSong_ = false;
    float bpm_ = 0.0f;
    float tempoFactor_ = 0.0f;
    Block* block_ = nullptr;
    List<audio::MusicTrack> tracks_;
    List<audio::MusicNote> notes_;
    List<SequenceStep> steps_;
    Presets presets_;
    List<Point> points_;
};

}  // namespace blipsmith_player::live

#endif
