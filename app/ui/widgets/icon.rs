//! Small line drawings, and buttons that show one.

use std::f32::consts::TAU;

use blipsmith_core::bank::waveform::Waveform;
use eframe::egui::{
    Color32, Painter, Pos2, Rect, Response, Role, Sense, Shape, Stroke, StrokeKind, Ui, Vec2,
    WidgetInfo, vec2,
};

use crate::ui::theme::Palette;

#[derive(Clone, Copy, PartialEq)]
pub enum Icon {
    Play,
    Stop,
    Repeat,
    Bolt,
    Speaker,
    Plus,
    Copy,
    Trash,
    Up,
    Down,
    Warning,
    Pause,
    Piano,
    Close,
    Pencil,
    /// Shut or open.
    Lock(bool),
    Wave(Waveform),
}

impl Icon {
    /// Draws the icon about `centre`, `size` across.
    pub fn paint(self, painter: &Painter, centre: Pos2, size: f32, color: Color32) {
        let place = |points: &[(f32, f32)]| -> Vec<Pos2> {
            points.iter().map(|&(x, y)| centre + vec2(x, y) * size / 2.0).collect()
        };
        let line = |points: &[(f32, f32)]| _ = painter.line(place(points), Stroke::new(1.4, color));
        let fill = |points: &[(f32, f32)]| {
            _ = painter.add(Shape::convex_polygon(place(points), color, Stroke::NONE))
        };
        let curve = |point: &dyn Fn(f32) -> (f32, f32)| {
            line(&(0..=16).map(|i| point(i as f32 / 16.0)).collect::<Vec<_>>())
        };
        match self {
            Self::Play => fill(&[(-0.65, -0.9), (0.9, 0.0), (-0.65, 0.9)]),
            Self::Stop => fill(&[(-0.75, -0.75), (0.75, -0.75), (0.75, 0.75), (-0.75, 0.75)]),
            Self::Repeat => {
                curve(&|t| (0.8 * (0.4 + t * 5.0).cos(), 0.8 * (0.4 + t * 5.0).sin()));
                fill(&[(0.95, -1.0), (0.95, -0.1), (0.05, -0.2)]);
            }
            Self::Bolt => {
                fill(&[(0.3, -1.1), (0.1, 0.2), (-0.75, 0.2)]);
                fill(&[(-0.3, 1.1), (-0.1, -0.2), (0.75, -0.2)]);
            }
            Self::Speaker => {
                fill(&[(-1.0, -0.35), (-0.4, -0.35), (-0.4, 0.35), (-1.0, 0.35)]);
                fill(&[(-0.55, -0.35), (0.15, -0.9), (0.15, 0.9), (-0.55, 0.35)]);
                curve(&|t| (0.9 * (t * 1.6 - 0.8).cos(), 0.9 * (t * 1.6 - 0.8).sin()));
            }
            Self::Plus => {
                line(&[(-0.8, 0.0), (0.8, 0.0)]);
                line(&[(0.0, -0.8), (0.0, 0.8)]);
            }
            Self::Copy => {
                line(&[(-0.35, -0.35), (0.85, -0.35), (0.85, 0.85), (-0.35, 0.85), (-0.35, -0.4)]);
                line(&[(-0.85, 0.4), (-0.85, -0.85), (0.4, -0.85)]);
            }
            Self::Trash => {
                line(&[(-0.9, -0.55), (0.9, -0.55)]);
                line(&[(-0.3, -0.9), (0.3, -0.9)]);
                line(&[(-0.65, -0.55), (-0.5, 0.9), (0.5, 0.9), (0.65, -0.55)]);
            }
            Self::Pause => {
                for x in [-0.7, 0.2] {
                    fill(&[(x, -0.8), (x + 0.5, -0.8), (x + 0.5, 0.8), (x, 0.8)]);
                }
            }
            Self::Piano => {
                line(&[(-1.1, -0.8), (1.1, -0.8), (1.1, 0.8), (-1.1, 0.8), (-1.1, -0.85)]);
                for x in [-0.37, 0.37] {
                    line(&[(x, 0.0), (x, 0.8)]);
                    fill(&[(x - 0.2, -0.8), (x + 0.2, -0.8), (x + 0.2, 0.2), (x - 0.2, 0.2)]);
                }
            }
            Self::Pencil => line(&[
                (-0.9, 0.9),
                (-0.7, 0.25),
                (0.45, -0.9),
                (0.9, -0.45),
                (-0.25, 0.7),
                (-0.9, 0.9),
            ]),
            Self::Close => {
                line(&[(-0.7, -0.7), (0.7, 0.7)]);
                line(&[(-0.7, 0.7), (0.7, -0.7)]);
            }
            Self::Lock(is_shut) => {
                fill(&[(-0.85, -0.1), (0.85, -0.1), (0.85, 1.05), (-0.85, 1.05)]);
                let turn = if is_shut { TAU / 2.0 } else { TAU / 3.0 };
                curve(&|t| {
                    (-0.5 * (t * turn).cos(), -0.1 - 0.9 * (t * turn).sin().max(0.0).sqrt())
                });
            }
            Self::Up => line(&[(-0.7, 0.35), (0.0, -0.35), (0.7, 0.35)]),
            Self::Down => line(&[(-0.7, -0.35), (0.0, 0.35), (0.7, -0.35)]),
            Self::Warning => {
                fill(&[(0.0, -0.95), (1.05, 0.85), (-1.05, 0.85)]);
                let ink = Stroke::new(
                    1.3,
                    if color.intensity() > 0.5 { Color32::BLACK } else { Color32::WHITE },
                );
                painter.line(place(&[(0.0, -0.35), (0.0, 0.25)]), ink);
                painter.line(place(&[(0.0, 0.42), (0.0, 0.66)]), ink);
            }
            Self::Wave(Waveform::Pulse) => line(&[
                (-1.1, 0.65),
                (-0.6, 0.65),
                (-0.6, -0.65),
                (0.4, -0.65),
                (0.4, 0.65),
                (1.1, 0.65),
            ]),
            Self::Wave(Waveform::Triangle) => {
                line(&[(-1.1, 0.0), (-0.55, -0.65), (0.55, 0.65), (1.1, 0.0)])
            }
            Self::Wave(Waveform::Saw) => {
                line(&[(-1.1, 0.65), (-0.05, -0.65), (-0.05, 0.65), (1.0, -0.65), (1.0, 0.65)])
            }
            Self::Wave(Waveform::Sine) => curve(&|t| (2.2 * t - 1.1, -0.65 * (TAU * t).sin())),
            Self::Wave(Waveform::Noise) => {
                for (index, height) in [0.3, 0.75, 0.4, 0.85, 0.25].into_iter().enumerate() {
                    let x = index as f32 * 0.5 - 1.0;
                    line(&[(x, -height), (x, height)]);
                }
            }
        }
    }
}

/// A button. `name` is what a screen reader says, and `is_on` makes it a toggle.
pub fn button(ui: &mut Ui, icon: Icon, name: &str, is_on: Option<bool>, size: Vec2) -> Response {
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    response.widget_info(|| WidgetInfo {
        selected: is_on,
        ..WidgetInfo::labeled(Role::Button, ui.is_enabled(), name)
    });
    let color =
        backdrop(ui, rect, &response, is_on == Some(true), ui.visuals().selection.stroke.color);
    icon.paint(ui.painter(), rect.center(), size.y * 0.52, color);
    response
}

/// Paints the background of a flat button, and returns the colour for what is on it.
pub fn backdrop(ui: &Ui, rect: Rect, response: &Response, is_on: bool, color: Color32) -> Color32 {
    let palette = Palette::of(ui);
    let (fill, ink) = match (is_on, response.hovered()) {
        (true, _) => (color.gamma_multiply(0.2), color),
        (false, true) => (palette.raised, palette.text),
        (false, false) => (Color32::TRANSPARENT, palette.weak),
    };
    let outline = if response.has_focus() { Stroke::new(1.0, color) } else { Stroke::NONE };
    ui.painter().rect(rect, 5, fill, outline, StrokeKind::Inside);
    ink
}
