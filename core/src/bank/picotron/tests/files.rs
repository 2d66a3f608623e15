//! The bank as JSON, and as an image.

use synth::picotron::{Instrument, Track};

use super::*;
use crate::bank::{EngineBank, Kind, warnings};
use crate::testing::picotron_starter;

fn changed_offsets(before: &[u8], after: &[u8]) -> Vec<usize> {
    assert_eq!(before.len(), after.len());
    (0..before.len()).filter(|&at| before[at] != after[at]).collect()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn any_image_survives_saving_and_reopening(image in damaged_image()) {
        let bank = Bank::from_image(&image, "title=\"caf\u{e9}\"").unwrap();
        let again = reopened(&bank);
        prop_assert!(again.image() == image && again == bank);
    }
}

#[test]
fn fields_go_to_the_bytes_that_picotron_reads() {
    let image = parse(
        r#""instruments": { "2": { "name": "hi", "wide": true,
            "nodes": [{ "kind": "root" }, { "kind": "oscillator", "operator": "ring", "wavetable": 1,
                "muted": true, "knobs": {
                "tune": { "value": "3/2", "from": "2/1", "envelope": 4, "parent": "multiply" },
                "bend": { "value": -2, "scale": "/16", "random": true } } }],
            "envelopes": [{ "decay": 40, "sustain": 255 }, { "kind": "lfo", "period": 9, "phase": 7 }] } },
        "tracks": { "1": { "speed": 6, "length": 9,
            "rows": [{ "row": 2, "note": "C#4", "instrument": 2, "effect": "a47" }] } },
        "patterns": { "1": { "tracks": [null, 5], "stop": true } }"#,
    );
    let image = image.unwrap().image();
    for (offset, digits) in [
        (0x00000, "400000024000010000000000000000000000010000000200"),
        (0x00020, "00004000100010"),
        (0x00114, "000500000000000004020000"),
        (0x10400, "0001000006300000010000000100000001000000"),
        (0x10420, "2012020002300000010000000612010410fe00a000400000"),
        (0x10508, "0028ff00"),
        (0x10518, "010000000000000000000000090007"),
        (0x105df, "0200f80aff80f70d010000000000000000686900"),
        (0x20148, "4000060900000000ffff31ff"),
        (0x20192, "02"),
        (0x201d2, "ff"),
        (0x20212, "61"),
        (0x20252, "47"),
    ] {
        assert_eq!(hex::encode(&image[offset..][..digits.len() / 2]), digits, "at {offset:#x}");
    }
}

