//! What all the cases of a run share.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::{LoadOptions, RenderOptions};

#[derive(Clone, Debug, Default)]
pub struct Checker {
    pub load_options: LoadOptions,
    /// The renderer and the framing. Each case has its own size.
    pub render_options: RenderOptions,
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

    /// The padding is inside the canvas, whose size the case has fixed.
    pub fn render_options(&self, (width, height): (u32, u32)) -> RenderOptions {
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
