//! Gathers the text and the boxes of an inline formatting context into one paragraph, and makes its
//! atoms.

use std::sync::Arc;

use super::atom::{AtLineEnd, Atom, AtomKind, BreakOpportunity, InlineContent, LineOptions};
use super::span::{InlineSpan, VerticalAlign};
use crate::base::syntax::Length;
use crate::css::style::Style;
use crate::css::value::{Attr, BORDER_SIDES, Keyword, WhiteSpaceCollapse};
use crate::html::boxes::{BoxId, BoxKind, Level};
use crate::html::layout::resources::StyledBoxes;
use crate::html::properties::clipped_axes;
use crate::text::{BidiControls, Paragraph, RunStyle, ShapedLine, TextProcessor, is_rtl};

const OBJECT_REPLACEMENT: char = '\u{fffc}';
const SOFT_HYPHEN: char = '\u{ad}';

/// A step of a walk through inline content.
#[derive(Clone, Copy)]
pub enum InlineItem {
    Start(BoxId),
    /// An inline box goes on after a block that was in it.
    Resume(BoxId),
    End,
    Leaf(BoxId),
}

impl InlineContent {
    /// `None` if it makes no line (CSS 2 §9.4.2). `is_first` says whether it starts its container.
    pub fn new(
        boxes: StyledBoxes,
        container: BoxId,
        items: &[InlineItem],
        is_first: bool,
    ) -> Option<Self> {
        if !items.iter().any(|item| makes_line(boxes, *item)) {
            return None;
        }

        let style = boxes.inherited_style(container);
        let mut builder = ContentBuilder {
            boxes,
            paragraph: Paragraph {
                is_rtl: is_rtl(style),
                may_wrap: true,
                ..Paragraph::default()
            },
            processor: TextProcessor::default(),
            spans: Vec::with_capacity(1 + items.len()),
            atoms: Vec::new(),
            open: 0,
            is_marker: boxes.tree[container].level == Level::Marker,
        };

        builder.spans.push(InlineSpan::new(container, style));

        let controls = boxes
            .own_style(container)
            .map(BidiControls::of_block)
            .unwrap_or_default();
        builder.push_controls(controls.open, container);
        for item in items {
            builder.add(*item);
        }

        let mut content = Self {
            shaped: boxes.resources.shaper.shape(&builder.paragraph),
            spans: builder.spans,
            atoms: builder.atoms,
            lines: line_options(boxes, container, is_first),
        };
        content.find_clusters();
        content.find_break_opportunities();
        content.rank_visually();
        Some(content)
    }
}

fn makes_line(boxes: StyledBoxes, item: InlineItem) -> bool {
    use Attr::{MarginLeft, MarginRight, PaddingLeft, PaddingRight};

    match item {
        InlineItem::Start(id) => {
            let style = boxes.inherited_style(id);
            let is_given = |attr| {
                style
                    .get(attr)
                    .length()
                    .is_some_and(|length| *length != Length::ZERO)
            };
            [MarginLeft, MarginRight, PaddingLeft, PaddingRight]
                .into_iter()
                .any(is_given)
                || BORDER_SIDES
                    .iter()
                    .any(|[width, line_style, _]| style.line_width(*width, *line_style) > 0.0)
        }
        InlineItem::Leaf(id) => match (
            &boxes.tree[id].kind,
            boxes.inherited_style(id).choice(Attr::WhiteSpace),
        ) {
            (BoxKind::Text(text), WhiteSpaceCollapse::Collapse) => !text.trim_ascii().is_empty(),
            (BoxKind::Text(text), WhiteSpaceCollapse::PreserveBreaks) => {
                !text.trim_matches([' ', '\t']).is_empty()
            }
            (BoxKind::Text(text), _) => !text.is_empty(),
            _ => boxes.tree[id].level == Level::Inline,
        },
        InlineItem::Resume(_) | InlineItem::End => false,
    }
}

