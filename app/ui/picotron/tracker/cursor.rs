//! Where typing goes.

use std::ops::RangeInclusive;

use blipsmith_core::bank::picotron::{Bank, words};
use blipsmith_core::bank::{EngineBank, Kind};
use synth::picotron::{Effect, Row, Track};

/// In the order of [`words::cells`], where the effect's letter and argument share a cell.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Note,
    Instrument,
    Volume,
    Effect,
    Argument,
}

/// Each place in a row that the cursor stops at: its field, and its characters in the row's text.
pub const STOPS: [(Field, RangeInclusive<usize>); 8] = [
    (Field::Note, 0..=2),
    (Field::Instrument, 4..=4),
    (Field::Instrument, 5..=5),
    (Field::Volume, 7..=7),
    (Field::Volume, 8..=8),
    (Field::Effect, 10..=10),
    (Field::Argument, 11..=11),
    (Field::Argument, 12..=12),
];

#[derive(Clone, Copy, Default)]
pub struct Cursor {
    pub row: usize,
    /// One of [`STOPS`].
    pub stop: usize,
    /// The other end of the selected rows.
    pub anchor: Option<usize>,
}

impl Cursor {
    pub fn field(&self) -> Field {
        STOPS[self.stop].0
    }

    /// Whether it is on the second of two digits.
    pub fn is_on_low_digit(&self) -> bool {
        self.stop > 0 && STOPS[self.stop - 1].0 == self.field()
    }

    pub fn selected(&self) -> RangeInclusive<usize> {
        let anchor = self.anchor.unwrap_or(self.row);
        anchor.min(self.row)..=anchor.max(self.row)
    }

    pub fn go_to(&mut self, row: usize, selects: bool) {
        self.anchor = selects.then(|| self.anchor.unwrap_or(self.row));
        self.row = row.min(Track::ROWS - 1);
    }

    pub fn go_by(&mut self, rows: isize, selects: bool) {
        self.go_to(self.row.saturating_add_signed(rows), selects);
    }

    /// Returns how many columns that takes it to the right.
    pub fn go_across(&mut self, stops: isize) -> isize {
        let (stop, count) = (self.stop as isize + stops, STOPS.len() as isize);
        (self.stop, self.anchor) = (stop.rem_euclid(count) as usize, None);
        stop.div_euclid(count)
    }

    /// What the field means, and what can be typed in it. `note_keys` says which keys type notes.
    pub fn advice(&self, bank: &Bank, row: Row, note_keys: &str) -> String {
        let instrument =
            row.instrument.and_then(|number| bank.item(Kind::Instrument, number.into()));
        match (self.field(), Effect::from_letter(row.effect), instrument) {
            (Field::Note, ..) => format!(
                "{note_keys} · minus holds the note · [ and ] transpose · Delete clears · Enter plays from here"
            ),
            (Field::Instrument, _, Some(item)) => {
                format!("Instrument, in hexadecimal: {}", bank.name(item))
            }
            (Field::Instrument, ..) => {
                "Instrument, in hexadecimal. Without one, the note glides on.".to_owned()
            }
            (Field::Volume, ..) => "Volume, in hexadecimal: 40 is full.".to_owned(),
            (_, Some(effect), _) => words::effect_help(effect),
            _ => "s - + slide · v t w wobble · < > f fade · b a n m arpeggio · o trill · \
                r retrigger · d delay · c cut · p pan"
                .to_owned(),
        }
    }
}
