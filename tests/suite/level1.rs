//! CSS Transforms 1: its numbered examples, which are in `samples/specifications`, and its rules.
//! Example 6 is about CSS boxes, and does not apply to SVG.

use std::f64::consts::{FRAC_1_SQRT_2 as HALF, SQRT_2 as ROOT};

use svgplay::Document;

use crate::support::{BLUE, CLEAR, Probe, RED, load, options, play, samples_folder};

/// An example, with its subject named `it` and without the translation that centres it.
fn example(number: u32) -> Probe {
    let text = std::fs::read_to_string(
        samples_folder().join(format!("specifications/level1-{number:02}.svg")),
    )
    .unwrap();
    let text = text
        .replace("translate(110 110)", "")
        .replace("flag", "it")
        .replace("ramp", "it");
    Probe::of(&Document::from_bytes(text, &options()).unwrap())
}

#[test]
fn example_1_multiplies_from_the_left() {
    example(1).assert_ctm(0.0, &[ROOT, ROOT, -ROOT, ROOT, -10.0, -20.0]);
}

#[test]
fn example_2_accumulates_the_ctm() {
    example(2).assert_ctm(0.0, &[ROOT, ROOT, -ROOT, ROOT, -10.0, 20.0]);
}

#[test]
fn example_3_translates() {
    example(3).assert_ctm(0.0, &[1.0, 0.0, 0.0, 1.0, 100.0, 100.0]);
}

#[test]
fn example_4_turns_about_the_origin() {
    example(4).assert_ctm(0.0, &[HALF, HALF, -HALF, HALF, 50.0, 50.0 - 50.0 * ROOT]);
}

#[test]
fn example_5_translates_scales_and_turns() {
    example(5).assert_ctm(
        0.0,
        &[1.5 * HALF, 1.5 * HALF, -1.5 * HALF, 1.5 * HALF, 80.0, 80.0],
    );
}

#[test]
fn example_7_the_property_overrides_the_attribute() {
    assert_eq!(
        example(7).state(0.0).transform,
        "matrix(1, 0, 0, 1, 100, 100)"
    );
}

#[test]
fn example_8_a_pattern_turns_about_the_centre_of_its_user() {
    // The tile at (100, 100) starts with the gold corner, whose (10, 8) turns to (101.4, 112.7).
    assert_eq!(example(8).pixel(0.0, 101, 112), [0xff, 0xc8, 0x57, 255]);
}

#[test]
fn example_9_by_scale_starts_from_zero() {
    assert_eq!(
        example(9).values("transform", [0.0, 2.5, 5.0]),
        ["scale(0)", "scale(0.5)", "scale(1)"]
    );
}

#[test]
fn example_10_transform_is_an_alias_on_paint_servers() {
    assert_eq!(
        example(10).value("transform", 1.5),
        "scale(2) scale(3) translate(50px, 50px)"
    );
}

#[test]
fn example_11_a_list_is_nested_elements() {
    example(11).assert_ctm(0.0, &[ROOT, ROOT, -ROOT, ROOT, -10.0, -20.0]);
}

#[test]
fn example_12_a_singular_ctm_draws_nothing() {
    const BACKGROUND: [u8; 4] = [0x14, 0x1a, 0x2e, 255];
    assert!(
        example(12)
            .pixels(0.0)
            .iter()
            .all(|pixel| *pixel == BACKGROUND)
    );

    // A non-scaling stroke would still have its width around a shape that is squashed to a line.
    let squashed = |factor: f64| {
        play(&format!(
            r#"<path d="M0 0H100" stroke="red" stroke-width="20" vector-effect="non-scaling-stroke"
                     transform="translate(0 50) scale(1 {factor})"/>"#
        ))
    };
    assert_eq!(squashed(0.01).pixel(0.0, 50, 45), RED);
    assert_eq!(squashed(0.0).pixel(0.0, 50, 45), CLEAR);
}

#[test]
fn example_13_the_shorter_list_is_padded() {
    assert_eq!(
        example(13).value("transform", 2.0),
        "scale(1.5) rotate(25deg)"
    );
}

#[test]
fn example_14_a_prefix_and_then_matrices() {
    assert_eq!(
        example(14).value("transform", 2.0),
        "rotate(135deg) matrix(1.5, 0, 0, 1.5, 15, 0)"
    );
}

#[test]
fn example_15_like_functions_keep_their_form() {
    assert_eq!(example(15).value("transform", 1.0), "translate(25px)");
}

#[test]
fn example_16_a_shared_primitive() {
    assert_eq!(
        example(16)
            .with(&[(1.0, "move@5,5")])
            .value("transform", 2.0),
        "translate(75px, 25px)"
    );
}

#[test]
fn example_17_a_shared_3d_primitive() {
    assert_eq!(
        example(17)
            .with(&[(1.0, "move@5,5")])
            .value("transform", 3.0),
        "translate3d(50px, 0px, 50px)"
    );
}

#[test]
fn example_18_matrices_lose_whole_turns() {
    example(18)
        .with(&[(1.0, "move@5,5")])
        .assert_ctm(3.0, &[0.0, 1.0, -1.0, 0.0, 50.0, 50.0]);
}

