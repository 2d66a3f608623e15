//! Picotron banks, made here from bytes or from text.

mod editing;
mod effects;
mod files;
mod playing;

use proptest::collection::vec;
use proptest::prelude::*;

use super::{Bank, IMAGE_BYTES};
use crate::bank::{self, file};
use crate::testing::{ExpectEngine, picotron_starter};

fn parse(parts: &str) -> anyhow::Result<Bank> {
    let head = r#""format": "blipsmith-bank", "version": 1, "engine": "picotron""#;
    file::parse(&format!("{{ {head}, {parts} }}")).map(|bank| bank.picotron().clone())
}

fn text_of(bank: &Bank) -> String {
    file::to_text(&bank::Bank::Picotron(bank.clone())).unwrap()
}

pub fn reopened(bank: &Bank) -> Bank {
    file::parse(&text_of(bank)).unwrap().picotron().clone()
}

/// The factory bank's image with junk over its records and between them, and sometimes cut short.
pub fn damaged_image() -> impl Strategy<Value = Vec<u8>> {
    let place =
        prop_oneof![0..0x200usize, 0x10000..0x12200usize, 0x20000..0x21200usize, 0..IMAGE_BYTES];
    let junk = prop_oneof![vec(any::<u8>(), 1..4), vec(any::<u8>(), 1..600), vec(Just(0), 1..40)];
    let size = prop_oneof![3 => Just(IMAGE_BYTES), 1 => Just(0x30000), 1 => 1..IMAGE_BYTES];
    let clean = picotron_starter().image();
    (vec((place, junk), 0..40), size).prop_map(move |(patches, size)| {
        let mut image = clean.clone();
        for (place, junk) in patches {
            image[place..].iter_mut().zip(junk).for_each(|(byte, junk)| *byte = junk);
        }
        image.truncate(size);
        image
    })
}
