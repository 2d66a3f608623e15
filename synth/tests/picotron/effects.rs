//! Rows, and every letter of the effect column.

use blipsmith_synth::picotron::Envelope;

use super::*;

const HIGH: u8 = 84;

fn with(row: Row, letter: u8, argument: u8) -> Row {
    Row { effect: letter, argument, ..row }
}

/// Rows of 16 ticks on a sine.
fn rows(rows: &[Row]) -> Sound {
    play(&sine(), track(16, rows))
}

fn one(letter: u8, argument: u8) -> Sound {
    rows(&[with(note(HIGH), letter, argument)])
}

#[track_caller]
fn assert_pitches(sound: &Sound, expected: &[(usize, f32)]) {
    for &(tick, above) in expected {
        assert_near(sound.pitch_in(tick) - f32::from(HIGH), above, 0.03);
    }
}

#[track_caller]
fn assert_levels(sound: &Sound, expected: &[(usize, f32)]) {
    for &(tick, level) in expected {
        assert_near(sound.end_of(tick).peak(), level, 0.025);
    }
}

/// The ticks at which notes start, on an instrument that sounds for two ticks.
fn onsets(flags: u8, rows: &[Row]) -> Vec<usize> {
    let mut click = sine();
    click.flags.0 = flags;
    (click.envelopes[0].data[Envelope::DECAY], click.envelopes[0].data[Envelope::SUSTAIN]) = (1, 0);
    play(&click, track(16, rows)).sounding().into_iter().map(|(start, _)| start).collect()
}

#[test]
fn a_row_retriggers_when_it_names_an_instrument_and_something_differs() {
    let pitch_only = Row { pitch: Some(HIGH + 5), ..Row::default() };
    let rows = [note(HIGH), note(HIGH), note(HIGH + 2), pitch_only, Row::default(), note(HIGH + 5)];
    assert_eq!(onsets(0, &rows), [0, 32, 80]);
    assert_eq!(onsets(Instrument::RETRIGGER, &rows), [0, 16, 32, 80]);
    assert_eq!(onsets(0, &[with(note(HIGH), b'>', 0), Row::default(), note(HIGH)]), [0, 32]);
}

#[test]
fn what_a_row_leaves_out_is_kept_and_an_empty_row_lets_go() {
    let quieter = Row { volume: Some(48), ..Row::default() };
    let higher = Row { pitch: Some(HIGH + 7), ..Row::default() };
    let sound = rows(&[note(HIGH), quieter, higher, Row::default(), Row::default()]);
    assert_pitches(&sound, &[(20, 0.0), (36, 7.0)]);
    assert_levels(&sound, &[(20, 0.75), (36, 0.75)]);
    assert_eq!(sound.sounding(), [(0, 48)]);
}

#[test]
fn s_slides_to_the_pitch_and_volume_in_a_row_or_at_its_speed() {
    let goal = Row { pitch: Some(HIGH + 8), volume: Some(32), ..Row::default() };
    let sound = rows(&[note(HIGH), with(goal, b's', 0), goal]);
    assert_pitches(&sound, &[(16, 0.0), (24, 4.0), (32, 8.0), (47, 8.0)]);
    assert_levels(&sound, &[(24, 0.75), (40, 0.5)]);
    let slow = rows(&[note(HIGH), with(goal, b's', 4), with(Row::default(), b's', 8)]);
    assert_pitches(&slow, &[(32, 4.0), (36, 6.0), (47, 8.0)]);
}

#[test]
fn minus_and_plus_move_a_semitone_a_tick_at_16_and_stay_there() {
    assert_pitches(&one(b'-', 0x10), &[(0, 0.0), (5, -5.0)]);
    let sound = rows(&[with(note(HIGH), b'+', 0x08), Row::default()]);
    assert_pitches(&sound, &[(6, 3.0), (30, 8.0)]);
    assert_pitches(&one(b'+', 0), &[(8, 6.0)]);
    assert_pitches(&one(b'-', 0), &[(2, -10.5)]);
}

#[test]
fn only_a_slide_or_a_fade_with_a_speed_plays_on_through_empty_rows() {
    for letter in *b"s-+f" {
        let end = |argument| {
            let sound = rows(&[with(note(HIGH), letter, argument), Row::default(), Row::default()]);
            (0..60).rfind(|&tick| sound.end_of(tick).peak() > 0.0).unwrap() + 1
        };
        assert_eq!([end(0), end(1)], [16, 48], "{}", char::from(letter));
    }
}

