//! The real window. Run these with `cargo test -- --ignored`.

use std::fs;
use std::process::Command;

use crate::program::{SLIDE, TestFolder, said};
use crate::support::svg;
use crate::window_driver::{Display, SCREEN_WIDTH, SIZE, Window, start_server, wait_for};

#[test]
#[ignore = "needs Xvfb, xdotool and a Vulkan driver"]
fn it_moves_pauses_and_quits_with_pixels_and_with_the_fallback() {
    for (flag, adapter) in [(" --gpu", true), ("", true), ("", false)] {
        let folder = TestFolder::with(SLIDE);
        let window = Window::open(&folder, &format!("a.svg {SIZE}{flag}"), adapter);
        let first = window.square(70);

        wait_for("movement", || {
            window
                .square(70)
                .is_some_and(|square| Some(square) != first)
        });

        window.expect_title("key space", "a.svg, paused");
        window.expect_idle();
        let paused = window.square(70);
        window.xdotool("key space");
        wait_for("movement again", || window.square(70) != paused);
        assert_eq!(window.quit("q").0, Some(0));
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn insisting_on_an_adapter_that_is_not_there_is_an_error() {
    let folder = TestFolder::with(SLIDE);
    let (_server, display) = start_server(&folder, 24);

    let mut command = folder.command("a.svg --gpu");
    let output = command
        .env("DISPLAY", display)
        .env("WGPU_BACKEND", "metal")
        .output()
        .unwrap();

    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("no graphics adapter"));
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn what_is_still_comes_back_after_the_bar_hides_and_after_the_server_loses_it() {
    let folder = TestFolder::with(SLIDE);
    let window = Window::open(&folder, &format!("a.svg {SIZE}"), true);
    let is_white = |x, y| window.pixel(x, y) == [255; 3];

    wait_for("the bar to hide", || is_white(5, 395));

    window.xdotool(&format!("windowmove --sync {} -- -300 0", window.id));
    wait_for("the window to be mostly off the screen", || {
        !is_white(200, 200)
    });
    window.xdotool(&format!("windowmove --sync {} 0 0", window.id));
    wait_for("its left part again", || {
        is_white(5, 200) && is_white(200, 395)
    });
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_keys_and_the_bar_control_time() {
    let folder = TestFolder::with(SLIDE);
    let window = Window::open(
        &folder,
        &format!("a.svg {SIZE} --time 0.5 --paused --software"),
        true,
    );

    window.expect("key Right", (240, 80));
    window.expect("key period period period", (256, 80));
    window.expect_title("key comma", "paused at 1.567s");
    window.expect("key Home", (0, 80));
    window.expect("mousemove 200 360 click 1", (160, 80));
    window.expect("mousedown 1 mousemove 293 300 mouseup 1", (240, 80));

    // Backwards at a twentieth of the speed, it takes 30 s to come to the start.
    window.xdotool(
        "key r bracketleft bracketleft bracketleft bracketleft bracketleft mousemove 21 383 \
            click 1 mousemove 200 200",
    );

    wait_for("slow movement backwards", || {
        window
            .square(70)
            .is_some_and(|(left, _)| (200..236).contains(&left))
    });
    wait_for("the bar to hide", || window.pixel(200, 396) == [255; 3]);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_finite_document_rests_at_its_end_or_loops() {
    let folder =
        TestFolder::with(&SLIDE.replace(r#"repeatCount="indefinite""#, r#"fill="freeze""#));
    let window = Window::open(
        &folder,
        &format!("a.svg {SIZE} --time 1.9 --software"),
        true,
    );

    window.expect("key BackSpace", (320, 80));
    window.expect_idle();
    window.xdotool("key l");
    wait_for("another round", || {
        window.square(70).is_some_and(|(left, _)| left < 300)
    });
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_view_zooms_pans_and_resizes_sharply() {
    let folder = TestFolder::with(SLIDE);
    let window = Window::open(&folder, "a.svg --time 1 --paused --software", true);
    window.expect(&format!("windowsize {} 400 400", window.id), (160, 80));
    window.expect("mousemove 160 60 key plus plus", (160, 160));
    window.expect(
        "mousedown 1 mousemove 150 60 mousemove 130 60 mouseup 1",
        (130, 160),
    );
    window.expect("key 0", (160, 80));
    window.xdotool("mousemove 160 60 click 5");

    wait_for("the wheel to zoom out at the pointer", || {
        window
            .square(70)
            .is_some_and(|(left, width)| left.abs_diff(160) < 2 && width < 70)
    });

    window.xdotool("key 1");
    wait_for("actual size", || window.square(160) == Some((190, 20)));
    window.expect_pixel("key 0 b", (15, 205), [214; 3]);
    window.expect_pixel("key b", (15, 205), [0; 3]);
    window.expect_pixel("key b question", (200, 14), [30, 33, 40]);
    window.expect_pixel("key Escape", (74, 200), [255; 3]);
    window.expect(&format!("windowsize {} 600 600", window.id), (240, 120));
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn files_change_reload_and_save() {
    let folder = TestFolder::with(SLIDE);
    folder.write(
        "b.svg",
        svg(r#"<rect width="100" height="100" fill="blue"/>"#),
    );

    let window = Window::open(
        &folder,
        &format!("a.svg b.svg {SIZE} --time 1 --paused --software"),
        true,
    );

    folder.write("a.svg", svg(&SLIDE.replace("80", "40")));
    window.expect("key s", (80, 80));
    wait_for("the saved frame", || folder.path("a-1000ms.png").exists());
    folder.write("a.svg", "<svg><g>");
    window.expect_pixel("key 0", (2, 2), [176, 40, 56]);
    assert_eq!(window.square(70), Some((80, 80)));

    window.expect_pixel("key n", (2, 2), [0, 0, 255]);
    window.expect_title("key p", "a.svg (1/2)");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_panel_picks_by_row_and_by_element() {
    let folder = TestFolder::with(&SLIDE.replace("<rect", r#"<rect y="60""#));
    let window = Window::open(
        &folder,
        &format!("a.svg {SIZE} --time 1 --paused --software"),
        true,
    );

    let has_guide = || {
        window
            .row(180)
            .iter()
            .any(|&[r, g, b]| r == 255 && (40..110).contains(&g) && (110..190).contains(&b))
    };

    window.expect_pixel("key t", (3, 330), [30, 33, 40]);
    window.xdotool("mousemove 60 294 click 1");
    wait_for("the picked row's box", has_guide);
    window.xdotool("key Escape");
    wait_for("the box to go", || !has_guide());
    window.xdotool("mousemove 200 180 click 1");
    wait_for("the picked element's box", has_guide);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_document_gets_its_clicks_and_keys_and_the_log_replays_them() {
    let folder = TestFolder::with(
        r#"<rect width="100" height="100" fill="red">
            <set attributeName="fill" to="lime" begin="click"/>
        <set attributeName="fill" to="blue" begin="accessKey(q)"/></rect>"#,
    );

    let window = Window::open(
        &folder,
        &format!("a.svg {SIZE} --software --print-events"),
        true,
    );

    window.expect_pixel("mousemove 200 200 click 1", (9, 9), [0, 255, 0]);
    window.expect_pixel("key q", (9, 9), [0, 0, 255]);
    let (status, log, _) = window.quit("ctrl+q");
    assert!(status == Some(0) && log.contains(":down@200,200'"), "{log}");

    assert_eq!(
        folder.run(&format!(
            "render a.svg {SIZE} -o - --time 1h {}",
            log.replace('\'', "")
        ))[..4],
        [0, 0, 255, 255]
    );
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_samples_and_conformance_cases_are_shown() {
    let folder = TestFolder::with(SLIDE);
    Window::open(&folder, "--software", true).expect_title("key n", "bounce.svg (2/");
    folder.run("check . --bless");
    folder.write("a.svg", svg(&SLIDE.replace("red", "blue")));
    let window = Window::open(&folder, "check . --view", false);
    wait_for("the document, its snapshot and their difference", || {
        shows_blue_red_and_difference(&window)
    });
    assert_eq!(
        (window.pixel(2, 2), window.quit("q").0),
        ([176, 40, 56], Some(1))
    );
}

/// In three panes, near the corner of each where the square starts.
fn shows_blue_red_and_difference(window: &Window) -> bool {
    let panes = [40, 407, 774].map(|x| window.pixel(x, 150));
    panes == [[0, 0, 255], [255, 0, 0], [255, 0, 255]]
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn two_documents_are_shown_beside_their_difference() {
    let folder = TestFolder::with(SLIDE);
    folder.write("b.svg", svg(&SLIDE.replace("red", "blue")));

    let window = Window::open(&folder, "diff b.svg a.svg --view", false);

    wait_for("both, and their difference", || {
        shows_blue_red_and_difference(&window)
    });
    folder.write("a.svg", svg(&SLIDE.replace("red", "lime")));
    wait_for("the second to be loaded again", || {
        window.pixel(407, 150) == [0, 255, 0]
    });
    assert_eq!(window.quit("q").0, Some(1));
}

const RED_PAGE: &str = r#"<rect width="100" height="100" fill="red"/>"#;

#[test]
#[ignore = "needs Xvfb, xdotool and a Vulkan driver"]
fn it_still_plays_and_quits_after_200_quick_resizes() {
    let folder = TestFolder::with(SLIDE);
    let window = Window::open(&folder, &format!("a.svg {SIZE}"), true);

    for step in 0..200 {
        let width = 300 + step * 37 % 400;
        let height = 300 + step * 23 % 300;
        window.xdotool(&format!("windowsize {} {width} {height}", window.id));
    }
    window.xdotool(&format!("windowsize {} 600 600", window.id));

    wait_for("the square at its new size", || {
        window.square(70).is_some_and(|(_, width)| width > 115)
    });
    let first = window.square(70);
    wait_for("movement", || {
        window
            .square(70)
            .is_some_and(|square| Some(square) != first)
    });

    let (status, _, errors) = window.quit("q");
    assert!(
        status == Some(0) && !errors.contains("no graphics adapter"),
        "{errors}"
    );
}

#[test]
#[ignore = "needs Xvfb, xdotool and a Vulkan driver"]
fn it_plays_on_displays_of_depth_16_and_30() {
    // Pure red is the top 5 bits of 16, or the top 10 bits of 30.
    let depths = [(16, vec![0x00, 0xf8]), (30, vec![0x00, 0x00, 0xf0, 0x3f])];

    for (depth, red) in depths {
        for adapter in [true, false] {
            let folder = TestFolder::with(RED_PAGE);
            let display = Display {
                adapter,
                depth,
                ..Display::default()
            };
            let window = Window::open_on(&folder, &format!("a.svg {SIZE}"), display);

            wait_for(&format!("red at depth {depth}"), || {
                let file = folder.read("Xvfb_screen0");
                let from_end = (SCREEN_WIDTH * (700 - 100) - 100) * red.len();
                let mut pixel = file[file.len() - from_end..][..red.len()].to_vec();
                if let Some(top) = pixel.get_mut(3) {
                    *top &= 0x3f;
                }
                pixel == red
            });
            assert_eq!(window.quit("q").0, Some(0));
        }
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn a_missing_library_or_an_unusable_display_is_explained() {
    let folder = TestFolder::with(SLIDE);
    let (_server, display) = start_server(&folder, 8);
    let attempt = || {
        let mut command = folder.command("a.svg");
        let output = command
            .env("DISPLAY", &display)
            .env("LD_LIBRARY_PATH", folder.path(""))
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1), "{}", said(&output));
        said(&output)
    };
    assert!(attempt().contains("X display of depth 8"));

    // The loader stops at these, and cannot load them.
    folder.write("libxkbcommon-x11.so.0", "");
    folder.write("libxkbcommon-x11.so", "");
    assert!(attempt().contains("libxkbcommon-x11-0"));
}

#[test]
#[ignore = "needs Xvfb, xdotool and setxkbmap"]
fn letter_keys_work_on_a_layout_with_no_latin_letters() {
    // These are the key codes of b and q, which type и and й in Russian.
    const B: &str = "56";
    const Q: &str = "24";

    let folder = TestFolder::with("");
    let window = Window::open(&folder, &format!("a.svg {SIZE} --software"), true);
    // The first key makes xdotool's own keyboard the current one, with the default layout.
    window.xdotool("key Shift_L");
    let layout = Command::new("setxkbmap")
        .arg("ru")
        .env("DISPLAY", &window.display)
        .status();
    assert!(layout.unwrap().success());

    window.expect_pixel(&format!("key {B}"), (15, 205), [214; 3]);
    assert_eq!(window.quit(Q).0, Some(0));
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn reloading_survives_a_new_folder_and_follows_links() {
    let page = |color: &str| svg(&RED_PAGE.replace("red", color));
    let folder = TestFolder::with("");
    let make_folder = |color: &str| {
        fs::create_dir_all(folder.path("build/out")).unwrap();
        folder.write("build/out/real.svg", page(color));
    };
    make_folder("red");
    std::os::unix::fs::symlink("build/out/real.svg", folder.path("link.svg")).unwrap();
    let window = Window::open(&folder, &format!("link.svg {SIZE} --software"), true);
    let expect =
        |color: [u8; 3]| wait_for(&format!("{color:?}"), || window.pixel(200, 200) == color);

    fs::remove_dir_all(folder.path("build")).unwrap();
    wait_for("the error", || window.pixel(2, 2) == [176, 40, 56]);
    make_folder("lime");
    expect([0, 255, 0]);

    // The link is pointed elsewhere, and then its new target is saved.
    fs::create_dir(folder.path("other")).unwrap();
    folder.write("other/real.svg", page("blue"));
    fs::remove_file(folder.path("link.svg")).unwrap();
    std::os::unix::fs::symlink("other/real.svg", folder.path("link.svg")).unwrap();
    expect([0, 0, 255]);
    folder.write("other/real.svg", page("yellow"));
    expect([255, 255, 0]);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn it_sleeps_while_it_is_unmapped_as_on_another_workspace() {
    let folder = TestFolder::with(SLIDE);
    let window = Window::open(&folder, &format!("a.svg {SIZE} --software"), true);

    window.xdotool(&format!("windowunmap --sync {}", window.id));
    window.expect_idle();

    window.xdotool(&format!("windowmap --sync {}", window.id));
    wait_for("the picture", || window.square(70).is_some());
    let first = window.square(70);
    wait_for("movement", || {
        window
            .square(70)
            .is_some_and(|square| Some(square) != first)
    });
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_first_window_fits_a_dense_screen() {
    let folder = TestFolder::with(SLIDE);
    let window = Window::open_on(
        &folder,
        "a.svg --software",
        Display {
            density: 2,
            ..Display::default()
        },
    );

    // It would be 1120 pixels square. It may have nine tenths of the screen's 700.
    let geometry = window.xdotool(&format!("getwindowgeometry {}", window.id));
    assert!(geometry.ends_with("630x630"), "{geometry}");
}
