//! The link over a bad cable, to a board that keeps restarting.

use blipsmith_core::bank::pr32::{Bank, Layer, Sound};
use blipsmith_core::bank::{MuteSolo, Program};
use blipsmith_core::render;
use fastrand::Rng;
use link::message::Start;

use super::simulator::Simulator;
use super::{bank, from_onset, on_computer};
use crate::device::lost::Lost;

/// A random sound that takes one to three frames to send. It is shorter than the wait before a
/// retry, so if it were started twice, it would be heard twice.
fn short_sound(bank: &Bank, random: &mut Rng) -> Program {
    let count = random.u8(1..=6);
    let layer = |index: u8| Layer {
        delay: f32::from(index) * 0.004,
        frequency: 200.0 + 2_000.0 * random.f32(),
        duration: 0.01 + 0.01 * random.f32(),
        volume: 0.2 + 0.2 * random.f32(),
        ..Layer::default()
    };
    bank.sound_program(
        &Sound::new("sound".into(), (0..count).map(layer).collect()),
        MuteSolo::default(),
    )
}

#[test]
fn ten_thousand_sounds_through_damage_and_resets_are_each_right_and_never_doubled() {
    let (simulator, mut session) = Simulator::connected();
    let (mut bank, mut random) = (bank(), Rng::with_seed(1));
    bank.target.sample_rate = 8_000;
    simulator.board().faults.per_byte = 0.002;
    let (mut acknowledged, mut lost, mut lost_but_heard, mut resets) = (0, 0, 0, 0);

    for number in 0..10_000 {
        let program = short_sound(&bank, &mut random);
        simulator.board().faults.reset_per_update = 0.001;
        let outcome = session.start(&program, Start::Play, || false);
        simulator.board().faults.reset_per_update = 0.0;
        let milliseconds = render::samples(&program).len() as u64 / 8;
        let heard = simulator.board().listen(milliseconds + 40);

        // A reset cuts a sound short, so the samples between two resets are checked separately.
        let cuts =
            [vec![0], std::mem::take(&mut simulator.board().resets), vec![heard.len()]].concat();
        let stretches = cuts.windows(2).map(|ends| from_onset(&heard[ends[0]..ends[1]]));
        let sounds: Vec<_> = stretches.filter(|sound| !sound.is_empty()).collect();
        assert!(sounds.len() <= 1, "sound {number} was played twice");
        let is_right = |sound: &&[i16]| **sound == on_computer(&program, sound.len());
        assert!(sounds.iter().all(is_right), "sound {number} was wrong or started again");

        let resets_now = cuts.len() - 2;
        resets += resets_now;
        match outcome {
            Ok(()) => {
                assert!(sounds.len() == 1 || resets_now > 0, "sound {number} was not played");
                acknowledged += 1;
            }
            Err(error) => {
                assert_eq!(error.downcast_ref(), Some(&Lost::Restarted), "{error:#}");
                (lost, lost_but_heard) = (lost + 1, lost_but_heard + sounds.len());
                session.greet_again().unwrap();
            }
        }
    }

    let damaged = simulator.board().faults.damaged_bytes;
    println!(
        "{damaged} damaged bytes, {resets} resets: {acknowledged} sounds acknowledged, \
         {lost} reported lost, of which {lost_but_heard} had been heard"
    );
    assert!(lost <= resets, "only a reset may lose a sound");
    assert!(damaged > 3_000 && lost_but_heard > 10, "the run was too gentle to prove anything");
}
