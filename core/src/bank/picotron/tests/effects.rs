//! Effects that come from generators, from Mutate and from other engines.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use synth::picotron::{Contour, Envelope, Instrument, Kind as NodeKind, Knob, Operator, Row};

use crate::bank::keyword::Keyword;
use crate::bank::picotron::{defaults, params, tree};
use crate::bank::portable::PortableLayer;
use crate::bank::waveform::Waveform;
use crate::bank::{Bank, Engine, EngineBank, Item, Kind, file};
use crate::generate::{self, Category, Generator, Random, ScratchSound, Style};
use crate::import;
use crate::render::analysis::{first_seconds, loudness};
use crate::render::samples;
use crate::testing::{ExpectEngine, picotron_starter};

fn generated(bank: &mut Bank, category: Category, seed: u64) -> Item {
    let (mut random, first) = (Random::new(seed), bank.items(Kind::Sound).next());
    let before = first.and_then(|first| ScratchSound::of(bank, first));
    let generator = Generator::Style(random.pick(&Style::all_of(category)));
    generate::add_sound(bank, &generator, None, before.as_ref(), &mut random).unwrap()
}

fn mutated(bank: &Bank, item: Item, seed: u64) -> Bank {
    let (mut bank, sound) = (bank.clone(), ScratchSound::of(bank, item).unwrap());
    generate::variation(&sound, &sound, 1.0, &mut Random::new(seed))
        .put_in(&mut bank, item)
        .unwrap();
    bank
}

fn adapted(layers: &[PortableLayer]) -> Bank {
    let mut bank = Engine::Picotron.empty_bank();
    let track = bank.add(Kind::Sound);
    let Bank::Picotron(picotron) = &mut bank else { unreachable!() };
    assert_eq!(picotron.set_adapted(track, &layers.to_vec()).unwrap(), [""; 0]);
    bank
}

/// The frequency around `seconds`, from the zero crossings.
fn hertz_at(bank: &Bank, seconds: f32) -> f32 {
    let played = first_seconds(&bank.program(Kind::Sound.at(0)), seconds + 0.015);
    let window = played[played.len() - 1_323..].array_windows().enumerate();
    let rises: Vec<_> = window.filter(|(_, [a, b])| *a < 0 && *b >= 0).map(|it| it.0).collect();
    44_100.0 * (rises.len() - 1) as f32 / (rises[rises.len() - 1] - rises[0]) as f32
}

#[test]
fn a_glide_becomes_an_envelope_and_the_track_has_one_note() {
    let pitch = vec![[0.0, 1_800.0], [0.4, 450.0]];
    let bank = adapted(&[PortableLayer {
        pitch,
        is_linear: false,
        ..generate::note(Waveform::Sine, 0.4)
    }]);
    assert_eq!(bank.picotron().tracks[0].written_rows().count(), 1);
    for (seconds, hertz) in [(0.1, 1_273.0), (0.2, 900.0), (0.3, 636.0)] {
        assert!((hertz_at(&bank, seconds) / hertz - 1.0).abs() < 0.04, "at {seconds} s");
    }
}

#[test]
fn a_tune_is_written_in_the_rows_and_noise_plays_beside_it() {
    let hertz = [523.0, 784.0, 659.0, 1_046.0, 587.0, 880.0, 698.0, 1_175.0, 523.0];
    let note = |(index, hertz): (usize, f32)| PortableLayer {
        delay: 0.07 * index as f32,
        pitch: vec![[0.0, hertz]],
        ..generate::note(Waveform::Triangle, 0.07)
    };
    let mut layers: Vec<_> = hertz.into_iter().enumerate().map(note).collect();
    layers.push(PortableLayer { volume: 0.2, ..generate::note(Waveform::Noise, 0.05) });
    let bank = adapted(&layers);
    let pitches: Vec<_> =
        bank.picotron().tracks[0].written_rows().filter_map(|row| row.1.pitch).collect();
    assert_eq!(pitches, [60, 67, 64, 72, 62, 69, 65, 74, 60]);
    assert_eq!(bank.picotron().instruments[0].nodes[2].wavetable(), 1);
    assert!((hertz_at(&bank, 0.245) - 1_046.0).abs() < 10.0);
}

