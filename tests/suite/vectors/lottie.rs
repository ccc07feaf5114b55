//! Lottie. Each expected value is the source's own, in Lottie's units: frames at 60 a second, and percent.

use serde_json::{Value, json};
use svgplay::{ConvertOptions, Document, ErrorKind, VectorFormat};

use crate::support::*;

fn lottie_with(document: &Document, options: &ConvertOptions) -> Value {
    let converted = document.convert(VectorFormat::Lottie, options).unwrap();
    serde_json::from_slice(&converted.bytes).unwrap()
}

fn lottie(body: &str) -> Value {
    lottie_with(&load(body), &ConvertOptions::default())
}

/// Each value that has a name, at any depth.
fn all<'a>(value: &'a Value, name: &str) -> Vec<&'a Value> {
    let mut found = Vec::from_iter(value.get(name));
    match value {
        Value::Array(items) => found.extend(items.iter().flat_map(|it| all(it, name))),
        Value::Object(fields) => found.extend(fields.values().flat_map(|it| all(it, name))),
        _ => {}
    }
    found
}

/// The keyframes of each property with a name that has some.
fn keyframes<'a>(lottie: &'a Value, name: &str) -> Vec<&'a Value> {
    let moving = all(lottie, name).into_iter().filter(|it| it["a"] == 1);
    moving.map(|property| &property["k"]).collect()
}

fn ramp(time: u32, value: Value, [x1, y1, x2, y2]: [Value; 4]) -> Value {
    json!({ "t": time, "s": value, "o": { "x": x1, "y": y1 }, "i": { "x": x2, "y": y2 } })
}

fn linear(time: u32, value: Value) -> Value {
    ramp(time, value, [0, 0, 1, 1].map(Value::from))
}

fn hold(time: u32, value: Value) -> Value {
    json!({ "t": time, "s": value, "h": 1 })
}

#[test]
fn a_turn_about_a_point_is_two_keyframes_and_an_anchor() {
    let lottie = lottie(
        r#"<rect width="9" height="9"><animateTransform attributeName="transform" type="rotate"
           values="0 30 40;720 30 40" dur="2s" repeatCount="indefinite"/></rect>"#,
    );

    assert_eq!((&lottie["fr"], &lottie["op"]), (&json!(60), &json!(120)));
    assert_eq!(
        keyframes(&lottie, "r"),
        [&json!([linear(0, json!([0])), hold(120, json!([720]))])]
    );
    assert!(all(&lottie, "a").contains(&&json!({ "a": 0, "k": [30, 40] })));
    assert!(keyframes(&lottie, "p").is_empty());
}

#[test]
fn a_css_easing_is_kept_both_ways_with_its_overshoot() {
    let lottie = lottie(
        "<style>@keyframes go { to { transform: translate(50px, 20px) } }</style>
         <rect width='9' height='9' style='animation: go 1s cubic-bezier(.3, .1, .6, 1.5) alternate infinite'/>",
    );

    let expected = json!([
        ramp(0, json!([0, 0]), [0.3, 0.1, 0.6, 1.5].map(Value::from)),
        ramp(60, json!([50, 20]), [0.4, -0.5, 0.7, 0.9].map(Value::from)),
        hold(120, json!([0, 0])),
    ]);
    assert_eq!(keyframes(&lottie, "p"), [&expected]);
}

#[test]
fn every_jump_is_kept() {
    let document = load(
        r#"<rect width="9" height="9"><animate attributeName="opacity" values="0;1" dur="1s" repeatCount="2"/>
           <set attributeName="display" to="none" begin="2.5s"/></rect>"#,
    );
    let lottie = lottie_with(&document, &ConvertOptions::default().duration(seconds(3.0)));

    let expected = json!([
        linear(0, json!([0])),
        hold(60, json!([100])),
        linear(60, json!([0])),
        hold(120, json!([100])),
        hold(150, json!([0])),
    ]);
    assert_eq!(keyframes(&lottie, "o"), [&expected]);
}

#[test]
fn a_smaller_tolerance_takes_more_keyframes() {
    let document = load(
        r#"<circle r="3"><animateMotion path="M9 9C99 0 0 99 90 90S0 50 9 9" dur="4s" repeatCount="indefinite"/></circle>"#,
    );
    let counts = [2.0, 0.25, 0.01].map(|pixels| {
        let options = ConvertOptions::default().tolerance(pixels);
        document
            .convert(VectorFormat::Lottie, &options)
            .unwrap()
            .keyframes
    });
    assert!(
        counts[0] < counts[1] && counts[1] < counts[2] && counts[1] < 40,
        "{counts:?}"
    );
}

