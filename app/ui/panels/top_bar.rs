//! Menus, target and transport.

use blipsmith_core::bank::Engine;
use blipsmith_core::bank::keyword::Keyword;
use eframe::egui::{MenuBar, Rect, Ui, vec2};

use super::menus;
use crate::ui::action::Action;
use crate::ui::files::Intent;
use crate::ui::panes::Pane;
use crate::ui::theme::Palette;
use crate::ui::widgets::card;
use crate::ui::widgets::choice::{chip, list, reading_order};
use crate::ui::widgets::icon::Icon;
use crate::ui::{Editor, engines};

const MENUS_WIDTH: f32 = 300.0;

pub fn show(ui: &mut Ui, rect: Rect, editor: &mut Editor) {
    let (left, right) = rect.split_left_right_at_x(rect.left() + MENUS_WIDTH);
    let bar = Rect::from_center_size(left.center(), vec2(left.width(), 24.0));
    MenuBar::new().ui(&mut card::row(ui, bar, "menus"), |ui| {
        ui.spacing_mut().button_padding.x = 5.0;
        ui.spacing_mut().item_spacing.x = 1.0;
        menus::show(ui, editor);
    });
    let ui = &mut card::row(ui, right, "bar");
    engine(ui, editor);
    (engines::views(editor.document.bank()).target_bar)(ui, editor);
    card::from_right(ui, |ui| {
        panes(ui, editor);
        ui.add_space(10.0);
        transport(ui, editor);
    });
}

/// A bank moves between the generations of one engine with nothing lost. Another engine's bank has
/// other parts, so choosing one starts a new bank.
fn engine(ui: &mut Ui, editor: &mut Editor) {
    let current = editor.document.bank().engine();
    let option = |&(engine, _, label): &(Engine, &str, &str)| match engine.is_same_family(current) {
        true => (engine, label.to_owned()),
        false => (engine, format!("New {label} bank")),
    };
    let (picked, response) =
        list(ui, "Engine", &current, current.label(), Engine::ALL.iter().map(option));
    response.on_hover_text(
        "The engine that your game is built with. PixelRoot32 2.x is engine 1.9.0 and later. \
        4-ch is its early four-channel engine, made from its document and not checked against an engine.",
    );
    match picked {
        Some(engine) if engine.is_same_family(current) => {
            // A song may be longer on another generation, and so pass the limit.
            let mut changed = editor.document.bank().clone();
            changed.set_engine(engine);
            match changed.problems().first() {
                Some(problem) => {
                    editor.tell(format!("The engine was not changed, because of {problem}."))
                }
                None => editor.document.edit("Change engine", |bank| *bank = changed),
            }
        }
        Some(engine) => editor.intend(ui.ctx(), Intent::Starter(engine)),
        None => {}
    }
}

fn panes(ui: &mut Ui, editor: &mut Editor) {
    ui.spacing_mut().item_spacing.x = 1.0;
    for action in reading_order(ui, Pane::ALL.map(Action::Pane)) {
        let is_on = editor.is_on(action) == Some(true);
        editor
            .bind(chip(ui, action.label(), action.label(), is_on, Palette::of(ui).accent), action);
    }
    editor.icon_button(ui, Action::Piano, Icon::Piano, vec2(28.0, 24.0));
}

fn transport(ui: &mut Ui, editor: &mut Editor) {
    ui.spacing_mut().item_spacing.x = 2.0;
    let buttons = [
        (Action::PlayOnChange, Icon::Bolt),
        (Action::Repeat, Icon::Repeat),
        (Action::Stop, Icon::Stop),
    ];
    for (action, icon) in buttons {
        editor.icon_button(ui, action, icon, vec2(28.0, 28.0));
    }
    let play = editor.icon_button(ui, Action::Play, Icon::Play, vec2(44.0, 28.0));
    if play.enabled() {
        let palette = Palette::of(ui);
        let fill = palette.accent.lerp_to_gamma(
            palette.text,
            if play.hovered() || play.has_focus() { 0.3 } else { 0.0 },
        );
        ui.painter().rect_filled(play.rect, 6, fill);
        Icon::Play.paint(ui.painter(), play.rect.center(), 14.0, palette.card);
    }
}
