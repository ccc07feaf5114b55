//! The sandwich: an element's style at one time.
//!
//! From the bottom, its layers are the cascade, transitions, SMIL in order of priority, and CSS animations.
//! An `!important` declaration is above all but transitions.

use std::borrow::Cow;
use std::cell::Cell;
use std::hint::black_box;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::dress::{Dress, Tailor};
use super::function::{Operands, Values};
use super::keyframes::CssAnimation;
use super::motion::{Motion, Route};
use super::smil::{Effect, Rank};
use super::{Hold, Timeline, held};
use crate::document::ElementId;
use crate::error::Result;
use crate::style::{Axis, Style, outline};
use crate::timing::{End, Interval, Phase, Span, Time};
use crate::value::{Attr, Outline, Value};

#[derive(Clone, Copy)]
pub struct Moment<'a> {
    pub timeline: &'a Timeline,
    pub overlay: &'a Overlay,
    pub now: Time,
}

/// The dresses that animated `class` attributes give.
#[derive(Debug, Default)]
pub struct Overlay {
    state: (Vec<(ElementId, String)>, Time, crate::style::Interaction),
    dresses: FxHashMap<ElementId, Arc<Dress>>,
}

/// What an element hands to its children.
#[derive(Clone, Debug)]
pub struct Lineage {
    pub style: Arc<Style>,
    pub heritage: Arc<Style>,
    /// How long `style` holds, given the same ancestors.
    pub span: Span,
    /// Whether this is inside a copy that `<use>` made.
    pub copied: bool,
}

/// An element's style, with what is needed to find its next one cheaply.
#[derive(Clone, Debug)]
pub struct Styled {
    pub lineage: Lineage,
    pub base: Arc<Style>,
    /// How long `lineage.heritage` holds, given the same ancestors.
    pub heritage_span: Span,
    /// How long everything but the transform and the opacity holds.
    pub content_span: Span,
    dress: Arc<Dress>,
    inherited: Arc<Style>,
    animations: Arc<[CssAnimation]>,
}

impl Overlay {
    /// Brings the overlay up to a time. Returns whether it changed, and how long it holds.
    pub fn update(&mut self, timeline: &Timeline, now: Time) -> Result<(bool, Span)> {
        let targets = &timeline.score.class_targets;
        if targets.is_empty() {
            return Ok((false, Span::ALWAYS));
        }
        let moment = Moment { timeline, overlay: &Self::default(), now };
        let (interaction, mut span) = timeline.interaction(now);
        let (mut classes, mut since) = (Vec::new(), Time::ZERO);
        for &target in targets {
            let styled = moment.style(target, &moment.root_lineage(), None);
            span.narrow(styled.content_span);
            let class = styled.lineage.style.keyword(Attr::Class);
            if class != styled.base.keyword(Attr::Class) {
                classes.push((target, class.to_owned()));
                let effects = timeline.score.effects[target.index()].iter().filter(|effect| effect.attr == Attr::Class);
                since = effects
                    .filter_map(|effect| moment.interval(effect.timed))
                    .map(|interval| interval.start)
                    .fold(since, Time::max);
            }
        }
        let state = (classes, since, interaction);
        let changed = state != self.state;
        if changed {
            let dresses = if state.0.is_empty() { Vec::new() } else { timeline.restyle(&state.2, &state.0, since)? };
            *self = Self { state, dresses: dresses.into_iter().collect() };
        }
        Ok((changed, Span::holding(now, span.until())))
    }
}

/// Whether a property only places or fades an element, leaving what it draws alone.
fn is_placement(attr: Attr) -> bool {
    use Attr::*;
    matches!(
        attr,
        Transform | Motion | Opacity | Translate | Rotate | Scale | TransformOrigin | OffsetDistance | OffsetRotate
    )
}

