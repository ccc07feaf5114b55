//! Puts the atoms of one line in their places.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use kurbo::{Insets, Point, Rect};
use taffy::{AxisStaticEdge, AxisStaticPosition, OofCandidate};

use super::atom::{AtLineEnd, Atom, AtomKind, InlineContent};
use super::breaker::LAYOUT_UNIT;
use super::measure::Measures;
use super::vertical::{LineHeights, align_vertically};
use crate::html::boxes::BoxId;
use crate::html::fragment::{BoxFragment, TextRun};
use crate::html::layout::child::ChildPlacement;
use crate::text::ShapedLine;

/// All of it is measured from the corner of the inline formatting context.
#[derive(Default)]
pub struct InlineLayout {
    pub fragments: Vec<(BoxId, BoxFragment)>,
    pub runs: Vec<(BoxId, TextRun)>,
    pub children: Vec<ChildPlacement>,
    pub(super) out_of_flow: Vec<OofCandidate>,
    pub(super) baselines: Vec<f64>,
}

/// What a line holds, and the room that it has.
pub struct LineRequest {
    pub atoms: Range<usize>,
    /// Where the spaces that hang start.
    pub hanging_start: usize,
    pub top: f64,
    pub left: f64,
    pub room: f64,
    /// Whether the lines after it are left out.
    pub is_clamped: bool,
}

/// An atom with its width on this line, and then its place.
#[derive(Clone, Copy)]
struct PlacedAtom<'a> {
    atom: &'a Atom,
    x: f64,
    width: f64,
    hangs: bool,
}

/// An ellipsis or a hyphen.
struct LineEnding {
    span: usize,
    run: TextRun,
}

/// Adds a line to a layout. Returns its height.
pub fn add_line(
    content: &InlineContent,
    measures: &Measures,
    request: &LineRequest,
    layout: &mut InlineLayout,
) -> f64 {
    let mut atoms = line_atoms(content, measures, request);
    let ending =
        ellipsis(content, request, &mut atoms).or_else(|| hyphen(content, request, &atoms));
    let heights = align_vertically(
        content,
        measures,
        content.atoms[request.atoms.clone()].iter(),
    );

    let ending_width = ending.as_ref().map_or(0.0, |ending| ending.run.width);
    let ending_x = align_horizontally(content, request, &mut atoms, ending_width);

    // §9.4.2. A line with nothing on it has no height.
    let is_empty = atoms
        .iter()
        .all(|placed| !placed.atom.kind.is_content() && placed.width == 0.0);
    let height = if is_empty { 0.0 } else { heights.height };
    if !is_empty {
        layout.baselines.push(request.top + heights.baselines[&0]);
    }

    let line = PlacedLine {
        content,
        measures,
        request,
        heights,
        atoms,
    };
    line.add_fragments(layout);
    line.add_runs(layout);
    line.add_children(height, layout);
    if let Some(LineEnding { span, mut run }) = ending {
        run.origin = Point::new(ending_x, line.baseline(span));
        layout.runs.push((content.spans[span].id, run));
    }
    height
}

/// In logical order, without the spaces that collapse at the end.
fn line_atoms<'a>(
    content: &'a InlineContent,
    measures: &Measures,
    request: &LineRequest,
) -> Vec<PlacedAtom<'a>> {
    let mut atoms = Vec::with_capacity(request.atoms.len());
    for index in request.atoms.clone() {
        let atom = &content.atoms[index];
        let hangs = index >= request.hanging_start && atom.kind.hangs();

        let is_gone = hangs && atom.kind == AtomKind::Space(AtLineEnd::Collapses);
        if !is_gone && !matches!(atom.kind, AtomKind::Float(_)) {
            atoms.push(PlacedAtom {
                atom,
                x: 0.0,
                width: measures.widths[index],
                hangs,
            });
        }
    }
    atoms
}

fn used_width(atoms: &[PlacedAtom]) -> f64 {
    atoms
        .iter()
        .filter(|placed| !placed.hangs)
        .map(|placed| placed.width)
        .sum()
}

fn line_ending(span: usize, shaped: &Arc<ShapedLine>) -> LineEnding {
    LineEnding {
        span,
        run: TextRun::of(shaped.clone(), Point::ZERO),
    }
}

