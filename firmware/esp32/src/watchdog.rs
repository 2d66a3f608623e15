//! Restarts the board if the link's loop or the audio's loop hangs.

use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use esp_hal::peripherals::TIMG1;
use esp_hal::time::Duration;
use esp_hal::timer::timg::{MwdtStage, TimerGroup, Wdt};

/// The slowest step of either loop is erasing a flash sector, which can take 0.4 s.
const TIMEOUT: Duration = Duration::from_secs(3);
const FEED_MICROS: u64 = 100_000;

static AUDIO_HAS_RUN: AtomicBool = AtomicBool::new(false);

/// A timer group's watchdog is used because every kind of reset stops it. The RTC's would keep
/// running into the chip's loader, and could interrupt flashing.
pub struct Watchdog {
    timer: Wdt<TIMG1<'static>>,
    fed_at: u64,
}

impl Watchdog {
    pub fn start(timers: TIMG1<'static>) -> Self {
        let mut timer = TimerGroup::new(timers).wdt;
        timer.set_timeout(MwdtStage::Stage0, TIMEOUT);
        timer.enable();
        Self { timer, fed_at: 0 }
    }

    /// For each pass of the audio's loop.
    pub fn note_audio() {
        AUDIO_HAS_RUN.store(true, Relaxed);
    }

    /// For each pass of the link's loop. `now` is in microseconds.
    pub fn update(&mut self, now: u64) {
        if now - self.fed_at >= FEED_MICROS && AUDIO_HAS_RUN.load(Relaxed) {
            AUDIO_HAS_RUN.store(false, Relaxed);
            self.timer.feed();
            self.fed_at = now;
        }
    }
}
