//! Snapshots that an earlier release blessed.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::program::{SLIDE, TestFolder};
use crate::snapshots::{blessed, edit_row, text};
use crate::support::svg;

const CHECK: &str = "check . --no-system-fonts";

/// `tests/format-1` was blessed by 6ecbc6f and `tests/format-2` by fd385ad. They are never blessed
/// again.
fn blessed_in(format: u32) -> TestFolder {
    let folder = TestFolder::with("");
    fs::remove_file(folder.path("a.svg")).unwrap();

    let original = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/format-{format}"));
    for entry in walkdir::WalkDir::new(&original).into_iter().flatten() {
        if let Ok(bytes) = fs::read(entry.path()) {
            let name = entry.path().strip_prefix(&original).unwrap();
            folder.write(name.to_str().unwrap(), bytes);
        }
    }
    folder
}

#[test]
fn format_1_keeps_its_meaning_until_bless_upgrades_it() {
    let folder = blessed_in(1);
    let spin = text(folder.read("spin.svg"));
    folder.write("spin.svg", spin.replace("#06c", "#0066cd"));
    folder.write("new.svg", svg(""));
    assert_eq!(folder.run("check ."), b"2 passed, 0 failed\n");

    folder.write("spin.svg", spin.replace("#06c", "red"));
    assert!(folder.fail("check .", 1).starts_with("spin: at 0s "));

    let report = text(folder.run("check . --bless"));
    assert!(report.starts_with("upgraded fade.svg\nupgraded spin.svg, which had changed: at 0s"));
    assert!(report.ends_with("added new.svg\n3 passed, 0 failed\n"));
    assert_eq!(folder.list("snapshots").len(), 4 + 4 + 2);

    folder.write("spin.svg", spin.replace("#06c", "#fe0000"));
    folder.fail("check .", 1);
}

#[test]
fn a_snapshot_of_an_icon_is_small() {
    let folder = blessed_in(1);
    folder.run("check . --bless");

    let of_spin = folder
        .list("snapshots")
        .into_iter()
        .filter(|name| name.starts_with("spin"));
    let bytes: usize = of_spin
        .map(|name| folder.read(&format!("snapshots/{name}")).len())
        .sum();
    assert!(bytes < 8000, "{bytes}");
}

#[test]
#[cfg(feature = "html")]
fn format_2_passes_except_where_svgplay_was_corrected_and_then_says_so() {
    const BLAME: &str = "the file did not change; svgplay changed, or else a font or an option";

    let complaint = blessed_in(2).fail(CHECK, 1);

    let lines: Vec<&str> = complaint.lines().collect();
    assert_eq!(
        lines,
        [
            "corrected-length.svg: single run of 0.3 s became a still picture",
            &format!("corrected-length.svg: {BLAME}"),
            "corrected-picture.svg: differs at 0 s",
            &format!("corrected-picture.svg: {BLAME}"),
            "6 passed, 2 failed"
        ]
    );
}

/// A row from another kind of processor is allowed a level of rounding, which would hide the least edit.
fn claim_this_platform(folder: &TestFolder) {
    let own: serde_json::Value =
        serde_json::from_slice(&blessed(SLIDE).read("snapshots.jsonl")).unwrap();
    let rows = String::from_utf8(folder.read("snapshots.jsonl")).unwrap();

    let platform = own["platform"].as_str().unwrap();
    folder.write(
        "snapshots.jsonl",
        rows.replace("linux x86_64 avx2", platform),
    );
}

#[test]
fn a_row_with_no_checksum_of_its_links_sees_their_least_edit_and_gains_one() {
    let folder = blessed_in(2);
    claim_this_platform(&folder);
    let check = format!("{CHECK} --only linked");
    folder.write("theme.css", "rect { fill: #0066cd }");
    assert!(folder.fail(&check, 1).contains("or else a linked file"));

    folder.write("theme.css", "rect { fill: #06c }");
    assert!(text(folder.run(&format!("{check} --bless"))).starts_with("upgraded linked.svg\n"));

    folder.write("theme.css", "rect { fill: #0066cd }");
    assert!(
        folder
            .fail(&check, 1)
            .contains("the file did not change; a linked file changed")
    );
}

/// `--color` stands in for a release that rounds otherwise.
#[test]
fn rounding_passes_and_an_edit_of_the_same_size_does_not() {
    let body = format!(
        r#"{}<circle r="9" fill="blue"/>"#,
        SLIDE.replace("red", "currentColor")
    );
    let folder = blessed(&body);

    folder.run("check . --color #020202");
    assert!(
        folder
            .fail("check . --color #030303", 1)
            .contains("the file did not change")
    );

    folder.write("a.svg", svg(&format!("<!-- A note. -->{body}")));
    folder.run("check . --color #020202");
    folder.write("a.svg", svg(&body.replace("blue", "#0000fe")));
    assert!(
        !folder
            .fail("check . --color #020202", 1)
            .contains("svgplay")
    );
}

#[test]
fn other_words_pass_and_a_warning_that_an_edit_brings_does_not() {
    let body = "<g fill='nothing'/>";
    let folder = blessed(body);
    edit_row(&folder, |row| {
        row["warnings"] = json!(["as it was once put"])
    });
    folder.run("check .");

    folder.write("a.svg", svg(&format!("{body}<g stroke='nothing'/>")));

    let complaint = folder.fail("check .", 1);
    assert!(complaint.starts_with("a.svg: new warning at line 1: stroke="));
    assert_eq!(complaint.lines().count(), 2);
}
