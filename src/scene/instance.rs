//! The tree of elements as they are drawn, with `<use>` expanded. Each remembers its node, and how long that holds.

use std::sync::Arc;

use kurbo::{Affine, Size};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::image::Nested;
use super::placement::{is_transformed, perspective, reference_box, root_offset};
use super::resolver::Pass;
use super::viewport::Viewport;
use super::{Content, Effects, Node, Paint, Spatial, space};
use crate::animation::{Lineage, Styled};
use crate::document::{Dom, ElementId};
use crate::limits;
use crate::style::Style;
use crate::timing::{Span, Time};
use crate::transform::{from_affine, is_2d, to_affine};
use crate::value::Attr;

/// A longer list of children is bundled into runs, so that one change among many costs their logarithm.
const RUN: usize = 16;
/// A list with more elements than this is resolved on every core.
const PARALLEL_FROM: usize = 512;

/// What an element takes from where it is drawn.
#[derive(Clone)]
pub struct Context {
    pub lineage: Lineage,
    pub viewport: Size,
    pub in_clip: bool,
    /// What `context-fill` and `context-stroke` are.
    pub paint: Option<Arc<[Option<Paint>; 2]>>,
    /// The `width` and `height` of the `<use>` that is the parent.
    pub used_size: [Option<f64>; 2],
}

/// The way by which an element was reached, to stop cycles and bound the depth.
pub struct Trail<'a> {
    pub element: Option<ElementId>,
    pub outer: Option<&'a Trail<'a>>,
    pub depth: usize,
}

pub struct Instance {
    element: ElementId,
    styled: Option<Styled>,
    inside: Inside,
    /// What the element draws before it is placed, and how long that holds.
    drawn: Option<(Content, Option<Arc<Effects>>)>,
    drawn_span: Span,
    /// Whether that is changing because of the element itself or what it refers to, rather than its children.
    drawn_moving: bool,
    pub node: Option<Arc<Node>>,
    pub span: Span,
}

#[derive(Default)]
enum Inside {
    #[default]
    Nothing,
    Children(Box<Children>),
    /// Each element that a `<use>` has shown, so that a flip book resolves each page once.
    Copies(FxHashMap<ElementId, Children>),
    Document(Box<Nested>),
}

/// A list of siblings.
pub struct Children {
    members: Members,
    count: usize,
    context: Option<Context>,
    pub content: Content,
    /// Set for a run inside a longer list.
    node: Option<Arc<Node>>,
    pub span: Span,
}

enum Members {
    Instances(Vec<Instance>),
    Runs(Vec<Children>),
}

impl Context {
    pub fn new(lineage: Lineage, viewport: Size) -> Self {
        Self { lineage, viewport, in_clip: false, paint: None, used_size: [None; 2] }
    }

    fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.lineage.heritage, &other.lineage.heritage)
            && (self.viewport, self.used_size, &self.paint) == (other.viewport, other.used_size, &other.paint)
    }
}

impl Trail<'_> {
    pub fn holds(&self, element: ElementId) -> bool {
        std::iter::successors(Some(self), |trail| trail.outer).any(|trail| trail.element == Some(element))
    }

    /// One step further. `None` if the frame is refused.
    pub fn through<'a>(&'a self, pass: &Pass, element: ElementId) -> Option<Trail<'a>> {
        if !limits::NESTING.allows(self.depth) {
            pass.fail(limits::NESTING.error().at(pass.dom()[element].position));
        }
        if let Err(error) = pass.effort.deadline.check() {
            pass.fail(error);
        }
        (!pass.has_failed()).then_some(Trail { element: Some(element), outer: Some(self), depth: self.depth + 1 })
    }
}

impl Children {
    pub fn of(dom: &Dom, parent: ElementId, in_clip: bool) -> Self {
        let drawn = |child: &ElementId| dom[*child].is_rendered() && dom[*child].passes_conditions();
        let clips =
            |child: &ElementId| !in_clip || dom[*child].is_shape() || matches!(dom[*child].tag(), "text" | "use");
        let most = if dom[parent].tag() == "switch" { 1 } else { usize::MAX };
        Self::new(dom[parent].children().filter(drawn).filter(clips).take(most).collect())
    }

    pub fn new(elements: Vec<ElementId>) -> Self {
        let count = elements.len();
        let members = if count <= 2 * RUN {
            Members::Instances(elements.into_iter().map(Instance::new).collect())
        } else {
            Members::Runs(elements.chunks(count.div_ceil(RUN).max(RUN)).map(|run| Self::new(run.to_vec())).collect())
        };
        Self { members, count, context: None, content: Content::group(Vec::new()), node: None, span: Span::NEVER }
    }

    pub fn is_current(&self, context: &Context, now: Time) -> bool {
        self.span.contains(now) && self.context.as_ref().is_some_and(|earlier| earlier.is(context))
    }