#[test]
fn turning_a_knob_changes_one_byte_and_one_line() {
    let mut image = picotron_starter().image();
    image[0x10000 + 0x23] = 0xaa;
    let before = Bank::from_image(&image, "").unwrap();
    let mut after = before.clone();
    after.instruments[0].nodes[1].params[4].value = 99;
    assert_eq!(changed_offsets(&image, &reopened(&after).image()), [0x10000 + 32 + 4 + 4 * 4 + 1]);

    let (old, new) = (text_of(&before), text_of(&after));
    let lines: Vec<_> = old.lines().zip(new.lines()).filter(|(old, new)| old != new).collect();
    assert_eq!(
        lines.iter().map(|(_, new)| new.trim()).collect::<Vec<_>>(),
        [r#""wave": { "value": 99 }"#]
    );
}

#[test]
fn a_field_edited_by_hand_overrides_an_extra_byte() {
    let stale = r#""instruments": { "0": { "stray": "7:03", "nodes": [
        { "kind": "root", "knobs": { "volume": { "value": 9 ENVELOPE } } }] } }"#;
    let routing = |envelope| parse(&stale.replace("ENVELOPE", envelope)).unwrap().image()[0x10007];
    assert_eq!((routing(""), routing(r#", "envelope": 4"#)), (3, 4));
}

#[test]
fn picotrons_filler_takes_few_lines_and_is_not_listed() {
    let mut bank = Bank::default();
    (0..32).for_each(|number| bank.instruments[number] = Instrument::default());
    (0..399).for_each(|number| bank.tracks[number] = Track::default());
    bank.patterns[0].set_track(0, Some(0));
    let text = text_of(&bank);
    assert!(text.contains(r#""0-398": {}"#) && text.lines().count() < 25, "{text}");
    assert_eq!([Kind::Sound, Kind::Song].map(|kind| reopened(&bank).count(kind)), [0, 0]);
}

#[test]
fn a_short_image_grows_only_when_it_must() {
    let mut bank = Bank::from_image(&picotron_starter().image()[..0x30000], "").unwrap();
    bank.track_mut(150).speed = 3;
    assert_eq!(reopened(&bank).image().len(), 0x30000);
    bank.track_mut(250).speed = 3;
    assert_eq!(reopened(&bank).image().len(), IMAGE_BYTES);
}

#[test]
fn bad_fields_are_refused_with_their_place_and_cause() {
    let node = |node: &str| format!(r#""instruments": {{ "3": {{ "nodes": [{node}] }} }}"#);
    let knob = |knob: &str| node(&format!(r#"{{ "kind": "root", "knobs": {{ {knob} }} }}"#));
    let track = |fields: &str| format!(r#""tracks": {{ "0": {{ {fields} }} }}"#);
    let row = |fields: &str| track(&format!(r#""rows": [{{ {fields} }}]"#));
    for (parts, cause) in [
        (
            knob(r#""pan": { "value": 200 }"#),
            "instrument 3: node 0: `pan`: it is 200, but must be from -128 to 127",
        ),
        (knob(r#""wave": { "value": 1 }"#), "root nodes have no knob \"wave\""),
        (knob(r#""tune": { "value": "17/2", "parent": "multiply" }"#), "17/2 is not a ratio"),
        (knob(r#""tune": { "value": 1.5 }"#), "expected a whole number"),
        (knob(r#""tune": { "value": 1, "scale": "x3" }"#), "the scale \"x3\""),
        (node(r#"{ "kind": "filtr" }"#), "did you mean \"filter\""),
        (node(&[r#"{ "kind": "echo" }"#; 9].join(",")), "9 nodes, but the limit is 8"),
        (
            r#""instruments": { "0": { "name": "far too long a name" } }"#.into(),
            "up to 16 characters",
        ),
        (
            r#""instruments": { "0": { "envelopes": [{ "period": 3 }] } }"#.into(),
            "`period` needs the kind \"lfo\"",
        ),
        (r#""tracks": { "0-99999999999": {} }"#.into(), "a number from 0 to 398"),
        (r#""tracks": { "0-5": {}, "5": {} }"#.into(), "number 5 is given twice"),
        (track(r#""length": 4, "loop_end": 8"#), "a `length` or a loop, never both"),
        (track(r#""stray": "148:00""#), "`stray` must be"),
        (row(r#""row": 64"#), "`row` is 64, but must be from 0 to 63"),
        (row(r#""row": 1, "note": "H4""#), "row 1: \"H4\" is not a note"),
        (row(r#""row": 1, "effect": "a4""#), "\"a4\" is not an effect's"),
        (r#""size": 99999999999"#.into(), "must have 1 to 262144"),
        (r#""metadata": "a]]b""#.into(), "would end the file's header"),
    ] {
        let error = format!("{:#}", parse(&parts).unwrap_err());
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn what_would_surprise_is_warned_of() {
    let bank = parse(
        r#""instruments": {
            "0": { "nodes": [{ "kind": "root" }, { "kind": "oscillator", "parent": 2 },
                { "kind": "oscillator", "parent": 1 }, { "kind": "oscillator", "wavetable": 2,
                "knobs": { "pan": { "value": 9, "from": 9, "envelope": 1 } } }] },
            "70": { "wide": true, "nodes": [{ "kind": "root" }, { "kind": "filter" }, { "kind": "filter" },
                { "kind": "filter" }, { "kind": "echo", "knobs": { "feedback": { "value": 255 } } },
                { "kind": "oscillator" }] } },
        "patterns": { "0-1": { "tracks": [0] } },
        "tracks": { "0": { "rows": [{ "row": 3, "instrument": 200 }, { "row": 4, "effect": "a800" },
            { "row": 5, "effect": "g00" }, { "row": 6, "effect": "d10" },
            { "row": 7, "effect": "-04" }] } }"#,
    );
    let found = warnings::of_bank(&bank.unwrap());
    let expected = [
        "Node 1 is left out",
        "Node 2 is left out",
        "Node 3 reads a wavetable",
        "Node 3 has an envelope on a knob with no range",
        "Node 4 echoes without fading",
        "this one needs 9 nodes",
        "only shows numbers up to 63",
        "track 0: Row 3 names an empty instrument",
        "Row 4, like 1 more, has an unknown effect",
        "Row 6 is delayed past",
        "Row 7 slides, so here its note plays on",
    ];
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    found.iter().zip(expected).for_each(|(text, words)| assert!(text.contains(words), "{text}"));
}

#[test]
fn the_factory_bank_is_saved_as_it_stands_and_has_no_warnings() {
    assert!(text_of(&picotron_starter()) == include_str!("../../../../../presets/picotron.json"));
    assert_eq!(warnings::of_bank(&picotron_starter()), [""; 0]);
}
