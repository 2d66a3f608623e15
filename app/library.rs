//! The factory sounds, instruments and songs.

use std::sync::LazyLock;

use anyhow::Result;
use blipsmith_core::bank::{Bank, Engine, Item, Kind, Name, file};
use blipsmith_core::import::{self, Report};

static PR32: LazyLock<Bank> = LazyLock::new(|| {
    file::parse(include_str!("../presets/library.json")).expect("a test opens the library")
});

/// The bank that a newcomer sees first.
pub fn starter_bank(engine: Engine) -> Bank {
    let text = match engine.empty_bank() {
        Bank::Pr32(_) => include_str!("../presets/starter.json"),
        Bank::Blit(_) => include_str!("../presets/32blit.json"),
        Bank::Picotron(_) => include_str!("../presets/picotron.json"),
    };
    file::parse(text).expect("a test opens each starter bank")
}

/// What a bank can take from the factory: its own engine's items first.
pub struct Library(Vec<Bank>);

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub struct Entry {
    bank_index: usize,
    pub item: Item,
}

impl Library {
    pub fn of(bank: &Bank) -> Self {
        let own =
            (!bank.engine().is_same_family(Engine::default())).then(|| starter_bank(bank.engine()));
        Self(own.into_iter().chain([PR32.clone()]).collect())
    }

    /// The entries of `kind` whose names hold every word of `search`.
    pub fn search(&self, kind: Kind, search: &str) -> Vec<Entry> {
        let search = search.to_lowercase();
        let banks = self.0.iter().enumerate();
        // Only sounds can be converted to another engine.
        let banks = banks.filter(|&(index, _)| index == 0 || kind == Kind::Sound);
        let all = banks.flat_map(|(bank_index, bank)| {
            bank.items(kind).map(move |item| Entry { bank_index, item })
        });
        all.filter(|&entry| {
            search.split_whitespace().all(|word| self.name(entry).to_lowercase().contains(word))
        })
        .collect()
    }

    pub fn name(&self, entry: Entry) -> &Name {
        self.0[entry.bank_index].name(entry.item)
    }

    pub fn detail(&self, entry: Entry) -> String {
        self.0[entry.bank_index].detail(entry.item)
    }

    /// Adds the entry to `bank`. A sound that the bank's target would warn of is adapted to it.
    pub fn copy(&self, Entry { bank_index, item }: Entry, bank: &mut Bank) -> Result<Report> {
        let (source, mut alone) = (&self.0[bank_index], bank.blank());
        let mut text = file::to_text(&source.extract(item))?;
        import::into(&mut alone, &text)?;
        if item.kind == Kind::Sound
            && !alone.warnings(Kind::Sound.at(0)).is_empty()
            && let Some((adapted, _)) = import::convert_sound(source, item, &bank.blank())
        {
            text = file::to_text(&adapted)?;
        }
        import::into(bank, &text)
    }
}

#[cfg(test)]
mod tests {
    use blipsmith_core::bank::keyword::Keyword;
    use blipsmith_core::bank::warnings;
    use blipsmith_core::render::analysis::{loudness, peak};
    use blipsmith_core::render::samples;

    use super::*;

    #[test]
    fn it_is_well_stocked_and_free_of_warnings() {
        assert!(Kind::ALL.iter().zip([60, 20, 3]).all(|(&kind, least)| PR32.count(kind) >= least));
        assert_eq!(warnings::of_bank(&**PR32), [""; 0]);
        for song in PR32.items(Kind::Song) {
            assert!((5_000..32_767).contains(&peak(&samples(&PR32.program(song)))));
        }
    }

    #[test]
    fn its_effects_are_equally_loud() {
        for bank in [&*PR32, &starter_bank(Engine::Blit)] {
            for sound in bank.items(Kind::Sound) {
                let level = loudness(&bank.program(sound));
                assert!((level + 18.0).abs() < 1.0, "{} is at {level} dB", bank.name(sound));
            }
        }
    }

    #[test]
    fn every_entry_goes_into_every_bank_that_is_offered_it() {
        for &(engine, word, _) in Engine::ALL {
            let library = Library::of(&engine.empty_bank());
            for entry in
                engine.empty_bank().kinds().iter().flat_map(|&kind| library.search(kind, ""))
            {
                let mut bank = engine.empty_bank();
                let added = library.copy(entry, &mut bank).unwrap().added;
                assert!(
                    added.iter().any(|item| item.kind == entry.item.kind),
                    "{word}: {}",
                    library.name(entry)
                );
            }
        }
    }
}
