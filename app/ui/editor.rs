//! The editor's state, and what happens in each frame.

use blipsmith_core::bank::Engine;
use blipsmith_core::bank::document::{Document, Revision};
use eframe::egui::{Context, Event, Key, Popup, Theme, Ui, ViewportCommand};

use super::action::Action;
use super::engines::Memory;
use super::files::{Files, Intent, Opened};
use super::keys::Keys;
use super::panels::lists::Lists;
use super::panes::code::Listing;
use super::panes::library::Browser;
use super::panes::{Pane, board};
use super::prefs::{Home, Prefs};
use super::studio::Studio;
use super::transport::Transport;
use super::{layout, panels, theme, zoom};
use crate::audio::live::{Live, SoundCardSettings};
use crate::audio::midi::Midi;
use crate::library::starter_bank;

/// Turns of the wheel or presses of an arrow key that are closer than this are one step of undo.
const NUDGE_SECONDS: f64 = 0.6;

pub struct Editor {
    pub(super) document: Document,
    pub(super) transport: Transport,
    pub(super) files: Files,
    pub(super) prefs: Prefs,
    pub(super) home: Home,
    pub(super) lists: Lists,
    pub(super) memory: Memory,
    pub(super) studio: Studio,
    pub(super) keys: Keys,
    pub(super) pane: Option<Pane>,
    pub(super) browser: Option<Browser>,
    pub(super) listing: Listing,
    pub(super) board: board::Desk,
    /// The last thing that happened, shown until the bank changes again.
    pub(super) notice: Option<(String, Option<Revision>)>,
    /// What buttons and menus asked for while the frame was drawn.
    pub(super) requested: Vec<Action>,
    saved_prefs: Prefs,
    title: String,
    last_nudge: f64,
    /// Whether the last frame's keys belonged to a text field, a menu or a dialog.
    were_keys_taken: bool,
}

impl Editor {
    /// `connect` is given the sound card that the user last chose.
    pub fn new(
        ctx: &Context,
        home: &Home,
        opened: Option<Opened>,
        midi: Midi,
        connect: impl FnOnce(SoundCardSettings) -> Live,
    ) -> Self {
        theme::install(ctx);
        let prefs = Prefs::load(&home.prefs);
        let mut editor = Self {
            document: Document::new(starter_bank(Engine::default())),
            transport: Transport::new(connect(prefs.sound_card.clone())),
            files: Files::new(ctx, home),
            saved_prefs: prefs.clone(),
            prefs,
            home: home.clone(),
            lists: Lists::default(),
            memory: Memory::default(),
            studio: Studio::default(),
            keys: Keys::new(midi),
            pane: None,
            browser: None,
            listing: Listing::default(),
            board: board::Desk::default(),
            notice: None,
            requested: Vec::new(),
            title: String::new(),
            last_nudge: f64::NEG_INFINITY,
            were_keys_taken: false,
        };
        match opened {
            Some(opened) => editor.show_opened(opened),
            None => editor.tell("Press Space to hear the sound, then turn a knob."),
        }
        editor
    }

    #[cfg(feature = "bench")]
    pub fn live(&mut self) -> &mut Live {
        &mut self.transport.speakers.live
    }

