//! What is cut, isolated and filtered by what: viewports, markers, the root's box and backdrops.

use crate::support::*;

const WHITE: [u8; 4] = [255; 4];

fn with_root_style(style: &str, body: &str) -> Probe {
    let text = svg(body).replacen("<svg", &format!("<svg style='{style}'"), 1);
    Probe::of(&svgplay::Document::from_bytes(text, &options()).unwrap())
}

#[test]
fn a_viewport_cuts_what_blends_and_does_not_isolate_it() {
    let blending = r#"<g transform="scale(2)"><rect width="99" height="9" fill="red"/>
        <rect y="9" width="99" height="99" fill="yellow" style="mix-blend-mode:difference"/></g>"#;

    for viewport in [
        format!(r#"<svg width="50" height="50">{blending}</svg>"#),
        format!(r##"<symbol id="s">{blending}</symbol><use href="#s" width="50" height="50"/>"##),
    ] {
        let mut probe = play(&format!(
            r#"<rect width="100" height="100" fill="white"/>{viewport}"#
        ));
        let pixels = [(9, 9), (9, 30), (60, 9), (60, 30)].map(|(x, y)| probe.pixel(0.0, x, y));
        assert_eq!(pixels, [RED, BLUE, WHITE, WHITE]);
    }
}

#[test]
fn an_svg_image_is_isolated_and_is_cut_to_its_area_rather_than_its_view_box() {
    let inner = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1">
        <circle r="9" fill="red" style="mix-blend-mode:difference"/></svg>"#;
    let url = data_url("image/svg+xml", inner.as_bytes());

    for aspect in ["xMidYMid", "xMinYMin"] {
        assert_draws_as(
            &format!(
                r#"<rect width="100" height="100" fill="white"/>
                   <image href="{url}" x="10" width="80" height="20" preserveAspectRatio="{aspect}"/>"#
            ),
            r#"<rect width="100" height="100" fill="white"/><rect x="10" width="80" height="20" fill="red"/>"#,
        );
    }
}

#[test]
fn a_marker_has_effects_in_the_coordinates_of_its_content() {
    assert_draws_as(
        r##"<clipPath id="c"><rect width="1" height="2"/></clipPath>
           <marker id="m" markerWidth="40" markerHeight="40" viewBox="0 0 4 4" clip-path="url(#c)">
             <rect width="4" height="4"/></marker><path d="M30 30h1" marker-start="url(#m)"/>"##,
        r#"<rect x="30" y="30" width="10" height="20"/>"#,
    );
}

#[test]
fn a_shape_needs_units_in_css_and_not_in_the_attribute() {
    let square = |clip: &str| ink(&format!(r#"<rect width="100" height="100" {clip}/>"#));

    assert_eq!(
        square(r#"clip-path="inset(10 0 20 0 round 4)""#),
        [0, 10, 100, 80]
    );
    assert_eq!(
        square(r#"clip-path="circle(10 at 30 40)""#),
        [20, 30, 40, 50]
    );
    assert_eq!(square(r#"style="clip-path:inset(10)""#), [0, 0, 100, 100]);
}

#[test]
fn the_straight_sides_of_a_stroke_are_whole_at_any_offset() {
    for x in 10..26 {
        let body = format!(
            r#"<rect transform="translate({})" x="50" y="21" width="57" height="97" rx="10" fill="none"
                     stroke="red" stroke-width="10"/>"#,
            x as f64 - 50.0
        );
        let pixels = picture(&body);
        for y in 32..100 {
            assert_eq!(pixels[y * 100 + x - 5..][..10], [RED; 10], "at {x}, {y}");
        }
    }
}

#[test]
fn the_root_has_corners_a_border_and_padding() {
    let square = r#"<rect width="100" height="100" fill="blue"/>"#;

    let mut rounded = with_root_style("border-radius: 30px", square);
    assert_eq!(
        [(3, 3), (96, 96), (50, 1)].map(|(x, y)| rounded.pixel(0.0, x, y)),
        [CLEAR, CLEAR, BLUE]
    );

    let mut framed = with_root_style("border: 4px solid red; padding: 6%", square);
    assert_eq!(
        [3, 4, 9, 10, 99].map(|x| framed.pixel(0.0, x, 50)),
        [RED, CLEAR, CLEAR, BLUE, BLUE]
    );
}

#[cfg(feature = "html")]
mod backdrop {
    use super::*;

    /// A pane from 20 to 80 each way.
    fn pane(style: &str) -> String {
        format!(
            r#"<foreignObject x="20" y="20" width="60" height="60">
                 <div xmlns="http://www.w3.org/1999/xhtml" style="height:60px;{style}"/></foreignObject>"#
        )
    }

    const YELLOW: &str = r#"<rect width="100" height="100" fill="yellow"/>"#;

    #[test]
    fn it_filters_what_is_behind_its_rounded_box_and_nothing_in_front() {
        let above = r#"<rect x="45" width="10" height="100" fill="red"/>"#;
        assert_draws_as(
            &format!(
                "{YELLOW}{}{above}",
                pane("backdrop-filter:invert(1);border-radius:9px")
            ),
            &format!(
                r#"{YELLOW}<rect x="20" y="20" width="60" height="60" rx="9" fill="blue"/>{above}"#
            ),
        );
    }

    #[test]
    fn a_blur_takes_nothing_from_outside_the_box_and_does_not_fade_at_its_edges() {
        let behind = r#"<rect width="100" height="100" fill="red"/><rect x="20" y="20" width="60" height="60" fill="blue"/>"#;
        assert_draws_as(
            &format!("{behind}{}", pane("-webkit-backdrop-filter:blur(8px)")),
            behind,
        );
    }

    #[test]
    fn the_sharp_original_does_not_show_through() {
        let line = r#"<rect x="48" width="4" height="100"/>"#;
        let mut probe = play(&format!("{line}{}", pane("backdrop-filter:blur(6px)")));

        // 4 px of a Gaussian whose deviation is 6 px are 26% of it.
        assert_near(probe.pixel(0.0, 50, 50), [0, 0, 0, 66]);
        assert_eq!(probe.pixel(0.0, 50, 10)[3], 255);
    }

    #[test]
    fn it_fades_with_its_element_and_sees_nothing_outside_a_faded_group() {
        let inverting = pane("backdrop-filter:invert(1)");
        let centre = |body: String| play(&format!("{YELLOW}{body}")).pixel(0.0, 50, 50);

        assert_near(
            centre(pane("backdrop-filter:invert(1);opacity:.5")),
            [128, 128, 128, 255],
        );
        assert_near(
            centre(format!("<g opacity='.9'>{inverting}</g>")),
            [255, 255, 0, 255],
        );
        assert_near(centre(inverting.repeat(2)), [255, 255, 0, 255]);
    }

    #[test]
    fn in_perspective_it_gives_a_warning() {
        let turned = pane("backdrop-filter:blur(1px);transform:perspective(99px) rotateY(9deg)");
        assert!(messages(&load(&turned))[0].starts_with("backdrop-filter is not drawn"));
    }
}
