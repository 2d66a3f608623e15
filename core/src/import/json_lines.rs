//! Finds line numbers in a JSON file, because the JSON parser does not report them.

use std::collections::HashMap;

use super::lexer::{self, Kind};

/// The line on which each key, and each key with a given string, first appears.
pub struct JsonLines(HashMap<(String, Option<String>), u32>);

impl JsonLines {
    pub fn new(text: &str) -> Self {
        let mut lines = HashMap::new();
        let (mut key, mut last_string) = (None, None);
        for lexeme in lexer::code(text) {
            let string =
                (lexeme.kind == Kind::Quoted).then(|| serde_json::from_str(lexeme.text).ok());
            let string: Option<String> = string.flatten();
            if let Some(key) = key.take() {
                lines.entry((key, string.clone())).or_insert(lexeme.line);
            } else if lexeme.text == ":" {
                key = last_string.take();
                if let Some(key) = key.clone() {
                    lines.entry((key, None)).or_insert(lexeme.line);
                }
            }
            last_string = string;
        }
        Self(lines)
    }

    pub fn of_key(&self, key: &str) -> u32 {
        self.0.get(&(key.to_owned(), None)).copied().unwrap_or(1)
    }

    pub fn of_entry(&self, key: &str, value: &str) -> u32 {
        let line = self.0.get(&(key.to_owned(), Some(value.to_owned())));
        line.copied().unwrap_or_else(|| self.of_key(key))
    }
}
