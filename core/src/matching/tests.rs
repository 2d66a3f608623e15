use std::f32::consts::TAU;
use std::sync::atomic::{AtomicUsize, Ordering};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::drafts::semitones;
use super::pitch::PitchTracker;
use super::*;
use crate::bank::portable::PortableLayer;
use crate::bank::waveform::Waveform;
use crate::bank::{Engine, Kind, file};
use crate::generate::Random;
use crate::testing::pr32_starter;

const RATE: u32 = 44_100;

/// A sine of `seconds`, whose pitch and level are functions of the time.
fn tone(seconds: f32, hz: impl Fn(f32) -> f32, level: impl Fn(f32) -> f32) -> Vec<f32> {
    let sample = |phase: &mut f32, index: u32| {
        let time = index as f32 / RATE as f32;
        *phase = (*phase + hz(time) / RATE as f32).fract();
        Some((TAU * *phase).sin() * level(time))
    };
    (0..(seconds * RATE as f32) as u32).scan(0.0, sample).collect()
}

fn hiss(seconds: f32, level: f32) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..(seconds * RATE as f32) as u32).map(|_| (2.0 * random.f32() - 1.0) * level).collect()
}

fn clip(samples: &[f32]) -> Clip {
    Clip::new(samples, RATE).unwrap()
}

fn matched(clip: &Clip, bank: &Bank) -> (Matches, Bank) {
    let (matches, mut bank) = (find(clip, bank, &|_| true).unwrap(), bank.clone());
    crate::import::add_match(&mut bank, "match", &matches).unwrap();
    (matches, bank)
}

#[test]
fn the_pitch_of_a_glide_is_followed_over_the_whole_range() {
    for [from, to] in [[60.0f32, 120.0], [300.0, 1_200.0], [6_000.0, 2_000.0]] {
        let hz = |time: f32| from * (to / from).powf(time / 0.4);
        let track =
            PitchTracker::new(&clip(&tone(0.4, hz, |_| 0.5))).unwrap().track(100, 0.004, 0.01);
        for (index, pitch) in track.iter().enumerate().take(92).skip(8) {
            assert!(
                semitones(pitch.hz, hz(index as f32 * 0.004)) < 0.3 && pitch.noisiness < 0.1,
                "{from} {index} {pitch:?}"
            );
        }
    }
    let noise = PitchTracker::new(&clip(&hiss(0.2, 0.5))).unwrap().track(50, 0.004, 0.01);
    assert!(noise.iter().all(|pitch| pitch.noisiness > 0.4));
}

#[test]
fn the_distance_ignores_loudness_and_tells_a_rise_from_a_fall() {
    let mut analyser = Analyser::new(RATE);
    let [rise, fall] = [1.0f32, -1.0]
        .map(|way| clip(&tone(0.3, |time| 700.0 * (way * 8.0 * (time - 0.15)).exp2(), |_| 0.5)));
    let [rise, quiet, fall] =
        [rise.clone(), rise.amplified(-12.0), fall].map(|clip| analyser.analyse(&clip.samples));
    assert!(rise.distance(&quiet).spectrum < 0.1);
    assert!(rise.distance(&fall).is_poor() && rise.distance(&fall).loudness < 0.5);
}

#[test]
fn a_sound_of_the_engine_itself_is_found_again_in_one_layer_and_always_the_same() {
    let bank = Bank::from(pr32_starter());
    let original = Clip {
        samples: first_seconds(&bank.program(bank.find("jump").unwrap()), 1.0).into(),
        rate: 22_050,
    };
    let (matches, _) = matched(&original, &Engine::default().empty_bank());
    let Match { patches, distance } = &matches.found[0];
    assert!(
        patches.len() == 1 && distance.spectrum < 1.5 && distance.loudness < 0.5,
        "{distance:?} {patches:?}"
    );
    assert!(semitones(patches[0].to_portable().0.hz_at(0.08), 403.0) < 0.5);
    assert!(matches.found.len() > 1);
    assert!(matched(&original, &Engine::default().empty_bank()).0 == matches);
}

