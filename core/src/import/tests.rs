use std::sync::Arc;

use super::*;
use crate::bank::export_names::{ExportNames, Scope};
use crate::bank::pr32::Sound;
use crate::bank::{Kind, limits};
use crate::export::{self, cpp};
use crate::testing::ExpectEngine;

fn full_bank() -> Bank {
    let mut bank = bank::file::parse(include_str!("../../../tests/cpp/bank.json")).unwrap();
    // An empty track would come back from C++ as the rest that stands in for it.
    bank.pr32_mut().song_mut(0).tracks.retain(|track| !track.notes.is_empty());
    bank
}

#[test]
fn copied_text_and_the_code_pane_hold_an_item_with_only_its_instruments() {
    let bank = full_bank();
    let header = cpp::header(bank.pr32()).unwrap();
    let empty =
        pr32::Bank { master_volume: 0.8, bitcrush: 12, ..pr32::Bank::empty(Default::default()) };
    for (item, instruments) in [
        (Kind::Sound.at(2), &["kick"][..]),
        (Kind::Instrument.at(2), &["unused"]),
        (Kind::Song.at(0), &["everything", "kick"]),
    ] {
        let code = export::snippet(&bank, item).code;
        assert!(code.split("\n\n").all(|part| header.contains(part)));
        for text in [bank::file::to_text(&bank.extract(item)).unwrap(), code] {
            let mut other = Bank::from(empty.clone());
            let report = into(&mut other, &text).unwrap();
            assert_eq!(report.added.last(), Some(&item.kind.at(0)));
            assert_eq!(other.name(item.kind.at(0)), bank.name(item));
            assert_eq!(other.program(item.kind.at(0)), bank.program(item));
            let names: Vec<_> = other.items(Kind::Instrument).map(|it| &**other.name(it)).collect();
            assert_eq!(names, instruments);
        }
    }
}

#[test]
fn an_import_never_changes_the_id_of_a_sound_that_was_there() {
    let mut bank = full_bank();
    let before = ExportNames::of(bank.pr32()).list(Scope::CppSounds);
    let effects = r#"{"effects": [{"name": "COIN"}, {"name": "clock", "cppSymbol": "Tick"}]}"#;
    let report = into(&mut bank, effects).unwrap();
    let expected = [&before[..], &["Coin2".into(), "Clock".into()]].concat();
    assert_eq!(ExportNames::of(bank.pr32()).list(Scope::CppSounds), expected);
    assert_eq!(report.remarks.len(), 2, "{report:?}");
}

#[test]
fn a_games_id_stays_with_its_sound_through_a_change_of_name() {
    let effects = r#"{"effects": [{"name": "key", "cppSymbol": "KeyFound"}]}"#;
    let (mut bank, _) = into_new(effects, None, None).unwrap();
    bank.rename(Kind::Sound.at(0), "jingle").unwrap();
    assert_eq!(ExportNames::of(bank.pr32()).list(Scope::CppSounds), ["KeyFound"]);
}

#[test]
fn a_full_bank_refuses_more_and_stays_as_it_was() {
    let mut bank = Engine::default().empty_bank();
    let sound = |number: usize| Arc::new(Sound::new(number.to_string().into(), Vec::new()));
    bank.pr32_mut().sounds.extend((1..limits::MAX_ITEMS).map(sound));
    let before = bank.clone();
    let error = into(&mut bank, r#"{"effects": [{"name": "a"}, {"name": "b"}]}"#).unwrap_err();
    assert!(error.to_string().contains("more than 20000 sounds"), "{error}");
    assert!(bank == before);
}

fn refusal(text: &str) -> String {
    format!("{:#}", into_new(text, None, None).unwrap_err())
}

#[test]
fn files_that_would_fill_memory_are_refused_with_the_limit() {
    let event = "AudioEvent e{WaveType::SAW, 1, 1, 1, 1};";
    for source in [
        format!("int a{};", ",a".repeat(400_000)),
        format!("AudioEvent a{};", ",a".repeat(60_000)),
        event.to_owned() + &"playEvent(e);".repeat(60_000),
    ] {
        assert!(refusal(&source).starts_with("more than the limit of 60000 events"));
    }
    let layers = format!(r#"{{"effects": [{{"layers": [{}{{}}]}}]}}"#, "{},".repeat(200_000));
    assert_eq!(refusal(&layers), "more than the limit of 400000 values");
    let effects = format!(r#"{{"effects": [{}{{}}]}}"#, "{},".repeat(50_000));
    assert!(refusal(&effects).contains("far past the limit of 20000"));
}

#[test]
fn an_export_that_cannot_come_back_is_named() {
    let module = export::rust::module(full_bank().pr32()).unwrap();
    assert!(refusal(&module).starts_with("this is a Rust module, which cannot be imported"));
}

#[test]
fn an_invalid_bank_gets_its_own_error() {
    for engine in ["32blit", "picotron"] {
        let bank = format!(
            r#"{{"format": "blipsmith-bank", "version": 1, "engine": "{engine}", "x": 1}}"#
        );
        assert!(refusal(&bank).starts_with("line 1"), "{}", refusal(&bank));
    }
}

#[test]
fn a_32blit_bank_added_to_itself_gets_the_next_numbers() {
    let text = r#"{"format": "blipsmith-bank", "version": 1, "engine": "32blit",
        "sounds": [{"name": "a"}, {"name": "a 2"}, {"name": "b"}]}"#;
    let mut bank = bank::file::parse(text).unwrap();
    let added = into(&mut bank, text).unwrap().added;
    assert_eq!(added.iter().map(|&it| &**bank.name(it)).collect::<Vec<_>>(), ["a 3", "a 4", "b 2"]);
}
