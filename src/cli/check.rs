//! `svgplay check`.

use std::path::PathBuf;
use std::time::Instant;

use rayon::prelude::*;

use super::arguments::CheckArguments;
use super::console::{self, Progress};
use super::failure::{Failure, Outcome};
use super::{process, view};
use crate::check::{self, Blessing, CaseResult, Checker, Manifest, TestCase};
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::output::{Destination, Outputs, ProtectedFiles};

pub fn run(arguments: &CheckArguments) -> Outcome {
    let checker = Checker {
        load_options: arguments.load.options()?,
        render_options: arguments.load.render_options(),
        timeout: arguments.load.timeout,
        tolerance: arguments.tolerance,
    };
    process::prepare(arguments.threads);

    let mut errors = 0;
    if arguments.bless {
        errors += bless(arguments, &checker)?;
    }

    let manifests = discover(arguments, false)?;
    let results = play(arguments, &manifests, &checker);
    print_results(arguments, &results)?;
    write_reports(arguments, &manifests, &results, &checker)?;

    let has_failed = errors > 0 || results.iter().any(|result| !result.verdict.passes());
    if arguments.view && !results.is_empty() {
        view::cases(&checker, results)?;
    }
    if has_failed {
        return Err(Failure::Reported);
    }
    Ok(())
}

impl CheckArguments {
    fn wants(&self, case: &TestCase) -> bool {
        self.only.is_empty() || self.only.iter().any(|prefix| case.id().starts_with(prefix))
    }
}

/// A run with nothing to check fails, unless blessing has just removed the last of it.
fn discover(arguments: &CheckArguments, is_before_blessing: bool) -> Result<Vec<Manifest>> {
    let may_be_empty = arguments.bless && !is_before_blessing;

    let mut manifests = Vec::new();
    for path in &arguments.paths {
        let found = check::discover(path, is_before_blessing)?;
        if !may_be_empty && found.iter().all(|manifest| manifest.entries.is_empty()) {
            let message =
                "there are no cases here, and no SVGs for --bless to start a manifest from";
            return Err(Error::argument(message).in_file(path.display()));
        }
        manifests.extend(found);
    }

    if !may_be_empty
        && !all_cases(&manifests)
            .into_iter()
            .any(|case| arguments.wants(case))
    {
        return Err(Error::argument(
            "no case has an id that starts with what --only gives",
        ));
    }
    Ok(manifests)
}

fn all_cases(manifests: &[Manifest]) -> Vec<&TestCase> {
    manifests.iter().flat_map(Manifest::cases).collect()
}

fn documents_and_links(
    arguments: &CheckArguments,
    manifests: &[Manifest],
    checker: &Checker,
) -> ProtectedFiles {
    let cases = all_cases(manifests).into_par_iter();
    let inputs: Vec<PathBuf> = cases
        .flat_map_iter(|case| case.input_files(checker))
        .collect();

    let mut protected = ProtectedFiles::default();
    protected.add_all(inputs);
    protected.add_all(arguments.load.files(&checker.load_options));
    protected
}

/// Returns how many cases could not be recorded.
fn bless(arguments: &CheckArguments, checker: &Checker) -> Result<usize> {
    let manifests = discover(arguments, true)?;
    let protected = documents_and_links(arguments, &manifests, checker);

    let Blessing {
        mut changes,
        references,
        errors,
    } = check::bless(
        &manifests,
        |case| arguments.wants(case),
        checker,
        &protected,
    )?;
    if references > 0 {
        changes.push(format!("recorded {references} references"));
    }

    for change in changes {
        // With `--json`, standard output is nothing else.
        if arguments.json {
            console::line(change);
        } else {
            console::print(change + "\n")?;
        }
    }
    for error in &errors {
        console::error(error);
    }
    Ok(errors.len())
}

fn play<'a>(
    arguments: &CheckArguments,
    manifests: &'a [Manifest],
    checker: &Checker,
) -> Vec<CaseResult<'a>> {
    let mut cases = all_cases(manifests);
    cases.retain(|case| arguments.wants(case));

    let progress = Progress::new(cases.len(), "checking");
    let play_one = |case: &'a TestCase| {
        let start = Instant::now();
        let verdict = case.run(checker);
        progress.step();
        CaseResult {
            case,
            verdict,
            elapsed: start.elapsed(),
        }
    };
    cases
        .into_par_iter()
        .with_max_len(1)
        .map(play_one)
        .collect()
}

fn print_results(arguments: &CheckArguments, results: &[CaseResult]) -> Result<()> {
    if arguments.json {
        return console::print(check::json_summary(results));
    }

    let mut text = String::new();
    let mut failed = 0;
    for CaseResult { case, verdict, .. } in results {
        for reason in &verdict.reasons {
            text += &format!("{}: {reason}\n", case.id());
        }
        failed += usize::from(!verdict.passes());
    }

    text += &format!("{} passed, {failed} failed\n", results.len() - failed);
    console::print(text)
}

fn write_reports(
    arguments: &CheckArguments,
    manifests: &[Manifest],
    results: &[CaseResult],
    checker: &Checker,
) -> Result<()> {
    if arguments.report.is_none() && arguments.junit.is_none() {
        return Ok(());
    }

    let mut protected = documents_and_links(arguments, manifests, checker);
    protected.add_all(manifests.iter().map(|manifest| &manifest.path));
    protected.add_all(
        all_cases(manifests)
            .into_iter()
            .flat_map(TestCase::expected_files),
    );
    let outputs = Outputs::new(protected, Deadline::default());

    if let Some(path) = &arguments.junit {
        outputs.save(
            &Destination::Path(path.clone()),
            check::junit_xml(results).as_bytes(),
        )?;
    }
    if let Some(path) = &arguments.report {
        let page = check::html_page(results, checker);
        outputs.save(&Destination::Path(path.clone()), page.as_bytes())?;
    }
    Ok(())
}
