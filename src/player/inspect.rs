//! The values of elements at one time.

use std::collections::BTreeMap;

use glam::DMat4;
use kurbo::{Affine, Point, Rect};

use crate::animation::motion_paths;
use crate::css::value::Attr;
use crate::document::ElementId;
use crate::geometry::transform::{self, Homography, from_affine, is_2d, to_affine};
use crate::scene::{ElementLocation, Node, StyleQuery, locate, transform_origin};

/// One element at one time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ElementState {
    /// The id, or a path such as `/svg/g[2]/rect[1]` for an element that has none.
    pub name: String,
    /// The computed value of `transform`: `none`, one `matrix()` or one `matrix3d()`.
    pub transform: String,
    /// From the element's coordinates to the frame's pixels, if it is drawn: the 6 numbers of
    /// `matrix()`, or the 16 of `matrix3d()`.
    pub ctm: Option<Vec<f64>>,
    /// The x, y, width and height of its bounding box, in its own coordinates.
    pub bbox: Option<[f64; 4]>,
    /// The x, y, width and height of what encloses that box in the frame's pixels.
    pub frame_bbox: Option<[f64; 4]>,
    /// The element's `transform`, and each attribute that is animated. `motion` is what
    /// `<animateMotion>` adds.
    pub attributes: BTreeMap<String, AttributeState>,
    /// The element's outline, its origin and its paths of motion.
    pub guides: Guides,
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

/// What an inspector draws over an element. Each point is an x and a y in the frame's pixels.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Guides {
    /// The corners of its bounding box, in order round it. In 3D there may be other than four.
    pub corners: Vec<(f64, f64)>,
    /// The element's `transform-origin`.
    pub origin: Option<(f64, f64)>,
    /// The path of each `<animateMotion>` that moves it now, as straight lines.
    pub motion_paths: Vec<Vec<(f64, f64)>>,
}

/// A motion path is shown as this many straight lines.
const MOTION_PATH_STEPS: u32 = 256;

/// The states of the elements that have an id or are animated, or of the one with a name.
pub(super) fn states(
    styles: &StyleQuery,
    scene: &Node,
    camera: Affine,
    name: Option<&str>,
) -> Vec<ElementState> {
    let document = &styles.sampler.timeline.document;
    let dom = &document.dom;

    let is_wanted = |&id: &ElementId| match name {
        Some(name) => dom
            .by_id(name)
            .map_or_else(|| dom.label(id) == name, |named| named == id),
        None => {
            let is_named = dom[id].attribute("id").is_some() && document.timed_index(id).is_none();
            (dom[id].is_svg() || dom[id].is_html())
                && (is_named || !styles.sampler.animated_attrs(id).is_empty())
        }
    };
    let elements: Vec<ElementId> = dom.elements().map(|(id, _)| id).filter(is_wanted).collect();

    let locations = locate(scene, &|element| elements.binary_search(&element).is_ok());
    let camera = from_affine(camera);
    elements
        .into_iter()
        .map(|element| state(styles, element, locations.get(&element), camera))
        .collect()
}

fn state(
    styles: &StyleQuery,
    element: ElementId,
    location: Option<&ElementLocation>,
    camera: DMat4,
) -> ElementState {
    let dom = &styles.sampler.timeline.document.dom;
    let style = styles.animated_style(element).current.style;
    let reference_box = styles.transform_box(element, location);

    let transform = match style.get(Attr::Transform).transform() {
        Some(list) if !list.functions().is_empty() => {
            transform::serialize(&list.matrix(reference_box.size()))
        }
        _ => "none".into(),
    };
    let mut state = ElementState {
        name: dom.label(element),
        transform,
        ctm: None,
        bbox: None,
        frame_bbox: None,
        attributes: attributes(styles, element),
        guides: Guides::default(),
    };
    let Some(location) = location else {
        return state;
    };

    let ctm = camera * location.ctm;
    state.ctm = Some(if is_2d(&ctm) {
        to_affine(&ctm).as_coeffs().to_vec()
    } else {
        ctm.to_cols_array().to_vec()
    });

    let view = Homography::of(&ctm);
    if let Some(bbox) = location.bbox {
        state.bbox = Some(corner_and_size(bbox));
        state.frame_bbox = view.map_rect(bbox, None).map(corner_and_size);
        state.guides.corners = view
            .map_corners(bbox, None)
            .into_iter()
            .map(Into::into)
            .collect();
    }

    let origin = transform_origin(&style, reference_box);
    state.guides.origin = view.map(Point::new(origin.x, origin.y)).map(Into::into);

    let parent_view = Homography::of(&(camera * location.parent_ctm));
    for path in motion_paths(styles.sampler.timeline, element, styles.sampler.now) {
        let step = path.length() / f64::from(MOTION_PATH_STEPS);
        let points =
            (0..=MOTION_PATH_STEPS).map(|index| path.at_distance(step * f64::from(index)).0);
        state.guides.motion_paths.push(
            points
                .filter_map(|point| parent_view.map(point).map(Into::into))
                .collect(),
        );
    }
    state
}

fn attributes(styles: &StyleQuery, element: ElementId) -> BTreeMap<String, AttributeState> {
    let tag = styles.sampler.timeline.document.dom[element].tag();
    let animated = styles.animated_style(element);

    let mut attributes = BTreeMap::new();
    for attr in styles
        .sampler
        .animated_attrs(element)
        .into_iter()
        .chain([Attr::Transform])
    {
        let state = AttributeState {
            base: animated.base.get_on(tag, attr).to_string(),
            animated: animated.current.style.get_on(tag, attr).to_string(),
        };
        attributes.insert(attr.name().to_owned(), state);
    }
    attributes
}

fn corner_and_size(rect: Rect) -> [f64; 4] {
    [rect.x0, rect.y0, rect.width(), rect.height()]
}
