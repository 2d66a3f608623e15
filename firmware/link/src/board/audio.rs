//! The half of the board that owns the engine and feeds the output.

use core::mem::{swap, take};

use heapless::spsc::Consumer;
use synth::pr32::{Route, dac_code};

use super::Command;
use super::meters::Meters;
use super::player::Player;
use super::pool::SoundData;
use crate::chip::Output;
use crate::message::{Control, Start, Status};

/// Samples rendered at a time. Commands take effect between chunks. This number divides every
/// engine's default block size, and is large enough that the setup cost of each voice is small.
pub const CHUNK_SAMPLES: usize = 128;

/// An output has stalled if it accepts no samples for the duration of this many chunks. DMA stalls
/// if it reaches the end of its descriptor list just as a new descriptor is added.
const STALL_CHUNKS: u64 = 8;

/// Samples over which the load is averaged.
const LOAD_WINDOW: u32 = 4_096;

/// An audio output with a buffer of a few chunks. No call may block.
pub trait Speaker {
    /// Starts the output with a buffer full of silence. The caller makes sure that the speaker is
    /// closed and that the chip supports `output`.
    fn open(&mut self, output: Output, sample_rate: u32);

    /// Stops the output and releases its pins, if it is open. A DAC stays at its level of silence.
    fn close(&mut self);

    /// Whether the buffer can accept a chunk.
    fn buffer_state(&mut self) -> BufferState;

    /// Adds a chunk to the buffer. Only called when the state is [`BufferState::Ready`].
    fn write(&mut self, chunk: &[i16; CHUNK_SAMPLES]);
}

/// The state of an output's buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BufferState {
    /// It cannot accept a chunk yet.
    Full,
    /// It can accept a chunk.
    Ready,
    /// It ran out of samples.
    Underrun,
}

/// Runs the engine and writes its samples to a [`Speaker`].
pub struct Audio {
    commands: Consumer<'static, Command>,
    meters: &'static Meters,
    route: Route,
    player: &'static mut Player,
    /// The player that was paused. It is idle when nothing is paused.
    paused: &'static mut Player,
    output: Output,
    /// The output and sample rate that the speaker was opened with. The pins are not touched until
    /// something is started.
    opened: Option<(Output, u32)>,
    /// When the speaker last took samples, in microseconds.
    fed_at: u64,
    /// Microseconds spent and samples rendered in the load's current window.
    window: (u64, u32),
    status: Status,
    commands_applied: u32,
}

impl Audio {
    pub(super) fn new(
        route: Route,
        output: Output,
        [player, paused]: &'static mut [Player; 2],
        meters: &'static Meters,
        commands: Consumer<'static, Command>,
    ) -> Self {
        Self {
            commands,
            meters,
            route,
            player,
            paused,
            output,
            opened: None,
            fed_at: 0,
            window: (0, 0),
            status: Status::default(),
            commands_applied: 0,
        }
    }

    /// Applies at most one command and renders at most one chunk. `micros` returns the time in
    /// microseconds, from a [`Clock`](super::Clock).
    pub fn update(&mut self, speaker: &mut impl Speaker, micros: impl Fn() -> u64) {
        if let Some(command) = self.commands.dequeue() {
            self.apply(command);
            self.commands_applied = self.commands_applied.wrapping_add(1);
            let rate = self.player.sample_rate().or(self.paused.sample_rate());
            let wanted = rate.map(|rate| (self.output, rate));
            if wanted != self.opened {
                self.opened = wanted;
                self.reopen(speaker, &micros);
            }
            self.publish();
        }
        // Read the clock before the buffer's state. Otherwise a delay between the two could look
        // like a stall. A `Clock` must also be read while no output is open.
        let starved_for = micros() - self.fed_at;
        let Some((_, rate)) = self.opened else { return };
        let stall = STALL_CHUNKS * CHUNK_SAMPLES as u64 * 1_000_000;
        match speaker.buffer_state() {
            BufferState::Ready => self.feed(speaker, rate, &micros),
            BufferState::Full if starved_for * u64::from(rate) < stall => {}
            BufferState::Full | BufferState::Underrun => {
                self.status.underruns = self.status.underruns.saturating_add(1);
                self.reopen(speaker, &micros);
                self.publish();
            }
        }
    }

    fn reopen(&mut self, speaker: &mut impl Speaker, micros: &impl Fn() -> u64) {
        speaker.close();
        if let Some((output, sample_rate)) = self.opened {
            speaker.open(output, sample_rate);
        }
        self.fed_at = micros();
    }

    // Never inlined, because the emulator counts the instructions of this function.
    #[inline(never)]
    fn feed(&mut self, speaker: &mut impl Speaker, rate: u32, micros: &impl Fn() -> u64) {
        let began = micros();
        let mut chunk = [0; CHUNK_SAMPLES];
        self.player.render(&mut chunk);
        if self.player.through_dac && !matches!(self.output, Output::Dac(_)) {
            chunk = chunk.map(|sample| (i16::from(dac_code(sample)) - 128) << 8);
        }
        speaker.write(&chunk);
        self.fed_at = micros();

        if self.status.playing {
            self.player.position = self.player.position.wrapping_add(CHUNK_SAMPLES as u32);
            self.window =
                (self.window.0 + (self.fed_at - began), self.window.1 + CHUNK_SAMPLES as u32);
            if self.window.1 >= LOAD_WINDOW {
                self.update_meters(rate);
            }
            self.publish();
        }
    }

    /// Updates the load and the voice count. Counting voices uses floats, which are too slow on a
    /// C3 to use for every chunk.
    fn update_meters(&mut self, rate: u32) {
        let (spent, samples) = take(&mut self.window);
        let load = spent * u64::from(rate) / (u64::from(samples) * 1_000);
        self.status.load = load.try_into().unwrap_or(u16::MAX);
        self.status.voices = self.player.voices() as u8;
    }

    fn publish(&mut self) {
        self.status.playing = self.player.is_playing();
        self.status.position =
            if self.is_paused() { self.paused.position } else { self.player.position };
        if !self.status.playing {
            (self.status.load, self.status.voices) = (0, 0);
        }
        self.meters.publish(&self.status, self.commands_applied);
    }

    fn is_paused(&self) -> bool {
        !self.paused.is_idle()
    }

    fn apply(&mut self, command: Command) {
        match command {
            Command::Start(start, data) => self.start(start, data),
            Command::Control(control) => self.control(control),
            Command::Configure(output) => self.output = output,
            Command::Close => (*self.player, *self.paused) = (Player::IDLE, Player::IDLE),
        }
    }

    fn start(&mut self, start: Start, data: SoundData) {
        if start == Start::Play || matches!(data, SoundData::Song { .. }) {
            *self.paused = Player::IDLE;
        }
        // During a pause the pool has a free slot for only one effect, so a new effect replaces the
        // last.
        if start == Start::Play || (start == Start::Fire && self.is_paused()) {
            *self.player = Player::IDLE;
        }
        self.player.start(start, data, self.route);
    }

    /// Pausing swaps the whole player for an idle one. The engine's own pause is not used, because
    /// it plays all the missed notes at once when it resumes.
    fn control(&mut self, control: Control) {
        match (control, self.is_paused()) {
            (Control::Pause, false) => swap(self.player, self.paused),
            (Control::Resume | Control::Stop, true) => {
                swap(self.player, self.paused);
                *self.paused = Player::IDLE;
            }
            _ => {}
        }
        self.player.control(control);
        self.paused.control(control);
    }
}
