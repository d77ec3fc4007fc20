//! What one caller is told of the facts: its findings, its warnings, and what is left open.

use super::rules::{Causes, claims, paper};
use super::{Document, Facts, Finding, Limit, Listing, Notice, Options, Stage};
use crate::compliance::ComplianceVerdict;
use crate::execution::Capacity;
use crate::realisability::{Certainty, RealisabilityVerdict};
use crate::syntax::{Diagnostic, Level, Rule};
use std::borrow::Cow;

/// The most findings of one stage, and the most warnings, that are listed.
pub const LISTED: usize = 200;

/// Who is asking.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Profile {
    /// `gia check`, fixes and marking: all that stands against the exact verdict is an error.
    #[default]
    Check,
    /// `gia lint`: each cause under its own rule and level, and nothing of the paper's construction.
    Lint,
}

impl Profile {
    /// The one that leads in the page. Whoever draws a sequence diagram expects the linter.
    pub fn suiting(document: &Document) -> Profile {
        match document.notation().is_diagram && document.is_merged() {
            true => Profile::Lint,
            false => Profile::Check,
        }
    }
}

/// The [`Report`](super::Report) before it is put into words.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    pub facts: Facts,
    pub profile: Profile,
    pub causes: Causes,
    pub findings: Vec<Finding>,
    /// The linter has these among its findings instead.
    pub warnings: Vec<Diagnostic>,
    pub notices: Vec<Notice>,
    /// Whether the verdict is left open.
    pub over_budget: bool,
}

impl Analysis {
    /// What `gia check` makes of every stage that the options ask for.
    pub fn run(document: &Document, options: &Options) -> Analysis {
        Analysis::of(
            document,
            Facts::of(document, options, &|_, _| ()),
            Profile::Check,
        )
    }

    /// The findings of some facts. Until realisability is decided the linter has nothing to say, and `Check` stands in.
    pub fn of(document: &Document, facts: Facts, profile: Profile) -> Analysis {
        let paper =
            [paper::faults, paper::error_states, paper::runs].map(|rule| rule(document, &facts));
        let profile = if facts.decision.is_some() {
            profile
        } else {
            Profile::Check
        };
        let names_requests = profile == Profile::Lint || !document.directives.is_empty();
        let causes = (document.term().zip(facts.decision.as_ref()))
            .filter(|_| names_requests || paper.iter().all(Vec::is_empty))
            .map(|(term, decision)| Causes::of(document, term, decision, names_requests));
        Analysis::listing(document, facts, paper, causes.unwrap_or_default(), profile)
    }

    /// What `gia check` makes of the same facts.
    pub fn as_check(&self, document: &Document) -> Analysis {
        let paper = [paper::faults, paper::error_states, paper::runs]
            .map(|rule| rule(document, &self.facts));
        Analysis::listing(
            document,
            self.facts.clone(),
            paper,
            self.causes.clone(),
            Profile::Check,
        )
    }

    fn listing(
        document: &Document,
        facts: Facts,
        paper: [Vec<Finding>; 3],
        causes: Causes,
        profile: Profile,
    ) -> Analysis {
        let has_paper_findings = paper.iter().any(|findings| !findings.is_empty());
        // Beside given automata, those whom the choreography leaves waiting are excused.
        let omits_causes = has_paper_findings || facts.compliance.is_some();
        let exact = exact_findings(&causes, omits_causes);
        let hides_more = causes.may_hide_more && !omits_causes && exact.is_empty();
        let [faults, error_states, runs] = paper;
        let false_claims = claims::false_claims(&facts);
        let (stages, warnings) = match profile {
            Profile::Check => (
                vec![faults, error_states, runs, exact, false_claims],
                warnings(document, &causes, has_paper_findings),
            ),
            Profile::Lint => (
                vec![
                    runs,
                    false_claims,
                    causes.by_rule.clone(),
                    claims::open_claims(&facts),
                ],
                Vec::new(),
            ),
        };
        // A linter that runs in CI must report all.
        let most = if profile == Profile::Lint && facts.only.is_some() {
            usize::MAX
        } else {
            LISTED
        };
        let counts = stages.iter().map(|stage| (Listing::Findings, stage.len()));
        let unlisted = counts
            .chain([(Listing::Warnings, warnings.len())])
            .filter(|count| count.1 > most);
        let mut notices: Vec<Notice> = unlisted
            .map(|(listing, all)| Notice::Unlisted(listing, all - most))
            .collect();
        notices.extend(left_open(document, &facts));
        notices.extend(hides_more.then_some(Notice::MoreBehindComments));
        let counts_on_loops = facts.only != Some(Stage::WellFormed)
            && document.term().is_some_and(|term| term.has_loop());
        notices.extend(counts_on_loops.then_some(Notice::ControlMessages));
        Analysis {
            over_budget: hides_more
                || is_open(document, &facts)
                || facts.claims.iter().any(|own| own.holds.is_none()),
            findings: stages
                .into_iter()
                .flat_map(|stage| stage.into_iter().take(most))
                .collect(),
            facts,
            profile,
            causes,
            warnings,
            notices,
        }
    }

