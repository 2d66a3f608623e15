//! The knobs of the selected node.

mod plot;
mod source;

use blipsmith_core::bank::layers::{self, Locks};
use blipsmith_core::bank::params::Param as Description;
use blipsmith_core::bank::picotron::{defaults, params, tree, words};
use eframe::egui::{Color32, Rect, RichText, Ui, vec2};
use synth::picotron::{Instrument, Kind, Knob as Role, Param, Relation, Table};

use super::Draft;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::choice::{chip, chips};
use crate::ui::widgets::knob::{Knob, Marks};
use crate::ui::widgets::{card, lock, rack};

/// Under each knob, for the button that says what moves it.
const SOURCE_ROW: f32 = 28.0;

/// An effect's few knobs keep the places that an oscillator's have, and its plot takes the rest.
const MIN_CELLS: usize = 6;

/// `envelope` is the one in the envelope editor, which follows a knob that is given another.
pub fn show(
    ui: &mut Ui,
    rect: Rect,
    draft: &mut Draft<Instrument>,
    index: usize,
    envelope: &mut u8,
    locks: &mut Locks,
) {
    let (mut card, color) = (card::untitled(ui, rect, "Node"), Palette::of(ui).layer(index));
    if !draft.is_attached(index) {
        return;
    }
    header(&mut card.header, draft, index, color);

    let node = draft.nodes[index];
    let ratios = node.knobs().filter(|(role, param)| param.is_ratio(*role)).count();
    let fewest = if node.kind().is_effect() { MIN_CELLS } else { 0 };
    let mut cells = rack::cells(&card, (node.knobs().count() + ratios).max(fewest));
    for (slot, (role, before)) in node.knobs().enumerate() {
        let cells = cells.by_ref().take(if before.is_ratio(role) { 2 } else { 1 });
        let cell = cells.reduce(Rect::union).unwrap_or(Rect::NOTHING);
        let (dial, button) = cell.split_top_bottom_at_y(cell.bottom() - SOURCE_ROW);
        let (ui, mut param) = (&mut card.body, before);
        if param.is_ratio(role) {
            ratio(ui, dial, &mut param, color);
        } else {
            knob(ui, dial, role, &mut param, color, unused(draft, index, role));
        }
        let Description { key, label, .. } = params::of_knob(role);
        if lock::badge(ui, rack::lock_area(dial), label, locks.contains(*key)) {
            layers::toggle(locks, key);
        }
        source::show(ui, cell, button.shrink2(vec2(0.0, 4.0)), role, &mut param);
        if param != before {
            let instrument = draft.edit(&format!("Change {label}"));
            if source::is_ranged(param) && !source::is_ranged(before) {
                defaults::set_up_range(role, &mut param);
            }
            if param.envelope() != before.envelope() {
                defaults::set_up_envelope(instrument, param);
            }
            instrument.nodes[index].params[slot] = param;
            *envelope = param.envelope().unwrap_or(*envelope);
        }
    }
    if let Some(rest) = cells.reduce(Rect::union) {
        let rect = card.body.max_rect().with_min_x(rest.left() + theme::GAP);
        plot::show(&card.body, rect, &draft.nodes[index], color);
    }
}

fn header(ui: &mut Ui, draft: &mut Draft<Instrument>, index: usize, color: Color32) {
    let node = draft.nodes[index];
    let title = RichText::new(words::node_title(draft, &node).to_uppercase());
    ui.add_space(2.0);
    ui.label(title.font(theme::bold(10.5)).extra_letter_spacing(0.7).color(color));
    if node.kind() != Kind::Oscillator {
        return;
    }
    card::from_right(ui, |ui| {
        let help = "What it does to its parent. FM needs an oscillator for a parent.";
        if let Some(operator) = chips(ui, "Operator", node.operator(), color, help) {
            let mut changed = node;
            changed.set_operator(operator);
            if tree::fits(draft, &changed, node.parent()) {
                draft.edit("Change operator").nodes[index] = changed;
            }
        }
        ui.add_space(14.0);
        for (wavetable, label) in [(1, "Noise"), (0, "Waves")] {
            if chip(ui, label, label, node.wavetable() == wavetable, color).clicked() {
                draft.edit("Change wavetable").nodes[index].set_wavetable(wavetable);
            }
        }
    });
}

/// Why a knob does nothing: a word or two, and a sentence.
fn unused(
    instrument: &Instrument,
    index: usize,
    role: Role,
) -> Option<(&'static str, &'static str)> {
    let node = &instrument.nodes[index];
    let has_own_pan = node.parent() == 0 && instrument.flags.has(Instrument::WIDE);
    match role {
        Role::Pan if index > 0 && !has_own_pan => {
            Some(("Mono", "Only the root's oscillators have their own pan, in a wide instrument."))
        }
        Role::Wave if instrument.table(node.wavetable()) == Some(Table::Noise) => {
            Some(("Noise", "The noise table has only one wave."))
        }
        _ => None,
    }
}

/// The right button turns the other end of the range, as it does in Picotron.
fn knob(
    ui: &mut Ui,
    rect: Rect,
    role: Role,
    param: &mut Param,
    color: Color32,
    unused: Option<(&str, &str)>,
) {
    let description = params::of_knob(role);
    let is_held = ui.ctx().dragged_id() == Some(ui.make_persistent_id(description.key));
    let is_swapped = is_held && ui.input(|input| input.pointer.secondary_down());
    let mut shown = *param;
    if is_swapped {
        std::mem::swap(&mut shown.value, &mut shown.start);
    }
    let [value, from] = [shown.value, shown.start].map(|byte| param.number(role, byte).into());
    let times = if param.relation() == Relation::Multiply { "× " } else { "" };
    let caption = format!("{times}{}", params::meaning(role, shown));
    let from = (is_swapped || source::is_ranged(*param)).then_some(from);
    let knob = Knob { param: description, value, color, unused, warning: None };
    if let Some(turned) = knob.show_marked(ui, rect, Marks { from, caption: Some(&caption) }) {
        *if is_swapped { &mut param.start } else { &mut param.value } = params::byte(turned);
    }
}

fn ratio(ui: &mut Ui, rect: Rect, param: &mut Param, color: Color32) {
    let mut terms = Param::ratio(param.value);
    let captions = [words::ratio(param.value), params::meaning(Role::Tune, *param)];
    let width = vec2(rect.width() / 2.0, 0.0);
    for (index, description) in params::RATIO.iter().enumerate() {
        let cell = rect.with_max_x(rect.center().x).translate(width * index as f32);
        byte_knob(ui, cell, description, &mut terms[index], color, &captions[index]);
    }
    param.value = words::ratio_byte(terms);
}

/// A knob for a plain byte.
pub fn byte_knob(
    ui: &mut Ui,
    rect: Rect,
    param: &'static Description,
    byte: &mut u8,
    color: Color32,
    caption: &str,
) {
    let knob = Knob { param, value: (*byte).into(), color, unused: None, warning: None };
    let marks = Marks { from: None, caption: Some(caption) };
    *byte = knob.show_marked(ui, rect, marks).map_or(*byte, params::byte);
}
