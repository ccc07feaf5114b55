//! Everything about a document's animation that depends on neither the viewport nor the user.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::class_groups::class_groups;
use super::signal::Signal;
use super::smil::{Effect, EffectRank, TimingReader, compile_effects, correction};
use super::subjects::SubjectList;
use crate::base::deadline::Effort;
use crate::base::error::{Result, Warnings, quote};
use crate::base::{limits, stack};
use crate::css::font::Fonts;
use crate::css::style::{ElementDeclarations, StyleSheet};
use crate::css::value::{Attr, Value};
use crate::document::{Dom, ElementId, Tag};
use crate::timing::{End, Solution, Time, TimingGraph, TimingSpec};

/// A document whose intervals are known for no longer than this is refused, rather than played that
/// far.
const MIN_HORIZON_SECONDS: f64 = 1.0;

/// The attributes of more elements than this are parsed on every core, this many at a time.
const ELEMENTS_PER_JOB: usize = 1024;

#[derive(Debug)]
pub struct CompiledDocument {
    pub dom: Dom,
    pub sheet: StyleSheet,
    pub fonts: Arc<Fonts>,
    /// For each element.
    declarations: Vec<ElementDeclarations>,
    pub(super) subjects: SubjectList,
    /// For each element, the SMIL effects on it, by attribute and then in document order.
    effects: Vec<Vec<Effect>>,
    /// The element of each entry in the graph, in document order.
    pub timed_elements: Vec<ElementId>,
    /// The element that each of those has an effect on, if any.
    pub(super) targets: Vec<Option<ElementId>>,
    pub(super) graph: TimingGraph,
    /// The intervals when no event ever comes.
    pub(super) solution: Solution,
    /// The number that the graph has for each signal.
    pub(super) signals: FxHashMap<Signal, usize>,
    /// The elements whose `class` is animated, in groups that have no bearing on one another.
    pub(super) class_groups: Vec<Vec<ElementId>>,
    /// The shapes that an `<mpath>` names.
    pub motion_shapes: FxHashSet<ElementId>,
}

impl CompiledDocument {
    pub fn compile(
        dom: Dom,
        sheet: StyleSheet,
        fonts: Arc<Fonts>,
        effort: Effort,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let mut timed_elements = Vec::new();
        for (id, element) in dom.elements() {
            if element.tag().is_timed() && element.passes_conditions() {
                timed_elements.push(id);
            }
        }

        let mut compiler = SmilCompiler::new(&dom, &timed_elements);
        for &id in &timed_elements {
            compiler.add(id, warnings);
        }
        compiler.end_discarded(&timed_elements);
        let SmilCompiler {
            mut effects,
            specs,
            reader: TimingReader { signals, .. },
        } = compiler;

        let graph = TimingGraph::new(specs);
        let solution = graph.solve();
        if solution.horizon <= End::At(Time::from_secs(MIN_HORIZON_SECONDS)) {
            return Err(limits::INTERVALS.error());
        }

        let mut targets = vec![None; timed_elements.len()];
        let mut class_targets = Vec::new();
        let mut motion_shapes = FxHashSet::default();
        for ((id, _), effects) in dom.elements().zip(&mut effects) {
            effects.sort_by_key(|effect| (effect.attr, effect.rank == EffectRank::Removal));
            if effects.iter().any(|effect| effect.attr == Attr::Class) {
                class_targets.push(id);
            }
            for effect in effects {
                targets[effect.timed] = Some(id);
                motion_shapes.extend(effect.motion.as_ref().and_then(|motion| motion.shape()));
            }
        }

        let mut document = Self {
            subjects: SubjectList::default(),
            declarations: read_declarations(&dom, effort, warnings),
            dom,
            sheet,
            fonts,
            effects,
            timed_elements,
            targets,
            graph,
            solution,
            signals,
            class_groups: Vec::new(),
            motion_shapes,
        };
        document.subjects = SubjectList::new(&document.dom, document.copy_roots())?;

        let with_classes = |target| (target, document.possible_classes(target).collect());
        let class_targets: Vec<_> = class_targets.into_iter().map(with_classes).collect();
        document.class_groups = class_groups(&document.dom, &document.sheet, &class_targets);
        Ok(document)
    }

