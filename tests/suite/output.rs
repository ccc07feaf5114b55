//! No file is lost: not to a careless output path, a signal or a timeout.

use std::fs;
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Child, Command, Output, Stdio};

use crate::limits::slow_filter;
use crate::program::{SLIDE, TestFolder, said};
use crate::support::{RED, png, svg};

const PROGRAM: &str = env!("CARGO_BIN_EXE_svgplay");
const LINKS_TO_PHOTO: &str = r#"<image href="photo.png" width="50" height="50"/>"#;

/// A shell in the folder, in which `$0` is the program.
fn shell(folder: &TestFolder, script: &str) -> Command {
    let mut command = Command::new("sh");
    command
        .args(["-c", script, PROGRAM])
        .current_dir(folder.path(""));
    command
}

fn run_shell(folder: &TestFolder, script: &str) -> Output {
    shell(folder, script).output().unwrap()
}

/// Puts a script first on the PATH as `ffmpeg`.
fn with_fake_ffmpeg(folder: &TestFolder, script: &str, arguments: &str) -> Command {
    fs::create_dir_all(folder.path("bin")).unwrap();
    // A shell writes it, because a file that this process has had open for writing can be "busy".
    folder.write("bin/source", format!("#!/bin/sh\n{script}\n"));
    assert!(
        run_shell(folder, "cp bin/source bin/ffmpeg && chmod +x bin/ffmpeg")
            .status
            .success()
    );

    let mut command = folder.command(arguments);
    command.env(
        "PATH",
        format!("{}:/usr/bin:/bin", folder.path("bin").display()),
    );
    command
}

#[cfg(target_os = "linux")]
fn temporary_files(folder: &TestFolder) -> Vec<String> {
    folder
        .list("")
        .into_iter()
        .filter(|name| name.starts_with(".svgplay-"))
        .collect()
}

fn wait_until(child: &mut Child, mut done: impl FnMut() -> bool) {
    while !done() {
        assert_eq!(child.try_wait().unwrap(), None, "it ended too soon");
        std::thread::yield_now();
    }
}

