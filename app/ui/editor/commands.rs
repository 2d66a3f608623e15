//! What each command and each action does.

use blipsmith_core::bank::{Bank, Item, Kind, NoteOn, Selection};
use blipsmith_core::generate::Generator;
use eframe::egui::{Context, ViewportCommand};

use super::Editor;
use crate::device::Device;
use crate::device::firmware::Firmware;
use crate::ui::action::{Action, BoardAction, SidebarTab};
use crate::ui::command::{CloseReason, Command};
use crate::ui::files::{Dialog, Files, PathPurpose};
use crate::ui::generator_form::GeneratorForm;
use crate::ui::keys::KeyLayout;
use crate::ui::zoom;

impl Editor {
    /// Runs every waiting command, and the commands that those send in turn.
    pub(super) fn run_commands(&mut self, ctx: &Context) {
        while !self.commands.is_empty() {
            ctx.request_repaint();
            std::mem::take(&mut self.commands)
                .into_iter()
                .for_each(|command| self.run(ctx, command));
        }
    }

    fn run(&mut self, ctx: &Context, command: Command) {
        let Self { document, transport, .. } = self;
        match command {
            Command::Action(action) => self.perform(ctx, action),
            Command::Notify(text) => self.notify(text),
            Command::Select(item) => self.select(item),
            Command::CloseBank(reason) => self.close_bank(reason),
            Command::BankReplaced => {
                self.panels.reset_for_new_bank();
                transport.reset();
            }
            Command::BankWritten => self.panels.explorer.keep_generated_sound(),

            Command::Generate(generator) => self.generate(&generator, false),
            Command::EditGenerator(index) => {
                self.files.dialog = Some(Dialog::Generator(GeneratorForm::new(document, index)));
            }

            Command::Match(source) => {
                self.panels.matcher.load(ctx, *source, document.bank());
                self.panels.sidebar.tab = Some(SidebarTab::Match);
            }
            Command::Matched(sounds) => {
                for (sound, matches) in sounds {
                    self.panels.lists.remember_partner(document.bank(), sound);
                    self.panels.matcher.add_guide(document.bank().name(sound).clone(), matches);
                }
                self.panels.sidebar.tab = Some(SidebarTab::Match);
                transport.play(document);
            }

            Command::Preview(program) => transport.preview(&program),
            Command::Fire(program) => transport.fire(program),
            Command::Seek(frame) => transport.seek(document, frame),
            Command::NoteOn(note_on) => transport.note_on(document, note_on),
            Command::SetOctave(octave) => self.keys.octave = octave,
            Command::NoteOff(key) => transport.note_off(key),
            Command::PointerOnKey(source, key) => {
                let note_on = key.map(|key| NoteOn { key, velocity: 1.0 });
                self.keys.hold(transport, document, source, note_on);
            }

            Command::LookForBoards => _ = self.device(ctx),
            Command::ConfigureBoard(output) => self.device(ctx).configure(output),
            Command::AskToFlash(firmware) => {
                self.files.dialog = self.board_port().map(|port| Dialog::Flash { port, firmware });
            }
            Command::Flash { port, firmware } => self.device(ctx).flash(&port, firmware),
        }
    }