    /// The elements that a `<use>` shows, unless no selector could tell a copy from its original.
    fn copy_roots(&self) -> Vec<ElementId> {
        let mut roots = Vec::new();
        for (id, element) in self.dom.elements() {
            if self.sheet.is_contextual && element.tag() == Tag::Use {
                roots.extend(self.link_targets(id));
            }
        }
        roots
    }

    pub fn declarations(&self, element: ElementId) -> &ElementDeclarations {
        &self.declarations[element.index()]
    }

    pub fn effects(&self, element: ElementId) -> &[Effect] {
        &self.effects[element.index()]
    }

    pub fn effects_on(&self, element: ElementId, attr: Attr) -> impl Iterator<Item = &Effect> {
        let effects = self.effects(element);
        let first = effects.partition_point(|effect| effect.attr < attr);
        effects[first..]
            .iter()
            .take_while(move |effect| effect.attr == attr)
    }

    pub fn spec(&self, effect: &Effect) -> &TimingSpec {
        &self.graph.specs[effect.timed]
    }

    /// Every value that an element's attribute is written with or animated through. For one that is
    /// not a property, and does not interpolate, those are all that it can have.
    pub fn possible_values(&self, element: ElementId, attr: Attr) -> impl Iterator<Item = &Value> {
        let written = self.declarations[element.index()]
            .attributes
            .values
            .get(attr);
        let animated = self
            .effects_on(element, attr)
            .flat_map(|effect| effect.function.values.written());
        written.into_iter().chain(animated)
    }

    /// Every element that an element's `href` ever names.
    pub fn link_targets(&self, element: ElementId) -> impl Iterator<Item = ElementId> {
        let urls = self.possible_values(element, Attr::Href);
        urls.filter_map(|url| self.dom.by_url(url.text()))
    }

    /// The values of all of an element's attributes, and those that SMIL animates it through.
    pub(super) fn own_values(&self, element: ElementId) -> impl Iterator<Item = (Attr, &Value)> {
        let written = self.declarations(element).attributes.values.iter();
        let animated = self.effects(element).iter().flat_map(|effect| {
            let values = effect.function.values.written().iter();
            values.map(|value| (effect.attr, value))
        });
        written.map(|(attr, value)| (*attr, value)).chain(animated)
    }

    /// Every class that an element is written with or animated through.
    pub(super) fn possible_classes(&self, element: ElementId) -> impl Iterator<Item = &str> {
        let values = self.possible_values(element, Attr::Class);
        values.flat_map(|value| value.text().split_ascii_whitespace())
    }

    /// The signals that anything waits for, as they first come in the document.
    #[cfg(feature = "encode")]
    pub fn signals_in_order(&self) -> Vec<Signal> {
        let mut signals: Vec<Signal> = self.signals.keys().copied().collect();
        signals.sort_by_key(|signal| self.signals[signal]);
        signals
    }

    pub fn listens_for(&self, signal: Signal) -> bool {
        self.signals.contains_key(&signal)
    }

    /// The elements on which a `begin` or an `end` waits for an event.
    pub fn event_sources(&self) -> impl Iterator<Item = ElementId> {
        self.signals.keys().filter_map(|signal| match signal {
            Signal::Event(element, _) => Some(*element),
            _ => None,
        })
    }

    /// Whether anything waits for the user.
    pub fn has_signals(&self) -> bool {
        !self.signals.is_empty()
    }

    /// Whether the document reacts to which element is under the pointer, while the pointer is
    /// still.
    pub fn follows_hover(&self) -> bool {
        use super::signal::EventType::{MouseEnter, MouseLeave, MouseOut, MouseOver};

        let is_crossing = |signal: &Signal| {
            matches!(
                signal,
                Signal::Event(_, MouseOver | MouseOut | MouseEnter | MouseLeave)
            )
        };
        self.sheet.is_interactive() || self.signals.keys().any(is_crossing)
    }

    /// Whether the pointer can change anything.
    pub fn follows_pointer(&self) -> bool {
        let links = self
            .dom
            .elements()
            .filter(|(_, element)| element.tag() == Tag::A);
        let mut link_targets =
            links.filter_map(|(_, link)| self.dom.by_url(link.attribute("href")?));

        self.sheet.is_interactive()
            || self
                .signals
                .keys()
                .any(|signal| matches!(signal, Signal::Event(..)))
            || link_targets.any(|target| self.timed_index(target).is_some())
    }

    /// What the timing attributes of an animation element say, by its index in the graph.
    pub fn timing_spec(&self, timed: usize) -> &TimingSpec {
        &self.graph.specs[timed]
    }

