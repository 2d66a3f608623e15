//! The names that a bank's C++ header uses.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};

use crate::bank::cpp_name::{MAX_NAME_LEN, NAMESPACE_RULE, is_cpp_name, is_namespace};
use crate::bank::{Name, is_default};

/// Types that the header declares or uses, other than the three whose names the user can choose.
const INNER_TYPES: [&str; 5] = ["SequenceStep", "SfxSound", "Engine", "Cue", "Cooldown"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "export settings")]
pub struct ExportSettings {
    /// May be nested, as in `game::audio`.
    pub namespace: String,
    pub id_type: String,
    pub bank_type: String,
    pub player_type: String,
    pub preset_namespace: String,
    pub song_namespace: String,
    /// The game's header that defines the id type. If it is not set, the exported header defines
    /// the type.
    #[serde(skip_serializing_if = "is_default")]
    pub id_header: Option<String>,
    /// Enumerators that a game already uses, by the name of their sound.
    #[serde(skip_serializing_if = "is_default")]
    pub ids: BTreeMap<Name, String>,
}

impl Default for ExportSettings {
    fn default() -> Self {
        Self {
            namespace: "sfx".into(),
            id_type: "SfxId".into(),
            bank_type: "SfxBank".into(),
            player_type: "SfxPlayer".into(),
            preset_namespace: "sfx_presets".into(),
            song_namespace: "sfx_songs".into(),
            id_header: None,
            ids: BTreeMap::new(),
        }
    }
}

impl ExportSettings {
    /// A message for each setting that would stop the header from compiling.
    pub fn problems(&self) -> Vec<String> {
        let mut found = Vec::new();
        let mut require = |holds: bool, key: &str, value: &str, rule: &str| {
            if !holds {
                let value: String = value.chars().take(MAX_NAME_LEN).collect();
                found.push(format!("export: `{key}` is {value:?}, but must be {rule}"));
            }
        };
        require(is_namespace(&self.namespace), "namespace", &self.namespace, NAMESPACE_RULE);

        let mut taken = HashSet::from(INNER_TYPES);
        for (key, name, is_type) in [
            ("id_type", &self.id_type, true),
            ("bank_type", &self.bank_type, true),
            ("player_type", &self.player_type, true),
            ("preset_namespace", &self.preset_namespace, false),
            ("song_namespace", &self.song_namespace, false),
        ] {
            // The case of the first letter prevents a clash with the header's other names.
            let has_capital = name.starts_with(|first: char| first.is_ascii_uppercase());
            let case = if is_type { "a capital" } else { "a small letter" };
            let rule = format!("a C++ name that is not reserved and begins with {case}");
            require(is_cpp_name(name) && has_capital == is_type, key, name, &rule);
            require(taken.insert(name), key, name, "unlike the header's other names");
        }
        if let Some(path) = &self.id_header {
            let is_plain = path.chars().all(|c| c.is_ascii_alphanumeric() || "_-./".contains(c));
            let fits = (1..=MAX_NAME_LEN).contains(&path.len());
            require(is_plain && fits, "id_header", path, "a path such as `audio/Ids.h`");
        }
        let mut taken = HashSet::new();
        for id in self.ids.values() {
            require(is_cpp_name(id), "ids", id, "a C++ name that is not reserved");
            require(taken.insert(id), "ids", id, "given to one sound only");
        }
        found
    }
}
