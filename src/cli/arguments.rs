//! The command line. Its comments are the text of `--help`.

use crate::analysis::{Options, Projection, Stage};
use crate::conform::{FieldPath, Order};
use crate::syntax::families::Sizes;
use crate::syntax::{Level, Rule, normalise};
use crate::versions::Version;
use crate::views::export::Format;
use crate::views::{Drawn, View};
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::num::{NonZeroU16, NonZeroU128, NonZeroUsize};
use std::path::{Path, PathBuf};

const STATUSES: &str = "Exit status: 0 nothing found; 1 a finding; 2 unusable input or arguments; \
                        3 nothing found, but the last stage ran out of budget.";

/// Check choreographies with group interface automata
#[derive(Parser)]
#[command(name = "gia", version, after_help = STATUSES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check well-formedness, error states, runs over FIFO channels and realisability
    #[command(after_help = STATUSES)]
    Check(Check),
    /// Say whether some automata comply with their roles in a choreography
    #[command(
        after_help = "Exit status: 0 they comply; 1 they depart or break; 2 unusable input or arguments; 3 not decided."
    )]
    Comply(Comply),
    /// Write a diagram, typed endpoints, the automata for another checker, or the choreography in another notation
    Export(Export),
    /// Find unanswered requests and crossing messages in the diagrams of some files or folders
    #[command(after_help = "Exit status: 0 no error; 1 an error; 2 unusable arguments.")]
    Lint(Lint),
    /// Mend syntax slips and findings in place, keeping who decides and every way through
    #[command(
        after_help = "Exit status: 0 nothing is left; 1 something is left; 2 unusable file or arguments."
    )]
    Fix(Fix),
    /// Lay files out in the standard way, keeping their comments
    Fmt(Fmt),
    /// Mark the answers that students have handed in, as CSV
    #[command(
        after_help = "Exit status: 0 all is marked; 1 a row needs a look; 2 unusable worksheet or arguments."
    )]
    Mark(Mark),
    /// Say whether a log does what a protocol says, and if not, at which line it departs
    #[command(
        after_help = "Exit status: 0 no session departs; 1 one does; 2 unusable input or arguments; 3 one is not decided."
    )]
    Conform(Conform),
    /// Say who has changed between two versions of a protocol, and in which order to upgrade them
    #[command(
        after_help = "Exit status: 0 they can be upgraded one at a time; 1 some must go together; 2 unusable input or arguments; 3 not decided."
    )]
    Compare(Compare),
}

/// `--size`, which every subcommand that takes a protocol has.
#[derive(Args, Clone)]
pub struct Size {
    /// One size for a family, such as Worker=50, in place of those that the text declares
    #[arg(long = "size", value_name = "FAMILY=N", value_parser = size)]
    picked: Vec<(String, usize)>,
}

impl Size {
    /// Of two for one family, the later counts.
    pub fn sizes(&self) -> Sizes {
        self.picked.iter().cloned().collect()
    }
}

fn size(text: &str) -> Result<(String, usize), &'static str> {
    let read = |(name, size): (&str, &str)| {
        let size: NonZeroUsize = size.trim().parse().ok()?;
        Some((normalise(name.trim()).into_owned(), size.get()))
    };
    (text
        .rsplit_once('=')
        .and_then(read)
        .filter(|own| !own.0.is_empty()))
    .ok_or("give a family and a size of 1 or more, such as Worker=50")
}

/// The arguments of `gia compare`.
#[derive(Args)]
pub struct Compare {
    /// The choreography that runs now, in any notation that is read; `-` reads standard input
    pub old: PathBuf,
    /// The one that is to replace it; `-` reads standard input
    pub new: PathBuf,
    /// Exit with 1 if the order of upgrading matters, too
    #[arg(long)]
    pub any_order: bool,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// One protocol of a Scribble file, or one diagram of a Markdown file by its number from 1
    #[arg(long, value_name = "NAME")]
    pub protocol: Option<String>,
    /// The budget of states for each projection and search; giving it also searches in full [default: 1000000]
    #[arg(long, value_name = "N", value_parser = positive())]
    max_states: Option<usize>,
    #[command(flatten)]
    pub size: Size,
}

impl Compare {
    /// The file of one version.
    pub fn path(&self, version: Version) -> &Path {
        match version {
            Version::Old => &self.old,
            Version::New => &self.new,
        }
    }

    /// The options that hold its budget.
    pub fn options(&self) -> Options {
        let limits = Limits {
            protocol: None,
            capacity: None,
            projection: None,
            max_states: self.max_states,
            size: self.size.clone(),
        };
        limits.options(None)
    }
}

