//! The remedy that replaces an element with its outlines.

use std::collections::BTreeSet;

use super::outlines::OutlineWriter;
use super::rewriter::{DocumentRewriter, MARK, WEIGHT};
use crate::animation::all_values;
use crate::base::error::Result;
use crate::base::markup::attribute;
use crate::css::value::Attr;
use crate::document::{ElementId, Tag};

/// What outlines could otherwise inherit, with the values that they are written for.
const INHERITED_DEFAULTS: [(Attr, &str); 17] = [
    (Attr::FillOpacity, "1"),
    (Attr::FillRule, "nonzero"),
    (Attr::ClipRule, "nonzero"),
    (Attr::Stroke, "none"),
    (Attr::StrokeOpacity, "1"),
    (Attr::StrokeWidth, "1"),
    (Attr::StrokeLinecap, "butt"),
    (Attr::StrokeLinejoin, "miter"),
    (Attr::StrokeMiterlimit, "4"),
    (Attr::StrokeDasharray, "none"),
    (Attr::StrokeDashoffset, "0"),
    (Attr::MarkerStart, "none"),
    (Attr::MarkerMid, "none"),
    (Attr::MarkerEnd, "none"),
    (Attr::ColorInterpolation, "sRGB"),
    (Attr::ImageRendering, "auto"),
    (Attr::Visibility, "visible"),
];

impl DocumentRewriter<'_, '_> {
    pub fn bake_outlines(&mut self, element: ElementId) -> Result<()> {
        let survey = self.survey;
        let dom = survey.dom();
        let baker = self.baker(element, true)?;
        let outlines = baker.outlines(&mut self.scenes, self.follower)?;
        baker.warn(self.warnings);
        self.warn_if_out_of_reach(element, &baker);

        let (mut unnamed, timers) = self.take_out(element);
        let mut group = String::from("<g");
        if let Some(id) = dom[element]
            .attribute("id")
            .filter(|_| unnamed.remove(&element))
        {
            attribute(&mut group, "id", id);
        }
        group += &self.insulation(element);
        group += ">";

        let mut writer = OutlineWriter::new(dom, baker.parts(), unnamed, &mut self.id_count);
        if let Some(outlines) = outlines {
            group += &writer.write(&outlines)?;
        }
        group += &format!("{timers}</g>");

        match element {
            ElementId::ROOT => self.editor.append(element, &group),
            _ => self.editor.surround(element, String::new(), group),
        }
        Ok(())
    }

    /// The attributes that keep an element's surroundings from styling its outlines.
    fn insulation(&mut self, element: ElementId) -> String {
        let survey = self.survey;
        let media = survey.document().sheet.all_media();
        let used = BTreeSet::from_iter(all_values(survey.document(), &media).map(|(attr, _)| attr));
        let has_copies = survey.dom().elements().any(|(_, it)| it.tag() == Tag::Use);

        let mut attributes = String::new();
        for (attr, default) in INHERITED_DEFAULTS {
            let mut ancestors = survey
                .dom()
                .ancestry(element)
                .skip(usize::from(element != ElementId::ROOT));
            if has_copies && used.contains(&attr)
                || ancestors.any(|it| survey.possible.may_specify(it, attr))
            {
                attribute(&mut attributes, attr.name(), default);
            }
        }

        let reverted = survey
            .sheet_attrs()
            .into_iter()
            .map(|attr| format!("{}:revert-layer;", attr.name()));
        let reverted: String = reverted.collect();
        if survey.document().sheet.blocks(&media).next().is_some() {
            attribute(&mut attributes, MARK, "outlines");
            let group = format!("[{MARK}=outlines]{WEIGHT}");
            self.rules
                .insert(format!("{group},{group} *{{{reverted}animation:none}}"));
        }
        attributes
    }

    /// Takes out what an element draws, and leaves its resources, and what others use, where they are.
    /// Returns the elements that have gone, and the timers that stand in for their animations.
    fn take_out(&mut self, root: ElementId) -> (BTreeSet<ElementId>, String) {
        let survey = self.survey;
        let dom = survey.dom();
        let inside = root..=dom.last_descendant(root);
        let stays = |id: &ElementId| {
            !inside.contains(id)
                || dom
                    .ancestry(*id)
                    .any(|it| !dom[it].is_rendered() && inside.contains(&it))
        };
        let staying = dom.elements().map(|(id, _)| id).filter(stays);
        let used = BTreeSet::from_iter(staying.flat_map(|id| survey.references(id)));

        let mut taken = BTreeSet::new();
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            let element = &dom[id];
            let holds_others = matches!(element.tag(), Tag::G | Tag::A | Tag::Svg | Tag::Switch);

            if id != root && used.contains(&id) {
                self.editor.surround(id, "<defs>".into(), "</defs>".into());
            } else if id == ElementId::ROOT {
                pending.extend(element.children().filter(|child| dom[*child].is_rendered()));
            } else if holds_others {
                self.editor.unwrap(id);
                taken.insert(id);
                pending.extend(element.children());
            } else if element.is_rendered() || matches!(&*element.name, "title" | "desc") {
                self.editor.replace(id, String::new());
                taken.extend(dom.subtree(id));
            }
        }

        let mut timers = String::new();
        let effects = taken.iter().flat_map(|id| survey.document().effects(*id));
        for animation in
            BTreeSet::from_iter(effects.map(|it| survey.document().timed_elements[it.timed]))
        {
            timers += &self.timer(animation);
            self.editor.replace(animation, String::new());
            self.gone.insert(animation);
        }
        self.gone.extend(&taken);
        (taken, timers)
    }
}
