//! Reads JSON that may have comments and trailing commas, and says where each error is. Writes JSON
//! in a layout that gives small diffs.

mod layout;

use std::fmt::Write;

use anyhow::{Result, anyhow, ensure};
pub use layout::to_lines;
use serde::de::DeserializeOwned;
use serde_json::error::Category;

use super::closest_match;

/// JSON text with its comments, its trailing commas and the `.0` of its whole numbers replaced by
/// spaces, so that line and column numbers still match the file.
pub struct Source(String);

impl Source {
    pub fn new(text: &str) -> Result<Self> {
        ensure!(!text.trim().is_empty(), "the file is empty");
        let mut blanked = text.to_owned();
        if json_strip_comments::strip(&mut blanked).is_err() {
            // The parser will stop at the same error, and can say where it is.
            blanked = text.to_owned();
        }
        let mut lines = blanked.into_bytes();
        // Restore the line breaks that were blanked inside block comments.
        for (at, _) in text.match_indices('\n') {
            lines[at] = b'\n';
        }
        blank_zero_fractions(&mut lines);
        Ok(Self(String::from_utf8(lines)?))
    }

    pub fn is_object(&self) -> bool {
        self.0.trim_start().starts_with('{')
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        let mut reader = serde_json::Deserializer::from_str(&self.0);
        let value = serde_path_to_error::deserialize(&mut reader)
            .map_err(|error| describe(error.inner(), &error.path().to_string()))?;
        reader.end().map_err(|error| describe(&error, "."))?;
        Ok(value)
    }
}

/// Many programs write every number with a fraction, but serde takes `1.0` only for a float.
fn blank_zero_fractions(json: &mut [u8]) {
    let (mut at, mut is_in_string) = (0, false);
    while let Some(&byte) = json.get(at) {
        at += 1;
        match byte {
            b'"' => is_in_string ^= true,
            b'\\' => at += 1,
            b'0'..=b'9' if !is_in_string && json.get(at) == Some(&b'.') => {
                let end =
                    at + 1 + json[at + 1..].iter().take_while(|&&digit| digit == b'0').count();
                if end > at + 1 && !matches!(json.get(end), Some(b'0'..=b'9' | b'e' | b'E' | b'.'))
                {
                    json[at..end].fill(b' ');
                }
            }
            _ => {}
        }
    }
}

fn describe(error: &serde_json::Error, path: &str) -> anyhow::Error {
    let mut place = format!("line {}, column {}", error.line(), error.column());
    if !matches!(path, "." | "?") {
        let _ = write!(place, " ({})", shortened(path.trim_end_matches(".?")));
    }
    let message = error.to_string();
    if error.line() == 0 {
        // The error is about the whole file, so it has no position.
        return anyhow!("{}", shortened(&message));
    }
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    match error.classify() {
        Category::Eof => anyhow!("{place}: the file ends early, so it may have been cut off"),
        _ => anyhow!("{place}: {}", shortened(&in_plain_words(cause))),
    }
}

fn in_plain_words(cause: &str) -> String {
    if cause.starts_with("unknown field") {
        let mut quoted = cause.split('`').skip(1).step_by(2);
        if let Some(field) = quoted.next()
            && let Some(meant) = closest_match(field, quoted)
        {
            return format!("unknown field `{field}`; did you mean `{meant}`?");
        }
    }
    let replacements = [
        ("expected f32", "expected a number"),
        ("expected u8", "expected a whole number from 0 to 255"),
        ("expected u16", "expected a whole number from 0 to 65535"),
        ("expected i16", "expected a whole number from -32768 to 32767"),
        ("expected usize", "expected a whole number, 0 or more"),
        ("expected u32", "expected a whole number, 0 or more"),
        ("expected u64", "expected a whole number, 0 or more"),
        ("expected a sequence", "expected a list"),
        ("invalid type: sequence", "found a list"),
        ("invalid type: map", "found an object"),
        ("invalid type:", "found"),
        ("invalid value:", "found"),
    ];
    replacements.iter().fold(cause.to_owned(), |text, (from, to)| text.replace(from, to))
}

/// Errors quote the file, and the quoted value may be very long.
fn shortened(text: &str) -> String {
    match text.char_indices().nth(400) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
