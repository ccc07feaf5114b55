//! The document as it was written: an arena tree that is read once and never changes.

mod decode;
mod dom;
mod entities;
mod file_url;
mod links;
mod read;

#[cfg(feature = "cli")]
pub use decode::decode_text;
pub use decode::{decode_style_sheet, inflate, read_limited};
pub use dom::{ChildNode, Dom, Element, ElementId, SheetInstruction};
pub use links::Links;
pub use read::parse;
