//! Text that is not laid out until its outlines or its box are needed.

use std::sync::{Arc, OnceLock};

use crate::load::assets::PixelCache;
use crate::text::{SvgText, TextLayout, TextShaper};

pub struct LazyLayout {
    pub source: SvgText,
    shaper: Arc<TextShaper>,
    /// For the glyphs that are bitmaps.
    pub(super) decoded_images: Arc<PixelCache>,
    layout: OnceLock<TextLayout>,
}

impl LazyLayout {
    pub fn new(
        source: SvgText,
        shaper: Arc<TextShaper>,
        decoded_images: Arc<PixelCache>,
    ) -> Arc<Self> {
        Arc::new(Self {
            source,
            shaper,
            decoded_images,
            layout: OnceLock::new(),
        })
    }

    pub fn get(&self) -> &TextLayout {
        self.layout.get_or_init(|| self.source.layout(&self.shaper))
    }
}
