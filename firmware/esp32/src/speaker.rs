//! The chip's audio outputs.
//!
//! The host sends pins as numbers, and each output gets new drivers, so this module takes its
//! peripherals with `steal`. No other code uses I2S0, its DMA channel, TIMG1 or the DACs.

#[cfg(feature = "esp32")]
mod dac;
mod i2s;

use esp_hal::gpio::{AnyPin, Input, InputConfig, Pull};
use link::board::{BufferState, CHUNK_SAMPLES, Speaker};
use link::chip::Output;

pub struct Outputs {
    open: Option<Output>,
    i2s: i2s::Stream,
    #[cfg(feature = "esp32")]
    dac: dac::Stream,
}

impl Outputs {
    /// Call it once.
    pub fn new() -> Self {
        Self {
            open: None,
            i2s: i2s::Stream::new(),
            #[cfg(feature = "esp32")]
            dac: dac::Stream::new(),
        }
    }

    fn stream(&mut self) -> &mut dyn Speaker {
        match self.open {
            #[cfg(feature = "esp32")]
            Some(Output::Dac(_)) => &mut self.dac,
            _ => &mut self.i2s,
        }
    }
}

impl Speaker for Outputs {
    fn open(&mut self, output: Output, sample_rate: u32) {
        self.open = Some(output);
        self.stream().open(output, sample_rate);
    }

    fn close(&mut self) {
        self.stream().close();
        // Dropping a driver does not release its pins, so they are reset here.
        for number in self.open.take().into_iter().flat_map(Output::pins) {
            Input::new(pin(number), InputConfig::default().with_pull(Pull::Down));
        }
    }

    fn buffer_state(&mut self) -> BufferState {
        self.stream().buffer_state()
    }

    fn write(&mut self, chunk: &[i16; CHUNK_SAMPLES]) {
        self.stream().write(chunk);
    }
}

fn pin(number: u8) -> AnyPin<'static> {
    // SAFETY: `Chip::check` refuses every pin that `main` uses, and any pin that is given twice.
    unsafe { AnyPin::steal(number) }
}
