//! What is left out of a picture gets a warning, and nothing else does.

use crate::support::*;

fn warnings(css: &str) -> Vec<String> {
    messages(&load(&format!(
        "<style>{css}</style><g><text>a</text></g><rect/>"
    )))
}

#[test]
fn a_missing_feature_that_applies_gets_a_warning_on_its_line() {
    for (css, name) in [
        ("rect{zoom:2}", "zoom"),
        ("rect:hover{zoom:2}", "zoom"),
        ("rect{animation-timeline:scroll()}", "animation-timeline"),
        ("g{text-decoration-style:wavy}", "text-decoration-style"),
        ("text::first-line{fill:red}", "::first-line"),
        ("@container (width > 1px){rect{fill:red}}", "@container"),
        ("rect{mask-composite:exclude}", "mask-composite"),
        ("rect{fill:nothing}", "fill"),
        ("@keyframes k{to{zoom:2}} rect{animation:k 1s}", "zoom"),
    ] {
        let document = load(&format!(
            "<style>\n\n{css}</style><g><text>a</text></g><rect/>"
        ));
        let [only] = document.warnings() else {
            panic!("{css}: {:?}", document.warnings());
        };
        assert!(only.line == 3 && only.message.contains(name), "{only}");
    }
}

#[test]
fn what_cannot_change_the_picture_is_passed_over() {
    for css in [
        "circle{zoom:2;fill:nothing;mask-image:url(missing.png)}",
        "circle::first-line, rect::first-letter{fill:red}",
        "@container (width > 1px){circle{fill:red}}",
        "@media print{rect{zoom:2}}",
        "@keyframes unused{to{zoom:2}}",
        "rect{zoom:1;text-decoration-style:wavy;text-align:center;cursor:grab;unheard-of:1}",
        "rect{fill:nothing;fill:red;stroke:undefined}",
        "rect:-moz-focusring, ::-webkit-scrollbar{fill:red} input:invalid{fill:red}",
    ] {
        assert_eq!(warnings(css), [""; 0], "{css}");
    }
    assert_eq!(
        messages(&load(
            "<script/><script type='application/ld+json'>{}</script>"
        )),
        [""; 0]
    );
}

#[test]
fn many_of_one_kind_are_one_with_a_count() {
    let broken = |count: usize| {
        let shapes = (0..count).map(|number| format!("\n<rect fill='url(#missing{number})'/>"));
        load(&(shapes.collect::<String>() + "<script>go()</script>"))
    };
    assert_eq!(broken(3).warnings().len(), 4);

    let document = broken(500);
    let [many, _script] = document.warnings() else {
        panic!("{:?}", document.warnings());
    };
    assert_eq!((many.line, many.count), (2, 500));
    assert!(many.message.contains("#missing0") && many.message.ends_with("(500 like this)"));
}

/// Its attributes are parsed in several parts at once.
#[test]
fn a_large_document_keeps_each_warning_and_value_with_its_element() {
    let filler = "<g/>\n".repeat(1500);
    let document = load(&format!(
        r#"<rect x="a"/>{filler}<rect y="b"/>{filler}<rect width="100" height="100" fill="lime" rx="c"/>"#
    ));

    let lines: Vec<_> = document.warnings().iter().map(|it| it.line).collect();
    assert_eq!(lines, [1, 1501, 3001]);
    assert_eq!(Probe::of(&document).pixel(0.0, 50, 50), [0, 255, 0, 255]);
}

#[test]
fn what_changes_nothing_or_is_never_drawn_gives_none() {
    let initial = "list-style:outside none disc;border-image:none 100% / 1 / 0 stretch;\
                   text-emphasis:none rgb(0, 0, 0);text-emphasis-position:over right";
    let paragraph = |style: &str| {
        format!(
            r#"<foreignObject><p xmlns="http://www.w3.org/1999/xhtml" style="{style}"/></foreignObject>"#
        )
    };
    let passed_over = r#"<switch><rect/><g id="later"><rect style="zoom:2"/></g></switch>"#;

    let mut silent = vec![
        r#"<g style="perspective:none"/>"#.to_owned(),
        passed_over.to_owned(),
    ];
    let mut warned = vec![format!(r##"{passed_over}<use href="#later"/>"##)];
    if cfg!(feature = "html") {
        silent.push(paragraph(initial));
        warned.extend(["border-image:url(a.png) 1", "text-emphasis:dot red"].map(paragraph));
    }

    for body in silent {
        assert_eq!(messages(&load(&body)), [""; 0]);
    }
    for body in warned {
        assert_eq!(messages(&load(&body)).len(), 1, "{body}");
    }
}
