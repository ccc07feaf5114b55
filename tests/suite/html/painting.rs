//! Backgrounds, borders, shadows, stacking, clips and transforms of boxes.

use super::*;

/// Each `<p>` is a square of 20 px.
fn squares(css: &str, body: &str) -> String {
    html(
        &format!("p {{ margin: 0; width: 20px; height: 20px }} {css}"),
        body,
    )
}

fn color_at(css: &str, body: &str, x: usize, y: usize) -> [u8; 4] {
    play(&squares(css, body)).pixel(0.0, x, y)
}

#[test]
fn a_background_has_its_own_origin_and_clip() {
    let css = "p { border: 5px solid transparent; padding: 5px;
                   background: linear-gradient(red, red) right top / 50% 5px no-repeat content-box, blue padding-box }";
    assert_draws_as(
        &squares(css, "<p/>"),
        &(rect(5, 5, 30, 30, "blue") + &rect(20, 10, 10, 5, "red")),
    );
}

#[test]
fn a_fixed_background_scrolls_inside_a_transform() {
    let css =
        "p { margin: 10px; background: linear-gradient(red, red) 0 0 / 15px 15px no-repeat fixed }";
    assert_eq!(ink(&squares(css, "<p/>")), [10, 10, 15, 15]);
    assert_eq!(
        ink(&squares(
            &format!("{css} #root {{ transform: scale(1) }}"),
            "<p/>"
        )),
        [10, 10, 25, 25]
    );
}

