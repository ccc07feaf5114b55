//! Brings manifests up to date with their documents, whole or not at all.

use rayon::prelude::*;

use super::case::TestCase;
use super::manifest::{Manifest, ManifestEntry};
use super::options::CheckOptions;
use super::references::{RecordedReference, ReferenceCase, ReferenceRow, record_references};
use super::snapshot::{
    CurrentDocument, DrawnWith, EarlierCanvas, Recording, SnapshotCase, SnapshotRow,
    SnapshotSettings,
};
use super::store::{Revision, SnapshotStore};
use crate::base::error::{Error, Result};
use crate::base::files::{Destination, Outputs, ProtectedFiles, defer_signals};

/// What blessing did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Blessing {
    /// A line for each snapshot that was added, updated, upgraded or removed.
    pub changes: Vec<String>,
    /// How many references of cases in format 1 were recorded.
    pub references: usize,
    /// The errors of the cases that could not be recorded, and so are as they were.
    pub errors: Vec<Error>,
}

/// What becomes of one entry. A string says what changed.
enum EntryUpdate {
    Unchanged,
    References(Vec<RecordedReference>),
    Recorded(Box<Recording>, String),
    Removed,
}

/// Blesses the cases that are wanted. No `protected` file is written or removed. After an
/// error, every file is as it was.
pub fn bless(
    manifests: &[Manifest],
    checker: &CheckOptions,
    protected: &ProtectedFiles,
) -> Result<Blessing> {
    let outputs = Outputs::all_or_none(protected.clone());
    let mut blessing = Blessing::default();
    let mut stores = Vec::new();

    for manifest in manifests {
        let update_of = |entry: &ManifestEntry| match &entry.case {
            case if !entry.is_wanted || !checker.wants(case.id()) => Ok(EntryUpdate::Unchanged),
            TestCase::References(case)
                if manifest.is_for_snapshots()
                    && let Some(row) = case.as_old_snapshot() =>
            {
                upgrade(case, row, &manifest.prefix, checker)
            }
            TestCase::References(case) => {
                record_references(case, checker, &outputs).map(EntryUpdate::References)
            }
            TestCase::Snapshot(case) => update(case, checker),
            _ => Ok(EntryUpdate::Unchanged),
        };
        let entries = manifest.entries.par_iter().with_max_len(1);
        let updates: Vec<_> = entries.map(update_of).collect();

        let mut revisions = Vec::new();
        for (entry, update) in manifest.entries.iter().zip(updates) {
            revisions.push(blessing.accept(entry, update, &outputs)?);
        }
        stores.push(SnapshotStore::stage(
            manifest, revisions, protected, &outputs,
        )?);
    }

    let _no_signals = defer_signals();
    outputs.finish()?;
    for store in stores {
        store.tidy();
    }
    Ok(blessing)
}

impl Blessing {
    /// Takes note of an update, and returns what it means for the manifest.
    fn accept(
        &mut self,
        entry: &ManifestEntry,
        update: Result<EntryUpdate>,
        outputs: &Outputs,
    ) -> Result<Revision> {
        match update {
            Ok(EntryUpdate::Unchanged) => {}
            Ok(EntryUpdate::References(references)) => {
                self.references += references.len();
                for RecordedReference { path, png } in references {
                    outputs.save(&Destination::Path(path), &png)?;
                }
            }
            Ok(EntryUpdate::Recorded(recording, change)) => {
                self.changes.push(change);
                return Ok(Revision::Replace(recording));
            }
            Ok(EntryUpdate::Removed) => {
                self.changes.push(format!("removed {}", entry.case.id()));
                return Ok(Revision::Remove);
            }
            Err(error) => self.errors.push(error),
        }
        Ok(Revision::Keep)
    }
}

/// A snapshot that still holds is left alone, so that blessing makes no noise in version control.
/// One with no checksum of its links gets that, since only then can rounding be forgiven. One that is
/// given other options comes to remember them.
fn update(case: &SnapshotCase, checker: &CheckOptions) -> Result<EntryUpdate> {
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

    let checker = &case.own_options(checker)?;
    let exact = CheckOptions {
        tolerance: 0,
        ..checker.clone()
    };
    let verdict = TestCase::Snapshot(case.clone()).run(&exact);
    let lacks_links = || {
        let has_links = |current: CurrentDocument| current.document.links_checksum().is_some();
        row.links_crc32.is_none() && case.open(checker).is_ok_and(has_links)
    };
    let change = if !verdict.passes() {
        format!("updated {}: {}", case.id, verdict.summary())
    } else if lacks_links() || DrawnWith::of(checker, &case.folder) != row.drawn_with {
        format!("upgraded {}", case.id)
    } else {
        return Ok(EntryUpdate::Unchanged);
    };

    let earlier = EarlierCanvas {
        canvas: row.canvas(),
        size: Some(row.size),
    };
    let recording = Recording::new(case, row.settings.clone(), Some(earlier), checker)?;
    Ok(EntryUpdate::Recorded(recording.into(), change))
}

fn upgrade(
    old: &ReferenceCase,
    row: &ReferenceRow,
    prefix: &str,
    checker: &CheckOptions,
) -> Result<EntryUpdate> {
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
