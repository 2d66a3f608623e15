//! The window.

mod action;
mod blit;
mod editor;
mod engines;
mod files;
mod job;
mod keys;
mod layout;
mod panels;
mod panes;
mod patch;
mod picotron;
mod pr32;
mod prefs;
mod recovery;
mod speakers;
mod studio;
#[cfg(test)]
mod tests;
mod theme;
mod transport;
mod widgets;
mod zoom;

use std::path::Path;

use anyhow::{Result, anyhow};
pub use editor::Editor;
use eframe::egui::{Context, ViewportBuilder};
pub use files::read_bank;
pub use prefs::Home;

use crate::audio::live::Live;
use crate::audio::midi::Midi;

/// Opens the editor on the bank at `path`, or on the starter bank, and returns when it is closed.
pub fn run(path: Option<&Path>) -> Result<()> {
    let opened = path.map(read_bank).transpose()?;
    let viewport = ViewportBuilder::default()
        .with_title("Blipsmith")
        .with_app_id("blipsmith")
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../packaging/blipsmith.png"))?)
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size([890.0, 480.0]);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let create: eframe::AppCreator = Box::new(|creation| {
        let ctx = &creation.egui_ctx;
        let connect = |choice| Live::open(choice, waker(ctx));
        Ok(Box::new(Editor::new(ctx, &Home::of_user(), opened, Midi::open(waker(ctx)), connect)))
    });
    eframe::run_native("Blipsmith", options, create).map_err(|error| {
        let text = error.to_string();
        match text.contains("DISPLAY") {
            true => anyhow!("there is no display to open the editor on; --help lists the commands that need none"),
            false => anyhow!("cannot open a window: {text}"),
        }
    })
}

/// What another thread calls when it has something for the window to show.
fn waker(ctx: &Context) -> impl Fn() + Send + Sync + use<> {
    let ctx = ctx.clone();
    move || ctx.request_repaint()
}