#[test]
fn percentages_and_the_origin_are_in_the_reference_box() {
    let fill = [20.0 + 40.0, 10.0 + 20.0];
    let stroke = [15.0 + 50.0, 5.0 + 30.0];
    for (keyword, [x, y]) in [
        ("view-box", [100.0; 2]),
        ("fill-box", fill),
        ("content-box", fill),
        ("stroke-box", stroke),
        ("border-box", stroke),
    ] {
        // Doubling about the top left corner moves the origin back by it, and the translation is
        // one box.
        let style =
            format!("transform-box: {keyword}; transform-origin: 100% 100%; transform: scale(2)");
        let mut probe = play(&format!(
            r#"<rect id="it" x="20" y="10" width="40" height="20" stroke="red"
                stroke-width="10" style="{style}"/>"#
        ));
        probe.assert_ctm(0.0, &[2.0, 0.0, 0.0, 2.0, -x, -y]);
    }
}

#[test]
fn a_box_follows_animated_geometry() {
    let body = r#"<rect id="it" width="10" height="10"
        style="transform-box: fill-box; transform: translate(100%)">
        <animate attributeName="width" to="30" dur="2s"/></rect>"#;
    assert_eq!(play(body).state(1.0).transform, "matrix(1, 0, 0, 1, 20, 0)");
}

#[test]
fn additive_animations_are_post_multiplied_and_the_base_is_kept() {
    let state = play(
        r#"<g id="it" transform="rotate(90)"><animate attributeName="transform"
            by="translate(20)" dur="2s"/>
        <animateTransform attributeName="transform" type="scale" values="1;3" additive="sum"
            dur="2s"/></g>"#,
    )
    .state(1.0);

    assert_eq!(state.attributes["transform"].base, "rotate(90deg)");
    assert_eq!(
        state.attributes["transform"].animated,
        "rotate(90deg) translate(10px) scale(2)"
    );
    assert_eq!(state.transform, "matrix(0, 2, -2, 0, 0, 10)");
}

#[test]
fn a_list_accumulates_argument_by_argument() {
    let body = r#"<g id="it"><animate attributeName="transform" from="translate(0) rotate(0)"
        to="translate(10) rotate(30)"
        dur="1s" repeatCount="3" accumulate="sum"/></g>"#;
    assert_eq!(
        play(body).value("transform", 2.5),
        "translate(25px) rotate(75deg)"
    );
}

#[test]
fn paced_is_linear_for_animate_but_not_for_animate_transform() {
    let paced = |tag: &str, values: &str| {
        format!(
            r#"<g id="it"><{tag} attributeName="transform" values="{values}" calcMode="paced"
                dur="2s"/></g>"#
        )
    };

    assert_eq!(
        play(&paced(
            "animate",
            "translate(0);translate(10);translate(80)"
        ))
        .value("transform", 1.0),
        "translate(10px)"
    );

    assert_eq!(
        play(&paced("animateTransform", "0;10;80")).value("transform", 1.0),
        "translate(40px, 0px)"
    );
}

#[test]
fn a_to_animation_starts_from_the_underlying_value_and_warns() {
    let body = r#"<g id="it" transform="scale(2)">
        <animate attributeName="transform" to="scale(4)" dur="2s"/></g>"#;
    assert_eq!(play(body).value("transform", 1.0), "scale(3)");
    assert!(
        load(body)
            .warnings()
            .iter()
            .any(|warning| warning.message.contains("undefined") && !warning.portability)
    );
}

#[test]
fn animate_transform_to_another_type_starts_from_zero() {
    let body = r#"<g id="it" transform="rotate(90)">
        <animateTransform attributeName="transform" type="scale" to="4" dur="2s"/></g>"#;
    assert_eq!(play(body).value("transform", 1.0), "scale(2)");
}

#[test]
fn set_and_the_origin_animate() {
    let mut probe = play(
        r#"<g id="it"><set attributeName="transform" to="scale(2)" begin="1s"/>
        <animate attributeName="transform-origin" from="0 0" to="40px 20%" dur="2s"/></g>"#,
    );
    probe.assert_ctm(0.5, &[1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
    probe.assert_ctm(1.0, &[2.0, 0.0, 0.0, 2.0, -20.0, -10.0]);
}

#[test]
fn a_three_value_rotate_becomes_a_matrix_in_a_transition() {
    let body = r#"<style>svg:hover #it { transform: rotate(90deg); transition: 2s linear
        }</style><g id="it" transform="rotate(90 10 0)"/>"#;
    assert_eq!(
        play(body)
            .with(&[(0.0, "move@1,1")])
            .value("transform", 1.0),
        "matrix(0, 1, -1, 0, 5, -5)"
    );
}

#[test]
fn clip_paths_and_gradients_take_the_property() {
    let mut probe = play(
        r#"<clipPath id="c" style="transform: translate(50px)">
            <rect width="50" height="100"/></clipPath>
        <linearGradient id="g" style="transform: rotate(90deg)">
            <stop offset=".5" stop-color="red"/>
            <stop offset=".5" stop-color="blue"/></linearGradient>
        <rect width="100" height="100" fill="url(#g)" clip-path="url(#c)"/>"#,
    );

    assert_eq!(
        [
            probe.pixel(0.0, 25, 25),
            probe.pixel(0.0, 75, 25),
            probe.pixel(0.0, 75, 75)
        ],
        [CLEAR, RED, BLUE]
    );
}