    /// What the items of the selected list are called.
    pub(super) fn noun(&self) -> &'static str {
        self.document.bank().noun(self.document.selection().item.kind)
    }

    pub(super) fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some((text.into(), None));
    }

    /// Draws one frame.
    pub fn show(&mut self, ui: &mut Ui) {
        let ctx = &ui.ctx().clone();
        ctx.set_theme(if self.prefs.light_theme { Theme::Light } else { Theme::Dark });
        zoom::apply(ctx, self.prefs.zoom);
        self.transport.speakers.live.poll();
        self.begin_gestures(ctx);
        // First, so that the sound doesn't wait for the drawing.
        if !self.were_keys_taken {
            // A drag works from how things were when it began, so nothing may change them meanwhile.
            let is_dragging = ctx.dragged_id().is_some();
            let is_free = |action| !is_dragging || matches!(action, Action::Play | Action::Stop);
            let pressed = Action::take_pressed(ctx, |action| is_free(action) && self.can(action));
            pressed.into_iter().for_each(|action| self.perform(ctx, action));
        } else if self.files.dialog.is_none() {
            // They wait for the end of the frame, by when the field has given up what was typed.
            let pressed = Action::take_pressed(ctx, Action::is_about_the_file);
            if !pressed.is_empty() {
                ctx.memory_mut(|memory| memory.stop_text_input());
                Popup::close_all(ctx);
                self.requested.extend(pressed);
            }
        }

        let revision = self.document.revision();
        ui.scope(|ui| {
            if self.files.dialog.is_some() {
                // Or a tooltip could stay, on top of the dialog.
                ui.disable();
                ui.set_opacity(1.0);
            }
            layout::show(ui, self);
        });
        panels::dialogs::show(ctx, self);
        for action in std::mem::take(&mut self.requested) {
            self.perform(ctx, action);
            ctx.request_repaint();
        }

        self.take_keys(ctx);
        if !self.is_typing(ctx) {
            self.take_arrivals(ctx);
        }
        self.end_gestures(ctx);
        self.transport.update(ctx, &self.document, &self.prefs);
        self.tend_studio(ctx);
        self.tend_files(ctx);
        self.tend_window(ctx);
        if self.document.revision() != revision {
            ctx.request_repaint();
        }
        self.were_keys_taken =
            ctx.text_edit_focused() || Popup::is_any_open(ctx) || self.files.dialog.is_some();
    }

    /// Whether keys and the clipboard belong to a text field, a menu or a dialog.
    pub(super) fn is_typing(&self, ctx: &Context) -> bool {
        self.were_keys_taken || ctx.text_edit_focused() || self.files.dialog.is_some()
    }

    fn begin_gestures(&mut self, ctx: &Context) {
        let (now, pointer) = ctx.input(|input| (input.time, input.pointer.clone()));
        let is_dragging = pointer.any_down() || pointer.any_released();
        if pointer.any_pressed() || (!is_dragging && now - self.last_nudge > NUDGE_SECONDS) {
            self.document.end_gesture();
        }
        let is_nudge = |event: &Event| {
            matches!(
                event,
                Event::MouseWheel { .. }
                    | Event::Key {
                        key: Key::ArrowUp
                            | Key::ArrowDown
                            | Key::ArrowLeft
                            | Key::ArrowRight
                            | Key::PageUp
                            | Key::PageDown,
                        pressed: true,
                        ..
                    }
            )
        };
        if ctx.input(|input| input.events.iter().any(is_nudge)) {
            self.last_nudge = now;
        }
    }

    fn end_gestures(&mut self, ctx: &Context) {
        if ctx.input(|input| input.pointer.any_down()) {
            return;
        }
        if ctx.time() - self.last_nudge > NUDGE_SECONDS {
            self.document.end_gesture();
        }
        if self.prefs != self.saved_prefs {
            self.saved_prefs = self.prefs.clone();
            if let Err(error) = self.prefs.save(&self.home.prefs) {
                self.tell(format!("Your preferences were not saved: {error:#}"));
            }
        }
    }

    fn tend_window(&mut self, ctx: &Context) {
        let revision = self.document.revision();
        self.notice.take_if(|(_, shown_at)| *shown_at.get_or_insert(revision) != revision);
        let mark = if self.document.is_modified() { " •" } else { "" };
        let title = format!("{}{mark} – Blipsmith", self.files.name());
        if title != self.title {
            self.title = title.clone();
            ctx.send_viewport_cmd(ViewportCommand::Title(title));
        }
    }
}

impl eframe::App for Editor {
    /// Also runs while the window is hidden, when it can still be played and asked to close.
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        self.take_midi();
        if ctx.input(|input| input.viewport().close_requested()) && !self.files.may_quit {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            self.intend(ctx, Intent::Quit);
            if !self.files.may_quit {
                ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            }
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.files.finish();
    }
}
