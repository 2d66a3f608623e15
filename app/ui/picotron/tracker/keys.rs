//! What the keyboard does in the grid.

use blipsmith_core::bank::picotron::words;
use eframe::egui::{Event, Key, Modifiers, Ui};
use synth::picotron::{Effect, Row, Track};

use super::cursor::{Cursor, Field, STOPS};
use crate::ui::keys::NoteKeys;
use crate::ui::picotron::Draft;

/// What 1 to 9 type in the effect column, as in Picotron.
const NUMBERED_EFFECTS: &[u8] = b"sv-<>abt+";

/// The volume of a track's first note.
const USUAL_VOLUME: u8 = 0x30;
const PAGE: isize = 16;

#[derive(Clone, Copy)]
pub struct NoteEntry {
    pub instrument: u8,
    pub keys: NoteKeys,
}

/// What the keys asked for beyond the track and the cursor.
#[derive(Default)]
pub struct KeyRequests {
    /// To the right.
    pub columns: isize,
    pub plays: bool,
    pub octave: Option<u8>,
    /// Each pitch that was typed, with its key.
    pub notes: Vec<(Key, u8)>,
}

struct KeyHandler<'a> {
    ui: &'a Ui,
    cursor: &'a mut Cursor,
    track: &'a mut Draft<Track>,
    entry: NoteEntry,
    requests: KeyRequests,
    /// Whether the last key was one of the piano's. The text that it types is then ignored, because
    /// on some keyboards that is a minus or a dot.
    was_piano_key: bool,
}

/// Takes the events that it uses out of the input, so that the piano doesn't play them too.
pub fn handle(
    ui: &Ui,
    command: Option<Event>,
    cursor: &mut Cursor,
    track: &mut Draft<Track>,
    entry: NoteEntry,
) -> KeyRequests {
    let mut handler = KeyHandler {
        ui,
        cursor,
        track,
        entry,
        requests: KeyRequests::default(),
        was_piano_key: false,
    };
    command.inspect(|event| _ = handler.uses(event));
    let mut events = ui.input_mut(|input| std::mem::take(&mut input.events));
    events.retain(|event| !handler.uses(event));
    ui.input_mut(|input| input.events = events);
    handler.requests
}

