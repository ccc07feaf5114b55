//! Bytes in; the document as it was written out, as an arena tree that never changes once it is loaded.

mod decode;
mod dom;
mod edit;
mod entities;
mod external;
mod file_url;
mod fragment;
mod links;
mod other_formats;
mod pseudo;
mod read;
mod replacement;
mod selection;
mod tag;

pub use decode::decode_text;
pub use decode::{decode_style_sheet, inflate};
#[cfg(feature = "convert")]
pub use dom::SourceSpan;
pub use dom::{
    ChildNode, Dom, Element, ElementId, HTML_NAMESPACE, PseudoElement, SheetInstruction,
};
pub use edit::{Edit, custom_property_name};
pub use external::load_external_files;
pub use fragment::select_fragment;
pub use links::{LinkCallback, Links};
pub use other_formats::other_format_error;
pub use read::parse;
pub use replacement::ShownChild;
pub use tag::{HtmlTag, Tag};
