//! What is left out of HTML, and what is refused.

use svgplay::{ErrorKind, Renderer};

use super::*;
use crate::limits::exercise_until;

fn exercise(css: &str, body: &str) -> Result<(), svgplay::Error> {
    exercise_until(
        svg(&html(css, body)).as_bytes(),
        Renderer::default(),
        96,
        None,
    )
}

#[test]
fn what_is_left_out_is_named() {
    for (css, body, name) in [
        ("", "<input>", "form control"),
        ("", "<iframe/>", "<iframe>"),
        ("", "<video/>", "<video>"),
        ("", "<script>go()</script>", "script"),
        ("", r#"<p onclick="go()"/>"#, "onclick"),
        (
            "",
            r#"<img src="https://example.invalid/a.png">"#,
            "example.invalid",
        ),
        ("p { columns: 2 }", "<p/>", "columns"),
        ("p { grid-template-columns: subgrid }", "<p/>", "subgrid"),
        ("", r#"<p style="padding: 4"/>"#, "padding"),
    ] {
        let messages = messages(&load(&html(css, body)));
        assert!(
            matches!(&messages[..], [only] if only.contains(name)),
            "{name}: {messages:?}"
        );
    }
}

#[test]
fn what_is_drawn_or_changes_nothing_has_no_warning() {
    let css = "p { border: 1px solid; padding: 2px; cursor: pointer; transform-style: preserve-3d; text-decoration-style: wavy }
               rect { columns: 2; flex: nonsense }";
    let body = html(css, r#"<p><a href="elsewhere.html">a</a></p>"#) + "<rect/>";
    assert_eq!(messages(&load(&body)), [""; 0]);
}

#[test]
fn html_in_the_svg_namespace_is_explained() {
    let messages = messages(&load(
        r#"<foreignObject width="9" height="9"><div>a</div></foreignObject>"#,
    ));
    assert!(messages[0].contains("xmlns"), "{messages:?}");
}

#[test]
fn each_limit_is_named() {
    let shadows = format!("p {{ box-shadow: {}0 0 red }}", "0 0 red, ".repeat(999));
    let wide_row = format!("<tr>{}</tr>", r#"<td colspan="1000"/>"#.repeat(300));

    for (css, body, name) in [
        ("", "<p/>".repeat(50_000), "CSS boxes"),
        ("", "a".repeat(100_001), "bytes of text"),
        ("", "<b>".repeat(300), "nested elements"),
        ("", wide_row, "slots in a table"),
        (
            "#root { display: grid; grid: auto / repeat(5000, 1px) }",
            String::new(),
            "tracks",
        ),
        (
            "#root { display: grid } p { grid-row: span 5000 }",
            "<p/>".into(),
            "tracks",
        ),
        (&shadows, "<p/>".repeat(300), "shadows"),
    ] {
        let error = exercise(css, &body).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit && error.to_string().contains(name),
            "{error}"
        );
    }
}

#[test]
fn the_deepest_boxes_are_laid_out_on_a_small_stack() {
    let body = "<div>a b ".repeat(240) + &"</div>".repeat(240);
    let run = move || {
        for display in [
            "block",
            "inline",
            "inline-block",
            "flex",
            "grid",
            "table-cell",
        ] {
            exercise(
                &format!("div {{ display: {display}; overflow: hidden }}"),
                &body,
            )
            .unwrap();
        }
    };
    std::thread::Builder::new()
        .stack_size(1 << 20)
        .spawn(run)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn extreme_lengths_do_no_harm() {
    let body = r#"<p>a <b>b</b> <i style="float: left">c</i></p><table><td>d</td></table><ul><li>e</li></ul>"#;
    for property in [
        "width",
        "margin",
        "padding",
        "border-width",
        "font-size",
        "line-height",
        "letter-spacing",
        "text-indent",
    ] {
        for length in ["1e30px", "-1e30px", "1e30%"] {
            exercise(
                &format!("#root * {{ border: solid; {property}: {length} }}"),
                body,
            )
            .unwrap();
        }
    }
}
