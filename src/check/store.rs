//! Writes a manifest and the files of its snapshots.
//!
//! A file that the manifest lists is never overwritten. A new one takes a free name, and counts
//! from the moment that the manifest is replaced. So even if the process is killed, the manifest
//! and all that it lists are either the old ones or the new. The usual names are free after that,
//! and a second round of the same kind moves the files there, for version control's sake.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::case::TestCase;
use super::image::ComparedImage;
use super::manifest::Manifest;
use super::snapshot::{Recording, SnapshotRow, StoredFile};
use crate::base::error::{Error, Result};
use crate::base::files::{Destination, Outputs, ProtectedFiles, is_plainly_below};

/// Where a snapshot's files go, beside its manifest.
const SNAPSHOT_FOLDER: &str = "snapshots";

/// What becomes of one entry of a manifest.
pub enum Revision {
    Keep,
    Replace(Box<Recording>),
    Remove,
}

/// Only those files are removed that the manifest listed, and that still are as they were written.
pub struct SnapshotStore<'a> {
    manifest: &'a Manifest,
    /// What becomes of each of the manifest's entries.
    revisions: Vec<Revision>,
    protected: &'a ProtectedFiles,
    /// The files that the new manifest lists.
    in_use: HashSet<PathBuf>,
    /// Ours, and to be removed unless they are in use.
    released: BTreeSet<PathBuf>,
    /// Whether a file could not have the name that it will have once those are gone.
    is_untidy: bool,
}

impl<'a> SnapshotStore<'a> {
    /// Gives the files and then the manifest to `outputs`. Once that is finished, call
    /// [`Self::tidy`].
    pub fn stage(
        manifest: &'a Manifest,
        revisions: Vec<Revision>,
        protected: &'a ProtectedFiles,
        outputs: &Outputs,
    ) -> Result<Self> {
        let mut store = Self {
            manifest,
            revisions: Vec::new(),
            protected,
            in_use: HashSet::new(),
            released: BTreeSet::new(),
            is_untidy: false,
        };
        if revisions.iter().all(Revision::keeps) {
            return Ok(store);
        }

        for (case, revision) in manifest.cases().zip(&revisions) {
            if revision.keeps() {
                store.in_use.extend(case.expected_files());
            } else {
                store.release(case);
            }
        }
        store.write(&revisions, outputs)?;
        Ok(Self { revisions, ..store })
    }

    /// Removes the files that are no longer listed, and moves the new ones to their names. The
    /// bless is whole without this, so a failure here is none of the bless.
    pub fn tidy(mut self) {
        self.remove_released();
        if !self.is_untidy {
            return;
        }

        let revisions = std::mem::take(&mut self.revisions);
        let mut kept = HashSet::new();
        for (case, revision) in self.manifest.cases().zip(&revisions) {
            if revision.keeps() {
                kept.extend(case.expected_files());
            }
        }
        self.released = self.in_use.difference(&kept).cloned().collect();
        self.in_use = kept;

        let outputs = Outputs::all_or_none(self.protected.clone());
        let written = self.write(&revisions, &outputs);
        if written.and_then(|()| outputs.finish()).is_ok() {
            self.remove_released();
        }
    }

    fn write(&mut self, revisions: &[Revision], outputs: &Outputs) -> Result<()> {
        let mut lines = Vec::new();
        for (entry, revision) in self.manifest.entries.iter().zip(revisions) {
            let line = match revision {
                Revision::Keep => entry.line.clone(),
                Revision::Replace(recording) => {
                    let row = self.write_recording(recording, outputs)?;
                    Some(serde_json::to_string(&row).map_err(Error::argument)?)
                }
                Revision::Remove => None,
            };
            lines.extend(line.map(|line| (entry.case.document_path(), line + "\n")));
        }

        // In order, new lines on two branches seldom meet.
        lines.sort_by(|(a, _), (b, _)| a.cmp(b));
        let text: String = lines.into_iter().map(|(_, line)| line).collect();
        outputs.save(
            &Destination::Path(self.manifest.path.clone()),
            text.as_bytes(),
        )
    }

