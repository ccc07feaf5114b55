//! Computed style: declared values with inheritance, `var()` and relative units settled, and
//! animated values on top.

use std::borrow::Cow;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use kurbo::{Point, Size};
use smallvec::SmallVec;

use super::declared::{AttrMap, AttrSet, DeclaredStyle};
use super::media::Environment;
use super::percentage::PercentageBasis;
use super::shorthand::longhand_value;
use super::variables::{Variables, with_current_color};
use crate::base::syntax::{Length, LengthContext, RelativeUnit, tokenize};
use crate::css::font::{FontDescription, FontMetrics, Fonts, stretch_percentage};
use crate::css::value::{Attr, CssColor, Keyword, PendingValue, Value, ValueSyntax};
use crate::document::Tag;

/// Browsers make `monospace` smaller when nothing sets a size.
const DEFAULT_MONOSPACE_SIZE: f64 = 13.0;

/// All that [`Style::font`] reads. Each is inherited.
const FONT_ATTRS: [Attr; 8] = [
    Attr::FontFamily,
    Attr::FontStretch,
    Attr::FontStyle,
    Attr::FontSynthesis,
    Attr::FontSynthesisStyle,
    Attr::FontSynthesisWeight,
    Attr::FontVariationSettings,
    Attr::FontWeight,
];

type AnimatedValues = SmallVec<[(Attr, Value); 1]>;

/// An element's computed values. It holds only the element's own values. An inherited one is looked
/// up through `ancestor`.
#[derive(Clone, Debug)]
pub struct Style {
    own: Arc<AttrMap>,
    /// The keys of `own`. Most lookups end here, without following a pointer.
    own_keys: AttrSet,
    animated: AnimatedValues,
    /// The nearest ancestor that sets anything inherited. Only [`Self::initial`] has none.
    ancestor: Option<Arc<Style>>,
    pub variables: Arc<Variables>,
    font_size: f64,
    /// Of the font that its [`FONT_ATTRS`] choose, if it sets any, since text asks several times for
    /// each box. They are stale when `own` changes, and are not used while any of them is animated.
    primary_metrics: OnceLock<Box<FontMetrics>>,
    /// Only [`Self::initial`] has these. The rest seldom need them, and look them up there.
    globals: Option<Arc<StyleGlobals>>,
}

/// What relative units are measured in.
#[derive(Debug)]
struct StyleGlobals {
    environment: Environment,
    fonts: Arc<Fonts>,
}

impl Style {
    /// What the root inherits.
    pub fn initial(
        environment: Environment,
        fonts: Arc<Fonts>,
        variables: Arc<Variables>,
    ) -> Arc<Self> {
        Arc::new(Self {
            own: Arc::default(),
            own_keys: AttrSet::default(),
            animated: SmallVec::new(),
            ancestor: None,
            variables,
            font_size: Length::MEDIUM_FONT_SIZE,
            primary_metrics: OnceLock::new(),
            globals: Some(Arc::new(StyleGlobals { environment, fonts })),
        })
    }

    /// The style of an element before animation. `inherited` is [`Self::for_children`] of `parent`.
    pub fn base(declared: &DeclaredStyle, parent: &Self, inherited: &Arc<Self>) -> Self {
        let variables = inherited.variables.with(&declared.variables);
        Self::with_variables(declared, variables, parent, inherited)
    }

    /// [`Self::base`], for an element whose custom properties are not just the declared ones.
    pub fn with_variables(
        declared: &DeclaredStyle,
        variables: Arc<Variables>,
        parent: &Self,
        inherited: &Arc<Self>,
    ) -> Self {
        let mut style = Self {
            own: if declared.is_computed {
                declared.values.clone()
            } else {
                Arc::default()
            },
            own_keys: declared.values.keys,
            animated: SmallVec::new(),
            ancestor: Some(inherited.clone()),
            variables,
            font_size: inherited.font_size,
            primary_metrics: OnceLock::new(),
            globals: None,
        };

        if declared.is_computed {
            if let Some(size) = declared.values.get(Attr::FontSize) {
                style.set_font_size(size);
            }
            return style;
        }

        // The font size comes first, so the lengths after it see it.
        for (attr, value) in declared.values.iter() {
            let value = style.compute(*attr, value, parent).into_owned();
            if *attr == Attr::FontSize {
                style.set_font_size(&value);
            }
            style.set_own(*attr, value);
        }
        style
    }

