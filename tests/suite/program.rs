//! The command line: its errors, `inspect`, and its helpers.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

use crate::support::svg;

pub const SLIDE: &str = "<rect id=\"box\" width=\"20\" height=\"20\" fill=\"red\">\n\
    <animateTransform attributeName=\"transform\" from=\"0\" to=\"80\" dur=\"2s\" \
    repeatCount=\"indefinite\"/></rect>";

/// A folder to run the program in.
pub struct TestFolder(tempfile::TempDir);

impl TestFolder {
    /// It holds `a.svg`.
    pub fn with(body: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("a.svg", svg(body));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<_> = self
            .path(folder)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_svgplay"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Standard output, of a run that must succeed.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> Vec<u8> {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "{arguments}: {}", said(&output));
        output.stdout
    }

    /// All that a run says, which must end with a status.
    #[track_caller]
    pub fn fail(&self, arguments: &str, status: i32) -> String {
        let output = self.command(arguments).output().unwrap();
        assert_eq!(
            output.status.code(),
            Some(status),
            "{arguments}: {}",
            said(&output)
        );
        said(&output)
    }

    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_slice(&self.run(arguments)).unwrap()
    }
}

pub fn said(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned()
}

#[test]
fn a_bad_file_gives_one_line_and_leaves_the_output_alone() {
    let folder = TestFolder::with("");
    folder.write("empty.svg", "");
    folder.write("cut.svg", "<svg>\n  <g>");
    folder.write("out.png", "earlier");

    for (file, start) in [
        ("gone.svg", "error: gone.svg: cannot read"),
        ("empty.svg", "error: empty.svg:1:1: "),
        ("cut.svg", "error: cut.svg:2:3: "),
    ] {
        let message = folder.fail(&format!("render {file} -o out.png"), 1);
        assert!(
            message.starts_with(start) && message.lines().count() == 1,
            "{message}"
        );
    }
    assert_eq!(folder.read("out.png"), b"earlier");
}

#[test]
fn wrong_usage_is_status_2() {
    let folder = TestFolder::with(SLIDE);
    for arguments in [
        "",
        "-o a.bmp",
        "-o a.png --time 1,2",
        "-o a.png --time soon",
        "-o a.gif --fps 0",
        "a.svg -o a.gif",
        "-o a.png --event click",
    ] {
        folder.fail(&format!("render a.svg {arguments}"), 2);
    }
    assert_eq!(folder.list(""), ["a.svg"]);
}

#[cfg(all(feature = "viewer", target_os = "linux"))]
#[test]
fn without_a_display_it_points_to_render() {
    assert!(
        TestFolder::with(SLIDE)
            .fail("a.svg", 1)
            .contains("svgplay render")
    );
}

#[test]
fn standard_input_is_a_file() {
    let folder = TestFolder::with(SLIDE);
    let mut child = folder
        .command("render - -o - --time 1")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();

    child
        .stdin
        .take()
        .unwrap()
        .write_all(&folder.read("a.svg"))
        .unwrap();
    assert!(child.wait_with_output().unwrap().stdout == folder.run("render a.svg -o - --time 1"));
}

#[test]
fn inspect_gives_the_documented_json() {
    let json = TestFolder::with(SLIDE).json("inspect a.svg --time 500ms --json");
    assert_eq!(
        [&json["width"], &json["duration"], &json["loop"]],
        [
            &json!(100),
            &json!(null),
            &json!({ "start": 0.0, "period": 2.0 })
        ]
    );

    let animation = &json["animations"][0];
    assert_eq!(
        ["target", "attribute", "line", "intervals"].map(|key| animation[key].clone()),
        [
            json!("box"),
            json!("transform"),
            json!(2),
            json!([[0.0, null]])
        ]
    );

    let element = &json["elements"]["box"];
    assert_eq!(
        ["transform", "ctm", "bbox"].map(|key| element[key].clone()),
        [
            json!("matrix(1, 0, 0, 1, 20, 0)"),
            json!([1, 0, 0, 1, 20, 0]),
            json!([0, 0, 20, 20])
        ]
    );

    assert_eq!(
        element["attributes"]["transform"],
        json!({ "base": "none", "animated": "translate(20px, 0px)" })
    );
}

#[test]
fn inspect_says_what_browsers_will_not_play() {
    let folder = TestFolder::with(r#"<g/><g><set attributeName="transform" to="scale(2)"/></g>"#);
    assert!(
        folder
            .fail("inspect a.svg --strict", 1)
            .contains("browsers do not play <set> on a transform")
    );

    assert_eq!(
        folder.json("inspect a.svg --json")["animations"][0]["target"],
        "/svg/g[2]"
    );
}

#[test]
fn a_document_cannot_send_escape_sequences_to_the_terminal() {
    let folder = TestFolder::with(
        r#"<g id="&#x1b;[2J" fill="&#x1b;[2J"><set attributeName="class" to="&#x9b;2J"/></g>"#,
    );
    let text = folder.fail("inspect a.svg --time 0", 0) + &folder.fail("render a.svg -o a.png", 0);
    assert!(text.contains("[2J") && !text.contains(['\u{1b}', '\u{9b}']));
}

#[test]
fn the_helpers_describe_the_program() {
    let folder = TestFolder::with("");
    for arguments in [
        "man",
        "completions bash",
        "completions zsh",
        "render --help",
    ] {
        assert!(
            String::from_utf8(folder.run(arguments))
                .unwrap()
                .contains("dither"),
            "{arguments}"
        );
    }

    folder.write("cube.svg", "mine");
    folder.run("samples .");
    assert_eq!(folder.read("cube.svg"), b"mine");

    let own = crate::support::samples_folder()
        .read_dir()
        .unwrap()
        .flatten()
        .filter(|entry| {
            entry
                .path()
                .extension()
                .is_some_and(|extension| extension == "svg")
        });
    assert_eq!(folder.list("").len(), own.count() + 1);
}

#[test]
fn lint_gives_each_finding_a_line_and_exits_with_1() {
    let folder = TestFolder::with(SLIDE);
    folder.write(
        "b.svg",
        svg("\n<circle r='9'><animate attributeName='r' to='0'/></circle>"),
    );

    folder.run("lint a.svg");
    folder.run("lint . --allow no-duration");
    folder.run("inspect b.svg --strict");
    assert!(
        folder
            .fail("lint . --allow no-durations", 2)
            .contains("no-duration'")
    );
    assert!(
        folder
            .fail("lint b.svg", 1)
            .starts_with("b.svg:2:15: this <animate> has no dur")
    );

    let said = folder.fail("lint a.svg b.svg --json", 1);
    let lines: Vec<Value> = said
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let finding = &lines[1]["findings"][0];
    assert_eq!(lines[0], json!({"file": "a.svg", "findings": []}));
    assert_eq!(
        [&finding["rule"], &finding["line"], &finding["column"]],
        [&json!("no-duration"), &json!(2), &json!(15)]
    );
}

#[test]
fn an_output_without_a_command_suggests_render() {
    let folder = TestFolder::with(SLIDE);

    assert!(
        folder
            .fail("a.svg -o a.gif", 2)
            .contains("svgplay render a.svg -o a.gif")
    );
    assert!(!folder.fail("inspect a.svg -o a.gif", 2).contains("render"));
}