#[test]
fn two_notes_are_matched_on_every_target_with_no_warnings_and_at_the_usual_loudness() {
    let hz = |time| if time < 0.06 { 660.0 } else { 880.0 };
    // A triangle, because every target has one.
    let triangle = tone(0.16, hz, |_| 1.0).into_iter().map(|sine| sine.asin());
    let fade = (0..).map(|index| 0.3 - 1.5 * index as f32 / RATE as f32);
    let coin = clip(&triangle.zip(fade).map(|(wave, level)| wave * level).collect::<Vec<_>>());
    for (target, worst) in [
        (r#""pr32-2", "sample_rate": 16000, "chip": "esp32-c3""#, 3.0),
        (r#""pr32-1.5", "sample_rate": 22050, "output": "dac""#, 3.0),
        (r#""pr32-1.5", "sample_rate": 22050, "chip": "esp32-c3""#, 3.0),
        (r#""pr32-four-channel", "sample_rate": 22050"#, 6.0),
        (r#""32blit""#, 3.0),
    ] {
        let empty = file::parse(&format!(
            r#"{{"format": "blipsmith-bank", "version": 1, "engine": {target}}}"#
        ))
        .unwrap();
        let ((matches, bank), sound) = (matched(&coin, &empty), Kind::Sound.at(0));
        assert!(
            matches.found[0].distance.spectrum < worst,
            "{target}: {:?}",
            matches.found[0].distance
        );
        assert_eq!(bank.warnings(sound), [], "{target}");
        let error = loudness(&bank.program(sound)) - loudness(&matches.original.clip.program());
        assert!(error.abs() < 2.5, "{target}: {error} dB");
        let program = bank.program(sound);
        let shown = matches
            .original
            .spectrogram
            .distance(&matches.original.spectrogram_of(&program).unwrap());
        assert!(
            (shown.spectrum - matches.found[0].distance.spectrum).abs() < 0.3,
            "{target}: {shown:?}"
        );
    }
}

#[test]
fn the_noise_of_a_room_is_cut_off_and_not_matched() {
    let mut recording = hiss(1.2, 0.03);
    recording[RATE as usize / 2..]
        .iter_mut()
        .zip(tone(0.2, |_| 900.0, |_| 0.4))
        .for_each(|(sum, x)| *sum += x);
    recording.iter_mut().for_each(|sample| *sample += 0.2);
    let (matches, _) = matched(&clip(&recording), &Engine::default().empty_bank());
    assert!(
        (matches.original.clip.seconds() - 0.2).abs() < 0.02,
        "{}",
        matches.original.clip.seconds()
    );
    assert!(matches.found[0].patches.iter().all(|patch| !patch.is_noise()));
}

#[test]
fn a_hiss_that_stops_is_not_a_room_and_a_room_alone_is_no_sound() {
    let fuse = clip(
        &[hiss(0.25, 0.08), tone(0.2, |_| 880.0, |time| 0.6 - 3.0 * time), vec![0.0; 900]].concat(),
    );
    assert!(fuse.heard_seconds().start < 0.01 && !fuse.is_only_noise());
    assert!(clip(&hiss(1.0, 0.01)).is_only_noise());
    assert!(!clip(&tone(1.0, |_| 300.0, |_| 0.1)).is_only_noise());
}

#[test]
fn a_cut_through_a_rumble_makes_no_click() {
    let rumble =
        tone(0.4, |_| 1.0, |_| 0.2).into_iter().take(11_000).chain([0.2; 30_000]).collect();
    let sound = clip(&[tone(0.1, |_| 500.0, |_| 0.9), rumble].concat()).trimmed().unwrap().sound;
    assert!(sound.seconds() < 0.9);
    assert_eq!(sound.samples.last(), Some(&0));
}

#[test]
fn a_quiet_tone_or_a_swell_before_a_bang_is_part_of_the_sound() {
    let swell: Vec<_> =
        hiss(0.3, 0.1).into_iter().zip(1..).map(|(x, index)| x * index as f32 / 13_230.0).collect();
    for start in [tone(0.3, |_| 2_000.0, |_| 0.04), swell] {
        assert!(clip(&[start, hiss(0.2, 0.8)].concat()).heard_seconds().start < 0.05);
    }
}

#[test]
fn silence_and_a_long_sound_are_refused_and_a_search_can_be_cancelled() {
    for silence in
        [vec![], vec![0.0; 9_000], vec![0.3; 9_000], vec![f32::NAN; 9], hiss(0.2, 0.0005)]
    {
        assert!(Clip::new(&silence, RATE).unwrap_err().to_string().contains("only silence"));
    }
    let (beep, bank) = (tone(0.1, |_| 500.0, |_| 0.5), Engine::default().empty_bank());
    let refusal = |clip: &Clip, bank: &Bank| find(clip, bank, &|_| true).unwrap_err().to_string();
    assert!(
        refusal(&clip(&[beep.clone(), vec![0.0; 44_100]].concat()).stretch(&(0.5..0.9)), &bank)
            .contains("only silence")
    );
    assert!(refusal(&clip(&hiss(11.0, 0.5)), &bank).contains("the limit for matching is 10 s"));

    let calls = AtomicUsize::new(0);
    assert!(find(&clip(&beep), &bank, &|_| calls.fetch_add(1, Ordering::Relaxed) < 50).is_err());
    assert!(calls.into_inner() < 70);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_series_of_changes_gives_layers_that_can_be_played(seed: u64, starts in prop::collection::vec(0.0..0.02f32, 1..4)) {
        let note = |delay: &mut f32, gap: f32| {
            *delay += gap;
            Some(vec![PortableLayer { delay: *delay, ..crate::generate::note(Waveform::Pulse, 0.1) }])
        };
        let mut draft: Vec<_> = starts.into_iter().scan(0.0, note).collect();
        let mut random = Random::new(seed);
        for _ in 0..8 {
            let grow = random.pick(&[growth::with_split_note, growth::with_second_part, growth::simpler]);
            let grown = grow(&draft);
            draft = grown.get(random.index(grown.len().max(1))).cloned().unwrap_or(draft);
            for _ in 0..60 {
                draft = moves::Move::random(&draft, &mut random).applied(&draft, random.uniform(-6.0..6.0), 4);
                prop_assert!(draft.iter().flatten().all(|layer| layer.duration >= note::SHORTEST));
            }
        }
    }

    /// The search is cancelled part of the way through, to keep this quick.
    #[test]
    fn any_samples_give_drafts_that_can_be_played(
        pieces in prop::collection::vec((0.0..0.02f32, 10.0..20_000.0f32, prop::sample::select(&[0.0, 0.01, 1.0, 1e9][..])), 1..5),
        rate in prop::sample::select(&[1_000, 8_000, 44_100, 384_000][..]),
        engine in prop::sample::select(&[Engine::Pr32V2, Engine::Pr32FourChannel, Engine::Blit][..]),
    ) {
        let samples: Vec<_> = pieces.into_iter().flat_map(|(seconds, hz, level)| tone(seconds, |_| hz, |_| level)).take(rate as usize / 10).collect();
        if let Ok(clip) = Clip::new(&samples, rate) {
            let error = find(&clip, &engine.empty_bank(), &|done| done < 0.05).unwrap_err().to_string();
            prop_assert!(error.contains("cancelled") || error.contains("too high"), "{error}");
        }
    }
}
