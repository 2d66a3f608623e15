//! Asking for a path: in the system's dialog, or typed where there is none.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::{Duration, Instant};

use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::export::ExportFormat;
use eframe::egui::Context;
use rfd::AsyncFileDialog;

use super::Purpose;
use crate::ui::job::Job;

/// A missing dialog answers as Cancel does, only sooner than any person could.
const QUICKEST_CANCEL: Duration = Duration::from_millis(700);

pub struct Picker {
    pub purpose: Purpose,
    pub typed: String,
    pub wants_focus: bool,
    folder: PathBuf,
    /// While the system's dialog is open. It answers with how long it was.
    system: Option<Job<(Option<PathBuf>, Duration)>>,
}

/// A path with its extension, and whether the user has yet to agree to replacing what is there.
pub struct Picked {
    pub path: PathBuf,
    pub needs_consent: bool,
}

impl Purpose {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a bank",
            Self::Save { .. } => "Save the bank",
            Self::Import => "Import into the bank",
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
            Self::Import => (
                "Sounds, songs and code",
                &["json", "h", "hpp", "cpp", "ino", "mid", "midi", "sfx", "p64"],
            ),
            Self::Firmware => ("Firmware", &["elf"]),
            Self::Export(format) => (format.label(), format.extensions()),
            Self::Wav(_) => ("WAV audio", ExportFormat::Wav.extensions()),
        }
    }

    fn writes(&self) -> bool {
        !matches!(self, Self::Open | Self::Import | Self::Firmware)
    }

    fn is_folder(&self) -> bool {
        matches!(self, Self::Export(ExportFormat::Wav))
    }
}

impl Picker {
    pub fn new(
        ctx: &Context,
        purpose: Purpose,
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
                true if purpose.is_folder() => Box::pin(dialog.pick_folder()),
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
    pub fn system_answer(&mut self) -> Option<Option<Picked>> {
        let (path, open_for) = self.system.as_ref()?.take(Duration::ZERO)?;
        self.system = None;
        (path.is_some() || open_for > QUICKEST_CANCEL)
            .then(|| path.map(|path| self.completed(path, true)))
    }

    /// None until what is typed names a file.
    pub fn typed_answer(&self) -> Option<Picked> {
        let typed = self.typed.trim().trim_matches('"');
        let path = match (Path::new(typed).strip_prefix("~"), std::env::home_dir()) {
            (Ok(within_home), Some(home)) => home.join(within_home),
            _ => self.folder.join(typed),
        };
        (!typed.is_empty()
            && (self.purpose.is_folder() || !typed.ends_with(std::path::is_separator)))
        .then(|| self.completed(path, false))
    }

    fn completed(&self, path: PathBuf, is_agreed: bool) -> Picked {
        if self.purpose.is_folder() {
            return Picked { path, needs_consent: false };
        }
        let (writes, extensions) = (self.purpose.writes(), self.purpose.kind().1);
        let has_extension = path
            .extension()
            .is_some_and(|given| extensions.iter().any(|known| given.eq_ignore_ascii_case(known)));
        let longer = path.with_added_extension(extensions[0]);
        if !has_extension && (writes || (!path.exists() && longer.exists())) {
            // The system's dialog asked about the name as typed, not about this one.
            return Picked { needs_consent: writes && longer.exists(), path: longer };
        }
        Picked { needs_consent: writes && !is_agreed && path.exists(), path }
    }
}
