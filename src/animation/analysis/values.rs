//! Which values an element can ever have: in any viewport, with any of its animated classes, and
//! after any event. The answers may hold too much, but never too little.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::written::{all_blocks, all_values};
use crate::animation::compiled::CompiledDocument;
use crate::animation::history::StyleHistory;
use crate::animation::timeline::Timeline;
use crate::base::error::Result;
use crate::base::stack;
use crate::base::syntax::{Token, tokenize};
use crate::css::style::{
    AnimatedClass, AttrSet, Cascade, DeclarationBlock, DeclaredStyle, DocumentState, Interaction,
    KeyframesRule, RawDeclaration, RuleCertainty,
};
use crate::css::value::{Attr, Value};
use crate::document::ElementId;

pub struct PossibleValues {
    document: Arc<CompiledDocument>,
    /// Which media query lists may hold.
    media: Vec<bool>,
    /// Only the first style of each subject is read. It has every property that a rule always sets.
    styles: StyleHistory,
    /// The rules that may apply to an element at other times, and the notable ones.
    rules: FxHashMap<ElementId, Vec<Arc<DeclarationBlock>>>,
    /// All the properties that any `@keyframes` has.
    keyframe_attrs: AttrSet,
    has_notable_keyframes: bool,
    /// Whether a rule of a sheet that was added to the document's own may apply to anything.
    pub uses_added_rule: bool,
    /// If not, `<use>` and markers need not resolve a paint to pass on.
    pub has_context_paint: bool,
}

impl PossibleValues {
    /// The timeline may be in any viewport.
    pub fn of(timeline: &Timeline) -> Result<Self> {
        let sheet = &timeline.document.sheet;
        Self::under(timeline, sheet.possible_media(&timeline.environment))
    }

    /// The values in any colour scheme and with any other preference, too.
    pub fn for_any_reader(timeline: &Timeline) -> Result<Self> {
        Self::under(timeline, timeline.document.sheet.all_media())
    }

    fn under(timeline: &Timeline, media: Vec<bool>) -> Result<Self> {
        let document = &timeline.document;

        let mut keyframe_attrs = AttrSet::default();
        let mut has_notable_keyframes = false;
        for keyframe in document
            .sheet
            .all_keyframes(&media)
            .flat_map(|(_, rule)| &rule.blocks)
        {
            has_notable_keyframes |= keyframe.declarations.is_notable();
            for (attr, _) in keyframe.declarations.values() {
                keyframe_attrs.insert(attr);
            }
        }

        let has_context_paint = all_values(document, &media).any(|(attr, value)| {
            matches!(attr, Attr::Fill | Attr::Stroke)
                && may_be(value, &["context-fill", "context-stroke"])
        });
        let mut possible = Self {
            document: document.clone(),
            media,
            styles: timeline.styles.clone(),
            rules: FxHashMap::default(),
            keyframe_attrs,
            has_notable_keyframes,
            uses_added_rule: false,
            has_context_paint,
        };
        stack::with_room(|| possible.match_rules())?;
        Ok(possible)
    }

    /// Whether an element may have a value of its own for a property, rather than inherit one.
    pub fn may_specify(&self, element: ElementId, attr: Attr) -> bool {
        let has_it = |block: &DeclarationBlock| block.values().any(|(other, _)| other == attr);
        let in_keyframes = || self.keyframe_blocks(element).any(has_it);

        self.first_styles(element)
            .any(|declared| declared.values.get(attr).is_some())
            || self.document.effects_on(element, attr).next().is_some()
            || self.may_restyle(element, attr)
            || self.keyframe_attrs.contains(attr) && in_keyframes()
    }

    /// The value that an element has of its own for a property, if nothing can ever give it another.
    pub fn fixed_value(&self, element: ElementId, attr: Attr) -> Option<&Value> {
        let mut at_first = self
            .first_styles(element)
            .map(|declared| declared.values.get(attr));
        let value = at_first.next()??;

        let has_it = |block: &DeclarationBlock| block.values().any(|(other, _)| other == attr);
        let may_change = at_first.any(|other| other != Some(value))
            || self.document.effects_on(element, attr).next().is_some()
            || self.may_restyle(element, attr)
            || self.keyframe_attrs.contains(attr) && self.keyframe_blocks(element).any(has_it);
        (!may_change).then_some(value)
    }

