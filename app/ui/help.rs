//! What the menus don't show.

use blipsmith_core::bank::Bank;
use eframe::egui::{Grid, Label, RichText, Ui};

const GESTURES: [(&str, &str); 11] = [
    ("Hear it", "Space plays and Esc stops."),
    ("Turn a knob", "Drag it, scroll over it or use the arrow keys. Shift makes fine steps."),
    ("Type a value", "Click the value: 440, A4, 1.2k, 120ms, 50% and 0,5 all work."),
    ("Reset a knob", "Double-click it."),
    ("Shape a curve", "Drag its handles. The solid line is what the engine plays."),
    (
        "Play notes",
        "The letter keys are a piano; View › Piano shows which is which. MIDI plays too.",
    ),
    (
        "Bring sounds in",
        "Drop files or a folder on the window, or paste C++, a jsfxr link, a ZzFX call or a copied sound.",
    ),
    ("Choose a style", "Right-click a generator's button, or click Styles above the buttons."),
    (
        "Lock a setting",
        "Click the padlock that shows beside it. Generators and Mutate leave it alone.",
    ),
    ("Tidy a list", "Drag a row to move it, and double-click to rename it."),
    ("Grey controls", "They do nothing for this waveform or target, and keep their values."),
];

const OF_LAYERS: [(&str, &str); 1] =
    [("Time a layer", "Drag its bar, or either end. Shift stops it snapping.")];

pub fn show(ui: &mut Ui, bank: &Bank, of_engine: &[(&str, &str)]) {
    let of_layers = OF_LAYERS.iter().filter(|_| bank.layered().is_some());
    Grid::new("help").num_columns(2).spacing([16.0, 6.0]).show(ui, |ui| {
        for &(task, how) in GESTURES.iter().chain(of_layers).chain(of_engine) {
            ui.label(task);
            ui.add(Label::new(RichText::new(how).weak()).wrap());
            ui.end_row();
        }
    });
    ui.add_space(6.0);
    ui.label(
        RichText::new(concat!(
            "Blipsmith ",
            env!("CARGO_PKG_VERSION"),
            ", under the MIT licence. The Inter typeface is under the SIL Open Font License."
        ))
        .small()
        .weak(),
    );
}
