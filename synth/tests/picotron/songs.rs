//! The timing of tracks, and the flow of patterns.

use blipsmith_synth::picotron::Pattern;

use super::*;

const REST: Row = Row { pitch: None, instrument: None, volume: None, effect: 0, argument: 0 };

fn pattern(tracks: &[u8], flow: u8) -> Pattern {
    let mut pattern = Pattern::default();
    pattern.tracks[..tracks.len()].copy_from_slice(tracks);
    (pattern.channels.0, pattern.flow.0) = ((1 << tracks.len()) - 1, flow);
    pattern
}

fn looped(mut track: Track, start: u8, end: u8) -> Track {
    (track.loop_start, track.loop_end) = (start, end);
    track
}

/// The pattern that plays in each of the first twelve ticks, as a digit.
fn flow(tracks: &[Track], patterns: &[Pattern]) -> String {
    let (memory, mut synth) = (Records { tracks, patterns, ..Records::default() }, synth());
    synth.play_music(0);
    let in_tick = |_| {
        render(&mut synth, &memory, 1);
        synth.pattern().map_or(".".into(), |number| number.to_string())
    };
    (0..12).map(in_tick).collect()
}

#[test]
fn a_tick_is_367_frames_without_drift() {
    let mut rows = [REST; 64];
    rows[63] = note(A4);
    let (instrument, mut synth) = (sine(), synth());
    let memory = Records { tracks: &[track(41, &rows)], ..only(&instrument) };
    synth.play_track(0, 0, 0);
    let first = render(&mut synth, &memory, 2_600).iter().position(|frame| frame[0] != 0);
    // A sine's first sample is zero.
    assert_eq!(first, Some(63 * 41 * 367 + 1));
}

#[test]
fn a_track_ends_at_its_length_or_loops() {
    let plain = track(20, &[note(A4), REST, note(A4), REST, note(A4)]);
    assert_eq!(play(&sine(), plain).sounding(), [(0, 20), (40, 60), (80, 100)]);
    assert_eq!(play(&sine(), looped(plain, 3, 0)).sounding(), [(0, 20), (40, 60)]);
    let round = play(&sine(), looped(plain, 1, 4)).sounding();
    assert_eq!(round, [(0, 20), (40, 60), (100, 120), (160, 180), (220, 240)]);
}

#[test]
fn a_track_can_wait_or_skip_and_a_free_slot_is_silent() {
    let mut track = track(10, &[REST, REST, note(A4)]);
    for (delay, start) in [(3, 50), (-1, 10)] {
        track.delay = delay;
        assert_eq!(play(&sine(), track).sounding(), [(start, start + 10)]);
    }

    assert_eq!(play(&sine(), bytemuck::Zeroable::zeroed()).peak(), 0.0);
}

#[test]
fn a_track_starts_from_any_row_and_says_where_it_is() {
    let (memory, mut synth) =
        (Records { tracks: &[Track::default()], ..Records::default() }, synth());
    synth.play_track(9, 0, 62);
    render(&mut synth, &memory, 17);
    assert_eq!(synth.place(9).map(|place| (place.track, place.row)), Some((0, 63)));
    render(&mut synth, &memory, 16);
    assert!(synth.place(9).is_none() && synth.is_settled());
}

#[test]
fn patterns_run_on_loop_back_and_stop() {
    let of = |flows: &[u8]| {
        let patterns: Vec<_> = flows.iter().map(|&flags| pattern(&[0], flags)).collect();
        flow(&[track(2, &[REST])], &patterns)
    };
    assert_eq!(of(&[0, 0, 0]), "001122......");
    assert_eq!(of(&[0, Pattern::STOP, 0]), "0011........");
    assert_eq!(of(&[0, Pattern::LOOP_START, Pattern::LOOP_END, 0]), "001122112211");
    assert_eq!(of(&[0, Pattern::LOOP_END]), "001100110011");
    assert_eq!(of(&[0, Pattern::LOOP_START | Pattern::LOOP_END]), "001111111111");
}

#[test]
fn a_pattern_lasts_as_long_as_its_first_track_that_does_not_loop() {
    let tracks = [looped(track(1, &[]), 0, 2), track(1, &[REST; 5]), track(3, &[REST; 3])];
    assert_eq!(flow(&tracks, &[pattern(&[0, 1, 2], 0), pattern(&[0], 0)]), "0000011.....");
    let mut timed = pattern(&[2], 0);
    timed.length = 0x8003u16.to_le_bytes();
    assert_eq!(flow(&tracks, &[timed, Pattern::default(), timed]), "000.........");
}

#[test]
fn a_note_carries_into_the_next_pattern_unless_its_channel_is_off() {
    let instrument = sine();
    let held = Row { volume: Some(64), ..REST };
    let memory = Records {
        tracks: &[track(10, &[REST]), track(10, &[note(A4)]), track(10, &[held])],
        patterns: &[pattern(&[0, 1], 0), pattern(&[0, 2], 0), pattern(&[0], 0)],
        ..only(&instrument)
    };
    let mut synth = synth();
    synth.play_music(0);
    assert_eq!(Sound::of(&render(&mut synth, &memory, 40), 0).sounding(), [(0, 20)]);
    assert!(synth.is_settled());
}
