#pragma once

#include "../options.h"

#if BLIPSMITH_LIVE

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace blipsmith_player::live {

// Reads values in the link's encoding. A value that is missing or out of range marks the reader as
// failed, and the lowest allowed value is returned for it.
class Reader {
public:
    Reader(const std::uint8_t* bytes, std::size_t size) : next_(bytes), left_(size) {}

    bool hasFailed() const { return hasFailed_; }
    bool isAtEnd() const { return left_ == 0; }

    std::uint8_t u8(std::uint8_t highest = 255) {
        if (!require(left_ > 0 && *next_ <= highest)) return 0;
        --left_;
        return *next_++;
    }

    bool flag() { return u8(1) == 1; }

    std::uint32_t varint(std::uint32_t highest = 0xFFFFFFFF) {
        std::uint64_t value = 0;
        bool hasMore = true;
        for (int shift = 0; hasMore && shift < 32; shift += 7) {
            const std::uint8_t piece = u8();
            value |= std::uint64_t{piece & 0x7FU} << shift;
            hasMore = piece > 0x7F;
        }
        return require(!hasMore && value <= highest) ? static_cast<std::uint32_t>(value) : 0;
    }

    std::uint32_t u32() {
        std::uint32_t value = 0;
        for (int shift = 0; shift < 32; shift += 8) value |= std::uint32_t{u8()} << shift;
        return value;
    }

    // The bits are tested too, because -ffast-math lets a NaN pass a comparison.
    float f32(float lowest, float highest) {
        const std::uint32_t bits = u32();
        float value = 0.0f;
        std::memcpy(&value, &bits, sizeof value);
        const bool isFinite = (bits >> 23 & 0xFF) != 0xFF;
        return require(isFinite && lowest <= value && value <= highest) ? value : lowest;
    }

    // A reader of the list of bytes that comes next.
    Reader bytes() {
        std::size_t size = varint();
        if (!require(size <= left_)) size = 0;
        const Reader inner{next_, size};
        next_ += size;
        left_ -= size;
        return inner;
    }

    // Marks the reader as failed unless `isMet`, and returns whether all has gone well so far.
    bool require(bool isMet) {
        hasFailed_ = hasFailed_ || !isMet;
        return !hasFailed_;
    }

private:
    const std::uint8_t* next_;
    std::size_t left_;
    bool hasFailed_ = false;
};

// Writes the header, the body and the checksum of one reply.
class Writer {
public:
    // A frame is three bytes longer. At 64 bytes it fits the smallest buffer that Serial has.
    static constexpr std::size_t kCapacity = 61;

    const std::uint8_t* data() const { return bytes_; }
    std::size_t size() const { return size_; }

    Writer& u8(std::uint32_t value) {
        if (size_ < kCapacity) bytes_[size_++] = static_cast<std::uint8_t>(value);
        return *this;
    }

    Writer& flag(bool value) { return u8(value ? 1 : 0); }

    Writer& varint(std::uint32_t value) {
        for (; value > 0x7F; value >>= 7) u8(value | 0x80);
        return u8(value);
    }

    Writer& u32(std::uint32_t value) {
        return u8(value).u8(value >> 8).u8(value >> 16).u8(value >> 24);
    }

    Writer& f32(float value) {
        std::uint32_t bits = 0;
        std::memcpy(&bits, &value, sizeof bits);
        return u32(bits);
    }

private:
    std::uint8_t bytes_[kCapacity] = {};
    std::size_t size_ = 0;
};

}  // namespace blipsmith_player::live

#endif