#[test]
fn v_t_and_w_go_round_in_16_ticks_or_at_their_speed() {
    for letter in *b"vw" {
        assert_pitches(&one(letter, 0x00), &[(4, 0.333), (12, -0.333)]);
        assert_pitches(&one(letter, 0x88), &[(2, 1.0), (6, -1.0), (10, 1.0)]);
    }
    for letter in *b"tw" {
        assert_levels(&one(letter, 0x00), &[(0, 1.0), (8, 0.5)]);
        assert_levels(&one(letter, 0x83), &[(4, 0.8), (8, 1.0), (12, 0.8)]);
    }
    assert_levels(&one(b'v', 0), &[(8, 1.0)]);
    assert_pitches(&one(b't', 0), &[(4, 0.0)]);
}

#[test]
fn fades_reach_their_level_and_stay_there() {
    assert_levels(&one(b'>', 0x00), &[(0, 1.0), (8, 0.5), (12, 0.25)]);
    let out = rows(&[with(note(HIGH), b'>', 0x68), Row::default()]);
    assert_levels(&out, &[(4, 0.75), (12, 0.4), (30, 0.4)]);
    assert_levels(&one(b'<', 0x00), &[(0, 0.0), (8, 0.5), (12, 0.75)]);
    assert_levels(&one(b'<', 0x68), &[(0, 0.4), (4, 0.65), (12, 1.0)]);

    let goal = Row { pitch: Some(HIGH + 3), volume: Some(0), ..Row::default() };
    let faded = rows(&[note(HIGH), with(goal, b'f', 0x20)]);
    assert_levels(&faded, &[(24, 0.75)]);
    assert_pitches(&faded, &[(17, 3.0)]);
}

#[test]
fn arpeggios_step_at_8_4_2_and_1_ticks_and_capitals_fall() {
    for (letter, step) in b"banm".iter().zip([8, 4, 2, 1]) {
        for (letter, order) in [(*letter, [0.0, 4.0, 7.0]), (letter ^ 0x20, [7.0, 4.0, 0.0])] {
            let sound = rows(&[with(note(HIGH), letter, 0x47); 2]);
            let expected: Vec<_> = (0..32).map(|tick| (tick, order[tick / step % 3])).collect();
            assert_pitches(&sound, &expected);
        }
    }
}

#[test]
fn an_arpeggio_of_00_cycles_the_rows_group_of_four() {
    let group = [with(note(HIGH), b'a', 0), note(HIGH + 9), note(HIGH + 2), note(HIGH + 5)];
    assert_pitches(&rows(&group), &[(0, 0.0), (4, 9.0), (8, 2.0), (12, 5.0)]);
    assert_pitches(&play(&sine(), track(8, &group)), &[(0, 0.0), (2, 9.0), (4, 2.0), (6, 5.0)]);
}

#[test]
fn an_ornament_alternates_with_a_higher_note_or_with_silence() {
    assert_pitches(&one(b'o', 0x53), &[(2, 0.0), (3, 5.0), (6, 0.0)]);
    assert_pitches(&one(b'O', 0x53), &[(2, 5.0), (3, 0.0), (6, 5.0)]);
    assert_eq!(one(b'o', 0x04).sounding(), [(0, 4), (8, 12)]);
}

#[test]
fn r_d_and_c_count_ticks() {
    assert_eq!(onsets(0, &[with(note(HIGH), b'r', 6); 2]), [0, 6, 12, 18, 24, 30]);
    assert_eq!(onsets(0, &[with(note(HIGH), b'r', 0); 2]), [0, 16]);
    assert_eq!(one(b'd', 5).sounding(), [(5, 16)]);
    assert_eq!(one(b'd', 16).sounding(), []);
    assert_eq!(rows(&[with(note(HIGH), b'c', 5), note(HIGH)]).sounding(), [(0, 5), (16, 32)]);
}

#[test]
fn p_pans_the_channel_from_then_on() {
    let sound = rows(&[note(HIGH), with(note(HIGH), b'p', 127), note(HIGH + 1)]);
    assert_eq!(sound.sounding(), [(0, 16)]);
}

#[test]
fn the_games_marker_and_unknown_letters_do_nothing() {
    assert!(one(b'$', 0x47) == one(0, 0) && one(0xa8, 0x47) == one(0, 0));
}
