#pragma once

#include "../options.h"

#if BLIPSMITH_LIVE

#include <cstdint>

#if defined(ESP32) && __has_include(<soc/soc_caps.h>)
#include <sdkconfig.h>
#include <soc/soc_caps.h>
#endif

namespace blipsmith_player::live {

// The protocol's number for the chip whose arithmetic the engine uses here.
#if defined(ESP32) && !(defined(SOC_CPU_HAS_FPU) && SOC_CPU_HAS_FPU)
inline constexpr std::uint8_t kChip = 2;
#elif defined(CONFIG_IDF_TARGET_ESP32S3)
inline constexpr std::uint8_t kChip = 1;
#else
inline constexpr std::uint8_t kChip = 0;
#endif

}  // namespace blipsmith_player::live

#endif
