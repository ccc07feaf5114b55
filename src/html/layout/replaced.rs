//! The sizes of replaced elements (CSS 2 §10.3.2 and §10.6.2), and of bullets.

use kurbo::Size;
use taffy::{AvailableSpace, LayoutInput, LayoutOutput, SizingMode, compute_leaf_layout};

use super::child::taffy_size;
use super::lengths::{LengthTable, clamped};
use super::resources::StyledBoxes;
use crate::css::viewport::{DEFAULT_SIZE, NaturalDimensions};
use crate::html::boxes::{BoxId, BoxKind, Replaced};
use crate::html::bullet::BulletMetrics;

/// `None` for a box that is sized by its children.
pub fn natural_dimensions(boxes: StyledBoxes, id: BoxId) -> Option<NaturalDimensions> {
    let style = boxes.inherited_style(id);
    let without_ratio = |width, height| NaturalDimensions {
        width: Some(width),
        height: Some(height),
        ..NaturalDimensions::default()
    };

    Some(match &boxes.tree[id].kind {
        BoxKind::Replaced(Replaced::Svg) => NaturalDimensions::of_root(style),
        BoxKind::Replaced(Replaced::Empty(width, height)) => without_ratio(*width, *height),
        BoxKind::Replaced(Replaced::Image(url)) => match boxes.resources.images.get(url.as_str()) {
            Some(image) => image.natural(),
            None => without_ratio(0.0, 0.0),
        },
        // It stands on the baseline, and does not make its line any taller.
        BoxKind::Bullet(_) => without_ratio(BulletMetrics::of(style).advance, 0.0),
        _ => return None,
    })
}

/// The natural ratio holds unless `aspect-ratio` gives another.
pub fn set_natural_ratio(style: &mut taffy::Style, natural: NaturalDimensions) {
    let ratio = natural.ratio.map(|size| (size.width / size.height) as f32);
    style.aspect_ratio = style
        .aspect_ratio
        .or(ratio.filter(|ratio| ratio.is_normal()));
}

pub fn lay_out_replaced(
    natural: NaturalDimensions,
    style: &taffy::Style,
    input: LayoutInput,
    lengths: &LengthTable,
) -> LayoutOutput {
    let measure = |_, available: taffy::Size<AvailableSpace>| {
        // What has only a ratio fills the width of its container.
        let default = match available.width {
            AvailableSpace::Definite(room) if natural.ratio.is_some() => {
                Size::new(room.max(0.0).into(), f64::MAX)
            }
            _ => DEFAULT_SIZE,
        };

        let known = input.known_dimensions.map(|side| side.map(f64::from));
        let mut size = natural.concrete_size(known.width, known.height, default);

        // taffy finds the height from the ratio, once it has clamped the width.
        if style.aspect_ratio.is_some() && input.sizing_mode == SizingMode::InherentSize {
            size.height = 0.0;
        }
        taffy_size(Size::new(clamped(size.width), clamped(size.height)))
    };

    let mut output = compute_leaf_layout(
        input,
        style,
        |handle, basis| lengths.resolve(handle, basis),
        measure,
    );
    output.margins_can_collapse_through = false;
    output
}
