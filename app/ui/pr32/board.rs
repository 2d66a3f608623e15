//! The bank's chip, and the one that is plugged in.

use blipsmith_core::bank::document::Document;
use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::pr32::{Bank, Chip, Target};
use eframe::egui::{RichText, Ui};

use crate::device;
use crate::ui::theme::Palette;

pub fn likely(bank: &Bank) -> device::Chip {
    match bank.target.chip {
        Chip::Esp32 => device::Chip::Esp32,
        Chip::Esp32S3 => device::Chip::Esp32S3,
        Chip::Esp32C3 | Chip::Desktop => device::Chip::Esp32C3,
    }
}

/// A board always uses its own chip's arithmetic, so it may sound unlike the bank's target.
pub fn advise(ui: &mut Ui, document: &mut Document<Bank>, plugged_in: Option<device::Chip>) {
    let Some(plugged_in) = plugged_in else { return };
    let chip = match plugged_in {
        device::Chip::Esp32 => Chip::Esp32,
        device::Chip::Esp32S3 => Chip::Esp32S3,
        device::Chip::Esp32C3 => Chip::Esp32C3,
    };
    let target = document.bank().target;
    if (Target { chip, ..target }).route() == target.route() {
        return;
    }
    let warning = format!(
        "The bank's chip is {}, whose arithmetic sounds different from this board's. The plots and WAV files follow the bank.",
        target.chip.label()
    );
    ui.label(RichText::new(warning).small().color(Palette::of(ui).warning));
    if ui.button(format!("Design for the {}", chip.label())).clicked() {
        document.edit("Change chip", |bank: &mut Bank| bank.target.chip = chip);
    }
}
