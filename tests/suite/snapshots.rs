//! `svgplay check`, with snapshots, and the same for Rust's tests.

use std::fs;

use serde_json::{Value, json};
use svgplay::SnapshotOptions;

use crate::program::{SLIDE, TestFolder};
use crate::support::{BLUE, RED, png, svg};

pub fn blessed(body: &str) -> TestFolder {
    let folder = TestFolder::with(body);
    folder.run("check . --bless");
    folder
}

pub fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap()
}

/// Changes the only row of the manifest.
pub fn edit_row(folder: &TestFolder, edit: impl FnOnce(&mut Value)) {
    let mut row: Value = serde_json::from_slice(&folder.read("snapshots.jsonl")).unwrap();
    edit(&mut row);
    folder.write("snapshots.jsonl", row.to_string());
}

#[test]
fn a_failure_says_what_changed_and_when() {
    let flash = |animation: &str| {
        svg(&format!(
            "{SLIDE}<circle r='9' opacity='0'>{animation}</circle>"
        ))
    };
    let once = SLIDE.replace("indefinite", "1");
    let cases = [
        (SLIDE, svg(&once), "loop of 2 s became a single run of 2 s"),
        (
            &once,
            svg(&once.replace("2s", "3s")),
            "single run of 2 s became a single run of 3 s",
        ),
        (
            SLIDE,
            svg(SLIDE).replace("100", "200"),
            "size of 100 × 100 became 200 × 200",
        ),
        (
            SLIDE,
            svg(&SLIDE.replace("red", "#fe0000")),
            "differs from 0 s to 2 s",
        ),
        (
            SLIDE,
            svg(&format!("{SLIDE}<g fill='nothing'/>")),
            "new warning at line 2: ",
        ),
        (
            SLIDE,
            flash("<set attributeName='opacity' to='1' begin='1.37s' dur='90ms'/>"),
            "differs from 1.37 s to 1.46 s",
        ),
        // These fall between two even moments, and change neither the length nor any interval.
        (
            SLIDE,
            flash(
                "<animate attributeName='opacity' values='0;0;1;0;0' dur='2s'
                    keyTimes='0;.502;.503;.504;1' repeatCount='indefinite'/>",
            ),
            "differs from 1.005 s to 1.007 s",
        ),
        (
            SLIDE,
            flash(
                "<style>circle { animation: k 2s steps(1) infinite reverse }
                    @keyframes k { 20.1% { opacity: 1 } 20.3% { opacity: 0 } }</style>",
            ),
            "differs from 1.596 s to 1.598 s",
        ),
    ];

    for (before, after, reason) in cases {
        let folder = blessed(before);
        assert_eq!(folder.run("check ."), b"1 passed, 0 failed\n");
        folder.write("a.svg", after);

        let complaint = folder.fail("check .", 1);

        assert!(
            complaint.contains(&format!("a.svg: {reason}")),
            "{reason}: {complaint}"
        );
        assert!(complaint.ends_with("0 passed, 1 failed\n"));
    }
}

#[test]
fn an_edit_that_changes_nothing_passes_and_blessing_it_writes_nothing() {
    let folder = blessed(SLIDE);
    let manifest = folder.read("snapshots.jsonl");
    folder.write("a.svg", svg(&format!("\n<!-- A note. --><g>{SLIDE}</g>")));

    assert_eq!(folder.run("check . --bless"), b"1 passed, 0 failed\n");
    assert_eq!(folder.read("snapshots.jsonl"), manifest);
}

#[test]
fn a_tolerance_forgives_so_many_levels() {
    let folder = blessed(SLIDE);
    folder.write("a.svg", svg(&SLIDE.replace("red", "#fa0000")));

    folder.fail("check . --tolerance 4", 1);
    folder.run("check . --tolerance 5");
}

