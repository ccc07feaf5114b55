//! What an export says, and what it keeps quiet about.

use crate::export::frames;
use crate::program::{SLIDE, TestFolder};

fn said(body: &str, options: &str) -> String {
    let folder = TestFolder::with(body);
    folder.write("other.css", "circle { fill: red }");
    folder.write("rect.css", "rect { fill: teal }");
    folder.fail(&format!("render a.svg {options}"), 0)
}

#[track_caller]
fn assert_one_note(body: &str, options: &str, words: &[&str]) {
    let said = said(body, options);
    let is_one_note = said.starts_with("note: a.svg: ") && said.lines().count() == 1;
    assert!(
        is_one_note && words.iter().all(|word| said.contains(word)),
        "{options}: {said}"
    );
}

#[test]
fn an_ordinary_export_says_nothing() {
    let disc = SLIDE.replace("<rect", r#"<rect rx="10""#);
    for options in [
        "-o a.gif",
        "-o a.webp --quality 80",
        "-o a.png",
        "-o %d.png --fps 1",
        "-o a.gif --dither -o a.apng",
        "-o a.gif --stylesheet rect.css",
    ] {
        assert_eq!(said(&disc, options), "", "{options}");
    }
}

#[test]
fn a_seam_and_a_missing_intro_are_noted_with_their_remedies() {
    let two_loops = SLIDE.to_owned() + &SLIDE.replace("2s", "2.003s");
    assert_one_note(&two_loops, "-o a.gif", &["longest loop", "--seamless"]);
    assert_eq!(said(&two_loops, "-o a.gif --seamless"), "");
    assert_one_note(
        SLIDE,
        "-o a.gif --seamless --duration 3",
        &["3.64 s long", "10%"],
    );

    let intro =
        format!(r#"<g>{SLIDE}<animate attributeName="opacity" from="0" to="1" dur="1s"/></g>"#);
    assert_one_note(&intro, "-o a.apng", &["intro of 1 s", "--intro"]);
    assert_eq!(said(&intro, "-o a.apng --no-intro"), "");
}

#[test]
fn an_animation_that_is_one_still_frame_is_noted() {
    let square = r#"<rect width="9" height="9"/>"#;
    assert_one_note(square, "-o a.gif", &["one still frame", ".png"]);
    assert_eq!(said(square, "-o a.gif --time 0"), "");

    let late = SLIDE.replace("dur=", r#"begin="5s" dur="#);
    assert_one_note(
        &late,
        "-o a.webp --duration 1",
        &["one still frame", "--start"],
    );
}

#[test]
fn a_picture_that_cannot_be_seen_on_its_background_is_noted() {
    let white = SLIDE.replace("red", "white");
    assert_one_note(&white, "-o a.jpg", &["white background", "--background"]);
    assert_one_note(
        SLIDE,
        "-o a.gif --background red",
        &["#ff0000", "--background"],
    );
    assert_eq!(said(&white, "-o a.jpg --matte black"), "");
    assert_eq!(said(&white, "-o a.gif"), "");
}

#[test]
fn a_file_of_over_ten_megabytes_is_noted() {
    // Noise does not compress.
    let noise = r#"<filter id="f"><feTurbulence baseFrequency="13.7"/></filter>
        <rect width="100" height="100" filter="url(#f)"/>"#;
    assert_one_note(noise, "-o a.png --time 0 --width 2000", &[" MB", "--width"]);
}

#[test]
fn color_says_how_to_recolour_the_default_fill() {
    let black = SLIDE.replace(r#"fill="red""#, "");
    assert_one_note(
        &black,
        "-o a.png --color teal",
        &[
            "--color has no effect",
            "--stylesheet",
            "fill: currentColor",
        ],
    );
    assert_eq!(
        said(
            &SLIDE.replace("red", "currentColor"),
            "-o a.png --color teal"
        ),
        ""
    );
}

#[test]
fn each_option_that_has_no_effect_says_so() {
    for options in [
        "--dither -o a.webp",
        "--lossy 20 -o a.apng",
        "--quality 50 -o a.png",
        "--loops 2 -o a.png",
        "--matte black -o a.webp",
        "--hold 3s -o a.gif",
        "--fps 12 -o a.png",
        "--poster -o a.png",
        "--motion-blur -o b.svg",
        "--seamless -o a.gif",
        "--intro -o a.gif",
        "--no-intro -o a.gif",
        "--color-scheme dark -o a.png",
        "--reduced-motion -o a.png",
        "--lang fr -o a.png",
        "--no-system-fonts -o a.png",
        "--font-dir . -o a.png",
        "--resources . -o a.png",
        "--stylesheet other.css -o a.png",
        "--event 0:click#box -o a.gif",
    ] {
        let option = options.split(' ').next().unwrap();
        assert_one_note(
            SLIDE,
            options,
            &[&format!("{option} has no effect, since ")],
        );
    }

    let covered = format!(r#"<rect width="100" height="100"/>{SLIDE}"#);
    assert_one_note(
        &covered,
        "--background red -o a.gif",
        &["--background has no effect"],
    );
    assert_one_note(&covered, "--trim -o a.gif", &["--trim has no effect"]);
}

#[test]
fn a_note_that_many_files_share_is_said_once() {
    let folder = TestFolder::with(SLIDE);
    for name in ["b", "c", "d", "e"] {
        folder.write(&format!("{name}.svg"), folder.read("a.svg"));
    }

    let said = folder.fail(
        "render a.svg b.svg c.svg d.svg e.svg -o {name}.png --dither",
        0,
    );
    assert!(
        said.starts_with("note: a.svg, b.svg and 3 more: --dither has no effect"),
        "{said}"
    );
    assert_eq!(said.matches("note:").count(), 1);
}

#[test]
fn a_budget_leaves_greys_grey() {
    let folder = TestFolder::with(
        r##"<linearGradient id="g"><stop stop-color="#f3f7fe"/><stop offset="1" stop-color="#a4a8af"/></linearGradient>
        <circle cy="50" r="45" fill="url(#g)"><animate attributeName="cx" from="40" to="60" dur="1s" repeatCount="indefinite"/></circle>"##,
    );

    for name in ["a.apng", "a.webp"] {
        folder.run(&format!("render a.svg -o {name}"));
        let most = folder.read(name).len() / 4;
        folder.run(&format!("render a.svg -o {name} --max-bytes {most}"));

        // Every stop has 4 more of green than of red.
        for (pixels, _) in frames(&folder, name) {
            let opaque = pixels
                .as_chunks::<4>()
                .0
                .iter()
                .filter(|pixel| pixel[3] > 250);
            let casts =
                opaque.map(|&[red, green, ..]| (i32::from(green) - i32::from(red) - 4).abs());
            assert!(casts.max().unwrap() <= 5, "{name}");
        }
    }
}

#[test]
fn a_budget_that_is_spent_on_length_names_seamless() {
    let two_loops = SLIDE.to_owned() + &SLIDE.replace("2s", "2.1s").replace("red", "blue");
    let said = said(&two_loops, "-o a.gif --width 40 --max-bytes 30kB");
    assert!(
        said.contains("length of 42 s; --seamless makes the loop 2.1 s"),
        "{said}"
    );
}
