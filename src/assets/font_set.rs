//! A set of font faces to choose from, each named by its index.

use std::sync::{Mutex, PoisonError};

use fontdb::{Database, Family, ID, Query, Source, Style, Weight};
use rustc_hash::FxHashMap;
use skrifa::MetadataProvider;
use usvg::{Font, FontData};

/// The faces never change, so nothing that is cached here goes stale.
#[derive(Debug)]
pub struct FontSet {
    database: Database,
    ids: Vec<ID>,
    /// From a family's name in lower case to its own spelling.
    families: FxHashMap<String, String>,
    /// The bytes of each face that text has used.
    data: Mutex<FxHashMap<usize, Option<FontData>>>,
    /// For each character that needed a fallback, the first face to have it. Finding one may open
    /// every font.
    coverage: Mutex<FxHashMap<char, Option<usize>>>,
}

impl FontSet {
    pub fn new(database: Database) -> Self {
        let mut ids = Vec::new();
        let mut families = FxHashMap::default();
        for face in database.faces() {
            ids.push(face.id);
            for (name, _) in &face.families {
                families.insert(name.to_lowercase(), name.clone());
            }
        }

        Self {
            database,
            ids,
            families,
            data: Mutex::default(),
            coverage: Mutex::default(),
        }
    }

    /// The face of a family, named in lower case, that best suits a font (CSS Fonts 4 §5.2).
    pub fn find(&self, family: &str, font: &Font) -> Option<usize> {
        let id = self.database.query(&Query {
            families: &[Family::Name(self.families.get(family)?)],
            weight: Weight(font.weight()),
            stretch: font.stretch().into(),
            style: font.style().into(),
        })?;
        self.ids.iter().position(|known| *known == id)
    }

    pub fn data(&self, face: usize) -> Option<FontData> {
        let load = || match self.database.face_source(*self.ids.get(face)?)? {
            (Source::Binary(data), index) => Some(FontData { data, index }),
            _ => self.database.with_face_data(self.ids[face], |data, index| {
                FontData::new(data.to_vec(), index)
            }),
        };

        self.data
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(face)
            .or_insert_with(load)
            .clone()
    }

    pub fn has(&self, face: usize, c: char) -> bool {
        let has_glyph = |data: &[u8], index| {
            skrifa::FontRef::from_index(data, index)
                .is_ok_and(|font| font.charmap().map(c).is_some())
        };
        self.database
            .with_face_data(self.ids[face], has_glyph)
            .unwrap_or(false)
    }

    /// The faces of one family, which are subsets of it when a document splits a font by
    /// `unicode-range`.
    pub fn faces_of<'a>(&'a self, family: &'a str) -> impl Iterator<Item = usize> + 'a {
        let faces = self.database.faces().enumerate();
        faces
            .filter(move |(_, face)| face.families.iter().any(|(name, _)| name == family))
            .map(|(index, _)| index)
    }

    pub fn any_with(&self, c: char) -> Option<usize> {
        let mut coverage = self.coverage.lock().unwrap_or_else(PoisonError::into_inner);
        *coverage.entry(c).or_insert_with(|| {
            let mut faces: Vec<_> = self.database.faces().enumerate().collect();
            faces.sort_by_key(|(_, face)| {
                (
                    face.style != Style::Normal,
                    face.weight.0.abs_diff(Weight::NORMAL.0),
                    &face.post_script_name,
                )
            });
            faces
                .into_iter()
                .map(|(index, _)| index)
                .find(|&index| self.has(index, c))
        })
    }
}
