//! Finds the manifests for some paths, and the documents that none of them lists.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::case::TestCase;
use super::manifest::{Manifest, SNAPSHOT_MANIFEST};
use crate::base::error::{Error, Result};
use crate::base::files::{files_in, has_extension, search, with_slashes, without_fragment};

/// A folder whose manifests answer for a part of it, or for all.
struct CheckedPart {
    folder: PathBuf,
    /// A folder or a document. It starts with `folder`.
    part: PathBuf,
    /// The way to `folder` from the one that is being checked.
    prefix: String,
}

/// The manifests of a manifest, a document or a folder. `upgrades` is whether snapshots in format 1 are
/// about to become format 2. Until then they, like manifests that were written by hand, answer only for
/// the files that they list.
pub fn discover(path: &Path, upgrades: bool) -> Result<Vec<Manifest>> {
    if !path.is_dir() && !has_extension(path, &["svg", "svgz"]) {
        return Ok(vec![Manifest::read(path, "")?]);
    }

    let mut found = Vec::new();
    let mut pending = vec![CheckedPart::of(path)?];

    while let Some(CheckedPart {
        folder,
        part,
        prefix,
    }) = pending.pop()
    {
        let mut manifests = manifests_in(&folder, &prefix)?;
        if manifests.is_empty() {
            manifests.push(Manifest::empty(&folder.join(SNAPSHOT_MANIFEST), &prefix));
        }

        let listed = listed_files(&manifests);
        let owner = manifests
            .iter_mut()
            .find(|manifest| answers_for_folder(manifest, upgrades));

        if let Some(owner) = owner {
            let (documents, with_manifests) = contents(&part)?;
            for document in documents
                .iter()
                .filter(|document| !listed.contains(*document))
            {
                owner.expect(document);
            }
            for inner in with_manifests.into_iter().rev() {
                pending.push(CheckedPart {
                    prefix: format!("{prefix}{}/", with_slashes(&inner, &folder)),
                    part: inner.clone(),
                    folder: inner,
                });
            }
        }

        if part != folder {
            for entry in manifests
                .iter_mut()
                .flat_map(|manifest| &mut manifest.entries)
            {
                entry.is_wanted = is_within(&entry.case, &part);
            }
        }
        found.extend(manifests);
    }
    Ok(found)
}

impl CheckedPart {
    /// A path that has no manifests of its own is a part of the nearest folder above it that has one for it.
    fn of(path: &Path) -> Result<Self> {
        let own_folder = match path.parent() {
            _ if path.is_dir() => path,
            Some(parent) if !parent.as_os_str().is_empty() => parent,
            _ => Path::new("."),
        };
        let name = path.file_name().filter(|_| !path.is_dir());
        let within = |folder: PathBuf, way: &Path| Self {
            part: folder.iter().chain(way).chain(name).collect(),
            folder,
            prefix: String::new(),
        };

        let own = within(own_folder.to_owned(), Path::new(""));
        if path.is_dir() && has_manifests(path) || own.has_manifest() {
            return Ok(own);
        }

        let absolute = own_folder
            .canonicalize()
            .map_err(|cause| Error::io(path, "find the file", &cause))?;
        let current = std::env::current_dir()
            .and_then(|current| current.canonicalize())
            .unwrap_or_default();

        for (below, ancestor) in absolute.ancestors().zip(absolute.ancestors().skip(1)) {
            // A manifest outside a repository is not one of its own.
            if below.join(".git").exists() {
                break;
            }

            // Messages and reports name its files, so those are kept short.
            let folder = match ancestor.strip_prefix(&current) {
                Ok(way) if way.as_os_str().is_empty() => Path::new("."),
                Ok(way) => way,
                Err(_) => ancestor,
            };
            let candidate = within(
                folder.to_owned(),
                absolute.strip_prefix(ancestor).unwrap_or(&absolute),
            );
            if candidate.has_manifest() {
                return Ok(candidate);
            }
        }
        Ok(own)
    }

    /// Whether the folder has snapshots, or another manifest that lists something in the part.
    fn has_manifest(&self) -> bool {
        let lists_any = || {
            let manifests = manifests_in(&self.folder, "").unwrap_or_default();
            manifests
                .iter()
                .flat_map(Manifest::cases)
                .any(|case| is_within(case, &self.part))
        };
        self.folder.join(SNAPSHOT_MANIFEST).is_file() || lists_any()
    }
}

fn is_within(case: &TestCase, part: &Path) -> bool {
    without_fragment(&case.document_path()).starts_with(part)
}

/// The documents of a part, and the folders in it that have manifests of their own. Those are not
/// looked into.
fn contents(part: &Path) -> Result<(Vec<PathBuf>, Vec<PathBuf>)> {
    if !part.is_dir() {
        return Ok((
            Vec::from_iter(part.is_file().then(|| part.to_owned())),
            Vec::new(),
        ));
    }

    let mut with_manifests = Vec::new();
    let documents = search(part, |inner| {
        let is_own = !has_manifests(inner);
        with_manifests.extend((!is_own).then(|| inner.to_owned()));
        is_own
    })?;
    Ok((documents, with_manifests))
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
