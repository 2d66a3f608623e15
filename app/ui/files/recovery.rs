//! Recovery files: a copy of unsaved work that survives a crash.
//!
//! Each editor has a folder of its own and holds a lock in it. The system releases the lock
//! when the editor ends, even in a crash. So a folder whose lock is free holds work that was left.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, SystemTime};

use anyhow::Result;
use blipsmith_core::bank::{self, Bank};
use blipsmith_core::files::atomic;
use eframe::egui::Context;

use super::SourceFile;
use crate::panics;

/// The least time between two copies, and so about the most work that a crash can lose.
const PAUSE: Duration = Duration::from_millis(300);

/// A folder that this editor holds the lock of.
struct Folder {
    path: PathBuf,
    _lock: File,
}

impl Folder {
    fn create(within: &Path) -> Result<Self> {
        fs::create_dir_all(within)?;
        Self::lock(tempfile::Builder::new().prefix("editor-").tempdir_in(within)?.keep())
    }

    fn lock(path: PathBuf) -> Result<Self> {
        let lock = File::create(path.join("lock"))?;
        lock.try_lock()?;
        Ok(Self { path, _lock: lock })
    }

    fn bank_file(&self) -> PathBuf {
        self.path.join("bank.json")
    }

    fn source_file(&self) -> PathBuf {
        self.path.join("origin.json")
    }

    fn remove(self) {
        let Self { path, _lock: lock } = self;
        // The bank is removed while the lock is still held. Windows can remove the lock file only
        // after the lock is released.
        let _ = fs::remove_file(path.join("bank.json"));
        drop(lock);
        let _ = fs::remove_dir_all(path);
    }
}

/// A bank that an editor left unsaved when it ended.
pub struct UnsavedWork {
    folder: Folder,
    /// The file that it belongs in, if it was ever saved.
    pub source: Option<SourceFile>,
    pub written: Option<SystemTime>,
}

impl UnsavedWork {
    fn new(folder: Folder) -> Self {
        let source =
            fs::read(folder.source_file()).ok().and_then(|json| serde_json::from_slice(&json).ok());
        let written = fs::metadata(folder.bank_file()).and_then(|file| file.modified()).ok();
        Self { folder, source, written }
    }

    pub fn read_bank(&self) -> Result<Bank> {
        bank::file::open(&self.folder.bank_file())
    }
}

/// The work that other editors left, the oldest first.
pub fn find_unsaved_work(within: &Path) -> Vec<UnsavedWork> {
    let paths = fs::read_dir(within).into_iter().flatten().flatten().map(|entry| entry.path());
    let with_work = paths.filter(|path| path.join("bank.json").is_file());
    let mut found: Vec<_> =
        with_work.filter_map(|path| Folder::lock(path).ok()).map(UnsavedWork::new).collect();
    found.sort_by_key(|work| work.written);
    found
}

enum Request {
    Write(Box<Bank>, Option<SourceFile>),
    Clear,
    Adopt(Folder),
    Delete(Folder),
}

/// Writes the copies on a thread of its own.
pub struct Recovery {
    requests: Sender<Request>,
    failures: Receiver<String>,
    writer: JoinHandle<()>,
}

impl Recovery {
    pub fn start(ctx: &Context, within: PathBuf) -> Self {
        let ((requests, inbox), (fail, failures)) = (mpsc::channel(), mpsc::channel());
        let ctx = ctx.clone();
        let writer = std::thread::spawn(move || {
            let mut folder = None;
            while let Ok(first) = inbox.recv() {
                let waiting = std::iter::once(first).chain(inbox.try_iter());
                if let Err(error) =
                    panics::catch(|| handle(waiting, &mut folder, &within)).flatten()
                {
                    let _ = fail.send(format!(
                        "Your work is not being backed up for crash recovery: {error:#}"
                    ));
                    ctx.request_repaint();
                }
                if folder.is_some() {
                    std::thread::sleep(PAUSE);
                }
            }
        });
        Self { requests, failures, writer }
    }

    pub fn write(&self, bank: &Bank, source: Option<&SourceFile>) {
        let _ = self.requests.send(Request::Write(Box::new(bank.clone()), source.cloned()));
    }

    pub fn clear(&self) {
        let _ = self.requests.send(Request::Clear);
    }

    /// Takes over the folder of restored work, so that the work always has a copy on disk.
    pub fn adopt(&self, work: UnsavedWork) {
        let _ = self.requests.send(Request::Adopt(work.folder));
    }

    pub fn delete(&self, work: UnsavedWork) {
        let _ = self.requests.send(Request::Delete(work.folder));
    }

    pub fn failure(&self) -> Option<String> {
        self.failures.try_iter().last()
    }

    /// Waits until every request has been handled.
    pub fn finish(self) {
        drop(self.requests);
        let _ = self.writer.join();
    }
}

/// Of several copies asked for, only the last is written.
fn handle(
    requests: impl Iterator<Item = Request>,
    folder: &mut Option<Folder>,
    within: &Path,
) -> Result<()> {
    let mut to_write = None;
    for request in requests {
        let replacement = match request {
            Request::Write(bank, source) => {
                to_write = Some((bank, source));
                continue;
            }
            Request::Delete(other) => {
                other.remove();
                continue;
            }
            Request::Clear => None,
            Request::Adopt(adopted) => Some(adopted),
        };
        to_write = None;
        std::mem::replace(folder, replacement).into_iter().for_each(Folder::remove);
    }
    let Some((bank, source)) = to_write else { return Ok(()) };
    let folder = match folder {
        Some(folder) => folder,
        None => folder.insert(Folder::create(within)?),
    };
    atomic::write(&folder.source_file(), &serde_json::to_vec(&source).unwrap_or_default())?;
    atomic::write(&folder.bank_file(), bank::file::to_text(&bank)?.as_bytes())
}
