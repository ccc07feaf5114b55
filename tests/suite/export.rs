//! Each format, read back by a decoder that did not write it.

use std::io::Cursor;

use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;
use image::codecs::webp::WebPDecoder;
use image::{AnimationDecoder, Frame};

use crate::program::{SLIDE, TestFolder};
use crate::support::{BLUE, CLEAR, LIME, RED};

/// The left edge of the red square in a row of pixels.
pub fn left_edge(pixels: &[u8]) -> Option<usize> {
    pixels
        .as_chunks::<4>()
        .0
        .iter()
        .position(|pixel| pixel[3] > 127 && pixel[0] > 200 && pixel[1] < 100)
}

pub fn picture(folder: &TestFolder, name: &str) -> image::RgbaImage {
    image::load_from_memory(&folder.read(name))
        .unwrap()
        .into_rgba8()
}

/// Each frame's pixels, and its delay in milliseconds.
pub fn frames(folder: &TestFolder, name: &str) -> Vec<(Vec<u8>, u32)> {
    let file = Cursor::new(folder.read(name));
    let frames = match name.rsplit('.').next().unwrap() {
        "gif" => GifDecoder::new(file).unwrap().into_frames(),
        "apng" => PngDecoder::new(file).unwrap().apng().unwrap().into_frames(),
        _ => WebPDecoder::new(file).unwrap().into_frames(),
    };

    let split = |frame: Frame| {
        let (numerator, denominator) = frame.delay().numer_denom_ms();
        (
            frame
                .into_buffer()
                .pixels()
                .flat_map(|pixel| if pixel[3] == 0 { CLEAR } else { pixel.0 })
                .collect(),
            numerator / denominator,
        )
    };
    frames.map(|frame| split(frame.unwrap())).collect()
}

#[test]
fn frames_are_numbered_and_ranges_keep_their_numbers() {
    let folder = TestFolder::with(SLIDE);
    folder.run("render a.svg -o all/%02d.png --fps 2");
    assert_eq!(folder.list("all"), ["00.png", "01.png", "02.png", "03.png"]);
    assert_eq!(
        ["all/00.png", "all/03.png"].map(|name| left_edge(&picture(&folder, name))),
        [Some(0), Some(60)]
    );

    folder.run("render a.svg -o part/%02d.png --fps 2 --frames 2..9");
    assert_eq!(
        (folder.list("part").len(), folder.read("part/03.png")),
        (2, folder.read("all/03.png"))
    );

    folder.run("render a.svg -o listed/%d.png --time 1.5,250ms --background blue --scale 2");
    assert_eq!(
        ["listed/0.png", "listed/1.png"].map(|name| left_edge(&picture(&folder, name))),
        [Some(120), Some(20)]
    );
    assert_eq!(
        picture(&folder, "listed/0.png").get_pixel(199, 199).0,
        [0, 0, 255, 255]
    );
}

#[test]
fn animations_have_every_frame_with_its_transparency() {
    let folder = TestFolder::with(SLIDE);
    let raw = folder.run("render a.svg -o - --fps 10");
    for name in ["a.gif", "a.apng", "a.webp"] {
        folder.run(&format!("render a.svg -o {name} --fps 10"));
        let frames = frames(&folder, name);
        assert!(
            frames
                .iter()
                .map(|(pixels, delay)| (&pixels[..], *delay))
                .eq(raw.chunks(40_000).map(|pixels| (pixels, 100))),
            "{name}"
        );
    }

    assert_eq!(
        (raw.len(), left_edge(&raw[5 * 40_000..])),
        (20 * 40_000, Some(20))
    );
}

#[test]
fn equal_frames_merge_and_delays_add_up() {
    let folder = TestFolder::with(
        r#"<rect width="9" height="9"><animate attributeName="x" values="0;90;90" dur="2s"
            repeatCount="indefinite"/></rect>"#,
    );

    for name in ["a.gif", "a.apng", "a.webp"] {
        folder.run(&format!(
            "render a.svg -o {name} --fps 30 --background white"
        ));
        let delays: Vec<u32> = frames(&folder, name)
            .into_iter()
            .map(|(_, delay)| delay)
            .collect();

        assert_eq!(
            (delays.len(), delays.iter().sum(), delays[30]),
            (31, 2000, 1000),
            "{name}"
        );
    }

    folder.run("render a.svg -o a.gif --fps 120");
    assert!(
        frames(&folder, "a.gif")
            .iter()
            .all(|(_, delay)| *delay >= 20)
    );
}

