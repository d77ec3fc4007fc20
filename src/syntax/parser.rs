//! The parser of g-choreographies. It recurses on brackets only, never on the length of a sequence.

use super::cursor::{Cursor, Parsed, clip};
use super::lexer::Token;
use super::{Choreography, Diagnostic, Kind, Lines, Loop, MAX_DEPTH, NodeId, Participant, Span, foreign};

/// Loops round many participants multiply the size of a term, so their control messages have a limit too.
const MAX_CONTROL_MESSAGES: usize = 2_000_000;

pub fn parse(text: &str) -> Parsed<Choreography> {
    let mut parser = Parser {
        at: Cursor::new(text)?,
        term: Choreography::default(),
        depth: 0,
        open_loops: 0,
        loops: 0,
        controls: 0,
    };
    parser.file().map_err(|error| foreign::explain(text, error))?;
    Ok(parser.term)
}

struct Parser<'a> {
    at: Cursor<'a>,
    term: Choreography,
    depth: usize,
    open_loops: usize,
    loops: usize,
    controls: usize,
}

impl Parser<'_> {
    fn file(&mut self) -> Parsed<()> {
        if self.at.token() == Token::End {
            self.term.push(Kind::Empty, Span::default(), &[]);
            return Ok(());
        }
        self.expression()?;
        match self.at.token() {
            Token::End => Ok(()),
            Token::CloseParen | Token::CloseBrace => {
                Err(Diagnostic::new(self.at.span(), format!("this `{}` closes no bracket", self.at.word())))
            }
            _ => Err(self.at.expected("`;`, `|`, `+` or the end of the text")),
        }
    }

    /// One operand stands for itself; several make a node that runs from `start` to the last token taken.
    fn join(&mut self, kind: Kind, start: Span, operands: &[NodeId]) -> NodeId {
        match operands {
            [only] => *only,
            _ => self.term.push(kind, start.to(self.at.previous), operands),
        }
    }

    fn expression(&mut self) -> Parsed<NodeId> {
        let start = self.at.span();
        let mut operands = vec![self.sequence()?];
        let operator = self.at.token();
        let (kind, other) = match operator {
            Token::Bar => (Kind::Parallel, Token::Plus),
            Token::Plus => (Kind::Choice(None), Token::Bar),
            _ => return Ok(operands[0]),
        };
        let (mut left, mut last) = (start, start);
        loop {
            let end = self.at.previous;
            if !self.at.eat(operator) {
                break;
            }
            (left, last) = (start.to(end), self.at.span());
            operands.push(self.sequence()?);
        }
        if self.at.token() == other {
            return Err(self.ambiguous(left, last.to(self.at.previous)));
        }
        Ok(self.join(kind, start, &operands))
    }

    #[cold]
    fn ambiguous(&mut self, left: Span, middle: Span) -> Diagnostic {
        let span = self.at.span();
        let (first, second) = if self.at.token() == Token::Plus { ('|', '+') } else { ('+', '|') };
        self.at.take();
        let start = self.at.span();
        let quote = |text: &str, span: Span| clip(&text[span.range()]);
        let c = self.sequence().map_or("…".to_owned(), |_| quote(self.at.text, start.to(self.at.previous)));
        let (a, b) = (quote(self.at.text, left), quote(self.at.text, middle));
        let readings = format!("`({a} {first} {b}) {second} {c}` or `{a} {first} ({b} {second} {c})`");
        Diagnostic::new(span, format!("`|` and `+` side by side need brackets: write either {readings}"))
    }

    fn sequence(&mut self) -> Parsed<NodeId> {
        use Token::*;
        let start = self.at.span();
        let mut steps = vec![self.operand()?];
        while self.at.eat(Semicolon)
            && !matches!(self.at.token(), End | CloseParen | CloseBrace | Plus | Bar | At)
            && !self.at.at_keyword("unless")
        {
            steps.push(self.operand()?);
        }
        let node = self.join(Kind::Sequence, start, &steps);
        if self.at.at_keyword("unless") {
            self.guard()?;
        }
        Ok(node)
    }

    fn guard(&mut self) -> Parsed<()> {
        use Token::*;
        let start = self.at.span();
        self.at.take();
        loop {
            self.at.participant("the participant of a guard, as in `unless A % text`")?;
            self.at.expect(Percent, "`%` and the guard's text")?;
            let (before, mut open) = (self.at.previous, 0usize);
            loop {
                match self.at.token() {
                    // An arrow here means a missing separator: skipping it would drop an interaction unseen.
                    End | OpenComment | Arrow | Multicast | OpenBrace | CloseBrace | Semicolon => break,
                    Comma | Plus | Bar | At | CloseParen if open == 0 => break,
                    OpenParen => open += 1,
                    CloseParen => open -= 1,
                    _ => {}
                }
                self.at.take();
            }
            if self.at.previous == before {
                return Err(self.at.expected("the guard's text"));
            }
            if !self.at.eat(Comma) {
                self.warn(start, "this guard is ignored: any branch may be chosen, whatever the data");
                return Ok(());
            }
        }
    }

    fn warn(&mut self, start: Span, message: &str) {
        self.term.warnings.push(Diagnostic::new(start.to(self.at.previous), message));
    }

    fn operand(&mut self) -> Parsed<NodeId> {
        let start = self.at.span();
        match self.at.token() {
            Token::OpenParen => self.nested(Self::parenthesised),
            Token::OpenBrace => self.nested(|parser| parser.braced(Self::expression)),
            Token::Star => self.nested(Self::starred),
            Token::Name if self.at.at_keyword("sel") || self.at.at_keyword("branch") => self.nested(Self::selection),
            Token::Name if self.at.at_keyword("repeat") => self.nested(Self::repetition),
            Token::Name if self.at.at_keyword("0") => {
                self.at.take();
                Ok(self.term.push(Kind::Empty, start, &[]))
            }
            _ => self.interaction(),
        }
    }

    fn nested(&mut self, inside: fn(&mut Self) -> Parsed<NodeId>) -> Parsed<NodeId> {
        if self.depth == MAX_DEPTH {
            return Err(Diagnostic::new(self.at.span(), "brackets are nested deeper than the limit of 256"));
        }
        self.depth += 1;
        let node = inside(self)?;
        self.depth -= 1;
        Ok(node)
    }

    fn close(&mut self, open: Span, token: Token, symbol: char) -> Parsed<()> {
        if self.at.eat(token) {
            return Ok(());
        }
        let (line, column) = Lines::new(self.at.text).locate(open.start);
        let bracket = &self.at.text[open.range()];
        Err(self
            .at
            .expected(&format!("`;`, `|`, `+` or the `{symbol}` for the `{bracket}` at line {line}, column {column}")))
    }

    fn parenthesised(&mut self) -> Parsed<NodeId> {
        let open = self.at.span();
        self.at.take();
        if self.at.word() == "o" && self.at.second() == Token::CloseParen {
            self.at.take();
            self.at.take();
            if self.open_loops > 0 {
                self.warn(open, "`(o)` is read as empty here; ChorGram would leave the loop at this point");
            }
            return Ok(self.term.push(Kind::Empty, open.to(self.at.previous), &[]));
        }
        let node = self.expression()?;
        self.close(open, Token::CloseParen, ')')?;
        Ok(node)
    }

    fn braced<T>(&mut self, inside: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let open = self.at.span();
        self.at.expect(Token::OpenBrace, "`{`")?;
        let result = inside(self)?;
        self.close(open, Token::CloseBrace, '}')?;
        Ok(result)
    }

    fn selection(&mut self) -> Parsed<NodeId> {
        let start = self.at.span();
        self.at.take();
        let named = self.at.token() != Token::OpenBrace;
        let chooser = if named { Some(self.participant("`{`, or the participant who chooses")?) } else { None };
        let branches = self.braced(Self::branches)?;
        Ok(self.join(Kind::Choice(chooser), start, &branches))
    }

    fn branches(&mut self) -> Parsed<Vec<NodeId>> {
        let mut branches = Vec::new();
        loop {
            let start = self.at.span();
            let mut threads = vec![self.sequence()?];
            while self.at.eat(Token::Bar) {
                threads.push(self.sequence()?);
            }
            branches.push(self.join(Kind::Parallel, start, &threads));
            if !self.at.eat(Token::Plus) {
                return Ok(branches);
            }
        }
    }

    fn repetition(&mut self) -> Parsed<NodeId> {
        let start = self.at.span();
        self.at.take();
        let controller = self.controller()?;
        let number = self.open_loop();
        let body = self.braced(Self::expression)?;
        self.close_loop(start, number, controller, body)
    }

    fn starred(&mut self) -> Parsed<NodeId> {
        let start = self.at.span();
        self.at.take();
        let number = self.open_loop();
        let body = self.expression()?;
        self.close(start, Token::At, '@')?;
        let controller = self.controller()?;
        self.close_loop(start, number, controller, body)
    }

    fn controller(&mut self) -> Parsed<(Participant, Span)> {
        Ok((self.participant("the participant who decides whether to repeat")?, self.at.previous))
    }

    fn open_loop(&mut self) -> usize {
        self.open_loops += 1;
        self.loops += 1;
        self.loops
    }

    fn close_loop(&mut self, start: Span, number: usize, by: (Participant, Span), body: NodeId) -> Parsed<NodeId> {
        self.open_loops -= 1;
        let (controller, written) = by;
        let mut others = self.term.participants(body);
        let Some(index) = others.iter().position(|&participant| participant == controller) else {
            let name = self.term.names.participant(controller);
            return Err(Diagnostic::new(written, format!("{name} decides this loop but takes no part in its body")));
        };
        others.remove(index);
        self.controls += 2 * others.len();
        if self.controls > MAX_CONTROL_MESSAGES {
            return Err(Diagnostic::new(start, "the loops need more than the limit of 2,000,000 control messages"));
        }
        let mut control = |word: &str| {
            let message = format!("{word}@{number}");
            others.iter().map(|&other| self.term.names.add_label(controller, other, &message)).collect()
        };
        let repeat = Loop { controller, again: control("again"), done: control("done") };
        Ok(self.term.push(Kind::Loop(Box::new(repeat)), start.to(self.at.previous), &[body]))
    }

    fn participant(&mut self, expected: &str) -> Parsed<Participant> {
        let name = self.at.participant(expected)?;
        Ok(self.term.names.add_participant(name))
    }

    fn receiver(&mut self, sender: Participant) -> Parsed<Participant> {
        let receiver = self.participant("the receiver's name")?;
        if receiver == sender {
            let name = self.term.names.participant(sender);
            let message = format!("{name} cannot send to itself: sender and receiver must differ");
            return Err(Diagnostic::new(self.at.previous, message));
        }
        Ok(receiver)
    }

    fn interaction(&mut self) -> Parsed<NodeId> {
        let start = self.at.span();
        let sender = self.participant("an interaction such as `A -> B: m`, `0`, a bracket, `sel` or `repeat`")?;
        let multicast = self.at.eat(Token::Multicast);
        if !multicast {
            self.at.expect(Token::Arrow, "`->` after the sender")?;
        }
        let (first, mut more) = (self.receiver(sender)?, Vec::new());
        while multicast && self.at.eat(Token::Comma) {
            more.push(self.receiver(sender)?);
        }
        let several = self.at.token() == Token::Comma;
        self.at
            .expect(Token::Colon, if several { "`:` (use `=>` for several receivers)" } else { "`:` and a message" })?;
        let message = self.at.expect(Token::Name, "the message's name")?;
        let span = start.to(self.at.previous);
        let mut send = |receiver| {
            let label = self.term.names.add_label(sender, receiver, message);
            self.term.push(Kind::Interaction(label), span, &[])
        };
        if more.is_empty() {
            return Ok(send(first));
        }
        let threads: Vec<NodeId> = std::iter::once(first).chain(more).map(send).collect();
        Ok(self.join(Kind::Parallel, start, &threads))
    }
}
