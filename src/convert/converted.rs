//! What a conversion gives.

use crate::base::error::Warning;

/// A converted document, and what is worth knowing of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converted {
    /// The file.
    pub bytes: Vec<u8>,
    /// What became pictures or was lost, by its place in the source. The document's own warnings
    /// are not among them.
    pub warnings: Vec<Warning>,
    /// What you may not have meant, each with its remedy.
    pub notes: Vec<String>,
    /// How many keyframes were written.
    pub keyframes: usize,
    /// How many pictures stand in for what the format cannot express.
    pub pictures: usize,
    /// Whether the document needed nothing, so that the file is its source.
    pub is_unchanged: bool,
}
