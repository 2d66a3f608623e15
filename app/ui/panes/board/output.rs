//! The board's output, its pins, and what to wire them to.

use std::mem::discriminant;

use eframe::egui::{DragValue, Grid, RichText, Ui};

use crate::device::wiring::{self, output_name};
use crate::device::{Chip, Output};
use crate::ui::Editor;
use crate::ui::theme::Palette;
use crate::ui::widgets::choice::chip as tab;

#[derive(Default)]
pub struct Draft {
    /// What is being set, which the board is told of only once the chip can take it.
    output: Option<Output>,
    chip: Option<Chip>,
    module: usize,
}

/// `in_use` is the output of the board, if one is connected.
pub fn show(ui: &mut Ui, editor: &mut Editor, chip: Chip, in_use: Option<Output>) {
    let sample_rate = editor.transport.sample_rate();
    let (palette, draft) = (Palette::of(ui), &mut editor.board.output);
    draft.output.take_if(|_| draft.chip != Some(chip));
    draft.chip = Some(chip);
    let chosen = editor.prefs.board_output.filter(|&output| wiring::check(chip, output).is_ok());
    let settled = in_use.or(chosen).unwrap_or(chip.outputs()[0]);
    let mut output = draft.output.unwrap_or(settled);
    ui.horizontal(|ui| {
        ui.weak(format!("Output of an {}", wiring::chip_name(chip)));
        ui.spacing_mut().item_spacing.x = 1.0;
        for &kind in chip.outputs() {
            let (name, is_on) = (output_name(kind), discriminant(&kind) == discriminant(&output));
            if tab(ui, name, &format!("Board output: {name}"), is_on, palette.accent).clicked()
                && !is_on
            {
                output = kind;
            }
        }
    });
    let is_turning = ui.horizontal(|ui| pins(ui, &mut output)).inner;
    draft.output = Some(output).filter(|&output| output != settled);
    if let Err(refusal) = wiring::check(chip, output) {
        ui.colored_label(palette.error, super::sentence(&refusal.to_string()));
        return;
    }
    table(ui, output, &mut draft.module, sample_rate);
    // Pins that are only passed over must not be driven.
    let is_chosen = draft.output.is_some() && !is_turning;
    if is_chosen && editor.prefs.board_output.replace(output) != Some(output) {
        editor.device(ui.ctx()).configure(output);
    }
}

/// Returns whether one is being dragged or typed in.
fn pins(ui: &mut Ui, output: &mut Output) -> bool {
    let pins = match output {
        Output::I2s { bclk, lrck, dout } => vec![("BCLK", bclk), ("LRCK", lrck), ("DOUT", dout)],
        Output::Pdm(pin) | Output::Dac(pin) => vec![("Pin", pin)],
    };
    let field = |(name, pin): (&str, &mut u8)| {
        ui.weak(name);
        let field = DragValue::new(pin)
            .range(0..=48)
            .speed(0.1)
            .prefix("GPIO ")
            .update_while_editing(false);
        let response = ui.add(field).accessible_name(name);
        response.dragged() || response.has_focus()
    };
    pins.into_iter().map(field).fold(false, |any, this| any | this)
}

fn table(ui: &mut Ui, output: Output, module: &mut usize, sample_rate: Option<u32>) {
    let hookups = wiring::hookups(output);
    *module = (*module).min(hookups.len() - 1);
    ui.horizontal(|ui| {
        ui.weak("Wire it to");
        ui.spacing_mut().item_spacing.x = 1.0;
        for (index, hookup) in hookups.iter().enumerate() {
            if tab(ui, hookup.module, hookup.module, index == *module, Palette::of(ui).text)
                .clicked()
            {
                *module = index;
            }
        }
    });
    Grid::new("wires")
        .num_columns(2)
        .striped(true)
        .min_col_width(70.0)
        .min_row_height(16.0)
        .spacing([8.0, 2.0])
        .show(ui, |ui| {
            for (from, to) in &hookups[*module].wires {
                ui.label(RichText::new(from).size(11.5));
                ui.label(RichText::new(format!("→  {to}")).size(11.5).weak());
                ui.end_row();
            }
        });
    if let Some(caution) = sample_rate.and_then(|rate| hookups[*module].caution(rate)) {
        ui.label(RichText::new(caution).small().weak());
    }
}
