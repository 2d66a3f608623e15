// Sounds for PixelRoot32 2.x, exported by Blipsmith. Edit the bank, not this file.

use blipsmith_synth::pr32;

/// The engine that these sounds were made on.
pub const CONFIG: pr32::Config = {
    let mut config = pr32::Config::new(pr32::Generation::V2, pr32::Route::Float, 22050);
    config.block = 512;
    config
};
#[allow(dead_code, unused_imports, clippy::approx_constant)]
pub const MASTER_VOLUME: f32 = 1.0;
pub const BITCRUSH: u8 = 0;

/// A silent player that is set up as the editor's is.
#[allow(dead_code, unused_imports, clippy::approx_constant)]
pub fn player() -> pr32::Player {
    let mut player = pr32::Player::new(CONFIG);
    player.core_mut().set_master_volume(MASTER_VOLUME);
    player.core_mut().set_bitcrush(BITCRUSH);
    player
}

#[allow(dead_code, unused_imports, clippy::approx_constant)]
#[derive(Clone, Copy, Debug)]
pub struct Sound {
    /// How long the game should ignore this sound after playing it.
    pub cooldown_ms: u32,
    pub layers: &'static [pr32::Layer],
}

#[allow(dead_code, unused_imports, clippy::approx_constant)]
impl Sound {
    pub fn play(&self, player: &mut pr32::Player) {
        self.play_with(player, 1.0, 1.0);
    }

    /// Multiplies the pitch and the volume of this play. A pitch of 2 is an octave up.
    pub fn play_with(&self, player: &mut pr32::Player, pitch: f32, volume: f32) {
        let is_mine = |entry: &&(&[pr32::Layer], _)| core::ptr::eq(entry.0, self.layers);
        let range = layers::random_ranges().iter().find(is_mine).map(|entry| entry.1);
        let scale = blipsmith_synth::Scale { pitch, volume };
        player.play_with(self.layers, scale, range.unwrap_or_default());
    }

    /// Stops every play of this sound.
    pub fn stop(&self, player: &mut pr32::Player) {
        player.stop_sound(self.layers);
    }
}

#[allow(dead_code, unused_imports, clippy::approx_constant)]
#[derive(Clone, Copy, Debug)]
pub struct Tune {
    pub bpm: f32,
    pub tempo_factor: f32,
    pub score: pr32::Song<'static>,
}

#[allow(dead_code, unused_imports, clippy::approx_constant)]
impl Tune {
    /// Starts the song at its own tempo.
    pub fn play(&self, player: &mut pr32::Player) {
        player.core_mut().set_bpm(self.bpm);
        player.core_mut().set_tempo_factor(self.tempo_factor);
        player.play_music(self.score);
    }
}

#[allow(dead_code, unused_imports, clippy::approx_constant)]
pub mod instruments {
    use blipsmith_synth::pr32::*;

    // "pluck"
    pub const PLUCK: Instrument = Instrument {
        decay: 0.16,
        sustain: 0.25,
        release: 0.09,
        ..Instrument::DEFAULT
    };
}

#[allow(dead_code, unused_imports, clippy::approx_constant)]
pub mod sounds {
    use blipsmith_synth::pr32::*;

    // "jump"
    pub const JUMP: super::Sound = super::Sound {
        cooldown_ms: 0,
        layers: &super::layers::JUMP,
    };

    // "coin"
    pub const COIN: super::Sound = super::Sound {
        cooldown_ms: 0,
        layers: &super::layers::COIN,
    };
}

#[allow(dead_code, unused_imports, clippy::approx_constant)]
pub mod songs {
    use blipsmith_synth::pr32::*;
}

#[allow(dead_code, unused_imports, clippy::approx_constant)]
mod layers {
    use blipsmith_synth::RandomRange;
    use blipsmith_synth::pr32::*;

    pub static JUMP: [Layer; 1] = [
        Layer { delay: 0.0, event: Event { sweep_end_hz: 740.0, sweep_duration: 0.16, ..Event::new(Wave::Pulse, 220.0, 0.16, 0.6) } },
    ];

    pub static COIN: [Layer; 2] = [
        Layer { delay: 0.0, event: Event::new(Wave::Pulse, 988.0, 0.07, 0.55) },
        Layer { delay: 0.07, event: Event { instrument: super::instruments::PLUCK, ..Event::new(Wave::Pulse, 1319.0, 0.22, 0.6) } },
    ];

    pub fn random_ranges() -> &'static [(&'static [Layer], RandomRange)] {
        const { &[
        ] }
    }
}
