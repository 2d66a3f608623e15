//! Reads a bank in the form that the engine's `playSfxBank` takes, such as a Tool Suite header. It
//! calls the bank's functions for each id, as the engine does.

use std::collections::HashSet;
use std::rc::Rc;

use indexmap::IndexSet;

use super::Reader;
use super::definitions::Definition;
use super::number::Number;
use super::record::Type;
use super::scopes::Flow;
use super::tokens::{Site, Tokens};
use super::value::{Unknown, Value};
use crate::bank::limits::MAX_LAYERS;
use crate::bank::pr32::{Layer, Sound};
use crate::import::report::shorten;

/// The function that gives a layer, the one that counts such layers, and the type of a layer.
const PARTS: [(&str, &str, Type); 2] =
    [("layerEvent", "layerCount", Type::Event), ("sequenceStep", "sequenceStepCount", Type::Step)];

/// Collects each `name` in `owner::name`, at any depth.
fn members_in<'a>(tokens: Tokens<'a>, owner: &str, names: &mut IndexSet<&'a str>) {
    let paths = tokens.windows(3).filter(|it| it[0].is(owner) && it[1].is("::"));
    names.extend(paths.map(|it| it[2].text));
    tokens.iter().for_each(|token| members_in(&token.inner, owner, names));
}

impl<'a> Reader<'a, '_> {
    /// Returns the functions that it has read all of, by the places of their names.
    pub(super) fn read_id_banks(&mut self) -> HashSet<Site> {
        let mut read = HashSet::new();
        // The first pass reads these as ordinary functions.
        let all = self.scopes.first_pass.is_complete.then(|| self.definitions.all.clone());
        for bank in all.into_iter().flatten().filter(|it| it.name.is(PARTS[0].0)) {
            let parts: Vec<_> =
                PARTS.iter().filter_map(|it| self.bank_function(&bank, it.0, 2)).collect();
            if parts.is_empty() || read.contains(&bank.name.site()) {
                continue;
            }
            let ids = self.ids(&bank, &parts).unwrap_or_default();
            read.extend(parts.iter().filter(|_| !ids.is_empty()).map(|it| it.name.site()));
            ids.iter().for_each(|id| self.sound_with_id(&bank, id));
            self.id_type = None;
        }
        read
    }

    fn bank_function(
        &self,
        bank: &Definition<'a>,
        name: &'a str,
        parameters: usize,
    ) -> Option<Rc<Definition<'a>>> {
        self.definitions.member(bank.owner, name, parameters, bank.context.unit())
    }

    /// The enumerators of the bank's id type. If no file defines it, those that `parts` name.
    fn ids(
        &mut self,
        bank: &Definition<'a>,
        parts: &[Rc<Definition<'a>>],
    ) -> Option<Vec<Value<'a>>> {
        let id_type = bank.parameters.first()?.declared?.path;
        let defined = self.in_scope(Flow::Sequential, bank.name.line, |this| {
            this.scopes.innermost().context = Some(bank.context.clone());
            this.enumerators(id_type).map(<[_]>::to_vec)
        });
        self.id_type = Some(id_type.name);
        let mut ids = defined.unwrap_or_else(|| {
            let mut names = IndexSet::new();
            parts.iter().for_each(|part| members_in(&part.body.inner, id_type.name, &mut names));
            names.into_iter().map(|name| Value::Enumerator(name.into(), None)).collect()
        });
        ids.pop_if(|last| {
            last.enumerator_name().is_some_and(|it| it.eq_ignore_ascii_case("count"))
        });
        Some(ids)
    }

    fn sound_with_id(&mut self, bank: &Definition<'a>, id: &Value<'a>) {
        let name: &'a str = self.sources.arena.alloc_str(id.enumerator_name().unwrap_or_default());
        let (mut sound, shown) = (Sound::new(name.into(), Vec::new()), shorten(name));
        for part in PARTS {
            let outcome = self.add_layers(bank, id, part, &mut sound.layers);
            self.report(outcome, &format!("an event of {shown:?}"));
        }
        if sound.layers.is_empty() {
            return;
        }
        let outcome =
            self.ask(bank, "cooldownMs", id).map(|ms| sound.cooldown_ms = ms.unwrap_or(0));
        self.report(outcome, &format!("the cooldown of `{shown}`"));
        self.findings.add_with_id(bank.name.line, sound, name);
    }

    fn add_layers(
        &mut self,
        bank: &Definition<'a>,
        id: &Value<'a>,
        (name, counter, kind): (&'a str, &'a str, Type),
        layers: &mut Vec<Layer>,
    ) -> Result<(), Unknown> {
        let Some(function) = self.bank_function(bank, name, 2) else { return Ok(()) };
        let count = self.ask(bank, counter, id)?;
        for index in 0..count.unwrap_or(u32::MAX).min(MAX_LAYERS as u32 + 1) {
            let value =
                self.result(&function, &[id.clone(), Value::Number(Number::Int(index as i32))]);
            let layer =
                self.record(kind, &value, function.name.line).and_then(|it| self.layer(&it))?;
            // With no function to count them, the layers end where they are silent or repeat.
            if count.is_none() && (layer.volume == 0.0 || layers.contains(&layer)) {
                break;
            }
            layers.push(layer);
        }
        Ok(())
    }

    /// The whole number that the bank's function `name` gives for `id`, if it has that function.
    fn ask(
        &mut self,
        bank: &Definition<'a>,
        name: &'a str,
        id: &Value<'a>,
    ) -> Result<Option<u32>, Unknown> {
        let Some(function) = self.bank_function(bank, name, 1) else { return Ok(None) };
        let value = self.result(&function, std::slice::from_ref(id));
        let wrong = || Unknown::new(function.name.line, format!("`{name}` gives no whole number"));
        let number = value.as_integer().and_then(|it| u32::try_from(it).ok());
        number.map(Some).ok_or_else(|| value.unknown_or(wrong))
    }

    fn result(&mut self, function: &Rc<Definition<'a>>, values: &[Value<'a>]) -> Value<'a> {
        let unknown = || Unknown::cannot_evaluate(std::slice::from_ref(function.name));
        self.value_of_call(function, values, function.name)
            .unwrap_or_else(|| Value::Unknown(unknown()))
    }
}
