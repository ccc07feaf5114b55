//! The CSS cascade: from style sheets and attributes to each element's declared values, and on to computed ones.

mod cascade;
mod computed;
mod conditions;
mod declaration;
mod geometry;
mod selector;
mod sheet;
mod shorthand;
mod variables;

pub use cascade::{AttrSet, Cascade, Declared};
pub use computed::Style;
pub use conditions::Environment;
pub use declaration::{Declaration, Declarations};
pub use geometry::{Axis, outline};
pub use selector::Interaction;
pub use sheet::{FontFace, Keyframes, Sheet};
pub use shorthand::expand;
pub use variables::Variables;