fn send_signal(child: &Child, name: &str) {
    let script = format!("kill -{name} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &script])
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn an_input_is_not_overwritten_under_any_of_its_names() {
    let folder = TestFolder::with(SLIDE);
    let before = folder.read("a.svg");
    symlink("a.svg", folder.path("soft.svg")).unwrap();
    symlink(".", folder.path("here")).unwrap();
    fs::hard_link(folder.path("a.svg"), folder.path("hard.svg")).unwrap();

    for output in [
        "./{name}.svg",
        "nope/../a.svg",
        "soft.svg",
        "hard.svg",
        "here/nope/../a.svg",
    ] {
        assert!(
            folder
                .fail(&format!("render a.svg -o {output}"), 1)
                .contains("input"),
            "{output}"
        );
    }
    for script in [
        r#""$0" render - -o a.svg < a.svg"#,
        r#""$0" render a.svg -o - >> a.svg"#,
    ] {
        assert!(
            said(&run_shell(&folder, script)).contains("input"),
            "{script}"
        );
    }

    assert_eq!(folder.read("a.svg"), before);
    assert!(!folder.path("nope").exists());
}

#[test]
fn a_linked_file_is_not_overwritten() {
    let folder = TestFolder::with(LINKS_TO_PHOTO);
    folder.write("photo.png", png(RED, 2, 2));
    folder.write("photo.svg", svg(SLIDE));

    folder.fail("render a.svg -o photo.png", 1);
    // Here the link is in a file that has not had its turn yet.
    folder.fail("render photo.svg a.svg -o {name}.png", 1);
    folder.run("check . --bless");
    folder.fail("check . --report photo.png", 1);

    assert_eq!(folder.read("photo.png"), png(RED, 2, 2));
    assert!(folder.path("a.png").exists());
}

#[test]
fn blessing_does_not_overwrite_a_linked_file() {
    let folder = TestFolder::with(LINKS_TO_PHOTO);
    folder.write("photo.png", png(RED, 2, 2));
    let frames = r#"[{"time": 0, "reference": "photo.png"}]"#;
    folder.write(
        "m.jsonl",
        format!(r#"{{"file": "a.svg", "width": 9, "height": 9, "frames": {frames}}}"#),
    );

    assert!(
        folder
            .fail("check m.jsonl --bless", 1)
            .contains("not overwritten")
    );
    assert_eq!(folder.read("photo.png"), png(RED, 2, 2));
}

#[test]
fn an_inherited_descriptor_is_appended_to() {
    let folder = TestFolder::with(SLIDE);
    let frame = folder.run("render a.svg -o - --format svg --time 0");

    for redirection in ["/dev/stdout >> log", "/dev/fd/3 3>> log"] {
        folder.write("log", "earlier\n");
        let script = format!(r#""$0" render a.svg --format svg --time 0 -o {redirection}"#);
        assert!(run_shell(&folder, &script).status.success());
        assert_eq!(
            folder.read("log"),
            [b"earlier\n", &frame[..]].concat(),
            "{redirection}"
        );
    }
}

#[test]
fn a_read_only_file_is_kept_and_a_dangling_link_is_followed() {
    let folder = TestFolder::with(SLIDE);
    folder.write("kept.png", "earlier");
    fs::set_permissions(folder.path("kept.png"), fs::Permissions::from_mode(0o444)).unwrap();
    symlink("target.png", folder.path("link.png")).unwrap();

    assert!(
        folder
            .fail("render a.svg -o kept.png", 1)
            .contains("read-only")
    );
    folder.run("render a.svg -o link.png");

    assert_eq!(folder.read("kept.png"), b"earlier");
    assert!(folder.path("link.png").is_symlink());
    assert!(folder.read("target.png").starts_with(b"\x89PNG"));
}

#[test]
fn every_animation_can_go_to_a_pipe() {
    let folder = TestFolder::with(SLIDE);
    for format in ["gif", "apng", "webp"] {
        folder.run(&format!("render a.svg -o a.{format} --fps 5"));
        for output in ["-", "/dev/stdout"] {
            let piped = folder.run(&format!(
                "render a.svg -o {output} --format {format} --fps 5"
            ));
            assert!(
                piped == folder.read(&format!("a.{format}")),
                "{format} to {output}"
            );
        }
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = TestFolder::with(SLIDE);
    for format in ["rgba", "gif"] {
        let mut command = folder.command(&format!(
            "render a.svg -o - --format {format} --duration 1h"
        ));
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child
            .stdout
            .take()
            .unwrap()
            .read_exact(&mut [0; 10])
            .unwrap();

        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), said(&output).as_str()),
            (Some(0), ""),
            "{format}"
        );
    }
}

#[test]
fn a_full_disk_leaves_the_earlier_file() {
    let folder = TestFolder::with(SLIDE);
    folder.write("a.gif", "earlier");

    let script = r#"trap '' XFSZ; ulimit -f 1; exec "$0" render a.svg -o a.gif --width 600"#;
    let output = run_shell(&folder, script);

    assert_eq!(output.status.code(), Some(1));
    assert!(
        said(&output).contains("a.gif: cannot write"),
        "{}",
        said(&output)
    );
    assert_eq!(folder.list(""), ["a.gif", "a.svg"]);
    assert_eq!(folder.read("a.gif"), b"earlier");
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_leaves_the_earlier_file_and_gives_its_own_status() {
    let folder = TestFolder::with(SLIDE);
    folder.write("a.gif", "earlier");

    for (signal, status) in [("HUP", 129), ("INT", 130), ("TERM", 143)] {
        // The tests themselves may be running with a signal ignored.
        let script = r#"exec env --default-signal "$0" render a.svg -o a.gif --duration 9h"#;
        let mut child = shell(&folder, script).spawn().unwrap();
        wait_until(&mut child, || !temporary_files(&folder).is_empty());
        send_signal(&child, signal);

        assert_eq!(child.wait().unwrap().code(), Some(status));
        assert_eq!(folder.list(""), ["a.gif", "a.svg"]);
        assert_eq!(folder.read("a.gif"), b"earlier");
    }
}

#[test]
fn hang_up_stays_ignored_under_nohup() {
    let folder = TestFolder::with(SLIDE);
    let script = r#"trap '' HUP; exec "$0" render a.svg -o - --duration 10"#;
    let mut child = shell(&folder, script)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();

    // Its frames do not fit the pipe, so it is still running when the signal comes.
    child
        .stdout
        .as_mut()
        .unwrap()
        .read_exact(&mut [0; 1])
        .unwrap();
    send_signal(&child, "HUP");

    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), output.stdout.len()),
        (Some(0), 300 * 40_000 - 1)
    );
}

