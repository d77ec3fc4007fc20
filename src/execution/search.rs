//! Searches each independent group, raises the capacity while that can tell more, and gives the verdict on the whole.
//!
//! Groups share no machine and no channel, so a run of the whole is any interleaving of a run of each. The whole is
//! stuck just when one group is and the others have come to rest, and someone starves in it just when they do in their
//! own group.

use super::network::Threads;
use super::room::least_capacity;
use super::starvation::{Progress, StarvationSearch};
use super::stuck::{Endings, stuck_run};
use super::{Capacity, Ending, Larger, Network, Outcome, Run, Starvation, Step, Strategy, Verdict};
use crate::search::Budget;

/// The capacity is raised no further than this.
pub const MOST_CAPACITY: usize = 32;

/// How many steps the groups that run for ever are followed for, to find a round to show.
const LONGEST_SHOWN: usize = 2_000;

/// What is known of the automata beforehand.
#[derive(Clone, Copy, Default)]
pub struct Premises {
    /// They realise a choreography, which proves them for unbounded channels. A stuck run would be quiet and so
    /// complete, with every message read. An unread message would make the choreography unrealisable, and a participant
    /// who waits for ever would be left waiting.
    pub are_proved: bool,
    /// A projection stops short of a final state only because others go on for ever, which is no fault.
    pub are_projected: bool,
    /// The most work to spend on larger capacities, if that is less than the budget.
    pub side_work: Option<u64>,
}

/// What is known of one group at one capacity.
#[derive(Clone)]
struct Knowledge {
    capacity: usize,
    endings: Endings,
    /// `None` until it has been looked into.
    progress: Option<Progress>,
}

impl Knowledge {
    fn is_blocked(&self) -> bool {
        self.endings.run(Ending::Blocked).is_some()
    }

    fn has_fault(&self) -> bool {
        matches!(self.progress, Some(Progress::Starves(_)))
    }

    /// Whether a larger capacity could tell more.
    fn is_open(&self) -> bool {
        let is_unproved = matches!(
            self.progress,
            Some(Progress::WithinCapacity | Progress::Doubtful)
        );
        self.endings.exhaustive
            && self.endings.run(Ending::Unsafe).is_none()
            && (self.is_blocked() || is_unproved)
    }

    /// Whether it says something that `earlier` did not.
    fn adds_to(&self, earlier: &Knowledge) -> bool {
        let is_unblocked = self.endings.exhaustive && earlier.is_blocked() && !self.is_blocked();
        match (&self.progress, &earlier.progress) {
            _ if self.endings.run(Ending::Unsafe).is_some() => true,
            (Some(Progress::Proved), Some(Progress::Proved)) | (_, Some(Progress::Starves(_))) => {
                is_unblocked && self.has_fault() == earlier.has_fault()
            }
            (Some(Progress::Starves(_) | Progress::Proved), _)
            | (Some(Progress::WithinCapacity), Some(Progress::Doubtful)) => true,
            _ => is_unblocked,
        }
    }
}

struct GroupSearch<'a, 'n> {
    network: &'a mut Network<'n>,
    premises: Premises,
    budget: &'a Budget<'a>,
    is_cut_short: bool,
}

