//! Turning variables and played events into sounds and instruments.

use std::collections::{HashMap, HashSet};

use super::Reader;
use super::record::{Record, Type};
use super::scopes::{Content, Play};
use super::tokens::Token;
use super::value::{Doubt, Value};
use crate::bank::pr32::{Layer, Sound};
use crate::bank::{Name, limits};
use crate::import::merge::Merger;
use crate::import::report::shorten;

/// Names of variables that say less about a sound than that of the function they are in.
const BLAND: &[&str] = &["e", "ev", "evt", "event", "audioEvent", "s", "sfx", "snd", "sound"];

/// The sounds so far. They wait until the end of the file, since any of them may yet get a layer.
#[derive(Default)]
pub struct Drafts<'a> {
    all: Vec<Draft<'a>>,
    /// Those of a Tool Suite header, by their ids.
    by_id: HashMap<&'a str, usize>,
    cooldowns: HashMap<&'a str, u32>,
    /// The line of the last wait whose length is not known.
    pub unknown_wait: Option<u32>,
}

struct Draft<'a> {
    line: u32,
    sound: Sound,
    id: Option<&'a str>,
}

impl<'a> Drafts<'a> {
    fn begin(&mut self, line: u32, sound: Sound, id: Option<&'a str>) -> usize {
        self.all.push(Draft { line, sound, id });
        self.all.len() - 1
    }

    pub fn add_to(mut self, merger: &mut Merger) {
        self.all.sort_by_key(|draft| draft.line);
        // Games repeat a sound's statements wherever it is played.
        let mut seen = HashSet::new();
        for Draft { line, mut sound, id } in self.all {
            sound.cooldown_ms =
                id.and_then(|id| self.cooldowns.get(id)).map_or(sound.cooldown_ms, |ms| *ms);
            if id.is_some() || seen.insert(format!("{sound:?}")) {
                merger.sound(line, sound, id);
            }
        }
    }
}

