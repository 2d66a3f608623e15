//! PXU, Picotron's run-length packing of arrays.

use anyhow::{Result, bail, ensure};

use super::{take, take_size};
use crate::bank::picotron::ensure_image_size;

// The mode's fields.
const TYPE: u16 = 0x000f;
const BYTES: u16 = 3;
const HAS_HEIGHT: u16 = 0x0040;
const LONG_SIZES: u16 = 0x0800;

/// `data` starts after the `pxu` signature.
pub fn unpack(mut data: &[u8]) -> Result<Vec<u8>> {
    let mode = u16::from_le_bytes(take(&mut data)?);
    ensure!(mode & TYPE == BYTES, "its array is not of bytes, so it is not sound");
    let mut side = || match mode & LONG_SIZES {
        0 => take(&mut data).map(|[side]| usize::from(side)),
        _ => take_size(&mut data),
    };
    let size = side()?.saturating_mul(if mode & HAS_HEIGHT == 0 { 1 } else { side()? });
    ensure_image_size(size)?;

    let image = match mode >> 12 {
        1 => (0..size).map(|_| take(&mut data).map(|[byte]| byte)).collect::<Result<_>>()?,
        2 | 8 => runs(&mut data, size)?,
        packing => bail!("its array has the unknown packing {packing}"),
    };
    let is_exact = image.len() == size && data.trim_ascii().is_empty();
    ensure!(is_exact, "it declares {size} bytes of sound, but holds more");
    Ok(image)
}

/// A token's low bits pick a recent value, or say that a new value follows. Its high bits are the
/// length of the run.
fn runs(data: &mut &[u8], size: usize) -> Result<Vec<u8>> {
    let [slot_bits] = take(data)?;
    ensure!(matches!(slot_bits, 0 | 4), "its array has tokens of the unknown kind {slot_bits}");
    let new_value = (1 << slot_bits) - 1;
    let mut values: Vec<u8> = (0..new_value).collect();
    let mut recency = values.clone();

    let mut image = Vec::with_capacity(size);
    while image.len() < size {
        let [token] = take(data)?;
        let slot = token & new_value;
        let value = if let Some(place) = recency.iter().position(|&known| known == slot) {
            recency[..=place].rotate_right(1);
            values[usize::from(slot)]
        } else {
            let [value] = take(data)?;
            if let Some(&least_recent) = recency.last() {
                values[usize::from(least_recent)] = value;
            }
            value
        };
        let mut length = usize::from(token >> slot_bits) + 1;
        let mut goes_on = token | new_value == u8::MAX;
        while goes_on && length <= size {
            let [more] = take(data)?;
            (length, goes_on) = (length + usize::from(more), more == u8::MAX);
        }
        image.resize(image.len() + length, value);
    }
    Ok(image)
}
