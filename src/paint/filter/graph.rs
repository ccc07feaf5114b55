//! A filter's primitives, and how far they reach.

use std::sync::Arc;

use usvg::filtra_types::{
    self, ColorMatrix, CompositeOperator, Input, Primitive, TransferFunction,
};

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

/// Whether the result is clear wherever the source is clear for as far around as [`reach`] says.
pub fn keeps_clear(steps: &[FilterStep]) -> bool {
    steps.iter().all(|step| {
        let mut results = Vec::new();
        for node in step.graph.nodes() {
            let is_clear = |input: &Input| match *input {
                Input::SourceGraphic | Input::SourceAlpha => true,
                Input::Result(index) => results[index],
            };
            let inputs: Vec<bool> = node.inputs.iter().map(is_clear).collect();
            results.push(gives_clear(&node.primitive, &inputs));
        }
        results.pop().unwrap_or(true)
    })
}

/// `inputs` says which of the primitive's are clear.
fn gives_clear(primitive: &Primitive<usvg::Group>, inputs: &[bool]) -> bool {
    match (primitive, inputs) {
        (Primitive::Flood(flood), _) => flood.opacity * flood.color.a == 0.0,
        (Primitive::Blend(_) | Primitive::Merge(_), _) => inputs.iter().all(|is_clear| *is_clear),
        (Primitive::Composite(composite), &[source, backdrop]) => match composite.operator {
            CompositeOperator::In => source || backdrop,
            CompositeOperator::Out => source,
            CompositeOperator::Atop => backdrop,
            CompositeOperator::Arithmetic { k4, .. } => source && backdrop && k4 <= 0.0,
            _ => source && backdrop,
        },
        (Primitive::ColorMatrix(ColorMatrix::Matrix([.., alpha_offset])), &[input]) => {
            input && *alpha_offset <= 0.0
        }
        (Primitive::ComponentTransfer(transfer), &[input]) => input && keeps_zero(&transfer.alpha),
        (
            Primitive::ColorMatrix(_)
            | Primitive::DisplacementMap(_)
            | Primitive::DropShadow(_)
            | Primitive::GaussianBlur(_)
            | Primitive::Morphology(_)
            | Primitive::Offset(_),
            &[input, ..],
        ) => input,
        _ => false,
    }
}

fn keeps_zero(function: &TransferFunction) -> bool {
    match function {
        TransferFunction::Identity => true,
        TransferFunction::Table(values) | TransferFunction::Discrete(values) => {
            values.first().is_none_or(|first| *first <= 0.0)
        }
        TransferFunction::Linear { intercept, .. } => *intercept <= 0.0,
        TransferFunction::Gamma {
            exponent, offset, ..
        } => *exponent > 0.0 && *offset <= 0.0,
    }
}
