//! The command, and the files that it writes.

use crate::program::{SLIDE, TestFolder};

#[test]
fn each_output_has_the_format_of_its_name() {
    let folder = TestFolder::with(SLIDE);
    folder.run("convert a.svg -o out/{name}.svg -o out/{name}.json -o out/{name}.lottie");

    assert_eq!(folder.read("out/a.svg"), folder.read("a.svg"));
    assert_eq!(
        folder.read("out/a.json"),
        folder.run("convert a.svg -o - --format json")
    );
    assert!(folder.read("out/a.lottie").starts_with(b"PK"));
}

#[test]
fn a_strict_run_writes_nothing_if_any_output_would_have_pictures() {
    let folder = TestFolder::with("<circle r='9' style='filter: blur(1px)'/>");
    let said = folder.fail("convert a.svg -o b.svg -o b.json --strict", 1);

    assert!(said.contains("--strict allows no pictures") && said.contains("has a filter"));
    assert_eq!(folder.list("."), ["a.svg"]);
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = TestFolder::with(SLIDE);
    assert!(
        folder
            .fail("convert a.svg -o a.svg --width 9", 1)
            .contains("not overwritten")
    );
}

#[test]
fn wrong_usage_names_its_remedy() {
    let folder = TestFolder::with(SLIDE);
    for (arguments, remedy) in [
        ("-o b.gif", ".svg, .json or .lottie"),
        ("-o b.svg --duration 1", "--event are for Lottie"),
        (
            "-o b.json --tolerance 0.00001",
            "--tolerance must be at least",
        ),
        ("-o b.json -o b.json", "written twice"),
    ] {
        let said = folder.fail(&format!("convert a.svg {arguments}"), 2);
        assert!(said.contains(remedy), "{said}");
    }
}

#[test]
fn a_portability_warning_names_the_command() {
    let folder = TestFolder::with("<g><set attributeName='transform' to='scale(2)'/></g>");
    let listed = String::from_utf8(folder.run("inspect a.svg")).unwrap();
    assert!(listed.contains("`svgplay convert`"));

    folder.run("convert a.svg -o b.svg");
    folder.run("inspect --strict b.svg");
}
