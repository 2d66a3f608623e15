//! Plays a 32blit program.

use std::sync::Arc;

use synth::blit::{self, Layer};

use super::SoundData;
use super::patch::nearest_waveform;
use crate::bank::Program;
use crate::bank::program::{self, Player, Voice};

pub struct BlitPlayer {
    player: blit::Player<Layers>,
    data: Arc<SoundData>,
}

struct Layers(Arc<SoundData>);

impl AsRef<[Layer]> for Layers {
    fn as_ref(&self) -> &[Layer] {
        &self.0.layers
    }
}

impl BlitPlayer {
    pub fn new(data: Arc<SoundData>) -> Self {
        let mut player = blit::Player::new(data.channels.clone());
        player.mixer_mut().master_volume = data.master_volume;
        Self { player, data }
    }
}

impl Player for BlitPlayer {
    fn restart(&mut self) {
        self.player.stop();
        self.player.play(Layers(self.data.clone()));
    }

    fn stop(&mut self) {
        self.player.stop();
    }

    fn fire(&mut self, sound: &Program) {
        if let program::SoundData::Blit(data) = &sound.data {
            self.player.play(Layers(data.clone()));
        }
    }

    fn note_on(&mut self, key: u8, note: &Program) {
        if let program::SoundData::Blit(data) = &note.data
            && let Some(layer) = data.layers.first()
        {
            self.player.press(key, layer);
        }
    }

    fn note_off(&mut self, key: u8) {
        self.player.let_go(key);
    }

    fn render(&mut self, out: &mut [i16]) {
        self.player.render(out);
    }

    fn is_settled(&self) -> bool {
        self.player.is_settled()
    }

    fn idle_for(&self) -> u64 {
        self.player.idle_for()
    }

    fn voice(&self, index: usize) -> Option<Voice> {
        let channel = self.player.mixer().channels.get(index)?;
        (channel.stage() != blit::Stage::Off).then(|| Voice {
            level: channel.level() * f32::from(channel.settings.volume) / f32::from(u16::MAX),
            part: self.player.layer_on(index),
            wave: Some(nearest_waveform(channel.settings.waveforms)),
            ..Voice::default()
        })
    }
}
