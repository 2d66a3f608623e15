//! PixelRoot32's enums as words in files, and as the engine-neutral types.

use synth::pr32::{Curve, Generation, LfoTarget, Pitch, Wave};

use crate::bank::Engine;
use crate::bank::keyword::Keyword;
use crate::bank::waveform::Waveform;

/// A generation has the word and the label of its [`Engine`].
impl Keyword for Generation {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::V2, Engine::ALL[0].1, Engine::ALL[0].2),
        (Self::V1_5, Engine::ALL[1].1, Engine::ALL[1].2),
        (Self::FourChannel, Engine::ALL[2].1, Engine::ALL[2].2),
    ];
}

const ENGINES: [(Generation, Engine); 3] = [
    (Generation::V2, Engine::Pr32V2),
    (Generation::V1_5, Engine::Pr32V1_5),
    (Generation::FourChannel, Engine::Pr32FourChannel),
];

/// None unless `engine` is a version of PixelRoot32.
pub fn generation(engine: Engine) -> Option<Generation> {
    ENGINES.iter().find(|pair| pair.1 == engine).map(|pair| pair.0)
}

pub fn engine(generation: Generation) -> Engine {
    ENGINES.iter().find(|pair| pair.0 == generation).map(|pair| pair.1).unwrap_or_default()
}

impl Keyword for LfoTarget {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::None, "none", "Off"),
        (Self::Pitch, "pitch", "Pitch"),
        (Self::Volume, "volume", "Volume"),
    ];
}

impl Keyword for Pitch {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::C, "C", "C"),
        (Self::Cs, "C#", "C#"),
        (Self::D, "D", "D"),
        (Self::Ds, "D#", "D#"),
        (Self::E, "E", "E"),
        (Self::F, "F", "F"),
        (Self::Fs, "F#", "F#"),
        (Self::G, "G", "G"),
        (Self::Gs, "G#", "G#"),
        (Self::A, "A", "A"),
        (Self::As, "A#", "A#"),
        (Self::B, "B", "B"),
        (Self::Rest, "rest", "Rest"),
    ];
}

impl Keyword for Wave {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Pulse, "pulse", "Pulse"),
        (Self::Triangle, "triangle", "Triangle"),
        (Self::Saw, "saw", "Saw"),
        (Self::Sine, "sine", "Sine"),
        (Self::Noise, "noise", "Noise"),
    ];
}

impl Keyword for Curve {
    const ALL: &[(Self, &str, &str)] =
        &[(Self::Linear, "linear", "Lin"), (Self::Exponential, "exponential", "Exp")];
}

impl From<Wave> for Waveform {
    fn from(wave: Wave) -> Self {
        match wave {
            Wave::Pulse => Self::Pulse,
            Wave::Triangle => Self::Triangle,
            Wave::Saw => Self::Saw,
            Wave::Sine => Self::Sine,
            Wave::Noise => Self::Noise,
        }
    }
}

impl From<Waveform> for Wave {
    fn from(waveform: Waveform) -> Self {
        match waveform {
            Waveform::Pulse => Self::Pulse,
            Waveform::Triangle => Self::Triangle,
            Waveform::Saw => Self::Saw,
            Waveform::Sine => Self::Sine,
            Waveform::Noise => Self::Noise,
        }
    }
}
