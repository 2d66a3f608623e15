//! Asking for a path: in the system's dialog, or typed where there is none.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::{Duration, Instant};

use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::export::ExportFormat;
use eframe::egui::Context;
use rfd::AsyncFileDialog;

use super::PathPurpose;
use crate::ui::job::Job;

/// A system without a file dialog answers as if Cancel was pressed, but sooner than this.
const QUICKEST_CANCEL: Duration = Duration::from_millis(700);

pub struct Picker {
    pub purpose: PathPurpose,
    pub typed: String,
    pub wants_focus: bool,
    folder: PathBuf,
    /// The system's dialog, while it is open. It gives the path, and how long it was open.
    system: Option<Job<(Option<PathBuf>, Duration)>>,
}

/// A path as the user gave it.
pub struct Answer {
    path: PathBuf,
    /// Whether the system's dialog has already asked about replacing a file of this name.
    is_confirmed: bool,
}

/// An answer that has been checked against the disk.
pub struct Picked {
    /// With its extension.
    pub path: PathBuf,
    /// The folder that `path` is in, if that exists.
    pub folder: Option<PathBuf>,
    /// Whether the user must still agree to replace a file.
    pub needs_consent: bool,
}

impl PathPurpose {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a bank",
            Self::Save { .. } => "Save the bank",
            Self::Import => "Import into the bank",
            Self::ImportFolder => "Import a game's folder or a folder cartridge",
            Self::Firmware => "Choose a firmware",
            Self::Export(ExportFormat::Wav) => "Export WAV files to a folder",
            Self::Export(_) => "Export the bank",
            Self::Wav(_) => "Export as WAV",
        }
    }

    pub fn verb(&self) -> &'static str {
        self.title().split(' ').next().unwrap_or_default()
    }

    /// What the files are called, and their extensions with the usual one first.
    fn kind(&self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Open | Self::Save { .. } => ("Blipsmith bank", &["json"]),
            Self::Import | Self::ImportFolder => (
                "Sounds, songs and code",
                &[
                    "json", "h", "hpp", "cpp", "ino", "mid", "midi", "rmi", "sfx", "p64", "png",
                    "wav", "aif", "aiff", "flac", "mp3", "ogg", "sfs", "sfxr", "sfxj", "rfx", "js",
                    "ts", "txt",
                ],
            ),
            Self::Firmware => ("Firmware", &["elf"]),
            Self::Export(format) => (format.label(), format.extensions()),
            Self::Wav(_) => ("WAV audio", ExportFormat::Wav.extensions()),
        }
    }

    fn writes(&self) -> bool {
        !matches!(self, Self::Open | Self::Import | Self::ImportFolder | Self::Firmware)
    }

    fn is_folder(&self) -> bool {
        matches!(self, Self::Export(ExportFormat::Wav) | Self::ImportFolder)
    }
}

impl Picker {
    pub fn new(
        ctx: &Context,
        purpose: PathPurpose,
        folder: PathBuf,
        name: &str,
        try_system: bool,
    ) -> Self {
        let system = try_system.then(|| {
            let (kind, extensions) = purpose.kind();
            let dialog = AsyncFileDialog::new()
                .set_title(purpose.title())
                .set_directory(&folder)
                .add_filter(kind, extensions);
            // macOS wants the dialog made on this thread; any thread may wait for it.
            let answer: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = match purpose.writes() {
                _ if purpose.is_folder() => Box::pin(dialog.pick_folder()),
                true => Box::pin(dialog.set_file_name(name).save_file()),
                false => Box::pin(dialog.add_filter("Any file", &["*"]).pick_file()),
            };
            let opened = Instant::now();
            Job::spawn(ctx, move |_| {
                (pollster::block_on(answer).map(|file| file.path().to_owned()), opened.elapsed())
            })
        });
        let typed = format!(
            "{}{MAIN_SEPARATOR}{name}",
            folder.to_string_lossy().trim_end_matches(MAIN_SEPARATOR)
        );
        Self { purpose, typed, wants_focus: true, folder, system }
    }

    pub fn is_waiting_for_system(&self) -> bool {
        self.system.is_some()
    }

    /// For when the system's dialog hangs or is lost behind other windows.
    pub fn type_instead(&mut self) {
        self.system = None;
    }

    /// The system dialog's answer, once it has one: a path, or none for Cancel.
    pub fn system_answer(&mut self) -> Option<Option<Answer>> {
        let (path, open_for) = self.system.as_ref()?.take(Duration::ZERO)?.unwrap_or_default();
        self.system = None;
        (path.is_some() || open_for > QUICKEST_CANCEL)
            .then(|| path.map(|path| Answer { path, is_confirmed: true }))
    }

    /// None until what is typed names a file.
    pub fn typed_answer(&self) -> Option<Answer> {
        let typed = self.typed.trim().trim_matches('"');
        let path = match (Path::new(typed).strip_prefix("~"), std::env::home_dir()) {
            (Ok(within_home), Some(home)) => home.join(within_home),
            _ => self.folder.join(typed),
        };
        (!typed.is_empty()
            && (self.purpose.is_folder() || !typed.ends_with(std::path::is_separator)))
        .then_some(Answer { path, is_confirmed: false })
    }
}

impl Answer {
    /// Adds the extension if it is missing. This reads the disk.
    pub fn check(self, purpose: &PathPurpose) -> Picked {
        let Self { path, is_confirmed } = self;
        let folder = path.parent().filter(|folder| folder.is_dir()).map(Path::to_owned);
        if purpose.is_folder() {
            return Picked { path, folder, needs_consent: false };
        }
        let (writes, extensions) = (purpose.writes(), purpose.kind().1);
        let has_extension = path
            .extension()
            .is_some_and(|given| extensions.iter().any(|known| given.eq_ignore_ascii_case(known)));
        let longer = path.with_added_extension(extensions[0]);
        if !has_extension && (writes || (!path.exists() && longer.exists())) {
            // The system's dialog asked about the name as typed, not about this one.
            return Picked { needs_consent: writes && longer.exists(), path: longer, folder };
        }
        Picked { needs_consent: writes && !is_confirmed && path.exists(), path, folder }
    }
}
