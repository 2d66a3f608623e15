//! The menu bar.

use blipsmith_core::export;
use blipsmith_core::export::wav::{Depth, Options};
use eframe::egui::{Button, Ui};

use crate::ui::action::Action::{self, *};
use crate::ui::action::List;
use crate::ui::files::{Intent, file_name};
use crate::ui::{Editor, engines};

pub const ITEM: &[Action] = &[Add, Duplicate, Rename, MoveUp, MoveDown, Delete];
pub const LAYER: &[Action] = &[AddLayer, DuplicateLayer, DeleteLayer];

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    menu(ui, "File", |ui| {
        editor.menu_entries(ui, &[&[New, Starter, Open]]);
        recent_files(ui, editor);
        editor.menu_entries(
            ui,
            &[&[], &[Save, SaveAs], &[Import, AddFromLibrary], &[ExportAgain, ExportOnSave]],
        );
        menu(ui, "Export the bank as", |ui| {
            export::formats(editor.document.bank())
                .iter()
                .for_each(|&format| editor.menu_entry(ui, Export(format)));
        });
        editor.menu_entry(ui, ExportWav);
        menu(ui, "WAV format", |ui| wav_format(ui, &mut editor.prefs.wav));
        editor.menu_entries(ui, &[&[], &[Quit]]);
    });
    menu(ui, "Edit", |ui| editor.menu_entries(ui, &[&[Undo, Redo], &[Cut, Copy, Paste], ITEM]));
    menu(ui, "Play", |ui| {
        let transport = &[Play, Pause, Stop, Repeat, PlayOnChange];
        editor.menu_entries(ui, &[transport, &[Previous, Next], &[OctaveUp, OctaveDown], &[]]);
        menu(ui, "Board", |ui| {
            editor.device(ui.ctx());
            editor.menu_entries(ui, &[&those(|action| matches!(action, Board(_)))]);
        });
    });
    (engines::views(editor.document.bank()).menus)(ui, editor);
    menu(ui, "View", |ui| {
        let lists =
            List::all_of(editor.document.bank()).map(|(list, _)| Show(list)).collect::<Vec<_>>();
        let panes = those(|action| matches!(action, Pane(_) | Piano));
        editor.menu_entries(ui, &[&lists, &panes, &[LightTheme], &[ZoomIn, ZoomOut, ZoomToFit]]);
    });
    menu(ui, "Help", |ui| editor.menu_entry(ui, Help));
}

pub fn sound(ui: &mut Ui, editor: &mut Editor) {
    menu(ui, "Sound", |ui| {
        menu(ui, "Generate", |ui| {
            editor.menu_entries(ui, &[&those(|action| matches!(action, Generate(_)))])
        });
        menu(ui, "Variations", |ui| {
            editor.menu_entries(ui, &[&[MoreVariations, Breed, Keep, KeepAsNew]])
        });
        editor.menu_entries(ui, &[&[Mutate], &[SwitchSides, CopySide], LAYER]);
    });
}

pub fn sound_and_song(ui: &mut Ui, editor: &mut Editor) {
    sound(ui, editor);
    menu(ui, "Song", |ui| editor.menu_entries(ui, &[&those(|action| matches!(action, Song(_)))]));
}

fn those(is_one: fn(&Action) -> bool) -> Vec<Action> {
    Action::ALL.iter().copied().filter(is_one).collect()
}

pub fn menu(ui: &mut Ui, title: &str, entries: impl FnOnce(&mut Ui)) {
    ui.menu_button(title, |ui| {
        ui.set_min_width(220.0);
        ui.spacing_mut().item_spacing.y = 1.0;
        entries(ui);
    });
}

fn recent_files(ui: &mut Ui, editor: &mut Editor) {
    ui.add_enabled_ui(!editor.prefs.recent.is_empty(), |ui| {
        menu(ui, "Open recent", |ui| {
            for path in editor.prefs.recent.clone() {
                if ui
                    .add(Button::new(file_name(&path)))
                    .on_hover_text(path.display().to_string())
                    .clicked()
                {
                    editor.intend(ui.ctx(), Intent::Open(Some(path)));
                }
            }
        });
    });
}

fn wav_format(ui: &mut Ui, options: &mut Options) {
    ui.radio_value(&mut options.depth, Depth::Sixteen, "16-bit");
    ui.radio_value(&mut options.depth, Depth::Eight, "8-bit");
    ui.separator();
    ui.radio_value(&mut options.rate, None, "The bank's rate");
    for rate in [8_000, 11_025, 22_050, 44_100, 48_000] {
        ui.radio_value(&mut options.rate, Some(rate), format!("{rate} Hz"));
    }
}
