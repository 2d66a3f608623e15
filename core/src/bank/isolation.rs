//! Tests that an edit to one item leaves the samples of every other item as they were.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::keyword::Keyword;
use super::program::Length;
use super::{Bank, Item, Kind, Name, file};
use crate::generate::{self, Category, Generator, Random, ScratchSound, Style, whole};
use crate::testing::{blit_starter, pr32_sharing, song_bank};
use crate::{import, render};

/// Sounds that share instruments, an instrument that is named like a sound, and a song.
fn sharing_bank() -> Bank {
    let mut bank: Bank = pr32_sharing().into();
    bank.rename(Kind::Instrument.at(0), "coin 2").unwrap();
    import::into(&mut bank, &file::to_text(&song_bank("pr32-2").into()).unwrap()).unwrap();
    bank
}

fn items(bank: &Bank) -> Vec<Item> {
    Kind::ALL.into_iter().flat_map(|kind| bank.items(kind)).collect()
}

fn samples(bank: &Bank, item: Item) -> Vec<i16> {
    let mut program = bank.program(item);
    program.length = Length::Exactly(program.format.frames(1.0));
    render::samples(&program)
}

fn find(bank: &Bank, kind: Kind, name: &Name) -> Option<Item> {
    bank.items(kind).find(|&item| bank.name(item) == name)
}

/// Makes edit number `edit` to `item`.
fn apply(bank: &mut Bank, item: Item, edit: u8, random: &mut Random) {
    let generator = Generator::Style(random.pick(&Style::all_of(Category::ALL[item.index % 6].0)));
    match edit {
        0 => _ = bank.delete(item),
        1 => _ = bank.duplicate(item),
        2 => _ = bank.reorder(item, 0),
        3 => _ = bank.rename(item, random.pick(&["coin", "coin 2", "zap", "laser 2"])),
        4 => {
            let copied = file::to_text(&bank.extract(item)).unwrap();
            import::into(bank, &copied).unwrap();
        }
        5 => {
            let before = ScratchSound::of(bank, item);
            generate::add_sound(bank, &generator, None, before.as_ref(), random).unwrap();
        }
        _ => {
            let Some(scratch) = ScratchSound::of(bank, item) else { return };
            let mut patches = scratch.patches();
            match edit {
                6 => patches = generate::generate(&scratch, &generator, random),
                7 => patches = generate::mutate(&scratch, &patches, 1.0, random),
                8 => whole::stretch(&mut patches, 0.7),
                9 => patches.truncate(1),
                _ => patches.iter_mut().for_each(|patch| {
                    let param = random.pick(&patch.params());
                    patch.set(param.key, param.value_at(random.uniform(0.0..1.0)));
                }),
            }
            bank.set_patches(item, patches);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48, rng_seed: RngSeed::Fixed(17), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn no_edit_to_one_item_changes_the_samples_of_another(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..13u8), 1..12),
        is_blit in prop::bool::weighted(0.2),
        seed: u64,
    ) {
        let mut bank = if is_blit { blit_starter().into() } else { sharing_bank() };
        let mut random = Random::new(seed);
        for (item, edit) in edits {
            let (before, edited) = (bank.clone(), *item.get(&items(&bank)));
            apply(&mut bank, edited, edit, &mut random);
            bank = file::parse(&file::to_text(&bank).unwrap()).unwrap();
            for other in items(&before).into_iter().filter(|&other| other != edited) {
                let name = before.name(other);
                let now = find(&bank, other.kind, name);
                prop_assert!(now.is_some(), "{name} is gone");
                let is_same = before.program(other) == bank.program(now.unwrap())
                    || samples(&before, other) == samples(&bank, now.unwrap());
                prop_assert!(is_same, "{name} changed");
            }
            let may_add_instruments = edited.kind == Kind::Instrument;
            prop_assert!(may_add_instruments || bank.count(Kind::Instrument) == before.count(Kind::Instrument));
        }
    }
}
