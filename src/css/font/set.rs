//! A set of installed faces, each named by its index.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fontdb::{Database, FaceInfo, ID, Source, Style};
use rustc_hash::FxHashMap;
use skrifa::string::StringId;
use skrifa::{FontRef, MetadataProvider};

use super::description::FontDescription;
use super::face::{Face, has_color_glyphs, is_glyph};
use super::han::HanForms;
use super::host::HostedFace;
use super::matching::{AxisRange, FaceCapabilities, best_faces};

/// The percentage for each width class of the OS/2 table.
const WIDTH_CLASSES: [u16; 9] = [50, 62, 75, 87, 100, 112, 125, 150, 200];

/// The faces never change, so nothing that is cached here goes stale.
pub struct FontSet {
    database: Database,
    /// The faces of which the database has only a digest.
    hosted: FxHashMap<ID, HostedFace>,
    /// Regular faces first, as they are tried for a character that no named family has.
    entries: Vec<SetEntry>,
    /// By a family's name in lower case.
    families: FxHashMap<String, Vec<usize>>,
    /// For each character that needed a fallback, with or without colour, the first face to have
    /// it. Finding one may open every font.
    coverage: Mutex<FxHashMap<(char, bool), Option<usize>>>,
    /// The faces that are made for a language, best first. Finding them opens every font.
    by_forms: Mutex<FxHashMap<HanForms, Vec<usize>>>,
}

struct SetEntry {
    info: FaceInfo,
    /// The face is read when text first uses it.
    face: OnceLock<Option<Arc<Face>>>,
    /// In lower case. They are read when a name might be one of them.
    legacy_families: OnceLock<Vec<String>>,
}

/// A face, with what the set says of it.
pub type InstalledFace = (Arc<Face>, FaceCapabilities);

impl FontSet {
    pub fn new(database: Database, hosted: FxHashMap<ID, HostedFace>) -> Self {
        let mut infos: Vec<&FaceInfo> = database.faces().collect();
        infos.sort_by_key(|info| {
            let from_regular = info.weight.0.abs_diff(fontdb::Weight::NORMAL.0);
            (
                info.style != Style::Normal,
                from_regular,
                &info.post_script_name,
            )
        });

        let mut entries = Vec::new();
        let mut families: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for info in infos {
            for (name, _) in &info.families {
                families
                    .entry(name.to_lowercase())
                    .or_default()
                    .push(entries.len());
            }
            entries.push(SetEntry {
                info: info.clone(),
                face: OnceLock::new(),
                legacy_families: OnceLock::new(),
            });
        }

        Self {
            database,
            hosted,
            entries,
            families,
            coverage: Mutex::default(),
            by_forms: Mutex::default(),
        }
    }

    /// The best face of a family, which is named in lower case.
    pub fn find(&self, family: &str, wanted: &FontDescription) -> Option<InstalledFace> {
        let members = match self.families.get(family) {
            Some(members) => members.clone(),
            None => self.legacy_family(family),
        };
        let best = best_faces(&members, |&index| self.capabilities(index), wanted);
        best.into_iter()
            .find_map(|member| self.load(members[member]))
    }

    /// A family of more than four styles is also split into ones such as "Roboto Medium", which are
    /// what programs list (OpenType, name ID 1). fontdb keeps only the whole family's name. Theirs
    /// start with that, so few files need be opened.
    fn legacy_family(&self, name: &str) -> Vec<usize> {
        let read_names = |font: &FontRef| -> Vec<String> {
            let names = font.localized_strings(StringId::FAMILY_NAME);
            names.map(|name| name.to_string().to_lowercase()).collect()
        };
        let has_name = |&index: &usize| {
            let names = &self.entries[index].legacy_families;
            let names = names.get_or_init(|| self.inspect(index, read_names));
            names.iter().any(|own| own == name)
        };

        let prefixes = name.char_indices().map(|(end, _)| &name[..end]);
        let candidates = prefixes.filter_map(|prefix| self.families.get(prefix));
        candidates.flatten().copied().filter(has_name).collect()
    }

