//! The on-screen piano.

use blipsmith_core::bank::units::{is_black, key_name};
use eframe::egui::{Align2, Color32, Label, Rect, RichText, Role, Sense, Ui, WidgetInfo, vec2};

use crate::ui::action::Action;
use crate::ui::command::Command;
use crate::ui::context::PanelContext;
use crate::ui::keys::{KeySource, Keys};
use crate::ui::theme::{self, Palette, RADIUS};
use crate::ui::widgets::card;
use crate::ui::widgets::icon::Icon;

pub const HEIGHT: f32 = 54.0;
const KEYS: std::ops::RangeInclusive<u8> = 24..=108;

pub fn show(ui: &mut Ui, rect: Rect, cx: &mut PanelContext, keyboard: &Keys) {
    let palette = Palette::of(ui);
    ui.painter().rect_filled(rect, RADIUS, palette.card);
    let (side, board) = rect.shrink(5.0).split_left_right_at_x(rect.left() + 132.0);
    controls(ui, side.shrink2(vec2(5.0, 0.0)), cx, keyboard);

    let response = ui.interact(board, ui.make_persistent_id("piano"), Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Piano keys"));
    let keys = places(board);
    let pointer = response.interact_pointer_pos().filter(|_| response.is_pointer_button_down_on());
    let under = pointer.and_then(|at| keys.iter().rfind(|(_, place)| place.contains(at)));
    if pointer.is_some() {
        cx.send(Command::PointerOnKey(KeySource::Pointer, under.map(|&(key, _)| key)));
    }

    for (key, place) in keys {
        let letter = cx.note_keys.place(key);
        let (fill, ink) = match (keyboard.is_down(key), is_black(key)) {
            (true, _) => (palette.accent, palette.card),
            (_, true) => (Color32::from_gray(28), Color32::from_gray(170)),
            _ => (
                Color32::from_gray(if letter.is_some() { 236 } else { 200 }),
                Color32::from_gray(84),
            ),
        };
        ui.painter().rect_filled(place.shrink2(vec2(0.5, 0.0)), 2, fill);
        let label = letter
            .map(|place| cx.prefs.key_labels.of(place).to_string())
            .or((key % 12 == 0).then(|| key_name(key.into())));
        ui.painter().text(
            place.center_bottom(),
            Align2::CENTER_BOTTOM,
            label.unwrap_or_default(),
            theme::font(9.5),
            ink,
        );
    }
}

/// The white keys, then the black ones that lie over them.
fn places(board: Rect) -> Vec<(u8, Rect)> {
    let whites_below =
        |key: u8| (*KEYS.start()..key).filter(|&below| !is_black(below)).count() as f32;
    let width = board.width() / whites_below(KEYS.end() + 1);
    let place = |key| {
        let edge = board.left_top() + vec2(whites_below(key) * width, 0.0);
        match is_black(key) {
            true => Rect::from_min_size(
                edge - vec2(width * 0.33, 0.0),
                vec2(width * 0.66, board.height() * 0.6),
            ),
            false => Rect::from_min_size(edge, vec2(width, board.height())),
        }
    };
    let mut keys: Vec<_> = KEYS.map(|key| (key, place(key))).collect();
    keys.sort_by_key(|&(key, _)| is_black(key));
    keys
}

fn controls(ui: &mut Ui, rect: Rect, cx: &mut PanelContext, keyboard: &Keys) {
    let (top, bottom) = rect.split_top_bottom_at_fraction(0.55);
    let row = &mut card::row(ui, top, "octave");
    row.spacing_mut().item_spacing.x = 1.0;
    row.label(format!("From {}", key_name(cx.note_keys.lowest().into())));
    card::from_right(row, |ui| {
        cx.icon_button(ui, Action::OctaveUp, Icon::Up, vec2(24.0, 22.0));
        cx.icon_button(ui, Action::OctaveDown, Icon::Down, vec2(24.0, 22.0));
    });
    let inputs = match &keyboard.midi_inputs[..] {
        [] => "No MIDI keyboard".to_owned(),
        names => names.join(", "),
    };
    card::row(ui, bottom, "midi")
        .add(Label::new(RichText::new(inputs).small().color(Palette::of(ui).faint)).truncate())
        .on_hover_text("Every MIDI input plays, including one that is plugged in later.");
}
