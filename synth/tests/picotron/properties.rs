//! Properties that must be true for any bytes in memory.

use blipsmith_synth::picotron::{ACTIVE_NODES, CHANNELS, Pattern, choices};
use bytemuck::Pod;
use proptest::collection::vec;
use proptest::prelude::*;

use super::*;

fn junk<T: Pod + std::fmt::Debug>() -> impl Strategy<Value = T> {
    let byte = prop_oneof![Just(0), Just(255), any::<u8>(), any::<u8>()];
    vec(byte, size_of::<T>()).prop_map(|bytes| bytemuck::pod_read_unaligned(&bytes))
}

/// Random bytes with a valid node tree, because fully random bytes are nearly always silent.
fn instrument() -> impl Strategy<Value = Instrument> {
    let kinds = [Kind::Oscillator, Kind::Oscillator, Kind::Filter, Kind::Echo, Kind::Shape];
    let places = vec((prop::sample::select(kinds.to_vec()), 0..3usize, 0..2u8), 8);
    (junk::<Instrument>(), places).prop_map(|(mut instrument, places)| {
        instrument.wavetables = Instrument::default().wavetables;
        for (node, (kind, parent, wavetable)) in instrument.nodes.iter_mut().zip(places) {
            node.set_kind(kind);
            node.set_parent(parent);
            node.set_wavetable(wavetable);
            node.flags.0 = 0;
        }
        instrument.nodes[0].set_kind(Kind::Root);
        instrument
    })
}

fn busy_track() -> impl Strategy<Value = Track> {
    let letters = prop::sample::select(b"s-+vtw><fbanmBANMoOrdcp$\0".to_vec());
    (junk::<Track>(), 1..6u8, vec((0..4u8, letters), 64)).prop_map(|(mut track, speed, rows)| {
        (track.speed, track.delay, track.flags.0) = (speed, track.delay % 3, 0);
        for (index, (instrument, effect)) in rows.into_iter().enumerate() {
            track.set_row(index, Row { instrument: Some(instrument), effect, ..track.row(index) });
        }
        track
    })
}

type Image = (Vec<Instrument>, Vec<Track>, Vec<Pattern>);

fn image() -> impl Strategy<Value = Image> {
    let pattern = junk::<Pattern>().prop_map(|mut pattern| {
        pattern.tracks = pattern.tracks.map(|track| track % 5);
        pattern
    });
    let instruments = vec(prop_oneof![4 => instrument(), 1 => junk()], 3);
    (instruments, vec(prop_oneof![4 => busy_track(), 1 => junk()], 4), vec(pattern, 3))
}

fn start((instruments, tracks, patterns): &Image) -> (Records<'_>, Synth<Vec<i16>>) {
    let mut synth = synth();
    synth.play_music(0);
    (8..12).for_each(|channel| synth.play_track(channel, channel - 8, 0));
    (12..=CHANNELS).for_each(|channel| synth.press(channel, channel as u8 - 12, 60, 255));
    (Records { instruments, tracks, patterns }, synth)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(96))]

    #[test]
    fn any_memory_plays_within_the_limits_and_can_be_stopped(image in image()) {
        let (memory, mut synth) = start(&image);
        let mut is_sane = true;
        synth.render_tapped(&memory, &mut vec![[0; 2]; 30_000], &mut |tap| {
            is_sane &= tap.samples.iter().all(|sample| sample.is_finite());
            is_sane &= tap.node > 0 || tap.samples.iter().all(|x| x.abs() <= choices::CEILING);
        });
        prop_assert!(is_sane && synth.active_nodes() <= ACTIVE_NODES);
        synth.silence();
        render(&mut synth, &memory, 3);
        prop_assert!(synth.is_settled());
        prop_assert!(render(&mut synth, &memory, 2).iter().all(|&frame| frame == [0; 2]));
    }

    #[test]
    fn the_output_does_not_depend_on_how_it_is_cut(image in image(), chunk in 1..900usize) {
        let ((memory, mut whole), (_, mut cut)) = (start(&image), start(&image));
        let expected = render(&mut whole, &memory, 20);
        let mut out = vec![[0; 2]; expected.len()];
        out.chunks_mut(chunk).for_each(|chunk| cut.render(&memory, chunk));
        prop_assert!(out == expected);
    }

    #[test]
    fn setting_what_is_already_there_changes_no_bits(before in junk::<Node>()) {
        let mut node = before;
        node.set_kind(node.kind());
        node.set_operator(node.operator());
        for param in &mut node.params {
            param.set_relation(param.relation());
            param.set_envelope(param.envelope());
            param.set_scale(param.scale());
        }
        prop_assert_eq!(node, before);
    }
}

#[test]
fn the_records_have_picotrons_sizes() {
    assert_eq!([size_of::<Instrument>(), size_of::<Track>(), size_of::<Pattern>()], [512, 328, 20]);
}