impl<'a> Reader<'a, '_> {
    /// Takes a variable as it stands, unless that has been done.
    pub(super) fn collect(&mut self, index: usize) {
        let variable = &mut self.scopes.variables[index];
        if std::mem::replace(&mut variable.is_collected, true) || variable.last_play.is_some() {
            return;
        }
        let (name, handed_over) = (variable.name, variable.handed_over.clone());
        let variable = &self.scopes.variables[index];
        let rival = variable.rival.filter(|_| !variable.is_const);
        let outcome = match &self.scopes.variables[index].content {
            // What was done to it after the `#endif` has not been followed.
            Content::Record(record) if let Some(rival) = rival => {
                self.record(record.kind, &Value::Variable(rival), record.line).map(drop)
            }
            Content::Record(record) => {
                let record = record.clone();
                match record.kind {
                    Type::Preset => self.instrument(index, record.line).map(drop),
                    Type::Track | Type::Song => {
                        self.music.push((index, record));
                        Ok(())
                    }
                    Type::Sound => self.exported_sound(index, &record),
                    Type::Event => self.layer(&record).map(|layer| {
                        self.add(self.sound_name(name), layer, record.line);
                        if let Some(Doubt { line, cause }) = handed_over {
                            self.merger
                                .remark(line, format!("{cause}; it is imported as it was given"));
                        }
                    }),
                    _ => Ok(()),
                }
            }
            Content::Array(kind @ (Type::Event | Type::Preset), line, list) => {
                let (kind, line, list) = (*kind, *line, list.clone());
                self.collect_elements(name, kind, &list, line)
            }
            Content::Array(Type::Step, line, list) if !name.starts_with("steps_") => {
                let (line, list) = (*line, list.clone());
                self.elements(Type::Step, &list, limits::LAYERS + 1, line)
                    .and_then(|steps| self.layers(&steps))
                    .map(|layers| {
                        self.drafts.begin(line, Sound::new(name.into(), layers), None);
                    })
            }
            Content::Unknown(doubt) => Err(doubt.clone()),
            _ => Ok(()),
        };
        self.report(outcome, &format!("`{}`", shorten(name)));
    }

    fn collect_elements(
        &mut self,
        name: &str,
        kind: Type,
        list: &Value<'a>,
        line: u32,
    ) -> Result<(), Doubt> {
        let Value::List(elements) = list else {
            return Err(list.doubt(|| Doubt::new(line, "it has no list of values")));
        };
        if elements.len() > limits::ITEMS {
            return Err(Doubt::new(line, format!("it has more than {} elements", limits::ITEMS)));
        }
        for (index, (_, element)) in elements.iter().enumerate() {
            let name = format!("{} {index}", shorten(name));
            let outcome = self.record(kind, element, line).and_then(|record| match kind {
                Type::Preset => self.add_instrument(&name, &record, line).map(drop),
                _ => self.layer(&record).map(|layer| self.add(name.as_str().into(), layer, line)),
            });
            self.report(outcome, &format!("`{name}`"));
        }
        Ok(())
    }

    /// Plays of one variable that always happen together are the layers of one sound.
    pub(super) fn collect_played(&mut self, event: &Value<'a>, at: &Token) {
        let line = at.line;
        self.plays += 1;
        self.play_in(at.branch);
        let index = event.as_variable();
        let variable = index.map(|index| &mut self.scopes.variables[index]);
        let (name, last_play) = match variable {
            Some(it) if it.is_const && it.is_collected && it.last_play.is_none() => return,
            Some(variable) => {
                variable.is_collected = true;
                (variable.name, variable.last_play)
            }
            None => (BLAND[0], None),
        };
        let name = self.sound_name(name);
        let layer = match self.record(Type::Event, event, line).and_then(|it| self.layer(&it)) {
            Ok(layer) => layer,
            Err(doubt) => {
                let what = format!("the event of {:?} that line {line} plays", shorten(&name));
                return self.report(Err(doubt), &what);
            }
        };
        // A variable that is declared in the loop is the same on every pass.
        if self.scopes.is_in_loop(index.map_or(0, |index| self.scopes.variables[index].depth)) {
            self.merger.remark(line, "this is played in a loop, of which one pass is imported");
        }
        let (stretch, unknown_wait) = (self.scopes.stretch(), self.drafts.unknown_wait);
        let play = last_play.filter(|play| play.stretch == stretch).unwrap_or_else(|| {
            let draft = self.drafts.begin(line, Sound::new(name, Vec::new()), None);
            Play { stretch, draft, began_ms: self.waited_ms }
        });
        let draft = &mut self.drafts.all[play.draft];
        if let Some(wait) =
            unknown_wait.filter(|wait| *wait >= draft.line && !draft.sound.layers.is_empty())
        {
            self.merger.remark(wait, "this wait is left out: its length cannot be evaluated");
        }
        let delay = ((self.waited_ms - play.began_ms) / 1000.0) as f32;
        draft.sound.layers.push(Layer { delay, ..layer });
        if let Some(index) = index {
            self.scopes.variables[index].last_play = Some(play);
        }
    }

    /// An event that is kept for later is a sound as it stands, whatever becomes of its variable.
    pub(super) fn collect_copied(&mut self, index: usize, line: u32) {
        let variable = &mut self.scopes.variables[index];
        let is_event =
            matches!(variable.content, Content::Record(Record { kind: Type::Event, .. }));
        if is_event && !std::mem::replace(&mut variable.is_collected, true) {
            let name = variable.name;
            let layer = self
                .record(Type::Event, &Value::Variable(index), line)
                .and_then(|it| self.layer(&it));
            let outcome = layer.map(|layer| self.add(self.sound_name(name), layer, line));
            self.report(outcome, &format!("`{}`", shorten(name)));
        }
    }

    /// An event or a step that a function returns, as a layer of the sound `id` or as a new sound.
    pub(super) fn collect_returned(
        &mut self,
        kind: Type,
        value: &Value<'a>,
        id: Option<&'a str>,
        line: u32,
    ) {
        if let Value::Variable(index) = value {
            let variable = &mut self.scopes.variables[*index];
            if variable.is_const && id.is_none() {
                return;
            }
            variable.is_collected = true;
        }
        let name = id.map_or_else(|| self.sound_name(BLAND[0]), Name::from);
        let outcome = self.record(kind, value, line).and_then(|record| self.layer(&record));
        let outcome = outcome.map(|layer| match id {
            None => self.add(name.clone(), layer, line),
            Some(id) => {
                let draft = self.drafts.by_id.get(id).copied();
                let draft = draft.unwrap_or_else(|| {
                    self.drafts.begin(line, Sound::new(name.clone(), Vec::new()), Some(id))
                });
                self.drafts.by_id.insert(id, draft);
                self.drafts.all[draft].sound.layers.push(layer);
            }
        });
        self.report(outcome, &format!("an event of {:?}", shorten(&name)));
    }

    pub(super) fn collect_cooldown(&mut self, id: &'a str, value: &Value, line: u32) {
        match value.as_number().and_then(|ms| ms.cast("uint32_t")) {
            Some(ms) => drop(self.drafts.cooldowns.insert(id, ms.wide() as u32)),
            None => {
                let doubt = value.doubt(|| Doubt::new(line, "it is not a count of milliseconds"));
                self.report(Err(doubt), &format!("the cooldown of `{}`", shorten(id)));
            }
        }
    }

    /// A sound of an exported header.
    fn exported_sound(&mut self, index: usize, record: &Record<'a>) -> Result<(), Doubt> {
        let steps = self.counted(record, ["steps", "count"], Type::Step, limits::LAYERS + 1)?;
        let (layers, id) = (self.layers(&steps)?, self.scopes.variables[index].name);
        let id = id.strip_prefix("sound_").unwrap_or(id);
        let (name, after) = self.exported_name(index, id, "sound");
        let render_length = after.strip_prefix(", WAV length ").and_then(|it| it.parse().ok());
        let (cooldown_ms, render_length) =
            (record.whole("cooldownMs")?, render_length.unwrap_or(0.0));
        self.drafts.begin(
            record.line,
            Sound { name, cooldown_ms, render_length, layers },
            Some(id),
        );
        Ok(())
    }

    /// An event of all zeros is what a function returns when it has nothing to play.
    fn add(&mut self, name: Name, layer: Layer, line: u32) {
        if [layer.frequency, layer.duration, layer.volume] != [0.0; 3] {
            self.drafts.begin(line, Sound::new(name, vec![layer]), None);
        }
    }

    fn sound_name(&self, variable: &str) -> Name {
        let function = self.scopes.function().map(|function| function.name);
        let context = self.scopes.case_label().or(function).filter(|_| BLAND.contains(&variable));
        let name = context.unwrap_or(if variable == BLAND[0] { "sound" } else { variable });
        let verbless =
            name.strip_prefix("play").filter(|rest| rest.starts_with(char::is_uppercase));
        verbless.unwrap_or(name).chars().take(limits::NAME_CHARS).collect::<String>().into()
    }

    pub(super) fn report(&mut self, outcome: Result<(), Doubt>, what: &str) {
        if let Err(Doubt { line, cause }) = outcome {
            self.merger.remark(line, format!("{cause}, so {what} is left out"));
        }
    }
}