/// CSS Text 3 §6.1 and §8.1, and CSS Overflow 4 §4.1 and §5.1.
fn line_options(boxes: StyledBoxes, container: BoxId, is_first: bool) -> LineOptions {
    let style = boxes.inherited_style(container);
    let start_share = if is_rtl(style) { 1.0 } else { 0.0 };
    let is_indented = is_first && boxes.tree[container].level != Level::Marker;

    let own = boxes.own_style(container);
    let truncates = own
        .is_some_and(|own| own.is(Attr::TextOverflow, Keyword::Ellipsis) && clipped_axes(own)[0]);
    let clamp = own.and_then(|own| own.get(Attr::LineClamp).number());

    LineOptions {
        is_rtl: is_rtl(style),
        left_share: match style.keyword(Attr::TextAlign) {
            Keyword::Left | Keyword::WebkitLeft => 0.0,
            Keyword::Center | Keyword::WebkitCenter => 0.5,
            Keyword::Right | Keyword::WebkitRight => 1.0,
            Keyword::End => 1.0 - start_share,
            _ => start_share,
        },
        is_justified: style.is(Attr::TextAlign, Keyword::Justify),
        first_indent: style
            .get(Attr::TextIndent)
            .length()
            .filter(|_| is_indented)
            .cloned()
            .unwrap_or_default(),
        ellipsis: (truncates || clamp.is_some()).then(|| shape_alone(boxes, container, '…')),
        truncates,
        most_lines: clamp.map_or(usize::MAX, |lines| lines.max(1.0) as usize),
    }
}

fn run_style(boxes: StyledBoxes, id: BoxId) -> Arc<RunStyle> {
    let language = boxes.resources.dom.language(boxes.tree[id].element);
    Arc::new(RunStyle::of(boxes.inherited_style(id), language))
}

fn shape_alone(boxes: StyledBoxes, id: BoxId, c: char) -> Arc<ShapedLine> {
    let mut paragraph = Paragraph::default();
    paragraph.push(c, &run_style(boxes, id));
    boxes.resources.shaper.shape(&paragraph)
}

struct ContentBuilder<'a> {
    boxes: StyledBoxes<'a>,
    paragraph: Paragraph,
    processor: TextProcessor,
    spans: Vec<InlineSpan>,
    atoms: Vec<Atom>,
    /// The span of the innermost inline box that the walk is in.
    open: usize,
    /// A marker keeps the space at its end.
    is_marker: bool,
}

