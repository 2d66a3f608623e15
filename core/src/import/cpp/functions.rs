//! Evaluates a call: to one of the program's functions, or to one whose result is known.

use synth::pr32::Pitch;

use super::Reader;
use super::number::Number;
use super::record::Type;
use super::tokens::{Path, Token, arguments, identifiers_in, path};
use super::value::Value;

impl<'a> Reader<'a, '_> {
    pub(super) fn call(&mut self, function: Path<'a>, call: &'a Token<'a>) -> Option<Value<'a>> {
        let values: Vec<_> = arguments(call).map(|it| self.evaluate(call, it)).collect();
        self.note_call(function);
        if let Some(definition) = self.definition(function, values.len()) {
            return self.value_of_call(&definition, &values, call);
        }
        let list = |values: &[&Value<'a>]| {
            Value::List(values.iter().map(|&it| (None, it.clone())).collect())
        };
        Some(match (function.name, &values[..]) {
            // The call may mean the game's own function of this name.
            (name, _) if function.qualifier.is_none() && self.definitions.has(name) => return None,
            (_, []) if self.type_named(function).is_some() => list(&[]),
            ("makeRest", [duration]) => {
                list(&[&Value::enumerator(Pitch::Rest), &Value::ZERO, duration])
            }
            ("makeNote", [preset, note, octave @ .., duration]) if octave.len() <= 1 => {
                match self.record(Type::Preset, preset, call.line) {
                    Ok(it) => {
                        let octave = octave.first().unwrap_or(it.get("defaultOctave"));
                        list(&[note, octave, duration, it.get("baseVolume"), preset])
                    }
                    Err(unknown) => Value::Unknown(unknown),
                }
            }
            ("noteToFrequency", [note, octave]) => {
                let octave = octave.as_number()?.cast("uint8_t")?.as_f64() as u8;
                Value::Number(Number::Float(note.as_enum::<Pitch>()?.hz(octave)))
            }
            ("size", [array]) => self.length(array)?.1,
            (to, [operand]) => Value::Number(operand.as_number()?.cast(to)?),
            _ => return None,
        })
    }

    /// Evaluates `sizeof(array) / sizeof(element)`. The arguments are the two bracketed operands.
    pub(super) fn size_ratio(
        &mut self,
        array: &'a Token<'a>,
        element: &'a Token<'a>,
    ) -> Option<Value<'a>> {
        let whole = self.evaluate(array, &array.inner);
        let (kind, length) = self.length(&whole)?;
        let is_element = match (path(&element.inner), &element.inner[..]) {
            (Some((name, [])), _) => kind.is_some() && self.type_named(name) == kind,
            (_, [first, .., last]) => {
                (first.is("*") || last.opens('['))
                    && identifiers_in(array) == identifiers_in(element)
            }
            _ => false,
        };
        is_element.then_some(length)
    }

    /// The length of an array, and the type of its elements if they are structs.
    pub(super) fn length(&self, array: &Value<'a>) -> Option<(Option<Type>, Value<'a>)> {
        let (kind, entries) = self.entries(array)?;
        Some((kind, Value::Number(Number::Int(entries.len() as i32))))
    }
}
