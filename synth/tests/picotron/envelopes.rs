//! Envelopes and random values, measured through volume and pitch.

use blipsmith_synth::picotron::{Contour, Envelope, choices};

use super::*;

const HIGH: u8 = 96;

/// A sine whose pitch rises by up to 12 semitones with the envelope.
fn tuned_by(contour: Contour, set_up: impl FnOnce(&mut Envelope)) -> Instrument {
    let mut instrument = sine();
    instrument.envelopes[0].data[Envelope::RELEASE] = 60;
    instrument.envelopes[1].set_contour(contour);
    set_up(&mut instrument.envelopes[1]);
    instrument.nodes[1].params[TUNE] = Param::new(12, Relation::Add);
    instrument.nodes[1].params[TUNE].set_envelope(Some(1));
    instrument
}

fn steps(levels: &[u8], speed: u8, set_up: impl FnOnce(&mut Envelope)) -> Instrument {
    tuned_by(Contour::Data, |envelope| {
        envelope.data[..levels.len()].copy_from_slice(levels);
        envelope.speed = speed;
        set_up(envelope);
    })
}

#[track_caller]
fn assert_rises(sound: &Sound, expected: &[(usize, f32)]) {
    for &(tick, semitones) in expected {
        assert_near(sound.pitch_in(tick) - f32::from(HIGH), semitones, 0.03);
    }
}

#[test]
fn adsr_times_are_in_ticks() {
    let mut instrument = sine();
    instrument.envelopes[0].data[..4].copy_from_slice(&[8, 10, 51, 24]);
    let sound = play(&instrument, track(40, &[note(HIGH)]));
    for (tick, level) in
        [(4, 0.5), (8, 1.0), (13, 0.636), (18, 0.273), (19, 0.2), (39, 0.2), (56, 0.1)]
    {
        assert_near(sound.end_of(tick).peak(), level, 0.015);
    }
    assert!(sound.during(71..72).peak() > 0.005 && sound.during(73..240).peak() == 0.0);
}

#[test]
fn long_times_follow_the_published_curve() {
    let ticks = [15, 16, 31, 32, 63, 64, 127, 128, 255].map(choices::envelope_ticks);
    assert_eq!(ticks, [15, 16, 46, 48, 172, 176, 680, 688, 2720]);
}

#[test]
fn an_lfo_has_a_period_and_a_phase_and_follows_the_track_at_zero() {
    let lfo = |period, phase| {
        let instrument = tuned_by(Contour::Lfo, |envelope| {
            (envelope.data[Envelope::PERIOD], envelope.data[Envelope::PHASE]) = (period, phase);
        });
        play(&instrument, track(40, &[note(HIGH)]))
    };
    assert_rises(&lfo(12, 0), &[(0, 6.0), (3, 12.0), (9, 0.0), (15, 12.0)]);
    assert_rises(&lfo(12, 64), &[(0, 12.0), (6, 0.0)]);
    assert_rises(&lfo(0, 0), &[(10, 12.0), (30, 0.0)]);
}

#[test]
fn data_steps_hold_or_glide_and_end_at_zero() {
    let stepped = steps(&[255, 85, 170], 4, |envelope| envelope.data[15] = 255);
    let expected = [(0, 12.0), (3, 12.0), (4, 4.0), (8, 8.0), (63, 12.0), (64, 0.0)];
    assert_rises(&hold(&stepped, HIGH), &expected);
    let smooth = steps(&[255, 85, 170], 4, |envelope| envelope.flags.set(Envelope::SMOOTH, true));
    assert_rises(&hold(&smooth, HIGH), &[(0, 12.0), (2, 8.0), (4, 4.0), (5, 5.0)]);
}

#[test]
fn data_loops_while_the_note_is_held_and_then_runs_on() {
    let instrument = steps(&[0, 85, 170, 255], 2, |envelope| {
        (envelope.loop_start, envelope.loop_end) = (1, 3);
    });
    let sound = play(&instrument, track(12, &[note(HIGH)]));
    assert_rises(&sound, &[(0, 0.0), (2, 4.0), (4, 8.0), (6, 4.0), (10, 4.0), (14, 12.0)]);
}

#[test]
fn whole_rounds_a_glide_to_semitones() {
    let mut instrument = tuned_by(Contour::Adsr, |envelope| envelope.data[Envelope::ATTACK] = 24);
    assert_rises(&hold(&instrument, HIGH), &[(3, 1.125), (5, 1.875)]);
    instrument.nodes[1].params[TUNE].flags.set(Param::WHOLE, true);
    assert_rises(&hold(&instrument, HIGH), &[(3, 1.0), (5, 2.0)]);
}

/// The semitones that each of 60 notes starts above its pitch.
fn starts(mut instrument: Instrument) -> Vec<u8> {
    instrument.flags.set(Instrument::RETRIGGER, true);
    let sound = play(&instrument, track(4, &[note(HIGH); 60]));
    (0..60).map(|row| sound.pitch_in(row * 4).round() as u8 - HIGH).collect()
}

fn distinct(mut values: Vec<u8>) -> Vec<u8> {
    values.sort_unstable();
    values.dedup();
    values
}

#[test]
fn a_continuing_envelope_runs_on_through_new_notes() {
    let mut instrument = steps(&[0, 85, 170, 255], 4, |_| {});
    assert_eq!(starts(instrument)[..4], [0; 4]);
    instrument.nodes[1].params[TUNE].flags.set(Param::CONTINUES, true);
    assert_eq!(starts(instrument)[..4], [0, 4, 8, 12]);
}

#[test]
fn an_envelope_starts_at_its_start_step_or_anywhere_before_it() {
    let mut instrument = steps(&[0, 85, 170, 255], 8, |envelope| envelope.start = 3);
    assert_eq!(distinct(starts(instrument)), [12]);
    instrument.envelopes[1].flags.set(Envelope::RANDOM_START, true);
    assert_eq!(distinct(starts(instrument)), [0, 4, 8]);
}

#[test]
fn a_random_knob_covers_its_range_and_no_more() {
    let mut instrument = sine();
    let tune = &mut instrument.nodes[1].params[TUNE];
    (tune.start, tune.value) = (3, 7);
    tune.flags.set(Param::RANDOM, true);
    assert_eq!(distinct(starts(instrument)), [3, 4, 5, 6, 7]);
}
