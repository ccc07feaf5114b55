//! Where each typographic character goes: steps 4 to 8 of the algorithm.
//!
//! Vertical text is laid out here as if it were horizontal, and turned when it is drawn.

use std::ops::Range;
use std::sync::Arc;

use icu_properties::props::{EnumeratedProperty, VerticalOrientation};
use kurbo::{Point, Vec2};

use super::content::{Character, SvgText, TextAnchor, TextOrientation, TextPath};
use crate::text::itemize::graphemes;
use crate::text::paragraph::{Cluster, Paragraph, ShapedLine};
use crate::text::run_style::RunStyle;
use crate::text::shaper::TextShaper;

pub struct PlacedCluster {
    /// The index of its first character.
    pub character: usize,
    pub line: Arc<ShapedLine>,
    index_in_line: usize,
    /// The left end of its baseline.
    pub origin: Point,
    pub advance: f64,
    /// How much `textLength` widens its glyphs.
    pub stretch: f64,
    /// The direction of the path under it, in radians.
    pub direction: f64,
    /// Whether the cluster stands upright in vertical text.
    pub is_upright: bool,
    /// Whether the cluster is off the end of its path.
    pub is_hidden: bool,
}

/// An "anchored chunk".
struct Chunk {
    /// The index of its first character.
    character: usize,
    clusters: Range<usize>,
    /// The cluster of that character, and how far from it the chunk starts.
    first_cluster: usize,
    start_offset: f64,
}

/// In logical order of chunks, and from left to right in each.
pub fn position(text: &SvgText, shaper: &TextShaper) -> Vec<PlacedCluster> {
    let mut positioner = Positioner {
        text,
        clusters: Vec::with_capacity(text.characters.len()),
        chunks: Vec::new(),
        pen: 0.0,
    };

    for characters in chunk_ranges(text) {
        positioner.add_chunk(characters, shaper);
    }
    positioner.apply_relative_positions();
    positioner.apply_text_lengths();
    positioner.apply_absolute_positions();
    positioner.apply_anchors();
    positioner.follow_paths();
    positioner.clusters
}

impl PlacedCluster {
    pub fn cluster(&self) -> &Cluster {
        &self.line.clusters[self.index_in_line]
    }

    fn right(&self) -> f64 {
        self.origin.x + self.advance
    }
}

/// A chunk starts at each absolute position, and where a path starts or ends. It never starts
/// inside a grapheme cluster.
fn chunk_ranges(text: &SvgText) -> Vec<Range<usize>> {
    let string: String = text.characters().collect();

    let mut ranges: Vec<Range<usize>> = Vec::new();
    let mut index = 0;
    for grapheme in graphemes(&string) {
        let end = index + grapheme.chars().count();
        let character = &text.characters[index];
        let is_positioned = character.x.is_some() || character.y.is_some();
        let path = text.span_of(index).path_span;

        match ranges.last_mut() {
            Some(last) if !is_positioned && text.span_of(last.start).path_span == path => {
                last.end = end;
            }
            _ => ranges.push(index..end),
        }
        index = end;
    }
    ranges
}

/// CSS Writing Modes 4 §5.1.2.
fn is_upright(text: &SvgText, character: &Character) -> bool {
    text.is_vertical
        && match text.spans[character.span].orientation {
            TextOrientation::Upright => true,
            TextOrientation::Sideways => false,
            TextOrientation::Mixed => matches!(
                VerticalOrientation::for_char(character.value),
                VerticalOrientation::Upright | VerticalOrientation::TransformedUpright
            ),
        }
}

/// A chunk as a paragraph, and where in that each of its characters is.
fn paragraph_of(text: &SvgText, characters: Range<usize>) -> (Paragraph, Vec<usize>) {
    let mut paragraph = Paragraph {
        is_rtl: text.is_rtl,
        ..Paragraph::default()
    };
    let mut offsets = Vec::with_capacity(characters.len());

    // The spans whose bidirectional controls are in force, outermost first.
    let mut open: Vec<usize> = Vec::new();
    let mut current_span = None;

    for character in &text.characters[characters] {
        let style = &text.spans[character.span].run_style;

        if current_span.replace(character.span) != Some(character.span) {
            let mut wanted: Vec<usize> = text.ancestry(character.span).collect();
            wanted.reverse();
            let kept = open.iter().zip(&wanted).take_while(|(a, b)| a == b).count();

            let closing = open[kept..]
                .iter()
                .rev()
                .map(|&span| text.spans[span].bidi.close);
            let opening = wanted[kept..]
                .iter()
                .map(|&span| text.spans[span].bidi.open);
            for control in closing.chain(opening).flat_map(str::chars) {
                paragraph.push(control, style);
            }
            open = wanted;
        }

        offsets.push(paragraph.text.len());
        if is_upright(text, character) {
            let mut with_vertical_forms = RunStyle::clone(style);
            with_vertical_forms.set_features(&[b"vert"], 1);
            paragraph.push(character.value, &Arc::new(with_vertical_forms));
        } else {
            paragraph.push(character.value, style);
        }
    }
    (paragraph, offsets)
}

