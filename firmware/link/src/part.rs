//! A sound or a song is sent and stored as a list of parts.

mod blit;

use heapless::Vec;
use serde::{Deserialize, Serialize};
use synth::pr32::{
    self, Breakpoints, Curve, Event, Generation, Instrument, LfoTarget, Note, Pitch, Wave,
};

use crate::message::MAX_CHUNK_BYTES;
pub use blit::{BlitLayer, BlitSetup};

/// A `Sound`, a `Song` or a `BlitSound` comes first, and the parts after it add to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Part {
    /// Begins a sound.
    Sound(Setup),
    /// Begins a song.
    Song {
        /// The engine that plays it.
        setup: Setup,
        /// Beats a minute.
        bpm: f32,
        /// Divides the durations of its notes.
        tempo_factor: f32,
    },
    /// Instruments are numbered from zero in the order sent. An instrument must be sent before a
    /// layer that uses it.
    Instrument(#[serde(with = "InstrumentOnWire")] Instrument),
    /// A sound's next layer.
    Layer(Layer),
    /// Begins a song's next track.
    Track(Track),
    /// The next note of the last track.
    Note(#[serde(with = "NoteOnWire")] Note),
    /// Begins a 32blit sound.
    BlitSound(BlitSetup),
    /// A 32blit sound's next layer.
    BlitLayer(BlitLayer),
    /// Half of the last layer's wave buffer.
    BlitWave {
        /// 0 for the first, 1 for the second.
        half: u8,
        /// In the order played.
        samples: [i16; 32],
    },
    /// For a game only, where it must follow `Sound` or `Song`. It sets memory aside for the rest.
    Reserve {
        /// Layers or notes.
        items: u32,
        /// `Instrument` and `SameLayer` parts.
        instruments: u32,
        /// Duty steps and pitch points, those of a `SameLayer` included.
        points: u32,
    },
    /// For a game only. The next layer is a copy of one that the game plays now. It also takes the
    /// next instrument number.
    SameLayer {
        /// The number of the game's sound.
        sound: u16,
        /// Which of that sound's layers.
        layer: u8,
    },
    /// For a game only. It ends a sound, which the game then plays in place of one of its own.
    Replace {
        /// The number of the game's sound.
        sound: u16,
        /// The time before the sound can play again.
        cooldown_ms: u32,
        /// The most that a play's pitch goes up or down, as a fraction.
        random_pitch: f32,
        /// The most that a play's volume goes down, as a fraction.
        random_volume: f32,
    },
}

impl Part {
    /// The encoded part, for a [`Request::Load`](crate::message::Request::Load).
    pub fn bytes(&self) -> Vec<u8, MAX_CHUNK_BYTES> {
        let mut bytes = [0; MAX_CHUNK_BYTES];
        let used = postcard::to_slice(self, &mut bytes).expect("the longest part fits in a chunk");
        used.iter().copied().collect()
    }
}

/// A [`Generation`] that the protocol has a number for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Edition {
    /// The early engine.
    FourChannel,
    /// 1.5.0.
    V1_5,
    /// The APU library 2.x.
    V2,
}

impl Edition {
    pub(crate) const ALL: [Self; 3] = [Self::FourChannel, Self::V1_5, Self::V2];

    /// None for a generation that has no number.
    pub fn of(generation: Generation) -> Option<Self> {
        Self::ALL.into_iter().find(|edition| edition.generation() == generation)
    }

    pub(crate) fn generation(self) -> Generation {
        match self {
            Self::FourChannel => Generation::FourChannel,
            Self::V1_5 => Generation::V1_5,
            Self::V2 => Generation::V2,
        }
    }
}

/// The engine settings for a PixelRoot32 sound or song. Every sound and song includes them, so the
/// host does not need to restore them after the board restarts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    /// The generation of the engine. The chip decides between float and integer arithmetic.
    pub edition: Edition,
    /// In hertz. The output follows it.
    pub sample_rate: u32,
    /// Samples between the sequencer's passes.
    pub block: u32,
    /// From 0 to 1.
    pub master_volume: f32,
    /// The bits to keep; 0 is off.
    pub bitcrush: u8,
    /// Makes any other output sound as the 8-bit DAC would.
    pub through_dac: bool,
}

