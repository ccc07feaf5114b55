//! A case of any kind.

use std::path::PathBuf;

use super::compared_frame::{ComparedFrame, times_to_show};
use super::options::CheckOptions;
use super::pairs::PairCase;
use super::references::ReferenceCase;
use super::reftests::{FoundTest, Reftest, SkippedTest};
use super::snapshot::SnapshotCase;
use super::verdict::Verdict;
use crate::Document;
use crate::base::error::{Error, Result};
use crate::base::files::without_fragment;

#[derive(Clone, Debug)]
#[allow(
    clippy::large_enum_variant,
    reason = "most cases are snapshots, which are the largest"
)]
pub enum TestCase {
    References(ReferenceCase),
    Snapshot(SnapshotCase),
    Pair(PairCase),
    Reftest(Reftest),
    Skipped(SkippedTest),
    /// A file of a public suite, with its id.
    Unreadable(String, PathBuf, Error),
}

impl From<FoundTest> for TestCase {
    fn from(test: FoundTest) -> Self {
        match test {
            FoundTest::Pages(test) => Self::Reftest(test),
            FoundTest::Picture(case) => Self::References(case),
            FoundTest::Skipped(test) => Self::Skipped(test),
            FoundTest::Unreadable(id, file, error) => Self::Unreadable(id, file, error),
        }
    }
}

impl TestCase {
    pub fn id(&self) -> &str {
        match self {
            Self::References(case) => &case.id,
            Self::Snapshot(case) => &case.id,
            Self::Pair(case) => &case.id,
            Self::Reftest(test) => &test.id,
            Self::Skipped(test) => &test.id,
            Self::Unreadable(id, ..) => id,
        }
    }

    /// The part of the id before its first slash.
    pub fn suite(&self) -> &str {
        self.id()
            .split_once('/')
            .map_or("cases", |(suite, _)| suite)
    }

    /// What a report or a window calls the expected picture, and the actual one.
    pub fn headings(&self) -> [&'static str; 2] {
        match self {
            Self::Snapshot(_) => ["Snapshot", "Now"],
            Self::Pair(_) => ["A", "B"],
            _ => ["Reference", "Got"],
        }
    }

    pub fn document_path(&self) -> PathBuf {
        match self {
            Self::References(case) => case.file.clone(),
            Self::Snapshot(case) => case.path(),
            Self::Pair(case) => case.files[1].clone(),
            Self::Reftest(test) => test.page.file.clone(),
            Self::Skipped(SkippedTest { file, .. }) | Self::Unreadable(_, file, _) => file.clone(),
        }
    }

    /// What the document is compared with.
    pub fn expected_files(&self) -> Vec<PathBuf> {
        match self {
            Self::References(case) => case
                .frames
                .iter()
                .map(|frame| frame.reference.clone())
                .collect(),
            Self::Snapshot(case) => {
                let stored = case.row.iter().flat_map(|row| row.stored_files());
                stored
                    .map(|stored| case.folder.join(&stored.file))
                    .collect()
            }
            Self::Pair(case) => vec![without_fragment(&case.files[0]).to_owned()],
            Self::Reftest(test) => test
                .references
                .iter()
                .map(|reference| reference.page.file.clone())
                .collect(),
            Self::Skipped(_) | Self::Unreadable(..) => Vec::new(),
        }
    }

    /// The document, and all that it links to or is drawn with.
    pub fn input_files(&self, checker: &CheckOptions) -> Vec<PathBuf> {
        let mut files = vec![without_fragment(&self.document_path()).to_owned()];

        let documents: Result<Vec<Document>> = match self {
            Self::References(case) => case.load(checker).map(|setup| vec![setup.document]),
            Self::Snapshot(case) => case.own_options(checker).and_then(|checker| {
                files.extend_from_slice(&checker.load_options.style_sheet_files);
                Ok(vec![case.open(&checker)?.document])
            }),
            Self::Pair(case) => case
                .open(checker)
                .map(|pair| pair.setups.map(|setup| setup.document).into()),
            Self::Reftest(_) | Self::Skipped(_) | Self::Unreadable(..) => Ok(Vec::new()),
        };
        for document in documents.unwrap_or_default() {
            files.extend_from_slice(document.linked_files());
        }
        files
    }

    pub fn run(&self, checker: &CheckOptions) -> Verdict {
        let mut verdict = Verdict::default();

        let played = match self {
            Self::References(case) => case.play(checker, &mut verdict),
            Self::Snapshot(case) => case
                .own_options(checker)
                .and_then(|checker| case.play(&checker, &mut verdict)),
            Self::Pair(case) => case.play(checker, &mut verdict),
            Self::Reftest(test) => test.play(checker, &mut verdict),
            Self::Skipped(test) => {
                verdict.skipped = Some(test.reason.clone());
                Ok(())
            }
            Self::Unreadable(.., error) => Err(error.clone()),
        };

        verdict
            .reasons
            .extend(played.err().map(|error| error.to_string()));
        verdict
    }

    /// About so many frames that show a verdict, in order of time.
    pub fn compared_frames(
        &self,
        checker: &CheckOptions,
        verdict: &Verdict,
        count: usize,
    ) -> Result<Vec<ComparedFrame>> {
        let times = times_to_show(verdict, count);

        match self {
            Self::References(case) => case.compared_frames(checker, &times),
            Self::Snapshot(case) => {
                case.compared_frames(&case.own_options(checker)?, &times, verdict.has_drifted)
            }
            Self::Pair(case) => case.compared_frames(checker, &times),
            Self::Reftest(test) if verdict.skipped.is_none() => test.compared_frames(checker),
            Self::Reftest(_) | Self::Skipped(_) | Self::Unreadable(..) => Ok(Vec::new()),
        }
    }
}
