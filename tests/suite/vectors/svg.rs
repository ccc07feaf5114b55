//! SVG for browsers. svgplay plays the result too, so the two are compared frame by frame.

use svgplay::{
    ConvertOptions, Converted, Document, LoadOptions, Player, RenderOptions, VectorFormat,
};

use crate::support::*;

const TIMES: [f64; 8] = [0.0, 0.31, 0.77, 1.3, 1.9, 2.6, 5.1, 1000.4];

const SHAPES: &str = r#"<rect width="30" height="16" fill="red"/><circle r="6" fill="blue"/>"#;

fn convert(document: &Document) -> Converted {
    let options = ConvertOptions::default();
    document.convert(VectorFormat::Svg, &options).unwrap()
}

fn text(converted: &Converted) -> &str {
    str::from_utf8(&converted.bytes).unwrap()
}

fn reloaded(converted: &Converted) -> Document {
    let document = Document::from_bytes(&converted.bytes, &options()).unwrap();
    assert_eq!(messages(&document), [""; 0], "{}", text(converted));
    document
}

/// A quarter of a pixel's shift changes an edge by a quarter of its contrast, and a seam by as much.
#[track_caller]
fn assert_plays_alike(mut a: Probe, mut b: Probe, what: &str) {
    let over_white = |[r, g, b, alpha]: [u8; 4]| {
        [r, g, b].map(|channel| 255 - (255 - i32::from(channel)) * i32::from(alpha) / 255)
    };
    for time in TIMES {
        let pairs = a.pixels(time).into_iter().zip(b.pixels(time));
        let apart = |(a, b)| (0..3).any(|at| (over_white(a)[at] - over_white(b)[at]).abs() > 128);
        let wrong = pairs.filter(|pair| apart(*pair)).count();
        assert!(wrong <= 4, "{wrong} pixels at {time} s in {what}");
    }
}

