//! Computed style: declared values with inheritance, `var()` and relative units settled, and animated values on top.

use std::borrow::Cow;
use std::sync::Arc;

use smallvec::SmallVec;

use super::cascade::{AttrSet, Values};
use super::{Declared, Environment, Variables, shorthand};
use crate::syntax::{Fonts, Length};
use crate::value::{Attr, Color, Source, Value};

#[derive(Clone, Debug)]
pub struct Style {
    own: Arc<Values>,
    /// What `own` has. Most lookups end here, without following a pointer.
    present: AttrSet,
    animated: SmallVec<[(Attr, Value); 1]>,
    /// The nearest ancestor that sets anything inherited.
    ancestor: Option<Arc<Style>>,
    pub variables: Arc<Variables>,
    fonts: Fonts,
}

impl Style {
    /// What the root inherits.
    pub fn initial(environment: &Environment, variables: Arc<Variables>) -> Arc<Self> {
        let fonts = environment.initial_fonts();
        Arc::new(Self {
            own: Arc::default(),
            present: AttrSet::default(),
            animated: SmallVec::new(),
            ancestor: None,
            variables,
            fonts,
        })
    }

    /// The style of an element before animation. `heritage` is [`Self::heritage`] of `parent`.
    pub fn base(declared: &Declared, parent: &Self, heritage: &Arc<Self>) -> Self {
        let mut style = Self {
            own: if declared.absolute { declared.values.clone() } else { Arc::default() },
            present: declared.values.present,
            animated: SmallVec::new(),
            ancestor: Some(heritage.clone()),
            variables: heritage.variables.with(&declared.variables),
            fonts: heritage.fonts,
        };
        if let Some(size) = style.own.get(Attr::FontSize).and_then(Value::length) {
            style.set_font_size(size);
        }
        for (attr, value) in declared.values.iter().filter(|_| !declared.absolute) {
            let value = style.compute(*attr, value, parent).into_owned();
            if let (Attr::FontSize, Value::Length(size)) = (attr, &value) {
                style.set_font_size(*size);
            }
            Arc::make_mut(&mut style.own).set(*attr, value);
        }
        style
    }

    /// What children inherit from. It stays the same object while only such things as the transform change.
    pub fn heritage(self: &Arc<Self>, base: &Arc<Self>) -> Arc<Self> {
        let passes_on = |ancestor: &&Arc<Self>| {
            !self.own.iter().any(|(attr, _)| attr.is_inherited()) && Arc::ptr_eq(&ancestor.variables, &self.variables)
        };
        if self.animated.iter().any(|(attr, _)| attr.is_inherited()) {
            self.clone()
        } else {
            // The root always passes itself on, because it decides what a rem is.
            self.ancestor
                .as_ref()
                .filter(|ancestor| ancestor.ancestor.is_some())
                .filter(passes_on)
                .unwrap_or(base)
                .clone()
        }
    }

    pub(super) fn depends_on_context(attr: Attr, value: &Value) -> bool {
        match value {
            Value::Pending(_) | Value::Keyword("inherit") => true,
            Value::Keyword(_) => attr == Attr::FontWeight,
            _ => value.is_relative(),
        }
    }

