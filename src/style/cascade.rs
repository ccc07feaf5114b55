//! Finds the declaration that wins for each property of an element.

use std::sync::Arc;

use selectors::context::SelectorCaches;

use super::declaration::{Declaration, Declarations, pending};
use super::selector::{Interaction, Subject};
use super::{Sheet, Style};
use crate::document::{Dom, Element, ElementId};
use crate::error::{Result, Warnings, quote};
use crate::limits;
use crate::syntax::{Length, tokenize};
use crate::transform::{Grammar, List};
use crate::value::{Attr, Source, Value};

/// A set of attributes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AttrSet([u64; Attr::COUNT.div_ceil(64)]);

impl AttrSet {
    pub fn contains(&self, attr: Attr) -> bool {
        self.0[attr as usize / 64] >> (attr as usize % 64) & 1 == 1
    }

    fn insert(&mut self, attr: Attr) {
        self.0[attr as usize / 64] |= 1 << (attr as usize % 64);
    }
}

/// Values by attribute.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values {
    pub(super) present: AttrSet,
    /// In the order of [`Attr`].
    entries: Vec<(Attr, Value)>,
}

impl Values {
    pub fn get(&self, attr: Attr) -> Option<&Value> {
        self.present.contains(attr).then(|| self.entries.iter().find(|entry| entry.0 == attr))?.map(|entry| &entry.1)
    }

    pub fn set(&mut self, attr: Attr, value: Value) {
        self.present.insert(attr);
        match self.entries.binary_search_by_key(&attr, |entry| entry.0) {
            Ok(index) => self.entries[index].1 = value,
            Err(index) => self.entries.insert(index, (attr, value)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &(Attr, Value)> {
        self.entries.iter()
    }
}

/// What the cascade gives one element. Every copy that `<use>` makes of the element shares it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Declared {
    pub values: Arc<Values>,
    pub important: AttrSet,
    /// Whether `transform` comes from CSS rather than from the attribute.
    pub css_transform: bool,
    pub variables: Vec<(Arc<str>, Arc<str>)>,
    /// The `animation` and `transition` declarations, of which the later win.
    pub timing: Vec<(Arc<str>, Arc<str>)>,
    /// Whether the values are already computed values, whatever the parent.
    pub(super) absolute: bool,
}

impl Declared {
    /// The values of an element's attributes and of its `style`, before any style sheet.
    pub fn written(element: &Element, warnings: &mut Warnings) -> (Arc<Self>, Option<Box<Declarations>>) {
        let tag = element.tag();
        let mut values = Values::default();
        if matches!(tag, "svg" | "symbol" | "marker" | "pattern" | "image") && element.parent.is_some() {
            values.set(Attr::Overflow, Value::Keyword("hidden"));
        } else if element.parent.is_none() {
            let centre = Length::percent(50.0);
            values.set(Attr::TransformOrigin, Value::Lengths([centre, centre, Length::ZERO].into()));
        }
        let is_animation = tag.starts_with("animate") || matches!(tag, "" | "set" | "discard");
        for (name, text) in element.attributes.iter().filter(|_| !is_animation) {
            if &**name == "xml:space" {
                values.set(Attr::WhiteSpace, Value::Keyword(if &**text == "preserve" { "pre" } else { "normal" }));
            }
            let is_paint_server = matches!(tag, "linearGradient" | "radialGradient" | "pattern");
            let ignored = &**name == "xlink:href" || &**name == "transform" && is_paint_server;
            let Some(attr) = Attr::attribute(tag, name).filter(|_| !ignored) else { continue };
            let waiting = attr.is_property().then(|| pending(attr.name(), text)).flatten();
            match waiting.or_else(|| Value::parse(attr, text, Source::Attribute)) {
                Some(value) => values.set(attr, value),
                None if text.trim().is_empty() => {}
                None => warnings.add(element.position, invalid(attr, name, text)),
            }
        }
        let mut inline = element.attribute("style").map(|text| Box::new(Declarations::parse_attribute(text)));
        inline.iter_mut().for_each(|inline| inline.report(element.position, warnings));
        (Arc::new(Self { values: Arc::new(values), ..Self::default() }.finished()), inline)
    }

    fn apply(&mut self, declarations: &[Declaration], important: bool) {
        for declaration in declarations {
            match declaration {
                Declaration::Value(attr, value) => {
                    Arc::make_mut(&mut self.values).set(*attr, value.clone());
                    self.css_transform |= *attr == Attr::Transform;
                    if important {
                        self.important.insert(*attr);
                    }
                }
                Declaration::Variable(name, text) => self.variables.push((name.clone(), text.clone())),
                Declaration::Timing(name, text) => self.timing.push((name.clone(), text.clone())),
            }
        }
    }

    fn finished(mut self) -> Self {
        self.absolute = !self.values.iter().any(|(attr, value)| Style::depends_on_context(*attr, value));
        self
    }
}

fn invalid(attr: Attr, name: &str, text: &str) -> String {
    let is_css =
        attr == Attr::Transform && tokenize(text).and_then(|tokens| List::parse(&tokens, Grammar::Lenient)).is_some();
    let hint = if is_css { " (units and functions such as translateX work only in CSS)" } else { "" };
    format!("{name}={} is not valid{hint}, so it is ignored", quote(text))
}

/// Runs the cascade for one state of the document.
pub struct Cascade<'a> {
    sheet: &'a Sheet,
    media: &'a [bool],
    subject: Subject<'a>,
    caches: SelectorCaches,
}

impl<'a> Cascade<'a> {
    pub fn new(
        dom: &'a Dom,
        sheet: &'a Sheet,
        media: &'a [bool],
        interaction: &'a Interaction,
        classes: &'a [(ElementId, String)],
    ) -> Self {
        Self {
            sheet,
            media,
            subject: Subject { dom, interaction, classes, steps: 0.into() },
            caches: Default::default(),
        }
    }

