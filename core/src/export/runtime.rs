//! Puts the runtime, the C++ that is the same for every bank, into an exported header.
//!
//! That code lives in ordinary header files, which compilers, clang-format and clang-tidy can read.
//! They use a bank's default names, and include each other.

use crate::bank::spelling;

/// The text of `file`, without its `#pragma once` and the includes of its neighbours.
pub fn body(file: &str) -> String {
    let is_kept = |line: &&str| *line != "#pragma once" && !line.starts_with("#include \"");
    let mut text = String::new();
    for line in file.lines().filter(is_kept) {
        if !line.is_empty() || !(text.is_empty() || text.ends_with("\n\n")) {
            text.extend([line, "\n"]);
        }
    }
    text + "\n"
}

/// `text` with each identifier in `renames` replaced. A replacement is never replaced again.
pub fn rename(text: &str, renames: &[(&str, &str)]) -> String {
    let is_between = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    let mut renamed = String::new();
    for piece in text.split_inclusive(is_between) {
        let (word, end) = piece.split_at(piece.trim_end_matches(is_between).len());
        let new = renames.iter().find(|(old, _)| *old == word).map_or(word, |(_, new)| new);
        renamed.extend([new, end]);
    }
    renamed
}

/// Code that all the banks in a program share, such as the player.
///
/// Its namespaces are named after a hash of it. So a program has one copy of it, and the linker never
/// mixes up the code from two versions of Blipsmith.
pub struct SharedCode {
    hash: String,
}

impl SharedCode {
    pub fn new(files: &[&str]) -> Self {
        // `body` gives the same text whichever line endings Git checked the files out with.
        let text: String = files.iter().map(|file| body(file)).collect();
        Self { hash: format!("{:08x}", spelling::fnv1a(&text)) }
    }

    /// `code` with a guard, so that it is compiled once even if several headers hold it.
    pub fn once(&self, name: &str, code: &str) -> String {
        let guard = format!("BLIPSMITH_{name}_{}", self.hash.to_uppercase());
        format!("#ifndef {guard}\n#define {guard}\n\n{}#endif  // {guard}\n\n", self.qualify(code))
    }

    /// `code` with the real names of the shared namespaces.
    pub fn qualify(&self, code: &str) -> String {
        let [player, random] =
            ["player", "random"].map(|it| format!("blipsmith_{it}_{}", self.hash));
        rename(code, &[("blipsmith_player", &player), ("blipsmith_random", &random)])
    }
}
