//! A document's attributes and style sheets in; each element's computed values out, with no
//! animation.
//!
//! `value` has the types and the table of properties, `font` finds the faces that lengths and text
//! need, and `style` is the cascade. `shapes` and `viewport` read a computed style for the path of
//! a shape element, and for where a `viewBox` goes.

pub mod font;
pub mod shapes;
pub mod style;
pub mod value;
pub mod viewport;
