//! Brings a manifest up to date with its documents.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::case::TestCase;
use super::checker::Checker;
use super::image::ComparedImage;
use super::manifest::{Manifest, ManifestEntry};
use super::references::{ReferenceCase, record_references};
use super::snapshot::{
    EarlierCanvas, Recording, SnapshotCase, SnapshotRow, SnapshotSettings, StoredFile,
};
use crate::error::{Error, Result};
use crate::output::{Destination, Outputs, ProtectedFiles};
use crate::paths::is_plainly_below;

/// Where a snapshot's files go, beside its manifest.
const SNAPSHOT_FOLDER: &str = "snapshots";

/// What blessing did.
#[derive(Default)]
pub struct Blessing {
    /// A line for each snapshot that was added, updated, upgraded or removed.
    pub changes: Vec<String>,
    /// How many references of cases in format 1 were recorded.
    pub references: usize,
    /// Those of the cases that could not be recorded, and so are as they were.
    pub errors: Vec<Error>,
}

/// What becomes of one entry. A string says what changed.
enum EntryUpdate {
    Unchanged,
    References(usize),
    Recorded(Box<Recording>, String),
    Removed,
}

/// Blesses the cases that `is_wanted` picks. No `protected` file is written or removed.
pub fn bless(
    manifest: &Manifest,
    is_wanted: impl Fn(&TestCase) -> bool + Sync,
    checker: &Checker,
    protected: &ProtectedFiles,
) -> Result<Blessing> {
    let update_of = |entry: &ManifestEntry| match &entry.case {
        case if !is_wanted(case) => Ok(EntryUpdate::Unchanged),
        TestCase::References(case) if manifest.is_for_snapshots() && case.is_old_snapshot() => {
            upgrade(case, &manifest.prefix, checker)
        }
        TestCase::References(case) => {
            record_references(case, checker, protected).map(EntryUpdate::References)
        }
        TestCase::Snapshot(case) => update(case, checker),
    };
    let updates: Vec<_> = manifest
        .entries
        .par_iter()
        .with_max_len(1)
        .map(update_of)
        .collect();

    let mut store = SnapshotStore::new(manifest, protected);
    let mut blessing = Blessing::default();
    let mut lines = Vec::new();
    for (entry, update) in manifest.entries.iter().zip(updates) {
        let mut line = entry.line.clone();
        match update {
            Ok(EntryUpdate::Unchanged) => {}
            Ok(EntryUpdate::References(count)) => blessing.references += count,
            Ok(EntryUpdate::Recorded(recording, change)) => {
                store.release(&entry.case);
                let row = store.save(*recording)?;
                line = Some(serde_json::to_string(&row).map_err(Error::argument)?);
                blessing.changes.push(change);
            }
            Ok(EntryUpdate::Removed) => {
                store.release(&entry.case);
                line = None;
                blessing
                    .changes
                    .push(format!("removed {}", entry.case.id()));
            }
            Err(error) => blessing.errors.push(error),
        }
        lines.extend(line.map(|line| (entry.case.document_path(), line + "\n")));
    }

    if !blessing.changes.is_empty() {
        // In order, new lines on two branches seldom meet.
        lines.sort_by(|(a, _), (b, _)| a.cmp(b));
        let text: String = lines.into_iter().map(|(_, line)| line).collect();
        store
            .outputs
            .save(&Destination::Path(manifest.path.clone()), text.as_bytes())?;
        store.remove_released()?;
    }
    Ok(blessing)
}

/// A snapshot that still holds is left alone, so that blessing makes no noise in version control.
fn update(case: &SnapshotCase, checker: &Checker) -> Result<EntryUpdate> {
    let Some(row) = &case.row else {
        let recording = Recording::new(case, SnapshotSettings::default(), None, checker)?;
        return Ok(EntryUpdate::Recorded(
            recording.into(),
            format!("added {}", case.id),
        ));
    };
    if case.is_gone() {
        return Ok(EntryUpdate::Removed);
    }

    let exact = Checker {
        tolerance: 0,
        ..checker.clone()
    };
    let verdict = TestCase::Snapshot(case.clone()).run(&exact);
    if verdict.passes() {
        return Ok(EntryUpdate::Unchanged);
    }

    let earlier = EarlierCanvas {
        canvas: row.canvas(),
        size: Some(row.size),
    };
    let recording = Recording::new(case, row.settings.clone(), Some(earlier), checker)?;
    let change = format!("updated {}: {}", case.id, verdict.summary());
    Ok(EntryUpdate::Recorded(recording.into(), change))
}

