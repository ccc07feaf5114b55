//! A group that `visibility` hides is mostly not resolved. These are the ways in which it matters
//! all the same.

use crate::support::*;

const SQUARE: &str = r#"<rect width="100" height="100"/>"#;
const BLACK: [u8; 4] = [0, 0, 0, 255];
const CLEAR: [u8; 4] = [0; 4];

fn hidden(content: &str) -> String {
    format!(r#"<g visibility="hidden"><g>{content}</g></g>"#)
}

#[test]
fn what_is_inside_can_show_itself() {
    let shown = r#"<rect id="shown" width="100" height="100" visibility="visible"/>"#;
    let flood = r#"<filter id="f"><feFlood/></filter>"#;

    for body in [
        hidden(shown),
        hidden(SQUARE) + "<style>rect { visibility: initial }</style>",
        hidden(r##"<use href="#shown"/>"##) + &format!("<defs>{shown}</defs>"),
        hidden(r##"<use><set attributeName="href" to="#shown"/></use>"##)
            + &format!("<defs>{shown}</defs>"),
        hidden(r#"<rect width="100" height="100" filter="url(#f)"/>"#) + flood,
        hidden(
            r#"<rect width="100" height="100"><set attributeName="visibility" to="visible"/></rect>"#,
        ),
        hidden(SQUARE)
            + "<style>rect { animation: k 9s } @keyframes k { 0%, to { visibility: visible } }</style>",
    ] {
        assert_eq!(play(&body).pixel(0.0, 50, 50), BLACK, "{body}");
    }
    assert_eq!(play(&hidden(SQUARE)).pixel(0.0, 50, 50), CLEAR);
}

#[test]
fn a_hover_or_a_class_can_show_it_even_in_a_copy() {
    let square = r#"<rect id="it" width="100" height="100">
        <set attributeName="class" to="shown" begin="3s" dur="1s"/></rect>"#;
    let button = r#"<circle r="9"/>"#;

    for (content, rule) in [
        (hidden(square), "circle:hover ~ g rect, .shown"),
        (
            hidden(r##"<use href="#it"/>"##) + &format!("<defs>{square}</defs>"),
            ".shown",
        ),
    ] {
        let body = format!("<style>{rule} {{ visibility: visible }}</style>{button}{content}");
        let mut probe = play(&body);
        assert_eq!(probe.pixel(0.0, 50, 50), CLEAR);

        let mut probe = probe.with(&[(1.0, "move@1,1"), (2.0, "move@-1,-1")]);
        let hovered = if rule.contains(":hover") {
            BLACK
        } else {
            CLEAR
        };
        assert_eq!(
            [0.0, 1.0, 2.0, 3.0, 4.0, 0.0, 1.5].map(|time| probe.pixel(time, 50, 50)),
            [CLEAR, hovered, CLEAR, BLACK, CLEAR, CLEAR, hovered],
            "{rule}"
        );
    }
}

#[test]
fn it_can_take_the_pointer() {
    let square = hidden(r#"<rect id="it" width="100" height="100"/>"#);

    for (selector, expected) in [("svg", true), ("rect", true), ("circle", false)] {
        let body = format!("<style>{selector} {{ pointer-events: all }}</style>{square}");
        let hit = play(&body).0.element_at(seconds(0.0), 50.0, 50.0).unwrap();
        assert_eq!(hit.as_deref() == Some("it"), expected, "{selector}");
    }
}

#[test]
fn it_counts_towards_the_boxes_of_its_ancestors() {
    let corner = r#"<rect width="20" height="20"/>"#;
    let halves = r#"<clipPath id="c" clipPathUnits="objectBoundingBox">
        <rect width=".1" height="1"/></clipPath>"#;

    for (style, expected) in [
        ("clip-path: url(#c)", [0, 0, 10, 20]),
        ("clip-path: inset(0 90% 0 0)", [0, 0, 10, 20]),
        ("transform-box: fill-box; translate: 50%", [50, 0, 70, 20]),
    ] {
        let inside = hidden(SQUARE);
        let body = format!(r#"{halves}<g style="{style}"><g>{corner}{inside}</g></g>"#);
        assert_eq!(ink(&body), expected, "{style}");
    }
}

#[test]
fn it_still_has_a_place_and_a_box() {
    let moving = r#"<rect id="it" width="20" height="10">
        <animate attributeName="x" to="80" dur="2s" begin="circle.click"/></rect>"#;
    let body = format!(r#"<circle id="circle" r="9"/>{}"#, hidden(moving));

    let mut probe = play(&body);
    assert_eq!(probe.state(1.0).bbox, Some([0.0, 0.0, 20.0, 10.0]));

    let mut probe = probe.with(&[(0.0, "click#circle")]);
    assert_eq!(probe.state(1.0).bbox, Some([40.0, 0.0, 20.0, 10.0]));
}
