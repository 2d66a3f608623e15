//! The engines that a bank can be made for.

use anyhow::Result;

use super::keyword::Keyword;
use super::{Bank, blit, pr32};
use crate::files::json::Source;

/// The audio engine that a game is built with. A bank is made for one engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// PixelRoot32 1.9.0 and later, whose audio library is version 2.x.
    #[default]
    Pr32V2,
    /// PixelRoot32 1.5.
    Pr32V1_5,
    /// PixelRoot32's early engine with four channels. It is not checked against a real engine.
    Pr32FourChannel,
    /// The 32blit SDK.
    Blit,
    /// Picotron. Its files are exact, but its sound is approximate.
    Picotron,
}

impl Keyword for Engine {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Pr32V2, "pr32-2", "PixelRoot32 2.x"),
        (Self::Pr32V1_5, "pr32-1.5", "PixelRoot32 1.5"),
        (Self::Pr32FourChannel, "pr32-four-channel", "PixelRoot32 4-ch"),
        (Self::Blit, "32blit", "32blit"),
        (Self::Picotron, "picotron", "Picotron"),
    ];
}

#[doc(hidden)]
impl Engine {
    /// Whether the two are versions of one engine, so that a bank can switch between them without
    /// being converted.
    pub fn is_same_family(self, other: Self) -> bool {
        self == other || (pr32::generation(self).is_some() && pr32::generation(other).is_some())
    }

    pub fn empty_bank(self) -> Bank {
        match self {
            Self::Pr32V2 | Self::Pr32V1_5 | Self::Pr32FourChannel => {
                let mut bank = Bank::Pr32(pr32::Bank::empty(pr32::Target::default()));
                bank.set_engine(self);
                bank
            }
            Self::Blit => Bank::Blit(blit::Bank::default()),
            Self::Picotron => Bank::Picotron(Default::default()),
        }
    }

    /// A bank with one default item, ready to edit.
    pub fn new_bank(self) -> Bank {
        let mut bank = self.empty_bank();
        let kind = bank.kinds()[0];
        bank.add(kind);
        bank
    }

    pub(super) fn parse_bank(self, source: &Source) -> Result<Bank> {
        match self {
            Self::Pr32V2 | Self::Pr32V1_5 | Self::Pr32FourChannel => source.parse().map(Bank::Pr32),
            Self::Blit => source.parse().map(Bank::Blit),
            Self::Picotron => source.parse().map(Bank::Picotron),
        }
    }
}
