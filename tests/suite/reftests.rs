//! `svgplay check --reftests`, on small suites that are laid out as the public ones are.

use serde_json::Value;

use crate::program::TestFolder;
use crate::snapshots::text;
use crate::support::{LIME, RED, png, svg};

const GREEN: &str = "<rect width='100' height='100' fill='lime'/>";

/// An SVG page of web-platform-tests.
fn linking(head: &str, body: &str) -> String {
    svg(&format!(
        "<g xmlns:h='http://www.w3.org/1999/xhtml'>{head}</g>{body}"
    ))
}

/// Each id with `pass`, `fail` or the reason for skipping.
fn outcomes(folder: &TestFolder, path: &str) -> Vec<String> {
    let output = folder
        .command(&format!("check --reftests {path} --json"))
        .output()
        .unwrap();
    let json: Value = serde_json::from_slice(&output.stdout).unwrap();

    let outcome = |case: &Value| {
        let played = if case["passed"] == true {
            "pass"
        } else {
            "fail"
        };
        format!(
            "{}: {}",
            case["id"].as_str().unwrap(),
            case["skipped"].as_str().unwrap_or(played)
        )
    };
    json["cases"]
        .as_array()
        .unwrap()
        .iter()
        .map(outcome)
        .collect()
}

#[test]
fn web_platform_tests_are_matched_by_their_links() {
    let folder = TestFolder::with("");
    let matching = "<h:link rel='match' href='/reference/green.svg'/>";
    let nearly = "<rect width='100' height='100' fill='#00fd00'/>";
    let fuzzy = |content| format!("{matching}<h:meta name='fuzzy' content='{content}'/>");

    folder.write("wpt", "");
    folder.write("reference/green.svg", svg(GREEN));
    folder.write("reference/blank.svg", svg(""));
    folder.write(
        "svg/any.svg",
        linking(
            &format!("<h:link rel='match' href='../reference/blank.svg'/>{matching}"),
            GREEN,
        ),
    );
    folder.write("svg/exact.svg", linking(matching, nearly));
    folder.write(
        "svg/fuzzy.svg",
        linking(&fuzzy("maxDifference=0-2;totalPixels=10000"), nearly),
    );
    folder.write("svg/fuzzy-few.svg", linking(&fuzzy("0-2;0-9999"), nearly));
    folder.write(
        "svg/mismatch.svg",
        linking(&matching.replace("match", "mismatch"), GREEN),
    );
    folder.write(
        "svg/script.svg",
        linking(matching, "<script>paint()</script>"),
    );
    folder.write(
        "svg/harness.html",
        "<script src=/resources/testharness.js></script>",
    );

    assert_eq!(
        outcomes(&folder, "svg"),
        [
            "any.svg: pass",
            "exact.svg: fail",
            "fuzzy-few.svg: fail",
            "fuzzy.svg: pass",
            "harness.html: needs a script, testharness.js",
            "mismatch.svg: fail",
            "script.svg: needs a script",
        ]
    );

    let said = folder.fail("check --reftests svg --report r.html --junit r.xml", 1);
    assert!(said.ends_with("2 skipped\n2 passed, 3 failed\n"), "{said}");
    assert!(
        text(folder.read("r.html"))
            .contains("10000 pixels differ from green.svg, by up to 2 levels")
    );
    assert_eq!(text(folder.read("r.xml")).matches("<skipped").count(), 2);
}

#[test]
#[cfg(feature = "html")]
fn a_page_of_html_is_its_own_root() {
    let folder = TestFolder::with(GREEN);
    folder.write("paint.css", ":root { --paint: lime } body { margin: 0 } svg { display: block; background: var(--paint) }");
    folder.write(
        "page.html",
        "<!doctype html><link rel=match href=a.svg><link rel=stylesheet href=/paint.css><svg width=100 height=100></svg><br>",
    );

    assert_eq!(outcomes(&folder, "."), ["page.html: pass"]);
}

#[test]
#[cfg(feature = "html")]
fn a_page_has_the_size_and_the_background_that_a_window_gives_it() {
    let root = |attributes: &str| {
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' {attributes}>\
             <rect width='100%' height='100%' fill='lime'/></svg>"
        )
    };
    let folder = TestFolder::with(GREEN);
    folder.write("all.svg", root(""));
    folder.write(
        "auto.svg",
        root("style='width: auto' width='100' height='100'"),
    );
    folder.write("empty.svg", root("width='0' height='100'"));
    folder.write("zoomed.svg", root("reftest-zoom='2'"));
    folder.write("body.html", "<body style='background: lime'>");
    folder.write(
        "reftest.list",
        "== auto.svg a.svg\n== empty.svg about:blank\n== body.html all.svg\n== zoomed.svg all.svg",
    );

    assert_eq!(
        outcomes(&folder, "."),
        [
            "auto.svg: pass",
            "empty.svg: pass",
            "body.html: pass",
            "zoomed.svg: needs a browser's zoom"
        ]
    );
}

#[test]
fn a_reftest_list_is_followed_through_its_includes() {
    let folder = TestFolder::with(GREEN);
    folder.write("half.svg", "<svg xmlns='http://www.w3.org/2000/svg' width='12.5%' height='10%'><rect width='100%' height='100%' fill='lime'/></svg>");
    folder.write("sub/dim.svg", svg(&GREEN.replace("lime", "#00fe00")));
    folder.write("sub/late.svg", svg("<g onload='go()'/>"));
    folder.write(
        "reftest.list",
        "# A comment\n\
         fails-if(Android) == half.svg a.svg # Another\n\
         != a.svg about:blank\n\
         skip == a.svg half.svg\n\
         include sub/other.list\n",
    );
    folder.write(
        "sub/other.list",
        "fuzzy-if(winWidget,0-1,0-10000) == dim.svg ../a.svg\n\
         defaults fuzzy(0-1,0-10000)\n\
         == dim.svg ../a.svg\n\
         == late.svg ../a.svg\n\
         include ../reftest.list\n",
    );

    assert_eq!(
        outcomes(&folder, "."),
        [
            "half.svg: pass",
            "a.svg: pass",
            "a.svg (2): its list skips it",
            "sub/dim.svg: fail",
            "sub/dim.svg (2): pass",
            "sub/late.svg: needs a script, in onload",
        ]
    );
}

#[test]
fn the_w3c_suite_is_compared_with_its_pictures_at_the_end() {
    let folder = TestFolder::with("");
    let turning = "<rect width='100' height='100' fill='red'><set attributeName='fill' to='lime' begin='3s'/></rect>";
    let stamp = "<text id='revision' y='90'>1.7</text>";

    for (name, body, colour) in [
        ("ends", turning, LIME),
        ("stamped", &format!("{GREEN}{stamp}"), LIME),
        ("waits", &turning.replace("3s", "click"), RED),
        ("wrong", GREEN, RED),
    ] {
        folder.write(&format!("svg/{name}.svg"), svg(body));
        folder.write(&format!("png/{name}.png"), png(colour, 100, 100));
    }

    assert_eq!(
        outcomes(&folder, "."),
        [
            "svg/ends.svg: pass",
            "svg/stamped.svg: pass",
            "svg/waits.svg: needs a person to click or type",
            "svg/wrong.svg: fail",
        ]
    );
    assert!(
        folder
            .fail("check --reftests png", 1)
            .contains("no reftest.list")
    );
}