    pub fn update(&mut self, pass: &Pass, context: Context, trail: &Trail) {
        let moved = !self.context.as_ref().is_some_and(|earlier| earlier.is(&context));
        self.refresh(pass, &context, trail, moved);
        self.context = Some(context);
    }

    /// `moved` says that the context is not the one of the last time.
    fn refresh(&mut self, pass: &Pass, context: &Context, trail: &Trail, moved: bool) {
        crate::stack::descend(|| {
            if !moved && self.span.contains(pass.moment.now) {
                return;
            }
            let mut span = Span::ALWAYS;
            let mut gather = |holds: Span, node: &Option<Arc<Node>>| {
                span.narrow(holds);
                node.clone()
            };
            let nodes: Vec<Arc<Node>> = match &mut self.members {
                Members::Instances(instances) => {
                    for instance in instances.iter().filter(|instance| instance.span.is_moving()) {
                        pass.moment.prefetch(instance.element);
                        std::hint::black_box((
                            instance.node.as_ref().map(|node| node.content.summary().weight),
                            instance.styled.as_ref().map(|styled| styled.lineage.style.font_size()),
                        ));
                    }
                    instances.iter_mut().for_each(|instance| instance.update(pass, context, trail, moved));
                    instances.iter().filter_map(|instance| gather(instance.span, &instance.node)).collect()
                }
                Members::Runs(runs) => {
                    let refresh = |run: &mut Self| {
                        run.refresh(pass, context, trail, moved);
                        if !run.node.as_ref().is_some_and(|node| node.content.is(&run.content)) {
                            run.node = Some(Node::new(Affine::IDENTITY, run.content.clone()).finish());
                        }
                    };
                    let stale = runs.iter().filter(|run| moved || !run.span.contains(pass.moment.now)).count();
                    if pass.effort.is_parallel() && self.count > PARALLEL_FROM && stale > 2 {
                        runs.par_iter_mut().for_each(refresh);
                    } else {
                        runs.iter_mut().for_each(refresh);
                    }
                    runs.iter().filter_map(|run| gather(run.span, &run.node)).collect()
                }
            };
            self.span = span;
            if !nodes.iter().map(Arc::as_ptr).eq(self.content.children().iter().map(Arc::as_ptr)) {
                self.content = Content::group(nodes);
            }
        })
    }
}

impl Instance {
    pub fn new(element: ElementId) -> Self {
        let (span, inside) = (Span::NEVER, Inside::Nothing);
        Self { element, styled: None, inside, drawn: None, drawn_span: span, drawn_moving: false, node: None, span }
    }

    pub fn update(&mut self, pass: &Pass, context: &Context, trail: &Trail, moved: bool) {
        let now = pass.moment.now;
        if !moved && self.span.contains(now) {
            return;
        }
        let Some(trail) = trail.through(pass, self.element) else { return };
        let (styled, same_content) = match self.styled.take() {
            Some(styled) if !moved && styled.lineage.span.contains(now) => (styled, true),
            Some(mut styled) => {
                let same_content = pass.moment.advance(self.element, &context.lineage, &mut styled);
                (styled, same_content && !moved)
            }
            None => (pass.moment.style(self.element, &context.lineage, None), false),
        };
        self.span = styled.lineage.span;
        if styled.lineage.style.has(Attr::Display, "none") && pass.dom()[self.element].tag() != "symbol" {
            (self.node, self.drawn_span, self.span) = (None, Span::NEVER, styled.content_span);
        } else {
            if !same_content || !self.drawn_span.contains(now) {
                self.draw(pass, &styled, context, &trail);
            }
            self.span.narrow(self.drawn_span);
            self.place(pass, &styled, context);
        }
        self.styled = Some(styled);
    }

    #[inline(never)]
    fn draw(&mut self, pass: &Pass, styled: &Styled, context: &Context, trail: &Trail) {
        let (element, style) = (&pass.dom()[self.element], &*styled.lineage.style);
        let (mut own, mut inner) = (Span::ALWAYS, Span::ALWAYS);
        let content = match element.tag() {
            "text" => pass.text(self.element, &styled.lineage, context, trail, &mut own),
            "image" => {
                if !matches!(self.inside, Inside::Document(_)) {
                    self.inside = Inside::Document(Box::default());
                }
                let Inside::Document(nested) = &mut self.inside else { return };
                pass.image(style, context.viewport, nested, trail, &mut inner)
            }
            _ if element.is_shape() => pass.shape(element.tag(), style, context, trail, &mut own),
            _ => self.contain(pass, styled, context, trail, &mut own, &mut inner),
        };
        let (earlier, viewport) = (self.drawn.take(), context.viewport);
        self.drawn = content.map(|content| {
            let effects = pass.effects(style, &content, viewport, context.in_clip, trail, &mut own);
            (
                content,
                earlier
                    .and_then(|(_, effects)| effects)
                    .filter(|earlier| Some(&**earlier) == effects.as_ref())
                    .or(effects.map(Arc::new)),
            )
        });
        self.drawn_moving = own.is_moving();
        own.narrow(inner);
        self.drawn_span = own;
    }

