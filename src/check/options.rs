//! What all the cases of a run share.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::{LoadOptions, RenderOptions};

/// How the cases of a [`Suite`](crate::check::Suite) are chosen, drawn and compared.
#[derive(Clone, Debug, Default)]
pub struct CheckOptions {
    pub(super) load_options: LoadOptions,
    pub(super) render_options: RenderOptions,
    pub(super) timeout: Option<Duration>,
    pub(super) tolerance: u8,
    pub(super) prefixes: Vec<String>,
    pub(super) may_be_empty: bool,
    /// `load_options` with each choice of fonts that a snapshot remembers, since looking those up is slow.
    /// Clones share it until they get other options for loading.
    pub(super) font_choices: Arc<Mutex<Vec<LoadOptions>>>,
}

impl CheckOptions {
    /// How each document is loaded. By default its links may lead anywhere below its manifest.
    pub fn load(self, load_options: LoadOptions) -> Self {
        Self {
            load_options,
            font_choices: Arc::default(),
            ..self
        }
    }

    /// The renderer and the framing. Each case has its own size.
    pub fn render(self, render_options: RenderOptions) -> Self {
        Self {
            render_options,
            ..self
        }
    }

    /// How long one case may take. By default there is no limit.
    pub fn timeout(self, timeout: impl Into<Option<Duration>>) -> Self {
        Self {
            timeout: timeout.into(),
            ..self
        }
    }

    /// By how many levels of 255 a channel may differ from a snapshot. The default is 0.
    pub fn tolerance(self, tolerance: u8) -> Self {
        Self { tolerance, ..self }
    }

    /// Takes only the cases whose ids start with this, or with another that is given.
    pub fn only(mut self, prefix: impl Into<String>) -> Self {
        self.prefixes.push(prefix.into());
        self
    }

    /// Whether finding no case is in order, as it is when blessing has just removed the last. By
    /// default that is an error.
    pub fn allow_empty(self, may_be_empty: bool) -> Self {
        Self {
            may_be_empty,
            ..self
        }
    }

    pub(super) fn wants(&self, id: &str) -> bool {
        self.prefixes.is_empty() || self.prefixes.iter().any(|prefix| id.starts_with(prefix))
    }

    /// A case's links may lead anywhere below its manifest's folder.
    pub(super) fn load_options_in(&self, folder: &Path) -> LoadOptions {
        match self.load_options.resources {
            Some(_) => self.load_options.clone(),
            None => self.load_options.clone().resources(folder),
        }
    }

    pub(super) fn load_options_with_fonts(
        &self,
        system_fonts: bool,
        folders: Vec<PathBuf>,
    ) -> LoadOptions {
        let own = &self.load_options;
        let has_them = |options: &&LoadOptions| {
            options.system_fonts == system_fonts && options.font_folders == folders
        };

        let mut choices = self
            .font_choices
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = [own].into_iter().chain(&*choices).find(has_them) {
            return own.clone().with_fonts_of(known);
        }

        let mut options = own.clone();
        options.font_folders = folders;
        choices.push(options.system_fonts(system_fonts));
        choices[choices.len() - 1].clone()
    }

    /// The padding is inside the canvas, whose size the case has fixed.
    pub(super) fn render_options(&self, (width, height): (u32, u32)) -> RenderOptions {
        let inner = |side: u32| side.saturating_sub(self.render_options.padding.saturating_mul(2));
        self.render_options
            .clone()
            .width(inner(width))
            .height(inner(height))
    }

    /// The deadline of work that starts now.
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.timeout.map(|timeout| Instant::now() + timeout)
    }
}
