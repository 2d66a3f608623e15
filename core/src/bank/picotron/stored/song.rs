//! Tracks and patterns as JSON.

use anyhow::{Context, Error, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use synth::picotron::{Pattern, Row, Track};

use super::{ExtraBytes, Storable, ensure_at_most, ensure_count, trimmed};
use crate::bank::is_default;
use crate::bank::picotron::words;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TrackFields {
    #[serde(skip_serializing_if = "is_default")]
    speed: Option<u8>,
    /// Shares its byte with `loop_start`.
    #[serde(skip_serializing_if = "is_default")]
    length: u8,
    #[serde(skip_serializing_if = "is_default")]
    loop_start: u8,
    #[serde(skip_serializing_if = "is_default")]
    loop_end: u8,
    #[serde(skip_serializing_if = "is_default")]
    delay: i8,
    #[serde(skip_serializing_if = "is_default")]
    muted: bool,
    #[serde(skip_serializing_if = "is_default")]
    rows: Vec<RowFields>,
    #[serde(skip_serializing_if = "is_default", rename = "stray")]
    extra_bytes: ExtraBytes,
}

impl Storable for Track {
    type Fields = TrackFields;

    fn fields(&self) -> TrackFields {
        let loops = self.loop_end > self.loop_start;
        TrackFields {
            speed: Some(self.speed).filter(|&speed| speed != Self::DEFAULT_SPEED),
            length: if loops { 0 } else { self.loop_start },
            loop_start: if loops { self.loop_start } else { 0 },
            loop_end: self.loop_end,
            delay: self.delay,
            muted: self.flags.has(Self::MUTED),
            rows: self.written_rows().map(RowFields::of).collect(),
            extra_bytes: ExtraBytes::default(),
        }
    }

    fn set_fields(&mut self, fields: &TrackFields) -> Result<()> {
        let &TrackFields { length, loop_start, loop_end, .. } = fields;
        ensure!(length == 0 || length >= loop_end, "it has a `length` or a loop, never both");
        ensure!(loop_start == 0 || loop_start < loop_end, "`loop_end` must be past `loop_start`");
        let mut rows = [None; Self::ROWS];
        for given in &fields.rows {
            let index = ensure_at_most("row", given.row, Self::ROWS as u8 - 1)?;
            let row = given.row().with_context(|| format!("row {index}"))?;
            ensure!(rows[usize::from(index)].replace(row).is_none(), "row {index} is given twice");
        }
        (0..).zip(rows).for_each(|(index, row)| self.set_row(index, row.unwrap_or_default()));
        self.speed = fields.speed.unwrap_or(Self::DEFAULT_SPEED);
        (self.loop_start, self.loop_end) = (length.max(loop_start), loop_end);
        self.delay = fields.delay;
        self.flags.set(Self::MUTED, fields.muted);
        Ok(())
    }

    fn extra_bytes(fields: &mut TrackFields) -> &mut ExtraBytes {
        &mut fields.extra_bytes
    }
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct RowFields {
    row: u8,
    #[serde(default, skip_serializing_if = "is_default")]
    note: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    instrument: Option<u8>,
    #[serde(default, skip_serializing_if = "is_default")]
    volume: Option<u8>,
    /// As a tracker shows it: a letter and two hexadecimal digits. The letter may be any byte.
    #[serde(default, skip_serializing_if = "is_default")]
    effect: Option<String>,
}

impl RowFields {
    fn of((index, row): (usize, Row)) -> Self {
        let has_effect = (row.effect, row.argument) != (0, 0);
        let effect = || match row.effect {
            letter @ b'!'..=b'~' => format!("{}{:02x}", char::from(letter), row.argument),
            code => hex::encode([code, row.argument]),
        };
        Self {
            row: index as u8,
            note: row.pitch.map(words::note),
            instrument: row.instrument,
            volume: row.volume,
            effect: has_effect.then(effect),
        }
    }

    fn row(&self) -> Result<Row> {
        let number = |key, value: Option<u8>| {
            value.map(|value| ensure_at_most(key, value, words::MAX_ROW_VALUE)).transpose()
        };
        let [effect, argument] = self.effect.as_deref().map_or(Ok([0, 0]), parse_effect)?;
        Ok(Row {
            pitch: self.note.as_deref().map(words::parse_note).transpose().map_err(Error::msg)?,
            instrument: number("instrument", self.instrument)?,
            volume: number("volume", self.volume)?,
            effect,
            argument,
        })
    }
}

fn parse_effect(text: &str) -> Result<[u8; 2]> {
    let bytes = match text.as_bytes() {
        [letter @ b'!'..=b'~', x, y] => hex::decode([*x, *y]).map(|it| vec![*letter, it[0]]),
        digits => hex::decode(digits),
    };
    match bytes.as_deref() {
        Ok(&[effect, argument]) => Ok([effect, argument]),
        _ => {
            bail!("{text:?} is not an effect's letter and two hexadecimal digits, such as \"a47\"")
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PatternFields {
    /// Null for a channel that is off.
    tracks: Vec<Option<u8>>,
    #[serde(skip_serializing_if = "is_default")]
    loop_start: bool,
    #[serde(skip_serializing_if = "is_default")]
    loop_end: bool,
    #[serde(skip_serializing_if = "is_default")]
    stop: bool,
    #[serde(skip_serializing_if = "is_default")]
    length: u16,
    #[serde(skip_serializing_if = "is_default", rename = "stray")]
    extra_bytes: ExtraBytes,
}

impl Storable for Pattern {
    type Fields = PatternFields;

    fn fields(&self) -> PatternFields {
        let track = |channel| self.track(channel).map(|_| self.tracks[channel]);
        PatternFields {
            tracks: trimmed((0..Self::CHANNELS).map(track)),
            loop_start: self.flow.has(Self::LOOP_START),
            loop_end: self.flow.has(Self::LOOP_END),
            stop: self.flow.has(Self::STOP),
            length: u16::from_le_bytes(self.length),
            extra_bytes: ExtraBytes::default(),
        }
    }

    fn set_fields(&mut self, fields: &PatternFields) -> Result<()> {
        ensure_count("tracks", fields.tracks.len(), Self::CHANNELS)?;
        for channel in 0..Self::CHANNELS {
            self.set_track(channel, fields.tracks.get(channel).copied().flatten());
        }
        self.flow.set(Self::LOOP_START, fields.loop_start);
        self.flow.set(Self::LOOP_END, fields.loop_end);
        self.flow.set(Self::STOP, fields.stop);
        self.length = fields.length.to_le_bytes();
        Ok(())
    }

    fn extra_bytes(fields: &mut PatternFields) -> &mut ExtraBytes {
        &mut fields.extra_bytes
    }
}