#[test]
fn a_sound_of_another_engine_is_pasted_with_its_name_length_and_loudness() {
    let (mut source, mut bank) = (Engine::default().empty_bank(), Bank::from(picotron_starter()));
    for (&(category, ..), seed) in Category::ALL.iter().zip(0..) {
        let sound = generated(&mut source, category, seed);
        let report = import::into(&mut bank, &file::to_text(&source.extract(sound)).unwrap());
        let track = report.unwrap().main_item().unwrap();
        assert_eq!(
            bank.name(track),
            &picotron_starter().free_name(Kind::Sound, source.name(sound))
        );
        let [theirs, ours] = [source.program(sound), bank.program(track)];
        assert!(
            (loudness(&theirs) - loudness(&ours)).abs() < 3.0,
            "{}: {} dB",
            category.word(),
            loudness(&ours) - loudness(&theirs)
        );
        let [theirs, ours] = [theirs, ours]
            .map(|it| it.format.seconds((samples(&it).len() / it.format.channels) as u64));
        assert!(ours < 1.15 * theirs + 0.03, "{}: {ours} s, not {theirs}", category.word());
    }
}

#[test]
fn every_style_makes_an_effect_of_standard_loudness_that_has_no_warning() {
    for &(category, ..) in Category::ALL {
        for style in Style::all_of(category) {
            let (mut bank, generator) = (Engine::Picotron.empty_bank(), Generator::Style(style));
            let track = generate::add_sound(&mut bank, &generator, None, None, &mut Random::new(1))
                .unwrap();
            let (level, instrument) =
                (loudness(&bank.program(track)), bank.partner(track).unwrap());
            assert!((-22.0..-16.0).contains(&level), "{}: {level} dB", style.word);
            assert!(
                bank.warnings(track).is_empty() && bank.warnings(instrument).is_empty(),
                "{}",
                style.word
            );
            assert_eq!(bank.name(track), bank.name(instrument));
        }
    }
}

#[test]
fn locked_knobs_and_rows_survive_mutation_and_a_generator() {
    let mut bank = picotron_starter().extract(picotron_starter().find("blast").unwrap());
    let Bank::Picotron(picotron) = &mut bank else { unreachable!() };
    picotron.locks = ["low", "rows"].map(Into::into).into();
    let locked = |bank: &Bank, track| {
        let (instrument, bank) = (bank.partner(track).unwrap(), bank.picotron());
        let instrument = bank.instruments[bank.number(instrument)];
        let filter = instrument.nodes.iter().find(|node| node.kind() == NodeKind::Filter).unwrap();
        let (low, track) = (filter.params[0], bank.tracks[bank.number(track)]);
        let envelope = instrument.envelopes[usize::from(low.envelope().unwrap())];
        (low.start, low.value, envelope, track.ticks(), track.row(0).pitch)
    };
    let (track, before) = (Kind::Sound.at(0), locked(&bank, Kind::Sound.at(0)));
    let changed = mutated(&bank, track, 1);
    assert!(changed != bank && locked(&changed, track) == before);
    let laser = generated(&mut bank, Category::Laser, 1);
    assert_eq!(locked(&bank, laser), before);
    assert_eq!(file::parse(&file::to_text(&bank).unwrap()).unwrap(), bank);
}

#[test]
fn mutating_a_track_of_a_song_keeps_its_notes_and_copies_a_shared_instrument_once() {
    let bank = Bank::from(picotron_starter());
    let track = bank.find("track 0").unwrap();
    let twice = mutated(&mutated(&bank, track, 1), track, 2);
    assert_eq!(twice.count(Kind::Instrument), bank.count(Kind::Instrument) + 1);
    let notes = |bank: &Bank| {
        let track = bank.picotron().tracks[0];
        (track.ticks(), track.written_rows().map(|(at, row)| (at, row.pitch)).collect::<Vec<_>>())
    };
    assert_eq!(notes(&twice), notes(&bank));
}

