//! How the algorithms that are ours measure and place their children.

use kurbo::{Insets, Rect, Vec2};
use taffy::{
    AvailableSpace, LayoutInput, LayoutOutput, LayoutPartialTree, MaybeResolve, NodeId,
    RequestedAxis, ResolveOrZero, RunMode, Size, SizingMode,
};

use crate::html::boxes::BoxId;

/// Lays out any box. This trait is where the recursion of layout comes round.
pub trait ChildLayout: LayoutPartialTree {
    fn style(&self, id: BoxId) -> &taffy::Style;

    fn lay_out(&mut self, id: BoxId, input: LayoutInput) -> LayoutOutput {
        self.compute_child_layout(id.into(), input)
    }

    /// The width of the border box in some space.
    fn measure_width(&mut self, id: BoxId, space: AvailableSpace, sizing_mode: SizingMode) -> f64 {
        let input = LayoutInput {
            run_mode: RunMode::ComputeSize,
            axis: RequestedAxis::Horizontal,
            sizing_mode,
            ..input_in(Size::NONE, space)
        };
        self.lay_out(id, input).size.width.into()
    }

    /// The width of the border box of one that is as wide as its content (CSS 2 §10.3.5).
    fn shrink_to_fit(&mut self, id: BoxId, input: LayoutInput) -> f32 {
        let width = fit_content(input.available_space.width, |space| {
            let input = LayoutInput {
                run_mode: RunMode::ComputeSize,
                axis: RequestedAxis::Horizontal,
                ..input_in(input.parent_size, space)
            };
            self.lay_out(id, input).size.width.into()
        });
        width as f32
    }

    /// `basis` is what percentages are of. `auto` is zero.
    fn edges(&self, id: BoxId, basis: Option<f32>) -> BoxEdges {
        let style = self.style(id);
        let calc = |handle, basis| self.resolve_calc_value(handle, basis);

        BoxEdges {
            margin: insets(style.margin.resolve_or_zero(basis, calc)),
            border: insets(style.border.resolve_or_zero(basis, calc)),
            padding: insets(style.padding.resolve_or_zero(basis, calc)),
        }
    }

    /// The size that the style gives to the border box, on the axes where it gives one.
    fn specified_size(&self, id: BoxId, parent: Size<Option<f32>>) -> Size<Option<f64>> {
        let calc = |handle, basis| self.resolve_calc_value(handle, basis);
        self.border_box_size(id, self.style(id).size.maybe_resolve(parent, calc), parent)
    }

    /// A size that is given as `box-sizing` says.
    fn border_box_size(
        &self,
        id: BoxId,
        size: Size<Option<f32>>,
        parent: Size<Option<f32>>,
    ) -> Size<Option<f64>> {
        let frame = match self.style(id).box_sizing {
            taffy::BoxSizing::ContentBox => self.edges(id, parent.width).frame(),
            taffy::BoxSizing::BorderBox => Insets::ZERO,
        };
        Size {
            width: size.width.map(|width| f64::from(width) + frame.x_value()),
            height: size
                .height
                .map(|height| f64::from(height) + frame.y_value()),
        }
    }

    /// CSS Positioned Layout 3 §3.3.
    fn relative_offset(&self, id: BoxId, parent: Size<Option<f32>>) -> Vec2 {
        let style = self.style(id);
        if style.position != taffy::Position::Relative {
            return Vec2::ZERO;
        }

        let calc = |handle, basis| self.resolve_calc_value(handle, basis);
        let along = |near: taffy::LengthPercentageAuto,
                     far: taffy::LengthPercentageAuto,
                     basis: Option<f32>| {
            let backwards = far.maybe_resolve(basis, calc).map(|offset| -offset);
            f64::from(near.maybe_resolve(basis, calc).or(backwards).unwrap_or(0.0))
        };
        Vec2::new(
            along(style.inset.left, style.inset.right, parent.width),
            along(style.inset.top, style.inset.bottom, parent.height),
        )
    }
}

#[derive(Clone, Copy, Default)]
pub struct BoxEdges {
    pub margin: Insets,
    pub border: Insets,
    pub padding: Insets,
}

/// Where a box goes in the one that lays it out.
///
/// Measuring the parent again may lay the child out in some other way. So the child is laid out
/// with `input` once more at the end, which costs nothing if that has not happened.
#[derive(Clone, Copy)]
pub struct ChildPlacement {
    pub id: BoxId,
    pub border_box: Rect,
    /// There is none for a part of a table that only gathers cells.
    pub input: Option<LayoutInput>,
    /// How far down its content is moved, to put a cell on the baseline of its row.
    pub content_shift: f64,
}

impl BoxEdges {
    /// The border and the padding together.
    pub fn frame(&self) -> Insets {
        let [a, b] = [self.border, self.padding];
        Insets::new(a.x0 + b.x0, a.y0 + b.y0, a.x1 + b.x1, a.y1 + b.y1)
    }
}

/// A box has the node of the same number.
impl From<BoxId> for NodeId {
    fn from(id: BoxId) -> Self {
        id.0.into()
    }
}

/// Asks for the whole layout of a box that is sized by its own style and content.
pub fn input_in(parent_size: Size<Option<f32>>, width: AvailableSpace) -> LayoutInput {
    LayoutInput {
        run_mode: RunMode::PerformLayout,
        parent_size,
        available_space: Size {
            width,
            height: AvailableSpace::MaxContent,
        },
        ..LayoutInput::HIDDEN
    }
}

/// The width that a box takes in some space, from its narrowest and its widest (CSS Sizing 3 §2.1).
pub fn fit_content(space: AvailableSpace, mut width_in: impl FnMut(AvailableSpace) -> f64) -> f64 {
    let AvailableSpace::Definite(room) = space else {
        return width_in(space);
    };

    match width_in(AvailableSpace::MaxContent) {
        widest if widest <= room.into() => widest,
        _ => width_in(AvailableSpace::MinContent).max(room.into()),
    }
}

pub fn insets(rect: taffy::Rect<f32>) -> Insets {
    let rect = rect.map(f64::from);
    Insets::new(rect.left, rect.top, rect.right, rect.bottom)
}

pub fn kurbo_size(size: Size<f32>) -> kurbo::Size {
    kurbo::Size::new(size.width.into(), size.height.into())
}

pub fn taffy_size(size: kurbo::Size) -> Size<f32> {
    Size {
        width: size.width as f32,
        height: size.height as f32,
    }
}
