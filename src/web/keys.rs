//! Stepping through a construction or a run, and the keys that work anywhere outside a text field.

use super::app::{App, Message};
use crate::formats::link::{Mode, View};
use crate::views::Change;
use web_sys::Element;
use yew::prelude::*;

/// The views that the walk-through passes through, in order.
const WALK: [View; 3] = [View::Projections, View::Tau, View::Product];

impl App {
    /// The step that the page is on. The state knows it before the drawing does, which matters when keys come fast.
    pub(super) fn position(&self) -> Option<(usize, usize)> {
        let frame = self.frame().filter(|frame| frame.view == self.state.view)?;
        match frame.simulator {
            Some(_) => {
                let count = if self.engine.is_busy() { self.state.run.len() + 1 } else { frame.stepper.count };
                Some((self.state.step.unwrap_or(count).min(count - 1), count))
            }
            None => self.state.step.map(|step| (step.min(frame.stepper.count.saturating_sub(1)), frame.stepper.count)),
        }
    }

    /// The simulator's move with this number, from 0.
    pub(super) fn make_move(&self, index: usize) -> Option<Change> {
        let frame = self.frame()?;
        Some(Change::Move(frame.stepper.at?, Some(frame.simulator.as_ref()?.moves.get(index)?.1.clone())))
    }

    /// One step on or back. The walk-through carries on into the next view; a run, with its first possible move.
    pub(super) fn step(&self, forward: bool) -> Option<Change> {
        let (at, count) = self.position()?;
        let next = if forward { Some(at + 1).filter(|&next| next < count) } else { at.checked_sub(1) };
        next.map(|next| Change::Step(Some(next))).or_else(|| {
            match WALK.iter().position(|&view| view == self.state.view) {
                Some(index) => Some(Change::WalkInto(
                    *WALK.get(if forward { index + 1 } else { index.checked_sub(1)? })?,
                    !forward,
                )),
                None => self.make_move(0).filter(|_| forward),
            }
        })
    }

    pub(super) fn wants_key(event: &KeyboardEvent) -> bool {
        let in_field = event
            .target_dyn_into::<Element>()
            .and_then(|target| target.closest(".cm-editor, input, select, textarea, dialog").ok()?);
        in_field.is_none()
            && !event.default_prevented()
            && !(event.ctrl_key() || event.meta_key() || event.alt_key() || event.shift_key())
    }

    pub(super) fn key(&self, key: &str) -> Option<Message> {
        let (running, presenting) = (self.state.view == View::Run, self.state.mode == Mode::Present);
        let turn = |forward: bool| {
            let neighbour = (self.state.view as usize).checked_add_signed(if forward { 1 } else { -1 });
            self.step(forward)
                .or_else(|| View::ALL.get(neighbour.filter(|_| presenting)?).map(|&view| Change::View(view)))
        };
        let change = match key {
            // Presentation remotes send the page keys.
            "ArrowRight" | "PageDown" => turn(true),
            "ArrowLeft" | "PageUp" => turn(false),
            "Home" if running => Some(Change::Move(0, None)),
            "r" if running => return Some(Message::Play(self.playing.is_none())),
            "Escape" if self.state.step.is_some() && !running => Some(Change::Step(None)),
            "Escape" if presenting => Some(Change::Mode(Mode::Edit)),
            "Escape" => Some(Change::Select(None)),
            digit => self.make_move(digit.parse::<usize>().ok()?.checked_sub(1)?),
        };
        change.map(Message::Change)
    }
}
