//! The grid of rows: one track folded into columns, or a pattern's tracks side by side.

mod column;
mod controls;
mod cursor;
mod keys;

use blipsmith_core::bank::picotron::words;
use blipsmith_core::bank::{EngineBank, Item, NoteOn, Selection};
use column::Column;
use cursor::Cursor;
use eframe::egui::{
    Align2, Event, EventFilter, Key, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2,
};
use keys::{KeyRequests, NoteEntry};
use synth::picotron::{Memory, Pattern, Row, Track, frames};

use super::{Draft, bank};
use crate::ui::action::Action;
use crate::ui::command::Command;
use crate::ui::picotron::PicotronEditor;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::card::{self, Card};
use crate::ui::widgets::{scroll_bar, text};

const HINT: f32 = 18.0;
const CHANNEL_HEAD: f32 = 28.0;
const FOLDS: usize = 4;

pub struct Tracker {
    cursor: Cursor,

    /// Whether the view moves with the song.
    pub follows: bool,
    /// A pattern's first row and first channel in view.
    top: f32,
    left: usize,
    /// The keys that are down, and the note that each is sounding.
    held: Vec<(Key, u8)>,
    /// What the menu has asked for, as the key that does it.
    pub command: Option<Event>,
    /// The channel that was last brought into view.
    revealed: usize,
}

impl Default for Tracker {
    fn default() -> Self {
        Self {
            cursor: Cursor::default(),

            follows: true,
            top: 0.0,
            left: 0,
            held: Vec::new(),
            command: None,
            revealed: 0,
        }
    }
}

fn tracker<'a>(editor: &'a mut PicotronEditor) -> &'a mut Tracker {
    &mut editor.state.tracker
}

pub fn show_track(ui: &mut Ui, rect: Rect, editor: &mut PicotronEditor, item: Item) {
    let number = bank(editor).number(item);
    let (mut card, grid, response) = frame(ui, rect, editor, Some(number), None);
    let (ui, rows) = (&mut card.body, Track::ROWS / FOLDS);
    let requests = type_into(ui, &response, editor, Some(number));
    let cursor = &mut tracker(editor).cursor;
    cursor.row = cursor.row.wrapping_add_signed(requests.columns * rows as isize) % Track::ROWS;
    if requests.plays {
        play_from(editor, 0, number);
    }

    let channels = editor.state.tracker_position.channels;
    let playing = channels.into_iter().flatten().find(|place| place.track == number);
    let track = bank(editor).tracks[number];
    for (fold, rect) in card::columns(grid, [1.0; FOLDS]).into_iter().enumerate() {
        let column = Column { rect, first: fold * rows, rows, track: &track };
        let cursor = &mut tracker(editor).cursor;
        column.point(ui, &response, cursor);
        let playing = playing.map(|place| place.row);
        column.paint(ui, Palette::of(ui).accent, Some((cursor, response.has_focus())), playing);
    }
}