#[test]
fn a_background_can_be_clipped_to_text() {
    let css = "#root { background: linear-gradient(red, red); -webkit-background-clip: text; -webkit-text-fill-color: transparent }";
    assert_same(css, "a<b>b</b>", r#"<font color="red">a<b>b</b></font>"#);
}

#[test]
fn a_radius_rounds_the_background_the_border_and_the_overflow() {
    let disc = r#"<circle cx="10" cy="10" r="10" fill="red"/>"#;
    assert_draws_as(
        &squares("p { border-radius: 50%; background: red }", "<p/>"),
        disc,
    );
    assert_draws_as(
        &squares(
            "p { border-radius: 99px; border: 10px solid red; box-sizing: border-box }",
            "<p/>",
        ),
        disc,
    );
    assert_draws_as(
        &squares(
            "#root { width: 20px; border-radius: 10px; overflow: hidden } p { background: red }",
            "<p/>",
        ),
        disc,
    );
}

#[test]
fn a_side_with_no_width_leaves_no_trace_when_turned() {
    let css =
        "p { margin: 20px; border: solid red; border-width: 5px 0; rotate: 45deg; height: 40px }";
    let pixels = picture(&squares(css, "<p/>"));
    assert!(
        pixels[45 * 100..][10..50]
            .iter()
            .all(|pixel| *pixel == CLEAR)
    );
}

#[test]
fn a_shadow_is_outside_its_box_unless_it_is_inset() {
    let outer = rect(20, 0, 7, 22, "red") + &rect(3, 20, 17, 2, "red");
    assert_draws_as(
        &squares("p { box-shadow: 5px 0 0 2px red }", "<p/>"),
        &outer,
    );
    assert_draws_as(
        &squares("p { box-shadow: inset 0 4px red }", "<p/>"),
        &rect(0, 0, 20, 4, "red"),
    );

    let blurred = color_at(
        "p { height: 90px; box-shadow: 20px 0 8px red }",
        "<p/>",
        40,
        40,
    );
    assert!((100..130).contains(&blurred[3]), "{blurred:?}");
}

#[test]
fn a_decoration_reaches_the_flow_inside_but_not_an_inline_block() {
    let is_underlined = |display: &str| {
        let css = format!(
            "#root {{ color: transparent; text-decoration: underline 2px red }} b {{ display: {display} }}"
        );
        bounds(&picture(&html(&css, "<b>ab</b>")), |pixel| pixel == RED)
    };
    assert_eq!(is_underlined("block"), Some([0, 9, 12, 11]));
    assert_eq!(is_underlined("inline-block"), None);
}

#[test]
fn what_is_on_top_follows_the_order_of_painting() {
    let body = r#"<p id="a" style="background: lime; margin-bottom: -20px"/><p id="b" style="background: red"/>"#;
    for (css, expected) in [
        ("", RED),
        ("#a { float: left }", LIME),
        ("#a { position: relative }", LIME),
        ("#a { transform: scale(1) }", LIME),
        ("#a { will-change: opacity }", LIME),
        ("#a { z-index: 1 }", RED),
        ("p { position: relative } #a { z-index: 1 }", LIME),
        ("#b { position: relative; z-index: -1 }", LIME),
    ] {
        assert_eq!(color_at(css, body, 9, 9), expected, "{css}");
    }
}

#[test]
fn a_z_index_stays_inside_its_stacking_context() {
    let body = r#"<div id="a"><p style="z-index: 9; background: red"/></div><p style="z-index: 1; background: lime"/>"#;
    let css = "p { position: absolute; top: 0 }";
    assert_eq!(
        color_at(&format!("{css} #a {{ position: relative }}"), body, 9, 9),
        RED
    );
    assert_eq!(
        color_at(&format!("{css} #a {{ rotate: 0deg }}"), body, 9, 9),
        LIME
    );
}

#[test]
fn overflow_clips_only_what_its_box_contains() {
    let css = "#root { overflow: hidden; height: 10px } p { position: absolute; background: red }";
    assert_eq!(ink(&squares(css, "<p/>")), [0, 0, 20, 20]);
    assert_eq!(
        ink(&squares(
            &format!("{css} #root {{ position: relative }}"),
            "<p/>"
        )),
        [0, 0, 20, 10]
    );
}

#[test]
fn overflow_does_not_isolate_what_blends() {
    let css = "#root { overflow: hidden; background: yellow } p { background: cyan; mix-blend-mode: multiply }";
    assert_eq!(color_at(css, "<p/>", 9, 9), LIME);
}

#[test]
fn effects_are_measured_in_the_box() {
    let css = "p { margin: 10px; background: red; box-shadow: 0 0 0 9px red; clip-path: inset(25% 0 0 50%) }";
    assert_eq!(ink(&squares(css, "<p/>")), [20, 15, 30, 30]);
}

#[test]
fn a_transform_is_about_the_reference_box_and_not_on_inline_boxes() {
    let css = "#it { margin: 20px; width: 20px; height: 10px; padding-left: 20px; transform: scale(0.5) translate(100%) }";
    assert_area(css, r#"<div id="it"/>"#, [50, 23, 70, 28]);
    assert_area(
        &format!("{css} #it {{ transform-box: content-box }}"),
        r#"<div id="it"/>"#,
        [45, 23, 65, 28],
    );
    assert_same("span { transform: scale(3) }", "<span>a</span>", "a");
}

#[test]
fn only_children_share_a_3d_rendering_context() {
    let css = "#root { transform-style: preserve-3d } p { position: absolute; top: 0 }";
    let near = r#"<p style="background: lime; translate: 0 0 9px"/>"#;
    let flat = r#"<p style="background: red"/>"#;

    assert_eq!(color_at(css, &format!("{near}{flat}"), 9, 9), LIME);
    assert_eq!(
        color_at(css, &format!("<div>{near}</div>{flat}"), 9, 9),
        RED
    );
    assert_eq!(
        color_at(
            &format!("{css} #root {{ isolation: isolate }}"),
            &format!("{near}{flat}"),
            9,
            9
        ),
        RED
    );
}

#[test]
fn perspective_is_for_children_and_a_back_can_be_hidden() {
    let css = "#root { perspective: 100px; perspective-origin: 0 0 } p { background: red; translate: 0 0 50px }";
    assert_eq!(ink(&squares(css, "<p/>")), [0, 0, 40, 40]);
    assert_eq!(ink(&squares(css, "<div><p/></div>")), [0, 0, 20, 20]);

    let card = "#root { width: 20px; transform-style: preserve-3d; rotate: y 180deg } p { position: absolute; backface-visibility: hidden }";
    let faces = r#"<p style="background: lime; rotate: y 180deg"/><p style="background: red"/>"#;
    assert_eq!(color_at(card, faces, 9, 9), LIME);
}
