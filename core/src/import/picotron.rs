//! Imports into a Picotron bank: a Picotron file, another bank, or an item that was copied.

use anyhow::{Result, anyhow, bail, ensure};

use super::cartridge::Cartridge;
use super::{Destination, Remark, Report, convert, parse_bank_or, sfx};
use crate::bank::keyword::Keyword;
use crate::bank::picotron::Bank;
use crate::bank::{self, Engine, EngineBank, Item, Kind};

/// The bank in an `.sfx` file or a cartridge, and remarks on what was left out. None if `bytes` are
/// neither. `wanted` chooses among the banks of a cartridge.
pub fn unpack(bytes: &[u8], wanted: Option<&str>) -> Result<Option<(Bank, Vec<String>)>> {
    match Cartridge::from_bytes(bytes)? {
        Some(cartridge) => cartridge.bank(wanted).map(Some),
        None if wanted.is_some() => bail!("a bank can be chosen only in a Picotron cartridge"),
        None => sfx::is_sfx(bytes).then(|| Ok((sfx::read(bytes)?, Vec::new()))).transpose(),
    }
}

/// Adds what [`unpack`] gave.
pub fn from_file(
    (source, remarks): (Bank, Vec<String>),
    to: Destination,
) -> Result<(bank::Bank, Report)> {
    let other_engine =
        |engine: Engine| anyhow!("this is for Picotron, and the bank is for {}", engine.label());
    let existing = match to {
        Destination::Bank(bank::Bank::Picotron(bank)) => Some(bank),
        Destination::New(None | Some(Engine::Picotron)) => None,
        Destination::Bank(bank) => return Err(other_engine(bank.engine())),
        Destination::New(Some(engine)) => return Err(other_engine(engine)),
    };
    let (bank, report) = add(source, remarks, existing)?;
    Ok((bank::Bank::Picotron(bank), report))
}

pub fn from_text(text: &str, to: Option<&Bank>) -> Result<(Bank, Report)> {
    if let Some((source, remarks)) = unpack(text.as_bytes(), None)? {
        return add(source, remarks, to);
    }
    match parse_bank_or(text, "a Picotron bank imports .sfx files, cartridges and other banks")? {
        bank::Bank::Picotron(source) => add(source, Vec::new(), to),
        other => add_converted(&other, text, to.cloned().unwrap_or_default()),
    }
}

/// If `to` is `None` or an unedited new bank, the result is an exact copy of the source.
fn add(source: Bank, mut remarks: Vec<String>, to: Option<&Bank>) -> Result<(Bank, Report)> {
    let is_new = |bank: &Bank| {
        everything(bank).is_empty() || Engine::Picotron.new_bank() == bank.clone().into()
    };
    let (bank, added) = match to.filter(|bank| !is_new(bank)) {
        None => (source.clone(), everything(&source)),
        Some(bank) => {
            ensure!(!everything(&source).is_empty(), "found no sound to import");
            let mut bank = bank.clone();
            let added = bank.merge(&source)?;
            for &(item, was) in added.iter().filter(|&&(item, was)| bank.number(item) != was) {
                remarks.push(format!(
                    "{} {was} is added as number {}",
                    bank.noun(item.kind),
                    bank.number(item)
                ));
            }
            (bank, added.into_iter().map(|(item, _)| item).collect())
        }
    };
    let remarks = remarks.into_iter().map(|text| Remark::new(0, text)).collect();
    Ok((bank, Report { added, remarks, engine: Engine::Picotron, ..Report::default() }))
}

/// Adds the nearest effect to each sound of another engine's bank, which was read from `text`.
fn add_converted(source: &bank::Bank, text: &str, mut bank: Bank) -> Result<(Bank, Report)> {
    let (effects, remarks) = convert::all(source, text, &Engine::Picotron.empty_bank())?;
    ensure!(!effects.is_empty(), "found no sound to import");
    let mut numbers = Vec::new();
    for effect in effects {
        if let bank::Bank::Picotron(effect) = effect {
            let items = bank.merge(&effect)?;
            numbers.extend(items.into_iter().map(|(item, _)| (item.kind, bank.number(item))));
        }
    }
    // An item's index changes when another is added before it, but its number doesn't.
    let added = numbers.into_iter().filter_map(|(kind, number)| bank.item(kind, number)).collect();
    Ok((bank, Report { added, remarks, engine: Engine::Picotron, ..Report::default() }))
}

fn everything(bank: &Bank) -> Vec<Item> {
    Kind::ALL.into_iter().flat_map(|kind| bank.items(kind)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bank::program::Length;
    use crate::render::samples;
    use crate::testing::{ExpectEngine, picotron_starter};

    #[test]
    fn a_song_added_to_a_bank_is_renumbered_and_sounds_the_same() {
        let (mut host, guest) = (picotron_starter(), picotron_starter());
        host.reorder(Kind::Instrument.at(0), 5);
        host.instruments[0].nodes[1].params[4].value = 1;
        let (bank, report) = add(guest.clone(), Vec::new(), Some(&host)).unwrap();
        assert_eq!(report.summary(), "added 12 tracks, 1 instrument, 4 patterns; 17 remarks");
        assert_eq!(report.remarks[0].to_string(), "instrument 1 is added as number 15");
        assert_eq!(
            (bank.song(0), bank.song(5)),
            ((vec![0, 1, 2, 3], true), (vec![5, 6, 7, 8], true))
        );

        let opening = |bank: &Bank, name| {
            let mut program = bank.program(bank.find(name).unwrap());
            program.length = Length::Exactly(40_000);
            samples(&program)
        };
        assert!(opening(&bank, "pattern 7") == opening(&guest, "pattern 2"));
    }

    #[test]
    fn a_new_bank_takes_a_file_as_it_is() {
        let new = Engine::Picotron.new_bank();
        assert!(
            add(picotron_starter(), Vec::new(), Some(new.picotron())).unwrap().0
                == picotron_starter()
        );
    }

    #[test]
    fn a_bank_with_no_room_says_so() {
        let mut host = picotron_starter();
        while host.has_room_for(Kind::Song) {
            host.duplicate(Kind::Song.at(0));
        }
        let error = add(picotron_starter(), Vec::new(), Some(&host)).unwrap_err();
        assert_eq!(error.to_string(), "the bank has no room for its patterns");
    }
}
