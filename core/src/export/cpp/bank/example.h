#pragma once

// Stands in for the part of a header that is made from a bank, so that tools can check the other
// files here. It is not exported.

#include <audio/AudioMusicTypes.h>

#include <cstdint>

#include "../live/default_stream.h"
#include "../player/setup.h"

#define BLIPSMITH_HAS_PLAYER

enum class SfxId : std::uint8_t { Beep, Count };

namespace SfxBankData {

using blipsmith_player::SequenceStep;
using blipsmith_player::SfxSound;

inline constexpr int kSampleRate = 22050;
inline constexpr int kBlockSize = 256;
inline constexpr int kSongBlock = 256;
inline constexpr float kMasterVolume = 1.0f;
inline constexpr std::uint8_t kBitcrush = 0;
inline constexpr bool kIsFourChannel = false;
inline constexpr int kCooldowns = 1;

constexpr const SfxSound& find(SfxId /*id*/) { return blipsmith_player::kNoSound; }

inline constexpr blipsmith_player::BuiltBank kBuiltBank{nullptr, 0, kMasterVolume, kBitcrush};

}  // namespace SfxBankData

using pixelroot32::audio::MusicTrack;