impl KeyHandler<'_> {
    fn uses(&mut self, event: &Event) -> bool {
        match event {
            &Event::Key { key, physical_key, pressed: true, repeat, modifiers } => {
                if modifiers.command && key == Key::A {
                    (self.cursor.anchor, self.cursor.row) = (Some(0), Track::ROWS - 1);
                } else if modifiers.command || modifiers.alt || key == Key::Tab {
                    return false;
                } else {
                    self.key(key, modifiers);
                    self.was_piano_key = !modifiers.shift
                        && self.cursor.field() == Field::Note
                        && self.piano(physical_key.unwrap_or(key), repeat);
                }
            }
            Event::Text(_) if std::mem::take(&mut self.was_piano_key) => {}
            Event::Text(text) => text.bytes().for_each(|letter| self.letter(letter)),
            Event::Copy => self.copy(),
            Event::Cut => {
                self.copy();
                self.change_selected("Cut rows", |_| Row::default());
            }
            Event::Paste(text) => return self.paste(text).is_some(),
            _ => return false,
        }
        true
    }

    fn key(&mut self, key: Key, Modifiers { shift, .. }: Modifiers) {
        let (cursor, stride) = (&mut *self.cursor, if shift { STOPS.len() as isize } else { 1 });
        match key {
            Key::ArrowUp => cursor.go_by(-1, shift),
            Key::ArrowDown => cursor.go_by(1, shift),
            Key::PageUp => cursor.go_by(-PAGE, shift),
            Key::PageDown => cursor.go_by(PAGE, shift),
            Key::Home => cursor.go_to(0, shift),
            Key::End => cursor.go_to(self.track.length() - 1, shift),
            Key::ArrowLeft => self.requests.columns += cursor.go_across(-stride),
            Key::ArrowRight => self.requests.columns += cursor.go_across(stride),
            Key::Enter => self.requests.plays = true,
            Key::Delete => self.clear(),
            Key::Insert => self.slide_rows("Insert row", |rows| rows.insert(0, Row::default())),
            Key::Backspace if cursor.row > 0 => {
                cursor.go_by(-1, false);
                self.slide_rows("Remove row", |rows| _ = rows.remove(0));
            }
            _ => {}
        }
    }

    /// Returns whether the key in this place is one of the piano's.
    fn piano(&mut self, key: Key, is_repeat: bool) -> bool {
        if let Some(octave) = self.entry.keys.octave_after(key) {
            self.entry.keys.octave = octave;
            self.requests.octave = Some(octave);
            return true;
        }
        let note = self.entry.keys.note(key);
        let Some(pitch) = note.and_then(|note| note.checked_sub(words::KEY_OF_PITCH_0)) else {
            return false;
        };
        let (instrument, volume) = (Some(self.entry.instrument), self.volume());
        self.write("Type note", Row { pitch: Some(pitch), instrument, volume, ..self.row() });
        self.cursor.go_by(1, false);
        self.requests.notes.extend((!is_repeat).then_some((key, pitch)));
        true
    }

    fn letter(&mut self, letter: u8) {
        let digit = char::from(letter).to_digit(16).map(|digit| digit as u8);
        match (self.cursor.field(), letter, digit) {
            (_, b'.', _) => self.clear(),
            (_, b'[' | b']', _) => self.change_selected("Transpose", |row| {
                let step = if letter == b']' { 1 } else { -1 };
                Row {
                    pitch: row
                        .pitch
                        .map(|it| it.saturating_add_signed(step).min(words::MAX_ROW_VALUE)),
                    ..row
                }
            }),
            (Field::Note, b'-', _) => {
                self.write(
                    "Hold note",
                    Row { pitch: None, instrument: None, volume: self.volume(), ..self.row() },
                );
                self.cursor.go_by(1, false);
            }
            (Field::Effect, ..) => {
                let numbered = NUMBERED_EFFECTS.get(usize::from(letter.wrapping_sub(b'1')));
                let effect = *numbered.unwrap_or(&letter);
                if Effect::from_letter(effect).is_some() {
                    self.write("Type effect", Row { effect, ..self.row() });
                    self.cursor.go_across(1);
                }
            }
            (Field::Instrument | Field::Volume | Field::Argument, _, Some(digit)) => {
                self.digit(digit)
            }
            _ => {}
        }
    }

    /// After the second digit, the cursor goes to the first in the row below.
    fn digit(&mut self, digit: u8) {
        let (mut row, is_low) = (self.row(), self.cursor.is_on_low_digit());
        let with = |byte: u8| if is_low { byte & 0xf0 | digit } else { byte & 0x0f | digit << 4 };
        let given = |byte: Option<u8>| Some(with(byte.unwrap_or(0)).min(words::MAX_ROW_VALUE));
        match self.cursor.field() {
            Field::Instrument => row.instrument = given(row.instrument),
            Field::Volume => row.volume = given(row.volume),
            _ => row.argument = with(row.argument),
        }
        self.write("Type digit", row);
        self.cursor.go_across(if is_low { -1 } else { 1 });
        self.cursor.go_by(is_low.into(), false);
    }

    fn clear(&mut self) {
        let field = self.cursor.field();
        self.change_selected("Clear", |row| match field {
            Field::Note => Row::default(),
            Field::Instrument => Row { instrument: None, ..row },
            Field::Volume => Row { volume: None, ..row },
            Field::Effect | Field::Argument => Row { effect: 0, argument: 0, ..row },
        });
        if self.cursor.anchor.is_none() {
            self.cursor.go_by(1, false);
        }
    }

    fn copy(&self) {
        let lines = self
            .cursor
            .selected()
            .map(|index| words::cells(self.track.row(index)).join(" ") + "\n");
        self.ui.ctx().copy_text(lines.collect());
    }

    /// None if the text is not rows.
    fn paste(&mut self, text: &str) -> Option<()> {
        let lines = text.trim().lines().take(Track::ROWS);
        let rows: Vec<_> = lines.map(words::parse_cells).collect::<Option<_>>()?;
        let first = *self.cursor.selected().start();
        (first..)
            .zip(&rows)
            .for_each(|(index, &row)| self.track.edit("Paste rows").set_row(index, row));
        self.cursor.go_to(first + rows.len(), false);
        Some(())
    }

    /// `change` is given the rows from the cursor down.
    fn slide_rows(&mut self, label: &str, change: impl FnOnce(&mut Vec<Row>)) {
        let below = self.cursor.row..Track::ROWS;
        let mut rows: Vec<_> = below.clone().map(|index| self.track.row(index)).collect();
        change(&mut rows);
        rows.push(Row::default());
        below.zip(rows).for_each(|(index, row)| self.track.edit(label).set_row(index, row));
    }

    fn change_selected(&mut self, label: &str, change: impl Fn(Row) -> Row) {
        for index in self.cursor.selected() {
            let row = change(self.track.row(index));
            self.track.edit(label).set_row(index, row);
        }
    }

    fn row(&self) -> Row {
        self.track.row(self.cursor.row)
    }

    /// The row's own, or else the nearest above it.
    fn volume(&self) -> Option<u8> {
        (0..=self.cursor.row)
            .rev()
            .find_map(|index| self.track.row(index).volume)
            .or(Some(USUAL_VOLUME))
    }

    fn write(&mut self, label: &str, row: Row) {
        self.track.edit(label).set_row(self.cursor.row, row);
    }
}
