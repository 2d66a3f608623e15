//! Runs one engine of any kind. This is the only module that calls the engines.

use synth::pr32::{Config, Route, VOICES};
use synth::{blit, pr32};

use super::pool::{Song, Sound, SoundData};
use crate::message::{Control, Start};
use crate::part::Setup;

// With this layout an idle player is all zeros, so the board's static memory takes no space in
// flash.
#[repr(u8)]
#[expect(clippy::large_enum_variant, reason = "there is no heap to box one on")]
enum Engine {
    Idle,
    Pr32(pr32::Player<Sound, Song>),
    Blit { player: blit::Player<Sound>, channels: [u8; 2] },
}

pub struct Player {
    engine: Engine,
    /// Samples rendered while something played. It wraps.
    pub position: u32,
    pub through_dac: bool,
}

impl Player {
    pub const IDLE: Self = Self { engine: Engine::Idle, position: 0, through_dac: false };

    pub fn is_idle(&self) -> bool {
        matches!(self.engine, Engine::Idle)
    }

    /// Starts `data`. The running engine is kept if it has the right setup, and replaced if not.
    pub fn start(&mut self, start: Start, data: SoundData, route: Route) {
        match data {
            SoundData::Sound(setup, _) | SoundData::Song { setup, .. } => {
                self.prepare_pr32(setup, route)
            }
            SoundData::Blit(setup, _) => self.prepare_blit(setup.channels),
        }
        match (&mut self.engine, data) {
            (Engine::Pr32(player), SoundData::Sound(_, sound)) => {
                match (start, sound.pr32().first()) {
                    (Start::NoteOn(key), Some(first)) => player.press(key, &first.event),
                    _ => drop(player.play(sound)),
                }
            }
            (Engine::Pr32(player), SoundData::Song { song, bpm, tempo_factor, .. }) => {
                let core = player.core_mut();
                core.set_bpm(bpm);
                core.set_tempo_factor(tempo_factor);
                core.play_music(song);
            }
            (Engine::Blit { player, .. }, SoundData::Blit(setup, sound)) => {
                player.mixer_mut().master_volume = setup.master_volume;
                match (start, sound.blit().first()) {
                    (Start::NoteOn(key), Some(first)) => player.press(key, first),
                    _ => drop(player.play(sound)),
                }
            }
            _ => unreachable!("the engine was just prepared for this data"),
        }
    }

    fn prepare_pr32(&mut self, setup: Setup, route: Route) {
        let mut config = Config::new(setup.edition.generation(), route, setup.sample_rate);
        config.block = setup.block.max(1);
        if !matches!(&self.engine, Engine::Pr32(player) if player.core().config() == config) {
            self.engine = Engine::Pr32(pr32::Player::new(config));
            self.position = 0;
        }
        self.through_dac = setup.through_dac;
        self.control(Control::MasterVolume(setup.master_volume));
        self.control(Control::Bitcrush(setup.bitcrush));
    }

    fn prepare_blit(&mut self, wanted: [u8; 2]) {
        if !matches!(self.engine, Engine::Blit { channels, .. } if channels == wanted) {
            let player = blit::Player::new(wanted[0].into()..wanted[1].into());
            self.engine = Engine::Blit { player, channels: wanted };
            (self.position, self.through_dac) = (0, false);
        }
    }

    /// An engine ignores the controls that it does not support. `Audio` handles pausing.
    pub fn control(&mut self, control: Control) {
        match &mut self.engine {
            Engine::Idle => {}
            Engine::Pr32(player) => match control {
                Control::Stop => player.stop(),
                Control::NoteOff(key) => player.let_go(key),
                Control::StopMusic => player.core_mut().stop_music(),
                Control::Bpm(bpm) => player.core_mut().set_bpm(bpm),
                Control::TempoFactor(factor) => player.core_mut().set_tempo_factor(factor),
                Control::MasterVolume(volume) => player.core_mut().set_master_volume(volume),
                Control::Bitcrush(bits) => player.core_mut().set_bitcrush(bits),
                Control::Pause | Control::Resume => {}
            },
            Engine::Blit { player, .. } => match control {
                Control::Stop => player.stop(),
                Control::NoteOff(key) => player.let_go(key),
                Control::MasterVolume(volume) => {
                    player.mixer_mut().master_volume = (volume * f32::from(u16::MAX)) as u16;
                }
                _ => {}
            },
        }
    }

    /// An idle player leaves `out` unchanged.
    pub fn render(&mut self, out: &mut [i16]) {
        match &mut self.engine {
            Engine::Idle => {}
            Engine::Pr32(player) => player.render(out),
            Engine::Blit { player, .. } => player.render(out),
        }
    }

    pub fn sample_rate(&self) -> Option<u32> {
        match &self.engine {
            Engine::Idle => None,
            Engine::Pr32(player) => Some(player.core().config().sample_rate),
            Engine::Blit { .. } => Some(blit::SAMPLE_RATE),
        }
    }

    pub fn is_playing(&self) -> bool {
        match &self.engine {
            Engine::Idle => false,
            Engine::Pr32(player) => !player.is_settled(),
            Engine::Blit { player, .. } => !player.is_settled(),
        }
    }

    pub fn voices(&self) -> usize {
        match &self.engine {
            Engine::Idle => 0,
            Engine::Pr32(player) => (0..VOICES).filter_map(|n| player.core().voice(n)).count(),
            Engine::Blit { player, .. } => {
                player.mixer().channels.iter().filter(|it| it.stage() != blit::Stage::Off).count()
            }
        }
    }
}