    /// The style that children inherit from. It stays the same object while only such things as the
    /// transform change, and that tells the children that they are unaffected.
    pub fn for_children(self: &Arc<Self>, base: &Arc<Self>) -> Arc<Self> {
        // A font size that is set is not as the initial one is, even if they are equal.
        let is_passed_on = |(attr, value): &(Attr, Value)| {
            attr.is_inherited() && (*attr == Attr::FontSize || value != base.get(*attr))
        };
        if self.animated.iter().any(is_passed_on) {
            return self.clone();
        }

        // The root always passes itself on, because it decides what a rem is.
        let adds_nothing = !self.is_root() && !self.own.iter().any(|(attr, _)| attr.is_inherited());
        match &self.ancestor {
            Some(ancestor) if adds_nothing && Arc::ptr_eq(&ancestor.variables, &self.variables) => {
                ancestor.clone()
            }
            _ => base.clone(),
        }
    }

    /// The computed form of a value that is given for this element (CSS Cascade 5 §4.4).
    pub fn compute<'a>(&self, attr: Attr, value: &'a Value, parent: &Self) -> Cow<'a, Value> {
        Cow::Owned(match value {
            Value::Pending(pending) => {
                let substituted = self.substitute(attr, pending);
                self.compute(attr, &substituted, parent).into_owned()
            }
            Value::Keyword(Keyword::Inherit) => parent.get(attr).clone(),
            Value::Keyword(keyword) if attr == Attr::FontWeight => {
                Value::Number(relative_weight(*keyword, parent.number(attr)))
            }
            _ if !value.is_relative() => return Cow::Borrowed(value),
            _ if attr == Attr::FontSize => value.absolute(parent),
            _ => value.absolute(self),
        })
    }

    /// A value that turns out not to be valid is `unset` (CSS Variables 1 §3.1).
    fn substitute(&self, attr: Attr, pending: &PendingValue) -> Value {
        let text = self.variables.substitute(&pending.text);
        let text = text.map(|text| with_current_color(text, || self.color(Attr::Color)));
        match text.and_then(|text| longhand_value(attr, &pending.property, &text, ValueSyntax::Css))
        {
            Some(value) if !matches!(value, Value::Pending(_)) => value,
            _ if attr.is_inherited() => Value::INHERIT,
            _ => attr.initial().clone(),
        }
    }

    /// A computed value as it takes part in arithmetic, with `currentColor` looked up.
    pub fn operand<'a>(&self, value: Cow<'a, Value>) -> Cow<'a, Value> {
        value
            .with_current_color(|| self.color(Attr::Color))
            .map_or(value, Cow::Owned)
    }

    pub fn animate(&mut self, attr: Attr, value: Value) {
        debug_assert!(self.animated.iter().all(|(other, _)| *other != attr));

        if attr == Attr::FontSize {
            self.set_font_size(&value);
        }
        self.animated.push((attr, value));
    }

    /// Changes a value that is animated already, and that nothing else is computed from.
    pub fn update_animated(&mut self, attr: Attr, value: Value) {
        debug_assert!(attr != Attr::FontSize);

        if let Some((_, animated)) = self.animated.iter_mut().find(|(key, _)| *key == attr) {
            *animated = value;
        }
    }

    /// Returns to the base style, and gives back the animated values.
    pub fn take_animated(&mut self) -> AnimatedValues {
        debug_assert!(
            self.animated
                .iter()
                .all(|(attr, _)| *attr != Attr::FontSize),
            "lengths in em would keep the animated size"
        );
        std::mem::take(&mut self.animated)
    }

    /// Computes lengths in `em` again, after the element's own font size has been animated.
    pub fn follow_font_size(&mut self, declared: &DeclaredStyle) {
        for (attr, value) in declared.values.iter() {
            if *attr != Attr::FontSize && value.is_relative() {
                let computed = value.absolute(self);
                self.set_own(*attr, computed);
            }
        }
    }

    fn set_own(&mut self, attr: Attr, value: Value) {
        Arc::make_mut(&mut self.own).set(attr, value);
        self.primary_metrics.take();
    }

    fn set_font_size(&mut self, size: &Value) {
        if let Some(size) = size.length() {
            self.font_size = size.px.max(0.0);
        }
    }

    fn is_root(&self) -> bool {
        self.ancestor
            .as_ref()
            .is_some_and(|ancestor| ancestor.ancestor.is_none())
    }

    pub fn animated(&self) -> &[(Attr, Value)] {
        &self.animated
    }

    /// Every attribute that has a value on the element itself, each once.
    pub fn specified_attrs(&self) -> impl Iterator<Item = Attr> {
        let added = self
            .animated
            .iter()
            .filter(|(attr, _)| self.own.get(*attr).is_none());
        self.own.iter().chain(added).map(|(attr, _)| *attr)
    }

    /// The value on the element itself, not inherited and not initial.
    pub fn specified(&self, attr: Attr) -> Option<&Value> {
        match self.animated.iter().find(|(key, _)| *key == attr) {
            Some((_, value)) => Some(value),
            None if self.own_keys.contains(attr) => self.own.get(attr),
            None => None,
        }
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
    pub fn get_on(&self, tag: Tag, attr: Attr) -> Cow<'_, Value> {
        if let Some(value) = self.specified(attr) {
            return Cow::Borrowed(value);
        }
        match attr.default_on(tag) {
            Some(default) => Cow::Owned(default),
            None => Cow::Borrowed(self.get(attr)),
        }
    }

    /// The keyword or the text of an attribute.
    pub fn text(&self, attr: Attr) -> &str {
        self.get(attr).text()
    }

    pub fn keyword(&self, attr: Attr) -> Keyword {
        self.get(attr).keyword()
    }

    /// The value of an attribute whose keywords have an enum of their own.
    pub fn choice<T: FromStr + Default>(&self, attr: Attr) -> T {
        self.text(attr).parse().unwrap_or_default()
    }

    pub fn is(&self, attr: Attr, keyword: Keyword) -> bool {
        self.keyword(attr) == keyword
    }

    /// Whether the element itself has this keyword.
    pub fn specifies(&self, attr: Attr, keyword: Keyword) -> bool {
        self.specified(attr)
            .is_some_and(|value| value.keyword() == keyword)
    }

    /// What an event has put in place of the element's own text.
    pub fn replaced_text(&self) -> Option<&str> {
        self.specified(Attr::Characters).map(Value::text)
    }

    pub fn is_visible(&self) -> bool {
        self.is(Attr::Visibility, Keyword::Visible)
    }

    pub fn number(&self, attr: Attr) -> f64 {
        self.get(attr).number().unwrap_or(0.0)
    }

    pub fn opacity(&self) -> f64 {
        self.number(Attr::Opacity).clamp(0.0, 1.0)
    }

    /// A colour, with `currentColor` looked up.
    pub fn color(&self, attr: Attr) -> CssColor {
        match (self.get(attr), self.get(Attr::Color)) {
            (Value::Color(color), _) | (_, Value::Color(color)) => *color,
            _ => CssColor::BLACK,
        }
    }

    /// A length in user units, or `None` for a keyword such as `auto`.
    pub fn length(&self, attr: Attr, viewport: Size) -> Option<f64> {
        let length = self.get(attr).length()?;
        Some(length.of(PercentageBasis::of(attr).extent(viewport)))
    }

    pub fn point(&self, x: Attr, y: Attr, viewport: Size) -> Point {
        let coordinate = |attr| self.length(attr, viewport).unwrap_or(0.0);
        Point::new(coordinate(x), coordinate(y))
    }

    /// The width of a border or an outline: whole pixels, and nothing unless it has a style (CSS
    /// Values 4 §6).
    pub fn line_width(&self, width: Attr, line_style: Attr) -> f64 {
        match self.get(width).length().map(|width| width.px) {
            _ if matches!(self.keyword(line_style), Keyword::None | Keyword::Hidden) => 0.0,
            Some(width) if width > 0.0 => width.floor().max(1.0),
            _ => 0.0,
        }
    }

    pub fn used_font_size(&self) -> f64 {
        let has_initial_size = std::ptr::eq(self.get(Attr::FontSize), Attr::FontSize.initial());
        if has_initial_size && self.is(Attr::FontFamily, Keyword::Monospace) {
            DEFAULT_MONOSPACE_SIZE
        } else {
            self.font_size
        }
    }

    pub fn font(&self) -> FontDescription {
        let stretch = match self.text(Attr::FontStretch) {
            "normal" => None,
            text => tokenize(text).and_then(|tokens| stretch_percentage(tokens.first()?)),
        };
        let style = self.text(Attr::FontStyle);
        let may_synthesize = |kind, longhand| {
            self.text(Attr::FontSynthesis).contains(kind) && self.is(longhand, Keyword::Auto)
        };

        FontDescription {
            families: self.text(Attr::FontFamily).to_owned(),
            weight: self.number(Attr::FontWeight).round() as u16,
            stretch: stretch.unwrap_or(100.0) as u16,
            is_slanted: style.eq_ignore_ascii_case("italic") || style.starts_with("oblique"),
            may_synthesize_weight: may_synthesize("weight", Attr::FontSynthesisWeight),
            may_synthesize_style: may_synthesize("style", Attr::FontSynthesisStyle),
            han_forms: None,
            variations: self.text(Attr::FontVariationSettings).to_owned(),
        }
    }

    /// The metrics of the primary font, in pixels.
    pub fn font_metrics(&self) -> FontMetrics {
        let sets_font = |style: &&Self| {
            let is_specified = |attr: &Attr| style.own_keys.contains(*attr);
            FONT_ATTRS.iter().any(is_specified) || style.animates_font() || style.ancestor.is_none()
        };
        let look_up = || self.globals().fonts.list(&self.font()).primary().metrics;

        let metrics = match self.ancestry().find(sets_font) {
            Some(style) if !style.animates_font() => {
                **style.primary_metrics.get_or_init(|| Box::new(look_up()))
            }
            _ => look_up(),
        };
        metrics.scaled(self.used_font_size())
    }

    fn animates_font(&self) -> bool {
        self.animated
            .iter()
            .any(|(attr, _)| FONT_ATTRS.contains(attr))
    }

    pub fn line_height(&self) -> f64 {
        match self.get(Attr::LineHeight) {
            Value::Number(factor) => factor.max(0.0) * self.used_font_size(),
            Value::Length(length) => length.px.max(0.0),
            _ => self.font_metrics().normal_line_height(),
        }
    }

    /// This style, and then each that it inherits from.
    fn ancestry(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |style| style.ancestor.as_deref())
    }

    fn globals(&self) -> &StyleGlobals {
        let globals = self.ancestry().find_map(|style| style.globals.as_deref());
        globals.expect("every style comes from the initial one")
    }
}