/// Returns the source of a body's conversion, which must lose nothing.
#[track_caller]
fn converted_alike(body: &str) -> String {
    let document = load(&format!(r#"<g transform="translate(50 40)">{body}</g>"#));
    let converted = convert(&document);
    assert_eq!(converted.warnings, [], "{body}");

    let source = text(&converted);
    assert_plays_alike(
        Probe::of(&document),
        Probe::of(&reloaded(&converted)),
        source,
    );
    source.to_owned()
}

#[test]
fn every_sample_converts_to_one_with_no_warning() {
    let mut changed = 0;
    for entry in std::fs::read_dir(samples_folder()).unwrap() {
        let path = entry.unwrap().path();
        if VectorFormat::of(&path) != Some(VectorFormat::Svg) {
            continue;
        }

        let document = Document::open(&path, &options()).unwrap();
        let converted = convert(&document);
        if document.warnings().is_empty() {
            assert!(converted.is_unchanged && converted.bytes == std::fs::read(&path).unwrap());
        } else {
            let name = path.display().to_string();
            assert_plays_alike(
                Probe::of(&document),
                Probe::of(&reloaded(&converted)),
                &name,
            );
            changed += 1;
        }
    }
    assert!(changed >= 3);
}

#[test]
fn only_the_animation_is_rewritten_and_it_keeps_its_keyframes() {
    let source = |animation| format!("<!-- Kept -->\n<g  id='a' >{SHAPES}{animation}</g >");
    let list = r#"<animate id="m" attributeName="transform" begin="1s" dur="2s" repeatCount="indefinite"
        values="translateX(0) rotate(0turn); translateX(9px) rotate(1.5turn); translateX(30px) rotate(0turn)"
        calcMode="spline" keyTimes="0; 0.3; 1" keySplines="0.4 0 0.2 1; 0.1 0.7 0.9 1"/>"#;

    let keys = r#"keyTimes="0;.3;1" calcMode="spline" keySplines=".4 0 .2 1;.1 .7 .9 1""#;
    let timing = r#"begin="1s" dur="2s" repeatCount="indefinite""#;
    let head = r#"<animateTransform attributeName="transform""#;
    let expected = format!(
        r#"{head} type="translate" values="0 0;9 0;30 0" {keys} id="m" {timing}/>{head} type="rotate" additive="sum" values="0;540;0" {keys} {timing}/>"#
    );
    assert!(converted_alike(&source(list)).contains(&source(&expected)));
}

#[test]
fn sums_neutral_elements_and_matrices_convert() {
    for animations in [
        r#"<animate attributeName="transform" by="scale(1.5) skewY(20)" dur="2s" fill="freeze"/>"#,
        r#"<animate attributeName="transform" from="rotate(45)" to="matrix(2 0 1 .5 9 9)" dur="3s"/>"#,
        r#"<animate attributeName="transform" values="scale(1 -1);skew(30,20);none" dur="2s" repeatCount="indefinite"/>"#,
        r#"<animate attributeName="transform" to="translate(5) rotate(99)" dur="2s" fill="freeze"/>"#,
        r#"<set attributeName="transform" to="rotate(30) scale(1.5)" begin="1s" end="2s"/>"#,
        r#"<animate attributeName="transform" values="rotate(0);rotate(50)" accumulate="sum" dur="1s" repeatCount="indefinite"/>"#,
        r#"<animate attributeName="transform" values="scale(1);scale(1.5)" dur="2s" repeatCount="indefinite"/>
           <animateTransform attributeName="transform" type="rotate" by="1turn" dur="3s" repeatCount="indefinite"/>"#,
        r#"<animateTransform attributeName="transform" type="translateX" values="0;20%" dur="2s" begin="1s" repeatCount="indefinite"/>"#,
        r#"<animateTransform attributeName="transform" type="rotateY" values="0;360" dur="3s" repeatCount="indefinite"/>"#,
        r#"<animate attributeName="transform-origin" to="20 20" dur="2s" fill="freeze"/>"#,
    ] {
        let source = converted_alike(&format!(
            r#"<g transform="rotate(20)">{SHAPES}{animations}</g>"#
        ));
        assert!(
            source.contains(SHAPES) && !source.contains("<animate "),
            "{source}"
        );
    }
}

#[test]
fn events_go_on_working() {
    let document = load(
        r#"<rect id="a" width="30" height="30" fill="red">
             <animate id="m" attributeName="transform" to="translate(60) scale(.5)" begin="click" dur="1s" fill="freeze"/>
             <animateColor attributeName="fill" to="blue" begin="m.end" dur="1s" fill="freeze"/></rect>"#,
    );
    let result = reloaded(&convert(&document));

    let clicked = |document| Probe::of(document).with(&[(0.5, "click#a")]);
    assert_eq!(clicked(&result).pixel(3.0, 70, 5), BLUE);
    assert_plays_alike(clicked(&document), clicked(&result), "a click");
}

#[test]
fn a_discard_hides_a_shape_and_ends_an_animation() {
    converted_alike(
        r#"<rect width="9" height="9"><discard begin="1s"/></rect>
           <rect x="-30" width="9" height="9"><animate attributeName="y" to="40" dur="1s" fill="freeze"><discard begin=".5s"/></animate></rect>"#,
    );
}

#[test]
fn the_root_may_be_the_3d_context() {
    let source = r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100" viewBox="-5 -5 10 10" transform-style="preserve-3d">
        <circle r="3" fill="red" transform="translateZ(1)"/><rect width="4" height="4" fill="blue"/></svg>"#;
    let document = Document::from_bytes(source, &options()).unwrap();

    let mut probe = Probe::of(&reloaded(&convert(&document)));
    assert_eq!(
        [probe.pixel(0.0, 55, 55), probe.pixel(0.0, 85, 85)],
        [RED, BLUE]
    );
}

#[test]
fn a_transform_in_css_no_longer_hides_the_animation() {
    let animation =
        r#"<animate attributeName="transform" by="rotate(90)" dur="2s" fill="freeze"/>"#;
    converted_alike(&format!(
        r#"<g style="fill:red; transform:scale(1.5)">{SHAPES}{animation}</g>"#
    ));
    converted_alike(&format!(
        r#"<style>#a {{ transform: scale(1.5) }}</style><g id="a">{SHAPES}{animation}</g>"#
    ));
}

#[test]
fn flat_3d_that_browsers_agree_on_is_left_alone() {
    let body = format!(r#"<g style="transform: rotateY(40deg) translateZ(0)">{SHAPES}</g>"#);
    assert!(convert(&load(&body)).is_unchanged);
}

#[test]
fn a_hidden_back_face_keeps_its_source() {
    let source = converted_alike(&format!(
        r#"<style>@keyframes turn {{ to {{ transform: rotateY(1turn) }} }}</style>
           <g style="backface-visibility: hidden; animation: turn 3s 1s ease-in infinite">{SHAPES}</g>"#
    ));
    assert!(source.contains(SHAPES));
}

#[test]
fn planes_in_perspective_become_outlines_that_no_rule_reaches() {
    let source = converted_alike(&format!(
        r##"<style>path {{ fill: lime; opacity: .2 }} #space g {{ stroke: black }} #front {{ transform: rotateY(70deg) }}</style>
           <g perspective="150" perspective-origin="0 0" stroke-dasharray="4">
           <g id="space" transform-style="preserve-3d">
             <linearGradient id="ramp"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>
             <animateTransform id="turn" attributeName="transform" type="rotate3d" values="1 2 0 0;1 2 0 360" begin="1s" dur="3s" repeatCount="indefinite"/>
             <g id="front"><title>A &lt;face></title><rect x="-20" y="-20" width="40" height="40" fill="url(#ramp)"/></g>
             <a href="#front"><text x="-20" font-size="20" stroke="none">Text</text></a>
             <g transform="translateZ(15)" clip-path="circle()">{SHAPES}</g>
           </g></g>
           <circle r="5" cx="-40"><set attributeName="fill" to="blue" begin="turn.begin"/></circle>"##
    ));

    for kept in [
        "id=\"space\"",
        "id=\"front\"",
        "id=\"ramp\"",
        "A &lt;face&gt;",
        "aria-label=\"Text\"",
        "<a href=\"#front\"",
    ] {
        assert!(source.contains(kept), "{kept}");
    }
}

#[test]
fn what_is_lost_has_a_warning() {
    let in_perspective = |content: &str| {
        let body = format!(
            r#"<g id="card" style="transform: perspective(99px) rotateX(20deg)">{content}</g>"#
        );
        convert(&load(&body)).warnings.remove(0).message
    };

    let blurred = r#"<circle id="glow" cx="40" cy="20" r="9" style="filter: blur(1px)"/>"#;
    assert!(in_perspective(blurred).starts_with(
        r#"the <circle> "glow" has a filter in perspective, so it becomes a picture of"#
    ));

    let clicked = r#"<circle r="9"><set attributeName="r" to="20" begin="click"/></circle>"#;
    assert!(in_perspective(clicked).ends_with("does not react"));

    let endless = r#"<circle r="9"><animate attributeName="cx" by="1" dur="1s" accumulate="sum" repeatCount="indefinite"/></circle>"#;
    assert!(in_perspective(endless).contains("does not come round"));
}

#[test]
fn the_result_has_no_script_and_needs_no_file() {
    let source = r#"<svg width="100" height="100" onload="a()"><script>b()</script>
        <style>@import "more.css";</style><a href=" JavaScript:c()"><rect width="9" height="9"/></a>
        <image x="50" href="red.png"><set attributeName="href" to="blue.png" begin="1s"/></image></svg>"#;
    let links = |url: &str| {
        Ok(match url {
            "red.png" => png(RED, 9, 9),
            "blue.png" => png(BLUE, 9, 9),
            _ => b"rect { fill: lime }".to_vec(),
        })
    };

    let converted = convert(&Document::from_bytes(source, &options().links(links)).unwrap());
    assert!(text(&converted).contains(r#"xmlns="http://www.w3.org/2000/svg""#));
    assert!(!text(&converted).contains("()"));

    let mut probe = Probe::of(&reloaded(&converted));
    assert_eq!(
        [
            probe.pixel(0.0, 4, 4),
            probe.pixel(0.0, 54, 4),
            probe.pixel(1.0, 54, 4)
        ],
        [LIME, RED, BLUE]
    );
}

#[test]
fn the_options_are_written_into_the_source() {
    let body = r#"<rect id="bar" width="1" height="9" fill="currentColor"/><text id="t" y="50">Old <tspan>kept</tspan></text>"#;
    let loading: LoadOptions = (options().color("red".parse().unwrap()))
        .set("bar", "width", "40")
        .text("t", "<New>")
        .stylesheet("text { fill: blue }");
    let document = Document::from_bytes(svg(body), &loading).unwrap();

    let plain = RenderOptions::default().background("lime".parse().unwrap());
    for render in [
        plain.clone().width(200),
        plain.scale(2.0).crop(20.0, 0.0, 50.0, 60.0).padding(3),
    ] {
        let converting = ConvertOptions::default().render(render.clone());
        let result = reloaded(&document.convert(VectorFormat::Svg, &converting).unwrap());

        let expected = Probe(Player::new(&document, &render).unwrap());
        let actual = Probe::of(&result);
        assert_eq!(actual.0.size(), expected.0.size());
        assert_plays_alike(expected, actual, body);
    }
}
