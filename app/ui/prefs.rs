//! What the editor remembers between runs. None of it is part of a bank.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use blipsmith_core::export::wav;
use blipsmith_core::files::json::{self, Source};
use blipsmith_core::files::{atomic, text};
use directories::ProjectDirs;
use serde::{Deserialize, Serialize};

use super::files::Habit;
use super::speakers::PlayOn;
use crate::audio::live::SoundCardSettings;
use crate::device::Output;

const RECENT_FILES: usize = 10;

/// Where the editor keeps its own files.
#[derive(Clone)]
pub struct Home {
    pub prefs: PathBuf,
    pub recovery: PathBuf,
    pub has_system_dialogs: bool,
}

impl Home {
    pub fn of_user() -> Self {
        let home = match ProjectDirs::from("", "", "Blipsmith") {
            Some(dirs) => Self {
                prefs: dirs.config_dir().join("preferences.json"),
                ..Self::within(dirs.data_local_dir())
            },
            None => Self::within(&std::env::temp_dir().join("blipsmith")),
        };
        Self { has_system_dialogs: true, ..home }
    }

    /// A home that touches nothing outside `folder`.
    pub fn within(folder: &Path) -> Self {
        Self {
            prefs: folder.join("preferences.json"),
            recovery: folder.join("recovery"),
            has_system_dialogs: false,
        }
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Prefs {
    pub light_theme: bool,
    /// On top of what suits the window.
    pub zoom: f32,
    pub play_on_change: bool,
    pub repeat: bool,
    pub piano: bool,
    /// How far a mutation strays, from 0 to 1.
    pub mutation: f32,
    /// The position of the slider, from 0 to 1.
    pub monitor_volume: f32,
    pub sound_card: SoundCardSettings,
    /// The latest first.
    pub recent: Vec<PathBuf>,
    /// How each bank was last exported.
    pub habits: BTreeMap<PathBuf, Habit>,
    pub wav: wav::Options,
    /// While a board is connected.
    pub play_on: PlayOn,
    pub board_output: Option<Output>,
}

impl Default for Prefs {
    fn default() -> Self {
        Self {
            light_theme: false,
            zoom: 1.0,
            play_on_change: true,
            repeat: false,
            piano: false,
            mutation: 0.35,
            monitor_volume: 0.8,
            sound_card: SoundCardSettings::default(),
            recent: Vec::new(),
            play_on: PlayOn::default(),
            board_output: None,
            habits: BTreeMap::new(),
            wav: wav::Options::default(),
        }
    }
}

impl Prefs {
    /// Missing or damaged preferences are no reason not to start.
    pub fn load(path: &Path) -> Self {
        let is_sane = |prefs: &Self| (0.0..=1.0).contains(&prefs.mutation);
        text::read(path)
            .and_then(|text| Source::new(&text)?.parse())
            .ok()
            .filter(is_sane)
            .unwrap_or_default()
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        path.parent().map(fs::create_dir_all).transpose()?;
        atomic::write(path, json::to_lines(self)?.as_bytes())
    }

    pub fn remember(&mut self, bank: &Path) {
        // JSON can't hold a path that isn't Unicode.
        if bank.to_str().is_some() {
            self.recent.retain(|known| known != bank);
            self.recent.insert(0, bank.to_owned());
            self.recent.truncate(RECENT_FILES);
        }
    }

    /// Squared, which follows the ear better than the slider's position does.
    pub fn monitor_gain(&self) -> f32 {
        self.monitor_volume.clamp(0.0, 1.0).powi(2)
    }
}