#[test]
fn a_gif_stores_only_what_changed_and_its_loop_count() {
    let folder = TestFolder::with(SLIDE);
    folder.run("render a.svg -o a.gif --fps 10 --background white --loops 3");
    let mut decoder = gif::DecodeOptions::new()
        .read_info(Cursor::new(folder.read("a.gif")))
        .unwrap();

    let sizes = [(); 2].map(|()| {
        decoder
            .read_next_frame()
            .unwrap()
            .map(|frame| (frame.width, frame.height))
    });

    assert_eq!(
        (sizes, decoder.repeat()),
        ([Some((100, 100)), Some((24, 20))], gif::Repeat::Finite(2))
    );
}

#[test]
fn quality_trades_error_for_size() {
    let folder = TestFolder::with("");
    folder.write(
        "a.svg",
        std::fs::read(crate::support::samples_folder().join("sunrise.svg")).unwrap(),
    );
    let raw = folder.run("render a.svg -o - --fps 1");

    let measure = |name: &str, options: &str| {
        folder.run(&format!("render a.svg -o {name} --fps 1 {options}"));
        let decoded: Vec<u8> = frames(&folder, name)
            .into_iter()
            .flat_map(|(pixels, _)| pixels)
            .collect();
        (
            decoded
                .iter()
                .zip(&raw)
                .map(|(a, b)| f64::from(a.abs_diff(*b)))
                .sum::<f64>()
                / raw.len() as f64,
            folder.read(name).len(),
        )
    };

    for name in ["a.gif", "a.webp"] {
        let best = measure(name, "");
        let small = measure(name, "--quality 30");
        assert!(
            best.0 < 1.5 && best.0 < small.0 && small.0 < 12.0 && small.1 < best.1,
            "{name}: {best:?} {small:?}"
        );
    }
    assert!(measure("a.gif", "--dither").0 < 2.0);
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let folder = TestFolder::with("");
    folder.write("a.svg", include_str!("../scenes/changing.svg"));
    for (output, name) in [
        ("a.gif", "a.gif"),
        ("a.apng", "a.apng"),
        ("a.webp", "a.webp"),
        ("%d.png", "17.png"),
    ] {
        let bytes = |threads: u32| {
            (
                folder.run(&format!(
                    "render a.svg -o {output} --width 120 --fps 8 --duration 4 --threads \
                        {threads} --no-system-fonts"
                )),
                folder.read(name),
            )
        };
        assert!(bytes(1) == bytes(5), "{output}");
    }
}

#[test]
fn a_lone_png_is_not_the_blank_first_frame() {
    let folder = TestFolder::with(
        r#"<rect width="50" height="50" fill="red">
            <animate attributeName="opacity" values="0;1" dur="1s" fill="freeze"/></rect>"#,
    );
    folder.run("render a.svg -o a.png");
    assert_eq!(picture(&folder, "a.png").get_pixel(9, 9).0, RED);
}

