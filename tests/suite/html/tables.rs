//! Tables.

use super::*;

const PLAIN: &str = "table { border-spacing: 0 } td { padding: 0 }";

#[test]
fn columns_are_as_wide_as_their_content() {
    assert_area(
        "",
        r#"<table><tr><td>aaa</td></tr><tr><td>a</td><td id="it">bb</td></tr></table>"#,
        [24, 16, 38, 28],
    );
}

#[test]
fn a_wide_table_shares_what_is_left_among_its_free_columns() {
    let body = r#"<table width="100%"><tr><td width="20%"/><td width="8"/><td>a</td><td id="it">bb</td></tr></table>"#;
    assert_area(PLAIN, body, [52, 0, 100, 10]);
}

#[test]
fn a_narrow_table_wraps_but_never_cuts_a_word() {
    let body = r#"<table id="it" width="1"><tr><td>aaa bbbb</td><td>cc</td></tr></table>"#;
    assert_area(PLAIN, body, [0, 0, 36, 20]);
    assert_area(
        &format!("{PLAIN} table {{ table-layout: fixed; width: 20px }}"),
        body,
        [0, 0, 20, 20],
    );
}

#[test]
fn spans_widen_columns_and_skip_slots() {
    let body = r#"<table>
        <tr><td colspan="2">aaaaaaaa</td></tr>
        <tr><td rowspan="2">b</td><td>ccc</td></tr>
        <tr><td id="it">d</td></tr>
      </table>"#;
    assert_area(PLAIN, body, [12, 20, 48, 30]);
}

#[test]
fn cells_are_aligned_in_their_row() {
    let top = |keyword: &str| {
        let body = format!(
            r#"<table><tr><td height="30"/><td valign="{keyword}"><div id="it">a</div></td></tr></table>"#
        );
        area_at(&mut play(&html(PLAIN, &body)), 0.0)[1]
    };
    assert_eq!(["top", "middle", "bottom"].map(top), [0, 10, 20]);
}

#[test]
fn captions_headers_and_footers_take_their_places() {
    let body = "<table><tfoot><tr><td>c</td></tr></tfoot><caption>d</caption><tr><td>b</td></tr>
                <thead><tr><td>a</td></tr></thead></table>";
    assert_same(
        &format!("{PLAIN} caption {{ caption-side: bottom }}"),
        body,
        "a<br/>b<br/>c<br/>d",
    );
}

#[test]
fn the_wider_of_two_collapsed_borders_wins() {
    let css = "table { border-collapse: collapse } td { padding: 0; width: 10px; height: 10px }";
    let body = r#"<table><tr><td style="border-right: 2px solid red"/><td style="border-left: 4px solid lime"/></tr></table>"#;
    assert_draws_as(&html(css, body), &rect(10, 0, 4, 10, "lime"));
}

#[test]
fn a_row_shows_only_through_its_cells() {
    let css = "tr { background: red } td { padding: 5px }";
    assert_draws_as(
        &html(css, "<table><tr><td/><td/></tr></table>"),
        &(rect(2, 2, 10, 10, "red") + &rect(14, 2, 10, 10, "red")),
    );
}

/// As in each of Mermaid's labels.
#[test]
fn a_lone_cell_gets_a_table_of_its_own() {
    let css = "#it { display: table-cell; max-width: 40px } p { margin: 0 }";
    assert_area(
        css,
        r#"<div id="it"><span><p>aaa</p></span></div>"#,
        [0, 0, 18, 10],
    );
    assert_area(
        css,
        r#"<div id="it"><span><p>aaa bbb ccc</p></span></div>"#,
        [0, 0, 40, 30],
    );
}
