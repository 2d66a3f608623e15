//! Tests of PixelRoot32 banks.

mod editing;
mod files;
mod rendering;
mod songs;
mod warning;

use super::Bank;
use crate::bank::file;
use crate::testing::{ExpectEngine, bank_from, bank_with, song_bank};

fn parse(text: &str) -> anyhow::Result<Bank> {
    file::parse(text).map(|bank| bank.pr32().clone())
}

fn to_text(bank: &Bank) -> anyhow::Result<String> {
    file::to_text(&bank.clone().into())
}
