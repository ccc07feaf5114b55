//! Keeps the part of a playlist that came from folders in step with those.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::playlist::{PlaylistItem, SourceFolder};

/// The folders that any item came from, in order.
pub fn folders_of(playlist: &[PlaylistItem]) -> Vec<Arc<SourceFolder>> {
    let mut folders = Vec::new();
    for folder in playlist.iter().filter_map(|item| item.folder.as_ref()) {
        if !folders.contains(folder) {
            folders.push(folder.clone());
        }
    }
    folders
}

/// The playlist with the files that its folders have now. `None` if those are the same. A folder
/// that is empty or gone keeps its items, since it may be about to be filled again.
pub fn rescanned(playlist: &[PlaylistItem]) -> Option<Vec<PlaylistItem>> {
    let mut current = playlist.to_vec();
    let mut has_changed = false;

    for folder in folders_of(playlist) {
        let is_inside = |item: &PlaylistItem| item.folder.as_ref() == Some(&folder);
        let first = current.iter().position(is_inside)?;
        let Ok(found) = PlaylistItem::from_folder(&folder, &current[first].options) else {
            continue;
        };

        let known = current.iter().filter(|item| is_inside(item));
        if !known
            .map(|item| &item.name)
            .eq(found.iter().map(|item| &item.name))
        {
            current.retain(|item| !is_inside(item));
            current.splice(first..first, found);
            has_changed = true;
        }
    }
    has_changed.then_some(current)
}

/// For each item of an earlier playlist, its place in a later one.
pub fn new_places(earlier: &[PlaylistItem], later: &[PlaylistItem]) -> Vec<Option<usize>> {
    let mut places = FxHashMap::default();
    for (place, item) in later.iter().enumerate() {
        places.insert((item.absolute_path(), &item.name), place);
    }

    let place_of = |item: &PlaylistItem| places.get(&(item.absolute_path(), &item.name)).copied();
    earlier.iter().map(place_of).collect()
}
