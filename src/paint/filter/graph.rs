//! A filter's primitives, and how far they reach.

use std::sync::Arc;

use usvg::filtra_types::{self, Primitive};

use crate::scene::{Filter, Node};

/// A blur reaches this many standard deviations.
pub const BLUR_REACH: f32 = 3.0;

pub type PrimitiveGraph = filtra_types::Filter<usvg::Group>;

/// One filter of a chain.
#[derive(Clone, Copy)]
pub struct FilterStep<'a> {
    pub graph: &'a PrimitiveGraph,
    /// What each `<feImage>` shows.
    pub images: &'a [Option<Arc<Node>>],
}

impl<'a> FilterStep<'a> {
    pub fn of(filter: &'a Filter) -> Self {
        Self {
            graph: &filter.resolved,
            images: &filter.images,
        }
    }
}

/// How far from a pixel of the result its sources may lie, in user units. `None` if anywhere.
pub fn reach(steps: &[FilterStep]) -> Option<f64> {
    let mut total = 0.0;
    for node in steps.iter().flat_map(|step| step.graph.nodes()) {
        total += f64::from(match &node.primitive {
            Primitive::GaussianBlur(blur) => BLUR_REACH * blur.std_dev_x.max(blur.std_dev_y),
            Primitive::Offset(offset) => offset.dx.abs().max(offset.dy.abs()),
            Primitive::DropShadow(shadow) => {
                BLUR_REACH * shadow.std_dev_x.max(shadow.std_dev_y).max(0.0)
                    + shadow.dx.abs().max(shadow.dy.abs())
            }
            Primitive::Morphology(morphology) => morphology.radius_x.max(morphology.radius_y),
            Primitive::DisplacementMap(map) => map.scale.abs() / 2.0,
            Primitive::Tile(_) | Primitive::ConvolveMatrix(_) => return None,
            _ => 0.0,
        })
        .max(0.0);
    }
    Some(total)
}
