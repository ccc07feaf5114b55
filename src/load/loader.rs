//! Reads a document, and the images in it.

use std::sync::Arc;

use super::css_images::css_image_urls;
use super::edits::{apply_edits, raise_edits_over_rules};
use super::expansion::count_elements;
use super::images::{
    UncheckedBitmap, decode_all, decode_all_during, element_image_urls, leave_out, read_bitmap,
};
use super::loaded::{LinkedImage, LinkedImages, LoadedDocument};
use super::never_drawn::NeverDrawn;
use super::omissions::warn_of_omissions;
use super::preferences::Preferences;
use super::unsupported::warn_of_unsupported;
use crate::animation::{CompiledDocument, PossibleValues, Sampler, Timeline};
use crate::base::deadline::Effort;
use crate::base::error::{Error, ErrorKind, Position, Result, Warnings, quote};
use crate::base::limits;
use crate::css::font::{FontLibrary, Fonts};
use crate::css::style::{Environment, load_style_sheets};
use crate::css::viewport::{DEFAULT_SIZE, NaturalDimensions};
use crate::document::{self, Dom, Edit, Element, ElementId, Links, Tag};
use crate::load::assets::{FilterParser, PixelCache};
use crate::text::TextShaper;
use crate::timing::Time;

const DECODED_IMAGE_BUDGET: usize = 256 << 20;

/// How deeply SVG images may hold SVG images.
const MAX_IMAGE_DEPTH: usize = 3;

/// What the documents nested in one another share.
pub struct Loader {
    fonts: Arc<FontLibrary>,
    preferences: Preferences,
    effort: Effort,
    decoded_images: Arc<PixelCache>,
    /// What the frames of animated bitmaps have taken to decode.
    frame_bytes: usize,
    document_bytes: usize,
    depth: usize,
}

impl Loader {
    pub fn new(fonts: Arc<FontLibrary>, preferences: Preferences, effort: Effort) -> Self {
        Self {
            fonts,
            preferences,
            effort,
            decoded_images: Arc::new(PixelCache::new(DECODED_IMAGE_BUDGET)),
            frame_bytes: 0,
            document_bytes: 0,
            depth: 0,
        }
    }

