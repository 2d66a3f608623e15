use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{bank_from, bank_with, parse, song_bank, to_text};
use crate::bank::pr32::params::{INSTRUMENT, LAYER, SHAPE};
use crate::bank::pr32::{Layer, Shape};
use crate::bank::{EngineBank, Kind, warnings};
use crate::testing::{pr32_sharing, pr32_starter};

const STARTER: &str = include_str!("../../../../../presets/starter.json");

fn error_of(body: &str) -> String {
    format!("{:#}", bank_from("pr32-2", body).unwrap_err())
}

fn layer_error(fields: &str) -> String {
    error_of(&format!(
        r#""sounds": [{{"name": "s", "layers": [{{"wave": "saw", "frequency": 1, "volume": 1, {fields}}}]}}]"#
    ))
}

#[test]
fn the_starter_bank_is_written_as_the_editor_writes_and_has_no_warnings() {
    assert_eq!(to_text(&pr32_starter()).unwrap(), STARTER.replace("\r\n", "\n"));
    assert_eq!(warnings::of_bank(&pr32_starter()), [""; 0]);
}

#[test]
fn a_bank_is_version_2_only_if_it_uses_something_of_that_version() {
    let mut bank = pr32_sharing();
    assert!(to_text(&bank).unwrap().contains(r#""version": 1"#));
    bank.delete(Kind::Instrument.at(0)).unwrap();
    assert!(to_text(&bank).unwrap().contains(r#""version": 2"#));
}

#[test]
fn changing_one_value_changes_one_line() {
    let mut bank = song_bank("pr32-2");
    let before = to_text(&bank).unwrap();
    bank.song_mut(0).tracks[0].notes[2].octave = 6;
    let after = to_text(&bank).unwrap();
    let changed: Vec<_> = after
        .lines()
        .zip(before.lines())
        .filter(|(new, old)| new != old)
        .map(|(new, _)| new.trim())
        .collect();
    assert_eq!(
        changed,
        [r#"{ "note": "G", "octave": 6, "duration": 1, "volume": 0.4, "instrument": "lead" }"#]
    );
}

#[test]
fn comments_trailing_commas_and_other_letter_case_change_nothing() {
    let untidy = STARTER
        .replace("\"pulse\"", "\"PULSE\"")
        .replace(" }\n", ", }, // a note\n")
        .replacen('{', "/* mine,\n */ {", 1);
    assert_eq!(parse(&untidy).unwrap(), pr32_starter());
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (error, expected) in [
        (
            layer_error(r#""duraton": 1"#),
            "(sounds[0].layers[0].duraton): unknown field `duraton`; did you mean `duration`?",
        ),
        (
            layer_error(r#""duration": "1""#),
            r#"(sounds[0].layers[0].duration): found string "1", expected a number"#,
        ),
        (layer_error(r#""duty": 0.5"#), "(sounds[0].layers[0]): missing field `duration`"),
        (
            layer_error(r#""duration": -1"#),
            r#"sound "s", layer 1: `duration` is -1, but must be from 0 to 600"#,
        ),
        (layer_error(r#""duration": 1e60"#), "(sounds[0].layers[0].duration): number out of range"),
        (layer_error(r#""duration": 1, "instrument": "x""#), r#"there is no instrument "x""#),
        (
            layer_error(r#""duration": 1, "sweep_curve": "exponentail""#),
            r#"did you mean "exponential"?"#,
        ),
        (
            layer_error(r#""duration": 1, "duty_steps": [[0,0],[0,0],[0,0],[0,0],[0,0]]"#),
            "5 points in `duty_steps`, but the limit is 4",
        ),
        (
            error_of(&format!(r#""sounds": [{}]"#, r#"{"name": ""},"#.repeat(50_000))),
            "far past the limit of 20000",
        ),
        (
            layer_error(r#""duration": 1, "sustain": 2"#),
            "layer 1: `sustain` is 2, but must be from 0 to 1",
        ),
        (
            layer_error(r#""duration": 1, "instrument": "x", "decay": 0"#),
            "remove the instrument or those fields",
        ),
        (error_of(r#""generators": [{"name": "g", "examples": []}]"#), "it needs an example"),
        (error_of(r#""instruments": {"a": {}, "a": {}}"#), r#"two instruments are named "a""#),
        (
            error_of(r#""sounds": [{"name": "a"}], "songs": [{"name": "a"}]"#),
            "another sound or song has this name",
        ),
        (error_of("/* two\nlines */\n\"bitcrush\": 300"), "line 3, column 15 (bitcrush)"),
        (error_of(&format!(r#""sounds": {}"#, "[".repeat(100_000))), "line 1"),
    ] {
        assert!(error.contains(expected), "{error}\nshould contain\n{expected}");
    }
}

#[test]
fn other_files_are_named_for_what_they_are() {
    for (text, expected) in [
        (
            r#"{"format": "blipsmith-bank", "version": 3, "novelty": 1}"#,
            "a newer Blipsmith saved this",
        ),
        (r#"{"engine": "pr32-2", "commands": []}"#, "this is a scene"),
        (r#"{"format": "pr32sfx-export-sidecar", "version": 1}"#, "Tool Suite"),
        ("#pragma once", "not a Blipsmith bank"),
        (" \n", "the file is empty"),
        (&STARTER[..500], "the file ends early"),
    ] {
        let error = parse(text).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn the_manual_lists_every_parameter_with_its_limits() {
    let manual = include_str!("../../../../../docs/formats.md");
    let of_blit = crate::bank::blit::params::LAYER.iter().map(|field| &field.param);
    let of_layer = LAYER.iter().map(|field| &field.param);
    for param in of_layer.chain(INSTRUMENT.iter().map(|field| &field.param)).chain(of_blit) {
        let ([low, high], [least, most]) = (param.range, param.limits);
        let row =
            format!("| `{}` | {} | {low} to {high} | {least} to {most} |", param.key, param.label);
        assert!(manual.contains(&row), "docs/formats.md lacks {row}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_values_and_names_come_back_bit_for_bit(shares in prop::collection::vec(0f32..=1.0, 31), name in "(?s).{0,20}") {
        let mut bank = bank_with("pr32-2", [Layer::default(), Layer::default()]); bank.add_instrument(&name, Default::default());
        bank.sound_mut(0).name = format!("{name} // /* ,]").into();
        bank.sound_mut(0).layers[0].shape = Shape::Shared(bank.name(Kind::Instrument.at(0)).clone());
        let mut values = shares.into_iter();
        let mut within = |[low, high]: [f32; 2]| low + (high - low) * values.next().unwrap().powi(9);
        LAYER.iter().for_each(|field| (field.set)(&mut bank.sound_mut(0).layers[0], within(field.param.limits)));
        INSTRUMENT.iter().for_each(|field| (field.set)(&mut bank.instruments.edit()[0], within(field.param.limits)));
        let mut own = synth::pr32::Instrument::DEFAULT;
        SHAPE.iter().for_each(|field| (field.set)(&mut own, within(field.param.limits)));
        bank.sound_mut(0).layers[1].shape = Shape::own(own);
        prop_assert_eq!(parse(&to_text(&bank).unwrap()).unwrap(), bank);
    }

    #[test]
    fn a_damaged_bank_is_refused_or_is_whole(at in 0..STARTER.len() - 9, cut in 0usize..9, junk in r#"[\]\[{}",:/*#\\0-9e.é\n-]{0,4}"#) {
        match parse(&format!("{}{junk}{}", &STARTER[..at], &STARTER[at + cut..])) {
            Ok(bank) => prop_assert_eq!(parse(&to_text(&bank).unwrap()).unwrap(), bank),
            Err(error) => prop_assert!(error.to_string().len() > 10),
        }
    }
}

#[test]
fn a_whole_number_may_have_a_fraction_of_zero() {
    let bank = |one: &str| {
        let layer = format!(
            r#"{{"wave": "noise", "frequency": 10.05, "duration": {one}, "volume": 1.0e0, "noise_period": {one}}}"#
        );
        bank_from(
            "pr32-2",
            &format!(
                r#""sounds": [{{"name": "a\\\" 1.0", "cooldown_ms": {one}, "layers": [{layer}]}}]"#
            ),
        )
    };
    assert_eq!(bank("1.00").unwrap(), bank("1").unwrap());
    assert_eq!(&*bank("1.0").unwrap().sounds[0].name, "a\\\" 1.0");
    assert!(bank("1.5").unwrap_err().to_string().contains("expected a whole number"));
}

#[test]
fn composed_and_decomposed_accents_are_one_name_but_a_file_with_both_still_opens() {
    let (composed, decomposed) = ("caf\u{e9}", "cafe\u{301}");
    let layer = format!(
        r#"{{"wave": "sine", "frequency": 440, "duration": 1, "volume": 1, "instrument": "{decomposed}"}}"#
    );
    let sound = |name: &str| format!(r#"{{"name": "{name}", "layers": [{layer}]}}"#);
    let bank = |sounds: String| {
        bank_from(
            "pr32-2",
            &format!(r#""instruments": {{"{composed}": {{}}}}, "sounds": [{sounds}]"#),
        )
        .unwrap()
    };
    let mut one = bank([sound("other"), sound(composed)].join(","));
    assert_eq!(one.find(decomposed), Some(Kind::Sound.at(1)));
    assert!(one.rename(Kind::Sound.at(0), decomposed).unwrap_err().contains("is taken"));
    let both = bank([sound(composed), sound(decomposed)].join(","));
    assert_eq!([composed, decomposed].map(|name| both.find(name).unwrap().index), [0, 1]);
}
