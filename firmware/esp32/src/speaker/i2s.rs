//! I2S and PDM, both from the I2S peripheral by DMA.

use esp_hal::dma::DmaTxStreamBuf;
use esp_hal::i2s::master::{Channels, DataFormat, I2s, I2sTx, I2sTxDmaTransfer, TdmConfig};
#[cfg(feature = "esp32c3")]
use esp_hal::i2s::pdm::{PdmConfig, PdmSlotMode, PdmTxClockConfig, PdmTxConfig};
use esp_hal::peripherals::I2S0;
use esp_hal::time::Rate;
use esp_hal::{Blocking, dma_tx_stream_buffer};
use link::board::{BufferState, CHUNK_SAMPLES, Speaker};
use link::chip::Output;

use super::pin;

#[cfg(not(feature = "esp32"))]
use esp_hal::peripherals::DMA_CH0 as Channel;
#[cfg(feature = "esp32")]
use esp_hal::peripherals::DMA_I2S0 as Channel;

const MONO_CHUNK_BYTES: usize = CHUNK_SAMPLES * 2;
const STEREO_CHUNK_BYTES: usize = CHUNK_SAMPLES * 4;

/// 23 ms of stereo at 22 050 Hz.
const BUFFER_BYTES: usize = 4 * STEREO_CHUNK_BYTES;

/// The buffer is either idle or in a transfer.
pub struct Stream {
    idle: Option<DmaTxStreamBuf>,
    transfer: Option<I2sTxDmaTransfer<'static, Blocking, DmaTxStreamBuf>>,
    is_stereo: bool,
}

impl Stream {
    pub fn new() -> Self {
        let buffer = dma_tx_stream_buffer!(BUFFER_BYTES, MONO_CHUNK_BYTES);
        Self { idle: Some(buffer), transfer: None, is_stereo: true }
    }
}

impl Speaker for Stream {
    fn open(&mut self, output: Output, sample_rate: u32) {
        let Some(tx) = transmitter(output, Rate::from_hz(sample_rate)) else { return };
        let Some(buffer) = self.idle.take() else { return };
        // A transfer first sends the whole buffer, which still holds samples from the last
        // transfer.
        let (descriptors, mut bytes) = buffer.split();
        bytes.fill(0);
        let buffer = DmaTxStreamBuf::new(descriptors, bytes).expect("it was a buffer before");
        self.is_stereo = matches!(output, Output::I2s { .. });
        match tx.write(buffer) {
            Ok(transfer) => self.transfer = Some(transfer),
            Err((_, _, buffer)) => self.idle = Some(buffer),
        }
    }

    fn close(&mut self) {
        if let Some(transfer) = self.transfer.take() {
            self.idle = Some(transfer.stop().1);
        }
    }

    /// An output that failed to open is always full, so it counts as stalled and is tried again.
    fn buffer_state(&mut self) -> BufferState {
        let chunk_bytes = if self.is_stereo { STEREO_CHUNK_BYTES } else { MONO_CHUNK_BYTES };
        match self.transfer.as_mut().map_or(0, |transfer| transfer.available_bytes()) {
            BUFFER_BYTES.. => BufferState::Underrun,
            free if free >= chunk_bytes => BufferState::Ready,
            _ => BufferState::Full,
        }
    }

    fn write(&mut self, chunk: &[i16; CHUNK_SAMPLES]) {
        let Some(transfer) = &mut self.transfer else { return };
        if self.is_stereo {
            transfer.push(bytemuck::bytes_of(&chunk.map(|sample| [sample; 2])));
        } else {
            transfer.push(bytemuck::bytes_of(chunk));
        }
    }
}

fn transmitter(output: Output, rate: Rate) -> Option<I2sTx<'static, Blocking>> {
    // SAFETY: only a transfer holds these, and the last one has been stopped.
    let (i2s, channel) = unsafe { (I2S0::steal(), Channel::steal()) };
    match output {
        Output::I2s { bclk, lrck, dout } => {
            let config = TdmConfig::new_tdm_philips()
                .with_sample_rate(rate)
                .with_data_format(DataFormat::Data16Channel16)
                .with_channels(Channels::STEREO);
            let tx = I2s::new(i2s, channel, config).ok()?.i2s_tx;
            Some(tx.with_bclk(pin(bclk)).with_ws(pin(lrck)).with_dout(pin(dout)).build())
        }
        #[cfg(feature = "esp32c3")]
        Output::Pdm(dout) => {
            let dac = PdmTxConfig::new_dac_default(rate, PdmSlotMode::Mono);
            let config = PdmTxConfig { clock: pdm_clock(rate), ..dac };
            let tx = I2s::new_pdm(i2s, channel, PdmConfig::tx_only(config)).ok()?.i2s_tx;
            Some(tx.with_dout(pin(dout)).build())
        }
        _ => None,
    }
}

/// The nearest rate that two integer dividers can give. The HAL drops the fraction of the first
/// divider to reduce PDM noise. Without this function, 22 050 Hz would play a fifth of a semitone
/// too high.
#[cfg(feature = "esp32c3")]
fn pdm_clock(rate: Rate) -> PdmTxClockConfig {
    // 160 MHz, over the codec preset's 128 bits a sample.
    const UNDIVIDED_HZ: u32 = 1_250_000;
    let dividers = (8..=32).flat_map(|bit| (2..=40).map(move |master| (bit, bit * master)));
    let nearest = dividers.min_by_key(|&(_, both)| UNDIVIDED_HZ.abs_diff(both * rate.as_hz()));
    let (bclk_div, both) = nearest.expect("the ranges are not empty");
    let preset = PdmTxClockConfig::codec_default(Rate::from_hz(UNDIVIDED_HZ / both));
    PdmTxClockConfig { bclk_div, ..preset }
}