    /// Every value that an element may have of its own for a property.
    #[cfg(feature = "convert")]
    pub fn values(&self, element: ElementId, attr: Attr) -> impl Iterator<Item = &Value> {
        let at_first = self
            .first_styles(element)
            .filter_map(move |it| it.values.get(attr));
        let of_smil = self.document.effects_on(element, attr);
        let of_smil = of_smil.flat_map(|effect| effect.function.values.all());

        let keyframes = self
            .keyframe_attrs
            .contains(attr)
            .then(|| self.keyframe_blocks(element));
        let blocks = self
            .rule_blocks(element)
            .chain(keyframes.into_iter().flatten());
        let of_css = blocks.flat_map(DeclarationBlock::values);
        let of_css = of_css.filter_map(move |(other, value)| (other == attr).then_some(value));
        at_first.chain(of_smil).chain(of_css)
    }

    /// Whether any rule applies to an element at some times and not at others.
    #[cfg(feature = "convert")]
    pub fn may_ever_restyle(&self, element: ElementId) -> bool {
        self.rule_blocks(element).next().is_some()
    }

    /// Whether a rule that does not always apply to an element may have a property.
    pub fn may_restyle(&self, element: ElementId, attr: Attr) -> bool {
        let mut values = self.rule_blocks(element).flat_map(DeclarationBlock::values);
        values.any(|(other, _)| other == attr)
    }

    /// Whether an element may have any CSS animations but those that it has at first.
    pub fn may_change_animations(&self, element: ElementId) -> bool {
        let mut later = self.rule_blocks(element).flat_map(DeclarationBlock::timing);
        later.any(|declaration| declaration.name.starts_with("animation"))
    }

    /// The `animation` and `transition` declarations of an element: as they are at first, and then
    /// with each other rule that may apply, and with all of those.
    pub fn timing_variants(&self, element: ElementId) -> Vec<Vec<RawDeclaration>> {
        let first_styles = self.first_styles(element);
        let mut variants: Vec<_> = first_styles
            .map(|declared| declared.timing.clone())
            .collect();
        let first = variants[0].clone();

        let mut with_all = first.clone();
        for block in self.rule_blocks(element) {
            if block.timing().next().is_some() {
                variants.push(first.iter().chain(block.timing()).cloned().collect());
                with_all.extend(block.timing().cloned());
            }
        }
        variants.push(with_all);
        variants.dedup();
        variants
    }

    /// The declarations that may apply to an element, and that have an omission or may name an image.
    pub fn notable_blocks(&self, element: ElementId) -> impl Iterator<Item = &DeclarationBlock> {
        let inline = self.document.declarations(element).inline.as_deref();
        let keyframes = self
            .has_notable_keyframes
            .then(|| self.keyframe_blocks(element));

        let blocks = self.rule_blocks(element).chain(inline);
        blocks
            .chain(keyframes.into_iter().flatten())
            .filter(|block| block.is_notable())
    }

    /// Every value that an element may have for a property that takes images.
    pub fn image_values(&self, element: ElementId) -> impl Iterator<Item = (Attr, &Value)> {
        let of_css = self
            .notable_blocks(element)
            .flat_map(DeclarationBlock::values);
        of_css
            .chain(self.document.own_values(element))
            .filter(|(attr, _)| attr.takes_images())
    }

    /// Every text that each custom property has, on any element.
    pub fn variable_texts(&self) -> FxHashMap<&str, FxHashSet<&str>> {
        let mut texts = FxHashMap::<&str, FxHashSet<&str>>::default();
        for raw in all_blocks(&self.document, &self.media).flat_map(DeclarationBlock::variables) {
            texts.entry(&raw.name).or_default().insert(&raw.text);
        }
        for (name, registration) in &self.document.sheet.registrations {
            texts
                .entry(name)
                .or_default()
                .extend(registration.initial.as_deref());
        }
        texts
    }

    /// Whether `color` can have a bearing on the picture.
    #[cfg(feature = "encode")]
    pub fn reads_current_color(&self) -> bool {
        let reads_it = |(attr, value): (Attr, &Value)| match value {
            // Where these name no colour, they take the current one.
            Value::Filters(_) | Value::Gradient(_) | Value::Shadow(_) | Value::List(_) => true,
            _ if attr == Attr::OutlineStyle || attr.is_for_boxes() => true,
            Value::Pending(_) => attr == Attr::Filter,
            _ => attr != Attr::Color && may_be(value, &["currentColor"]),
        };

        self.document
            .dom
            .elements()
            .any(|(_, element)| element.is_html())
            || all_values(&self.document, &self.media).any(reads_it)
            || self.may_substitute("currentcolor")
    }

