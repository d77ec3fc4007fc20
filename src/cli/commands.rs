//! What each subcommand does, and the exit status.

use super::arguments::{Arguments, Check, Command, Export, Fmt};
use super::input::{Unusable, is_stdin, load, read};
use super::terminal;
use crate::analysis::wording::Wording;
use crate::analysis::{Analysis, InputError, Report, Stage};
use crate::syntax::Language;
use crate::views::export::{Format, Refusal};
use crate::views::{Session, State, View};
use clap::Parser;
use serde::Serialize;
use std::io::{self, Write};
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

/// Runs the command line.
pub fn main() -> ExitCode {
    let status = match Arguments::parse().command {
        Command::Check(arguments) => each(&arguments.files, |path| check(path, &arguments)),
        Command::Export(arguments) => each(std::slice::from_ref(&arguments.file), |path| {
            export(path, &arguments)
        }),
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
            _ = writeln!(
                io::stderr(),
                "error: {}: cannot write: {error}",
                path.display()
            );
            Status::Unusable
        })
    };
    paths.iter().map(run).max().unwrap_or(Status::Clean)
}

/// A reader that has stopped listening, such as `head`, is no error and must not change the exit status.
fn write(mut out: impl Write, text: &str) -> io::Result<()> {
    out.write_all(text.as_bytes())
        .and_then(|()| out.flush())
        .or_else(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe {
                Ok(())
            } else {
                Err(error)
            }
        })
}

fn print(text: &str) -> io::Result<()> {
    write(io::stdout().lock(), text)
}

fn complain(path: &Path, unusable: &Unusable) -> Status {
    _ = anstream::stderr()
        .write_all(terminal::unusable(&path.to_string_lossy(), unusable).as_bytes());
    Status::Unusable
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
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    errors: &'a [InputError],
}

fn check(path: &Path, arguments: &Check) -> io::Result<Status> {
    let file = &path.to_string_lossy();
    let json = |report: Option<&Report>, errors: &[InputError]| {
        let line = Line {
            version: 1,
            file,
            report,
            error: errors.first(),
            errors,
        };
        print(&(serde_json::to_string(&line)? + "\n"))
    };
    let document = match load(path, arguments.limits.projection) {
        Ok(document) => document,
        Err(unusable) if arguments.json => {
            return json(None, &unusable.errors()).map(|()| Status::Unusable);
        }
        Err(unusable) => return Ok(complain(path, &unusable)),
    };
    let options = arguments.limits.options(arguments.only);
    let analysis = Analysis::run(&document, &options, &|_, _| ());
    if arguments.json {
        json(Some(&Wording::of(&document).report(&analysis)), &[])
    } else {
        write(
            anstream::stdout().lock(),
            &terminal::report(file, &document, &analysis),
        )
    }?;
    Ok(match (analysis.findings.is_empty(), analysis.over_budget) {
        (false, _) => Status::Finding,
        (true, true) => Status::OverBudget,
        (true, false) => Status::Clean,
    })
}

fn export(path: &Path, arguments: &Export) -> io::Result<Status> {
    let mut session = match load(path, arguments.limits.projection) {
        Ok(document) => Session::new(document, arguments.limits.max_states),
        Err(unusable) => return Ok(complain(path, &unusable)),
    };
    let refuse = |why: String| {
        complain(
            path,
            &Unusable::File(InputError::whole(format!("cannot export: {why}"))),
        )
    };
    let known = session.document.automaton_names();
    if let Some(unknown) = arguments
        .automata
        .iter()
        .find(|name| !known.contains(&name.as_str()))
    {
        return Ok(refuse(format!(
            "there is no automaton named {unknown}; there are {}",
            crate::base::prose::list(known, "and")
        )));
    }
    let Export {
        view,
        whole,
        limits,
        ..
    } = *arguments;
    // A run, and the room in a model's channels, are those that the search has found.
    if view == View::Run || arguments.to == Format::Promela {
        let only = (view != View::Run).then_some(Stage::Execution);
        session.analysis = Analysis::run(&session.document, &limits.options(only), &|_, _| ());
    }
    let mut state = State {
        view,
        whole,
        other_tau: arguments.with_tau && session.document.term().is_some(),
        only: arguments.automata.clone(),
        page: (arguments.page.get() - 1).to_string(),

        capacity: limits.capacity,
        ..State::default()
    };
    if view == View::Run {
        let replay = session.example_run(limits.capacity);
        state.run = replay.run;
        state.capacity = replay.capacity.or(state.capacity);
    }
    match session.export(arguments.to, &state) {
        Ok(exported) => {
            exported
                .remark
                .iter()
                .for_each(|remark| _ = writeln!(io::stderr(), "note: {remark}"));
            arguments.output.as_ref().map_or_else(
                || print(&exported.text),
                |output| std::fs::write(output, &exported.text),
            )?;
            Ok(Status::Clean)
        }
        Err(Refusal::Unsuited(why)) => Ok(refuse(why)),
        Err(Refusal::OverBudget(why)) => Ok(refuse(why).min(Status::OverBudget)),
    }
}

fn fmt(path: &Path, arguments: &Fmt) -> io::Result<Status> {
    let formatted = |text: String| match crate::analysis::format(&text) {
        Ok(Some(formatted)) => Ok((formatted != text, formatted)),
        Ok(None) => {
            _ = writeln!(
                io::stderr(),
                "note: {}: left as it is, as there is no standard layout for {}",
                path.display(),
                Language::of(&text)
            );
            Ok((false, text))
        }
        Err(errors) => Err(Unusable::Text(text, errors)),
    };
    match read(path).and_then(formatted) {
        Err(unusable) => return Ok(complain(path, &unusable)),
        Ok((true, _)) if arguments.check => {
            return print(&format!("{}: not formatted\n", path.display()))
                .map(|()| Status::Finding);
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
    let permissions = std::fs::OpenOptions::new()
        .append(true)
        .open(&path)?
        .metadata()?
        .permissions();
    let mut draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().set_permissions(permissions)?;
    draft
        .persist(&path)
        .map(drop)
        .map_err(|failure| failure.error)
}
