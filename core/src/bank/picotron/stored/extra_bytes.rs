//! The bytes that no named field describes. Files store them under the key `stray`.

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

/// Runs of bytes at offsets, all in hexadecimal: `7:34 1c0:ff01`.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct ExtraBytes(String);

impl ExtraBytes {
    /// The bytes of `real` that differ from `base`.
    pub fn between(base: &[u8], real: &[u8]) -> Self {
        let offsets: Vec<_> = (0..real.len()).filter(|&at| base[at] != real[at]).collect();
        let runs = offsets.chunk_by(|a, b| a + 1 == *b);
        let runs =
            runs.map(|run| format!("{:x}:{}", run[0], hex::encode(&real[run[0]..][..run.len()])));
        Self(runs.collect::<Vec<_>>().join(" "))
    }

    pub fn apply(&self, bytes: &mut [u8]) -> Result<()> {
        let size = bytes.len();
        let mut write_run = |run: &str| {
            let (offset, digits) = run.split_once(':')?;
            let from_offset = bytes.get_mut(usize::from_str_radix(offset, 16).ok()?..)?;
            hex::decode_to_slice(digits, from_offset.get_mut(..digits.len() / 2)?).ok()
        };
        self.0.split_whitespace().try_for_each(|run| {
            write_run(run).with_context(|| {
                format!("`stray` must be offset:bytes in hexadecimal, below {size:x}, not {run:?}")
            })
        })
    }
}
