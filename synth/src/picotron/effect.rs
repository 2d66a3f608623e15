//! The letters of a track's effect column.

/// What a row does besides playing its note. `x` and `y` are the nibbles of its argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// `s`: slides to the row's pitch and volume.
    Slide,
    /// `-`: slides down. The argument is in sixteenths of a semitone per tick.
    SlideDown,
    /// `+`: slides up. The argument is in sixteenths of a semitone per tick.
    SlideUp,
    /// `v`: speed `x`, depth `y`.
    Vibrato,
    /// `t`: speed `x`, depth `y`.
    Tremolo,
    /// `w`: vibrato and tremolo together.
    Wibble,
    /// `>`: fades to `x` fifteenths of the volume, at speed `y`.
    FadeOut,
    /// `<`: fades in from `x` fifteenths of the volume, at speed `y`.
    FadeIn,
    /// `f`: fades to the row's volume.
    Fade,
    /// `b`, `a`, `n`, `m`: the note, then `x` and `y` semitones above it.
    Arpeggio {
        /// The length of a step.
        ticks: u8,
        /// A capital letter: the highest note comes first.
        falls: bool,
    },
    /// `o`: the note and `x` semitones above it in turn, `y` ticks each.
    Ornament {
        /// A capital letter: the higher note comes first.
        falls: bool,
    },
    /// `r`: restarts the note repeatedly. The argument is the interval in ticks.
    Retrigger,
    /// `d`: delays the row. The argument is in ticks.
    Delay,
    /// `c`: ends the note early. The argument is in ticks.
    Cut,
    /// `p`: sets the channel's pan.
    Pan,
    /// `$`: a marker for the game to read. It does not change the sound.
    Marker,
}

impl Effect {
    /// None for an empty column, and for a letter that Picotron doesn't know.
    pub fn from_letter(letter: u8) -> Option<Self> {
        let falls = letter.is_ascii_uppercase();
        Some(match letter {
            b's' => Self::Slide,
            b'-' => Self::SlideDown,
            b'+' => Self::SlideUp,
            b'v' => Self::Vibrato,
            b't' => Self::Tremolo,
            b'w' => Self::Wibble,
            b'>' => Self::FadeOut,
            b'<' => Self::FadeIn,
            b'f' => Self::Fade,
            b'b' | b'B' => Self::Arpeggio { ticks: 8, falls },
            b'a' | b'A' => Self::Arpeggio { ticks: 4, falls },
            b'n' | b'N' => Self::Arpeggio { ticks: 2, falls },
            b'm' | b'M' => Self::Arpeggio { ticks: 1, falls },
            b'o' | b'O' => Self::Ornament { falls },
            b'r' => Self::Retrigger,
            b'd' => Self::Delay,
            b'c' => Self::Cut,
            b'p' => Self::Pan,
            b'$' => Self::Marker,
            _ => return None,
        })
    }
}
