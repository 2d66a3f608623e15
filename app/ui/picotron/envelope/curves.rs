//! The graphs of an ADSR and an LFO. They draw the levels that the engine gives.

use blipsmith_core::bank::picotron::params::{seconds, time, time_byte};
use eframe::egui::{Rect, Ui};
use synth::picotron::{Envelope, Moment, TICKS_A_SECOND};

use super::ROW_TICKS;
use crate::ui::theme::Palette;
use crate::ui::widgets::graph::Graph;

/// More than a graph has room to tell apart.
const MAX_POINTS: u32 = 1_500;

pub fn adsr(ui: &Ui, rect: Rect, envelope: &mut Envelope, caption: &str, playhead: Option<f32>) {
    let ticks = |stage| envelope.ticks(stage);
    let [attack, decay, release] =
        [Envelope::ATTACK, Envelope::DECAY, Envelope::RELEASE].map(ticks);
    // The editor's own note is held for a second. A slower envelope is drawn held to its sustain.
    let held = (attack + decay + decay / 8).max(TICKS_A_SECOND);
    let playhead = playhead.filter(|&now| held == TICKS_A_SECOND || now < 1.0);
    let graph = plot(ui, rect, envelope, held + release, held, caption, playhead);

    let sustain = f32::from(envelope.data[Envelope::SUSTAIN]) / 255.0;
    // The last added wins where handles overlap, and that must be the one that can move away.
    for (name, stage, start, length, level) in [
        ("Attack", Envelope::ATTACK, 0, attack, 1.0),
        ("Decay", Envelope::DECAY, attack, decay, sustain),
        ("Release", Envelope::RELEASE, held, release, 0.0),
    ] {
        let (moved, _) = graph.handle(name, [seconds(start + length), level], &time(length));
        if let Some([at, level]) = moved {
            envelope.data[stage] = nearest_time(at - seconds(start));
            if stage == Envelope::DECAY {
                envelope.data[Envelope::SUSTAIN] = (level * 255.0).round() as u8;
            }
        }
    }
}

pub fn lfo(ui: &Ui, rect: Rect, envelope: &mut Envelope, caption: &str, playhead: Option<f32>) {
    let period = envelope.period_ticks(ROW_TICKS);
    let end = (2 * period).max(TICKS_A_SECOND);
    let graph = plot(ui, rect, envelope, end, u32::MAX, caption, playhead);
    let point = [seconds(period), level(envelope, period, u32::MAX)];
    if let (Some([at, _]), _) = graph.handle("Period", point, &time(period)) {
        envelope.data[Envelope::PERIOD] = nearest_time(at).max(1);
    }
}

fn plot<'a>(
    ui: &'a Ui,
    rect: Rect,
    envelope: &Envelope,
    ticks: u32,
    held: u32,
    caption: &str,
    playhead: Option<f32>,
) -> Graph<'a> {
    let graph = Graph::new(ui, rect, seconds(ticks), Palette::of(ui).accent);
    let last = ((graph.span() * TICKS_A_SECOND as f32) as u32).max(1);
    let points = (0..=last).step_by(last.div_ceil(MAX_POINTS) as usize);
    graph.played(0.0, points.map(|tick| [seconds(tick), level(envelope, tick, held)]));
    graph.caption(caption);
    playhead.into_iter().for_each(|seconds| graph.playhead(seconds));
    graph
}

fn level(envelope: &Envelope, tick: u32, held: u32) -> f32 {
    let released = tick.checked_sub(held);
    envelope.level(Moment { held: tick.min(held), released, row_ticks: ROW_TICKS, chance: 0.0 })
}

fn nearest_time(wanted: f32) -> u8 {
    time_byte(wanted / seconds(1))
}
