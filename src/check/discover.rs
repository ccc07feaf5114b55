//! Finds the manifests below a folder, and the documents that none of them lists.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::case::TestCase;
use super::manifest::{Manifest, SNAPSHOT_MANIFEST};
use crate::base::error::{Error, Result};
use crate::base::files::{files_in, has_extension, search, with_slashes, without_fragment};

/// The manifests of a file or a folder. `upgrades` is whether snapshots in format 1 are about to
/// become format 2. Until then they, like manifests that were written by hand, answer only for the
/// files that they list.
pub fn discover(path: &Path, upgrades: bool) -> Result<Vec<Manifest>> {
    if has_extension(path, &["svg", "svgz"]) && !path.is_dir() {
        let message = "this is a document; check takes its folder, or a manifest";
        return Err(Error::argument(message).in_file(path.display()));
    }
    if !path.is_dir() {
        return Ok(vec![Manifest::read(path, "")?]);
    }

    let mut found = Vec::new();
    let mut pending = vec![(path.to_owned(), String::new())];
    while let Some((folder, prefix)) = pending.pop() {
        let mut manifests = manifests_in(&folder, &prefix)?;
        if manifests.is_empty() {
            manifests.push(Manifest::empty(&folder.join(SNAPSHOT_MANIFEST), &prefix));
        }

        let listed = listed_files(&manifests);
        let owner = manifests
            .iter_mut()
            .find(|manifest| answers_for_folder(manifest, upgrades));
        if let Some(owner) = owner {
            // A folder that has manifests of its own is not looked into.
            let mut with_manifests = Vec::new();
            let documents = search(&folder, |inner| {
                let is_own = !has_manifests(inner);
                with_manifests.extend((!is_own).then(|| inner.to_owned()));
                is_own
            })?;
            for document in documents
                .iter()
                .filter(|document| !listed.contains(*document))
            {
                owner.expect(document);
            }
            for inner in with_manifests.into_iter().rev() {
                let inner_prefix = format!("{prefix}{}/", with_slashes(&inner, &folder));
                pending.push((inner, inner_prefix));
            }
        }
        found.extend(manifests);
    }
    Ok(found)
}

fn manifests_in(folder: &Path, prefix: &str) -> Result<Vec<Manifest>> {
    let paths = files_in(folder, &["jsonl"])?;
    paths
        .iter()
        .filter(|path| Manifest::is_one(path))
        .map(|path| Manifest::read(path, prefix))
        .collect()
}

/// Whether every document below its folder must be listed.
fn answers_for_folder(manifest: &Manifest, upgrades: bool) -> bool {
    let has_format_2 = manifest
        .cases()
        .any(|case| matches!(case, TestCase::Snapshot(_)));
    manifest.is_for_snapshots() && (upgrades || has_format_2 || manifest.entries.is_empty())
}

fn listed_files(manifests: &[Manifest]) -> BTreeSet<PathBuf> {
    let mut files = BTreeSet::new();
    for case in manifests.iter().flat_map(Manifest::cases) {
        files.insert(without_fragment(&case.document_path()).to_owned());
        files.extend(case.expected_files());
    }
    files
}

fn has_manifests(folder: &Path) -> bool {
    let paths = files_in(folder, &["jsonl"]).unwrap_or_default();
    paths.iter().any(|path| Manifest::is_one(path))
}
