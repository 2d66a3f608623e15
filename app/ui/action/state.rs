//! Which actions are possible, which are switched on, and what they are called.

use blipsmith_core::bank::document::{Document, DocumentBank};
use blipsmith_core::bank::{Kind, limits};
use blipsmith_core::export::ExportFormat;

use super::{Action, BoardAction, SongAction};

/// The facts that menus and buttons depend on, apart from the document. It is made for each frame.
pub struct ActionState {
    pub export_formats: &'static [ExportFormat],
    /// The format and the file name of the bank's last export.
    pub last_export: Option<(ExportFormat, String)>,
    pub has_library_selection: bool,
    pub has_picked_variation: bool,
    /// Whether the selected sound has an original that it was matched to.
    pub has_original: bool,
    pub is_looking_for_boards: bool,
    /// What is printed on the keys that move the piano down and up.
    pub octave_keys: [char; 2],
    pub song_actions: Vec<SongAction>,
    pub board_actions: Vec<BoardAction>,
    /// Each action that is a switch, and whether it is on.
    pub switches: Vec<(Action, bool)>,
}

impl ActionState {
    pub fn can(&self, document: &Document<impl DocumentBank>, action: Action) -> bool {
        let (bank, item) = (document.bank().engine_bank(), document.selected());
        let kind = document.selection().item.kind;
        let layers = item
            .filter(|_| kind == Kind::Sound && bank.layered().is_some())
            .map(|item| bank.parts(item));
        // Picotron's instruments are whole sounds, and the other engines' are only envelopes.
        let can_vary = item.is_some()
            && (kind == Kind::Sound || (kind == Kind::Instrument && bank.layered().is_none()));
        match action {
            Action::Undo => document.undo_label().is_some(),
            Action::Redo => document.redo_label().is_some(),
            Action::Add => bank.has_room_for(kind),
            Action::Duplicate => item.is_some() && bank.has_room_for(kind),
            Action::Rename => item.is_some() && bank.has_names(kind),
            Action::Delete | Action::Play | Action::Copy => item.is_some(),
            Action::Cut => self.can(document, Action::Song(SongAction::DeleteNotes)),
            Action::ExportWav => item.is_some() && kind != Kind::Instrument,
            Action::Export(format) => self.export_formats.contains(&format),
            Action::ExportOnSave => self.last_export.is_some(),
            Action::AddFromLibrary => self.has_library_selection,
            Action::MoveUp | Action::Previous => item.is_some_and(|item| item.index > 0),
            Action::MoveDown | Action::Next => {
                item.is_some_and(|item| item.index + 1 < bank.count(kind))
            }
            Action::AddLayer => layers.is_some_and(|layers| layers < limits::MAX_LAYERS),
            Action::DuplicateLayer => {
                layers.is_some_and(|layers| (1..limits::MAX_LAYERS).contains(&layers))
            }
            Action::DeleteLayer => layers.is_some_and(|layers| layers > 0),
            Action::Pause => item.is_some_and(|item| bank.is_music(item)),
            Action::SwitchOriginal => self.has_original,

            Action::NewGenerator => bank.layered().is_some_and(|sounds| {
                bank.count(Kind::Sound) > 0
                    && sounds.generator_names().len() < limits::MAX_GENERATORS
            }),
            Action::Mutate | Action::MoreVariations | Action::SwitchSides | Action::CopySide => {
                can_vary
            }
            Action::Keep | Action::Breed => can_vary && self.has_picked_variation,
            Action::KeepAsNew => self.can(document, Action::Keep) && bank.has_room_for(kind),
            Action::Song(action) => item.is_some() && self.song_actions.contains(&action),
            Action::Board(action) => self.board_actions.contains(&action),
            Action::Show(list) => list.kind_in(bank).is_some(),
            _ => true,
        }
    }

    /// None unless the action is a switch.
    pub fn is_on(&self, document: &Document<impl DocumentBank>, action: Action) -> Option<bool> {
        if let Action::Show(list) = action {
            let shown = document.selection().item.kind;
            return Some(list.kind_in(document.bank().engine_bank()) == Some(shown));
        }
        self.switches.iter().find(|switch| switch.0 == action).map(|switch| switch.1)
    }

    /// The action's label, with what it would act on.
    pub fn describe(&self, document: &Document<impl DocumentBank>, action: Action) -> String {
        let bank = document.bank().engine_bank();
        if let Action::Show(list) = action
            && let Some(kind) = list.kind_in(bank)
        {
            let noun = bank.noun(kind);
            return format!("{}{}s", noun[..1].to_uppercase(), &noun[1..]);
        }
        if action == Action::ExportAgain {
            let again = |(_, file): &(_, String)| format!("Export again to {file}");
            return self.last_export.as_ref().map_or("Export for the game…".to_owned(), again);
        }
        if let Action::OctaveDown | Action::OctaveUp = action {
            return format!(
                "{} ({})",
                action.label(),
                self.octave_keys[usize::from(action == Action::OctaveUp)]
            );
        }
        let object = match action {
            Action::Undo => document.undo_label(),
            Action::Redo => document.redo_label(),
            Action::Add | Action::Duplicate | Action::Rename | Action::Delete => {
                Some(document.selected_noun())
            }
            _ => None,
        };
        object.map_or(action.label().to_owned(), |object| {
            format!("{} {}", action.label(), object.to_lowercase())
        })
    }
}
