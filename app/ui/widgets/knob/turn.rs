//! Turning a knob by pointer, wheel, keys or a screen reader.

use blipsmith_core::bank::units::Unit;
use eframe::egui::accesskit::{Action, ActionData};
use eframe::egui::{Event, EventFilter, Key, MouseWheelUnit, Response, Ui, Vec2};

use super::Knob;

/// Points of dragging from one end of the knob to the other.
const DRAG_TRAVEL: f32 = 220.0;
const FINE: f32 = 0.1;
/// Points of a touchpad's scrolling that count as one notch of a wheel.
const NOTCH: f32 = 20.0;
const SETTLING_SECONDS: f64 = 0.5;

impl Knob<'_> {
    pub(super) fn turned(&self, ui: &Ui, dial: &Response) -> Option<f32> {
        let param = self.param;
        let speed = if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
        if dial.clicked() || dial.drag_started() {
            dial.request_focus();
        }
        if dial.double_clicked() {
            return Some(param.default);
        }
        // The position is stored apart from the rounded value. Otherwise a slow drag would never move it.
        let position_id = dial.id.with("position");
        if dial.drag_started() {
            ui.data_mut(|data| data.insert_temp(position_id, param.position(self.value)));
        }
        if dial.dragged() && dial.drag_delta() != Vec2::ZERO {
            let travel = (dial.drag_delta().x - dial.drag_delta().y) / DRAG_TRAVEL * speed;
            return Some(ui.data_mut(|data| {
                let position = data.get_temp_mut_or(position_id, param.position(self.value));
                *position = (*position + travel).clamp(0.0, 1.0);
                param.value_at(*position)
            }));
        }
        let notches = wheel_notches(ui, dial) + key_notches(ui, dial);
        if notches != 0.0 {
            let semitone = 1.0 / (12.0 * (param.range[1] / param.range[0]).log2());
            let notch = if param.unit == Unit::Pitch {
                semitone * (1.0 - param.position(param.range[0]))
            } else {
                0.01
            };
            return Some(param.nudged(self.value, notches * notch * speed));
        }
        ui.input(|input| {
            input.accesskit_action_requests(dial.id, Action::SetValue).find_map(|request| {
                match &request.data {
                    Some(ActionData::NumericValue(value)) if value.is_finite() => {
                        Some((*value as f32).clamp(param.limits[0], param.limits[1]))
                    }
                    Some(ActionData::Value(text)) => param.parse(text, self.value).ok(),
                    _ => None,
                }
            })
        })
    }
}

fn wheel_notches(ui: &Ui, dial: &Response) -> f32 {
    if has_just_moved(ui, dial) || !dial.hovered() {
        return 0.0;
    }
    let turned = ui.input_mut(|input| {
        input.smooth_scroll_delta = Vec2::ZERO;
        // Some systems turn the wheel sideways while Shift is down.
        let notches = input.events.iter().map(|event| match *event {
            Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
                (delta.x + delta.y) / NOTCH
            }
            Event::MouseWheel { delta, .. } => delta.x + delta.y,
            _ => 0.0,
        });
        notches.sum::<f32>()
    });
    ui.data_mut(|data| {
        let part_turned: &mut f32 = data.get_temp_mut_or_default(dial.id.with("wheel"));
        let total = *part_turned + turned;
        *part_turned = total.fract();
        total.trunc()
    })
}

/// If scrolling has moved the knob under the pointer, the wheel keeps scrolling the window.
fn has_just_moved(ui: &Ui, dial: &Response) -> bool {
    let (now, top) = (ui.ctx().time(), dial.rect.top());
    ui.data_mut(|data| {
        let last = data.get_temp_mut_or(dial.id.with("moved"), (top, f64::NEG_INFINITY));
        if last.0 != top {
            *last = (top, now);
        }
        now - last.1 < SETTLING_SECONDS
    })
}

fn key_notches(ui: &Ui, dial: &Response) -> f32 {
    let has_focus = dial.has_focus();
    if has_focus {
        let arrows = EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..EventFilter::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(dial.id, arrows));
    }
    ui.input(|input| {
        let keys = [
            (Key::ArrowUp, 1.0),
            (Key::ArrowRight, 1.0),
            (Key::ArrowDown, -1.0),
            (Key::ArrowLeft, -1.0),
            (Key::PageUp, 12.0),
            (Key::PageDown, -12.0),
        ];
        let pressed = keys
            .iter()
            .filter(|_| has_focus)
            .map(|&(key, notches)| input.num_presses(key) as f32 * notches);
        let asked = |action| input.num_accesskit_action_requests(dial.id, action) as f32;
        pressed.sum::<f32>() + asked(Action::Increment) - asked(Action::Decrement)
    })
}
