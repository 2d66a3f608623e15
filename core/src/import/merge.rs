//! Adds items to a bank one at a time. The bank stays valid, and its existing items do not change.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use anyhow::{Result, bail};
use synth::pr32::{Curve, Generation, Instrument};

use super::json_lines::JsonLines;
use super::numbering::Numbering;
use super::report::shorten;
use super::{Remark, Report, convert};
use crate::bank::cpp_name::is_cpp_name;
use crate::bank::export_names::{ExportNames, Scope};
use crate::bank::keyword::Keyword;
use crate::bank::names::NameSet;
use crate::bank::pr32::{Bank, ExportSettings, Layer, Shape, Song, Sound, Target};
use crate::bank::{self, EngineBank, Kind, Name, limits, spelling};

/// How many remarks the error lists when nothing could be imported.
const REMARKS_SHOWN: usize = 20;

#[derive(Clone)]
pub struct Merger {
    bank: Bank,
    /// A new bank takes its settings from the source.
    is_new: bool,
    chosen_engine: Option<Generation>,
    report: Report,
    /// A remark for each included file whose encoding was guessed.
    pub encoding_guesses: Vec<Remark>,
    has_found_any: bool,
    overflow: Option<Kind>,
    /// The names in use by sounds and songs.
    names: NameSet,
    numbering: Numbering,
    instrument_numbering: Numbering,
    /// C++ ids that a game may rely on: those of the bank's own sounds, and those imported so far.
    ids: HashSet<String>,
    /// The ids of imported sounds that look generated, by their names. A new bank keeps them.
    generated_ids: HashMap<Name, String>,
    /// The name that each imported instrument got in the bank, by its original name and its values.
    instruments: HashMap<(Name, String), Name>,
}

impl Merger {
    pub fn adding_to(bank: Bank) -> Self {
        Self {
            is_new: false,
            chosen_engine: None,
            report: Report::default(),
            encoding_guesses: Vec::new(),
            has_found_any: false,
            overflow: None,
            names: bank.taken_names(Kind::Sound),
            numbering: Numbering::default(),
            instrument_numbering: Numbering::default(),
            ids: ExportNames::of(&bank)
                .list(Scope::CppSounds)
                .into_iter()
                .chain(bank.export.ids.values().cloned())
                .collect(),
            generated_ids: HashMap::new(),
            instruments: HashMap::new(),
            bank,
        }
    }

    pub fn creating(bank: Bank, keeps_engine: bool) -> Self {
        let chosen_engine = keeps_engine.then_some(bank.target.engine);
        Self { is_new: true, chosen_engine, ..Self::adding_to(bank) }
    }

    pub fn engine(&self) -> Generation {
        self.bank.target.engine
    }

    pub fn blank(&self) -> bank::Bank {
        self.bank.blank()
    }

    pub fn remark(&mut self, line: u32, text: impl Into<String>) {
        self.report.remarks.push(Remark::new(line, text));
    }

    pub fn remarks(&mut self) -> &mut Vec<Remark> {
        &mut self.report.remarks
    }

    /// A new bank copies the settings of `source`, which must be valid. Any setting that then
    /// differs gets a remark.
    pub fn settings(&mut self, line: u32, source: &Bank) {
        if self.is_new && !self.has_found_any {
            let engine = self.chosen_engine.unwrap_or(source.target.engine);
            self.bank.target = Target { engine, ..source.target };
            (self.bank.master_volume, self.bank.bitcrush) = (source.master_volume, source.bitcrush);
            self.bank.kept_names = source.kept_names.clone();
            self.export_settings(line, &source.export);
        }
        let audible = |bank: &Bank| {
            [
                ("engine", bank.target.engine.word().to_owned()),
                ("sample rate", bank.target.sample_rate.to_string()),
                ("chip", bank.target.chip.word().to_owned()),
                ("master volume", bank.master_volume.to_string()),
                ("bitcrush", bank.bitcrush.to_string()),
            ]
        };
        for ((what, theirs), (_, ours)) in audible(source).into_iter().zip(audible(&self.bank)) {
            if theirs != ours {
                self.remark(line, format!("the {what} was {theirs} and is {ours} in this bank"));
            }
        }
    }

    /// Only a new bank copies export settings. Ids are not copied here, but with each sound.
    pub fn export_settings(&mut self, line: u32, source: &ExportSettings) {
        if !self.is_new {
            return;
        }
        let settings = ExportSettings { ids: self.bank.export.ids.clone(), ..source.clone() };
        match settings.problems().first() {
            None => self.bank.export = Arc::new(settings),
            Some(problem) => self.remark(line, format!("the C++ names are left out: {problem}")),
        }
    }

    /// Adds an instrument. Returns its name in the bank, or the reason why it is invalid.
    pub fn instrument(&mut self, line: u32, wanted: &str, it: Instrument) -> Result<Name, String> {
        let key = (shortened(wanted, limits::MAX_NAME_CHARS), format!("{it:?}"));
        if let Some(name) = self.instruments.get(&key) {
            return Ok(name.clone());
        }
        self.check(|alone| alone.instruments.edit().extend([(key.0.clone(), it)]))?;
        let mut name = self.bank.instruments.spelling_of(&key.0);
        while self.bank.instruments.get(&name).is_some_and(|other| *other != it) {
            name = self.instrument_numbering.next_name(&key.0);
        }
        self.has_found_any = true;
        if !self.bank.instruments.contains_key(&name)
            && self.record_added(Kind::Instrument, line, wanted, &name)
        {
            self.bank.instruments.edit().insert(name.clone(), it);
        }
        self.instruments.insert(key, name.clone());
        Ok(name)
    }