    fn perform(&mut self, ctx: &Context, action: Action) {
        let actions = self.action_state();
        if !actions.can(&self.document, action) {
            return;
        }
        let label = &actions.describe(&self.document, action);
        let Self { document, transport, prefs, panels, .. } = self;
        let (Selection { item, part }, explorer) = (document.selection(), &mut panels.explorer);
        match action {
            Action::New => self.close_bank(CloseReason::New),
            Action::Starter => self.close_bank(CloseReason::Starter(self.document.bank().engine())),
            Action::Open => self.close_bank(CloseReason::Open(None)),
            Action::Quit => self.close_bank(CloseReason::Quit),
            Action::Save => self.with_files(|files, cx| files.save(cx, None)),
            Action::SaveAs => self.ask_for_path(PathPurpose::Save { then: None }),
            Action::ExportWav => self.ask_for_path(PathPurpose::Wav(item)),
            Action::Import => self.ask_for_path(PathPurpose::Import),
            Action::ImportFolder => self.ask_for_path(PathPurpose::ImportFolder),
            Action::AddFromLibrary => self.add_from_library(),
            Action::Export(format) => self.ask_for_path(PathPurpose::Export(format)),
            Action::ExportAgain => self.with_files(Files::export_again),
            Action::ExportOnSave => self.with_files(Files::toggle_export_on_save),

            // These come back as events, so that the piano roll or the tracker can take them first.
            Action::Cut => ctx.send_viewport_cmd(ViewportCommand::RequestCut),
            Action::Copy => ctx.send_viewport_cmd(ViewportCommand::RequestCopy),
            Action::Paste => ctx.send_viewport_cmd(ViewportCommand::RequestPaste),
            Action::Undo => document.undo(),
            Action::Redo => document.redo(),
            Action::Add => document.step(label, |bank| bank.add(item.kind).into()),
            Action::Duplicate => document.step(label, |bank| bank.duplicate(item).into()),
            Action::Rename => panels.lists.start_renaming(document.bank(), item),
            Action::MoveUp => {
                document.step(label, |bank| bank.reorder(item, item.index - 1).into())
            }
            Action::MoveDown => {
                document.step(label, |bank| bank.reorder(item, item.index + 1).into())
            }
            Action::Delete => self.delete(label, item),
            Action::AddLayer | Action::DuplicateLayer | Action::DeleteLayer => {
                document.step(label, |bank| Selection {
                    item,
                    part: change_layers(bank, item, part, action),
                })
            }

            Action::Pause => transport.toggle_pause(document),
            Action::Play => transport.play(document),
            Action::Stop => transport.stop(),
            Action::Repeat => prefs.repeat ^= true,
            Action::PlayOnChange => prefs.play_on_change ^= true,
            Action::Previous => self.select(item.kind.at(item.index - 1)),
            Action::Next => self.select(item.kind.at(item.index + 1)),
            Action::OctaveUp | Action::OctaveDown => {
                self.keys.octave =
                    self.keys.note_keys(prefs.key_layout).next_octave(action == Action::OctaveUp)
            }
            Action::TrackerKeys => {
                prefs.key_layout = match prefs.key_layout {
                    KeyLayout::OneRow => KeyLayout::TwoRows,
                    KeyLayout::TwoRows => KeyLayout::OneRow,
                }
            }

            Action::Generate(category) => {
                let style = explorer.next_style(category);
                self.generate(&Generator::Style(style), true);
            }
            Action::NewGenerator => self.commands.push(Command::EditGenerator(None)),
            Action::Mutate => {
                let outcome = explorer.mutate(document, prefs.mutation);
                self.play_or_explain(outcome);
            }
            Action::MoreVariations | Action::Breed => {
                let parent = explorer.picked.clone().filter(|_| action == Action::Breed);
                explorer.vary(document, parent.as_deref(), prefs.mutation);
                panels.sidebar.tab = Some(SidebarTab::Variations);
            }
            Action::Keep => {
                let outcome = explorer.keep_picked(document, false);
                self.play_or_explain(outcome);
            }
            Action::KeepAsNew => {
                if let Err(error) = explorer.keep_picked(document, true) {
                    self.notify(format!("No sound was added: {error:#}."));
                }
            }
            Action::SwitchSides => {
                let outcome = explorer.switch_sides(document);
                let side = if explorer.is_on_b { "B" } else { "A" };
                self.notify(format!("This is side {side}."));
                self.play_or_explain(outcome);
            }
            Action::CopySide => explorer.copy_to_other_side(document),
            Action::Record => {
                transport.stop();
                panels.matcher.toggle_recording(ctx);
                panels.sidebar.tab = Some(SidebarTab::Match);
            }
            Action::SwitchOriginal => {
                panels.matcher.is_on_original ^= true;
                match panels.matcher.guide(document).filter(|_| panels.matcher.is_on_original) {
                    Some(guide) => transport.preview(&guide.matches.original.clip.program()),
                    None => transport.play(document),
                }
            }
            Action::Song(action) => {
                self.with_panels(ctx, |panels, cx, _| panels.engines.perform(cx, action))
            }
            Action::Board(action) => self.perform_on_board(ctx, action),

            Action::Show(list) => {
                let kind = list.kind_in(&**document.bank()).unwrap_or(item.kind);
                document.select(panels.lists.last_selected(kind));
            }
            Action::Sidebar(tab) => {
                panels.sidebar.tab = Some(tab).filter(|_| panels.sidebar.tab != Some(tab))
            }
            Action::Piano => prefs.piano ^= true,
            Action::LightTheme => prefs.light_theme ^= true,
            Action::ZoomIn => prefs.zoom = zoom::stepped(prefs.zoom, 1.0),
            Action::ZoomOut => prefs.zoom = zoom::stepped(prefs.zoom, -1.0),
            Action::ZoomToFit => prefs.zoom = 1.0,
            Action::Help => self.files.dialog = Some(Dialog::Help),
        }
    }

