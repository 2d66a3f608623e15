use synth::pr32::Wave;

use super::{bank_with, song_bank};
use crate::bank::pr32::{Bank, Chip, Layer, Output};
use crate::bank::{EngineBank, Kind};
use crate::render::analysis::{decibels, peak};
use crate::render::samples;

fn render(bank: &Bank) -> Vec<i16> {
    samples(&bank.program(bank.playable().next().unwrap()))
}

#[test]
fn a_delayed_layer_starts_on_its_exact_sample() {
    let at_once = render(&bank_with("pr32-1.5", [Layer::default()]));
    let delayed = render(&bank_with("pr32-1.5", [Layer { delay: 0.07, ..Layer::default() }]));
    assert_ne!(at_once[0], 0);
    assert_eq!(delayed, [vec![0; 1_543], at_once].concat());
}

#[test]
fn a_render_ends_as_its_output_comes_to_rest() {
    for (engine, chip) in
        [("pr32-2", Chip::Esp32), ("pr32-2", Chip::Esp32C3), ("pr32-1.5", Chip::Esp32C3)]
    {
        let mut bank = bank_with(engine, [Layer { duty: 0.1, ..Layer::default() }]);
        bank.target.chip = chip;
        let rendered = render(&bank);
        let mut longer = bank.program(Kind::Sound.at(0));
        longer.length = crate::bank::program::Length::Exactly(20_000);
        let (longer, last) = (samples(&longer), rendered.len() - 1);
        assert_eq!(rendered, longer[..=last]);
        assert!(longer[last..].iter().all(|&sample| sample == rendered[last]));
        assert_ne!(rendered[last - 1], rendered[last]);
    }
}

#[test]
fn a_silent_sound_keeps_its_length_and_an_empty_one_has_none() {
    assert_eq!(
        render(&bank_with("pr32-2", [Layer::new(Wave::Saw, 440.0, 1.0, 0.0)])),
        [0; 22_050 + 110]
    );
    assert_eq!(render(&bank_with("pr32-2", [])), [0; 0]);
}

#[test]
fn loops_and_drones_render_to_a_stated_length() {
    let mut looping = bank_with("pr32-2", [Layer { looping: true, ..Layer::default() }]);
    assert_eq!(render(&looping).len(), 44_100);
    looping.sound_mut(0).render_length = 0.5;
    assert_eq!(render(&looping).len(), 11_025);
    let drone = render(&bank_with("pr32-1.5", [Layer { duration: 0.0, ..Layer::default() }]));
    assert!(peak(&drone[44_000..]) > 5_000);
}

#[test]
fn a_song_with_a_looping_track_is_played_once_through() {
    // Two beats at 200 BPM; then the last note is held for one release, and released.
    let length = render(&song_bank("pr32-2")).len();
    assert!((13_224..13_224 + 2_500).contains(&length), "{length}");
}

#[test]
fn a_looping_song_that_ends_in_a_rest_is_as_long_as_its_loop() {
    let body = r#""songs": [{"name": "s", "bpm": 60, "tracks": [{"wave": "pulse", "loop": true, "notes": [
        {"note": "C", "octave": 4, "duration": 0.5, "volume": 1}, {"note": "rest", "octave": 0, "duration": 3.5, "volume": 0}]}]}]"#;
    assert_eq!(render(&super::bank_from("pr32-2", body).unwrap()).len(), 16 * (22_050 / 4));
}

#[test]
fn engine_1_5_on_a_c3_is_13_db_quieter_and_ignores_the_sweep() {
    let mut bank = bank_with(
        "pr32-1.5",
        [Layer { sweep_end_hz: 880.0, sweep_duration: 0.1, ..Layer::default() }],
    );
    let float = render(&bank);
    bank.target.chip = Chip::Esp32C3;
    let integer = render(&bank);
    assert_eq!(decibels(f32::from(peak(&integer)) / f32::from(peak(&float))).round(), -13.0);
    bank.sound_mut(0).layers[0].sweep_end_hz = 0.0;
    assert_eq!(render(&bank), integer);
}

#[test]
fn the_dac_keeps_eight_bits_of_70_percent_and_only_on_the_esp32() {
    let mut bank = bank_with("pr32-2", [Layer::default()]);
    let plain = render(&bank);
    bank.target.output = Output::Dac;
    let crushed = render(&bank);
    assert!(
        crushed.iter().zip(&plain).all(|(&dac, &i2s)| dac == (f32::from(i2s) * 0.7) as i16 & !0xFF)
    );
    assert!(peak(&crushed) > 5_000);
    bank.target.chip = Chip::Esp32S3;
    assert_eq!(render(&bank), plain);
}

#[test]
fn a_long_silence_comes_in_small_chunks_and_keeps_its_length() {
    let bank = bank_with("pr32-2", [Layer::default(), Layer { delay: 20.0, ..Layer::default() }]);
    let (mut program, mut largest) = (bank.program(Kind::Sound.at(0)), 0);
    let measure = &mut |chunk: &[i16]| {
        largest = largest.max(chunk.len());
        Ok(())
    };
    crate::render::render(&program, measure).unwrap();
    let rendered = samples(&program);
    program.length = crate::bank::program::Length::Exactly(rendered.len() as u64);
    assert!(largest <= 4_096 && rendered.len() > 441_000 && rendered == samples(&program));
}
