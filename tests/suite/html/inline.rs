//! Lines, lists and generated content.

use super::*;

#[test]
fn lines_break_between_words() {
    assert_same(
        "#root { width: 42px }",
        "aaa  bbb\n ccc-ddd eeeeeeeeee f",
        "aaa bbb<br/>ccc-ddd<br/>eeeeeeeeee<br/>f",
    );
}

#[test]
fn white_space_decides_what_is_kept_and_what_wraps() {
    for (keyword, expected) in [
        ("normal", "a b c<br/>ddd"),
        ("nowrap", "a b c ddd"),
        ("pre", "a&#160;&#160;b<br/>c&#160;&#160;&#160;ddd"),
        ("pre-wrap", "a&#160;&#160;b<br/>c<br/>ddd"),
        ("pre-line", "a b<br/>c ddd"),
    ] {
        assert_same(
            &format!("#root {{ width: 30px; tab-size: 4; white-space: {keyword} }}"),
            "a  b\nc\tddd",
            expected,
        );
    }
}

#[test]
fn a_word_breaks_only_if_it_is_allowed_to() {
    let css = |declaration: &str| format!("#root {{ width: 24px; {declaration} }}");
    assert_same(&css("word-break: break-all"), "a bcdefg", "a bc<br/>defg");
    assert_same(
        &css("overflow-wrap: break-word"),
        "a bcdefg",
        "a<br/>bcde<br/>fg",
    );
    assert_same(&css(""), "abc&#173;def", "abc-<br/>def");
    assert_same(&css(""), "abc<wbr>def", "abc<br/>def");
}

#[test]
fn a_line_break_may_be_left_open() {
    for written in ["a<br>b", "a<br></br>b", "a<br />b"] {
        assert_area(
            "",
            &format!(r#"<div id="it">{written}</div>"#),
            [0, 0, 100, 20],
        );
    }
    assert!(svgplay::Document::from_bytes(svg("<g><br></g>"), &options()).is_err());
}

#[test]
fn lines_are_aligned_and_indented() {
    let left = |declaration: &str| {
        let body = html(
            &format!("#root {{ {declaration} }}"),
            r#"aaaa <b id="it" style="font: inherit">bb</b> cccccccccccc"#,
        );
        area_at(&mut play(&body), 0.0)[0]
    };

    assert_eq!(left("text-indent: 10%"), 40);
    assert_eq!(left("text-align: center"), 59);
    assert_eq!(left("text-align: right"), 88);
    assert_eq!(left("text-align: justify"), 88);
    assert_eq!(left("direction: rtl"), 88);
}

#[test]
fn an_inline_box_has_its_edges_only_at_its_ends() {
    let css = "#root { width: 40px; line-height: 20px; color: transparent } span { border: solid red; border-width: 0 4px }";
    assert_draws_as(
        &html(css, "<span>aaaa bbb</span>"),
        &(rect(0, 4, 4, 11, "red") + &rect(18, 24, 4, 11, "red")),
    );
}

#[test]
fn vertical_align_places_an_inline_block_in_its_line() {
    let top = |keyword: &str| {
        let css = format!(
            "i {{ display: inline-block; width: 4px; height: 40px }} #it {{ height: 4px; vertical-align: {keyword} }}"
        );
        area_at(&mut play(&html(&css, r#"<i/><i id="it"/>"#)), 0.0)[1]
    };
    assert_eq!(
        ["baseline", "top", "bottom", "middle", "10px", "text-top"].map(top),
        [36, 0, 38, 35, 26, 31]
    );
}

#[test]
fn an_inline_block_shrinks_to_fit_and_stands_on_its_last_line() {
    let css = "p { display: inline-block; margin: 0 } #it { display: inline-block }";
    assert_area(
        css,
        r#"<p>a<br/>bcd</p><span id="it">e</span>"#,
        [18, 10, 24, 20],
    );
}

#[test]
fn a_block_in_an_inline_splits_its_lines() {
    assert_same("", "a<span>b<div>c</div>d</span>e", "ab<br/>c<br/>de");
}

#[test]
fn what_does_not_fit_ends_with_an_ellipsis() {
    let clipped = "#root { width: 30px; overflow: hidden; height: 30px }";
    assert_same(
        &format!("{clipped} #root {{ text-overflow: ellipsis }}"),
        "abcdefg",
        "abcd…",
    );
    assert_same(
        &format!("{clipped} #root {{ display: -webkit-box; -webkit-line-clamp: 2 }}"),
        "aaa bbb ccc",
        "aaa<br/>bbb…",
    );
}

#[test]
fn an_override_reverses_each_line_by_itself() {
    assert_same(
        "#root { width: 30px }",
        r#"<bdo dir="rtl">ab cd ef gh</bdo>"#,
        "dc ba<br/>hg fe",
    );
}

#[test]
fn lists_count_their_items() {
    let css = "ol { margin: 0; padding-left: 24px }";
    assert_same(
        css,
        r#"<ol start="9"><li>a</li><li><div>b</div></li></ol>"#,
        "&#160;9. a<br/>10. b",
    );
    assert_same(
        css,
        r#"<ol type="i" reversed=""><li>a</li><li>b</li></ol>"#,
        "ii. a<br/>&#160;i. b",
    );
    assert_same(
        &format!("{css} li::marker {{ content: '>' }}"),
        "<ol><li>a</li></ol>",
        "&#160;&#160;&#160;&gt;a",
    );
}

#[test]
fn a_bullet_is_a_shape_outside_its_item() {
    let [left, _, right, _] = ink(&html(
        "ul { margin: 0; list-style: square }",
        "<ul><li/></ul>",
    ));
    assert_eq!([left, right], [27, 30]);
}

#[test]
fn generated_content_has_strings_attributes_counters_and_quotes() {
    let css = "div { counter-reset: n } p { margin: 0; counter-increment: n }
               p::before { content: counters(n, '.') ' ' attr(title) } p:last-child:after { content: '!' }";
    assert_same(
        css,
        r#"<p title="x"/><div><p/><p><q>a</q></p></div>"#,
        "1 x<br/>1.1<br/>1.2 “a”!",
    );
}

#[test]
fn the_longhands_of_white_space_are_set_apart_and_together() {
    let body = "<p>one   two three four five\nsix</p>";
    for (longhands, shorthand) in [
        ("white-space-collapse: preserve", "pre-wrap"),
        ("white-space-collapse: preserve-breaks", "pre-line"),
        ("text-wrap: nowrap", "nowrap"),
        ("white-space: preserve nowrap", "pre"),
        ("white-space: pre; text-wrap-mode: wrap", "pre-wrap"),
    ] {
        let drawn = |style: &str| picture(&html(&format!("p {{ {style} }}"), body));
        assert!(
            drawn(longhands) == drawn(&format!("white-space: {shorthand}")),
            "{longhands}"
        );
        assert!(drawn(longhands) != drawn(""), "{longhands}");
    }
}

#[test]
fn xml_space_does_not_reach_html() {
    let plain = html("", "\n  two   words");
    assert_draws_as(&format!(r#"<g xml:space="preserve">{plain}</g>"#), &plain);
}

#[test]
fn the_annotation_of_a_formula_is_hidden() {
    let math = r#"<math xmlns="http://www.w3.org/1998/Math/MathML"><semantics><mi>x</mi><annotation>y</annotation></semantics></math>"#;
    assert_same("", math, "x");
}
