//! What runs on the sound card's thread. It never allocates, frees, locks or logs.

use std::sync::atomic::Ordering;

use blipsmith_core::render::analysis::mono;
use cpal::{FromSample, Sample};
use rubato::Resampler as _;
use rubato::audioadapter_buffers::direct::InterleavedSlice;

use super::queues::{
    CallbackQueues, Command, GARBAGE_PER_COMMAND, Garbage, Meters, Playback, Resampler,
};

/// Frames resampled at a time: under a millisecond, which keeps the latency low.
pub const CHUNK: usize = 32;

/// The silence before a repeat.
const REPEAT_GAP_SECONDS: f32 = 0.15;

/// Samples of silence after which the resampler holds nothing more.
const FLUSHED: usize = 512;

/// The most seconds that a swapped-in playback is skipped ahead. If it is further behind, it plays late.
const CATCH_UP_SECONDS: f32 = 0.25;

/// The share of a change in monitor volume that each frame makes, so that the change doesn't click.
const GAIN_SMOOTHING: f32 = 0.005;

pub struct Callback {
    queues: CallbackQueues,
    playback: Option<Playback>,
    next: Option<Playback>,
    resampler: Option<Box<Resampler>>,
    may_repeat: bool,
    repeats: u64,
    /// Engine samples since the player became silent.
    silent_samples: usize,
    chunk: [[f32; 2]; CHUNK],
    chunk_used: usize,
    gain: f32,
    commands_done: u64,
}

impl Callback {
    pub(super) fn new(queues: CallbackQueues) -> Self {
        Self {
            queues,
            playback: None,
            next: None,
            resampler: None,
            may_repeat: false,
            repeats: 0,
            silent_samples: FLUSHED,
            chunk: [[0.0; 2]; CHUNK],
            chunk_used: CHUNK,
            gain: 1.0,
            commands_done: 0,
        }
    }

    /// Fills `out`, which is interleaved and of any length.
    pub fn fill<T: Sample + FromSample<f32>>(&mut self, out: &mut [T], channels: usize) {
        let wanted_gain = f32::from_bits(self.queues.shared.gain_bits.load(Ordering::Relaxed));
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
        // The extra slot is for the playback that a repeat may discard.
        while self.queues.garbage.slots() > GARBAGE_PER_COMMAND
            && let Ok(command) = self.queues.commands.pop()
        {
            self.commands_done += 1;
            self.run_command(command);
        }
    }

    fn run_command(&mut self, command: Command) {
        match (command, &mut self.playback) {
            (Command::Start(playback, resampler), _) => {
                self.start(playback);
                let old = resampler.and_then(|new| self.resampler.replace(new));
                self.discard(old.map(Garbage::Resampler));
            }
            (Command::Swap(mut playback), playing) => {
                playback
                    .catch_up(playing.as_ref().and_then(|playing| playing.position).unwrap_or(0));
                self.start(playback);
            }
            (Command::Next(playback), _) => self.set_next(Some(playback)),
            (Command::Stop, Some(playback)) => {
                playback.player.stop();
                (playback.position, self.may_repeat) = (None, false);
            }
            (Command::Fire(sound), Some(playback)) => {
                playback.player.fire(&sound);
                self.silent_samples = 0;
            }
            (Command::NoteOn(key, note), Some(playback)) => {
                playback.player.note_on(key, &note);
                self.silent_samples = 0;
            }
            (Command::NoteOff(key), Some(playback)) => playback.player.note_off(key),
            (_, None) => {}
        }
    }

    fn start(&mut self, playback: Playback) {
        (self.may_repeat, self.silent_samples) = (playback.position.is_some(), 0);
        let old = self.playback.replace(playback);
        self.discard(old.map(Garbage::Playback));
        self.set_next(None);
    }

    fn set_next(&mut self, next: Option<Playback>) {
        let old = std::mem::replace(&mut self.next, next);
        self.discard(old.map(Garbage::Playback));
    }

    fn discard(&mut self, garbage: Option<Garbage>) {
        if let Some(Err(full)) = garbage.map(|garbage| self.queues.garbage.push(garbage)) {
            // Commands wait for room, so this can't happen; and a leak is better than a dropout.
            std::mem::forget(full);
        }
    }

    fn will_repeat(&self) -> bool {
        self.may_repeat && self.queues.shared.repeat.load(Ordering::Relaxed)
    }

    fn is_playing(&self) -> bool {
        self.silent_samples < FLUSHED || self.will_repeat()
    }

    fn render_chunk(&mut self) {
        self.chunk = [[0.0; 2]; CHUNK];
        if !self.is_playing() {
            // Turning repeat on later doesn't bring an old sound back.
            self.may_repeat = false;
            self.playback.iter_mut().for_each(|playback| playback.position = None);
            return;
        }
        self.repeat_if_due();
        let (Some(playback), Some(resampler)) = (&mut self.playback, &mut self.resampler) else {
            return;
        };
        let Resampler { sinc, pcm, input } = &mut **resampler;
        let (needed, channels) = (sinc.input_frames_next(), playback.format.channels);
        let (pcm, input) = (&mut pcm[..needed * channels], &mut input[..needed * channels]);
        self.silent_samples =
            if playback.player.is_settled() { self.silent_samples + needed } else { 0 };
        playback.render(pcm);
        input
            .iter_mut()
            .zip(&*pcm)
            .for_each(|(float, &sample)| *float = f32::from(sample) / 32_768.0);
        // If the window has stopped reading, only the scope misses these samples.
        pcm.chunks(channels).for_each(|frame| _ = self.queues.samples.push(mono(frame)));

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
        let Some(playback) = &mut self.playback else { return };
        if will_repeat && self.silent_samples as u64 >= playback.format.frames(REPEAT_GAP_SECONDS) {
            self.repeats += 1;
            match self.next.take() {
                Some(next) => self.start(next),
                None => {
                    playback.player.restart();
                    (playback.position, self.silent_samples) = (Some(0), 0);
                }
            }
        }
    }

    fn report(&mut self) {
        let is_playing = self.is_playing();
        if let Some(playback) = self.playback.as_ref().filter(|_| is_playing) {
            let voices = std::array::from_fn(|index| playback.player.voice(index));
            let _ = self.queues.meters.push(Meters {
                position: playback.position,
                repeats: self.repeats,
                voices,
                tracker_position: playback.player.tracker_position(),
            });
        }
        self.queues.shared.is_playing.store(is_playing, Ordering::Relaxed);
        self.queues.shared.commands_done.store(self.commands_done, Ordering::Release);
    }
}

impl Playback {
    fn render(&mut self, out: &mut [i16]) {
        self.player.render(out);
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
            let chunk = samples.min(scratch.len());
            self.render(&mut scratch[..chunk]);
            samples -= chunk;
        }
    }
}