    /// What would be known of the text if it made no claim.
    pub fn without_claims(&self, document: &Document) -> Cow<'_, Analysis> {
        if self.facts.claims.iter().all(|own| own.holds == Some(true)) {
            return Cow::Borrowed(self);
        }
        let mut rest = self.clone();
        rest.facts.claims.clear();
        rest.findings.retain(|own| own.rule() != Rule::Claim);
        rest.over_budget =
            rest.notices.contains(&Notice::MoreBehindComments) || is_open(document, &rest.facts);
        Cow::Owned(rest)
    }

    /// Whether a claim was not checked, as it was not read as one.
    pub fn misses_a_claim(&self) -> bool {
        self.notices.contains(&Notice::ClaimInGuard)
    }

    /// Whether it would be wrong to pass the text for having no finding.
    pub fn is_undecided(&self) -> bool {
        self.over_budget || self.misses_a_claim()
    }

    /// Whether any stage left a question open that a larger budget could settle.
    pub fn is_cut_short(&self) -> bool {
        self.notices.iter().any(Notice::wants_budget)
    }

    /// The capacity that its runs are at: the user's, or else the one that gave the verdict.
    pub fn capacity(&self, wanted: Option<usize>) -> Capacity {
        let found = self
            .facts
            .execution()
            .and_then(|execution| execution.capacity)
            .or(self.facts.compliance.as_ref().and_then(|own| own.capacity));
        wanted
            .map(|wanted| Capacity::Everywhere(wanted.max(1)))
            .or(found.map(Capacity::OnCycles))
            .unwrap_or(Capacity::DEFAULT)
    }

    /// How many findings break this rule.
    pub fn count(&self, rule: Rule) -> usize {
        self.findings
            .iter()
            .filter(|finding| finding.rule() == rule)
            .count()
    }
}

/// The causes of the verdict, unless they are to be left out, and whatever else a comment denies.
fn exact_findings(causes: &Causes, omits_causes: bool) -> Vec<Finding> {
    let listed = if omits_causes {
        &[]
    } else {
        &causes.by_choice[..]
    };
    let is_new = |denied: &&Finding| {
        let choice = denied.problem.choice();
        choice.is_none()
            || listed
                .iter()
                .all(|finding| finding.problem.cause() != choice)
    };
    let denied = (causes.by_rule.iter())
        .filter(|finding| finding.is_set_by_comment && finding.level == Level::Error);
    listed
        .iter()
        .chain(denied.filter(is_new))
        .cloned()
        .collect()
}

/// What was read in a way that may not be meant, and the comments that do nothing here.
fn warnings(document: &Document, causes: &Causes, has_paper_findings: bool) -> Vec<Diagnostic> {
    let message = "a comment cannot allow a fault of the paper's construction. This one takes effect with the merged projections (`gia: projection merged`), and in `gia lint`";
    let is_idle =
        |used: &&(_, Level)| has_paper_findings && !document.is_merged() && used.1 == Level::Note;
    let powerless = causes
        .used
        .iter()
        .filter(is_idle)
        .map(|used| Diagnostic::new(used.0, message));
    let own = document.warnings().into_iter().chain(&causes.unused);
    own.cloned().chain(powerless).collect()
}

