//! What the editor remembers between runs. None of it is part of a bank.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use blipsmith_core::export::{ExportRequest, wav};
use blipsmith_core::files::json::{self, Source};
use blipsmith_core::files::{atomic, text};
use directories::ProjectDirs;
use eframe::egui::Context;
use serde::{Deserialize, Serialize};

use super::job::Job;
use super::keys::{KeyLabels, KeyLayout};
use super::outputs::PlayOn;
use crate::audio::live::SoundCardSettings;
use crate::device::Output;

const RECENT_FILES: usize = 10;

/// Where the editor keeps its own files.
#[derive(Clone)]
pub struct UserDirs {
    pub prefs: PathBuf,
    pub recovery: PathBuf,
    pub has_system_dialogs: bool,
}

impl UserDirs {
    pub fn of_user() -> Self {
        let dirs = match ProjectDirs::from("", "", "Blipsmith") {
            Some(dirs) => Self {
                prefs: dirs.config_dir().join("preferences.json"),
                ..Self::within(dirs.data_local_dir())
            },
            None => Self::within(&std::env::temp_dir().join("blipsmith")),
        };
        Self { has_system_dialogs: true, ..dirs }
    }

    /// Keeps every file inside `folder`, and opens no system dialog.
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
    /// The user's zoom. It multiplies the zoom that fits the window.
    pub zoom: f32,
    pub play_on_change: bool,
    pub repeat: bool,
    pub piano: bool,
    #[serde(skip_serializing_if = "KeyLabels::is_qwerty")]
    pub key_labels: KeyLabels,
    #[serde(skip_serializing_if = "KeyLayout::is_default")]
    pub key_layout: KeyLayout,
    /// How much a mutation changes, from 0 to 1.
    pub mutation: f32,
    /// The position of the slider, from 0 to 1.
    pub monitor_volume: f32,
    pub sound_card: SoundCardSettings,
    /// The latest first.
    pub recent: Vec<PathBuf>,
    /// How each bank was last exported.
    #[serde(rename = "habits")]
    pub last_exports: BTreeMap<PathBuf, LastExport>,
    pub wav: wav::Options,
    /// Where sounds are heard while a board is connected.
    pub play_on: PlayOn,
    pub board_output: Option<Output>,
}

/// How a bank was last exported. It is not in the bank, because its path is only right on this machine.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct LastExport {
    #[serde(rename = "job")]
    pub request: ExportRequest,
    pub on_save: bool,
    /// The fingerprint of the file that was written. None for a folder.
    pub fingerprint: Option<u64>,
}

impl Default for Prefs {
    fn default() -> Self {
        Self {
            light_theme: false,
            zoom: 1.0,
            play_on_change: true,
            repeat: false,
            piano: false,
            key_labels: KeyLabels::default(),
            key_layout: KeyLayout::default(),
            mutation: 0.35,
            monitor_volume: 0.8,
            sound_card: SoundCardSettings::default(),
            recent: Vec::new(),
            play_on: PlayOn::default(),
            board_output: None,
            last_exports: BTreeMap::new(),
            wav: wav::Options::default(),
        }
    }
}

impl Prefs {
    /// Missing or damaged preferences give the defaults.
    pub fn load(path: &Path) -> Self {
        let is_sane = |prefs: &Self| (0.0..=1.0).contains(&prefs.mutation);
        text::read(path)
            .and_then(|text| Source::new(&text)?.parse())
            .ok()
            .filter(is_sane)
            .unwrap_or_default()
    }

    fn save(&self, path: &Path) -> Result<()> {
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

    /// The slider's position squared, which is closer to how loudness is heard.
    pub fn monitor_gain(&self) -> f32 {
        self.monitor_volume.clamp(0.0, 1.0).powi(2)
    }
}

/// Writes the preferences on another thread whenever they have changed.
pub struct PrefsWriter {
    path: PathBuf,
    /// What the file holds, or will hold once `job` has ended.
    written: Prefs,
    job: Option<Job<Result<()>>>,
}

impl PrefsWriter {
    pub fn new(path: PathBuf, loaded: Prefs) -> Self {
        Self { path, written: loaded, job: None }
    }

    /// Starts a write if one is needed. The error is that of an earlier write, which has just ended.
    pub fn update(&mut self, ctx: &Context, prefs: &Prefs) -> Result<()> {
        let outcome = self.take_outcome();
        if self.job.is_none() && *prefs != self.written {
            self.written = prefs.clone();
            let (prefs, path) = (prefs.clone(), self.path.clone());
            self.job = Some(Job::spawn(ctx, move |_| prefs.save(&path)));
        }
        outcome.and(self.take_outcome())
    }

    fn take_outcome(&mut self) -> Result<()> {
        let outcome = self.job.as_ref().and_then(|job| job.take(Duration::ZERO));
        self.job.take_if(|_| outcome.is_some());
        outcome.map_or(Ok(()), Result::flatten)
    }

    /// Waits until `prefs` are written. There is no window left to show an error in.
    pub fn finish(&mut self, prefs: &Prefs) {
        self.job.take().into_iter().for_each(Job::wait);
        if *prefs != self.written {
            let _ = prefs.save(&self.path);
        }
    }

    #[cfg(test)]
    pub fn is_writing(&self) -> bool {
        self.job.is_some()
    }
}
