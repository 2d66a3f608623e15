//! A 32blit piece being played.

use std::sync::Arc;

use synth::blit::{self, Layer, Player};

use super::Piece;
use super::tone::likeness;
use crate::bank::Program;
use crate::bank::program::{self, Performance, Voice};

struct Stage {
    player: Player<Layers>,
    piece: Arc<Piece>,
}

struct Layers(Arc<Piece>);

impl AsRef<[Layer]> for Layers {
    fn as_ref(&self) -> &[Layer] {
        &self.0.layers
    }
}

impl program::Piece for Piece {
    fn stage(self: Arc<Self>) -> Box<dyn Performance> {
        let mut player = Player::new(self.channels.clone());
        player.mixer_mut().master_volume = self.master_volume;
        Box::new(Stage { player, piece: self })
    }

    fn is_same(&self, other: &Program) -> bool {
        other.piece::<Self>().is_some_and(|other| *other == *self)
    }

    fn shares_stage_with(&self, other: &Program) -> bool {
        let setup = |it: &Self| (it.master_volume, it.channels.clone());
        other.piece().is_some_and(|other| setup(&other) == setup(self))
    }
}

impl Performance for Stage {
    fn restart(&mut self) {
        self.player.stop();
        self.player.play(Layers(self.piece.clone()));
    }

    fn stop(&mut self) {
        self.player.stop();
    }

    fn fire(&mut self, sound: &Program) {
        sound.piece().map(|piece| self.player.play(Layers(piece)));
    }

    fn press(&mut self, key: u8, note: &Program) {
        if let Some(layer) = note.piece::<Piece>().as_ref().and_then(|note| note.layers.first()) {
            self.player.press(key, layer);
        }
    }

    fn let_go(&mut self, key: u8) {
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
            wave: Some(likeness(channel.settings.waveforms)),
            ..Voice::default()
        })
    }
}