#[test]
fn termination_stops_ffmpeg_before_it_can_make_its_file_again() {
    let folder = TestFolder::with(SLIDE);
    let script = r#"for url; do :; done; echo $$ > pid; while :; do : > "${url#file:}"; done"#;
    let mut child = with_fake_ffmpeg(&folder, script, "render a.svg -o a.mp4")
        .spawn()
        .unwrap();
    wait_until(&mut child, || {
        fs::metadata(folder.path("pid")).is_ok_and(|file| file.len() > 0)
    });

    send_signal(&child, "TERM");

    assert_eq!(child.wait().unwrap().code(), Some(143));
    let ffmpeg_was_alive = run_shell(&folder, "kill $(cat pid)").status.success();
    assert!(!ffmpeg_was_alive);
    assert_eq!(folder.list(""), ["a.svg", "bin", "pid"]);
}

#[test]
fn a_missing_or_failing_ffmpeg_is_explained() {
    let folder = TestFolder::with(SLIDE);
    let without = folder
        .command("render a.svg -o a.mp4")
        .env("PATH", folder.path(""))
        .output()
        .unwrap();
    assert!(said(&without).contains("ffmpeg, which is not on the PATH"));

    let script =
        r#"[ "$2" = -encoders ] && echo ' V..... libvpx-vp9' && exit; echo oops >&2; exit 1"#;
    let attempt = |arguments| {
        said(
            &with_fake_ffmpeg(&folder, script, arguments)
                .output()
                .unwrap(),
        )
    };
    assert!(attempt("render a.svg -o a.mp4").contains("without the libx264 encoder"));
    assert!(attempt("render a.svg -o a.webm").contains("ffmpeg failed (exit status: 1): oops"));
    assert_eq!(folder.list(""), ["a.svg", "bin"]);
}

#[test]
fn a_timeout_leaves_no_part_of_an_output_and_spares_the_other_files() {
    // Its first frames are quick, and a later one takes many minutes.
    let slow = format!(
        r#"<g display="none">{}<set attributeName="display" to="inline" begin="1s"/></g>"#,
        slow_filter()
    );
    let folder = TestFolder::with(&slow);
    folder.write("b.svg", svg(""));
    folder.write("a.gif", "earlier");

    for output in ["a.gif", "a.apng", "%d.png"] {
        let message = folder.fail(
            &format!("render a.svg -o {output} --width 2000 --fps 2 --timeout 1s"),
            1,
        );
        assert_eq!(message, "error: a.svg: timed out\n");
        assert_eq!(folder.list(""), ["a.gif", "a.svg", "b.svg"]);
    }
    assert_eq!(folder.read("a.gif"), b"earlier");

    folder.fail(
        "render b.svg a.svg -o out/{name}.png --time 1 --width 3000 --timeout 2s",
        1,
    );
    assert_eq!(folder.list("out"), ["b.png"]);
}

#[test]
fn a_timeout_covers_a_stalled_ffmpeg_and_a_stalled_input() {
    let folder = TestFolder::with(SLIDE);
    let mut command = with_fake_ffmpeg(
        &folder,
        "exec sleep 600",
        "render a.svg -o a.mp4 --timeout 1s",
    );
    assert!(said(&command.output().unwrap()).contains("timed out"));
    assert_eq!(folder.list(""), ["a.svg", "bin"]);

    let mut command = folder.command("inspect - --timeout 200ms");
    let mut child = command
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let _open_but_silent = child.stdin.take();
    assert!(said(&child.wait_with_output().unwrap()).contains("<stdin>: timed out"));
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_video_that_ffmpeg_left_empty_or_cut_short_replaces_nothing() {
    let folder = TestFolder::with(SLIDE);
    let cuts_short = r#"for url; do :; done; /usr/bin/ffmpeg "$@"; truncate -s -9 "${url#file:}""#;

    for name in ["a.mp4", "a.webm", "a.mov"] {
        folder.write(name, "earlier");
        for (script, cause) in [
            ("cat >/dev/null", "a snap"),
            (cuts_short, "disk may be full"),
        ] {
            let arguments = format!("render a.svg -o {name} --fps 2");
            let output = with_fake_ffmpeg(&folder, script, &arguments)
                .output()
                .unwrap();

            assert!(
                !output.status.success() && said(&output).contains(cause),
                "{}",
                said(&output)
            );
            assert_eq!(folder.read(name), b"earlier");
        }
    }
}
