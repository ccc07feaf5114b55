//! The options that a snapshot was recorded with.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::base::error::Result;
use crate::base::files::way_from;
use crate::check::options::CheckOptions;
use crate::document::Edit;
use crate::load::Preferences;
use crate::{ColorScheme, Renderer};

/// Each field is named as its flag is, and is left out if it has the default. Paths are from the
/// manifest's folder.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct DrawnWith {
    #[serde(flatten)]
    pub set: SnapshotSet,
    #[serde(skip_serializing_if = "is_default")]
    no_system_fonts: bool,
    #[serde(skip_serializing_if = "is_default")]
    font_dir: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    resources: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    renderer: Option<OtherRenderer>,
    #[serde(skip_serializing_if = "is_default")]
    crop: Option<[f64; 4]>,
    #[serde(skip_serializing_if = "is_default")]
    trim: bool,
    #[serde(skip_serializing_if = "is_default")]
    padding: u32,
}

/// The options that ask for another picture of a document. A file has a snapshot for each that it was
/// blessed with.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(default)]
pub struct SnapshotSet {
    #[serde(skip_serializing_if = "is_default")]
    color_scheme: Option<OtherScheme>,
    #[serde(skip_serializing_if = "is_default")]
    color: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    reduced_motion: bool,
    #[serde(skip_serializing_if = "is_default")]
    lang: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    select: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    stylesheet: Vec<String>,
    /// The texts of the style sheets, if not all of them are files.
    #[serde(skip_serializing_if = "is_default")]
    css: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    text: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    set: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    var: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum OtherScheme {
    Dark,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum OtherRenderer {
    Resvg,
}

impl DrawnWith {
    /// What of some options a manifest in a folder can hold.
    pub fn of(checker: &CheckOptions, folder: &Path) -> Self {
        let (load, render) = (&checker.load_options, &checker.render_options);
        let preferences = &load.preferences;
        let way_to = |path: &Path| way_from(folder, path);

        let mut set = SnapshotSet {
            color_scheme: preferences.prefers_dark.then_some(OtherScheme::Dark),
            color: preferences.color.clone(),
            reduced_motion: preferences.prefers_reduced_motion,
            lang: Some(preferences.language.clone())
                .filter(|tag| *tag != Preferences::default().language),
            select: preferences.selected_id.clone(),
            ..SnapshotSet::default()
        };
        for edit in &preferences.edits {
            match edit {
                Edit::Text { id, text } => set.text.push(format!("{id}={text}")),
                Edit::Set { id, name, value } => set.set.push(format!("{id}:{name}={value}")),
                Edit::Var { name, value } => set.var.push(format!("{name}={value}")),
            }
        }
        if load.style_sheet_files.len() == preferences.style_sheets.len() {
            set.stylesheet = load
                .style_sheet_files
                .iter()
                .map(|file| way_to(file))
                .collect();
        } else {
            set.css = preferences
                .style_sheets
                .iter()
                .map(|text| text.to_string())
                .collect();
        }

        Self {
            set,
            no_system_fonts: !load.system_fonts,
            font_dir: load
                .font_folders
                .iter()
                .map(|folder| way_to(folder))
                .collect(),
            resources: load.resources.as_deref().map(way_to),
            renderer: render.resvg.map(|_| OtherRenderer::Resvg),
            crop: render
                .crop
                .map(|crop| [crop.x0, crop.y0, crop.width(), crop.height()]),
            trim: render.trims,
            padding: render.padding,
        }
    }

    pub fn is_empty(&self) -> bool {
        is_default(self)
    }

    /// Some options, with these wherever they have the default.
    pub fn under(&self, checker: &CheckOptions, folder: &Path) -> Result<CheckOptions> {
        let mut options = checker.clone();
        if self.is_empty() {
            return Ok(options);
        }

        let mut font_folders = checker.load_options.font_folders.clone();
        if font_folders.is_empty() {
            font_folders.extend(self.font_dir.iter().map(|way| folder.join(way)));
        }
        let system_fonts = checker.load_options.system_fonts && !self.no_system_fonts;
        let mut load = checker.load_options_with_fonts(system_fonts, font_folders);

        let SnapshotSet {
            color_scheme,
            color,
            reduced_motion,
            lang,
            select,
            stylesheet,
            css,
            ..
        } = &self.set;
        if load.preferences.edits.is_empty() {
            load.preferences.edits = self.set.edits()?;
        }
        if load.preferences.style_sheets.is_empty() {
            for way in stylesheet {
                load = load.stylesheet_file(folder.join(way))?;
            }
            for text in css {
                load = load.stylesheet(text);
            }
        }
        if color_scheme.is_some() {
            load = load.color_scheme(ColorScheme::Dark);
        }
        if let Some(color) = color {
            load = load.color(color.parse()?);
        }
        if let Some(tag) = lang {
            load = load.language(tag);
        }
        if let Some(id) = select {
            load = load.select(id);
        }
        load.preferences.prefers_reduced_motion |= reduced_motion;
        load.resources = load
            .resources
            .or(self.resources.as_ref().map(|way| folder.join(way)));
        options.load_options = load;

        let render = &mut options.render_options;
        if let (None, Some([x, y, width, height])) = (render.crop, self.crop) {
            *render = render.clone().crop(x, y, width, height);
        }
        if self.renderer.is_some() {
            *render = render.clone().renderer(Renderer::Resvg);
        }
        if render.padding == 0 {
            render.padding = self.padding;
        }
        render.trims |= self.trim;
        Ok(options)
    }
}

impl SnapshotSet {
    pub fn is_plain(&self) -> bool {
        is_default(self)
    }

    /// Such as `dark` or `dark, #ffffff`. It is empty for the plain set.
    pub fn label(&self) -> String {
        let mut parts = Vec::new();

        parts.extend(self.color_scheme.map(|_| "dark"));
        parts.extend(self.color.as_deref().map(|color| {
            color
                .strip_suffix("ff")
                .filter(|rgb| rgb.len() == 7)
                .unwrap_or(color)
        }));
        parts.extend(self.reduced_motion.then_some("reduced motion"));
        parts.extend(self.lang.as_deref());
        parts.extend(self.select.as_deref());
        parts.extend(
            self.stylesheet
                .iter()
                .filter_map(|way| way.rsplit('/').next()),
        );
        parts.extend(self.css.first().map(|_| "styled"));
        parts.extend(
            self.text
                .iter()
                .chain(&self.set)
                .chain(&self.var)
                .map(String::as_str),
        );
        parts.join(", ")
    }

    fn edits(&self) -> Result<Vec<Edit>> {
        let texts = self.text.iter().map(|written| Edit::parse_text(written));
        let settings = self.set.iter().map(|written| Edit::parse_set(written));
        let variables = self.var.iter().map(|written| Edit::parse_var(written));
        texts.chain(settings).chain(variables).collect()
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
