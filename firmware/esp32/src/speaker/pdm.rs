//! The ESP32-C3's PDM output.

use esp_hal::Blocking;
use esp_hal::gpio::AnyPin;
use esp_hal::i2s::master::{I2s, I2sTx};
use esp_hal::i2s::pdm::{PdmConfig, PdmSlotMode, PdmTxClockConfig, PdmTxConfig};
use esp_hal::peripherals::I2S0;
use esp_hal::time::Rate;

use super::Channel;

pub fn transmitter(
    i2s: I2S0<'static>,
    channel: Channel<'static>,
    dout: AnyPin<'static>,
    rate: Rate,
) -> Option<I2sTx<'static, Blocking>> {
    let dac = PdmTxConfig::new_dac_default(rate, PdmSlotMode::Mono);
    let config = PdmTxConfig { clock: clock(rate), ..dac };
    let tx = I2s::new_pdm(i2s, channel, PdmConfig::tx_only(config)).ok()?.i2s_tx;

    // The HAL sends the samples through the A-law decompressor, which ESP-IDF leaves bypassed.
    let conf = I2S0::regs().tx_conf();
    conf.modify(|_, w| w.tx_pcm_bypass().set_bit());
    conf.modify(|_, w| w.tx_update().set_bit());
    while conf.read().tx_update().bit_is_set() {}
    Some(tx.with_dout(dout).build())
}

/// The nearest rate that two integer dividers can give. The HAL drops the fraction of the first
/// divider to reduce PDM noise. Without this function, 22 050 Hz would play a fifth of a semitone
/// too high.
fn clock(rate: Rate) -> PdmTxClockConfig {
    // 160 MHz, over the codec preset's 128 bits a sample.
    const UNDIVIDED_HZ: u32 = 1_250_000;
    let dividers = (8..=32).flat_map(|bit| (2..=40).map(move |master| (bit, bit * master)));
    let nearest = dividers.min_by_key(|&(_, both)| UNDIVIDED_HZ.abs_diff(both * rate.as_hz()));
    let (bclk_div, both) = nearest.expect("the ranges are not empty");
    let preset = PdmTxClockConfig::codec_default(Rate::from_hz(UNDIVIDED_HZ / both));
    PdmTxClockConfig { bclk_div, ..preset }
}
