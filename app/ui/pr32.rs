//! The panels for a PixelRoot32 bank.

mod board;
mod curves;
mod instrument_picker;
mod knobs;
mod lfo;
mod patch;
mod song;
mod target_bar;

use std::sync::Arc;

use blipsmith_core::bank::pr32::Bank;
use blipsmith_core::bank::{Item, Kind};
use blipsmith_core::render::analysis::Overview;
use eframe::egui::{Rect, Ui};

use super::action::Action;
use super::engines::Views;
use super::panels::{menus, names};
use super::{Editor, layout};

pub static VIEWS: Views = Views {
    menus: menus::sound_and_song,
    gestures: &[
        ("Draw a song", "Click to add a note and right-click to remove it. Drag it, or its end."),
        ("Look around a song", "Scroll; with Shift sideways, and with Ctrl to zoom."),
    ],
    target_bar: target_bar::show,
    list_tools,
    workbench,
    code_settings,
    likely_board: board::likely,
    board_advice: board::advise,
    can: song::can,
    perform: song::perform,
    ..Views::BARE
};

#[derive(Default)]
pub struct Memory {
    curves: curves::Curves,
    song: song::Desk,
}

fn workbench(ui: &mut Ui, rect: Rect, editor: &mut Editor, item: Item, overview: &Overview) {
    if item.kind == Kind::Song {
        return song::show(ui, rect, editor);
    }
    let Some((knobs, curves)) = layout::sound(ui, rect, editor, item, overview) else { return };
    let Some(mut layer) = patch::of(&editor.document, editor.transport.audition.wave.into()) else {
        return;
    };
    knobs::show(ui, knobs, editor, &mut layer);
    if let Some(rect) = curves {
        curves::show(ui, rect, editor, &mut layer);
    }
    patch::commit(layer, &mut editor.document);
}

fn list_tools(ui: &mut Ui, editor: &mut Editor, kind: Kind) {
    if kind != Kind::Instrument || !editor.can(Action::Add) {
        return;
    }
    if let Some((name, instrument)) = instrument_picker::built_in(ui, editor.document.bank().of()) {
        editor.document.step("Add instrument", |bank| {
            bank.of_mut::<Bank>().add_instrument(&name, instrument).into()
        });
    }
}

fn code_settings(ui: &mut Ui, editor: &mut Editor) {
    macro_rules! setting {
        ($label:literal, $field:ident) => {
            (
                $label,
                |bank| bank.export.$field.clone(),
                |bank, text| Arc::make_mut(&mut bank.export).$field = text.into(),
            )
        };
    }
    let settings: [names::Setting<Bank>; 7] = [
        setting!("Namespace", namespace),
        setting!("Id type", id_type),
        setting!("Bank type", bank_type),
        setting!("Player type", player_type),
        setting!("Instruments' namespace", preset_namespace),
        setting!("Songs' namespace", song_namespace),
        (
            "The game's id header",
            |bank| bank.export.id_header.clone().unwrap_or_default(),
            |bank, text| {
                Arc::make_mut(&mut bank.export).id_header = (!text.is_empty()).then(|| text.into())
            },
        ),
    ];
    names::show(ui, editor, &settings);
}
