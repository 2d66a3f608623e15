//! Names, error messages and wiring instructions for chips, outputs and pins.

#[cfg(feature = "editor")]
mod tables;

use anyhow::{Result, bail};
use link::chip::{Chip, Output, OutputFault, PinFault};
#[cfg(feature = "editor")]
pub use tables::wiring_tables;

pub const CHIPS: [Chip; 3] = [Chip::Esp32C3, Chip::Esp32, Chip::Esp32S3];

pub fn chip_name(chip: Chip) -> &'static str {
    match chip {
        Chip::Esp32 => "ESP32",
        Chip::Esp32S3 => "ESP32-S3",
        Chip::Esp32C3 => "ESP32-C3",
    }
}

pub fn output_name(output: Output) -> &'static str {
    match output {
        Output::I2s { .. } => "I2S",
        Output::I2sAsInGame { .. } => "I2S as in the game",
        Output::Pdm(_) => "PDM",
        Output::Dac(_) => "8-bit DAC",
    }
}

/// How far the firmware has been tested.
pub const TEST_STATUS: &str = "The firmware has run in emulators, where its samples equal the rendered ones. It has never run on a real chip.";

/// The error says which pin is wrong and why.
pub fn check(chip: Chip, output: Output) -> Result<()> {
    let name = chip_name(chip);
    match chip.check(output) {
        Ok(()) => Ok(()),
        Err(OutputFault::Unsupported) => {
            let kinds: Vec<_> = chip.outputs().iter().copied().map(output_name).collect();
            bail!(
                "the {name} firmware has no {} output; use {}",
                output_name(output),
                kinds.join(" or ")
            )
        }
        Err(OutputFault::Pin(pin, fault)) => {
            let reason = match fault {
                PinFault::Missing => "doesn't exist",
                PinFault::Memory => "is kept for the flash or the PSRAM",
                PinFault::Link => "carries the link to this computer",
                PinFault::Button => "is used by the BOOT button",
                PinFault::InputOnly => "is an input only",
                PinFault::NoDac => "has no DAC, which only GPIO 25 and 26 have",
                PinFault::Repeated => "is given for two signals",
            };
            bail!("GPIO {pin} of the {name} {reason}; pick another pin")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(chip: Chip, output: Output) -> String {
        check(chip, output).unwrap_err().to_string()
    }

    #[test]
    fn a_refused_pin_is_named_with_its_reason() {
        let i2s = |dout| Output::I2s { bclk: 4, lrck: 5, dout };
        for (chip, output, words) in [
            (Chip::Esp32C3, i2s(14), "GPIO 14 of the ESP32-C3 is kept for the flash"),
            (Chip::Esp32C3, Output::Pdm(18), "carries the link"),
            (Chip::Esp32C3, i2s(9), "BOOT"),
            (Chip::Esp32C3, i2s(22), "doesn't exist"),
            (Chip::Esp32C3, i2s(4), "two signals"),
            (Chip::Esp32C3, Output::Dac(25), "no 8-bit DAC output; use I2S or PDM"),
            (Chip::Esp32, i2s(6), "flash"),
            (Chip::Esp32, i2s(1), "link"),
            (Chip::Esp32, i2s(34), "input only"),
            (Chip::Esp32, Output::Dac(27), "25 and 26"),
            (Chip::Esp32S3, i2s(30), "flash"),
            (Chip::Esp32S3, i2s(43), "link"),
        ] {
            assert!(refusal(chip, output).contains(words), "{}", refusal(chip, output));
        }
    }
}