struct Positioner<'a> {
    text: &'a SvgText,
    clusters: Vec<PlacedCluster>,
    chunks: Vec<Chunk>,
    /// Where the next chunk starts, if nothing moves it.
    pen: f64,
}

impl Positioner<'_> {
    /// Step 2: the positions that CSS gives.
    fn add_chunk(&mut self, characters: Range<usize>, shaper: &TextShaper) {
        let (paragraph, offsets) = paragraph_of(self.text, characters.clone());
        let line = shaper.shape(&paragraph);
        let first = self.clusters.len();

        let mut width = 0.0;
        for (index_in_line, cluster) in line.clusters.iter().enumerate() {
            // The controls that were added are not characters of the text.
            let Ok(index) = offsets.binary_search(&cluster.start) else {
                continue;
            };
            let character = characters.start + index;

            let is_upright = is_upright(self.text, &self.text.characters[character]);
            let mut advance = cluster.advance;
            if is_upright {
                advance = cluster.vertical_advance()
                    + self.text.span_of(character).run_style.letter_spacing;
            }

            self.clusters.push(PlacedCluster {
                character,
                line: line.clone(),
                index_in_line,
                origin: Point::new(width, 0.0),
                advance,
                stretch: 1.0,
                direction: 0.0,
                is_upright,
                is_hidden: false,
            });
            width += advance;
        }

        let start = self.pen;
        self.pen += if self.text.is_rtl { -width } else { width };
        let clusters = first..self.clusters.len();
        self.shift(clusters.clone(), Vec2::new(start.min(self.pen), 0.0));

        let logical_first = clusters
            .clone()
            .min_by_key(|&index| self.clusters[index].character);
        if let Some(first_cluster) = logical_first {
            self.chunks.push(Chunk {
                character: characters.start,
                clusters,
                first_cluster,
                start_offset: start - self.clusters[first_cluster].origin.x,
            });
        }
    }

    /// Step 4. Each `dx` and `dy` moves its character, and all that follow it in the source.
    fn apply_relative_positions(&mut self) {
        let mut total = Vec2::ZERO;
        let mut shifts = Vec::with_capacity(self.text.characters.len());
        for character in &self.text.characters {
            total += Vec2::new(character.dx, character.dy);
            shifts.push(total);
        }

        for cluster in &mut self.clusters {
            cluster.origin += shifts[cluster.character];
        }
    }

    /// Step 5. Inner spans come first, and each is then one rigid unit to those around it.
    fn apply_text_lengths(&mut self) {
        let mut unit_of: Vec<Option<usize>> = vec![None; self.clusters.len()];

        for (index, span) in self.text.spans.iter().enumerate().rev() {
            let Some(length) = span.text_length else {
                continue;
            };
            let mut members: Vec<usize> = (0..self.clusters.len())
                .filter(|&member| span.characters.contains(&self.clusters[member].character))
                .collect();
            members.sort_by(|&a, &b| {
                self.clusters[a]
                    .origin
                    .x
                    .total_cmp(&self.clusters[b].origin.x)
            });

            let Some(extent) = extent(members.iter().map(|&member| &self.clusters[member])) else {
                continue;
            };
            let growth = if span.stretches_glyphs {
                self.stretch_glyphs(&members, &extent, length)
            } else {
                self.spread_units(&members, &unit_of, length - (extent.end - extent.start))
            };

            // From right to left, it grows to the left. What follows it makes room.
            let sign = if self.text.is_rtl { -1.0 } else { 1.0 };
            for cluster in &mut self.clusters {
                let is_inside = span.characters.contains(&cluster.character);
                if cluster.character >= span.characters.end || is_inside && self.text.is_rtl {
                    cluster.origin.x += sign * growth;
                }
            }
            for member in members {
                unit_of[member] = Some(index);
            }
        }
    }

    /// Returns how much longer they have become.
    fn stretch_glyphs(&mut self, members: &[usize], extent: &Range<f64>, length: f64) -> f64 {
        let natural = extent.end - extent.start;
        if natural <= 0.0 {
            return 0.0;
        }

        let factor = length / natural;
        for &member in members {
            let cluster = &mut self.clusters[member];
            cluster.origin.x = extent.start + (cluster.origin.x - extent.start) * factor;
            cluster.advance *= factor;
            cluster.stretch *= factor;
        }
        length - natural
    }

    /// Shares `extra` among the gaps between units. Returns how much of it there was room for.
    fn spread_units(&mut self, members: &[usize], unit_of: &[Option<usize>], extra: f64) -> f64 {
        let is_same_unit =
            |a: &usize, b: &usize| unit_of[*a].is_some() && unit_of[*a] == unit_of[*b];
        let gaps = members.chunk_by(is_same_unit).count() - 1;
        if gaps == 0 {
            return 0.0;
        }

        for (index, unit) in members.chunk_by(is_same_unit).enumerate() {
            for &member in unit {
                self.clusters[member].origin.x += extra * index as f64 / gaps as f64;
            }
        }
        extra
    }

    /// Step 6. A path starts again from 0, and has no absolute position across it.
    fn apply_absolute_positions(&mut self) {
        let mut shift = Vec2::ZERO;
        let mut last_path = None;

        for index in 0..self.chunks.len() {
            let chunk = &self.chunks[index];
            let character = self.text.characters[chunk.character];
            let start = self.start_of(chunk);

            let path = self.text.span_of(chunk.character).path_span;
            let is_restarted = std::mem::replace(&mut last_path, path) != path;
            let restart = is_restarted.then_some(0.0);

            if let Some(x) = character.x.or(restart) {
                shift.x = x + character.dx - start.x;
            }
            if let Some(y) = character.y.filter(|_| path.is_none()).or(restart) {
                shift.y = y + character.dy - start.y;
            }
            self.shift(chunk.clusters.clone(), shift);
        }
    }

    /// Step 7. Text that only carries on after a path is not anchored.
    fn apply_anchors(&mut self) {
        for index in 0..self.chunks.len() {
            let chunk = &self.chunks[index];
            let span = self.text.span_of(chunk.character);
            let character = &self.text.characters[chunk.character];
            let is_positioned = character.x.is_some() || character.y.is_some();
            if index > 0 && !is_positioned && span.path_span.is_none() {
                continue;
            }
            let Some(extent) = extent(self.clusters[chunk.clusters.clone()].iter()) else {
                continue;
            };

            let anchored = match (span.anchor, span.is_rtl) {
                (TextAnchor::Start, false) | (TextAnchor::End, true) => extent.start,
                (TextAnchor::Start, true) | (TextAnchor::End, false) => extent.end,
                (TextAnchor::Middle, _) => extent.start.midpoint(extent.end),
            };
            let shift = Vec2::new(self.start_of(chunk).x - anchored, 0.0);
            self.shift(chunk.clusters.clone(), shift);
        }
    }

    /// Step 8. Text after a path carries on from the end of that.
    fn follow_paths(&mut self) {
        let mut path_end = Vec2::ZERO;

        for chunk in &self.chunks {
            let clusters = &mut self.clusters[chunk.clusters.clone()];
            let span = self.text.span_of(chunk.character).path_span;

            if let Some(path) = span.and_then(|span| self.text.spans[span].path.as_ref()) {
                for cluster in clusters {
                    put_on_path(cluster, path, self.text.is_vertical);
                }
                let (end, _) = path.outline.at_distance(path.outline.length());
                path_end = unturned(end, self.text.is_vertical).to_vec2();
                continue;
            }

            let character = &self.text.characters[chunk.character];
            if character.x.is_some() {
                path_end.x = 0.0;
            }
            if character.y.is_some() {
                path_end.y = 0.0;
            }
            for cluster in clusters {
                cluster.origin += path_end;
            }
        }
    }

    fn start_of(&self, chunk: &Chunk) -> Point {
        self.clusters[chunk.first_cluster].origin + Vec2::new(chunk.start_offset, 0.0)
    }

    fn shift(&mut self, clusters: Range<usize>, by: Vec2) {
        for cluster in &mut self.clusters[clusters] {
            cluster.origin += by;
        }
    }
}

