//! What the reader has set, which a browser takes from its own settings and from the page.

use std::sync::Arc;

use crate::document::Edit;

#[derive(Clone, Debug)]
pub struct Preferences {
    pub prefers_dark: bool,
    pub prefers_reduced_motion: bool,
    /// A BCP 47 tag.
    pub language: String,
    /// This field and those after it are for the document itself, and not for the SVG images in it.
    /// The colour is CSS.
    pub color: Option<String>,
    pub style_sheets: Vec<Arc<str>>,
    pub selected_id: Option<String>,
    pub edits: Vec<Edit>,
    /// Whether the document is only there to hold a page of HTML.
    pub wraps_page: bool,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            prefers_dark: false,
            prefers_reduced_motion: false,
            language: "en".into(),
            color: None,
            style_sheets: Vec::new(),
            selected_id: None,
            edits: Vec::new(),
            wraps_page: false,
        }
    }
}
