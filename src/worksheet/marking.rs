//! Marks a class: one row for each student, and the commonest mistakes of each task.

use super::answers::{Answers, in_short};
use super::generate::plain_name;
use super::slips::BUDGET;
use super::{Figure, Worksheet};
use crate::views::tasks::{Attempt, Examiner, Marked, Outcome, TOO_LARGE};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use std::cell::OnceCell;

/// How many mistakes of each task are named.
const COMMONEST: usize = 3;

/// A file that was handed in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HandedIn {
    pub file: String,
    /// Its text, or why it has none.
    pub text: Result<String, String>,
}

impl HandedIn {
    /// Each student's answers in it, or why there are none, with the file and the line of a link.
    fn answers(&self) -> impl Iterator<Item = (String, Result<Answers, String>)> {
        let all = (self.text.as_deref())
            .map_or_else(|why| vec![(None, Err(why.clone()))], Answers::all_in);
        let source = |line: Option<usize>| {
            line.map_or(self.file.clone(), |line| format!("{}:{line}", self.file))
        };
        all.into_iter()
            .map(move |(line, answers)| (source(line), answers))
    }

    /// The same as one file for each row of the marks, with nothing in it but answers.
    pub fn one_by_one(&self) -> impl Iterator<Item = HandedIn> {
        self.answers().map(|(file, answers)| HandedIn {
            file,
            text: answers.map(|answers| serde_json::to_string(&answers).unwrap_or_default()),
        })
    }
}

/// One answer, marked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cell {
    pub points: f64,
    pub attempt: Attempt,
    pub marked: Marked,
}

/// One student, or one file that cannot be marked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// The student's, or else that of the file.
    pub name: String,
    /// The name as it was handed in, which generated problems come from.
    pub student: String,
    /// The file, with the line of a link.
    pub source: String,
    /// One for each task, or why there is none.
    pub cells: Result<Vec<Cell>, String>,
    /// Whether another row has this name too.
    pub is_repeated: bool,
}

impl Row {
    /// The sum of its points, or why it has none.
    pub fn total(&self) -> Result<f64, &str> {
        let cells = self.cells.as_ref().map_err(String::as_str)?;
        Ok(rounded(cells.iter().map(|cell| cell.points).sum()))
    }

    /// What the lecturer should look into.
    pub fn troubles(&self, ids: &[String]) -> Vec<String> {
        let damaged = self
            .cells
            .as_ref()
            .err()
            .map(|why| format!("not marked, as {why}"));
        let repeated = self.is_repeated.then(|| {
            format!(
                "the name {} is repeated, here in {}",
                self.name, self.source
            )
        });
        let undecided = self
            .cells
            .iter()
            .flatten()
            .zip(ids)
            .filter(|(cell, _)| cell.marked.outcome == Outcome::Undecided);
        let undecided =
            undecided.map(|(cell, id)| format!("{id} is not marked. {}", cell.marked.feedback()));
        damaged
            .into_iter()
            .chain(repeated)
            .chain(undecided)
            .collect()
    }

    /// Its name, its points for each of this many tasks, and its total. What went wrong stands in place of a number.
    pub fn columns(&self, tasks: usize) -> Vec<String> {
        let name = if self.is_repeated {
            format!("{} (repeated name, {})", self.name, self.source)
        } else {
            self.name.clone()
        };
        let points = |cell: &Cell| match cell.marked.outcome {
            Outcome::Undecided => format!("not marked: {}", cell.marked.feedback()),
            _ => cell.points.to_string(),
        };
        let points = self
            .cells
            .iter()
            .flatten()
            .map(points)
            .pad_using(tasks, |_| String::new());
        let total = self.total().map_or_else(
            |why| format!("not marked: {why}"),
            |total| total.to_string(),
        );
        std::iter::once(name).chain(points).chain([total]).collect()
    }
}

/// Without the noise of adding fractions. Adding 0 makes an empty sum positive.
fn rounded(points: f64) -> f64 {
    (points * 1e6).round() / 1e6 + 0.0
}

/// The marks of a class.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Marks {
    pub ids: Vec<String>,
    /// In the order that they were handed in.
    pub rows: Vec<Row>,
    /// For each task, its commonest mistakes with how many made each.
    pub mistakes: Vec<Vec<(usize, String)>>,
}

/// A task, with its examiner if all students have the same problem.
struct Marker<'a>(&'a Figure, OnceCell<Result<Examiner, String>>);

