//! Imports another bank or a copied sound into a 32blit bank.

use anyhow::{Result, ensure};

use super::json_lines::JsonLines;
use super::numbering::Numbering;
use super::report::shorten;
use super::{Remark, Report, convert, parse_bank_or};
use crate::bank::blit::{Bank, Sound};
use crate::bank::{self, Engine, EngineBank, Kind};

/// If `to` is `None`, the result is a new bank with the source's settings.
pub fn read(text: &str, to: Option<&Bank>) -> Result<(Bank, Report)> {
    let parsed = parse_bank_or(text, "a 32blit bank imports only other banks")?;
    let (lines, mut report) = (JsonLines::new(text), Report::default());
    let source = match &parsed {
        bank::Bank::Blit(source) => source.clone(),
        other => {
            let (banks, remarks) = convert::all(other, text, &Engine::Blit.empty_bank())?;
            let mut source = Bank::default();
            for bank in banks {
                if let bank::Bank::Blit(bank) = bank {
                    source.sounds.extend(bank.sounds);
                }
            }
            report.remarks = remarks;
            source
        }
    };

    let mut bank = to.unwrap_or(&source).clone();
    if to.is_none() {
        (bank.sounds, bank.generators) = Default::default();
    }
    convert::add_generators(&parsed, (&mut bank, Engine::Blit), &lines, &mut report);
    ensure!(!source.sounds.is_empty() || report.generators > 0, "found no sound to import");
    let (theirs, ours) = (source.master_volume, bank.master_volume);
    if theirs != ours {
        let text = format!("the master volume was {theirs} and is {ours} in this bank");
        report.remarks.push(Remark::new(lines.of_key("engine"), text));
    }
    let mut taken = bank.taken_names(Kind::Sound);
    let mut numbering = Numbering::default();
    for sound in &source.sounds {
        let mut name = sound.name.clone();
        while !taken.insert(&name) {
            name = numbering.next_name(&sound.name);
        }
        if name != sound.name {
            let text = format!("sound {:?} is added as {name:?}", shorten(&sound.name));
            report.remarks.push(Remark::new(lines.of_entry("name", &sound.name), text));
            report.renames += 1;
        }
        report.added.push(Kind::Sound.at(bank.sounds.len()));
        bank.sounds.push(Sound { name, ..(**sound).clone() }.into());
    }
    report.remarks.sort_by_key(|remark| remark.line);
    bank::file::ensure_valid(&bank)?;
    Ok((bank, report))
}
