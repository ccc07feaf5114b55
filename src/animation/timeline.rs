//! A score in one environment, with all that has happened to it so far.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::dress::{Dress, Tailor};
use super::smil::Rank;
use super::{Score, Signal};
use crate::document::ElementId;
use crate::error::{Result, Warnings, quote};
use crate::limits;
use crate::style::{Cascade, Declared, Environment, Interaction, Style, Variables};
use crate::timing::{Edge, End, Occurrence, Solution, Span, Time};

#[derive(Clone, Debug)]
pub struct Timeline {
    pub score: Arc<Score>,
    pub environment: Environment,
    pub(super) media: Vec<bool>,
    /// What the root inherits.
    pub(super) initial: Arc<Style>,
    /// Each element's dress until something changes it.
    pub(super) wardrobe: Arc<[Arc<Dress>]>,
    changes: FxHashMap<ElementId, Vec<(Time, Arc<Dress>)>>,
    interactions: Vec<(Time, Interaction)>,
    occurrences: Vec<(Time, Occurrence)>,
    pub(super) solution: Solution,
}

/// The base style of each element, and what its children inherit.
struct Bases<'a> {
    timeline: &'a Timeline,
    styles: Vec<(Arc<Style>, Arc<Style>)>,
}

impl Bases<'_> {
    /// Elements must come in document order.
    fn push(&mut self, id: ElementId, declared: &Declared) -> Arc<Style> {
        let initial = &self.timeline.initial;
        let parent = self.timeline.score.dom[id].parent.map(|parent| &self.styles[parent.index()]);
        let (parent, heritage) = parent.map_or((initial, initial), |(style, heritage)| (style, heritage));
        let style = Arc::new(Style::base(declared, parent, heritage));
        self.styles.push((style.clone(), style.heritage(&style)));
        style
    }
}

impl Timeline {
    pub fn new(score: Arc<Score>, environment: Environment, warnings: &mut Warnings) -> Result<Self> {
        let variables = Variables::root(environment.dark).with(&score.sheet.registered);
        let mut timeline = Self {
            media: score.sheet.evaluate_media(&environment),
            initial: Style::initial(&environment, variables),
            wardrobe: Arc::default(),
            changes: FxHashMap::default(),
            interactions: Vec::new(),
            occurrences: Vec::new(),
            solution: score.solution.clone(),
            score,
            environment,
        };
        timeline.wardrobe = timeline.first_dresses(warnings)?;
        timeline.check(Time::ZERO)?;
        Ok(timeline)
    }

    /// The same timeline in another viewport, if no media query tells the two apart.
    pub fn resized(&self, environment: Environment) -> Option<Self> {
        (self.score.sheet.evaluate_media(&environment) == self.media).then(|| Self {
            environment,
            initial: Style::initial(&environment, self.initial.variables.clone()),
            ..self.clone()
        })
    }

    /// Fails if a limit keeps this time from being shown.
    pub fn check(&self, now: Time) -> Result<()> {
        if End::At(now) >= self.solution.horizon {
            Err(limits::INTERVALS.error())
        } else {
            self.initial.variables.check()
        }
    }

    fn first_dresses(&self, warnings: &mut Warnings) -> Result<Arc<[Arc<Dress>]>> {
        crate::stack::with_room(|| {
            let Score { dom, sheet, written, effects, timed, .. } = &*self.score;
            let untouched = Interaction::default();
            let mut cascade = Cascade::new(dom, sheet, &self.media, &untouched, &[]);
            let mut tailor = Tailor::new(sheet, &self.media);
            let mut bases = Bases { timeline: self, styles: Vec::with_capacity(dom.len()) };
            let mut dresses = Vec::with_capacity(dom.len());
            for ((id, element), (written, inline)) in dom.elements().zip(written) {
                let declared =
                    cascade.declared(id, written, inline.as_deref()).map_err(|error| error.at(element.position))?;
                for hidden in
                    effects[id.index()].iter().filter(|effect| declared.css_transform && effect.rank == Rank::Attribute)
                {
                    let message =
                        "the target's CSS transform overrides its attribute, so this <animateTransform> is not seen";
                    warnings.add(dom[timed[hidden.timed].0].position, message);
                }
                let style = bases.push(id, &declared);
                style.variables.check().map_err(|error| error.at(element.position))?;
                dresses.push(Arc::new(tailor.dress(declared, &style, None, Time::ZERO)));
                for name in tailor.missing.drain(..) {
                    warnings.add(
                        element.position,
                        format!("there is no @keyframes {}, so this animation is ignored", quote(&name)),
                    );
                }
            }
            Ok(dresses.into())
        })
    }

    /// What the cascade gives an element before any event.
    pub fn declared(&self, element: ElementId) -> &Declared {
        &self.wardrobe[element.index()].declared
    }