/// CSS Values 4 §6.1.
impl LengthContext for Style {
    fn size_of(&self, unit: RelativeUnit) -> f64 {
        use RelativeUnit::*;

        let root = || {
            self.ancestry()
                .find(|style| style.is_root())
                .unwrap_or(self)
        };
        match unit {
            Em => self.used_font_size(),
            Ex => self.font_metrics().x_height,
            Ch => self.font_metrics().zero_advance,
            Cap => self.font_metrics().cap_height,
            Lh => self.line_height(),
            Rem => root().size_of(Em),
            Rex => root().size_of(Ex),
            Rch => root().size_of(Ch),
            Rcap => root().size_of(Cap),
            Rlh => root().size_of(Lh),
            Vw | Vh | Vmin | Vmax => self.globals().environment.initial_lengths().size_of(unit),
        }
    }
}

/// CSS Fonts 4 §2.2.1.
fn relative_weight(keyword: Keyword, inherited: f64) -> f64 {
    match (keyword, inherited) {
        (Keyword::Bolder, ..350.0) | (Keyword::Lighter, 550.0..750.0) => 400.0,
        (Keyword::Bolder, ..550.0) | (Keyword::Lighter, 750.0..) => 700.0,
        (Keyword::Bolder, _) => 900.0,
        _ => 100.0,
    }
}
