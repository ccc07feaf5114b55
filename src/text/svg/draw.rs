//! The outlines of placed text, with its decorations.

use kurbo::{Affine, Rect, Vec2};

use super::content::SvgText;
use super::position::{PlacedCluster, position};
use crate::css::font::FontMetrics;
use crate::text::outlines::{DecorationLines, GlyphRun, GlyphRunBuilder, TextLayout};
use crate::text::shaper::TextShaper;

const QUARTER_TURN: Affine = Affine::new([0.0, 1.0, -1.0, 0.0, 0.0, 0.0]);

/// Clusters that are no further apart than this share a decoration.
const MAX_DECORATION_GAP: f64 = 1e-3;

/// What a span's primary font makes of it.
struct SpanGeometry {
    metrics: FontMetrics,
    /// How far below its position its alphabetic baseline is.
    drop: f64,
}

/// The lines of a decoration that are on one side of the glyphs.
type DecorationSide = fn(DecorationLines, &FontMetrics, f64) -> Vec<Rect>;

impl SvgText {
    pub fn layout(&self, shaper: &TextShaper) -> TextLayout {
        let drawer = TextDrawer {
            text: self,
            geometry: self.span_geometry(shaper),
        };

        let mut clusters = position(self, shaper);
        clusters.retain(|cluster| !cluster.is_hidden);

        let mut runs = Vec::new();
        for same_span in clusters.chunk_by(|a, b| drawer.span_of(a) == drawer.span_of(b)) {
            runs.extend(drawer.decorations(same_span, DecorationLines::behind));
            runs.push(drawer.glyphs(same_span));
            runs.extend(drawer.decorations(same_span, DecorationLines::in_front));
        }

        let cells = runs.iter().filter_map(|run| run.cells);
        TextLayout {
            bbox: cells.reduce(|a, b| a.union(b)),
            runs,
        }
    }

    fn span_geometry(&self, shaper: &TextShaper) -> Vec<SpanGeometry> {
        let mut all: Vec<SpanGeometry> = Vec::with_capacity(self.spans.len());
        for span in &self.spans {
            let fonts = shaper.fonts.list(&span.run_style.font);
            let metrics = fonts.primary().metrics.scaled(span.run_style.size);

            all.push(SpanGeometry {
                metrics,
                drop: span.baseline.height(&metrics) - span.shift,
            });
        }
        all
    }
}

struct TextDrawer<'a> {
    text: &'a SvgText,
    geometry: Vec<SpanGeometry>,
}

impl TextDrawer<'_> {
    fn span_of(&self, placed: &PlacedCluster) -> usize {
        self.text.characters[placed.character].span
    }

    /// From coordinates that start at the left end of a cluster's alphabetic baseline.
    fn transform(&self, placed: &PlacedCluster) -> Affine {
        let character = &self.text.characters[placed.character];
        let drop = Vec2::new(0.0, self.geometry[character.span].drop);

        let on_line = Affine::translate(placed.origin.to_vec2())
            * Affine::rotate(placed.direction)
            * Affine::translate(drop)
            * Affine::rotate(character.rotate.to_radians());
        if self.text.is_vertical {
            QUARTER_TURN * on_line
        } else {
            on_line
        }
    }

    /// The clusters are all of one span.
    fn glyphs(&self, clusters: &[PlacedCluster]) -> GlyphRun {
        let span = self.span_of(&clusters[0]);
        let metrics = &self.geometry[span].metrics;

        let mut run = GlyphRunBuilder::default();
        for placed in clusters {
            let mut transform = self.transform(placed);
            let cell = Rect::new(0.0, -metrics.ascent, placed.advance, metrics.descent);
            run.add_cell(transform.transform_rect_bbox(cell));

            transform *= Affine::scale_non_uniform(placed.stretch, 1.0);
            if placed.is_upright {
                transform *= upright(placed, metrics);
            }

            let cluster = placed.cluster();
            run.add_cluster(cluster, placed.line.glyphs_of(cluster), transform);
        }
        run.finish(span)
    }

    /// A decoration has the paint and the font of the element that asks for it (SVG 2 §11.11).
    fn decorations(&self, clusters: &[PlacedCluster], side: DecorationSide) -> Vec<GlyphRun> {
        let mut runs = Vec::new();
        for span in self.text.ancestry(self.span_of(&clusters[0])) {
            let lines = self.text.spans[span].decorations;
            let metrics = &self.geometry[span].metrics;
            if side(lines, metrics, 0.0).is_empty() {
                continue;
            }

            let mut run = GlyphRunBuilder::default();
            for touching in clusters.chunk_by(|a, b| self.is_continued(a, b)) {
                let width = touching.iter().map(|cluster| cluster.advance).sum();
                for rect in side(lines, metrics, width) {
                    run.add_rect(rect, self.transform(&touching[0]));
                }
            }
            runs.push(run.finish(span));
        }

        runs.reverse();
        runs
    }

    /// Whether the second cluster carries straight on from the first.
    fn is_continued(&self, first: &PlacedCluster, second: &PlacedCluster) -> bool {
        let expected = self.transform(first) * Affine::translate((first.advance, 0.0));
        let actual = self.transform(second).as_coeffs();

        let mut pairs = expected.as_coeffs().into_iter().zip(actual);
        pairs.all(|(a, b)| (a - b).abs() <= MAX_DECORATION_GAP)
    }
}

/// Turns a cluster back about the middle of its em square, so that it stands up in vertical text.
fn upright(placed: &PlacedCluster, line: &FontMetrics) -> Affine {
    let cluster = placed.cluster();
    let own = cluster.font.face.metrics.scaled(cluster.size);

    let middle_on_line = Vec2::new(
        cluster.vertical_advance() / 2.0,
        (line.descent - line.ascent) / 2.0,
    );
    let own_middle = Vec2::new(cluster.advance / 2.0, (own.descent - own.ascent) / 2.0);
    Affine::translate(middle_on_line) * QUARTER_TURN.inverse() * Affine::translate(-own_middle)
}
