//! Stacks the lines of an inline formatting context, beside any floats (CSS 2 §9.5).

use std::ops::Range;

use kurbo::Point;
use taffy::{
    AvailableSpace, Baselines, BlockContext, BlockFormattingContext, Clear, LayoutInput,
    LayoutOutput, RequestedAxis, RunMode, Size,
};

use super::atom::{AtomKind, InlineContent};
use super::breaker::{LAYOUT_UNIT, LineBreaker};
use super::line::{InlineLayout, LineRequest, add_line};
use super::measure::Measures;
use crate::html::layout::child::{ChildLayout, fit_content, taffy_size};
use crate::html::layout::lengths::clamped;

pub fn lay_out_inline(
    tree: &mut impl ChildLayout,
    content: &InlineContent,
    input: LayoutInput,
    floats: Option<&mut BlockContext>,
) -> (LayoutOutput, InlineLayout) {
    let width = input.known_dimensions.width.unwrap_or_else(|| {
        fit_content(input.available_space.width, |space| {
            intrinsic_width(tree, content, space)
        }) as f32
    });
    if input.run_mode == RunMode::ComputeSize && input.axis == RequestedAxis::Horizontal {
        return (
            LayoutOutput::from_outer_size(Size { width, height: 0.0 }),
            InlineLayout::default(),
        );
    }

    let container = Size {
        width: Some(width),
        ..input.parent_size
    };
    let mut stack = LineStack {
        measures: Measures::used(tree, content, container),
        tree,
        content,
        width: width.into(),
        y: 0.0,
        next_float: 0,
        layout: InlineLayout::default(),
    };

    match floats {
        Some(floats) => stack.add_lines(floats),
        None => {
            let mut own = BlockFormattingContext::new();
            let mut floats = own.root_block_context();
            floats.set_width(width);
            stack.add_lines(&mut floats);
        }
    }

    let LineStack { y, layout, .. } = stack;
    let mut output = LayoutOutput::from_outer_size(Size {
        width,
        height: clamped(y) as f32,
    });
    output.baselines = Baselines {
        first: layout.baselines.first().map(|&y| y as f32),
        last: layout.baselines.last().map(|&y| y as f32),
    };
    for candidate in &layout.out_of_flow {
        output.oof_candidates.push(*candidate);
    }
    (output, layout)
}

/// The widest line, when it breaks wherever it may or only where it must (CSS Sizing 3 §5.1).
fn intrinsic_width(
    tree: &mut impl ChildLayout,
    content: &InlineContent,
    space: AvailableSpace,
) -> f64 {
    let is_narrowest = space == AvailableSpace::MinContent;
    let mut measures = Measures::intrinsic(tree, content, space);
    let mut breaker = LineBreaker {
        atoms: &content.atoms,
        widths: &mut measures.widths,
        breaks_on_overflow: false,
    };

    let mut widest: f64 = 0.0;
    let mut indent = content.lines.first_indent.of(0.0);
    let mut start = 0;
    while start < content.atoms.len() {
        let line = breaker.next_line(start, if is_narrowest { 0.0 } else { f64::INFINITY });
        let width = std::mem::take(&mut indent) + breaker.width_of(line.clone());

        let floats = line
            .clone()
            .filter(|&index| matches!(content.atoms[index].kind, AtomKind::Float(_)));
        let floats = floats.map(|index| breaker.widths[index]);
        widest = widest.max(if is_narrowest {
            floats.fold(width, f64::max)
        } else {
            width + floats.sum::<f64>()
        });
        start = line.end;
    }
    clamped((widest / LAYOUT_UNIT).ceil() * LAYOUT_UNIT)
}

struct LineStack<'a, Tree> {
    tree: &'a mut Tree,
    content: &'a InlineContent,
    measures: Measures,
    width: f64,
    /// The top of the next line.
    y: f64,
    /// The floats among the atoms before this one have been placed.
    next_float: usize,
    layout: InlineLayout,
}

/// The room that floats leave for a line.
#[derive(Clone, Copy)]
struct LineSlot {
    left: f64,
    width: f64,
    top: f64,
    /// taffy's number for the band of floats that it is beside.
    segment: Option<usize>,
}