    /// An animation element's index in the graph.
    pub fn timed_index(&self, element: ElementId) -> Option<usize> {
        self.timed_elements.binary_search(&element).ok()
    }
}

fn read_declarations(
    dom: &Dom,
    effort: Effort,
    warnings: &mut Warnings,
) -> Vec<ElementDeclarations> {
    let read = |elements: &[ElementId], warnings: &mut Warnings| -> Vec<ElementDeclarations> {
        let ids = elements.iter();
        ids.map(|&id| ElementDeclarations::read(dom, id, warnings))
            .collect()
    };

    let elements: Vec<ElementId> = dom.elements().map(|(id, _)| id).collect();
    if !effort.is_parallel() || elements.len() <= ELEMENTS_PER_JOB {
        return read(&elements, warnings);
    }

    let jobs = elements.par_chunks(ELEMENTS_PER_JOB).map(|some| {
        let mut own_warnings = Warnings::without_suggestions();
        let declarations = stack::with_room(|| read(some, &mut own_warnings));
        (some, declarations, own_warnings)
    });

    let mut declarations = Vec::with_capacity(elements.len());
    for (some, of_some, own_warnings) in jobs.collect::<Vec<_>>() {
        // Suggestions go to the first warnings in the document, so those are found again in order.
        if !own_warnings.is_empty() && warnings.gives_suggestions() {
            declarations.extend(read(some, warnings));
        } else {
            declarations.extend(of_some);
            warnings.append(own_warnings);
        }
    }
    declarations
}

struct SmilCompiler<'a> {
    reader: TimingReader<'a>,
    effects: Vec<Vec<Effect>>,
    specs: Vec<TimingSpec>,
}

impl<'a> SmilCompiler<'a> {
    fn new(dom: &'a Dom, timed_elements: &[ElementId]) -> Self {
        let timed = timed_elements.iter().copied().zip(0..).collect();
        Self {
            reader: TimingReader {
                dom,
                timed,
                signals: FxHashMap::default(),
            },
            effects: dom.elements().map(|_| Vec::new()).collect(),
            specs: Vec::with_capacity(timed_elements.len()),
        }
    }

    fn add(&mut self, id: ElementId, warnings: &mut Warnings) {
        let dom = self.reader.dom;
        let element = &dom[id];
        let target = target_of(dom, id);

        let compiled = match target {
            Some(target) => compile_effects(dom, element, &dom[target], self.specs.len(), warnings)
                .map(|effects| self.effects[target.index()].extend(effects)),
            None => Err(format!(
                "href={} names no element",
                quote(element.attribute("href").unwrap_or_default())
            )),
        };

        // An animation in error still keeps time for others, and gets just the one warning.
        let mut spec = match compiled {
            Ok(()) => self.reader.read(element, target, warnings),
            Err(cause) => {
                let suggestion = warnings.suggest(|| match target {
                    Some(target) => correction(element, &dom[target]),
                    None => dom.nearest_url(element.attribute("href")?),
                });
                let message = format!("{cause}, so this <{}> is ignored", element.tag());
                warnings.add(element.position, message + &suggestion);

                self.reader
                    .read(element, target, &mut Warnings::without_suggestions())
            }
        };

        if element.tag() == Tag::Discard {
            spec = TimingSpec {
                begin: spec.begin,
                ..TimingSpec::default()
            };
        }
        self.specs.push(spec);
    }

    /// An animation that is discarded ends then, and leaves nothing frozen.
    fn end_discarded(&mut self, timed_elements: &[ElementId]) {
        let dom = self.reader.dom;
        for (discard, &id) in timed_elements.iter().enumerate() {
            if dom[id].tag() == Tag::Discard
                && let Some(target) = target_of(dom, id)
                && let Some(&discarded) = self.reader.timed.get(&target)
            {
                let begin = self.specs[discard].begin.clone();

                let spec = &mut self.specs[discarded];
                spec.end.offsets.extend(begin.offsets.first());
                spec.end.offsets.sort();
                spec.end.conditions.extend(begin.conditions);
                spec.freeze = false;
            }
        }
    }
}

/// SMIL Animation §3.1.
fn target_of(dom: &Dom, animation: ElementId) -> Option<ElementId> {
    match dom[animation].attribute("href") {
        Some(href) => dom.by_url(href),
        None => dom[animation].parent,
    }
}
