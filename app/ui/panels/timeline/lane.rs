//! One layer on the timeline: its switches, and a bar to drag in start and length.

use blipsmith_core::bank::Selection;
use blipsmith_core::bank::layers::{DELAY, DURATION, EngineLayer, LayerPatch, LayerSummary};
use eframe::egui::{
    Align2, Color32, CursorIcon, Rect, Response, Role, Sense, Shape, Stroke, StrokeKind, Ui,
    WidgetInfo, pos2, vec2,
};

use crate::ui::action::Action;
use crate::ui::context::PanelContext;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::icon::{self, Icon};
use crate::ui::widgets::mute_solo::mute_solo;
use crate::ui::widgets::ruler::TimeAxis;
use crate::ui::widgets::{card, text};

/// Points within which an edge is caught, by the pointer or by another layer's edge.
const REACH: f32 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
enum Grip {
    Whole,
    Start,
    End,
}

pub struct LaneView<'a> {
    pub patches: &'a [LayerPatch],
    pub selection: Selection,
    pub axis: TimeAxis,
    pub is_warned: bool,
}

impl LaneView<'_> {
    pub fn show(&self, ui: &mut Ui, (gutter, track): (Rect, Rect), cx: &mut PanelContext) {
        let Selection { item, part } = self.selection;
        let (ui, summary) = (&mut card::row(ui, gutter.union(track), part), self.patch().summary());
        let mut touched =
            ui.interact(gutter.union(track), ui.make_persistent_id("lane"), Sense::CLICK);
        let is_selected = cx.document.selection() == self.selection;
        touched.widget_info(|| {
            WidgetInfo::selected(
                Role::ListBoxOption,
                true,
                is_selected,
                format!("Layer {}", part + 1),
            )
        });

        let (palette, switches) = (Palette::of(ui), &mut cx.audition.mute_solo);
        let color = if switches.hears(part) { palette.layer(part) } else { palette.faint };
        let plate = gutter.shrink2(vec2(0.0, 1.0)).with_max_x(gutter.right() - 6.0);
        icon::backdrop(ui, plate, &touched, is_selected, color);
        Icon::Wave(summary.wave).paint(
            ui.painter(),
            pos2(plate.left() + 14.0, plate.center().y),
            12.0,
            color,
        );
        let (name, room) =
            (format!("{} {}", part + 1, summary.label), plate.with_min_x(plate.left() + 28.0));
        text::fitted(ui, room, Align2::LEFT_CENTER, &name, theme::font(12.0), palette.text);
        mute_solo(ui, plate, switches, "layer", part);

        let bar = self.paint_bar(ui, track, &summary, is_selected, color);
        for (grip, rect) in grips(bar).into_iter().take(if summary.loops { 1 } else { 3 }) {
            let response =
                ui.interact(rect, ui.make_persistent_id(grip), Sense::CLICK | Sense::DRAG);
            response.widget_info(|| {
                WidgetInfo::labeled(Role::Unknown, true, format!("Layer {} {grip:?}", part + 1))
            });
            let (label, cursor) = match grip {
                Grip::Whole => ("Move layer", CursorIcon::Grab),
                Grip::Start | Grip::End => ("Resize layer", CursorIcon::ResizeHorizontal),
            };
            if let Some([delay, duration]) = self.dragged(ui, &response, grip) {
                let mut patches = self.patches.to_vec();
                patches[part].set(DELAY, delay);
                patches[part].set(DURATION, duration);
                cx.document.edit_layered(label, |sounds| sounds.set_patches(item.index, patches));
            }
            touched |= response.on_hover_and_drag_cursor(cursor);
        }
        if touched.is_pointer_button_down_on() || touched.clicked() || touched.secondary_clicked() {
            cx.document.select(self.selection);
        }
        touched.context_menu(|ui| cx.menu_entries(ui, &[Action::ON_LAYER]));
    }

    fn patch(&self) -> &dyn EngineLayer {
        &*self.patches[self.selection.part]
    }

    /// Returns where the held part of the layer is.
    fn paint_bar(
        &self,
        ui: &Ui,
        track: Rect,
        summary: &LayerSummary,
        is_selected: bool,
        color: Color32,
    ) -> Rect {
        let (palette, painter, axis) = (Palette::of(ui), ui.painter_at(track), self.axis);
        let [delay, duration] = times(self.patch());
        let left = axis.x(delay);
        let right = if summary.loops {
            track.right() + 8.0
        } else {
            axis.x(delay + duration).max(left + 3.0)
        };
        let bar = Rect::from_x_y_ranges(
            left..=right,
            track.y_range().shrink((track.height() * 0.14).round()),
        );

        let fill = color.gamma_multiply(if is_selected { 0.42 } else { 0.22 });
        let tail_end = summary.sounding_time.map_or(track.right(), |time| axis.x(delay + time));
        if tail_end > right + 1.0 {
            let tail = vec![
                bar.right_top() + vec2(0.0, 2.0),
                pos2(tail_end, bar.bottom()),
                bar.right_bottom(),
            ];
            painter.add(Shape::convex_polygon(tail, fill.gamma_multiply(0.6), Stroke::NONE));
        }
        let outline = Stroke::new(if is_selected { 1.5 } else { 1.0 }, color);
        painter.rect(bar, 4, fill, outline, StrokeKind::Inside);

        let mut words = bar.intersect(track).shrink2(vec2(7.0, 0.0));
        let badges =
            [(self.is_warned, Icon::Warning), (!self.patch().locks().is_empty(), Icon::Lock(true))];
        for (_, badge) in badges.into_iter().filter(|(is_shown, _)| *is_shown) {
            badge.paint(&painter, pos2(words.left() + 5.0, bar.center().y), 10.5, palette.warning);
            words.min.x += 15.0;
        }
        if let Some(name) = summary.caption.as_deref().filter(|_| words.width() > 24.0) {
            text::fitted(ui, words, Align2::LEFT_CENTER, name, theme::font(11.0), palette.text);
        }
        bar
    }

    /// The start and the length that a drag gives. Edges snap to other layers' unless Shift is down.
    fn dragged(&self, ui: &Ui, response: &Response, grip: Grip) -> Option<[f32; 2]> {
        let (axis, patch) = (self.axis, self.patch());
        if response.drag_started() {
            ui.data_mut(|data| data.insert_temp(response.id, times(patch)));
        }
        let moved = axis.seconds(
            axis.across.min + response.total_drag_delta().filter(|_| response.dragged())?.x,
        );
        let [start, length]: [f32; 2] = ui.data(|data| data.get_temp(response.id))?;

        let snaps = !ui.input(|input| input.modifiers.shift);
        let others = self
            .patches
            .iter()
            .enumerate()
            .filter(|&(part, _)| snaps && part != self.selection.part);
        let edges = others
            .map(|(_, other)| times(&**other))
            .flat_map(|[start, length]| [start, start + length]);
        let snapped = |time: f32| {
            edges.clone().find(|&edge| (axis.x(edge) - axis.x(time)).abs() < REACH).unwrap_or(time)
        };
        let (delay, duration) = (patch.param(DELAY), patch.param(DURATION));
        let shortest = duration.range[0];
        let dragged = match grip {
            Grip::Whole => [delay.tidy(snapped(start + moved)), length],
            Grip::End => {
                [start, duration.tidy((snapped(start + length + moved) - start).max(shortest))]
            }
            Grip::Start => {
                let later = delay.tidy(snapped(start + moved).min(start + length - shortest));
                [later, duration.tidy(start + length - later)]
            }
        };
        (dragged != times(patch)).then_some(dragged)
    }
}

fn times(patch: &dyn EngineLayer) -> [f32; 2] {
    [patch.get(DELAY), patch.get(DURATION)]
}

/// A short bar's edges are taken hold of from outside it.
fn grips(bar: Rect) -> [(Grip, Rect); 3] {
    let edge = |x: f32| Rect::from_x_y_ranges(x - REACH..=x + REACH, bar.y_range());
    let start = if bar.width() > 5.0 * REACH { bar.left() } else { bar.left() - 3.0 * REACH };
    let end = if bar.width() > 3.0 * REACH { bar.right() } else { bar.right() + REACH };
    [
        (Grip::Whole, bar.expand2(vec2(REACH, 0.0))),
        (Grip::Start, edge(start)),
        (Grip::End, edge(end)),
    ]
}
