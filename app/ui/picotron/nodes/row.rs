//! One node in the tree.

use blipsmith_core::bank::picotron::{params, tree, words};
use eframe::egui::{
    Align2, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2,
};
use synth::picotron::{Instrument, Kind, Knob, Node, Param};

use crate::ui::picotron::Draft;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::choice::chip;
use crate::ui::widgets::icon::{self, Icon};
use crate::ui::widgets::{card, text};

const MUTE_WIDTH: f32 = 26.0;

pub struct Row {
    pub index: usize,
    pub depth: usize,
    pub rect: Rect,
}

impl Row {
    pub fn scope(&self) -> Rect {
        let right = self.rect.right() - MUTE_WIDTH - 2.0;
        self.rect
            .shrink2(vec2(0.0, 6.0))
            .with_min_x(right - self.rect.width() * 0.3)
            .with_max_x(right)
    }

    fn dot(&self) -> Pos2 {
        let indent = (self.rect.width() * 0.04).min(16.0);
        self.rect.left_center() + vec2(13.0 + indent * self.depth as f32, 0.0)
    }

    pub fn show(
        &self,
        ui: &mut Ui,
        rows: &[Self],
        draft: &mut Draft<Instrument>,
        selected: &mut usize,
    ) {
        let (palette, index, node) = (Palette::of(ui), self.index, draft.nodes[self.index]);
        let (title, is_selected) = (words::node_title(draft, &node), index == *selected);
        let response =
            ui.interact(self.rect, ui.make_persistent_id(index), Sense::click_and_drag());
        response.widget_info(|| {
            WidgetInfo::selected(
                Role::TreeItem,
                true,
                is_selected,
                format!("Node {index}: {title}"),
            )
        });
        let is_heard = draft.is_heard(index);
        let color = if is_heard { palette.layer(index) } else { palette.faint };
        icon::backdrop(
            ui,
            self.rect.shrink2(vec2(0.0, 1.0)),
            &response,
            is_selected,
            color.gamma_multiply(0.7),
        );

        let (painter, dot) = (ui.painter(), self.dot());
        if let Some(parent) = rows.iter().find(|row| index > 0 && row.index == node.parent()) {
            let top = parent.dot() + vec2(0.0, 7.0);
            painter.line(vec![top, pos2(top.x, dot.y), dot], Stroke::new(1.0, palette.faint));
        }
        match node.kind().is_effect() {
            true => painter.rect_filled(Rect::from_center_size(dot, vec2(9.0, 9.0)), 2, color),
            false => painter.circle_filled(dot, 4.5, color),
        };
        let label = self.rect.with_min_x(dot.x + 11.0).with_max_x(self.scope().left() - 4.0);
        let (upper, lower) = label.split_top_bottom_at_y(dot.y + 1.0);
        let ink = if is_heard { palette.text } else { palette.faint };
        text::fitted(ui, upper, Align2::LEFT_BOTTOM, &title, theme::bold(12.0), ink);
        text::fitted(ui, lower, Align2::LEFT_TOP, &summary(&node), theme::font(10.5), palette.weak);

        let switch = self.rect.with_min_x(self.rect.right() - MUTE_WIDTH + 1.0);
        let (name, is_muted) = (format!("Mute node {index}"), node.flags.has(Node::MUTED));
        let mute = chip(
            &mut card::row(ui, switch, ("mute", index)),
            "M",
            &name,
            is_muted,
            palette.warning,
        );
        if mute.on_hover_text("Leaves out this node and those under it, in the game too.").clicked()
        {
            draft.edit("Mute node").nodes[index].flags.set(Node::MUTED, !is_muted);
        }
        if response.clicked() || response.drag_started() {
            *selected = index;
        }
        if let Some((moved, index)) = self.drag(ui, &response, rows, draft) {
            (*draft.edit("Move node"), *selected) = (moved, index);
        }
    }

    /// Shows where the node would land: ahead of the row whose top is pointed at, or else under it.
    /// Once it is let go, returns the instrument and the node's new index.
    fn drag(
        &self,
        ui: &Ui,
        response: &Response,
        rows: &[Self],
        before: &Instrument,
    ) -> Option<(Instrument, usize)> {
        let is_moving = response.dragged() || response.drag_stopped();
        let pointer = response.interact_pointer_pos().filter(|_| is_moving)?;
        let target = rows.iter().find(|row| row.rect.y_range().contains(pointer.y))?;
        let node = &before.nodes[target.index];
        let is_at_top = pointer.y < target.rect.top() + target.rect.height() / 3.0;
        let goes_ahead = target.index > 0 && (is_at_top || node.kind().is_effect());

        let mut moved = *before;
        let (parent, ahead_of) =
            if goes_ahead { (node.parent(), Some(target.index)) } else { (target.index, None) };
        let index = tree::reparent(&mut moved, self.index, parent, ahead_of)?;
        let stroke = Stroke::new(2.0, Palette::of(ui).accent);
        match goes_ahead {
            true => {
                ui.painter().hline(target.dot().x..=target.rect.right(), target.rect.top(), stroke)
            }
            false => ui.painter().rect_stroke(target.rect, 5, stroke, StrokeKind::Inside),
        };
        response.drag_stopped().then_some((moved, index))
    }
}

/// The place of a node that could be added.
pub fn vacancy(ui: &Ui, rect: Rect) {
    let stroke = Stroke::new(1.0, Palette::of(ui).line.gamma_multiply(0.6));
    ui.painter().rect_stroke(rect.shrink2(vec2(1.0, 3.0)), 5, stroke, StrokeKind::Inside);
}

pub fn add_button(ui: &Ui, vacancy: Rect) -> Response {
    let rect = vacancy.shrink2(vec2(1.0, 3.0));
    let response = ui.interact(rect, ui.make_persistent_id("add"), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Add node"));
    let ink = icon::backdrop(ui, rect, &response, false, Palette::of(ui).accent);
    let words =
        ui.painter().text(rect.center(), Align2::CENTER_CENTER, "Add node", theme::font(12.0), ink);
    Icon::Plus.paint(ui.painter(), words.left_center() - vec2(10.0, 0.0), 10.0, ink);
    response
}

/// The knobs that tell it from its neighbours.
fn summary(node: &Node) -> String {
    let is_telling = |&(knob, param): &(Knob, Param)| match knob {
        Knob::Volume | Knob::Delay | Knob::Feedback | Knob::Gain => true,
        Knob::Low | Knob::High => param.value != 0,
        Knob::Tune => param.value != 0 && node.kind() != Kind::Root,
        _ => false,
    };
    let meanings =
        node.knobs().filter(is_telling).map(|(knob, param)| params::meaning(knob, param));
    meanings.collect::<Vec<_>>().join(" · ")
}