    /// `written` and `inline` are what [`Declared::written`] gave for the element.
    pub fn declared(
        &mut self,
        id: ElementId,
        written: &Arc<Declared>,
        inline: Option<&Declarations>,
    ) -> Result<Arc<Declared>> {
        let matched = self.matching_rules(id);
        limits::SELECTOR_TESTS.check(self.subject.steps.get())?;
        if matched.is_empty() && inline.is_none() {
            return Ok(written.clone());
        }
        let mut declared = Declared::clone(written);
        let blocks = || matched.iter().map(|&index| &*self.sheet.rules[index].declarations).chain(inline);
        blocks().for_each(|block| declared.apply(&block.normal, false));
        blocks().for_each(|block| declared.apply(&block.important, true));
        let applied: usize = blocks().map(|block| block.normal.len() + block.important.len()).sum();
        self.subject.steps.update(|steps| steps + applied + 4 * (declared.variables.len() + declared.timing.len()));
        Ok(Arc::new(declared.finished()))
    }

    /// Indices of rules, weakest first.
    fn matching_rules(&mut self, id: ElementId) -> Vec<usize> {
        let (element, rules) = (&self.subject.dom[id], &self.sheet.rules);
        if rules.is_empty() || element.tag().starts_with("animate") {
            return Vec::new();
        }
        let classes = self.subject.classes(id).map(|class| format!(".{class}"));
        let keys = [String::new(), element.name.to_string()].into_iter().chain(classes);
        let keys = keys.chain(element.attribute("id").map(|id| format!("#{id}")));
        let mut matched: Vec<usize> = keys.filter_map(|key| self.sheet.index.get(&key)).flatten().copied().collect();
        matched.retain(|&index| {
            let rule = &rules[index];
            rule.media.is_none_or(|media| self.media[media])
                && self.subject.matches(&rule.selector, id, &mut self.caches)
        });
        matched.sort_unstable_by_key(|&index| (rules[index].layer, rules[index].selector.specificity(), index));
        matched.dedup();
        matched
    }
}
