//! Animatable values. Every type offers the same few operations, in `arithmetic`, so the sandwich
//! is written once.

mod arithmetic;
mod attribute;
mod basic_shape;
mod choices;
mod color;
mod color_syntax;
mod custom;
mod filter;
mod gradient;
mod keyword;
mod list;
mod parse;
mod path;
mod position;
mod shadow;
mod table;
mod tokens;
mod types;
mod value_type;

pub use attribute::BORDER_SIDES;
pub use choices::{
    BlendMode, FillRule, LineStyle, PointerEvents, ReferenceBox, SpreadMethod, TextTransform,
    WhiteSpaceCollapse,
};
pub use color::CssColor;
pub use custom::{CustomSyntax, CustomValue};
pub use filter::{Adjustment, FilterFunction};
pub use gradient::{CssGradient, GradientShape, GradientStop, RadialExtent, RadialSize};
pub use keyword::Keyword;
pub use parse::ValueSyntax;
pub use path::PathData;
pub use position::four_sides;
pub use shadow::Shadow;
pub use table::Attr;
#[cfg(feature = "html")]
pub use tokens::ratio;
pub use types::{PendingValue, Value};
pub use value_type::ValueType;