    fn play_or_explain(&mut self, edit: anyhow::Result<()>) {
        match edit {
            Ok(()) => self.transport.play(&self.document),
            Err(error) => self.notify(format!("Nothing was changed: {error:#}.")),
        }
    }

    fn close_bank(&mut self, reason: CloseReason) {
        self.with_files(|files, cx| files.ask_to_close(cx, reason));
    }

    fn ask_for_path(&mut self, purpose: PathPurpose) {
        self.with_files(|files, cx| files.ask_for_path(cx, purpose));
    }

    fn select(&mut self, item: Item) {
        if self.document.selected() != Some(item) {
            self.document.select(item);
        }
        let Some(item) = self.document.selected() else { return };
        if item.kind == Kind::Sound {
            self.panels.lists.remember_partner(self.document.bank(), item);
        }
        if self.prefs.play_on_change && !self.document.bank().is_music(item) {
            self.transport.play(&self.document);
        }
    }

    fn delete(&mut self, label: &str, item: Item) {
        let (bank, mut changed) = (self.document.bank(), self.document.bank().clone());
        if let Err(refusal) = changed.delete(item) {
            return self.notify(refusal);
        }
        let users = bank.list_names(&bank.users(item));
        let consequence = match item.kind {
            _ if users.is_empty() => String::new(),
            Kind::Instrument => {
                format!(" The layers that played it, in {users}, keep their own copies.")
            }
            _ => format!(" It was used by {users}."),
        };
        self.notify(format!("Deleted “{}”.{consequence} Undo brings it back.", bank.name(item)));
        self.transport.reset();
        self.document.step(label, |bank| {
            *bank = changed;
            item.into()
        });
    }

    /// Adds a sound from `generator`, plays it, and says how it was made.
    fn generate(&mut self, generator: &Generator, varies_style: bool) {
        match self.panels.explorer.generate(&mut self.document, generator, varies_style) {
            Ok(description) => {
                self.panels
                    .lists
                    .remember_partner(self.document.bank(), self.document.selection().item);
                self.notify(description);
                self.transport.play(&self.document);
            }
            Err(error) => self.notify(format!("No sound was added: {error:#}.")),
        }
    }

    fn add_from_library(&mut self) {
        let browser = self.panels.sidebar.library.as_ref();
        match browser.and_then(|browser| browser.with_picked_added(self.document.bank())) {
            Some(Ok((bank, report))) => self.with_files(|files, cx| {
                files.apply_import(cx, "Add from the library", bank, &report)
            }),
            Some(Err(error)) => self.notify(format!("It was not added: {error:#}")),
            None => {}
        }
    }

    fn device(&mut self, ctx: &Context) -> &Device {
        self.transport.outputs.start_device(ctx, self.prefs.board_output)
    }

    fn board_port(&self) -> Option<String> {
        self.panels.sidebar.board.port(&self.transport.outputs.board_state())
    }

    fn perform_on_board(&mut self, ctx: &Context, action: BoardAction) {
        let (port, bank) = (self.board_port().unwrap_or_default(), self.document.bank().clone());
        match action {
            BoardAction::Connect => self.device(ctx).connect(&port),
            BoardAction::Disconnect => self.device(ctx).disconnect(),
            BoardAction::Flash => self.commands.push(Command::AskToFlash(Firmware::Own)),
            BoardAction::FlashFile => self.ask_for_path(PathPurpose::Firmware),
            BoardAction::Push => self.device(ctx).push(bank),
        }
        self.panels.sidebar.tab = Some(SidebarTab::Board);
    }
}

/// Adds, duplicates or deletes a layer of `sound`. Returns the layer to select afterwards.
fn change_layers(bank: &mut Bank, sound: Item, selected: usize, action: Action) -> usize {
    let Some(sounds) = bank.layered_mut() else { return selected };
    let mut patches = sounds.patches(sound.index);
    let to_select = if action == Action::DeleteLayer { selected } else { patches.len() };
    match action {
        Action::AddLayer => patches.push(sounds.default_patch()),
        Action::DuplicateLayer => patches.push(patches[selected].clone()),
        _ => drop(patches.remove(selected)),
    }
    sounds.set_patches(sound.index, patches);
    to_select
}
