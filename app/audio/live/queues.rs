//! The queues between the window and the callback.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};

use blipsmith_core::bank::Program;
use blipsmith_core::bank::program::{AudioFormat, MAX_VOICES, Player, TrackerPosition, Voice};
use blipsmith_core::render::resample;
use rtrb::{Consumer, Producer, RingBuffer};
use rubato::Async;

use super::callback::{CHUNK, Callback};

pub const COMMANDS: usize = 64;

/// The most pieces of garbage that one command can make.
pub const GARBAGE_PER_COMMAND: usize = 3;

const SCOPE_SAMPLES: usize = 1 << 15;
const METER_READINGS: usize = 64;

pub enum Command {
    /// It comes with a resampler if the format has changed.
    Start(Playback, Option<Box<Resampler>>),
    /// Replaces the current playback, and continues from its position.
    Swap(Playback),
    Next(Playback),
    Fire(Program),
    NoteOn(u8, Program),
    NoteOff(u8),
    Stop,
}

/// A player and its position.
pub struct Playback {
    pub player: Box<dyn Player>,
    pub format: AudioFormat,
    /// Frames since the program started. None if the player is only there to play keys.
    pub position: Option<u64>,
}

/// What the callback no longer needs. It must not free memory, so the window's thread does.
#[expect(dead_code, reason = "carried only to be dropped on the window's thread")]
pub enum Garbage {
    Playback(Playback),
    Resampler(Box<Resampler>),
}

pub struct Resampler {
    pub sinc: Async<f32>,
    pub pcm: Vec<i16>,
    pub input: Vec<f32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Meters {
    pub position: Option<u64>,
    /// How often anything has been repeated since the sound card was opened.
    pub repeats: u64,
    pub voices: [Option<Voice>; MAX_VOICES],
    pub tracker_position: TrackerPosition,
}

/// Settings and flags, of which only the latest value matters.
#[derive(Default)]
pub struct Shared {
    pub gain_bits: AtomicU32,
    pub repeat: AtomicBool,
    pub is_playing: AtomicBool,
    /// Stored after `is_playing`, so that a start is never seen as done before it is seen playing.
    pub commands_done: AtomicU64,
}

/// The window's ends of the queues.
pub struct Queues {
    commands: Producer<Command>,
    garbage: Consumer<Garbage>,
    samples: Consumer<i16>,
    meters: Consumer<Meters>,
    shared: Arc<Shared>,
    commands_sent: u64,
    device_rate: u32,
    /// The program whose player the callback will have after it has run every queued command.
    loaded: Option<Program>,
    /// Programs that the callback may still hold. They are kept so that it never frees one.
    kept_alive: Vec<Program>,
}

/// The callback's ends of the queues.
pub struct CallbackQueues {
    pub commands: Consumer<Command>,
    pub garbage: Producer<Garbage>,
    pub samples: Producer<i16>,
    pub meters: Producer<Meters>,
    pub shared: Arc<Shared>,
}

pub fn pair(device_rate: u32) -> (Queues, Callback) {
    let (commands, commands_out) = RingBuffer::new(COMMANDS);
    let (garbage_in, garbage) = RingBuffer::new((COMMANDS + 2) * GARBAGE_PER_COMMAND);
    let (samples_in, samples) = RingBuffer::new(SCOPE_SAMPLES);
    let (meters_in, meters) = RingBuffer::new(METER_READINGS);
    let shared = Arc::new(Shared { gain_bits: 1f32.to_bits().into(), ..Shared::default() });
    let callback_ends = CallbackQueues {
        commands: commands_out,
        garbage: garbage_in,
        samples: samples_in,
        meters: meters_in,
        shared: shared.clone(),
    };
    let queues = Queues {
        commands,
        garbage,
        samples,
        meters,
        shared,
        commands_sent: 0,
        device_rate,
        loaded: None,
        kept_alive: Vec::new(),
    };
    (queues, Callback::new(callback_ends))
}

impl Queues {
    /// Returns false if the command was dropped. The queue's last slot is kept for a stop.
    pub fn send(&mut self, command: Command) -> bool {
        self.commands.slots() > 1 && self.push(command)
    }

    /// If the queue is completely full, its last command is already a stop.
    pub fn stop(&mut self) {
        self.push(Command::Stop);
    }

    fn push(&mut self, command: Command) -> bool {
        self.free_garbage();
        let is_sent = self.commands.push(command).is_ok();
        self.commands_sent += u64::from(is_sent);
        is_sent
    }

    pub fn start(&mut self, playback: Playback, program: &Program) -> bool {
        let resampler = match self.loaded().is_some_and(|loaded| loaded.format == playback.format) {
            true => None,
            false => match resample::sinc(playback.format, self.device_rate, CHUNK) {
                Ok(sinc) => Some(Box::new(Resampler::new(sinc, playback.format))),
                Err(_) => return false,
            },
        };
        self.load(Command::Start(playback, resampler), program)
    }

    /// Sends a command that gives the callback a player for `program`.
    pub fn load(&mut self, command: Command, program: &Program) -> bool {
        let is_sent = self.send(command);
        if is_sent {
            self.loaded = Some(program.clone());
        }
        is_sent
    }

    pub fn loaded(&self) -> Option<&Program> {
        self.loaded.as_ref()
    }

    /// Keeps a clone of `program`, so that the callback can drop its own without freeing memory.
    pub fn keep_alive(&mut self, program: Program) -> Program {
        if !self.kept_alive.iter().any(|kept_alive| kept_alive.is_clone_of(&program)) {
            self.kept_alive.push(program.clone());
        }
        program
    }

    pub fn set_monitor(&self, gain: f32, repeat: bool) {
        self.shared.gain_bits.store(gain.to_bits(), Ordering::Relaxed);
        self.shared.repeat.store(repeat, Ordering::Relaxed);
    }

    pub fn is_busy(&self) -> bool {
        self.shared.commands_done.load(Ordering::Acquire) < self.commands_sent
            || self.shared.is_playing.load(Ordering::Relaxed)
    }

    pub fn collect(&mut self, samples: &mut Vec<i16>, meters: &mut Meters) {
        self.free_garbage();
        samples.extend(self.samples.read_chunk(self.samples.slots()).into_iter().flatten());
        while let Ok(reading) = self.meters.pop() {
            *meters = reading;
        }
    }

    fn free_garbage(&mut self) {
        while self.garbage.pop().is_ok() {}
        self.kept_alive.retain(|program| !program.is_last_reference());
    }
}

impl Resampler {
    fn new(sinc: Async<f32>, format: AudioFormat) -> Self {
        let most = rubato::Resampler::input_frames_max(&sinc) * format.channels;
        Self { sinc, pcm: vec![0; most], input: vec![0.0; most] }
    }
}
