//! The order of the patterns, over the tracker.

use blipsmith_core::bank::{Item, Kind, Selection};
use eframe::egui::{Align2, Rect, Response, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};
use synth::picotron::Pattern;

use super::{Draft, bank, switch, tracker};
use crate::ui::action::Action;
use crate::ui::picotron::PicotronEditor;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::{card, icon};

const STRIP: f32 = card::HEADER + 4.0;

pub fn show(ui: &mut Ui, rect: Rect, editor: &mut PicotronEditor, item: Item) {
    let playing = editor.state.tracker_position.pattern;
    // The view doesn't move while a field is being edited, or else the edit would go to another track.
    let is_held = ui.ctx().text_edit_focused() || ui.ctx().dragged_id().is_some();
    let shown = follow(editor, item, playing, is_held);
    let (strip, rest) = card::split_top(rect, STRIP);

    let mut card = card::titled(ui, strip, "Song");
    let mut draft = Draft::new(bank(editor).patterns[shown]);
    card::from_right(&mut card.header, |ui| {
        flow(ui, &mut draft);
        let room = ui.available_rect_before_wrap().shrink2(vec2(6.0, 0.0));
        order(&mut card::row(ui, room, "order"), editor, shown, playing);
    });
    draft.commit(editor, |bank| &mut bank.patterns[shown]);
    tracker::show_pattern(ui, rest, editor, shown);
}

/// Returns the pattern to show. If the user stops the music, the one that it had reached is selected.
fn follow(editor: &mut PicotronEditor, item: Item, playing: Option<usize>, is_held: bool) -> usize {
    let state = &mut *editor.state;
    let before = state.followed.filter(|followed| followed.0 == item).map(|followed| followed.1);
    if let Some(shown) = before.filter(|_| is_held) {
        return shown;
    }
    let reached = playing.or(before).filter(|_| state.tracker.follows);
    let is_over = !editor.cx.playback.is_playing && editor.cx.playback.position(item).is_none();
    state.followed = reached.filter(|_| !is_over).map(|pattern| (item, pattern));
    let stopped_in = reached.filter(|_| is_over && editor.cx.playback.was_stopped);
    if let Some(stop) = stopped_in.and_then(|pattern| bank(editor).item(Kind::Song, pattern)) {
        editor.cx.document.select(Selection { item: stop, ..editor.cx.document.selection() });
    }
    reached.filter(|_| !is_over).or(stopped_in).unwrap_or(bank(editor).number(item))
}

fn flow(ui: &mut Ui, draft: &mut Draft<Pattern>) {
    ui.spacing_mut().item_spacing.x = 2.0;
    for (label, flag, help) in [
        ("Stop after", Pattern::STOP, "The song ends after this pattern."),
        (
            "Loop end",
            Pattern::LOOP_END,
            "After this pattern, the song goes back to the last loop start.",
        ),
        ("Loop start", Pattern::LOOP_START, "A later loop end comes back to this pattern."),
    ] {
        if let Some(is_on) = switch(ui, label, draft.flow.has(flag), help) {
            draft.edit("Change flow").flow.set(flag, is_on);
        }
    }
}

fn order(ui: &mut Ui, editor: &mut PicotronEditor, shown: usize, playing: Option<usize>) {
    let revealed = ui.make_persistent_id("revealed");
    let is_new = ui
        .data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(revealed), shown))
        != shown;
    let numbers: Vec<_> = bank(editor).numbers(Kind::Song).collect();
    ui.style_mut().always_scroll_the_only_direction = true;
    ScrollArea::horizontal().animated(false).show(ui, |ui| {
        for (index, &number) in numbers.iter().enumerate() {
            // A gap in the numbers ends a song.
            if index > 0 && numbers[index - 1] + 1 != number {
                ui.add_space(14.0);
            }
            ui.spacing_mut().item_spacing.x = 3.0;
            let pattern = &bank(editor).patterns[number];
            let tile = tile(ui, pattern, number, number == shown, playing == Some(number));
            if is_new && number == shown {
                tile.scroll_to_me(None);
            }
            if tile.clicked() {
                editor.cx.document.select(Kind::Song.at(index));
                if playing.is_some() {
                    editor.cx.send(Action::Play);
                }
            }
        }
    });
}

/// The pattern's number, between the repeat signs of a score.
fn tile(
    ui: &mut Ui,
    pattern: &Pattern,
    number: usize,
    is_shown: bool,
    is_playing: bool,
) -> Response {
    let palette = Palette::of(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(44.0, 22.0), Sense::click());
    response.widget_info(|| {
        WidgetInfo::selected(Role::Tab, true, is_shown, format!("Go to pattern {number}"))
    });
    let painter = ui.painter();
    painter.rect_filled(rect, 5, palette.well);
    let mut ink = icon::backdrop(ui, rect, &response, is_shown, palette.accent);
    if is_playing {
        painter.rect_filled(rect, 5, palette.accent);
        ink = palette.card;
    }
    painter.text(rect.center(), Align2::CENTER_CENTER, number, theme::bold(11.5), ink);
    for (flag, side) in
        [(Pattern::LOOP_START, -1.0), (Pattern::LOOP_END, 1.0), (Pattern::STOP, 1.0)]
    {
        if pattern.flow.has(flag) {
            let bar = rect.center() + vec2(side * 17.0, 0.0);
            painter.rect_filled(Rect::from_center_size(bar, vec2(2.0, 12.0)), 0, ink);
            for height in [-2.5, 2.5].into_iter().filter(|_| flag != Pattern::STOP) {
                painter.circle_filled(bar + vec2(side * -4.0, height), 1.2, ink);
            }
        }
    }
    response
}
