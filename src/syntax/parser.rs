//! The parser of g-choreographies. It recurses on brackets only, never on the length of a sequence.
//!
//! After an error it skips to the next operand and goes on, so one reading finds the errors of several lines.

use super::cursor::{Cursor, Parsed, clip};
use super::decision::Condition;
use super::families::{Family, Joining, Prefix};
use super::lexer::{LINE_ENDS, Token, tokens};
use super::limits::{MAX_DEPTH, MAX_ERRORS, MAX_SOURCE, TOO_DEEP};
use super::writing::insertion;
use super::{
    Construct, Cure, Diagnostic, Each, Lines, Name, Signature, Span, Tree, appendix, claim,
    foreign, slips, touching,
};

/// Reads a text as far as it can be read. The tree holds the errors.
pub fn parse(text: &str) -> Tree {
    let mut tree = Tree::with_capacity(text.len().min(MAX_SOURCE) / USUAL_INTERACTION);
    let start = tree.mark();
    let mut rest = Ok(());
    let read = match Cursor::new(text) {
        Ok(at) => {
            let mut parser = Parser {
                at,
                tree: &mut tree,
                depth: 0,
                open_parts: 0,
                stumbles: 0,
                receivers: Vec::new(),
            };
            let read = parser.file();
            if read.is_ok() && parser.at_block() {
                rest = appendix::read(&mut parser.at, parser.tree);
            }
            read
        }
        Err(error) => {
            tree.errors.push(error);
            Err(GiveUp)
        }
    };
    if read.is_err() {
        tree.wrap(start, broken(), Span::default());
    }
    if let Some(error) = tree
        .errors
        .first()
        .and_then(|first| foreign::explain(text, first))
    {
        tree.errors = vec![error];
    } else {
        slips::explain(text, &mut tree.errors);
    }
    tree.errors.extend(rest.err());
    tree.warnings.extend(touching::warnings(text));
    tree
}

/// The bytes of an interaction in a long text, to guess how many it has.
const USUAL_INTERACTION: usize = 16;

const HOLE: &str = "ChorGram's contexts, with a hole `[]`, are not read: write the part out";

/// The keywords that can follow the name of a participant.
const AFTER_A_NAME: [&str; 7] = ["in", "&", "unless", "gia", "ia", "heard", "claim"];

fn broken() -> Construct {
    Construct::Broken(Box::default())
}

/// The text is too deep or too broken to read on.
struct GiveUp;

type Going = Result<(), GiveUp>;

/// Why an operand was not read.
enum Failure {
    Error(Diagnostic),
    GiveUp,
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Failure::Error(error)
    }
}

impl From<GiveUp> for Failure {
    fn from(_: GiveUp) -> Self {
        Failure::GiveUp
    }
}

type Operand = Result<(), Failure>;

struct Parser<'a> {
    at: Cursor<'a>,
    tree: &'a mut Tree,
    depth: usize,
    /// How many definitions of parts it is in.
    open_parts: usize,
    /// How many errors were met, reported or not.
    stumbles: usize,
    /// Those of the interaction that is being read.
    receivers: Vec<Name>,
}

