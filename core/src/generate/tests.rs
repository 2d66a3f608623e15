use super::*;
use crate::bank::layers::VOLUME;
use crate::render::analysis::{FFT_SIZE, peak, spectrum};
use crate::render::samples;
use crate::testing::pr32_starter;

/// Every engine with layers, and the chips and rates that change what it offers.
const TARGETS: [&str; 7] = [
    r#""pr32-2", "sample_rate": 22050"#,
    r#""32blit""#,
    r#""pr32-1.5", "sample_rate": 22050"#,
    r#""pr32-2", "sample_rate": 22050, "chip": "esp32-c3""#,
    r#""pr32-1.5", "sample_rate": 22050, "chip": "esp32-c3""#,
    r#""pr32-four-channel", "sample_rate": 22050"#,
    r#""pr32-2", "sample_rate": 8000"#,
];

fn scratch_on(target: &str) -> ScratchSound {
    let text = format!(
        r#"{{"format": "blipsmith-bank", "version": 1, "sounds": [{{"name": "s"}}], "engine": {target}}}"#
    );
    ScratchSound(crate::bank::file::parse(&text).unwrap())
}

/// Renders of many seeds, on every target that runs at 22 050 Hz.
fn renders(category: Category) -> impl Iterator<Item = (Vec<i16>, String)> {
    TARGETS[..6].iter().flat_map(move |target| {
        let scratch = scratch_on(target);
        (0..12).map(move |seed| {
            let patches = generate(&scratch, category, &mut Random::new(seed));
            (samples(&scratch.program(&patches)), format!("{category:?} {seed} on {target}"))
        })
    })
}

/// The stretch of a sound from one tenth of its length to another.
fn tenths(sound: &[i16], from: usize, to: usize) -> &[i16] {
    &sound[sound.len() * from / 10..sound.len() * to / 10]
}

fn rms(sound: &[i16]) -> f32 {
    (sound.iter().map(|&x| f32::from(x).powi(2)).sum::<f32>() / sound.len() as f32).sqrt()
}

/// The lowest strong peak, since a narrow pulse's harmonics are nearly as strong as its pitch.
fn pitch(sound: &[i16]) -> f32 {
    // An engine with no high-pass gives such a pulse an offset too.
    let offset = sound.iter().map(|&x| f32::from(x)).sum::<f32>() / sound.len() as f32;
    let levels = spectrum(&sound.iter().map(|&x| x - offset as i16).collect::<Vec<_>>());
    let strongest = levels[4..].iter().copied().fold(f32::MIN, f32::max);
    let is_peak = |&bin: &usize| levels[bin] > strongest - 3.0 && levels[bin] > levels[bin + 1];
    (4..levels.len() - 1).find(is_peak).unwrap() as f32 * 22_050.0 / FFT_SIZE as f32
}

/// The share of the power between 200 Hz and 4 kHz that is in its strongest twentieth.
fn tonality(sound: &[i16]) -> f32 {
    let mut power: Vec<_> =
        spectrum(sound)[20..370].iter().map(|db| 10f32.powf(db / 10.0)).collect();
    power.sort_by(|a, b| b.total_cmp(a));
    power[..17].iter().sum::<f32>() / power.iter().sum::<f32>()
}

#[test]
fn every_sound_is_valid_free_of_warnings_and_unlike_the_last() {
    for (target, &(category, ..)) in
        TARGETS.iter().flat_map(|t| Category::ALL.iter().map(move |c| (t, c)))
    {
        let (scratch, mut seen) = (scratch_on(target), Vec::new());
        for seed in 0..30 {
            let bank = scratch.bank_with(&generate(&scratch, category, &mut Random::new(seed)));
            assert_eq!(bank.warnings(ScratchSound::SOUND), [], "{category:?} {seed} on {target}");
            assert_eq!(bank.problems(), [""; 0]);
            if !seen.contains(&bank) {
                seen.push(bank);
            }
        }
        assert!(seen.len() >= 28, "{category:?} on {target} gave {}", seen.len());
    }
}

#[test]
fn none_is_silent_clips_drones_or_ends_in_a_click() {
    for (sound, what) in Category::ALL.iter().flat_map(|entry| renders(entry.0)) {
        assert!((1_000..32_767).contains(&peak(&sound)), "{what}: peak {}", peak(&sound));
        assert!((500..45_000).contains(&sound.len()), "{what}: {} samples", sound.len());
        // The four-channel engine has no envelope to end a note with.
        let end = peak(&sound[sound.len() - 3..]);
        assert!(end < peak(&sound) / 8 || what.contains("four-channel"), "{what}: ends at {end}");
    }
}

#[test]
fn jumps_coins_and_power_ups_rise_while_lasers_and_losses_fall() {
    use Category::*;
    for (category, rises) in
        [(Jump, true), (Coin, true), (PowerUp, true), (Laser, false), (Lose, false)]
    {
        for (sound, what) in renders(category) {
            let early = if category == Coin { &sound[..800] } else { tenths(&sound, 0, 2) };
            let ratio = pitch(tenths(&sound, 6, 8)) / pitch(&early[..early.len().min(1_000)]);
            assert!(if rises { ratio > 1.1 } else { ratio < 0.96 }, "{what}: {ratio}");
        }
    }
}

