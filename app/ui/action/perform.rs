//! What each action does, and when it can.

use blipsmith_core::bank::{Bank, Item, Kind, Selection, counted, limits};
use blipsmith_core::export;
use eframe::egui::{Context, ViewportCommand};

use super::{Action, SongAction};
use crate::ui::files::{Dialog, Habit, Intent, Purpose, file_name};
use crate::ui::panes::Pane;
use crate::ui::{Editor, engines, zoom};

impl Editor {
    pub(in crate::ui) fn can(&self, action: Action) -> bool {
        let (bank, item) = (self.document.bank(), self.document.selected());
        let kind = self.document.selection().item.kind;
        let layers = item
            .filter(|_| kind == Kind::Sound && bank.layered().is_some())
            .map(|item| bank.parts(item));
        match action {
            Action::Undo => self.document.undo_label().is_some(),
            Action::Redo => self.document.redo_label().is_some(),
            Action::Add => bank.has_room_for(kind),
            Action::Duplicate => item.is_some() && bank.has_room_for(kind),
            Action::Rename | Action::Delete | Action::Play | Action::Copy => item.is_some(),
            Action::Cut => self.can(Action::Song(SongAction::DeleteNotes)),
            Action::ExportWav => item.is_some() && kind != Kind::Instrument,
            Action::Export(format) => export::formats(bank).contains(&format),
            Action::ExportOnSave => self.files.habit.is_some(),
            Action::AddFromLibrary => {
                self.browser.as_ref().is_some_and(|browser| browser.picked.is_some())
            }
            Action::MoveUp | Action::Previous => item.is_some_and(|item| item.index > 0),
            Action::MoveDown | Action::Next => {
                item.is_some_and(|item| item.index + 1 < bank.count(kind))
            }
            Action::AddLayer => layers.is_some_and(|layers| layers < limits::LAYERS),
            Action::DuplicateLayer => {
                layers.is_some_and(|layers| (1..limits::LAYERS).contains(&layers))
            }
            Action::DeleteLayer => layers.is_some_and(|layers| layers > 0),
            Action::Pause => item.is_some_and(|item| bank.is_music(item)),
            Action::Generate(_) => bank.layered().is_some(),
            Action::Mutate | Action::MoreVariations | Action::SwitchSides | Action::CopySide => {
                layers.is_some()
            }
            Action::Keep | Action::Breed => layers.is_some() && self.studio.picked.is_some(),
            Action::KeepAsNew => self.can(Action::Keep) && bank.has_room_for(kind),
            Action::Song(action) => item.is_some() && (engines::views(bank).can)(self, action),
            Action::Board(action) => self.board_can(action),
            Action::Show(list) => list.kind_in(bank).is_some(),
            _ => true,
        }
    }

    /// None unless the action is a toggle.
    pub(in crate::ui) fn is_on(&self, action: Action) -> Option<bool> {
        let shown = self.document.selection().item.kind;
        Some(match action {
            Action::Repeat => self.prefs.repeat,
            Action::PlayOnChange => self.prefs.play_on_change,
            Action::LightTheme => self.prefs.light_theme,
            Action::Pause => self.transport.is_paused(),
            Action::Show(list) => list.kind_in(self.document.bank()) == Some(shown),
            Action::Pane(pane) => self.pane == Some(pane),
            Action::Piano => self.prefs.piano,
            Action::ExportOnSave => self.files.habit.as_ref().is_some_and(|habit| habit.on_save),
            _ => return None,
        })
    }

    /// The action's label, with what it would act on.
    pub(in crate::ui) fn describe(&self, action: Action) -> String {
        if let Action::Show(list) = action
            && let Some(kind) = list.kind_in(self.document.bank())
        {
            let noun = self.document.bank().noun(kind);
            return format!("{}{}s", noun[..1].to_uppercase(), &noun[1..]);
        }
        if action == Action::ExportAgain {
            let again = |habit: &Habit| {
                format!("Export again to {}", file_name(&habit.request.destination))
            };
            return self.files.habit.as_ref().map_or("Export for the game…".to_owned(), again);
        }
        let object = match action {
            Action::Undo => self.document.undo_label(),
            Action::Redo => self.document.redo_label(),
            Action::Add | Action::Duplicate | Action::Rename | Action::Delete => Some(self.noun()),
            _ => None,
        };
        object.map_or(action.label().to_owned(), |object| {
            format!("{} {}", action.label(), object.to_lowercase())
        })
    }

