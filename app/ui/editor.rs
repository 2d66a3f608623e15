//! The editor's state, and what happens in each frame.

mod commands;

use std::path::Path;

use anyhow::Result;
use blipsmith_core::bank::Engine;
use blipsmith_core::bank::document::{Document, Revision};
use blipsmith_core::export;
use eframe::egui::{Context, Event, Key, Popup, Theme, Ui, ViewportCommand};

use super::action::{Action, ActionState, SidebarTab};
use super::command::{CloseReason, Command};
use super::context::PanelContext;
use super::files::{self, FileContext, Files, Opened, UnsavedWork, file_name};
use super::keys::{KeyLayout, Keys};
use super::layout::{self, EditorStatus, Panels};
use super::prefs::{Prefs, PrefsWriter, UserDirs};
use super::transport::Transport;
use super::{job, theme, zoom};
use crate::audio::live::{Live, SoundCardSettings};
use crate::audio::midi::Midi;
use crate::library::starter_bank;

/// Turns of the wheel or presses of an arrow key that are closer than this are one step of undo.
const NUDGE_SECONDS: f64 = 0.6;

/// Everything that is read from disk before the window opens.
pub struct Startup {
    dirs: UserDirs,
    pub(super) prefs: Prefs,
    /// The error is why the last bank did not open again.
    opened: Option<Result<Opened>>,
    unsaved: Vec<UnsavedWork>,
}

impl Startup {
    /// It fails if `bank` does not open. Without a `bank`, it tries the one that was open last.
    pub fn read(dirs: UserDirs, bank: Option<&Path>) -> Result<Self> {
        let prefs = Prefs::load(&dirs.prefs);
        let opened = match bank {
            Some(path) => Some(Ok(files::read_bank(path)?)),
            None => prefs.recent.first().map(|path| files::read_bank(path)),
        };
        Ok(Self { opened, prefs, unsaved: files::find_unsaved_work(&dirs.recovery), dirs })
    }
}

/// The fields are visible in `ui` only for its tests.
pub struct Editor {
    pub(super) document: Document,
    pub(super) transport: Transport,
    pub(super) files: Files,
    pub(super) prefs: Prefs,
    pub(super) prefs_writer: PrefsWriter,
    pub(super) panels: Panels,
    pub(super) commands: Vec<Command>,
    pub(super) keys: Keys,
    /// The last message, and the revision that it was first shown at. It goes with the next edit.
    notice: Option<(String, Option<Revision>)>,
    title: String,
    last_nudge: f64,
    /// Whether the last frame's keys belonged to a text field, a menu or a dialog.
    were_keys_taken: bool,
}

impl Editor {
    /// `connect` is given the sound card that the user last chose.
    pub fn new(
        ctx: &Context,
        startup: Startup,
        midi: Midi,
        connect: impl FnOnce(SoundCardSettings) -> Live,
    ) -> Self {
        theme::install(ctx);
        let Startup { dirs, prefs, opened, unsaved } = startup;
        let mut editor = Self {
            document: Document::new(starter_bank(Engine::default())),
            transport: Transport::new(ctx, connect(prefs.sound_card.clone())),
            files: Files::new(ctx, &dirs, unsaved),
            prefs_writer: PrefsWriter::new(dirs.prefs, prefs.clone()),
            prefs,
            panels: Panels::default(),
            commands: Vec::new(),
            keys: Keys::new(midi),
            notice: None,
            title: String::new(),
            last_nudge: f64::NEG_INFINITY,
            were_keys_taken: false,
        };
        match opened {
            Some(Ok(opened)) => editor.with_files(|files, cx| files.show_opened(cx, opened)),
            Some(Err(error)) => editor.notify(format!(
                "This is the starter bank, because your last bank did not open: {error:#}"
            )),
            None => editor.notify("Press Space to hear the sound, then turn a knob."),
        }
        editor.run_commands(ctx);
        editor
    }

    #[cfg(feature = "bench")]
    pub fn live(&mut self) -> &mut Live {
        &mut self.transport.outputs.live
    }

