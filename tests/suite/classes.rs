//! An animated `class` starts CSS animations and transitions as a hover does.

use crate::support::{Probe, load, play, seconds};

const RAMP: &str = "@keyframes k { from { x: 0px } to { x: 100px } }";

fn with_classes(css: &str, animations: &str) -> Probe {
    play(&format!(
        r#"<style>{css} {RAMP}</style><g><rect id="it">{animations}</rect></g>"#
    ))
}

/// It is on for the first second of every two.
const BLINKS: &str =
    r#"<animate attributeName="class" values="on;off" dur="2s" repeatCount="indefinite"/>"#;

#[test]
fn one_elements_class_does_not_restart_anothers_animation() {
    let mut probe = play(&format!(
        r#"<style>.on {{ animation: k 4s linear }} .off {{ fill: red }} {RAMP}</style>
        <rect id="it"><set attributeName="class" to="on"/></rect>
        <rect><set attributeName="class" to="off" begin="1s"/></rect>"#
    ));
    assert_eq!(probe.values("x", [0.5, 2.0]), ["12.5", "50"]);
}

#[test]
fn an_animation_starts_at_the_step_that_brings_its_class() {
    let mut probe = with_classes(
        ".on { animation: k 4s linear }",
        r#"<animate attributeName="class" values="off;on" dur="20s" fill="freeze"/>"#,
    );
    assert_eq!(probe.value("x", 11.0), "25");
    assert_eq!(probe.0.timing().duration, Some(seconds(20.0)));
}

#[test]
fn a_looping_class_restarts_its_animation_in_every_round() {
    let mut probe = with_classes(".on { animation: k 4s linear }", BLINKS);

    assert_eq!(probe.values("x", [0.5, 2.5, 86_400.5]), ["12.5"; 3]);
    let repeat = probe.0.timing().repeat.unwrap();
    assert_eq!((repeat.start, repeat.period), (seconds(0.0), seconds(2.0)));
}

#[test]
fn an_animation_that_every_class_has_runs_on() {
    let mut probe = with_classes(
        "#it { animation: k 10s linear infinite } .on { fill: red }",
        BLINKS,
    );
    assert_eq!(probe.values("x", [2.5, 7.5, 86_405.0]), ["25", "75", "50"]);
}

#[test]
fn an_animation_that_a_class_pauses_gains_only_while_it_runs() {
    let mut probe = with_classes(
        "rect { animation: k 10s linear infinite } .off { animation-play-state: paused }",
        BLINKS,
    );
    assert_eq!(
        probe.values("x", [0.5, 1.5, 2.5, 20_005.5]),
        ["5", "10", "15", "30"]
    );
    assert_eq!(probe.0.timing().repeat.unwrap().period, seconds(20.0));
}

#[test]
fn a_transition_runs_when_a_class_comes_and_when_it_goes() {
    let mut probe = with_classes("rect { transition: x .5s linear } .on { x: 100px }", BLINKS);
    assert_eq!(
        probe.values("x", [2.125, 3.125, 1001.125]),
        ["25", "75", "75"]
    );
}

#[test]
fn a_hover_and_a_class_are_seen_together() {
    let mut probe =
        with_classes(".on:hover { animation: k 1s linear }", BLINKS).with(&[(100.25, "hover#it")]);
    assert_eq!(probe.values("x", [100.5, 102.5]), ["25", "50"]);
}

#[test]
fn classes_that_loop_apart_are_followed_apart() {
    let rects: String = [353, 367, 379, 397, 409, 421]
        .map(|length| {
            format!(
                "<rect>{}</rect>",
                BLINKS.replace("2s", &format!("{length}ms"))
            )
        })
        .concat();
    let document = load(&format!(
        r#"<style>.on {{ animation: k 4s linear }} {RAMP}</style>{rects}<rect id="it">{BLINKS}</rect>"#
    ));
    assert_eq!(Probe::of(&document).value("x", 8_640_000.5), "12.5");
}
