//! Plays a PixelRoot32 program. Live and offline output both come from here.

use std::sync::Arc;

use synth::pr32::{Layer, Wave, dac_code};

use super::compile::{Music, Sequence, SoundData};
use crate::bank::Program;
use crate::bank::program::{self, Player, StolenNote, Voice};

pub struct Pr32Player {
    player: synth::pr32::Player<Layers, Music>,
    data: Arc<SoundData>,
    /// The engine's clock when the song started, while it plays.
    song_start: Option<u64>,
}

struct Layers(Arc<SoundData>);

impl AsRef<[Layer]> for Layers {
    fn as_ref(&self) -> &[Layer] {
        match &self.0.sequence {
            Sequence::Sound(layers) => layers,
            Sequence::Song { .. } => &[],
        }
    }
}

impl Pr32Player {
    pub fn new(data: Arc<SoundData>) -> Self {
        let mut player = synth::pr32::Player::new(data.config);
        player.core_mut().set_master_volume(data.master_volume);
        player.core_mut().set_bitcrush(data.bitcrush);
        Self { player, data, song_start: None }
    }
}

impl Player for Pr32Player {
    fn restart(&mut self) {
        self.player.stop();
        match &self.data.sequence {
            Sequence::Sound(_) => drop(self.player.play(Layers(self.data.clone()))),
            Sequence::Song { score, bpm, tempo_factor } => {
                let core = self.player.core_mut();
                core.set_bpm(*bpm);
                core.set_tempo_factor(*tempo_factor);
                self.song_start = Some(core.clock());
                self.player.play_music(score.clone());
            }
        }
    }

    fn stop(&mut self) {
        self.song_start = None;
        self.player.stop();
    }

    fn end_music(&mut self) {
        self.song_start = None;
        self.player.core_mut().stop_music();
    }

    fn fire(&mut self, sound: &Program) {
        if let program::SoundData::Pr32(data) = &sound.data {
            self.player.play(Layers(data.clone()));
        }
    }

    fn note_on(&mut self, key: u8, note: &Program) {
        if let program::SoundData::Pr32(data) = &note.data
            && let Sequence::Sound(layers) = &data.sequence
            && let Some(layer) = layers.first()
        {
            self.player.press(key, &layer.event);
        }
    }

    fn note_off(&mut self, key: u8) {
        self.player.let_go(key);
    }

    fn render(&mut self, out: &mut [i16]) {
        let clock = self.player.core().clock();
        self.player.render(out);
        if self.data.through_dac {
            out.iter_mut().for_each(|sample| *sample = (i16::from(dac_code(*sample)) - 128) << 8);
        }
        if let (Some(metronome), Some(start)) = (&self.data.metronome, self.song_start) {
            metronome.add_to(out, clock - start);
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
            part: match self.data.sequence {
                Sequence::Sound(_) => self.player.layer_on(index),
                Sequence::Song { .. } => status.track.map(usize::from),
            },
            wave: Some(status.wave.into()),
            stole: status.stole.map(|note| StolenNote {
                track: note.track.map(usize::from),
                hz: (note.wave != Wave::Noise).then_some(note.frequency),
            }),
        })
    }
}