impl Marker<'_> {
    fn examiner(&self, student: &str) -> Result<Examiner, String> {
        let (text, state) = self.0.posed(student);
        Examiner::new(
            self.0.task().ok_or("It is no task.")?,
            &text,
            &state,
            BUDGET,
        )
    }

    fn marked(&self, student: &str, attempt: &Attempt) -> Result<Marked, String> {
        Ok(match self.0.generate {
            _ if attempt.is_empty() => Marked::unanswered(),
            Some(_) => self.examiner(student)?.mark(attempt),
            None => self
                .1
                .get_or_init(|| self.examiner(student))
                .as_ref()?
                .mark(attempt),
        })
    }

    fn cell(&self, answers: &Answers) -> Cell {
        let written = answers
            .answers
            .get(self.0.id())
            .filter(|value| !value.is_null());
        let attempt = written.map_or(Ok(Attempt::default()), Attempt::deserialize);
        let attempt = match answers.too_large.contains(self.0.id()) {
            true => Err(TOO_LARGE.to_owned()),
            false => {
                attempt.map_err(|error| format!("This answer is damaged ({}).", in_short(&error)))
            }
        };
        let marked = attempt
            .clone()
            .and_then(|attempt| self.marked(&answers.name, &attempt))
            .unwrap_or_else(Marked::undecided);
        let points = if marked.outcome == Outcome::Right {
            self.0.points
        } else {
            0.0
        };
        Cell {
            points,
            attempt: attempt.unwrap_or_default(),
            marked,
        }
    }
}

/// Where the problems differ, only the kind of a mistake can be compared.
fn commonest<'a>(task: &Figure, cells: impl Iterator<Item = &'a Cell>) -> Vec<(usize, String)> {
    let in_words = |cell: &Cell| match task.generate {
        Some(_) => format!("{}.", cell.marked.mistake),
        None => {
            let wrong = cell
                .marked
                .scores
                .iter()
                .filter(|score| !score.is_right)
                .map(|score| &score.sentence);
            wrong
                .chain(
                    cell.marked
                        .details
                        .first()
                        .filter(|_| cell.marked.scores.len() == 1),
                )
                .join(" ")
        }
    };
    let wrong = cells
        .filter(|cell| cell.marked.outcome == Outcome::Wrong)
        .map(in_words);
    let counted = wrong.sorted().dedup_with_count();
    counted
        .sorted_by_key(|mistake| std::cmp::Reverse(mistake.0))
        .take(COMMONEST)
        .collect()
}

impl Marks {
    /// Marks all that was handed in. Nothing in one file can stop another.
    pub fn of(sheet: &Worksheet, files: &[HandedIn]) -> Marks {
        let markers = sheet
            .tasks()
            .map(|task| Marker(task, OnceCell::new()))
            .collect_vec();
        let cells = |answers: Answers| {
            answers.check_for(sheet)?;
            Ok(markers.iter().map(|marker| marker.cell(&answers)).collect())
        };
        let row = |(source, answers): (String, Result<Answers, String>)| {
            let student =
                (answers.as_ref().map(|answers| answers.name.clone())).unwrap_or_default();
            Row {
                name: if student.trim().is_empty() {
                    source.clone()
                } else {
                    student.clone()
                },
                student,
                source,
                cells: answers.and_then(cells),
                is_repeated: false,
            }
        };
        let mut rows = files
            .iter()
            .flat_map(HandedIn::answers)
            .map(row)
            .collect_vec();
        // A student's answers to another worksheet are no second try at this one.
        let mut marked = rows
            .iter_mut()
            .filter(|row| row.cells.is_ok())
            .collect_vec();
        let names = marked.iter().map(|row| plain_name(&row.name)).counts();
        for row in &mut marked {
            row.is_repeated = names[&plain_name(&row.name)] > 1;
        }
        let of_task = |(index, task)| {
            commonest(
                task,
                rows.iter()
                    .filter_map(|row| row.cells.as_ref().ok()?.get(index)),
            )
        };
        Marks {
            ids: sheet.tasks().map(|task| task.id().to_owned()).collect(),
            mistakes: sheet.tasks().enumerate().map(of_task).collect(),
            rows,
        }
    }

    /// The columns `name`, each `id` and `total`.
    pub fn csv(&self) -> String {
        let header = [&["name".to_owned()], &self.ids[..], &["total".to_owned()]].concat();
        let rows = self.rows.iter().map(|row| row.columns(self.ids.len()));
        std::iter::once(header)
            .chain(rows)
            .map(|row| row.iter().map(|text| field(text)).join(",") + "\n")
            .collect()
    }
}

/// A spreadsheet takes what starts with one of these signs for a formula, so that gets an apostrophe. Some split at
/// semicolons and tabs, so those are quoted too.
fn field(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let text = if is_formula {
        format!("'{text}")
    } else {
        text.to_owned()
    };
    match text.contains([',', ';', '\t', '"', '\n', '\r']) {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text,
    }
}