impl Moment<'_> {
    pub fn root_lineage(&self) -> Lineage {
        let initial = &self.timeline.initial;
        Lineage { style: initial.clone(), heritage: initial.clone(), span: Span::ALWAYS, copied: false }
    }

    /// The style of an element under `parent`. `previous` is its style at some other time, and only saves work.
    pub fn style(&self, element: ElementId, parent: &Lineage, previous: Option<&Styled>) -> Styled {
        let (dress, mut span) = self.dress(element);
        if dress.leans_on_parent {
            span.narrow(parent.span);
        }
        let previous = previous.filter(|previous| previous.fits(dress, parent));
        let (base, animations) = match previous {
            Some(previous) => (previous.base.clone(), previous.animations.clone()),
            None => {
                let base = Arc::new(Style::base(&dress.declared, &parent.style, &parent.heritage));
                let animations = self.animations(dress, &base, parent.copied);
                (base, animations)
            }
        };
        let mut style = Style::clone(&base);
        let [span, heritage_span, content_span] = self.animate(element, dress, &animations, &mut style, parent, span);
        let style = match previous.map(|previous| &previous.lineage.style) {
            _ if style.animated().is_empty() => base.clone(),
            Some(previous) if style.animated() == previous.animated() => previous.clone(),
            _ => Arc::new(style),
        };
        let heritage = match previous.filter(|previous| previous.lineage.style.agrees(&style, Attr::is_inherited)) {
            Some(previous) => previous.lineage.heritage.clone(),
            None => style.heritage(&base),
        };
        let lineage = Lineage { style, heritage, span, copied: parent.copied };
        Styled {
            lineage,
            base,
            heritage_span,
            content_span,
            dress: dress.clone(),
            inherited: parent.heritage.clone(),
            animations,
        }
    }

    /// Brings a style to this moment, in place if nothing else holds it. Returns whether the element draws the same
    /// thing as before, so that at most its placement differs.
    pub fn advance(&self, element: ElementId, parent: &Lineage, styled: &mut Styled) -> bool {
        let (dress, span) = self.dress(element);
        let is_content = |entry: &&(Attr, Value)| !is_placement(entry.0);
        // A style with an animated inherited value is also its own heritage, so it is never held just once.
        if styled.fits(dress, parent)
            && let Some(style) = Arc::get_mut(&mut styled.lineage.style)
        {
            let earlier = style.take_animated();
            [styled.lineage.span, styled.heritage_span, styled.content_span] =
                self.animate(element, dress, &styled.animations, style, parent, span);
            if style.animated().iter().any(|(attr, _)| attr.is_inherited()) {
                styled.lineage.heritage = styled.lineage.style.clone();
            }
            return earlier.iter().filter(is_content).eq(styled.lineage.style.animated().iter().filter(is_content));
        }
        let later = self.style(element, parent, Some(styled));
        let earlier = std::mem::replace(styled, later);
        Arc::ptr_eq(&earlier.base, &styled.base)
            && earlier.lineage.style.agrees(&styled.lineage.style, |attr| !is_placement(attr))
    }

    /// Reads a little of all that animating an element will need. In a large document that is scattered far beyond
    /// the processor's caches, and reading it for many elements in one short loop lets the waits overlap.
    pub fn prefetch(&self, element: ElementId) {
        let timeline = self.timeline;
        black_box(timeline.wardrobe[element.index()].transitions.len());
        for effect in timeline.score.effects[element.index()].iter().take(2) {
            let spec = &timeline.score.graph.specs[effect.timed];
            black_box((
                effect.attr,
                effect.function.key_times.len(),
                spec.dur,
                spec.freeze,
                timeline.solution.schedules[effect.timed].cycle().is_some(),
            ));
            if let Values::List(values) = &effect.function.values {
                values.iter().take(4).for_each(|value| _ = black_box(value.is_relative()));
            }
        }
    }

    fn dress(&self, element: ElementId) -> (&Arc<Dress>, Span) {
        let (dress, span) = self.timeline.dress(element, self.now);
        (self.overlay.dresses.get(&element).unwrap_or(dress), span)
    }

    /// Puts the animated values on a base style. Returns how long all of it, its heritage and its content hold.
    fn animate(
        &self,
        element: ElementId,
        dress: &Dress,
        animations: &[CssAnimation],
        style: &mut Style,
        parent: &Lineage,
        dressed: Span,
    ) -> [Span; 3] {
        let mut spans = [dressed; 3];
        for attr in self.targeted(element, dress, animations) {
            let (value, holds) = self.sandwich(element, attr, dress, animations, style, parent);
            let affected = spans.iter_mut().zip([true, attr.is_inherited(), !is_placement(attr)]);
            affected.filter(|(_, affected)| *affected).for_each(|(span, _)| span.narrow(holds));
            if let Some(value) = value {
                style.animate(attr, value);
                if attr == Attr::FontSize {
                    style.follow_font_size(&dress.declared);
                }
            }
        }
        spans
    }

    /// The attributes of an element that anything animates, now or at another time.
    pub fn animated_attrs(&self, element: ElementId) -> SmallVec<[Attr; 4]> {
        let dress = self.dress(element).0;
        self.targeted(element, dress, &dress.animations)
    }

    fn targeted(&self, element: ElementId, dress: &Dress, animations: &[CssAnimation]) -> SmallVec<[Attr; 4]> {
        let mut attrs: SmallVec<[Attr; 4]> =
            self.timeline.score.effects[element.index()].iter().map(|effect| effect.attr).collect();
        attrs.extend(animations.iter().flat_map(|animation| &animation.tracks.tracks).map(|track| track.0));
        attrs.extend(dress.transitions.iter().map(|transition| transition.attr));
        attrs.sort_unstable();
        attrs.dedup();
        attrs
    }

    fn animations(&self, dress: &Dress, base: &Style, copied: bool) -> Arc<[CssAnimation]> {
        if !(copied && dress.varies) {
            return dress.animations.clone();
        }
        let mut tailor = Tailor::new(&self.timeline.score.sheet, &self.timeline.media);
        tailor.animations(&dress.declared, &base.variables, &dress.animations, Time::ZERO)
    }

    /// The animated value of one attribute, or `None` if nothing has an effect on it now.
    fn sandwich(
        &self,
        element: ElementId,
        attr: Attr,
        dress: &Dress,
        animations: &[CssAnimation],
        style: &Style,
        parent: &Lineage,
    ) -> (Option<Value>, Span) {
        let mut span = Span::ALWAYS;
        let mut value = None;
        if let Some(transition) = dress.transitions.iter().find(|transition| transition.attr == attr) {
            (value, span) = transition.sample(self.now);
        }
        // Placement has no defaults of its own, and not looking at the element saves a trip to memory.
        let base = style.get_on(if is_placement(attr) { "" } else { self.timeline.score.dom[element].tag() }, attr);
        let leaned = Cell::new(false);
        let compute = as_compute(|value| {
            leaned.set(leaned.get() || matches!(value, Value::Keyword("inherit")));
            style.operand(style.compute(attr, value, &parent.style))
        });
        let whole = Axis::of(attr).extent(self.timeline.environment.viewport);
        let important = dress.important.contains(attr);
        for (effect, phase) in self.layers(element, attr, dress, &mut span) {
            let operands = Operands { attr, underlying: value.as_ref().unwrap_or(&base), compute: &compute, whole };
            let (result, hold) = match &effect.motion {
                Some(motion) => self.travel(effect, motion, phase, &operands, &mut span),
                None => effect.function.apply(phase.progress, phase.iteration, &operands),
            };
            let dur = self.timeline.score.graph.specs[effect.timed].dur;
            if let (Some(since), End::At(dur), false) = (phase.running_since, dur, effect.function.is_constant()) {
                span.narrow(held(hold.map(|(_, until)| until), since, dur, self.now));
            }
            value = Some(result);
        }
        let removed = || {
            self.timeline.score.effects[element.index()]
                .iter()
                .any(|effect| effect.rank == Rank::Removal && self.interval(effect.timed).is_some())
        };
        for animation in animations.iter().filter(|_| !important && (attr != Attr::Display || !removed())) {
            let Some((_, frames)) = animation.tracks.tracks.iter().find(|track| track.0 == attr) else { continue };
            let operands = Operands { attr, underlying: value.as_ref().unwrap_or(&base), compute: &compute, whole };
            let (result, holds) = animation.sample(frames, self.now, &operands);
            span.narrow(holds);
            value = result.or(value);
        }
        if leaned.get() && !attr.is_inherited() {
            span.narrow(parent.span);
        }
        (value, span)
    }

    fn interval(&self, timed: usize) -> Option<Interval> {
        self.timeline.solution.schedules[timed].at(self.now).0
    }

    /// The SMIL effects that can be seen now, lowest first. `span` is narrowed to when that set may change.
    fn layers(
        &self,
        element: ElementId,
        attr: Attr,
        dress: &Dress,
        span: &mut Span,
    ) -> impl Iterator<Item = (&Effect, Phase)> + use<'_> {
        let score = &*self.timeline.score;
        let effects = &score.effects[element.index()];
        let effects = effects[effects.partition_point(|effect| effect.attr < attr)..]
            .iter()
            .take_while(|effect| effect.attr == attr);
        let counts = |effect: &&Effect| match effect.rank {
            Rank::Attribute => !dress.css_transform,
            Rank::Property => !dress.important.contains(attr),
            Rank::Removal => true,
        };
        let mut layers: SmallVec<[(&Effect, Phase, Interval); 2]> = SmallVec::new();
        for effect in effects.filter(counts) {
            let (spec, (interval, next)) =
                (&score.graph.specs[effect.timed], self.timeline.solution.schedules[effect.timed].at(self.now));
            let stop = interval.map(|interval| spec.playing_until(&interval)).filter(|stop| End::At(self.now) < *stop);
            span.narrow(Span::holding(self.now, next.min(stop.unwrap_or(End::Indefinite))));
            layers.extend(interval.and_then(|interval| Some((effect, spec.phase(&interval, self.now)?, interval))));
        }
        // A later begin has priority. Then a time dependent has it over its syncbase, and then document order decides.
        layers.sort_by_key(|(effect, _, interval)| (effect.rank == Rank::Removal, interval.begin));
        for index in (0..layers.len()).rev() {
            let tied = layers[index + 1..].iter().take_while(|other| other.2.begin == layers[index].2.begin).take(64);
            let syncbase = tied.enumerate().filter(|(_, other)| self.follows(layers[index].2, other.0.timed)).last();
            if let Some((offset, _)) = syncbase {
                layers[index..=index + 1 + offset].rotate_left(1);
            }
        }
        let bottom = layers.iter().rposition(|(effect, ..)| effect.function.replaces()).unwrap_or(0);
        layers.into_iter().skip(bottom).map(|(effect, phase, _)| (effect, phase))
    }

    /// Whether an interval's begin comes from a timed element, directly or through others.
    fn follows(&self, interval: Interval, timed: usize) -> bool {
        std::iter::successors(interval.cause, |&cause| self.interval(cause)?.cause).take(32).any(|cause| cause == timed)
    }

    fn travel(
        &self,
        effect: &Effect,
        motion: &Motion,
        phase: Phase,
        operands: &Operands,
        span: &mut Span,
    ) -> (Value, Hold) {
        let function = &effect.function;
        let (fraction, hold) = function.simple(phase.progress, &Operands { attr: Attr::Offset, ..*operands });
        let Some(route) = self.route(motion, span) else { return (operands.underlying.clone(), hold) };
        let end = if let Values::List(stops) = &function.values { stops.last().and_then(Value::number) } else { None };
        let laps = if function.accumulate { phase.iteration } else { 0 };
        let place = motion.place(&route, fraction.number().unwrap_or(0.0), laps, end.unwrap_or(1.0));
        let under = operands.underlying.transform().filter(|_| function.additive);
        (Value::Transform(under.map_or(place.clone(), |under| under.then(&place))), hold)
    }

    /// The paths that an element's `<animateMotion>` elements follow.
    pub fn routes(&self, element: ElementId) -> Vec<Arc<Outline>> {
        let motions = self.timeline.score.effects[element.index()].iter().filter_map(|effect| effect.motion.as_ref());
        motions.filter_map(|motion| self.route(motion, &mut { Span::ALWAYS })).collect()
    }

    fn route(&self, motion: &Motion, span: &mut Span) -> Option<Arc<Outline>> {
        let shape = match &motion.route {
            Route::Fixed(outline) => return Some(outline.clone()),
            Route::Shape(shape) => *shape,
        };
        // Only the geometry is evaluated, because the shape may be in motion along itself.
        let (dress, root) = (self.timeline.dress(shape, self.now).0, self.root_lineage());
        let mut style = Style::base(&dress.declared, &root.style, &root.heritage);
        let mut attrs: Vec<Attr> =
            self.timeline.score.effects[shape.index()].iter().map(|effect| effect.attr).collect();
        attrs.retain(|attr| !is_placement(*attr) && !attr.is_inherited());
        attrs.dedup();
        for attr in attrs {
            let (value, holds) = self.sandwich(shape, attr, dress, &dress.animations, &style, &root);
            span.narrow(holds);
            value.into_iter().for_each(|value| style.animate(attr, value));
        }
        outline(self.timeline.score.dom[shape].tag(), &style, self.timeline.environment.viewport)
    }
}

/// Gives a closure the higher-ranked signature that [`Operands`] needs.
fn as_compute<F: for<'v> Fn(&'v Value) -> Cow<'v, Value>>(compute: F) -> F {
    compute
}

impl Styled {
    /// Whether its base style is still right.
    fn fits(&self, dress: &Arc<Dress>, parent: &Lineage) -> bool {
        Arc::ptr_eq(&self.dress, dress) && Arc::ptr_eq(&self.inherited, &parent.heritage) && !dress.leans_on_parent
    }
}
