//! How wide each atom is in one container.

use taffy::{AvailableSpace, LayoutInput, Size, SizingMode};

use super::atom::{Atom, AtomKind, InlineContent};
use super::span::VerticalExtent;
use crate::html::boxes::BoxId;
use crate::html::layout::child::{BoxEdges, ChildLayout, ChildPlacement, input_in, kurbo_size};
use crate::html::layout::lengths::clamped;

pub struct Measures {
    /// For each atom. A float's is that of its margin box, although it takes none of the line.
    pub widths: Vec<f64>,
    /// For each span.
    pub edges: Vec<BoxEdges>,
    /// For each span that is an atomic inline or a float, if they were laid out.
    pub children: Vec<Option<InlineChild>>,
}

#[derive(Clone, Copy)]
pub struct InlineChild {
    id: BoxId,
    input: LayoutInput,
    margin: kurbo::Insets,
    pub margin_box: kurbo::Size,
    /// The extent of the margin box.
    pub extent: VerticalExtent,
}

impl Measures {
    /// For finding the narrowest or the widest that the content can be.
    pub fn intrinsic(
        tree: &mut impl ChildLayout,
        content: &InlineContent,
        space: AvailableSpace,
    ) -> Self {
        let mut measures = Self::of_spans(tree, content, None);
        for atom in &content.atoms {
            let width = if is_child(atom) {
                let id = content.spans[atom.span].id;
                intrinsic_width(tree, id, space) + measures.edges[atom.span].margin.x_value()
            } else {
                measures.own_width(content, atom)
            };
            measures.widths.push(width);
        }
        measures
    }

    /// `container` has a width.
    pub fn used(
        tree: &mut impl ChildLayout,
        content: &InlineContent,
        container: Size<Option<f32>>,
    ) -> Self {
        let mut measures = Self::of_spans(tree, content, container.width);
        for atom in &content.atoms {
            let width = if is_child(atom) {
                let margin = measures.edges[atom.span].margin;
                let child =
                    InlineChild::lay_out(tree, content.spans[atom.span].id, margin, container);
                measures.children[atom.span].insert(child).margin_box.width
            } else {
                measures.own_width(content, atom)
            };
            measures.widths.push(width);
        }
        measures
    }

    fn of_spans(tree: &impl ChildLayout, content: &InlineContent, basis: Option<f32>) -> Self {
        Self {
            widths: Vec::with_capacity(content.atoms.len()),
            edges: content
                .spans
                .iter()
                .map(|span| tree.edges(span.id, basis))
                .collect(),
            children: vec![None; content.spans.len()],
        }
    }

    fn own_width(&self, content: &InlineContent, atom: &Atom) -> f64 {
        let edges = &self.edges[atom.span];
        match (atom.kind, atom.cluster) {
            (AtomKind::Glyphs | AtomKind::Space(_), Some(cluster)) => {
                clamped(content.shaped.clusters[cluster].advance)
            }
            (AtomKind::Edge { is_left: true, .. }, _) => edges.margin.x0 + edges.frame().x0,
            (AtomKind::Edge { is_left: false, .. }, _) => edges.margin.x1 + edges.frame().x1,
            _ => 0.0,
        }
    }
}

fn is_child(atom: &Atom) -> bool {
    matches!(atom.kind, AtomKind::Atomic | AtomKind::Float(_))
}

/// An image that is sized by a percentage can be as narrow as need be (CSS Sizing 3 §5.2.2).
fn intrinsic_width(tree: &mut impl ChildLayout, id: BoxId, space: AvailableSpace) -> f64 {
    let style = tree.style(id);
    let has_percentage = [style.size.width.into_raw(), style.max_size.width.into_raw()]
        .iter()
        .any(|width| width.uses_percentage());
    if style.item_is_replaced && has_percentage && space == AvailableSpace::MinContent {
        return 0.0;
    }

    let space = sizing_keyword(style.size.width).unwrap_or(space);
    tree.measure_width(id, space, SizingMode::InherentSize)
}

/// taffy leaves these to whatever lays a box out.
fn sizing_keyword(width: taffy::Dimension) -> Option<AvailableSpace> {
    if width == taffy::Dimension::min_content() {
        Some(AvailableSpace::MinContent)
    } else {
        (width == taffy::Dimension::max_content()).then_some(AvailableSpace::MaxContent)
    }
}

impl InlineChild {
    /// Lays out an atomic inline. It shrinks to fit (CSS 2 §10.3.9), and has the baseline of
    /// §10.8.1.
    fn lay_out(
        tree: &mut impl ChildLayout,
        id: BoxId,
        margin: kurbo::Insets,
        container: Size<Option<f32>>,
    ) -> Self {
        let room = (container.width.unwrap_or(0.0) - margin.x_value() as f32).max(0.0);
        let space =
            sizing_keyword(tree.style(id).size.width).unwrap_or(AvailableSpace::Definite(room));

        let mut input = input_in(container, space);
        if !tree.style(id).item_is_replaced {
            input.known_dimensions.width = Some(tree.shrink_to_fit(id, input));
        }
        let output = tree.lay_out(id, input);

        let style = tree.style(id);
        let baseline = match style.display {
            _ if style.item_is_table => output.baselines.first,
            taffy::Display::Flex | taffy::Display::Grid => output.baselines.first,
            _ if style.overflow.y.is_scroll_container() => None,
            _ => output.baselines.last,
        };

        let margin_box = kurbo_size(output.size) + margin.size();
        let above = baseline.map_or(margin_box.height, |baseline| {
            margin.y0 + f64::from(baseline)
        });
        Self {
            id,
            input,
            margin,
            margin_box,
            extent: VerticalExtent {
                above,
                below: margin_box.height - above,
            },
        }
    }

    /// With the top left of its margin box at a point.
    pub fn placed(&self, corner: kurbo::Point) -> ChildPlacement {
        ChildPlacement {
            id: self.id,
            border_box: kurbo::Rect::from_origin_size(
                (corner.x + self.margin.x0, corner.y + self.margin.y0),
                self.margin_box - self.margin.size(),
            ),
            input: Some(self.input),
            content_shift: 0.0,
        }
    }
}
