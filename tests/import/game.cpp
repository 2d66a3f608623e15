#include <audio/AudioEngine.h>
extern const float LASER_HZ;

namespace a = pixelroot32::audio;

static constexpr a::InstrumentPreset kBell{
    0.4f, 0.5f, 5, 0.0f, 0,  /* for notes */
    0.001f, 0.25f, 0.125f, 0.0625f,  // café
};

const a::AudioEvent BOUNCE = {a::WaveType::TRIANGLE, 330.f, .05f, 0.5f, 0.5f, 0u, &kBell};

void Level::playFanfare() {
    a::AudioEvent ev{};
    ev.type = a::WaveType::PULSE;
    ev.frequency = 500;
    ev.duration = 0.25f;
    ev.volume = 0.5f;
    ev.duty = 0.25f;
    engine.getAudioEngine().playEvent(ev);
    ev.frequency *= 1.5f;
    ev.preset = &a::INSTR_PULSE_BASS;
    engine.getAudioEngine().playEvent(ev);
}

void Level::fire() {
    a::AudioEvent laser{a::WaveType::SAW, LASER_HZ, 0.1f, 0.5f, 0.5f};
    engine.getAudioEngine().playEvent(laser);
}
