//! The interface's colours, type and spacing.

use crate::Color;
use crate::viewer::overlay::TextStyle;

pub const PANEL: Color = Color::rgba(30, 33, 40, 255);
pub const GLASS: Color = Color::rgba(22, 24, 29, 232);
pub const RAISED: Color = Color::rgba(255, 255, 255, 26);
pub const STRIPE: Color = Color::rgba(255, 255, 255, 9);
pub const SHADE: Color = Color::rgba(0, 0, 0, 110);
pub const CHOSEN: Color = Color::rgba(92, 168, 255, 44);
pub const TRACK: Color = Color::rgba(255, 255, 255, 56);
pub const INK: Color = Color::rgba(236, 238, 243, 255);
pub const MUTED: Color = Color::rgba(152, 160, 176, 255);
pub const ACCENT: Color = Color::rgba(92, 168, 255, 255);
pub const ACCENT_DIM: Color = Color::rgba(92, 168, 255, 110);
pub const GUIDE: Color = Color::rgba(255, 64, 160, 255);
pub const GUIDE_DIM: Color = Color::rgba(255, 64, 160, 90);
pub const CAUTION_DIM: Color = Color::rgba(255, 196, 84, 26);
pub const CAUTION: Color = Color::rgba(255, 196, 84, 255);
pub const GOOD: Color = Color::rgba(28, 122, 74, 255);
pub const BAD: Color = Color::rgba(176, 40, 56, 255);

pub const TEXT: TextStyle = TextStyle {
    size: 12.0,
    color: INK,
    bold: false,
};
pub const QUIET: TextStyle = TextStyle {
    color: MUTED,
    ..TEXT
};
pub const SMALL: TextStyle = TextStyle {
    size: 10.5,
    ..QUIET
};
pub const STRONG: TextStyle = TextStyle { bold: true, ..TEXT };

pub const LINE_HEIGHT: f64 = 19.0;
pub const PADDING: f64 = 10.0;
pub const CORNER_RADIUS: f64 = 6.0;
/// From the sides of the window to the scrubber and the timeline.
pub const MARGIN: f64 = 14.0;
