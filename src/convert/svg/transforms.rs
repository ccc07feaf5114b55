//! The remedies that keep an element, and give it a transform that browsers play.

use super::effects::EffectRewriter;
use super::rewriter::{DocumentRewriter, MARK, WEIGHT};
use super::smil::{numbers, transform_at_start};
use super::survey::OTHER_TRANSFORMS;
use crate::base::error::Result;
use crate::css::value::Attr;
use crate::document::ElementId;

impl DocumentRewriter<'_, '_> {
    /// Returns whether that could be done.
    pub fn rewrite_effects(&mut self, element: ElementId) -> Result<bool> {
        let survey = self.survey;
        let declared = survey.timeline.declared(element);
        let effects = survey.document().effects_on(element, Attr::Transform);
        if declared.important.contains(Attr::Transform) {
            effects.for_each(|effect| self.retire(effect));
            self.editor
                .remove_attribute(element, survey.transform_name(element));
            return Ok(true);
        }

        let rewriter = EffectRewriter {
            survey,
            element,
            measure: self.measures.of(element, self.scenes.engine)?,
        };
        let Some(base) = rewriter.base() else {
            return Ok(false);
        };

        let mut replacements = Vec::new();
        for effect in effects {
            if declared.has_css_transform && effect.is_under_css() {
                replacements.push((effect, None));
            } else if !survey.is_portable(element, effect) {
                match rewriter.rewrite(effect, &base, self.follower)? {
                    Some(markup) => replacements.push((effect, Some(markup))),
                    None => return Ok(false),
                }
            }
        }

        for (effect, markup) in replacements {
            match markup {
                Some(markup) => self.replace_animation(effect, markup),
                None => self.retire(effect),
            }
        }
        if declared.has_css_transform || survey.has_3d_attribute(element) {
            let matrix = numbers(&rewriter.flattened(&base).as_coeffs());
            self.take_over_transform(element, Some(format!("matrix({matrix})")));
        }
        Ok(true)
    }

    /// Returns whether that could be done.
    pub fn bake_transform(&mut self, element: ElementId) -> Result<bool> {
        let survey = self.survey;
        let keyframe_attrs = survey.keyframe_attrs(element);
        let stops_css = keyframe_attrs.contains(&Attr::Transform);
        let is_entangled = survey
            .timeline
            .declared(element)
            .important
            .contains(Attr::Transform)
            || stops_css && keyframe_attrs.iter().any(|attr| *attr != Attr::Transform)
            || survey.may_have_depth(element) && survey.may_specify_any(element, &OTHER_TRANSFORMS);
        if is_entangled {
            return Ok(false);
        }

        let baker = self.baker(element, false)?;
        let Some(steps) = baker.transform(&mut self.scenes, self.follower)? else {
            return Ok(false);
        };
        baker.warn(self.warnings);
        self.warn_if_out_of_reach(element, &baker);

        for attr in [Attr::Transform, Attr::TransformOrigin] {
            for effect in survey.document().effects_on(element, attr) {
                self.retire(effect);
            }
        }
        if stops_css {
            self.editor
                .set_declaration(element, "animation-name", Some("none!important"));
        }
        self.take_over_transform(element, transform_at_start(&steps));

        let animations = baker
            .parts()
            .animate_transform(survey.transform_name(element), &steps);
        self.editor.append(element, &animations);
        Ok(true)
    }

    /// Has an element's attribute be its transform. In browsers, any CSS would hide it and its animations.
    fn take_over_transform(&mut self, element: ElementId, value: Option<String>) {
        let name = self.survey.transform_name(element);
        match value {
            Some(value) => self.editor.set_attribute(element, name, value),
            None => self.editor.remove_attribute(element, name),
        }

        self.editor.set_declaration(element, "transform", None);
        if self.survey.is_in_sheet(Attr::Transform) {
            self.editor.set_attribute(element, MARK, "transform");
            self.rules.insert(format!(
                "[{MARK}=transform]{WEIGHT}{{transform:revert-layer}}"
            ));
        }
    }
}
