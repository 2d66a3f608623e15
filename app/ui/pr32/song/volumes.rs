//! The volume lane: a stem for each note of the selected track, which can be drawn over.

use blipsmith_core::bank::pr32::params::VOLUME;
use blipsmith_core::bank::pr32::roll::TimedNote;
use eframe::egui::{CursorIcon, Pos2, Role, Sense, Stroke, Ui, WidgetInfo, pos2};

use super::SongEditor;
use super::grid::Grid;
use crate::ui::theme::Palette;

/// How many points from a stem the pointer still catches it.
const REACH: f32 = 5.0;
const MARGIN: f32 = 4.0;

pub fn show(ui: &Ui, grid: &Grid, editor: &mut SongEditor) {
    let response =
        ui.interact(grid.volumes, ui.make_persistent_id("volumes"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Volume lane"));
    if let Some(to) = response.interact_pointer_pos() {
        draw(grid, editor, [to - response.drag_delta(), to]);
    }
    response.on_hover_cursor(CursorIcon::Crosshair);

    let (palette, painter) = (Palette::of(ui), ui.painter_at(grid.volumes));
    let (color, area) =
        (palette.layer(editor.cx.document.selection().part), grid.volumes.shrink(MARGIN));
    for timed in editor.track_notes() {
        let top =
            pos2(stem_x(grid, &timed), area.bottom() - timed.note.volume.min(1.0) * area.height());
        if grid.volumes.x_range().contains(top.x) {
            painter.vline(
                top.x,
                top.y..=grid.volumes.bottom(),
                Stroke::new(1.5, color.gamma_multiply(0.6)),
            );
            painter.circle_filled(
                top,
                2.5,
                if editor.state.is_selected(&timed) { palette.text } else { color },
            );
        }
    }
}

fn stem_x(grid: &Grid, timed: &TimedNote) -> f32 {
    grid.x(timed.start as f32) + 3.0
}

/// Sets the notes that the pointer has passed. Of drum hits that share a tick, it sets only the
/// selected ones, if there are any.
fn draw(grid: &Grid, editor: &mut SongEditor, [from, to]: [Pos2; 2]) {
    let (area, reach) =
        (grid.volumes.shrink(MARGIN), REACH.min(grid.view.tick_width / 2.0).max(2.0));
    let (mut selected, mut others) = editor.selected_notes();
    let starts: Vec<_> = selected.iter().map(|timed| timed.start).collect();
    let free = others.iter_mut().filter(|timed| starts.binary_search(&timed.start).is_err());
    for timed in selected.iter_mut().chain(free) {
        let x = stem_x(grid, timed);
        if (from.x.min(to.x) - reach..=from.x.max(to.x) + reach).contains(&x) {
            let share =
                if from.x == to.x { 1.0 } else { ((x - from.x) / (to.x - from.x)).clamp(0.0, 1.0) };
            let volume = (area.bottom() - from.lerp(to, share).y) / area.height();
            timed.note.volume = VOLUME.param.tidy((volume.clamp(0.0, 1.0) * 100.0).round() / 100.0);
        }
    }
    editor.write_notes("Change volumes", &selected, others);
}
