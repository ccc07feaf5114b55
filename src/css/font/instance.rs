//! A face as one style uses it: its axes set, and whatever it lacks synthesized.

use std::sync::{Arc, Mutex, PoisonError};

use kurbo::{Affine, BezPath, Diagonal2, Join};
use parley::{FontFeature, FontVariation};
use rustc_hash::FxHashMap;
use skrifa::instance::{Location, Size};
use skrifa::outline::DrawSettings;
use skrifa::{GlyphId, MetadataProvider, Tag};

use super::description::FontDescription;
use super::face::{Face, FontMetrics, PathPen};
use super::matching::FaceCapabilities;
use super::web::FaceAdjustments;

/// From this weight on, a face is bold (CSS Fonts 4 §2.8.1).
const BOLD_THRESHOLD: u16 = 600;

/// How much wider a synthetic bold makes a stem, in ems, and how a synthetic italic leans. Both are
/// what browsers ask of FreeType.
const EMBOLDENING: f64 = 1.0 / 24.0;
const SYNTHETIC_SLANT: f64 = 0.25;

const EMBOLDENING_MITER_LIMIT: f64 = 4.0;
const EMBOLDENING_TOLERANCE: f64 = 1e-4;

/// The `slnt` of an oblique with no angle (§2.4).
const DEFAULT_SLANT_DEGREES: f32 = -14.0;

const OPTICAL_SIZE: &[u8; 4] = b"opsz";

pub struct Font {
    pub face: Arc<Face>,
    /// What the font size is multiplied by, which is `size-adjust`.
    pub size_factor: f64,
    /// For a font size of 1.
    pub metrics: FontMetrics,
    pub variations: Vec<FontVariation>,
    pub features: Vec<FontFeature>,
    pub location: Location,
    is_emboldened: bool,
    is_sheared: bool,
    ranges: Vec<cssparser::UnicodeRange>,
    /// By glyph. Nothing here changes, and the face's glyphs bound it.
    outlines: Mutex<FxHashMap<u32, Arc<BezPath>>>,
    /// By whole pixel size, which the range of the axis bounds. `None` if sizes all look alike.
    optical_sizes: Option<Mutex<FxHashMap<u16, Arc<Font>>>>,
}

impl Font {
    /// CSS Fonts 4 §7.2 gives the order in which settings override each other.
    pub(super) fn new(
        face: Arc<Face>,
        capabilities: FaceCapabilities,
        adjustments: &FaceAdjustments,
        wanted: &FontDescription,
    ) -> Arc<Self> {
        let axes = face.tables().axes();
        let has_axis = |tag: &[u8; 4]| axes.get_by_tag(Tag::new(tag)).is_some();

        let mut weight = wanted.weight;
        if adjustments.limits_weight || !has_axis(b"wght") {
            weight = capabilities.weight.nearest(weight);
        }
        let mut stretch = wanted.stretch;
        if adjustments.limits_stretch {
            stretch = capabilities.stretch.nearest(stretch);
        }

        let mut settings = vec![(b"wght", f32::from(weight)), (b"wdth", f32::from(stretch))];
        if wanted.is_slanted && has_axis(b"ital") {
            settings.push((b"ital", 1.0));
        } else if wanted.is_slanted {
            settings.push((b"slnt", DEFAULT_SLANT_DEGREES));
        }

        let mut variations = Vec::new();
        for (tag, value) in settings {
            variations.push(FontVariation::new(parley::setting::Tag::new(tag), value));
        }
        for text in [&adjustments.variations, &wanted.variations] {
            variations.extend(FontVariation::parse_css_list(text).map_while(Result::ok));
        }
        variations.retain(|variation| has_axis(&variation.tag.to_bytes()));

        let location = locate(&face, &variations);
        let sets_optical_size = variations
            .iter()
            .any(|axis| axis.tag.to_bytes() == *OPTICAL_SIZE);
        let can_slant = capabilities.is_slanted || has_axis(b"ital") || has_axis(b"slnt");

        let size_factor = adjustments.size.unwrap_or(1.0);
        let metrics = FontMetrics {
            ascent: adjustments.ascent.unwrap_or(face.metrics.ascent),
            descent: adjustments.descent.unwrap_or(face.metrics.descent),
            line_gap: adjustments.line_gap.unwrap_or(face.metrics.line_gap),
            ..face.metrics
        };

        Arc::new(Self {
            size_factor,
            metrics: metrics.scaled(size_factor),
            variations,
            features: FontFeature::parse_css_list(&adjustments.features)
                .map_while(Result::ok)
                .collect(),
            location,
            is_emboldened: wanted.may_synthesize_weight
                && wanted.weight >= BOLD_THRESHOLD
                && weight < BOLD_THRESHOLD,
            is_sheared: wanted.may_synthesize_style && wanted.is_slanted && !can_slant,
            ranges: adjustments.ranges.clone(),
            outlines: Mutex::default(),
            optical_sizes: (has_axis(OPTICAL_SIZE) && !sets_optical_size).then(Mutex::default),
            face: face.clone(),
        })
    }

