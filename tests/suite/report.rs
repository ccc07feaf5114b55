//! What `svgplay check` writes for CI, and for people.

use std::process::Command;

use quick_xml::events::Event;

use crate::program::{SLIDE, TestFolder};
use crate::support::svg;

/// `a.svg` fails for a while, with a warning that is markup. `b.svg` passes.
fn with_a_failure() -> TestFolder {
    let folder = TestFolder::with(SLIDE);
    folder.write("b.svg", svg(SLIDE));
    folder.run("check . --bless");

    let flash = "<set attributeName='fill' to='blue' begin='1s' dur='.5s'/></rect>\
                 <g fill='&lt;/script>&lt;b id=\"in\">'/>";
    folder.write("a.svg", svg(&SLIDE.replace("</rect>", flash)));
    folder
}

#[test]
fn json_has_the_counts_and_each_case() {
    let said = with_a_failure().fail("check . --json", 1);

    let json: serde_json::Value = serde_json::from_str(&said).unwrap();
    let [a, b] = [&json["cases"][0], &json["cases"][1]];
    assert!(json["passed"] == 1 && json["failed"] == 1);
    assert!(a["id"] == "a.svg" && a["passed"] == false && a["first_difference"] == 1.0);
    assert_eq!(a["reasons"][2], "differs from 1 s to 1.5 s");
    assert!(b["passed"] == true && b["reasons"] == serde_json::json!([]));
}

#[test]
fn with_bless_too_standard_output_is_only_json() {
    assert_eq!(with_a_failure().json("check . --bless --json")["passed"], 2);
}

#[test]
fn junit_has_a_test_case_for_each_file() {
    let folder = with_a_failure();
    folder.fail("check . --junit out/r.xml", 1);

    let xml = String::from_utf8(folder.read("out/r.xml")).unwrap();
    let mut reader = quick_xml::Reader::from_str(&xml);
    let mut elements = Vec::new();
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => elements.push(tag.name().as_ref().to_owned()),
            Event::Eof => break,
            _ => {}
        }
    }

    assert_eq!(
        elements,
        ["testsuites", "testsuite", "testcase", "failure", "testcase"]
    );
    assert!(xml.contains(r#"tests="2" failures="1""#) && xml.contains(r#"<testcase name="b.svg""#));
    assert!(
        folder
            .fail("check . --junit snapshots.jsonl", 1)
            .contains("not overwritten")
    );
}

/// It drives the player, and writes what it saw into the title.
const DRIVER: &str = r#"<script>
    const colorAt = async (image, x) => {
        if (!image.complete) await new Promise(resolve => { image.onload = resolve; });
        const context = new OffscreenCanvas(128, 128).getContext('2d');
        context.drawImage(image, 0, 0);
        return context.getImageData(x, 9, 1, 1).data.slice(0, 3).join();
    };
    (async () => {
        const [scrubber, clock, button] = ['input', 'output', 'button'].map(tag => document.querySelector(tag));
        const images = [...document.querySelector('details').querySelectorAll('img')];
        const seen = [Math.floor(parseFloat(clock.value)), ...await Promise.all(images.map(image => colorAt(image, 64)))];

        scrubber.value = 0;
        scrubber.dispatchEvent(new Event('input'));
        seen.push(clock.value, await colorAt(images[1], 9));

        button.click();
        await new Promise(resolve => setTimeout(resolve, 500));
        seen.push(button.textContent, scrubber.value > 0, document.getElementById('in') === null);
        button.click();
        document.title = seen.join(' | ');
    })();
</script>"#;

#[test]
#[ignore = "needs Chromium"]
fn the_report_plays_and_scrubs_in_a_browser() {
    let folder = with_a_failure();
    folder.fail("check . --report r.html", 1);
    folder.write(
        "driven.html",
        [&folder.read("r.html"), DRIVER.as_bytes()].concat(),
    );

    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
        --disable-background-networking --disable-component-update --virtual-time-budget=5000 --dump-dom";
    browser.args(flags.split_whitespace());
    browser.arg(format!(
        "--user-data-dir={}",
        folder.path("profile").display()
    ));
    // Its sandbox refuses to run as root.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.path("r.html").metadata().unwrap()) == 0 {
        browser.arg("--no-sandbox");
    }
    let output = browser.arg(folder.path("driven.html")).output().unwrap();

    let page = String::from_utf8_lossy(&output.stdout);
    let title = page
        .split_once("<title>")
        .and_then(|(_, rest)| rest.split_once("</title>"));
    assert_eq!(
        title.unwrap().0,
        "1 | 255,0,0 | 0,0,255 | 255,0,255 | 0 s | 255,0,0 | Pause | true | true"
    );
}
