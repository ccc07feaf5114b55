//! Takes the conversions to linear light and back out of a filter (Filter Effects 1 §10).
//!
//! filtra converts every pixel, one at a time, and that is most of what a glow costs. Here it is
//! given only the stretches that are not clear, and only those of the result that are kept.

use filtra_kernels::{ColorSpace, Source, Target};
use usvg::filtra_types::{self, ColorInterpolation, Primitive};

use super::graph::{FilterStep, PrimitiveGraph};

/// Rows are told from clear in stretches of this many bytes.
const STRETCH: usize = 32;

/// A graph that converts nothing, and does to pixels in linear light what a chain does to them in
/// sRGB. `None` unless all of the chain works in linear light.
pub fn without_conversions(steps: &[FilterStep]) -> Option<PrimitiveGraph> {
    let [step] = steps else { return None };

    // An offset stays in the space of its input, so the source may come through it unconverted.
    if matches!(step.graph.nodes().last()?.primitive, Primitive::Offset(_)) {
        return None;
    }

    let mut graph = PrimitiveGraph::new(step.graph.region);
    for node in step.graph.nodes() {
        if node.color_interpolation != ColorInterpolation::LinearRgb {
            return None;
        }
        graph.push(filtra_types::Node {
            primitive: with_linear_colors(&node.primitive)?,
            inputs: node.inputs.clone(),
            subregion: node.subregion,
            color_interpolation: ColorInterpolation::Srgb,
        });
    }
    Some(graph)
}

/// `None` for the kinds that bring in pixels of their own, or read their inputs in two spaces.
fn with_linear_colors(primitive: &Primitive<usvg::Group>) -> Option<Primitive<usvg::Group>> {
    match primitive {
        Primitive::Blend(_)
        | Primitive::ColorMatrix(_)
        | Primitive::ComponentTransfer(_)
        | Primitive::Composite(_)
        | Primitive::GaussianBlur(_)
        | Primitive::Merge(_)
        | Primitive::Morphology(_)
        | Primitive::Offset(_) => Some(primitive.clone()),
        Primitive::DropShadow(shadow) => {
            let mut shadow = *shadow;
            let color = &mut shadow.color;
            [color.r, color.g, color.b] = [color.r, color.g, color.b].map(to_linear);
            Some(Primitive::DropShadow(shadow))
        }
        _ => None,
    }
}

/// CSS Color 4 §10.2.
fn to_linear(channel: f32) -> f32 {
    match channel.clamp(0.0, 1.0) {
        dark @ ..=0.04045 => dark / 12.92,
        light => ((light + 0.055) / 1.055).powf(2.4),
    }
}

/// Copies a row into the other of the two spaces.
pub fn convert_row(row: &[u8], converted: &mut [u8], to: ColorSpace) {
    let from = match to {
        ColorSpace::LinearRgb => ColorSpace::Srgb,
        ColorSpace::Srgb => ColorSpace::LinearRgb,
    };

    let (stretches, _) = row.as_chunks::<STRETCH>();
    let is_clear = |stretch: &[u8; STRETCH]| *stretch == [0; STRETCH];

    let mut next = 0;
    while next < stretches.len() {
        let start = next + stretches[next..].iter().take_while(|s| is_clear(s)).count();
        converted[next * STRETCH..start * STRETCH].fill(0);
        next = start
            + stretches[start..]
                .iter()
                .take_while(|s| !is_clear(s))
                .count();

        let drawn = start * STRETCH..next * STRETCH;
        convert(&row[drawn.clone()], &mut converted[drawn], from, to);
    }

    let rest = stretches.len() * STRETCH..;
    convert(&row[rest.clone()], &mut converted[rest], from, to);
}

