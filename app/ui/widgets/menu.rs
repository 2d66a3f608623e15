//! Buttons that open a menu.

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{Button, PopupCloseBehavior, Response, Ui};

pub fn menu(ui: &mut Ui, title: &str, entries: impl FnOnce(&mut Ui)) {
    ui.menu_button(title, |ui| {
        ui.set_min_width(220.0);
        ui.spacing_mut().item_spacing.y = 1.0;
        entries(ui);
    });
}

/// A button that opens a few settings. They stay open until a click outside them.
pub fn settings_menu(ui: &mut Ui, button: Button, settings: impl FnOnce(&mut Ui)) -> Response {
    let stay_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let (response, _) = MenuButton::from_button(button).config(stay_open).ui(ui, |ui| {
        ui.reset_style();
        settings(ui);
    });
    response
}
