//! The duties that a pulse jumps to, and when.

use super::glide::breakpoint_sample;
use crate::pr32::{Breakpoints, Config, Event, Wave};

#[derive(Clone, Copy, Default)]
pub(super) struct DutySteps {
    /// The first sample that has the duty, and the duty.
    steps: [(u32, f32); Breakpoints::MAX],
    len: u8,
    next: u8,
    age: u32,
}

impl DutySteps {
    /// If `late` is true, each step is heard one sample after its time.
    pub fn new(event: &Event, late: bool, config: &Config) -> Self {
        let mut all = Self::default();
        if event.wave != Wave::Pulse {
            return all;
        }
        let mut leading = true;
        for (step, &[seconds, duty]) in all.steps.iter_mut().zip(event.duty_steps.as_slice()) {
            // The first steps, if their time is zero, apply when the note starts. The others apply
            // when their sample is reached.
            leading &= seconds <= 0.0;
            let taken_on = breakpoint_sample(seconds, config).saturating_sub(1);
            *step = (taken_on + u32::from(late && !leading), duty.clamp(0.0, 1.0));
            all.len += 1;
        }
        all
    }

    fn pending(&self) -> Option<(u32, f32)> {
        (self.next < self.len).then(|| self.steps[usize::from(self.next)])
    }

    pub fn take_due(&mut self) -> Option<f32> {
        let (_, duty) = self.pending().filter(|&(sample, _)| sample <= self.age)?;
        self.next += 1;
        Some(duty)
    }

    /// Samples until the next step. Take all steps that are due before calling this.
    pub fn steady_for(&self) -> u32 {
        self.pending().map_or(u32::MAX, |(sample, _)| sample - self.age)
    }

    pub fn advance(&mut self, samples: u32) {
        self.age = self.age.saturating_add(samples);
    }
}