    /// Draws one frame.
    pub fn show(&mut self, ui: &mut Ui) {
        let ctx = &ui.ctx().clone();
        ctx.set_theme(if self.prefs.light_theme { Theme::Light } else { Theme::Dark });
        zoom::apply(ctx, self.prefs.zoom);
        self.transport.outputs.live.poll();
        self.begin_gestures(ctx);
        // Shortcuts come before the drawing, so that a sound starts as early as it can.
        self.run_shortcuts(ctx);

        let revision = self.document.revision();
        self.draw(ui);
        self.keys.played.clear();
        self.run_commands(ctx);

        let is_typing = self.is_typing(ctx);
        ctx.input(|input| self.prefs.key_labels.learn(&input.events));
        self.keys.read_keyboard(
            ctx,
            self.prefs.key_layout,
            is_typing,
            &mut self.transport,
            &self.document,
        );
        if !is_typing {
            self.with_files(|files, cx| files.read_drops_and_clipboard(cx));
        }
        self.with_files(Files::update);
        self.update_matcher(ctx);
        self.run_commands(ctx);
        self.transport.update(&self.document, &self.prefs);
        self.panels.explorer.follow_selection(&self.document);
        if !ctx.input(|input| input.pointer.any_down()) {
            self.end_gestures(ctx);
        }
        self.update_title_and_notice(ctx);
        if self.document.revision() != revision || !self.keys.played.is_empty() {
            ctx.request_repaint();
        }
        self.were_keys_taken =
            ctx.text_edit_focused() || Popup::is_any_open(ctx) || self.files.dialog.is_some();
    }

    fn update_matcher(&mut self, ctx: &Context) {
        let matcher = &mut self.panels.matcher;
        // The microphone is on only while its pane shows that it is.
        if matcher.is_recording() && self.panels.sidebar.tab != Some(SidebarTab::Match) {
            matcher.toggle_recording(ctx);
        }
        // An import works on a copy of the bank, and would overwrite a sound that is added meanwhile.
        if !self.files.is_working() {
            matcher.update(ctx, &mut self.document, &mut self.commands);
        }
    }

    fn run_shortcuts(&mut self, ctx: &Context) {
        if !self.were_keys_taken {
            // A drag works from the state at its start, so no shortcut may change that state.
            let is_dragging = ctx.dragged_id().is_some();
            let is_allowed = |action| !is_dragging || matches!(action, Action::Play | Action::Stop);
            let actions = self.action_state();
            let pressed = Action::take_pressed(ctx, |action| {
                is_allowed(action) && actions.can(&self.document, action)
            });
            self.commands.extend(pressed.into_iter().map(Command::Action));
            self.run_commands(ctx);
        } else if self.files.dialog.is_none() {
            // These run after the drawing. By then the text field has stored what was typed in it.
            let pressed = Action::take_pressed(ctx, Action::is_about_the_file);
            if !pressed.is_empty() {
                ctx.memory_mut(|memory| memory.stop_text_input());
                Popup::close_all(ctx);
                self.commands.extend(pressed.into_iter().map(Command::Action));
            }
        }
    }

    fn draw(&mut self, ui: &mut Ui) {
        let ctx = &ui.ctx().clone();
        let has_dialog = self.files.dialog.is_some();
        self.with_panels(ctx, |panels, cx, status| {
            ui.scope(|ui| {
                if has_dialog {
                    // Otherwise a tooltip could stay on top of the dialog.
                    ui.disable();
                    ui.set_opacity(1.0);
                }
                layout::show(ui, panels, cx, status);
            });
        });
        let help = self.panels.engines.help(&mut self.document);
        self.with_files(|files, cx| files::show_dialog(files, cx, help));
    }

