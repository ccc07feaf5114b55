//! The cascade, and CSS animations.

use svgplay::{ColorScheme, Document, Player, RenderOptions};

use crate::support::{BLUE, CLEAR, LIME, Probe, RED, load, options, play, svg};

const SQUARE: &str =
    r#"<g class="outer"><g/><rect id="it" class="a b" width="50" height="50" fill="red"/></g>"#;

fn styled(css: &str) -> Probe {
    play(&format!("<style>{css}</style>{SQUARE}"))
}

#[test]
fn the_cascade_picks_the_right_rule() {
    for css in [
        "rect { fill: lime }",
        "#it { fill: lime } .a.b { fill: blue }",
        ".a { fill: lime !important } #it { fill: blue }",
        "rect { fill: lime; fill: nonsense }",
        ".outer > g + rect:nth-child(2):not(.c) { fill: lime }",
        "g:has(> .b) :is(rect, path)[width='50'] { fill: lime }",
        ".outer { & .a { fill: lime } }",
        "rect { fill: lime } @layer base { #it { fill: blue } }",
        "@media (min-width: 100px) and (width < 101px) { rect { fill: lime } } @media print { \
            rect { fill: blue } }",
        "@supports (fill: lime) and (not (colour: red)) { rect { fill: lime } }",
        "svg { --g: 100%; color: rgb(0 var(--g) 0) } rect { fill: var(--none, currentColor) }",
        "rect { fill: hsl(calc(60 * 2), 100%, 50%) }",
        "rect { fill: color-mix(in srgb, #0f0 50%, color(srgb 0 1 0)) }",
        "rect { fill: oklch(0.86644 0.294827 142.4953) }",
    ] {
        assert_eq!(
            styled(&css.replace('&', "&amp;").replace(" < ", " &lt; ")).pixel(0.0, 9, 9),
            LIME,
            "{css}"
        );
    }
}

#[test]
fn variables_inherit_through_use() {
    let mut probe = play(
        r##"<style>rect { fill: var(--c); animation: k 2s var(--wait) step-start forwards }
            @keyframes k { to { opacity: 0 } }</style>
        <defs><rect id="r" width="50" height="50"/></defs>
        <use href="#r" style="--c: red; --wait: 1s"/>
            <use href="#r" x="50" style="--c: blue; --wait: 5s"/>"##,
    );

    assert_eq!(
        [
            probe.pixel(0.0, 9, 9),
            probe.pixel(2.0, 9, 9),
            probe.pixel(2.0, 59, 9)
        ],
        [RED, CLEAR, BLUE]
    );
}

#[test]
fn the_colour_scheme_and_the_viewport_reach_media_queries() {
    let text = svg(&format!(
        "<style>@media (prefers-color-scheme: dark) {{ rect {{ fill: blue }} }} @media \
            (min-width: 150px) {{ rect {{ fill: lime }} }}</style>{SQUARE}"
    ));
    let dark = Document::from_bytes(&text, &options().color_scheme(ColorScheme::Dark)).unwrap();
    assert_eq!(Probe::of(&dark).pixel(0.0, 9, 9), BLUE);
    assert_eq!(
        Probe(Player::new(&dark, &RenderOptions::default().width(200)).unwrap()).pixel(0.0, 9, 9),
        LIME
    );
}

#[test]
fn the_root_has_a_background_and_a_place() {
    let mut probe =
        styled("svg { background: blue; position: absolute; left: 30px; margin: 20px 0 }");
    assert_eq!(
        [
            probe.pixel(0.0, 9, 9),
            probe.pixel(0.0, 79, 69),
            probe.pixel(0.0, 79, 71)
        ],
        [BLUE, RED, BLUE]
    );

    let mut probe = styled("svg { background: linear-gradient(to right, lime 50%, blue 50%) }");
    assert_eq!(
        [probe.pixel(0.0, 40, 90), probe.pixel(0.0, 60, 90)],
        [LIME, BLUE]
    );
}

#[test]
fn the_font_shorthand_sets_what_an_em_is() {
    assert_eq!(
        styled(".outer { font: bold 20px/2 serif } rect { font-size: 150%; width: 2em }")
            .state(0.0)
            .bbox,
        Some([0.0, 0.0, 60.0, 50.0])
    );
}

#[test]
fn each_animation_property() {
    let x = |animation: &str, times: [f64; 3]| {
        styled(&format!(
            "rect {{ x: 7px; {animation} }} @keyframes k {{ from {{ x: 0px }} to {{ x: 40px }} }}"
        ))
        .values("x", times)
    };

    assert_eq!(
        x("animation: k 2s linear 1s", [0.0, 2.0, 3.0]),
        ["7", "20", "7"]
    );
    assert_eq!(
        x("animation: k 2s linear 1s both", [0.0, 2.0, 9.0]),
        ["0", "20", "40"]
    );

    assert_eq!(
        x(
            "animation: k 2s linear 2.25 alternate-reverse forwards",
            [0.5, 2.5, 9.0]
        ),
        ["30", "10", "30"]
    );

    assert_eq!(
        x("animation: k 4s linear -1s paused", [0.0, 2.0, 9.0]),
        ["10"; 3]
    );

    assert_eq!(
        x(
            "animation: k 4s 1s steps(4, start) backwards",
            [0.0, 1.0, 2.5]
        ),
        ["0", "10", "20"]
    );

    assert_eq!(
        x(
            "-webkit-animation: 9s k; animation-duration: 2s; animation-timing-function: \
                linear(0, 1 50%)",
            [0.5, 1.0, 2.0]
        ),
        ["20", "40", "7"]
    );

    assert_eq!(
        x(
            "animation: k 2s linear; animation-composition: add",
            [0.0, 1.0, 2.0]
        ),
        ["7", "27", "7"]
    );

    assert_eq!(
        x("x: 7px !important; animation: k 2s linear", [0.0, 1.0, 2.0]),
        ["7"; 3]
    );
}

