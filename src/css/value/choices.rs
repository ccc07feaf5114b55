//! The keywords of the properties that later stages choose between.

use strum::{Display, EnumString};

/// `fill-rule` and `clip-rule` (SVG 2 §13.4.2).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum FillRule {
    #[default]
    NonZero,
    EvenOdd,
}

/// `spreadMethod` (SVG 2 §14.2.2.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum SpreadMethod {
    #[default]
    Pad,
    Reflect,
    Repeat,
}

/// The box that `transform-box` or a basic shape is measured in (CSS Masking 1 §5.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "kebab-case")]
#[expect(clippy::enum_variant_names, reason = "these are the keywords")]
pub enum ReferenceBox {
    MarginBox,
    BorderBox,
    PaddingBox,
    ContentBox,
    FillBox,
    StrokeBox,
    #[default]
    ViewBox,
}

/// `mix-blend-mode` (Compositing and Blending 2 §3.4.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum BlendMode {
    #[default]
    Normal,
    Multiply,
    Screen,
    Overlay,
    Darken,
    Lighten,
    ColorDodge,
    ColorBurn,
    HardLight,
    SoftLight,
    Difference,
    Exclusion,
    Hue,
    Saturation,
    Color,
    Luminosity,
    PlusLighter,
}

/// `pointer-events` (SVG 2 §15.6).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "camelCase")]
pub enum PointerEvents {
    #[default]
    Auto,
    #[strum(serialize = "bounding-box")]
    BoundingBox,
    VisiblePainted,
    VisibleFill,
    VisibleStroke,
    Visible,
    Painted,
    Fill,
    Stroke,
    All,
    None,
}

/// `text-transform` (CSS Text 3 §2.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum TextTransform {
    #[default]
    None,
    Uppercase,
    Lowercase,
    Capitalize,
}

/// The style of a border or an outline (CSS Backgrounds 3 §3.2).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum LineStyle {
    #[default]
    None,
    Auto,
    Hidden,
    Dotted,
    Dashed,
    Solid,
    Double,
    Groove,
    Ridge,
    Inset,
    Outset,
}

/// `white-space-collapse` (CSS Text 4 §4.1), with the keywords of `white-space` that stand for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum WhiteSpaceCollapse {
    #[default]
    #[strum(serialize = "collapse", serialize = "normal", serialize = "nowrap")]
    Collapse,
    #[strum(serialize = "preserve", serialize = "pre", serialize = "pre-wrap")]
    Preserve,
    #[strum(serialize = "preserve-breaks", serialize = "pre-line")]
    PreserveBreaks,
    BreakSpaces,
}
