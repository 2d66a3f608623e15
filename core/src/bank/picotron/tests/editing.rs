//! The lists, and the tree of nodes.

use synth::picotron::{Instrument, Kind as NodeKind, Node, Operator};

use super::*;
use crate::bank::picotron::{tree, words};
use crate::bank::program::Length;
use crate::bank::{EngineBank, Kind};
use crate::render::samples;
use crate::testing::picotron_starter;

fn opening_of_song(bank: &Bank) -> Vec<i16> {
    let mut program = bank.program(Kind::Song.at(2));
    program.length = Length::Exactly(40_000);
    samples(&program)
}

#[test]
fn moving_an_instrument_or_a_track_renumbers_what_uses_it() {
    let mut bank = picotron_starter();
    assert_eq!(bank.reorder(Kind::Instrument.at(1), 9), Kind::Instrument.at(9));
    bank.reorder(Kind::Sound.at(6), 0);
    assert_eq!(&**bank.name(Kind::Instrument.at(9)), "round bass");
    assert_eq!(bank.tracks[0].row(0).instrument, Some(2));
    assert!(opening_of_song(&bank) == opening_of_song(&picotron_starter()));
}

#[test]
fn a_track_that_a_pattern_plays_is_not_moved_out_of_its_reach() {
    let mut bank = picotron_starter();
    bank.track_mut(300);
    let before = bank.clone();
    assert_eq!(bank.reorder(Kind::Sound.at(0), bank.count(Kind::Sound) - 1), Kind::Sound.at(0));
    assert!(bank == before);
}

#[test]
fn deleting_keeps_the_other_numbers_and_a_number_in_use_is_not_handed_out() {
    let mut bank = picotron_starter();
    let refusal = bank.delete(Kind::Instrument.at(3)).unwrap_err();
    assert!(refusal.contains("notes in “track ") && bank == picotron_starter(), "{refusal}");
    bank.remove(Kind::Instrument.at(5));
    bank.remove(Kind::Instrument.at(3));
    assert_eq!(bank.number(bank.find("fm bell").unwrap()), 4);
    let added = bank.add(Kind::Instrument);
    assert_eq!(&**bank.name(added), "instrument 5");
}

#[test]
fn patterns_move_up_and_down_within_their_own_song() {
    let mut bank = parse(
        r#""tracks": { "1-4": { "rows": [{ "row": 0, "note": "C4" }] } }, "patterns": {
        "0": { "tracks": [1] }, "1": { "tracks": [2] }, "5": { "tracks": [3] } }"#,
    )
    .unwrap();
    let order = |bank: &Bank| -> Vec<_> {
        bank.numbers(Kind::Song).map(|at| (at, bank.patterns[at].tracks[0])).collect()
    };
    assert_eq!(bank.duplicate(Kind::Song.at(0)), Kind::Song.at(1));
    assert_eq!(order(&bank), [(0, 1), (1, 1), (2, 2), (5, 3)]);
    bank.delete(Kind::Song.at(0)).unwrap();
    bank.delete(Kind::Song.at(0)).unwrap();
    assert_eq!(order(&bank), [(0, 2), (5, 3)]);
    bank.add(Kind::Song);
    assert_eq!(bank.patterns[6].playing().collect::<Vec<_>>(), [0, 5, 6, 7]);
}

#[test]
fn a_list_fills_up_at_picotrons_limit() {
    let mut bank = Bank::default();
    while bank.has_room_for(Kind::Instrument) {
        bank.add(Kind::Instrument);
    }
    assert_eq!(reopened(&bank).count(Kind::Instrument), 128);
}

#[test]
fn patterns_have_no_names_and_any_item_is_found_by_number() {
    let mut bank = picotron_starter();
    assert!(bank.rename(Kind::Song.at(0), "jump").unwrap_err().contains("only by its number"));
    assert!(bank.rename(Kind::Instrument.at(0), "café").unwrap_err().contains("ASCII"));
    bank.rename(Kind::Instrument.at(2), "sNARE").unwrap();
    for (name, item) in [
        ("sNARE", Some(Kind::Instrument.at(2))),
        ("snare", Some(Kind::Instrument.at(8))),
        ("KICK", Some(Kind::Instrument.at(7))),
        ("instrument 3", Some(Kind::Instrument.at(3))),
        ("sfx:4", Some(Kind::Sound.at(4))),
        ("song", Some(Kind::Song.at(0))),
        ("pattern 99", None),
    ] {
        assert_eq!(bank.find(name), item, "{name}");
    }
}

#[test]
fn an_extracted_bank_holds_only_what_its_item_needs() {
    let extracted = picotron_starter().extract(Kind::Sound.at(3));
    let names: Vec<_> =
        extracted.items(Kind::Instrument).map(|item| extracted.name(item).to_string()).collect();
    assert_eq!((names, extracted.count(Kind::Sound)), (vec!["kick".into(), "snare".into()], 1));
}

/// Each node's title, after a dot for each level down.
fn drawn(instrument: &Instrument) -> String {
    let line = |(index, depth): (usize, usize)| {
        ".".repeat(depth) + &words::node_title(instrument, &instrument.nodes[index])
    };
    let outline = tree::outline(instrument);
    assert!(outline.iter().map(|branch| branch.0).eq(0..outline.len()), "it is packed in order");
    outline.into_iter().map(line).collect::<Vec<_>>().join(" ")
}

#[test]
fn nodes_are_added_moved_and_removed_with_all_that_is_under_them() {
    let (mut instrument, mut fm) = (Instrument::default(), Node::new(NodeKind::Oscillator));
    let mut noise = fm;
    fm.set_operator(Operator::Fm);
    noise.set_wavetable(1);
    let it = &mut instrument;
    assert_eq!(tree::add(it, 0, Node::new(NodeKind::Echo)), Some(2));
    assert_eq!(tree::add(it, 0, noise), Some(2));
    assert_eq!((tree::add(it, 0, fm), tree::add(it, 1, fm)), (None, Some(2)));
    assert_eq!(drawn(it), "Root .Triangle ..Triangle FM .Noise .Echo");

    assert_eq!(tree::shift(it, 1, true), Some(2));
    assert_eq!(drawn(it), "Root .Noise .Triangle ..Triangle FM .Echo");
    assert_eq!((tree::shift(it, 1, false), tree::shift(it, 4, true)), (None, None));
    assert_eq!((tree::reparent(it, 2, 3, None), tree::reparent(it, 1, 4, None)), (None, None));
    assert_eq!(tree::reparent(it, 4, 2, Some(3)), Some(3));
    assert_eq!(drawn(it), "Root .Noise .Triangle ..Echo ..Triangle FM");

    tree::remove(it, 2);
    assert_eq!(drawn(it), "Root .Noise");
    assert_eq!((0..9).filter_map(|_| tree::add(it, 1, fm)).count(), 6);
}

#[test]
fn rows_read_back_as_the_tracker_writes_them() {
    for (_, track) in picotron_starter().tracks.iter() {
        for (_, row) in track.written_rows() {
            assert_eq!(words::parse_cells(&words::cells(row).join(" ")), Some(row));
        }
    }
    assert_eq!(words::parse_cells("C-4 ff 40 ..."), None);
}