impl ContentBuilder<'_> {
    fn add(&mut self, item: InlineItem) {
        match item {
            InlineItem::Start(id) | InlineItem::Resume(id) => {
                let style = self.boxes.inherited_style(id);
                self.open = self.push_span(id);
                self.spans[self.open].is_inline_box = true;

                if matches!(item, InlineItem::Start(_)) {
                    self.push_atom(
                        AtomKind::Edge {
                            is_start: true,
                            is_left: !is_rtl(style),
                        },
                        self.open,
                    );
                }
                self.push_controls(BidiControls::of(style).open, id);
            }
            InlineItem::End => {
                let id = self.spans[self.open].id;
                let style = self.boxes.inherited_style(id);

                self.push_controls(BidiControls::of(style).close, id);
                self.push_atom(
                    AtomKind::Edge {
                        is_start: false,
                        is_left: is_rtl(style),
                    },
                    self.open,
                );
                self.open = self.spans[self.open].parent;
            }
            InlineItem::Leaf(id) => self.add_leaf(id),
        }
    }

    fn add_leaf(&mut self, id: BoxId) {
        let leaf = &self.boxes.tree[id];
        let style = self.boxes.inherited_style(id);
        let span = self.push_span(id);

        match (&leaf.kind, leaf.level) {
            (BoxKind::Text(text), _) => self.add_text(text, style, span),
            (BoxKind::LineBreak, _) => self.push_forced_break(span, &run_style(self.boxes, id)),
            (_, Level::Inline) => {
                self.push_atom(AtomKind::Atomic, span);
                self.paragraph.push(
                    OBJECT_REPLACEMENT,
                    &run_style(self.boxes, self.spans[self.open].id),
                );
                self.processor.pass_object();
            }
            (_, Level::Float) => {
                let side = match style.keyword(Attr::Float) {
                    Keyword::Right => taffy::FloatDirection::Right,
                    _ => taffy::FloatDirection::Left,
                };
                self.push_atom(AtomKind::Float(side), span);
            }
            _ => self.push_atom(AtomKind::OutOfFlow(is_inline_level(style)), span),
        }
    }

    /// CSS Text 3 §3 and §4.1.
    fn add_text(&mut self, text: &str, style: &Style, span: usize) {
        let id = self.spans[span].id;
        let run = run_style(self.boxes, id);
        if text.contains(SOFT_HYPHEN) {
            self.spans[span].hyphen = Some(shape_alone(self.boxes, id, '-'));
        }

        let wraps = style.is(Attr::TextWrapMode, Keyword::Wrap);
        let (at_line_end, kept): (_, &[char]) = match style.choice(Attr::WhiteSpace) {
            _ if self.is_marker => (AtLineEnd::Stays, &[]),
            WhiteSpaceCollapse::Collapse => (AtLineEnd::Collapses, &[]),
            WhiteSpaceCollapse::PreserveBreaks => (AtLineEnd::Collapses, &['\n']),
            WhiteSpaceCollapse::Preserve if wraps => (AtLineEnd::Hangs, &['\n', '\t']),
            WhiteSpaceCollapse::Preserve | WhiteSpaceCollapse::BreakSpaces => {
                (AtLineEnd::Stays, &['\n', '\t'])
            }
        };
        let in_words = match style.keyword(Attr::OverflowWrap) {
            _ if style.is(Attr::WordBreak, Keyword::BreakWord) => BreakOpportunity::Anywhere,
            Keyword::Anywhere => BreakOpportunity::Anywhere,
            Keyword::BreakWord => BreakOpportunity::OnOverflow,
            _ => BreakOpportunity::None,
        };

        for piece in text.split_inclusive(kept) {
            let plain = piece.strip_suffix(kept).unwrap_or(piece);
            let mut processed = String::new();
            self.processor.process(plain, style, |c| processed.push(c));

            for c in processed.chars() {
                let kind = match c {
                    ' ' => AtomKind::Space(at_line_end),
                    SOFT_HYPHEN => AtomKind::SoftHyphen,
                    _ => AtomKind::Glyphs,
                };
                self.push_atom(kind, span);
                self.paragraph.push(c, &run);

                if let Some(atom) = self.atoms.last_mut().filter(|_| kind == AtomKind::Glyphs) {
                    atom.break_before = in_words;
                }
            }

            match &piece[plain.len()..] {
                "\n" => self.push_forced_break(span, &run),
                "\t" => {
                    let space = shape_alone(self.boxes, id, ' ');
                    let advance: f64 = space.clusters.iter().map(|cluster| cluster.advance).sum();
                    self.push_atom(AtomKind::Tab(advance * style.number(Attr::TabSize)), span);
                    self.paragraph.push(' ', &run);
                }
                _ => {}
            }
        }
    }

    fn push_forced_break(&mut self, span: usize, run: &Arc<RunStyle>) {
        self.push_atom(AtomKind::ForcedBreak, span);
        self.paragraph.push('\n', run);
        self.processor = TextProcessor::default();
    }

    /// Adds bidirectional control characters. They steer the reordering, and have no atoms.
    fn push_controls(&mut self, controls: &str, id: BoxId) {
        for c in controls.chars() {
            self.paragraph.push(c, &run_style(self.boxes, id));
        }
    }

    fn push_span(&mut self, id: BoxId) -> usize {
        let own = self.boxes.own_style(id);
        self.spans.push(InlineSpan {
            parent: self.open,
            depth: self.spans[self.open].depth + 1,
            vertical_align: own.map(VerticalAlign::of).unwrap_or_default(),
            ..InlineSpan::new(id, self.boxes.inherited_style(id))
        });
        self.spans.len() - 1
    }

    fn push_atom(&mut self, kind: AtomKind, span: usize) {
        self.atoms.push(Atom {
            kind,
            span,
            offset: self.paragraph.text.len(),
            cluster: None,
            break_before: BreakOpportunity::None,
            visual_rank: (0, 0),
        });
    }
}

/// Whether a box's `display` would have put it on a line, had it stayed in the flow.
fn is_inline_level(style: &Style) -> bool {
    use Keyword::*;
    matches!(
        style.keyword(Attr::Display),
        Inline
            | InlineBlock
            | InlineFlex
            | InlineGrid
            | InlineTable
            | WebkitInlineBox
            | WebkitInlineFlex
    )
}
