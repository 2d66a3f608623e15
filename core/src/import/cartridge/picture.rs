//! Reads the bytes that a `.p64.png` hides in the lowest bits of its pixels.

use std::io::Cursor;

use anyhow::{Result, anyhow, ensure};
use png::{ColorType, Decoder, Transformations};

use super::rom;

pub const SIGNATURE: &[u8] = b"\x89PNG";

/// A cartridge has 512 × 384 pixels.
const MAX_PIXELS: u64 = 2048 * 2048;

/// How many bits are taken from red, green, blue and alpha.
pub(super) const BITS: [u32; 4] = [3, 3, 3, 2];

const NO_CARTRIDGE: &str = "this picture holds no Picotron cartridge; a .p64.png loses its data if \
    it is resized, edited or sent as a photo";

pub fn hidden_bytes(file: &[u8]) -> Result<Vec<u8>> {
    let damaged = |error| anyhow!("this PNG picture is damaged or cut off: {error}");
    let mut decoder = Decoder::new(Cursor::new(file));
    // A program that makes PNG files smaller may store the same pixels in another form.
    decoder.set_transformations(Transformations::ALPHA | Transformations::STRIP_16);
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (width, height) = reader.info().size();
    let is_small = u64::from(width) * u64::from(height) <= MAX_PIXELS;
    ensure!(is_small, "this picture has {width} × {height} pixels, far more than a cartridge");
    ensure!(reader.output_color_type().0 == ColorType::Rgba, NO_CARTRIDGE);
    let mut pixels = vec![0; reader.output_buffer_size().unwrap_or(0)];
    reader.next_frame(&mut pixels).map_err(damaged)?;

    let (mut bytes, mut waiting, mut count) = (Vec::new(), 0, 0);
    for (&colour, bits) in pixels.iter().zip(BITS.into_iter().cycle()) {
        waiting |= (u32::from(colour) & ((1 << bits) - 1)) << count;
        count += bits;
        if count >= u8::BITS {
            bytes.push(waiting as u8);
            (waiting, count) = (waiting >> u8::BITS, count - u8::BITS);
        }
    }
    ensure!(rom::is_rom(&bytes), NO_CARTRIDGE);
    Ok(bytes)
}
