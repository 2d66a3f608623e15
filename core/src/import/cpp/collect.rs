//! Turns variables and played events into sounds and instruments.

use std::collections::BTreeSet;

use super::Reader;
use super::findings::Origin;
use super::flow::Clock;
use super::record::{Record, Type};
use super::tokens::{Site, Token, Tokens, source_text};
use super::value::{Unknown, Value};
use super::variable::{Content, Play};
use crate::bank::pr32::{Layer, Sound};
use crate::bank::{Name, limits};
use crate::import::report::shorten;

/// The name of an event that has no variable.
const UNNAMED: &str = "";

/// Variable names that say nothing about a sound. The sound is named after its `case` label or its
/// function instead.
const GENERIC_NAMES: &[&str] =
    &[UNNAMED, "e", "ev", "evt", "event", "audioEvent", "s", "sfx", "snd", "sound"];

impl<'a> Reader<'a, '_> {
    /// Imports a variable with its current values, unless it is already imported.
    pub(super) fn collect(&mut self, index: usize) {
        let is_event = self.kind_of(&Value::Variable(index)) == Some(Type::Event);
        let variable = &mut self.scopes.variables[index];
        let site = variable.site;
        // The rest of what a called function declares is imported where it is read by itself.
        if let Some(call) = self.calls.last() {
            self.findings.followed.insert(site);
            if call.is_for_value || !is_event {
                return;
            }
        }
        if std::mem::replace(&mut variable.is_collected, true) || variable.last_play.is_some() {
            return;
        }
        let (name, escaped) = (variable.name, variable.escaped.clone());
        let variable = &self.scopes.variables[index];
        let ambiguous_entry = variable.ambiguous_entry.filter(|_| !variable.is_const);
        let outcome = match &self.scopes.variables[index].content {
            // Changes made to it after the `#endif` were not tracked.
            Content::Record(record) if let Some(ambiguous_entry) = ambiguous_entry => {
                self.record(record.kind, &Value::Variable(ambiguous_entry), record.line).map(drop)
            }
            Content::Record(record) => {
                let record = record.clone();
                match record.kind {
                    Type::Preset if self.is_own_preset(index) => Ok(()),
                    Type::Preset => self.instrument(index, record.line).map(drop),
                    Type::Track | Type::Song => {
                        self.music.push((index, record));
                        Ok(())
                    }
                    Type::Sound => self.exported_sound(index, &record),
                    Type::Event => self.layer(&record).map(|layer| {
                        self.add(name, layer, record.line);
                        if let Some(Unknown { line, cause }) = escaped {
                            self.merger.remark(
                                line,
                                format!(
                                    "{cause}; it is imported with the values that it had before"
                                ),
                            );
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
                self.elements(Type::Step, &list, limits::MAX_LAYERS + 1, line)
                    .and_then(|steps| self.layers(&steps))
                    .map(|layers| {
                        self.findings.add(line, Sound::new(name.into(), layers), Origin::Declared);
                    })
            }
            Content::Unknown(unknown) => Err(unknown.clone()),
            _ => Ok(()),
        };
        self.report_at(site, outcome, &format!("`{}`", shorten(name)));
    }

    fn collect_elements(
        &mut self,
        name: &str,
        kind: Type,
        list: &Value<'a>,
        line: u32,
    ) -> Result<(), Unknown> {
        let Value::List(elements) = list else {
            return Err(list.unknown_or(|| Unknown::new(line, "it has no list of values")));
        };
        if elements.len() > limits::MAX_ITEMS {
            return Err(Unknown::new(
                line,
                format!("it has more than {} elements", limits::MAX_ITEMS),
            ));
        }
        for (index, (_, element)) in elements.iter().enumerate() {
            let name = format!("{} {index}", shorten(name));
            let outcome = self.record(kind, element, line).and_then(|record| match kind {
                Type::Preset => self.add_instrument(&name, &record, line).map(drop),
                _ => self.layer(&record).map(|layer| self.add(&name, layer, line)),
            });
            self.report(outcome, &format!("`{name}`"));
        }
        Ok(())
    }

    /// Imports a played event, which is `written` in the call `at`. Plays in the same basic block
    /// become the layers of one sound, if they are of one variable or of no variable.
    pub(super) fn collect_played(&mut self, event: &Value<'a>, written: Tokens, at: &'a Token<'a>) {
        self.work.structs_and_plays += 1;
        self.calls.iter_mut().for_each(|call| call.has_played = true);
        self.note_followed(at.site());
        let index = event.as_variable();
        if let Some(variable) = index.map(|index| &mut self.scopes.variables[index]) {
            let is_parameter =
                self.calls.first().is_some_and(|call| index >= Some(call.first_variable));
            if variable.is_const
                && variable.is_collected
                && variable.last_play.is_none()
                && !is_parameter
            {
                return;
            }
            variable.is_collected = true;
        }
        // A variable that is declared in the loop is the same on every pass.
        let lifetime = index.map_or(0, |index| self.scopes.variables[index].lifetime());
        let (is_repeated, root) = (self.scopes.is_in_loop(lifetime), self.root_of(at));
        let (play, missed_wait) = self.join_sound(index, at);
        let layer = self.record(Type::Event, event, at.line).and_then(|it| self.layer(&it));
        let (delay, line) = (
            ((self.clock.ms - play.began_ms) / 1000.0) as f32,
            self.sources.line_in_file(root.line),
        );
        let finding = &mut self.findings.all[play.sound];
        let mut leave_out =
            |line, text: String| finding.left_out.push((root.site(), Unknown::new(line, text)));
        match layer {
            Ok(layer) => {
                if let Some(wait) = missed_wait {
                    leave_out(wait, "this wait is left out: its length cannot be evaluated".into());
                }
                if is_repeated {
                    self.merger.remark(
                        root.line,
                        "this is played in a loop, of which one pass is imported",
                    );
                }
                finding.sound.layers.push(Layer { delay, ..layer });
            }
            Err(_) if event.is_unknown() && self.calls.is_empty() => {
                leave_out(
                    at.line,
                    format!("`{}` is played, but cannot be evaluated here", source_text(written)),
                );
            }
            Err(Unknown { line: from, cause }) => {
                let name = shorten(&finding.sound.name);
                leave_out(
                    from,
                    format!("{cause}, so the event of {name:?} that line {line} plays is left out"),
                );
            }
        }
    }

    /// Finds or begins the sound that a play of `variable` belongs to. Also returns the line of a
    /// wait since that sound's last play, if the wait's length is not known.
    fn join_sound(&mut self, variable: Option<usize>, at: &'a Token<'a>) -> (Play, Option<u32>) {
        let own =
            variable.filter(|&it| self.calls.first().is_none_or(|call| it < call.first_variable));
        let last =
            own.map_or(&self.unnamed_play, |it| &self.scopes.variables[it].last_play).clone();
        let (basic_block, branches) = (self.scopes.basic_block(), self.branches_to(at));
        let is_compiled_with = |last: &Play| {
            let conditions =
                |all: &[u32]| all.iter().copied().filter(|&it| it != 0).collect::<BTreeSet<_>>();
            conditions(&last.branches) == conditions(&branches)
        };
        let last = last.filter(|last| last.basic_block == basic_block && is_compiled_with(last));
        let Clock { ms, unknown_waits, unknown_wait_line, .. } = self.clock;
        let missed_wait =
            last.as_ref().filter(|it| it.unknown_waits != unknown_waits).map(|_| unknown_wait_line);
        let (sound, began_ms) = last.map(|it| (it.sound, it.began_ms)).unwrap_or_else(|| {
            let (name, origin) =
                self.sound_name(own.map_or(UNNAMED, |it| self.scopes.variables[it].name));
            (self.findings.add(self.root_of(at).line, Sound::new(name, Vec::new()), origin), ms)
        });
        self.clock.played_in.clone_from(&branches);
        let play = Play { basic_block, branches, sound, began_ms, unknown_waits };
        if let Some(variable) = variable {
            self.scopes.variables[variable].last_play = Some(play.clone());
        }
        if own.is_none() {
            self.unnamed_play = Some(play.clone());
        }
        (play, missed_wait)
    }

    /// Imports an event that is copied, with its current values. Later changes to the variable do
    /// not affect the copy.
    pub(super) fn collect_copied(&mut self, index: usize, at: &'a Token<'a>) {
        let event = Value::Variable(index);
        if self.kind_of(&event) == Some(Type::Event)
            && !std::mem::replace(&mut self.scopes.variables[index].is_collected, true)
        {
            self.collect_one(Type::Event, &event, self.scopes.variables[index].name, at);
        }
    }

    /// Imports an event that has no variable, and is not played here.
    pub(super) fn collect_made(&mut self, event: &Value<'a>, at: &'a Token<'a>) {
        self.work.structs_and_plays += 1;
        self.collect_one(Type::Event, event, UNNAMED, at);
    }

    /// Imports an event or a step that the function being read returns.
    pub(super) fn collect_returned(
        &mut self,
        kind: Type,
        value: &Value<'a>,
        keyword: &'a Token<'a>,
    ) {
        if let Value::Variable(index) = value {
            let variable = &mut self.scopes.variables[*index];
            if variable.is_const {
                return;
            }
            variable.is_collected = true;
        }
        let first = self.findings.all.len();
        self.collect_one(kind, value, UNNAMED, keyword);
        self.findings.all[first..]
            .iter_mut()
            .for_each(|it| it.origin = Origin::Returned(keyword.site()));
    }

    fn collect_one(&mut self, kind: Type, value: &Value<'a>, variable: &str, at: &'a Token<'a>) {
        if self.is_in_call_for_value() {
            return;
        }
        self.note_followed(at.site());
        let line = self.root_of(at).line;
        let layer = self.record(kind, value, at.line).and_then(|record| self.layer(&record));
        let outcome = layer.map(|layer| self.add(variable, layer, line));
        let what = format!("an event of {:?}", shorten(&self.sound_name(variable).0));
        self.report_at(at.site(), outcome, &what);
    }

    /// Notes that `site` was read in a followed call, if it was.
    pub(super) fn note_followed(&mut self, site: Site) {
        self.findings.followed.extend((!self.calls.is_empty()).then_some(site));
    }

    /// The place in the function being read that led to `at`.
    fn root_of(&self, at: &'a Token<'a>) -> &'a Token<'a> {
        self.calls.first().map_or(at, |call| call.at)
    }

    /// Imports a sound from a header that Blipsmith exported.
    fn exported_sound(&mut self, index: usize, record: &Record<'a>) -> Result<(), Unknown> {
        let steps =
            self.counted_elements(record, ["steps", "count"], Type::Step, limits::MAX_LAYERS + 1)?;
        let (layers, id) = (self.layers(&steps)?, self.scopes.variables[index].name);
        let id = id.strip_prefix("sound_").unwrap_or(id);
        let (name, after) = self.exported_name(index, id, "sound");
        let render_length = after.strip_prefix(", WAV length ").and_then(|it| it.parse().ok());
        let (cooldown_ms, render_length) =
            (record.integer("cooldownMs")?, render_length.unwrap_or(0.0));
        let (random_pitch, random_volume) =
            (record.float("randomPitch")?, record.float("randomVolume")?);
        self.findings.add_with_id(
            record.line,
            Sound { name, cooldown_ms, render_length, random_pitch, random_volume, layers },
            id,
        );
        Ok(())
    }

    /// Skips an event of all zeros, which a function returns when it has nothing to play.
    fn add(&mut self, variable: &str, layer: Layer, line: u32) {
        if [layer.frequency, layer.duration, layer.volume] != [0.0; 3] {
            let (name, origin) =
                self.sound_name(if self.calls.is_empty() { variable } else { UNNAMED });
            self.findings.add(line, Sound::new(name, vec![layer]), origin);
        }
    }

    fn sound_name(&self, variable: &str) -> (Name, Origin) {
        let function = self.scopes.function().map(|function| function.name);
        let context =
            self.scopes.case_label().or(function).filter(|_| GENERIC_NAMES.contains(&variable));
        let name = context.unwrap_or(if variable == UNNAMED { "sound" } else { variable });
        let without_play =
            name.strip_prefix("play").filter(|rest| rest.starts_with(char::is_uppercase));
        let name: String =
            without_play.unwrap_or(name).chars().take(limits::MAX_NAME_CHARS).collect();
        (name.into(), context.map_or(Origin::Declared, |_| Origin::Function(self.calls.len())))
    }

    /// Like [`Self::report`], but the remark is dropped if `site` is also read in a call.
    fn report_at(&mut self, site: Site, outcome: Result<(), Unknown>, what: &str) {
        if let Err(Unknown { line, cause }) = outcome {
            let site = self.calls.first().map_or(site, |call| call.at.site());
            let index =
                self.findings.add(line, Sound::new(Name::default(), Vec::new()), Origin::Declared);
            let remark = Unknown::new(line, format!("{cause}, so {what} is left out"));
            self.findings.all[index].left_out.push((site, remark));
        }
    }

    pub(super) fn report(&mut self, outcome: Result<(), Unknown>, what: &str) {
        if let Err(Unknown { line, cause }) = outcome {
            self.merger.remark(line, format!("{cause}, so {what} is left out"));
        }
    }
}
