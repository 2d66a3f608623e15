//! The hardware that the bank is heard as.

use blipsmith_core::bank::EngineBank;
use blipsmith_core::bank::document::Document;
use blipsmith_core::bank::pr32::{Bank, Target, params};
use blipsmith_core::bank::warnings::Warning;
use eframe::egui::{Button, Grid, Response, Ui, vec2};

use crate::ui::theme::Palette;
use crate::ui::widgets::choice::{keyword_list, list};
use crate::ui::widgets::icon::Icon;
use crate::ui::widgets::menu::settings_menu;
use crate::ui::widgets::number::number;

const RATES: [u32; 7] = [8_000, 11_025, 16_000, 22_050, 32_000, 44_100, 48_000];
const BLOCKS: [u32; 4] = [128, 256, 512, 1_024];

pub fn show(ui: &mut Ui, document: &mut Document<Bank>) {
    let (target, warnings) = (document.bank().target, document.bank().target_warnings());
    let mut change = |label: &str, target: Option<Target>| {
        if let Some(target) = target {
            document.edit(label, |bank: &mut Bank| bank.target = target);
        }
    };

    let hertz = |rate: u32| format!("{rate} Hz");
    let (rate, response) = list(
        ui,
        "Sample rate",
        &target.sample_rate,
        &hertz(target.sample_rate),
        RATES.map(|rate| (rate, hertz(rate))),
    );
    explain(
        ui,
        response,
        &warnings,
        &["sample_rate"],
        "The sample rate that your game gives the engine.",
    );
    change("Change sample rate", rate.map(|sample_rate| Target { sample_rate, ..target }));

    let (chip, response) = keyword_list(ui, "Chip", target.chip);
    explain(
        ui,
        response,
        &warnings,
        &["chip"],
        "The chip that your game runs on. The C3 has no FPU, so the engine uses \
        integer arithmetic there, which sounds different.",
    );
    change("Change chip", chip.map(|chip| Target { chip, ..target }));

    let (output, response) = ui
        .scope(|ui| {
            ui.multiply_opacity(if target.has_dac() { 1.0 } else { 0.6 });
            keyword_list(ui, "Output", target.output)
        })
        .inner;
    explain(
        ui,
        response,
        &warnings,
        &["output"],
        "An I2S amplifier gets all 16 bits. The classic ESP32's own DAC gets 8, at 70 % of the level.",
    );
    change("Change output", output.map(|output| Target { output, ..target }));

    let response = settings_menu(ui, Button::new("Mixer"), |ui| mixer(ui, document));
    explain(
        ui,
        response,
        &warnings,
        &["block", "bitcrush"],
        "The engine's master volume, bitcrush and block size.",
    );
}

/// Adds `help` to a control, with the warning for the first of its `keys` that has one.
fn explain(ui: &Ui, response: Response, warnings: &[Warning], keys: &[&str], help: &str) {
    let warning = keys.iter().find_map(|key| warnings.iter().find(|warning| warning.key == *key));
    let color = Palette::of(ui).warning;
    if warning.is_some() {
        Icon::Warning.paint(ui.painter(), response.rect.right_top() + vec2(-2.0, 1.0), 11.0, color);
    }
    response.on_hover_ui(|ui| {
        ui.label(help);
        warning.map(|warning| ui.colored_label(color, &warning.text));
    });
}

fn mixer(ui: &mut Ui, document: &mut Document<Bank>) {
    Grid::new("mixer").spacing([12.0, 6.0]).show(ui, |ui| {
        for field in params::BANK {
            if let Some(value) = number(ui, &field.param, (field.get)(document.bank())) {
                document.edit(&format!("Change {}", field.param.label), |bank: &mut Bank| {
                    (field.set)(bank, value)
                });
            }
            ui.end_row();
        }
        let target = document.bank().target;
        let usual = target.default_block();
        ui.weak("Block").on_hover_text(
            "Samples that the game renders at a time. A song's notes start only as a block begins.",
        );
        ui.horizontal(|ui| {
            let is_offered =
                |&block: &u32| Target { block: Some(block), ..target }.engine_accepts_block();
            for block in BLOCKS.into_iter().filter(is_offered) {
                if ui.selectable_label(block == target.config().block, block.to_string()).clicked()
                {
                    document.edit("Change block size", |bank: &mut Bank| {
                        bank.target.block = (block != usual).then_some(block)
                    });
                }
            }
        });
    });
}