fn upgrade(old: &ReferenceCase, prefix: &str, checker: &Checker) -> Result<EntryUpdate> {
    let row = &old.row;
    let case = SnapshotCase::new(&old.folder, prefix, row.file.clone(), None);
    if case.is_gone() {
        return Ok(EntryUpdate::Removed);
    }

    let default_id = row.file.strip_suffix(".svg").unwrap_or(&row.file);
    let mut settings = SnapshotSettings {
        id: row
            .id
            .as_str()
            .filter(|id| *id != default_id)
            .map(str::to_owned),
        events: row.events.clone().unwrap_or_default(),
        unknown_fields: row.unknown_fields.clone(),
    };
    settings
        .unknown_fields
        .retain(|name, _| !SnapshotRow::FIELDS.contains(&name.as_str()));

    // What the old snapshot would have caught must not pass unsaid.
    let mut change = format!("upgraded {}", case.id);
    let verdict = TestCase::References(old.clone()).run(checker);
    if !verdict.passes() {
        change += &format!(", which had changed: {}", verdict.summary());
    }

    let earlier = EarlierCanvas {
        canvas: old.size,
        size: None,
    };
    let recording = Recording::new(&case, settings, Some(earlier), checker)?;
    Ok(EntryUpdate::Recorded(recording.into(), change))
}

/// The files of a manifest's snapshots. Only those are replaced or removed that the manifest lists,
/// and that still are as they were written.
struct SnapshotStore<'a> {
    folder: &'a Path,
    outputs: Outputs,
    protected: &'a ProtectedFiles,
    /// Once for each case that lists it.
    in_use: Vec<PathBuf>,
    /// Ours, and no longer needed.
    released: BTreeSet<PathBuf>,
}

impl<'a> SnapshotStore<'a> {
    fn new(manifest: &'a Manifest, protected: &'a ProtectedFiles) -> Self {
        Self {
            folder: &manifest.folder,
            outputs: Outputs::new(protected.clone(), Default::default()),
            protected,
            in_use: manifest
                .cases()
                .flat_map(TestCase::expected_files)
                .collect(),
            released: BTreeSet::new(),
        }
    }

    fn release(&mut self, case: &TestCase) {
        for path in case.expected_files() {
            if let Some(index) = self.in_use.iter().position(|used| *used == path) {
                self.in_use.swap_remove(index);
            }

            let may_be_ours = is_plainly_below(&path, &self.folder.join(SNAPSHOT_FOLDER))
                && !self.protected.contains(&path)
                && !self.in_use.contains(&path);
            if may_be_ours
                && fs::read(&path).is_ok_and(|bytes| self.was_written_for(case, &path, &bytes))
            {
                self.released.insert(path);
            }
        }
    }

    fn was_written_for(&self, case: &TestCase, path: &Path, bytes: &[u8]) -> bool {
        match case {
            // Format 1 has no checksums.
            TestCase::References(case) => ComparedImage::decode(bytes, case.size).is_ok(),
            TestCase::Snapshot(case) => {
                let mut stored = case.row.iter().flat_map(SnapshotRow::stored_files);
                let crc32 = crc32fast::hash(bytes);
                stored.any(|stored| self.folder.join(&stored.file) == path && stored.crc32 == crc32)
            }
        }
    }

    fn save(&mut self, recording: Recording) -> Result<SnapshotRow> {
        let mut row = recording.row;
        let stem = self.stem_for(&row.file);

        row.digest = self.save_file(&stem, "digest", &recording.digest)?;
        for (index, (picture, png)) in row.pictures.iter_mut().zip(&recording.pictures).enumerate()
        {
            picture.stored = self.save_file(&format!("{stem}-{index}"), "png", png)?;
        }
        Ok(row)
    }

    /// A document that is not below the folder gives only its name.
    fn stem_for(&self, file: &str) -> String {
        let stem = file.strip_suffix(".svg").unwrap_or(file);
        if is_plainly_below(&self.folder.join(stem), self.folder) {
            return stem.to_owned();
        }
        stem.replace(|c: char| !c.is_alphanumeric(), "-")
    }

    /// If someone else's file has the name, it takes another.
    fn save_file(&mut self, stem: &str, extension: &str, bytes: &[u8]) -> Result<StoredFile> {
        let mut file = format!("{SNAPSHOT_FOLDER}/{stem}.{extension}");
        let mut copy = 1;
        while !self.is_free_for(&self.folder.join(&file), bytes) {
            copy += 1;
            file = format!("{SNAPSHOT_FOLDER}/{stem}~{copy}.{extension}");
        }

        let path = self.folder.join(&file);
        self.outputs.save(&Destination::Path(path.clone()), bytes)?;
        self.released.remove(&path);
        self.in_use.push(path);
        Ok(StoredFile {
            file,
            crc32: crc32fast::hash(bytes),
        })
    }

    fn is_free_for(&self, path: &PathBuf, bytes: &[u8]) -> bool {
        let is_vacant =
            || path.symlink_metadata().is_err() || fs::read(path).is_ok_and(|held| held == bytes);
        !self.in_use.contains(path)
            && !self.protected.contains(path)
            && (self.released.contains(path) || is_vacant())
    }

    fn remove_released(self) -> Result<()> {
        for path in &self.released {
            fs::remove_file(path).map_err(|cause| Error::io(path, "remove the file", &cause))?;

            // Only a folder that is empty can be removed.
            for folder in path
                .ancestors()
                .skip(1)
                .take_while(|folder| *folder != self.folder)
            {
                if fs::remove_dir(folder).is_err() {
                    break;
                }
            }
        }
        Ok(())
    }
}
