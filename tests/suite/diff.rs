//! `svgplay diff`, and the library's.

use svgplay::{DiffOptions, Difference, Event};

use crate::program::{SLIDE, TestFolder};
use crate::support::{load, seconds, svg};

fn difference(a: &str, b: &str) -> Option<Difference> {
    svgplay::diff(&load(a), &load(b), &DiffOptions::default()).unwrap()
}

fn blinking(timing: &str) -> String {
    format!(
        r#"<rect width="50" height="50"><animate attributeName="opacity" calcMode="discrete"
            repeatCount="indefinite" {timing}/></rect>"#
    )
}

#[test]
fn how_an_animation_is_written_does_not_matter() {
    let in_css = r#"<style>path { animation: k 2s linear infinite }
        @keyframes k { to { translate: 80px } }</style>
        <path d="M0 0h20v20H0z" fill="red"/>"#;

    svgplay::assert_same(&load(SLIDE), &load(in_css));
}

#[test]
fn what_an_optimizer_rounds_is_forgiven_unless_it_must_be_exact() {
    let pairs = [
        [
            r#"<circle cx="50.0412" cy="50" r="30"/>"#.to_owned(),
            r#"<circle cx="50" cy="50" r="30"/>"#.to_owned(),
        ],
        [".33333", ".333"]
            .map(|key| blinking(&format!(r#"values="1;0" keyTimes="0;{key}" dur="1s""#))),
        // At the edge of the picture.
        ["0", ".1"].map(|x| format!(r#"<rect x="{x}" width="50" height="50"/>"#)),
    ];

    for [a, b] in pairs {
        let exact = DiffOptions::default().exact(true);
        assert_eq!(difference(&a, &b), None);
        assert!(
            svgplay::diff(&load(&a), &load(&b), &exact)
                .unwrap()
                .is_some()
        );
    }
}

#[test]
fn a_flash_is_not_taken_for_a_step_that_has_moved() {
    let flash = blinking(r#"values="1;0;1" keyTimes="0;.505;.506" dur="1s""#);

    let found = difference(&blinking(r#"values="1" dur="1s""#), &flash).unwrap();

    assert_eq!([found.first, found.worst], [seconds(0.505); 2]);
}

#[test]
fn loops_are_followed_until_they_come_round_together() {
    // They blink together through the lead-in, and until both have begun again.
    let short = blinking(r#"values="1;0" keyTimes="0;.875" dur="4s" begin="8s""#);
    let looping = blinking(r#"values="1;0;1;0;1" keyTimes="0;.35;.4;.75;.8" dur="10s" begin="8s""#);

    assert_eq!(difference(&short, &looping).unwrap().first, seconds(19.5));
    let ending = SLIDE.replace("indefinite", "9");
    assert!((18.0..18.03).contains(&difference(SLIDE, &ending).unwrap().first.as_secs()));
}

#[test]
fn the_first_moment_is_narrowed_down_and_the_worst_is_another() {
    let fading = |to: &str| {
        format!(
            r#"<rect width="50" height="50"><animate attributeName="opacity" values="1;1;{to};1"
                dur="3s"/></rect>"#
        )
    };

    let found = difference(&fading("1"), &fading("0")).unwrap();

    // Four levels are forgiven.
    assert!(
        (found.first.as_secs() - (1.0 + 4.5 / 255.0)).abs() < 0.001,
        "{found}"
    );
    assert!((found.worst.as_secs() - 2.0).abs() < 0.003, "{found}");
}

#[test]
fn events_go_to_both() {
    let [red, blue] = ["red", "blue"].map(|color| {
        load(&format!(
            r#"<rect x="80" y="80" width="9" height="9">
                <set attributeName="fill" to="{color}" begin="click"/></rect>"#
        ))
    });
    let clicking = DiffOptions::default().event(seconds(1.0), Event::Click(85.0, 85.0));

    svgplay::assert_same(&red, &blue);
    assert_eq!(
        svgplay::diff(&red, &blue, &clicking)
            .unwrap()
            .unwrap()
            .first,
        seconds(1.0)
    );
}

#[test]
fn the_program_answers_with_its_status_and_in_json() {
    let folder = TestFolder::with(SLIDE);
    let flash = "<set attributeName='fill' to='blue' begin='1.37s' dur='90ms'/></rect>";
    folder.write("b.svg", svg(&SLIDE.replace("</rect>", flash)));
    folder.write(
        "large.svg",
        svg(SLIDE).replacen(
            "width=\"100\" height=\"100\"",
            "width='200' height='200' viewBox='0 0 100 100'",
            1,
        ),
    );

    assert_eq!(
        folder.run("diff a.svg a.svg"),
        b"a.svg and a.svg look the same\n"
    );
    let same = folder.json("diff a.svg large.svg --width 300 --json");
    assert!(
        same["same"] == true
            && same["first_difference"].is_null()
            && same["worst_difference"].is_null()
    );
    assert!(
        folder
            .fail("diff a.svg large.svg", 1)
            .contains("size of 100 × 100 became 200 × 200")
    );

    assert!(
        folder
            .fail("diff a.svg b.svg", 1)
            .contains("differs from 1.37 s to 1.46 s (first at 1.37 s")
    );
    let json: serde_json::Value =
        serde_json::from_str(&folder.fail("diff a.svg b.svg --json", 1)).unwrap();
    assert!(json["same"] == false && json["first_difference"] == 1.37);

    assert!(
        folder
            .fail("diff a.svg gone.svg", 1)
            .starts_with("error: gone.svg")
    );
    folder.fail("diff a.svg b.svg -o d.svg", 2);
}

#[test]
fn both_and_their_difference_are_written_side_by_side() {
    let folder = TestFolder::with(SLIDE);
    folder.write("b.svg", svg(&SLIDE.replace("red", "blue")));

    for output in ["d.png", "d.gif"] {
        folder.fail(&format!("diff a.svg b.svg --width 100 -o {output}"), 1);

        let image = image::load_from_memory(&folder.read(output))
            .unwrap()
            .into_rgb8();
        let colors_in = |pane: u32| {
            (0..100)
                .map(|x| image[(12 + pane * 112 + x, 20)].0)
                .collect::<Vec<_>>()
        };
        for (pane, color) in (0..).zip([[255, 0, 0], [0, 0, 255], [255, 0, 255]]) {
            assert!(colors_in(pane).contains(&color), "{output} {pane}");
        }
    }

    folder.write("c.svg", svg(r#"<image href="d.png"/>"#));
    assert!(
        folder
            .fail("diff a.svg c.svg -o d.png", 1)
            .contains("not overwritten")
    );
}

#[test]
fn a_thin_line_is_seen_at_the_edge_of_the_picture_and_when_it_is_faint() {
    let wide = |body: &str| {
        let text = svg(body).replace("100", "400");
        svgplay::Document::from_bytes(text, &crate::support::options()).unwrap()
    };
    let white = r#"<rect width="400" height="400" fill="white"/>"#;
    let frame = |inset: f64, stroke: &str| {
        let side = 400.0 - 2.0 * inset;
        format!(
            r#"<rect x="{inset}" y="{inset}" width="{side}" height="{side}" fill="none" stroke="{stroke}"/>"#
        )
    };

    for [a, b] in [
        [white.to_owned(), white.to_owned() + &frame(0.5, "#999")],
        [white.to_owned(), white.to_owned() + &frame(9.5, "#eee")],
        [frame(0.5, "#888"), frame(0.5, "#e33")],
        [String::new(), frame(0.5, "#0006")],
    ] {
        let found = svgplay::diff(&wide(&a), &wide(&b), &DiffOptions::default());
        assert!(found.unwrap().is_some(), "{b}");
    }
}