/// The arguments of `gia conform`.
#[derive(Args)]
pub struct Conform {
    /// A choreography, in any notation that is read
    pub protocol: PathBuf,
    /// JSON, lines of `A -> B: m`, or CSV; `-` reads standard input. No order between files is trusted
    #[arg(required = true, value_name = "LOG")]
    pub logs: Vec<PathBuf>,
    /// Which lines are trusted to be in the order of sending
    #[arg(long, value_enum, default_value = "file")]
    pub order: Order,
    /// Check one participant's log: its sends alone, or its sends and receives
    #[arg(long, value_name = "NAME")]
    pub participant: Option<String>,
    /// Where `from`, `to`, `message` or `session` stands, as in session=trace.id; repeat it for other fields or places
    #[arg(long = "field", value_name = "NAME=PATH")]
    pub fields: Vec<FieldPath>,
    /// Exit with 1 if a session is unfinished or the last line is cut short, too
    #[arg(long)]
    pub complete: bool,
    /// Print one JSON object per line, for each session
    #[arg(long)]
    pub json: bool,
    /// One protocol of a Scribble file, or one diagram of a Markdown file by its number from 1
    #[arg(long = "protocol", value_name = "NAME")]
    pub name: Option<String>,
    /// The budget for each line
    #[arg(long, value_name = "N", default_value = "200000", value_parser = positive())]
    pub max_states: usize,
    #[command(flatten)]
    pub size: Size,
}

/// The arguments of `gia mark`.
#[derive(Args)]
pub struct Mark {
    /// The worksheet that was answered
    pub worksheet: PathBuf,
    /// Files of answers, or files of their links; `-` reads standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print one JSON object per line, for each student, with the feedback
    #[arg(long)]
    pub json: bool,
}

/// The arguments of `gia check`.
#[derive(Args)]
pub struct Check {
    /// Choreographies, automata or worksheets, in any notation that is read; `-` reads standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print one JSON object per line, for each file or each protocol in it
    #[arg(long)]
    pub json: bool,
    /// Run only this stage; well-formedness always runs
    #[arg(long, value_name = "STAGE", value_parser = named::<Stage>(&["well-formed", "product", "execution", "realisability"]))]
    pub only: Option<Stage>,
    #[command(flatten)]
    pub limits: Limits,
}

/// The arguments of `gia comply`.
#[derive(Args)]
pub struct Comply {
    /// A choreography, in any notation that is read
    pub protocol: PathBuf,
    /// `.gia` files or KMC's named machines; `-` reads standard input
    #[arg(required = true)]
    pub automata: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// One protocol of a Scribble file, or one diagram of a Markdown file by its number from 1
    #[arg(long = "protocol", value_name = "NAME")]
    pub name: Option<String>,
    /// The budget of states for each projection and search; giving it also searches in full [default: 1000000]
    #[arg(long, value_name = "N", value_parser = positive())]
    pub max_states: Option<usize>,
    #[command(flatten)]
    pub size: Size,
}

/// What `gia check` and `gia export` share.
#[derive(Args)]
pub struct Limits {
    /// One protocol of a Scribble file, or one diagram of a Markdown file by its number from 1
    #[arg(long, value_name = "NAME")]
    pub protocol: Option<String>,
    /// Messages that a channel holds; giving it also searches in full [default: unbounded; on a loop, from 2 up as needed]
    #[arg(long, value_name = "K", value_parser = positive())]
    pub capacity: Option<usize>,
    /// How to do step 4 [default: paper, or merged if the text asks for it, recurses, has an `if` or is in another notation]
    #[arg(long, value_parser = named::<Projection>(&["paper", "merged"]))]
    pub projection: Option<Projection>,
    /// The budget of states for each projection, product and search; giving it also searches in full [default: 1000000]
    #[arg(long, value_name = "N", value_parser = positive())]
    max_states: Option<usize>,
    #[command(flatten)]
    pub size: Size,
}

impl Limits {
    /// The options of an analysis within these limits.
    pub fn options(&self, only: Option<Stage>) -> Options {
        let usual = Options::default();
        Options {
            only,
            capacity: self.capacity,
            max_states: self.max_states.unwrap_or(usual.max_states),
            searches_in_full: self.max_states.is_some(),
            projection: self.projection,
            protocol: self.protocol.clone(),
            sizes: self.size.sizes(),
            ..usual
        }
    }
}

