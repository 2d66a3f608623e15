//! Writes JSON with each innermost object on its own line, so that changing a layer or a note
//! changes one line.

use std::io::{self, Write};

use anyhow::Result;
use serde::Serialize;
use serde_json::Serializer;
use serde_json::ser::Formatter;

pub fn to_lines(value: &impl Serialize) -> Result<String> {
    // The first pass finds which lists and objects need several lines. Building a tree of values
    // instead would take many times the memory of the text.
    let (mut is_multiline, mut text) = (Vec::new(), Vec::new());
    value.serialize(&mut Serializer::with_formatter(io::sink(), Layout::new(&mut is_multiline)))?;
    value.serialize(&mut Serializer::with_formatter(&mut text, Layout::new(&mut is_multiline)))?;
    text.push(b'\n');
    Ok(String::from_utf8(text)?)
}

struct Layout<'a> {
    /// For each list and object, in the order they begin: whether each entry gets its own line.
    is_multiline: &'a mut Vec<bool>,
    begun: usize,
    /// The indexes of the lists and objects that are still open, outermost first.
    open: Vec<usize>,
    is_empty: bool,
}

impl<'a> Layout<'a> {
    fn new(is_multiline: &'a mut Vec<bool>) -> Self {
        Self { is_multiline, begun: 0, open: Vec::new(), is_empty: true }
    }

    fn begin(&mut self, to: &mut (impl Write + ?Sized), bracket: &[u8]) -> io::Result<()> {
        if self.begun == self.is_multiline.len() {
            self.is_multiline.push(self.open.is_empty());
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
        if !self.open.last().is_some_and(|&innermost| self.is_multiline[innermost]) {
            return to.write_all(inline);
        }
        to.write_all(b"\n")?;
        (0..depth).try_for_each(|_| to.write_all(b"  "))
    }
}

impl Formatter for Layout<'_> {
    /// Writes a number with no exponent and no `.0`, as a person would type it.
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
        self.open.iter().for_each(|&outer| self.is_multiline[outer] = true);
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
