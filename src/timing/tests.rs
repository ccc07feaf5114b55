use proptest::prelude::*;

use super::graph::TimingGraph;
use super::schedule::Interval;
use super::simulation::Simulation;
use super::spec::{Condition, Edge, Occurrence, Restart, TimingSpec};
use super::time::{End, Time};

#[test]
fn clock_values() {
    for (text, seconds) in [
        ("02:30:03", 9003.0),
        ("00:10.5", 10.5),
        ("3.2h", 11_520.0),
        ("45min", 2700.0),
        ("5ms", 0.005),
        (" 12.467 ", 12.467),
        (".5s", 0.5),
    ] {
        assert_eq!(
            Time::parse_clock(text),
            Some(Time::from_secs(seconds)),
            "{text}"
        );
    }

    for invalid in [
        "",
        "s",
        "1 s",
        "-1s",
        "1e3",
        "1:30",
        "00:60",
        "1.5:00:00",
        "3S",
        "NaN",
    ] {
        assert_eq!(Time::parse_clock(invalid), None, "{invalid}");
    }
}

#[test]
fn frames_of_common_rates_are_exact() {
    for rate in [24, 25, 30, 48, 50, 60, 120] {
        assert_eq!(
            Time::from_secs(1.0 / rate as f64).times(rate),
            Time::from_secs(1.0)
        );
    }
}

const ELEMENTS: usize = 4;

fn spec() -> impl Strategy<Value = TimingSpec> {
    let tenths = |range: std::ops::Range<i32>| {
        range.prop_map(|tenths| Time::from_secs(f64::from(tenths) / 10.0))
    };

    let condition = move || {
        (0..ELEMENTS, 0..5, tenths(0..6)).prop_map(|(source, kind, offset)| match kind {
            0 => (
                Condition::Sync(source, Edge::Begin),
                offset + Time::from_secs(0.3),
            ),
            1 => (Condition::Reached(source, Edge::End), offset),
            2 => (Condition::Repeat(source, Some(1)), offset),
            _ => (Condition::Sync(source, Edge::End), offset),
        })
    };

    let restart = prop::sample::select(
        &[
            Restart::Always,
            Restart::Always,
            Restart::WhenNotActive,
            Restart::Never,
        ][..],
    );

    let lists = (
        prop::collection::vec(prop_oneof![tenths(0..10), tenths(0..900)], 0..3),
        prop::collection::vec(condition(), 1..3),
        prop::option::weighted(0.3, condition()),
    );

    (lists, tenths(1..9), 1..3_i32, restart).prop_map(
        |((mut offsets, begins, end), dur, count, restart)| {
            let mut spec = TimingSpec {
                restart,
                ..TimingSpec::default()
            };
            offsets.sort();
            spec.begin.offsets = offsets;
            spec.begin.conditions = begins;
            spec.end.conditions.extend(end);
            spec.repeat(End::At(dur), Some(count.into()), None);
            spec
        },
    )
}

/// An event that nothing hears, every tenth of a second, makes the simulation walk through every
/// interval.
fn compare_skipping_with_playing(specs: Vec<TimingSpec>) -> Result<(), TestCaseError> {
    let tick = |tenths| {
        (
            Time::from_secs(f64::from(tenths) / 10.0),
            Occurrence::Signal(0),
        )
    };
    let ticks: Vec<_> = (0..1500).map(tick).collect();
    let graph = TimingGraph::new(specs);
    let mut simulation = Simulation::new(&graph.specs, &[0, 1, 2, 3], 100_000);
    for &(time, tick) in &ticks {
        simulation.hear(time, tick);
    }
    let played = simulation.finish();

    // Some graphs breed intervals without bound.
    prop_assume!(played.horizon == End::Indefinite);

    let skipped = graph.solve().schedules;
    let edges = |interval: Interval| (interval.begin, interval.end);
    for ((_, played), skipped) in played.schedules.iter().zip(&skipped) {
        for (tick, _) in &ticks {
            let time = *tick + Time::from_secs(0.05);
            prop_assert_eq!(played.at(time).0.map(edges), skipped.at(time).0.map(edges));
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(crate::load::testing::seeded(150))]

    #[test]
    fn skipping_repetitions_gives_the_intervals_of_playing_them(
        specs in prop::collection::vec(spec(), ELEMENTS),
    ) {
        compare_skipping_with_playing(specs)?;
    }
}
