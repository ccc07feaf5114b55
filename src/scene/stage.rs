//! A loaded document: its timeline and all that it links to. Every player of the document shares one.

use std::sync::Arc;

use kurbo::Size;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::text::Layout;
use super::{audit, viewport};
use crate::animation::{Extent, Score, Timeline};
use crate::assets::{Bitmap, Cache, FontLibrary, Fonts, PixelCache};
use crate::deadline::Deadline;
use crate::document::{Dom, Links};
use crate::error::{Error, ErrorKind, Position, Result, Warnings};
use crate::style::{Environment, Sheet};
use crate::value::Attr;

const IMAGE_BUDGET: usize = 256 << 20;
const TEXT_BUDGET: usize = 64 << 20;
const FILTER_BUDGET: usize = 4 << 20;
/// How deeply SVG images may hold SVG images.
const DEEPEST_IMAGE: usize = 3;

pub struct Stage {
    /// At the natural size, with no events.
    pub timeline: Timeline,
    /// The size that the document asks for.
    pub size: Size,
    pub(super) fonts: Fonts,
    /// By URL.
    pub(super) pictures: FxHashMap<Arc<str>, Picture>,
    /// Shaped text and parsed filters, by their markup.
    pub(super) layouts: Cache<String, Option<Arc<Layout>>>,
    pub(super) filters: Cache<String, Option<Arc<usvg::filter::Filter>>>,
    pub(super) uses_context_paint: bool,
    /// How many elements it has once every `<use>` is expanded.
    weight: usize,
}

pub enum Picture {
    Bitmap(Arc<Bitmap>),
    Svg(Arc<Stage>),
}

/// What the documents nested in one another share.
struct Loading<'a> {
    library: &'a Arc<FontLibrary>,
    dark: bool,
    deadline: Deadline,
    decoded: Arc<PixelCache>,
    bitmaps: usize,
    bytes: usize,
}

impl Stage {
    pub fn load(
        bytes: &[u8],
        links: &Links,
        library: &Arc<FontLibrary>,
        dark: bool,
        deadline: Deadline,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let mut loading =
            Loading { library, dark, deadline, decoded: Arc::new(Cache::new(IMAGE_BUDGET)), bitmaps: 0, bytes: 0 };
        loading.stage(bytes, links, 0, warnings)
    }

    /// The extent of a timeline of this document, with those of the SVG images in it.
    pub fn extent(&self, timeline: &Timeline) -> Extent {
        let mut extent = timeline.extent();
        for picture in self.pictures.values() {
            if let Picture::Svg(stage) = picture {
                extent.include(stage.extent(&stage.timeline));
            }
        }
        extent
    }
}

impl Loading<'_> {
    fn stage(&mut self, bytes: &[u8], links: &Links, depth: usize, warnings: &mut Warnings) -> Result<Stage> {
        let bytes = crate::document::inflate(bytes)?;
        self.bytes += bytes.len();
        crate::limits::LINKED_BYTES.check(self.bytes)?;
        let dom = Dom::parse(&bytes, warnings)?;
        self.deadline.check()?;
        let sheet = Sheet::load(&dom, links, warnings)?;
        let fonts = Fonts::new(self.library.clone(), &sheet.font_faces, links, warnings);
        self.deadline.check()?;
        let score = Arc::new(Score::compile(dom, sheet, warnings)?);

        // The size may come from CSS, which may itself ask about the size.
        let mut environment = Environment { viewport: viewport::DEFAULT_SIZE, dark: self.dark };
        let mut timeline = Timeline::new(score.clone(), environment, warnings)?;
        environment.viewport = viewport::natural_size(&timeline);
        timeline = match timeline.resized(environment) {
            Some(resized) => resized,
            None => Timeline::new(score.clone(), environment, warnings)?,
        };
        let pictures = self.pictures(&score, links, depth, warnings)?;
        links.check()?;
        let weigh = |url: &str| if let Some(Picture::Svg(stage)) = pictures.get(url) { stage.weight } else { 0 };
        Ok(Stage {
            weight: audit::expansion(&score, &weigh, warnings)?,
            uses_context_paint: audit::features(&timeline, warnings),
            size: environment.viewport,
            layouts: Cache::new(TEXT_BUDGET),
            filters: Cache::new(FILTER_BUDGET),
            timeline,
            fonts,
            pictures,
        })
    }

    fn pictures(
        &mut self,
        score: &Score,
        links: &Links,
        depth: usize,
        warnings: &mut Warnings,
    ) -> Result<FxHashMap<Arc<str>, Picture>> {
        let mut pictures = FxHashMap::default();
        let mut bitmaps = Vec::new();
        for (id, element) in score.dom.elements().filter(|(_, element)| matches!(element.tag(), "image" | "feImage")) {
            for url in score.possible_values(id, Attr::Href).map(|value| value.text()) {
                if url.is_empty() || url.starts_with('#') || pictures.contains_key(url) {
                    continue;
                }
                self.deadline.check()?;
                let linked = links.fetch(url, None).map_err(Error::malformed);
                match linked.and_then(|linked| self.picture(linked.bytes, depth)) {
                    Ok(picture) => {
                        if let Picture::Bitmap(bitmap) = &picture {
                            bitmaps.push((url, element.position, bitmap.clone()));
                        }
                        pictures.insert(url.into(), picture);
                    }
                    Err(error) => leave_out(error, element.position, warnings)?,
                }
            }
        }

        // Only decoding a bitmap shows that it is whole. Its pixels stay in the cache for drawing.
        let decode = |(_, _, bitmap): &(&str, Position, Arc<Bitmap>)| {
            self.deadline.check()?;
            bitmap.pixels(0).map(drop)
        };
        let outcomes: Vec<Result<()>> = if bitmaps.len() > 1 && !self.deadline.is_set() {
            bitmaps.par_iter().map(decode).collect()
        } else {
            bitmaps.iter().map(decode).collect()
        };
        for ((url, position, _), outcome) in bitmaps.into_iter().zip(outcomes) {
            if let Err(error) = outcome {
                pictures.remove(url);
                leave_out(error, position, warnings)?;
            }
        }
        Ok(pictures)
    }

    fn picture(&mut self, bytes: Vec<u8>, depth: usize) -> Result<Picture> {
        if let Some(format) = Bitmap::format_of(&bytes) {
            self.bitmaps += 1;
            return Ok(Picture::Bitmap(Arc::new(Bitmap::new(bytes, format, self.bitmaps, &self.decoded)?)));
        } else if depth >= DEEPEST_IMAGE {
            return Err(Error::malformed("SVG images are nested too deeply"));
        }
        // As in browsers, an SVG image cannot link to other files.
        match self.stage(&bytes, &Links::default(), depth + 1, &mut Warnings::default()) {
            Ok(stage) => Ok(Picture::Svg(Arc::new(stage))),
            Err(error) if error.kind() == ErrorKind::Malformed => {
                Err(Error::malformed("the data is not a PNG, JPEG, GIF, WebP or SVG image"))
            }
            Err(error) => Err(error),
        }
    }
}

/// A bad image is left out with a warning. A limit or the deadline refuses the whole document.
fn leave_out(error: Error, position: Position, warnings: &mut Warnings) -> Result<()> {
    if error.kind() != ErrorKind::Malformed {
        return Err(error.at(position));
    }
    warnings.add(position, format!("{error}, so this image is left out"));
    Ok(())
}
