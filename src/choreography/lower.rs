//! From the syntax tree to terms. Links name terms by number, so this pass must keep numbering them as it does.

use super::term::Loop;
use super::{Choreography, Kind, Names, NodeId, Participant, Signal};
use crate::syntax::{Construct, Diagnostic, Errors, Name, Span, SyntaxId, Tree};

/// Loops round many participants multiply the size of a term, so their control messages have a limit too.
const MAX_CONTROL_MESSAGES: usize = 2_000_000;

/// The terms of a tree, or the reader's errors together with those of meaning.
pub fn lower(mut tree: Tree) -> Result<Choreography, Errors> {
    let mut term = Choreography::default();
    term.names = Names::new(std::mem::take(&mut tree.symbols), tree.size() / 2);
    term.warnings = std::mem::take(&mut tree.warnings);
    let errors = std::mem::take(&mut tree.errors);
    let mut lowering = Lowering {
        tree: &tree,
        term,
        errors,
        lowered: Vec::new(),
        broken: 0,
        open_loops: 0,
        loops: 0,
        controls: 0,
    };
    lowering.node(tree.root());
    Errors::check(lowering.errors).map(|()| lowering.term)
}

struct Lowering<'a> {
    tree: &'a Tree,
    term: Choreography,
    errors: Vec<Diagnostic>,
    /// The terms that await their parent.
    lowered: Vec<NodeId>,
    /// How many broken nodes have been passed.
    broken: usize,
    open_loops: usize,
    loops: usize,
    controls: usize,
}

impl Lowering<'_> {
    /// Adds one term to `lowered`.
    fn node(&mut self, node: SyntaxId) {
        let span = self.tree.span(node);
        let base = self.lowered.len();
        let kind = match *self.tree.construct(node) {
            Construct::Empty => Kind::Empty,
            Construct::Exit => self.exit(span),
            Construct::Interaction {
                sender,
                receiver,
                message,
            } => self.interaction(sender, receiver, message),
            Construct::Sequence => self.parts(node, Kind::Sequence),
            Construct::Parallel | Construct::Multicast => self.parts(node, Kind::Parallel),
            Construct::Choice(chooser) => {
                let chooser = chooser.map(|name| self.participant(name));
                self.parts(node, Kind::Choice(chooser))
            }
            Construct::Repeat(controller) => self.repeat(node, controller),
            Construct::Broken(_) => {
                self.broken += 1;
                self.parts(node, Kind::Sequence)
            }
        };
        // A `sel` with one branch is a pair of brackets.
        if self.lowered.len() != base + 1 || matches!(kind, Kind::Loop(_)) {
            let id = self.term.push(kind, span, &self.lowered[base..]);
            self.lowered.truncate(base);
            self.lowered.push(id);
        }
    }

    fn parts(&mut self, node: SyntaxId, kind: Kind) -> Kind {
        for &child in self.tree.children(node) {
            self.node(child);
        }
        kind
    }

    fn participant(&mut self, name: Name) -> Participant {
        self.term.names.add_participant(name.symbol)
    }

    fn exit(&mut self, span: Span) -> Kind {
        if self.open_loops > 0 {
            let message =
                "`(o)` is read as empty here; ChorGram would leave the loop at this point";
            self.term.warnings.push(Diagnostic::new(span, message));
        }
        Kind::Empty
    }

    fn interaction(&mut self, sender: Name, receiver: Name, message: Name) -> Kind {
        let channel = (self.participant(sender), self.participant(receiver));
        if channel.0 == channel.1 {
            let name = self.term.names.participant(channel.0);
            let message = format!("{name} cannot send to itself: sender and receiver must differ");
            self.errors.push(Diagnostic::new(receiver.span, message));
        }
        Kind::Interaction(self.term.names.add_label(channel, message.symbol, None))
    }

    fn repeat(&mut self, node: SyntaxId, controller: Name) -> Kind {
        let body = self.tree.children(node)[0];
        // Participants are numbered in the order of the text, and `* G @ P` names P last.
        if controller.span.start < self.tree.span(body).start {
            self.participant(controller);
        }
        self.loops += 1;
        let number = self.loops;
        let broken = self.broken;
        self.open_loops += 1;
        self.node(body);
        self.open_loops -= 1;
        if self.broken > broken || self.controls > MAX_CONTROL_MESSAGES {
            return Kind::Sequence;
        }
        self.control(self.tree.span(node), number, controller)
            .unwrap_or_else(|error| {
                self.errors.push(error);
                Kind::Sequence
            })
    }

    /// The loop round the term that was lowered last.
    fn control(&mut self, span: Span, number: usize, written: Name) -> Result<Kind, Diagnostic> {
        let controller = self.participant(written);
        let mut others = self.term.participants(self.term.root());
        let names = &mut self.term.names;
        let Some(index) = others
            .iter()
            .position(|&participant| participant == controller)
        else {
            let name = names.participant(controller);
            return Err(Diagnostic::new(
                written.span,
                format!("{name} decides this loop but takes no part in its body"),
            ));
        };
        others.remove(index);
        self.controls += 2 * others.len();
        if self.controls > MAX_CONTROL_MESSAGES {
            return Err(Diagnostic::new(
                span,
                "the loops need more than the limit of 2,000,000 control messages",
            ));
        }
        let [again, done] = [Signal::Again, Signal::Done].map(|signal| {
            let message = names.symbols.intern(&format!("{signal}@{number}"));
            others
                .iter()
                .map(|&other| names.add_label((controller, other), message, Some(signal)))
                .collect()
        });
        Ok(Kind::Loop(Box::new(Loop {
            controller,
            again,
            done,
        })))
    }
}

#[cfg(test)]
mod tests {
    use crate::syntax::parse;
    use crate::testing::term;

    #[test]
    fn terms_are_numbered_in_post_order_and_brackets_get_no_number() {
        let term = term("sel A { (A => B, C: m) }; repeat A { { A -> B: n } }");
        let nouns: Vec<&str> = term
            .subterms(term.root())
            .map(|node| term.noun(node))
            .collect();
        assert_eq!(
            nouns,
            [
                "interaction",
                "interaction",
                "parallel composition",
                "interaction",
                "loop",
                "sequence"
            ]
        );
    }

    #[test]
    fn errors_of_meaning_are_reported_beside_those_of_syntax() {
        let errors = super::lower(parse(
            "A -> A: m;\nrepeat C { A -> B: m };\nrepeat C { C -> }",
        ))
        .unwrap_err();
        let messages: Vec<&str> = errors
            .all()
            .iter()
            .map(|error| &error.message[..14])
            .collect();
        assert_eq!(
            messages,
            ["A cannot send ", "C decides this", "expected the r"]
        );
    }
}
