//! How far apart a filter's result can be sampled, and still be within a few levels of 255 when it
//! is enlarged again.
//!
//! A wide blur or slow noise has no detail for most of a layer's pixels to hold. Only chains that
//! are known to end smooth are reduced. One primitive of any other kind keeps the full resolution.

use usvg::filtra_types::{
    self, BlendMode, ColorInterpolation, ColorMatrix, GaussianBlur, Input, Primitive, Turbulence,
    TurbulenceType,
};

use super::graph::PrimitiveGraph;
use crate::css::value::SpreadMethod;
use crate::scene::{Content, ImageSampling, Node, PaintSource, Shape};

/// The samples that a blur needs in each standard deviation. Where shapes abut, the seam between
/// them is a sample wide, so a group needs more.
const SAMPLES_FOR_ONE_SHAPE: f32 = 3.0;
const SAMPLES_FOR_A_GROUP: f32 = 6.0;

/// In a larger group, shapes may be smaller than a sample, and seams would be all there is.
const MAX_GROUP_NODES: u32 = 32;

/// The steepest slope of a blurred edge, for each standard deviation: 1 / √2π.
const BLURRED_EDGE_SLOPE: f32 = 0.4;

/// For one octave of noise: its samples in each cell of the lattice, and its steepest slope there.
const SAMPLES_FOR_NOISE: f32 = 17.0;
const NOISE_SLOPE: f32 = 0.6;

/// Where a value is clamped it has a corner. It may change by this much between samples there.
const MAX_STEP_AT_A_CORNER: f32 = 0.04;

/// How smooth a filter's result is, for a result that can be sampled coarsely.
#[derive(Clone, Copy)]
pub struct Smoothness {
    /// The longest distance between samples, in user units.
    pub spacing: f32,
    /// The most that a channel, from 0 to 1, changes in a user unit.
    slope: f32,
    /// Whether the result comes from `<feTurbulence>`, rather than from the source.
    pub is_noise: bool,
}

/// What is known of a primitive's result.
#[derive(Clone, Copy)]
enum KnownResult {
    Clear,
    /// The source, or its alpha.
    Source,
    Smooth(Smoothness),
}

/// `None` if the result may be sharp.
pub fn smoothness(graph: &PrimitiveGraph, source: &Content) -> Option<Smoothness> {
    // The edge of a subregion is sharp.
    if graph
        .subregions()
        .iter()
        .any(|subregion| *subregion != graph.region)
    {
        return None;
    }

    let mut results = Vec::new();
    for node in graph.nodes() {
        let known = |input: &Input| match *input {
            Input::SourceGraphic | Input::SourceAlpha => KnownResult::Source,
            Input::Result(index) => results[index],
        };
        let inputs: Vec<KnownResult> = node.inputs.iter().map(known).collect();
        results.push(result_of(node, &inputs, source)?);
    }

    match results.pop()? {
        KnownResult::Smooth(smoothness) => Some(smoothness),
        KnownResult::Clear | KnownResult::Source => None,
    }
}

fn result_of(
    node: &filtra_types::Node<usvg::Group>,
    inputs: &[KnownResult],
    source: &Content,
) -> Option<KnownResult> {
    use KnownResult::{Clear, Smooth, Source};

    Some(match (&node.primitive, inputs) {
        // Figma begins each of its filters by blending the source with nothing.
        (Primitive::Flood(flood), []) if flood.opacity * flood.color.a == 0.0 => Clear,
        (Primitive::Blend(blend), &[only, Clear]) if blend.mode == BlendMode::Normal => only,

        (Primitive::GaussianBlur(blur), [Source]) => {
            let is_linear = node.color_interpolation == ColorInterpolation::LinearRgb;
            Smooth(blurred(blur, samples_for(source, is_linear)?))
        }
        (Primitive::GaussianBlur(_), &[Smooth(input)]) => Smooth(input),
        (Primitive::Turbulence(turbulence), []) => Smooth(noise(turbulence)?),
        (Primitive::ColorMatrix(ColorMatrix::Matrix(matrix)), &[Smooth(input)]) => {
            Smooth(recolored(input, matrix)?)
        }
        _ => return None,
    })
}

