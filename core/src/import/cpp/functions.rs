//! Evaluates the few functions whose results are known.

use synth::pr32::Pitch;

use super::Reader;
use super::number::Number;
use super::record::Type;
use super::scopes::Content;
use super::tokens::{Path, Token, arguments, path};
use super::value::Value;

pub const KNOWN_FUNCTIONS: [&str; 4] = ["makeRest", "makeNote", "noteToFrequency", "size"];

impl<'a> Reader<'a, '_> {
    pub(super) fn call(&self, function: Path<'a>, call: &'a Token<'a>) -> Option<Value<'a>> {
        let values: Vec<_> = arguments(call).map(|it| self.evaluate(it, call.line)).collect();
        let list = |values: &[&Value<'a>]| {
            Value::List(values.iter().map(|&it| (None, it.clone())).collect())
        };
        Some(match (function.name, &values[..]) {
            // If the game defines its own function with this name, its result is unknown.
            (name, _) if self.scopes.first_pass.functions.contains(name) => return None,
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
        &self,
        array: &'a Token<'a>,
        element: &'a Token<'a>,
    ) -> Option<Value<'a>> {
        let (kind, length) = self.length(&self.evaluate(&array.inner, array.line))?;
        let is_element = match path(&element.inner)? {
            (name, []) => self.type_named(name) == Some(kind),
            (name, [index]) => index.opens('[') && name.name == path(&array.inner)?.0.name,
            _ => false,
        };
        is_element.then_some(length)
    }

    fn length(&self, array: &Value) -> Option<(Type, Value<'a>)> {
        match &self.scopes.variables[array.as_variable()?].content {
            Content::Array(kind, _, Value::List(entries)) => {
                Some((*kind, Value::Number(Number::Int(entries.len() as i32))))
            }
            _ => None,
        }
    }
}
