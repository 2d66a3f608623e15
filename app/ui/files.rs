//! New, open, save and export: what is asked first, and what is then done.

mod exchange;
mod origin;
mod picker;
mod work;

use std::path::{Path, PathBuf};

use anyhow::Result;
use blipsmith_core::bank::document::Revision;
use blipsmith_core::bank::{self, Bank, Engine, Item};
use blipsmith_core::export::{self, ExportFormat};
use blipsmith_core::files::atomic;
use blipsmith_core::import::Report;
use eframe::egui::{Context, ViewportCommand};
pub use exchange::Habit;
pub use origin::{Opened, Origin, read_bank};
use origin::{fingerprint, has_changed};
pub use picker::Picker;
use work::Done;

use super::job::Job;
use super::recovery::{self, Folder, Recovery};
use super::{Editor, Home};
use crate::device::flash::Firmware;
use crate::library::starter_bank;

/// The one piece of work that can't be cancelled, since the editor must know how it ended.
pub const SAVING: &str = "Saving…";

/// Something that would discard the open bank.
#[derive(Clone)]
pub enum Intent {
    New,
    Starter(Engine),
    Open(Option<PathBuf>),
    /// A bank made from a file that the open one could not take.
    Imported(Box<(Bank, Report)>),
    Quit,
}

/// What a path is wanted for.
#[derive(Clone)]
pub enum Purpose {
    Open,
    Save {
        then: Option<Intent>,
    },
    Import,
    Firmware,
    /// The whole bank.
    Export(ExportFormat),
    Wav(Item),
}

pub enum Dialog {
    Unsaved(Intent),
    Pick(Picker),
    Replace {
        path: PathBuf,
        purpose: Purpose,
    },
    ChangedOnDisk {
        path: PathBuf,
        then: Option<Intent>,
    },
    Working {
        title: &'static str,
        failure: &'static str,
        job: Job<Result<Done>>,
    },
    /// An error or a report.
    Message {
        title: &'static str,
        text: String,
    },
    Flash {
        port: String,
        firmware: Firmware,
    },
    /// The file to export to is not as the last export left it.
    ExportChanged(export::ExportRequest, Option<Intent>),
    Recover(Folder),
    Help,
}

pub struct Files {
    pub dialog: Option<Dialog>,
    pub may_quit: bool,
    /// How this bank was last exported.
    pub habit: Option<Habit>,
    origin: Option<Origin>,
    /// Finds out whether the origin's file has changed.
    look: Option<Job<Option<Origin>>>,
    recovery: Option<Recovery>,
    /// The revision that the spare copy was last told of, if that was unsaved.
    kept: Option<Revision>,
    abandoned: Vec<Folder>,
    /// Where the last file was picked.
    folder: Option<PathBuf>,
}

impl Files {
    pub fn new(ctx: &Context, home: &Home) -> Self {
        Self {
            dialog: None,
            may_quit: false,
            habit: None,
            origin: None,
            look: None,
            abandoned: recovery::abandoned(&home.recovery),
            recovery: Some(Recovery::start(ctx, home.recovery.clone())),
            kept: None,
            folder: None,
        }
    }

    pub fn name(&self) -> String {
        self.origin.as_ref().map_or("Untitled".to_owned(), |origin| file_name(&origin.path))
    }

    /// The spare copy goes only if the user chose to quit.
    pub fn finish(&mut self) {
        if let Some(recovery) = self.recovery.take() {
            if self.may_quit {
                recovery.forget();
            }
            recovery.finish();
        }
    }
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

impl Editor {
    /// Carries out `intent`, asking first if that would lose work.
    pub(super) fn intend(&mut self, ctx: &Context, intent: Intent) {
        self.document.end_gesture();
        if matches!(self.files.dialog, Some(Dialog::Working { .. })) {
            return;
        }
        if self.document.is_modified() {
            self.files.dialog = Some(Dialog::Unsaved(intent));
        } else {
            self.carry_out(ctx, intent);
        }
    }

