//! What an effect does, drawn beside its knobs. A knob with a range adds a faint line for its start.

use eframe::egui::{Align2, Color32, Pos2, Rect, Stroke, Ui, pos2, vec2};
use synth::picotron::{Kind, Node, SAMPLE_RATE, choices, measured};

use super::source::is_ranged;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::{card, text};

const POINTS: usize = 160;
const ECHO_SECONDS: f32 = 2.0;

pub fn show(ui: &Ui, rect: Rect, node: &Node, color: Color32) {
    card::well(ui, rect);
    let area = Rect::from_min_max(rect.min + vec2(10.0, 22.0), rect.max - vec2(10.0, 10.0));
    let place = |[x, y]: [f32; 2]| -> Pos2 {
        pos2(area.left() + x * area.width(), area.bottom() - y.clamp(0.0, 1.0) * area.height())
    };
    let (caption, shape): (_, fn([f32; 4]) -> _) = match node.kind() {
        Kind::Filter => ("Level from 20 Hz to 20 kHz", filter),
        Kind::Echo => ("Echoes in the first two seconds", echoes),
        _ => ("Output against input", transfer),
    };
    let has_range = node.knobs().any(|(_, param)| is_ranged(param));
    for (level, ink) in
        [(0.0, color.gamma_multiply(0.3)), (1.0, color)].into_iter().skip(usize::from(!has_range))
    {
        let mut values = [0.0; 4];
        for (value, (knob, param)) in values.iter_mut().zip(node.knobs()) {
            *value = param.at(knob, if is_ranged(param) { level } else { 1.0 });
        }
        for line in shape(values) {
            ui.painter().line(line.into_iter().map(place).collect(), Stroke::new(1.8, ink));
        }
    }
    let room = rect.shrink2(vec2(8.0, 5.0));
    text::fitted(ui, room, Align2::LEFT_TOP, caption, theme::font(10.5), Palette::of(ui).faint);
}

/// Lines through points from 0 to 1 both ways.
type Drawing = Vec<Vec<[f32; 2]>>;

fn curve(height: impl Fn(f32) -> f32) -> Drawing {
    let across = (0..=POINTS).map(|point| point as f32 / POINTS as f32);
    vec![across.map(|x| [x, height(x)]).collect()]
}

/// From -48 dB to +24 dB.
fn filter([low, high, resonance, _]: [f32; 4]) -> Drawing {
    let (low, high) = (measured::low_pass_rate(low), measured::high_pass_rate(high));
    let momentum = choices::filter_momentum(resonance);
    curve(|x| {
        let angle = std::f32::consts::TAU * 20.0 * 1000f32.powf(x) / SAMPLE_RATE as f32;
        // The size of 1 + a/z + b/z², where z is on the unit circle at this frequency.
        let size = |a: f32, b: f32| ((1.0 + b) * angle.cos() + a).hypot((1.0 - b) * angle.sin());
        let gain = low / size(low - 1.0 - momentum, momentum) * (1.0 - high) * size(-1.0, 0.0)
            / size(high - 1.0, 0.0);
        (20.0 * gain.log10() + 48.0) / 72.0
    })
}

fn echoes([delay, feedback, ..]: [f32; 4]) -> Drawing {
    let gap = measured::echo_samples(delay) as f32 / SAMPLE_RATE as f32 / ECHO_SECONDS;
    let bars = (0..POINTS as i32).map(|count| (count as f32 * gap, (feedback / 255.0).powi(count)));
    bars.take_while(|&(x, _)| x <= 1.0).map(|(x, level)| vec![[x, 0.0], [x, level]]).collect()
}

fn transfer([gain, elbow, cut, mix]: [f32; 4]) -> Drawing {
    let shape = choices::shaper(gain, elbow, cut);
    curve(|x| 0.5 + 0.5 * shape(2.0 * x - 1.0) * mix / 64.0)
}
