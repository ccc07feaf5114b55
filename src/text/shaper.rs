//! Has parley reorder and shape a paragraph, in the fonts that were chosen for it.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, PoisonError};

use kurbo::Vec2;
use parley::fontique::{Blob, Collection, CollectionOptions, FontInfoOverride};
use parley::{
    BaseDirection, CHROMIUM_LINE_BREAK_OVERRIDE, FontContext, FontFamily, FontFamilyName,
    FontFeatures, FontVariations, Layout, LayoutContext, Line, TextStyle, WhiteSpaceCollapse,
    WordBreak,
};
use rustc_hash::FxHashSet;

use super::itemize::{ItemizedText, TextItem, itemize};
use super::paragraph::{Cluster, Glyph, Paragraph, ShapedLine};
use crate::base::cache::Cache;
use crate::css::font::{Face, Fonts};

const BUDGET: usize = 64 << 20;

/// What an entry costs the cache besides its text and its glyphs.
const ENTRY_OVERHEAD: usize = 512;

/// parley numbers styles with 16 bits. Items past that many keep the last style.
const MAX_STYLES: usize = u16::MAX as usize;

pub struct TextShaper {
    pub fonts: Arc<Fonts>,
    /// By paragraph, which with the fonts is all that a line depends on, so none goes stale. It is
    /// bounded by [`BUDGET`].
    lines: Cache<Paragraph, Arc<ShapedLine>>,
    /// The workspaces not in use. There is one for each thread that has shaped at once.
    workspaces: Mutex<Vec<Workspace>>,
}

/// What parley keeps from one paragraph to the next: its faces, and their shaping plans.
struct Workspace {
    fonts: FontContext,
    layouts: LayoutContext<()>,
    /// The ids of the faces in `fonts`. Each is a family of its own there, with its id for a name.
    registered: FxHashSet<usize>,
}

impl TextShaper {
    pub fn new(fonts: Arc<Fonts>) -> Self {
        Self {
            fonts,
            lines: Cache::new(BUDGET),
            workspaces: Mutex::default(),
        }
    }

    /// A paragraph on one line.
    pub fn shape(&self, paragraph: &Paragraph) -> Arc<ShapedLine> {
        let make = || {
            let itemized = itemize(paragraph, &self.fonts);
            let mut layout = self.layout(&itemized, paragraph.is_rtl);
            layout.break_all_lines(None);

            let mut shaped = ShapedLine::default();
            for line in layout.lines() {
                append_line(&mut shaped, &line, &itemized.items);
            }

            // With no room, it breaks wherever it may.
            if paragraph.may_wrap {
                layout.break_all_lines(Some(0.0));
                shaped
                    .breaks
                    .extend(layout.lines().skip(1).map(|line| line.text_range().start));
            }
            Arc::new(shaped)
        };

        let bytes = |line: &Arc<ShapedLine>| ENTRY_OVERHEAD + paragraph.text.len() + line.bytes();
        self.lines.get(paragraph, make, bytes)
    }

    fn layout(&self, itemized: &ItemizedText, is_rtl: bool) -> Layout<()> {
        let workspaces = || {
            self.workspaces
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };

        let idle = workspaces().pop();
        let mut workspace = idle.unwrap_or_else(Workspace::new);
        let layout = workspace.layout(itemized, is_rtl);
        workspaces().push(workspace);
        layout
    }
}

impl Workspace {
    fn new() -> Self {
        let options = CollectionOptions {
            shared: false,
            system_fonts: false,
        };

        Self {
            fonts: FontContext {
                collection: Collection::new(options),
                source_cache: Default::default(),
            },
            layouts: LayoutContext::new(),
            registered: FxHashSet::default(),
        }
    }

    fn layout(&mut self, itemized: &ItemizedText, is_rtl: bool) -> Layout<()> {
        let ItemizedText { text, items } = itemized;
        for item in items {
            self.register(&item.font.face);
        }

        let mut builder = self
            .layouts
            .style_run_builder(&mut self.fonts, text, 1.0, false);

        // Chromium has its own table for ASCII, which would overrule `break-all`.
        if items
            .iter()
            .all(|item| item.style.word_break != WordBreak::BreakAll)
        {
            builder.set_line_break_override(Some(CHROMIUM_LINE_BREAK_OVERRIDE));
        }
        builder.set_base_direction(if is_rtl {
            BaseDirection::Rtl
        } else {
            BaseDirection::Ltr
        });

        let mut style = 0;
        for (index, item) in items.iter().enumerate() {
            if index < MAX_STYLES {
                style = builder.push_style(parley_style(item));
            }
            builder.push_style_run(style, item.range.clone());
        }
        builder.build(text)
    }

    fn register(&mut self, face: &Face) {
        if self.registered.insert(face.id) {
            let name = face.id.to_string();
            let named = FontInfoOverride {
                family_name: Some(&name),
                ..FontInfoOverride::default()
            };
            self.fonts
                .collection
                .register_fonts(Blob::new(face.bytes.clone()), Some(named));
        }
    }
}

fn parley_style<'a>(item: &'a TextItem) -> TextStyle<'a, 'a, ()> {
    let TextItem { style, font, .. } = item;
    let family = FontFamilyName::Named(font.face.id.to_string().into());

    TextStyle {
        font_family: FontFamily::Single(family),
        font_size: item.size as f32,
        font_variations: FontVariations::List(Cow::Borrowed(&font.variations)),
        font_features: FontFeatures::List([&font.features[..], &style.features].concat().into()),
        locale: style.language,
        letter_spacing: style.letter_spacing as f32,
        word_spacing: style.word_spacing as f32,
        word_break: style.word_break,
        white_space_collapse: WhiteSpaceCollapse::Preserve,
        ..TextStyle::default()
    }
}

fn append_line(shaped: &mut ShapedLine, line: &Line<()>, items: &[TextItem]) {
    for run in line.runs() {
        // parley gives a ligature as a cluster for each of its characters, and the first has the
        // glyphs. From right to left, that one comes last.
        let mut advance_so_far = 0.0;

        for cluster in run.visual_clusters() {
            let advance = f64::from(cluster.advance());
            if cluster.is_ligature_continuation() {
                match shaped.clusters.last_mut() {
                    Some(ligature) if !run.is_rtl() => ligature.advance += advance,
                    _ => advance_so_far += advance,
                }
                continue;
            }

            let first_glyph = shaped.glyphs.len();
            let mut pen = 0.0;
            for glyph in cluster.glyphs() {
                shaped.glyphs.push(Glyph {
                    id: glyph.id,
                    offset: Vec2::new((pen + glyph.x).into(), glyph.y.into()),
                });
                pen += glyph.advance;
            }

            let item = &items[usize::from(cluster.style_index())];
            shaped.clusters.push(Cluster {
                start: cluster.text_range().start,
                font: item.font.clone(),
                size: item.size,
                advance: advance + std::mem::take(&mut advance_so_far),
                glyphs: first_glyph..shaped.glyphs.len(),
            });
        }
    }
}
