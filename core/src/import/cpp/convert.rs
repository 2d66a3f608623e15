//! Converts the engine's structs to the bank's layers and instruments.

use synth::pr32::{Breakpoints, Wave};

use super::Reader;
use super::record::{Record, Type};
use super::value::{Unknown, Value};
use super::variable::Content;
use crate::bank::keyword::Keyword;
use crate::bank::pr32::{Layer, Shape};
use crate::bank::{Name, limits};
use crate::export::cpp::OWN_PRESET;
use crate::import::report::shorten;

/// Fields of a 2.x preset that a bank does not have.
const UNSUPPORTED_FIELDS: [&str; 4] =
    ["nesAccurate", "envelopeCurve", "noisePeriodMode", "pulseDutyMode"];

/// An array can be used any number of times, so the file's size is not enough to limit the work.
const MAX_ELEMENTS: usize = 500_000;

impl<'a> Reader<'a, '_> {
    /// Converts an event or a sequence step to a layer.
    pub(super) fn layer(&mut self, it: &Record<'a>) -> Result<Layer, Unknown> {
        if it.kind == Type::Step {
            let (delay, event) =
                (it.float("delaySec")?, self.record(Type::Event, it.get("event"), it.line)?);
            return Ok(Layer {
                delay: if delay < 0.0 { 0.0 } else { delay },
                ..self.layer(&event)?
            });
        }
        let wave = it.enumerator("type")?;
        // Only a pulse uses its duty, so games often leave it unset for other waves.
        let has_no_duty = wave != Wave::Pulse && matches!(it.get("duty"), Value::Unset);
        Ok(Layer {
            wave,
            frequency: it.float("frequency")?,
            duration: it.float("duration")?,
            volume: it.float("volume")?,
            duty: if has_no_duty { Layer::default().duty } else { it.float("duty")? },
            noise_period: it.integer("noisePeriod")? as u8,
            sweep_end_hz: it.float("sweepEndHz")?,
            sweep_duration: it.float("sweepDurationSec")?,
            looping: it.integer("loop")? != 0,
            sweep_curve: it.enumerator("sweepCurve")?,
            duty_steps: self.points(it, ["dutySteps", "dutyStepCount"])?,
            pitch_envelope: self.points(it, ["pitchEnvelope", "pitchEnvelopeCount"])?,
            shape: self.shape_of(it)?,
            ..Layer::default()
        })
    }

    pub(super) fn layers(&mut self, steps: &[Record<'a>]) -> Result<Vec<Layer>, Unknown> {
        steps.iter().map(|step| self.layer(step)).collect()
    }

    fn points(&mut self, event: &Record<'a>, fields: [&str; 2]) -> Result<Vec<[f32; 2]>, Unknown> {
        let ([table, count], most) = (fields, Breakpoints::MAX);
        let points = self.counted_elements(event, fields, Type::Point, most)?;
        if points.len() == most && event.integer(count)? as usize > most {
            self.merger.remark(
                event.line,
                format!("`{table}` is cut to the {most} points that the engine reads"),
            );
        }
        points.iter().map(|point| Ok([point.float("timeSec")?, point.float("value")?])).collect()
    }

    /// Up to `most` of the elements that a pointer and a count in `owner` refer to.
    pub(super) fn counted_elements(
        &mut self,
        owner: &Record<'a>,
        [pointer, count]: [&str; 2],
        of: Type,
        most: usize,
    ) -> Result<Vec<Record<'a>>, Unknown> {
        if !owner.has(pointer) {
            return Ok(Vec::new());
        }
        let array = owner.get(pointer).as_variable().map(|it| &self.scopes.variables[it].content);
        let (line, list) = match array {
            Some(Content::Array(kind, line, list)) if *kind == of => (*line, list.clone()),
            Some(Content::Unknown(unknown)) => return Err(unknown.clone()),
            _ => return Err(owner.why_unknown(pointer)),
        };
        let wanted = most.min(owner.integer(count)? as usize);
        let elements = self.elements(of, &list, wanted, line)?;
        if elements.len() < wanted {
            return Err(Unknown::new(
                owner.line,
                format!("`{count}` is more than the array holds"),
            ));
        }
        Ok(elements)
    }

    pub(super) fn elements(
        &mut self,
        kind: Type,
        list: &Value<'a>,
        most: usize,
        line: u32,
    ) -> Result<Vec<Record<'a>>, Unknown> {
        let Value::List(entries) = list else {
            return Err(list.unknown_or(|| Unknown::new(line, "the array has no list of values")));
        };
        self.work.elements += most.min(entries.len());
        if self.work.elements > MAX_ELEMENTS {
            return Err(Unknown::new(
                line,
                format!("the file uses more than {MAX_ELEMENTS} elements of arrays"),
            ));
        }
        entries.iter().take(most).map(|(_, element)| self.record(kind, element, line)).collect()
    }

    /// A preset that an export wrote for a layer becomes the layer's own again.
    fn shape_of(&mut self, event: &Record<'a>) -> Result<Shape, Unknown> {
        match event.get("preset") {
            preset @ Value::Variable(index) if self.is_own_preset(*index) => {
                Ok(Shape::own(self.record(Type::Preset, preset, event.line)?.to_instrument()?))
            }
            _ => Ok(self.preset_of(event)?.map_or(Shape::PLAIN, Shape::Shared)),
        }
    }

    /// Whether the variable has a name such as `ownPreset1_Coin`.
    pub(super) fn is_own_preset(&self, index: usize) -> bool {
        let rest = self.scopes.variables[index].name.strip_prefix(OWN_PRESET);
        let number = rest.and_then(|rest| rest.split_once('_'));
        number.is_some_and(|(number, _)| number.parse::<u8>().is_ok())
    }

    /// The instrument of an event or a note.
    pub(super) fn preset_of(&mut self, user: &Record<'a>) -> Result<Option<Name>, Unknown> {
        match user.get("preset") {
            Value::Variable(preset) => self.instrument(*preset, user.line).map(Some),
            _ if user.has("preset") => Err(user.why_unknown("preset")),
            _ => Ok(None),
        }
    }

    /// Adds a preset to the bank, with the values that it has when `line` uses it.
    pub(super) fn instrument(&mut self, index: usize, line: u32) -> Result<Name, Unknown> {
        let record = self.record(Type::Preset, &Value::Variable(index), line)?;
        let is_built_in = self.scopes.is_built_in(index);
        let variable = &mut self.scopes.variables[index];
        let was_collected = std::mem::replace(&mut variable.is_collected, true);
        let plain = variable.name.strip_prefix("INSTR_SFX_").unwrap_or(variable.name);
        let name = tagged(variable.comment, "instrument").map_or_else(|| plain.into(), |tag| tag.0);
        if is_built_in && !was_collected {
            let engine = self.merger.engine().word();
            self.merger.remark(
                line,
                format!("`INSTR_{name}` is given the values that it has in {engine}"),
            );
        }
        let declared_at = match &variable.content {
            Content::Record(declared) if !is_built_in => declared.line,
            _ => line,
        };
        self.add_instrument(&name, &record, declared_at)
    }

    pub(super) fn add_instrument(
        &mut self,
        name: &str,
        preset: &Record,
        line: u32,
    ) -> Result<Name, Unknown> {
        let (instrument, shown) = (preset.to_instrument()?, shorten(name));
        let mut leave_out = |field: &str, cause: &str| {
            self.merger.remark(line, format!("`{field}` of `{shown}` is left out: {cause}"));
        };
        for field in UNSUPPORTED_FIELDS.into_iter().filter(|field| preset.has(field)) {
            leave_out(field, "Blipsmith has no such setting");
        }
        if preset.has("noiseShortMode") && !instrument.noise_short {
            leave_out("noiseShortMode", "it gives short noise in 1.5, but does nothing in 2.x");
        }
        self.merger
            .instrument(line, name, instrument)
            .map_err(|problem| Unknown::new(line, problem))
    }

    /// Reads the name of the sound or song `id` from the comment that the export wrote. Returns the
    /// name and the rest of the comment, or `id` if there is no comment. The comment is before the
    /// first of the item's tables, whose names all end in `id`.
    pub(super) fn exported_name(&self, index: usize, id: &str, noun: &str) -> (Name, &'a str) {
        let recent = self.scopes.variables[..=index].iter().rev().take(3 * limits::MAX_LAYERS + 2);
        let mut own = recent.take_while(|variable| variable.name.ends_with(id));
        own.find_map(|variable| tagged(variable.comment, noun)).unwrap_or((id.into(), ""))
    }
}

/// The name in a comment such as `// sound "coin"`, and what follows it.
fn tagged<'a>(comment: &'a str, noun: &str) -> Option<(Name, &'a str)> {
    let rest = comment.strip_prefix("// ")?.strip_prefix(noun)?;
    let (quoted, after) = rest.split_at(rest.rfind('"')? + 1);
    Some((serde_json::from_str(quoted).ok()?, after))
}
