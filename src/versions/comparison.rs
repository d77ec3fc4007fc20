//! From two documents to the verdict.

use super::mixes::{Mixes, Safety};
use super::order::{Part, Plan};
use super::roles::Roles;
use super::{Change, Comparison, ComparisonVerdict, Version, apart, branching, wording};
use crate::analysis::wording::Wording;
use crate::analysis::{Analysis, Document, Limits, Options, Projection, Source, Stage};
use crate::automata::Projector;
use crate::base::prose::counted;
use crate::choreography::Participant;
use crate::realisability::{Certainty, Decision, RealisabilityVerdict, decide};
use crate::search::{Budget, OverBudget};
use crate::syntax::{Contents, Diagnostic, Span};
use itertools::Itertools;

/// The most unsafe mixes that are reported.
const MOST_UNSAFE: usize = 20;

/// The most warnings of one version that are repeated.
const MOST_WARNINGS: usize = 5;

const VERSIONS: [Version; 2] = [Version::Old, Version::New];

/// A version that has no roles to compare.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub version: Version,
    /// The cause, at its place in that version's text.
    pub error: Diagnostic,
}

/// The protocol to read from one version. The name is not asked of a text that names none, if the other text does.
pub fn wanted<'a>(
    both: &[Contents; 2],
    version: Version,
    name: Option<&'a str>,
) -> Option<&'a str> {
    let is_unnamed = |contents: &Contents| contents.protocols.is_empty();
    name.filter(|_| !is_unnamed(&both[version as usize]) || both.iter().all(is_unnamed))
}

/// The finding of a choreography that cannot be implemented.
fn unrealisable(document: &Document, version: Version, options: &Options) -> Diagnostic {
    let mut merged = document.clone();
    merged.projection = Some(Projection::Merged);
    merged.claims.clear();
    let options = Options {
        only: Some(Stage::Realisability),
        ..options.clone()
    };
    let claim = format!("the {version} version cannot be implemented");
    match Analysis::run(&merged, &options).findings.first() {
        Some(finding) => {
            let why = Wording::of(&merged).explain(&finding.problem).message();
            Diagnostic::new(finding.problem.span(&merged), format!("{claim}. {why}"))
        }
        None => Diagnostic::new(
            Span::default(),
            format!("{claim}, for a cause that a comment in it allows"),
        ),
    }
}

/// A version's projector and whether it can be implemented, unless it is sure that it cannot.
fn admit<'a>(
    document: &'a Document,
    version: Version,
    options: &Options,
) -> Result<(Projector<'a>, Decision), Refusal> {
    let refuse = |error| Refusal { version, error };
    let Source::Choreography(term, form) = &document.source else {
        let message = format!(
            "the {version} version is a set of automata, and only choreographies can be compared"
        );
        return Err(refuse(Diagnostic::new(Span::default(), message)));
    };
    let (projector, limits) = (Projector::new(term), Limits::of(document, options));
    let decision = decide(&projector, form, limits.side_work, &limits.budget(&|_| ()));
    match decision.verdict() {
        RealisabilityVerdict::Unrealisable => Err(refuse(unrealisable(document, version, options))),
        _ => Ok((projector, decision)),
    }
}

/// What a comparison does not see of one version: its `gia` blocks, and whatever its reader warns of.
fn passed_over(version: Version, document: &Document) -> Vec<String> {
    let lines = document.text.line_index();
    let warnings = document
        .warnings()
        .into_iter()
        .take(MOST_WARNINGS)
        .map(|own| {
            let (line, _) = lines.locate(own.span.start);
            format!("In the {version} version, on line {line}: {}.", own.message)
        });
    let blocks = format!(
        "The `gia` blocks of the {version} version are not compared. `gia check` checks them."
    );
    warnings
        .chain((!document.given.is_empty()).then_some(blocks))
        .collect()
}

/// Says who has changed between two choreographies, and in which order to upgrade them. Of the options only the
/// budget counts. Running out of it is no error: the verdict is then unknown.
pub fn compare(old: &Document, new: &Document, options: &Options) -> Result<Comparison, Refusal> {
    let (old_projector, old_decision) = admit(old, Version::Old, options)?;
    let (new_projector, new_decision) = admit(new, Version::New, options)?;
    let budget = Budget::quiet(options.max_states, old.size() + new.size());
    let mut comparison = Comparison {
        verdict: ComparisonVerdict::Unknown,
        message: String::new(),
        changed: Vec::new(),
        changes: Vec::new(),
        steps: Vec::new(),
        unsafe_mixes: Vec::new(),
        any_capacity: false,
        notices: (VERSIONS.into_iter().zip([old, new]))
            .flat_map(|(version, document)| passed_over(version, document))
            .collect(),
    };
    let projectors = [old_projector, new_projector];
    let roles = Roles::new(&projectors, &budget).and_then(|mut roles| {
        let hidden = branching::hidden_changes(&mut roles, &projectors, &budget)?;
        Ok((wording::hidden_changes(&roles, &hidden), roles))
    });
    let mut doubts = Vec::new();
    if let Ok((hidden, roles)) = roles {
        doubts = hidden;
        let changes = roles
            .of
            .indices()
            .filter_map(|who| Some((who, wording::change(&roles, who)?)));
        let (changed, changes): (Vec<Participant>, Vec<Change>) = changes.unzip();
        comparison.changed = wording::named(&roles, &changed);
        comparison.changes = changes;
        if changed.is_empty() {
            comparison.verdict = ComparisonVerdict::Same;
            comparison.any_capacity = true;
        } else {
            let side_work = Limits::of(old, options)
                .side_work
                .or(Limits::of(new, options).side_work);
            let mixes = Mixes::new(roles, side_work, &budget);
            comparison.decide(mixes, &changed, [old_decision, new_decision]);
        }
    } else {
        (comparison.notices).push("The roles are too large for the budget.".to_owned());
    }
    comparison.message =
        wording::verdict(comparison.verdict, &comparison.changed, &comparison.steps);
    if !doubts.is_empty() {
        comparison.leave_open(doubts);
    }
    Ok(comparison)
}

