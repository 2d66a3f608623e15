//! A spare copy of unsaved work, which outlives a crash.
//!
//! Each editor has a folder of its own and holds a lock in it. The system lets go of the lock
//! however the editor ends, so a folder whose lock is free was left by one that didn't tidy up.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, SystemTime};

use anyhow::Result;
use blipsmith_core::bank::{self, Bank};
use blipsmith_core::files::atomic;
use eframe::egui::Context;

use super::files::Origin;

/// The least time between two copies, and so about the most work that a crash can lose.
const PAUSE: Duration = Duration::from_millis(300);

/// A folder that this editor holds the lock of.
pub struct Folder {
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

    pub fn bank_file(&self) -> PathBuf {
        self.path.join("bank.json")
    }

    fn origin_file(&self) -> PathBuf {
        self.path.join("origin.json")
    }

    pub fn origin(&self) -> Option<Origin> {
        serde_json::from_slice(&fs::read(self.origin_file()).ok()?).ok()
    }

    pub fn written(&self) -> Option<SystemTime> {
        fs::metadata(self.bank_file()).and_then(|file| file.modified()).ok()
    }

    pub fn remove(self) {
        let Self { path, _lock: lock } = self;
        // The copy goes while the lock is held; Windows won't remove the lock file until after.
        let _ = fs::remove_file(path.join("bank.json"));
        drop(lock);
        let _ = fs::remove_dir_all(path);
    }
}

/// The folders with unsaved work that other editors left behind, the oldest first.
pub fn abandoned(within: &Path) -> Vec<Folder> {
    let paths = fs::read_dir(within).into_iter().flatten().flatten().map(|entry| entry.path());
    let with_work = paths.filter(|path| path.join("bank.json").is_file());
    let mut found: Vec<_> = with_work.filter_map(|path| Folder::lock(path).ok()).collect();
    found.sort_by_key(Folder::written);
    found
}

enum Order {
    Keep(Box<Bank>, Option<Origin>),
    Forget,
    Adopt(Folder),
}

/// Writes the copies on a thread of its own.
pub struct Recovery {
    orders: Sender<Order>,
    failures: Receiver<String>,
    writer: JoinHandle<()>,
}

impl Recovery {
    pub fn start(ctx: &Context, within: PathBuf) -> Self {
        let ((orders, inbox), (fail, failures)) = (mpsc::channel(), mpsc::channel());
        let ctx = ctx.clone();
        let writer = std::thread::spawn(move || {
            let mut folder = None;
            while let Ok(first) = inbox.recv() {
                if let Err(error) =
                    carry_out(std::iter::once(first).chain(inbox.try_iter()), &mut folder, &within)
                {
                    let _ =
                        fail.send(format!("No spare copy of your work is being kept: {error:#}"));
                    ctx.request_repaint();
                }
                if folder.is_some() {
                    std::thread::sleep(PAUSE);
                }
            }
        });
        Self { orders, failures, writer }
    }

    pub fn keep(&self, bank: &Bank, origin: Option<&Origin>) {
        let _ = self.orders.send(Order::Keep(Box::new(bank.clone()), origin.cloned()));
    }

    pub fn forget(&self) {
        let _ = self.orders.send(Order::Forget);
    }

    /// Goes on in an abandoned folder, so that restored work is never without a copy.
    pub fn adopt(&self, folder: Folder) {
        let _ = self.orders.send(Order::Adopt(folder));
    }

    pub fn failure(&self) -> Option<String> {
        self.failures.try_iter().last()
    }

    /// Waits until every order is carried out.
    pub fn finish(self) {
        drop(self.orders);
        let _ = self.writer.join();
    }
}

/// Of several copies asked for, only the last is written.
fn carry_out(
    orders: impl Iterator<Item = Order>,
    folder: &mut Option<Folder>,
    within: &Path,
) -> Result<()> {
    let mut to_write = None;
    for order in orders {
        let replacement = match order {
            Order::Keep(bank, origin) => {
                to_write = Some((bank, origin));
                continue;
            }
            Order::Forget => None,
            Order::Adopt(adopted) => Some(adopted),
        };
        to_write = None;
        std::mem::replace(folder, replacement).into_iter().for_each(Folder::remove);
    }
    let Some((bank, origin)) = to_write else { return Ok(()) };
    let folder = match folder {
        Some(folder) => folder,
        None => folder.insert(Folder::create(within)?),
    };
    atomic::write(&folder.origin_file(), &serde_json::to_vec(&origin).unwrap_or_default())?;
    atomic::write(&folder.bank_file(), bank::file::to_text(&bank)?.as_bytes())
}
