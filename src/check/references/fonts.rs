//! Lends svgplay's fonts to usvg, which draws the references that are SVG.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use usvg::{FontData, FontKey, FontResolver, FontStyle};

use crate::base::syntax::joined;
use crate::css::font::{Face, FontDescription, FontList, Fonts};

pub struct ReferenceFonts {
    fonts: Fonts,
    /// The faces that usvg has been given. A key is an index into this.
    faces: Mutex<Vec<Arc<Face>>>,
}

impl ReferenceFonts {
    pub fn new(fonts: Fonts) -> Self {
        Self {
            fonts,
            faces: Mutex::default(),
        }
    }

    fn list(&self, font: &usvg::Font) -> Arc<FontList> {
        self.fonts.list(&FontDescription {
            weight: font.weight(),
            is_slanted: font.style() != FontStyle::Normal,
            ..FontDescription::regular(&joined(font.families(), ","))
        })
    }

    fn faces(&self) -> MutexGuard<'_, Vec<Arc<Face>>> {
        self.faces.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn key(&self, face: &Arc<Face>) -> FontKey {
        let mut faces = self.faces();
        let index = faces.iter().position(|known| known.id == face.id);
        let index = index.unwrap_or_else(|| {
            faces.push(face.clone());
            faces.len() - 1
        });
        FontKey(index as u64)
    }
}

impl FontResolver for ReferenceFonts {
    fn select_font(&self, font: &usvg::Font) -> Option<FontKey> {
        Some(self.key(&self.list(font).primary().face))
    }

    fn select_fallback(&self, c: char, font: &usvg::Font, used: &[FontKey]) -> Option<FontKey> {
        let key = self.key(&self.list(font).font_for(&c.to_string()).face);
        (!used.contains(&key)).then_some(key)
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        let data = self.faces().get(key.0 as usize)?.bytes.clone();
        Some(FontData { data, index: 0 })
    }
}