pub fn show_pattern(ui: &mut Ui, rect: Rect, editor: &mut PicotronEditor, number: usize) {
    let (Selection { item, part: mut channel }, pattern) =
        (editor.cx.document.selection(), bank(editor).patterns[number]);
    let (mut card, grid, response) =
        frame(ui, rect, editor, pattern.track(channel), Some([number, channel]));
    let (ui, row_before) = (&mut card.body, tracker(editor).cursor.row);
    let requests = type_into(ui, &response, editor, pattern.track(channel));
    if let Some(track) = pattern.track(channel).filter(|_| requests.plays) {
        let earlier = bank(editor)
            .song(bank(editor).number(item))
            .0
            .into_iter()
            .take_while(|&at| at != number);
        let ticks = earlier.filter_map(|at| bank(editor).pattern_ticks(at)).sum();
        play_from(editor, ticks, track);
    }
    channel = channel.wrapping_add_signed(requests.columns) % Pattern::CHANNELS;
    let progress = editor.state.tracker_position;
    // While the view goes with the music so does the cursor, or typing would land out of sight.
    let follows = tracker(editor).follows && !editor.cx.playback.is_paused;
    if let Some(place) =
        progress.channels[channel].filter(|_| follows && progress.pattern == Some(number))
    {
        tracker(editor).cursor.go_to(place.row, false);
    }

    let (heads, grid) = grid.split_top_bottom_at_y(grid.top() + CHANNEL_HEAD);
    let fitting = ((grid.width() / column::NARROWEST) as usize).clamp(1, Pattern::CHANNELS);
    let bar = grid.with_min_y(grid.bottom() - scroll_bar::HEIGHT);
    let grid = if fitting < Pattern::CHANNELS { grid.with_max_y(bar.top() - 3.0) } else { grid };
    let rows = ((grid.height() / column::row_height(grid)) as usize).clamp(1, Track::ROWS);
    let wheel = if response.hovered() {
        ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta.y))
    } else {
        0.0
    };
    let (top, left) = tracker(editor).scroll(wheel, row_before, rows, channel, fitting);
    let in_sight = left as f32..(left + fitting) as f32;
    if let Some(first) = scroll_bar::horizontal(ui, bar, in_sight, Pattern::CHANNELS as f32) {
        tracker(editor).left = first.round() as usize;
    }

    let width = grid.width() / fitting as f32;
    for shown in left..left + fitting {
        let start = grid.left() + width * (shown - left) as f32;
        let [head, rect] = [heads, grid]
            .map(|it| it.with_min_x(start.round()).with_max_x((start + width - 3.0).round()));
        controls::channel(ui, head, editor, number, shown);
        let playing = progress.channels[shown]
            .filter(|_| progress.pattern == Some(number))
            .map(|place| place.row);
        let centred = playing.map(|row| row.saturating_sub(rows / 2).min(Track::ROWS - rows));
        let first = centred.filter(|_| follows).unwrap_or(top);
        let track = pattern.track(shown).map(|track| bank(editor).tracks[track]);
        let column = Column { rect, first, rows, track: &track.unwrap_or_default() };
        let cursor = &mut tracker(editor).cursor;
        if column.point(ui, &response, cursor) {
            channel = shown;
        }
        let cursor = (shown == channel).then_some((&*cursor, response.has_focus()));
        match track {
            Some(_) => column.paint(ui, Palette::of(ui).layer(shown), cursor, playing),
            None => column.paint_off(ui, cursor.is_some()),
        }
    }
    editor.cx.document.select(Selection { item, part: channel });
}

impl Tracker {
    /// Keeps the cursor in view once it moves. Returns the first row and the first channel.
    fn scroll(
        &mut self,
        wheel: f32,
        row_before: usize,
        rows: usize,
        channel: usize,
        channels: usize,
    ) -> (usize, usize) {
        self.top -= wheel / 16.0;
        if self.cursor.row != row_before {
            self.top =
                self.top.clamp(self.cursor.row as f32 + 1.0 - rows as f32, self.cursor.row as f32);
        }
        self.top = self.top.clamp(0.0, (Track::ROWS - rows) as f32);
        if std::mem::replace(&mut self.revealed, channel) != channel {
            self.left = self.left.clamp((channel + 1).saturating_sub(channels), channel);
        }
        self.left = self.left.min(Pattern::CHANNELS - channels);
        (self.top as usize, self.left)
    }
}