#[test]
fn a_loop_starts_after_its_lead_in_and_endless_motion_is_capped() {
    let folder = TestFolder::with(&format!(
        r#"{SLIDE}<g><set attributeName="fill" to="red" begin="500ms"/></g>"#
    ));
    let raw = folder.run("render a.svg -o - --fps 2");
    assert_eq!((raw.len() / 40_000, left_edge(&raw)), (4, Some(20)));

    let folder = TestFolder::with(&SLIDE.replace("dur=", r#"accumulate="sum" dur="#));
    let said = folder.fail("render a.svg -o %d.png --fps 1", 0);
    assert!(
        said.contains("never ends or repeats, so only the first 30s"),
        "{said}"
    );
    assert_eq!(folder.list("").len(), 31);
    assert!(
        folder
            .fail("render a.svg -o a.gif --duration 99h", 1)
            .contains("frames in an export")
    );
}

#[test]
fn sheets_hold_the_frames_where_the_index_says() {
    let folder = TestFolder::with(SLIDE);
    folder.run("render a.svg -o s.png --sheet sprite --fps 3 --columns 4");
    let (index, sheet): (serde_json::Value, _) = (
        serde_json::from_slice(&folder.read("s.json")).unwrap(),
        picture(&folder, "s.png"),
    );

    assert_eq!(
        (
            sheet.dimensions(),
            &index["frames"][3]["x"],
            &index["frames"][3]["time"]
        ),
        ((400, 200), &300.into(), &1.0.into())
    );

    assert_eq!([339, 340].map(|x| sheet.get_pixel(x, 5).0), [CLEAR, RED]);

    folder.run("render a.svg -o c.png --sheet contact --time 0,1 --width 100");
    let sheet = picture(&folder, "c.png");
    assert_eq!(
        (sheet.dimensions(), sheet.get_pixel(124 + 45, 20).0),
        ((236, 146), RED)
    );
    assert!(
        (115..134).any(|y| (12..112).any(|x| sheet.get_pixel(x, y)[0] < 128)),
        "there is no label"
    );
}

#[test]
fn many_inputs_each_get_an_output_even_past_a_bad_one() {
    let folder = TestFolder::with(SLIDE);
    folder.write("b.svg", folder.read("a.svg"));
    folder.fail("render a.svg gone.svg b.svg -o out/{name}.svg --time 1", 1);
    assert_eq!(folder.list("out"), ["a.svg", "b.svg"]);

    assert!(
        String::from_utf8(folder.read("out/b.svg"))
            .unwrap()
            .contains(r#"id="box" transform="matrix(1 0 0 1 40 0)""#)
    );
}

/// Red until a time, and blue from then on.
pub fn turning_blue(at: &str) -> TestFolder {
    TestFolder::with(&format!(
        r#"<rect width="100" height="100" fill="red">
             <set attributeName="fill" to="blue" begin="{at}"/>
           </rect>"#
    ))
}

/// Each frame's first pixel, and its delay.
fn colors_and_delays(folder: &TestFolder, name: &str) -> Vec<([u8; 4], u32)> {
    let first_pixel = |pixels: Vec<u8>| *pixels.first_chunk().unwrap();
    frames(folder, name)
        .into_iter()
        .map(|(pixels, delay)| (first_pixel(pixels), delay))
        .collect()
}

#[test]
fn a_document_that_ends_gets_a_frame_at_its_end() {
    let folder = turning_blue("1s");
    folder.run("render a.svg -o all/%d.png --fps 2");
    folder.run("render a.svg -o cut/%d.png --fps 2 --duration 1s");

    assert_eq!(folder.list("all"), ["0.png", "1.png", "2.png"]);
    assert_eq!(picture(&folder, "all/1.png").get_pixel(0, 0).0, RED);
    assert_eq!(picture(&folder, "all/2.png").get_pixel(0, 0).0, BLUE);
    assert_eq!(folder.list("cut"), ["0.png", "1.png"]);
}

#[test]
fn an_animation_holds_the_final_picture() {
    let folder = turning_blue("1.1s");
    for name in ["a.gif", "a.apng", "a.webp"] {
        for (option, held) in [("", 1000), ("--hold 2.5s", 2500), ("--hold 0", 250)] {
            folder.run(&format!("render a.svg -o {name} --fps 4 {option}"));
            assert_eq!(
                colors_and_delays(&folder, name),
                [(RED, 1100), (BLUE, held)],
                "{name} {option}"
            );
        }
    }
}

#[test]
fn the_final_picture_survives_a_long_gif_and_a_crowded_end() {
    // The palette is made from fewer frames than this has.
    let folder = turning_blue("20s");
    folder.run("render a.svg -o a.gif");
    assert_eq!(
        colors_and_delays(&folder, "a.gif"),
        [(RED, 20_000), (BLUE, 1000)]
    );

    // The end comes 5 ms after the frame at 1 s, which is less than any delay of a GIF.
    let folder = TestFolder::with(
        r#"<rect width="100" height="100" fill="red">
             <set attributeName="fill" to="lime" begin="1s"/>
             <set attributeName="fill" to="blue" begin="1.005s"/>
           </rect>"#,
    );
    folder.run("render a.svg -o a.gif");
    let shown = colors_and_delays(&folder, "a.gif");
    assert_eq!(shown.last().unwrap().0, BLUE);
    assert!(shown.iter().all(|(_, delay)| *delay >= 20), "{shown:?}");
}

#[test]
fn a_gif_blends_translucent_pixels_with_the_matte_and_keeps_clear_ones() {
    let folder = TestFolder::with(
        r#"<rect width="50" height="100" fill="blue" opacity=".2">
          <set attributeName="width" to="60" begin="1s"/></rect>"#,
    );
    folder.write("b.svg", folder.read("a.svg"));
    let left_and_right = || {
        let image = picture(&folder, "a.gif");
        [image.get_pixel(10, 10).0, image.get_pixel(90, 10).0]
    };

    let said = folder.fail("render a.svg b.svg -o {name}.gif", 0);
    assert_eq!(left_and_right(), [[204, 204, 255, 255], CLEAR]);
    assert_eq!(said.matches("--matte").count(), 1, "{said}");

    assert_eq!(folder.fail("render a.svg -o a.gif --matte black", 0), "");
    assert_eq!(left_and_right(), [[0, 0, 51, 255], CLEAR]);

    assert_eq!(
        folder.fail("render a.svg -o a.gif --background white", 0),
        ""
    );
    folder.fail("render a.svg -o a.gif --matte transparent", 2);
}

#[test]
fn lossy_webp_leaves_no_trail() {
    const SKY: [u8; 4] = [0x3a, 0x7b, 0xd5, 255];
    let folder = TestFolder::with(
        r##"<rect width="100" height="100" fill="#3a7bd5"/>
        <circle cy="50" r="8" fill="red">
          <animate attributeName="cx" values="10;90" dur="1s" fill="freeze"/>
        </circle>"##,
    );

    for quality in [30, 75] {
        folder.run(&format!(
            "render a.svg -o a.webp --width 300 --quality {quality}"
        ));
        let (last, _) = frames(&folder, "a.webp").pop().unwrap();

        // The disc has left the first 200 columns far behind.
        let behind = last.chunks(300 * 4).flat_map(|row| &row[..200 * 4]);
        let worst = behind
            .zip(SKY.iter().cycle())
            .map(|(got, sky)| got.abs_diff(*sky))
            .max();
        assert!(worst.unwrap() <= 12, "quality {quality}: {worst:?}");
    }
}

#[test]
fn a_rate_that_the_format_cannot_play_becomes_the_nearest_that_it_can() {
    let folder = TestFolder::with(SLIDE);
    for (name, asked, played) in [("a.gif", 60, 50), ("a.apng", 120, 90), ("a.webp", 120, 90)] {
        let said = folder.fail(
            &format!("render a.svg -o {name} --fps {asked} --background white"),
            0,
        );

        assert!(
            said.contains(&format!("written at {played} rather than {asked}")),
            "{said}"
        );
        assert_eq!(frames(&folder, name).len(), 2 * played, "{name}");
    }
    assert_eq!(
        folder.fail("render a.svg -o a.gif --fps 50 --background white", 0),
        ""
    );
}

#[test]
fn percent_signs_in_paths_are_not_frame_numbers() {
    let folder = TestFolder::with(SLIDE);
    folder.write("5%d.svg", folder.read("a.svg"));

    folder.run("render a.svg -o out/100%%d.png");
    folder.run("render a.svg -o out/100%%.gif");
    folder.run("render 5%d.svg -o out/{name}.png");

    assert_eq!(folder.list("out"), ["100%.gif", "100%d.png", "5%d.png"]);
}

#[test]
fn the_frames_of_later_rounds_of_a_loop_are_those_of_their_own_times() {
    let folder = TestFolder::with(
        r#"<rect width="9" height="9"><animate attributeName="x" to="80" begin=".3s" dur=".7s"
            repeatCount="indefinite"/></rect>"#,
    );

    folder.run("render a.svg -o all/%d.png --fps 10 --duration 3 --threads 2");

    for number in [2, 3, 9, 10, 16, 29] {
        folder.run(&format!("render a.svg -o one.png --time {number}00ms"));
        assert!(
            folder.read("one.png") == folder.read(&format!("all/{number}.png")),
            "{number}"
        );
    }
}

#[test]
fn a_staggered_flip_book_shows_each_page_at_its_own_time() {
    // The small page starts at once, but only red is under it where the lime one will later be.
    let folder = TestFolder::with(
        r#"<style>
             @keyframes turn { 0% { visibility: visible } 50% { visibility: hidden } }
             .page { visibility: hidden; animation: turn 2s step-end infinite }
           </style>
           <rect width="100" height="100" fill="red"/>
           <rect class="page" width="1" height="1" x="99"/>
           <rect class="page" width="100" height="100" fill="blue" style="animation-delay: 1s"/>
           <rect class="page" width="100" height="100" fill="lime" style="animation-delay: 2s"/>"#,
    );
    let expected = [RED, BLUE, LIME, BLUE, LIME, BLUE];

    folder.run("render a.svg -o %d.png -o a.gif --fps 1 --start 0 --duration 6");

    let pages =
        [0, 1, 2, 3, 4, 5].map(|number| picture(&folder, &format!("{number}.png"))[(0, 0)].0);
    assert_eq!(pages, expected);
    assert_eq!(
        colors_and_delays(&folder, "a.gif"),
        expected.map(|color| (color, 1000))
    );
}

#[test]
fn files_that_are_converted_at_once_are_spoken_of_in_order() {
    let folder = TestFolder::with("");
    let names = ["1.svg", "2.svg", "3.svg", "4.svg", "5.svg", "6.svg"];
    for name in names {
        folder.write(
            name,
            crate::support::svg(&format!(r#"<rect fill="nothing"/>{SLIDE}"#)),
        );
    }
    // The first takes the longest, and has its error at the end.
    folder.write("1.svg", format!("<svg>{}", "<g/>".repeat(50_000)));

    let said = folder.fail(
        &format!("render {} -o {{name}}.gif --threads 3", names.join(" ")),
        1,
    );

    let (said, summary) = said.trim_end().rsplit_once('\n').unwrap();
    assert_eq!(summary, "converted 5 of 6 files; 1 failed");
    let subjects: Vec<_> = said
        .lines()
        .map(|line| line.split(':').nth(1).unwrap().trim())
        .collect();
    assert_eq!(subjects, names);
    assert_eq!(
        folder
            .list("")
            .iter()
            .filter(|name| name.ends_with(".gif"))
            .count(),
        5
    );
}
