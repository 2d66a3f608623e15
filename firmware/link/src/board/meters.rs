//! The status of the audio side. Only that side writes it, so atomic loads and stores are enough.

use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicU8, AtomicU16, AtomicU32};

use crate::message::Status;

pub struct Meters {
    /// How many commands the audio side had applied when it wrote this status.
    commands_applied: AtomicU32,
    playing: AtomicBool,
    position: AtomicU32,
    load: AtomicU16,
    voices: AtomicU8,
    underruns: AtomicU32,
}

impl Meters {
    pub const fn new() -> Self {
        Self {
            commands_applied: AtomicU32::new(0),
            playing: AtomicBool::new(false),
            position: AtomicU32::new(0),
            load: AtomicU16::new(0),
            voices: AtomicU8::new(0),
            underruns: AtomicU32::new(0),
        }
    }

    pub fn publish(&self, status: &Status, commands_applied: u32) {
        self.playing.store(status.playing, Relaxed);
        self.position.store(status.position, Relaxed);
        self.load.store(status.load, Relaxed);
        self.voices.store(status.voices, Relaxed);
        self.underruns.store(status.underruns, Relaxed);
        self.commands_applied.store(commands_applied, Release);
    }

    pub fn commands_applied(&self) -> u32 {
        self.commands_applied.load(Acquire)
    }

    /// `drops` is an argument because the server counts it, not the audio side.
    pub fn status(&self, drops: u32) -> Status {
        Status {
            playing: self.playing.load(Relaxed),
            position: self.position.load(Relaxed),
            load: self.load.load(Relaxed),
            voices: self.voices.load(Relaxed),
            underruns: self.underruns.load(Relaxed),
            drops,
        }
    }
}