impl GroupSearch<'_, '_> {
    fn starvation_search(&self) -> StarvationSearch<'_> {
        StarvationSearch {
            network: self.network,
            dead_ends_are_faults: !self.premises.are_projected,
        }
    }

    fn set_capacity(&mut self, messages: usize) {
        self.network.capacity = match self.network.capacity {
            Capacity::OnCycles(_) => Capacity::OnCycles(messages),
            Capacity::Everywhere(_) => Capacity::Everywhere(messages),
        };
    }

    fn endings(&self, threads: Threads) -> Knowledge {
        let endings = Endings::search(self.network, threads, Strategy::Stubborn, self.budget);
        Knowledge {
            capacity: self.network.capacity.messages(),
            endings,
            progress: None,
        }
    }

    fn all_about(&mut self, threads: Threads) -> Knowledge {
        let mut known = self.endings(threads);
        known.progress = Some(self.progress(threads, &known.endings));
        known
    }

    /// The starvation that a run to this ending shows, if a larger capacity cannot cure it.
    fn shown_by(&self, threads: Threads, endings: &Endings, ending: Ending) -> Option<Starvation> {
        let run = endings.run(ending)?;
        let mut end = self.network.initial(threads);
        run.iter()
            .for_each(|&step| self.network.take(&mut end, step));
        Some(Starvation {
            victim: *self.starvation_search().sure_to_starve(&end).first()?,
            run: run.clone(),
            round: Vec::new(),
        })
    }

    fn progress(&mut self, threads: Threads, endings: &Endings) -> Progress {
        let shown = [Ending::Unsafe, Ending::Blocked]
            .into_iter()
            .find_map(|ending| self.shown_by(threads, endings, ending));
        let is_finite = !self.network.has_cycle(threads);
        // The search for stuck runs ends at the first, which may only show a dead end, and so hide a starvation.
        let always_ends = is_finite && endings.run(Ending::Unsafe).is_none();
        let progress = match shown {
            Some(starvation) => Progress::Starves(starvation),
            None if self.premises.are_proved => Progress::Proved,
            None if is_finite && !endings.exhaustive => Progress::CutShort,
            None if always_ends && matches!(self.network.capacity, Capacity::Everywhere(_)) => {
                return self.unbounded(threads);
            }
            // Where every run ends, whoever starves is still waiting at its end, and that is a stuck run.
            None if always_ends => Progress::Proved,
            // The graph at this capacity would only show the blocked run again.
            None if endings.run(Ending::Blocked).is_some() => Progress::Doubtful,
            None => self.starvation_search().progress(threads, self.budget),
        };
        self.is_cut_short |= matches!(progress, Progress::CutShort);
        progress
    }

    /// Without cycles, unbounded channels can be searched. A fault there may need more room than the user has given.
    fn unbounded(&mut self, threads: Threads) -> Progress {
        let given = std::mem::replace(&mut self.network.capacity, Capacity::DEFAULT);
        let progress = self.progress(threads, &self.endings(threads).endings);
        self.network.capacity = given;
        match progress {
            Progress::Starves(_) => Progress::WithinCapacity,
            other => other,
        }
    }

    /// Raises the capacity one by one for each group that is open. Gives the last capacity that was searched in full.
    fn raise(&mut self, groups: &[Threads], known: &mut [Knowledge]) -> usize {
        let start = self.network.capacity.messages();
        let mut open: Vec<usize> = (0..groups.len())
            .filter(|&index| known[index].is_open())
            .collect();
        let mut reached = start;
        for capacity in start.saturating_add(1)..=MOST_CAPACITY {
            self.set_capacity(capacity);
            let searched: Vec<(usize, Knowledge)> = open
                .iter()
                .map(|&index| (index, self.all_about(groups[index])))
                .collect();
            let is_whole =
                !open.is_empty() && searched.iter().all(|(_, next)| next.endings.exhaustive);
            // One capacity is reported, so what is said of each open group must have been found at that one.
            let is_reported = searched
                .iter()
                .any(|(index, next)| next.adds_to(&known[*index]));
            open.clear();
            for (index, next) in searched {
                open.extend(next.is_open().then_some(index));
                if next.adds_to(&known[index]) || (is_reported && !known[index].has_fault()) {
                    known[index] = next;
                }
            }
            reached = if is_whole && reached + 1 == capacity {
                capacity
            } else {
                reached
            };
        }
        self.set_capacity(start);
        reached
    }

    /// What more room does for a group that is blocked at the user's capacity.
    fn larger(&mut self, threads: Threads, blocked: &Knowledge) -> Larger {
        let mut raised = [blocked.clone()];
        let reached = self.raise(&[threads], &mut raised);
        match &raised[0] {
            raised if raised.has_fault() => Larger::Fails(raised.capacity),
            raised if !raised.is_blocked() && raised.endings.exhaustive => {
                Larger::Cures(raised.capacity)
            }
            _ => Larger::BlockedUpTo(reached),
        }
    }

    /// A round of some other group, for a starvation whose own group has stopped.
    fn add_round(&self, starvation: &mut Starvation, others: impl Iterator<Item = Threads>) {
        let endless = |threads: Threads| {
            let mut run = Run::new(self.network);
            let mut seen = rustc_hash::FxHashMap::default();
            while run.events.len() < LONGEST_SHOWN {
                if let Some(start) = seen.insert(run.configuration.clone(), run.events.len()) {
                    let steps: Vec<Step> = run.events.iter().map(|event| event.step).collect();
                    return Some((steps[..start].to_vec(), steps[start..].to_vec()));
                }
                run.take(run.next_in_source(threads)?);
            }
            None
        };
        if let Some((lead_in, round)) = others
            .filter(|&threads| self.network.has_cycle(threads))
            .find_map(endless)
        {
            starvation.run.extend(lead_in);
            starvation.round = round;
        }
    }
}

