//! Which part of a document an export has, and at which moments.

use serde_json::json;

use crate::export::{frames, left_edge, picture};
use crate::program::{SLIDE, TestFolder};
use crate::support::{BLUE, CLEAR, LIME, RED};

fn slide(length: &str) -> String {
    SLIDE.replace("2s", length)
}

/// A dot at the bottom that blinks.
fn blinker(length: &str) -> String {
    format!(
        r#"<rect y="90" width="9" height="9"><animate attributeName="opacity" values="1;0"
          calcMode="discrete" dur="{length}" repeatCount="indefinite"/></rect>"#
    )
}

/// A blue square that appears.
fn appears_at(time: &str) -> String {
    format!(
        r#"<rect y="40" width="20" height="20" fill="none"><set attributeName="fill" to="blue" begin="{time}"/></rect>"#
    )
}

/// Its start and its duration, and whether it is seamless.
fn clip(body: &str) -> (f64, f64, bool) {
    let clip = &TestFolder::with(body).json("inspect a.svg --json")["clip"];
    let seconds = |name: &str| clip[name].as_f64().unwrap();
    (
        seconds("start"),
        seconds("duration"),
        clip["seamless"] == true,
    )
}

/// Where the red square is in each raw frame.
fn positions(folder: &TestFolder, options: &str) -> Vec<usize> {
    let raw = folder.run(&format!("render a.svg -o - {options}"));
    raw.chunks(40_000)
        .map(|frame| left_edge(frame).unwrap())
        .collect()
}

fn first_pixels_and_delays(folder: &TestFolder, name: &str) -> Vec<([u8; 4], u32)> {
    let frames = frames(folder, name).into_iter();
    frames
        .map(|(pixels, delay)| (*pixels.first_chunk().unwrap(), delay))
        .collect()
}

