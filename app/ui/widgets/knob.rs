//! A rotary knob for one parameter.

mod face;
mod turn;

use blipsmith_core::bank::params::Param;
use eframe::egui::accesskit::Action;
use eframe::egui::{
    Color32, CursorIcon, Event, Id, Key, Rect, Response, Sense, Tooltip, Ui, WidgetInfo, vec2,
};
use face::Parts;

use super::text::{Entry, Typed};
use crate::ui::theme::Palette;
use crate::ui::widgets::card;

pub struct Knob<'a> {
    pub param: &'static Param,
    pub value: f32,
    pub color: Color32,
    /// Why the knob does nothing: a word or two, and a sentence.
    pub unused: Option<(&'a str, &'a str)>,
    pub warning: Option<&'a str>,
}

/// What only some knobs show.
#[derive(Clone, Copy, Default)]
pub struct Marks<'a> {
    /// The other end of a range that the value moves over.
    pub from: Option<f32>,
    /// Goes under the value.
    pub caption: Option<&'a str>,
}

impl Knob<'_> {
    /// Returns the new value, if the knob was turned to one.
    pub fn show(self, ui: &mut Ui, rect: Rect) -> Option<f32> {
        self.show_marked(ui, rect, Marks::default())
    }

    pub fn show_marked(self, ui: &mut Ui, rect: Rect, marks: Marks) -> Option<f32> {
        let (id, parts) = (ui.make_persistent_id(self.param.key), Parts::within(rect));
        let dial = ui.interact(parts.label.union(parts.dial), id, Sense::click_and_drag());
        let readout = ui
            .interact(parts.value, id.with("readout"), Sense::CLICK)
            .on_hover_cursor(CursorIcon::Text);
        self.describe(ui, &dial);

        let entry = self.entry(ui, &dial, &readout);
        let is_typing = entry.is_some();
        let typed = entry.and_then(|entry| self.typed(ui, id, parts.value, entry));
        let value = if is_typing { typed } else { self.turned(ui, &dial) };
        let value = value.filter(|&value| value != self.value);

        self.paint(ui, &parts, &dial, value.unwrap_or(self.value), marks, is_typing);
        if !dial.dragged() && !is_typing {
            let dial = dial.on_hover_cursor(CursorIcon::ResizeVertical);
            // It must not cover the value, which the wheel may be changing.
            let gap = parts.caption.bottom() - parts.dial.bottom();
            Tooltip::for_enabled(&dial).gap(gap).show(|ui| self.tooltip(ui));
        }
        value
    }

    fn describe(&self, ui: &Ui, dial: &Response) {
        dial.widget_info(|| {
            WidgetInfo::slider(ui.is_enabled(), self.value.into(), self.param.label)
        });
        ui.ctx().accesskit_node_builder(dial.id, |node| {
            node.set_value(self.param.show(self.value));
            node.set_description(
                self.warning.or(self.unused.map(|why| why.1)).unwrap_or(self.param.help),
            );
            node.set_min_numeric_value(self.param.limits[0].into());
            node.set_max_numeric_value(self.param.limits[1].into());
            [Action::Increment, Action::Decrement, Action::SetValue]
                .into_iter()
                .for_each(|action| node.add_action(action));
        });
    }

    /// The text being typed, if there is any or typing starts now.
    fn entry(&self, ui: &Ui, dial: &Response, readout: &Response) -> Option<Entry> {
        if let Some(entry) = ui.data_mut(|data| data.remove_temp(dial.id)) {
            return Some(entry);
        }
        let (has_focus, is_clicked) = (dial.has_focus(), readout.clicked());
        ui.input_mut(|input| {
            if is_clicked || (has_focus && input.consume_key(input.modifiers, Key::Enter)) {
                return Some(Entry::replacing(&self.param.show(self.value)));
            }
            // The field that opens reads the character itself.
            let starts_a_number = |event: &Event| matches!(event, Event::Text(text) if text.starts_with(|c: char| c.is_ascii_digit() || "-.,".contains(c)));
            (has_focus && input.events.iter().any(starts_a_number)).then(|| Entry::replacing(""))
        })
    }

    fn typed(&self, ui: &mut Ui, id: Id, rect: Rect, mut entry: Entry) -> Option<f32> {
        // What is shown is rounded, so leaving it as it was must not change the value.
        let read = |text: &str| {
            if text == self.param.show(self.value) {
                Ok(self.value)
            } else {
                self.param.parse(text, self.value)
            }
        };
        let by_keyboard = ui.input(|input| {
            !input.pointer.any_down()
                && !input.pointer.any_released()
                && !input.key_pressed(Key::Tab)
        });
        let value = match entry.show(
            ui,
            id.with("entry"),
            rect.expand2(vec2(0.0, 2.0)),
            &format!("{} value", self.param.label),
            read,
        ) {
            Typed::StillTyping => {
                ui.data_mut(|data| data.insert_temp(id, entry));
                return None;
            }
            Typed::Accepted(value) => Some(value),
            Typed::Abandoned => None,
        };
        if by_keyboard {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        value
    }

    fn tooltip(&self, ui: &mut Ui) {
        ui.label(self.param.help);
        if let Some((_, reason)) = self.unused {
            ui.weak(format!("No effect now, but the value is kept. {reason}"));
        }
        if let Some(warning) = self.warning {
            ui.colored_label(Palette::of(ui).warning, warning);
        }
        let how = format!(
            "Drag or scroll, with Shift for fine steps. Double-click resets. Click the value to type {}.",
            self.param.unit.examples()
        );
        card::small_print(ui, how);
    }
}