    /// `fragment` is that of the document's URL.
    pub fn load(
        &mut self,
        bytes: &[u8],
        fragment: Option<&str>,
        links: &Links,
        warnings: &mut Warnings,
    ) -> Result<LoadedDocument> {
        let dom = self.read_dom(bytes, fragment, links, warnings)?;
        self.effort.deadline.check()?;

        if !self.is_worth_finding_fonts_during(&dom) {
            return self.load_dom(dom, links, warnings);
        }
        let fonts = self.fonts.clone();
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| fonts.find_installed());
            self.load_dom(dom, links, warnings)
        })
    }

    /// The first frame of a document with text would wait for the installed fonts to be found. If the
    /// document takes a while to load, another core can do that meanwhile.
    fn is_worth_finding_fonts_during(&self, dom: &Dom) -> bool {
        const MIN_ELEMENTS: usize = 256;

        let has_text =
            |(_, element): (_, &Element)| matches!(element.tag(), Tag::Text | Tag::ForeignObject);
        self.effort.is_parallel()
            && self.fonts.has_files_to_find()
            && dom.elements().count() >= MIN_ELEMENTS
            && dom.elements().any(has_text)
    }

    fn load_dom(
        &mut self,
        mut dom: Dom,
        links: &Links,
        warnings: &mut Warnings,
    ) -> Result<LoadedDocument> {
        let extra_sheets = match self.depth {
            0 => self.preferences.style_sheets.as_slice(),
            _ => &[],
        };
        let sheet = load_style_sheets(&dom, extra_sheets, links, warnings)?;
        raise_edits_over_rules(&mut dom, self.edits(), &sheet, &self.default_environment())?;
        dom.add_pseudo_elements(&sheet.pseudo_elements)?;
        let fonts = Arc::new(Fonts::new(
            self.fonts.clone(),
            &sheet.font_faces,
            links,
            warnings,
        ));
        self.effort.deadline.check()?;

        let effort = self.effort;
        let compiled = CompiledDocument::compile(dom, sheet, fonts.clone(), effort, warnings)?;
        let compiled = Arc::new(compiled);

        let mut images = LinkedImages::default();
        let urls = element_image_urls(&compiled);
        let of_elements = self.read_images(urls, &mut images, links, warnings)?;

        // The cascade keeps only one core busy.
        let (outcomes, (timeline, natural, possible)) =
            decode_all_during(&of_elements, effort, || {
                let (timeline, natural) =
                    self.timeline_at_natural_size(compiled.clone(), warnings)?;
                let possible = PossibleValues::of(&timeline)?;
                let never_drawn = NeverDrawn::of(&compiled);
                warn_of_omissions(&compiled.dom, &possible, &never_drawn, warnings);
                warn_of_unsupported(&timeline, &never_drawn, warnings);
                Ok((timeline, natural, possible))
            })?;

        let css_images = css_image_urls(&compiled.dom, &possible);
        let urls = css_images.iter().map(|(url, at)| (url.as_str(), *at));
        let of_css = self.read_images(urls, &mut images, links, warnings)?;
        remove_damaged(&mut images, &of_elements, outcomes, warnings)?;
        remove_damaged(&mut images, &of_css, decode_all(&of_css, effort), warnings)?;
        links.check()?;

        let element_count = count_elements(&compiled, &images, warnings)?;

        Ok(LoadedDocument {
            size: timeline.environment.viewport,
            natural,
            selected_area: None,
            images,
            text_shaper: Arc::new(TextShaper::new(fonts)),
            decoded_images: self.decoded_images.clone(),
            filter_parser: FilterParser::new(),
            possible,
            image_extent: Default::default(),
            css_image_urls: css_images.into_keys().collect(),
            element_count,
            timeline,
        })
    }

    fn read_dom(
        &mut self,
        bytes: &[u8],
        fragment: Option<&str>,
        links: &Links,
        warnings: &mut Warnings,
    ) -> Result<Dom> {
        let bytes = document::inflate(bytes)?;
        self.document_bytes += bytes.len();
        limits::LINKED_BYTES.check(self.document_bytes)?;

        let mut dom = document::parse(&bytes, warnings)
            .map_err(|error| document::other_format_error(&bytes).unwrap_or(error))?;
        apply_edits(&mut dom, self.edits(), warnings)?;
        document::load_external_files(&mut dom, links, warnings)?;

        if let Some(fragment) = fragment
            && !document::select_fragment(&mut dom, fragment)
        {
            let name = quote(&format!("#{fragment}"));
            let message = format!("{name} names no element, so the whole document is shown");
            warnings.add(dom[ElementId::ROOT].position, message);
        }

        dom.set_language(&self.preferences.language);
        if self.depth == 0 {
            if let Some(color) = &self.preferences.color {
                dom.set_default_color(color);
            }
            if self.preferences.wraps_page {
                let page_root = dom.elements().find(|(_, element)| element.is_html());
                dom.page_root = page_root.map(|(id, _)| id);
            }
            if let Some(id) = &self.preferences.selected_id {
                dom.select(id)?;
            }
        }
        Ok(dom)
    }

    /// An SVG image has none of the edits.
    fn edits(&self) -> &[Edit] {
        match self.depth {
            0 => &self.preferences.edits,
            _ => &[],
        }
    }

    fn default_environment(&self) -> Environment {
        Environment {
            viewport: DEFAULT_SIZE,
            prefers_dark: self.preferences.prefers_dark,
            prefers_reduced_motion: self.preferences.prefers_reduced_motion,
        }
    }

    /// The size may come from CSS, which may itself ask about the size. It is first told the
    /// default one.
    fn timeline_at_natural_size(
        &self,
        compiled: Arc<CompiledDocument>,
        warnings: &mut Warnings,
    ) -> Result<(Timeline, NaturalDimensions)> {
        let timeline = Timeline::new(compiled, self.default_environment(), warnings)?;

        let sampler = Sampler::new(&timeline, Time::ZERO);
        let root = sampler.style(ElementId::ROOT, &sampler.initial_style(), None);
        let natural = NaturalDimensions::of_root(&root.base);
        Ok((
            timeline.with_viewport(natural.document_size(), warnings)?,
            natural,
        ))
    }

    /// Adds those that are missing to `images`. Returns the bitmaps among them.
    fn read_images<'u>(
        &mut self,
        urls: impl IntoIterator<Item = (&'u str, Position)>,
        images: &mut LinkedImages,
        links: &Links,
        warnings: &mut Warnings,
    ) -> Result<Vec<UncheckedBitmap>> {
        let mut bitmaps = Vec::new();

        for (url, position) in urls {
            if images.contains_key(url) {
                continue;
            }
            self.effort.deadline.check()?;

            match self.load_image(url, position, links, warnings) {
                Ok(image) => {
                    let url: Arc<str> = url.into();
                    if let LinkedImage::Bitmap(bitmap) = &image {
                        bitmaps.push(UncheckedBitmap {
                            bitmap: bitmap.clone(),
                            url: url.clone(),
                            position,
                        });
                    }
                    images.insert(url, image);
                }
                Err(error) => leave_out(error, position, warnings)?,
            }
        }
        Ok(bitmaps)
    }

    fn load_image(
        &mut self,
        url: &str,
        position: Position,
        links: &Links,
        warnings: &mut Warnings,
    ) -> Result<LinkedImage> {
        let bytes = links.fetch(url, None).map_err(Error::malformed)?.bytes;
        if let Some(bitmap) = read_bitmap(
            &bytes,
            &self.decoded_images,
            &mut self.frame_bytes,
            self.effort.deadline,
        )? {
            return Ok(bitmap);
        }
        if self.depth >= MAX_IMAGE_DEPTH {
            return Err(Error::malformed("SVG images are nested too deeply"));
        }

        // As in browsers, an SVG image cannot link to other files.
        let fragment = url
            .trim_ascii()
            .split_once('#')
            .map(|(_, fragment)| fragment);
        let mut own_warnings = Warnings::default();
        self.depth += 1;
        let nested = self.load(&bytes, fragment, &Links::default(), &mut own_warnings);
        self.depth -= 1;

        match nested {
            Ok(document) => {
                warnings.add_from_image(position, own_warnings);
                Ok(LinkedImage::Svg(Arc::new(document)))
            }
            Err(error) if error.kind() == ErrorKind::Malformed => Err(Error::malformed(
                "the data is not a PNG, JPEG, GIF, WebP or SVG image",
            )),
            Err(error) => Err(error),
        }
    }
}

/// `outcomes` are those of decoding the `bitmaps`.
fn remove_damaged(
    images: &mut LinkedImages,
    bitmaps: &[UncheckedBitmap],
    outcomes: Vec<Result<()>>,
    warnings: &mut Warnings,
) -> Result<()> {
    for (unchecked, outcome) in bitmaps.iter().zip(outcomes) {
        if let Err(error) = outcome {
            images.remove(&unchecked.url);
            leave_out(error, unchecked.position, warnings)?;
        }
    }
    Ok(())
}
