use assert_no_alloc::{AllocDisabler, assert_no_alloc, violation_count};
use blipsmith_core::bank::pr32::Layer;
use blipsmith_core::bank::{EngineBank, Kind};
use blipsmith_core::render;
use blipsmith_core::render::analysis::{FFT_SIZE, spectrum};
use synth::pr32::Wave;

use super::queues::COMMANDS;
use super::*;
use crate::testing::{bank_with, pr32_starter, song_bank};

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

fn tone(wave: Wave, hz: f32, seconds: f32) -> Program {
    bank_with("pr32-2", [Layer::new(wave, hz, seconds, 1.0)]).program(Kind::Sound.at(0))
}

/// Runs the callback for `frames` frames, and returns the left channel.
fn run(callback: &mut Callback, frames: usize) -> Vec<f32> {
    let mut out = vec![0.0; frames * 2];
    callback.fill(&mut out, 2);
    out.into_iter().step_by(2).collect()
}

fn loudest(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |most, sample| sample.abs().max(most))
}

#[test]
fn the_callback_neither_allocates_nor_frees() {
    let (mut live, mut callback) = Live::without_device(48_000);
    let mut out = vec![0i16; 9_000];
    let mut random = fastrand::Rng::with_seed(1);
    let (mut bank, songs) = (pr32_starter(), song_bank("pr32-2"));
    let mut was_heard = false;
    for round in 0..600 {
        bank.target.sample_rate = [22_050, 8_000, 96_000][round / 50 % 3];
        let program = bank.program(Kind::Sound.at(random.usize(..bank.sounds.len())));
        live.set_monitor(random.f32(), round % 100 < 70);
        match random.u8(..24) {
            0 => live.stop(),
            1 => live.play(&songs.program(Kind::Song.at(0))),
            2 => (0..200).for_each(|_| live.play(&program)),
            3 | 4 => live.play_next(&program),
            5 | 6 => live.play(&program),
            // Otherwise the window is away, and the queues back to it fill up.
            7 => live.poll(),
            8 => (0..12).for_each(|_| live.fire(bank.program(Kind::Sound.at(5)))),
            9 => live.note_on(random.u8(..3), program),
            10 => live.note_off(random.u8(..3)),
            11 => live.swap(&program, program.start(), 0),
            _ => {}
        }
        let out = &mut out[..random.usize(1..4_500) * 2];
        assert_no_alloc(|| callback.fill(out, 2));
        was_heard |= out.iter().any(|&sample| sample > 1_000);
    }
    assert_eq!(violation_count(), 0);
    assert!(was_heard);

    drop(assert_no_alloc(|| std::hint::black_box(vec![1])));
    assert_eq!(violation_count(), 1, "the guard must be able to notice");
}

#[test]
fn the_scope_gets_exactly_the_samples_of_the_offline_render() {
    let bank = song_bank("pr32-1.5");
    for program in [pr32_starter().program(Kind::Sound.at(3)), bank.program(Kind::Song.at(0))] {
        let (mut live, mut callback) = Live::without_device(44_100);
        live.play(&program);
        for frames in [1, 441, 7, 4_096, 33, 9_000] {
            run(&mut callback, frames);
        }
        live.poll();
        let heard = live.recent();
        assert!(heard.len() > 6_500);
        assert_eq!(heard, &render::samples(&program)[..heard.len()]);
    }
}

#[test]
fn a_full_queue_drops_and_counts_the_newest_but_stop_gets_through() {
    let (mut live, mut callback) = Live::without_device(48_000);
    (0..COMMANDS + 9).for_each(|_| live.play(&tone(Wave::Saw, 440.0, 10.0)));
    assert_eq!(live.dropped(), 10);
    live.stop();
    live.stop();
    assert_eq!(loudest(&run(&mut callback, 4_800)), 0.0);
    assert!(!live.is_playing());
}