    pub(super) fn carry_out(&mut self, ctx: &Context, intent: Intent) {
        match intent {
            Intent::New => self.replace_bank(self.document.bank().engine().new_bank(), None, true),
            Intent::Starter(engine) => self.replace_bank(starter_bank(engine), None, true),
            Intent::Open(None) => self.ask_for_path(ctx, Purpose::Open),
            Intent::Open(Some(path)) => self.use_path(ctx, path, Purpose::Open),
            Intent::Imported(imported) => {
                self.replace_bank(imported.0, None, false);
                self.report_import(&imported.1);
            }
            Intent::Quit => {
                self.files.may_quit = true;
                ctx.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    pub(super) fn replace_bank(&mut self, bank: Bank, origin: Option<Origin>, is_saved: bool) {
        self.document.replace(bank, is_saved);
        self.files.habit =
            origin.as_ref().and_then(|origin| self.prefs.habits.get(&origin.path).cloned());
        self.files.origin = origin;
        (self.lists, self.memory, self.studio, self.browser) = Default::default();
        self.transport.reset();
    }

    pub(super) fn show_opened(&mut self, Opened { bank, origin }: Opened) {
        self.prefs.remember(&origin.path);
        self.tell(format!("Opened {}", file_name(&origin.path)));
        self.replace_bank(bank, Some(origin), true);
    }

    pub(super) fn save(&mut self, ctx: &Context, then: Option<Intent>) {
        match self.files.origin.clone() {
            Some(origin) => self.write_bank(ctx, origin.path, Some(origin.fingerprint), then),
            None => self.ask_for_path(ctx, Purpose::Save { then }),
        }
    }

    /// With `expected`, stops short if another program has changed the file.
    fn write_bank(
        &mut self,
        ctx: &Context,
        path: PathBuf,
        expected: Option<u64>,
        then: Option<Intent>,
    ) {
        self.document.end_gesture();
        let (bank, revision) = (self.document.bank().clone(), self.document.revision());
        self.work(ctx, SAVING, "The bank was not saved", move |_| {
            if has_changed(&path, expected) {
                return Ok(Done::Ask(Dialog::ChangedOnDisk { path, then }.into()));
            }
            let text = bank::file::to_text(&bank)?;
            atomic::write(&path, text.as_bytes())?;
            Ok(Done::Saved {
                origin: Origin { path, fingerprint: fingerprint(text.as_bytes()) },
                revision,
                then,
            })
        });
    }

    pub(super) fn ask_for_path(&mut self, ctx: &Context, purpose: Purpose) {
        let bank_path =
            self.files.origin.as_ref().map(|origin| &origin.path).or(self.prefs.recent.first());
        let folder = self.files.folder.clone().or_else(|| Some(bank_path?.parent()?.to_owned()));
        let name = match &purpose {
            Purpose::Open | Purpose::Import | Purpose::Firmware => String::new(),
            Purpose::Save { .. } if self.files.origin.is_some() => self.files.name(),
            Purpose::Save { .. } => "sounds.json".to_owned(),
            Purpose::Export(ExportFormat::Wav) => "sounds".to_owned(),
            Purpose::Export(ExportFormat::Sfx) => "0.sfx".to_owned(),
            Purpose::Export(format) => format!("sfx.{}", format.extensions()[0]),
            Purpose::Wav(item) => {
                export::names::file_stem(self.document.bank().name(*item)) + ".wav"
            }
        };
        let folder = folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        self.files.dialog = Some(Dialog::Pick(Picker::new(
            ctx,
            purpose,
            folder,
            &name,
            self.home.has_system_dialogs,
        )));
    }

    /// Whatever is at `path` may be replaced.
    pub(super) fn use_path(&mut self, ctx: &Context, path: PathBuf, purpose: Purpose) {
        self.files.folder = path.parent().filter(|folder| folder.is_dir()).map(Path::to_owned);
        match purpose {
            Purpose::Open => self.work(ctx, "Opening…", "The file was not opened", move |_| {
                Ok(Done::Opened(Box::new(read_bank(&path)?)))
            }),
            Purpose::Save { then } => self.write_bank(ctx, path, None, then),
            Purpose::Firmware => self.ask_to_flash(Firmware::Elf(path)),
            Purpose::Import => self.import_file(ctx, path, false),
            Purpose::Export(format) => {
                self.export(ctx, self.export_job(format, path, None), None, None)
            }
            Purpose::Wav(item) => {
                self.export(ctx, self.export_job(ExportFormat::Wav, path, Some(item)), None, None)
            }
        }
    }

    pub(super) fn restore(&mut self, ctx: &Context, folder: Folder) {
        self.work(ctx, "Restoring…", "The work was not restored", move |_| {
            Ok(Done::Restored(Box::new(bank::file::open(&folder.bank_file())?), folder))
        });
    }

    /// Takes in finished work, keeps the spare copy current, and offers abandoned ones.
    pub(super) fn tend_files(&mut self, ctx: &Context) {
        self.finish_work(ctx);
        self.watch_origin(ctx);
        let files = &mut self.files;
        let unsaved = self.document.is_modified().then(|| self.document.revision());
        if files.dialog.is_none()
            && unsaved.is_none()
            && let Some(folder) = files.abandoned.pop()
        {
            files.dialog = Some(Dialog::Recover(folder));
            ctx.request_repaint();
        }
        let Some(recovery) = &files.recovery else { return };
        if std::mem::replace(&mut files.kept, unsaved) != unsaved {
            match unsaved {
                Some(_) => recovery.keep(self.document.bank(), files.origin.as_ref()),
                None => recovery.forget(),
            }
        }
        if let Some(failure) = recovery.failure() {
            self.tell(failure);
        }
    }
}
