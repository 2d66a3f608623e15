#pragma once

#include <cstddef>
#include <cstdint>

namespace pixelroot32::audio {

#if ENGINE == 0
enum class WaveType { PULSE, TRIANGLE, NOISE };
#else
enum class WaveType : std::uint8_t { PULSE, TRIANGLE, NOISE, SINE, SAW };
enum class LfoTarget : std::uint8_t { NONE, PITCH, VOLUME };
#endif

#if ENGINE >= 20
enum class SweepCurve : std::uint8_t { Linear, Exponential };
struct SfxBreakpoint {
    float timeSec = 0, value = 0;
};
#endif

struct InstrumentPreset;

struct AudioEvent {
    WaveType type;
    float frequency, duration, volume, duty;
#if ENGINE >= 15
    std::uint8_t noisePeriod = 0;
    const InstrumentPreset* preset = nullptr;
    float sweepEndHz = 0, sweepDurationSec = 0;
#endif
#if ENGINE >= 20
    bool loop = false;
    SweepCurve sweepCurve = SweepCurve::Linear;
    const SfxBreakpoint* dutySteps = nullptr;
    std::uint8_t dutyStepCount = 0;
    const SfxBreakpoint* pitchEnvelope = nullptr;
    std::uint8_t pitchEnvelopeCount = 0;
#endif
};

#if ENGINE >= 15
enum class AudioCommandType : std::uint8_t {
    PLAY_EVENT,
    STOP_CHANNEL,
    SET_MASTER_VOLUME,
    SET_MASTER_BITCRUSH,
    MUSIC_PLAY,
    MUSIC_STOP,
    MUSIC_PAUSE,
    MUSIC_RESUME,
    MUSIC_SET_TEMPO,
    MUSIC_SET_BPM,
};

struct MusicTrack;

struct AudioCommand {
    AudioCommand() : event{} {}

    AudioCommandType type = AudioCommandType::STOP_CHANNEL;
    union {
        AudioEvent event;
        std::uint8_t channelIndex;
        const MusicTrack* track;
        float volume, bpm, tempoFactor;  // The tests pass any one number in `volume`.
    };
    std::uint8_t masterBitcrushBits = 0;
    const MusicTrack* subTracks[3] = {};
    std::size_t subTrackCount = 0;
};
#endif

}  // namespace pixelroot32::audio
