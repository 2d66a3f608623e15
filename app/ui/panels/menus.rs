//! The menu bar.

use blipsmith_core::export;
use blipsmith_core::export::wav::{Depth, Options};
use eframe::egui::{Button, Ui};

use super::generators;
use crate::ui::action::Action::{self, *};
use crate::ui::action::List;
use crate::ui::command::{CloseReason, Command};
use crate::ui::context::PanelContext;
use crate::ui::engines::Engines;
use crate::ui::files::file_name;
use crate::ui::widgets::menu::menu;

pub fn show(ui: &mut Ui, cx: &mut PanelContext, engines: &mut Engines) {
    menu(ui, "File", |ui| {
        cx.menu_entries(ui, &[&[New, Starter, Open]]);
        recent_files(ui, cx);
        cx.menu_entries(
            ui,
            &[
                &[],
                &[Save, SaveAs],
                &[Import, ImportFolder, AddFromLibrary],
                &[ExportAgain, ExportOnSave],
            ],
        );
        menu(ui, "Export the bank as", |ui| {
            export::formats(cx.document.bank())
                .iter()
                .for_each(|&format| cx.menu_entry(ui, Export(format)));
        });
        cx.menu_entry(ui, ExportWav);
        menu(ui, "WAV format", |ui| wav_format(ui, &mut cx.prefs.wav));
        cx.menu_entries(ui, &[&[], &[Quit]]);
    });
    menu(ui, "Edit", |ui| {
        cx.menu_entries(ui, &[&[Undo, Redo], &[Cut, Copy, Paste], Action::ON_ITEM])
    });
    menu(ui, "Play", |ui| {
        let transport = &[Play, Pause, Stop, Repeat, PlayOnChange];
        cx.menu_entries(
            ui,
            &[transport, &[Previous, Next], &[OctaveUp, OctaveDown, TrackerKeys], &[]],
        );
        menu(ui, "Board", |ui| {
            if !cx.actions.is_looking_for_boards {
                cx.send(Command::LookForBoards);
            }
            cx.menu_entries(ui, &[&Action::matching(|action| matches!(action, Board(_)))]);
        });
    });
    sound(ui, cx);
    engines.menus(ui, cx);
    menu(ui, "View", |ui| {
        let lists =
            List::all_of(cx.document.bank()).map(|(list, _)| Show(list)).collect::<Vec<_>>();
        let sidebar = Action::matching(|action| matches!(action, Sidebar(_) | Piano));
        cx.menu_entries(ui, &[&lists, &sidebar, &[LightTheme], &[ZoomIn, ZoomOut, ZoomToFit]]);
    });
    menu(ui, "Help", |ui| cx.menu_entry(ui, Help));
}

fn sound(ui: &mut Ui, cx: &mut PanelContext) {
    let is_layered = cx.document.bank().layered().is_some();
    menu(ui, "Sound", |ui| {
        menu(ui, "Generate", |ui| {
            cx.menu_entries(ui, &[&Action::matching(|action| matches!(action, Generate(_)))])
        });
        menu(ui, "Generate one style", |ui| generators::styles_menu(ui, cx));
        if is_layered {
            cx.menu_entry(ui, NewGenerator);
        }
        menu(ui, "Variations", |ui| {
            cx.menu_entries(ui, &[&[MoreVariations, Breed, Keep, KeepAsNew]])
        });
        cx.menu_entries(ui, &[&[Mutate], &[SwitchSides, CopySide], &[Record, SwitchOriginal]]);
        if is_layered {
            cx.menu_entries(ui, &[&[], Action::ON_LAYER]);
        }
    });
}

fn recent_files(ui: &mut Ui, cx: &mut PanelContext) {
    ui.add_enabled_ui(!cx.prefs.recent.is_empty(), |ui| {
        menu(ui, "Open recent", |ui| {
            for path in cx.prefs.recent.clone() {
                if ui
                    .add(Button::new(file_name(&path)))
                    .on_hover_text(path.display().to_string())
                    .clicked()
                {
                    cx.send(Command::CloseBank(CloseReason::Open(Some(path))));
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
