//! What a panel is given: the things that it shows, and ways to ask for changes.

use blipsmith_core::bank::document::{Document, DocumentBank};
use blipsmith_core::bank::{Audition, Bank};
use eframe::egui::{Button, Response, Ui, Vec2};

use super::action::{Action, ActionState};
use super::command::Command;
use super::keys::{NoteKeys, PlayedKey};
use super::prefs::Prefs;
use super::transport::PlaybackStatus;
use super::widgets::icon::{self, Icon};

/// An engine's own panels get this with their own bank type as `B`.
pub struct PanelContext<'a, B = Bank> {
    /// Every edit made through it can be undone.
    pub document: &'a mut Document<B>,
    pub audition: &'a mut Audition,
    pub prefs: &'a mut Prefs,
    pub playback: &'a PlaybackStatus,
    pub actions: &'a ActionState,
    pub note_keys: NoteKeys,
    pub played_keys: &'a [PlayedKey],
    /// Whether the keys and the clipboard belong to a text field, a menu or a dialog.
    pub is_typing: bool,
    pub commands: &'a mut Vec<Command>,
}

impl<B: DocumentBank> PanelContext<'_, B> {
    pub fn send(&mut self, command: impl Into<Command>) {
        self.commands.push(command.into());
    }

    pub fn notify(&mut self, text: impl Into<String>) {
        self.send(Command::Notify(text.into()));
    }

    pub fn can(&self, action: Action) -> bool {
        self.actions.can(self.document, action)
    }

    pub fn is_on(&self, action: Action) -> Option<bool> {
        self.actions.is_on(self.document, action)
    }

    pub fn describe(&self, action: Action) -> String {
        self.actions.describe(self.document, action)
    }

    pub fn icon_button(&mut self, ui: &mut Ui, action: Action, icon: Icon, size: Vec2) -> Response {
        let (name, is_on) = (self.describe(action), self.is_on(action));
        let response = ui.add_enabled(self.can(action), |ui: &mut Ui| {
            icon::button(ui, icon, &name, is_on, size)
        });
        self.bind(response, action)
    }

    pub fn button(&mut self, ui: &mut Ui, action: Action) -> Response {
        let response = ui.add_enabled(self.can(action), Button::new(action.label()));
        if action.shortcut().is_some() {
            return self.bind(response, action);
        }
        // A tooltip would only repeat the label.
        self.commands.extend(response.clicked().then_some(action.into()));
        response
    }

    /// Makes a widget ask for `action` when it is clicked, and show its shortcut.
    pub fn bind(&mut self, response: Response, action: Action) -> Response {
        if response.clicked() {
            self.send(action);
        }
        response.on_hover_ui(|ui| {
            ui.horizontal(|ui| {
                (ui.label(self.describe(action)), ui.weak(shortcut_text(ui, action)))
            });
        })
    }

    pub fn menu_entry(&mut self, ui: &mut Ui, action: Action) {
        let name = self.describe(action);
        let entry = Button::new(&name).shortcut_text(shortcut_text(ui, action));
        let entry =
            if let Some(is_on) = self.is_on(action) { entry.selected(is_on) } else { entry };
        if ui.add_enabled(self.can(action), entry).clicked() {
            self.send(action);
        }
    }

    /// Groups of entries, with a line between one and the next.
    pub fn menu_entries(&mut self, ui: &mut Ui, groups: &[&[Action]]) {
        for (index, group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            group.iter().for_each(|&action| self.menu_entry(ui, action));
        }
    }
}

fn shortcut_text(ui: &Ui, action: Action) -> String {
    action.shortcut().map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default()
}
