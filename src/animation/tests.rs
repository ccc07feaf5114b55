use std::sync::Arc;

use kurbo::Size;

use super::{Activity, CompiledDocument, EventType, Sampler, Signal, Timeline};
use crate::base::deadline::Effort;
use crate::base::error::Warnings;
use crate::css::font::Fonts;
use crate::css::style::{Environment, Interaction, load_style_sheets};
use crate::css::value::Attr;
use crate::document::{self, ElementId, Links};
use crate::timing::{End, Sampled, Time};

fn seconds(seconds: f64) -> Time {
    Time::from_secs(seconds)
}

/// A document whose `<rect id="it" x="10">` holds the animations and has the style rules.
fn timeline(animations: &str, css: &str) -> Timeline {
    let svg = format!(r#"<svg><rect id="it" x="10">{animations}</rect><style>{css}</style></svg>"#);
    let warnings = &mut Warnings::default();

    let dom = document::parse(svg.as_bytes(), warnings).unwrap();
    let sheet = load_style_sheets(&dom, &[], &Links::default(), warnings).unwrap();
    let fonts = Fonts::new(Arc::default(), &[], &Links::default(), warnings);
    let compiled =
        CompiledDocument::compile(dom, sheet, Arc::new(fonts), Effort::default(), warnings)
            .unwrap();

    let environment = Environment {
        viewport: Size::new(200.0, 100.0),
        prefers_dark: false,
        prefers_reduced_motion: false,
    };
    Timeline::new(Arc::new(compiled), environment, warnings).unwrap()
}

fn it(timeline: &Timeline) -> ElementId {
    timeline.document.dom.by_id("it").unwrap()
}

fn sample(timeline: &Timeline, attr: Attr, time: f64) -> Sampled<String> {
    let sampler = Sampler::new(timeline, seconds(time));
    let current = sampler
        .style(it(timeline), &sampler.initial_style(), None)
        .current;
    current.validity.with(current.style.get(attr).to_string())
}

/// The animated element's `x` at each of the times.
fn xs(timeline: &Timeline, times: &[f64]) -> String {
    let values: Vec<String> = times
        .iter()
        .map(|time| sample(timeline, Attr::X, *time).value)
        .collect();
    values.join(" ")
}

fn animate(attributes: &str) -> Timeline {
    timeline(&format!(r#"<animate attributeName="x" {attributes}/>"#), "")
}

fn keyframes(animation: &str, frames: &str) -> Timeline {
    timeline(
        "",
        &format!("#it {{ animation: k {animation} }} @keyframes k {{ {frames} }}"),
    )
}

const RAMP: &str = "from { x: 0px } to { x: 100px }";

#[test]
fn each_kind_of_animation_starts_where_smil_says() {
    for (attributes, expected) in [
        (r#"from="20" to="40""#, "20 30 10"),
        (r#"from="20" by="40""#, "20 40 10"),
        (r#"to="40""#, "10 25 10"),
        (r#"by="40""#, "10 30 10"),
        (r#"values="0;40" additive="sum""#, "10 30 10"),
        (r#"to="40" additive="sum" fill="freeze""#, "10 25 40"),
    ] {
        let timeline = animate(&format!(r#"dur="2s" {attributes}"#));
        assert_eq!(xs(&timeline, &[0.0, 1.0, 2.0]), expected, "{attributes}");
    }
}

#[test]
fn each_calc_mode_divides_the_duration_in_its_own_way() {
    for (attributes, expected) in [
        (r#"calcMode="linear""#, "5 10 25"),
        (r#"calcMode="discrete""#, "0 10 40"),
        (r#"calcMode="paced""#, "10 20 30"),
        (r#"keyTimes="0;.25;1""#, "10 20 30"),
        (r#"calcMode="discrete" keyTimes="0;.2;.5""#, "10 40 40"),
        // The first spline is at (0.5, 0.875) halfway, and the second is straight.
        (
            r#"calcMode="spline" keySplines="0 1 1 1;0 0 1 1""#,
            "8.75 10 25",
        ),
    ] {
        let timeline = animate(&format!(r#"values="0;10;40" dur="4s" {attributes}"#));
        assert_eq!(xs(&timeline, &[1.0, 2.0, 3.0]), expected, "{attributes}");
    }
}

#[test]
fn keys_that_do_not_fit_the_values_disable_the_animation() {
    for keys in [
        r#"keyTimes="0;1""#,
        r#"keyTimes=".1;.5;1""#,
        r#"keyTimes="0;.5;.9""#,
        r#"keyTimes="0;2;1""#,
        r#"calcMode="spline" keySplines="0 0 1 1""#,
        r#"calcMode="spline" keySplines="0 0 1 1;0 0 1 1 1""#,
    ] {
        let timeline = animate(&format!(r#"values="0;50;90" dur="2s" {keys}"#));
        assert_eq!(xs(&timeline, &[1.0]), "10", "{keys}");
    }
}

#[test]
fn repeats_accumulate_the_last_value_and_freeze_at_its_end() {
    let timeline =
        animate(r#"values="2;6" dur="1s" repeatCount="3" accumulate="sum" fill="freeze""#);
    assert_eq!(xs(&timeline, &[0.5, 1.5, 2.5, 9.0]), "4 10 16 18");
}

#[test]
fn a_later_begin_wins_and_then_a_time_dependent_over_its_syncbase() {
    let set = |to, timing| format!(r#"<set attributeName="x" to="{to}" {timing}/>"#);

    let later_first = set(1, r#"begin="2s""#) + &set(2, r#"begin="1s""#);
    assert_eq!(xs(&timeline(&later_first, ""), &[0.0, 1.0, 2.0]), "10 2 1");

    let dependent_first = set(1, r#"begin="b.begin""#) + &set(2, r#"id="b" begin="1s""#);
    assert_eq!(xs(&timeline(&dependent_first, ""), &[1.0]), "1");
}

#[test]
fn css_animations_are_over_smil_and_important_is_over_both() {
    let set = r#"<set attributeName="x" to="5"/>"#;
    let css = "#it { animation: k 2s linear } @keyframes k { to { x: 25px } }";
    assert_eq!(xs(&timeline(set, css), &[1.0, 3.0]), "15 5");

    let important = format!("{css} #it {{ x: 7px !important }}");
    assert_eq!(xs(&timeline(set, &important), &[1.0]), "7");
}

#[test]
fn direction_and_fill_choose_the_end_that_is_shown() {
    for (animation, expected) in [
        ("", "10 25 25 10"),
        ("backwards", "0 25 25 10"),
        ("forwards reverse", "10 75 75 0"),
        ("both alternate", "0 25 75 0"),
        ("both alternate-reverse", "100 75 25 100"),
        ("both paused", "0 0 0 0"),
    ] {
        let timeline = keyframes(&format!("4s 1s 2 linear {animation}"), RAMP);
        assert_eq!(
            xs(&timeline, &[0.0, 2.0, 6.0, 9.0]),
            expected,
            "{animation}"
        );
    }
}

#[test]
fn a_step_is_not_taken_before_the_animation_starts() {
    let timeline = keyframes("4s 1s steps(4, start) both", RAMP);
    assert_eq!(xs(&timeline, &[0.0, 1.0, 2.0]), "0 25 50");
}

#[test]
fn a_value_holds_until_its_next_step_and_no_longer() {
    for timeline in [
        animate(r#"values="0;1;2;3" calcMode="discrete" dur="4s""#),
        animate(r#"values="0;5;5;9;0" dur="4s""#),
        keyframes("4s steps(4)", RAMP),
        keyframes("4s steps(4) reverse", RAMP),
        keyframes("4s steps(2)", "25% { x: 0px } 75% { x: 8px }"),
    ] {
        let validity = sample(&timeline, Attr::X, 1.5).validity;
        assert!(validity.contains(seconds(1.99)) && !validity.contains(seconds(2.0)));
        assert!(!validity.is_moving());
    }

    assert!(
        sample(&keyframes("4s", RAMP), Attr::X, 1.5)
            .validity
            .is_moving()
    );
    assert_eq!(
        sample(&keyframes("4s", RAMP), Attr::X, 4.0)
            .validity
            .until(),
        End::Indefinite
    );
}

#[test]
fn a_reversed_transition_takes_only_as_long_as_it_had_run() {
    let mut timeline = timeline("", "#it { transition: x 4s linear } #it:hover { x: 50px }");
    let hovered = vec![it(&timeline)];
    timeline
        .interact(
            seconds(1.0),
            Interaction {
                hovered,
                ..Interaction::default()
            },
        )
        .unwrap();
    timeline
        .interact(seconds(2.0), Interaction::default())
        .unwrap();

    assert_eq!(xs(&timeline, &[0.5, 1.5, 2.0, 2.5, 3.0]), "10 15 20 15 10");
    assert_eq!(Activity::extent(&timeline).settled, seconds(3.0));
}

#[test]
fn motion_follows_the_path_and_accumulates_its_end() {
    let motion = |attributes: &str, time| {
        let element = format!(r#"<animateMotion path="M0 0H10V30" dur="4s" {attributes}/>"#);
        sample(&timeline(&element, ""), Attr::Motion, time).value
    };

    assert_eq!(
        motion(r#"rotate="auto""#, 2.0),
        "translate(10px, 10px) rotate(90deg)"
    );
    assert_eq!(
        motion(r#"rotate="auto-reverse""#, 0.5),
        "translate(5px, 0px) rotate(180deg)"
    );
    assert_eq!(
        motion(r#"calcMode="linear""#, 2.0),
        "translate(10px, 0px) rotate(0deg)"
    );
    assert_eq!(
        motion(r#"repeatCount="3" accumulate="sum""#, 8.5),
        "translate(25px, 60px) rotate(0deg)"
    );
}

#[test]
fn an_event_begins_an_animation_until_it_is_rewound() {
    let mut timeline = animate(r#"values="0;8" begin="click+1s" dur="2s""#);
    let target = it(&timeline);
    assert_eq!(
        timeline
            .signal(seconds(1.0), Signal::Event(target, EventType::MouseUp))
            .unwrap(),
        []
    );
    assert_eq!(
        timeline
            .signal(seconds(1.0), Signal::Event(target, EventType::Click))
            .unwrap(),
        [target]
    );
    assert_eq!(xs(&timeline, &[1.5, 3.0]), "10 4");

    timeline.rewind(seconds(1.0)).unwrap();
    assert_eq!(xs(&timeline, &[3.0]), "4");
    timeline.rewind(seconds(0.5)).unwrap();
    assert_eq!(xs(&timeline, &[3.0]), "10");
}

#[test]
#[cfg(feature = "check")]
fn a_lead_in_is_staggered_once_only_the_delays_of_loops_are_left() {
    let staggered_from = |animations: &str| {
        let css = format!("#it {{ animation: {animations} }} @keyframes k {{ {RAMP} }}");
        Activity::extent(&timeline("", &css)).staggered_from()
    };

    let loops = "k 4s 1s infinite, k 4s 3s infinite";
    assert_eq!(staggered_from(loops), Some(seconds(1.0)));
    assert_eq!(
        staggered_from(&format!("{loops}, k 2s")),
        Some(seconds(2.0))
    );
    assert_eq!(staggered_from("k 4s infinite, k 4s 5s infinite"), None);
    assert_eq!(staggered_from("k 4s"), None);
}

#[test]
fn loops_come_round_together_at_their_common_multiple() {
    let smil = r#"<animate attributeName="y" to="9" begin="1s" dur="3s" repeatDur="indefinite"/>"#;
    let css = format!("#it {{ animation: k 2s infinite alternate }} @keyframes k {{ {RAMP} }}");

    let timeline = timeline(smil, &css);
    let extent = Activity::extent(&timeline);
    assert_eq!(
        (extent.settled, extent.period()),
        (seconds(1.0), Some(seconds(12.0)))
    );

    let growing = animate(r#"by="1" dur="1s" repeatCount="indefinite" accumulate="sum""#);
    assert_eq!(Activity::extent(&growing).period(), None);
}

#[test]
fn easings_between_keyframes_that_are_close_together() {
    let frames = "from, 25% { x: 0px } 75%, to { x: 100px }";
    assert_eq!(xs(&keyframes("4s linear", frames), &[1.5]), "25");
    assert_eq!(
        xs(&keyframes("4s linear(0, 0.2 50%, 1)", RAMP), &[1.0, 3.0]),
        "10 60"
    );

    // A count of steps must be whole, or the declaration is ignored.
    assert_eq!(xs(&keyframes("4s steps(2.5)", RAMP), &[2.0]), "10");
}

#[test]
fn a_keyframe_has_its_own_composite_operation() {
    let frames = "from { x: 0px; animation-composition: add } to { x: 100px }";
    assert_eq!(xs(&keyframes("2s linear", frames), &[1.0]), "55");
}

#[test]
fn lengths_are_paced_and_max_cuts_an_interval_short() {
    assert_eq!(
        xs(
            &animate(r#"values="0;10;40" calcMode="paced" dur="4s""#),
            &[2.0]
        ),
        "20"
    );
    assert_eq!(
        xs(
            &animate(r#"from="0" to="80" dur="4s" max="2s""#),
            &[1.0, 3.0]
        ),
        "20 10"
    );
}

#[test]
fn a_dependent_has_priority_over_its_syncbase() {
    let sets =
        r#"<set attributeName="x" to="1" begin="b.begin"/><set id="b" attributeName="x" to="2"/>"#;
    assert_eq!(xs(&timeline(sets, ""), &[1.0]), "1");
}

#[test]
fn a_restart_forgets_the_ends_that_events_gave() {
    let mut timeline = animate(r#"from="0" to="100" dur="10s" begin="0s;2s" end="click+3s""#);
    timeline
        .signal(seconds(1.0), Signal::Event(it(&timeline), EventType::Click))
        .unwrap();
    assert_eq!(xs(&timeline, &[5.0]), "30");
}

#[test]
fn an_empty_interval_is_followed_by_one_with_a_later_end() {
    let timeline = animate(r#"from="0" to="100" dur="10s" begin="1s" end="1s;5s""#);
    assert_eq!(xs(&timeline, &[3.0, 6.0]), "20 10");
}

fn hover(timeline: &mut Timeline, time: f64) {
    let interaction = Interaction {
        hovered: vec![it(timeline)],
        ..Interaction::default()
    };
    timeline.interact(seconds(time), interaction).unwrap();
}

#[test]
fn an_animation_keeps_its_clock_through_a_change_of_style() {
    let css = format!(
        "#it {{ animation: k 10s linear 1s }} #it:hover {{ y: 1px }} @keyframes k {{ {RAMP} }}"
    );
    let mut timeline = timeline("", &css);
    hover(&mut timeline, 20.0);

    assert_eq!(xs(&timeline, &[25.0]), "10");
    assert_eq!(Activity::extent(&timeline).settled, seconds(20.0));

    let interval = Activity::of(&timeline)
        .listings(Time::MAX)
        .remove(0)
        .intervals
        .next();
    assert_eq!(interval, Some((seconds(1.0), End::At(seconds(11.0)))));
}

#[test]
fn a_moving_transform_leaves_the_content_valid() {
    let timeline = keyframes("2s", "to { transform: scale(2) }");
    let sampler = Sampler::new(&timeline, seconds(1.0));
    let style = sampler.style(it(&timeline), &sampler.initial_style(), None);

    assert!(style.current.validity.is_moving());
    assert!(style.content_validity.contains(seconds(1.5)));
}

#[test]
fn a_value_that_is_inherited_on_request_lasts_no_longer_than_its_parent() {
    let timeline = timeline(r#"<set attributeName="x" to="inherit"/>"#, "");
    let sampler = Sampler::new(&timeline, seconds(1.0));

    let mut parent = sampler.initial_style();
    parent.validity = crate::timing::Validity::moving(seconds(1.0));
    assert!(
        sampler
            .style(it(&timeline), &parent, None)
            .current
            .validity
            .is_moving()
    );
}

#[test]
fn children_are_unaffected_by_an_animated_value_that_they_had_already() {
    let timeline = timeline(
        r#"<set attributeName="visibility" to="visible" begin="1s"/>
           <set attributeName="visibility" to="hidden" begin="2s"/>"#,
        "",
    );
    let parent = Sampler::new(&timeline, Time::ZERO).initial_style();
    let mut animated = Sampler::new(&timeline, Time::ZERO).style(it(&timeline), &parent, None);
    let first = animated.current.for_children.clone();

    let inherited = [1.0, 2.0].map(|time| {
        Sampler::new(&timeline, seconds(time)).advance(it(&timeline), &parent, &mut animated);
        animated.current.for_children.clone()
    });

    assert!(std::sync::Arc::ptr_eq(&inherited[0], &first));
    assert!(!inherited[1].is_visible());
}

#[test]
fn a_style_that_is_advanced_has_the_very_values_of_a_fresh_one() {
    let x = r#"<animate attributeName="x" values="0;70;70;30" dur="1.3s" repeatCount="2.5""#;
    let turn = "@keyframes turn { 40% { transform: rotate(50deg) } to { transform: scale(2) } }";
    let smil = [
        format!("{x}/>"),
        format!(r#"{x} fill="freeze" keyTimes="0;.25;.25;1"/>"#),
        format!(r#"{x} calcMode="spline" keySplines="0 .5 .5 1;0 0 1 1;1 0 0 1"/>"#),
        format!(r#"{x}/><set attributeName="x" to="5" begin=".21s" dur=".1s"/>"#),
        format!(r#"{x}/><set attributeName="y" to="5" begin=".21s" dur=".1s"/>"#),
        format!(r#"{x}/><set attributeName="font-size" to="5" begin=".21s"/>"#),
        format!(r#"{x}/><animate attributeName="opacity" from="0" to="1" dur=".7s"/>"#),
        format!(r#"{x} accumulate="sum"/><animate attributeName="y" by="2em" dur="3s"/>"#),
        r#"<animateTransform attributeName="transform" from="1 2" by="9 9" dur="2s"/>"#.into(),
        r##"<animate attributeName="fill" values="red;#00f8;none;lime" dur="3s"/>"##.into(),
        r#"<animate attributeName="fill" from="currentColor" to="red" dur="3s"/>
           <animate attributeName="color" values="blue;lime" begin=".51s" dur="1s"/>"#
            .into(),
        r#"<animate attributeName="stroke-width" to="2em" dur="3s"/>
           <set attributeName="font-size" to="5" begin=".21s" dur="1s"/>"#
            .into(),
    ];
    let css = [
        "turn 1.1s 2.5",
        "turn .9s linear .2s 3 alternate both",
        "turn 2s reverse",
        "turn 2s steps(3)",
        "turn 2s, turn .5s 1s",
    ];

    let mut timelines: Vec<Timeline> = smil.iter().map(|smil| timeline(smil, "")).collect();
    for animation in css {
        let css = format!("rect {{ animation: {animation} }} {turn}");
        timelines.extend([timeline("", &css), timeline(&smil[0], &css)]);
    }

    for (number, timeline) in timelines.iter().enumerate() {
        let element = it(timeline);
        let parent = Sampler::new(timeline, Time::ZERO).initial_style();
        let mut kept = Sampler::new(timeline, Time::ZERO).style(element, &parent, None);

        for step in (0..160).chain((0..160).rev()) {
            let sampler = Sampler::new(timeline, seconds(f64::from(step) / 40.0));
            let fresh = sampler.style(element, &parent, None);
            sampler.advance(element, &parent, &mut kept);

            let [kept, fresh] = [&kept, &fresh].map(|animated| {
                let values = animated.current.style.animated();
                let validities = [animated.current.validity, animated.content_validity];
                (values, validities.map(|validity| validity.until()))
            });
            assert_eq!(kept, fresh, "document {number} at step {step}");
        }
    }
}
