//! What runs on the sound card's thread. It never allocates, frees, locks or logs.

use std::sync::atomic::Ordering;

use blipsmith_core::render::analysis::mono;
use cpal::{FromSample, Sample};
use rubato::Resampler as _;
use rubato::audioadapter_buffers::direct::InterleavedSlice;

use super::link::{Act, Command, Meters, Ports, Resampler, SPENT_A_COMMAND, Spent};

/// Frames resampled at a time: under a millisecond, so that little is rendered ahead of need.
pub const CHUNK: usize = 32;

/// The silence before a repeat.
const REPEAT_GAP_SECONDS: f32 = 0.15;

/// Samples of silence after which the resampler holds nothing more.
const FLUSHED: usize = 512;

/// The most that a swapped-in act is wound on here, in seconds. Past that it plays late.
const CATCH_UP_SECONDS: f32 = 0.25;

/// How much of the way to a new monitor volume each frame goes, so that a change doesn't click.
const GAIN_SMOOTHING: f32 = 0.005;

pub struct Callback {
    ports: Ports,
    act: Option<Act>,
    next: Option<Act>,
    resampler: Option<Box<Resampler>>,
    may_repeat: bool,
    repeats: u64,
    /// Engine samples since the performance came to rest.
    rested: usize,
    chunk: [[f32; 2]; CHUNK],
    chunk_used: usize,
    gain: f32,
    commands_done: u64,
}

impl Callback {
    pub(super) fn new(ports: Ports) -> Self {
        Self {
            ports,
            act: None,
            next: None,
            resampler: None,
            may_repeat: false,
            repeats: 0,
            rested: FLUSHED,
            chunk: [[0.0; 2]; CHUNK],
            chunk_used: CHUNK,
            gain: 1.0,
            commands_done: 0,
        }
    }

    /// Fills `out`, which is interleaved and of any length.
    pub fn fill<T: Sample + FromSample<f32>>(&mut self, out: &mut [T], channels: usize) {
        let wanted_gain = f32::from_bits(self.ports.shared.gain_bits.load(Ordering::Relaxed));
        if !self.is_playing() {
            self.gain = wanted_gain;
        }
        self.take_commands();
        if !self.is_playing() && self.chunk == [[0.0; 2]; CHUNK] {
            // An idle editor should cost next to nothing.
            out.fill(T::EQUILIBRIUM);
            self.chunk_used = CHUNK;
            self.render_chunk();
            return self.report();
        }
        for frame in out.chunks_mut(channels) {
            if self.chunk_used == CHUNK {
                self.render_chunk();
                self.chunk_used = 0;
            }
            self.gain += (wanted_gain - self.gain) * GAIN_SMOOTHING;
            // Resampling a square wave overshoots.
            let [left, right] =
                self.chunk[self.chunk_used].map(|value| (value * self.gain).clamp(-1.0, 0.999_99));
            self.chunk_used += 1;
            // Only left and right: a surround card's other channels include the subwoofer.
            frame.fill(T::EQUILIBRIUM);
            match frame {
                [first, second, ..] => {
                    (*first, *second) = (T::from_sample(left), T::from_sample(right))
                }
                [only] => *only = T::from_sample(left.midpoint(right)),
                [] => {}
            }
        }
        self.report();
    }

    fn take_commands(&mut self) {
        // The extra slot is for the performance that a repeat may retire.
        while self.ports.spent.slots() > SPENT_A_COMMAND
            && let Ok(command) = self.ports.commands.pop()
        {
            self.commands_done += 1;
            self.obey(command);
        }
    }

    fn obey(&mut self, command: Command) {
        match (command, &mut self.act) {
            (Command::Start(act, resampler), _) => {
                self.start(act);
                let old = resampler.and_then(|new| self.resampler.replace(new));
                self.retire(old.map(Spent::Resampler));
            }
            (Command::Swap(mut act), playing) => {
                act.catch_up(playing.as_ref().and_then(|playing| playing.position).unwrap_or(0));
                self.start(act);
            }
            (Command::Next(act), _) => self.set_next(Some(act)),
            (Command::Stop, Some(act)) => {
                act.performance.stop();
                (act.position, self.may_repeat) = (None, false);
            }
            (Command::Fire(sound), Some(act)) => {
                act.performance.fire(&sound);
                self.rested = 0;
            }
            (Command::Press(key, note), Some(act)) => {
                act.performance.press(key, &note);
                self.rested = 0;
            }
            (Command::LetGo(key), Some(act)) => act.performance.let_go(key),
            (_, None) => {}
        }
    }

