//! The padlock that stops generators and mutation from changing a setting.

use eframe::egui::{Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::icon::Icon;
use crate::ui::theme::Palette;

/// Sits on the top left corner of `area`, and shows while it is shut or the pointer is near.
/// Returns whether it was clicked.
pub fn badge(ui: &Ui, area: Rect, label: &str, is_locked: bool) -> bool {
    let (palette, name) = (Palette::of(ui), format!("Lock {}", label.to_lowercase()));
    let rect = Rect::from_center_size(area.left_top(), Vec2::splat(15.0));
    // It takes no focus, so that Tab goes straight from knob to knob.
    let response = ui.interact(rect, ui.make_persistent_id(&name), Sense::CLICK);
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_locked, &name));
    if is_locked || ui.rect_contains_pointer(area.union(rect).expand(10.0)) {
        let ink = match (is_locked, response.hovered()) {
            (true, _) => palette.warning,
            (false, true) => palette.text,
            (false, false) => palette.faint,
        };
        Icon::Lock(is_locked).paint(ui.painter(), rect.center() - vec2(0.0, 0.5), 10.0, ink);
    }
    response.on_hover_text(format!("{name}: generators and Mutate leave it as it is.")).clicked()
}

/// The area that puts a padlock just left of a row of buttons.
pub fn beside(buttons: Rect) -> Rect {
    buttons.with_min_x(buttons.left() - 8.0).with_min_y(buttons.center().y)
}
