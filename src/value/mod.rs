//! Animatable values. Every type offers the same few operations, in `arithmetic`, so the sandwich
//! is written once.

mod arithmetic;
mod attribute;
mod basic_shape;
mod color;
mod filter;
mod keywords;
mod parse;
mod path;
mod position;
mod types;

pub use attribute::{Attr, ValueType};
pub use color::CssColor;
pub use filter::{Adjustment, FilterFunction};
pub use keywords::{BlendMode, FillRule, PointerEvents, ReferenceBox, SpreadMethod, TextTransform};
pub use parse::ValueSyntax;
pub use path::PathData;
pub use position::position;
pub use types::{PendingValue, Value};
