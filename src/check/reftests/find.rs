//! Tells which suite each file below a folder belongs to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::case::{Reftest, SkippedTest};
use super::checkout::Checkout;
use super::page::{PAGE_EXTENSIONS, TestPage};
use super::{mozilla, w3c, web_platform};
use crate::base::error::{Error, Result, Warnings, printable, shorten};
use crate::base::files::{has_extension, search_for, with_slashes};
use crate::check::options::CheckOptions;
use crate::check::references::ReferenceCase;

/// A `data:` URL is cut to this many characters in an id.
const MAX_ID_CHARACTERS: usize = 200;

pub enum FoundTest {
    Pages(Reftest),
    Picture(ReferenceCase),
    Skipped(SkippedTest),
    /// With its id and its file.
    Unreadable(String, PathBuf, Error),
}

struct TestFinder<'a> {
    /// What ids start from.
    folder: &'a Path,
    checkout: Checkout,
    checker: &'a CheckOptions,
}

/// The tests below a folder, or those of one list or one page.
pub fn find_reftests(path: &Path, checker: &CheckOptions) -> Result<Vec<FoundTest>> {
    std::fs::metadata(path).map_err(|cause| Error::io(path, "find the suite", &cause))?;

    let (folder, files) = if path.is_dir() {
        let extensions = [&PAGE_EXTENSIONS[..], &["list"]].concat();
        (path, search_for(path, &extensions, |_| true)?)
    } else {
        (path.parent().unwrap_or(path), vec![path.to_owned()])
    };
    let checkout = match &checker.load_options.resources {
        Some(root) => Checkout::at(root),
        None => Checkout::around(&Path::new(".").join(folder)),
    };
    let finder = TestFinder {
        folder,
        checkout,
        checker,
    };

    let (mut lists, pages): (Vec<PathBuf>, Vec<PathBuf>) = files
        .into_iter()
        .partition(|file| has_extension(file, &["list"]));
    lists.retain(|list| list == path || list.ends_with("reftest.list"));

    let listed = mozilla::listed_tests(&lists, &finder.checkout)?;
    let listed_files: BTreeSet<&PathBuf> = listed.iter().map(|test| &test.page.file).collect();
    let unlisted = pages.par_iter().filter(|page| !listed_files.contains(page));
    let of_pages: Vec<FoundTest> = unlisted.filter_map(|page| finder.of_page(page)).collect();

    let mut tests = finder.of_lists(listed);
    tests.extend(of_pages);
    Ok(tests)
}

impl TestFinder<'_> {
    fn id_of(&self, file: &Path) -> String {
        printable(&shorten(
            &with_slashes(file, self.folder),
            MAX_ID_CHARACTERS,
        ))
    }

    /// A page that is listed again gets a number.
    fn of_lists(&self, listed: Vec<mozilla::ListedTest>) -> Vec<FoundTest> {
        let mut counts = BTreeMap::<String, usize>::new();
        let mut tests = Vec::new();

        for test in listed {
            let mut id = self.id_of(&test.list.with_file_name(&test.url));
            let count = counts.entry(id.clone()).or_default();
            *count += 1;
            if *count > 1 {
                id += &format!(" ({count})");
            }

            tests.push(match test.reference {
                Ok(reference) => self.of_reftest(Reftest {
                    id,
                    checkout: self.checkout.clone(),
                    page: test.page,
                    size: mozilla::WINDOW,
                    references: vec![reference],
                }),
                Err(reason) => skipped(id, &test.page.file, reason),
            });
        }
        tests
    }

    /// `None` for a file that is not a test, such as a reference.
    fn of_page(&self, file: &Path) -> Option<FoundTest> {
        let id = self.id_of(file);
        if !self.checker.wants(&id) {
            return None;
        }
        let found = self.read_page(id.clone(), file);
        found.unwrap_or_else(|error| Some(FoundTest::Unreadable(id, file.to_owned(), error)))
    }

    fn read_page(&self, id: String, file: &Path) -> Result<Option<FoundTest>> {
        if let Some(picture) = w3c::picture_for(file) {
            return Ok(Some(
                match w3c::case_of(id.clone(), file, picture, &self.checkout, self.checker)? {
                    Ok(case) => FoundTest::Picture(case),
                    Err(reason) => skipped(id, file, &reason),
                },
            ));
        }

        let page = TestPage::of_file(file);
        let text = page.text()?;
        if text.contains("/testharness.js") {
            return Ok(Some(skipped(id, file, "needs a script, testharness.js")));
        }

        // Most files are not tests, and need not be parsed to tell.
        let links = ["rel=match", "rel=mismatch"];
        let unquoted = text.replace(['"', '\'', ' '], "");
        if !links.iter().any(|link| unquoted.contains(link)) {
            return Ok(None);
        }

        let dom =
            crate::document::parse(page.source(&text).0.as_bytes(), &mut Warnings::default())?;
        let references = web_platform::references(&dom, file, &self.checkout);
        if references.is_empty() {
            return Ok(None);
        }
        if file
            .file_stem()
            .is_some_and(|stem| stem.to_string_lossy().ends_with("-print"))
        {
            return Ok(Some(skipped(id, file, "is about printing")));
        }

        let checkout = self.checkout.clone();
        Ok(Some(self.of_reftest(Reftest {
            id,
            checkout,
            page,
            size: web_platform::WINDOW,
            references,
        })))
    }

    fn of_reftest(&self, test: Reftest) -> FoundTest {
        let mut references = test.references.iter();
        if test.page.is_playable() && references.all(|reference| reference.page.is_playable()) {
            return FoundTest::Pages(test);
        }
        skipped(
            test.id,
            &test.page.file,
            "it or its reference is neither SVG nor HTML",
        )
    }
}

fn skipped(id: String, file: &Path, reason: &str) -> FoundTest {
    FoundTest::Skipped(SkippedTest {
        id,
        file: file.to_owned(),
        reason: printable(reason),
    })
}
