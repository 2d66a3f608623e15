//! An instrument's tree of nodes.

mod row;
mod scope;

use blipsmith_core::bank::counted;
use blipsmith_core::bank::picotron::{defaults, tree};
use eframe::egui::{Button, Popup, Rect, RichText, Ui, vec2};
use row::Row;
pub use scope::Scopes;
use synth::picotron::Instrument;

use super::{Draft, switch};
use crate::ui::theme::Palette;
use crate::ui::widgets::card;
use crate::ui::widgets::icon::{self, Icon};

const TOOLBAR: f32 = 26.0;

pub fn show(
    ui: &mut Ui,
    rect: Rect,
    draft: &mut Draft<Instrument>,
    selected: &mut usize,
    scopes: &mut Scopes,
    playhead: Option<f32>,
) {
    let mut card = card::titled(ui, rect, "Nodes");
    card::from_right(&mut card.header, |ui| flags(ui, draft));
    let (ui, outline) = (&mut card.body, tree::outline(draft));
    let (list, bar) = ui.max_rect().split_top_bottom_at_y(ui.max_rect().bottom() - TOOLBAR);

    let height = (list.height() / Instrument::NODES as f32).floor();
    let place = |line: usize| {
        Rect::from_min_size(list.min + vec2(0.0, height * line as f32), vec2(list.width(), height))
    };
    let rows: Vec<_> = (outline.into_iter().enumerate())
        .map(|(line, (index, depth))| Row { index, depth, rect: place(line) })
        .collect();
    let traces = scopes.of(ui.ctx(), draft);
    for row in &rows {
        row.show(ui, &rows, draft, selected);
        if let Some(traces) = &traces {
            traces[row.index].paint(ui, row.scope(), Palette::of(ui).layer(row.index), playhead);
        }
    }
    (rows.len()..Instrument::NODES).for_each(|line| row::vacancy(ui, place(line)));
    if (1..Instrument::NODES).contains(&rows.len()) {
        Popup::menu(&row::add_button(ui, place(rows.len())))
            .show(|ui| additions(ui, draft, selected));
    }
    toolbar(&mut card::row(ui, bar.with_min_y(bar.top() + 4.0), "toolbar"), draft, selected);
}

fn flags(ui: &mut Ui, draft: &mut Draft<Instrument>) {
    ui.spacing_mut().item_spacing.x = 2.0;
    for (label, flag, help) in [
        (
            "Wide",
            Instrument::WIDE,
            "Gives each oscillator its own pan. The root's effects then count twice.",
        ),
        (
            "Retrigger",
            Instrument::RETRIGGER,
            "Every row that names it starts a new note, even on the same pitch.",
        ),
    ] {
        if let Some(is_on) = switch(ui, label, draft.flags.has(flag), help) {
            draft.edit(&format!("Change {label}")).flags.set(flag, is_on);
        }
    }
}

/// What can be done to the selected node.
#[derive(Clone, Copy)]
enum Change {
    Up,
    Down,
    Delete,
}

impl Change {
    /// `button` is given its name and whether it can be done, and says whether it is wanted.
    fn offer(
        self,
        draft: &mut Draft<Instrument>,
        selected: &mut usize,
        button: impl FnOnce(&str, bool) -> bool,
    ) {
        let mut changed = **draft;
        let (name, then) = match self {
            Self::Up => ("Move node up", tree::shift(&mut changed, *selected, false)),
            Self::Down => ("Move node down", tree::shift(&mut changed, *selected, true)),
            Self::Delete => {
                let parent = (*selected > 0).then(|| changed.nodes[*selected].parent());
                ("Delete node", parent.inspect(|_| tree::remove(&mut changed, *selected)))
            }
        };
        if let (true, Some(then)) = (button(name, then.is_some()), then) {
            (*draft.edit(name), *selected) = (changed, then);
        }
    }
}

pub fn menu(ui: &mut Ui, draft: &mut Draft<Instrument>, selected: &mut usize) {
    let has_room = (1..Instrument::NODES).contains(&tree::outline(draft).len());
    ui.add_enabled_ui(has_room, |ui| ui.menu_button("Add", |ui| additions(ui, draft, selected)));
    for change in [Change::Up, Change::Down, Change::Delete] {
        change.offer(draft, selected, |name, can| ui.add_enabled(can, Button::new(name)).clicked());
    }
}

fn toolbar(ui: &mut Ui, draft: &mut Draft<Instrument>, selected: &mut usize) {
    ui.spacing_mut().item_spacing.x = 1.0;
    let button = |ui: &mut Ui, icon, name: &str, is_enabled| {
        ui.add_enabled(is_enabled, |ui: &mut Ui| {
            icon::button(ui, icon, name, None, vec2(24.0, 22.0))
        })
        .on_hover_text(name)
    };
    for (icon, change) in [(Icon::Up, Change::Up), (Icon::Down, Change::Down)] {
        change.offer(draft, selected, |name, can| button(ui, icon, name, can).clicked());
    }
    card::from_right(ui, |ui| {
        Change::Delete
            .offer(draft, selected, |name, can| button(ui, Icon::Trash, name, can).clicked());
        let count = format!("A note takes {}", counted(draft.costs().iter().sum(), "node"));
        ui.add_space(4.0);
        ui.label(RichText::new(count).small().color(Palette::of(ui).faint))
            .on_hover_text("A note can have 8, and all channels together 64. The root doesn't count. When it is Wide, the root's effects count twice.");
    });
}

fn additions(ui: &mut Ui, draft: &mut Draft<Instrument>, selected: &mut usize) {
    for (label, node) in defaults::nodes() {
        let parent = defaults::parent(draft, &node, *selected);
        if ui.add_enabled(parent.is_some(), Button::new(label)).clicked() {
            let added = parent.and_then(|parent| tree::add(draft.edit("Add node"), parent, node));
            *selected = added.unwrap_or(*selected);
        }
    }
}
