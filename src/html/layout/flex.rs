//! The min-content width of a flex container whose rows wrap (CSS Flexbox 1 §9.9.1).
//!
//! It is that of its widest item. taffy takes the largest flex basis instead, which for `flex: 1` is
//! nothing.

use taffy::{
    AvailableSpace, FlexDirection, FlexWrap, LayoutInput, MaybeResolve, NodeId, SizingMode,
};

use super::child::ChildLayout;
use crate::html::boxes::BoxId;

/// Gives the container its width, if this is the case that taffy gets wrong.
pub fn with_min_content_width(
    layout: &mut impl ChildLayout,
    container: NodeId,
    items: &[NodeId],
    mut input: LayoutInput,
) -> LayoutInput {
    let id = BoxId(container.into());
    let style = layout.style(id);
    let has_rows = matches!(
        style.flex_direction,
        FlexDirection::Row | FlexDirection::RowReverse
    );
    let has_own_width = input.sizing_mode == SizingMode::InherentSize
        && layout.specified_size(id, input.parent_size).width.is_some();

    let is_measured = input.available_space.width == AvailableSpace::MinContent
        && input.known_dimensions.width.is_none();
    if !is_measured || !has_rows || has_own_width || style.flex_wrap == FlexWrap::NoWrap {
        return input;
    }

    let mut widest: f64 = 0.0;
    for &item in items {
        let item = BoxId(item.into());
        if !layout.style(item).position.is_out_of_flow() {
            let own =
                layout.measure_width(item, AvailableSpace::MinContent, SizingMode::InherentSize);
            widest = widest.max(own + layout.edges(item, None).margin.x_value());
        }
    }

    let mut width = widest + layout.edges(id, input.parent_size.width).frame().x_value();
    if input.sizing_mode == SizingMode::InherentSize {
        let calc = |handle, basis| layout.resolve_calc_value(handle, basis);
        let style = layout.style(id);
        let [least, most] = [style.min_size, style.max_size].map(|size| {
            let size = size.maybe_resolve(input.parent_size, calc);
            layout.border_box_size(id, size, input.parent_size).width
        });
        width = width
            .min(most.unwrap_or(f64::MAX))
            .max(least.unwrap_or(0.0));
    }

    input.known_dimensions.width = Some(width as f32);
    input
}