    /// Adds a sound. Its layers must use the names that [`Self::instrument`] returned. `id` is its
    /// C++ id.
    pub fn sound(&mut self, line: u32, mut sound: Sound, id: Option<&str>) {
        let wanted = sound.name.clone();
        sound.name = shortened(&wanted, limits::MAX_NAME_CHARS);
        let mut bare = sound.clone();
        let shared = bare.layers.iter_mut().filter(|layer| layer.shape.shared_name().is_some());
        shared.for_each(|layer| layer.shape = Shape::PLAIN);
        if let Err(problem) = self.check(|alone| alone.sounds.push(bare.into())) {
            return self.remark(line, format!("{problem}, so the sound is left out"));
        }
        sound.name = self.claim_name(&sound.name, self.ids.contains(&spelling::pascal(&wanted)));
        if !self.record_added(Kind::Sound, line, &wanted, &sound.name) {
            return;
        }
        if let Some(id) = id.filter(|_| sound.name == wanted) {
            if spelling::is_made_from(id, &wanted) {
                self.generated_ids.insert(wanted, id.to_owned());
            } else if is_cpp_name(id) && self.ids.insert(id.to_owned()) {
                Arc::make_mut(&mut self.bank.export).ids.insert(wanted, id.to_owned());
            } else {
                let id = shorten(id);
                self.remark(
                    line,
                    format!("the id `{id}` is taken or not valid, so it is left out"),
                );
            }
        }
        if !self.bank.target.has_automation() && sound.layers.iter().any(needs_2x) {
            let name = &sound.name;
            let text =
                format!("sound {name:?} has settings that are kept, but only 2.x plays them");
            self.remark(line, text);
        }
        self.bank.sounds.push(sound.into());
    }

    pub fn song(&mut self, line: u32, mut song: Song) {
        let wanted = song.name.clone();
        song.name = shortened(&wanted, limits::MAX_NAME_CHARS);
        let mut bare = song.clone();
        bare.tracks.iter_mut().flat_map(|t| &mut t.notes).for_each(|note| note.instrument = None);
        if let Err(problem) = self.check(|alone| alone.songs.push(bare.into())) {
            return self.remark(line, format!("{problem}, so the song is left out"));
        }
        song.name = self.claim_name(&song.name, false);
        if self.record_added(Kind::Song, line, &wanted, &song.name) {
            self.bank.songs.push(song.into());
        }
    }

    pub fn generators(&mut self, source: &bank::Bank, lines: &JsonLines) {
        let engine = self.bank.engine();
        convert::add_generators(source, (&mut self.bank, engine), lines, &mut self.report);
        self.has_found_any |= self.report.generators > 0;
    }

    pub fn finish(mut self) -> Result<(Bank, Report)> {
        if self.report.has_foreign_names(&self.bank) {
            self.report.remarks.append(&mut self.encoding_guesses);
        }
        let (remarks, mut seen) = (&mut self.report.remarks, HashSet::new());
        remarks.retain(|remark| seen.insert(remark.clone()));
        remarks.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
        if let Some(kind) = self.overflow {
            bail!(
                "the bank would have more than {} {}s, the limit",
                limits::MAX_ITEMS,
                kind.noun()
            );
        }
        if !self.has_found_any {
            let shown = remarks.iter().take(REMARKS_SHOWN).map(|remark| format!("\n  {remark}"));
            let more = if remarks.len() > REMARKS_SHOWN { "\n  …" } else { "" };
            bail!("found no sound or instrument to import{}{more}", shown.collect::<String>());
        }
        if self.is_new && !self.generated_ids.is_empty() {
            ExportNames::keep_ids(&mut self.bank, &self.generated_ids);
        }
        bank::file::ensure_valid(&self.bank)?;
        Ok((self.bank, self.report))
    }

    /// Validates an item in an empty bank, so that the time does not depend on the size of the real
    /// bank.
    fn check(&self, add: impl FnOnce(&mut Bank)) -> Result<(), String> {
        let mut alone = Bank::empty(self.bank.target);
        add(&mut alone);
        alone.problems().into_iter().next().map_or(Ok(()), Err)
    }

    /// Records the item that is about to be added, if there is room for it.
    fn record_added(&mut self, kind: Kind, line: u32, wanted: &str, name: &str) -> bool {
        if !self.bank.has_room_for(kind) {
            self.overflow = Some(kind);
            return false;
        }
        if name != wanted {
            let text = format!("{} {:?} is added as {name:?}", kind.noun(), shorten(wanted));
            self.remark(line, text);
            self.report.renames += 1;
        }
        self.has_found_any = true;
        self.report.added.push(kind.at(self.bank.count(kind)));
        true
    }

    fn claim_name(&mut self, wanted: &Name, must_differ: bool) -> Name {
        let mut name = if must_differ { self.numbering.next_name(wanted) } else { wanted.clone() };
        while !self.names.insert(&name) {
            name = self.numbering.next_name(wanted);
        }
        name
    }
}

fn shortened(name: &str, chars: usize) -> Name {
    name.chars().take(chars).collect::<String>().into()
}

fn needs_2x(layer: &Layer) -> bool {
    let has_points = !layer.duty_steps.is_empty() || !layer.pitch_envelope.is_empty();
    layer.looping || layer.sweep_curve != Curve::Linear || has_points
}
