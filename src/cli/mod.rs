//! The `gia` command.

mod arguments;
mod terminal;

use crate::analysis::{Analysis, Document, InputError, Options, Report};
use crate::formats::decode::{MAX_FILE, decode};
use crate::formats::link::{State, View};
use crate::syntax::Diagnostic;
use crate::views::Session;
use crate::views::export::Refusal;
use arguments::{Arguments, Check, Command, Export, Fmt};
use clap::Parser;
use serde::Serialize;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;

/// From least to most pressing: several files give the most pressing of theirs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean,
    OverBudget,
    Finding,
    Unusable,
}

pub fn main() -> ExitCode {
    let status = match Arguments::parse().command {
        Command::Check(arguments) => each(&arguments.files, |path| check(path, &arguments)),
        Command::Export(arguments) => each(std::slice::from_ref(&arguments.file), |path| export(path, &arguments)),
        Command::Fmt(arguments) => each(&arguments.files, |path| fmt(path, &arguments)),
    };
    ExitCode::from(match status {
        Status::Clean => 0,
        Status::Finding => 1,
        Status::Unusable => 2,
        Status::OverBudget => 3,
    })
}

fn each(paths: &[std::path::PathBuf], run: impl Fn(&Path) -> io::Result<Status>) -> Status {
    let run = |path: &std::path::PathBuf| {
        run(path).unwrap_or_else(|error| {
            _ = writeln!(io::stderr(), "error: {}: cannot write: {error}", path.display());
            Status::Unusable
        })
    };
    paths.iter().map(run).max().unwrap_or(Status::Clean)
}

/// A reader that has stopped listening, such as `head`, is no error and must not change the exit status.
fn write(mut out: impl Write, text: &str) -> io::Result<()> {
    out.write_all(text.as_bytes())
        .and_then(|()| out.flush())
        .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

fn print(text: &str) -> io::Result<()> {
    write(io::stdout().lock(), text)
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Input that cannot be used, with its text if it got as far as having one.
struct Unusable(InputError, Option<(String, Diagnostic)>);

impl Unusable {
    fn syntax(text: String, error: Diagnostic) -> Box<Unusable> {
        Box::new(Unusable(InputError::locate(&text, &error), Some((text, error))))
    }

    fn complain(&self, path: &Path) -> Status {
        _ = anstream::stderr().write_all(terminal::unusable(&path.to_string_lossy(), self).as_bytes());
        Status::Unusable
    }
}

fn read(path: &Path) -> Result<String, Box<Unusable>> {
    let mut bytes = Vec::new();
    let source: io::Result<Box<dyn Read>> = if is_stdin(path) {
        Ok(Box::new(io::stdin()))
    } else {
        std::fs::File::open(path).map(|file| Box::new(file) as _)
    };
    let read = source.and_then(|source| source.take(MAX_FILE as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| InputError::whole(format!("cannot read the file: {error}")))
        .and_then(|_| decode(&bytes))
        .map_err(|error| Box::new(Unusable(error, None)))
}

fn load(path: &Path) -> Result<Document, Box<Unusable>> {
    let text = read(path)?;
    Document::parse(&text).map_err(|error| Unusable::syntax(text, error))
}

/// One line of `--json`.
#[derive(Serialize)]
struct Line<'a> {
    version: u32,
    file: &'a str,
    #[serde(flatten)]
    report: Option<&'a Report>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a InputError>,
}

fn check(path: &Path, arguments: &Check) -> io::Result<Status> {
    let file = &path.to_string_lossy();
    let json = |report, error| print(&(serde_json::to_string(&Line { version: 1, file, report, error })? + "\n"));
    let document = match load(path) {
        Ok(document) => document,
        Err(unusable) if arguments.json => return json(None, Some(&unusable.0)).map(|()| Status::Unusable),
        Err(unusable) => return Ok(unusable.complain(path)),
    };
    let options =
        Options { only: arguments.only, capacity: arguments.limits.capacity, max_states: arguments.limits.max_states };
    let analysis = Analysis::run(&document, &options, &|_, _| ());
    if arguments.json {
        json(Some(&analysis.report), None)
    } else {
        write(anstream::stdout().lock(), &terminal::report(file, &document, &analysis))
    }?;
    Ok(match (analysis.report.findings.is_empty(), analysis.report.over_budget) {
        (false, _) => Status::Finding,
        (true, true) => Status::OverBudget,
        (true, false) => Status::Clean,
    })
}

fn export(path: &Path, arguments: &Export) -> io::Result<Status> {
    let session = match load(path) {
        Ok(document) => Session::new(document, arguments.limits.max_states),
        Err(unusable) => return Ok(unusable.complain(path)),
    };
    let refuse = |why: String| Unusable(InputError::whole(format!("cannot export: {why}")), None).complain(path);
    let known = session.document.automaton_names();
    if let Some(unknown) = arguments.automata.iter().find(|name| !known.contains(&name.as_str())) {
        return Ok(refuse(format!(
            "there is no automaton named {unknown}; there are {}",
            crate::prose::list(known, "and")
        )));
    }
    let Export { view, whole, limits, .. } = *arguments;
    let state = State {
        view,
        whole,
        other_tau: arguments.with_tau && session.document.term().is_some(),
        only: arguments.automata.clone(),
        page: (arguments.page.get() - 1).to_string(),
        run: if view == View::Run { session.example_run(limits.capacity) } else { Vec::new() },
        capacity: limits.capacity,
        ..State::default()
    };
    match session.export(arguments.to, &state) {
        Ok(exported) => {
            exported.remark.iter().for_each(|remark| _ = writeln!(io::stderr(), "note: {remark}"));
            arguments
                .output
                .as_ref()
                .map_or_else(|| print(&exported.text), |output| std::fs::write(output, &exported.text))?;
            Ok(Status::Clean)
        }
        Err(Refusal::Unsuited(why)) => Ok(refuse(why)),
        Err(Refusal::OverBudget(why)) => Ok(refuse(why).min(Status::OverBudget)),
    }
}

fn fmt(path: &Path, arguments: &Fmt) -> io::Result<Status> {
    let formatted = |text: String| match crate::syntax::format::format(&text) {
        Ok(formatted) => Ok((formatted != text, formatted)),
        Err(error) => Err(Unusable::syntax(text, error)),
    };
    match read(path).and_then(formatted) {
        Err(unusable) => return Ok(unusable.complain(path)),
        Ok((true, _)) if arguments.check => {
            return print(&format!("{}: not formatted\n", path.display())).map(|()| Status::Finding);
        }
        Ok((_, text)) if is_stdin(path) && !arguments.check => print(&text)?,
        Ok((true, text)) => replace(path, &text)?,
        Ok((false, _)) => {}
    }
    Ok(Status::Clean)
}

/// Writes beside the file and renames, so that a full disk cannot leave half of it.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let path = path.canonicalize()?;
    let permissions = std::fs::OpenOptions::new().append(true).open(&path)?.metadata()?.permissions();
    let mut draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().set_permissions(permissions)?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}