fn blurred(blur: &GaussianBlur, samples: f32) -> Smoothness {
    let deviation = blur.std_dev_x.min(blur.std_dev_y).max(0.0);
    Smoothness {
        spacing: deviation / samples,
        slope: BLURRED_EDGE_SLOPE / deviation,
        is_noise: false,
    }
}

/// Each octave has the slope of the first, and twice the curvature of the one before.
fn noise(turbulence: &Turbulence) -> Option<Smoothness> {
    // The other kind takes absolute values, which makes creases.
    if turbulence.kind != TurbulenceType::FractalNoise || turbulence.stitch_tiles {
        return None;
    }

    let frequency = turbulence.base_frequency_x.max(turbulence.base_frequency_y);
    let octaves = turbulence.num_octaves.max(1) as f32;
    let curvature = octaves.exp2() - 1.0;
    (frequency > 0.0).then(|| Smoothness {
        spacing: 1.0 / (frequency * SAMPLES_FOR_NOISE * curvature.sqrt()),
        slope: NOISE_SLOPE * frequency * octaves,
        is_noise: true,
    })
}

fn recolored(input: Smoothness, matrix: &[f32; 20]) -> Option<Smoothness> {
    let rows = matrix.as_chunks::<5>().0;

    // Where a blur fades to nothing its colour ends abruptly, which alpha must go on hiding.
    let [red, green, blue, _, offset] = rows[3];
    if !input.is_noise && ([red, green, blue] != [0.0; 3] || offset > 0.0) {
        return None;
    }

    let mut gain: f32 = 1.0;
    let mut clamps = false;
    for [weights @ .., offset] in rows {
        let least: f32 = weights.iter().map(|weight| weight.min(0.0)).sum();
        let most: f32 = weights.iter().map(|weight| weight.max(0.0)).sum();
        gain = gain.max(most - least);
        clamps |= least + offset < 0.0 || most + offset > 1.0;
    }

    let slope = input.slope * gain;
    let mut spacing = input.spacing / gain.sqrt();
    if clamps {
        spacing = spacing.min(MAX_STEP_AT_A_CORNER / slope);
    }
    Some(Smoothness {
        spacing,
        slope,
        ..input
    })
}

/// The samples that a blur of some content needs in each standard deviation. `None` if drawing the
/// content small is not the same as averaging its pixels.
fn samples_for(content: &Content, is_linear: bool) -> Option<f32> {
    if !is_drawn_as_its_average(content, is_linear) {
        return None;
    }

    let mut inner = content;
    while let [only] = inner.children() {
        inner = &only.content;
    }
    Some(match inner {
        Content::Shape(shape) if shape.style.fill.is_none() || shape.style.stroke.is_none() => {
            SAMPLES_FOR_ONE_SHAPE
        }
        _ => SAMPLES_FOR_A_GROUP,
    })
}

/// A bitmap is averaged in sRGB, which is not what a blur in linear light would make of it.
fn is_drawn_as_its_average(content: &Content, is_linear: bool) -> bool {
    let is_plain =
        |node: &Node| node.effects.is_none() && is_drawn_as_its_average(&node.content, is_linear);

    match content {
        Content::Shape(shape) => is_sampled_evenly(shape),
        Content::Group(group) => {
            content.summary().node_count <= MAX_GROUP_NODES
                && group.children.iter().all(|child| is_plain(child))
        }
        Content::Boxed(boxed) => boxed.inner.as_deref().is_none_or(is_plain),
        Content::Text(text) => is_plain(text.node()),
        Content::Bitmap(_, sampling) => !is_linear && *sampling == ImageSampling::Smooth,
        Content::Spatial(_) | Content::Deferred(_) => false,
    }
}

/// A gradient is read at the centre of each pixel, so it must have no stripes or steps.
fn is_sampled_evenly(shape: &Shape) -> bool {
    let style = &shape.style;
    let mut paints = style.fill.iter().chain(&style.stroke);
    !style.has_crisp_edges
        && paints.all(|paint| match &paint.source {
            PaintSource::Solid(_) => true,
            PaintSource::Gradient(gradient) => {
                let has_hard_stop = gradient.stops.windows(2).any(|pair| pair[0].0 == pair[1].0);
                gradient.spread == SpreadMethod::Pad && !has_hard_stop
            }
            PaintSource::Pattern(_) => false,
        })
}
