#pragma once

#include "example.h"

namespace SfxBankData {

template <class Preset>
constexpr auto isEngine2x(int /*preferred*/) -> decltype(Preset::noiseLfsrShort) {
    return true;
}
template <class Preset>
constexpr bool isEngine2x(long /*fallback*/) {
    return false;
}

static_assert(isEngine2x<pixelroot32::audio::InstrumentPreset>(0),
              "These sounds need PixelRoot32 1.9.0 or later (APU 2.x), because an older engine "
              "lacks their features or plays them differently. Update the engine, or set the "
              "bank's engine to 1.5 in Blipsmith and export again.");

}  // namespace SfxBankData
