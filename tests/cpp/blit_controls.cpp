// The 32blit player's pitch, volume, mute and stop. `Hum` has one layer at once and one later.

#include <cassert>

#include "sfx.h"

int channelsOn() {
    int count = 0;
    for (auto& channel : blit::channels) count += channel.adsr_phase != blit::ADSRPhase::OFF;
    return count;
}

int main() {
    const blit::AudioChannel& first = blit::channels[0];
    sfx::SfxPlayer player;
    player.play(sfx::SfxId::Hum, 2.0f, 0.5f);
    player.play(sfx::SfxId::Beep);
    player.update();
    assert(channelsOn() == 2 && first.frequency == 200 && first.volume == 16384);

    player.setEffectsVolume(0.5f);
    assert(first.volume == 8192);
    player.setEffectsMuted(true);
    assert(first.volume == 0 && blit::channels[1].volume == 0);
    player.setEffectsMuted(false);
    assert(first.volume == 8192);

    player.stop(sfx::SfxId::Hum);
    for (int tick = 0; tick < 10; ++tick) player.update();
    assert(channelsOn() == 1 && first.adsr_phase == blit::ADSRPhase::OFF);
}
