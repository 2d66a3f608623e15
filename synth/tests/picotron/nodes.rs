//! Oscillators, modulators and effect nodes.

use std::f32::consts::PI;

use blipsmith_synth::picotron::{Operator, measured};

use super::*;

fn sine_where(change: impl FnOnce(&mut [Param; 7])) -> Instrument {
    let mut instrument = sine();
    change(&mut instrument.nodes[1].params);
    instrument
}

/// A 110 Hz modulator that is a child of the first oscillator.
fn modulator(operator: Operator, volume: u8) -> Node {
    let mut node = sine_node();
    node.set_parent(1);
    node.set_operator(operator);
    node.params[VOLUME] = Param::new(volume, Relation::Alone);
    node.params[TUNE] = Param::new(A4 - 24, Relation::Alone);
    node
}

#[test]
fn pitch_48_is_middle_c() {
    assert_near(hold(&sine(), 48).hertz(), 261.5, 0.02);
    assert_near(hold(&sine(), A4 + 36).hertz(), 3520.0, 0.2);
}

#[test]
fn tune_adds_to_its_parent_multiplies_it_or_ignores_it() {
    let hertz = |tune| hold(&sine_where(|params| params[TUNE] = tune), A4).hertz();
    assert_near(hertz(Param::new(-12i8 as u8, Relation::Add)), 220.0, 0.05);
    assert_near(hertz(Param::new(A4 + 12, Relation::Alone)), 880.0, 0.05);
    let mut fifth = Param::new(0x12, Relation::Multiply);
    assert_near(hertz(fifth), 660.0, 0.3);
    fifth.flags.set(Param::WHOLE, true);
    assert_near(hertz(fifth), 660.0, 0.3);
}

#[test]
fn bend_reaches_half_a_semitone_and_scales_by_fours() {
    for (scale, semitones) in [(0, -0.5), (1, -2.0), (2, -8.0), (3, -32.0), (-1, -0.125)] {
        let instrument = sine_where(|params| {
            params[BEND].value = 128;
            params[BEND].set_scale(scale);
        });
        assert_near(hold(&instrument, 72).pitch(), 72.0 + semitones, 0.005);
    }
}

#[test]
fn volume_multiplies_down_the_tree_unless_it_stands_alone() {
    let mut instrument = sine_where(|params| params[VOLUME].value = 32);
    instrument.nodes[0].params[VOLUME].value = 16;
    assert_near(hold(&instrument, A4).level_at(440.0), 0.125, 0.002);
    instrument.nodes[1].params[VOLUME].set_relation(Relation::Alone);
    assert_near(hold(&instrument, A4).level_at(440.0), 0.5, 0.002);
}

#[test]
fn the_wave_knob_passes_through_the_classic_spectra() {
    let (triangle, saw, square) = (8.0 / PI / PI, 2.0 / PI, 4.0 / PI);
    for (wave, harmonics) in [
        (0, [1.0, 0.0, 0.0]),
        (32, [(1.0 + triangle) / 2.0, 0.0, triangle / 18.0]),
        (64, [triangle, 0.0, triangle / 9.0]),
        (128, [saw, saw / 2.0, saw / 3.0]),
        (192, [square, 0.0, square / 3.0]),
    ] {
        let sound = hold(&sine_where(|params| params[WAVE].value = wave), A4 - 24);
        for (number, level) in (1..).zip(harmonics) {
            assert_near(sound.level_at(110.0 * f64::from(number)), level, 0.005);
        }
    }
    let pulse = hold(&sine_where(|params| params[WAVE].value = 255), A4 - 24).0;
    assert_near(pulse.iter().filter(|&&x| x > 0.0).count() as f32 / 44_100.0, 0.04, 0.005);
}

#[test]
fn noise_is_spread_evenly_and_an_unknown_table_is_silent() {
    let mut instrument = sine();
    instrument.nodes[1].set_wavetable(1);
    let noise = hold(&instrument, 24);
    let band = |from: u32| (0..200).map(|i| noise.level_at((from + i * 7).into())).sum::<f32>();
    assert_near(band(9_000) / band(300), 0.93, 0.25);
    assert_near(noise.peak(), 0.97, 0.03);
    instrument.nodes[1].set_wavetable(2);
    assert_eq!(hold(&instrument, 24).peak(), 0.0);
}

#[test]
fn two_sines_half_a_cycle_apart_cancel() {
    let mut opposed = sine_node();
    opposed.params[PHASE].value = 128;
    assert!(hold(&sine_with(opposed), A4).peak() < 0.001);
}

#[test]
fn fm_gives_bessel_sidebands() {
    // A swing of 880 Hz × 4 × 2/64 at 110 Hz is an index of 1.
    let sound = hold(&sine_with(modulator(Operator::Fm, 2)), A4 + 12);
    for (order, bessel) in [(0.0, 0.7652), (1.0, 0.4401), (2.0, 0.1149), (3.0, 0.0196)] {
        assert_near(sound.level_at(880.0 + 110.0 * order), bessel, 0.004);
        assert_near(sound.level_at(880.0 - 110.0 * order), bessel, 0.004);
    }
}

