//! The chips, their outputs, and the pins that are free to use on each.

use core::ops::RangeInclusive;
use heapless::Vec;
use serde::{Deserialize, Serialize};
use synth::pr32::Route;

/// A chip that the firmware runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Chip {
    /// The classic ESP32.
    Esp32,
    /// The ESP32-S3.
    Esp32S3,
    /// The ESP32-C3.
    Esp32C3,
}

/// An audio output. Pins are GPIO numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Output {
    /// Philips I2S: 16 bits, the same on both channels. Each frame is [repeated](Self::repeats).
    I2s {
        /// The bit clock.
        bclk: u8,
        /// The word clock.
        lrck: u8,
        /// The data.
        dout: u8,
    },
    /// Pulse density on this pin, for a low-pass filter and an analogue amplifier.
    Pdm(u8),
    /// The internal 8-bit DAC on this pin.
    Dac(u8),
    /// I2S with one frame for each sample, so that its clock is the one that a game would send.
    I2sAsInGame {
        /// The bit clock.
        bclk: u8,
        /// The word clock.
        lrck: u8,
        /// The data.
        dout: u8,
    },
}

/// The frame rates that both the MAX98357A and the PCM5102 accept. The ESP32's DAC can use them too.
pub const FRAME_RATES: RangeInclusive<u32> = 30_400..=50_400;

impl Output {
    /// Its pins, in the order of the fields.
    pub fn pins(self) -> Vec<u8, 3> {
        match self {
            Self::I2s { bclk, lrck, dout } | Self::I2sAsInGame { bclk, lrck, dout } => {
                Vec::from_array([bclk, lrck, dout])
            }
            Self::Pdm(pin) | Self::Dac(pin) => Vec::from_array([pin]),
        }
    }

    /// How many frames are sent for each sample, to bring their rate into [`FRAME_RATES`]. No number
    /// does that from 25 201 to 30 399 Hz, and there it is 1.
    pub fn repeats(self, sample_rate: u32) -> u32 {
        match self {
            Self::I2s { .. } | Self::Dac(_) => {
                let repeats = FRAME_RATES.start().div_ceil(sample_rate.max(1));
                if FRAME_RATES.contains(&(repeats * sample_rate)) { repeats } else { 1 }
            }
            Self::Pdm(_) | Self::I2sAsInGame { .. } => 1,
        }
    }

    pub(crate) fn bit(self) -> u32 {
        match self {
            Self::I2s { .. } => 1,
            Self::Pdm(_) => 2,
            Self::Dac(_) => 4,
            Self::I2sAsInGame { .. } => 8,
        }
    }
}

/// Why a chip cannot use an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputFault {
    /// The chip has no output of this kind.
    Unsupported,
    /// This pin cannot be used.
    Pin(u8, PinFault),
}

/// Why a pin cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PinFault {
    /// The chip has no such pin.
    Missing,
    /// It is connected to the flash or the PSRAM, on some modules or on all.
    Memory,
    /// It carries UART0 or USB.
    Link,
    /// The BOOT button shorts it to ground.
    Button,
    /// It has no output driver.
    InputOnly,
    /// It has no DAC.
    NoDac,
    /// It is given for two signals.
    Repeated,
}

impl Chip {
    /// The arithmetic that a game's engine uses on this chip.
    pub fn route(self) -> Route {
        if self == Self::Esp32C3 { Route::Integer } else { Route::Float }
    }

    /// Each kind of output that it has, on its default pins. The first is used until one is picked.
    pub fn outputs(self) -> &'static [Output] {
        const LOW_PINS: Output = Output::I2s { bclk: 4, lrck: 5, dout: 6 };
        const LOW_PINS_AS_IN_GAME: Output = Output::I2sAsInGame { bclk: 4, lrck: 5, dout: 6 };
        match self {
            Self::Esp32 => &[
                Output::I2s { bclk: 26, lrck: 25, dout: 22 },
                Output::Dac(25),
                Output::I2sAsInGame { bclk: 26, lrck: 25, dout: 22 },
            ],
            Self::Esp32S3 => &[LOW_PINS, LOW_PINS_AS_IN_GAME],
            Self::Esp32C3 => &[LOW_PINS, Output::Pdm(6), LOW_PINS_AS_IN_GAME],
        }
    }

    /// Whether the chip can drive `output` without hanging or losing the link.
    pub fn check(self, output: Output) -> Result<(), OutputFault> {
        if !self.outputs().iter().any(|kind| kind.bit() == output.bit()) {
            return Err(OutputFault::Unsupported);
        }
        let pins = output.pins();
        pins.iter().enumerate().try_for_each(|(index, &pin)| {
            let fault = match output {
                Output::Dac(25 | 26) => None,
                Output::Dac(_) => Some(PinFault::NoDac),
                _ if pins[..index].contains(&pin) => Some(PinFault::Repeated),
                _ => self.fault_of(pin),
            };
            fault.map_or(Ok(()), |fault| Err(OutputFault::Pin(pin, fault)))
        })
    }

    fn fault_of(self, pin: u8) -> Option<PinFault> {
        use Chip::{Esp32, Esp32C3, Esp32S3};
        Some(match (self, pin) {
            (Esp32, 20 | 24 | 28..=31 | 40..) | (Esp32S3, 22..=25 | 49..) | (Esp32C3, 22..) => {
                PinFault::Missing
            }
            (Esp32, 6..=11 | 16 | 17) | (Esp32S3, 26..=37) | (Esp32C3, 11..=17) => PinFault::Memory,
            (Esp32, 1 | 3) | (Esp32S3, 19 | 20 | 43 | 44) | (Esp32C3, 18..=21) => PinFault::Link,
            (Esp32 | Esp32S3, 0) | (Esp32C3, 9) => PinFault::Button,
            (Esp32, 34..=39) => PinFault::InputOnly,
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_bring_every_rate_into_the_modules_range_except_in_one_gap() {
        let [i2s, dac, as_in_game] = *Chip::Esp32.outputs() else { panic!() };
        for rate in 4_000..=48_000 {
            let frame_rate = rate * i2s.repeats(rate);
            let is_in_gap = (25_201..30_400).contains(&rate);
            assert!(if is_in_gap { frame_rate == rate } else { FRAME_RATES.contains(&frame_rate) });
            assert!(i2s.repeats(rate) <= 8 && dac.repeats(rate) == i2s.repeats(rate));
            assert_eq!(as_in_game.repeats(rate), 1);
        }
    }
}
