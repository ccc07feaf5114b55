//! `svgplay lint`.

use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

use super::arguments::LintArguments;
use super::console::{self, Progress};
use super::failure::{Failure, Outcome};
use super::flags::with_flags;
use super::lanes::{OrderedMessages, Turn, in_lanes};
use super::sources::input_files;
use super::{input, process};
use crate::{Finding, LintOptions, LoadOptions, Result};

#[derive(Serialize)]
struct LintedFileJson<'a> {
    file: &'a str,
    findings: Vec<FindingJson<'a>>,
}

#[derive(Serialize)]
struct FindingJson<'a> {
    rule: &'a str,
    line: u32,
    column: u32,
    message: &'a str,
}

pub fn run(arguments: &LintArguments) -> Outcome {
    let inputs = input_files(&arguments.files)?;
    let load_options = arguments.load.options()?;
    let threads = process::prepare(None);

    let progress = Arc::new(Progress::new(inputs.len(), "files"));
    let messages = OrderedMessages::new(inputs.len(), progress.clone());

    // One bad file does not keep the others from being looked at.
    let counts = in_lanes(inputs.len(), threads, |Turn { index, .. }| {
        let path = &inputs[index].path;
        let findings = lint(path, arguments, &load_options);

        match &findings {
            Ok(findings) if arguments.json => {
                messages.print(index, json(&input::name(path), findings))
            }
            Ok(findings) => messages.print(index, text(&input::name(path), findings)),
            Err(error) => messages.say(index, format!("error: {error}")),
        }
        messages.finish(index);
        progress.step();
        findings.ok().map(|findings| findings.len())
    });
    drop((messages, progress));

    if !arguments.json {
        console::line(summary(&counts));
    }
    if counts.iter().any(|count| *count != Some(0)) {
        return Err(Failure::Reported);
    }
    Ok(())
}

fn lint(
    path: &Path,
    arguments: &LintArguments,
    load_options: &LoadOptions,
) -> Result<Vec<Finding>> {
    let deadline = arguments.load.deadline();
    let mut options = LintOptions::default().deadline(deadline);
    for rule in &arguments.allow {
        options = options.allow(*rule);
    }

    let mut findings =
        input::open(path, &load_options.clone().deadline(deadline))?.lint(&options)?;
    for finding in &mut findings {
        finding.message = with_flags(&finding.message);
    }
    Ok(findings)
}

fn text(name: &str, findings: &[Finding]) -> String {
    findings
        .iter()
        .map(|finding| format!("{name}:{finding}\n"))
        .collect()
}

fn json(file: &str, findings: &[Finding]) -> String {
    let findings = findings.iter().map(|finding| FindingJson {
        rule: finding.rule.name(),
        line: finding.line,
        column: finding.column,
        message: &finding.message,
    });

    let json = LintedFileJson {
        file,
        findings: findings.collect(),
    };
    serde_json::to_string(&json).expect("it has only plain fields") + "\n"
}

/// `counts` has the number of findings of each file that could be read.
fn summary(counts: &[Option<usize>]) -> String {
    let counted =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let findings: usize = counts.iter().flatten().sum();
    let at_fault = counts.iter().flatten().filter(|count| **count > 0).count();
    let failed = counts.iter().filter(|count| count.is_none()).count();

    let files = counted(counts.len() - failed, "file");
    let mut summary = match findings {
        0 => format!("no findings in {files}"),
        _ if counts.len() == 1 => counted(findings, "finding"),
        _ => format!("{} in {at_fault} of {files}", counted(findings, "finding")),
    };
    if failed > 0 {
        summary += &format!("; {failed} failed");
    }
    summary
}
