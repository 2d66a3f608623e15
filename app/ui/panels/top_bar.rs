//! Menus, target and transport.

use blipsmith_core::bank::Engine;
use blipsmith_core::bank::keyword::Keyword;
use eframe::egui::{MenuBar, Rect, Ui, vec2};

use super::menus;
use crate::ui::action::{Action, SidebarTab};
use crate::ui::command::{CloseReason, Command};
use crate::ui::context::PanelContext;
use crate::ui::engines::Engines;
use crate::ui::theme::Palette;
use crate::ui::widgets::card;
use crate::ui::widgets::choice::{chip, list, reading_order};
use crate::ui::widgets::icon::Icon;

const MENUS_WIDTH: f32 = 300.0;

pub fn show(ui: &mut Ui, rect: Rect, cx: &mut PanelContext, engines: &mut Engines) {
    let (left, right) = rect.split_left_right_at_x(rect.left() + MENUS_WIDTH);
    let bar = Rect::from_center_size(left.center(), vec2(left.width(), 24.0));
    MenuBar::new().ui(&mut card::row(ui, bar, "menus"), |ui| {
        ui.spacing_mut().button_padding.x = 5.0;
        ui.spacing_mut().item_spacing.x = 1.0;
        menus::show(ui, cx, engines);
    });
    let ui = &mut card::row(ui, right, "bar");
    engine(ui, cx);
    engines.target_bar(ui, cx);
    card::from_right(ui, |ui| {
        sidebar_tabs(ui, cx);
        ui.add_space(10.0);
        transport(ui, cx);
    });
}

/// A bank moves between the generations of one engine with nothing lost. Another engine's bank has
/// other parts, so choosing one starts a new bank.
fn engine(ui: &mut Ui, cx: &mut PanelContext) {
    let current = cx.document.bank().engine();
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
            let mut changed = cx.document.bank().clone();
            changed.set_engine(engine);
            match changed.problems().first() {
                Some(problem) => {
                    cx.notify(format!("The engine was not changed, because of {problem}."))
                }
                None => cx.document.edit("Change engine", |bank| *bank = changed),
            }
        }
        Some(engine) => cx.send(Command::CloseBank(CloseReason::Starter(engine))),
        None => {}
    }
}

fn sidebar_tabs(ui: &mut Ui, cx: &mut PanelContext) {
    ui.spacing_mut().item_spacing.x = 1.0;
    for action in reading_order(ui, SidebarTab::ALL.map(Action::Sidebar)) {
        let is_on = cx.is_on(action) == Some(true);
        cx.bind(chip(ui, action.label(), action.label(), is_on, Palette::of(ui).accent), action);
    }
    cx.icon_button(ui, Action::Piano, Icon::Piano, vec2(28.0, 24.0));
}

fn transport(ui: &mut Ui, cx: &mut PanelContext) {
    ui.spacing_mut().item_spacing.x = 2.0;
    let buttons = [
        (Action::PlayOnChange, Icon::Bolt),
        (Action::Repeat, Icon::Repeat),
        (Action::Stop, Icon::Stop),
    ];
    for (action, icon) in buttons {
        cx.icon_button(ui, action, icon, vec2(28.0, 28.0));
    }
    let play = cx.icon_button(ui, Action::Play, Icon::Play, vec2(44.0, 28.0));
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
