//! The engines that a bank can be made for.

use anyhow::Result;
use synth::pr32::Generation;

use super::keyword::Keyword;
use super::{Bank, blit, pr32};
use crate::files::json::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Pr32(Generation),
    Blit,
    Picotron,
}

impl Keyword for Engine {
    const ALL: &[(Self, &str, &str)] = &[
        Self::pr32(0),
        Self::pr32(1),
        Self::pr32(2),
        (Self::Blit, "32blit", "32blit"),
        (Self::Picotron, "picotron", "Picotron"),
    ];
}

impl Default for Engine {
    fn default() -> Self {
        Self::Pr32(Generation::V2)
    }
}

impl Engine {
    const fn pr32(index: usize) -> (Self, &'static str, &'static str) {
        let (generation, word, label) = Generation::ALL[index];
        (Self::Pr32(generation), word, label)
    }

    /// Whether the two are generations of one engine, whose banks have the same parts.
    pub fn is_kin_of(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }

    pub fn empty_bank(self) -> Bank {
        match self {
            Self::Pr32(engine) => {
                Bank::Pr32(pr32::Bank::empty(pr32::Target { engine, ..Default::default() }))
            }
            Self::Blit => Bank::Blit(blit::Bank::default()),
            Self::Picotron => Bank::Picotron(Default::default()),
        }
    }

    /// A bank with one thing in it to turn the knobs of.
    pub fn new_bank(self) -> Bank {
        let mut bank = self.empty_bank();
        let kind = bank.kinds()[0];
        bank.add(kind);
        bank
    }

    pub(super) fn parse_bank(self, source: &Source) -> Result<Bank> {
        match self {
            Self::Pr32(_) => source.parse().map(Bank::Pr32),
            Self::Blit => source.parse().map(Bank::Blit),
            Self::Picotron => source.parse().map(Bank::Picotron),
        }
    }
}
