//! What all the cases of a run share.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::{LoadOptions, RenderOptions, Renderer};

#[derive(Clone, Debug, Default)]
pub struct Checker {
    pub load_options: LoadOptions,
    pub renderer: Renderer,
    /// How long one case may take.
    pub timeout: Option<Duration>,
    /// By how many levels a channel may differ from a snapshot.
    pub tolerance: u8,
}

impl Checker {
    /// A case's links may lead anywhere below its manifest's folder.
    pub fn load_options_in(&self, folder: &Path) -> LoadOptions {
        match self.load_options.resources {
            Some(_) => self.load_options.clone(),
            None => self.load_options.clone().resources(folder),
        }
    }

    pub fn render_options(&self, (width, height): (u32, u32)) -> RenderOptions {
        RenderOptions::default()
            .width(width)
            .height(height)
            .renderer(self.renderer)
    }

    /// The deadline of work that starts now.
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.timeout.map(|timeout| Instant::now() + timeout)
    }
}
