//! What clicks and drags do in the piano roll and the drum lane.

use blipsmith_core::bank::pr32::Note;
use blipsmith_core::bank::pr32::roll::{Placed, Row};
use blipsmith_core::bank::{EngineBank, Kind, NoteOn};
use eframe::egui::{
    CursorIcon, PointerButton, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui,
    WidgetInfo,
};

use super::commands::moved;
use super::grid::{Grid, KEY_HEIGHT};
use crate::ui::Editor;
use crate::ui::keys::Finger;
use crate::ui::theme::Palette;

/// The most of a note's end, in points, that takes hold of its length.
const END_GRIP: f32 = 6.0;
const USUAL_LENGTH: u32 = 2;

/// It works from the notes as they were, so that one which is passed over comes back.
pub struct Drag {
    grip: Grip,
    from: Pos2,
    chosen: Vec<Placed>,
    others: Vec<Placed>,
}

#[derive(Clone, Copy, PartialEq)]
enum Grip {
    Notes,
    Ends,
    Marquee,
}

pub fn handle(ui: &Ui, grid: &Grid, editor: &mut Editor) {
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
    editor.put(Finger::Roll, sounding.map(|key| NoteOn { key, velocity: 1.0 }));
    editor.desk().drag.take_if(|_| !response.dragged());
}

/// Returns the key that should sound while the button is down.
fn act(ui: &Ui, grid: &Grid, editor: &mut Editor, response: &Response, at: Pos2) -> Option<u8> {
    let (origin, is_adding) =
        ui.input(|input| (input.pointer.press_origin().unwrap_or(at), input.modifiers.shift));
    let under = note_at(grid, editor, origin);
    if response.drag_started_by(PointerButton::Primary) {
        if let Some((placed, _)) =
            under.as_ref().filter(|(placed, _)| !editor.chosen_notes().0.contains(placed))
        {
            editor.choose([placed]);
        }
        let (chosen, others) = editor.chosen_notes();
        editor.desk().drag = Some(Drag {
            grip: under.as_ref().map_or(Grip::Marquee, |it| it.1),
            from: origin,
            chosen,
            others,
        });
    }
    if let Some(drag) = editor.desk().drag.take() {
        let key = drag.go_to(ui, grid, editor, at);
        editor.desk().drag = Some(drag);
        return key;
    }
    match under {
        Some((placed, _)) if response.secondary_clicked() => {
            let others =
                editor.track_notes().into_iter().filter(|other| *other != placed).collect();
            editor.write_notes("Delete note", &[], others);
        }
        Some((placed, _)) if response.clicked() => {
            let kept = if is_adding { editor.chosen_notes().0 } else { Vec::new() };
            editor.choose(kept.iter().chain([&placed]));
            editor.desk().length = Some(placed.length).filter(|_| placed.note.key().is_some());
        }
        Some((_, Grip::Ends)) => ui.set_cursor_icon(CursorIcon::ResizeHorizontal),
        Some(_) => ui.set_cursor_icon(CursorIcon::Grab),
        None if response.clicked() => add_note(editor, grid.tick_at(at.x) as u32, grid.row_at(at)?),
        None if response.secondary_clicked() => editor.choose([]),
        None => {}
    }
    let is_held =
        response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
    match grid.row_at(at) {
        Some(Row::Key(key)) if is_held => Some(key),
        _ => None,
    }
}

fn note_at(grid: &Grid, editor: &Editor, at: Pos2) -> Option<(Placed, Grip)> {
    editor.track_notes().into_iter().find_map(|placed| {
        let place = grid.place(&placed).filter(|place| place.contains(at))?;
        let is_at_end =
            at.x > place.right() - END_GRIP.min(place.width() / 3.0) && placed.note.key().is_some();
        Some((placed, if is_at_end { Grip::Ends } else { Grip::Notes }))
    })
}

fn add_note(editor: &mut Editor, start: u32, row: Row) {
    let next = editor.track_notes().into_iter().find(|other| other.start > start);
    let room = next.map_or(u32::MAX, |next| next.start - start);
    let mut placed = Placed {
        start,
        length: editor.desk().length.unwrap_or(USUAL_LENGTH).min(room),
        note: editor.next_note(),
    };
    match row {
        Row::Key(key) => placed.note.set_key(key),
        Row::Drum(drum) => {
            let bank = editor.roll().bank;
            let (index, _, instrument) =
                bank.instruments.get_full(&drum).expect("the lane lists the bank's drums");
            (placed.length, placed.note) = (
                1,
                Note { volume: instrument.base_volume, instrument: Some(drum), ..Note::rest() },
            );
            editor.transport.fire(bank.program(Kind::Instrument.at(index)));
        }
    }
    editor.write_notes("Add note", &[placed], editor.track_notes());
}

impl Drag {
    fn go_to(&self, ui: &Ui, grid: &Grid, editor: &mut Editor, at: Pos2) -> Option<u8> {
        let ticks = ((at.x - self.from.x) / grid.view.tick_width).round() as i32;
        match self.grip {
            Grip::Marquee => {
                let (area, accent) = (Rect::from_two_pos(self.from, at), Palette::of(ui).accent);
                ui.painter().rect(
                    area,
                    2,
                    accent.gamma_multiply(0.1),
                    Stroke::new(1.0, accent),
                    StrokeKind::Inside,
                );
                let is_inside = |placed: &&Placed| {
                    grid.place(placed).is_some_and(|place| place.intersects(area))
                };
                editor.choose(self.chosen.iter().chain(&self.others).filter(is_inside));
                None
            }
            Grip::Ends => {
                let longer = |placed: &Placed| Placed {
                    length: placed.length.saturating_add_signed(ticks).max(1),
                    ..placed.clone()
                };
                let notes: Vec<_> = self.chosen.iter().map(longer).collect();
                editor.desk().length = notes.first().map(|first| first.length);
                editor.write_notes("Resize notes", &notes, self.others.clone());
                None
            }
            Grip::Notes => {
                let notes =
                    moved(&self.chosen, ticks, ((self.from.y - at.y) / KEY_HEIGHT).round() as i32);
                editor.write_notes("Move notes", &notes, self.others.clone());
                notes.first()?.note.key()
            }
        }
    }
}
