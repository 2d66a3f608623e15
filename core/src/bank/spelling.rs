//! Converts any name to an identifier, a file name or the text of a comment.
//!
//! Games use these spellings in their code, so changing a rule here breaks their builds.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

const MAX_STEM_LEN: usize = 80;

/// `Count` ends the enum. The rest are macros of Arduino, X11 or Windows.
const TAKEN_IN_CPP: &str = "Count Serial Serial0 Serial1 Serial2 None True False Bool Status \
    Success Always Above Below Complex Convex Expose KeyPress KeyRelease ButtonPress \
    ButtonRelease Button1 Button2 Button3 Button4 Button5 FocusIn FocusOut Yield PlaySound";

/// Converts `power-up` to `PowerUp`. Mixed case avoids every C++ keyword and most macros.
pub fn pascal(name: &str) -> String {
    let mut joined = String::new();
    for word in words(name) {
        let is_all_capitals = !word.contains(|c: char| c.is_ascii_lowercase());
        joined += &word[..1].to_ascii_uppercase();
        joined +=
            &if is_all_capitals { word[1..].to_ascii_lowercase() } else { word[1..].to_owned() };
    }
    let is_safe = joined.starts_with(|first: char| first.is_ascii_alphabetic())
        && joined.contains(|c: char| c.is_ascii_lowercase())
        && !TAKEN_IN_CPP.split(' ').any(|taken| taken == joined);
    if is_safe { joined } else { format!("Sfx{joined}") }
}

/// Converts `power-up` and `powerUp` to `POWER_UP`. The result may begin with a digit.
pub fn screaming(name: &str) -> String {
    let (mut joined, mut previous) = (String::new(), '_');
    for letter in words(name).join("_").chars() {
        if previous.is_ascii_lowercase() && letter.is_ascii_uppercase() {
            joined.push('_');
        }
        joined.push(letter.to_ascii_uppercase());
        previous = letter;
    }
    joined
}

/// The runs of letters and digits in `name`, spelled in ASCII. There is at least one.
fn words(name: &str) -> Vec<String> {
    let ascii = deunicode::deunicode_with_tofu(name, " ").replace('\'', "");
    let text: String = ascii.chars().take(MAX_STEM_LEN).collect();
    let runs = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|run| !run.is_empty());
    let words: Vec<_> = runs.map(str::to_owned).collect();
    if words.is_empty() { vec!["unnamed".to_owned()] } else { words }
}

/// `name` as a file's stem that is safe on Windows, macOS and Linux.
pub fn file_stem(name: &str) -> String {
    let safe = |c: char| if c.is_alphanumeric() || " -".contains(c) { c } else { '_' };
    let mut stem: String = name.trim().chars().map(safe).collect();
    stem.truncate(stem.floor_char_boundary(MAX_STEM_LEN));
    let upper = stem.to_uppercase();
    let is_port = ["COM", "LPT"]
        .iter()
        .filter_map(|port| upper.strip_prefix(port))
        .any(|rest| rest.chars().count() == 1 && rest.starts_with(char::is_numeric));
    let is_device = is_port || ["CON", "PRN", "AUX", "NUL"].contains(&&*upper);
    // A leading hyphen would be taken for an option.
    if is_device || stem.is_empty() || stem.starts_with('-') { format!("_{stem}") } else { stem }
}

/// Makes the spelling of each `(name, spelling)` unique and different from those in `taken`.
/// Spellings are compared by their `key`.
///
/// If several names have the same spelling, each gets a hash of its name as a suffix. With numbers
/// as suffixes, reordering the sounds would silently move an identifier to another sound.
pub fn distinct(
    wanted: Vec<(&str, String)>,
    mut taken: HashSet<String>,
    key: fn(&str) -> String,
) -> Vec<String> {
    let mut uses = HashMap::<String, usize>::new();
    for used in wanted.iter().map(|(_, spelling)| key(spelling)).chain(taken.iter().cloned()) {
        *uses.entry(used).or_default() += 1;
    }
    taken.extend(uses.keys().cloned());
    let make_unique = |(name, spelling): (&str, String)| {
        if uses[&key(&spelling)] == 1 {
            return spelling;
        }
        let mut candidates = (0..).map(|attempt| with_hash(&spelling, name, attempt));
        candidates
            .find(|candidate| taken.insert(key(candidate)))
            .expect("there are more suffixes than names")
    };
    wanted.into_iter().map(make_unique).collect()
}

