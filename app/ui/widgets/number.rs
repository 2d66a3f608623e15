//! A parameter as a small number field, for where there is no room for a knob.

use std::cell::Cell;

use blipsmith_core::bank::params::Param;
use eframe::egui::{DragValue, Response, RichText, Tooltip, Ui};

use crate::ui::theme::Palette;

const REFUSAL_SECONDS: f64 = 3.0;

/// Returns the new value. The label goes on the left whichever way the row is laid out.
pub fn number(ui: &mut Ui, param: &'static Param, value: f32) -> Option<f32> {
    let label = |ui: &mut Ui| ui.label(RichText::new(param.label).weak()).on_hover_text(param.help);
    let label_first = !ui.layout().prefer_right_to_left();
    if label_first {
        label(ui);
    }
    let (mut edited, refusal) = (value, Cell::new(None));
    let field = DragValue::new(&mut edited)
        .range(param.limits[0]..=param.limits[1])
        .speed(
            (param.nudged(value.min(param.value_at(0.98)), 0.004)
                - value.min(param.value_at(0.98)))
                / 2.0,
        )
        .update_while_editing(false)
        .custom_formatter(|value, _| param.show(value as f32))
        .custom_parser(|text| {
            param.parse(text, value).map_err(|why| refusal.set(Some(why))).ok().map(f64::from)
        });
    let response = ui.add(field).accessible_name(param.label).on_hover_text(param.help);
    explain(ui, &response, refusal.take());
    if !label_first {
        label(ui);
    }
    let edited = if response.dragged() { param.tidy(edited) } else { edited };
    (edited != value).then_some(edited)
}

/// The field has gone back to its value, so the reason stays beside it for a while.
fn explain(ui: &Ui, field: &Response, refusal: Option<String>) {
    let (id, now) = (field.id.with("refusal"), ui.ctx().time());
    if let Some(why) = refusal {
        ui.data_mut(|data| data.insert_temp(id, (now + REFUSAL_SECONDS, why)));
    }
    let shown = ui.data(|data| data.get_temp::<(f64, String)>(id));
    if let Some((until, why)) = shown.filter(|(until, _)| now < *until && !field.has_focus()) {
        Tooltip::for_widget(field).show(|ui| ui.colored_label(Palette::of(ui).error, why));
        ui.ctx().request_repaint_after_secs((until - now) as f32);
    }
}
