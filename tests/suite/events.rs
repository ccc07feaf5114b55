//! Events, hit testing and transitions.

use crate::support::{Probe, play, seconds};

/// A square in a group, with a `<set>` that shows when it began.
fn began(timing: &str, events: &[(f64, &str)]) -> Vec<f64> {
    let body = format!(
        r##"<g id="group"><rect id="it" width="50" height="50">
            <set id="s" attributeName="rx" to="1" dur="1s" {timing}/></rect></g>
        <a href="#s"><rect x="60" width="40" height="40"/></a>"##
    );

    play(&body).with(events).0.animations(seconds(99.0))[0]
        .intervals
        .iter()
        .map(|(begin, _)| begin.as_secs())
        .collect()
}

fn target(probe: &mut Probe, time: f64, x: f64, y: f64) -> Option<String> {
    probe.0.element_at(seconds(time), x, y).unwrap()
}

#[test]
fn each_event_begins_what_waits_for_it() {
    let events = [
        (1.0, "move@9,9"),
        (3.0, "down@9,9"),
        (5.0, "up@9,9"),
        (7.0, "move@20,20"),
        (9.0, "move@90,90"),
        (11.0, "key=k"),
        (13.0, "begin#s"),
    ];

    for (begin, times) in [
        ("mouseover", &[1.0][..]),
        ("mousedown", &[3.0]),
        ("focusin", &[3.0]),
        ("mouseup", &[5.0]),
        ("group.click + 1s", &[6.0]),
        ("mousemove", &[1.0, 7.0]),
        ("group.mouseout", &[9.0]),
        ("accessKey(k)", &[11.0]),
    ] {
        assert_eq!(
            began(&format!(r#"begin="{begin}""#), &events),
            [times, &[13.0]].concat(),
            "{begin}"
        );
    }
}

#[test]
fn a_click_needs_the_press_and_the_release_on_one_element() {
    assert_eq!(
        began(r#"begin="click""#, &[(1.0, "down@9,9"), (2.0, "up@90,90")]),
        [0.0; 0]
    );
}

#[test]
fn one_event_does_not_both_begin_and_end() {
    let body = r#"<rect id="it" width="50" height="50">
        <set attributeName="rx" to="1" begin="click" end="click" restart="whenNotActive"/></rect>"#;
    let mut probe = play(body).with(&[
        (1.0, "click@25,25"),
        (2.0, "click@25,25"),
        (3.0, "click@25,25"),
    ]);
    assert_eq!(probe.values("rx", [1.5, 2.5, 3.5]), ["1", "0", "1"]);
}

#[test]
fn events_may_be_sent_in_any_order() {
    assert_eq!(
        began(
            r#"begin="click""#,
            &[(4.0, "click@9,9"), (1.0, "click@9,9")]
        ),
        [1.0, 4.0]
    );
}

#[test]
fn a_link_begins_an_animation_or_seeks_to_it() {
    assert_eq!(
        began(r#"begin="indefinite""#, &[(2.0, "click@70,9")]),
        [2.0]
    );

    let body = r##"<a href="#s"><rect id="it" width="99" height="99">
        <animate id="s" attributeName="y" from="0" to="8" begin="10s" dur="8s"/></rect></a>"##;
    assert_eq!(
        play(body)
            .with(&[(1.0, "click@9,9")])
            .values("y", [0.5, 3.0]),
        ["0", "2"]
    );
}

#[test]
fn hit_testing_follows_animation_clips_and_pointer_events() {
    let mut moving = play(
        r#"<rect id="it" width="20" height="20">
            <animate attributeName="x" to="80" dur="2s"/></rect>"#,
    );

    assert_eq!(
        [
            target(&mut moving, 1.0, 10.0, 10.0),
            target(&mut moving, 1.0, 50.0, 10.0)
        ],
        [None, Some("it".into())]
    );

    for (attributes, inside, on_edge) in [
        (r#"fill="none" stroke="red""#, false, true),
        (r#"fill="none" pointer-events="all""#, true, true),
        (r#"visibility="hidden""#, false, false),
        (r#"visibility="hidden" pointer-events="fill""#, true, false),
        (r#"opacity="0""#, true, false),
        (r#"pointer-events="none" stroke="red""#, false, false),
        (
            r#"stroke="red" style="clip-path: inset(0 0 0 20px)""#,
            true,
            false,
        ),
    ] {
        let mut probe = play(&format!(
            r#"<circle cx="50" cy="50" r="30" stroke-width="10" {attributes}/>"#
        ));
        assert_eq!(
            [50.0, 17.0].map(|x| target(&mut probe, 0.0, x, 50.0).is_some()),
            [inside, on_edge],
            "{attributes}"
        );
    }
}

#[test]
fn a_reversed_transition_is_shortened() {
    let body = r#"<style>rect { transition: y 4s linear } rect:hover { y: 8px }</style>
        <rect id="it" width="99" height="99"/>"#;
    let mut probe = play(body).with(&[(1.0, "move@50,50"), (3.0, "move@-1,-1")]);
    assert_eq!(
        probe.values("y", [2.0, 3.0, 4.0, 5.0]),
        ["2", "4", "2", "0"]
    );
}

#[test]
fn active_starts_an_animation_and_hover_pauses_it() {
    let body = r#"<style>rect:active { animation: k 8s linear }
        #it:hover { animation-play-state: paused } @keyframes k { to { y: 8px } }</style>
        <rect id="it" width="99" height="99"/>"#;
    assert_eq!(
        play(body)
            .with(&[
                (1.0, "down@50,50"),
                (3.0, "move@-1,-1"),
                (5.0, "move@50,50")
            ])
            .values("y", [2.0, 4.0, 7.0]),
        ["0", "1", "2"]
    );
}