/// Takes atoms off the end until an ellipsis fits, if the line needs one (CSS Overflow 3 §6.1).
fn ellipsis(
    content: &InlineContent,
    request: &LineRequest,
    atoms: &mut Vec<PlacedAtom>,
) -> Option<LineEnding> {
    let ending = line_ending(0, content.lines.ellipsis.as_ref()?);
    let mut width = used_width(atoms);
    let overflows = content.lines.truncates && width > request.room + LAYOUT_UNIT;
    if !overflows && !request.is_clamped {
        return None;
    }

    // The first character stays, and is clipped instead.
    let first = atoms
        .iter()
        .position(|placed| placed.atom.kind.is_content())?;
    while atoms.len() > first + 1
        && let Some(last) =
            atoms.pop_if(|last| last.hangs || width + ending.run.width > request.room + LAYOUT_UNIT)
    {
        width -= used_width(&[last]);
    }
    Some(ending)
}

/// CSS Text 3 §5.4.
fn hyphen(
    content: &InlineContent,
    request: &LineRequest,
    atoms: &[PlacedAtom],
) -> Option<LineEnding> {
    let last = atoms
        .iter()
        .rfind(|placed| placed.atom.kind.is_content())?
        .atom;
    let is_broken_there =
        last.kind == AtomKind::SoftHyphen && request.atoms.end < content.atoms.len();
    let shaped = content.spans[last.span]
        .hyphen
        .as_ref()
        .filter(|_| is_broken_there)?;
    Some(line_ending(last.span, shaped))
}

/// Orders the atoms from the left and places them (CSS Text 3 §6). Returns where the ending goes.
fn align_horizontally(
    content: &InlineContent,
    request: &LineRequest,
    atoms: &mut [PlacedAtom],
    ending_width: f64,
) -> f64 {
    let options = &content.lines;
    let mut free = request.room - used_width(atoms) - ending_width;

    let is_last = request.atoms.end == content.atoms.len()
        || atoms
            .iter()
            .any(|placed| placed.atom.kind == AtomKind::ForcedBreak);
    if options.is_justified && !is_last && free > 0.0 {
        let stretches =
            |placed: &PlacedAtom| matches!(placed.atom.kind, AtomKind::Space(_)) && !placed.hangs;
        let count = atoms.iter().filter(|placed| stretches(placed)).count();

        let share = free / count as f64;
        for space in atoms.iter_mut().filter(|placed| stretches(placed)) {
            space.width += share;
            free -= share;
        }
    }

    // What is too long overflows at its end.
    let start_share = if options.is_rtl { 1.0 } else { 0.0 };
    let left = request.left
        + free
            * if free < 0.0 {
                start_share
            } else {
                options.left_share
            };

    let mut x = left;
    if options.is_rtl {
        let hanging: f64 = atoms
            .iter()
            .filter(|placed| placed.hangs)
            .map(|placed| placed.width)
            .sum();
        x += ending_width - hanging;
    }

    atoms.sort_by_key(|placed| placed.atom.visual_rank);
    for placed in atoms {
        placed.x = x;
        x += placed.width;
    }
    if options.is_rtl { left } else { x }
}

struct PlacedLine<'a> {
    content: &'a InlineContent,
    measures: &'a Measures,
    request: &'a LineRequest,
    heights: LineHeights,
    /// From the left.
    atoms: Vec<PlacedAtom<'a>>,
}

