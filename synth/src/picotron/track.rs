//! A track: 64 rows of notes, which is a sound effect or one part of a pattern.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::Bits;

const KEEP: u8 = 0xff;

/// One row. A field that is `None` keeps its value from the earlier rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Row {
    /// Up to 254; 48 is middle C.
    pub pitch: Option<u8>,
    /// Up to 254.
    pub instrument: Option<u8>,
    /// Up to 254; 64 is full.
    pub volume: Option<u8>,
    /// The letter of an [`Effect`](super::Effect), or 0.
    pub effect: u8,
    /// The effect's argument.
    pub argument: u8,
}

/// The default is an empty track as Picotron's editor sets it up. All zeros is a free slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Track {
    /// Always 64 in practice, so it is not read.
    stride: [u8; 2],
    /// Ticks per row. 0 means [`Self::DEFAULT_SPEED`].
    pub speed: u8,
    /// The first row of the loop. If there is no loop, this is the track's length, and 0 means all
    /// rows.
    pub loop_start: u8,
    /// The row after the last row of the loop. The track loops only if this is greater than
    /// `loop_start`.
    pub loop_end: u8,
    /// Rows to wait before it starts, or to skip if negative.
    pub delay: i8,
    /// See [`Self::MUTED`].
    pub flags: Bits,
    spare: u8,
    columns: [[u8; Track::ROWS]; 5],
}

impl Track {
    /// The rows that it has room for.
    pub const ROWS: usize = 64;
    /// Ticks per row when `speed` is 0.
    pub const DEFAULT_SPEED: u8 = 16;
    /// Flag: Picotron's tracker calls it "mute", but Picotron plays a track that has it. So it has
    /// no effect here either.
    pub const MUTED: u8 = 0x01;

    /// Whether the slot is unused. An unused slot is all zeros, and these are not read as 64 notes
    /// of pitch 0.
    pub fn is_free(&self) -> bool {
        bytemuck::bytes_of(self)[..16] == [0; 16]
    }

    /// Rows past the last are empty.
    pub fn row(&self, index: usize) -> Row {
        if index >= Self::ROWS || self.is_free() {
            return Row::default();
        }
        let given = |column: usize| Some(self.columns[column][index]).filter(|&byte| byte != KEEP);
        Row {
            pitch: given(0),
            instrument: given(1),
            volume: given(2),
            effect: self.columns[3][index],
            argument: self.columns[4][index],
        }
    }

    /// The rows that have anything in them, with their indexes.
    pub fn written_rows(&self) -> impl DoubleEndedIterator<Item = (usize, Row)> {
        (0..Self::ROWS).map(|at| (at, self.row(at))).filter(|(_, row)| *row != Row::default())
    }

    /// Writes a row. A free slot is first initialised, unless the row is empty. Rows past the last
    /// are ignored.
    pub fn set_row(&mut self, index: usize, row: Row) {
        if index >= Self::ROWS || row == self.row(index) {
            return;
        }
        if self.is_free() {
            *self = Self::default();
        }
        let [pitch, instrument, volume] =
            [row.pitch, row.instrument, row.volume].map(|given| given.unwrap_or(KEEP));
        let bytes = [pitch, instrument, volume, row.effect, row.argument];
        self.columns.iter_mut().zip(bytes).for_each(|(column, byte)| column[index] = byte);
    }

    /// Ticks per row, at least 1.
    pub fn row_ticks(&self) -> u32 {
        if self.speed == 0 { Self::DEFAULT_SPEED } else { self.speed }.into()
    }

    /// The rows that it repeats, if it loops.
    pub fn looped(&self) -> Option<Range<usize>> {
        let rows = usize::from(self.loop_start)..usize::from(self.loop_end).min(Self::ROWS);
        (!rows.is_empty()).then_some(rows)
    }

    /// How many rows play before the track ends or loops.
    pub fn length(&self) -> usize {
        match (self.looped(), self.loop_start) {
            (Some(rows), _) => rows.end,
            (None, 0) => Self::ROWS,
            (None, rows) => usize::from(rows).min(Self::ROWS),
        }
    }

    /// Makes the track end after `rows`. With a `loop_start`, it loops back to that row instead.
    pub fn set_length(&mut self, rows: u8, loop_start: Option<u8>) {
        (self.loop_start, self.loop_end) = match loop_start {
            Some(start) => (start.min(rows.saturating_sub(1)), rows),
            None => (if usize::from(rows) < Self::ROWS { rows } else { 0 }, 0),
        };
    }

    /// Ticks until the track ends or loops, including its delay.
    pub fn ticks(&self) -> u32 {
        self.length().saturating_add_signed(self.delay.into()) as u32 * self.row_ticks()
    }
}

impl Default for Track {
    fn default() -> Self {
        Self {
            stride: [Self::ROWS as u8, 0],
            speed: Self::DEFAULT_SPEED,
            columns: [KEEP, KEEP, KEEP, 0, 0].map(|byte| [byte; Self::ROWS]),
            ..Self::zeroed()
        }
    }
}
