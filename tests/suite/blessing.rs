//! A bless happens whole or not at all, whatever else is in the folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Stdio;

use crate::program::{SLIDE, TestFolder, said};
use crate::snapshots::{blessed, text};
use crate::support::svg;

fn contents(folder: &TestFolder) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = walkdir::WalkDir::new(folder.path("")).into_iter().flatten();
    let paths = entries.map(walkdir::DirEntry::into_path);
    paths
        .filter_map(|path| Some((path.clone(), fs::read(path).ok()?)))
        .collect()
}

#[test]
fn a_manifest_that_cannot_be_written_leaves_every_file_as_it_was() {
    for manifest in ["snapshots.jsonl", "inner/snapshots.jsonl"] {
        let folder = TestFolder::with(SLIDE);
        folder.write("inner/b.svg", svg(SLIDE));
        folder.run("check inner --bless");
        folder.run("check . --bless");
        for name in ["a.svg", "inner/b.svg", "new.svg"] {
            folder.write(name, svg(&SLIDE.replace("red", "blue")));
        }

        let mut permissions = fs::metadata(folder.path(manifest)).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(folder.path(manifest), permissions).unwrap();
        let before = contents(&folder);

        assert!(folder.fail("check . --bless", 1).contains("read-only"));
        assert!(contents(&folder) == before);
    }
}

#[test]
fn a_bless_that_is_killed_while_it_renames_leaves_all_the_old_snapshots_or_all_the_new() {
    const COUNT: usize = 150;

    let folder = TestFolder::with("");
    let write_all = |fill: &str| {
        for number in 0..COUNT {
            let body = format!(r#"<rect width="9" height="9" fill="{fill}"/>"#);
            folder.write(&format!("{number}.svg"), svg(&body));
        }
    };
    write_all("red");
    folder.run("check . --bless");
    let first_digest = || fs::read(folder.path("snapshots/0.digest")).ok();
    let before = first_digest();
    write_all("blue");

    let mut bless = folder
        .command("check . --bless")
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while first_digest() == before && !folder.path("snapshots/0~2.digest").exists() {
        assert_eq!(bless.try_wait().unwrap(), None);
    }
    let _ = (bless.kill(), bless.wait());

    let report = said(&folder.command("check .").output().unwrap());
    let has_old = report.ends_with(&format!("1 passed, {COUNT} failed\n"));
    assert!(has_old || report.ends_with(" 0 failed\n"), "{report}");
    assert!(!report.contains("cannot read"), "{report}");
}

#[test]
fn an_updated_snapshot_keeps_the_names_of_its_files() {
    let folder = blessed(SLIDE);
    let names = folder.list("snapshots");
    folder.write("a.svg", svg(&SLIDE.replace("red", "blue")));

    folder.run("check . --bless");

    assert_eq!(folder.list("snapshots"), names);
}

#[test]
fn a_sound_file_of_another_snapshot_is_found_out() {
    let blue = SLIDE.replace("red", "blue");
    let [folder, other] = [SLIDE, &blue].map(blessed);
    folder.write("a.svg", svg(&blue));
    for name in other.list("snapshots") {
        let path = format!("snapshots/{name}");
        folder.write(&path, other.read(&path));
    }

    assert!(folder.fail("check .", 1).contains("another crc32"));
}

#[test]
fn what_is_neither_a_document_nor_a_manifest_is_passed_over() {
    let folder = TestFolder::with(SLIDE);
    for name in ["._a.svg", "._snapshots.jsonl"] {
        folder.write(name, b"\0\x05\x16\x07");
    }
    folder.write("log.jsonl", "{\"file\": \"a.svg\", \"level\": 3}\n[1, 2]\n");

    assert_eq!(
        text(folder.run("check . --bless")),
        "added a.svg\n1 passed, 0 failed\n"
    );
    folder.run("render . -o out/{name}.png");
    assert_eq!(folder.list("out"), ["a.png"]);

    // One case is enough to make a file a manifest, whose mistakes are then told.
    folder.write(
        "log.jsonl",
        "oops\n{\"file\": \"a.svg\", \"width\": 1, \"frames\": []}\n",
    );
    assert!(folder.fail("check .", 1).contains("log.jsonl:1:1"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_unicode_stops_only_its_own_file() {
    use std::os::unix::ffi::OsStrExt;

    let folder = TestFolder::with(SLIDE);
    let name = std::ffi::OsStr::from_bytes(b"caf\xe9.svg");
    fs::write(folder.path("").join(name), svg(SLIDE)).unwrap();

    let report = folder.fail("check . --bless", 1);

    assert!(report.starts_with("added a.svg\n") && report.contains("not Unicode; rename"));
    assert!(report.contains("1 passed, 1 failed"));
    folder.run("render . -o out/{name}.png");
    assert_eq!(folder.path("out").read_dir().unwrap().count(), 2);
}