#[test]
fn a_changed_link_is_caught_by_the_fingerprints() {
    let folder = TestFolder::with(r#"<image href="b.png" width="9" height="9"/>"#);
    folder.write("b.png", png(RED, 1, 1));
    folder.run("check . --bless");
    folder.write("b.png", png(BLUE, 1, 1));

    let complaint = folder.fail("check . --tolerance 3 --report r.html", 1);

    assert!(complaint.contains("differs at 0 s") && complaint.contains("a linked file"));
    assert!(text(folder.read("r.html")).contains("wrong pixels: 144"));
}

#[test]
fn folders_are_walked_and_bless_adds_and_prunes() {
    let folder = TestFolder::with(SLIDE);
    folder.write("ui/deep/b.svg", svg(SLIDE));
    folder.write(".cache/c.svg", "not one of them");
    assert!(
        folder
            .fail("check .", 1)
            .contains("ui/deep/b.svg: has no snapshot; --bless")
    );
    assert_eq!(
        text(folder.run("check . --bless")),
        "added a.svg\nadded ui/deep/b.svg\n2 passed, 0 failed\n"
    );

    fs::remove_file(folder.path("ui/deep/b.svg")).unwrap();
    folder.write("ui/new.svg", svg(""));
    folder.write("a.svg", svg(&SLIDE.replace("red", "blue")));
    let complaint = folder.fail("check .", 1);
    assert!(complaint.contains("ui/deep/b.svg: is gone") && complaint.ends_with("3 failed\n"));

    assert_eq!(
        text(folder.run("check . --bless")),
        "updated a.svg: differs from 0 s to 2 s; \
         #box: fill is rgb(255, 0, 0) in snapshot:1 and rgb(0, 0, 255) in a.svg:1\n\
         removed ui/deep/b.svg\nadded ui/new.svg\n\
         2 passed, 0 failed\n"
    );
    assert_eq!(folder.list("snapshots/ui"), ["new-0.png", "new.digest"]);
}

#[test]
fn a_folder_with_its_own_manifest_keeps_it() {
    let folder = TestFolder::with(SLIDE);
    folder.write("inner/b.svg", svg(SLIDE));
    folder.run("check inner --bless");
    folder.run("check . --bless");
    folder.write("inner/b.svg", svg(""));

    assert!(
        folder
            .fail("check .", 1)
            .starts_with("inner/b.svg: loop of 2 s became a still picture")
    );
    assert!(!text(folder.read("snapshots.jsonl")).contains("b.svg"));
}

#[test]
fn bless_replaces_and_removes_only_what_it_wrote() {
    let folder = TestFolder::with(SLIDE);
    folder.write("snapshots/a-0.png", "mine from the start");
    folder.write("photo.png", "named by a manifest");
    folder.run("check . --bless");
    folder.write("snapshots/a-1.png", "mine since");
    edit_row(&folder, |row| {
        let crc32 = crc32fast::hash(b"named by a manifest");
        let outside = json!({ "time": 0, "file": "snapshots/../photo.png", "crc32": crc32 });
        row["pictures"].as_array_mut().unwrap().push(outside);
    });

    fs::remove_file(folder.path("a.svg")).unwrap();
    assert_eq!(
        text(folder.run("check . --bless")),
        "removed a.svg\n0 passed, 0 failed\n"
    );

    assert_eq!(folder.list("snapshots"), ["a-0.png", "a-1.png"]);
    assert_eq!(folder.read("snapshots/a-0.png"), b"mine from the start");
    assert_eq!(folder.read("photo.png"), b"named by a manifest");
}

#[test]
fn a_damaged_snapshot_fails_and_is_recorded_again() {
    for file in ["snapshots/a.digest", "snapshots/a-0.png"] {
        let folder = blessed(SLIDE);
        folder.write(file, &folder.read(file)[..40]);

        assert!(
            folder
                .fail("check .", 1)
                .contains("cannot read the snapshot")
        );
        folder.run("check . --bless");
    }
}

#[test]
fn a_later_format_is_refused_and_not_overwritten() {
    let folder = blessed(SLIDE);
    edit_row(&folder, |row| row["format"] = 4.into());

    assert!(
        folder
            .fail("check . --bless", 1)
            .contains("format 4, which needs a later svgplay")
    );
}

#[test]
fn events_and_notes_that_were_added_to_a_row_are_played_and_kept() {
    let button =
        r#"<rect width="99" height="99"><set attributeName="fill" to="red" begin="click"/></rect>"#;
    let folder = blessed(button);
    edit_row(&folder, |row| {
        row["events"] = json!(["1:click@9,9"]);
        row["note"] = "kept".into();
    });
    folder.run("check . --bless");

    folder.write("a.svg", svg(&button.replace("red", "blue")));

    assert!(
        folder
            .fail("check .", 1)
            .starts_with("a.svg: differs at 1 s\n")
    );
    assert!(text(folder.read("snapshots.jsonl")).contains(r#""note":"kept""#));
}

#[test]
fn the_library_shares_its_snapshots_with_the_program() {
    let folder = TestFolder::with("");
    let names = ["a.svg", "b.svg", "c.svg", "ui/d.svg"];
    for name in names {
        folder.write(name, svg(SLIDE));
    }
    let checking = SnapshotOptions::default().bless(false);
    assert_eq!(
        checking.check(folder.path("a.svg")).unwrap(),
        ["has no snapshot; `bless` records one"]
    );

    let blessing = SnapshotOptions::default().bless(true);
    blessing.assert(folder.path("a.svg"));
    std::thread::scope(|scope| {
        for name in names {
            let (blessing, path) = (&blessing, folder.path(name));
            scope.spawn(move || blessing.assert(path));
        }
    });
    assert_eq!(folder.run("check snapshots.jsonl"), b"4 passed, 0 failed\n");

    folder.write("ui/d.svg", svg(&SLIDE.replace("red", "blue")));
    let path = folder.path("ui/d.svg");
    let panic = std::panic::catch_unwind(|| SnapshotOptions::default().bless(false).assert(path));
    let message = panic.unwrap_err().downcast::<String>().unwrap();
    assert!(
        message.contains("d.svg: differs from 0 s to 2 s") && message.contains("SVGPLAY_BLESS=1")
    );
}

#[test]
fn a_variable_in_the_environment_blesses() {
    const FILE_VARIABLE: &str = "SVGPLAY_TEST_FILE";

    // The environment of this process cannot safely be changed, so the test runs itself in another.
    if let Some(file) = std::env::var_os(FILE_VARIABLE) {
        return svgplay::assert_snapshot(file);
    }
    let folder = TestFolder::with(SLIDE);
    let passes_with = |value: &str| {
        let mut test = std::process::Command::new(std::env::current_exe().unwrap());
        test.args([
            "--exact",
            "snapshots::a_variable_in_the_environment_blesses",
        ])
        .env(FILE_VARIABLE, folder.path("a.svg"))
        .env("SVGPLAY_BLESS", value);
        test.output().unwrap().status.success()
    };

    assert_eq!(["0", "1", ""].map(passes_with), [false, true, true]);
}

#[test]
#[ignore = "needs QEMU"]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn a_processor_without_avx2_passes_and_still_sees_the_least_edit() {
    let folder = TestFolder::with("");
    let samples = crate::support::samples_folder();
    let lava = fs::read_to_string(samples.join("lava.svg")).unwrap();
    folder.write(
        "lava.svg",
        lava.replacen("<svg", "<svg style='width:64px;height:64px'", 1),
    );
    let turning = r##"<radialGradient id="g"><stop stop-color="red"/><stop offset="1"/></radialGradient>
        <ellipse cx="50" cy="50" rx="40" ry="15" fill="url(#g)" stroke="#06c"><animateTransform
        attributeName="transform" type="rotate" values="0 50 50;77 50 50" dur="1s"/></ellipse>"##;
    folder.write("a.svg", svg(turning));
    folder.run("check . --bless");

    let check_emulated = |arguments: &str| {
        let mut qemu = std::process::Command::new("qemu-x86_64");
        qemu.args(["-cpu", "Nehalem", env!("CARGO_BIN_EXE_svgplay"), "check"]);
        crate::program::said(
            &qemu
                .arg(folder.path(""))
                .args(arguments.split_whitespace())
                .output()
                .unwrap(),
        )
    };
    assert_eq!(check_emulated(""), "2 passed, 0 failed\n");

    folder.write("a.svg", svg(&turning.replace("#06c", "#0066cd")));
    assert!(check_emulated("--only a.svg").starts_with("a.svg: differs from 0 s to 1 s\n"));
}
