//! 3D transforms.

use crate::support::{BLUE, CLEAR, LIME, Probe, RED, play, seconds};

/// Children about the middle of the picture, seen from 200 away.
fn scene(style: &str, children: &str) -> Probe {
    play(&format!(
        r#"<g transform="translate(50 50)" perspective="200" perspective-origin="0 0">
            <g style="{style}">{children}</g></g>"#
    ))
}

fn square(fill: &str, attributes: &str) -> String {
    format!(r#"<rect x="-20" y="-20" width="40" height="40" fill="{fill}" {attributes}/>"#)
}

const SHARED: &str = "transform-style: preserve-3d";

#[test]
fn nearer_is_larger_and_inspect_sees_it() {
    let mut probe = scene(
        SHARED,
        &square("red", r#"id="it" transform="translateZ(100)""#),
    );
    assert_eq!(probe.state(0.0).frame_bbox, Some([10.0, 10.0, 80.0, 80.0]));
    assert_eq!(probe.state(0.0).ctm.unwrap().len(), 16);
    assert_eq!(
        [probe.pixel(0.0, 10, 50), probe.pixel(0.0, 9, 50)],
        [RED, CLEAR]
    );
}

#[test]
fn depth_orders_a_context_unless_something_flattens_it() {
    let children = square("red", r#"id="near" transform="translateZ(10)""#) + &square("blue", "");
    assert_eq!(scene(SHARED, &children).pixel(0.0, 50, 50), RED);
    assert_eq!(
        scene(SHARED, &children)
            .0
            .element_at(seconds(0.0), 50.0, 50.0)
            .unwrap()
            .as_deref(),
        Some("near")
    );

    for flattening in [
        "transform-style: flat",
        "opacity: .9999",
        "filter: opacity(1)",
        "clip-path: inset(0)",
        "overflow: hidden",
    ] {
        assert_eq!(
            scene(&format!("{SHARED}; {flattening}"), &children).pixel(0.0, 50, 50),
            BLUE,
            "{flattening}"
        );
    }
}

#[test]
fn planes_cut_through_each_other() {
    let mut probe = scene(
        SHARED,
        &(square("red", r#"id="a" transform="rotateY(40)""#)
            + &square("blue", r#"id="b" transform="rotateY(-40)""#)),
    );

    assert_eq!(
        [probe.pixel(0.0, 45, 50), probe.pixel(0.0, 55, 50)],
        [RED, BLUE]
    );
    assert_eq!(
        [45.0, 55.0].map(|x| probe.0.element_at(seconds(0.0), x, 50.0).unwrap().unwrap()),
        ["a", "b"]
    );
}

#[test]
fn faces_that_meet_leave_no_seam() {
    let face = |turn: i32| {
        square(
            "lime",
            &format!(r#"transform="rotateY({turn}) translateZ(20)""#),
        )
    };

    let pixels = scene(
        &format!("{SHARED}; transform: rotateZ(17deg) rotateY(-38deg)"),
        &(face(0) + &face(90)),
    )
    .pixels(0.0);

    assert!(
        (40..60)
            .flat_map(|y| &pixels[y * 100 + 35..y * 100 + 65])
            .all(|pixel| pixel[3] >= 250)
    );
}

#[test]
fn a_back_face_can_be_hidden() {
    let turned = |degrees: i32| {
        scene(
            SHARED,
            &square(
                "red",
                &format!(r#"backface-visibility="hidden" transform="rotateX({degrees})""#),
            ),
        )
        .pixel(0.0, 50, 50)
    };
    assert_eq!([turned(60), turned(120), turned(300)], [RED, CLEAR, RED]);
}

#[test]
fn what_is_behind_the_eye_is_cut_off() {
    // A floor 10 below the eye that passes under it fills the picture below the horizon, and
    // nothing above.
    let mut probe = scene(
        SHARED,
        r#"<rect x="-900" y="-900" width="1800" height="1800" fill="red"
            transform="translateY(10) rotateX(90)"/>"#,
    );

    assert_eq!(
        [
            probe.pixel(0.0, 50, 99),
            probe.pixel(0.0, 50, 45),
            probe.pixel(0.0, 50, 0)
        ],
        [RED, CLEAR, CLEAR]
    );
}

#[test]
fn a_gradient_is_in_true_perspective() {
    // The middle of the plane stays at x = 50, though its edges are seen at 38.8 and 59.2.
    let stops = r#"<linearGradient id="g"><stop offset=".5" stop-color="red"/>
        <stop offset=".5" stop-color="blue"/></linearGradient>"#;
    let mut probe = scene(
        SHARED,
        &format!("{stops}{}", square("url(#g)", r#"transform="rotateY(60)""#)),
    );
    let [left, right] = [49, 50].map(|x| probe.pixel(0.0, x, 50));
    assert!(left[0] > 230 && right[2] > 230, "{left:?} {right:?}");
}

#[test]
fn fine_stripes_average_out_in_the_distance() {
    let stripes = r#"<pattern id="p" width="2" height="2" patternUnits="userSpaceOnUse">
        <rect width="2" height="1"/></pattern>
        <rect x="-900" y="-900" width="1800" height="900" fill="url(#p)"
        transform="translateY(40) rotateX(90)"/>"#;
    let mut probe = scene(SHARED, stripes);
    assert!((62..75).all(|y| probe.pixel(0.0, 50, y)[3].abs_diff(128) < 24));
}

#[test]
fn a_3d_list_is_ignored_on_a_clip_path() {
    let body = r#"<clipPath id="c" transform="scale(.1) rotateY(10)">
        <rect width="99" height="99"/></clipPath>
        <rect width="99" height="99" fill="lime" clip-path="url(#c)"/>"#;
    assert_eq!(play(body).pixel(0.0, 80, 80), LIME);
}

#[test]
fn animate_transform_takes_every_function() {
    for (kind, values, expected) in [
        ("rotateY", "0;90", "rotateY(45deg)"),
        ("translate3d", "0 0 0;2 4 6", "translate3d(1px, 2px, 3px)"),
        ("rotate3d", "1 1 0 0;1 1 0 90", "rotate3d(1, 1, 0, 45deg)"),
        ("scaleZ", "1;3", "scaleZ(2)"),
        ("skew", "0 0;20 40", "skew(10deg, 20deg)"),
        (
            "matrix",
            "1 0 0 1 0 0;3 0 0 3 8 0",
            "matrix(2, 0, 0, 2, 4, 0)",
        ),
        ("perspective", "100;300", "perspective(150px)"),
    ] {
        let body = format!(
            r#"<g id="it"><animateTransform attributeName="transform" type="{kind}"
                values="{values}" dur="2s"/></g>"#
        );
        assert_eq!(play(&body).value("transform", 1.0), expected);
    }
}
