//! Generators that a user makes.

use super::*;
use crate::bank::generators::Example;
use crate::bank::{Engine, file};
use crate::import;
use crate::render::analysis::{SILENCE_DB, loudness};
use crate::testing::{ExpectEngine, blit_starter, pr32_sharing};

/// `bank` with a generator called `mine`, which is made from the sounds at `indexes`.
fn with_generator(mut bank: Bank, indexes: &[usize]) -> Bank {
    let example = |&index: &usize| {
        let sound = Kind::Sound.at(index);
        Example { name: bank.name(sound).clone(), layers: bank.patches(sound).unwrap() }
    };
    let generator =
        CustomGenerator { name: "mine".into(), examples: indexes.iter().map(example).collect() };
    bank.layered_mut().unwrap().set_generators(vec![generator]);
    bank
}

fn generated(bank: &Bank, seed: u64) -> (Bank, Item) {
    let (mut bank, generator) = (bank.clone(), bank.layered().unwrap().generators().remove(0));
    let item =
        add_sound(&mut bank, &Generator::Custom(generator), None, None, &mut Random::new(seed));
    (bank, item.unwrap())
}

#[test]
fn its_sounds_differ_but_stay_near_the_examples_and_have_no_warnings() {
    for bank in [pr32_sharing().into(), blit_starter().into()] {
        let (bank, mut seen) = (with_generator(bank, &[1, 2, 4]), Vec::new());
        let lengths = [1, 2, 4].map(|index| bank.layered().unwrap().length(index));
        for seed in 0..40 {
            let (bank, item) = generated(&bank, seed);
            let length = bank.layered().unwrap().length(item.index);
            assert!(
                lengths.iter().any(|other| (length / other).log2().abs() < 1.0),
                "{seed}: {length}"
            );
            assert_eq!((bank.warnings(item), &**bank.name(item)), (vec![], "mine"), "{seed}");
            assert!(!seen.contains(&bank.program(item)));
            seen.push(bank.program(item));
        }
    }
}

#[test]
fn it_is_saved_and_outlives_its_sounds_and_their_instruments() {
    let mut bank = with_generator(pr32_sharing().into(), &[2, 3]);
    let sound = |bank: &Bank| {
        let (bank, item) = generated(bank, 1);
        bank.program(item)
    };
    let before = sound(&bank);
    bank.pr32_mut().instruments.edit()["zap"].decay = 2.0;
    (0..4).for_each(|_| bank.delete(Kind::Sound.at(0)).unwrap());
    let text = file::to_text(&bank).unwrap();
    assert!(text.contains(r#""version": 2"#));
    assert_eq!(sound(&file::parse(&text).unwrap()), before);
}

#[test]
fn importing_a_bank_brings_its_generators_to_any_engine_with_layers() {
    for source in [pr32_sharing().into(), blit_starter().into()] {
        let text = file::to_text(&with_generator(source, &[0])).unwrap();
        for engine in [Engine::Pr32V1_5, Engine::Blit] {
            let mut bank = engine.empty_bank();
            let remarks: Vec<_> =
                (0..13).map(|_| import::into(&mut bank, &text).unwrap().remarks).collect();
            assert!(remarks[12].iter().any(|it| it.text.contains("a bank holds only 12")));
            assert_eq!(
                bank.layered().unwrap().generator_names()[..2],
                ["mine".into(), "mine 2".into()]
            );
            let (bank, item) = generated(&bank, 1);
            assert!(samples(&bank.program(item)).iter().any(|&sample| sample > 1_000));
        }
    }
}

#[test]
fn a_tune_keeps_its_notes_and_its_loudness_on_a_target_with_few_voices() {
    let mut bank = Engine::default().empty_bank();
    let ladder = Generator::Style(Style::find(Category::PowerUp, "ladder").unwrap());
    let tune = add_sound(&mut bank, &ladder, None, None, &mut Random::new(7)).unwrap();
    let (silent, mut layers) = (bank.duplicate(tune), bank.patches(tune).unwrap());
    layers.iter_mut().for_each(|layer| layer.set(VOLUME, 0.0));
    bank.set_patches(silent, layers);
    let mut bank = with_generator(bank, &[0, 1]);
    bank.set_engine(Engine::Pr32FourChannel);
    for seed in 0..12 {
        let (bank, item) = generated(&bank, seed);
        let level = loudness(&bank.program(item));
        assert!(bank.parts(item) >= bank.parts(tune), "{seed}");
        assert_eq!(bank.warnings(item), [], "{seed}");
        assert!(level == SILENCE_DB || level > -25.0, "{seed}: {level}");
    }
}