    fn release(&mut self, case: &TestCase) {
        let snapshot_folder = self.manifest.folder.join(SNAPSHOT_FOLDER);
        for path in case.expected_files() {
            let may_be_ours =
                is_plainly_below(&path, &snapshot_folder) && !self.protected.contains(&path);
            if may_be_ours
                && fs::read(&path).is_ok_and(|bytes| was_written_for(case, &path, &bytes))
            {
                self.released.insert(path);
            }
        }
    }

    fn write_recording(&mut self, recording: &Recording, outputs: &Outputs) -> Result<SnapshotRow> {
        let mut row = recording.row.clone();
        let mut stem = self.stem_for(&row.file);
        if !row.drawn_with.set.is_plain() {
            let label = row.drawn_with.set.label();
            let words: Vec<&str> = label
                .split(|c: char| !c.is_ascii_alphanumeric())
                .filter(|word| !word.is_empty())
                .collect();
            stem += &format!("@{}", words.join("-"));
        }

        row.digest = self.write_file(&stem, "digest", &recording.digest, outputs)?;
        let pictures = row.pictures.iter_mut().zip(&recording.pictures);
        for (index, (picture, png)) in pictures.enumerate() {
            picture.stored = self.write_file(&format!("{stem}-{index}"), "png", png, outputs)?;
        }
        Ok(row)
    }

    /// A document that is not below the folder gives only its name.
    fn stem_for(&self, file: &str) -> String {
        let folder = &self.manifest.folder;
        let stem = file.strip_suffix(".svg").unwrap_or(file);
        if is_plainly_below(&folder.join(stem), folder) {
            return stem.to_owned();
        }
        stem.replace(|c: char| !c.is_alphanumeric(), "-")
    }

    /// Writes one of a snapshot's files. It takes the first name that has no file, or one with just
    /// these bytes.
    fn write_file(
        &mut self,
        stem: &str,
        extension: &str,
        bytes: &[u8],
        outputs: &Outputs,
    ) -> Result<StoredFile> {
        let mut file = format!("{SNAPSHOT_FOLDER}/{stem}.{extension}");
        for copy in 2.. {
            let path = self.manifest.folder.join(&file);
            let is_taken = self.in_use.contains(&path) || self.protected.contains(&path);
            let is_vacant = path.symlink_metadata().is_err();

            if !is_taken && (is_vacant || fs::read(&path).is_ok_and(|held| held == bytes)) {
                if is_vacant {
                    outputs.save(&Destination::Path(path.clone()), bytes)?;
                }
                self.in_use.insert(path);
                break;
            }
            self.is_untidy |= !is_taken && self.released.contains(&path);
            file = format!("{SNAPSHOT_FOLDER}/{stem}~{copy}.{extension}");
        }

        Ok(StoredFile {
            file,
            crc32: crc32fast::hash(bytes),
        })
    }

    fn remove_released(&self) {
        for path in &self.released {
            if self.in_use.contains(path) || fs::remove_file(path).is_err() {
                continue;
            }

            // Only a folder that is empty can be removed.
            let folders = path.ancestors().skip(1);
            for folder in folders.take_while(|folder| *folder != self.manifest.folder) {
                if fs::remove_dir(folder).is_err() {
                    break;
                }
            }
        }
    }
}

impl Revision {
    fn keeps(&self) -> bool {
        matches!(self, Self::Keep)
    }
}

fn was_written_for(case: &TestCase, path: &Path, bytes: &[u8]) -> bool {
    match case {
        // Format 1 has no checksums.
        TestCase::References(case) => ComparedImage::decode(bytes, case.size).is_ok(),
        TestCase::Snapshot(case) => {
            let mut stored = case.row.iter().flat_map(SnapshotRow::stored_files);
            let crc32 = crc32fast::hash(bytes);
            stored.any(|stored| case.folder.join(&stored.file) == path && stored.crc32 == crc32)
        }
        _ => false,
    }
}