#[test]
fn a_short_track_that_a_pattern_arranges_is_music_and_its_own_instrument_keeps_its_slot() {
    let mut bank = Bank::from(picotron_starter());
    let track = generated(&mut bank, Category::Coin, 1);
    let Bank::Picotron(picotron) = &mut bank else { unreachable!() };
    let (number, own) =
        (picotron.number(track), picotron.number(picotron.instrument_of(track).unwrap()));
    assert!(!picotron.is_music(track));
    picotron.patterns[0].set_track(1, Some(number as u8));
    let shared = Row { instrument: Some(0), ..picotron.tracks[number].row(0) };
    picotron.tracks[number].set_row(1, shared);
    let changed = mutated(&bank, track, 1);
    let [before, after] = [&bank, &changed].map(|bank| bank.picotron().tracks[number]);
    assert!(bank.is_music(track) && changed != bank);
    assert_eq!((after.ticks(), after.row(0)), (before.ticks(), before.row(0)));
    assert_eq!(after.row(0).instrument, Some(own as u8));
}

#[test]
fn locks_do_nothing_to_a_new_sound_that_has_none_before_it() {
    let with_locks = |locks: &[&str]| {
        let mut bank = picotron_starter();
        bank.locks = locks.iter().map(|&key| key.into()).collect();
        let (mut bank, coin) = (Bank::from(bank), Generator::FixedRecipe(Category::Coin));
        let item = generate::add_sound(&mut bank, &coin, None, None, &mut Random::new(1)).unwrap();
        samples(&bank.program(item))
    };
    assert!(with_locks(&["volume", "rows", "tune"]) == with_locks(&[]));
}

#[test]
fn a_new_tracks_name_never_means_a_slot_or_another_instrument() {
    let mut bank = picotron_starter();
    let track = bank.find("track 3").unwrap();
    bank.rename(track, "music").unwrap();
    bank.rename(Kind::Instrument.at(0), "laser").unwrap();
    let copy = bank.duplicate(track);
    assert_eq!(&**bank.name(copy), "music 2 copy");
    assert!(super::reopened(&bank) == bank);
    let (mut bank, laser) = (Bank::from(bank), Generator::FixedRecipe(Category::Laser));
    let item = generate::add_sound(&mut bank, &laser, None, None, &mut Random::new(1)).unwrap();
    assert_eq!(&**bank.name(item), "laser 2");
}

#[test]
fn a_bank_without_a_free_instrument_refuses_a_new_effect() {
    let mut bank = Bank::from(picotron_starter());
    while bank.has_room_for(Kind::Instrument) {
        bank.add(Kind::Instrument);
    }
    let generator = Generator::FixedRecipe(Category::Coin);
    let error = generate::add_sound(&mut bank, &generator, None, None, &mut Random::new(1));
    assert_eq!(error.unwrap_err().to_string(), "the bank has no room for another instrument");
}

#[test]
fn a_tracks_name_follows_it_and_is_saved_but_not_exported() {
    let mut bank = picotron_starter();
    let (track, image) = (bank.find("track 3").unwrap(), bank.image());
    bank.rename(track, "drums").unwrap();
    assert!(bank.image() == image && super::reopened(&bank) == bank);
    assert_eq!(bank.rename(track, "shot").unwrap_err(), "The name “shot” is taken.");
    assert_eq!(bank.rename(track, "sfx 4").unwrap_err(), "This name means track 4.");
    let (drums, copy) = (bank.tracks[3], bank.duplicate(track));
    assert_eq!(&**bank.name(copy), "drums 2");
    bank.reorder(track, 0);
    assert!(bank.find("drums") == bank.find("track 0") && bank.tracks[0] == drums);
    bank.rename(Kind::Sound.at(0), "").unwrap();
    assert_eq!(&**bank.name(Kind::Sound.at(0)), "track 0");
}

