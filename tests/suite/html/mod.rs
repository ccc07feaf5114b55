//! HTML in `<foreignObject>`.

mod blocks;
mod inline;
mod limits;
mod motion;
mod painting;
mod tables;

use crate::support::*;

/// Some HTML that fills the document. Its characters are 6 px wide, and its lines 10 px tall.
fn html(css: &str, body: &str) -> String {
    format!(
        r#"<style>#root {{ font: 9.966px/10px monospace }} {css}</style>
           <foreignObject width="100" height="100">
             <div id="root" xmlns="http://www.w3.org/1999/xhtml">{body}</div>
           </foreignObject>"#
    )
}

/// The left, top, right and bottom of the element whose id is `it`.
fn area_at(probe: &mut Probe, time: f64) -> [i32; 4] {
    let state = probe.state(time);
    let [x, y, width, height] = state.frame_bbox.expect("it has no box");
    [x, y, x + width, y + height].map(|edge| edge.round() as i32)
}

#[track_caller]
fn assert_area(css: &str, body: &str, expected: [i32; 4]) {
    assert_eq!(
        area_at(&mut play(&html(css, body)), 0.0),
        expected,
        "{css}\n{body}"
    );
}

#[track_caller]
fn assert_same(css: &str, body: &str, equivalent: &str) {
    assert_draws_as(&html(css, body), &html("", equivalent));
}

fn rect(x: i32, y: i32, width: i32, height: i32, fill: &str) -> String {
    format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}"/>"#)
}
