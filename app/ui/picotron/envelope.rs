//! The editor for an instrument's envelopes.

mod curves;
mod steps;

use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::params::Param;
use blipsmith_core::bank::picotron::{ENVELOPES_SHOWN, defaults, params, tree};
use eframe::egui::{Popup, PopupCloseBehavior, Rect, Sense, Ui, vec2};
use synth::picotron::{Contour, Envelope, Instrument, Track};

use super::knobs::byte_knob;
use super::{Draft, switch};
use crate::ui::theme::{GAP, Palette};
use crate::ui::widgets::card;
use crate::ui::widgets::choice::{chip, chips};
use crate::ui::widgets::number::number;

/// The speed that the editor's own notes have, for times that follow the track.
const ROW_TICKS: u32 = Track::DEFAULT_SPEED as u32;

/// The number of an envelope on its way to a knob.
pub struct Dragged(pub u8);

pub fn show(
    ui: &mut Ui,
    rect: Rect,
    draft: &mut Draft<Instrument>,
    shown: &mut u8,
    playhead: Option<f32>,
) {
    let mut card = card::titled(ui, rect, "Envelope");
    tabs(&mut card.header, draft, shown);
    let index = usize::from(*shown);
    let mut envelope = draft.envelopes[index];
    card::from_right(&mut card.header, |ui| options(ui, &mut envelope));

    let (body, ui) = (card.body.max_rect(), &mut card.body);
    let knobs_width = (body.width() * 0.26).clamp(136.0, 300.0);
    let [plot, knobs] = card::columns(body, [body.width() - knobs_width - GAP, knobs_width]);
    let caption = users(draft, *shown);
    match envelope.contour() {
        Contour::Adsr => curves::adsr(ui, plot, &mut envelope, &caption, playhead),
        Contour::Lfo => curves::lfo(ui, plot, &mut envelope, &caption, playhead),
        Contour::Data => steps::show(ui, plot, &mut envelope, &caption, playhead),
    }
    dials(ui, knobs, &mut envelope);
    if envelope != draft.envelopes[index] {
        draft.edit(&format!("Change envelope {index}")).envelopes[index] = envelope;
    }
}

fn users(instrument: &Instrument, envelope: u8) -> String {
    let mut knobs: Vec<_> = tree::moved_by(instrument, envelope)
        .map(|(kind, knob)| {
            format!("{} {}", kind.word(), params::of_knob(knob).label.to_lowercase())
        })
        .collect();
    knobs.dedup();
    match knobs[..] {
        [] => "Moves nothing yet: drag its number onto a knob".to_owned(),
        _ => format!("Moves {}", knobs.join(", ")),
    }
}

/// Those that Picotron's own editor hides are shown only if a knob uses them.
fn tabs(ui: &mut Ui, instrument: &Instrument, shown: &mut u8) {
    let (palette, count) = (Palette::of(ui), instrument.envelopes.len() as u8);
    let is_used = |number| tree::moved_by(instrument, number).next().is_some();
    let has_tab = |&number: &u8| number < ENVELOPES_SHOWN || (number < count && is_used(number));
    *shown = Some(*shown).filter(has_tab).unwrap_or(0);
    ui.spacing_mut().item_spacing.x = 1.0;
    for number in (0..count).filter(has_tab) {
        let name = format!("Envelope {number}");
        let tab = chip(ui, &number.to_string(), &name, number == *shown, palette.accent)
            .interact(Sense::DRAG);
        if is_used(number) {
            ui.painter().circle_filled(
                tab.rect.center_bottom() - vec2(0.0, 2.0),
                1.5,
                palette.accent,
            );
        }
        tab.dnd_set_drag_payload(Dragged(number));
        if tab.clicked() || tab.drag_started() {
            *shown = number;
        }
        tab.on_hover_text(format!("{name}. Drag it onto a knob to move that knob."));
    }
}

fn options(ui: &mut Ui, envelope: &mut Envelope) {
    let accent = Palette::of(ui).accent;
    let more = chip(ui, "More", "More envelope settings", false, accent);
    Popup::from_toggle_button_response(&more)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .show(|ui| more_settings(ui, envelope));
    let help =
        "Changing to or from Steps starts with new settings, because the kinds share their bytes.";
    if let Some(contour) = chips(ui, "Kind", envelope.contour(), accent, help) {
        defaults::set_contour(envelope, contour);
    }
}

fn more_settings(ui: &mut Ui, envelope: &mut Envelope) {
    // For steps, these are the knobs.
    if envelope.contour() != Contour::Data {
        for (param, byte) in timing(envelope) {
            let typed = ui.horizontal(|ui| number(ui, param, (*byte).into())).inner;
            *byte = typed.map_or(*byte, params::byte);
        }
    }
    let flags = [
        ("Smooth", Envelope::SMOOTH, "Steps glide into each other."),
        (
            "Random start",
            Envelope::RANDOM_START,
            "Each note starts somewhere before the start step.",
        ),
    ];
    for (label, flag, help) in flags {
        if let Some(is_on) = switch(ui, label, envelope.flags.has(flag), help) {
            envelope.flags.set(flag, is_on);
        }
    }
}

fn timing(envelope: &mut Envelope) -> [(&'static Param, &mut u8); 4] {
    [
        (&params::STEP_TICKS, &mut envelope.speed),
        (&params::FIRST_STEP, &mut envelope.start),
        (&params::STEP_LOOP_START, &mut envelope.loop_start),
        (&params::STEP_LOOP_END, &mut envelope.loop_end),
    ]
}

/// Two by two.
fn dials(ui: &mut Ui, rect: Rect, envelope: &mut Envelope) {
    let (before, size) = (*envelope, rect.size() / 2.0);
    let knobs: Vec<_> = match before.contour() {
        Contour::Adsr => params::ADSR.iter().zip(&mut envelope.data).collect(),
        Contour::Lfo => {
            let bytes = envelope.data.get_disjoint_mut([Envelope::PERIOD, Envelope::PHASE]);
            [&params::PERIOD, &params::LFO_PHASE]
                .into_iter()
                .zip(bytes.into_iter().flatten())
                .collect()
        }
        Contour::Data => timing(envelope).into(),
    };
    let top = if knobs.len() > 2 { 0.0 } else { 0.5 };
    for (index, (param, byte)) in knobs.into_iter().enumerate() {
        let caption = match param.key {
            "attack" | "decay" | "release" => params::time(before.ticks(index)),
            "sustain" => format!("{:.0} %", f32::from(*byte) / 2.55),
            "period" | "speed" if *byte == 0 => "A row".to_owned(),
            "period" => params::time(before.period_ticks(ROW_TICKS)),
            "speed" => params::time(before.step_ticks(ROW_TICKS)),
            "phase" => format!("{:.0}°", f32::from(*byte) * 360.0 / 256.0),
            "loop_end" if before.loop_end <= before.loop_start => "No loop".to_owned(),
            _ => String::new(),
        };
        let corner = rect.min + size * vec2((index % 2) as f32, top + (index / 2) as f32);
        byte_knob(
            ui,
            Rect::from_min_size(corner, size).shrink2(vec2(0.0, 3.0)),
            param,
            byte,
            Palette::of(ui).accent,
            &caption,
        );
    }
}
