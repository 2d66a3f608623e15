//! A time that never jumps, made from a timer that is sometimes misread.

use core::cell::Cell;

/// The ESP32's two cores share one latch for the timer's two words. If one core latches while the
/// other reads, the upper word can be off by one, which is this many microseconds.
const UPPER_WORD_MICROS: u64 = 1 << 28;

/// A step back by less than this is a reading that the other core latched earlier.
const STALE_MICROS: u64 = 1_000_000;

/// Each core needs its own. It must be read at least every four minutes.
#[derive(Default)]
pub struct Clock(Cell<u64>);

impl Clock {
    /// `reading` is the timer's, in microseconds. Only its lower word is used.
    pub fn now(&self, reading: u64) -> u64 {
        let step = reading.wrapping_sub(self.0.get()) % UPPER_WORD_MICROS;
        if step < UPPER_WORD_MICROS - STALE_MICROS {
            self.0.set(self.0.get() + step);
        }
        self.0.get()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_ignores_a_wrong_upper_word_and_never_goes_back() {
        const WORD: u64 = UPPER_WORD_MICROS;
        let clock = Clock::default();
        let readings = [WORD / 2, WORD - 3, 2 * WORD - 2, 1, WORD, WORD + 5];
        let expected = [WORD / 2, WORD - 3, WORD - 2, WORD + 1, WORD + 1, WORD + 5];
        assert_eq!(readings.map(|reading| clock.now(reading)), expected);
    }
}