    /// Whether a value that waits for its element may come to have a word, which is in lower case.
    #[cfg(feature = "encode")]
    pub fn may_substitute(&self, word: &str) -> bool {
        let pending =
            all_values(&self.document, &self.media).filter_map(|(_, value)| match value {
                Value::Pending(pending) => Some(pending.text.as_str()),
                _ => None,
            });

        let mut texts = pending.chain(self.variable_texts().into_values().flatten());
        texts.any(|text| text.to_ascii_lowercase().contains(word))
    }

    /// Whether any value or timing may have a `var()` of a custom property.
    #[cfg(feature = "encode")]
    pub fn may_read_variable(&self, name: &str) -> bool {
        let mut timing = all_blocks(&self.document, &self.media).flat_map(DeclarationBlock::timing);
        self.may_substitute(&name.to_ascii_lowercase()) || timing.any(|raw| raw.text.contains(name))
    }

    /// Selectors are tried as if all that can happen had, all at once.
    fn match_rules(&mut self) -> Result<()> {
        let document = &*self.document;
        let CompiledDocument { dom, sheet, .. } = document;

        let mut targets = document.class_groups.concat();
        targets.sort_unstable();
        let class_names = targets
            .iter()
            .flat_map(|&target| document.possible_classes(target));
        let certainties = sheet.certainties(&class_names.collect());
        if !sheet.has_notable_rules()
            && certainties.iter().all(|kind| *kind == RuleCertainty::Fixed)
        {
            return Ok(());
        }

        let with_every_class = |element| AnimatedClass {
            element,
            classes: Vec::from_iter(document.possible_classes(element)).join(" "),
        };
        let classes: Vec<AnimatedClass> = targets.into_iter().map(with_every_class).collect();
        let interaction = Interaction::default();
        let state = DocumentState {
            assumes_interaction: true,
            ..DocumentState::new(&interaction, &classes)
        };

        let mut cascade = Cascade::new(dom, sheet, &self.media, state);
        for (_, subject) in document.subjects.iter() {
            cascade.enter_tree(subject.copy_root);
            for rule in cascade.possible_rules(subject.element, &certainties)? {
                self.uses_added_rule |= rule.is_added;
                self.rules
                    .entry(subject.element)
                    .or_default()
                    .push(rule.block.clone());
            }
        }
        Ok(())
    }

    /// What an element has at first where it stands, and in each copy.
    fn first_styles(&self, element: ElementId) -> impl Iterator<Item = &DeclaredStyle> {
        let subjects = self.document.subjects.all_of(&self.document.dom, element);
        subjects.map(|subject| &*self.styles.first(subject).declared)
    }

    fn rule_blocks(&self, element: ElementId) -> impl Iterator<Item = &DeclarationBlock> {
        self.rules
            .get(&element)
            .into_iter()
            .flatten()
            .map(|block| &**block)
    }

    /// The blocks of every `@keyframes` that an element may play.
    fn keyframe_blocks(&self, element: ElementId) -> impl Iterator<Item = &DeclarationBlock> {
        let rules = self.keyframes_rules(element).into_iter();
        rules
            .flat_map(|rule| &rule.blocks)
            .map(|keyframe| &keyframe.declarations)
    }

    /// Every `@keyframes` that an element may play.
    pub fn keyframes_rules(&self, element: ElementId) -> Vec<&KeyframesRule> {
        let sheet = &self.document.sheet;
        let at_first = self
            .first_styles(element)
            .flat_map(|declared| &declared.timing);
        let later = self.rule_blocks(element).flat_map(DeclarationBlock::timing);

        let mut rules = Vec::new();
        for declaration in at_first.chain(later) {
            if !matches!(&*declaration.name, "animation" | "animation-name") {
                continue;
            }

            for token in tokenize(&declaration.text).unwrap_or_default() {
                match token {
                    Token::Word(name) | Token::Text(name) => {
                        rules.extend(sheet.keyframes_named(&name, &self.media))
                    }
                    // A variable could name any.
                    Token::Function(name, _) if name.eq_ignore_ascii_case("var") => {
                        return sheet
                            .all_keyframes(&self.media)
                            .map(|(_, rule)| rule)
                            .collect();
                    }
                    _ => {}
                }
            }
        }
        rules
    }
}

/// Whether a paint may come to one of some keywords. A variable could say anything.
fn may_be(value: &Value, keywords: &[&str]) -> bool {
    match value {
        Value::Pending(_) => true,
        Value::Url(url) => url
            .fallback
            .iter()
            .any(|fallback| may_be(fallback, keywords)),
        _ => keywords.contains(&value.text()),
    }
}
