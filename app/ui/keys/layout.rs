//! Which key of the computer's keyboard plays which note. The piano, the tracker and the piano roll
//! all use this. Keys are named by their places on a QWERTY keyboard.

use blipsmith_core::bank::params::Param;
use blipsmith_core::bank::units::{Scale, Unit};
use eframe::egui::Key::{self, *};
use serde::{Deserialize, Serialize};

use super::KeyLabels;

pub static OCTAVE: Param = Param {
    key: "octave",
    label: "Octave",
    unit: Unit::Number,
    scale: Scale::Whole,
    range: [0.0, 7.0],
    limits: [0.0, 7.0],
    default: 4.0,
    help: "The octave of the notes that the keys play and type.",
};

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum KeyLayout {
    /// The white keys are the middle row of letters.
    #[default]
    OneRow,
    /// The bottom row of letters is one octave, and the top row is the next. Picotron's own tracker
    /// has this layout.
    TwoRows,
}

impl KeyLayout {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// The keys that play C, C#, D and so on.
    fn notes(self) -> &'static [Key] {
        match self {
            Self::OneRow => &[A, W, S, E, D, F, T, G, Y, H, U, J, K, O, L, P, Semicolon],
            Self::TwoRows => &[
                Z, S, X, D, C, V, G, B, H, N, J, M, // the octave below the chosen one
                Q, Num2, W, Num3, E, R, Num5, T, Num6, Y, Num7, U, I, Num9, O, Num0, P,
            ],
        }
    }

    /// The keys that move the notes down and up by an octave.
    pub fn octave_keys(self) -> [Key; 2] {
        match self {
            Self::OneRow => [Z, X],
            Self::TwoRows => [Comma, Slash],
        }
    }
}

#[derive(Clone, Copy)]
pub struct NoteKeys {
    pub layout: KeyLayout,
    /// Octave 4 starts at middle C.
    pub octave: u8,
}

impl NoteKeys {
    /// The lowest note that a key plays, as a MIDI number.
    pub fn lowest(self) -> u8 {
        12 * (self.octave + u8::from(self.layout == KeyLayout::OneRow))
    }

    pub fn note(self, place: Key) -> Option<u8> {
        let step = self.layout.notes().iter().position(|&other| other == place)?;
        Some(self.lowest() + step as u8)
    }

    pub fn place(self, note: u8) -> Option<Key> {
        self.layout.notes().get(usize::from(note.checked_sub(self.lowest())?)).copied()
    }

    pub fn next_octave(self, is_up: bool) -> u8 {
        self.octave.saturating_add_signed(if is_up { 1 } else { -1 }).min(OCTAVE.range[1] as u8)
    }

    /// None unless the key in this place changes the octave.
    pub fn octave_after(self, place: Key) -> Option<u8> {
        let keys = self.layout.octave_keys();
        keys.contains(&place).then(|| self.next_octave(place == keys[1]))
    }

    /// Such as `A to L are notes · Z and X change the octave`.
    pub fn describe(self, labels: &KeyLabels) -> String {
        let rows: &[[Key; 2]] = match self.layout {
            KeyLayout::OneRow => &[[A, L]],
            KeyLayout::TwoRows => &[[Z, M], [Q, P]],
        };
        let row = |&[from, to]: &[Key; 2]| format!("{} to {}", labels.of(from), labels.of(to));
        let rows: Vec<_> = rows.iter().map(row).collect();
        let [down, up] = self.layout.octave_keys().map(|place| labels.of(place));
        format!("{} are notes · {down} and {up} change the octave", rows.join(" and "))
    }
}