/// Excuses those whom a version leaves waiting, and divides those who have changed. Groups share no channel, so a mix
/// is safe just if it is in each.
fn parts<'g>(
    mixes: &mut Mixes,
    groups: &'g [Vec<Participant>],
    changed: &[Participant],
    decisions: &[Decision; 2],
) -> Result<Vec<Part<'g>>, OverBudget> {
    let mut parts = Vec::new();
    for group in groups {
        let (own, unchanged): (Vec<Participant>, Vec<Participant>) = group
            .iter()
            .partition(|who| changed.binary_search(who).is_ok());
        if own.is_empty() {
            continue;
        }
        for (version, decision) in VERSIONS.into_iter().zip(decisions) {
            if decision.verdict() == RealisabilityVerdict::LeftWaiting {
                mixes.excuse(group, version)?;
                unchanged.iter().for_each(|&who| mixes.share_excuses(who));
            }
        }
        parts.extend(apart::parts(mixes, group, own));
    }
    Ok(parts)
}

/// The verdict, given a plan for each part.
fn verdict(mixes: &mut Mixes, parts: &[Part], plans: &[Plan]) -> ComparisonVerdict {
    if plans
        .iter()
        .flat_map(|plan| &plan.steps)
        .any(|step| step.len() > 1)
    {
        return ComparisonVerdict::Together;
    }
    if mixes
        .known
        .values()
        .any(|safety| matches!(safety, Safety::Breaks(..)))
    {
        return ComparisonVerdict::InOrder;
    }
    let mut verdict = ComparisonVerdict::AnyOrder;
    // Small parts go first, so that a large one cannot use up their budget.
    for part in parts.iter().sorted_by_key(|part| part.members.len()) {
        match part.is_any_order(mixes) {
            Some(true) => {}
            Some(false) => return ComparisonVerdict::InOrder,
            None => verdict = ComparisonVerdict::Unknown,
        }
    }
    verdict
}

impl Comparison {
    /// Takes back what a change that the roles do not show could make false. A mix that breaks still does.
    fn leave_open(&mut self, doubts: Vec<String>) {
        self.notices.extend(doubts);
        self.any_capacity = false;
        if self.verdict != ComparisonVerdict::Together {
            self.verdict = ComparisonVerdict::Unknown;
            self.steps.clear();
            wording::HIDDEN_CHANGE.clone_into(&mut self.message);
        }
    }

    /// Fills in all that rests on mixes.
    fn decide(&mut self, mut mixes: Mixes, changed: &[Participant], decisions: [Decision; 2]) {
        for (version, decision) in VERSIONS.into_iter().zip(&decisions) {
            self.notices.extend(match decision.certainty {
                Certainty::Exact => None,
                Certainty::Bounded => Some(format!(
                    "That the {version} version can be implemented was checked for bounded channels only."
                )),
                Certainty::GivenUp | Certainty::CutShort => Some(format!(
                    "Whether the {version} version can be implemented was not decided."
                )),
            });
        }
        let certainty = decisions[0].certainty.max(decisions[1].certainty);
        if certainty > Certainty::Bounded {
            return;
        }
        let groups = mixes.roles.groups();
        let Ok(parts) = parts(&mut mixes, &groups, changed, &decisions) else {
            return self
                .notices
                .push("Whom the two versions leave waiting was not decided.".to_owned());
        };
        let plans: Option<Vec<Plan>> = parts.iter().map(|part| part.plan(&mut mixes)).collect();
        if let Some(plans) = plans {
            self.verdict = verdict(&mut mixes, &parts, &plans);
            let steps = plans.iter().flat_map(|plan| &plan.steps);
            self.steps = steps
                .map(|step| wording::named(&mixes.roles, step))
                .collect();
            if plans.iter().any(|plan| !plan.is_best) {
                (self.notices).push(
                    "Smaller steps may be safe too: that was not decided within the budget."
                        .to_owned(),
                );
            }
        }
        let mut capacities = Vec::new();
        for (mix, safety) in &mixes.known {
            match safety {
                Safety::Breaks(run, harm) if self.unsafe_mixes.len() < MOST_UNSAFE => {
                    (self.unsafe_mixes).push(wording::unsafe_mix(&mixes.roles, mix, run, harm))
                }
                &Safety::SafeWithin(capacity) => capacities.push(capacity),
                _ => {}
            }
        }
        self.notices.extend(capacities.iter().min().map(|&capacity| {
            format!(
                "This rests on a bounded capacity: some mixes were found safe for channels that hold {}, and not proved so for larger ones.",
                counted(capacity, "message")
            )
        }));
        self.any_capacity =
            !self.steps.is_empty() && certainty == Certainty::Exact && capacities.is_empty();
    }
}
