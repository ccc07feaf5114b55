//! Everything about a document's animation that depends on neither the viewport nor the user.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::function::Values;
use super::smil::{self, Effect, Rank};
use super::times::{Signal, TimingReader};
use crate::document::{Dom, Element, ElementId};
use crate::error::{Result, Warnings, quote};
use crate::limits;
use crate::style::{Declarations, Declared, Sheet};
use crate::timing::{End, Graph, Solution, Spec, Time, TimeList};
use crate::value::{Attr, Value};

#[derive(Debug)]
pub struct Score {
    pub dom: Dom,
    pub sheet: Sheet,
    /// For each element, what its attributes and its `style` say.
    pub(super) written: Vec<(Arc<Declared>, Option<Box<Declarations>>)>,
    /// For each element, the SMIL effects on it, by attribute and then in document order.
    pub(super) effects: Vec<Vec<Effect>>,
    /// Each timed element of the graph, and its target.
    pub(super) timed: Vec<(ElementId, Option<ElementId>)>,
    pub(super) graph: Graph,
    /// The intervals when no event ever comes.
    pub(super) solution: Solution,
    pub(super) signals: FxHashMap<Signal, usize>,
    pub(super) class_targets: Vec<ElementId>,
}

impl Score {
    pub fn compile(dom: Dom, sheet: Sheet, warnings: &mut Warnings) -> Result<Self> {
        let is_timed = |element: &Element| {
            matches!(
                element.tag(),
                "animate" | "set" | "animateColor" | "animateTransform" | "animateMotion" | "discard"
            )
        };
        let target = |element: &Element| element.attribute("href").map_or(element.parent, |href| dom.by_url(href));
        let timed = dom.elements().filter(|(_, element)| is_timed(element) && element.passes_conditions());
        let timed: Vec<_> = timed.map(|(id, element)| (id, target(element))).collect();
        let indices = timed.iter().enumerate().map(|(index, (id, _))| (*id, index)).collect();
        let mut reader = TimingReader { dom: &dom, timed: &indices, signals: FxHashMap::default() };
        let mut effects: Vec<Vec<Effect>> = dom.elements().map(|_| Vec::new()).collect();
        let mut specs = Vec::with_capacity(timed.len());
        for (index, &(id, target)) in timed.iter().enumerate() {
            let element = &dom[id];
            let missing = || format!("href={} names no element", quote(element.attribute("href").unwrap_or_default()));
            let compiled = target
                .ok_or_else(missing)
                .and_then(|target| Ok((target, smil::compile(&dom, id, target, index, warnings)?)));
            // An animation in error still keeps time for others, and gets just the one warning.
            let spec = match compiled {
                Ok((target, compiled)) => {
                    effects[target.index()].extend(compiled);
                    reader.read(element, Some(target), warnings)
                }
                Err(fault) => {
                    warnings.add(element.position, format!("{fault}, so this <{}> is ignored", element.tag()));
                    reader.read(element, target, &mut Warnings::default())
                }
            };
            specs.push(if element.tag() == "discard" { Spec { begin: spec.begin, ..Spec::default() } } else { spec });
        }
        end_discarded(&timed, &dom, &mut specs);
        effects
            .iter_mut()
            .for_each(|effects| effects.sort_by_key(|effect| (effect.attr, effect.rank == Rank::Removal)));
        let (signals, graph) = (reader.signals, Graph::new(specs));
        let solution = graph.solve();
        if solution.horizon <= End::At(Time::from_secs(1.0)) {
            return Err(limits::INTERVALS.error());
        }
        let animates_class = |id: &ElementId| effects[id.index()].iter().any(|effect| effect.attr == Attr::Class);
        let class_targets = dom.elements().map(|(id, _)| id).filter(animates_class).collect();
        let written = dom.elements().map(|(_, element)| Declared::written(element, warnings)).collect();
        Ok(Self { dom, sheet, written, effects, timed, graph, solution, signals, class_targets })
    }

    /// Every value that an attribute of an element is written with or animated through.
    pub fn possible_values(&self, element: ElementId, attr: Attr) -> impl Iterator<Item = &Value> {
        let effects = self.effects[element.index()].iter().filter(move |effect| effect.attr == attr);
        let animated = effects.flat_map(|effect| match &effect.function.values {
            Values::List(values) => values.as_slice(),
            Values::FromBy(value, _) | Values::By(value) | Values::To(value) | Values::ToFunction(value) => {
                std::slice::from_ref(value)
            }
        });
        self.written[element.index()].0.values.get(attr).into_iter().chain(animated)
    }

    pub fn listens_for(&self, signal: Signal) -> bool {
        self.signals.contains_key(&signal)
    }

    /// Whether anything waits for the user.
    #[cfg(feature = "viewer")]
    pub fn has_signals(&self) -> bool {
        !self.signals.is_empty()
    }

    /// Whether the pointer can change anything.
    #[cfg(feature = "viewer")]
    pub fn follows_pointer(&self) -> bool {
        let links_inside = |(_, element): (_, &Element)| {
            let target =
                element.attribute("href").filter(|_| element.tag() == "a").and_then(|href| self.dom.by_url(href));
            target.is_some_and(|target| self.timed_index(target).is_some())
        };
        self.sheet.is_interactive
            || self.signals.keys().any(|signal| matches!(signal, Signal::Event(..)))
            || self.dom.elements().any(links_inside)
    }

    pub fn timed_index(&self, element: ElementId) -> Option<usize> {
        self.timed.binary_search_by_key(&element, |(id, _)| *id).ok()
    }
}

/// An animation that is discarded ends then, and leaves nothing frozen.
fn end_discarded(timed: &[(ElementId, Option<ElementId>)], dom: &Dom, specs: &mut [Spec]) {
    for (discard, (_, target)) in timed.iter().enumerate().filter(|(_, (id, _))| dom[*id].tag() == "discard") {
        let Some(Ok(index)) = target.map(|target| timed.binary_search_by_key(&target, |(id, _)| *id)) else { continue };
        let TimeList { offsets, conditions, .. } = specs[discard].begin.clone();
        let spec = &mut specs[index];
        spec.end.offsets.extend(offsets.first());
        spec.end.offsets.sort();
        spec.end.conditions.extend(conditions);
        spec.freeze = false;
    }
}