impl<Tree: ChildLayout> LineStack<'_, Tree> {
    fn add_lines(&mut self, floats: &mut BlockContext) {
        let options = &self.content.lines;
        let mut indent = clamped(options.first_indent.of(self.width));
        let mut start = 0;

        for number in 1..=options.most_lines {
            if start == self.content.atoms.len() {
                break;
            }
            let (atoms, slot) = self.fit_line(start, indent, floats);

            let request = LineRequest {
                hanging_start: self.breaker().hanging_start(atoms.clone()),
                top: slot.top,
                left: slot.left + if options.is_rtl { 0.0 } else { indent },
                room: slot.width - indent,
                is_clamped: number == options.most_lines && atoms.end < self.content.atoms.len(),
                atoms,
            };
            self.y = slot.top + add_line(self.content, &self.measures, &request, &mut self.layout);

            // Those that did not fit on their line go under it.
            for index in self.next_float.max(start)..request.atoms.end {
                self.place_float(index, floats);
            }
            start = request.atoms.end;
            indent = 0.0;
        }
    }

    /// A line that floats leave too little room for moves down past them.
    fn fit_line(
        &mut self,
        start: usize,
        indent: f64,
        floats: &mut BlockContext,
    ) -> (Range<usize>, LineSlot) {
        let mut passed_segment = None;
        loop {
            let slot = self.slot(floats, passed_segment);
            let line = self.breaker().next_line(start, slot.width - indent);
            if passed_segment.is_none() && self.place_floats_that_fit(line.clone(), indent, floats)
            {
                continue;
            }

            let is_narrowed = slot.width < self.width - LAYOUT_UNIT && slot.segment.is_some();
            if !is_narrowed
                || indent + self.breaker().width_of(line.clone()) <= slot.width + LAYOUT_UNIT
            {
                return (line, slot);
            }
            passed_segment = slot.segment;
        }
    }

    /// Returns whether there were any.
    fn place_floats_that_fit(
        &mut self,
        line: Range<usize>,
        indent: f64,
        floats: &mut BlockContext,
    ) -> bool {
        let mut x = indent;
        let mut has_placed = false;

        for index in line {
            let width = self.measures.widths[index];
            if !matches!(self.content.atoms[index].kind, AtomKind::Float(_)) {
                x += width;
            } else if index >= self.next_float {
                if x > indent && x + width > self.slot(floats, None).width + LAYOUT_UNIT {
                    break;
                }
                self.place_float(index, floats);
                has_placed = true;
            }
        }
        has_placed
    }

    /// Does nothing for any other atom.
    fn place_float(&mut self, index: usize, floats: &mut BlockContext) {
        let atom = &self.content.atoms[index];
        let (AtomKind::Float(side), Some(child)) = (atom.kind, &self.measures.children[atom.span])
        else {
            return;
        };

        let id = self.content.spans[atom.span].id;
        let clear = self.tree.style(id).clear;
        let corner = floats.place_floated_box(
            id.0 as u64,
            taffy_size(child.margin_box),
            self.y as f32,
            side,
            clear,
            false,
        );

        self.layout
            .children
            .push(child.placed(Point::new(corner.x.into(), corner.y.into())));
        self.next_float = index + 1;
    }

    fn slot(&self, floats: &BlockContext, passed_segment: Option<usize>) -> LineSlot {
        if !floats.has_active_floats(self.y as f32) {
            return LineSlot {
                left: 0.0,
                width: self.width,
                top: self.y,
                segment: None,
            };
        }

        let height = self.content.spans[0].layout_bounds.height();
        let slot =
            floats.find_content_slot(self.y as f32, height as f32, Clear::None, passed_segment);
        LineSlot {
            left: slot.x.into(),
            width: slot.width.into(),
            top: slot.y.into(),
            segment: slot.segment_id,
        }
    }

    fn breaker(&mut self) -> LineBreaker<'_> {
        LineBreaker {
            atoms: &self.content.atoms,
            widths: &mut self.measures.widths,
            breaks_on_overflow: true,
        }
    }
}
