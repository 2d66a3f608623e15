//! The classic ESP32's 8-bit DACs, fed by I2S0's DAC mode.
//!
//! The HAL does not have that mode, so this starts from its I2S driver, and then sets the registers
//! as ESP-IDF does for two alternating channels, which are equal here. No interrupt is needed.

use esp_hal::Blocking;
use esp_hal::analog::dac::Dac;
use esp_hal::i2s::master::{I2s, I2sTx, TdmConfig};
use esp_hal::peripherals::{DAC1, DAC2, GPIO25, GPIO26, I2S0, RTC_IO, SENS};
use esp_hal::time::Rate;
use link::chip::Output;
use synth::pr32::dac_code;

use super::{Channel, stereo};

/// The DAC takes the top eight bits of a channel, as an unsigned number.
pub fn level(sample: i16) -> i16 {
    i16::from_be_bytes([dac_code(sample), 0])
}

pub fn transmitter(
    i2s: I2S0<'static>,
    channel: Channel<'static>,
    pin: u8,
    frame_rate: Rate,
) -> Option<I2sTx<'static, Blocking>> {
    // In this mode a frame takes 2 bit clocks and not 32. A master clock that is 8 times slower,
    // with a bit clock divider of 16 and not 8, makes up for that.
    let config = stereo(TdmConfig::new_tdm_msb(), Rate::from_hz((frame_rate.as_hz() + 4) / 8));
    let tx = I2s::new(i2s, channel, config).ok()?.i2s_tx.build();
    let registers = I2S0::regs();
    // SAFETY: the divider may be from 2 to 63.
    registers.sample_rate_conf().modify(|_, w| unsafe { w.tx_bck_div_num().bits(16) });
    registers.conf().modify(|_, w| w.tx_msb_right().clear_bit());
    registers.conf2().modify(|_, w| w.lcd_en().set_bit());

    // The write turns off the DAC's own tone generator.
    // SAFETY: no other output is open.
    unsafe {
        match pin {
            25 => Dac::new(DAC1::steal(), GPIO25::steal()).write(dac_code(0)),
            _ => Dac::new(DAC2::steal(), GPIO26::steal()).write(dac_code(0)),
        }
    }
    take_samples_from_i2s(true);
    Some(tx)
}

/// The DAC goes back to the code that was written to it. Turning it off would make a loud pop.
pub fn hold_silence() {
    take_samples_from_i2s(false);
}

/// Turns off each DAC that `output` doesn't use. The HAL never does, and I2S may want the pin.
pub fn power_down_unless(output: Output) {
    for (pad, pin) in RTC_IO::regs().pad_dac_iter().zip([25, 26]) {
        if output != Output::Dac(pin) {
            pad.modify(|_, w| w.xpd_dac().clear_bit().mux_sel().clear_bit());
        }
    }
}

fn take_samples_from_i2s(is_on: bool) {
    SENS::regs()
        .sar_dac_ctrl1()
        .modify(|_, w| w.dac_dig_force().bit(is_on).dac_clk_inv().bit(is_on));
}