    pub(super) fn with_panels(
        &mut self,
        ctx: &Context,
        work: impl FnOnce(&mut Panels, &mut PanelContext, &EditorStatus),
    ) {
        let (actions, playback) = (self.action_state(), self.transport.status(&self.document));
        let is_typing = self.is_typing(ctx);
        let status = EditorStatus {
            live: &self.transport.outputs.live,
            board: self.transport.outputs.board_state(),
            keys: &self.keys,
            notice: self.notice.as_ref().map(|(text, _)| text.as_str()),
        };
        let mut cx = PanelContext {
            document: &mut self.document,
            audition: &mut self.transport.audition,
            note_keys: self.keys.note_keys(self.prefs.key_layout),
            played_keys: &self.keys.played,
            prefs: &mut self.prefs,
            playback: &playback,
            actions: &actions,
            is_typing,
            commands: &mut self.commands,
        };
        work(&mut self.panels, &mut cx, &status);
    }

    pub(super) fn with_files(&mut self, work: impl FnOnce(&mut Files, &mut FileContext)) {
        let Self { files, document, prefs, commands, .. } = self;
        work(files, &mut FileContext { document, prefs, commands });
    }

    pub(super) fn action_state(&mut self) -> ActionState {
        let Self { document, transport, files, prefs, panels, .. } = self;
        let last_export = files.last_export.as_ref();
        let mut switches = vec![
            (Action::Repeat, prefs.repeat),
            (Action::PlayOnChange, prefs.play_on_change),
            (Action::LightTheme, prefs.light_theme),
            (Action::Piano, prefs.piano),
            (Action::TrackerKeys, prefs.key_layout == KeyLayout::TwoRows),
            (Action::Record, panels.matcher.is_recording()),
            (Action::Pause, transport.is_paused()),
            (Action::ExportOnSave, last_export.is_some_and(|export| export.on_save)),
        ];
        switches.extend(
            SidebarTab::ALL.map(|tab| (Action::Sidebar(tab), panels.sidebar.tab == Some(tab))),
        );
        ActionState {
            export_formats: export::formats(document.bank()),
            last_export: last_export
                .map(|export| (export.request.format, file_name(&export.request.destination))),
            has_library_selection: panels
                .sidebar
                .library
                .as_ref()
                .is_some_and(|it| it.picked.is_some()),
            has_picked_variation: panels.explorer.picked.is_some(),
            has_original: panels.matcher.guide(document).is_some(),
            is_looking_for_boards: transport.outputs.device.is_some(),
            octave_keys: prefs.key_layout.octave_keys().map(|key| prefs.key_labels.of(key)),
            song_actions: panels.engines.song_actions(document),
            board_actions: panels.sidebar.board.possible_actions(&transport.outputs.board_state()),
            switches,
        }
    }

    fn notify(&mut self, text: impl Into<String>) {
        self.notice = Some((text.into(), None));
    }

    /// Whether the keys and the clipboard belong to a text field, a menu or a dialog.
    fn is_typing(&self, ctx: &Context) -> bool {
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

    /// The work that waits until the pointer is released, so that a drag does it only once.
    fn end_gestures(&mut self, ctx: &Context) {
        if ctx.time() - self.last_nudge > NUDGE_SECONDS {
            self.document.end_gesture();
        }
        self.panels.explorer.drop_stale_variations(&self.document);
        if std::mem::take(&mut self.transport.has_played) {
            self.panels.explorer.add_selection_to_history(&self.document);
            self.panels.matcher.is_on_original = false;
        }
        if let Err(error) = self.prefs_writer.update(ctx, &self.prefs) {
            self.notify(format!("Your preferences were not saved: {error:#}"));
            ctx.request_repaint();
        }
    }

    fn update_title_and_notice(&mut self, ctx: &Context) {
        if let Some(panic) = job::take_panic(ctx) {
            self.notify(format!("Something was not finished: {panic}."));
            ctx.request_repaint();
        }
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
        self.keys.read_midi(&mut self.transport, &self.document);
        if ctx.input(|input| input.viewport().close_requested()) && !self.files.may_quit {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            self.with_files(|files, cx| files.ask_to_close(cx, CloseReason::Quit));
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
        self.prefs_writer.finish(&self.prefs);
    }
}