    /// The computed form of a value that is given for this element.
    pub fn compute<'a>(&self, attr: Attr, value: &'a Value, parent: &Self) -> Cow<'a, Value> {
        Cow::Owned(match value {
            Value::Pending(pending) => {
                let text = self.variables.substitute(&pending.text);
                let values = text.and_then(|text| shorthand::expand(&pending.property, &text, Source::Css));
                let value =
                    values.into_iter().flatten().find(|(longhand, _)| *longhand == attr).map(|(_, value)| value);
                // A value that turns out not to be valid is `unset`.
                let unset = || if attr.is_inherited() { Value::INHERIT } else { attr.initial().clone() };
                let value = value.filter(|value| !matches!(value, Value::Pending(_))).unwrap_or_else(unset);
                self.compute(attr, &value, parent).into_owned()
            }
            Value::Keyword("inherit") => parent.get(attr).clone(),
            Value::Keyword(relative) if attr == Attr::FontWeight => {
                Value::Number(match (*relative, parent.number(attr)) {
                    ("bolder", ..350.0) | ("lighter", 550.0..750.0) => 400.0,
                    ("bolder", ..550.0) | ("lighter", 750.0..) => 700.0,
                    ("bolder", _) => 900.0,
                    _ => 100.0,
                })
            }
            _ if value.is_relative() => {
                value.absolute(if attr == Attr::FontSize { &parent.fonts } else { &self.fonts })
            }
            _ => return Cow::Borrowed(value),
        })
    }

    /// A computed value as it takes part in arithmetic, with `currentColor` looked up.
    pub fn operand<'a>(&self, value: Cow<'a, Value>) -> Cow<'a, Value> {
        match *value {
            Value::Keyword("currentColor") => Cow::Owned(self.get(Attr::Color).clone()),
            _ => value,
        }
    }

    /// Gives an attribute its animated value. Each is given at most one.
    pub fn animate(&mut self, attr: Attr, value: Value) {
        if let (Attr::FontSize, Value::Length(size)) = (attr, &value) {
            self.set_font_size(*size);
        }
        self.animated.push((attr, value));
    }

    /// Returns to the base style, and gives back the animated values. The font size must not be one of them.
    pub fn take_animated(&mut self) -> SmallVec<[(Attr, Value); 1]> {
        std::mem::take(&mut self.animated)
    }

    /// Computes lengths in `em` again, after the element's own font size has been animated.
    pub fn follow_font_size(&mut self, declared: &Declared) {
        for (attr, value) in
            declared.values.iter().filter(|(attr, value)| *attr != Attr::FontSize && value.is_relative())
        {
            Arc::make_mut(&mut self.own).set(*attr, value.absolute(&self.fonts));
        }
    }

    fn set_font_size(&mut self, size: Length) {
        self.fonts.em = size.px.max(0.0);
        if self.ancestor.as_ref().is_some_and(|ancestor| ancestor.ancestor.is_none()) {
            self.fonts.rem = self.fonts.em;
        }
    }

    pub fn animated(&self) -> &[(Attr, Value)] {
        &self.animated
    }

    /// Whether two styles with the same base have the same animated values, among the attributes that `counts`.
    pub fn agrees(&self, other: &Self, counts: impl Fn(Attr) -> bool) -> bool {
        self.animated.iter().filter(|entry| counts(entry.0)).eq(other.animated.iter().filter(|entry| counts(entry.0)))
    }

    /// Every attribute that has a value on the element itself, each once.
    pub fn specified_attrs(&self) -> impl Iterator<Item = Attr> {
        let added = self.animated.iter().filter(|(attr, _)| self.own.get(*attr).is_none());
        self.own.iter().chain(added).map(|(attr, _)| *attr)
    }

    /// The value on the element itself, not inherited and not initial.
    pub fn specified(&self, attr: Attr) -> Option<&Value> {
        self.animated
            .iter()
            .find(|entry| entry.0 == attr)
            .map(|entry| &entry.1)
            .or_else(|| self.present.contains(attr).then(|| self.own.get(attr))?)
    }

    pub fn get(&self, attr: Attr) -> &Value {
        let mut style = self;
        loop {
            match (style.specified(attr), &style.ancestor) {
                (Some(value), _) => return value,
                (None, Some(ancestor)) if attr.is_inherited() => style = ancestor,
                _ => return attr.initial(),
            }
        }
    }

    /// Like [`Self::get`], for attributes whose default depends on the element.
    pub fn get_on(&self, tag: &str, attr: Attr) -> Cow<'_, Value> {
        match self.specified(attr) {
            Some(value) => Cow::Borrowed(value),
            None => attr.default_on(tag).map_or_else(|| Cow::Borrowed(self.get(attr)), Cow::Owned),
        }
    }

    pub fn keyword(&self, attr: Attr) -> &str {
        self.get(attr).text()
    }

    /// Whether the element itself has this keyword.
    pub fn has(&self, attr: Attr, keyword: &str) -> bool {
        self.specified(attr).is_some_and(|value| value.text() == keyword)
    }

    pub fn number(&self, attr: Attr) -> f64 {
        self.get(attr).number().unwrap_or(0.0)
    }

    pub fn color(&self, attr: Attr) -> Color {
        match (self.get(attr), self.get(Attr::Color)) {
            (Value::Color(color), _) | (_, Value::Color(color)) => *color,
            _ => Color::BLACK,
        }
    }

    pub fn font_size(&self) -> f64 {
        self.fonts.em
    }
}
