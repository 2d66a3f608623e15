//! What clicks and drags do in the piano roll and the drum lane.

use blipsmith_core::bank::pr32::roll::{Row, TimedNote};
use blipsmith_core::bank::{EngineBank, Kind, Name};
use eframe::egui::{
    CursorIcon, PointerButton, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui,
    WidgetInfo,
};

use super::SongEditor;
use super::commands::moved;
use super::grid::{Grid, KEY_HEIGHT};
use crate::ui::command::Command;
use crate::ui::keys::KeySource;
use crate::ui::theme::Palette;

/// How many points at a note's end can be dragged to change its length.
const END_GRIP: f32 = 6.0;
const USUAL_LENGTH: u32 = 2;

/// A drag works from the notes as they were at its start, so a note that it covers comes back.
pub struct Drag {
    grip: Grip,
    from: Pos2,
    selected: Vec<TimedNote>,
    others: Vec<TimedNote>,
}

#[derive(Clone, Copy, PartialEq)]
enum Grip {
    Notes,
    Ends,
    Marquee,
    /// Adds a hit to each cell of a drum's row that the pointer passes.
    Paint,
    /// Removes each note that the pointer passes.
    Erase,
}

pub fn handle(ui: &Ui, grid: &Grid, editor: &mut SongEditor) {
    let [keys, lane] = [(grid.keys, "Piano roll"), (grid.lane, "Drum lane")].map(|(area, name)| {
        let response = ui.interact(area, ui.make_persistent_id(name), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, name));
        response
    });
    let is_touched = |response: &Response| {
        response.is_pointer_button_down_on() || response.clicked() || response.secondary_clicked()
    };
    if let Some(track) = editor.drum_track().filter(|_| is_touched(&lane)) {
        editor.select_track(track);
    }
    let response = keys | lane;
    let pointer = response.interact_pointer_pos().or(response.hover_pos());
    let sounding = pointer.and_then(|at| act(ui, grid, editor, &response, at));
    if response.is_pointer_button_down_on() {
        editor.cx.send(Command::PointerOnKey(KeySource::Preview, sounding));
    }
    editor.state.drag.take_if(|_| !response.dragged());
}

/// Returns the key that should sound while the button is down.
fn act(ui: &Ui, grid: &Grid, editor: &mut SongEditor, response: &Response, at: Pos2) -> Option<u8> {
    let (origin, is_adding) =
        ui.input(|input| (input.pointer.press_origin().unwrap_or(at), input.modifiers.shift));
    let under = note_at(grid, editor, origin);
    if response.drag_started() {
        let grip = match &under {
            _ if response.drag_started_by(PointerButton::Secondary) => Grip::Erase,
            Some((_, grip)) => *grip,
            None if grid.lane.contains(origin) && !is_adding => Grip::Paint,
            None => Grip::Marquee,
        };
        match under.as_ref().filter(|_| grip != Grip::Erase) {
            Some((timed, _)) if editor.state.is_selected(timed) => {}
            unselected => editor.select_notes(unselected.map(|it| &it.0)),
        }
        let (selected, others) = editor.selected_notes();
        editor.state.drag = Some(Drag { grip, from: origin, selected, others });
    }
    if let Some(mut drag) = editor.state.drag.take() {
        let key = drag.go_to(ui, grid, editor, at);
        editor.state.drag = Some(drag);
        return key;
    }
    match under {
        Some((timed, _)) if response.secondary_clicked() => {
            let others = editor.track_notes().into_iter().filter(|other| *other != timed).collect();
            editor.write_notes("Delete note", &[], others);
        }
        Some((timed, _)) if response.clicked() => {
            let kept = if is_adding { editor.selected_notes().0 } else { Vec::new() };
            editor.select_notes(kept.iter().chain([&timed]));
            editor.state.length = Some(timed.length).filter(|_| timed.note.key().is_some());
        }
        Some((_, Grip::Ends)) => ui.set_cursor_icon(CursorIcon::ResizeHorizontal),
        Some(_) => ui.set_cursor_icon(CursorIcon::Grab),
        None if response.clicked() => {
            add_note(editor, editor.state.snap.cell(grid.tick_at(at.x)), grid.row_at(at)?)
        }
        None if response.secondary_clicked() => editor.select_notes([]),
        None => {}
    }
    let is_held =
        response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
    match grid.row_at(at) {
        Some(Row::Key(key)) if is_held => Some(key),
        _ => None,
    }
}

