//! The delay lines that all channels share.

use super::Signal;
use crate::picotron::{CROSSFADE, ECHOES, TICK, choices, crossfade, measured};

/// Samples in a line. A longer delay wraps around.
pub const ECHO_LINE: usize = 1 << 15;

/// The 16-bit value that is stored for a signal of 1.
const STEPS: f32 = i16::MAX as f32 / choices::CEILING;

/// Says who uses a delay line. It includes the instrument, so that a channel gets an empty line
/// when its instrument changes.
#[derive(Clone, Copy, PartialEq)]
pub struct Owner {
    pub channel: usize,
    pub instrument: u8,
    pub node: usize,
    pub side: usize,
}

#[derive(Clone, Copy)]
struct Line {
    owner: Owner,
    was_used: bool,
    head: usize,
    /// How many samples the current owner has written. Older samples are ignored, so the line never
    /// needs to be cleared.
    written: usize,
    /// How many of the newest samples are zero.
    quiet: usize,
}

#[derive(Default)]
pub struct Lines([Option<Line>; ECHOES]);

impl Lines {
    /// Adds the echoes to `signal`, unless no line is free. Returns whether more are to come.
    pub fn run(
        &mut self,
        memory: &mut [i16],
        owner: Owner,
        [delay, feedback]: [f32; 2],
        signal: &mut Signal,
    ) -> bool {
        let (memory, _) = memory.as_chunks_mut::<ECHO_LINE>();
        let find = |wanted| {
            self.0.iter().take(memory.len()).position(|line| line.map(|it| it.owner) == wanted)
        };
        let Some(index) = find(Some(owner)).or_else(|| find(None)) else { return false };
        let fresh = Line { owner, was_used: true, head: 0, written: 0, quiet: 0 };
        let (mut line, past) = (self.0[index].unwrap_or(fresh), &mut memory[index]);

        let delay = measured::echo_samples(delay) % ECHO_LINE;
        let feedback = if delay == 0 { 0.0 } else { choices::share(feedback) / STEPS };
        for (at, sample) in signal.iter_mut().enumerate() {
            let here = (line.head + at) % ECHO_LINE;
            let echo = past[here.wrapping_sub(delay) % ECHO_LINE];
            let echo = if delay <= line.written + at { f32::from(echo) } else { 0.0 };
            *sample = choices::limit(*sample + echo * feedback);
            // The last tick left its overlap here. The line gets the same crossfade as the output,
            // or each echo would have clicks that the note does not have.
            let old = if line.written > 0 { f32::from(past[here]) } else { 0.0 };
            let new = *sample * STEPS;
            // Rounding towards zero lets every echo die away.
            past[here] = if at < CROSSFADE { crossfade(old, new, at) } else { new } as i16;
            if at < TICK {
                line.quiet = if past[here] == 0 { (line.quiet + 1).min(ECHO_LINE) } else { 0 };
            }
        }
        line.head = (line.head + TICK) % ECHO_LINE;
        line.written = (line.written + TICK).min(ECHO_LINE);
        self.0[index] = Some(Line { was_used: true, ..line });
        feedback > 0.0 && line.quiet < delay.min(line.written)
    }

    /// Frees the lines that were not run in this tick.
    pub fn end_tick(&mut self) {
        for line in &mut self.0 {
            *line = line.filter(|line| line.was_used).map(|line| Line { was_used: false, ..line });
        }
    }
}
