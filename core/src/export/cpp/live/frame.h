#pragma once

#include "../options.h"

#if BLIPSMITH_LIVE

#include <cstddef>
#include <cstdint>

#include "encoding.h"

namespace blipsmith_player::live {

// The CRC-32 of zlib.
inline std::uint32_t checksum(const std::uint8_t* bytes, std::size_t size) {
    std::uint32_t crc = 0xFFFFFFFF;
    for (std::size_t i = 0; i < size; ++i) {
        crc ^= bytes[i];
        for (int step = 0; step < 8; ++step) crc = (crc >> 1) ^ ((crc & 1) * 0xEDB88320);
    }
    return ~crc;
}

// A reply as it goes on the wire: in COBS with its checksum, between two zeros.
struct Frame {
    std::uint8_t bytes[Writer::kCapacity + 3] = {};
    std::size_t size = 0;

    static Frame of(Writer reply) {
        reply.u32(checksum(reply.data(), reply.size()));
        // COBS puts the distance to the next zero in front, and in the place of each zero.
        Frame frame;
        frame.size = reply.size() + 3;
        std::uint8_t distance = 1;
        for (std::size_t i = reply.size(); i > 0; --i) {
            const std::uint8_t value = reply.data()[i - 1];
            frame.bytes[i + 1] = value == 0 ? distance : value;
            distance = static_cast<std::uint8_t>(value == 0 ? 1 : distance + 1);
        }
        frame.bytes[1] = distance;
        return frame;
    }
};

// Finds frames in a stream of bytes. After noise or a damaged frame, it still finds the next one.
class Deframer {
public:
    // Calls `receive` with a Reader of the header and the body, if `value` ends an undamaged frame.
    template <class Receive>
    void push(std::uint8_t value, const Receive& receive) {
        if (value != 0) {
            if (size_ < kCapacity) bytes_[size_] = value;
            if (size_ <= kCapacity) ++size_;
        } else if (size_ > 0) {
            if (decode()) {
                receive(Reader{bytes_ + 1, size_ - 5});
            } else {
                ++damaged_;
            }
            size_ = 0;
        }
    }

    std::uint32_t damaged() const { return damaged_; }

private:
    static constexpr std::size_t kCapacity = 126;

    bool decode() {
        if (size_ < 5 || size_ > kCapacity) return false;
        std::size_t zeroAt = 0;
        while (zeroAt < size_) {
            const std::size_t distance = bytes_[zeroAt];
            bytes_[zeroAt] = 0;
            zeroAt += distance;
        }
        return zeroAt == size_ &&
               Reader{bytes_ + size_ - 4, 4}.u32() == checksum(bytes_ + 1, size_ - 5);
    }

    std::uint8_t bytes_[kCapacity] = {};
    std::size_t size_ = 0;  // Bytes since the last zero. It is kCapacity + 1 if they didn't fit.
    std::uint32_t damaged_ = 0;
};

}  // namespace blipsmith_player::live

#endif