/// Looks for a stuck run and for starvation, and tries to prove that there is neither at any capacity.
/// It leaves the network at the capacity of the outcome.
pub fn search(network: &mut Network, premises: Premises, budget: &Budget) -> Outcome {
    // Small groups go first, so that a large one cannot use up their budget.
    let mut groups = network.groups.clone();
    groups.sort_by_cached_key(|&group| network.size(group));
    let is_given = matches!(network.capacity, Capacity::Everywhere(_));
    let mut search = GroupSearch {
        network,
        premises,
        budget,
        is_cut_short: false,
    };
    let mut known: Vec<Knowledge> = groups.iter().map(|&group| search.endings(group)).collect();
    let for_settling = budget.spare(1, 0);
    let for_probing = budget.spare(1, 0);
    for (&group, known) in groups.iter().zip(&mut known) {
        if !known.endings.exhaustive {
            known.endings.settle(search.network, group, &for_settling);
            known.endings.probe(search.network, group, &for_probing);
        }
        known.progress = Some(search.progress(group, &known.endings));
    }
    // A deadlock is the verdict at any capacity.
    let mut reached = None;
    if !is_given && whole_run(&known, Ending::Unsafe).is_none() {
        reached = Some(budget.limited(premises.side_work.unwrap_or(u64::MAX), || {
            search.raise(&groups, &mut known)
        }));
        let capacity = known
            .iter()
            .map(|group| group.capacity)
            .max()
            .unwrap_or(search.network.capacity.messages());
        search.set_capacity(capacity);
        // A run that is blocked at a smaller capacity is no stuck run at this one.
        for (&group, known) in groups
            .iter()
            .zip(&mut known)
            .filter(|(_, known)| known.capacity < capacity && known.is_blocked())
        {
            known.endings = search.endings(group).endings;
        }
    }
    conclude(search, &groups, &known, reached)
}

fn whole_run(known: &[Knowledge], ending: Ending) -> Option<(usize, Vec<Step>)> {
    stuck_run(
        &known.iter().map(|group| &group.endings).collect::<Vec<_>>(),
        ending,
    )
}

fn conclude(
    mut search: GroupSearch,
    groups: &[Threads],
    known: &[Knowledge],
    reached: Option<usize>,
) -> Outcome {
    let is_partial = search.network.is_partial;
    let exhaustive = !is_partial && known.iter().all(|group| group.endings.exhaustive);
    let of_kind = |ending| {
        whole_run(known, ending)
            .filter(|_| !is_partial)
            .map(|(culprit, run)| (culprit, run, ending))
    };
    // Blocking in a search that was cut short might have been cured by raising, unless the user chose the capacity.
    let is_final =
        |&(culprit, ..): &(usize, _, _)| reached.is_none() || known[culprit].endings.exhaustive;
    let stuck = of_kind(Ending::Unsafe).or_else(|| of_kind(Ending::Blocked).filter(is_final));
    let verdict = match stuck.as_ref().map(|stuck| stuck.2) {
        Some(Ending::Unsafe) => Verdict::Unsafe,
        _ if !exhaustive => Verdict::Unknown,
        Some(_) => Verdict::Blocked,
        None if search.network.bound().is_none() => Verdict::Safe,
        None => Verdict::SafeWithinCapacity,
    };
    let is_cut_short = search.is_cut_short;
    let blocked = stuck
        .as_ref()
        .filter(|stuck| stuck.2 == Ending::Blocked)
        .map(|stuck| stuck.0);
    let shows_starvation = |index: usize| {
        search
            .shown_by(groups[index], &known[index].endings, Ending::Blocked)
            .is_some()
    };
    let larger = match (blocked, reached) {
        (None, _) => Larger::Untried,
        (Some(culprit), _) if shows_starvation(culprit) => Larger::Useless,
        (Some(_), Some(reached)) => Larger::BlockedUpTo(reached),
        (Some(culprit), None) => search.larger(groups[culprit], &known[culprit]),
    };

    let starving = |(index, group): (usize, &Knowledge)| match &group.progress {
        Some(Progress::Starves(starvation))
            if larger != Larger::Useless || blocked != Some(index) =>
        {
            Some((index, starvation.clone()))
        }
        _ => None,
    };
    let unshown = known
        .iter()
        .enumerate()
        .find_map(starving)
        .filter(|_| verdict != Verdict::Unsafe);
    let starvation = unshown.map(|(index, mut starvation)| {
        if starvation.round.is_empty() {
            search.add_round(
                &mut starvation,
                groups
                    .iter()
                    .copied()
                    .filter(|&group| group != groups[index]),
            );
        }
        starvation
    });
    let all = |holds: fn(&Progress) -> bool| {
        !is_partial
            && known
                .iter()
                .all(|group| group.progress.as_ref().is_some_and(holds))
    };
    let progress = match known.iter().any(Knowledge::has_fault) {
        true => Some(false),
        false => all(|progress| matches!(progress, Progress::Proved | Progress::WithinCapacity))
            .then_some(true),
    };
    let any_capacity = verdict != Verdict::Unsafe
        && (search.premises.are_proved || all(|progress| matches!(progress, Progress::Proved)));
    assert!(
        !(any_capacity && starvation.is_some()),
        "a system that is proved has no starvation"
    );
    let needs_room = any_capacity && verdict == Verdict::SafeWithinCapacity;
    let most = search.network.capacity.messages().max(MOST_CAPACITY);
    Outcome {
        verdict,
        least_capacity: needs_room
            .then(|| least_capacity(search.network, most, search.budget))
            .flatten(),
        stuck: stuck.map(|(_, run, ending)| (run, ending)),
        larger,
        starvation,
        progress: progress.or(search.premises.are_proved.then_some(true)),
        any_capacity,
        exhaustive,
        is_cut_short,
    }
}
