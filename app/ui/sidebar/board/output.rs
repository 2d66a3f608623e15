//! The board's output, its pins, and what to wire them to.

use std::mem::discriminant;

use eframe::egui::{DragValue, Grid, RichText, Ui};

use crate::device::wiring::{self, output_name};
use crate::device::{Chip, Output};
use crate::ui::command::Command;
use crate::ui::context::PanelContext;
use crate::ui::theme::Palette;
use crate::ui::widgets::card;
use crate::ui::widgets::choice::chip as tab;

#[derive(Default)]
pub struct Draft {
    /// The output being edited. The board is told only when it is one that the chip can use.
    output: Option<Output>,
    chip: Option<Chip>,
    module: usize,
}

/// `in_use` is the output of the board, if one is connected.
pub fn show(
    ui: &mut Ui,
    cx: &mut PanelContext,
    draft: &mut Draft,
    chip: Chip,
    in_use: Option<Output>,
) {
    let sample_rate = cx.document.selected().map(|_| cx.document.bank().format().sample_rate);
    let palette = Palette::of(ui);
    draft.output.take_if(|_| draft.chip != Some(chip));
    draft.chip = Some(chip);
    let chosen = cx.prefs.board_output.filter(|&output| wiring::check(chip, output).is_ok());
    let settled = in_use.or(chosen).unwrap_or(chip.outputs()[0]);
    let mut output = draft.output.unwrap_or(settled);
    ui.horizontal(|ui| {
        ui.weak(format!("{} output", wiring::chip_name(chip)));
        ui.spacing_mut().item_spacing.x = 1.0;
        for &kind in chip.outputs() {
            let (name, is_on) = (output_name(kind), discriminant(&kind) == discriminant(&output));
            if tab(ui, name, &format!("Board output: {name}"), is_on, palette.accent).clicked()
                && !is_on
            {
                output = with_pins_of(output, kind);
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
    // The board is told after the drag, so that it doesn't drive every pin that the drag passes.
    let is_chosen = draft.output.is_some() && !is_turning;
    if is_chosen && cx.prefs.board_output.replace(output) != Some(output) {
        cx.send(Command::ConfigureBoard(output));
    }
}

/// The two kinds of I2S use the same wires, so changing between them keeps the pins.
fn with_pins_of(old: Output, kind: Output) -> Output {
    match (kind, &old.pins()[..]) {
        (Output::I2s { .. }, &[bclk, lrck, dout]) => Output::I2s { bclk, lrck, dout },
        (Output::I2sAsInGame { .. }, &[bclk, lrck, dout]) => {
            Output::I2sAsInGame { bclk, lrck, dout }
        }
        _ => kind,
    }
}

/// Returns whether one is being dragged or typed in.
fn pins(ui: &mut Ui, output: &mut Output) -> bool {
    let pins = match output {
        Output::I2s { bclk, lrck, dout } | Output::I2sAsInGame { bclk, lrck, dout } => {
            vec![("BCLK", bclk), ("LRCK", lrck), ("DOUT", dout)]
        }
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
    let wiring_tables = wiring::wiring_tables(output);
    *module = (*module).min(wiring_tables.len() - 1);
    ui.horizontal(|ui| {
        ui.weak("Wire it to");
        ui.spacing_mut().item_spacing.x = 1.0;
        for (index, table) in wiring_tables.iter().enumerate() {
            if tab(ui, table.module, table.module, index == *module, Palette::of(ui).text).clicked()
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
            for (from, to) in &wiring_tables[*module].wires {
                ui.label(RichText::new(from).size(11.5));
                ui.label(RichText::new(format!("→  {to}")).size(11.5).weak());
                ui.end_row();
            }
        });
    if let Some(remark) =
        sample_rate.and_then(|rate| wiring_tables[*module].rate_remark(output, rate))
    {
        card::small_print(ui, remark);
    }
}
