//! The export dialog: a row for each field, with some ready answers and room to type another.

use crate::viewer::export::{ExportChoices, ExportField};
use crate::viewer::worker::ExportPreview;

#[derive(Default)]
pub struct ExportForm {
    pub choices: ExportChoices,
    /// The row that the keys go to.
    pub focus: ExportField,
    /// What the choices last came to, or what is wrong with them.
    pub plan: Option<Result<ExportPreview, String>>,
    /// The share that is done, while an export is running.
    pub progress: Option<f64>,
}

/// A ready answer.
pub struct Preset {
    pub label: &'static str,
    pub text: String,
}

impl ExportForm {
    /// Moves the focus down by so many rows, and round from the last to the first.
    pub fn move_focus(&mut self, by: isize) {
        let count = ExportField::ALL.len() as isize;
        let place = (self.focus as isize + by.signum()).rem_euclid(count);
        self.focus = ExportField::ALL[place as usize];
    }

    /// Takes the preset that is so many to the right of the present one.
    pub fn step(&mut self, by: isize, side_in_window: Option<u32>) {
        let mut presets = presets(self.focus, side_in_window);
        let text = &mut self.choices[self.focus];

        if let Some(last) = presets.len().checked_sub(1) {
            let current = presets.iter().position(|preset| preset.text == *text);
            let next = current.map_or(last, |place| place.saturating_add_signed(by).min(last));
            *text = presets.swap_remove(next).text;
        }
    }

    /// The text that typing goes to, unless the row has only presets.
    pub fn typed_text(&mut self) -> Option<&mut String> {
        takes_typing(self.focus).then(|| &mut self.choices[self.focus])
    }
}

pub fn takes_typing(field: ExportField) -> bool {
    !matches!(field, ExportField::Format | ExportField::Intro)
}

/// The first is the default, which is no text.
pub fn presets(field: ExportField, side_in_window: Option<u32>) -> Vec<Preset> {
    let fixed: &[(&str, &str)] = match field {
        ExportField::Format => &[
            ("GIF", ""),
            ("WebP", "webp"),
            ("APNG", "apng"),
            ("MP4", "mp4"),
            ("WebM", "webm"),
        ],
        ExportField::Size => &[("Own", ""), ("128", "128"), ("512", "512")],
        ExportField::Rate => &[("Auto", ""), ("15", "15"), ("30", "30"), ("50", "50")],
        ExportField::Background => &[("Own", ""), ("White", "white"), ("Black", "black")],
        ExportField::Limit => &[
            ("None", ""),
            ("256kB", "256kB"),
            ("1MB", "1MB"),
            ("8MB", "8MB"),
        ],
        ExportField::Intro => &[("Auto", ""), ("With", "intro"), ("Without", "no-intro")],
        ExportField::Destination => &[],
    };

    let mut presets = Vec::new();
    for (label, text) in fixed {
        presets.push(Preset {
            label,
            text: text.to_string(),
        });
    }
    if let (ExportField::Size, Some(side)) = (field, side_in_window) {
        presets.push(Preset {
            label: "Window",
            text: side.to_string(),
        });
    }
    presets
}