fn convert(pixels: &[u8], converted: &mut [u8], from: ColorSpace, to: ColorSpace) {
    if pixels.is_empty() {
        return;
    }

    let width = (pixels.len() / 4) as u32;
    let source = Source::new(pixels, width, 1, 0, 0);
    filtra_kernels::convert(source, Target::new(converted, width, 1, 0, 0), from, to);
}

#[cfg(test)]
mod tests {
    use filtra::cpu::{BufferPool, PixmapMut};
    use usvg::filtra_types::{Color, DropShadow, GaussianBlur, Input, Merge, Node, Offset, Rect};

    use super::*;

    /// A row is not a whole number of stretches.
    const SIDE: usize = 45;

    /// Stripes of every alpha, with clear ones between.
    fn source() -> Vec<u8> {
        let pixel = |index: usize| match (index * 7) as u8 {
            _ if index % SIDE / 11 == 1 => [0; 4],
            alpha => [alpha / 2, alpha / 3, alpha, alpha],
        };
        (0..SIDE * SIDE).flat_map(pixel).collect()
    }

    fn graph(nodes: impl IntoIterator<Item = Node<usvg::Group>>) -> PrimitiveGraph {
        let mut graph = PrimitiveGraph::new(Rect::new(0.0, 0.0, SIDE as f32, SIDE as f32));
        for node in nodes {
            graph.push(node);
        }
        graph
    }

    fn filtered(graph: &PrimitiveGraph, mut pixels: Vec<u8>) -> Vec<u8> {
        let side = SIDE as u32;
        let identity = filtra::Transform::new(1.0, 1.0, 0.0, 0.0);
        filtra::Plan::new(graph, identity, side, side).apply(
            PixmapMut::from_data(&mut pixels, side, side),
            &mut BufferPool::new(4),
            |_, _, _, _| {},
        );
        pixels
    }

    fn converted(pixels: &[u8], to: ColorSpace) -> Vec<u8> {
        let mut converted = vec![99; pixels.len()];
        for (row, out) in pixels.chunks(SIDE * 4).zip(converted.chunks_mut(SIDE * 4)) {
            convert_row(row, out, to);
        }
        converted
    }

    fn stripped(graph: &PrimitiveGraph) -> Option<PrimitiveGraph> {
        without_conversions(&[FilterStep { graph, images: &[] }])
    }

    fn blur(input: Input) -> Node<usvg::Group> {
        let blur = GaussianBlur {
            std_dev_x: 1.5,
            std_dev_y: 3.0,
            ..GaussianBlur::default()
        };
        Node::new(Primitive::GaussianBlur(blur), [input])
    }

    fn offset() -> Node<usvg::Group> {
        let offset = Offset { dx: 2.0, dy: 1.0 };
        Node::new(Primitive::Offset(offset), [Input::SourceGraphic])
    }

    #[test]
    fn converting_outside_the_graph_gives_the_same_bytes() {
        let merge = Node::new(
            Primitive::Merge(Merge),
            [Input::Result(1), Input::SourceAlpha],
        );
        let shadow = Primitive::DropShadow(DropShadow {
            color: Color {
                r: 0.02,
                g: 0.4,
                b: 0.9,
                a: 0.8,
            },
            ..DropShadow::default()
        });

        for graph in [
            graph([offset(), blur(Input::Result(0)), merge]),
            graph([Node::new(shadow, [Input::SourceGraphic])]),
        ] {
            let linear = converted(&source(), ColorSpace::LinearRgb);
            let linear = filtered(&stripped(&graph).unwrap(), linear);
            assert!(converted(&linear, ColorSpace::Srgb) == filtered(&graph, source()));
        }
    }

    #[test]
    fn a_graph_that_is_partly_in_srgb_is_left_alone() {
        let in_srgb = Node {
            color_interpolation: ColorInterpolation::Srgb,
            ..blur(Input::Result(0))
        };

        assert!(stripped(&graph([blur(Input::SourceGraphic), in_srgb])).is_none());
        assert!(stripped(&graph([offset()])).is_none());
    }
}
