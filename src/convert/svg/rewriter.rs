//! A source that is being rewritten, and what every remedy does to one.

use std::collections::BTreeSet;

use super::baking::Baker;
use super::editor::SourceEditor;
use super::effects::timing_attributes;
use super::measure::ElementMeasures;
use super::scenes::KeptScenes;
use super::survey::TransformSurvey;
use crate::animation::Effect;
use crate::base::error::{Result, Warnings};
use crate::convert::tracks::Follower;
use crate::document::ElementId;

/// Marks an element for a rule that takes the document's own style sheets off it.
pub const MARK: &str = "data-svgplay";

/// Gives a selector the weight of three ids, and matches everything.
pub const WEIGHT: &str = ":not(#a#b#c)";

pub struct DocumentRewriter<'a, 'b> {
    pub survey: TransformSurvey<'a>,
    pub editor: SourceEditor<'a>,
    pub scenes: KeptScenes<'b>,
    pub follower: &'b mut Follower,
    pub warnings: &'b mut Warnings,
    pub measures: ElementMeasures,
    /// The elements that have been taken out or replaced.
    pub gone: BTreeSet<ElementId>,
    /// The CSS rules that are added.
    pub rules: BTreeSet<String>,
    /// How many ids have been made.
    pub id_count: usize,
}

impl<'a> DocumentRewriter<'a, '_> {
    /// With `is_whole` it is for all that the element draws, and otherwise for its transform.
    pub fn baker(&mut self, element: ElementId, is_whole: bool) -> Result<Baker<'a>> {
        let measure = self.measures.of(element, self.scenes.engine)?;
        Ok(Baker::new(
            self.survey,
            element,
            measure,
            is_whole,
            self.scenes.engine,
        ))
    }

    pub fn replace_animation(&mut self, effect: &Effect, markup: String) {
        let animation = self.survey.document().timed_elements[effect.timed];
        self.editor.replace(animation, markup);
        self.gone.insert(animation);
    }

    /// Takes an animation's effect away.
    pub fn retire(&mut self, effect: &Effect) {
        let timer = self.timer(self.survey.document().timed_elements[effect.timed]);
        self.replace_animation(effect, timer);
    }

    /// An animation that does nothing but keep another's time. Nothing, if no other follows that.
    pub fn timer(&self, animation: ElementId) -> String {
        let (dom, document) = (self.survey.dom(), self.survey.document());
        let Some(id) = dom[animation].attribute("id") else {
            return String::new();
        };

        let others = document
            .timed_elements
            .iter()
            .filter(|other| **other != animation);
        let mut times =
            others.flat_map(|other| ["begin", "end"].map(|name| dom[*other].attribute(name)));
        if !times.any(|list| list.is_some_and(|list| list.replace('\\', "").contains(id))) {
            return String::new();
        }
        let timing = timing_attributes(&dom[animation], true);
        format!(r#"<animateTransform attributeName="transform" type="translate" by="0"{timing}/>"#)
    }

    /// The scene has no node for what is in a mask, a pattern or a marker, but only for their pictures.
    pub fn warn_if_out_of_reach(&mut self, element: ElementId, baker: &Baker) {
        let dom = self.survey.dom();
        let mut resources = dom
            .ancestry(element)
            .skip(1)
            .filter(|it| dom[*it].tag().is_resource());
        if let Some(resource) = resources
            .next()
            .filter(|_| !baker.measure.is_drawn && self.survey.may_have_depth(element))
        {
            let message = format!(
                "3D inside a <{}> cannot be converted, so it is lost",
                dom[resource].name
            );
            self.warnings.add(dom[element].position, message);
        }
    }
}