    /// An element's dress at a time, and how long it keeps it.
    pub(super) fn dress(&self, element: ElementId, now: Time) -> (&Arc<Dress>, Span) {
        let first = &self.wardrobe[element.index()];
        let Some(changes) = self.changes.get(&element) else { return (first, Span::ALWAYS) };
        let next = changes.partition_point(|(time, _)| *time <= now);
        let dress = next.checked_sub(1).map_or(first, |index| &changes[index].1);
        (dress, Span::holding(now, changes.get(next).map(|(time, _)| *time).into()))
    }

    /// The state of the pointer at a time, and how long it lasts.
    pub fn interaction(&self, now: Time) -> (Interaction, Span) {
        let next = self.interactions.partition_point(|(time, _)| *time <= now);
        let interaction = next.checked_sub(1).map(|index| self.interactions[index].1.clone()).unwrap_or_default();
        (interaction, Span::holding(now, self.interactions.get(next).map(|(time, _)| *time).into()))
    }

    /// The dresses that differ from those at `now` once the document is in another state.
    pub(super) fn restyle(
        &self,
        interaction: &Interaction,
        classes: &[(ElementId, String)],
        now: Time,
    ) -> Result<Vec<(ElementId, Arc<Dress>)>> {
        crate::stack::with_room(|| {
            let Score { dom, sheet, written, .. } = &*self.score;
            let mut cascade = Cascade::new(dom, sheet, &self.media, interaction, classes);
            let mut tailor = Tailor::new(sheet, &self.media);
            let [mut before, mut after] =
                [(); 2].map(|()| Bases { timeline: self, styles: Vec::with_capacity(dom.len()) });
            let mut affected = vec![false; dom.len()];
            let mut changed = Vec::new();
            for ((id, element), (written, inline)) in dom.elements().zip(written) {
                let (earlier, declared) = (self.dress(id, now).0, cascade.declared(id, written, inline.as_deref())?);
                let (old, new) = (before.push(id, &earlier.declared), after.push(id, &declared));
                let differs = !Arc::ptr_eq(&declared, &earlier.declared) && declared != earlier.declared;
                affected[id.index()] = differs || element.parent.is_some_and(|parent| affected[parent.index()]);
                // What an element inherits can start its transitions, or change the variables of its animations.
                if differs || affected[id.index()] && !declared.timing.is_empty() {
                    changed.push((id, Arc::new(tailor.dress(declared, &new, Some((earlier, &old)), now))));
                }
            }
            Ok(changed)
        })
    }

    /// Moves the pointer state on. Like every change, it must not come before an earlier one. Returns whether styles changed.
    pub fn interact(&mut self, now: Time, interaction: Interaction) -> Result<bool> {
        if interaction == self.interaction(now).0 {
            return Ok(false);
        }
        let changed = if self.score.sheet.is_interactive { self.restyle(&interaction, &[], now)? } else { Vec::new() };
        self.interactions.push((now, interaction));
        for (element, dress) in &changed {
            self.changes.entry(*element).or_default().push((now, dress.clone()));
        }
        Ok(self.score.sheet.is_interactive)
    }

    /// Returns whether anything was listening.
    pub fn signal(&mut self, now: Time, signal: Signal) -> bool {
        let number = self.score.signals.get(&signal).copied();
        number.inspect(|&number| self.occur(now, Occurrence::Signal(number))).is_some()
    }

    /// `beginElement()` or `endElement()` on a timed element.
    pub fn call(&mut self, now: Time, timed: usize, edge: Edge) {
        self.occur(now, Occurrence::Call(timed, edge));
    }

    /// Where a link to a timed element seeks to: its begin, if it has one without the user's help.
    pub fn seek_target(&self, now: Time, timed: usize) -> Option<Time> {
        let schedule = &self.score.solution.schedules[timed];
        let active = schedule.at(now).0.filter(|interval| End::At(now) < interval.end);
        active.or_else(|| schedule.intervals().next()).map(|interval| interval.begin.max(Time::ZERO))
    }

    /// Forgets what happened after a time, so that the document can go on from there.
    pub fn rewind(&mut self, now: Time) {
        self.changes.values_mut().for_each(|changes| changes.retain(|(time, _)| *time <= now));
        self.interactions.retain(|(time, _)| *time <= now);
        self.solution = self.score.solution.clone();
        for (time, occurrence) in std::mem::take(&mut self.occurrences).into_iter().filter(|(time, _)| *time <= now) {
            self.occur(time, occurrence);
        }
    }

    pub(super) fn last_change(&self) -> Time {
        self.changes.values().filter_map(|changes| changes.last()).map(|(time, _)| *time).fold(Time::ZERO, Time::max)
    }

    fn occur(&mut self, now: Time, occurrence: Occurrence) {
        self.occurrences.push((now, occurrence));
        self.score.graph.revise(&mut self.solution, &self.occurrences);
    }
}