/// Whether the last stage that counts was cut short.
fn is_open(document: &Document, facts: &Facts) -> bool {
    if let Some(compliance) = &facts.compliance {
        return compliance.verdict == ComplianceVerdict::Unknown;
    }
    match (facts.realisability(), &facts.runs) {
        _ if are_given_refused(document, facts) => true,
        (Some(verdict), _) if document.is_merged() || facts.only.is_some() => {
            verdict == RealisabilityVerdict::Unknown
        }
        (_, Some(Ok(runs))) => runs.is_open(),
        _ => {
            (facts.theorem.as_ref())
                .is_some_and(|theorem| theorem.is_cut_short && theorem.verdict.is_none())
                || (facts.products.as_ref()).is_some_and(|products| products.notice.is_some())
        }
    }
}

/// Whether automata are given for the roles of a choreography that cannot be implemented.
fn are_given_refused(document: &Document, facts: &Facts) -> bool {
    !document.given.is_empty()
        && facts.only != Some(Stage::Realisability)
        && facts.realisability() == Some(RealisabilityVerdict::Unrealisable)
}

/// What the verdict on given automata leaves open.
fn compliance_left_open(document: &Document, facts: &Facts) -> Option<Notice> {
    let Some(compliance) = &facts.compliance else {
        return are_given_refused(document, facts).then_some(Notice::NoRoles);
    };
    match (compliance.verdict, compliance.capacity) {
        _ if compliance.any_capacity => None,
        _ if compliance.is_cut_short => {
            Some(Notice::ComplianceStopped(Limit::States(facts.states)))
        }
        (ComplianceVerdict::Unknown, Some(_)) => Some(Notice::ComplianceStopped(Limit::Capacity)),
        (_, capacity) => capacity.map(Notice::ComplianceBounded),
    }
}

/// What each stage left undone.
fn left_open(document: &Document, facts: &Facts) -> Vec<Notice> {
    let mut notices = Vec::from_iter(compliance_left_open(document, facts));
    if facts
        .theorem
        .as_ref()
        .is_some_and(|theorem| theorem.is_cut_short)
    {
        notices.push(Notice::TheoremCutShort);
    }
    if let Some(products) = &facts.products {
        notices.extend((products.untraced > 0).then_some(Notice::Untraced(products.untraced)));
        notices.extend(products.notice.clone());
    }
    // These would read as doubts about a verdict that has settled them.
    let is_answered = |notice: &Notice| match facts.realisability().filter(|_| document.is_merged())
    {
        Some(RealisabilityVerdict::Realisable) => matches!(
            notice,
            Notice::RunsStopped(_) | Notice::StarvationStopped(_)
        ),
        Some(RealisabilityVerdict::Unknown) | None => false,
        Some(_) => matches!(notice, Notice::Unproved | Notice::StarvationInDoubt),
    };
    notices.extend(match &facts.runs {
        Some(Ok(runs)) => runs.notice.clone().filter(|notice| !is_answered(notice)),
        Some(Err(why)) => Some(Notice::NotRun(why.clone())),
        None => None,
    });
    notices.extend(facts.decision.iter().filter_map(|decision| {
        let limit = match decision.certainty {
            Certainty::Exact => return None,
            Certainty::Bounded => Limit::Capacity,
            Certainty::GivenUp => Limit::SideWork,
            Certainty::CutShort => Limit::States(facts.states),
        };
        let has_run = decision.witness.is_some();
        Some(Notice::RealisabilityOpen { limit, has_run })
    }));
    let open = facts
        .claims
        .iter()
        .filter(|own| own.holds.is_none())
        .count();
    notices.extend((open > 0).then_some(Notice::ClaimsOpen(open)));
    let wants_claims = facts.only.is_none_or(|only| only == Stage::Realisability);
    let is_missed = wants_claims
        && document
            .term()
            .is_some_and(|term| term.has_claim_in_guard());
    notices.extend(is_missed.then_some(Notice::ClaimInGuard));
    notices
}
