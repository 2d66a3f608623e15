//! Writing JSON with each innermost object on a line of its own, so that a change to a layer or a
//! note is a change to one line.

use std::io::{self, Write};

use anyhow::Result;
use serde::Serialize;
use serde_json::Serializer;
use serde_json::ser::Formatter;

pub fn to_lines(value: &impl Serialize) -> Result<String> {
    // A first pass finds what to spread. A tree of values would take many times the text's memory.
    let (mut spread, mut text) = (Vec::new(), Vec::new());
    value.serialize(&mut Serializer::with_formatter(io::sink(), Layout::new(&mut spread)))?;
    value.serialize(&mut Serializer::with_formatter(&mut text, Layout::new(&mut spread)))?;
    text.push(b'\n');
    Ok(String::from_utf8(text)?)
}

struct Layout<'a> {
    /// For each list and object, in the order they begin: whether its entries take a line each.
    spread: &'a mut Vec<bool>,
    begun: usize,
    /// The indices of those that have begun and not ended, outermost first.
    open: Vec<usize>,
    is_empty: bool,
}

impl<'a> Layout<'a> {
    fn new(spread: &'a mut Vec<bool>) -> Self {
        Self { spread, begun: 0, open: Vec::new(), is_empty: true }
    }

    fn begin(&mut self, to: &mut (impl Write + ?Sized), bracket: &[u8]) -> io::Result<()> {
        if self.begun == self.spread.len() {
            self.spread.push(self.open.is_empty());
        }
        self.open.push(self.begun);
        self.begun += 1;
        self.is_empty = true;
        to.write_all(bracket)
    }

    fn entry(&mut self, to: &mut (impl Write + ?Sized), padding: &[u8]) -> io::Result<()> {
        if std::mem::take(&mut self.is_empty) {
            return self.gap(to, self.open.len(), padding);
        }
        to.write_all(b",")?;
        self.gap(to, self.open.len(), b" ")
    }

    fn end(&mut self, to: &mut (impl Write + ?Sized), padding: &[u8]) -> io::Result<()> {
        if !std::mem::take(&mut self.is_empty) {
            self.gap(to, self.open.len() - 1, padding)?;
        }
        self.open.pop();
        Ok(())
    }

    fn gap(&self, to: &mut (impl Write + ?Sized), depth: usize, inline: &[u8]) -> io::Result<()> {
        if !self.open.last().is_some_and(|&innermost| self.spread[innermost]) {
            return to.write_all(inline);
        }
        to.write_all(b"\n")?;
        (0..depth).try_for_each(|_| to.write_all(b"  "))
    }
}

impl Formatter for Layout<'_> {
    /// With no exponent and no `.0`, as a person would type it.
    fn write_f32<W: Write + ?Sized>(&mut self, to: &mut W, value: f32) -> io::Result<()> {
        write!(to, "{value}")
    }

    fn begin_array<W: Write + ?Sized>(&mut self, to: &mut W) -> io::Result<()> {
        self.begin(to, b"[")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, to: &mut W, _: bool) -> io::Result<()> {
        self.entry(to, b"")
    }

    fn end_array<W: Write + ?Sized>(&mut self, to: &mut W) -> io::Result<()> {
        self.end(to, b"")?;
        to.write_all(b"]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, to: &mut W) -> io::Result<()> {
        self.open.iter().for_each(|&outer| self.spread[outer] = true);
        self.begin(to, b"{")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, to: &mut W, _: bool) -> io::Result<()> {
        self.entry(to, b" ")
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, to: &mut W) -> io::Result<()> {
        to.write_all(b": ")
    }

    fn end_object<W: Write + ?Sized>(&mut self, to: &mut W) -> io::Result<()> {
        self.end(to, b" ")?;
        to.write_all(b"}")
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_what_holds_an_object_is_spread_over_lines() {
        let value = json!({
            "none": [],
            "points": [[1, 2], [], [3]],
            "sounds": [{ "layers": [{ "name": "{", "steps": [[0, 1]] }, {}] }],
        });
        let lines = r#"{
  "none": [],
  "points": [[1, 2], [], [3]],
  "sounds": [
    {
      "layers": [
        { "name": "{", "steps": [[0, 1]] },
        {}
      ]
    }
  ]
}
"#;
        assert_eq!(to_lines(&value).unwrap(), lines);
    }

    #[test]
    fn floats_are_short_and_plain() {
        let lines = to_lines(&[[440.0_f32, 0.1, 1e-7]]).unwrap();
        assert_eq!(lines, "[\n  [440, 0.1, 0.0000001]\n]\n");
    }
}
