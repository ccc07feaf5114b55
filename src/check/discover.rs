//! Finds the manifests below a folder, and the documents that none of them lists.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::case::TestCase;
use super::manifest::{Manifest, SNAPSHOT_MANIFEST};
use crate::Document;
use crate::error::{Error, Result};
use crate::paths::{files_in, has_extension, with_slashes};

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
            let FolderContents {
                documents,
                with_manifests,
            } = contents_of(&folder)?;
            for document in documents
                .iter()
                .filter(|document| !listed.contains(*document))
            {
                owner.expect(with_slashes(document, &folder)?);
            }
            for inner in with_manifests.into_iter().rev() {
                let inner_prefix = format!("{prefix}{}/", with_slashes(&inner, &folder)?);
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
        files.insert(Document::file_of(&case.document_path()).to_owned());
        files.extend(case.expected_files());
    }
    files
}

#[derive(Default)]
struct FolderContents {
    documents: Vec<PathBuf>,
    /// Folders below it that have manifests of their own, and so are not looked into.
    with_manifests: Vec<PathBuf>,
}

/// Hidden folders are left out, and links to folders are not followed.
fn contents_of(folder: &Path) -> Result<FolderContents> {
    let mut contents = FolderContents::default();
    let mut walk = WalkDir::new(folder)
        .min_depth(1)
        .sort_by_file_name()
        .into_iter();

    while let Some(entry) = walk.next() {
        let entry = entry.map_err(|cause| Error::io(folder, "read the folder", &cause))?;
        let path = entry.path();

        if !entry.file_type().is_dir() {
            if has_extension(path, &["svg", "svgz"]) && path.is_file() {
                contents.documents.push(path.to_owned());
            }
        } else if entry.file_name().as_encoded_bytes().starts_with(b".") {
            walk.skip_current_dir();
        } else if has_manifests(path) {
            contents.with_manifests.push(path.to_owned());
            walk.skip_current_dir();
        }
    }
    Ok(contents)
}

/// Other things are kept in `.jsonl` files too, so only those count that can be read as manifests.
fn has_manifests(folder: &Path) -> bool {
    let has_cases = |manifests: Vec<Manifest>| {
        manifests
            .iter()
            .any(|manifest| !manifest.entries.is_empty())
    };
    folder.join(SNAPSHOT_MANIFEST).is_file() || manifests_in(folder, "").is_ok_and(has_cases)
}
