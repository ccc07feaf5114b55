//! Fonts, shaping, and the text layout algorithm of SVG 2.

use skrifa::{FontRef, MetadataProvider};
use svgplay::Document;

use crate::support::*;

/// A monospaced font at this size advances by 12 px.
const MONO: &str = r#"font-family="monospace" font-size="19.932""#;

fn mono(attributes: &str, content: &str) -> String {
    format!(r#"<text {MONO} {attributes}>{content}</text>"#)
}

fn font_face(family: &str, font: &[u8], descriptors: &str) -> String {
    let url = data_url("font/ttf", font);
    format!("<style>@font-face{{font-family:{family};src:url({url});{descriptors}}}</style>")
}

fn coverage(body: &str) -> u32 {
    picture(body).iter().map(|pixel| u32::from(pixel[3])).sum()
}

#[test]
fn right_to_left_text_starts_at_its_right_end() {
    assert_draws_as(
        &mono(r#"x="90" y="50" direction="rtl""#, "abc!"),
        &mono(r#"x="42" y="50""#, "!abc"),
    );
}

#[test]
fn an_override_reverses_only_its_own_span() {
    let span = r#"a<tspan direction="rtl" unicode-bidi="bidi-override">bcd</tspan>e"#;
    assert_draws_as(&mono(r#"y="50""#, span), &mono(r#"y="50""#, "adcbe"));
}

#[test]
fn an_anchor_counts_the_spacing_after_the_last_letter() {
    assert_draws_as(
        &mono(
            r#"x="50" y="50" text-anchor="middle" letter-spacing="8""#,
            "abc",
        ),
        &mono(r#"x="20 40 60" y="50""#, "abc"),
    );
}

#[test]
fn text_length_spreads_over_spans_and_keeps_an_inner_one_rigid() {
    assert_draws_as(
        &mono(r#"y="50" textLength="92""#, "a<tspan>b</tspan>c"),
        &mono(r#"x="0 40 80" y="50""#, "abc"),
    );
    assert_draws_as(
        &mono(
            r#"y="50" textLength="92""#,
            r#"a<tspan textLength="32">bc</tspan>"#,
        ),
        &mono(r#"x="0 60 80" y="50""#, "abc"),
    );
    assert_draws_as(
        &mono(
            r#"y="50" textLength="72" lengthAdjust="spacingAndGlyphs""#,
            "a<tspan>b</tspan>c",
        ),
        &mono(r#"y="50" transform="scale(2 1)""#, "abc"),
    );
}

#[test]
fn positions_skip_collapsed_spaces_and_inner_ones_win() {
    assert_draws_as(
        &mono(
            r#"x="0 20 40 60" y="50" dy="0 0 0 9""#,
            "\n a  <tspan x='30'>b</tspan>c ",
        ),
        &[(0, 50, "a"), (30, 50, "b"), (60, 59, "c")]
            .map(|(x, y, letter)| mono(&format!(r#"x="{x}" y="{y}""#), letter))
            .concat(),
    );
}

#[test]
fn a_path_turns_its_text_and_hides_what_is_past_its_end() {
    let on_path = r##"<textPath href="#p" startOffset="25%">abcd</textPath>"##;
    assert_draws_as(
        &format!(r#"<path id="p" d="M50 0v48"/>{}"#, mono("", on_path)),
        &mono(r#"transform="translate(50 12) rotate(90)""#, "abc"),
    );
}

#[test]
fn vertical_text_is_turned_about_its_central_baseline() {
    assert_draws_as(
        &mono(r#"x="50" y="10" writing-mode="tb""#, "abc"),
        &mono(
            r#"transform="translate(50 10) rotate(90)" dominant-baseline="central""#,
            "abc",
        ),
    );
}

#[test]
fn a_decoration_has_the_paint_of_the_element_that_asks_for_it() {
    let pixels = picture(
        "<text y='50' font-family='monospace' font-size='60' fill='red' text-decoration='underline'>\
         <tspan fill='blue'>aa</tspan></text>",
    );

    let line = bounds(&pixels, |pixel| pixel == RED).unwrap();
    assert_eq!([line[0], line[2]], [0, 72]);
    assert!(line[1] > 50 && bounds(&pixels, |pixel| pixel == BLUE).is_some());
}

#[test]
fn shadows_go_under_the_text_with_the_first_on_top() {
    let shadows = r#"y="50" color="blue" style="text-shadow:3px 4px red, 5px 5px""#;
    assert_draws_as(
        &mono(shadows, "abc"),
        &[
            r#"x="5" y="55" fill="blue""#,
            r#"x="3" y="54" fill="red""#,
            r#"y="50""#,
        ]
        .map(|attributes| mono(attributes, "abc"))
        .concat(),
    );
}

#[test]
fn a_shadow_interpolates_from_none() {
    let mut probe = play(
        "<style>@keyframes k{to{text-shadow:4px 8px 2px red}}</style>\
         <text id='it' style='animation:k 2s linear'>a</text>",
    );
    assert_eq!(
        probe.value("text-shadow", 1.0),
        "rgba(255, 0, 0, 0.5) 2px 4px 1px"
    );
}

#[test]
fn a_missing_bold_or_italic_is_synthesized_unless_that_is_refused() {
    let serif =
        |style: &str| format!(r#"<text x="20" y="80" font-size="90" style="{style}">I</text>"#);

    assert!(coverage(&serif("font-weight:bold")) > coverage(&serif("")) * 5 / 4);
    assert_draws_as(
        &serif("font-style:italic"),
        &serif("transform-origin:0 80px;transform:matrix(1,0,-0.25,1,0,0)"),
    );
    assert_draws_as(
        &serif("font:italic bold 90px serif;font-synthesis:none"),
        &serif(""),
    );
}

#[test]
fn small_capitals_are_synthesized() {
    assert_draws_as(
        r#"<text y="50" font-family="monospace" font-size="40" font-variant="small-caps">Ab</text>"#,
        r#"<text y="50" font-family="monospace" font-size="40">A<tspan font-size="28">B</tspan></text>"#,
    );
}

#[test]
fn font_units_are_measured_in_the_font() {
    let size = |style| {
        ink(&format!(
            r#"<rect style="font:100px/80px monospace;{style}"/>"#
        ))
    };
    assert_eq!(size("width:1ch;height:1ex"), [0, 0, 60, 55]);
    assert_eq!(size("width:1lh;height:1cap"), [0, 0, 80, 73]);
}

#[test]
fn unicode_range_chooses_between_the_faces_of_a_family() {
    let faces = font_face("web", dejavu::sans_mono::regular(), "")
        + &font_face("web", dejavu::sans::bold(), "unicode-range:U+30-39, U+4??");
    assert_draws_as(
        &format!(r#"{faces}<text y="50" font-family="web">a1</text>"#),
        r#"<text y="50" style="font:16px monospace">a<tspan style="font:bold 16px sans-serif">1</tspan></text>"#,
    );
}

#[test]
fn descriptors_say_what_a_face_is_and_how_large() {
    let faces = font_face(
        "web",
        dejavu::sans_mono::regular(),
        "font-weight:600 900;size-adjust:200%",
    ) + &font_face("web", dejavu::serif::regular(), "");
    assert_draws_as(
        &format!(r#"{faces}<text y="50" font-family="web" font-weight="bold">ab</text>"#),
        r#"<text y="50" font-family="monospace" font-size="32">ab</text>"#,
    );
}

#[test]
fn local_finds_an_installed_face_by_its_full_name() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.ttf"), dejavu::sans::bold()).unwrap();

    let body = "<style>@font-face{font-family:web;src:local(None),local(DejaVu Sans Bold)}</style>\
                <text y='50' font-family='web'>ab</text>";
    let document = Document::from_bytes(svg(body), &options().font_dir(folder.path())).unwrap();
    assert_eq!(
        Probe::of(&document).pixels(0.0),
        picture("<text y='50' style='font:bold 16px sans-serif'>ab</text>")
    );
}

/// DejaVu Sans, with one character as a red block.
fn color_font(character: char) -> Vec<u8> {
    let source = FontRef::new(dejavu::sans::regular()).unwrap();
    let glyph = |c: char| source.charmap().map(c).unwrap().to_u32() as u16;
    let words =
        |words: &[u16]| -> Vec<u8> { words.iter().flat_map(|word| word.to_be_bytes()).collect() };

    let layers = words(&[0, 1, 0, 14, 0, 20, 1, glyph(character), 0, 1, glyph('█'), 0]);
    let palette = words(&[0, 1, 1, 1, 0, 14, 0, 0, 0xffff]);
    let mut tables = vec![(*b"COLR", layers), (*b"CPAL", palette)];
    for record in source.table_directory.table_records() {
        let data = source.table_data(record.tag()).unwrap();
        tables.push((record.tag().to_be_bytes(), data.as_bytes().to_vec()));
    }
    tables.sort();

    let mut font = words(&[1, 0, tables.len() as u16, 0, 0, 0]);
    let mut offset = font.len() + 16 * tables.len();
    for (tag, data) in &tables {
        font.extend(tag);
        font.extend(
            [0, offset, data.len()]
                .into_iter()
                .flat_map(|n| (n as u32).to_be_bytes()),
        );
        offset += data.len();
    }
    font.extend(tables.into_iter().flat_map(|(_, data)| data));
    font
}

#[test]
fn an_emoji_prefers_an_installed_colour_font() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("emoji.ttf"), color_font('☔')).unwrap();
    let options = options().font_dir(folder.path());

    let has_red = |text: &str| {
        let body = format!("<text y='50' font-family='monospace' font-size='40'>{text}</text>");
        let document = Document::from_bytes(svg(&body), &options).unwrap();
        let mut probe = Probe::of(&document);
        let is_in_frame = probe.pixels(0.0).contains(&RED);
        assert_eq!(
            probe.0.svg(seconds(0.0)).unwrap().contains("#ff0000"),
            is_in_frame
        );
        is_in_frame
    };
    assert!(has_red("☔"));
    assert!(!has_red("☔\u{fe0e}"));
}

#[test]
fn a_character_that_no_font_has_gets_a_warning() {
    assert_eq!(messages(&load("<text>é\u{200d}→</text>")), [""; 0]);
    assert!(messages(&load("<text>a漢</text>"))[0].starts_with("no font has \"漢\""));
}
