//! The wiring tables that the window shows for each output.

use std::ops::RangeInclusive;

use link::chip::{FRAME_RATES, Output};

/// What to connect to one kind of module.
#[derive(Clone, Debug, PartialEq)]
pub struct WiringTable {
    pub module: &'static str,
    /// A pin of the board, and where it goes.
    pub wires: Vec<(String, &'static str)>,
    /// The frame rates that the module's datasheet allows with this wiring. Empty if any rate works.
    rates: &'static [RangeInclusive<u32>],
}

impl WiringTable {
    /// What the module will be sent, if that is not the bank's rate or the module may refuse it.
    pub fn rate_remark(&self, output: Output, sample_rate: u32) -> Option<String> {
        let (module, repeats) = (self.module, output.repeats(sample_rate));
        let frame_rate = sample_rate * repeats;
        if self.rates.is_empty() {
            None
        } else if !self.rates.iter().any(|rates| rates.contains(&frame_rate)) {
            Some(format!(
                "The {module}'s datasheet doesn't allow {frame_rate} Hz, so it may be silent or harsh."
            ))
        } else {
            (repeats > 1).then(|| format!("Each sample is sent {repeats} times, so that the {module} gets {frame_rate} Hz."))
        }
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
        Output::I2s { bclk, lrck, dout } | Output::I2sAsInGame { bclk, lrck, dout } => vec![
            WiringTable {
                rates: &[7_600..=8_400, 15_200..=16_800, FRAME_RATES],
                ..hookup(
                    "MAX98357A",
                    &[(bclk, "BCLK"), (lrck, "LRC"), (dout, "DIN")],
                    &[("5V", "VIN"), ("GND", "GND")],
                )
            },
            WiringTable {
                rates: &[FRAME_RATES],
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
        let warned = |output| {
            let is_warned = |table: &WiringTable, rate| {
                table.rate_remark(output, rate).is_some_and(|it| it.contains("doesn't allow"))
            };
            let rates = |table| [16_000, 22_050, 28_000].map(|rate| is_warned(&table, rate));
            wiring_tables(output).into_iter().map(rates).collect::<Vec<_>>()
        };
        let [i2s, pdm, as_in_game] = *Chip::Esp32C3.outputs() else { panic!() };
        assert_eq!(warned(i2s), [[false, false, true]; 2]);
        assert_eq!(warned(as_in_game), [[false, true, true], [true; 3]]);
        assert_eq!(warned(pdm), [[false; 3]]);
    }
}
