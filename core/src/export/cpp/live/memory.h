#pragma once

#include "../options.h"

#if BLIPSMITH_LIVE

#include <audio/AudioMusicTypes.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <new>

#include "../sound.h"

namespace blipsmith_player::live {

// One sound or song from the editor. Its layers, notes and instruments follow it in memory. They
// never change after loading, so an edit always makes a new block.
struct Block {
    enum class State : std::uint8_t {
        Loading,
        Replacing,  // It is played in place of `replaces`.
        Unwanted,   // Nothing will start it again, but the audio thread has not been told.
        Retired,    // The audio thread sets `isReleased` when it no longer reads the block.
    };

    // For the game's thread.
    Block* next = nullptr;  // In the order of their addresses.
    std::uint32_t start = 0;
    std::uint32_t end = 0;
    const SfxSound* replaces = nullptr;
    State state = State::Loading;

    std::atomic<bool> isReleased{false};
    Block* nextRetired = nullptr;  // For the audio thread.

    SfxSound sound = kNoSound;
    const pixelroot32::audio::MusicTrack* song = nullptr;

    void* contents() { return this + 1; }
};

// A fixed amount of memory that holds blocks. For the game's thread.
class Memory {
public:
    static constexpr std::uint32_t kBytes = BLIPSMITH_LIVE_BYTES;

    // Returns null if no gap is large enough. Sounds fill the memory from the bottom and songs from
    // the top, so that small blocks don't split the gap that a song needs.
    Block* allocate(std::size_t contentBytes, bool fromTop) {
        constexpr std::size_t kAlignment = alignof(Block);
        const auto size = static_cast<std::uint32_t>(
            (sizeof(Block) + contentBytes + kAlignment - 1) / kAlignment * kAlignment);
        Block** found = nullptr;
        std::uint32_t start = 0;
        std::uint32_t gapStart = 0;
        for (Block** place = &first_; fromTop || found == nullptr; place = &(*place)->next) {
            const std::uint32_t gapEnd =
                *place == nullptr ? kBytes - kBytes % kAlignment : (*place)->start;
            if (gapEnd - gapStart >= size) {
                found = place;
                start = fromTop ? gapEnd - size : gapStart;
            }
            if (*place == nullptr) break;
            gapStart = (*place)->end;
        }
        if (found == nullptr) return nullptr;
        usedBytes_ += size;
        return *found = new (bytes_ + start) Block{*found, start, start + size};
    }

    void freeReleasedBlocks() {
        for (Block** place = &first_; *place != nullptr;) {
            Block& block = **place;
            if (block.isReleased.load(std::memory_order_acquire)) {
                usedBytes_ -= block.end - block.start;
                *place = block.next;
            } else {
                place = &block.next;
            }
        }
    }

    Block* first() const { return first_; }
    std::uint32_t usedBytes() const { return usedBytes_; }

    Block* replacementOf(const SfxSound& built) const {
        Block* block = first_;
        while (block != nullptr &&
               !(block->state == Block::State::Replacing && block->replaces == &built)) {
            block = block->next;
        }
        return block;
    }

    // What the game plays now when it asks for `built`.
    const SfxSound& current(const SfxSound& built) const {
        const Block* block = replacementOf(built);
        return block == nullptr ? built : block->sound;
    }

    // The game plays `built` itself again.
    void restore(const SfxSound& built) const {
        if (Block* block = replacementOf(built)) block->state = Block::State::Unwanted;
    }

private:
    alignas(Block) unsigned char bytes_[kBytes] = {};
    Block* first_ = nullptr;
    std::uint32_t usedBytes_ = 0;
};

}  // namespace blipsmith_player::live

#endif
