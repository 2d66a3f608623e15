//! The generators, their styles, and Mutate.

use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::{Bank, LayeredSounds, Name};
use blipsmith_core::generate::{Category, Generator, Style};
use eframe::egui::{Button, Popup, Rect, Response, RichText, Slider, Ui, vec2};

use crate::ui::action::Action;
use crate::ui::command::Command;
use crate::ui::context::PanelContext;
use crate::ui::theme::Palette;
use crate::ui::widgets::card;
use crate::ui::widgets::choice::chip;
use crate::ui::widgets::icon::Icon;
use crate::ui::widgets::menu::menu;

const COLUMNS: usize = 3;
const ROW: f32 = 29.0;
const SPACE: f32 = 3.0;
const PRESS_AGAIN: &str =
    "Press it again for another in its place; edit, rename or save it to keep it.";

fn custom_names(bank: &Bank) -> Vec<Name> {
    bank.layered().map(LayeredSounds::generator_names).unwrap_or_default()
}

fn button_rows(bank: &Bank) -> usize {
    (Category::ALL.len() + custom_names(bank).len()).div_ceil(COLUMNS)
}

pub fn height(bank: &Bank) -> f32 {
    button_rows(bank) as f32 * ROW + 74.0
}

pub fn show(ui: &mut Ui, rect: Rect, cx: &mut PanelContext) {
    let mut card = card::titled(ui, rect, "Generate");
    card::from_right(&mut card.header, |ui| header(ui, cx));

    let (body, ui) = (card.body.max_rect(), &mut card.body);
    let pitch = vec2((body.width() + SPACE) / COLUMNS as f32, ROW);
    let cell = |index: usize| {
        let corner = body.min + pitch * vec2((index % COLUMNS) as f32, (index / COLUMNS) as f32);
        Rect::from_min_size(corner, pitch - vec2(SPACE, SPACE))
    };
    ui.spacing_mut().button_padding.x = 0.0;
    for (index, &(category, word, label)) in Category::ALL.iter().enumerate() {
        let button = button(ui, cell(index), RichText::new(label), word);
        button.context_menu(|ui| style_entries(ui, cx, category));
        let help =
            format!("Makes a new sound in any style. {PRESS_AGAIN} Right-click to choose a style.");
        if button.on_hover_text(help).clicked() {
            cx.send(Action::Generate(category));
        }
    }
    for (index, name) in custom_names(cx.document.bank()).iter().enumerate() {
        let label = RichText::new(&**name).color(Palette::of(ui).accent);
        custom(button(ui, cell(Category::ALL.len() + index), label, name), cx, index);
    }
    let first = cell(button_rows(cx.document.bank()) * COLUMNS).translate(vec2(0.0, 8.0));
    let mutate = |ui: &mut Ui| ui.place(first, Button::new(RichText::new("Mutate").size(12.0)));
    let button = ui.add_enabled_ui(cx.can(Action::Mutate), mutate).inner;
    cx.bind(button, Action::Mutate);
    let slider = first.with_min_x(first.right() + 10.0).with_max_x(body.right());
    amount(&mut card::row(ui, slider, "amount"), cx);
}

fn header(ui: &mut Ui, cx: &mut PanelContext) {
    ui.spacing_mut().item_spacing.x = 1.0;
    if cx.document.bank().layered().is_some() {
        cx.icon_button(ui, Action::NewGenerator, Icon::Plus, vec2(24.0, 22.0));
    }
    let styles = chip(ui, "Styles", "Styles", false, Palette::of(ui).accent);
    Popup::menu(&styles).show(|ui| styles_menu(ui, cx));
    styles.on_hover_text("Makes a sound in a style that you choose.");
}

/// A submenu of styles for each category.
pub fn styles_menu(ui: &mut Ui, cx: &mut PanelContext) {
    ui.spacing_mut().item_spacing.y = 1.0;
    for &(category, _, label) in Category::ALL {
        menu(ui, label, |ui| style_entries(ui, cx, category));
    }
}

fn style_entries(ui: &mut Ui, cx: &mut PanelContext, category: Category) {
    ui.spacing_mut().item_spacing.y = 1.0;
    for style in Style::all_of(category) {
        if ui.button(style.label()).clicked() {
            cx.send(Command::Generate(Generator::Style(style)));
        }
    }
}

fn button(ui: &mut Ui, cell: Rect, label: RichText, name: &str) -> Response {
    ui.place(cell, Button::new(label.size(12.0)).truncate())
        .accessible_name(format!("Generate {name}"))
}

/// Makes `button` work the user's generator at `index`.
fn custom(button: Response, cx: &mut PanelContext, index: usize) {
    button.context_menu(|ui| {
        if ui.button("Change generator…").clicked() {
            cx.send(Command::EditGenerator(Some(index)));
        }
        if ui.button("Delete generator").clicked() {
            let mut others = cx.document.bank().generators();
            let name = others.remove(index).name;
            cx.document.edit_layered("Delete generator", |sounds| sounds.set_generators(others));
            cx.notify(format!("Deleted the generator “{name}”. Undo brings it back."));
        }
    });
    let help = format!(
        "Makes a new sound like your examples. {PRESS_AGAIN} Right-click to change or delete it."
    );
    if button.on_hover_text(help).clicked() {
        cx.send(Command::Generate(Generator::Custom(
            cx.document.bank().generators().swap_remove(index),
        )));
    }
}

fn amount(ui: &mut Ui, cx: &mut PanelContext) {
    ui.spacing_mut().interact_size.y = 14.0;
    ui.spacing_mut().slider_width = ui.available_width() - 42.0;
    ui.add(Slider::new(&mut cx.prefs.mutation, 0.05..=1.0).show_value(false))
        .accessible_name("Mutation amount")
        .on_hover_text("How much Mutate and the variations change the sound.");
    card::small_print(ui, format!("{:.0} %", cx.prefs.mutation * 100.0));
}
