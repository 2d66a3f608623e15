//! Picking one of a few values.

use blipsmith_core::bank::keyword::Keyword;
use eframe::egui::{Color32, ComboBox, Response, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};

use super::icon::{self, Icon};
use crate::ui::theme;

/// A flat button that lights up in `color`. `name` is what a screen reader says.
pub fn chip(ui: &mut Ui, text: &str, name: &str, is_on: bool, color: Color32) -> Response {
    let galley =
        ui.painter().layout_no_wrap(text.to_owned(), theme::font(11.5), Color32::PLACEHOLDER);
    let (rect, response) =
        ui.allocate_exact_size(vec2(galley.size().x.round() + 12.0, 20.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), is_on, name));
    let ink = icon::backdrop(ui, rect, &response, is_on, color);
    ui.painter().galley(rect.center() - galley.size() / 2.0, galley, ink);
    response
}

/// `items` in the order to add them in, so that they read from the left in any row.
pub fn reading_order<T>(ui: &Ui, items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().collect();
    if ui.layout().prefer_right_to_left() {
        items.reverse();
    }
    items
}

/// A chip for every value. Returns the one that was picked, if it has changed.
pub fn chips<K: Keyword>(
    ui: &mut Ui,
    name: &str,
    value: K,
    color: Color32,
    help: &str,
) -> Option<K> {
    ui.spacing_mut().item_spacing.x = 1.0;
    let mut picked = None;
    for &(option, word, label) in reading_order(ui, K::ALL) {
        if chip(ui, label, &format!("{name}: {word}"), option == value, color)
            .on_hover_text(help)
            .clicked()
        {
            picked = Some(option);
        }
    }
    picked.filter(|&picked| picked != value)
}

/// A small picture of a waveform that lights up in `color`.
pub fn wave_button(ui: &mut Ui, icon: Icon, name: &str, is_on: bool, color: Color32) -> Response {
    let button = |ui: &mut Ui| {
        ui.visuals_mut().selection.stroke.color = color;
        icon::button(ui, icon, name, Some(is_on), vec2(25.0, 22.0))
    };
    ui.spacing_mut().item_spacing.x = 1.0;
    ui.scope(button).inner
}

/// A drop-down list. Returns the value that was picked, if it has changed.
pub fn list<T: PartialEq>(
    ui: &mut Ui,
    name: &str,
    value: &T,
    shown: &str,
    options: impl IntoIterator<Item = (T, String)>,
) -> (Option<T>, Response) {
    let mut picked = None;
    let response = ComboBox::from_id_salt(name).selected_text(shown).width(0.0).show_ui(ui, |ui| {
        for (option, label) in options {
            if ui.selectable_label(option == *value, label).clicked() && option != *value {
                picked = Some(option);
            }
        }
    });
    (picked, response.response.accessible_name(name))
}

/// A narrow drop-down list that may have thousands of rows. Returns the row that was picked.
pub fn long_list<'a>(
    ui: &mut Ui,
    name: &str,
    current: usize,
    rows: usize,
    label: impl Fn(usize) -> &'a str,
) -> (Option<usize>, Response) {
    const WIDTH: f32 = 112.0;
    let mut picked = None;
    let list = ComboBox::from_id_salt(name).selected_text(label(current)).width(WIDTH).truncate();
    let entries = |ui: &mut Ui| {
        ui.set_min_width(160.0);
        ScrollArea::vertical().max_height(300.0).show_rows(ui, 22.0, rows, |ui, shown| {
            for row in shown {
                if ui.selectable_label(row == current, label(row)).clicked() {
                    picked = Some(row);
                }
            }
        });
    };
    let response = ui.allocate_ui(vec2(WIDTH, 22.0), |ui| list.show_ui(ui, entries)).inner.response;
    (picked, response.accessible_name(name))
}

pub fn keyword_list<K: Keyword>(ui: &mut Ui, name: &str, value: K) -> (Option<K>, Response) {
    list(
        ui,
        name,
        &value,
        value.label(),
        K::ALL.iter().map(|&(option, _, label)| (option, label.to_owned())),
    )
}
