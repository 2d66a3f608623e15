//! The classic ESP32's 8-bit DACs. The HAL has no DMA for them, so a timer interrupt writes each
//! sample.

use esp_hal::analog::dac::Dac;
use esp_hal::peripherals::{DAC1, DAC2, GPIO25, GPIO26, RTC_IO, TIMG1};
use esp_hal::time::Duration;
use esp_hal::timer::OneShotTimer;
use esp_hal::timer::timg::TimerGroup;
use esp_hal::{Blocking, handler};
use esp_sync::NonReentrantMutex;
use heapless::spsc::{Consumer, Producer, Queue};
use link::board::{BufferState, CHUNK_SAMPLES, Speaker};
use link::chip::Output;
use static_cell::ConstStaticCell;
use synth::pr32::dac_code;

use crate::micros;

const BUFFER: usize = 4 * CHUNK_SAMPLES;

static CODES: ConstStaticCell<Queue<u8, { BUFFER + 1 }>> = ConstStaticCell::new(Queue::new());
static PACER: NonReentrantMutex<Option<Pacer>> = NonReentrantMutex::new(None);

enum Converter {
    On25(Dac<'static, DAC1<'static>>),
    On26(Dac<'static, DAC2<'static>>),
}

/// The state that the timer interrupt uses.
struct Pacer {
    timer: OneShotTimer<'static, Blocking>,
    codes: Consumer<'static, u8>,
    converter: Option<Converter>,
    /// The sample period, in 65 536ths of a microsecond. The timer counts whole microseconds, and
    /// rounding 45.35 to 45 would raise the pitch.
    period: u64,
    due: u64,
}

#[handler]
fn on_timer() {
    with_pacer(|pacer| {
        pacer.timer.clear_interrupt();
        match (&mut pacer.converter, pacer.codes.dequeue()) {
            (None, _) => return,
            (Some(Converter::On25(dac)), Some(code)) => dac.write(code),
            (Some(Converter::On26(dac)), Some(code)) => dac.write(code),
            (Some(_), None) => {}
        }
        pacer.schedule();
    });
}

impl Pacer {
    fn schedule(&mut self) {
        self.due = self.due.wrapping_add(self.period);
        let wait = self.due.wrapping_sub(micros() << 16).cast_signed() >> 16;
        // This can only fail for a wait of several years.
        let _ = self.timer.schedule(Duration::from_micros(wait.max(1).cast_unsigned()));
    }
}

fn with_pacer(act: impl FnOnce(&mut Pacer)) {
    PACER.with(|pacer| pacer.as_mut().map(act));
}

pub struct Stream(Producer<'static, u8>);

impl Stream {
    pub fn new() -> Self {
        let (producer, codes) = CODES.take().split();
        // SAFETY: `take` has just shown that this runs once.
        let mut timer = OneShotTimer::new(TimerGroup::new(unsafe { TIMG1::steal() }).timer0);
        timer.set_interrupt_handler(on_timer);
        timer.listen();
        PACER.with(|pacer| {
            *pacer = Some(Pacer { timer, codes, converter: None, period: 0, due: 0 })
        });
        Self(producer)
    }
}

impl Speaker for Stream {
    fn open(&mut self, output: Output, sample_rate: u32) {
        // SAFETY: the last converter has been dropped, and no other output is open.
        let converter = unsafe {
            match output {
                Output::Dac(25) => Converter::On25(Dac::new(DAC1::steal(), GPIO25::steal())),
                _ => Converter::On26(Dac::new(DAC2::steal(), GPIO26::steal())),
            }
        };
        while self.0.enqueue(dac_code(0)).is_ok() {}
        with_pacer(|pacer| {
            pacer.converter = Some(converter);
            pacer.period = (1_000_000 << 16) / u64::from(sample_rate);
            pacer.due = micros() << 16;
            pacer.schedule();
        });
    }

    fn close(&mut self) {
        with_pacer(|pacer| {
            pacer.timer.stop();
            pacer.converter = None;
            while pacer.codes.dequeue().is_some() {}
        });
        // The HAL never powers a DAC down, and I2S may want its pin next.
        for pad in RTC_IO::regs().pad_dac_iter() {
            pad.modify(|_, w| w.xpd_dac().clear_bit());
        }
    }

    fn buffer_state(&mut self) -> BufferState {
        match self.0.len() {
            0 => BufferState::Underrun,
            waiting if waiting + CHUNK_SAMPLES <= BUFFER => BufferState::Ready,
            _ => BufferState::Full,
        }
    }

    fn write(&mut self, chunk: &[i16; CHUNK_SAMPLES]) {
        for &sample in chunk {
            // The caller has checked `buffer_state`, so the sample fits.
            let _ = self.0.enqueue(dac_code(sample));
        }
    }
}
