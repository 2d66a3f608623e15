//! Colours, type and spacing.

use std::sync::Arc;

use eframe::egui::{
    self, Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, FontTweak,
    Margin, Shadow, Stroke, TextStyle, Theme, Ui, vec2,
};
use eframe::epaint::text::VariationCoords;

/// The Inter typeface, under the SIL Open Font License in `app/fonts/OFL.txt`.
static INTER: &[u8] = include_bytes!("../fonts/InterVariable.ttf");

/// Between cards.
pub const GAP: f32 = 8.0;
pub const RADIUS: u8 = 7;

pub struct Palette {
    pub window: Color32,
    pub card: Color32,
    /// Behind plots and text fields.
    pub well: Color32,
    /// Buttons and knob caps.
    pub raised: Color32,
    pub hovered: Color32,
    pub line: Color32,
    pub text: Color32,
    pub weak: Color32,
    pub faint: Color32,
    pub accent: Color32,
    pub warning: Color32,
    pub error: Color32,
    layers: [Color32; 8],
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

static DARK: Palette = Palette {
    window: rgb(0x0E1015),
    card: rgb(0x191C24),
    well: rgb(0x101319),
    raised: rgb(0x272C38),
    hovered: rgb(0x343B4B),
    line: rgb(0x2B303C),
    text: rgb(0xE6E9F0),
    weak: rgb(0x99A2B5),
    faint: rgb(0x6B7488),
    accent: rgb(0x4FD8BE),
    warning: rgb(0xFFC04D),
    error: rgb(0xFF7070),
    layers: [
        rgb(0x4FD8BE),
        rgb(0xA88BFF),
        rgb(0xFF7EB0),
        rgb(0x5CB3FF),
        rgb(0xA5DE5C),
        rgb(0xFF9468),
        rgb(0xE08CF0),
        rgb(0x8FA3FF),
    ],
};

static LIGHT: Palette = Palette {
    window: rgb(0xECEEF2),
    card: rgb(0xFFFFFF),
    well: rgb(0xF0F2F6),
    raised: rgb(0xDBDFE8),
    hovered: rgb(0xCBD1DD),
    line: rgb(0xD3D8E1),
    text: rgb(0x1B1F29),
    weak: rgb(0x535C6E),
    faint: rgb(0x7F889A),
    accent: rgb(0x05866F),
    warning: rgb(0xA86400),
    error: rgb(0xC62F2F),
    layers: [
        rgb(0x05866F),
        rgb(0x6F48DB),
        rgb(0xCF2F74),
        rgb(0x1673CC),
        rgb(0x4E8A0A),
        rgb(0xCC5220),
        rgb(0xA536BA),
        rgb(0x4459D1),
    ],
};

impl Palette {
    pub fn of(ui: &Ui) -> &'static Self {
        if ui.visuals().dark_mode { &DARK } else { &LIGHT }
    }

    /// The colour of a sound's layer or a song's track, wherever it appears.
    pub fn layer(&self, index: usize) -> Color32 {
        self.layers[index % self.layers.len()]
    }
}

pub fn font(size: f32) -> FontId {
    stepped(size, FontFamily::Proportional)
}

pub fn bold(size: f32) -> FontId {
    stepped(size, FontFamily::Name("bold".into()))
}

pub fn monospace(size: f32) -> FontId {
    stepped(size, FontFamily::Monospace)
}

/// egui keeps the glyphs of every size it has drawn, and some sizes follow the window's.
fn stepped(size: f32, family: FontFamily) -> FontId {
    FontId::new((size * 2.0).floor() / 2.0, family)
}

pub fn install(ctx: &Context) {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    for (name, weight, family) in
        [("Inter", 420.0, FontFamily::Proportional), ("Inter Bold", 620.0, bold(0.0).family)]
    {
        let tweak =
            FontTweak { coords: VariationCoords::new([(b"wght", weight)]), ..FontTweak::default() };
        let data = FontData::from_static(INTER).tweak(tweak);
        fonts.font_data.insert(name.to_owned(), Arc::new(data));
        fonts.families.insert(family, [vec![name.to_owned()], fallbacks.clone()].concat());
    }
    ctx.set_fonts(fonts);
    ctx.style_mut_of(Theme::Dark, |style| restyle(style, &DARK));
    ctx.style_mut_of(Theme::Light, |style| restyle(style, &LIGHT));
}

fn restyle(style: &mut egui::Style, palette: &Palette) {
    style.text_styles.extend([
        (TextStyle::Small, font(11.0)),
        (TextStyle::Body, font(12.5)),
        (TextStyle::Button, font(12.5)),
        (TextStyle::Heading, bold(15.0)),
        (TextStyle::Monospace, monospace(11.5)),
    ]);
    style.interaction.selectable_labels = false;
    style.spacing.item_spacing = vec2(6.0, 5.0);
    style.spacing.button_padding = vec2(8.0, 3.0);
    style.spacing.interact_size = vec2(24.0, 22.0);
    style.spacing.window_margin = Margin::same(16);
    style.spacing.tooltip_width = 320.0;
    style.spacing.combo_height = 360.0;
    // Otherwise nothing shows that there is more to scroll to.
    style.spacing.scroll.dormant_handle_opacity = 0.35;
    style.spacing.scroll.floating_width = 4.0;
    style.spacing.slider_rail_height = 4.0;

    let visuals = &mut style.visuals;
    visuals.panel_fill = palette.window;
    visuals.window_fill = palette.card;
    visuals.window_stroke = Stroke::new(1.0, palette.hovered);
    visuals.window_corner_radius = CornerRadius::same(10);
    visuals.popup_shadow =
        Shadow { offset: [0, 4], blur: 14, spread: 0, color: Color32::from_black_alpha(70) };
    visuals.extreme_bg_color = palette.well;
    visuals.faint_bg_color = palette.well;
    visuals.weak_text_color = Some(palette.weak);
    visuals.warn_fg_color = palette.warning;
    visuals.error_fg_color = palette.error;
    visuals.selection.bg_fill = palette.card.lerp_to_gamma(palette.accent, 0.25);
    visuals.selection.stroke = Stroke::new(1.0, palette.accent);
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = egui::style::HandleShape::Circle;
    // A blinking cursor would repaint an idle window.
    visuals.text_cursor.blink = false;
    visuals.text_cursor.stroke.color = palette.accent;

    let widgets = &mut visuals.widgets;
    for (state, fill, outline) in [
        (&mut widgets.noninteractive, palette.card, Stroke::new(1.0, palette.line)),
        (&mut widgets.inactive, palette.raised, Stroke::NONE),
        (&mut widgets.hovered, palette.hovered, Stroke::NONE),
        (&mut widgets.active, palette.hovered, Stroke::new(1.0, palette.accent)),
        (&mut widgets.open, palette.hovered, Stroke::NONE),
    ] {
        (state.bg_fill, state.weak_bg_fill, state.bg_stroke) = (fill, fill, outline);
        state.fg_stroke = Stroke::new(1.0, palette.text);
        state.corner_radius = CornerRadius::same(5);
        state.expansion = 0.0;
    }
}
