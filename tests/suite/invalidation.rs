//! An event restyles and resolves only what it can reach. These hold that to a document in which
//! the same state is written out, and so is resolved whole.

use crate::support::{picture, play};

/// A name in braces marks where an element's classes go. Cells are 20 px wide, in the top row.
const DOCUMENT: &str = r##"
    <g class="row {0} {1}">
        <rect id="zero" class="cell {0}" width="20" height="20"/>
        <rect class="cell {1}" x="20" width="20" height="20"/>
        <g class="after"><rect y="30" width="20" height="9"/></g>
    </g>
    <g class="other {2}">
        <rect class="cell {2}" x="40" width="20" height="20"/>
        <linearGradient id="paint"><stop stop-color="currentColor"/></linearGradient>
        <clipPath id="window"><rect class="pane" y="40" width="50" height="9"/></clipPath>
        <g id="shown"><rect class="part" x="60" y="30" width="9" height="9"/></g>
        <text y="95" font-size="14">a<tspan>b</tspan></text>
    </g>
    <mask id="holes"><use href="#zero" y="70"/></mask>
    <rect x="30" y="30" width="9" height="9" fill="url(#paint)"/>
    <rect y="40" width="100" height="9" clip-path="url(#window)"/>
    <rect y="70" width="100" height="9" mask="url(#holes)"/>
    <use href="#zero" y="50"/>
    <use href="#shown" x="20"/>"##;

const RULES: [&str; 14] = [
    ".cell:hover { fill: white }",
    ".cell:not(:hover) { opacity: .5 }",
    ".row:hover { fill: red }",
    ".row:hover .after rect { fill: red }",
    ".row:hover { display: block } .after { opacity: .5 } .row:hover .after { opacity: 1 }",
    ".cell:hover + .cell { fill: red }",
    ".cell:hover ~ .after > * { fill: red }",
    ".row:has(> :hover) ~ .other .part { fill: red }",
    ":is(.other:hover g) > .part { fill: red }",
    ".other:hover { color: red }",
    ".other:hover .pane { width: 80px }",
    ".other:hover tspan { fill: red }",
    ".row { &:hover { --paint: red } } .after { fill: var(--paint, blue) }",
    "@scope (.row:hover) { rect { fill: red } }",
];

/// `class` is given to the elements that are marked with a number.
fn document(rule: &str, marked: Option<usize>, class: &str) -> String {
    let mut body = DOCUMENT.to_owned();
    for mark in 0..3 {
        let class = if marked == Some(mark) { class } else { "" };
        body = body.replace(&format!("{{{mark}}}"), class);
    }
    format!("<style>{rule}</style>{body}")
}

#[test]
fn a_hover_restyles_all_that_its_selectors_reach() {
    for rule in RULES {
        let mut probe = play(&document(rule, None, ""));
        let untouched = probe.pixels(0.0);
        let mut has_changed = false;

        for (time, cell) in (1..).map(f64::from).zip([0, 1, 2, 0, 4, 2, 4]) {
            probe = probe.with(&[(time, &format!("move@{},10", cell * 20 + 10))]);
            let written = document(&rule.replace(":hover", ".over"), Some(cell), "over");

            let pixels = probe.pixels(time);
            assert!(pixels == picture(&written), "{rule} over cell {cell}");
            has_changed |= pixels != untouched;
        }
        assert!(has_changed && probe.pixels(0.0) == untouched, "{rule}");
    }
}

#[test]
fn so_does_an_animated_class() {
    let set = r##"<set href="#zero" attributeName="class" to="cell over" begin="1s" dur="1s"/>"##;

    for rule in RULES {
        let rule = rule.replace(":hover", ".over");
        let plain = document(&rule, None, "");
        let written = plain.replace(r#"id="zero" class="cell "#, r#"id="zero" class="cell over"#);
        let mut probe = play(&(plain.clone() + set));

        for (time, expected) in [
            (0.0, &plain),
            (1.0, &written),
            (2.0, &plain),
            (1.5, &written),
        ] {
            assert!(probe.pixels(time) == picture(expected), "{rule} at {time}");
        }
    }
}

#[test]
fn an_animation_that_an_event_begins_is_seen_wherever_its_target_is_used() {
    let body = r##"
        <g opacity="1"><rect id="shape" width="9" height="9" opacity="inherit"/>
            <set attributeName="opacity" to=".5" begin="WHEN"/></g>
        <defs>
            <rect id="copied" width="9" height="9"><set attributeName="x" to="9" begin="WHEN"/></rect>
            <path id="track" d="M0 50h9"><set attributeName="d" to="M50 50h9" begin="WHEN"/></path>
            <linearGradient id="paint">
                <stop><set attributeName="stop-color" to="red" begin="WHEN"/></stop>
            </linearGradient>
        </defs>
        <g><use href="#copied" y="20"/></g>
        <rect y="70" width="9" height="9" fill="url(#paint)"/>
        <rect width="9" height="9">
            <animateMotion dur="1ms" fill="freeze"><mpath href="#track"/></animateMotion>
        </rect>"##;
    let parts: Vec<&str> = body.split("WHEN").collect();

    // One at a time, since a change in some of them resolves everything again.
    for chosen in 1..parts.len() {
        let beginning = |when: &str| {
            let [before, after] = [&parts[..chosen], &parts[chosen..]];
            [before.join("indefinite"), after.join("indefinite")].join(when)
        };
        let mut probe = play(&beginning("accessKey(a)"));
        let before = probe.pixels(0.5);

        let after = probe.with(&[(1.0, "key=a")]).pixels(1.0);

        assert!(
            after != before && after == play(&beginning("1s")).pixels(1.0),
            "{chosen}"
        );
    }
}

#[cfg(feature = "html")]
#[test]
fn a_hover_restyles_boxes_and_their_pseudo_elements_even_in_a_copy() {
    let body = |hover: &str, class: &str| {
        format!(
            r##"<style>g p {{ margin: 0; height: 20px }} p::before {{ content: "a" }}
                p{hover}::before {{ content: "bb" }} p{hover} {{ background: red }}</style>
            <g id="boxes"><foreignObject width="100" height="50">
                <p xmlns="http://www.w3.org/1999/xhtml" class="{class}"/></foreignObject></g>
            <use href="#boxes" y="50"/>"##
        )
    };
    let mut probe = play(&body(":hover", ""));
    let before = probe.pixels(0.0);

    let after = probe.with(&[(1.0, "move@50,10")]).pixels(1.0);

    assert!(after != before && after == picture(&body(".over", "over")));
}