impl Parser<'_> {
    fn file(&mut self) -> Going {
        let mark = self.tree.mark();
        self.declarations()?;
        if self.at.kind() == Token::End {
            self.tree.leaf(Construct::Empty, Span::default());
            return Ok(());
        }
        self.expression()?;
        while self.at.kind() != Token::End && !self.at_block() {
            self.report(match self.at.kind() {
                Token::CloseParen | Token::CloseBrace => Diagnostic::new(
                    self.at.span(),
                    format!("this `{}` closes no bracket", self.at.peek()),
                ),
                _ => self.at.expected("`;`, `|`, `+` or the end of the text"),
            })?;
            self.resume(Self::expression)?;
        }
        self.tree.join(mark, broken(), Span::default());
        Ok(())
    }

    /// A second error on one line is most often an echo of the first, and is not reported.
    fn report(&mut self, error: Diagnostic) -> Going {
        let since = |earlier: &Diagnostic| self.at.text.get(earlier.span.to(error.span).range());
        if self
            .tree
            .errors
            .last()
            .is_none_or(|earlier| since(earlier).is_some_and(|text| text.contains(LINE_ENDS)))
        {
            self.tree.errors.push(error);
        }
        self.stumbles += 1;
        if self.stumbles < MAX_ERRORS {
            Ok(())
        } else {
            Err(GiveUp)
        }
    }

    /// Whether an automaton or a claim opens here, which ends the choreography.
    fn at_block(&self) -> bool {
        appendix::is_next(&self.at)
    }

    fn at_operand(&self) -> bool {
        match self.at.kind() {
            Token::OpenParen | Token::OpenBrace | Token::Star => true,
            Token::Name | Token::Quoted => {
                matches!(self.at.second_kind(), Token::Arrow | Token::Multicast)
                    || matches!(
                        self.at.peek(),
                        "sel" | "branch" | "repeat" | "rec" | "continue" | "let" | "do"
                    )
                    || self.at_each().is_some()
            }
            _ => false,
        }
    }

    /// Whether the hole of a ChorGram context comes next. To the lexer it is an empty comment.
    fn at_hole(&self) -> bool {
        self.at.text[self.at.previous.range().end..]
            .trim_start()
            .starts_with("[]")
    }

    fn at_boundary(&self) -> bool {
        use Token::*;
        matches!(
            self.at.kind(),
            End | Semicolon | Plus | Bar | CloseParen | CloseBrace
        ) || self.at_block()
    }

    fn skip_rest_of_operand(&mut self) {
        while !self.at_boundary() && !self.at_operand() {
            self.at.take();
        }
    }

    /// Goes on from a token that cannot follow what was read.
    fn resume(&mut self, inside: fn(&mut Self) -> Going) -> Going {
        if !self.at_operand() {
            self.at.take();
            self.skip_rest_of_operand();
            while self.at.eat(Token::Semicolon)
                || self.at.eat(Token::Plus)
                || self.at.eat(Token::Bar)
            {}
        }
        if self.at_operand() {
            inside(self)
        } else {
            Ok(())
        }
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.at.previous)
    }

    fn expression(&mut self) -> Going {
        let mark = self.tree.mark();
        let start = self.at.span();
        self.sequence()?;
        let operator = self.at.kind();
        let construct = match operator {
            Token::Bar => Construct::Parallel,
            Token::Plus => Construct::Choice(None),
            _ => return Ok(()),
        };
        let mut left = start;
        let mut last = start;
        while matches!(self.at.kind(), Token::Bar | Token::Plus) {
            if self.at.kind() == operator {
                left = self.since(start);
                self.at.take();
                last = self.at.span();
                self.sequence()?;
            } else {
                self.ambiguous(left, self.since(last))?;
            }
        }
        self.tree.wrap(mark, construct, self.since(start));
        Ok(())
    }

    #[cold]
    fn ambiguous(&mut self, left: Span, middle: Span) -> Going {
        let span = self.at.span();
        let (first, second) = if self.at.kind() == Token::Plus {
            ('|', '+')
        } else {
            ('+', '|')
        };
        self.at.take();
        let start = self.at.span();
        // The error is about the operator, so it goes before any in the operand after it.
        let reported = self.tree.errors.len();
        self.report(Diagnostic::new(span, ""))?;
        let is_reported = self.tree.errors.len() > reported;
        let stumbles = self.stumbles;
        let read = self.sequence();
        let quote = |span: Span| clip(self.at.text.get(span.range()).unwrap_or_default());
        let [a, b] = [left, middle].map(quote);
        let c = if self.stumbles == stumbles {
            quote(self.since(start))
        } else {
            "…".to_owned()
        };
        if is_reported {
            let readings =
                format!("`({a} {first} {b}) {second} {c}` or `{a} {first} ({b} {second} {c})`");
            self.tree.errors[reported].message =
                format!("`|` and `+` side by side need brackets: write either {readings}");
        }
        read
    }

    fn sequence(&mut self) -> Going {
        use Token::*;
        let mark = self.tree.mark();
        let start = self.at.span();
        loop {
            let is_whole = self.step()?;
            let goes_on = self.at.eat(Semicolon) || (!is_whole && self.at_operand());
            if self.open_parts > 0 && self.at_hole() {
                self.report(Diagnostic::new(self.at.previous, HOLE))?;
            }
            if !goes_on
                || self.at_block()
                || matches!(
                    self.at.kind(),
                    End | CloseParen | CloseBrace | Plus | Bar | At
                )
                || ["unless", "in", "&"]
                    .iter()
                    .any(|keyword| self.at.at_keyword(keyword))
            {
                break;
            }
        }
        self.tree.join(mark, Construct::Sequence, self.since(start));
        if self.at.at_keyword("unless")
            && let Err(error) = self.guard(start)
        {
            self.report(error)?;
            self.skip_rest_of_operand();
        }
        Ok(())
    }

    /// Adds one node, and says whether it is the whole operand.
    fn step(&mut self) -> Result<bool, GiveUp> {
        let mark = self.tree.mark();
        let start = self.at.span();
        if self.open_parts > 0 && self.at_hole() {
            self.report(Diagnostic::new(self.at.previous, HOLE))?;
        }
        match self.operand() {
            Ok(()) => Ok(true),
            Err(Failure::GiveUp) => Err(GiveUp),
            Err(Failure::Error(error)) => {
                self.report(error)?;
                self.skip_rest_of_operand();
                self.tree.wrap(mark, broken(), start);
                Ok(false)
            }
        }
    }

    /// `guarded` is where the sequence before it starts.
    fn guard(&mut self, guarded: Span) -> Parsed<()> {
        use Token::*;
        let start = self.at.span();
        self.at.take();
        loop {
            self.at
                .participant("the participant of a guard, as in `unless A % text`")?;
            self.at.expect(Percent, "`%` and the guard's text")?;
            self.at.expect(GuardText, "the guard's text")?;
            let mut before_claim = None;
            while self.at.kind() == GuardText {
                if before_claim.is_none() && claim::is_in_guard(&self.at) {
                    before_claim = Some(self.at.previous);
                }
                self.at.take();
            }
            if !self.at.eat(Comma) {
                self.warn_of_guard(guarded, self.since(start), before_claim);
                return Ok(());
            }
            if self.at.second_kind() != Percent {
                self.eat_keyword("unless");
            }
        }
    }

    /// `before_claim` is the last token of the guard as it was meant, if a claim has become a part of its text.
    fn warn_of_guard(&mut self, guarded: Span, guard: Span, before_claim: Option<Span>) {
        let mut lines = self.at.text[guard.range()].lines();
        let has_claim =
            before_claim.is_some() || lines.any(|line| line.trim_start().starts_with("claim "));
        let message = match has_claim {
            true => {
                "this guard is ignored, and the claim after it is read as a part of it: put the choreography in brackets"
            }
            false => "this guard is ignored: any branch may be chosen, whatever the data",
        };
        let cure = before_claim.map(|last| Cure {
            title: "End the guard with brackets".to_owned(),
            edits: vec![insertion(guarded.start, "{ "), insertion(last.end, " }")],
        });
        self.tree.has_claim_in_guard |= cure.is_some();
        self.tree.warnings.push(Diagnostic {
            cures: cure.into_iter().collect(),
            ..Diagnostic::new(guard, message)
        });
    }

    fn operand(&mut self) -> Operand {
        match self.at.kind() {
            Token::OpenParen => self.nested(Self::parenthesised),
            Token::OpenBrace => self.nested(|parser| parser.braced(Self::expression)),
            Token::Star => self.nested(Self::starred),
            Token::Name if !matches!(self.at.second_kind(), Token::Arrow | Token::Multicast) => {
                match self.at.peek() {
                    _ if self.at_each().is_some() => self.nested(Self::each),
                    _ if self.at_declaration() => Err(self.late_declaration().into()),
                    "sel" | "branch" => self.nested(Self::selection),
                    "repeat" => self.nested(Self::repetition),
                    "rec" => self.nested(Self::recursion),
                    "let" => self.nested(Self::definitions),
                    "continue" => Ok(self.jump()?),
                    "if" => self.nested(Self::decision),
                    "do" => Ok(self.copy()?),
                    "0" => {
                        self.at.take();
                        self.tree.leaf(Construct::Empty, self.at.previous);
                        Ok(())
                    }
                    _ => Ok(self.interaction()?),
                }
            }
            _ => Ok(self.interaction()?),
        }
    }

    fn nested(&mut self, inside: fn(&mut Self) -> Operand) -> Operand {
        if self.depth == MAX_DEPTH {
            self.tree
                .errors
                .push(Diagnostic::new(self.at.span(), TOO_DEEP));
            return Err(Failure::GiveUp);
        }
        self.depth += 1;
        let read = inside(self);
        self.depth -= 1;
        read
    }

    /// Reads from after the bracket at `open` to its partner.
    fn enclosed(
        &mut self,
        open: Span,
        closer: (Token, char),
        inside: fn(&mut Self) -> Going,
    ) -> Going {
        let mark = self.tree.mark();
        inside(self)?;
        if !self.at.eat(closer.0) {
            self.unclosed(open, closer, inside)?;
            self.tree.wrap(mark, broken(), self.since(open));
        }
        Ok(())
    }

    #[cold]
    fn unclosed(
        &mut self,
        open: Span,
        (token, symbol): (Token, char),
        inside: fn(&mut Self) -> Going,
    ) -> Going {
        let (line, column) = Lines::new(&self.at.text[..open.range().start]).locate(open.start);
        let bracket = &self.at.text[open.range()];
        let wanted = format!(
            "`;`, `|`, `+` or the `{symbol}` for the `{bracket}` at line {line}, column {column}"
        );
        while !self.at.eat(token) {
            self.report(self.at.expected(&wanted))?;
            // The wrong kind of bracket was probably meant for this one.
            if self.at.kind() == Token::End
                || self.at_block()
                || self.at.eat(Token::CloseParen)
                || self.at.eat(Token::CloseBrace)
            {
                break;
            }
            self.resume(inside)?;
        }
        Ok(())
    }

    fn parenthesised(&mut self) -> Operand {
        let open = self.at.span();
        self.at.take();
        if self.at.peek() == "o" && self.at.second_kind() == Token::CloseParen {
            self.at.take();
            self.at.take();
            self.tree.leaf(Construct::Exit, self.since(open));
            return Ok(());
        }
        Ok(self.enclosed(open, (Token::CloseParen, ')'), Self::expression)?)
    }

    fn braced(&mut self, inside: fn(&mut Self) -> Going) -> Operand {
        self.at.expect(Token::OpenBrace, "`{`")?;
        Ok(self.enclosed(self.at.previous, (Token::CloseBrace, '}'), inside)?)
    }

    fn selection(&mut self) -> Operand {
        let mark = self.tree.mark();
        let start = self.at.span();
        self.at.take();
        let named = self.at.kind() != Token::OpenBrace;
        let chooser = if named {
            Some(self.participant("`{`, or the participant who chooses")?)
        } else {
            None
        };
        self.braced(Self::branches)?;
        self.tree
            .wrap(mark, Construct::Choice(chooser), self.since(start));
        Ok(())
    }

    /// The text of the token after the next two.
    fn third(&self) -> &str {
        let rest = &self.at.text[self.at.span().range().start..];
        let mut code = tokens(rest).filter(|(token, _)| !token.is_comment());
        code.nth(2).map_or("", |(_, span)| &rest[span.range()])
    }

    fn at_declaration(&self) -> bool {
        self.at.peek() == "family"
            && self.at.second_kind().is_name()
            && !matches!(self.third(), "->" | "=>")
    }

    fn declarations(&mut self) -> Going {
        while self.at_declaration() {
            if let Err(error) = self.declaration() {
                // Each use of the family would be an error too.
                self.report(error)?;
                return Err(GiveUp);
            }
            self.at.eat(Token::Semicolon);
        }
        Ok(())
    }

    fn declaration(&mut self) -> Parsed<()> {
        self.at.take();
        let name = self.plain_participant("the name of a family")?;
        (self.at).expect(Token::Equals, "`=` and a size, as in `family Worker = 3`")?;
        let start = self.at.span();
        let least = self.size()?;
        let is_range = self.eat_keyword("to");
        let most = if is_range { self.size()? } else { least };
        let sizes_span = self.since(start);
        let rest = self.at.text[sizes_span.range().end..].trim_start_matches(' ');
        let after_dots =
            (rest.strip_prefix("..")).map(|own| own.trim_start_matches(['.', '=', ' ']));
        if after_dots.is_some_and(|own| own.starts_with(|c: char| c.is_ascii_digit())) {
            let message = "`..` starts a comment: write a range of sizes with `to`, as in `2 to 5`";
            return Err(Diagnostic::new(sizes_span, message));
        }
        if most < least {
            let message = format!("the smaller size comes first: write `{most} to {least}`");
            return Err(Diagnostic::new(sizes_span, message));
        }
        self.tree.families.push(Family {
            name: self.tree.symbols.text(name.symbol).to_owned(),
            declared: least..=most,
            picked: None,
            span: name.span,
            sizes_span,
        });
        Ok(())
    }

    fn size(&mut self) -> Parsed<usize> {
        let word = self.at.peek();
        if word.is_empty() || !word.bytes().all(|own| own.is_ascii_digit()) {
            return Err(self.at.expected("a size, such as `3` or `2 to 5`"));
        }
        // A number too large to hold is past the limit on members.
        Ok(self.at.take().parse().unwrap_or(usize::MAX))
    }

    #[cold]
    fn late_declaration(&self) -> Diagnostic {
        let message = "a family is declared at the top, before the choreography";
        Diagnostic::new(self.at.span(), message)
    }

    /// Whether `for w in`, `par w in` or `sel w in` comes next.
    fn at_each(&self) -> Option<Joining> {
        let joining = match self.at.peek() {
            "for" => Joining::Sequence,
            "par" => Joining::Parallel,
            "sel" | "branch" => Joining::Choice,
            _ => return None,
        };
        (self.at.second_kind().is_name() && self.third() == "in").then_some(joining)
    }

    fn each(&mut self) -> Operand {
        let mark = self.tree.mark();
        let start = self.at.span();
        let joining = self.at_each().unwrap_or(Joining::Sequence);
        self.at.take();
        let variable = self.plain_participant("a name for each member")?;
        self.at.take();
        let family = self.plain_participant("the name of a family")?;
        let mut except = Vec::new();
        let mut more = self.eat_keyword("except");
        while more {
            except.push(self.participant("the member to leave out")?);
            more = self.at.eat(Token::Comma);
        }
        self.braced(Self::expression)?;
        let each = Each {
            joining,
            variable,
            family,
            except,
        };
        (self.tree).wrap(mark, Construct::Each(Box::new(each)), self.since(start));
        Ok(())
    }

    fn branches(&mut self) -> Going {
        loop {
            let mark = self.tree.mark();
            let start = self.at.span();
            self.sequence()?;
            while self.at.eat(Token::Bar) {
                self.sequence()?;
            }
            self.tree.join(mark, Construct::Parallel, self.since(start));
            if !self.at.eat(Token::Plus) {
                return Ok(());
            }
        }
    }

    fn repetition(&mut self) -> Operand {
        let mark = self.tree.mark();
        let start = self.at.span();
        self.at.take();
        let controller = self.controller()?;
        self.braced(Self::expression)?;
        self.tree
            .wrap(mark, Construct::Repeat(controller), self.since(start));
        Ok(())
    }

    fn starred(&mut self) -> Operand {
        let mark = self.tree.mark();
        let start = self.at.span();
        self.at.take();
        self.enclosed(start, (Token::At, '@'), Self::expression)?;
        let controller = self.controller()?;
        self.tree
            .wrap(mark, Construct::Repeat(controller), self.since(start));
        Ok(())
    }

    fn recursion(&mut self) -> Operand {
        let mark = self.tree.mark();
        let start = self.at.span();
        self.at.take();
        let name = self.name("a name for this `rec`, as in `rec Loop { … }`")?;
        self.braced(Self::expression)?;
        self.tree
            .wrap(mark, Construct::Rec(name), self.since(start));
        Ok(())
    }

    fn decision(&mut self) -> Operand {
        let mark = self.tree.mark();
        let start = self.at.span();
        self.at.take();
        let who = self.participant("the participant who decides, as in `if A heard m { … }`")?;
        let condition = Condition::read(who, &mut self.at, &mut self.tree.symbols)?;
        self.braced(Self::expression)?;
        if !self.eat_keyword("else") {
            self.tree.leaf(Construct::Empty, self.since(start));
        } else if self.at.at_keyword("if") {
            self.nested(Self::decision)?;
        } else {
            self.braced(Self::expression)?;
        }
        let construct = Construct::If(Box::new(condition));
        self.tree.wrap(mark, construct, self.since(start));
        Ok(())
    }

    fn jump(&mut self) -> Parsed<()> {
        let start = self.at.span();
        self.at.take();
        let name = self.name("the name of the `rec` to continue")?;
        self.tree.leaf(Construct::Continue(name), self.since(start));
        Ok(())
    }

    fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.at.at_keyword(keyword) && self.at.eat(Token::Name)
    }

    /// The name of a part, and the participants after `has_list`.
    fn signature(&mut self, has_list: fn(&mut Self) -> bool) -> Parsed<Box<Signature>> {
        let name = self.name("the name of a part")?;
        let mut participants = Vec::new();
        let mut more = has_list(self);
        while more {
            participants.push(self.participant("a participant's name")?);
            more = self.at.eat(Token::Comma);
        }
        Ok(Box::new(Signature { name, participants }))
    }

    fn definitions(&mut self) -> Operand {
        let whole = self.tree.mark();
        let start = self.at.span();
        self.at.take();
        loop {
            let mark = self.tree.mark();
            let signature = self.signature(|parser| parser.at.eat(Token::At))?;
            self.at.expect(Token::Equals, "`=` and the part")?;
            self.open_parts += 1;
            self.expression()?;
            self.open_parts -= 1;
            let span = self.since(signature.name.span);
            self.tree.wrap(mark, Construct::Part(signature), span);
            if self.eat_keyword("in") {
                break;
            }
            if !self.eat_keyword("&") {
                return Err(self
                    .at
                    .expected("`;`, `&` and another part, or `in` and the choreography")
                    .into());
            }
        }
        self.expression()?;
        self.tree.wrap(whole, Construct::Let, self.since(start));
        Ok(())
    }

    fn copy(&mut self) -> Parsed<()> {
        let start = self.at.span();
        self.at.take();
        let signature = self.signature(|parser| parser.eat_keyword("with"))?;
        if self.at.text[self.at.previous.range().end..].starts_with('[') {
            let message = "ChorGram's contexts, `do X[G]`, are not read: write the part out with G in its place";
            return Err(Diagnostic::new(self.since(start), message));
        }
        self.tree.leaf(Construct::Do(signature), self.since(start));
        Ok(())
    }

    fn name(&mut self, expected: &str) -> Parsed<Name> {
        let (text, span) = self.at.name(expected)?;
        Ok(self.tree.name(&text, span))
    }

    fn controller(&mut self) -> Parsed<Name> {
        self.participant("the participant who decides whether to repeat")
    }

    /// Takes `next` or `last` where it is no name: in a text with families, and before a name that is no keyword.
    fn eat_prefix(&mut self, word: &str) -> bool {
        let is_prefix = !self.tree.families.is_empty()
            && self.at.peek() == word
            && self.at.second_kind().is_name()
            && !AFTER_A_NAME.contains(&self.at.second());
        self.at.take_if(is_prefix)
    }

    /// A participant, which may be `next w` or `last Worker`.
    fn participant(&mut self, expected: &str) -> Parsed<Name> {
        let mut steps = 0;
        while self.eat_prefix("next") {
            steps += 1;
        }
        let is_last = self.eat_prefix("last");
        let name = self.plain_participant(expected)?;
        if steps > 0 || is_last {
            (self.tree.prefixes).insert(name.span.start, Prefix { steps, is_last });
        }
        Ok(name)
    }

    fn plain_participant(&mut self, expected: &str) -> Parsed<Name> {
        let (text, span) = self.at.participant(expected)?;
        Ok(self.tree.name(&text, span))
    }

    fn interaction(&mut self) -> Parsed<()> {
        let start = self.at.span();
        let sender = self
            .participant("an interaction such as `A -> B: m`, `0`, a bracket, `sel` or `repeat`")?;
        let is_multicast = self.at.eat(Token::Multicast);
        if !is_multicast {
            self.at.expect(Token::Arrow, "`->` after the sender")?;
        }

        let message = self.receivers_and_message(is_multicast).inspect_err(|_| {
            let read = self.receivers.drain(..).chain([sender]).collect();
            self.tree.leaf(Construct::Broken(read), sender.span);
        })?;
        let mark = self.tree.mark();
        let payload = (self.at.kind() == Token::Payload).then(|| {
            let text = self.at.take();
            self.tree.symbols.intern(text[1..text.len() - 1].trim())
        });
        let span = self.since(start);
        for receiver in self.receivers.drain(..) {
            let construct = Construct::Interaction {
                sender,
                receiver,
                message,
            };
            self.tree.interaction(construct, span, payload);
        }
        // One receiver may be a whole family.
        match is_multicast && !self.tree.families.is_empty() {
            true => self.tree.wrap(mark, Construct::Multicast, span),
            false => self.tree.join(mark, Construct::Multicast, span),
        }
        Ok(())
    }

    fn receivers_and_message(&mut self, is_multicast: bool) -> Parsed<Name> {
        while self.receivers.is_empty() || (is_multicast && self.at.eat(Token::Comma)) {
            let receiver = self.participant("the receiver's name")?;
            self.receivers.push(receiver);
        }
        let several = self.at.kind() == Token::Comma;
        self.at.expect(
            Token::Colon,
            if several {
                "`:` (use `=>` for several receivers)"
            } else {
                "`:` and a message"
            },
        )?;
        self.name("the message's name")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error_lines(text: &str) -> Vec<usize> {
        parse(text)
            .errors
            .iter()
            .map(|error| Lines::new(text).locate(error.span.start).0)
            .collect()
    }

    #[test]
    fn each_broken_line_gets_one_error() {
        assert_eq!(
            error_lines("A -> B m;\nB -> C: n;\nC -> : x;\nsel { A -> B: y\nB -> A: z + A -> B }"),
            [1, 3, 4]
        );
        assert_eq!(error_lines("(A -> B: m };\nA -> B: n;\nA B C D"), [1, 3]);
        assert_eq!(error_lines(&"A -> ;\n".repeat(100)).len(), MAX_ERRORS);
    }

    #[test]
    fn the_tree_keeps_each_name_where_it_was_written() {
        let text = "repeat Ann { Ann => Bo, Cy: hi }; Di -> Ed";
        let tree = parse(text);
        let written: Vec<&str> = tree
            .participants()
            .iter()
            .map(|name| &text[name.span.range()])
            .collect();
        assert_eq!(written, ["Ann", "Bo", "Ann", "Cy", "Ed", "Di"]);
        let repeat = tree.children(tree.root())[0];
        assert_eq!(
            tree.construct(tree.children(repeat)[0]),
            &Construct::Multicast
        );
    }
}