fn note(instrument: Instrument) -> Vec<i16> {
    let mut bank = crate::bank::picotron::Bank::default();
    let item = bank.add_instrument(instrument).unwrap();
    first_seconds(&bank.program(item), 0.5)
}

/// The size of the difference between two sounds, as a share of the first.
fn change(before: Instrument, after: Instrument) -> f32 {
    let size = |values: &mut dyn Iterator<Item = f32>| values.map(|x| x * x).sum::<f32>().sqrt();
    let (before, after) = (note(before), note(after));
    let mut differences = before.iter().zip(&after).map(|(&a, &b)| f32::from(a) - f32::from(b));
    size(&mut differences) / size(&mut before.iter().map(|&sample| sample.into()))
}

#[test]
fn every_new_node_is_heard_even_when_a_modulator_is_selected() {
    let mut instrument = Instrument::default();
    let (_, fm) = defaults::nodes().find(|(_, node)| node.operator() == Operator::Fm).unwrap();
    let selected = tree::add(&mut instrument, 1, fm).unwrap();
    for (label, node) in defaults::nodes() {
        let (mut changed, parent) =
            (instrument, defaults::parent(&instrument, &node, selected).unwrap());
        tree::add(&mut changed, parent, node).unwrap();
        assert!(node.operator() != Operator::Add || parent == 1, "{label}");
        assert!(change(instrument, changed) > 0.1, "{label}");
    }
}

#[test]
fn an_envelope_that_is_used_for_the_first_time_is_heard_and_leaves_the_note_audible() {
    for contour in [Contour::Adsr, Contour::Lfo, Contour::Data] {
        for knob in [Knob::Volume, Knob::Tune, Knob::Bend, Knob::Wave, Knob::Phase] {
            let mut instrument = Instrument::default();
            let param = params::of(&mut instrument.nodes[1], knob);
            param.set_envelope(Some(1));
            defaults::set_up_range(knob, param);
            let param = *param;
            defaults::set_up_envelope(&mut instrument, param);
            defaults::set_contour(&mut instrument.envelopes[1], contour);
            assert_ne!(instrument.envelopes[1], Envelope::default());
            assert!(change(Instrument::default(), instrument) > 0.2, "{contour:?} on {knob:?}");
            assert!(
                note(instrument).iter().any(|&sample| sample > 8_000),
                "{contour:?} on {knob:?}"
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48, rng_seed: RngSeed::Fixed(19), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn a_mutation_changes_its_own_sound_and_no_other_track(
        item in any::<prop::sample::Index>(),
        category in 0..Category::ALL.len(),
        seed: u64,
    ) {
        let mut bank = Bank::from(picotron_starter());
        let new = generated(&mut bank, Category::ALL[category].0, seed);
        let tracks: Vec<_> = bank.items(Kind::Sound).collect();
        for edited in [*item.get(&tracks), bank.partner(new).unwrap()] {
            let changed = mutated(&bank, edited, seed);
            for &track in &tracks {
                let is_edited = Some(track) == bank.picotron().track_of(edited);
                prop_assert_eq!(bank.extract(track) != changed.extract(track), is_edited);
            }
        }
    }

    #[test]
    fn any_memory_can_be_mutated(image in super::damaged_image(), item in any::<prop::sample::Index>(), seed: u64) {
        let bank = Bank::from(crate::bank::picotron::Bank::from_image(&image, "").unwrap());
        let items: Vec<_> = bank.items(Kind::Instrument).chain(bank.items(Kind::Sound)).collect();
        prop_assume!(!items.is_empty());
let changed = mutated(&bank, *item.get(&items), seed);
        prop_assert!(changed.picotron().patterns == bank.picotron().patterns);
    }
}
