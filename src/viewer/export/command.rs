//! The `svgplay render` that does an export.

use std::path::Path;

use super::choices::{ExportChoices, ExportField};
use crate::viewer::playlist::{Flag, ItemOptions};
use crate::{ColorScheme, Document, ExportOptions, RenderOptions};

/// Reads the words that follow `svgplay`. The error says what is wrong with them.
pub type CommandReader = fn(&[String]) -> Result<CommandOptions, String>;

/// What a command does with each of its documents.
pub struct CommandOptions {
    pub export: ExportOptions,
    pub render: Box<dyn Fn(&Document) -> RenderOptions + Send>,
}

#[derive(Clone)]
pub struct RenderCommand {
    pub inputs: Vec<String>,
    pub output: String,
    flags: Vec<Flag>,
}

impl RenderCommand {
    /// A command with the flags that an item was opened with, and no files yet.
    pub fn new(options: &ItemOptions) -> Self {
        let mut command = Self {
            inputs: Vec::new(),
            output: String::new(),
            flags: options.flags.clone(),
        };

        if options.color_scheme == ColorScheme::Dark {
            command.add("color-scheme", "dark");
        }
        command
    }

    pub fn add(&mut self, name: &str, value: impl ToString) {
        self.flags.push(Flag {
            name: name.into(),
            value: Some(value.to_string()),
        });
    }

    pub fn value_of(&self, name: &str) -> Option<&str> {
        let flag = self.flags.iter().find(|flag| flag.name == name)?;
        flag.value.as_deref()
    }

    pub fn apply(&mut self, choices: &ExportChoices) {
        if let Some(side) = choices.given(ExportField::Size) {
            self.set_longer_side(side);
        }

        let plain = [
            (ExportField::Rate, "fps"),
            (ExportField::Background, "background"),
            (ExportField::Limit, "max-bytes"),
        ];
        for (field, name) in plain {
            if let Some(value) = choices.given(field) {
                self.flags.retain(|flag| flag.name != name);
                self.add(name, value);
            }
        }

        if let Some(name) = choices.given(ExportField::Intro) {
            self.flags.push(Flag {
                name: name.into(),
                value: None,
            });
        }
    }

    /// The words that follow `svgplay`.
    pub fn words(&self) -> Vec<String> {
        let mut words = vec!["render".to_owned(), "-o".to_owned(), self.output.clone()];

        for Flag { name, value } in &self.flags {
            match value {
                Some(value) if value.starts_with('-') => words.push(format!("--{name}={value}")),
                _ => words.extend([format!("--{name}")].into_iter().chain(value.clone())),
            }
        }

        // These come last, since there may be more of them than the dialog can show.
        words.extend(self.inputs.iter().cloned());
        words
    }

    /// The command, quoted for a POSIX shell.
    pub fn line(&self) -> Result<String, String> {
        let words = self.words();
        let line = shlex::try_join(words.iter().map(String::as_str));
        Ok(format!(
            "svgplay {}",
            line.map_err(|cause| cause.to_string())?
        ))
    }

    /// With both a width and a height, the viewport decides the layout, so it is only scaled.
    fn set_longer_side(&mut self, side: &str) {
        let pixels = |text: &str| text.trim_end_matches("px").parse::<f64>().ok();
        let [width, height] = ["width", "height"].map(|name| self.value_of(name).and_then(pixels));
        self.flags.retain(|flag| flag.name != "scale");

        if let (Some(width), Some(height), Some(side)) = (width, height, pixels(side)) {
            return self.add("scale", side / width.max(height));
        }
        self.flags
            .retain(|flag| flag.name != "width" && flag.name != "height");
        self.add("fit", side);
    }
}

/// A path as a word that cannot be taken for a flag.
pub fn path_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    match text.starts_with('-') {
        true => format!("./{text}"),
        false => text.into_owned(),
    }
}

/// A path as a value of `-o` in which no `%` is a placeholder.
pub fn output_word(path: &Path) -> String {
    path_word(path).replace('%', "%%")
}