/// The settings of a song's track, without its notes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Track {
    /// The waveform of every note.
    #[serde(with = "WaveOnWire")]
    pub wave: Wave,
    /// The duty of every pulse note.
    pub duty: f32,
    /// Starts again after the last note.
    pub looping: bool,
}

/// A [`pr32::Layer`] that names its instrument by number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layer {
    delay: f32,
    #[serde(with = "WaveOnWire")]
    wave: Wave,
    frequency: f32,
    duration: f32,
    volume: f32,
    duty: f32,
    noise_period: u8,
    instrument: Option<u16>,
    sweep_end_hz: f32,
    sweep_duration: f32,
    looping: bool,
    #[serde(with = "CurveOnWire")]
    sweep_curve: Curve,
    duty_steps: Points,
    pitch_envelope: Points,
}

type Points = Vec<[f32; 2], { Breakpoints::MAX }>;

impl Layer {
    /// With no `instrument`, it plays on the engine's default one.
    pub fn new(&pr32::Layer { delay, ref event }: &pr32::Layer, instrument: Option<u16>) -> Self {
        Self {
            delay,
            wave: event.wave,
            frequency: event.frequency,
            duration: event.duration,
            volume: event.volume,
            duty: event.duty,
            noise_period: event.noise_period,
            instrument,
            sweep_end_hz: event.sweep_end_hz,
            sweep_duration: event.sweep_duration,
            looping: event.looping,
            sweep_curve: event.sweep_curve,
            duty_steps: event.duty_steps.as_slice().iter().copied().collect(),
            pitch_envelope: event.pitch_envelope.as_slice().iter().copied().collect(),
        }
    }

    /// None if its instrument is not among `instruments`.
    pub(crate) fn resolve(&self, instruments: &[Instrument]) -> Option<pr32::Layer> {
        let instrument = match self.instrument {
            Some(number) => *instruments.get(usize::from(number))?,
            None => Instrument::DEFAULT,
        };
        let event = Event {
            wave: self.wave,
            frequency: self.frequency,
            duration: self.duration,
            volume: self.volume,
            duty: self.duty,
            noise_period: self.noise_period,
            instrument,
            sweep_end_hz: self.sweep_end_hz,
            sweep_duration: self.sweep_duration,
            looping: self.looping,
            sweep_curve: self.sweep_curve,
            duty_steps: Breakpoints::new(&self.duty_steps),
            pitch_envelope: Breakpoints::new(&self.pitch_envelope),
        };
        Some(pr32::Layer { delay: self.delay, event })
    }
}

// These copies fix the order on the wire, even if the order of the types in `synth` changes.

#[derive(Serialize, Deserialize)]
#[serde(remote = "Wave")]
enum WaveOnWire {
    Pulse,
    Triangle,
    Noise,
    Sine,
    Saw,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Curve")]
enum CurveOnWire {
    Linear,
    Exponential,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "LfoTarget")]
enum LfoTargetOnWire {
    None,
    Pitch,
    Volume,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Pitch")]
enum PitchOnWire {
    C,
    Cs,
    D,
    Ds,
    E,
    F,
    Fs,
    G,
    Gs,
    A,
    As,
    B,
    Rest,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Note")]
struct NoteOnWire {
    #[serde(with = "PitchOnWire")]
    pitch: Pitch,
    octave: u8,
    duration: f32,
    volume: f32,
    instrument: Option<u16>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Instrument")]
struct InstrumentOnWire {
    base_volume: f32,
    duty: f32,
    default_octave: u8,
    default_duration: f32,
    noise_period: u8,
    attack: f32,
    decay: f32,
    sustain: f32,
    release: f32,
    #[serde(with = "LfoTargetOnWire")]
    lfo_target: LfoTarget,
    lfo_frequency: f32,
    lfo_depth: f32,
    lfo_delay: f32,
    noise_short: bool,
    duty_sweep: f32,
    pitch_sweep_end_hz: f32,
    pitch_sweep_duration: f32,
}