/// From the leftmost edge to the rightmost.
fn extent<'a>(clusters: impl Iterator<Item = &'a PlacedCluster>) -> Option<Range<f64>> {
    let edges = clusters.flat_map(|cluster| [cluster.origin.x, cluster.right()]);
    edges
        .map(|edge| edge..edge)
        .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
}

/// A path must stay where it is when vertical text is turned.
fn unturned(point: Point, is_vertical: bool) -> Point {
    if is_vertical {
        Point::new(point.y, -point.x)
    } else {
        point
    }
}

/// The middle of a cluster touches the path (§11.8.3).
fn put_on_path(cluster: &mut PlacedCluster, path: &TextPath, is_vertical: bool) {
    let middle = path.start_offset + cluster.origin.x + cluster.advance / 2.0;
    if path.outline.path.is_empty() || !(0.0..=path.outline.length()).contains(&middle) {
        cluster.is_hidden = true;
        return;
    }

    let (point, mut degrees) = path.outline.at_distance(middle);
    let point = unturned(point, is_vertical);
    if is_vertical {
        degrees -= 90.0;
    }

    cluster.direction = degrees.to_radians();
    let along = Vec2::from_angle(cluster.direction);
    cluster.origin = point - along * cluster.advance / 2.0 + along.turn_90() * cluster.origin.y;
}
