//! Chooses among the sets of snapshots in one manifest, such as a light one and a dark one.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::case::TestCase;
use super::manifest::{Manifest, ManifestEntry};
use super::options::CheckOptions;
use super::snapshot::{DrawnWith, SnapshotCase, SnapshotSet};

/// Options that name no set take every snapshot, each with the options that it remembers. Others take
/// only their own set, and give a file that is not in it a case there.
pub fn choose_sets(manifest: &mut Manifest, checker: &CheckOptions, is_for_blessing: bool) {
    let given = DrawnWith::of(checker, &manifest.folder).set;
    let is_named = !given.is_plain() || checker.load_options.has_color_scheme;

    // The options for a new file are those of the others in its set.
    let mut templates: BTreeMap<SnapshotSet, (DrawnWith, BTreeSet<&str>)> = BTreeMap::new();
    let mut recorded_files = BTreeSet::new();
    for case in recorded_cases(manifest) {
        let entry = templates.entry(case.drawn_with.set.clone());
        entry
            .or_insert_with(|| (case.drawn_with.clone(), BTreeSet::new()))
            .1
            .insert(&case.file);
        recorded_files.insert(&case.file);
    }

    let mut for_new_files: Vec<DrawnWith> = Vec::new();
    if is_named {
        let template = templates.get(&given).or(templates.values().next());
        let mut drawn_with = template
            .map(|(drawn_with, _)| drawn_with.clone())
            .unwrap_or_default();
        drawn_with.set = given.clone();
        for_new_files.push(drawn_with);
    } else {
        let whole = templates
            .values()
            .filter(|(_, files)| files.len() == recorded_files.len());
        for_new_files.extend(whole.map(|(drawn_with, _)| drawn_with.clone()));
        if for_new_files.is_empty() {
            let plain = templates.get(&given);
            for_new_files.push(
                plain
                    .map(|(drawn_with, _)| drawn_with.clone())
                    .unwrap_or_default(),
            );
        }
    }

    // A plain snapshot stands in for a missing one, as it does where options are not remembered.
    let is_new_set = !templates.contains_key(&given);
    let plain_stands_in =
        !is_for_blessing || is_named && is_new_set && was_recorded_with(manifest, checker);

    let mut new_entries = Vec::new();
    for indices in wanted_by_file(manifest).into_values() {
        let cases: Vec<SnapshotCase> = indices
            .iter()
            .filter_map(|&index| snapshot_of(&manifest.entries[index]).cloned())
            .collect();
        let has = |set: &SnapshotSet| {
            cases
                .iter()
                .any(|case| case.row.is_some() && case.drawn_with.set == *set)
        };

        let chosen = match SnapshotSet::default() {
            _ if cases[0].row.is_none() => None,
            _ if !is_named || cases[0].is_gone() => continue,
            _ if has(&given) => Some(given.clone()),
            plain => (plain_stands_in && has(&plain)).then_some(plain),
        };

        for (&index, case) in indices.iter().zip(&cases) {
            manifest.entries[index].is_wanted = Some(&case.drawn_with.set) == chosen.as_ref();
        }
        for drawn_with in for_new_files.iter().filter(|_| chosen.is_none()) {
            let case = cases[0].unrecorded(&manifest.prefix, drawn_with.clone());
            new_entries.push(ManifestEntry::unlisted(case));
        }
    }

    manifest
        .entries
        .retain(|entry| entry.is_wanted || entry.line.is_some());
    manifest.entries.extend(new_entries);
}

fn snapshot_of(entry: &ManifestEntry) -> Option<&SnapshotCase> {
    match &entry.case {
        TestCase::Snapshot(case) => Some(case),
        _ => None,
    }
}

fn recorded_cases(manifest: &Manifest) -> impl Iterator<Item = &SnapshotCase> {
    manifest
        .entries
        .iter()
        .filter_map(snapshot_of)
        .filter(|case| case.row.is_some())
}

/// The indices of the snapshots that are wanted so far.
fn wanted_by_file(manifest: &Manifest) -> BTreeMap<String, Vec<usize>> {
    let mut by_file = BTreeMap::<String, Vec<usize>>::new();

    for (index, entry) in manifest.entries.iter().enumerate() {
        if let Some(case) = snapshot_of(entry).filter(|_| entry.is_wanted) {
            by_file.entry(case.file.clone()).or_default().push(index);
        }
    }
    by_file
}

/// Whether the snapshots that name no options were in fact recorded with these. Format 2 does not say,
/// so that is found by drawing.
fn was_recorded_with(manifest: &Manifest, checker: &CheckOptions) -> bool {
    let plain = CheckOptions {
        load_options: checker.load_options.clone().with_default_preferences(),
        ..checker.clone()
    };
    let cases: Vec<&SnapshotCase> = recorded_cases(manifest)
        .filter(|case| case.drawn_with.is_empty())
        .collect();

    cases
        .par_iter()
        .any(|case| !case.is_reproduced_by(&plain) && case.is_reproduced_by(checker))
}
