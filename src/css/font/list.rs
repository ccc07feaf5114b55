//! Chooses fonts as a browser does: the document's own, then installed ones, then those built into
//! svgplay (CSS Fonts 4 §5.2 to §5.4).

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use icu_properties::props::{BinaryProperty, DefaultIgnorableCodePoint, EmojiPresentation};
use rustc_hash::FxHashMap;

use super::description::{Family, FontDescription, GenericFamily};
use super::instance::Font;
use super::library::FontLibrary;
use super::matching::best_faces;
use super::set::{FontSet, InstalledFace};
use super::web::{self, FaceAdjustments, FontFaceRule, WebFace};
use crate::base::cache::Cache;
use crate::base::error::Warnings;
use crate::document::Links;

/// An animated weight asks for a new list on each frame.
const MAX_LISTS: usize = 256;

const TEXT_SELECTOR: char = '\u{fe0e}';
const EMOJI_SELECTOR: char = '\u{fe0f}';

/// The fonts of one document.
pub struct Fonts {
    sources: Arc<FontSources>,
    /// By description. The sources never change, and [`MAX_LISTS`] bounds it.
    lists: Cache<FontDescription, Arc<FontList>>,
}

struct FontSources {
    library: Arc<FontLibrary>,
    /// By family, in lower case.
    web_faces: FxHashMap<String, Vec<WebFace>>,
}

/// The fonts that one description leads to, in the order in which they are tried.
pub struct FontList {
    sources: Arc<FontSources>,
    description: FontDescription,
    /// A family's files are not read until a character gets as far as that.
    families: Vec<(Family, OnceLock<Vec<Arc<Font>>>)>,
    /// How many of those the style names. The rest are the defaults.
    named_count: usize,
    /// The fonts that no family named, by the id of their face. The installed faces bound it.
    fallbacks: Mutex<FxHashMap<usize, Arc<Font>>>,
}

impl Fonts {
    pub fn new(
        library: Arc<FontLibrary>,
        rules: &[FontFaceRule],
        links: &Links,
        warnings: &mut Warnings,
    ) -> Self {
        let web_faces = web::load(rules, &library, links, warnings);
        Self {
            sources: Arc::new(FontSources { library, web_faces }),
            lists: Cache::new(MAX_LISTS),
        }
    }

    pub fn list(&self, description: &FontDescription) -> Arc<FontList> {
        let make = || Arc::new(FontList::new(self.sources.clone(), description.clone()));
        self.lists.get(description, make, |_| 1)
    }

    /// Whether any font at all has a character, or it needs none.
    pub fn can_draw(&self, c: char) -> bool {
        let mut web_faces = self.sources.web_faces.values().flatten();
        needs_no_glyph(c) || web_faces.any(|web| web.face.has(c)) || self.sources.library.has(c)
    }
}

impl FontList {
    fn new(sources: Arc<FontSources>, description: FontDescription) -> Self {
        let mut families = description.family_list();
        let named_count = families.len();
        families.extend([GenericFamily::Serif, GenericFamily::SansSerif].map(Family::Generic));

        Self {
            sources,
            description,
            families: families
                .into_iter()
                .map(|family| (family, OnceLock::new()))
                .collect(),
            named_count,
            fallbacks: Mutex::default(),
        }
    }

    /// The "first available font", whose metrics stand for the whole list.
    pub fn primary(&self) -> &Arc<Font> {
        let mut fonts = self.fonts(self.families.len());
        fonts
            .find(|font| font.is_for(' '))
            .expect("a serif font is built in")
    }

    /// The font for a grapheme cluster (§5.3). If none has it, that is the primary font, which then
    /// draws its sign for a missing glyph.
    pub fn font_for(&self, cluster: &str) -> Arc<Font> {
        let characters = || cluster.chars().filter(|c| !needs_no_glyph(*c));
        let Some(base) = characters().next() else {
            return self.primary().clone();
        };
        let all_fonts = || self.fonts(self.families.len());

        if is_emoji(cluster, base)
            && let Some(font) = self.color_font(base)
        {
            return font;
        }

        let with_all = all_fonts().find(|font| characters().all(|c| font.has(c)));
        with_all
            .or_else(|| all_fonts().find(|font| font.has(base)))
            .cloned()
            .or_else(|| self.fallback(base, false))
            .unwrap_or_else(|| self.primary().clone())
    }

    fn color_font(&self, c: char) -> Option<Arc<Font>> {
        let mut named = self.fonts(self.named_count);
        let chosen = named.find(|font| font.face.has_color_glyphs && font.has(c));
        chosen.cloned().or_else(|| self.fallback(c, true))
    }

    fn fallback(&self, c: char, needs_color: bool) -> Option<Arc<Font>> {
        let library = &self.sources.library;
        let find = |set: &FontSet| set.find_with(c, needs_color, &self.description);
        let found = find(library.installed()).or_else(|| find(library.built_in()))?;

        let mut fallbacks = self
            .fallbacks
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let font = fallbacks
            .entry(found.0.id)
            .or_insert_with(|| self.instance(found));
        Some(font.clone())
    }

    /// The fonts of the first `count` families.
    fn fonts(&self, count: usize) -> impl Iterator<Item = &Arc<Font>> {
        let families = self.families[..count].iter();
        families.flat_map(|(family, fonts)| fonts.get_or_init(|| self.load(family)))
    }

    fn load(&self, family: &Family) -> Vec<Arc<Font>> {
        let FontSources { library, web_faces } = &*self.sources;
        let wanted = &self.description;

        let installed = match family {
            Family::Named(name) if let Some(faces) = web_faces.get(name) => {
                let best = best_faces(faces, |web| web.capabilities, wanted);
                let instance = |web: &WebFace| {
                    Font::new(web.face.clone(), web.capabilities, &web.adjustments, wanted)
                };
                return best
                    .into_iter()
                    .map(|index| instance(&faces[index]))
                    .collect();
            }
            Family::Named(name) => library.named(name, wanted),
            Family::Generic(generic) => library.generic(*generic, wanted),
        };
        Vec::from_iter(installed.map(|found| self.instance(found)))
    }

    fn instance(&self, (face, capabilities): InstalledFace) -> Arc<Font> {
        Font::new(
            face,
            capabilities,
            &FaceAdjustments::default(),
            &self.description,
        )
    }
}

fn needs_no_glyph(c: char) -> bool {
    // An atomic inline stands in the text as this.
    const OBJECT_REPLACEMENT: char = '\u{fffc}';

    c.is_control()
        || c == OBJECT_REPLACEMENT
        || !c.is_ascii() && DefaultIgnorableCodePoint::for_char(c)
}

/// Whether a cluster asks for colour (Unicode Emoji §4).
fn is_emoji(cluster: &str, base: char) -> bool {
    !cluster.is_ascii()
        && !cluster.contains(TEXT_SELECTOR)
        && (cluster.contains(EMOJI_SELECTOR) || EmojiPresentation::for_char(base))
}

impl fmt::Debug for Fonts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_set()
            .entries(self.sources.web_faces.keys())
            .finish()
    }
}
