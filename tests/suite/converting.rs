//! The options for converting icons. Each is seen in the file that it writes.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use svgplay::{ErrorKind, ExportOptions, RenderOptions};

use crate::export::{frames, left_edge, picture};
use crate::program::{SLIDE, TestFolder};
use crate::support::{BLUE, CLEAR, LIME, RED, load, png, svg};

/// Gradients in motion, which no format stores in few bytes.
const BUSY: &str = r#"
    <radialGradient id="g"><stop stop-color="gold"/><stop offset=".5" stop-color="teal"/>
      <stop offset="1" stop-color="crimson"/></radialGradient>
    <circle cx="20" cy="40" r="130" fill="url(#g)">
      <animate attributeName="cx" to="90" dur="1s" repeatCount="indefinite"/></circle>"#;

/// The middle pixel of a still of the document.
fn middle(folder: &TestFolder, options: &str) -> [u8; 4] {
    folder.run(&format!("render a.svg -o a.png {options}"));
    let picture = picture(folder, "a.png");
    picture
        .get_pixel(picture.width() / 2, picture.height() / 2)
        .0
}

/// Where the square of `SLIDE` is in each frame of an animation.
fn positions(folder: &TestFolder, options: &str) -> Vec<usize> {
    folder.run(&format!("render a.svg -o a.apng {options}"));
    let frames = frames(folder, "a.apng");
    frames
        .iter()
        .map(|(pixels, _)| left_edge(pixels).unwrap())
        .collect()
}

