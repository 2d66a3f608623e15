//! Enums that are stored in files as words. Use as `#[serde(with = "keyword")]`.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serializer};

use crate::files::closest_match;

pub trait Keyword: Copy + PartialEq + 'static {
    /// Each value with its word in files and its label in the window.
    const ALL: &[(Self, &str, &str)];

    fn word(self) -> &'static str {
        Self::ALL.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    fn label(self) -> &'static str {
        Self::ALL.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.2)
    }

    /// Letter case and surrounding spaces don't matter.
    fn from_word(word: &str) -> Result<Self, String> {
        let words = || Self::ALL.iter().map(|entry| entry.1);
        match words().position(|known| known.eq_ignore_ascii_case(word.trim())) {
            Some(index) => Ok(Self::ALL[index].0),
            None => Err(match closest_match(word, words()) {
                Some(meant) => format!("unknown word {word:?}; did you mean {meant:?}?"),
                None => {
                    format!("{word:?} is not one of {}", words().collect::<Vec<_>>().join(", "))
                }
            }),
        }
    }
}

pub fn serialize<K: Keyword, S: Serializer>(value: &K, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(value.word())
}

pub fn deserialize<'de, K: Keyword, D: Deserializer<'de>>(from: D) -> Result<K, D::Error> {
    K::from_word(&String::deserialize(from)?).map_err(D::Error::custom)
}