impl PlacedLine<'_> {
    fn baseline(&self, span: usize) -> f64 {
        let own = self
            .content
            .ancestry(span)
            .find_map(|span| self.heights.baselines.get(&span));
        self.request.top + own.copied().unwrap_or(0.0)
    }

    /// Adds the fragment of each inline box: around its content area, whatever the line height (CSS
    /// 2 §10.6.1).
    fn add_fragments(&self, layout: &mut InlineLayout) {
        let mut reaches: BTreeMap<usize, ([f64; 2], [bool; 2])> = BTreeMap::new();
        for same_span in self.atoms.chunk_by(|a, b| a.atom.span == b.atom.span) {
            let [first, last] = [same_span[0], same_span[same_span.len() - 1]];
            for span in self
                .content
                .ancestry(first.atom.span)
                .filter(|&span| self.content.spans[span].is_inline_box)
            {
                let (reach, _) = reaches.entry(span).or_insert(([first.x; 2], [false; 2]));
                reach[1] = last.x + last.width;
            }

            for placed in same_span {
                if let AtomKind::Edge { is_left, .. } = placed.atom.kind {
                    reaches
                        .entry(placed.atom.span)
                        .and_modify(|(_, ends)| ends[usize::from(!is_left)] = true);
                }
            }
        }

        for (index, ([left, right], ends)) in reaches {
            let span = &self.content.spans[index];
            let edges = &self.measures.edges[index];
            let at_ends = |insets: Insets| Insets {
                x0: if ends[0] { insets.x0 } else { 0.0 },
                x1: if ends[1] { insets.x1 } else { 0.0 },
                ..insets
            };

            let baseline = self.baseline(index);
            let border_box = Rect::new(
                left + at_ends(edges.margin).x0,
                baseline - span.content_area.above - edges.frame().y0,
                right - at_ends(edges.margin).x1,
                baseline + span.content_area.below + edges.frame().y1,
            );
            let fragment = BoxFragment {
                border: at_ends(edges.border),
                padding: at_ends(edges.padding),
                ends,
                ..BoxFragment::bare(border_box.abs())
            };
            layout.fragments.push((span.id, fragment));
        }
    }

    fn add_runs(&self, layout: &mut InlineLayout) {
        let is_text = |placed: &&PlacedAtom| {
            matches!(placed.atom.kind, AtomKind::Glyphs | AtomKind::Space(_))
        };

        for same_span in self.atoms.chunk_by(|a, b| a.atom.span == b.atom.span) {
            let mut text = same_span.iter().filter(is_text).peekable();
            let Some(&&first) = text.peek() else {
                continue;
            };

            let mut width = 0.0;
            let mut clusters = Vec::new();
            for placed in text {
                clusters.extend(
                    placed
                        .atom
                        .cluster
                        .map(|cluster| (cluster, placed.x - first.x)),
                );
                width = placed.x + placed.width - first.x;
            }

            let run = TextRun {
                origin: Point::new(first.x, self.baseline(first.atom.span)),
                width,
                shaped: self.content.shaped.clone(),
                clusters: clusters.into(),
            };
            layout
                .runs
                .push((self.content.spans[first.atom.span].id, run));
        }
    }

    fn add_children(&self, line_height: f64, layout: &mut InlineLayout) {
        let is_rtl = self.content.lines.is_rtl;
        let first_content = self
            .atoms
            .iter()
            .filter(|placed| placed.atom.kind.is_content())
            .map(|placed| placed.atom.offset)
            .min();

        for PlacedAtom { atom, x, .. } in &self.atoms {
            if let Some(child) = &self.measures.children[atom.span] {
                let top = self.baseline(atom.span) - child.extent.above;
                layout.children.push(child.placed(Point::new(*x, top)));
            }
            let AtomKind::OutOfFlow(is_inline) = atom.kind else {
                continue;
            };

            // Its static position is where it would be in the flow (CSS Positioned Layout 3 §3.5.2).
            let LineRequest {
                top, left, room, ..
            } = *self.request;
            let line_start = if is_rtl { left + room } else { left };
            let position = match first_content {
                _ if is_inline => Point::new(*x, top),
                Some(first) if first < atom.offset => Point::new(line_start, top + line_height),
                _ => Point::new(line_start, top),
            };

            let edge = if is_rtl {
                AxisStaticEdge::End
            } else {
                AxisStaticEdge::Start
            };
            layout.out_of_flow.push(OofCandidate {
                node: self.content.spans[atom.span].id.into(),
                order: 0,
                position: taffy::Position::Absolute,
                static_position: taffy::Point {
                    x: AxisStaticPosition::from_edge(position.x as f32, edge),
                    y: AxisStaticPosition::from_edge(position.y as f32, AxisStaticEdge::Start),
                },
            });
        }
    }
}
