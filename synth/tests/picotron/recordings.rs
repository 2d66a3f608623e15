//! Figures that were measured in recordings of Picotron. `docs/picotron-sound.md` names the
//! recordings.

use blipsmith_synth::picotron::{Envelope, measured};

use super::*;

/// The sample at each of these positions must be within 0.04 % of full scale of the recording's.
#[track_caller]
fn assert_samples(instrument: &Instrument, track: Track, recorded: &[(usize, i16)]) {
    let mut synth = synth();
    synth.play_track(0, 0, 0);
    let out = render(&mut synth, &Records { tracks: &[track], ..only(instrument) }, 60);
    for &(at, sample) in recorded {
        assert!((out[at][0] - sample).abs() <= 13, "sample {at} is {}, not {sample}", out[at][0]);
    }
}

fn at_half_volume(pitches: &[u8]) -> Vec<Row> {
    pitches.iter().map(|&pitch| Row { volume: Some(32), ..note(pitch) }).collect()
}

fn half_loud_triangle() -> Instrument {
    let mut instrument = Instrument::default();
    instrument.nodes[..2].iter_mut().for_each(|node| node.params[VOLUME].value = 32);
    instrument
}

#[test]
fn notes_of_one_tick_fade_into_each_other() {
    let recorded = [
        (16, 38),
        (40, 243),
        (63, 605),
        (200, 1949),
        (366, 2996),
        (380, 2309),
        (400, 1479),
        (430, 717),
        (600, 2544),
        (750, 1849),
        (1100, 909),
    ];
    assert_samples(&half_loud_triangle(), track(1, &at_half_volume(&[12, 14, 20])), &recorded);
}

#[test]
fn two_oscillators_with_a_decay_give_the_recorded_samples() {
    let mut instrument = half_loud_triangle();
    instrument.envelopes[0].data[Envelope::SUSTAIN] = 0;
    instrument.nodes[2] = instrument.nodes[1];
    instrument.nodes[1].params[TUNE].value = -38i8 as u8;
    let params = &mut instrument.nodes[2].params;
    (params[TUNE].value, params[WAVE].value) = (-14i8 as u8, 16);
    params[VOLUME].set_envelope(Some(0));
    let recorded = [
        (20, 1251),
        (50, 220),
        (200, 972),
        (400, -782),
        (2000, -3619),
        (5000, 184),
        (8400, -2006),
        (8460, 2649),
        (8490, 1076),
        (8600, -1766),
        (12_000, -349),
        (16_800, 2229),
    ];
    assert_samples(&instrument, track(23, &at_half_volume(&[74, 72])), &recorded);
}

#[test]
fn full_volume_is_four_fifths_of_full_scale_and_a_louder_mix_is_clipped() {
    let peak = |channels| {
        let mut synth = synth();
        (0..channels).for_each(|channel| synth.press(channel, 0, A4, 64));
        render(&mut synth, &only(&sine()), 20).iter().map(|frame| frame[0]).max()
    };
    assert_eq!([peak(1), peak(2)], [Some(26_213), Some(i16::MAX)]);
}

#[test]
fn b_is_flat() {
    assert_near(hold(&sine(), 71).hertz(), 985.0, 0.05);
}

fn wave(wave: u8, phase: u8) -> Sound {
    let mut instrument = sine();
    let params = &mut instrument.nodes[1].params;
    (params[WAVE].value, params[PHASE].value) = (wave, phase);
    hold(&instrument, A4 - 24)
}

#[test]
fn waves_between_triangle_and_saw_have_no_jump() {
    for position in [65, 96, 108, 120] {
        let steps = wave(position, 0).0.array_windows().map(|[a, b]| (b - a).abs()).collect();
        assert!(Sound(steps).peak() < 0.1, "{position}");
    }
}

#[test]
fn phase_64_starts_a_triangle_at_its_negative_peak() {
    // One cycle of 110 Hz later, the crossfade of the note's start is over.
    assert_near(wave(64, 64).0[401], -1.0, 0.01);
}

#[test]
fn low_noise_moves_in_straight_lines() {
    let mut instrument = sine();
    instrument.nodes[1].set_wavetable(1);
    instrument.nodes[1].params[TUNE].value = -90i8 as u8;
    // Each value of the table lasts 30 samples.
    let noise = hold(&instrument, 48).during(1..120);
    let steps = Sound(noise.0.array_windows().map(|[a, b]| b - a).collect());
    assert!(noise.peak() > 0.9 && steps.peak() < 2.0 / 29.0);
}

/// The levels are calculated from the two one-pole filters that fit a recording within 0.3 dB.
#[test]
fn a_filter_with_low_121_and_high_102_keeps_its_highs() {
    let mut instrument = sine_with(effect_node(Kind::Filter, &[121, 102]));
    instrument.nodes[1].params[VOLUME].value = 32;
    for (pitch, decibels) in [(45, -15.8), (69, -6.0), (93, -6.4), (105, -10.7)] {
        let level = hold(&instrument, pitch).level_at(measured::hertz(pitch.into()).into());
        assert_near(20.0 * (2.0 * level).log10(), decibels, 0.3);
    }
}

#[test]
fn v00_goes_round_twice_in_a_row_of_speed_32() {
    let sound = play(&sine(), track(32, &[Row { effect: b'v', ..note(84) }]));
    for (tick, above) in [(4, 0.333), (12, -0.333), (20, 0.333), (28, -0.333)] {
        assert_near(sound.pitch_in(tick) - 84.0, above, 0.03);
    }
}

#[test]
fn four_oscillators_and_two_wide_echoes_all_play() {
    let mut instrument = sine();
    instrument.flags.set(Instrument::WIDE, true);
    instrument.nodes[2..5].fill(sine_node());
    instrument.nodes[5] = effect_node(Kind::Echo, &[26, 31]);
    instrument.nodes[6] = effect_node(Kind::Echo, &[41, 200]);
    assert!(play(&instrument, track(8, &[note(A4)])).during(60..90).peak() > 0.2);
}

#[test]
fn a_track_plays_whatever_its_flags_are() {
    let plain = track(8, &[note(A4)]);
    let mut flagged = plain;
    flagged.flags.0 = 0xff;
    assert!(play(&sine(), flagged) == play(&sine(), plain));
}