/// The card with its controls and its hint. Returns where the grid goes, and its response.
fn frame(
    ui: &mut Ui,
    rect: Rect,
    editor: &mut PicotronEditor,
    track: Option<usize>,
    pattern_and_channel: Option<[usize; 2]>,
) -> (Card, Rect, Response) {
    let mut card = card::untitled(ui, rect, "Tracker");
    controls::header(&mut card.header, editor, track, pattern_and_channel);
    let (ui, body) = (&card.body, card.body.max_rect());
    let (grid, hint) = body.split_top_bottom_at_y(body.bottom() - HINT);
    let response = ui.interact(grid, ui.make_persistent_id("grid"), Sense::click_and_drag());
    if response.interact_pointer_pos().is_some() || tracker(editor).command.is_some() {
        response.request_focus();
    }
    // Esc stops the music first, and only then leaves the grid.
    let escape = editor.cx.playback.is_playing;
    let kept = EventFilter {
        horizontal_arrows: true,
        vertical_arrows: true,
        escape,
        ..Default::default()
    };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, kept));

    let cursor = tracker(editor).cursor;
    let row = track.map(|track| bank(editor).tracks[track].row(cursor.row));
    response.widget_info(|| WidgetInfo {
        current_text_value: row
            .map(|row| format!("Row {}: {}", cursor.row, words::cells(row).join(" "))),
        ..WidgetInfo::labeled(Role::Grid, true, "Tracker")
    });
    let words = advice(editor, cursor, row, response.has_focus());
    let room = hint.shrink2(vec2(2.0, 0.0)).translate(vec2(0.0, 2.0));
    text::fitted(ui, room, Align2::LEFT_BOTTOM, &words, theme::font(11.0), Palette::of(ui).weak);
    (card, grid, response)
}

fn advice(editor: &PicotronEditor, cursor: Cursor, row: Option<Row>, has_focus: bool) -> String {
    match (row, has_focus) {
        (None, _) => "This channel is off. Click its number to give it a track.".to_owned(),
        (_, false) => "Click the grid to type into it. An empty row lets the note go.".to_owned(),
        (Some(row), true) => cursor.advice(
            bank(editor),
            row,
            &editor.cx.note_keys.describe(&editor.cx.prefs.key_labels),
        ),
    }
}

/// Handles the keys, if the grid has the focus.
fn type_into(
    ui: &Ui,
    grid: &Response,
    editor: &mut PicotronEditor,
    track: Option<usize>,
) -> KeyRequests {
    let is_up =
        |(key, _): &mut (Key, u8)| !grid.has_focus() || !ui.input(|input| input.key_down(*key));
    let released: Vec<_> = tracker(editor).held.extract_if(.., is_up).collect();
    released.into_iter().for_each(|(_, note)| editor.cx.send(Command::NoteOff(note)));
    if !grid.has_focus() {
        return KeyRequests::default();
    }
    let instrument = bank(editor).entry_instrument(editor.cx.audition);
    let instrument = instrument.map_or(0, |item| bank(editor).number(item) as u8);
    let mut draft = Draft::new(track.map(|track| bank(editor).tracks[track]).unwrap_or_default());
    let entry = NoteEntry { instrument, keys: editor.cx.note_keys };
    let Tracker { cursor, command, .. } = tracker(editor);
    let requests = keys::handle(ui, command.take(), cursor, &mut draft, entry);

    if let Some(track) = track.filter(|_| draft.label.is_some()) {
        editor.cx.document.end_gesture();
        draft.commit(editor, |bank| bank.track_mut(track));
        editor.cx.document.end_gesture();
    }
    editor.cx.commands.extend(requests.octave.map(Command::SetOctave));
    // An effect that plays itself on each change would cut the note off.
    let item = editor.cx.document.selection().item;
    let replays = editor.cx.prefs.play_on_change && !bank(editor).is_music(item);
    for &(key, pitch) in requests.notes.iter().filter(|_| !replays) {
        let note = pitch + words::KEY_OF_PITCH_0;
        editor.cx.send(Command::NoteOn(NoteOn { key: note, velocity: 0.75 }));
        tracker(editor).held.push((key, note));
    }
    requests
}

/// Plays the selection from the cursor's row of `track`, which starts `ticks` into it.
fn play_from(editor: &mut PicotronEditor, ticks: u32, track: usize) {
    let (track, row) = (bank(editor).tracks[track], tracker(editor).cursor.row);
    let rows = row.saturating_add_signed(track.delay.into()) as u32;
    let frame = frames((ticks + rows * track.row_ticks()).into());
    editor.cx.commands.extend([Action::Stop.into(), Command::Seek(frame), Action::Play.into()]);
}
