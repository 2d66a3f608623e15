//! Sums the voices of one route in order, and passes the sum to the route's output processing.

use super::allocator::Slots;
use super::voice::{Hold, Signal, Voice, VoiceStatus};
use super::{Config, Event, VOICES};

/// Samples mixed at a time. A larger chunk is faster, but each sample costs eight bytes of RAM.
const CHUNK: usize = 192;

/// What turns a route's summed voices into samples.
pub(super) trait Output: Default {
    type Signal: Signal;

    /// `bus` is as long as `out`, and may be overwritten.
    fn finish(&mut self, bus: &mut [Sample<Self>], out: &mut [i16], master: f32, config: &Config);

    /// Whether, with no voice sounding, the output will never change again.
    fn is_settled(&self, config: &Config) -> bool;
}

type Sample<O> = <<O as Output>::Signal as Signal>::Sample;

/// A mixer of any route.
pub(super) trait Mix {
    fn slots(&self) -> Slots;
    fn start(&mut self, slot: usize, event: &Event, hold: Hold, config: &Config);
    fn release(&mut self, slot: usize);
    fn stop(&mut self, slot: usize);
    fn set_volume(&mut self, slot: usize, volume: f32);
    fn status(&self, slot: usize, config: &Config) -> Option<VoiceStatus>;
    fn is_settled(&self, config: &Config) -> bool;
    /// Returns the number of samples up to the last one in which a voice sounded.
    fn render(&mut self, out: &mut [i16], master: f32, config: &Config) -> usize;
}

pub(super) struct Mixer<O: Output> {
    voices: [Voice<O::Signal>; VOICES],
    output: O,
    bus: [Sample<O>; CHUNK],
    scratch: [Sample<O>; CHUNK],
}

impl<O: Output> Default for Mixer<O> {
    fn default() -> Self {
        Self {
            voices: Default::default(),
            output: O::default(),
            bus: [Default::default(); CHUNK],
            scratch: [Default::default(); CHUNK],
        }
    }
}

impl<O: Output> Mix for Mixer<O> {
    fn slots(&self) -> Slots {
        self.voices.each_ref().map(Voice::slot)
    }

    fn start(&mut self, slot: usize, event: &Event, hold: Hold, config: &Config) {
        self.voices[slot].start(event, hold, config);
    }

    fn release(&mut self, slot: usize) {
        if let Some(voice) = self.voices.get_mut(slot) {
            voice.release();
        }
    }

    fn stop(&mut self, slot: usize) {
        if let Some(voice) = self.voices.get_mut(slot) {
            *voice = Voice::default();
        }
    }

    fn set_volume(&mut self, slot: usize, volume: f32) {
        if let Some(voice) = self.voices.get_mut(slot) {
            voice.set_volume(volume);
        }
    }

    fn status(&self, slot: usize, config: &Config) -> Option<VoiceStatus> {
        self.voices.get(slot)?.status(config)
    }

    fn is_settled(&self, config: &Config) -> bool {
        !self.voices.iter().any(Voice::is_active) && self.output.is_settled(config)
    }

    fn render(&mut self, out: &mut [i16], master: f32, config: &Config) -> usize {
        let mut sounded = 0;
        for (index, out) in out.chunks_mut(CHUNK).enumerate() {
            let bus = &mut self.bus[..out.len()];
            bus.fill(Default::default());
            for voice in self.voices.iter_mut().filter(|voice| voice.is_active()) {
                let samples = voice.render(bus, &mut self.scratch, master, config);
                sounded = sounded.max(index * CHUNK + samples);
            }
            self.output.finish(bus, out, master, config);
        }
        sounded
    }
}
