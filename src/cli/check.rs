//! `svgplay check`.

use super::arguments::CheckArguments;
use super::console::{self, Progress};
use super::failure::{Failure, Outcome};
use super::flags::with_flags;
use super::{process, view};
use crate::Result;
use crate::check::{Blessing, CaseResult, CheckOptions, ReportFormat, Suite};

pub fn run(arguments: &CheckArguments) -> Outcome {
    let mut options = CheckOptions::default()
        .load(arguments.load.options()?)
        .render(arguments.load.render_options())
        .timeout(arguments.load.timeout)
        .tolerance(arguments.tolerance);
    for prefix in &arguments.only {
        options = options.only(prefix);
    }
    process::prepare(arguments.threads);

    let mut errors = 0;
    if arguments.bless {
        errors += bless(arguments, &options)?;
    }

    let suite = if arguments.reftests {
        Suite::open_reftests(&arguments.paths, &options)?
    } else {
        Suite::open(&arguments.paths, &options.allow_empty(arguments.bless))?
    };
    let results = play(&suite);
    if arguments.json {
        console::print(suite.report(&results, ReportFormat::Json))?;
    } else {
        console::print(summary(&results))?;
    }
    if let Some(path) = &arguments.junit {
        suite.save_report(&results, ReportFormat::Junit, path)?;
    }
    if let Some(path) = &arguments.report {
        suite.save_report(&results, ReportFormat::Html, path)?;
    }

    let has_failed = errors > 0 || results.iter().any(|result| !result.verdict.passes());
    if arguments.view {
        view::cases(&arguments.load, &suite, results)?;
    }
    if has_failed {
        return Err(Failure::Reported);
    }
    Ok(())
}

/// Returns how many cases could not be recorded.
fn bless(arguments: &CheckArguments, options: &CheckOptions) -> Result<usize> {
    let Blessing {
        mut changes,
        references,
        errors,
        ..
    } = Suite::bless(&arguments.paths, options)?;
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

pub fn play(suite: &Suite) -> Vec<CaseResult<'_>> {
    let progress = Progress::new(suite.case_count(), "checking");
    let mut results = suite.run(|_| progress.step());

    for reason in results
        .iter_mut()
        .flat_map(|result| &mut result.verdict.reasons)
    {
        *reason = with_flags(reason);
    }
    results
}

fn summary(results: &[CaseResult]) -> String {
    let mut text = String::new();
    let mut skipped = 0;

    for result in results {
        if let Some(reason) = &result.verdict.skipped {
            text += &format!("{}: skipped: {reason}\n", result.id());
            skipped += 1;
        }
    }

    let (reasons, failed) = failures(results);
    text += &reasons;
    if skipped > 0 {
        text += &format!("{skipped} skipped\n");
    }
    text + &format!(
        "{} passed, {failed} failed\n",
        results.len() - skipped - failed
    )
}

/// A line for each reason, and the number of cases that have any.
pub fn failures(results: &[CaseResult]) -> (String, usize) {
    let mut text = String::new();
    let mut failed = 0;

    for result in results {
        for reason in &result.verdict.reasons {
            text += &format!("{}: {reason}\n", result.id());
        }
        failed += usize::from(!result.verdict.passes());
    }
    (text, failed)
}
