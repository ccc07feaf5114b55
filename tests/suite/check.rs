//! `svgplay check`, with manifests that list references.

use crate::program::TestFolder;
use crate::support::{CLEAR, RED, png, samples_folder};

#[test]
fn the_samples_match_their_references() {
    for renderer in ["fast", "resvg"] {
        let output = TestFolder::with("")
            .command("check --renderer")
            .arg(renderer)
            .arg(samples_folder())
            .output()
            .unwrap();
        assert_eq!(crate::program::said(&output), "39 passed, 0 failed\n");
    }
}

/// Every later release must read this row, unknown field and all.
const FORMAT_1: &str = r##"{"id": "suite/<b>", "file": "a.svg", "width": 100, "height": 100,
    "background": "#99aabb", "note": "kept",
    "events": ["1:click@50,50"], "frames": [{"time": 0.5, "allowed": 0, "reference":
    "clear.png"}, {"time": 1, "allowed": 3, "reference": "red.png"}]}"##;

fn format_1() -> TestFolder {
    let folder = TestFolder::with(
        r#"<rect width="100" height="100" fill="red" opacity="0">
            <set attributeName="opacity" to="1" begin="click"/></rect>"#,
    );
    folder.write("cases.jsonl", FORMAT_1.replace('\n', ""));
    folder.write("clear.png", png(CLEAR, 100, 100));
    folder.write("red.png", png(RED, 100, 100));
    folder
}

#[test]
fn a_manifest_of_format_1_is_read() {
    assert_eq!(format_1().run("check ."), b"1 passed, 0 failed\n");
}

#[test]
fn the_report_is_one_file_with_failures_first() {
    let folder = format_1();
    folder.write(
        "more.jsonl",
        FORMAT_1
            .replace('\n', "")
            .replace("suite/<b>", "z/late")
            .replace("red.png", "clear.png"),
    );

    assert!(
        folder
            .fail("check . --report r.html", 1)
            .starts_with("z/late: at 1s 10000 pixels are wrong, 3 allowed")
    );

    let page = String::from_utf8(folder.read("r.html")).unwrap();
    assert!(page.find("z/late").unwrap() < page.find("suite/&lt;b&gt;").unwrap());
    assert_eq!(
        (
            page.matches("src=\"data:image/png").count(),
            page.matches("src=").count()
        ),
        (6, 6)
    );
}

#[test]
fn a_bad_manifest_names_its_line_and_bless_stays_in_its_folder() {
    let folder = format_1();
    folder.write(
        "cases.jsonl",
        format!(
            "\n{}",
            FORMAT_1
                .replace('\n', "")
                .replace("\"width\": 100", "\"width\": \"wide\"")
        ),
    );

    assert!(
        folder
            .fail("check cases.jsonl", 1)
            .contains("cases.jsonl:2:1: \"width\" must be")
    );

    folder.write(
        "cases.jsonl",
        FORMAT_1
            .replace('\n', "")
            .replace("clear.png", "../elsewhere.png"),
    );

    assert!(
        folder
            .fail("check . --bless", 1)
            .contains("below the manifest's folder")
    );
}
