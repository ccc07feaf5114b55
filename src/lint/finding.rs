//! What a rule finds, and the list that the rules add to.

use std::fmt::{self, Write};
use std::str::FromStr;

use rustc_hash::{FxHashMap, FxHashSet};
use strum::{IntoStaticStr, VariantArray};

use crate::ExplainedAnimation;
use crate::animation::AnimatedTrack;
use crate::base::error::{Error, MAX_SEPARATE_WARNINGS, Position, kind_of, printable, quote};
use crate::base::spelling::{nearest, suggestion};

/// A kind of [`Finding`]. It is written and parsed in kebab case, as `no-duration`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum LintRule {
    /// A [warning](crate::Warning) that something is ignored or left out.
    Warning,
    /// A warning that something plays in svgplay and not in browsers.
    Portability,
    /// An animation has no duration, and so never moves.
    NoDuration,
    /// An animation is of an attribute that its target has no use for.
    NoSuchAttribute,
    /// An animation is beside the element that it is for, and not inside it.
    BesideTarget,
    /// An animation is always under another, or under a declaration.
    Overridden,
    /// An animation's `begin` never comes.
    NeverBegins,
    /// No element plays a `@keyframes` rule.
    UnusedKeyframes,
    /// An animation's target is never drawn.
    NeverDrawn,
    /// Paths or points do not match, and so jump.
    MismatchedShapes,
    /// `keySplines` or `keyTimes` lacks the `calcMode` that it needs.
    IgnoredEasing,
    /// An id that is referred to is on two different elements.
    DuplicateId,
    /// An element, an attribute, a property or a keyword is not known.
    Misspelt,
    /// An `animation` or `transition` declaration, or a keyframe's selector, is not valid.
    InvalidCss,
    /// A large area flashes more than three times a second (WCAG 2.3.1).
    Flash,
}

/// A warning or a likely mistake. It displays as one line: the place, the message and the rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The rule that found it.
    pub rule: LintRule,
    /// The line, from 1.
    pub line: u32,
    /// The column, from 1.
    pub column: u32,
    /// The cause and the remedy, free of control characters.
    pub message: String,
    /// The places of all the findings of its kind that it stands for.
    places: FxHashSet<Position>,
    /// The CSS animations that it is about.
    tracks: FxHashSet<AnimatedTrack>,
}

impl LintRule {
    /// Every rule.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// The rule's name, such as `no-duration`.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

impl fmt::Display for LintRule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for LintRule {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let rule = Self::ALL.iter().find(|rule| rule.name() == name);
        rule.copied().ok_or_else(|| {
            let meant = nearest(name, Self::ALL.iter().map(|rule| rule.name()));
            Error::argument(format!(
                "there is no rule {}{}",
                quote(name),
                suggestion(meant)
            ))
        })
    }
}

impl Finding {
    /// Whether the finding is about one of the animations that [`Player::explain`](crate::Player::explain)
    /// lists.
    pub fn is_about(&self, explained: &ExplainedAnimation) -> bool {
        if explained.is_css() {
            return self.tracks.contains(&explained.id().0);
        }
        self.places.contains(&Position {
            line: explained.animation.line,
            column: explained.column(),
        })
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{}:{}: {} [{}]",
            self.line, self.column, self.message, self.rule
        )
    }
}

#[derive(Default)]
pub struct FindingList {
    findings: Vec<Finding>,
    taken_places: FxHashSet<Position>,
}

impl FindingList {
    pub fn add(&mut self, rule: LintRule, at: Position, message: impl AsRef<str>) {
        self.add_for_tracks(rule, at, message, []);
    }

    pub fn add_for_tracks(
        &mut self,
        rule: LintRule,
        at: Position,
        message: impl AsRef<str>,
        tracks: impl IntoIterator<Item = AnimatedTrack>,
    ) {
        if rule != LintRule::Portability {
            self.taken_places.insert(at);
        }
        self.findings.push(Finding {
            rule,
            line: at.line,
            column: at.column,
            message: printable(message.as_ref()),
            places: FxHashSet::from_iter([at]),
            tracks: tracks.into_iter().collect(),
        });
    }

    /// Whether something is known to be wrong at a place. What follows from that need not be said.
    pub fn has_fault_at(&self, at: Position) -> bool {
        self.taken_places.contains(&at)
    }

    /// The findings in source order, each once. As with warnings, many of one kind become the first,
    /// with a count.
    pub fn finish(mut self) -> Vec<Finding> {
        let key = |finding: &Finding| (finding.line, finding.column, finding.rule);
        self.findings
            .sort_by(|a, b| (key(a), &a.message).cmp(&(key(b), &b.message)));
        self.findings.dedup_by(|later, first| {
            let is_same = key(later) == key(first) && later.message == first.message;
            if is_same {
                first.tracks.extend(later.tracks.drain());
            }
            is_same
        });

        let mut kinds = FxHashMap::<(LintRule, String), Vec<Finding>>::default();
        for finding in self.findings {
            // Lines and counts in a message do not make it another kind.
            let kind = kind_of(&finding.message).replace(|c: char| c.is_ascii_digit(), "");
            kinds.entry((finding.rule, kind)).or_default().push(finding);
        }

        let mut findings: Vec<Finding> = kinds.into_values().flat_map(merged_if_many).collect();
        findings.sort_by(|a, b| (key(a), &a.message).cmp(&(key(b), &b.message)));
        findings
    }
}

fn merged_if_many(mut of_one_kind: Vec<Finding>) -> Vec<Finding> {
    let count = of_one_kind.len();
    if count <= MAX_SEPARATE_WARNINGS {
        return of_one_kind;
    }

    let others = of_one_kind.split_off(1);
    let first = &mut of_one_kind[0];
    let _ = write!(first.message, " ({count} like this)");
    for other in others {
        first.places.extend(other.places);
        first.tracks.extend(other.tracks);
    }
    of_one_kind
}
