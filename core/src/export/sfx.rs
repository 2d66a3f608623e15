//! Picotron's `.sfx` file.

mod lua;

pub use lua::snippet;

use crate::bank::picotron::Bank;

/// The PXU header for a run-length encoded array of bytes with a 32-bit size.
const PXU_START: &[u8] = b"pxu\0\x03\x28";
const SLOT_BITS: u8 = 4;

/// The slot number that means "a value follows". The encoder uses no other slot, so it needs no
/// table of earlier values. LZ4 compresses the repeated values afterwards.
const NEW_VALUE: u8 = 0x0f;
const MAX_RUN_PER_TOKEN: usize = 16;

/// The header, then the image packed with PXU and LZ4, as Picotron saves it.
pub fn file(bank: &Bank) -> Vec<u8> {
    let comma = if bank.metadata().is_empty() { "" } else { "," };
    let header = format!("--[[pod{comma}{}]]", bank.metadata());
    let header: Vec<_> = header.chars().map(|byte| byte as u8).collect();
    let unpacked = pxu(&bank.image());
    let packed = lz4_flex::block::compress(&unpacked);
    [&header[..], b"lz4\0", &size(&packed), &size(&unpacked), &packed].concat()
}

fn size(bytes: &[u8]) -> [u8; 4] {
    (bytes.len() as u32).to_le_bytes()
}

fn pxu(image: &[u8]) -> Vec<u8> {
    let mut out = [PXU_START, &size(image), &[SLOT_BITS]].concat();
    for run in image.chunk_by(u8::eq) {
        let counted = run.len().min(MAX_RUN_PER_TOKEN);
        out.extend([(counted as u8 - 1) << SLOT_BITS | NEW_VALUE, run[0]]);
        if let Some(rest) = run.len().checked_sub(MAX_RUN_PER_TOKEN) {
            out.extend(std::iter::repeat_n(u8::MAX, rest / 255).chain([(rest % 255) as u8]));
        }
    }
    out
}