fn note_at(grid: &Grid, editor: &SongEditor, at: Pos2) -> Option<(TimedNote, Grip)> {
    editor.track_notes().into_iter().find_map(|timed| {
        let place = grid.place(&timed).filter(|place| place.contains(at))?;
        let is_at_end =
            at.x > place.right() - END_GRIP.min(place.width() / 3.0) && timed.note.key().is_some();
        Some((timed, if is_at_end { Grip::Ends } else { Grip::Notes }))
    })
}

fn add_note(editor: &mut SongEditor, start: u32, row: Row) {
    let next = editor.track_notes().into_iter().find(|other| other.start > start);
    let room = next.map_or(u32::MAX, |next| next.start - start);
    let length = editor.state.length.unwrap_or(USUAL_LENGTH).min(room);
    let timed = match row {
        Row::Key(key) => editor.note(start, length, key),
        Row::Drum(drum) => {
            fire(editor, &drum);
            editor.hit(start, &drum)
        }
    };
    editor.write_notes("Add note", &[timed], editor.track_notes());
}

fn fire(editor: &mut SongEditor, drum: &Name) {
    let bank = editor.roll().bank;
    let program =
        bank.instruments.get_index_of(drum).map(|it| bank.program(Kind::Instrument.at(it)));
    editor.cx.commands.extend(program.map(Command::Fire));
}

impl Drag {
    fn write(&mut self, editor: &mut SongEditor, label: &str, notes: &[TimedNote]) {
        self.others.extend(editor.repeats_under(notes));
        editor.write_notes(label, notes, self.others.clone());
    }

    fn go_to(&mut self, ui: &Ui, grid: &Grid, editor: &mut SongEditor, at: Pos2) -> Option<u8> {
        let snap = editor.state.snap;
        let ticks = snap.distance((at.x - self.from.x) / grid.view.tick_width);
        match self.grip {
            Grip::Paint => {
                let Row::Drum(drum) = grid.row_at(self.from)? else { return None };
                let cell = |x: f32| {
                    snap.cell(grid.tick_at(x.min(grid.lane.right() - 1.0).max(grid.lane.left())))
                };
                let starts = (cell(self.from.x.min(at.x))..=cell(self.from.x.max(at.x)))
                    .step_by(snap.ticks() as usize);
                let is_free = |start: &u32| {
                    !self
                        .others
                        .iter()
                        .any(|it| it.start == *start && it.note.instrument.as_ref() == Some(&drum))
                };
                let hits: Vec<_> =
                    starts.filter(is_free).map(|start| editor.hit(start, &drum)).collect();
                if hits.len() > self.selected.len() {
                    fire(editor, &drum);
                }
                self.write(editor, "Paint drums", &hits);
                self.selected = hits;
                None
            }
            Grip::Erase => {
                let path = Rect::from_two_pos(std::mem::replace(&mut self.from, at), at);
                self.others
                    .retain(|timed| !grid.place(timed).is_some_and(|place| place.intersects(path)));
                editor.write_notes("Erase notes", &[], self.others.clone());
                None
            }
            Grip::Marquee => {
                let (area, accent) = (Rect::from_two_pos(self.from, at), Palette::of(ui).accent);
                ui.painter().rect(
                    area,
                    2,
                    accent.gamma_multiply(0.1),
                    Stroke::new(1.0, accent),
                    StrokeKind::Inside,
                );
                let is_inside = |timed: &&TimedNote| {
                    grid.place(timed).is_some_and(|place| place.intersects(area))
                };
                editor.select_notes(self.selected.iter().chain(&self.others).filter(is_inside));
                None
            }
            Grip::Ends => {
                let longer = |timed: &TimedNote| TimedNote {
                    length: timed.length.saturating_add_signed(ticks).max(1),
                    ..timed.clone()
                };
                let notes: Vec<_> = self.selected.iter().map(longer).collect();
                editor.state.length = notes.first().map(|first| first.length);
                self.write(editor, "Resize notes", &notes);
                None
            }
            Grip::Notes => {
                let notes = moved(
                    &self.selected,
                    ticks,
                    ((self.from.y - at.y) / KEY_HEIGHT).round() as i32,
                );
                self.write(editor, "Move notes", &notes);
                notes.first()?.note.key()
            }
        }
    }
}
