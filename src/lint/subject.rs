//! A document, with all that the analysis proves of it.

use super::references::ReferredElements;
use crate::animation::{CompiledDocument, PossibleValues, Timeline, Triggers};
use crate::base::error::{Result, shorten};
use crate::document::{Dom, ElementId};

const MAX_NAME_CHARACTERS: usize = 40;

pub struct LintedDocument<'a> {
    /// With no events.
    pub timeline: &'a Timeline,
    pub compiled: &'a CompiledDocument,
    pub possible: PossibleValues,
    pub triggers: Triggers<'a>,
    pub referred: ReferredElements,
}

impl<'a> LintedDocument<'a> {
    pub fn new(timeline: &'a Timeline) -> Result<Self> {
        Ok(Self {
            timeline,
            compiled: &timeline.document,
            possible: PossibleValues::for_any_reader(timeline)?,
            triggers: Triggers::of(timeline),
            referred: ReferredElements::of(&timeline.document),
        })
    }

    pub fn dom(&self) -> &'a Dom {
        &self.compiled.dom
    }

    /// The elements of the document's own file. Those of others have lines that are not in it.
    pub fn own_elements(&self) -> impl Iterator<Item = ElementId> + use<'a> {
        let own = self.dom().elements();
        own.filter(|(_, element)| element.file == ElementId::ROOT)
            .map(|(id, _)| id)
    }

    /// An element as a message names it: `<rect id="a">`, or `the <rect> on line 3`.
    pub fn describe(&self, id: ElementId) -> String {
        let element = &self.dom()[id];
        let name = shorten(&element.name, MAX_NAME_CHARACTERS);

        match self.dom().unique_id(id) {
            Some(id) => format!("<{name} id=\"{}\">", shorten(id, MAX_NAME_CHARACTERS)),
            None => format!("the <{name}> on line {}", element.position.line),
        }
    }
}
