use std::sync::Arc;

use kurbo::{Point, Rect};

use super::{Clipping, Node, SceneResolver, hit_test};
use crate::base::deadline::Effort;
use crate::load::testing::load;
use crate::timing::{End, Sampled, Time};

/// The scenes that one resolver gives at some times.
fn scenes<const N: usize>(body: &str, times: [f64; N]) -> [Sampled<Arc<Node>>; N] {
    let document = load(body);
    let mut resolver = SceneResolver::default();
    times.map(|time| {
        resolver
            .resolve(
                &document,
                &document.timeline,
                Time::from_secs(time),
                Effort::default(),
            )
            .unwrap()
    })
}

/// The nodes of the root's children.
fn children(scene: &Node) -> &[Arc<Node>] {
    let root = &scene.content.children()[1];
    root.content.children()[0].content.children()
}

#[test]
fn only_what_changed_is_made_again() {
    let body = r#"<rect width="9" height="9"/>
        <rect width="9" height="9"><animateMotion by="50 0" dur="2s"/></rect>
        <rect width="9" height="9"><animate attributeName="x" by="50" dur="2s"/></rect>"#;
    let [first, second] = scenes(body, [0.0, 1.0]);
    let [before, after] = [&first, &second].map(|scene| children(&scene.value));

    assert!(Arc::ptr_eq(&before[0], &after[0]));
    assert!(!Arc::ptr_eq(&before[1], &after[1]) && before[1].content.is(&after[1].content));
    assert!(!before[2].content.is(&after[2].content));
}

#[test]
fn one_change_in_a_long_list_remakes_one_bundle() {
    let moving = r#"<circle r="1"><animate attributeName="cx" by="9" dur="2s"/></circle>"#;
    let [first, second] = scenes(&(r#"<circle r="1"/>"#.repeat(999) + moving), [0.0, 1.0]);

    let pairs = children(&first.value).iter().zip(children(&second.value));
    assert_eq!(pairs.len(), 16);
    assert_eq!(pairs.filter(|(a, b)| !Arc::ptr_eq(a, b)).count(), 1);
    assert_eq!(second.value.summary.node_count, 1000);
}

#[test]
fn a_scene_holds_no_longer_than_what_it_refers_to() {
    let body = r#"<linearGradient id="g">
          <stop/><stop offset="1"><set attributeName="stop-color" to="red" begin="3s"/></stop>
        </linearGradient>
        <rect width="9" height="9" fill="url(#g)"/>"#;
    let [scene] = scenes(body, [1.0]);
    assert_eq!(scene.validity.until(), End::At(Time::from_secs(3.0)));
}

#[test]
fn bounds_take_in_the_stroke_and_are_cut_by_a_clip() {
    let body = r#"<clipPath id="c"><rect width="25" height="99"/></clipPath>
        <rect x="10" y="10" width="20" height="20" stroke="red" stroke-width="4"
              stroke-linejoin="round" clip-path="url(#c)" transform="scale(2)"/>"#;
    let [scene] = scenes(body, [0.0]);
    let node = &children(&scene.value)[0];

    assert_eq!(node.summary.bounds, Some(Rect::new(16.0, 16.0, 50.0, 64.0)));
    assert!(matches!(
        node.effects.as_ref().unwrap().clips[..],
        [Clipping::Path(_)]
    ));
}

#[test]
fn a_hit_on_a_copy_goes_up_through_the_use() {
    let body =
        r##"<defs><rect id="r" width="9" height="9"/></defs><use id="u" href="#r" x="50"/>"##;
    let [scene] = scenes(body, [0.0]);
    let document = load(body);
    let labels = |x| {
        let elements = hit_test(&scene.value, Point::new(x, 5.0));
        elements
            .into_iter()
            .map(|id| document.timeline.document.dom.label(id))
            .collect::<Vec<_>>()
    };

    assert_eq!(labels(55.0), ["r", "u", "/svg"]);
    assert!(labels(5.0).is_empty());
}

#[test]
fn an_invisible_page_is_left_empty_until_it_is_shown() {
    let body = r#"<g visibility="hidden"><set attributeName="visibility" to="visible" begin="1s" dur="1s"/>
        <rect width="9" height="9"/><rect width="9" height="9"/></g>"#;

    let sizes = scenes(body, [0.0, 1.0, 2.0])
        .map(|scene| children(&scene.value)[0].content.children().len());
    assert_eq!(sizes, [0, 2, 0]);
}