#[test]
fn css_animations_sit_on_smil_and_a_missing_keyframe_takes_its_value() {
    let body = r#"<style>rect { animation: k 2s linear } @keyframes k { to { x: 100px } }</style>
        <rect id="it"><set attributeName="x" to="20"/></rect>"#;
    assert_eq!(play(body).values("x", [1.0, 3.0]), ["60", "20"]);
}

#[test]
fn a_css_transform_hides_animate_transform_as_in_browsers() {
    let body = r#"<g id="it" style="transform: scale(2)">
        <animateTransform attributeName="transform" type="scale" values="5"/></g>"#;
    assert_eq!(play(body).value("transform", 1.0), "scale(2)");
}

#[test]
fn individual_transforms_and_the_offset_path_come_before_the_list() {
    styled("rect { transform: translate(1px); scale: 2; rotate: 90deg; translate: 5px 6px }")
        .assert_ctm(0.0, &[0.0, 2.0, -2.0, 0.0, 5.0, 8.0]);
    styled("rect { offset: path('M10 0V40') 50% }")
        .assert_ctm(0.0, &[0.0, 1.0, -1.0, 0.0, 10.0, 20.0]);
}

#[test]
fn clip_shapes_filter_functions_and_d() {
    let mut clipped = styled("rect { clip-path: circle(50%) }");
    assert_eq!(
        [clipped.pixel(0.0, 2, 2), clipped.pixel(0.0, 25, 25)],
        [CLEAR, RED]
    );
    assert_eq!(
        styled("rect { filter: invert(1) }").pixel(0.0, 9, 9),
        [0, 255, 255, 255]
    );
    assert_eq!(
        styled("rect { filter: drop-shadow(45px 45px blue) }").pixel(0.0, 90, 90),
        BLUE
    );

    assert_eq!(
        play(r#"<path id="it" d="M0 0H1V1Z" style="d: path('M0 0H20V30Z')"/>"#)
            .state(0.0)
            .bbox,
        Some([0.0, 0.0, 20.0, 30.0])
    );
}

#[test]
fn path_length_scales_dashes_and_a_stroke_may_not_scale() {
    let mut dashed = play(
        r#"<path d="M0 50H100" pathLength="2" stroke="red" stroke-width="8"
            stroke-dasharray="1"/>"#,
    );
    assert_eq!(
        [dashed.pixel(0.0, 48, 50), dashed.pixel(0.0, 52, 50)],
        [RED, CLEAR]
    );

    let mut thin = play(
        r#"<path d="M0 5H10" transform="scale(10)" stroke="red" stroke-width="4"
            vector-effect="non-scaling-stroke"/>"#,
    );
    assert_eq!(
        [thin.pixel(0.0, 50, 51), thin.pixel(0.0, 50, 53)],
        [RED, CLEAR]
    );
}

#[test]
fn a_bare_number_is_a_length_in_the_style_attribute_but_not_in_a_sheet() {
    let body = r#"<style>rect { height: 30 }</style>
        <rect id="it" width="5" height="5" style="width: 20"/>"#;
    assert_eq!(play(body).state(0.0).bbox, Some([0.0, 0.0, 20.0, 5.0]));
}

#[test]
fn a_group_decorates_the_text_in_it() {
    let text = |outer, inner| {
        play(&format!(
            r#"<g {outer}><text y="50" font-size="30" {inner}>ab</text></g>"#
        ))
        .pixels(0.0)
    };

    let underline = r#"text-decoration="underline""#;
    assert!(text(underline, "") == text("", underline));
    assert!(text(underline, "") != text("", ""));
}

#[test]
fn a_value_that_is_ignored_gives_a_warning_with_its_line() {
    let document = load(
        "<style>rect { cursor: pointer; fill: rgb(from red r g) }\n\
            @keyframes k { to { x: min(5px, 9s) } }</style>\n\
         <rect style='width: 20; stroke: reed; animation: k 1s'/>",
    );

    let warnings: Vec<String> = document
        .warnings()
        .iter()
        .map(ToString::to_string)
        .collect();

    assert_eq!(warnings.len(), 3, "{warnings:?}");

    for (line, (warning, property)) in (1..).zip(warnings.iter().zip(["fill", "x", "stroke"])) {
        assert!(
            warning.contains(&format!("{line}:"))
                && warning.contains(&format!("supported {property},")),
            "{warning}"
        );
    }
}

#[test]
fn transforms_that_do_not_match_accumulate_by_their_parts() {
    let body =
        "<style>rect { transform: scale(2, 3); animation: k 1s; animation-composition: accumulate }
        @keyframes k { from, to { transform: translate(5px) scale(2) } }</style><rect id='it' width='1' height='1'/>";
    play(body).assert_ctm(0.5, &[3.0, 0.0, 0.0, 4.0, 5.0, 0.0]);
}

#[test]
fn a_saturation_is_clamped_and_commas_do_not_mix_numbers_with_percentages() {
    let color = |fill: &str| {
        crate::support::picture(&format!("<rect width='9' height='9' fill='{fill}'/>"))[0]
    };

    assert_eq!(color("hsl(200, 180%, 30%)"), [0, 102, 153, 255]);
    assert_eq!(color("rgb(0 100% 0)"), LIME);
    for invalid in ["rgb(0, 100%, 0)", "hsl(120, 100, 50)"] {
        assert_eq!(color(invalid), [0, 0, 0, 255]);
    }
}