/// The arguments of `gia export`.
#[derive(Args)]
pub struct Export {
    /// A choreography or automata; `-` reads standard input
    pub file: PathBuf,
    /// What to write
    #[arg(long, value_name = "FORMAT")]
    pub to: Format,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// With --to gc, write families out as the plain choreography that they stand for
    #[arg(long)]
    pub expand: bool,
    /// Which diagram
    #[arg(long, default_value = "product", value_parser = diagram())]
    pub view: Diagram,
    /// Lay the diagram out for a room of this width to height, such as 16:9
    #[arg(long, value_name = "W:H", value_parser = shape)]
    pub shape: Option<[u16; 2]>,
    /// How to draw the choreography [default: graph, or sequence for a Mermaid text]
    #[arg(long)]
    pub draw: Option<Drawn>,
    /// Of a run, draw only its message sequence chart
    #[arg(long)]
    pub chart_only: bool,
    /// Scale TikZ to the width of the page that it is put on
    #[arg(long)]
    pub fit_page: bool,
    /// Draw the whole product, even if a part of the choreography is faulty
    #[arg(long)]
    pub whole: bool,
    /// Draw the product before τ removal
    #[arg(long)]
    pub with_tau: bool,
    /// Draw or compose only these automata
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub automata: Vec<String>,
    /// Which pomset, independent group or batch of automata, from 1
    #[arg(long, value_name = "N", default_value = "1")]
    pub page: NonZeroU128,
    #[command(flatten)]
    pub limits: Limits,
}

/// What `gia export` draws.
#[derive(Clone, Copy, PartialEq)]
pub enum Diagram {
    Step(View),
    /// The choreography, its automata and their product.
    Figure,
}

fn diagram() -> impl TypedValueParser<Value = Diagram> {
    let steps = View::ALL.iter().filter_map(ValueEnum::to_possible_value);
    PossibleValuesParser::new(steps.chain(["figure".into()]))
        .map(|name| name.parse().map_or(Diagram::Figure, Diagram::Step))
}

fn shape(text: &str) -> Result<[u16; 2], &'static str> {
    let side = |side: &str| side.parse().ok().map(NonZeroU16::get);
    text.split_once(':')
        .and_then(|(width, height)| Some([side(width)?, side(height)?]))
        .ok_or("give a width and a height as whole numbers from 1 to 65535, such as 16:9")
}

/// The arguments of `gia lint`.
#[derive(Args)]
pub struct Lint {
    /// Files, or folders to walk; `.gitignore` is obeyed
    #[arg(default_value = ".", value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to print the findings
    #[arg(long, default_value = "text")]
    pub format: LintFormat,
    /// Make this kind a note
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = lint_kind())]
    pub allow: Vec<Rule>,
    /// Make this kind an error
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = lint_kind())]
    pub deny: Vec<Rule>,
    /// Show the notes too; JSON always has them
    #[arg(long)]
    pub notes: bool,
    /// Make the edit that each error and warning names, and report what is left
    #[arg(long)]
    pub fix: bool,
    /// Change nothing, and print those edits as a unified diff; the report goes to standard error
    #[arg(long)]
    pub diff: bool,
    #[command(flatten)]
    pub size: Size,
}

impl Lint {
    /// The level of a finding that has its own. A comment in the text is more particular than a flag.
    pub fn level(&self, kind: Rule, own: Level, is_set_by_comment: bool) -> Level {
        match (self.deny.contains(&kind), self.allow.contains(&kind)) {
            _ if is_set_by_comment => own,
            (true, _) => Level::Error,
            (false, true) => Level::Note,
            (false, false) => own,
        }
    }
}

/// How `gia lint` prints its findings.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum LintFormat {
    /// One line for each finding
    Text,
    /// One object for each diagram
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// Annotations in GitHub Actions
    Github,
}

fn lint_kind() -> impl TypedValueParser<Value = Rule> {
    let names = Rule::linted().map(<&str>::from);
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Rule>())
}

/// The arguments of `gia fix`.
#[derive(Args)]
pub struct Fix {
    /// Files to rewrite; `-` reads standard input and prints the result
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Change nothing, and print what would change as a unified diff
    #[arg(long)]
    pub diff: bool,
    /// Which automata the result is to suit [default: as for `gia check`]
    #[arg(long, value_parser = named::<Projection>(&["paper", "merged"]))]
    pub projection: Option<Projection>,
    #[command(flatten)]
    pub size: Size,
}

/// The arguments of `gia fmt`.
#[derive(Args)]
pub struct Fmt {
    /// Files to rewrite; `-` reads standard input and prints the result
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Change nothing; exit with 1 if a file is not formatted
    #[arg(long)]
    pub check: bool,
}

fn positive() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..)
}

/// Takes one of the names that the JSON report has for a value.
fn named<T: serde::de::DeserializeOwned + Clone + Send + Sync + 'static>(
    names: &'static [&'static str],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names).try_map(|name| serde_json::from_value(name.into()))
}
