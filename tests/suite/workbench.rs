//! The gallery, the timeline and the exports of the real window. Run these with
//! `cargo test -- --ignored`.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::export::{frames, left_edge};
use crate::program::{SLIDE, TestFolder};
use crate::support::svg;
use crate::window_driver::{Process, SIZE, Window, wait_for};

const CAUTION: [u8; 3] = [255, 196, 84];

fn page(color: &str) -> String {
    svg(&format!(
        r#"<rect width="100" height="100" fill="{color}"/>"#
    ))
}

fn open_paused<'a>(folder: &'a TestFolder, time: &str) -> Window<'a> {
    Window::open(
        folder,
        &format!("a.svg {SIZE} --time {time} --paused --software"),
        true,
    )
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_folder_opens_as_a_gallery_that_plays_filters_and_opens() {
    let folder = TestFolder::with(SLIDE);
    folder.write(
        "b.svg",
        svg(r#"<rect width="100" height="100" fill="blue"/><g fill="nothing"/>"#),
    );
    for number in 0..1000 {
        folder.write(&format!("more/page-{number}.svg"), page("lime"));
    }
    let window = Window::open(&folder, ". --software", true);

    // The cells are about 140 wide, and a mark is on the top right corner of its thumbnail.
    window.expect_pixel("sleep 0", (220, 120), [0, 0, 255]);
    wait_for("a mark", || window.row(70)[220..320].contains(&CAUTION));
    assert!(!window.row(70)[..220].contains(&CAUTION));
    let first = window.square(84);
    wait_for("the thumbnail to play", || window.square(84) != first);
    window.xdotool("key space");
    window.expect_idle();

    window.expect_title("key End", "page-999.svg");
    window.expect_title("type e-77.", "1 shown: more/page-77.svg");
    window.expect_pixel("sleep 0", (80, 120), [0, 255, 0]);
    window.expect_title("key Return", "more/page-77.svg (");
    window.expect_pixel("sleep 0", (500, 300), [0, 255, 0]);

    window.expect_title("key Escape", "1 shown");
    window.expect_title("key Escape Home", "1002 shown: a.svg");
    folder.write("b.svg", page("yellow"));
    window.expect_pixel("sleep 0", (220, 120), [255, 255, 0]);
    window.expect_title("mousemove 220 120 click 1", "b.svg (2/1002)");
    window.expect_title("key Escape", "shown: b.svg");
    assert_eq!(window.quit("q").0, Some(0));
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn an_a_b_loop_plays_and_is_exported() {
    let folder = TestFolder::with(SLIDE);
    let window = open_paused(&folder, "0.5");

    window.expect_title("key i g 9 0 0 m s Return", "paused at 0.900s");
    window.xdotool("key o space");
    let mut last = 0;
    let mut rounds = 0;
    wait_for("three rounds between A and B", || {
        let (left, _) = window.square(70).unwrap();
        assert!((80..=145).contains(&left), "{left}");
        rounds += usize::from(left < std::mem::replace(&mut last, left));
        rounds > 3
    });

    window.xdotool("key space e Return");
    wait_for("the export", || folder.path("a-500-900ms.gif").exists());
    let frames = frames(&folder, "a-500-900ms.gif");
    assert_eq!((frames.len(), left_edge(&frames[0].0)), (10, Some(80)));

    window.xdotool("key u e Right Return");
    wait_for("the whole loop", || folder.path("a.webp").exists());
    assert_eq!(crate::export::frames(&folder, "a.webp").len(), 60);
    window.expect_idle();
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn an_export_is_cancelled_by_escape_and_by_quitting() {
    let folder = TestFolder::with(&SLIDE.replace("2s", "1h").replace("indefinite", "1"));
    let window = open_paused(&folder, "0");
    let is_writing = || folder.list(".").iter().any(|name| name.ends_with(".tmp"));

    window.xdotool("key e Right Return");
    wait_for("the export to start", is_writing);
    window.xdotool("key Escape");
    wait_for("the export to stop", || !is_writing());
    window.expect_idle();

    window.xdotool("key e Return");
    wait_for("the export to start again", is_writing);
    assert_eq!(window.quit("q").0, Some(0));
    assert!(!is_writing() && !folder.path("a.webp").exists());
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn rows_are_muted_and_stepped_through_and_skins_are_shown() {
    let folder = TestFolder::with(&SLIDE.replace(
        r#"from="0" to="80""#,
        r#"values="0;40;80" keyTimes="0;.4;1""#,
    ));
    let window = open_paused(&folder, "0.1");
    window.expect_idle();

    window.expect_title("key k", "paused at 0.800s");
    window.expect("key Down m t", (0, 80));
    folder.write(
        "a.svg",
        svg(&SLIDE.replace(r#"height="20""#, r#"height="30""#)),
    );
    window.expect_pixel("sleep 0", (10, 100), [255, 0, 0]);
    window.expect("key w", (128, 80));

    window.xdotool("key d");
    wait_for("a warm skin behind, and a cool one ahead", || {
        let [behind, ahead] = [120, 216].map(|x| window.pixel(x, 70));
        behind[0] > behind[2] && ahead[2] > ahead[0]
    });
    assert_eq!(window.square(70), Some((128, 80)));
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn a_frame_is_copied_and_markup_is_pasted() {
    let folder = TestFolder::with(SLIDE);
    let window = open_paused(&folder, "1");
    let xclip = |arguments: &str| {
        let mut command = Command::new("xclip");
        command
            .args(["-selection", "clipboard"])
            .args(arguments.split(' '))
            .env("DISPLAY", &window.display);
        command
    };

    window.xdotool("key ctrl+c");
    wait_for("the frame on the clipboard", || {
        let copied = image::load_from_memory(&xclip("-o -t image/png").output().unwrap().stdout);
        copied.is_ok_and(|picture| left_edge(&picture.into_rgba8()) == Some(160))
    });

    let mut owner = Process(
        xclip("-quiet")
            .stdin(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    );
    owner
        .0
        .stdin
        .take()
        .unwrap()
        .write_all(page("blue").as_bytes())
        .unwrap();
    wait_for("the text on the clipboard", || {
        xclip("-o").output().unwrap().stdout.starts_with(b"<svg")
    });
    window.expect_pixel("key ctrl+v", (200, 200), [0, 0, 255]);
    window.expect_title("sleep 0", "pasted.svg (2/2)");
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn the_command_that_the_export_dialog_shows_writes_the_same_file() {
    let folder = TestFolder::with(SLIDE);
    let window = open_paused(&folder, "0");

    window.xdotool("key e Down 6 4 Down 1 0 Down Right Right Up Up Up Up");
    window.xdotool("type out/100%.gif");
    let mut line = String::new();
    wait_for("the command on the clipboard", || {
        window.xdotool("key ctrl+c");
        let mut xclip = Command::new("xclip");
        xclip
            .args(["-selection", "clipboard", "-o"])
            .env("DISPLAY", &window.display);
        line = String::from_utf8(xclip.output().unwrap().stdout).unwrap();
        line.contains("%%.gif")
    });

    window.xdotool("key Return");
    wait_for("the export", || folder.path("out/100%.gif").exists());
    let exported = frames(&folder, "out/100%.gif");
    assert_eq!((exported.len(), exported[0].0.len()), (20, 64 * 64 * 4));
    assert_eq!(exported[0].0[64 * 63 * 4..][..4], [0, 0, 0, 255]);

    let from_dialog = folder.read("out/100%.gif");
    std::fs::remove_file(folder.path("out/100%.gif")).unwrap();
    folder.run(&line.trim_start_matches("svgplay ").replace('\'', ""));
    assert!(folder.read("out/100%.gif") == from_dialog);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_gallery_takes_in_a_new_white_icon_shows_it_on_black_and_exports_what_is_filtered() {
    let folder = TestFolder::with(SLIDE);
    let window = Window::open(&folder, ". --software", true);
    window.expect_title("sleep 0", "1 shown");

    folder.write(
        "new/icon.svg",
        svg(r#"<circle cx="50" cy="50" r="20" fill="white"/>"#),
    );
    window.expect_title("sleep 0", "2 shown");
    window.expect_pixel("sleep 0", (220, 120), [255; 3]);
    window.expect_pixel("sleep 0", (180, 120), [0; 3]);

    window.expect_title("type icon", "1 shown");
    window.xdotool("key ctrl+e Return");
    wait_for("the export", || folder.path("gif/new/icon.gif").exists());
    assert_eq!(folder.list("gif"), ["new"]);

    window.expect_title("key Return", "icon.svg (2/2)");
    window.expect_pixel("sleep 0", (200, 300), [0; 3]);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_key_switches_the_colour_scheme() {
    let folder = TestFolder::with(
        r#"<style>@media (prefers-color-scheme: dark) { rect { fill: lime } }</style>
        <rect y="40" width="20" height="20" fill="blue"/>"#,
    );
    let window = open_paused(&folder, "0");

    window.expect_pixel("key y", (20, 200), [0, 255, 0]);
    window.expect_pixel("sleep 0", (200, 200), [0; 3]);
    window.expect_pixel("key y", (20, 200), [0, 0, 255]);
}
