//! The window.
//!
//! [`Editor`] owns all the state, and no other module sees it. Panels draw through a
//! [`PanelContext`](context::PanelContext), and ask for anything else with a
//! [`Command`](command::Command).

mod action;
mod blit;
mod command;
mod context;
mod editor;
mod engine_panels;
mod engines;
mod explorer;
mod export_names;
mod files;
mod generator_form;
mod help;
mod job;
mod keys;
mod layer_editor;
mod layout;
mod matcher;
mod midi_form;
mod outputs;
mod panels;
mod picotron;
mod pr32;
mod prefs;
mod sidebar;
#[cfg(test)]
mod tests;
mod theme;
mod transport;
mod widgets;
mod zoom;

use std::path::Path;

use anyhow::{Result, anyhow};
pub use editor::{Editor, Startup};
use eframe::egui::ViewportBuilder;
use job::waker;
pub use prefs::UserDirs;

use crate::audio::live::Live;
use crate::audio::midi::Midi;

/// Opens the editor on the bank at `path`, or else on the last bank, and returns when it is closed.
pub fn run(path: Option<&Path>) -> Result<()> {
    let mut startup = Startup::read(UserDirs::of_user(), path)?;
    startup.prefs.key_labels.ask_system();
    let viewport = ViewportBuilder::default()
        .with_title("Blipsmith")
        .with_app_id("blipsmith")
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../packaging/blipsmith.png"))?)
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size([890.0, 480.0]);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let create: eframe::AppCreator = Box::new(|creation| {
        let ctx = &creation.egui_ctx;
        let connect = |settings| Live::open(settings, waker(ctx));
        Ok(Box::new(Editor::new(ctx, startup, Midi::open(waker(ctx)), connect)))
    });
    eframe::run_native("Blipsmith", options, create).map_err(|error| {
        let text = error.to_string();
        match text.contains("DISPLAY") {
            true => anyhow!("there is no display to open the editor on; --help lists the commands that need none"),
            false => anyhow!("cannot open a window: {text}"),
        }
    })
}
