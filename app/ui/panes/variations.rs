//! A grid of variations, the A/B switch, and the history of everything that was auditioned.

use std::rc::Rc;

use blipsmith_core::render::analysis::peak;
use eframe::egui::{
    Align2, Color32, Mesh, Rect, Response, RichText, Role, ScrollArea, Sense, Stroke, StrokeKind,
    Ui, WidgetInfo, pos2, vec2,
};

use crate::ui::Editor;
use crate::ui::action::Action;
use crate::ui::studio::Take;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::card::{self, Card};
use crate::ui::widgets::choice::chip;
use crate::ui::widgets::{icon, text};

const COLUMNS: usize = 3;
const SPACE: f32 = 5.0;
const HISTORY_ROW: f32 = 24.0;

pub fn show(card: &mut Card, editor: &mut Editor) {
    let ui = &mut card.body;
    if !editor.can(Action::Mutate) {
        let advice = match editor.document.bank().layered() {
            Some(_) => "Select a sound to see variations of it.",
            None => "Variations are for sounds made of layers, which this engine doesn't have.",
        };
        return text::placeholder(ui, ui.max_rect(), advice);
    }
    if editor.studio.variations.is_empty() {
        editor.breed(None);
    }
    grid(ui, editor);
    ui.horizontal(|ui| {
        for action in [Action::Keep, Action::KeepAsNew, Action::Breed] {
            editor.button(ui, action);
        }
        card::from_right(ui, |ui| editor.button(ui, Action::MoreVariations));
    });
    ui.separator();
    ui.horizontal(|ui| {
        ui.label(RichText::new("History").weak());
        card::from_right(ui, |ui| sides(ui, editor));
    });
    history(ui, editor);
}

fn grid(ui: &mut Ui, editor: &mut Editor) {
    let (_, area) =
        ui.allocate_space(vec2(ui.available_width(), (ui.available_height() * 0.44).min(420.0)));
    let pitch = (area.size() + vec2(SPACE, SPACE)) / COLUMNS as f32;
    for (index, take) in editor.studio.variations.clone().into_iter().enumerate() {
        let corner = area.min + pitch * vec2((index % COLUMNS) as f32, (index / COLUMNS) as f32);
        let (cell, palette) =
            (Rect::from_min_size(corner, pitch - vec2(SPACE, SPACE)), Palette::of(ui));
        let (response, is_picked) =
            interact(ui, cell, &format!("Variation {}", index + 1), editor, &take);
        card::well(ui, cell);
        if is_picked || response.hovered() || response.has_focus() {
            let color = if is_picked { palette.accent } else { palette.faint };
            ui.painter().rect_stroke(cell, 5, Stroke::new(1.5, color), StrokeKind::Inside);
        }
        waveform(
            ui,
            cell.shrink(7.0),
            &take,
            palette.accent.gamma_multiply(if is_picked { 1.0 } else { 0.55 }),
        );
    }
}

/// A click plays a take and a double click keeps it. Also returns whether it is the picked one.
fn interact(
    ui: &Ui,
    rect: Rect,
    name: &str,
    editor: &mut Editor,
    take: &Rc<Take>,
) -> (Response, bool) {
    let response = ui.interact(rect, ui.make_persistent_id(name), Sense::click());
    if response.clicked() {
        editor.audition(take.clone());
    }
    if response.double_clicked() {
        editor.requested.push(Action::Keep);
    }
    let is_picked = editor.studio.picked.as_ref().is_some_and(|picked| Rc::ptr_eq(picked, take));
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_picked, name));
    (response.on_hover_text("Click to hear it, and double-click to keep it."), is_picked)
}

fn waveform(ui: &Ui, rect: Rect, take: &Take, color: Color32) {
    let scale = rect.height() / 2.0 / f32::from(peak(take.outline.as_flattened()).max(1));
    let (width, mut mesh) = (rect.width() / take.outline.len() as f32, Mesh::default());
    for (index, column) in take.outline.iter().enumerate() {
        let (x, [low, high]) = (
            rect.left() + index as f32 * width,
            column.map(|sample| rect.center().y - f32::from(sample) * scale),
        );
        mesh.add_colored_rect(
            Rect::from_min_max(pos2(x, high - 0.5), pos2(x + width, low + 0.5)),
            color,
        );
    }
    ui.painter().add(mesh);
}

fn sides(ui: &mut Ui, editor: &mut Editor) {
    editor.button(ui, Action::CopySide);
    ui.spacing_mut().item_spacing.x = 1.0;
    for (side, is_b) in [("B", true), ("A", false)] {
        let is_on = editor.studio.is_on_b == is_b;
        let button = chip(ui, side, &format!("Side {side}"), is_on, Palette::of(ui).accent);
        let help =
            "Two versions of the sound. The other starts as the sound was when you selected it.";
        if button.on_hover_text(help).clicked() {
            editor.requested.push(if is_on { Action::Play } else { Action::SwitchSides });
        }
    }
}

fn history(ui: &mut Ui, editor: &mut Editor) {
    let (count, palette) = (editor.studio.history.len(), Palette::of(ui));
    if count == 0 {
        return text::placeholder(
            ui,
            ui.available_rect_before_wrap(),
            "Everything that you hear is kept here.",
        );
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, HISTORY_ROW, count, |ui, shown| {
        for index in shown {
            let ((_, row), take) = (
                ui.allocate_space(vec2(ui.available_width(), HISTORY_ROW)),
                editor.studio.history[index].clone(),
            );
            let (response, is_picked) =
                interact(ui, row, &format!("History {}", index + 1), editor, &take);
            icon::backdrop(ui, row, &response, is_picked, palette.accent);
            let (name, picture) = row.shrink2(vec2(8.0, 4.0)).split_left_right_at_fraction(0.55);
            let (number, name) = name.split_left_right_at_x(name.left() + 28.0);
            let write = |rect, words: &str, size, ink| {
                text::fitted(ui, rect, Align2::LEFT_CENTER, words, theme::font(size), ink)
            };
            write(number, &(count - index).to_string(), 10.5, palette.faint);
            write(name, &take.name, 12.0, palette.text);
            waveform(ui, picture, &take, palette.faint);
        }
    });
}
