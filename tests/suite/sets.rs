//! `svgplay check` in a real repository: a part of a folder, remembered options, and light and dark sets.

use serde_json::{Value, json};

use crate::program::{TestFolder, said};
use crate::snapshots::{edit_row, text};
use crate::support::svg;

const THEMED: &str =
    "<style>@media (prefers-color-scheme: dark) { circle { fill: white } }</style><circle r='50'/>";

fn rows(folder: &TestFolder) -> Vec<Value> {
    let manifest = text(folder.read("snapshots.jsonl"));
    manifest
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn with_subfolder() -> TestFolder {
    let folder = TestFolder::with(THEMED);
    folder.write("ui/b.svg", svg(THEMED));
    folder.write("ui/c.svg", svg(THEMED));
    folder.run("check . --bless");
    folder
}

#[test]
fn a_subfolder_or_a_file_is_checked_against_the_manifest_above_it() {
    let folder = with_subfolder();
    folder.write("a.svg", svg(""));

    assert_eq!(text(folder.run("check ui")), "2 passed, 0 failed\n");
    assert_eq!(text(folder.run("check ui/b.svg")), "1 passed, 0 failed\n");
    assert!(
        folder
            .fail("check a.svg ui/c.svg", 1)
            .ends_with("1 passed, 1 failed\n")
    );

    let from_inside = folder
        .command("check .")
        .current_dir(folder.path("ui"))
        .output()
        .unwrap();
    assert_eq!(said(&from_inside), "2 passed, 0 failed\n");
}

#[test]
fn blessing_a_part_leaves_the_rest_and_starts_no_other_manifest() {
    let folder = with_subfolder();
    for file in ["a.svg", "ui/b.svg", "ui/new.svg"] {
        folder.write(file, svg("<circle r='9'/>"));
    }
    std::fs::remove_file(folder.path("ui/c.svg")).unwrap();

    folder.run("check --bless ui/b.svg ui/new.svg ui/c.svg");

    assert_eq!(folder.list("ui"), ["b.svg", "new.svg"]);
    assert!(folder.fail("check .", 1).ends_with("2 passed, 1 failed\n"));
}

#[test]
fn a_manifest_outside_the_repository_is_not_used() {
    let folder = with_subfolder();
    folder.write("ui/.git", "");

    assert!(
        folder
            .fail("check ui", 1)
            .contains("b.svg: has no snapshot")
    );
}

#[test]
fn a_snapshot_remembers_its_options() {
    let folder = TestFolder::with("<circle r='50' fill='currentColor'/>");
    folder.write("css/wide.css", "circle { stroke: red; stroke-width: 9px }");

    folder.run(
        "check . --bless --color teal --stylesheet css/wide.css --no-system-fonts --padding 4",
    );
    folder.write("new.svg", svg(THEMED));
    folder.run("check . --bless");

    let expected = json!({"color": "#008080ff", "stylesheet": ["css/wide.css"], "no_system_fonts": true, "padding": 4});
    for row in rows(&folder) {
        assert_eq!([&row["format"], &row["drawn_with"]], [&json!(3), &expected]);
    }
    assert_eq!(text(folder.run("check .")), "2 passed, 0 failed\n");

    folder.write("css/wide.css", "");
    assert!(folder.fail("check .", 1).ends_with("0 passed, 2 failed\n"));
}

#[test]
fn one_folder_holds_a_light_and_a_dark_set_in_either_order() {
    for schemes in [["light", "dark"], ["dark", "light"]] {
        let folder = TestFolder::with(THEMED);
        for scheme in schemes {
            folder.run(&format!("check . --bless --color-scheme {scheme}"));
        }
        assert_eq!(text(folder.run("check .")), "2 passed, 0 failed\n");

        folder.write("a.svg", svg(&THEMED.replace("white", "gold")));
        assert!(
            folder
                .fail("check .", 1)
                .starts_with("a.svg [dark]: differs")
        );
        assert_eq!(
            text(folder.run("check . --color-scheme light")),
            "1 passed, 0 failed\n"
        );

        folder.write("b.svg", svg(THEMED));
        assert!(text(folder.run("check . --bless")).ends_with("4 passed, 0 failed\n"));
        assert!(folder.path("snapshots/b@dark.digest").is_file());
    }
}

#[test]
fn a_snapshot_from_before_options_were_remembered_takes_them_as_it_did() {
    let folder = TestFolder::with(THEMED);
    folder.run("check . --bless --color-scheme dark");
    edit_row(&folder, |row| {
        row["format"] = json!(2);
        row.as_object_mut().unwrap().remove("drawn_with");
    });

    folder.run("check . --color-scheme dark");
    folder.fail("check .", 1);

    assert!(
        text(folder.run("check . --bless --color-scheme dark")).starts_with("upgraded a.svg\n")
    );
    assert_eq!(text(folder.run("check .")), "1 passed, 0 failed\n");
}
