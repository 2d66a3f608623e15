#pragma once

// Stands in for the part of a header that is made from a bank, so that tools can check the other
// files here. It is not exported.

#include "../random.h"
#include "audio/audio.hpp"
#include "types.h"

enum class SfxId : std::uint16_t { Beep, Count };

namespace sfx_data {

inline constexpr int kFirstChannel = 0;
inline constexpr int kLastChannel = 7;
inline constexpr Sound sounds[] = {{nullptr, 0}, {nullptr, 0}};

}  // namespace sfx_data