    /// The content of a container or a `<use>`.
    fn contain(
        &mut self,
        pass: &Pass,
        styled: &Styled,
        outer: &Context,
        trail: &Trail,
        own: &mut Span,
        inner: &mut Span,
    ) -> Option<Content> {
        let (dom, style) = (pass.dom(), &*styled.lineage.style);
        let mut context = Context { lineage: styled.lineage.clone(), used_size: [None; 2], ..outer.clone() };
        let has_viewport = matches!(dom[self.element].tag(), "svg" | "symbol");
        let viewport = has_viewport.then(|| Viewport::of(self.element, styled, outer.viewport, outer.used_size));
        context.viewport = viewport.map_or(outer.viewport, |viewport| viewport.size);
        if matches!(self.inside, Inside::Nothing) {
            self.inside = match dom[self.element].tag() {
                "use" => Inside::Copies(FxHashMap::default()),
                _ => Inside::Children(Box::new(Children::of(dom, self.element, false))),
            };
        }
        let children = match &mut self.inside {
            Inside::Children(children) => &mut **children,
            Inside::Copies(copies) => {
                let target = dom.by_url(style.keyword(Attr::Href)).filter(|&target| {
                    let element = &dom[target];
                    let drawn = if outer.in_clip {
                        element.is_shape() || element.tag() == "text"
                    } else {
                        element.is_rendered() || element.tag() == "symbol"
                    };
                    drawn
                        && element.passes_conditions()
                        && !trail.holds(target)
                        && dom.ancestry(self.element).all(|above| above != target)
                })?;
                context.lineage.copied = true;
                context.used_size = [Attr::Width, Attr::Height].map(|attr| style.length(attr, outer.viewport));
                context.paint = pass.context_paint(style, outer.viewport.to_rect(), outer, trail, own);
                copies.entry(target).or_insert_with(|| Children::new(vec![target]))
            }
            Inside::Nothing | Inside::Document(_) => return None,
        };
        let size = context.viewport;
        children.update(pass, context, trail);
        inner.narrow(children.span);
        let mut content = children.content.clone();
        if let Some(matrix) = perspective(style, || reference_box(style.keyword(Attr::TransformBox), &content, size)) {
            content = space::with_perspective(&content, &matrix);
        }
        let Some(viewport) = viewport else { return Some(content) };
        if style.keyword(Attr::TransformStyle) == "preserve-3d" && !viewport.clips {
            content = Content::group(vec![Spatial::context(content)]);
        }
        Some(Content::group(vec![viewport.frame(content)]))
    }

    /// Makes the node, unless the last one is still right.
    #[inline(never)]
    fn place(&mut self, pass: &Pass, styled: &Styled, context: &Context) {
        let style: &Style = &styled.lineage.style;
        let Some((content, effects)) = self.drawn.clone() else { return self.node = None };
        let mut own = styled.lineage.span;
        let mut matrix = glam::DMat4::IDENTITY;
        if is_transformed(style) {
            let keyword = if self.element == ElementId::ROOT { "view-box" } else { style.keyword(Attr::TransformBox) };
            matrix = pass.matrix(style, reference_box(keyword, &content, context.viewport), context.viewport, &mut own);
        }
        if self.element == ElementId::ROOT {
            matrix = root_offset(style, context.viewport) * matrix;
        } else if matches!(self.inside, Inside::Copies(_)) {
            matrix *= from_affine(Affine::translate(style.point(Attr::X, Attr::Y, context.viewport).to_vec2()));
        }
        self.span.narrow(own);
        let opacity = if context.in_clip { 1.0 } else { style.number(Attr::Opacity).clamp(0.0, 1.0) as f32 };
        let (element, moving) = (Some(self.element), own.is_moving() || self.drawn_moving);
        let node = Node { element, opacity, effects, moving, ..Node::new(to_affine(&matrix), content) };
        // Whatever needs the children drawn as one picture flattens them (2012 draft, §9).
        let preserves = style.has(Attr::TransformStyle, "preserve-3d")
            && matches!(pass.dom()[self.element].tag(), "g" | "a" | "switch" | "use")
            && (node.opacity == 1.0 && node.effects.is_none() && style.keyword(Attr::Overflow) == "visible");
        let hides_back = style.has(Attr::BackfaceVisibility, "hidden");
        if preserves || hides_back || !is_2d(&matrix) {
            self.node = Some(Spatial::node(node, matrix, preserves, hides_back));
        } else if !self.node.as_ref().is_some_and(|earlier| is_same(earlier, &node)) {
            self.node = Some(node.finish());
        }
    }
}

fn is_same(a: &Node, b: &Node) -> bool {
    (a.transform, a.opacity, a.moving) == (b.transform, b.opacity, b.moving)
        && a.content.is(&b.content)
        && a.effects.as_ref().map(Arc::as_ptr) == b.effects.as_ref().map(Arc::as_ptr)
}