#[test]
fn ring_modulation_gives_the_sum_and_the_difference() {
    let sound = hold(&sine_with(modulator(Operator::Ring, 64)), A4);
    for (hertz, level) in [(330.0, 0.5), (440.0, 0.0), (550.0, 0.5), (110.0, 0.0)] {
        assert_near(sound.level_at(hertz), level, 0.003);
    }
}

/// The gain of a filter, for a quiet sine this many octaves from 625 Hz.
fn filter_gain(filter: Node, octaves: i8) -> f32 {
    let mut instrument = sine_with(filter);
    instrument.nodes[1].params[VOLUME].value = 2;
    let pitch = 63u8.strict_add_signed(12 * octaves);
    hold(&instrument, pitch).level_at(measured::hertz(pitch.into()).into()) * 32.0
}

#[test]
fn filters_have_one_pole_and_so_fall_6_db_an_octave() {
    for (values, far) in [([240, 0], 1i8), ([0, 128], -3)] {
        let gain = |octaves: i8| filter_gain(effect_node(Kind::Filter, &values), octaves);
        assert_near(gain(far + far.signum()) / gain(far), 0.5, 0.02);
    }
}

#[test]
fn filters_pass_everything_at_0_and_nearly_nothing_at_255() {
    let (open, plain) = (hold(&sine_with(Node::new(Kind::Filter)), A4), hold(&sine(), A4));
    assert!(open.0.iter().zip(plain.0).all(|(open, plain)| (open - plain).abs() < 1e-4));
    assert!(filter_gain(effect_node(Kind::Filter, &[255, 0]), -2) < 0.002);
    assert!(filter_gain(effect_node(Kind::Filter, &[0, 255]), 2) < 0.004);
}

#[test]
fn resonance_makes_a_peak_and_can_follow_the_low_knob() {
    // The filter rings at 633 Hz.
    let mut filter = effect_node(Kind::Filter, &[233, 0, 255]);
    assert_near(filter_gain(filter, 0), 4.6, 0.2);
    assert!(filter_gain(filter, -2) < 1.1 && filter_gain(filter, 2) < 0.1);
    filter.params[2].set_relation(Relation::Multiply);
    assert_eq!(filter_gain(filter, 0), filter_gain(effect_node(Kind::Filter, &[233, 0, 233]), 0));
}

#[test]
fn echoes_come_126_samples_a_step_apart_and_shrink_by_the_feedback() {
    let instrument = sine_with(effect_node(Kind::Echo, &[100, 128]));
    let sound = play(&instrument, track(4, &[note(A4)])).0;
    for index in 0..1_600 {
        assert_near(sound[index + 12_600], sound[index] * 0.502, 0.001);
        assert_near(sound[index + 25_200], sound[index] * 0.252, 0.001);
    }
    assert_eq!(Sound(sound[2_000..12_600].to_vec()).peak(), 0.0);
}

#[test]
fn shape_amplifies_clips_and_folds() {
    let shaped = |volume, shape: Node| {
        let mut instrument = sine_with(shape);
        instrument.nodes[1].params[VOLUME].value = volume;
        hold(&instrument, A4).during(10..120)
    };
    let shape = |values| effect_node(Kind::Shape, values);
    assert_near(shaped(4, shape(&[255, 255, 0, 32])).peak(), 0.25, 0.002);
    let clipped = shaped(64, shape(&[255, 255, 204, 64]));
    assert_near(clipped.peak(), 0.2, 0.002);
    assert_near(clipped.level_at(1320.0) / clipped.level_at(440.0), 1.0 / 3.0, 0.01);

    // Half a fold: the crest of the sine comes back down to a tenth of the way up.
    let mut folding = shape(&[255, 96, 51, 64]);
    folding.params[1].set_scale(1);
    let (folded, plain) = (shaped(64, folding), hold(&sine(), A4).during(10..120));
    let crest = plain.0.iter().position(|&sample| sample > 0.9999).unwrap();
    assert_near(folded.0[crest], 0.07, 0.01);
}

#[test]
fn an_effect_changes_only_its_own_parent_and_muting_takes_the_subtree() {
    let mut instrument = sine_with(sine_node());
    instrument.nodes[2].params[TUNE].value = 12;
    instrument.nodes[3] = effect_node(Kind::Shape, &[0, 0, 0, 0]);
    instrument.nodes[3].set_parent(2);
    assert!(hold(&instrument, A4) == hold(&sine(), A4));

    instrument.nodes[3] = modulator(Operator::Add, 64);
    instrument.nodes[1].flags.set(Node::MUTED, true);
    let sound = hold(&instrument, A4);
    let levels = [110.0, 440.0, 880.0].map(|hertz| (sound.level_at(hertz) * 100.0).round());
    assert_eq!(levels, [0.0, 0.0, 100.0]);
}

#[test]
fn nodes_in_a_cycle_of_parents_are_left_out() {
    let mut instrument = sine();
    for (index, parent) in [(2, 3), (3, 2), (4, 4), (5, 15)] {
        instrument.nodes[index] = sine_node();
        instrument.nodes[index].set_parent(parent);
    }
    assert!(hold(&instrument, A4) == hold(&sine(), A4));
}