    /// The face with a full name or a PostScript name, as `local()` gives them (§4.3.3.1).
    pub fn find_by_face_name(&self, name: &str) -> Option<Arc<Face>> {
        let has_full_name = |font: &FontRef| {
            let mut names = font.localized_strings(StringId::FULL_NAME);
            names.any(|full| full.to_string().eq_ignore_ascii_case(name))
        };

        let index = (0..self.entries.len()).find(|&index| {
            let info = &self.entries[index].info;

            // A full name starts with the family's, so few files need be opened.
            let mut families = info.families.iter();
            let may_match = families.any(|(family, _)| name.starts_with(&family.to_lowercase()));
            info.post_script_name.eq_ignore_ascii_case(name)
                || may_match && self.inspect(index, has_full_name)
        })?;
        Some(self.load(index)?.0)
    }

    /// Any face that has a character, in the wanted style if its family has that.
    pub fn find_with(
        &self,
        c: char,
        needs_color: bool,
        wanted: &FontDescription,
    ) -> Option<InstalledFace> {
        let forms = wanted
            .han_forms
            .filter(|_| HanForms::may_differ_in(c) && !needs_color);
        let in_own_forms = forms.and_then(|forms| self.first_in_forms(c, forms));
        let index = in_own_forms.or_else(|| self.first_with(c, needs_color))?;

        let (family, _) = self.entries[index].info.families.first()?;
        let styled = self.find(&family.to_lowercase(), wanted);
        styled
            .filter(|(face, _)| face.has(c))
            .or_else(|| self.load(index))
    }

    pub fn first_with(&self, c: char, needs_color: bool) -> Option<usize> {
        let suits = |font: &FontRef| {
            is_glyph(font.charmap().map(c)) && (!needs_color || has_color_glyphs(font))
        };

        let mut coverage = self.coverage.lock().unwrap_or_else(PoisonError::into_inner);
        *coverage
            .entry((c, needs_color))
            .or_insert_with(|| (0..self.entries.len()).find(|&index| self.inspect(index, suits)))
    }

    fn first_in_forms(&self, c: char, forms: HanForms) -> Option<usize> {
        let find_faces = || {
            let is_named = |index: &usize| {
                let mut families = self.entries[*index].info.families.iter();
                families.any(|(family, _)| forms.is_in_name(family))
            };
            let (mut faces, others): (Vec<_>, Vec<_>) = (0..self.entries.len()).partition(is_named);
            let has_code_page =
                |index: &usize| self.inspect(*index, |font| forms.is_only_code_page(font));
            faces.extend(others.into_iter().filter(has_code_page));
            faces
        };

        // A face that text has used is in memory, which spares opening its file for each character.
        let has_character = |index: &usize| match self.entries[*index].face.get() {
            Some(face) => face.as_ref().is_some_and(|face| face.has(c)),
            None => self.inspect(*index, |font| is_glyph(font.charmap().map(c))),
        };
        let mut by_forms = self.by_forms.lock().unwrap_or_else(PoisonError::into_inner);
        let faces = by_forms.entry(forms).or_insert_with(find_faces);
        faces.iter().copied().find(has_character)
    }

    /// Asks something of a face without keeping its file in memory.
    fn inspect<T: Default>(&self, index: usize, ask: impl FnOnce(&FontRef) -> T) -> T {
        let read = |data: &[u8], face| FontRef::from_index(data, face).ok().map(|font| ask(&font));
        let id = self.entries[index].info.id;
        self.database
            .with_face_data(id, read)
            .flatten()
            .unwrap_or_default()
    }

    fn capabilities(&self, index: usize) -> FaceCapabilities {
        let info = &self.entries[index].info;
        FaceCapabilities {
            weight: AxisRange::only(info.weight.0),
            stretch: AxisRange::only(WIDTH_CLASSES[usize::from(info.stretch.to_number()) - 1]),
            is_slanted: info.style != Style::Normal,
        }
    }

    fn load(&self, index: usize) -> Option<InstalledFace> {
        let SetEntry { info, face, .. } = &self.entries[index];
        let read = || match &info.source {
            _ if let Some(hosted) = self.hosted.get(&info.id) => hosted.load(),
            Source::Binary(bytes) => Face::new(bytes.clone(), info.index),
            _ => {
                let bytes = self
                    .database
                    .with_face_data(info.id, |data, _| data.to_vec())?;
                Face::new(Arc::new(bytes), info.index)
            }
        };
        Some((face.get_or_init(read).clone()?, self.capabilities(index)))
    }
}
