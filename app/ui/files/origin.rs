//! Where a bank came from, and noticing that a file has changed since.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use blipsmith_core::bank::{self, Bank};
use blipsmith_core::files::text;
use eframe::egui::{self, Event};
use serde::{Deserialize, Serialize};

use super::file_name;
use crate::ui::Editor;
use crate::ui::job::Job;

/// The file that a bank came from, and what was in it then.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub path: PathBuf,
    pub(super) fingerprint: u64,
}

pub struct Opened {
    pub(super) bank: Bank,
    pub(super) origin: Origin,
}

pub fn read_bank(path: &Path) -> Result<Opened> {
    let read = || -> Result<Opened> {
        let bytes = text::read_bytes(path)?;
        let origin = Origin { path: std::path::absolute(path)?, fingerprint: fingerprint(&bytes) };
        Ok(Opened { bank: bank::file::parse(&text::decode(&bytes)?)?, origin })
    };
    read().with_context(|| path.display().to_string())
}

pub(super) fn fingerprint(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    hasher.finish()
}

pub(super) fn fingerprint_of(path: &Path) -> Option<u64> {
    text::read_bytes(path).ok().map(|bytes| fingerprint(&bytes))
}

/// A file that is gone has nothing to lose.
pub(super) fn has_changed(path: &Path, expected: Option<u64>) -> bool {
    expected.is_some() && fingerprint_of(path).is_some_and(|found| Some(found) != expected)
}

impl Editor {
    /// Looks at the file when the user comes back to the window. It is not loaded unasked, since
    /// the open bank may now be the only copy of what it held.
    pub(super) fn watch_origin(&mut self, ctx: &egui::Context) {
        if ctx.input(|input| input.events.contains(&Event::WindowFocused(true))) {
            let origin = self.files.origin.clone();
            let is_stale = |origin: &Origin| has_changed(&origin.path, Some(origin.fingerprint));
            self.files.look = Some(Job::spawn(ctx, move |_| origin.filter(is_stale)));
        }
        let Some(stale) = self.files.look.as_ref().and_then(|look| look.take(Duration::ZERO))
        else {
            return;
        };
        self.files.look = None;
        if let Some(stale) = stale.filter(|stale| self.files.origin.as_ref() == Some(stale)) {
            self.tell(format!(
                "Another program has changed {}. File › Open recent loads it, and saving asks first.",
                file_name(&stale.path)
            ));
            ctx.request_repaint();
        }
    }
}