#[test]
fn a_clip_is_the_run_the_common_loop_the_longest_loop_or_the_beginning() {
    assert_eq!(clip(&appears_at("300s")), (0.0, 300.0, false));
    assert_eq!(clip(&(slide("2s") + &blinker("3s"))), (0.0, 6.0, true));
    assert_eq!(clip(&slide("200s")), (0.0, 200.0, true));
    assert_eq!(clip(&(slide("41.3s") + &blinker("1s"))), (0.0, 41.3, false));
    assert_eq!(
        clip(&SLIDE.replace("dur=", r#"accumulate="sum" dur="#)),
        (0.0, 30.0, false)
    );
}

#[test]
fn an_intro_is_kept_if_it_is_longer_than_the_loop() {
    assert_eq!(clip(&(slide("2s") + &appears_at("5s"))), (0.0, 7.0, false));
    assert_eq!(clip(&(slide("2s") + &appears_at("1s"))), (1.0, 2.0, true));
}

#[test]
fn an_intro_is_kept_if_the_loop_shows_no_motion() {
    let hidden_loop = format!(r#"<g opacity="0">{}</g>"#, slide("9s"));
    assert_eq!(clip(&(hidden_loop + &appears_at("1s"))), (0.0, 10.0, false));
}

#[test]
fn a_lead_in_of_delays_or_of_unseen_changes_is_no_intro() {
    let late = slide("1s").replace("dur=", r#"begin="5s" dur="#);
    assert_eq!(clip(&(blinker("1s") + &late)), (5.0, 1.0, true));

    let unseen = format!(r#"<g opacity="0">{}</g>"#, appears_at("3s"));
    assert_eq!(clip(&(blinker("1s") + &late + &unseen)), (5.0, 1.0, true));
}

#[test]
fn the_intro_can_be_asked_for_or_refused() {
    let folder = TestFolder::with(&(slide("2s") + &appears_at("500ms")));
    assert_eq!(positions(&folder, "--fps 2"), [20, 40, 60, 0]);
    assert_eq!(positions(&folder, "--fps 2 --intro"), [0, 20, 40, 60, 0]);

    let folder = TestFolder::with(&(slide("2s") + &appears_at("3s")));
    assert_eq!(positions(&folder, "--fps 1"), [0, 40, 0, 40, 0]);
    assert_eq!(positions(&folder, "--fps 1 --no-intro"), [40, 0]);
}

#[test]
fn a_percentage_is_a_share_of_the_clip() {
    let folder = TestFolder::with(&(slide("8s") + &blinker("1.001s")));
    assert_eq!(positions(&folder, "--time 25%,50%"), [20, 40]);
    assert_eq!(folder.json("inspect a.svg --json --time 50%")["time"], 4.0);
}

#[test]
fn seamless_brings_every_loop_round() {
    let css = r#"<style>@keyframes k { to { translate: 80px } }</style>
        <rect y="50" width="20" height="20" style="animation: k 1.3s linear infinite"/>"#;
    let folder = TestFolder::with(&(slide("4s") + css + &blinker("0.77s")));
    let raw = |options: &str| folder.run(&format!("render a.svg -o - {options}"));

    assert!(raw("--time 0.3") != raw("--time 4.3"));
    assert!(raw("--time 0.3 --seamless") == raw("--time 4.3 --seamless"));
    assert_eq!(positions(&folder, "--fps 1 --seamless"), [0, 20, 40, 60]);

    // In 8.4 s it plays twice.
    assert_eq!(
        positions(&folder, "--seamless --duration 8.4 --fps 10")[21],
        40
    );
}

#[test]
fn a_flip_book_keeps_its_own_steps_unless_a_rate_is_given() {
    let folder = TestFolder::with(
        r#"<rect width="9" height="9"><animate attributeName="fill" values="red;lime;blue" dur="1s"
          keyTimes="0;.1;.13" calcMode="discrete" repeatCount="indefinite"/></rect>"#,
    );
    for name in ["a.gif", "a.apng", "a.webp"] {
        folder.run(&format!("render a.svg -o {name}"));
        assert_eq!(
            first_pixels_and_delays(&folder, name),
            [(RED, 100), (LIME, 30), (BLUE, 870)],
            "{name}"
        );
    }

    folder.run("render a.svg -o a.gif --speed -0.5");
    assert_eq!(
        first_pixels_and_delays(&folder, "a.gif"),
        [(BLUE, 1740), (LIME, 60), (RED, 200)]
    );
    folder.run("render a.svg -o a.gif --fps 5");
    assert_eq!(
        first_pixels_and_delays(&folder, "a.gif"),
        [(RED, 200), (BLUE, 800)]
    );
}

#[test]
fn two_pages_that_overlap_for_an_instant_are_never_a_frame() {
    let folder = TestFolder::with(
        r#"<style>rect { visibility: hidden; animation: k 1s linear infinite }
          @keyframes k { 0%, 50% { visibility: visible } 50.0001%, to { visibility: hidden } }</style>
        <rect width="9" height="9" fill="red"/>
        <rect x="9" width="9" height="9" fill="blue" style="animation-delay: .5s"/>"#,
    );

    folder.run("render a.svg -o a.gif");
    assert_eq!(
        first_pixels_and_delays(&folder, "a.gif"),
        [(CLEAR, 500), (RED, 500)]
    );
    folder.run("render a.svg -o a.gif --fps 2");
    assert_eq!(
        first_pixels_and_delays(&folder, "a.gif"),
        [(CLEAR, 500), (RED, 500)]
    );

    // A moment that is asked for is shown as it is.
    folder.run("render a.svg -o a.png --time 0.5");
    assert_eq!(
        [0, 9].map(|x| picture(&folder, "a.png").get_pixel(x, 0).0),
        [RED, BLUE]
    );
}

#[test]
fn a_poster_turns_a_loop_and_puts_a_held_picture_first() {
    let steps = |ending: &str| {
        let folder = TestFolder::with(&format!(
            r#"<rect width="9" height="9"><animate attributeName="fill" values="none;none;red" dur="3s"
              calcMode="discrete" {ending}/></rect>"#
        ));
        folder.run("render a.svg -o a.gif --poster --hold 5s");
        first_pixels_and_delays(&folder, "a.gif")
    };

    assert_eq!(
        steps(r#"repeatCount="indefinite""#),
        [(RED, 1000), (CLEAR, 2000)]
    );
    assert_eq!(
        steps(r#"fill="freeze""#),
        [(RED, 5000), (CLEAR, 2000), (RED, 1000)]
    );
}

#[test]
fn motion_blur_averages_in_linear_light_while_the_shutter_is_open() {
    // In the half second that the shutter is open, the square goes twice its own width.
    let folder = TestFolder::with(&slide("1s").replace("red", "white"));
    let row = |options: &str| {
        folder.run(&format!(
            "render a.svg -o a.png --time 0 --fps 1 --background black {options}"
        ));
        [30, 70].map(|x| picture(&folder, "a.png").get_pixel(x, 10).0[0])
    };

    // Half of the light is 188 in sRGB, and a quarter is 137.
    let [covered, beyond] = row("--motion-blur");
    assert!(
        covered.abs_diff(188) <= 2 && beyond == 0,
        "{covered} and {beyond}"
    );
    assert!(
        row("--motion-blur=360")
            .iter()
            .all(|level| level.abs_diff(137) <= 2)
    );
    folder.fail("render a.svg -o a.gif --motion-blur=400", 2);
}

#[test]
fn rounded_ntsc_rates_mean_the_exact_ones() {
    let folder = TestFolder::with(SLIDE);
    for (rate, nominal) in [("23.976", 24.0), ("29.97", 30.0)] {
        folder.run(&format!(
            "render a.svg -o a.png --sheet sprite --width 9 --fps {rate}"
        ));
        let index: serde_json::Value = serde_json::from_slice(&folder.read("a.json")).unwrap();
        assert!((index["fps"].as_f64().unwrap() - nominal * 1000.0 / 1001.0).abs() < 1e-9);
    }
}

#[test]
fn json_has_the_facts_of_each_output() {
    let folder = TestFolder::with(&blinker("1s"));
    let printed = folder.run("render a.svg -o {name}.gif -o f/%02d.png --fps 4 --width 50 --json");
    let lines = serde_json::Deserializer::from_slice(&printed).into_iter();
    let lines: Vec<serde_json::Value> = lines.map(Result::unwrap).collect();

    let facts = |file, frames, bytes: usize| json!({"file": file, "width": 50, "height": 50, "frames": frames, "duration": 1.0, "bytes": bytes, "notes": []});
    let frame_bytes = (0..4).map(|number| folder.read(&format!("f/0{number}.png")).len());
    assert_eq!(
        lines,
        [
            facts("a.gif", 2, folder.read("a.gif").len()),
            facts("f/%02d.png", 4, frame_bytes.sum())
        ]
    );
    folder.fail("render a.svg -o - --json", 2);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_video_has_the_intro_once_and_then_the_loop_again_and_again() {
    let folder = TestFolder::with(&(slide("1s") + &appears_at("3s")));
    let facts = folder.json("render a.svg -o a.mp4 --fps 10 --loops 4 --matte lime --json");
    assert_eq!(facts["bytes"], folder.read("a.mp4").len());

    let mut ffmpeg = std::process::Command::new("ffmpeg");
    ffmpeg.args("-v error -i a.mp4 -f rawvideo -pix_fmt rgba -".split(' '));
    let raw = ffmpeg.current_dir(folder.path("")).output().unwrap().stdout;

    let is_blue: Vec<bool> = raw
        .chunks(40_000)
        .map(|frame| frame[(50 * 100 + 10) * 4 + 2] > 200)
        .collect();
    assert_eq!(is_blue, [vec![false; 30], vec![true; 40]].concat());
    crate::support::assert_near(*raw.last_chunk().unwrap(), LIME);
}
