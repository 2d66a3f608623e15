//! The bytes that no field accounts for.

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

/// Runs of bytes at offsets, all in hexadecimal: `7:34 1c0:ff01`.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct Stray(String);

impl Stray {
    /// What turns `plain` into `real`.
    pub fn between(plain: &[u8], real: &[u8]) -> Self {
        let offsets: Vec<_> = (0..real.len()).filter(|&at| plain[at] != real[at]).collect();
        let runs = offsets.chunk_by(|a, b| a + 1 == *b);
        let runs =
            runs.map(|run| format!("{:x}:{}", run[0], hex::encode(&real[run[0]..][..run.len()])));
        Self(runs.collect::<Vec<_>>().join(" "))
    }

    pub fn poke(&self, bytes: &mut [u8]) -> Result<()> {
        let size = bytes.len();
        let mut poke = |run: &str| {
            let (offset, digits) = run.split_once(':')?;
            let from_offset = bytes.get_mut(usize::from_str_radix(offset, 16).ok()?..)?;
            hex::decode_to_slice(digits, from_offset.get_mut(..digits.len() / 2)?).ok()
        };
        self.0.split_whitespace().try_for_each(|run| {
            poke(run).with_context(|| {
                format!("`stray` must be offset:bytes in hexadecimal, below {size:x}, not {run:?}")
            })
        })
    }
}
