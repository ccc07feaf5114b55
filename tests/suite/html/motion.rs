//! Animations, transitions and events among boxes.

use super::*;

const IT: &str = r#"<div id="it"/>"#;

#[test]
fn an_animated_size_moves_what_follows() {
    let css = "#root::before { content: ''; display: block; animation: k 4s linear }
               #it { height: 5px } @keyframes k { from { height: 0 } to { height: 40px; margin-bottom: 8% } }";
    let mut probe = play(&html(css, IT));
    assert_eq!(
        [3.0, 1.0, 5.0].map(|time| area_at(&mut probe, time)[1]),
        [36, 12, 0]
    );
}

#[test]
fn each_kind_of_value_interpolates() {
    for (property, from, to, halfway) in [
        ("border-top-left-radius", "0", "10px 20%", "5 10%"),
        ("border-spacing", "2px", "4px 6px", "3 4"),
        ("z-index", "0", "3", "2"),
        ("flex-grow", "0", "3", "1.5"),
        (
            "box-shadow",
            "none",
            "4px 2px red",
            "rgba(255, 0, 0, 0.5) 2px 1px 0px",
        ),
        ("grid-template-rows", "0fr 10px", "1fr 20px", "0.5fr 15px"),
        ("aspect-ratio", "1", "4 / 1", "2"),
        ("counter-reset", "n 0", "n 10", "n 5"),
        ("vertical-align", "0", "8px", "4"),
    ] {
        let css = format!(
            "#it {{ animation: k 2s linear }} @keyframes k {{ from {{ {property}: {from} }} to {{ {property}: {to} }} }}"
        );
        assert_eq!(play(&html(&css, IT)).value(property, 1.0), halfway);
    }
}

#[test]
fn text_follows_what_it_inherits_from_outside() {
    let animation = r#"<animate attributeName="font-size" values="10;30" dur="2s"/>"#;
    let css = "#root { font-size: inherit } #it { height: 1em }";
    let mut probe = play(&format!("<g>{animation}{}</g>", html(css, IT)));
    assert_eq!(
        [0.0, 1.0].map(|time| area_at(&mut probe, time)[3]),
        [10, 20]
    );
}

#[test]
fn a_box_that_stops_being_hidden_is_laid_out() {
    let css = "p { margin: 0; display: none; animation: k 1s 1s forwards } @keyframes k { from, to { display: block } }";
    let mut probe = play(&html(css, r#"<p><b>a</b></p><div id="it"/>"#));
    assert_eq!(
        [0.0, 3.0, 0.5].map(|time| area_at(&mut probe, time)[1]),
        [0, 10, 0]
    );
}

#[test]
fn hovering_anything_in_a_box_starts_its_transition() {
    let css =
        "#it { width: 20px; height: 5px; transition: width 4s linear } #it:hover { width: 60px }
               b { position: absolute; left: 50px; top: 50px } b::after { content: 'x' }";
    let mut probe =
        play(&html(css, r#"<div id="it"><i><b/></i></div>"#)).with(&[(1.0, "move@53,55")]);
    assert_eq!(
        [1.0, 2.0].map(|time| area_at(&mut probe, time)[2]),
        [20, 30]
    );
}

#[test]
fn a_click_on_a_box_begins_an_animation_outside() {
    let outside = r#"<rect id="it"><set attributeName="x" to="7" begin="root.click"/></rect>"#;
    let body = html("", "<b>a</b>") + outside;
    assert_eq!(play(&body).with(&[(1.0, "click@3,5")]).value("x", 2.0), "7");
    assert_eq!(
        play(&body).with(&[(1.0, "click@3,50")]).value("x", 2.0),
        "0"
    );
}

#[test]
fn still_html_never_changes() {
    assert_eq!(
        play(&html("", "<p>a</p>"))
            .0
            .next_change(seconds(0.0))
            .unwrap(),
        None
    );
}
