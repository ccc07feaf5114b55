//! The values of elements at one time.

use std::collections::BTreeMap;

use glam::DMat4;
use kurbo::{Affine, Point};

use crate::document::ElementId;
use crate::scene::{Located, Node, Pass, locate, origin};
use crate::transform::{self, Homography, from_affine, is_2d, to_affine};
use crate::value::Attr;

/// One element at one time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ElementState {
    /// The id, or a path such as `/svg/g[2]/rect[1]` for an element that has none.
    pub name: String,
    /// The computed value of `transform`: `none`, one `matrix()` or one `matrix3d()`.
    pub transform: String,
    /// From the element's coordinates to the frame's pixels, if it is drawn: the 6 numbers of `matrix()`, or the
    /// 16 of `matrix3d()`.
    pub ctm: Option<Vec<f64>>,
    /// The x, y, width and height of its bounding box, in its own coordinates.
    pub bbox: Option<[f64; 4]>,
    /// The x, y, width and height of what encloses that box in the frame's pixels.
    pub frame_bbox: Option<[f64; 4]>,
    /// Its `transform`, and each attribute that is animated. `motion` is what `<animateMotion>` adds.
    pub attributes: BTreeMap<String, AttributeState>,
    pub(crate) guides: Guides,
}

/// An attribute's computed value, without animation and with it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AttributeState {
    /// As the document and its style sheets have it.
    pub base: String,
    /// As it is drawn.
    pub animated: String,
}

/// What the window draws over a picked element, in the frame's pixels.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Guides {
    pub corners: Vec<Point>,
    pub origin: Option<Point>,
    pub motion_paths: Vec<Vec<Point>>,
}

/// The states of the elements that have an id or are animated, or of the one with a name.
pub(super) fn states(pass: &Pass, scene: &Node, camera: Affine, name: Option<&str>) -> Vec<ElementState> {
    let dom = pass.dom();
    let wanted = |&id: &ElementId| match name {
        Some(name) => dom.by_id(name).map_or_else(|| dom.label(id) == name, |named| named == id),
        None => {
            let named = dom[id].attribute("id").is_some() && pass.moment.timeline.score.timed_index(id).is_none();
            dom[id].is_svg && (named || !pass.moment.animated_attrs(id).is_empty())
        }
    };
    let elements: Vec<ElementId> = dom.elements().map(|(id, _)| id).filter(wanted).collect();
    let found = locate(scene, &|element| elements.binary_search(&element).is_ok());
    elements.into_iter().map(|element| state(pass, element, found.get(&element), from_affine(camera))).collect()
}

fn state(pass: &Pass, element: ElementId, located: Option<&Located>, camera: DMat4) -> ElementState {
    let (styled, tag) = (pass.styled(element).0, pass.dom()[element].tag());
    let (style, reference) = (&styled.lineage.style, pass.reference_box_of(element, located));
    let attribute = |attr: Attr| {
        let (base, animated) = (styled.base.get_on(tag, attr).to_string(), style.get_on(tag, attr).to_string());
        (attr.name().to_owned(), AttributeState { base, animated })
    };
    let list = style.get(Attr::Transform).transform().filter(|list| !list.functions().is_empty());
    let (ctm, bbox) = (located.map(|located| camera * located.ctm), located.and_then(|located| located.bbox));
    let view = ctm.as_ref().map(Homography::of);
    let numbers = |rect: kurbo::Rect| [rect.x0, rect.y0, rect.width(), rect.height()];
    let route = |outline: std::sync::Arc<crate::value::Outline>| {
        let (view, step) = (Homography::of(&(camera * located?.outer)), outline.length() / 256.0);
        Some((0..=256).filter_map(|index| view.map(outline.at_distance(step * f64::from(index)).0)).collect())
    };
    let pivot = origin(style, reference);
    ElementState {
        name: pass.dom().label(element),
        transform: list.map_or("none".into(), |list| transform::serialize(&list.matrix(reference.size()))),
        ctm: ctm
            .map(|ctm| if is_2d(&ctm) { to_affine(&ctm).as_coeffs().to_vec() } else { ctm.to_cols_array().to_vec() }),
        bbox: bbox.map(numbers),
        frame_bbox: view.zip(bbox).and_then(|(view, bbox)| view.map_rect(bbox, None)).map(numbers),
        attributes: pass.moment.animated_attrs(element).into_iter().chain([Attr::Transform]).map(attribute).collect(),
        guides: Guides {
            corners: view.zip(bbox).map(|(view, bbox)| view.map_corners(bbox, None)).unwrap_or_default(),
            origin: view.and_then(|view| view.map(Point::new(pivot.x, pivot.y))),
            motion_paths: pass.moment.routes(element).into_iter().filter_map(route).collect(),
        },
    }
}
