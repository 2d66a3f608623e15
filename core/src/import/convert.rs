//! Converts sounds from one engine to another.

use anyhow::{Result, ensure};

use super::json_lines::JsonLines;
use super::report::shorten;
use super::{Remark, Report};
use crate::bank::generators::CustomGenerator;
use crate::bank::keyword::Keyword;
use crate::bank::portable::remark;
use crate::bank::{Bank, Engine, Item, Kind, LayeredSounds, counted, limits, unused_name};

/// Converts `item` for the target of the empty bank `blank`. Returns a bank with only that sound,
/// and a sentence for each thing that changed. None unless `item` is made of layers.
pub fn convert_sound(source: &Bank, item: Item, blank: &Bank) -> Option<(Bank, Vec<String>)> {
    let (mut portable, mut report) = (Vec::new(), Vec::new());
    for (layer, lost) in source.patches(item)?.iter().map(|patch| patch.to_portable()) {
        portable.push(layer);
        lost.iter()
            .for_each(|setting| remark(&mut report, format!("{setting} could not be converted.")));
    }

    let mut bank = blank.clone();
    let sound = bank.add(Kind::Sound);
    bank.set_name(sound, source.name(item).clone());
    if let Bank::Picotron(picotron) = &mut bank {
        report.extend(picotron.set_adapted(sound, &portable).ok()?);
        return Some((bank, report));
    }
    let (mut patches, changes) = blank.layered()?.adapt(&portable);
    patches.truncate(limits::MAX_LAYERS);
    bank.set_patches(sound, patches);
    for (param, value) in source.layered()?.random_settings(item.index) {
        bank.layered_mut()?.set_setting(sound.index, param.key, value);
    }
    Some((bank, [report, changes].concat()))
}

/// Calls [`convert_sound`] for every sound of `source`, which was read from `text`.
pub fn all(source: &Bank, text: &str, blank: &Bank) -> Result<(Vec<Bank>, Vec<Remark>)> {
    let (theirs, ours) = (source.engine().label(), blank.engine().label());
    ensure!(source.layered().is_some(), "this is for {theirs}, and the bank is for {ours}");
    let (lines, mut banks, mut remarks) = (JsonLines::new(text), Vec::new(), Vec::new());
    if let songs @ 1.. = source.count(Kind::Song) {
        let text = format!(
            "only sounds are converted for {ours}, so it leaves out {}",
            counted(songs, "song")
        );
        remarks.push(Remark::new(lines.of_key("songs"), text));
    }
    for item in source.items(Kind::Sound) {
        let Some((bank, changes)) = convert_sound(source, item, blank) else { continue };
        let (line, name) = (lines.of_entry("name", source.name(item)), shorten(source.name(item)));
        remarks
            .extend(changes.iter().map(|change| Remark::new(line, format!("{name:?}: {change}"))));
        banks.push(bank);
    }
    Ok((banks, remarks))
}

/// Adds the generators of `source` to `bank`, whose engine is `engine`.
pub fn add_generators(
    source: &Bank,
    (bank, engine): (&mut dyn LayeredSounds, Engine),
    lines: &JsonLines,
    report: &mut Report,
) {
    let mut all = bank.generators();
    for generator in source.generators() {
        let (line, shown) = (lines.of_entry("name", &generator.name), shorten(&generator.name));
        let mut remark = |text: &str| {
            report.remarks.push(Remark::new(line, format!("generator {shown:?} {text}")))
        };
        if all.len() == limits::MAX_GENERATORS {
            remark(&format!("is left out, because a bank holds only {}", all.len()));
            continue;
        }
        if !engine.is_same_family(source.engine()) {
            remark("is converted, and loses the settings that this engine doesn't have");
        }
        let name = unused_name(&generator.name, |name| all.iter().any(|it| *it.name == *name));
        if name != generator.name {
            remark(&format!("is added as {:?}", shorten(&name)));
            report.renames += 1;
        }
        report.generators += 1;
        all.push(CustomGenerator { name, ..generator });
    }
    bank.set_generators(all);
}
