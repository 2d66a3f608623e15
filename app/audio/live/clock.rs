//! A timer that replaces a missing sound card, so that plots, playheads and repeats still run.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::queues::{self, Queues};

const RATE: u32 = 48_000;
const TICK: Duration = Duration::from_millis(10);

/// Time beyond this between ticks, as when the computer has slept, is skipped.
const LONGEST_TICK: Duration = Duration::from_millis(250);

/// Drives a callback in real time, unheard, until it is dropped.
pub struct Clock {
    _running: Sender<()>,
}

impl Clock {
    pub fn start() -> (Self, Queues) {
        let ((queues, mut callback), (running, stop)) = (queues::pair(RATE), mpsc::channel());
        std::thread::spawn(move || {
            let frames_in = |time: Duration| (time.as_secs_f64() * f64::from(RATE)) as usize;
            let mut unheard = vec![0f32; frames_in(LONGEST_TICK)];
            let (started, mut done) = (Instant::now(), 0);
            while stop.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let due = frames_in(started.elapsed());
                let frames = (due - std::mem::replace(&mut done, due)).min(unheard.len());
                callback.fill(&mut unheard[..frames], 1);
            }
        });
        (Self { _running: running }, queues)
    }
}
