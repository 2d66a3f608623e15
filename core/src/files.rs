//! Reads text and JSON files in any common encoding, and writes files atomically.

pub mod atomic;
pub mod encoding;
pub mod folder;
pub mod json;
pub(crate) mod links;
pub mod text;

use std::io;

/// The operating system's message for `error`, without its error number.
pub fn plain_error(error: &io::Error) -> anyhow::Error {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or(&text);
    // Windows ends its messages with a full stop.
    anyhow::anyhow!("{}", words.trim_end_matches('.').to_lowercase())
}

/// The candidate that `word` is most likely a misspelling of.
pub fn closest_match<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word: String = word.chars().take(80).flat_map(char::to_lowercase).collect();
    let similarity = |candidate: &str| strsim::jaro_winkler(&word, &candidate.to_lowercase());
    let scored = candidates.into_iter().map(|candidate| (similarity(candidate), candidate));
    scored.filter(|(score, _)| *score > 0.82).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

/// `; did you mean "…"?` if one of the candidates is close to `word`, and otherwise nothing.
pub fn hint<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    closest_match(word, candidates)
        .map(|best| format!("; did you mean {best:?}?"))
        .unwrap_or_default()
}