    fn start(&mut self, act: Act) {
        (self.may_repeat, self.rested) = (act.position.is_some(), 0);
        let old = self.act.replace(act);
        self.retire(old.map(Spent::Act));
        self.set_next(None);
    }

    fn set_next(&mut self, next: Option<Act>) {
        let old = std::mem::replace(&mut self.next, next);
        self.retire(old.map(Spent::Act));
    }

    fn retire(&mut self, spent: Option<Spent>) {
        if let Some(Err(full)) = spent.map(|spent| self.ports.spent.push(spent)) {
            // Commands wait for room, so this can't happen; and a leak is better than a dropout.
            std::mem::forget(full);
        }
    }

    fn will_repeat(&self) -> bool {
        self.may_repeat && self.ports.shared.repeat.load(Ordering::Relaxed)
    }

    fn is_playing(&self) -> bool {
        self.rested < FLUSHED || self.will_repeat()
    }

    fn render_chunk(&mut self) {
        self.chunk = [[0.0; 2]; CHUNK];
        if !self.is_playing() {
            // Turning repeat on later doesn't bring an old sound back.
            self.may_repeat = false;
            self.act.iter_mut().for_each(|act| act.position = None);
            return;
        }
        self.repeat_if_due();
        let (Some(act), Some(resampler)) = (&mut self.act, &mut self.resampler) else { return };
        let Resampler { sinc, pcm, input } = &mut **resampler;
        let (needed, channels) = (sinc.input_frames_next(), act.format.channels);
        let (pcm, input) = (&mut pcm[..needed * channels], &mut input[..needed * channels]);
        self.rested = if act.performance.is_settled() { self.rested + needed } else { 0 };
        act.render(pcm);
        input
            .iter_mut()
            .zip(&*pcm)
            .for_each(|(float, &sample)| *float = f32::from(sample) / 32_768.0);
        // A window that has stopped reading loses samples, and no more.
        pcm.chunks(channels).for_each(|frame| _ = self.ports.samples.push(mono(frame)));

        let mut output = [0.0; 2 * CHUNK];
        if let (Ok(from), Ok(mut to)) = (
            InterleavedSlice::new(input, channels, needed),
            InterleavedSlice::new_mut(&mut output, channels, CHUNK),
        ) {
            // It fails only on buffers of the wrong size, and would leave silence.
            let _ = sinc.process_into_buffer(&from, &mut to, None);
        }
        for (pair, frame) in self.chunk.iter_mut().zip(output.chunks(channels)) {
            *pair = [frame[0], frame[channels - 1]];
        }
    }

    fn repeat_if_due(&mut self) {
        let will_repeat = self.will_repeat();
        let Some(act) = &mut self.act else { return };
        if will_repeat && self.rested as u64 >= act.format.frames(REPEAT_GAP_SECONDS) {
            self.repeats += 1;
            match self.next.take() {
                Some(next) => self.start(next),
                None => {
                    act.performance.restart();
                    (act.position, self.rested) = (Some(0), 0);
                }
            }
        }
    }

    fn report(&mut self) {
        let is_playing = self.is_playing();
        if let Some(act) = self.act.as_ref().filter(|_| is_playing) {
            let voices = std::array::from_fn(|index| act.performance.voice(index));
            let _ = self.ports.meters.push(Meters {
                position: act.position,
                repeats: self.repeats,
                voices,
                rows: act.performance.rows(),
            });
        }
        self.ports.shared.is_playing.store(is_playing, Ordering::Relaxed);
        self.ports.shared.commands_done.store(self.commands_done, Ordering::Release);
    }
}

impl Act {
    fn render(&mut self, out: &mut [i16]) {
        self.performance.render(out);
        self.position
            .iter_mut()
            .for_each(|frames| *frames += (out.len() / self.format.channels) as u64);
    }

    fn catch_up(&mut self, position: u64) {
        let mut scratch = [0; 512];
        let behind = position.saturating_sub(self.position.unwrap_or(position));
        let mut samples =
            behind.min(self.format.frames(CATCH_UP_SECONDS)) as usize * self.format.channels;
        while samples > 0 {
            let piece = samples.min(scratch.len());
            self.render(&mut scratch[..piece]);
            samples -= piece;
        }
    }
}
