//! Which messages can arrive early: be sent to a participant before it takes another step.
//!
//! Walk along the choreography with the set of those who are *held up*, at first only that participant. An interaction
//! whose sender is held up holds up its receiver too. A path ends at its first message to the participant, and that
//! message arrives early if its sender is not held up.

use crate::automata::StateId;
use crate::choreography::{Action, Label, Names, NodeId, Participant};
use crate::search::{Budget, OverBudget, weight};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::hash::Hash;

/// An edge of the graph that is walked: its interaction and where that is written, if it has one, and where it leads.
pub type Hop<Point = StateId> = (Option<(Label, NodeId)>, Point);

/// The order of the walk. It decides which arrival is found first, and not whether there is one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    BreadthFirst,
    DepthFirst,
}

/// A message that arrives early.
pub struct Arrival<Point = StateId> {
    pub message: (Label, NodeId),
    /// Where its edge leads.
    pub point: Point,
    /// What those who are not held up do, up to and including its send.
    pub run: Vec<Action>,
}

/// The walk for the messages that can reach `receiver` while it does nothing.
pub struct EarlyArrivals<'a> {
    pub names: &'a Names,
    pub receiver: Participant,
    /// If given, only this one's messages count, and a path goes on past the others.
    pub sender: Option<Participant>,
    pub order: Order,
    pub budget: &'a Budget<'a>,
}

/// A point of the graph, and who is held up on the path there.
struct Place<Point> {
    point: Point,
    /// In order.
    held_up: Vec<Participant>,
    /// The place before, and the interaction from there.
    from: Option<(usize, Option<Label>)>,
}

impl<Point> Place<Point> {
    fn holds_up(&self, who: Participant) -> bool {
        self.held_up.binary_search(&who).is_ok()
    }
}

impl EarlyArrivals<'_> {
    /// The first early arrival from `start` on that is wanted. Until then, `is_wanted` is asked about every one.
    pub fn find<Point: Copy + Eq + Hash, I: Iterator<Item = Hop<Point>>>(
        &self,
        start: Point,
        hops: impl Fn(Point) -> I,
        mut is_wanted: impl FnMut(Label) -> bool,
    ) -> Result<Option<Arrival<Point>>, OverBudget> {
        let mut places = vec![Place {
            point: start,
            held_up: vec![self.receiver],
            from: None,
        }];
        let mut visits = FxHashMap::from_iter([(self.key(&places[0]), vec![0])]);
        let mut open = VecDeque::from([0]);
        while let Some(at) = match self.order {
            Order::BreadthFirst => open.pop_front(),
            Order::DepthFirst => open.pop_back(),
        } {
            for (message, point) in hops(places[at].point) {
                let mut next = Place {
                    point,
                    held_up: places[at].held_up.clone(),
                    from: Some((at, message.map(|(label, _)| label))),
                };
                if let Some(message @ (label, _)) = message {
                    let (sender, receiver) = self.names.channel(label);
                    let is_held_up = next.holds_up(sender);
                    if receiver == self.receiver && self.sender.is_none_or(|only| only == sender) {
                        if !is_held_up && is_wanted(label) {
                            let run = self.run(&places, &next);
                            return Ok(Some(Arrival {
                                message,
                                point,
                                run,
                            }));
                        }
                        continue;
                    }
                    if is_held_up && let Err(position) = next.held_up.binary_search(&receiver) {
                        next.held_up.insert(position, receiver);
                    }
                }
                let earlier: &mut Vec<usize> = visits.entry(self.key(&next)).or_default();
                let slots = next.held_up.len() * (1 + earlier.len());
                self.budget
                    .spend(weight::ENTRY + slots / weight::SLOTS_PER_UNIT)?;
                // Whatever arrives early from here does so with fewer held up too.
                let covers =
                    |&other: &usize| places[other].held_up.iter().all(|&who| next.holds_up(who));
                let is_hopeless = self.sender.is_some_and(|only| next.holds_up(only));
                if !is_hopeless && !earlier.iter().any(covers) {
                    earlier.push(places.len());
                    open.push_back(places.len());
                    places.push(next);
                }
            }
        }
        Ok(None)
    }

    /// Only places with one key are compared. Depth first, skipping any but an exact repeat could change which is found.
    fn key<Point: Copy>(&self, place: &Place<Point>) -> (Point, Vec<Participant>) {
        match self.order {
            Order::BreadthFirst => (place.point, Vec::new()),
            Order::DepthFirst => (place.point, place.held_up.clone()),
        }
    }

    /// What those who are not held up do on the path to a place.
    fn run<'p, Point>(
        &self,
        places: &'p [Place<Point>],
        mut place: &'p Place<Point>,
    ) -> Vec<Action> {
        let mut run = Vec::new();
        while let Some((before, label)) = place.from {
            if let Some(label) = label {
                let (sender, receiver) = self.names.channel(label);
                run.extend((!place.holds_up(receiver)).then_some(Action::Input(label)));
                run.extend((!place.holds_up(sender)).then_some(Action::Output(label)));
            }
            place = &places[before];
        }
        run.reverse();
        run
    }
}
