//! Fonts: those that are installed, those that a document brings, and the choice between them
//! (CSS Fonts 4 §4 and §5).
//!
//! A `face` is a font file. An `instance` is a face as a style uses it, and a `list` gives the
//! instance for each character.

mod description;
mod face;
mod file;
mod han;
mod host;
mod instance;
mod library;
mod list;
mod matching;
mod set;
mod supply;
mod web;

pub use description::{FontDescription, stretch_percentage};
pub use face::{Face, FontMetrics};
pub use han::HanForms;
pub use host::FontHost;
pub use instance::Font;
pub use library::{FontLibrary, checked_font};
#[cfg(feature = "check")]
pub use list::FontList;
pub use list::Fonts;
pub use supply::FontSupply;
pub use web::FontFaceRule;
