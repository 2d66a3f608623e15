//! Deciding whether a sound card has gone, or has only had a short error.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use cpal::ErrorKind;

/// Some drivers report nothing when a device goes: they only stop asking for sound. Others take
/// seconds to wake one.
pub const STALLED: Duration = Duration::from_secs(4);

/// An unplugged ALSA device reports errors without end. A burst means nothing: after each underrun,
/// PulseAudio's plugin gives I/O errors until it has timing data again.
const ERRING: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Health {
    was_called: AtomicBool,
    is_gone: AtomicBool,
    is_erring: AtomicBool,
}

impl Health {
    pub fn note_call(&self) {
        self.was_called.store(true, Ordering::Relaxed);
        self.is_erring.store(false, Ordering::Relaxed);
    }

    pub fn note_error(&self, kind: ErrorKind) {
        self.is_erring.store(true, Ordering::Relaxed);
        if matches!(kind, ErrorKind::DeviceNotAvailable | ErrorKind::StreamInvalidated) {
            self.is_gone.store(true, Ordering::Relaxed);
        }
    }

    /// Since this was last asked.
    pub fn was_called(&self) -> bool {
        self.was_called.swap(false, Ordering::Relaxed)
    }

    pub fn has_failed(&self, uncalled_for: Duration) -> bool {
        let patience = if self.is_erring.load(Ordering::Relaxed) { ERRING } else { STALLED };
        self.is_gone.load(Ordering::Relaxed) || uncalled_for > patience
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_of_errors_is_forgiven_but_an_endless_run_is_a_lost_card() {
        let health = Health::default();
        (0..10_000).for_each(|_| health.note_error(ErrorKind::BackendError));
        assert_eq!([ERRING / 2, ERRING * 2].map(|time| health.has_failed(time)), [false, true]);
        health.note_call();
        assert!(!health.has_failed(ERRING * 2));
        health.note_error(ErrorKind::DeviceNotAvailable);
        assert!(health.has_failed(Duration::ZERO));
    }
}
