//! A menu of the menu bar, or a submenu.

use eframe::egui::Ui;

pub fn menu(ui: &mut Ui, title: &str, entries: impl FnOnce(&mut Ui)) {
    ui.menu_button(title, |ui| {
        ui.set_min_width(220.0);
        ui.spacing_mut().item_spacing.y = 1.0;
        entries(ui);
    });
}
