//! A small oscilloscope for each node.

use std::sync::Arc;

use blipsmith_core::bank::picotron::scopes;
use blipsmith_core::render::analysis::{peak, trigger};
use eframe::egui::{Color32, Context, Rect, Stroke, Ui, pos2};
use synth::picotron::{Instrument, SAMPLE_RATE};

use crate::ui::job::Derived;
use crate::ui::widgets::card;

/// Two cycles of middle C, and a little.
const SHOWN: usize = 360;

/// Room for the trigger to find the start of a low note's cycle.
const SEARCHED: usize = 4 * SHOWN;

/// A quieter node is not magnified to fill its scope.
const QUIETEST: u16 = 600;

#[derive(Default)]
pub struct Scopes(Derived<Instrument, [Trace; Instrument::NODES]>);

impl Scopes {
    pub fn of(
        &mut self,
        ctx: &Context,
        instrument: &Instrument,
    ) -> Option<Arc<[Trace; Instrument::NODES]>> {
        self.0.get(ctx, instrument, |instrument, _| Some(scopes::of(&instrument).map(Trace::new)))
    }
}

/// A node's output through a whole note.
pub struct Trace {
    samples: Vec<i16>,
    peak: u16,
    /// Where its loudest stretch ends.
    loudest: usize,
}

impl Trace {
    fn new(samples: Vec<i16>) -> Self {
        let stretches = samples.chunks(SEARCHED).map(peak).zip(1..);
        let (peak, count) = stretches
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .unwrap_or_default();
        Self { samples, peak, loudest: count * SEARCHED }
    }

    /// Shows the moment that is playing, or else the loudest.
    pub fn paint(&self, ui: &Ui, rect: Rect, color: Color32, playhead: Option<f32>) {
        card::well(ui, rect);
        let end = playhead.map_or(self.loudest, |seconds| (seconds * SAMPLE_RATE as f32) as usize);
        let end = end.max(SEARCHED);
        let searched = self.samples.get(end - SEARCHED..end).unwrap_or(&[0; SEARCHED]);
        let shown = &searched[trigger(searched, SHOWN) as usize..][..SHOWN];

        let (area, top) = (rect.shrink(4.0), f32::from(self.peak.max(QUIETEST)));
        let line = shown.iter().enumerate().step_by(2).map(|(at, &sample)| {
            let across = area.left() + area.width() * at as f32 / SHOWN as f32;
            pos2(across, area.center().y - f32::from(sample) / top * area.height() / 2.0)
        });
        let color = if self.peak == 0 { color.gamma_multiply(0.3) } else { color };
        ui.painter().line(line.collect(), Stroke::new(1.2, color));
    }
}
