//! Goes through a document, and gives each element that needs it a remedy.

use std::collections::BTreeSet;

use super::editor::SourceEditor;
use super::framing::{add_style_sheet, write_edits, write_frame};
use super::measure::ElementMeasures;
use super::rewriter::DocumentRewriter;
use super::scenes::KeptScenes;
use super::standalone::{declare_namespaces, embed_links, remove_scripts};
use super::survey::{TransformSurvey, Trouble};
use crate::animation::PossibleValues;
use crate::base::error::{Result, Warnings};
use crate::base::limits;
use crate::base::syntax::joined;
use crate::convert::tracks::Follower;
use crate::css::value::{Attr, Keyword};
use crate::document::{ElementId, Tag};
use crate::player::{Document, Engine};

/// The new source, or `None` if the old one needs nothing. `source` is the document's, decoded.
pub fn rewrite_for_browsers(
    document: &Document,
    source: &str,
    engine: &mut Engine,
    follower: &mut Follower,
    warnings: &mut Warnings,
) -> Result<Option<String>> {
    let timeline = engine.playback.session.timeline().clone();
    let survey = TransformSurvey {
        timeline: &timeline,
        possible: &PossibleValues::for_any_reader(&timeline)?,
    };
    let dom = survey.dom();

    let mut editor = SourceEditor::new(source, dom);
    write_edits(&mut editor, dom)?;
    embed_links(&mut editor, dom, &document.links());
    for css in &document.load_options().preferences.style_sheets {
        add_style_sheet(&mut editor, css);
    }

    let mut rewriter = DocumentRewriter {
        survey,
        editor,
        scenes: KeptScenes::new(engine),
        follower,
        warnings,
        measures: ElementMeasures::default(),
        gone: BTreeSet::new(),
        rules: BTreeSet::new(),
        id_count: 0,
    };
    for (id, element) in dom.elements() {
        if rewriter.editor.span(id).is_some() && element.is_svg() && !rewriter.gone.contains(&id) {
            rewriter.visit(id)?;
        }
    }

    let DocumentRewriter {
        mut editor, rules, ..
    } = rewriter;
    if !rules.is_empty() {
        add_style_sheet(&mut editor, &joined(rules, ""));
    }
    remove_scripts(&mut editor, dom, warnings);
    write_frame(&mut editor, survey, engine)?;
    declare_namespaces(&mut editor);
    Ok(editor.is_changed().then(|| editor.finish()))
}

impl DocumentRewriter<'_, '_> {
    fn visit(&mut self, id: ElementId) -> Result<()> {
        let dom = self.survey.dom();
        match dom[id].tag() {
            Tag::AnimateColor => self.editor.rename(id, "animate"),
            Tag::Discard => self.rewrite_discard(id),
            _ if dom.is_css_box(id) => return Ok(()),
            _ => {}
        }

        let is_done = match self.survey.trouble(id) {
            None => true,
            Some(Trouble::Syntax) => self.rewrite_effects(id)? || self.bake_transform(id)?,
            Some(Trouble::Perspective) => self.bake_transform(id)?,
            Some(Trouble::Context) => false,
        };
        if !is_done && dom[id].is_rendered() {
            self.bake_outlines(id)?;
        }
        if !self.gone.contains(&id) {
            self.remove_3d_properties(id);
        }
        self.scenes.engine.deadline().check()?;
        limits::KEYFRAMES.check(self.follower.keyframes)
    }

    fn rewrite_discard(&mut self, id: ElementId) {
        // An animation that is discarded ends then, and leaves nothing frozen.
        let dom = self.survey.dom();
        let target = dom[id]
            .attribute("href")
            .map_or(dom[id].parent, |url| dom.by_url(url));
        if let Some(animation) = target.filter(|it| dom[*it].tag().is_timed()) {
            let ends = [
                dom[animation].attribute("end"),
                dom[id].attribute("begin").or(Some("0s")),
            ];
            self.editor
                .set_attribute(animation, "end", joined(ends.into_iter().flatten(), ";"));
            self.editor.remove_attribute(animation, "fill");
            return self.editor.replace(id, String::new());
        }

        self.editor.rename(id, "set");
        for name in ["dur", "end", "repeatCount", "repeatDur", "max"] {
            self.editor.remove_attribute(id, name);
        }
        self.editor.set_attribute(id, "attributeName", "display");
        self.editor.set_attribute(id, "to", "none");
    }

    /// Once all that had depth is flat, these do nothing in svgplay, and browsers differ on them.
    fn remove_3d_properties(&mut self, element: ElementId) {
        let survey = self.survey;
        let mut defaults = Vec::new();
        if survey.may_give_perspective(element) {
            defaults.extend([
                (Attr::Perspective, "none"),
                (Attr::PerspectiveOrigin, "50%"),
            ]);
        }
        if survey.may_be(element, Attr::TransformStyle, Keyword::Preserve3d) {
            defaults.push((Attr::TransformStyle, "flat"));
        }

        for (attr, default) in defaults {
            let is_overridden =
                survey.is_in_sheet(attr) || survey.keyframe_attrs(element).contains(&attr);
            let value = is_overridden.then(|| format!("{default}!important"));
            self.editor.remove_attribute(element, attr.name());
            self.editor
                .set_declaration(element, attr.name(), value.as_deref());

            for effect in survey.document().effects_on(element, attr) {
                self.retire(effect);
            }
        }
    }
}
