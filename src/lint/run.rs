//! Runs the rules.

use std::time::Instant;

use super::css_source::CssSource;
use super::finding::{Finding, FindingList, LintRule};
use super::subject::LintedDocument;
use super::{css_spelling, duplicate_ids, flashes, keyframes, markup_spelling, smil};
use crate::Document;
use crate::base::deadline::Deadline;
use crate::base::error::{Position, Result};
use crate::base::stack;

/// Which rules [`Document::lint`] applies, and for how long.
#[derive(Clone, Debug, Default)]
pub struct LintOptions {
    allowed: Vec<LintRule>,
    deadline: Option<Instant>,
}

impl LintOptions {
    /// Leaves out what a rule finds. Without [`LintRule::Flash`], no frame is drawn.
    pub fn allow(mut self, rule: LintRule) -> Self {
        self.allowed.push(rule);
        self
    }

    /// When linting gives up, with [`ErrorKind::Timeout`](crate::ErrorKind::Timeout). By default it
    /// never does.
    pub fn deadline(mut self, deadline: impl Into<Option<Instant>>) -> Self {
        self.deadline = deadline.into();
        self
    }
}

impl Document {
    /// The document's warnings and its likely mistakes, in source order.
    ///
    /// ```
    /// use svgplay::{Document, LintOptions, LintRule, LoadOptions};
    ///
    /// let svg = r#"<svg xmlns="http://www.w3.org/2000/svg">
    ///   <circle r="9"><animate attributeName="r" to="0"/></circle></svg>"#;
    /// let findings = Document::from_bytes(svg, &LoadOptions::default())?.lint(&LintOptions::default())?;
    ///
    /// assert_eq!((findings[0].rule, findings[0].line), (LintRule::NoDuration, 2));
    /// # Ok::<(), svgplay::Error>(())
    /// ```
    pub fn lint(&self, options: &LintOptions) -> Result<Vec<Finding>> {
        let document = self.clone();
        let read = move || stack::with_room(|| find_without_drawing(&document));
        let mut list = Deadline::from(options.deadline)
            .run(read)
            .map_err(|error| self.locate_error(error))?;

        if !options.allowed.contains(&LintRule::Flash) {
            flashes::check(self, options.deadline, &mut list)?;
        }

        let mut findings = list.finish();
        findings.retain(|finding| !options.allowed.contains(&finding.rule));
        Ok(findings)
    }
}

/// Causes come before their consequences, which are left unsaid where a cause is known.
fn find_without_drawing(document: &Document) -> Result<FindingList> {
    let mut list = FindingList::default();

    for warning in document.warnings() {
        let rule = if warning.portability {
            LintRule::Portability
        } else {
            LintRule::Warning
        };
        let at = Position {
            line: warning.line,
            column: warning.column,
        };
        list.add(rule, at, &warning.message);
    }

    let linted = LintedDocument::new(&document.loaded.timeline)?;
    let css = CssSource::read(linted.dom());

    markup_spelling::check(linted.dom(), &mut list);
    let faulty_css = css_spelling::check(&linted, &css, &mut list);
    duplicate_ids::check(&linted, &mut list);
    smil::check(&linted, &mut list);
    keyframes::check(&linted, &css, &faulty_css, &mut list);
    Ok(list)
}
