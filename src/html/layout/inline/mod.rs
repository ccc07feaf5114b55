//! Inline formatting contexts (CSS 2 §9.4.2, and CSS Inline 3).
//!
//! parley shapes and reorders the text, and says where it may break. `content` makes a list of
//! atoms of that. `breaker` takes as many as fit beside the floats, and `line` and `vertical` put
//! them in their places.

mod atom;
mod breaker;
mod content;
mod flow;
mod line;
mod measure;
mod shaping;
mod span;
mod vertical;

pub use atom::InlineContent;
pub use content::InlineItem;
pub use flow::lay_out_inline;
pub use line::InlineLayout;