#[test]
fn color_is_what_current_color_starts_as() {
    let folder = TestFolder::with(r#"<rect width="100" height="100" fill="currentColor"/>"#);
    assert_eq!(middle(&folder, "--color 00f"), BLUE);

    let folder =
        TestFolder::with(r#"<rect width="100" height="100" color="red" fill="currentColor"/>"#);
    assert_eq!(middle(&folder, "--color blue"), RED);
}

#[test]
fn stylesheets_come_last_and_set_custom_properties() {
    let folder = TestFolder::with(
        r#"<style>:root { --accent: red } rect { fill: var(--accent) }</style>
           <rect width="100" height="100"/>"#,
    );
    folder.write("one.css", ":root { --accent: lime }");
    folder.write("two.css", "rect { fill: blue }");

    assert_eq!(middle(&folder, ""), RED);
    assert_eq!(middle(&folder, "--stylesheet one.css"), LIME);
    assert_eq!(
        middle(&folder, "--stylesheet one.css --stylesheet two.css"),
        BLUE
    );
    assert!(
        folder
            .fail("render a.svg -o a.png --stylesheet none.css", 1)
            .contains("none.css")
    );
}

#[test]
fn reduced_motion_and_language_are_seen_by_the_document() {
    let folder = TestFolder::with(
        r#"<style>@media (prefers-reduced-motion: reduce) { rect { fill: blue } }</style>
           <switch><rect systemLanguage="de" width="100" height="100" fill="lime"/>
             <rect width="100" height="100" fill="red"/></switch>"#,
    );

    assert_eq!(middle(&folder, ""), RED);
    assert_eq!(middle(&folder, "--lang de-CH"), LIME);
    assert_eq!(middle(&folder, "--reduced-motion"), BLUE);
}

#[test]
fn a_crop_is_sized_and_padded() {
    let folder = TestFolder::with(r#"<rect x="60" y="10" width="20" height="10" fill="red"/>"#);
    folder.run("render a.svg -o a.png --crop 50,10,40,10 --width 80px --padding 3");

    let cropped = picture(&folder, "a.png");
    assert_eq!(cropped.dimensions(), (86, 26));
    assert_eq!(
        [(22, 3), (23, 3), (62, 22), (63, 22), (30, 2)].map(|(x, y)| cropped.get_pixel(x, y).0),
        [CLEAR, RED, RED, CLEAR, CLEAR]
    );
}

#[test]
fn trimming_keeps_what_any_frame_draws() {
    let folder = TestFolder::with(SLIDE);
    folder.run("render a.svg -o %d.png --trim --fps 2");
    assert_eq!(picture(&folder, "0.png").dimensions(), (80, 20));
    assert_eq!(left_edge(&picture(&folder, "3.png")), Some(60));

    folder.run("render a.svg -o one.png --trim --time 1");
    let one = picture(&folder, "one.png");
    assert_eq!(one.dimensions(), (20, 20));
    assert!(one.pixels().all(|pixel| pixel.0 == RED));
}

#[test]
fn one_element_or_symbol_is_selected() {
    let folder = TestFolder::with(
        r#"<symbol id="icon" viewBox="10 10 24 12"><rect x="10" y="10" width="24" height="12" fill="blue"/></symbol>
           <g fill="lime" transform="scale(2)"><rect id="part" x="5" y="5" width="10" height="20"/></g>
           <rect width="100" height="100" fill="red"/>"#,
    );

    for (options, size, color) in [
        ("icon --width 48", (48, 24), BLUE),
        ("part", (20, 40), LIME),
    ] {
        folder.run(&format!("render a.svg -o a.png --select {options}"));
        let selected = picture(&folder, "a.png");
        assert_eq!(selected.dimensions(), size);
        assert!(selected.pixels().all(|pixel| pixel.0 == color), "{options}");
    }
    assert!(
        folder
            .fail("render a.svg -o a.png --select absent", 1)
            .contains("absent")
    );
}

#[test]
fn speed_and_bounce_reorder_time() {
    let folder = TestFolder::with(SLIDE);

    assert_eq!(positions(&folder, "--fps 2"), [0, 20, 40, 60]);
    assert_eq!(positions(&folder, "--fps 2 --speed 2"), [0, 40]);
    assert_eq!(positions(&folder, "--fps 1 --speed 0.5"), [0, 20, 40, 60]);
    assert_eq!(positions(&folder, "--fps 2 --speed -1"), [0, 60, 40, 20]);
    assert_eq!(
        positions(&folder, "--fps 2 --bounce"),
        [0, 20, 40, 60, 80, 60, 40, 20]
    );
}

#[test]
fn a_budget_is_met_and_says_what_it_cost() {
    let folder = TestFolder::with(BUSY);
    for name in ["a.gif", "a.webp", "a.apng"] {
        folder.run(&format!("render a.svg -o {name}"));
        let whole = folder.read(name);

        let said = folder.fail(&format!("render a.svg -o {name} --max-bytes 10MB"), 0);
        assert!(
            folder.read(name) == whole && !said.contains("gave up"),
            "{said}"
        );

        let most = whole.len() / 20;
        let said = folder.fail(&format!("render a.svg -o {name} --max-bytes {most}"), 0);
        assert!(said.contains("gave up"), "{said}");
        assert!(
            (most / 2..=most).contains(&folder.read(name).len()),
            "{name}"
        );

        let milliseconds: u32 = frames(&folder, name).iter().map(|(_, delay)| delay).sum();
        assert!(
            (990..=1010).contains(&milliseconds),
            "{name} lasts {milliseconds}"
        );
    }
}

#[test]
fn a_budget_that_cannot_be_met_leaves_the_old_file() {
    let folder = TestFolder::with(BUSY);
    folder.write("a.gif", "old");

    assert!(
        folder
            .fail("render a.svg -o a.gif --max-bytes 50", 1)
            .contains("does not fit")
    );
    assert_eq!(folder.read("a.gif"), b"old");
}

#[test]
fn a_lossy_gif_is_smaller_and_close() {
    let folder = TestFolder::with(BUSY);
    folder.run("render a.svg -o exact.gif");
    folder.run("render a.svg -o lossy.gif --lossy 60");
    assert!(folder.read("lossy.gif").len() < folder.read("exact.gif").len() * 3 / 4);

    let [exact, lossy] = ["exact.gif", "lossy.gif"].map(|name| frames(&folder, name));
    assert_eq!(exact.len(), lossy.len());
    for ((exact, _), (lossy, _)) in exact.iter().zip(&lossy) {
        let error: usize = exact
            .iter()
            .zip(lossy)
            .map(|(a, b)| usize::from(a.abs_diff(*b)))
            .sum();
        assert!(error < 6 * exact.len());
    }
}

#[test]
fn a_folder_keeps_its_shape_in_every_format() {
    let folder = TestFolder::with(SLIDE);
    folder.write("icons/a.svg", svg(SLIDE));
    folder.write(
        "icons/more/a.svg",
        svg(r#"<rect width="100" height="100" fill="blue"/>"#),
    );
    folder.write("icons/more/bad.svg", "<svg");

    let said = folder.fail("render icons -o out/{name}.gif -o out/{name}.png", 1);
    assert!(
        said.trim_end()
            .ends_with("converted 2 of 3 files; 1 failed"),
        "{said}"
    );
    assert_eq!(folder.list("out/more"), ["a.gif", "a.png"]);
    assert_eq!(frames(&folder, "out/a.gif").len(), 50);
    assert_eq!(picture(&folder, "out/more/a.png").get_pixel(9, 9).0, BLUE);

    let said = folder.fail("render a.svg icons/a.svg -o new/{name}.gif", 2);
    assert!(said.contains("written twice"), "{said}");
}

#[test]
fn inspect_gives_a_line_for_each_file() {
    let folder = TestFolder::with(SLIDE);
    folder.write("icons/more/b.svg", svg(""));

    let printed = String::from_utf8(folder.run("inspect a.svg icons --json")).unwrap();
    let files: Vec<String> = printed
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()["file"].to_string())
        .collect();
    assert_eq!(files, [r#""a.svg""#, r#""icons/more/b.svg""#]);
}

#[test]
fn events_are_sent_by_name_and_suggested() {
    let folder = TestFolder::with(
        r#"<style>#button:hover + rect { fill: blue }</style>
           <circle id="button" cx="10" cy="10" r="5"/>
           <rect x="40" y="40" width="20" height="20" fill="red">
             <set attributeName="x" to="0" begin="button.click" dur="1s"/></rect>"#,
    );

    assert_eq!(middle(&folder, "--time 1"), RED);
    assert_eq!(middle(&folder, "--time 1 --event 0.5:hover#button"), BLUE);
    assert_eq!(middle(&folder, "--time 1 --event 0.5:click#button"), CLEAR);

    let said = folder.fail("render a.svg -o a.gif", 0);
    assert!(said.contains("click#button"), "{said}");
    assert!(
        folder
            .fail("render a.svg -o a.gif --event 0:click#absent", 1)
            .contains("absent")
    );
}

#[test]
fn a_share_of_the_loop_is_a_time_and_jpeg_an_output() {
    let folder = TestFolder::with(SLIDE);
    folder.run("render a.svg -o a.png --time 50% --background fff");
    assert_eq!(left_edge(&picture(&folder, "a.png")), Some(40));

    folder.run("render a.svg -o a.jpg --time 25%");
    assert_eq!(
        image::guess_format(&folder.read("a.jpg")).unwrap(),
        image::ImageFormat::Jpeg
    );
    let photo = picture(&folder, "a.jpg");
    let [red, green, ..] = photo.get_pixel(30, 10).0;
    assert!(red > 240 && green < 15);
    assert_eq!(photo.get_pixel(90, 90).0, [255; 4]);
}

#[test]
fn a_huge_document_is_inspected_and_gets_a_width_that_works() {
    let folder = TestFolder::with("");
    folder.write(
        "a.svg",
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="1000000" height="1000"/>"#,
    );
    assert_eq!(folder.json("inspect a.svg --json")["width"], 1_000_000);

    let said = folder.fail("render a.svg -o a.png", 1);
    let (_, rest) = said.split_once("--width ").expect(&said);
    let width: String = rest.chars().take_while(char::is_ascii_digit).collect();
    folder.run(&format!("render a.svg -o a.png --width {width}"));
    assert_eq!(picture(&folder, "a.png").width().to_string(), width);
}

#[test]
fn other_kinds_of_file_are_named() {
    let folder = TestFolder::with("");
    folder.write(
        "a.json",
        r#"{"v":"5.7.4","fr":30,"ip":0,"op":60,"layers":[]}"#,
    );
    folder.write("a.html", "<!DOCTYPE html><html><body><br></body></html>");
    folder.write("a.png", png(RED, 2, 2));

    for (name, kind) in [("a.json", "Lottie"), ("a.html", "HTML"), ("a.png", "PNG")] {
        let said = folder.fail(&format!("render {name} -o b.gif"), 1);
        assert!(said.contains(kind), "{said}");
    }
}

#[test]
fn check_and_diff_take_the_same_options() {
    let folder = TestFolder::with(r#"<rect width="50" height="50" fill="currentColor"/>"#);
    folder.write(
        "b.svg",
        svg(r#"<rect width="50" height="50" fill="red"/><rect x="70" width="9" height="9"/>"#),
    );

    folder.fail("diff a.svg b.svg --color red", 1);
    folder.fail("diff a.svg b.svg --crop 0,0,60,60", 1);
    folder.run("diff a.svg b.svg --color red --crop 0,0,60,60");

    folder.run("check --bless . --color red");
    folder.run("check . --color red");
    folder.fail("check . --color blue", 1);
}

#[test]
fn the_library_saves_with_progress() {
    let folder = TestFolder::with("");
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    let options = ExportOptions::default()
        .render(RenderOptions::default().width(50))
        .fps(2.0)
        .on_progress(move |progress| {
            log.lock().unwrap().push((progress.done, progress.total));
            ControlFlow::Continue(())
        });

    load(SLIDE).save(folder.path("a.webp"), &options).unwrap();

    let frames = frames(&folder, "a.webp");
    assert_eq!(
        Vec::from_iter(frames.iter().map(|(pixels, _)| left_edge(pixels).unwrap())),
        [0, 10, 20, 30]
    );
    assert_eq!(seen.lock().unwrap().iter().max(), Some(&(4, 4)));
}

#[test]
fn a_cancelled_save_leaves_the_old_file() {
    let folder = TestFolder::with("");
    folder.write("a.gif", "old");
    let options = ExportOptions::default().on_progress(|_| ControlFlow::Break(()));

    let error = load(SLIDE)
        .save(folder.path("a.gif"), &options)
        .unwrap_err();

    assert_eq!(error.kind(), ErrorKind::Cancelled);
    assert_eq!(folder.read("a.gif"), b"old");
    assert_eq!(folder.list("."), ["a.gif", "a.svg"]);
}

#[test]
fn a_selected_element_is_framed_with_its_markers_and_its_shadow() {
    let folder = TestFolder::with(
        r##"<marker id="m" overflow="visible" markerUnits="userSpaceOnUse"><path d="M0-8h12v16h-12z"/></marker>
           <path id="arrow" d="M20 50H70" stroke="#000" stroke-width="2" marker-end="url(#m)"/>
           <filter id="f" x="-2" y="-2" width="5" height="5"><feDropShadow dx="7" dy="0" stdDeviation="0"/></filter>
           <rect id="box" x="40" y="70" width="20" height="10" filter="url(#f)"/>"##,
    );

    for (id, size) in [("arrow", (62, 16)), ("box", (27, 10))] {
        folder.run(&format!("render a.svg --select {id} -o a.png"));
        assert_eq!(image::image_dimensions(folder.path("a.png")).unwrap(), size);
    }
}

#[test]
fn the_thumbnailer_keeps_the_shape_of_a_document() {
    let entry = include_str!("../../packaging/svgplay.thumbnailer");
    let command = entry
        .lines()
        .find_map(|line| line.strip_prefix("Exec=svgplay "))
        .unwrap();
    let command = command
        .replace("%i", "a.svg")
        .replace("%o", "a.png")
        .replace("%s", "128");
    let folder = TestFolder::with("");

    for (view_box, size) in [("0 0 40 10", (128, 32)), ("0 0 10 20", (64, 128))] {
        folder.write(
            "a.svg",
            format!("<svg viewBox='{view_box}' preserveAspectRatio='none'/>"),
        );
        folder.run(&command);
        assert_eq!(image::image_dimensions(folder.path("a.png")).unwrap(), size);
    }
}

#[test]
fn a_webp_of_one_frame_is_a_still() {
    let folder = TestFolder::with(r#"<rect width="50" height="50" fill="red"/>"#);

    for options in ["", "--quality 80", "--duration 1"] {
        let file = folder.run(&format!("render a.svg -o - --format webp {options}"));

        assert!(!file.windows(4).any(|chunk| chunk == b"ANIM"));
        let picture = image::load_from_memory(&file).unwrap().into_rgba8();
        assert!(picture[(9, 9)][0] > 240 && picture[(90, 90)][3] == 0);
    }
}
