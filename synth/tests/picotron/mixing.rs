//! Stereo, the limits on nodes and echoes, and the guards on level.

use blipsmith_synth::picotron::{ACTIVE_NODES, CHANNELS, ECHOES, measured};

use super::*;

#[test]
fn oscillators_have_their_own_pan_only_in_a_wide_instrument() {
    let mut instrument = sine_with(sine_node());
    instrument.nodes[0].params[VOLUME].value = 32;
    instrument.nodes[1].params[PAN].value = 128;
    instrument.nodes[2].params[PAN].value = 127;
    instrument.nodes[2].params[TUNE].value = 12;
    let percents = |instrument: &Instrument| {
        let levels = |side: Sound| [440.0, 880.0].map(|hz| (side.level_at(hz) * 100.0).round());
        hold_in_stereo(instrument, A4).map(levels)
    };
    assert_eq!(percents(&instrument), [[50.0, 50.0], [50.0, 50.0]]);
    instrument.flags.set(Instrument::WIDE, true);
    assert_eq!(percents(&instrument), [[50.0, 0.0], [0.0, 50.0]]);
    instrument.flags.set(Instrument::WIDE, false);
    instrument.nodes[0].params[PAN].value = -64i8 as u8;
    assert_eq!(percents(&instrument), [[50.0, 50.0], [25.0, 25.0]]);
}

#[test]
fn a_wide_instruments_effects_cost_two_of_its_eight_nodes() {
    let mut instrument = sine();
    instrument.flags.set(Instrument::WIDE, true);
    for (filters, cost) in [(1, 3), (3, 7), (6, 7)] {
        instrument.nodes[2..2 + filters].fill(Node::new(Kind::Filter));
        let mut synth = synth();
        synth.press(0, 0, A4, 64);
        render(&mut synth, &only(&instrument), 1);
        assert_eq!(synth.active_nodes(), cost);
    }
}

/// Which of sixteen channels can be heard, when each plays its own pitch.
fn heard(instrument: &Instrument, released_after: Option<usize>) -> (Vec<bool>, usize) {
    let (memory, mut synth) = (only(instrument), synth());
    let pitch = |channel| 60 + 2 * channel as u8;
    (0..CHANNELS).for_each(|channel| synth.press(channel, 0, pitch(channel), 4));
    if let Some(ticks) = released_after {
        render(&mut synth, &memory, ticks);
        (0..CHANNELS).for_each(|channel| synth.release(channel));
        render(&mut synth, &memory, 2);
    }
    let sound = Sound::of(&render(&mut synth, &memory, 40), 0);
    let hertz = |channel| measured::hertz(pitch(channel).into()).into();
    ((0..CHANNELS).map(|at| sound.level_at(hertz(at)) > 0.005).collect(), synth.active_nodes())
}

#[test]
fn sixteen_channels_share_64_nodes() {
    assert_eq!(heard(&sine(), None), (vec![true; 16], 16));
    let mut full = sine();
    full.nodes[2..].fill(Node::new(Kind::Filter));
    assert_eq!(heard(&full, None), ([&[true; 10][..], &[false; 6]].concat(), ACTIVE_NODES));
}

#[test]
fn only_sixteen_echoes_ring() {
    let mut instrument = sine();
    instrument.nodes[2..4].fill(effect_node(Kind::Echo, &[80, 200]));
    let (ringing, _) = heard(&instrument, Some(24));
    assert_eq!(ringing, [[true; ECHOES / 2], [false; 8]].concat());
}

#[test]
fn an_echo_survives_a_new_note_but_not_a_new_instrument() {
    let echoing = sine_with(effect_node(Kind::Echo, &[100, 200]));
    for (instrument, is_heard) in [(0, true), (1, false)] {
        let second = Row { instrument: Some(instrument), volume: Some(0), ..note(A4 + 1) };
        let tracks = &[track(10, &[note(A4), second])];
        let memory = Records { instruments: &[echoing; 2], tracks, patterns: &[] };
        let mut synth = Synth::new(vec![i16::MAX; ECHO_MEMORY]);
        synth.play_track(0, 0, 0);
        let later = Sound::of(&render(&mut synth, &memory, 60), 0).during(30..60);
        assert_eq!(later.peak() > 0.0, is_heard);
    }
}

#[test]
fn without_echo_memory_an_echo_node_passes_its_signal_on() {
    let (instrument, mut synth) =
        (sine_with(effect_node(Kind::Echo, &[9, 200])), Synth::new(vec![]));
    synth.press(0, 0, A4, 64);
    assert!(Sound::of(&render(&mut synth, &only(&instrument), 120), 0) == hold(&sine(), A4));
}

#[test]
fn runaway_feedback_and_resonance_stay_under_the_ceiling_and_end() {
    let mut instrument = sine();
    instrument.nodes[2..5].fill(effect_node(Kind::Filter, &[128, 0, 255]));
    instrument.nodes[5..].fill(effect_node(Kind::Echo, &[5, 255]));
    for node in &mut instrument.nodes[5..] {
        node.params[1].set_scale(3);
    }
    let (memory, mut synth) = (only(&instrument), synth());
    synth.press(0, 0, 63, 254);
    let peak = render(&mut synth, &memory, 240).iter().map(|frame| frame[0].unsigned_abs()).max();
    assert!((26_000..32_767).contains(&peak.unwrap()), "{peak:?}");
    synth.release(0);
    render(&mut synth, &memory, 8 * 120 + 4);
    assert!(synth.is_settled());
}

#[test]
fn silencing_a_note_does_not_click() {
    let (instrument, mut synth) = (sine(), synth());
    synth.press(0, 0, A4 - 24, 64);
    let mut out = render(&mut synth, &only(&instrument), 10);
    synth.silence();
    out.extend(render(&mut synth, &only(&instrument), 2));
    assert!(out[3_669][0].abs() > 20_000 && synth.is_settled());
    assert!(out.windows(2).all(|pair| (pair[1][0] - pair[0][0]).abs() < 900));
}

#[test]
fn a_muted_channel_plays_on_unheard() {
    let (instrument, mut synth) = (sine(), synth());
    synth.set_muted(1 << 2);
    synth.press(2, 0, A4, 32);
    assert_eq!(Sound::of(&render(&mut synth, &only(&instrument), 4), 0).peak(), 0.0);
    assert_near(synth.level(2).unwrap(), 0.5, 0.001);
    assert_eq!(synth.level(3), None);
}

#[test]
fn the_tap_shows_each_nodes_own_output() {
    let (instrument, mut synth) = (sine_with(effect_node(Kind::Shape, &[0, 0, 0, 16])), synth());
    synth.press(3, 0, A4, 32);
    let mut percents = Vec::new();
    synth.render_tapped(&only(&instrument), &mut [[0; 2]; 300], &mut |tap| {
        percents.push((tap.channel, tap.node, (Sound(tap.samples.to_vec()).peak() * 1e3).round()));
    });
    assert_eq!(percents, [(3, 1, 500.0), (3, 2, 125.0), (3, 0, 125.0)]);
}
