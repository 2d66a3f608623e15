//! Sweeps and pitch envelopes. Both are played as a series of segments.

use crate::pr32::{Breakpoints, Config, Curve, Event, LfoTarget, Route};

/// A glide from one pitch to another. The next sample's pitch is `position / length` of the way.
#[derive(Clone, Copy)]
pub(in crate::pr32) struct Segment {
    pub from: f32,
    pub to: f32,
    /// Only exponential if both ends are above zero.
    pub curve: Curve,
    pub position: u32,
    /// At least 1.
    pub length: u32,
    /// Part of a pitch envelope, not of a sweep.
    pub is_envelope: bool,
    /// Samples until the next segment.
    left: u32,
}

#[derive(Clone, Copy, Default)]
enum Plan {
    #[default]
    Done,
    Sweep {
        from: f32,
        to: f32,
        length: u32,
    },
    /// `segment_index` is the first one that may still be playing.
    Envelope {
        points: Breakpoints,
        segment_index: usize,
    },
}

#[derive(Clone, Copy, Default)]
pub(super) struct Glide {
    plan: Plan,
    curve: Curve,
    segment: Option<Segment>,
    /// Samples rendered since the note began.
    age: u32,
}

impl Glide {
    /// `note_length` is zero for a note without an end.
    pub fn new(event: &Event, frequency: f32, note_length: u64, config: &Config) -> Self {
        let plan = if event.pitch_envelope.as_slice().len() >= 2 {
            Plan::Envelope { points: event.pitch_envelope, segment_index: 0 }
        } else if sweep_sounds(event, config) && (note_length > 0 || event.looping) {
            let mut length = config.samples(event.sweep_duration).max(1);
            if note_length > 0 {
                length = u64::from(length).min(note_length) as u32;
            }
            Plan::Sweep { from: frequency, to: event.sweep_end_hz, length }
        } else {
            Plan::Done
        };
        Self { plan, curve: event.sweep_curve, segment: None, age: 0 }
    }

    pub fn segment(&self) -> Option<&Segment> {
        self.segment.as_ref()
    }

    /// If the current segment has ended, starts the next one and returns it.
    #[inline]
    pub fn take_new_segment(&mut self, config: &Config) -> Option<&Segment> {
        if self.segment.is_some() {
            return None;
        }
        self.segment = Some(match self.plan {
            Plan::Done => return None,
            Plan::Sweep { from, to, length } => self.sweep_segment(from, to, length),
            Plan::Envelope { points, segment_index } => {
                self.envelope_segment(points, segment_index, config)
            }
        });
        self.segment()
    }

    /// A sweep's last sample has exactly the end pitch, so that sample is a separate segment.
    fn sweep_segment(&mut self, from: f32, to: f32, length: u32) -> Segment {
        if self.age + 1 < length {
            return Segment {
                left: length - 1,
                ..Segment::travel(from, to, self.curve, 0, length)
            };
        }
        self.plan = Plan::Done;
        Segment::hold(to, 1)
    }

    fn envelope_segment(&mut self, points: Breakpoints, first: usize, config: &Config) -> Segment {
        // The engine increases its sample counter before it computes the pitch.
        let age = self.age.saturating_add(1);
        let list = points.as_slice();
        for (segment_index, pair) in list.windows(2).enumerate().skip(first) {
            let ([start, from], [end, to]) = (pair[0], pair[1]);
            let start = breakpoint_sample(start, config);
            let length = breakpoint_sample(end, config).saturating_sub(start).max(1);
            if age < start.saturating_add(length) {
                self.plan = Plan::Envelope { points, segment_index };
                let segment = match age.checked_sub(start) {
                    Some(position) => Segment::travel(from, to, self.curve, position, length),
                    None => Segment::hold(from, start - age),
                };
                return Segment { is_envelope: true, ..segment };
            }
        }
        self.plan = Plan::Done;
        let [_, last] = list[list.len() - 1];
        Segment { is_envelope: true, ..Segment::hold(last, 1) }
    }

    pub fn steady_for(&self) -> u32 {
        self.segment.map_or(u32::MAX, |segment| segment.left)
    }

    /// `samples` is at most [`steady_for`](Self::steady_for).
    pub fn advance(&mut self, samples: u32) {
        if let Some(segment) = &mut self.segment {
            self.age = self.age.saturating_add(samples);
            segment.position = segment.position.saturating_add(samples).min(segment.length);
            segment.left -= samples;
            if segment.left == 0 {
                self.segment = None;
            }
        }
    }
}

impl Segment {
    fn travel(from: f32, to: f32, curve: Curve, position: u32, length: u32) -> Self {
        let curve = if from > 0.0 && to > 0.0 { curve } else { Curve::Linear };
        Self { from, to, curve, position, length, is_envelope: false, left: length - position }
    }

    /// A segment that stays at one pitch for `samples`.
    fn hold(hz: f32, samples: u32) -> Self {
        Self { left: samples, ..Self::travel(hz, hz, Curve::Linear, 1, 1) }
    }
}

fn sweep_sounds(event: &Event, config: &Config) -> bool {
    let has_vibrato =
        event.instrument.lfo_target == LfoTarget::Pitch && event.instrument.lfo_frequency > 0.0;
    let needs_vibrato =
        config.route == Route::Integer && config.rules().integer_sweep_needs_vibrato;
    event.sweep_end_hz > 0.0 && event.sweep_duration > 0.0 && (has_vibrato || !needs_vibrato)
}

/// Unlike every other time in the engine, a breakpoint's is converted in `f64`.
pub(super) fn breakpoint_sample(seconds: f32, config: &Config) -> u32 {
    (f64::from(seconds) * f64::from(config.sample_rate)) as u32
}
