#pragma once

#include "../options.h"

#if BLIPSMITH_LIVE

#include <audio/AudioMusicTypes.h>

#include <cstddef>
#include <cstdint>
#include <new>
#include <type_traits>

#include "../player/core_access.h"
#include "../sound.h"
#include "encoding.h"

namespace blipsmith_player::live {

// Turns the protocol's parts into the engine's types. Every value must be within the limits of a
// bank file. The templates let one text compile with the fields of either engine.

template <class Preset, class = void>
inline constexpr bool kHas2xFields = false;
template <class Preset>
inline constexpr bool kHas2xFields<Preset, std::void_t<decltype(Preset::noiseLfsrShort)>> = true;

inline constexpr bool kIsEngine2x = kHas2xFields<audio::InstrumentPreset>;

// A duty step or a pitch point. An older engine has no type for them, and none is stored.
template <class Event, bool Is2x>
struct PointOf {
    using Type = char;
};
template <class Event>
struct PointOf<Event, true> {
    using Type = std::remove_const_t<std::remove_pointer_t<decltype(Event::dutySteps)>>;
};
using Point = PointOf<audio::AudioEvent, kIsEngine2x>::Type;

// A list of a fixed capacity, in a block's memory.
template <class Item>
struct List {
    Item* items = nullptr;
    std::uint32_t capacity = 0;
    std::uint32_t size = 0;

    // Takes the memory at `place`, and returns the address after it.
    void* placeAt(void* place) {
        items = static_cast<Item*>(place);
        return items + capacity;
    }

    std::size_t bytes() const { return capacity * sizeof(Item); }

    // Fails the reader, and returns null, if the list is full.
    Item* add(const Item& item, Reader& in) {
        return in.require(size < capacity) ? new (items + size++) Item(item) : nullptr;
    }
};

using Presets = List<audio::InstrumentPreset>;

inline float readSeconds(Reader& in) { return in.f32(0.0f, 600.0f); }
inline float readHertz(Reader& in) { return in.f32(0.0f, 1.0e6f); }
inline float readGain(Reader& in) { return in.f32(0.0f, 16.0f); }
inline float readFraction(Reader& in) { return in.f32(0.0f, 1.0f); }
inline float readBpm(Reader& in) { return in.f32(30.0f, 300.0f); }
inline float readTempoFactor(Reader& in) { return in.f32(0.1f, 100.0f); }
inline audio::WaveType readWave(Reader& in) { return static_cast<audio::WaveType>(in.u8(4)); }

// The game keeps its own settings, so these are only checked.
inline void skipSetup(Reader& in) {
    in.u8(2);
    in.varint();
    in.varint();
    readFraction(in);
    in.u8(15);
    in.flag();
}

template <class Preset = audio::InstrumentPreset>
Preset readInstrument(Reader& in) {
    // Values in braces are read from left to right.
    Preset preset{readGain(in),
                  readFraction(in),
                  in.u8(),
                  readSeconds(in),
                  in.u8(),
                  readSeconds(in),
                  readSeconds(in),
                  readFraction(in),
                  readSeconds(in),
                  static_cast<audio::LfoTarget>(in.u8(2)),
                  readHertz(in),
                  readGain(in),
                  readSeconds(in),
                  in.flag(),
                  in.f32(-1000.0f, 1000.0f)};
    [[maybe_unused]] const float sweepEndHz = readHertz(in);
    [[maybe_unused]] const float sweepSeconds = readSeconds(in);
    if constexpr (kHas2xFields<Preset>) {
        preset.pitchSweepEndHz = sweepEndHz;
        preset.pitchSweepDurationSec = sweepSeconds;
    }
    return preset;
}

// An instrument's number, if there is one.
inline const audio::InstrumentPreset* readPreset(Reader& in, const Presets& presets) {
    if (!in.flag()) return nullptr;
    const std::uint32_t number = in.varint();
    return in.require(number < presets.size) ? presets.items + number : nullptr;
}

// Returns how many points there are.
template <class Item>
std::uint8_t readPoints(Reader& in, float (*readValue)(Reader&),
                        [[maybe_unused]] List<Item>& points) {
    const std::uint8_t count = in.u8(4);
    for (int i = 0; i < count; ++i) {
        [[maybe_unused]] const float seconds = readSeconds(in);
        [[maybe_unused]] const float value = readValue(in);
        if constexpr (std::is_class_v<Item>) points.add({seconds, value}, in);
    }
    return count;
}

template <class Event = audio::AudioEvent>
SequenceStep readLayer(Reader& in, const Presets& presets, List<Point>& points) {
    const float delay = readSeconds(in);
    Event event{readWave(in),     readHertz(in), readSeconds(in),         readGain(in),
                readFraction(in), in.u8(),       readPreset(in, presets), readHertz(in),
                readSeconds(in)};
    [[maybe_unused]] const bool loops = in.flag();
    [[maybe_unused]] const std::uint8_t curve = in.u8(1);
    [[maybe_unused]] const Point* first = points.items + points.size;
    [[maybe_unused]] const std::uint8_t dutySteps = readPoints(in, readFraction, points);
    [[maybe_unused]] const std::uint8_t pitchPoints = readPoints(in, readHertz, points);
    if constexpr (kIsEngine2x) {
        if (in.hasFailed()) return {};
        event.loop = loops;
        event.sweepCurve = static_cast<decltype(event.sweepCurve)>(curve);
        event.dutySteps = dutySteps == 0 ? nullptr : first;
        event.dutyStepCount = dutySteps;
        event.pitchEnvelope = pitchPoints == 0 ? nullptr : first + dutySteps;
        event.pitchEnvelopeCount = pitchPoints;
    }
    return {delay, event};
}

// A copy that points to nothing outside the lists. It always adds one preset, used or not.
template <class Event>
Event copyEvent(Event event, Reader& in, Presets& presets, [[maybe_unused]] List<Point>& points) {
    const auto* preset =
        presets.add(event.preset == nullptr ? audio::InstrumentPreset{} : *event.preset, in);
    if (event.preset != nullptr) event.preset = preset;
    if constexpr (kIsEngine2x) {
        const auto copy = [&](const Point* from, std::uint8_t count) {
            const Point* first = count == 0 ? nullptr : points.items + points.size;
            for (int i = 0; i < count; ++i) points.add(from[i], in);
            return first;
        };
        event.dutySteps = copy(event.dutySteps, event.dutyStepCount);
        event.pitchEnvelope = copy(event.pitchEnvelope, event.pitchEnvelopeCount);
    }
    return event;
}

// The number of one of the game's sounds.
inline const SfxSound& readBuiltSound(Reader& in, const BuiltBank& bank) {
    const std::uint32_t number = in.varint();
    return in.require(number < bank.count) ? *bank.sounds[number].sound : kNoSound;
}

// A track with no notes yet.
inline audio::MusicTrack readTrack(Reader& in, const audio::MusicNote* firstNote) {
    const audio::WaveType wave = readWave(in);
    const float duty = readFraction(in);
    return {firstNote, 0, in.flag(), wave, duty};
}

inline audio::MusicNote readNote(Reader& in, const Presets& presets) {
    return {static_cast<audio::Note>(in.u8(12)), in.u8(10), readSeconds(in), readGain(in),
            readPreset(in, presets)};
}

}  // namespace blipsmith_player::live

#endif
