//! Tests what the reference scenes don't cover: the refill callback, the player, and invalid
//! values.

use blipsmith_synth::blit::{Layer, Mixer, PitchCurve, Player, Settings, Stage, Waveforms};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SQUARE: Layer = Layer {
    delay: 0,
    hold: 10,
    settings: Settings { waveforms: Waveforms::SQUARE, attack_ms: 1, ..Settings::DEFAULT },
    pitch: PitchCurve::new(&[]),
};

fn played(layers: &[Layer], channels: std::ops::Range<usize>, chunk: usize) -> Vec<i16> {
    let (mut player, mut out) = (Player::new(channels), vec![0; 6_000]);
    player.play(layers);
    out.chunks_mut(chunk).for_each(|chunk| player.render(chunk));
    out
}

#[test]
fn the_refill_runs_after_each_64_samples() {
    let mut mixer = Mixer::new();
    let channel = &mut mixer.channels[3];
    channel.settings = Settings { waveforms: Waveforms::WAVE, ..Settings::DEFAULT };
    channel.refill = Some(|buffer| *buffer = [buffer[0] + 1_000; 64]);
    channel.trigger(Stage::Sustain);
    let mut out = [0; 129];
    mixer.render(&mut out);
    // There are three gains of 65535/65536, and each lowers the sample by one.
    assert_eq!([out[63], out[64], out[127], out[128]], [0, 997, 997, 1_997]);
}

#[test]
fn layers_start_and_end_on_ticks_of_220_and_a_half_samples() {
    let out = played(&[Layer { delay: 3, ..SQUARE }], 0..8, 64);
    assert_eq!(out.iter().position(|&sample| sample != 0), Some(661));
    let last = out.iter().rposition(|sample| sample.abs() > 100);
    assert_eq!(last, Some(2_866 + 20), "tick 13, and a release of 22 frames");
}

#[test]
fn a_pitch_curve_is_straight_between_its_points_and_level_beyond() {
    let curve = PitchCurve::new(&[[2, 400], [6, 100], [6, 900]]);
    assert_eq!(
        [0, 2, 3, 5, 6, 99].map(|tick| curve.at(tick).unwrap()),
        [400, 400, 325, 175, 900, 900]
    );
}

#[test]
fn a_full_range_gives_up_its_oldest_note() {
    let layers = [0, 1, 2].map(|delay| Layer { delay, ..SQUARE });
    let mut player = Player::new(5..7);
    player.play(&layers);
    player.render(&mut [0; 500]);
    assert_eq!(
        [4, 5, 6, 7].map(|channel| player.layer_on(channel)),
        [None, Some(2), Some(1), None]
    );
}

#[test]
fn a_key_holds_its_note_until_it_is_let_go() {
    let mut player: Player = Player::new(0..8);
    player.press(60, &Layer { hold: u16::MAX, ..SQUARE });
    player.render(&mut [0; 9_000]);
    assert!(!player.is_settled());
    player.let_go(60);
    player.render(&mut [0; 30]);
    assert!(player.is_settled());
}

fn any_layer() -> impl Strategy<Value = Layer> {
    let number = || prop_oneof![0..30u16, any::<u16>(), Just(u16::MAX)];
    let points = prop::collection::vec([number(), number()], 0..14);
    (any::<u8>(), any::<bool>(), prop::array::uniform10(number()), points).prop_map(
        |(waveforms, filter_enable, n, points)| Layer {
            delay: n[0] % 20,
            hold: n[1],
            settings: Settings {
                waveforms: Waveforms(waveforms),
                frequency: n[2],
                volume: n[3],
                pulse_width: n[4],
                attack_ms: n[5],
                decay_ms: n[6],
                sustain: n[7],
                release_ms: n[8],
                filter_enable,
                filter_cutoff_frequency: n[9],
                wave_buffer: std::array::from_fn(|index| [i16::MIN, i16::MAX][index % 2]),
            },
            pitch: PitchCurve::new(&points),
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_values_give_the_same_samples_however_the_output_is_cut(
        layers in prop::collection::vec(any_layer(), 0..12), first in 0..10usize, count in 0..10usize, chunk in 1..700usize,
    ) {
        let channels = first..first + count;
        prop_assert_eq!(played(&layers, channels.clone(), chunk), played(&layers, channels, 6_000));
    }
}
