//! The words for PixelRoot32's choices.

use synth::pr32::{Generation, LfoTarget, Pitch};

use crate::bank::keyword::Keyword;

impl Keyword for Generation {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::V2, "pr32-2", "PixelRoot32 2.x"),
        (Self::V1_5, "pr32-1.5", "PixelRoot32 1.5"),
        (Self::FourChannel, "pr32-four-channel", "PixelRoot32 4-ch"),
    ];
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
