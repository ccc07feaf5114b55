//! Which SMIL animations can begin, with or without the user, and what keeps the others from it.

use crate::animation::timeline::Timeline;
use crate::document::{ElementId, Tag};
use crate::timing::{Condition, Edge, End, TimingSpec};

/// Animations are named by their index in the timing graph.
pub struct Triggers<'a> {
    timeline: &'a Timeline,
    /// For each, whether the user or a script may change its intervals.
    is_interactive: Vec<bool>,
    /// For each, whether another takes a time from it.
    is_followed: Vec<bool>,
    /// For each, whether it never begins and waits, through others that never do, for itself.
    is_in_circle: Vec<bool>,
}

/// Why an animation never begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// `begin` is `indefinite`, and there is no script or link to start it.
    NoCaller,
    /// The animation waits for this one, which in the end waits for it.
    Circle(ElementId),
    /// The animation waits for this one, which has an obstacle of its own.
    SourceNeverBegins(ElementId),
    SourceNeverEnds(ElementId),
    SourceNeverRepeats(ElementId),
    /// Each interval would end before it begins, or before time 0.
    EndsTooSoon,
    /// `begin` has no valid item.
    NoBegin,
}

impl<'a> Triggers<'a> {
    /// The timeline must have had no events.
    pub fn of(timeline: &'a Timeline) -> Self {
        let specs = &timeline.document.graph.specs;

        let mut followers = vec![Vec::new(); specs.len()];
        for (timed, spec) in specs.iter().enumerate() {
            for source in conditions(spec).filter_map(Condition::source) {
                followers[source].push(timed);
            }
        }

        let mut is_interactive = vec![false; specs.len()];
        let mut pending = started_from_outside(timeline);
        while let Some(timed) = pending.pop() {
            if !std::mem::replace(&mut is_interactive[timed], true) {
                pending.extend(&followers[timed]);
            }
        }

        let has_others =
            |(timed, own): (usize, &Vec<usize>)| own.iter().any(|&other| other != timed);
        let mut triggers = Self {
            timeline,
            is_interactive,
            is_followed: followers.iter().enumerate().map(has_others).collect(),
            is_in_circle: Vec::new(),
        };
        triggers.is_in_circle = triggers.find_circles();
        triggers
    }

    pub fn is_interactive(&self, timed: usize) -> bool {
        self.is_interactive[timed]
    }

    /// Whether an animation keeps time for another, and so has a use even if it shows nothing.
    pub fn is_followed(&self, timed: usize) -> bool {
        self.is_followed[timed]
    }

    /// `None` if the animation begins, or may.
    pub fn obstacle(&self, timed: usize) -> Option<Obstacle> {
        if !self.never_begins(timed) {
            return None;
        }
        let document = &self.timeline.document;
        let begin = &document.timing_spec(timed).begin;

        if !begin.offsets.is_empty() {
            return Some(Obstacle::EndsTooSoon);
        }
        if let Some(source) = self.idle_source(timed) {
            let source = document.timed_elements[source];
            return Some(if self.is_in_circle[timed] {
                Obstacle::Circle(source)
            } else {
                Obstacle::SourceNeverBegins(source)
            });
        }

        let Some(&(condition, _)) = begin.conditions.first() else {
            return Some(if begin.indefinite {
                Obstacle::NoCaller
            } else {
                Obstacle::NoBegin
            });
        };
        Some(match condition {
            Condition::Repeat(source, _) => {
                Obstacle::SourceNeverRepeats(document.timed_elements[source])
            }
            Condition::Sync(source, Edge::End) | Condition::Reached(source, Edge::End)
                if self.never_ends(source) =>
            {
                Obstacle::SourceNeverEnds(document.timed_elements[source])
            }
            _ => Obstacle::EndsTooSoon,
        })
    }

    fn never_begins(&self, timed: usize) -> bool {
        // Past the horizon, nothing is known.
        let is_known = self.timeline.solution.horizon == End::Indefinite;
        let mut intervals = self.timeline.schedule(timed).intervals();
        is_known && !self.is_interactive[timed] && intervals.next().is_none()
    }

    fn never_ends(&self, timed: usize) -> bool {
        let first = self.timeline.schedule(timed).intervals().next();
        first.is_some_and(|interval| interval.end == End::Indefinite)
    }

    /// The first animation that one waits for, and that never begins itself.
    fn idle_source(&self, timed: usize) -> Option<usize> {
        let begin = &self.timeline.document.timing_spec(timed).begin;
        let mut sources = begin
            .conditions
            .iter()
            .filter_map(|(condition, _)| condition.source());
        sources.find(|&source| self.never_begins(source))
    }

    /// Each animation has at most one idle source, so each way is walked only once.
    fn find_circles(&self) -> Vec<bool> {
        let count = self.is_interactive.len();
        let mut is_in_circle = vec![false; count];
        let mut is_visited = vec![false; count];

        for start in 0..count {
            let mut way = Vec::new();
            let mut next = Some(start);
            while let Some(timed) = next.filter(|&timed| !is_visited[timed]) {
                is_visited[timed] = true;
                way.push(timed);
                next = self.idle_source(timed);
            }

            for &timed in way.iter().skip_while(|&&timed| Some(timed) != next) {
                is_in_circle[timed] = true;
            }
        }
        is_in_circle
    }
}

fn conditions(spec: &TimingSpec) -> impl Iterator<Item = Condition> {
    let all = spec.begin.conditions.iter().chain(&spec.end.conditions);
    all.map(|(condition, _)| *condition)
}

/// The animations that hear an event, that a link names, or that a script could start.
fn started_from_outside(timeline: &Timeline) -> Vec<usize> {
    let document = &timeline.document;
    let mut started = Vec::new();
    let mut has_script = false;

    for (_, element) in document.dom.elements() {
        has_script |= element.is_script() || element.event_handler().is_some();

        if element.tag() == Tag::A {
            let target = element
                .attribute("href")
                .and_then(|url| document.dom.by_url(url));
            started.extend(target.and_then(|target| document.timed_index(target)));
        }
    }

    for (timed, spec) in document.graph.specs.iter().enumerate() {
        let hears_event = conditions(spec).any(|condition| condition.source().is_none());
        if hears_event || has_script && spec.begin.indefinite {
            started.push(timed);
        }
    }
    started
}
