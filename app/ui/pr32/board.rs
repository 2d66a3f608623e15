//! The bank's chip, and the one that is plugged in.

use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::pr32::{Bank, Chip, Target};
use eframe::egui::{RichText, Ui};

use crate::device;
use crate::ui::Editor;
use crate::ui::theme::Palette;

pub fn likely(bank: &blipsmith_core::bank::Bank) -> device::Chip {
    match bank.of::<Bank>().target.chip {
        Chip::Esp32 => device::Chip::Esp32,
        Chip::Esp32S3 => device::Chip::Esp32S3,
        Chip::Esp32C3 | Chip::Desktop => device::Chip::Esp32C3,
    }
}

/// A board plays as a game on it would, whatever chip the bank is for.
pub fn advise(ui: &mut Ui, editor: &mut Editor, plugged_in: Option<device::Chip>) {
    let Some(plugged_in) = plugged_in else { return };
    let chip = match plugged_in {
        device::Chip::Esp32 => Chip::Esp32,
        device::Chip::Esp32S3 => Chip::Esp32S3,
        device::Chip::Esp32C3 => Chip::Esp32C3,
    };
    let target = editor.document.bank().of::<Bank>().target;
    if (Target { chip, ..target }).route() == target.route() {
        return;
    }
    let warning = format!(
        "The bank's chip is {}, whose arithmetic sounds different from this board's. The plots and WAV files follow the bank.",
        target.chip.label()
    );
    ui.label(RichText::new(warning).small().color(Palette::of(ui).warning));
    if ui.button(format!("Design for the {}", chip.label())).clicked() {
        editor.document.edit_as("Change chip", |bank: &mut Bank| bank.target.chip = chip);
    }
}
