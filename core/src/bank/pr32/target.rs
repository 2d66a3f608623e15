//! The engine and the hardware that a bank is made for.

use synth::pr32::{Config, Generation, Route, TRACKS, VOICES, Wave};

use crate::bank::keyword::Keyword;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Chip {
    #[default]
    Esp32,
    Esp32S3,
    Esp32C3,
    Desktop,
}

impl Keyword for Chip {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Esp32, "esp32", "ESP32"),
        (Self::Esp32S3, "esp32-s3", "ESP32-S3"),
        (Self::Esp32C3, "esp32-c3", "ESP32-C3"),
        (Self::Desktop, "desktop", "Desktop"),
    ];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Output {
    #[default]
    I2s,
    Dac,
}

impl Keyword for Output {
    const ALL: &[(Self, &str, &str)] =
        &[(Self::I2s, "i2s", "I2S"), (Self::Dac, "dac", "8-bit DAC")];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub engine: Generation,
    pub sample_rate: u32,
    pub chip: Chip,
    pub output: Output,
    /// The game's block size, if it is not the engine's default.
    pub block: Option<u32>,
}

impl Default for Target {
    fn default() -> Self {
        Self {
            engine: Generation::V2,
            sample_rate: 22_050,
            chip: Chip::default(),
            output: Output::default(),
            block: None,
        }
    }
}

impl Target {
    pub fn route(&self) -> Route {
        if self.chip == Chip::Esp32C3 && self.has_shaping() { Route::Integer } else { Route::Float }
    }

    /// The same target on a chip that uses `route` (float or integer arithmetic).
    pub fn on_route(self, route: Route) -> Self {
        match route {
            _ if route == self.route() => self,
            Route::Float => Self { chip: Chip::Esp32S3, ..self },
            Route::Integer => Self { chip: Chip::Esp32C3, ..self },
        }
    }

    pub fn config(&self) -> Config {
        let mut config = Config::new(self.engine, self.route(), self.sample_rate);
        config.block = self.block.unwrap_or(config.block);
        config
    }

    pub fn has_dac(&self) -> bool {
        self.chip == Chip::Esp32
    }

    pub fn uses_dac(&self) -> bool {
        self.output == Output::Dac && self.has_dac()
    }

    /// Whether the engine has envelopes, LFOs, sweeps, noise periods, drums and the bitcrush.
    pub fn has_shaping(&self) -> bool {
        self.engine != Generation::FourChannel
    }

    /// Whether the engine has loops, exponential curves, pitch points, duty steps and noise sweeps.
    pub fn has_automation(&self) -> bool {
        self.engine == Generation::V2
    }

    /// Whether an exported header has the player that runs on the audio clock.
    pub fn has_exact_player(&self) -> bool {
        self.engine != Generation::FourChannel
    }

    /// Whether a game can give the bank's block size to the engine. 1.5 overruns a buffer on a desktop
    /// with more than 256 samples, and 2.x stays silent with a size that it doesn't like.
    pub fn engine_accepts_block(&self) -> bool {
        let block = self.config().block;
        !self.has_exact_player() || (block.is_multiple_of(128) && block <= self.max_block())
    }

    pub fn max_block(&self) -> u32 {
        if self.engine == Generation::V2 { 1_024 } else { 256 }
    }

    pub fn default_block(&self) -> u32 {
        Self { block: None, ..*self }.config().block
    }

    pub fn tracks(&self) -> usize {
        if self.has_shaping() { TRACKS } else { 1 }
    }

    pub fn voices(&self) -> usize {
        if self.has_shaping() { VOICES } else { 4 }
    }

    /// How many effects of this waveform can sound at once.
    pub fn voices_for(&self, wave: Wave) -> usize {
        match (self.engine, wave) {
            (Generation::FourChannel, Wave::Pulse) => 2,
            (Generation::FourChannel, Wave::Triangle | Wave::Noise) => 1,
            (Generation::FourChannel, _) => 0,
            (Generation::V1_5, _) => VOICES,
            _ => VOICES - TRACKS,
        }
    }

    /// Seconds that a release really lasts.
    pub fn release(&self, asked: f32) -> f32 {
        if self.has_shaping() { asked.min(MAX_RELEASE_SECONDS) } else { 0.0 }
    }
}

const MAX_RELEASE_SECONDS: f32 = 0.1;