    /// The font as it is designed for a size, which is `font-optical-sizing: auto` (§8.1).
    pub fn for_size(self: Arc<Self>, size: f64) -> Arc<Self> {
        let Some(sizes) = &self.optical_sizes else {
            return self;
        };
        let axis = self.face.tables().axes().get_by_tag(Tag::new(OPTICAL_SIZE));
        let size = (size as f32)
            .min(axis.map_or(0.0, |axis| axis.max_value()))
            .round();

        let make = || {
            let mut variations = self.variations.clone();
            variations.push(FontVariation::new(
                parley::setting::Tag::new(OPTICAL_SIZE),
                size,
            ));
            Arc::new(Self {
                face: self.face.clone(),
                location: locate(&self.face, &variations),
                variations,
                features: self.features.clone(),
                ranges: self.ranges.clone(),
                outlines: Mutex::default(),
                optical_sizes: None,
                ..*self
            })
        };

        let mut sizes = sizes.lock().unwrap_or_else(PoisonError::into_inner);
        sizes.entry(size as u16).or_insert_with(make).clone()
    }

    pub fn has(&self, c: char) -> bool {
        self.is_for(c) && self.face.has(c)
    }

    /// Whether the font's `unicode-range` has a character.
    pub(super) fn is_for(&self, c: char) -> bool {
        let includes =
            |range: &cssparser::UnicodeRange| (range.start..=range.end).contains(&c.into());
        self.ranges.is_empty() || self.ranges.iter().any(includes)
    }

    /// A glyph as it is drawn: in ems, with y going down.
    pub fn outline(&self, glyph: u32) -> Arc<BezPath> {
        let mut outlines = self.outlines.lock().unwrap_or_else(PoisonError::into_inner);
        outlines
            .entry(glyph)
            .or_insert_with(|| Arc::new(self.synthesize(self.draw(glyph, self.face.to_ems()))))
            .clone()
    }

    /// A glyph as the file has it, through a transform from the font's units.
    pub fn draw(&self, glyph: u32, transform: Affine) -> BezPath {
        let mut pen = PathPen {
            path: BezPath::new(),
            transform,
        };

        if let Some(outline) = self.face.tables().outline_glyphs().get(GlyphId::new(glyph)) {
            // A damaged glyph is drawn as far as it goes.
            let _ = outline.draw(
                DrawSettings::unhinted(Size::unscaled(), &self.location),
                &mut pen,
            );
        }
        pen.path
    }

    fn synthesize(&self, mut path: BezPath) -> BezPath {
        if self.is_emboldened && !path.is_empty() {
            let each_side = EMBOLDENING / 2.0;
            path = kurbo::expand_path(
                &path,
                Diagonal2::new(each_side, each_side),
                Join::Miter,
                EMBOLDENING_MITER_LIMIT,
                EMBOLDENING_TOLERANCE,
            );
        }
        if self.is_sheared {
            path.apply_affine(Affine::skew(-SYNTHETIC_SLANT, 0.0));
        }
        path
    }
}

fn locate(face: &Face, variations: &[FontVariation]) -> Location {
    let settings = variations
        .iter()
        .map(|axis| (Tag::new(&axis.tag.to_bytes()), axis.value));
    face.tables().axes().location(settings)
}