fn with_hash(spelling: &str, name: &str, attempt: u32) -> String {
    format!("{spelling}_{:06X}", (fnv1a(name) >> 8) + attempt)
}

/// Whether `id` is an identifier that could be generated for a sound called `name`.
pub fn is_made_from(id: &str, name: &str) -> bool {
    id.strip_prefix(&pascal(name)).is_some_and(is_suffix)
}

/// Whether `text` is empty, or is a suffix such as [`distinct`] adds.
pub fn is_suffix(text: &str) -> bool {
    let is_hash = |digits: &str| {
        digits.len() == 6 && digits.bytes().all(|it| matches!(it, b'0'..=b'9' | b'A'..=b'F'))
    };
    text.is_empty() || text.strip_prefix('_').is_some_and(is_hash)
}

pub(crate) fn fnv1a(bytes: impl AsRef<[u8]>) -> u32 {
    bytes
        .as_ref()
        .iter()
        .fold(0x811C_9DC5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// `name` as a JSON string that is safe in a comment. It cannot end the comment, extend it to the
/// next line, or change the direction of the text.
pub fn quoted(name: &str) -> String {
    let mut text = String::from('"');
    for letter in name.chars() {
        match letter {
            '"' | '\\' => text.extend(['\\', letter]),
            '/' => text.push_str(if text.ends_with(['*', '?']) { "\\u002f" } else { "/" }),
            '*' if text.ends_with('/') => text.push_str("\\u002a"),
            ' '..='~' => text.push(letter),
            _ if letter.is_alphanumeric() => text.push(letter),
            _ => letter.encode_utf16(&mut [0; 2]).iter().for_each(|unit| {
                let _ = write!(text, "\\u{unit:04x}");
            }),
        }
    }
    text + "\""
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::bank::cpp_name::is_cpp_name;

    fn all(names: &[&str], spell: fn(&str) -> String) -> Vec<String> {
        let wanted = names.iter().map(|name| (*name, spell(name))).collect();
        distinct(wanted, HashSet::new(), str::to_owned)
    }

    #[test]
    fn spellings_never_change() {
        for (name, in_pascal, in_screaming, stem) in [
            ("power-up", "PowerUp", "POWER_UP", "power-up"),
            ("coinBlip", "CoinBlip", "COIN_BLIP", "coinBlip"),
            ("HIGH", "High", "HIGH", "HIGH"),
            ("1up", "Sfx1up", "1UP", "1up"),
            ("b0", "SfxB0", "B0", "b0"),
            ("count", "SfxCount", "COUNT", "count"),
            ("Don't café", "DontCafe", "DONT_CAFE", "Don_t café"),
            ("взрыв", "Vzryv", "VZRYV", "взрыв"),
            ("../*", "Unnamed", "UNNAMED", "____"),
            ("nul", "Nul", "NUL", "_nul"),
        ] {
            assert_eq!([pascal(name), screaming(name)], [in_pascal, in_screaming]);
            assert_eq!(file_stem(name), stem);
        }
    }

    #[test]
    fn order_does_not_decide_who_gets_an_identifier() {
        // The suffixes are the top 24 bits of FNV-1a's published values for "a" and "foobar".
        assert_eq!(all(&["a", "foobar"], |_| "X".into()), ["X_E40C29", "X_BF9CF9"]);
        assert_eq!(all(&["foobar", "a"], |_| "X".into()), ["X_BF9CF9", "X_E40C29"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn any_names_give_valid_and_distinct_identifiers(
            names in prop::collection::btree_set("[aA1_ */?\\\\\"\n]{0,4}|(?s).{0,30}", 0..20)
        ) {
            let names: Vec<_> = names.iter().map(String::as_str).collect();
            for spell in [pascal, |name: &str| format!("INSTR_{}", screaming(name))] {
                let identifiers = all(&names, spell);
                prop_assert!(identifiers.iter().all(|it| is_cpp_name(it)), "{identifiers:?}");
                prop_assert_eq!(identifiers.iter().collect::<HashSet<_>>().len(), names.len());
            }
            for name in names {
                let comment = quoted(name);
                prop_assert_eq!(serde_json::from_str::<String>(&comment).unwrap(), name);
                prop_assert!(["*/", "/*", "??/", "\n"].iter().all(|bad| !comment.contains(bad)));
            }
        }
    }
}