#[test]
fn explosions_are_noisy_and_decay_while_coins_are_tones() {
    for (sound, what) in renders(Category::Explosion) {
        assert!(tonality(&sound[..FFT_SIZE]) < 0.62, "{what}: {}", tonality(&sound[..FFT_SIZE]));
        assert!(rms(tenths(&sound, 8, 10)) < rms(tenths(&sound, 0, 2)) / 2.0, "{what}");
    }
    for (sound, what) in renders(Category::Coin) {
        assert!(tonality(tenths(&sound, 5, 8)) > 0.8, "{what}");
    }
}

#[test]
fn blips_hits_and_footsteps_are_short_while_alarms_and_jingles_are_long() {
    use Category::*;
    for (category, is_short) in
        [(Blip, true), (Hit, true), (Footstep, true), (Alarm, false), (Win, false), (Lose, false)]
    {
        for (sound, what) in renders(category) {
            assert!(
                if is_short { sound.len() < 6_000 } else { sound.len() > 11_000 },
                "{what}: {}",
                sound.len()
            );
        }
    }
}

#[test]
fn every_generator_and_mutation_obeys_a_lock_on_any_parameter() {
    for target in &TARGETS[..2] {
        let (empty, mut random) = (scratch_on(target), Random::new(3));
        let start = generate(&empty, Category::Win, &mut random);
        for (param, layer) in start[0].params().into_iter().zip([0, 4].into_iter().cycle()) {
            let (mut locked, value) = (start.clone(), param.value_at(0.4));
            locked[layer].set(param.key, value);
            locked[layer].locks_mut().insert(param.key.into());
            let scratch = ScratchSound(empty.bank_with(&locked));
            let generated =
                Category::ALL.iter().map(|entry| generate(&scratch, entry.0, &mut Random::new(1)));
            for patches in generated.chain([mutate(&scratch, &start, 1.0, &mut random)]) {
                assert_eq!(
                    scratch.bank_with(&patches).layered().unwrap().patches(0)[layer].get(param.key),
                    value,
                    "{}",
                    param.key
                );
                assert!(patches[layer].is_locked(param.key));
            }
        }
    }
}

#[test]
fn a_locked_pitch_or_duty_holds_the_points_that_stand_in_for_it() {
    let (empty, mut random) = (scratch_on(TARGETS[0]), Random::new(3));
    let mut start = generate(&empty, Category::Blip, &mut random);
    for (_, param, points) in start[0].curves() {
        *points = vec![[0.0, param.value_at(0.4)], [0.02, param.value_at(0.6)]];
    }
    start[0].locks_mut().extend(["frequency".into(), "duty".into()]);
    let points = |mut patches: Vec<LayerPatch>| -> Vec<_> {
        patches[0].curves().into_iter().map(|curve| curve.2.clone()).collect()
    };
    let scratch = empty.with(&start);
    assert_eq!(points(mutate(&scratch, &start, 1.0, &mut random)), points(start.clone()));
    assert_eq!(points(generate(&scratch, Category::Laser, &mut random)), points(start));
}

#[test]
fn mutation_neither_drifts_nor_sticks_in_200_presses() {
    for (target, category, amount) in
        [(0, Category::Laser, 1.0), (0, Category::Coin, 0.1), (1, Category::Hit, 0.5)]
    {
        let (mut scratch, mut random) = (scratch_on(TARGETS[target]), Random::new(5));
        let anchor = generate(&scratch, category, &mut random);
        scratch = ScratchSound(scratch.bank_with(&anchor));
        let mut sums = [0.0; 3];
        for press in 0..200 {
            let patches = mutate(&scratch, &anchor, amount, &mut random);
            assert_ne!(
                scratch.program(&patches),
                scratch.program(&scratch.patches()),
                "stuck at {press}"
            );
            assert_eq!(scratch.layers_with_warnings(&patches), [0; 0]);
            for (sum, measure) in sums.iter_mut().zip(&whole::KNOBS) {
                let octaves = ((measure.read)(&patches) / (measure.read)(&anchor)).log2();
                assert!(octaves.abs() < 2.5 * amount, "{} is {octaves} off", measure.param.label);
                *sum += octaves;
            }
            scratch = ScratchSound(scratch.bank_with(&patches));
        }
        assert!(sums.iter().all(|sum| (sum / 200.0).abs() < 0.25), "{sums:?}");
        assert!(scratch.0.count(Kind::Instrument) <= anchor.len(), "instruments pile up");
    }
}

#[test]
fn the_whole_sound_moves_together() {
    let bank = Bank::Pr32(pr32_starter());
    let mut patches = ScratchSound::of(&bank, Kind::Sound.at(0)).unwrap().patches();
    whole::KNOBS.iter().for_each(|measure| (measure.scale)(&mut patches, 0.5));
    let second = ["frequency", "delay", "duration", "decay", VOLUME].map(|key| patches[1].get(key));
    assert_eq!(second, [659.3, 0.035, 0.11, 0.08, 0.3]);
}
