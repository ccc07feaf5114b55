//! SMIL's timing and value model.

use svgplay::Time;

use crate::support::{BLUE, CLEAR, LIME, RED, load, play, seconds};

fn rect(animations: &str) -> String {
    format!(r#"<rect id="it" x="10" width="10" height="10">{animations}</rect>"#)
}

fn x<const N: usize>(attributes: &str, times: [f64; N]) -> [String; N] {
    play(&rect(&format!(
        r#"<animate attributeName="x" {attributes}/>"#
    )))
    .values("x", times)
}

/// The intervals, in the first minute, of the last of some `<set>` elements, whose ids are a, b, c
/// and so on.
fn intervals(timings: &[&str]) -> Vec<(f64, f64)> {
    let set = |(timing, id): (&&str, char)| {
        format!("<set id=\"{id}\" attributeName=\"x\" to=\"1\" {timing}/>\n")
    };
    let animations = load(&rect(
        &timings.iter().zip('a'..).map(set).collect::<String>(),
    ))
    .animations(seconds(60.0));

    animations
        .last()
        .unwrap()
        .intervals
        .iter()
        .map(|(begin, end)| (begin.as_secs(), end.map_or(f64::INFINITY, Time::as_secs)))
        .collect()
}

#[test]
fn the_five_ways_to_give_values() {
    assert_eq!(
        x(r#"values="0;40;20" dur="4s""#, [1.0, 3.0, 4.0]),
        ["20", "30", "10"]
    );
    assert_eq!(x(r#"from="20" to="40" dur="2s""#, [1.0]), ["30"]);
    assert_eq!(x(r#"from="20" by="40" dur="2s""#, [1.0]), ["40"]);
    assert_eq!(x(r#"by="40" dur="2s""#, [1.0]), ["30"]);
    assert_eq!(x(r#"to="40" dur="2s""#, [1.0]), ["25"]);
}

#[test]
fn the_four_calc_modes() {
    assert_eq!(
        x(
            r#"values="1;2;3" calcMode="discrete" dur="3s""#,
            [0.99, 1.0, 2.5]
        ),
        ["1", "2", "3"]
    );

    assert_eq!(
        x(
            r#"values="0;10;20" keyTimes="0;.8;1" dur="10s""#,
            [4.0, 9.0]
        ),
        ["5", "15"]
    );

    assert_eq!(
        x(r#"values="0;10;40" calcMode="paced" dur="4s""#, [2.0]),
        ["20"]
    );

    // At t = 1/2 this curve is at (1/8, 7/8).
    assert_eq!(
        x(
            r#"values="0;80" calcMode="spline" keySplines="0 1 0 1" dur="8s""#,
            [1.0]
        ),
        ["70"]
    );
}

#[test]
fn every_frame_of_a_flip_book_is_shown_once() {
    let values: Vec<String> = (0..30).map(|frame| frame.to_string()).collect();
    let times = std::array::from_fn::<_, 30, _>(|frame| 7.0 + frame as f64 / 30.0);
    assert_eq!(
        x(
            &format!(
                r#"values="{}" calcMode="discrete" dur="1s" repeatCount="indefinite""#,
                values.join(";")
            ),
            times
        )[..],
        values
    );
}

#[test]
fn freezing_keeps_the_value_where_the_repeat_stopped() {
    assert_eq!(
        x(
            r#"from="0" to="40" dur="2s" repeatCount="1.25" fill="freeze""#,
            [9.0]
        ),
        ["10"]
    );

    assert_eq!(
        x(
            r#"from="0" to="40" dur="2s" repeatDur="4s" fill="freeze" accumulate="sum""#,
            [3.0, 9.0]
        ),
        ["60", "80"]
    );
}

#[test]
fn a_to_animation_follows_a_moving_underlying_value() {
    let body = rect(
        r#"<animate attributeName="x" from="0" to="40" dur="4s"/>
            <animate attributeName="x" to="100" dur="4s"/>"#,
    );
    assert_eq!(play(&body).value("x", 2.0), "60");
}

#[test]
fn priority_goes_to_the_later_begin_then_the_dependent_then_the_later_element() {
    let winner = |first: &str, second: &str| {
        play(&rect(&format!(
            r#"<set attributeName="x" to="1" begin="{first}"/>
                <set id="b" attributeName="x" to="2" begin="{second}"/>"#
        )))
        .value("x", 5.0)
    };

    assert_eq!(
        [
            winner("2s", "1s"),
            winner("b.begin", "1s"),
            winner("1s", "1s")
        ],
        ["1", "1", "2"]
    );
}

#[test]
fn restart_decides_what_a_second_begin_does() {
    assert_eq!(
        intervals(&[r#"begin="0;1;5" dur="2s""#]),
        [(0.0, 1.0), (1.0, 3.0), (5.0, 7.0)]
    );
    assert_eq!(
        intervals(&[r#"begin="0;1;5" dur="2s" restart="whenNotActive""#]),
        [(0.0, 2.0), (5.0, 7.0)]
    );
    assert_eq!(
        intervals(&[r#"begin="0;1;5" dur="2s" restart="never""#]),
        [(0.0, 2.0)]
    );
}

#[test]
fn min_and_max_bound_the_active_duration() {
    assert_eq!(intervals(&[r#"dur="1s" min="3s""#]), [(0.0, 3.0)]);
    assert_eq!(intervals(&[r#"dur="9s" max="3s""#]), [(0.0, 3.0)]);
    assert_eq!(intervals(&[r#"dur="2s" min="5s" max="3s""#]), [(0.0, 2.0)]);
    assert_eq!(x(r#"from="0" to="40" dur="1s" min="3s""#, [2.0]), ["10"]);
}

#[test]
fn ends_and_empty_intervals() {
    assert_eq!(intervals(&[r#"begin="1;5" end="2""#]), [(1.0, 2.0)]);
    assert_eq!(
        intervals(&[r#"begin="1" end="1;3""#]),
        [(1.0, 1.0), (1.0, 3.0)]
    );
    assert_eq!(intervals(&[r#"begin="-3;-1" dur="2s""#]), [(-1.0, 1.0)]);
}

#[test]
fn syncbases_pass_on_early_ends_and_negative_offsets() {
    assert_eq!(
        intervals(&[r#"begin="0;1" dur="5s""#, r#"begin="a.end" dur="1s""#]),
        [(1.0, 2.0), (6.0, 7.0)]
    );
    assert_eq!(
        intervals(&[r#"begin="3" dur="1s""#, r#"begin="a.begin - 2s" dur="1s""#]),
        [(1.0, 2.0)]
    );
}

#[test]
fn a_begin_that_turns_up_as_an_interval_ends_is_too_late() {
    assert_eq!(
        intervals(&[r#"begin="0;2" dur="2s""#, r#"begin="a.begin-1s" dur="3s""#]),
        [(-1.0, 2.0)]
    );
}

#[test]
fn a_cycle_of_changes_is_broken_at_its_second_visit() {
    assert_eq!(
        intervals(&[r#"begin="b.begin" dur="1s""#, r#"begin="a.begin" dur="1s""#]),
        []
    );

    assert_eq!(
        intervals(&[
            r#"begin="10; b.begin-1s" dur="2s""#,
            r#"begin="a.begin-1s" dur="2s""#
        ])[0],
        (7.0, 9.0)
    );
}

#[test]
fn repeats_and_timing_events_begin_others() {
    let base = r#"begin="1" dur="2s" repeatCount="3""#;
    assert_eq!(
        intervals(&[base, r#"begin="a.repeat(2)" dur="1s""#]),
        [(5.0, 6.0)]
    );
    assert_eq!(
        intervals(&[base, r#"begin="a.repeatEvent" dur="1s""#]),
        [(3.0, 4.0), (5.0, 6.0)]
    );
    assert_eq!(
        intervals(&[base, r#"begin="a.beginEvent; a.endEvent + 1s" dur="1s""#]),
        [(1.0, 2.0), (8.0, 9.0)]
    );
}

#[test]
fn a_chained_loop_is_exact_a_year_later() {
    let body = rect(
        r#"<animate id="a" attributeName="x" from="0" to="100" begin="0;b.end" dur=".1s"/>
            <set id="b" attributeName="y" to="1" begin="a.end" dur=".2s"/>"#,
    );
    assert_eq!(play(&body).value("x", 0.3 * 100_000_000.0 + 0.0625), "62.5");
}

#[test]
fn loops_of_unrelated_lengths_may_share_a_start() {
    let own = |index: u32| {
        format!(
            r#"<set id="a{index}" attributeName="y" to="1" begin="go.end; a{index}.end"
                dur="1.{:04}s"/>"#,
            index * 37 + 1
        )
    };

    let body = rect(&format!(
        r#"<animate id="go" dur="1s"/>{}<animate attributeName="x" from="0" to="10"
            begin="a0.begin" dur="1s"/>"#,
        (0..12).map(own).collect::<String>()
    ));
    assert_eq!(play(&body).value("x", 1.0 + 1.0001 * 100_000.0 + 0.5), "5");
}

#[test]
fn the_length_of_a_document_is_worked_out() {
    let timing = |body: &str| {
        let timing = load(&rect(body)).timing();
        (
            timing.duration.map(Time::as_secs),
            timing
                .repeat
                .map(|repeat| (repeat.start.as_secs(), repeat.period.as_secs())),
        )
    };

    let each =
        |attributes: &str| format!(r#"<animate attributeName="x" values="0;5" {attributes}/>"#);
    let endless = |dur: &str| each(&format!(r#"dur="{dur}" repeatCount="indefinite""#));
    assert_eq!(timing(""), (Some(0.0), None));
    assert_eq!(
        timing(&each(r#"begin="1s" dur="2s" repeatCount="2""#)),
        (Some(5.0), None)
    );
    assert_eq!(
        timing(&(endless("2s") + &endless("3s"))),
        (None, Some((0.0, 6.0)))
    );
    assert_eq!(
        timing(&(endless("2s") + &each(r#"dur="1.5s""#))),
        (None, Some((1.5, 2.0)))
    );

    assert_eq!(
        timing(
            &(each(r#"id="a" begin="0;b.end+1s" dur="1s""#)
                + &each(r#"id="b" begin="a.end" dur="2s""#))
        ),
        (None, Some((0.0, 4.0)))
    );

    assert_eq!(
        timing(&each(
            r#"dur="1s" repeatCount="indefinite" accumulate="sum""#
        )),
        (None, None)
    );

    assert_eq!(
        timing(
            "<style>rect { animation: k 2s infinite alternate } @keyframes k { to { x: 5px } \
                }</style>"
        ),
        (None, Some((0.0, 4.0)))
    );
}

#[test]
fn mixed_units_inherit_and_current_color() {
    assert_eq!(
        x(r#"from="1em" to="50%" dur="2s""#, [1.0]),
        ["calc(25% + 8px)"]
    );
    let body = r#"<g fill="rgb(200,0,0)" color="rgb(0,0,100)"><rect id="it" fill="lime">
        <animateColor attributeName="fill" from="inherit" to="currentColor" dur="2s"/></rect></g>"#;
    assert_eq!(play(body).value("fill", 1.0), "rgb(100, 0, 50)");
}

#[test]
fn an_integer_halfway_goes_to_the_next_value() {
    let octaves = |values: &str| {
        play(&format!(
            r#"<feTurbulence id="it"><animate attributeName="numOctaves" values="{values}"
                dur="2s"/></feTurbulence>"#
        ))
        .value("numOctaves", 1.0)
    };
    assert_eq!([octaves("1;2"), octaves("2;1")], ["2", "1"]);
}

#[test]
fn each_copy_animates_from_what_it_inherits() {
    let mut probe = play(
        r##"<symbol id="s"><rect width="50" height="50">
            <animate attributeName="fill" to="black" dur="2s"/></rect></symbol>
        <use href="#s" fill="rgb(200,0,0)"/><use href="#s" x="50" fill="rgb(0,0,100)"/>"##,
    );
    assert_eq!(
        [probe.pixel(1.0, 25, 25), probe.pixel(1.0, 75, 25)],
        [[100, 0, 0, 255], [0, 0, 50, 255]]
    );
}

#[test]
fn href_class_and_view_box_animate() {
    let mut probe = play(
        r##"<style>.go { fill: lime }</style>
        <defs><rect id="a" width="50" height="50" fill="red"/>
            <rect id="b" width="50" height="50" fill="blue">
        <set attributeName="class" to="go" begin="2s"/></rect></defs>
        <svg viewBox="0 0 100 100"><set attributeName="viewBox" to="0 0 50 50" begin="3s"/>
        <use href="#a"><set attributeName="href" to="#b" begin="1s"/></use></svg>"##,
    );

    assert_eq!(
        [0.0, 1.0, 2.0].map(|time| probe.pixel(time, 25, 25)),
        [RED, BLUE, LIME]
    );
    assert_eq!(
        [2.0, 3.0].map(|time| probe.pixel(time, 75, 75)),
        [CLEAR, LIME]
    );
}

#[test]
fn motion_follows_a_path_with_key_points_and_rotation() {
    let motion = |attributes: &str| {
        play(&format!(
            r#"<path id="p" d="M0 0H30V10"/><g id="it" transform="scale(2)">
                <animateMotion dur="4s" {attributes}</animateMotion></g>"#
        ))
    };

    motion(r#"path="M0 0H30V10">"#).assert_ctm(2.0, &[2.0, 0.0, 0.0, 2.0, 20.0, 0.0]);
    motion(r##"rotate="auto"><mpath href="#p"/>"##)
        .assert_ctm(3.5, &[0.0, 2.0, -2.0, 0.0, 30.0, 5.0]);
    motion(r#"path="M0 0H30V10" keyPoints="1;0" keyTimes="0;1" calcMode="linear">"#)
        .assert_ctm(1.0, &[2.0, 0.0, 0.0, 2.0, 30.0, 0.0]);
    motion(r#"values="0,0;30,0;30,10" calcMode="linear">"#)
        .assert_ctm(3.0, &[2.0, 0.0, 0.0, 2.0, 30.0, 5.0]);
}

#[test]
fn discard_removes_an_element_for_good() {
    let mut probe = play(
        r#"<rect width="9" height="9" fill="red"><discard begin="1s"/>
            <set attributeName="display" to="inline" begin="2s"/></rect>"#,
    );
    assert_eq!(
        [0.5, 1.0, 3.0].map(|time| probe.pixel(time, 4, 4)),
        [RED, CLEAR, CLEAR]
    );
}

#[test]
fn an_animation_in_error_gives_one_warning_and_the_rest_plays() {
    for (attributes, cause) in [
        (
            r#"values="1;2;3;4" keyTimes="0;.5;1""#,
            "keyTimes has 3 entries but values has 4",
        ),
        (
            r#"values="1;2" calcMode="spline" keySplines="0 0 2 1""#,
            "keySplines",
        ),
        (r#"values="1;red" begin="nonsense""#, "\"red\" in values"),
        (r##"to="1" href="#nobody""##, "names no element"),
    ] {
        let body = rect(&format!(
            "<set attributeName=\"y\" to=\"7\"/>\n\
                <animate attributeName=\"x\" dur=\"1s\" {attributes}/>"
        ));
        let warnings = load(&body).warnings().to_vec();
        assert!(
            matches!(&warnings[..], [only] if only.line == 2 && only.message.contains(cause)),
            "{warnings:?}"
        );
        assert_eq!(play(&body).state(0.5).bbox, Some([10.0, 7.0, 10.0, 10.0]));
    }
}

#[test]
fn the_next_change_is_known() {
    let mut player = play(&rect(
        r#"<animate attributeName="x" values="1;2" calcMode="discrete" begin="1s" dur="4s"/>"#,
    ))
    .0;

    let mut next = |time: f64| {
        player
            .next_change(seconds(time))
            .unwrap()
            .map(|time| (time.as_secs() * 1e6).round() / 1e6)
    };

    assert_eq!(
        [next(0.0), next(1.5), next(6.0)],
        [Some(1.0), Some(3.0), None]
    );
}

#[test]
fn a_motion_to_a_point_does_not_accumulate() {
    let body = r#"<rect id="it" width="1" height="1"><animateMotion to="70,50" accumulate="sum" dur="1s" repeatCount="3"/></rect>"#;
    play(body).assert_ctm(1.5, &[1.0, 0.0, 0.0, 1.0, 35.0, 25.0]);
}
