//! The wiring tables that the window shows for each output.

use link::chip::Output;

/// What to connect to one kind of module.
#[derive(Clone, Debug, PartialEq)]
pub struct WiringTable {
    pub module: &'static str,
    /// A pin of the board, and where it goes.
    pub wires: Vec<(String, &'static str)>,
    /// The sample rates that the module's datasheet allows with this wiring and clock. Empty if any
    /// rate works.
    rates: &'static [u32],
}

impl WiringTable {
    /// A warning if the module's datasheet does not list `sample_rate`. The board still uses that
    /// rate, because another rate would not sound like the game.
    pub fn rate_warning(&self, sample_rate: u32) -> Option<String> {
        let allowed = self.rates.iter().find(|&&allowed| allowed >= sample_rate)?;
        (*allowed != sample_rate).then(|| {
            format!(
                "The {}'s datasheet doesn't list {sample_rate} Hz. If it is silent or harsh, try {allowed} Hz.",
                self.module
            )
        })
    }
}

/// One table for each kind of module that `output` can drive. It is the same on every chip.
pub fn wiring_tables(output: Output) -> Vec<WiringTable> {
    let gpio = |pin: u8| format!("GPIO {pin}");
    let hookup = |module, signals: &[(u8, &'static str)], others: &[(&str, &'static str)]| {
        let signals = signals.iter().map(|&(pin, to)| (gpio(pin), to));
        let others = others.iter().map(|&(from, to)| (from.to_owned(), to));
        WiringTable { module, wires: signals.chain(others).collect(), rates: &[] }
    };
    let analogue = |pin, path| {
        vec![hookup(
            "Analogue amplifier, such as a PAM8302",
            &[(pin, path)],
            &[("5V", "VIN"), ("GND", "GND")],
        )]
    };
    match output {
        Output::I2s { bclk, lrck, dout } => vec![
            WiringTable {
                rates: &[8_000, 16_000, 32_000, 44_100, 48_000],
                ..hookup(
                    "MAX98357A",
                    &[(bclk, "BCLK"), (lrck, "LRC"), (dout, "DIN")],
                    &[("5V", "VIN"), ("GND", "GND")],
                )
            },
            WiringTable {
                rates: &[32_000, 44_100, 48_000],
                ..hookup(
                    "PCM5102",
                    &[(bclk, "BCK"), (lrck, "LCK"), (dout, "DIN")],
                    &[("5V", "VIN"), ("3V3", "XSMT"), ("GND", "GND, SCK and FMT")],
                )
            },
        ],
        Output::Pdm(pin) => analogue(pin, "1 kΩ, then 10 nF to ground, then 1 µF to the input"),
        Output::Dac(pin) => analogue(pin, "1 µF to the input"),
    }
}

#[cfg(test)]
mod tests {
    use link::chip::Chip;

    use super::*;
    use crate::device::wiring::{CHIPS, check};

    #[test]
    fn every_default_output_is_allowed_and_its_tables_show_each_pin() {
        for chip in CHIPS {
            for &output in chip.outputs() {
                check(chip, output).unwrap();
                for table in wiring_tables(output) {
                    let shown =
                        |pin| table.wires.iter().any(|wire| wire.0 == format!("GPIO {pin}"));
                    assert!(output.pins().into_iter().all(shown), "{table:?}");
                }
            }
        }
    }

    #[test]
    fn a_rate_that_a_modules_datasheet_lacks_is_pointed_out() {
        let modules = Chip::Esp32C3.outputs().iter().flat_map(|&output| wiring_tables(output));
        let cautioned: Vec<_> = modules
            .map(|module| [16_000, 22_050, 44_100].map(|rate| module.rate_warning(rate).is_some()))
            .collect();
        assert_eq!(cautioned, [[false, true, false], [true, true, false], [false; 3]]);
    }
}