    pub(in crate::ui) fn perform(&mut self, ctx: &Context, action: Action) {
        if !self.can(action) {
            return;
        }
        let Selection { item, part } = self.document.selection();
        match action {
            Action::New => self.intend(ctx, Intent::New),
            Action::Starter => self.intend(ctx, Intent::Starter(self.document.bank().engine())),
            Action::Open => self.intend(ctx, Intent::Open(None)),
            Action::Quit => self.intend(ctx, Intent::Quit),
            Action::Save => self.save(ctx, None),
            Action::SaveAs => self.ask_for_path(ctx, Purpose::Save { then: None }),
            Action::ExportWav => self.ask_for_path(ctx, Purpose::Wav(item)),
            Action::Import => self.ask_for_path(ctx, Purpose::Import),
            Action::AddFromLibrary => self.add_from_library(),
            Action::Export(format) => self.ask_for_path(ctx, Purpose::Export(format)),
            Action::ExportAgain => self.export_again(ctx),
            Action::ExportOnSave => self.toggle_export_on_save(),
            // They come back as events, which the piano roll may take before the bank does.
            Action::Cut => ctx.send_viewport_cmd(ViewportCommand::RequestCut),
            Action::Copy => ctx.send_viewport_cmd(ViewportCommand::RequestCopy),
            Action::Paste => ctx.send_viewport_cmd(ViewportCommand::RequestPaste),
            Action::Undo => self.document.undo(),
            Action::Redo => self.document.redo(),
            Action::Add => self.step(action, |bank| bank.add(item.kind).into()),
            Action::Duplicate => self.step(action, |bank| bank.duplicate(item).into()),
            Action::Rename => self.lists.start_renaming(self.document.bank(), item),
            Action::MoveUp => self.step(action, |bank| bank.reorder(item, item.index - 1).into()),
            Action::MoveDown => self.step(action, |bank| bank.reorder(item, item.index + 1).into()),
            Action::Delete => self.delete(item),
            Action::AddLayer | Action::DuplicateLayer | Action::DeleteLayer => {
                self.step(action, |bank| {
                    let sounds = bank.layered_mut().expect("only such a bank has layers");
                    let mut patches = sounds.patches(item.index);
                    let selected = if action == Action::DeleteLayer { part } else { patches.len() };
                    match action {
                        Action::AddLayer => patches.push(sounds.default_patch()),
                        Action::DuplicateLayer => patches.push(patches[part].clone()),
                        _ => drop(patches.remove(part)),
                    }
                    sounds.set_patches(item.index, patches);
                    Selection { item, part: selected }
                })
            }
            Action::Pause => self.transport.toggle_pause(ctx, &self.document),
            Action::Play => self.transport.play(ctx, &self.document),
            Action::Stop => self.transport.stop(),
            Action::Repeat => self.prefs.repeat ^= true,
            Action::PlayOnChange => self.prefs.play_on_change ^= true,
            Action::Previous => self.pick(ctx, item.kind.at(item.index - 1)),
            Action::Next => self.pick(ctx, item.kind.at(item.index + 1)),
            Action::OctaveUp | Action::OctaveDown => {
                self.keys.shift_octave(action == Action::OctaveUp)
            }
            Action::Generate(category) => self.generate(ctx, category),
            Action::Mutate => self.mutate(ctx),
            Action::MoreVariations | Action::Breed => {
                self.breed(
                    self.studio.picked.clone().filter(|_| action == Action::Breed).as_deref(),
                );
                self.pane = Some(Pane::Variations);
            }
            Action::Keep | Action::KeepAsNew => self.keep_picked(ctx, action == Action::KeepAsNew),
            Action::SwitchSides => self.switch_sides(ctx),
            Action::CopySide => self.hold_for_comparison(),
            Action::Song(action) => (engines::views(self.document.bank()).perform)(self, action),
            Action::Board(action) => self.board_perform(ctx, action),
            Action::Show(list) => {
                let kind = list.kind_in(self.document.bank()).unwrap_or(item.kind);
                self.document.select(self.lists.last_selected(kind))
            }
            Action::Pane(pane) => self.pane = Some(pane).filter(|_| self.pane != Some(pane)),
            Action::Piano => self.prefs.piano ^= true,
            Action::LightTheme => self.prefs.light_theme ^= true,
            Action::ZoomIn => self.prefs.zoom = zoom::stepped(self.prefs.zoom, 1.0),
            Action::ZoomOut => self.prefs.zoom = zoom::stepped(self.prefs.zoom, -1.0),
            Action::ZoomToFit => self.prefs.zoom = 1.0,
            Action::Help => self.files.dialog = Some(Dialog::Help),
        }
    }

    /// Makes one whole step of undo, and selects what `change` returns.
    fn step(&mut self, action: Action, change: impl FnOnce(&mut Bank) -> Selection) {
        let label = self.describe(action);
        self.document.step(&label, change);
    }

    fn delete(&mut self, item: Item) {
        let (bank, name) = (self.document.bank(), self.document.bank().name(item));
        let consequence = match bank.users_count(item) {
            0 => String::new(),
            users => format!(" It was used by {}.", counted(users, "other item")),
        };
        self.tell(format!("Deleted “{name}”.{consequence} Undo brings it back."));
        self.transport.reset();
        self.step(Action::Delete, |bank| {
            bank.delete(item);
            item.into()
        });
    }

    /// Selects an item as a click on it does.
    pub(in crate::ui) fn pick(&mut self, ctx: &Context, item: Item) {
        if self.document.selected() != Some(item) {
            self.document.select(item);
        }
        if self.prefs.play_on_change && !self.document.bank().is_music(item) {
            self.transport.play(ctx, &self.document);
        }
    }
}