#[test]
fn its_time_starts_where_it_is_asked_to_and_has_the_events() {
    let document = load(
        r#"<rect id="a" width="9" height="9"><set attributeName="opacity" to=".5" begin="click"/></rect>"#,
    );
    let converted = document.convert(VectorFormat::Lottie, &ConvertOptions::default());
    assert!(
        converted.unwrap().warnings[0]
            .message
            .starts_with("Lottie has no events")
    );

    let options = (ConvertOptions::default()
        .start(seconds(2.0))
        .duration(seconds(3.0)))
    .event(seconds(3.0), "click#a".parse().unwrap())
    .strict(true);
    let expected = json!([hold(0, json!([100])), hold(60, json!([50]))]);
    assert_eq!(
        keyframes(&lottie_with(&document, &options), "o"),
        [&expected]
    );
}

#[test]
fn only_the_filtered_element_becomes_a_picture_and_one_is_enough_while_it_only_moves() {
    let document = load(
        r#"<rect width="9" height="9"/><circle id="glow" cx="50" cy="50" r="9" style="filter: blur(2px)">
           <animateTransform attributeName="transform" to="30" dur="1s" repeatCount="indefinite"/></circle>"#,
    );
    let converted = document
        .convert(VectorFormat::Lottie, &ConvertOptions::default())
        .unwrap();
    let lottie: Value = serde_json::from_slice(&converted.bytes).unwrap();

    assert_eq!((converted.pictures, all(&lottie, "shapes").len()), (1, 1));
    let [warning] = &converted.warnings[..] else {
        panic!("{:?}", converted.warnings)
    };
    assert!(
        warning
            .message
            .starts_with(r#"the <circle> "glow" has a filter, so it becomes a picture of"#)
    );
    assert!(warning.message.ends_with(" kB"));
}

#[test]
fn hard_stops_stay_apart() {
    let lottie = lottie(
        r##"<linearGradient id="g"><stop offset=".5" stop-color="red"/><stop offset=".5" stop-color="blue"/></linearGradient>
            <rect width="90" height="9" fill="url(#g)"/>"##,
    );
    assert_eq!(
        all(&lottie, "g")[0]["k"]["k"],
        json!([0.5, 1, 0, 0, 0.5001, 0, 0, 1])
    );
}

#[test]
fn the_elements_of_an_svg_image_are_not_taken_for_the_documents() {
    const HTML: &str = r#"xmlns="http://www.w3.org/1999/xhtml""#;
    let inner = svg(&r#"<rect id="inner" width="9" height="9"/>"#.repeat(40));
    let url = data_url("image/svg+xml", inner.as_bytes());

    for body in [
        format!(r#"<image href="{url}"/>"#),
        format!(r#"<rect width="99" height="99" style="mask: url({url})"/>"#),
        format!(
            r#"<foreignObject width="99" height="99"><img {HTML} src="{url}"/></foreignObject>"#
        ),
        format!(
            r#"<foreignObject width="99" height="99"><p {HTML} style="background: url({url})">.</p></foreignObject>"#
        ),
    ] {
        let lottie = lottie(&format!(r#"<g id="outer"/>{body}"#));
        assert!(
            all(&lottie, "nm").is_empty() && all(&lottie, "v").len() >= 40,
            "{body}"
        );
    }
}

#[test]
fn a_number_that_glides_needs_no_new_shape_for_each_value() {
    let lottie = lottie(
        r#"<path d="M0 0L50 9L0 18" stroke="red"><animate attributeName="stroke-miterlimit" values="1;9" dur="1s" fill="freeze"/></path>"#,
    );
    assert_eq!(
        keyframes(&lottie, "ml2"),
        [&json!([linear(0, json!([1])), hold(60, json!([9]))])]
    );
}

#[test]
fn an_archive_has_the_json_and_a_manifest() {
    let document = load("<circle r='9'/>");
    let [json, archive] = [VectorFormat::Lottie, VectorFormat::DotLottie].map(|format| {
        document
            .convert(format, &ConvertOptions::default())
            .unwrap()
            .bytes
    });

    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(archive)).unwrap();
    let mut read = |name| std::io::read_to_string(archive.by_name(name).unwrap()).unwrap();
    let manifest: Value = serde_json::from_str(&read("manifest.json")).unwrap();
    assert_eq!(manifest["animations"], json!([{ "id": "animation" }]));
    assert_eq!(read("a/animation.json").as_bytes(), json);
}

#[test]
fn a_conversion_that_would_not_end_meets_a_limit() {
    let document =
        load(r#"<circle r="9"><animate attributeName="cx" to="90" dur="99999s"/></circle>"#);
    let error = document.convert(VectorFormat::Lottie, &ConvertOptions::default());
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Limit);
}
