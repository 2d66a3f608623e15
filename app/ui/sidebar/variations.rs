//! A grid of variations, the A/B switch, and the history of everything that was auditioned.

use std::rc::Rc;

use blipsmith_core::render::analysis::peak;
use eframe::egui::{
    Align2, Color32, Mesh, Rect, Response, RichText, Role, ScrollArea, Sense, Stroke, StrokeKind,
    Ui, WidgetInfo, pos2, vec2,
};

use crate::ui::action::Action;
use crate::ui::command::Command;
use crate::ui::context::PanelContext;
use crate::ui::explorer::{Candidate, Explorer};
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::card::{self, Card};
use crate::ui::widgets::choice::chip;
use crate::ui::widgets::{icon, text};

const COLUMNS: usize = 3;
const SPACE: f32 = 5.0;
const HISTORY_ROW: f32 = 24.0;

pub fn show(card: &mut Card, cx: &mut PanelContext, explorer: &mut Explorer) {
    let ui = &mut card.body;
    if !cx.can(Action::Mutate) {
        let advice = "Select a sound to see variations of it.";
        return text::placeholder(ui, ui.max_rect(), advice);
    }
    if explorer.variations.is_empty() {
        explorer.vary(cx.document, None, cx.prefs.mutation);
    }
    grid(ui, cx, explorer);
    ui.horizontal(|ui| {
        for action in [Action::Keep, Action::KeepAsNew, Action::Breed] {
            cx.button(ui, action);
        }
        card::from_right(ui, |ui| cx.button(ui, Action::MoreVariations));
    });
    ui.separator();
    ui.horizontal(|ui| {
        ui.label(RichText::new("History").weak());
        card::from_right(ui, |ui| sides(ui, cx, explorer));
    });
    history(ui, cx, explorer);
}

fn grid(ui: &mut Ui, cx: &mut PanelContext, explorer: &mut Explorer) {
    let (_, area) =
        ui.allocate_space(vec2(ui.available_width(), (ui.available_height() * 0.44).min(420.0)));
    let pitch = (area.size() + vec2(SPACE, SPACE)) / COLUMNS as f32;
    for (index, candidate) in explorer.variations.clone().into_iter().enumerate() {
        let corner = area.min + pitch * vec2((index % COLUMNS) as f32, (index / COLUMNS) as f32);
        let (cell, palette) =
            (Rect::from_min_size(corner, pitch - vec2(SPACE, SPACE)), Palette::of(ui));
        let (response, is_picked) =
            interact(ui, cell, &format!("Variation {}", index + 1), cx, explorer, &candidate);
        card::well(ui, cell);
        if is_picked || response.hovered() || response.has_focus() {
            let color = if is_picked { palette.accent } else { palette.faint };
            ui.painter().rect_stroke(cell, 5, Stroke::new(1.5, color), StrokeKind::Inside);
        }
        waveform(
            ui,
            cell.shrink(7.0),
            &candidate,
            palette.accent.gamma_multiply(if is_picked { 1.0 } else { 0.55 }),
        );
    }
}

/// A click plays a candidate and a double click keeps it. Also returns whether it is the picked one.
fn interact(
    ui: &Ui,
    rect: Rect,
    name: &str,
    cx: &mut PanelContext,
    explorer: &mut Explorer,
    candidate: &Rc<Candidate>,
) -> (Response, bool) {
    let response = ui.interact(rect, ui.make_persistent_id(name), Sense::click());
    if response.clicked() {
        cx.send(Command::Preview(explorer.pick(cx.document, candidate.clone())));
    }
    if response.double_clicked() {
        cx.send(Action::Keep);
    }
    let is_picked = explorer.picked.as_ref().is_some_and(|picked| Rc::ptr_eq(picked, candidate));
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_picked, name));
    (response.on_hover_text("Click to hear it, and double-click to keep it."), is_picked)
}

fn waveform(ui: &Ui, rect: Rect, candidate: &Candidate, color: Color32) {
    let scale = rect.height() / 2.0 / f32::from(peak(candidate.outline.as_flattened()).max(1));
    let (width, mut mesh) = (rect.width() / candidate.outline.len() as f32, Mesh::default());
    for (index, column) in candidate.outline.iter().enumerate() {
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

fn sides(ui: &mut Ui, cx: &mut PanelContext, explorer: &Explorer) {
    cx.button(ui, Action::CopySide);
    ui.spacing_mut().item_spacing.x = 1.0;
    for (side, is_b) in [("B", true), ("A", false)] {
        let is_on = explorer.is_on_b == is_b;
        let button = chip(ui, side, &format!("Side {side}"), is_on, Palette::of(ui).accent);
        let help =
            "Two versions of the sound. The other starts as the sound was when you selected it.";
        if button.on_hover_text(help).clicked() {
            cx.send(if is_on { Action::Play } else { Action::SwitchSides });
        }
    }
}

fn history(ui: &mut Ui, cx: &mut PanelContext, explorer: &mut Explorer) {
    let (count, palette) = (explorer.history.len(), Palette::of(ui));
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
            let ((_, row), candidate) = (
                ui.allocate_space(vec2(ui.available_width(), HISTORY_ROW)),
                explorer.history[index].clone(),
            );
            let (response, is_picked) =
                interact(ui, row, &format!("History {}", index + 1), cx, explorer, &candidate);
            icon::backdrop(ui, row, &response, is_picked, palette.accent);
            let (name, picture) = row.shrink2(vec2(8.0, 4.0)).split_left_right_at_fraction(0.55);
            let (number, name) = name.split_left_right_at_x(name.left() + 28.0);
            let write = |rect, words: &str, size, ink| {
                text::fitted(ui, rect, Align2::LEFT_CENTER, words, theme::font(size), ink)
            };
            write(number, &(count - index).to_string(), 10.5, palette.faint);
            write(name, &candidate.name, 12.0, palette.text);
            waveform(ui, picture, &candidate, palette.faint);
        }
    });
}
