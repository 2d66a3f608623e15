//! A PixelRoot32 piece being played. Live and offline output both come from here.

use std::sync::Arc;

use synth::pr32::{Layer, Player, Wave, dac_code};

use super::compile::{Material, Music, Piece};
use crate::bank::Program;
use crate::bank::program::{self, Performance, Stolen, Voice};

struct Stage {
    player: Player<Layers, Music>,
    piece: Arc<Piece>,
}

struct Layers(Arc<Piece>);

impl AsRef<[Layer]> for Layers {
    fn as_ref(&self) -> &[Layer] {
        match &self.0.material {
            Material::Sound(layers) => layers,
            Material::Song { .. } => &[],
        }
    }
}

impl program::Piece for Piece {
    fn stage(self: Arc<Self>) -> Box<dyn Performance> {
        let mut player = Player::new(self.config);
        player.core_mut().set_master_volume(self.master_volume);
        player.core_mut().set_bitcrush(self.bitcrush);
        Box::new(Stage { player, piece: self })
    }

    fn is_same(&self, other: &Program) -> bool {
        other.piece::<Self>().is_some_and(|other| *other == *self)
    }

    fn shares_stage_with(&self, other: &Program) -> bool {
        let setup = |it: &Self| (it.config, it.master_volume, it.bitcrush, it.through_dac);
        other.piece().is_some_and(|other| setup(&other) == setup(self))
    }
}

impl Performance for Stage {
    fn restart(&mut self) {
        self.player.stop();
        match &self.piece.material {
            Material::Sound(_) => drop(self.player.play(Layers(self.piece.clone()))),
            Material::Song { score, bpm, tempo_factor } => {
                let core = self.player.core_mut();
                core.set_bpm(*bpm);
                core.set_tempo_factor(*tempo_factor);
                core.play_music(score.clone());
            }
        }
    }

    fn stop(&mut self) {
        self.player.stop();
    }

    fn end_music(&mut self) {
        self.player.core_mut().stop_music();
    }

    fn fire(&mut self, sound: &Program) {
        sound.piece().map(|piece| self.player.play(Layers(piece)));
    }

    fn press(&mut self, key: u8, note: &Program) {
        if let Some(layer) = note.piece().map(Layers).as_ref().and_then(|it| it.as_ref().first()) {
            self.player.press(key, &layer.event);
        }
    }

    fn let_go(&mut self, key: u8) {
        self.player.let_go(key);
    }

    fn render(&mut self, out: &mut [i16]) {
        self.player.render(out);
        if self.piece.through_dac {
            out.iter_mut().for_each(|sample| *sample = (i16::from(dac_code(*sample)) - 128) << 8);
        }
    }

    fn is_settled(&self) -> bool {
        self.player.is_settled()
    }

    fn idle_for(&self) -> u64 {
        self.player.core().clock() - self.player.core().sounded_until()
    }

    fn voice(&self, index: usize) -> Option<Voice> {
        let status = self.player.core().voice(index)?;
        Some(Voice {
            level: status.level * status.volume,
            part: match self.piece.material {
                Material::Sound(_) => self.player.layer_on(index),
                Material::Song { .. } => status.track.map(usize::from),
            },
            wave: Some(status.wave),
            stole: status.stole.map(|note| Stolen {
                track: note.track.map(usize::from),
                hz: (note.wave != Wave::Noise).then_some(note.frequency),
            }),
        })
    }
}
