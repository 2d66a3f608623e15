//! The chip's audio outputs. The I2S peripheral sends all of them, by DMA.
//!
//! The host sends pins as numbers, and each output gets new drivers, so this module takes its
//! peripherals with `steal`. No other code uses I2S0, its DMA channel or the DACs.

#[cfg(feature = "esp32")]
mod dac;
#[cfg(feature = "esp32c3")]
mod pdm;

use esp_hal::Blocking;
use esp_hal::dma::aligned::DmaAlignedMut;
use esp_hal::dma::{DmaDescriptor, DmaTxStreamBuf};
use esp_hal::gpio::{AnyPin, Input, InputConfig, Pull};
use esp_hal::i2s::master::{Channels, DataFormat, I2s, I2sTx, I2sTxDmaTransfer, TdmConfig};
#[cfg(not(feature = "esp32"))]
use esp_hal::peripherals::DMA_CH0 as Channel;
#[cfg(feature = "esp32")]
use esp_hal::peripherals::DMA_I2S0 as Channel;
use esp_hal::peripherals::I2S0;
use esp_hal::time::Rate;
use link::board::{BufferState, CHUNK_SAMPLES, Speaker};
use link::chip::Output;

/// An I2S frame is one word. This holds two chunks when each sample is sent eight times.
const MAX_WORDS: usize = 16 * CHUNK_SAMPLES;

static mut WORDS: [u32; MAX_WORDS] = [0; _];
static mut DESCRIPTORS: [DmaDescriptor; 8] = [DmaDescriptor::EMPTY; _];

/// There must be only one.
#[derive(Default)]
pub struct Outputs {
    layout: Option<Layout>,
    transfer: Option<I2sTxDmaTransfer<'static, Blocking, DmaTxStreamBuf>>,
}

/// How an output's samples lie in the DMA buffer.
#[derive(Clone, Copy)]
struct Layout {
    output: Output,
    repeats: usize,
    chunk_words: usize,
    /// A whole number of chunks, so that no chunk wraps around the end.
    buffer_words: usize,
}

impl Layout {
    fn new(output: Output, sample_rate: u32) -> Self {
        let repeats = output.repeats(sample_rate) as usize;
        let (chunk_words, chunks) = match output {
            Output::Pdm(_) => (CHUNK_SAMPLES / 2, 8),
            _ => (CHUNK_SAMPLES * repeats, if repeats <= 4 { 4 } else { 2 }),
        };
        Self { output, repeats, chunk_words, buffer_words: chunk_words * chunks }
    }

    fn encode(self, chunk: &[i16; CHUNK_SAMPLES], words: &mut [u32]) {
        match self.output {
            Output::Pdm(_) => bytemuck::cast_slice_mut(words).copy_from_slice(chunk),
            #[cfg(feature = "esp32")]
            Output::Dac(_) => self.encode_frames(&chunk.map(dac::level), words),
            _ => self.encode_frames(chunk, words),
        }
    }

    fn encode_frames(self, chunk: &[i16; CHUNK_SAMPLES], words: &mut [u32]) {
        let frames = chunk.iter().map(|sample| u32::from(sample.cast_unsigned()) * 0x1_0001);
        // The usual rates get loops of their own, which are twice as fast.
        match self.repeats {
            1 => repeat_each(frames, 1, words),
            2 => repeat_each(frames, 2, words),
            repeats => repeat_each(frames, repeats, words),
        }
    }
}

fn repeat_each(frames: impl Iterator<Item = u32>, repeats: usize, words: &mut [u32]) {
    words.chunks_exact_mut(repeats).zip(frames).for_each(|(copies, frame)| copies.fill(frame));
}

impl Speaker for Outputs {
    fn open(&mut self, output: Output, sample_rate: u32) {
        #[cfg(feature = "esp32")]
        dac::power_down_unless(output);
        let layout = *self.layout.insert(Layout::new(output, sample_rate));
        let (words, descriptors) = (&raw mut WORDS, &raw mut DESCRIPTORS);
        // SAFETY: only a transfer uses these, and the last one has been stopped and dropped.
        let (words, descriptors) = unsafe { (&mut *words, &mut *descriptors) };
        // A transfer begins by sending the whole buffer.
        let words = &mut words[..layout.buffer_words];
        for chunk in words.chunks_exact_mut(layout.chunk_words) {
            layout.encode(&[0; _], chunk);
        }
        let descriptors = DmaAlignedMut::new(&mut descriptors[..]).expect("internal RAM");
        let bytes = DmaAlignedMut::new(bytemuck::cast_slice_mut(words)).expect("internal RAM");
        let buffer = DmaTxStreamBuf::new(descriptors, bytes).expect("enough descriptors");
        let frame_rate = Rate::from_hz(sample_rate * layout.repeats as u32);
        self.transfer = transmitter(output, frame_rate).and_then(|tx| tx.write(buffer).ok());
    }

    fn close(&mut self) {
        self.transfer = None;
        match self.layout.take().map(|layout| layout.output) {
            #[cfg(feature = "esp32")]
            Some(Output::Dac(_)) => dac::hold_silence(),
            // Dropping a driver does not release its pins, so they are reset here.
            output => output.into_iter().flat_map(Output::pins).for_each(|number| {
                Input::new(pin(number), InputConfig::default().with_pull(Pull::Down));
            }),
        }
    }

    /// An output that failed to open is always full, so it counts as stalled and is tried again.
    fn buffer_state(&mut self) -> BufferState {
        let (Some(layout), Some(transfer)) = (self.layout, &mut self.transfer) else {
            return BufferState::Full;
        };
        match transfer.available_bytes() / 4 {
            free if free >= layout.buffer_words => BufferState::Underrun,
            free if free >= layout.chunk_words => BufferState::Ready,
            _ => BufferState::Full,
        }
    }

    fn write(&mut self, chunk: &[i16; CHUNK_SAMPLES]) {
        let (Some(layout), Some(transfer)) = (self.layout, &mut self.transfer) else { return };
        transfer.push_with(|free| {
            let bytes = &mut free[..4 * layout.chunk_words];
            layout.encode(chunk, bytemuck::cast_slice_mut(bytes));
            bytes.len()
        });
    }
}

fn transmitter(output: Output, frame_rate: Rate) -> Option<I2sTx<'static, Blocking>> {
    // SAFETY: only a transfer holds these, and the last one has been dropped.
    let (i2s, channel) = unsafe { (I2S0::steal(), Channel::steal()) };
    match output {
        Output::I2s { bclk, lrck, dout } | Output::I2sAsInGame { bclk, lrck, dout } => {
            let config = stereo(TdmConfig::new_tdm_philips(), frame_rate);
            let tx = I2s::new(i2s, channel, config).ok()?.i2s_tx;
            Some(tx.with_bclk(pin(bclk)).with_ws(pin(lrck)).with_dout(pin(dout)).build())
        }
        #[cfg(feature = "esp32c3")]
        Output::Pdm(dout) => pdm::transmitter(i2s, channel, pin(dout), frame_rate),
        #[cfg(feature = "esp32")]
        Output::Dac(pin) => dac::transmitter(i2s, channel, pin, frame_rate),
        _ => None,
    }
}

fn stereo(config: TdmConfig, frame_rate: Rate) -> TdmConfig {
    config
        .with_sample_rate(frame_rate)
        .with_data_format(DataFormat::Data16Channel16)
        .with_channels(Channels::STEREO)
}

fn pin(number: u8) -> AnyPin<'static> {
    // SAFETY: `Chip::check` refuses every pin that `main` uses, and any pin that is given twice.
    unsafe { AnyPin::steal(number) }
}
