//! Tests that files of each released format version still open, and lose nothing.
//!
//! Together the files use every field, and have items that omit every optional field. You may add
//! files, but never change one. A sound's hash may change only when a bug in its engine is fixed.

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::{Bank, Kind, file};
use crate::render;

/// For each file: its name, the start of the SHA-256 of its text, and the same for its [`output`].
const VERSION_1: [[&str; 3]; 7] = [
    ["starter", "1cdcea462bea2062", "2c8293c05aa12561"],
    ["pr32-2", "8aadfe9e88d48e17", "9c0c0b20c89bcc33"],
    ["pr32-1.5", "9d6a62ba33130571", "abe734c3c4fb46c9"],
    ["pr32-four-channel", "8a4496ebc10cb7f1", "78b68da350c1caf5"],
    ["pr32-dac", "59d68bd11f560bf1", "37d89821d9d872f4"],
    ["32blit", "5f21eded5acbc77b", "9b2d28988fb22e07"],
    ["picotron", "989b7ebfefab48d9", "e571c3cdc9c34809"],
];

const VERSION_2: [[&str; 3]; 3] = [
    ["pr32-2", "fd0be210bdfae096", "c6170102e1b976e6"],
    ["32blit", "b4ad68737451c6d2", "a7b9262246e9b5af"],
    ["picotron", "deff7b257f9ce4b0", "f2be2db92be3cf00"],
];

fn hash(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(&Sha256::digest(bytes)[..8])
}

/// Picotron's memory, or else the samples of every sound and song.
fn output(bank: &Bank) -> Vec<u8> {
    if let Bank::Picotron(bank) = bank {
        return bank.image();
    }
    let items = [Kind::Sound, Kind::Song].into_iter().flat_map(|kind| bank.items(kind));
    items.flat_map(|item| render::samples(&bank.program(item))).flat_map(i16::to_le_bytes).collect()
}

fn assert_contains(saved: &Value, old: &Value, place: &str) {
    match old {
        Value::Object(fields) => fields
            .iter()
            .for_each(|(key, old)| assert_contains(&saved[key], old, &format!("{place}.{key}"))),
        Value::Array(entries) => {
            for (index, old) in entries.iter().enumerate() {
                assert_contains(&saved[index], old, &format!("{place}[{index}]"));
            }
        }
        _ => assert_eq!(saved, old, "{place}"),
    }
}

#[test]
fn files_of_version_1_mean_what_they_did_and_lose_nothing_on_saving() {
    assert_unchanged(1, &VERSION_1);
}

#[test]
fn files_of_version_2_mean_what_they_did_and_lose_nothing_on_saving() {
    assert_unchanged(2, &VERSION_2);
}

fn assert_unchanged(version: u32, files: &[[&str; 3]]) {
    let (mut found, mut expected) = (Vec::new(), Vec::new());
    for &[name, text_hash, output_hash] in files {
        let path = format!("{}/../tests/version-{version}/{name}.json", env!("CARGO_MANIFEST_DIR"));
        let text = std::fs::read_to_string(path).unwrap();
        let bank = file::parse(&text).unwrap();
        found.push([name.to_owned(), hash(&text), hash(output(&bank))]);
        expected.push([name, text_hash, output_hash]);
        let saved = file::to_text(&bank).unwrap();
        let [saved, old] = [&saved, &text].map(|text| serde_json::from_str(text).unwrap());
        assert_contains(&saved, &old, name);
    }
    assert_eq!(found, expected);
}
