//! What the user asks of an export.

use std::ops::{Index, IndexMut, Range};

use crate::Time;
use crate::viewer::playlist::PlaylistItem;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ExportField {
    /// An extension.
    #[default]
    Format,
    /// The longer side in pixels.
    Size,
    Rate,
    Background,
    Limit,
    /// The flag that decides it, without its dashes.
    Intro,
    Destination,
}

/// The text of each field, as the command line would take it. An empty one has its default.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ExportChoices([String; ExportField::ALL.len()]);

pub struct ExportRequest {
    pub subject: ExportSubject,
    pub choices: ExportChoices,
}

pub enum ExportSubject {
    /// The one that is open, with its events so far. Without a `section`, it is the clip.
    Document { section: Option<Range<Time>> },
    Items {
        items: Vec<PlaylistItem>,
        is_whole_playlist: bool,
    },
}

impl ExportField {
    pub const ALL: [Self; 7] = [
        Self::Format,
        Self::Size,
        Self::Rate,
        Self::Background,
        Self::Limit,
        Self::Intro,
        Self::Destination,
    ];
}

impl ExportChoices {
    /// `None` if the field has its default.
    pub fn given(&self, field: ExportField) -> Option<&str> {
        Some(self[field].trim()).filter(|text| !text.is_empty())
    }

    pub fn extension(&self) -> &str {
        self.given(ExportField::Format).unwrap_or("gif")
    }
}

impl Index<ExportField> for ExportChoices {
    type Output = String;

    fn index(&self, field: ExportField) -> &String {
        &self.0[field as usize]
    }
}

impl IndexMut<ExportField> for ExportChoices {
    fn index_mut(&mut self, field: ExportField) -> &mut String {
        &mut self.0[field as usize]
    }
}