#[test]
fn resampling_keeps_the_pitch_and_leaves_no_image() {
    for device_rate in [16_000, 44_100, 48_000, 96_000] {
        let (mut live, mut callback) = Live::without_device(device_rate);
        live.play(&tone(Wave::Sine, 5_512.5, 5.0));
        let out: Vec<_> =
            run(&mut callback, 12_000).iter().map(|sample| (sample * 32_767.0) as i16).collect();
        let levels = spectrum(&out);
        let bin = |hz: f32| (hz / device_rate as f32 * FFT_SIZE as f32).round() as usize;
        assert!(levels[bin(5_512.5)] > -12.0, "{device_rate}");
        let elsewhere =
            levels.iter().enumerate().filter(|(at, _)| *at > 20 && at.abs_diff(bin(5_512.5)) > 40);
        let worst = elsewhere.map(|(_, &level)| level).fold(f32::MIN, f32::max);
        assert!(worst < -90.0, "{worst} dB at {device_rate}");
    }
}

#[test]
fn any_format_and_channel_count_gets_the_sound_in_front() {
    let (mut live, mut callback) = Live::without_device(48_000);
    live.play(&tone(Wave::Pulse, 440.0, 1.0));
    let mut out = [0u8; 6 * 1_000];
    callback.fill(&mut out, 6);
    assert!(out.chunks(6).all(|frame| frame[0] == frame[1] && frame[2..] == [128; 4]));
    assert!(out.iter().any(|&sample| sample > 160));
}

#[test]
fn monitor_volume_changes_the_speaker_but_not_the_sound() {
    let at_gain = |gain| {
        let (mut live, mut callback) = Live::without_device(48_000);
        live.set_monitor(gain, false);
        live.play(&tone(Wave::Saw, 220.0, 1.0));
        let level = loudest(&run(&mut callback, 4_000));
        live.poll();
        (level, live.recent().to_vec())
    };
    let (full, quarter) = (at_gain(1.0), at_gain(0.25));
    assert_eq!(quarter.0, full.0 / 4.0);
    assert_eq!(quarter.1, full.1);
}

#[test]
fn repeat_goes_on_without_the_window_takes_up_edits_and_ends_on_stop() {
    let (mut live, mut callback) = Live::without_device(48_000);
    live.set_monitor(1.0, true);
    live.play(&tone(Wave::Pulse, 440.0, 0.05));
    run(&mut callback, 96_000);
    assert!(loudest(&run(&mut callback, 24_000)) > 0.3);

    let quiet = bank_with("pr32-2", [Layer::new(Wave::Pulse, 440.0, 0.05, 0.1)]);
    live.play_next(&quiet.program(Kind::Sound.at(0)));
    run(&mut callback, 24_000);
    assert!((0.03..0.08).contains(&loudest(&run(&mut callback, 24_000))));

    live.stop();
    run(&mut callback, 12_000);
    assert_eq!(loudest(&run(&mut callback, 48_000)), 0.0);
    assert!(!live.is_playing());
}

#[test]
fn a_swap_goes_on_from_the_very_next_sample() {
    let (mut live, mut callback) = Live::without_device(44_100);
    let program = song_bank("pr32-2").program(Kind::Song.at(0));
    live.play(&program);
    run(&mut callback, 6_000);
    live.swap(&program, render::seek(&program, 1_000, || true).unwrap(), 1_000);
    run(&mut callback, 6_000);
    live.poll();
    let heard = live.recent();
    assert!(heard.len() > 5_900);
    assert_eq!(heard, &render::samples(&program)[..heard.len()]);
}

#[test]
fn with_no_sound_card_a_clock_plays_to_the_end_unheard() {
    let (_clock, queues) = clock::Clock::start();
    let mut live = Live { queues: Some(queues), ..Live::unconnected().0 };
    live.play(&tone(Wave::Pulse, 440.0, 0.05));
    let gives_up = std::time::Instant::now() + std::time::Duration::from_secs(60);
    while live.is_playing() {
        assert!(std::time::Instant::now() < gives_up, "it never ended");
        std::thread::yield_now();
    }
    let mut scope = Vec::new();
    live.queues.unwrap().collect(&mut scope, &mut Meters::default());
    assert!(scope.iter().filter(|sample| sample.abs() > 1_000).count() > 1_000);
}
