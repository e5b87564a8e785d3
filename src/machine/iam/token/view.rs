//! The λ-IAM on screen: the token on the term, its two stacks, and what it is looking for.

use super::IamRule::{self, *};
use super::notation::Item;
use super::{Down, Iam, RESTART, Up};
use crate::machine::tree::{Position, in_window};
use crate::machine::{Answer, Describe, DynMachine, Ending, Head, KeyEntry, Move, Rule, RuleId, TooBig};
use crate::syntax::Charset;
use crate::syntax::text::{counted, grouped};
use crate::view::{Content, Line, Marks, Pane, PaneId, Place, Role, Shape, Span, TermRenderer};

const LOG: PaneId = PaneId(1);
const TAPE: PaneId = PaneId(2);

const KEY: [KeyEntry; 7] = [
    ("↓, ↑", "The token goes down in search of the head, or up in search of an argument."),
    ("⟦t⟧", "The subterm that the token is on."),
    ("L, T", "The log and the tape; · joins an entry to the rest."),
    ("•", "On the tape: an application or a λ that is still to be matched."),
    ("D⟨x⟩", "What lies between a binder and a use of its variable x."),
    (
        "l, (x,Lₙ)",
        "A logged position: a use of x, with the log of the n arguments between it and its binder.",
    ),
    ("x²⟨y³⟩", "The same in the panes, where the uses of bound variables are numbered from the left."),
];

impl Describe for Iam {
    fn rules(&self) -> &[Rule] {
        IamRule::table()
    }

    fn phase(&self) -> Line {
        let arrow = Line { spans: vec![self.arrow()] };
        match self.next_move() {
            None if self.is_flipped => Line::plain("back at the start"),
            None => Line::plain("finished"),
            _ if self.is_flipped => arrow.then(" retracing"),
            Some(Move { site: RESTART, .. }) => {
                Line::new(format!("restarting at depth {}", self.depth + 1), Role::Reduction)
            }
            _ if self.backtracks() > 0 => arrow.with(" backtracking", Role::Retreat),
            _ if self.direction == Down => arrow.then(" seeking the head"),
            _ => arrow.then(" seeking an argument"),
        }
    }

    fn panes(&self) -> Vec<Pane> {
        vec![
            Pane::new(
                "Term",
                Place::Term,
                "The term, which never changes, and the token with its direction.",
            ),
            Pane::new(
                "Log",
                Place::Register(1),
                "For each argument around the token, the occurrence that it was entered for; ⟨ ⟩ holds that one's log.",
            ),
            Pane::new(
                "Tape",
                Place::Register(1),
                "Open questions, top first: • for a λ or an application still to be matched, and occurrences.",
            ),
            Pane::new(
                format!("Token at depth {}", self.depth),
                Place::Aside,
                "What the token is looking for.",
            ),
        ]
    }

    fn key(&self) -> Vec<KeyEntry> {
        KEY.into()
    }

    fn draw(&self, pane: PaneId, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        match pane {
            PaneId::TERM => self.draw_term(selected, renderer),
            LOG => self.draw_log(renderer),
            TAPE => self.draw_tape(renderer),
            _ => {
                let rows = self.goal(renderer).wrapped(renderer.viewport.width, renderer.notation.charset);
                renderer.list(rows, |_, row| row)
            }
        }
    }

    fn explain(&self, offered: Move, renderer: &mut TermRenderer) -> Line {
        if offered.site == RESTART {
            return Line::new(format!("from the root again, at depth {}", self.depth + 1), Role::Reduction);
        }
        let (here, target) = (self.position, self.target(offered));
        let around = |before: &'static str, middle: Line, after: &'static str| {
            Line::plain(before).then(middle).then(after)
        };
        match IamRule::of(offered.rule) {
            Dot1 => Line::plain("into the function; push •"),
            Dot2 => Line::plain("under the λ; pop •"),
            Var => around("to the λ of ", self.occurrence(here, renderer), "; push it"),

            Dot3 => Line::plain("out of the function; pop •"),
            Dot4 => Line::plain("out of the λ; push •"),
            Arg => {
                let lead = around("to what replaces ", self.asker(renderer), ": ");
                let room = renderer.viewport.width.saturating_sub(lead.width());
                lead.then(self.subterm(target, room, renderer))
            }
            Bt1 => {
                let entered_for =
                    self.stacks.log().next().map(|top| self.occurrence(top.occurrence, renderer));
                around("backtrack in search of ", entered_for.unwrap_or_default(), "")
            }
            Es => Line::plain("into the body of the substitution"),
            Es2 => Line::plain("out of the substitution"),
            Var2 => around("to the content for ", self.occurrence(here, renderer), "; log it"),
            Bt2 | Var3 => around("jump back to ", self.occurrence(target, renderer), "; restore its log"),
        }
    }

    fn ruled_out(&self, _pen: &mut TermRenderer) -> Vec<(RuleId, Line)> {
        let (rule, why) =
            match self.next_move().filter(|next| next.site != RESTART).map(|next| IamRule::of(next.rule)) {
                Some(Bt2) => (Dot2, "the top of the tape is not •"),
                Some(Arg) => (Dot3, "the top of the tape is not •"),
                Some(Dot2) if self.stacks.questions > 0 => (Bt2, "the top of the tape is •"),
                Some(Dot3) => (Arg, "•: that argument is another λ's"),
                _ => return Vec::new(),
            };
        vec![(rule.id(), Line::plain(why))]
    }

    fn configuration(&self, renderer: &mut TermRenderer) -> Line {
        let width = renderer.viewport.width;
        // `None` is the window around the token's position.
        let shape_of = |node: Option<Position>| match node {
            None => in_window(Some(self.position)),
            Some(at) => self.shape(at, &[], |child| Some(Some(child))),
        };
        let term =
            renderer.first_row(width / 2, |renderer| renderer.term(shape_of, None, self.ancestors(Some)));
        let log = self.stack(self.log_items(), width / 5, renderer);
        let tape = self.stack(self.tape_items(), width / 5, renderer);
        let token = Line { spans: vec![self.arrow()] }.then(" ").then(term);
        let line = [log, tape].into_iter().fold(token, |line, part| line.with(" ∣ ", Role::Faint).then(part));
        let depth = if self.deepens { format!("  (depth {})", self.depth) } else { String::new() };
        line.with(depth, Role::Faint).respelt(renderer.notation.charset)
    }

    fn telling_pane(&self) -> PaneId {
        TAPE
    }

    fn progress(&self) -> Option<String> {
        self.deepens.then(|| {
            format!("it got to depth {}, so there are at least that many head λs", grouped(self.depth))
        })
    }

    fn flipped(&self) -> Option<Box<dyn DynMachine>> {
        let direction = if self.direction == Down { Up } else { Down };
        Some(Box::new(Self { direction, deepens: false, is_flipped: !self.is_flipped, ..self.clone() }))
    }

    fn ending(&self) -> Ending {
        Ending::Done(match self.is_flipped {
true => "back at the start, by the same rules: the token is at the root, with an empty log and its first tape".to_owned(),
false => self.head_in_words(),
})
    }

    fn answer(&self, _max_size: u64) -> Result<Answer, TooBig> {
        Ok(Answer::Head(self.head()))
    }

    fn term(&self, _: u64) -> Option<Result<Answer, TooBig>> {
        None
    }
}

impl Iam {
    fn draw_term(&self, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        let (tied, token) = (self.tied(), self.position);
        // A preview of a node around the token would hide where the token is.
        let preview = selected.map(|chosen| self.target(chosen)).filter(|&at| !self.tree.contains(at, token));
        let arrow = match (self.direction, renderer.notation.charset) {
            // ASCII spells both `↑` and the focus's underline as `^`.
            (Up, Charset::Ascii) => Span { text: "up".into(), ..self.arrow() },
            _ => self.arrow(),
        };
        let shape_of = |at: Position| -> Shape<Position> {
            let shape = self.shape(at, &tied, Some).tagged((at == token).then(|| arrow.clone()));
            if preview == Some(at) { shape.marked(Marks::PREVIEW) } else { shape }
        };
        let content = renderer.term(shape_of, token, self.ancestors(|at| at));
        let words = if self.backtracks() > 0 { " token, backtracking  " } else { " token  " };
        let legend = Line { spans: vec![arrow] }.with(words, Role::Faint).then(content.legend.clone());
        content.with_legend(legend)
    }

    fn draw_log(&self, renderer: &mut TermRenderer) -> Content {
        if self.stacks.log().next().is_none() {
            return renderer.remark("empty: the token is in no argument");
        }
        renderer.list(self.log_items(), |renderer, item| self.item(item, renderer.viewport.width, renderer))
    }

    /// From the bottom up, the logged positions were pushed by `var` and by `bt1` in turn.
    fn draw_tape(&self, renderer: &mut TermRenderer) -> Content {
        if self.tape_items().next().is_none() {
            return renderer.remark("empty");
        }
        let rows = self.tape_items().scan(self.stacks.questions + 1, |height: &mut u64, item: Item| {
            *height -= u64::from(matches!(item, Item::Logged(_)));
            Some((item, *height))
        });
        renderer.list(rows, |renderer, (item, height)| {
            let line = self.item(item, renderer.viewport.width, renderer);
            let note = match item {
                Item::Dots(_) => return line,
                _ if self.is_flipped => return line,
                Item::Logged(_) if self.next_move().is_none() => Line::new("  the head", Role::Success),
                Item::Logged(_) if height % 2 == 1 => Line::new("  what replaces it?", Role::Faint),
                Item::Logged(_) => Line::new("  backtracking to it", Role::Retreat),
            };
            if line.width() + note.width() <= renderer.viewport.width { line.then(note) } else { line }
        })
    }

    fn goal(&self, renderer: &mut TermRenderer) -> Line {
        let skipping = |noun: &str| match self.stacks.dots {
            0 => ".".to_owned(),
            dots => format!(", past {}.", counted(dots, noun)),
        };
        let next = self.next_move();
        let restarts = next.is_some_and(|next| next.site == RESTART);
        match (next.map(|next| IamRule::of(next.rule)), self.direction) {
            _ if self.is_flipped => {
                Line::plain("Flipped: each step undoes one of the run's. ~ flips it back.")
            }
            (None, Up) => Line::plain("At the root: nothing replaces ")
                .then(self.asker(renderer))
                .then(", so it is the head."),
            (None, Down) if self.head() == Head::Abstraction => {
                Line::plain("At a λ, with no • left to go under it.")
            }
            (None, Down) => Line::plain("At a free variable, which is the head."),
            _ if restarts => Line::plain("At a λ, with no • left. ").with(
                format!("The run starts again from the root with {} •.", grouped(self.depth + 1)),
                Role::Reduction,
            ),
            (next, Down) if self.backtracks() > 0 => {
                let rest = match next {
                    Some(Bt2) => ": this is its λ, so the token can jump back.",
                    Some(Var | Var2) => ": a variable is in the way. What replaces it?",
                    _ => ": going down to find its λ again.",
                };
                let nesting = match self.backtracks() {
                    1 => String::new(),
                    count => format!(" ({} deep)", grouped(count)),
                };
                Line::new(format!("Backtracking{nesting}"), Role::Retreat)
                    .then(" to ")
                    .then(self.asker(renderer))
                    .then(rest)
            }
            (Some(Var | Var2), Down) => Line::plain("At a bound variable. What replaces it?"),
            (Some(Arg), Up) => {
                Line::plain("The argument here is what replaces ").then(self.asker(renderer)).then(".")
            }
            (_, Down) => Line::plain("Going down to find the head variable."),
            (_, Up) => {
                let lead = match self.backtracks() {
                    0 => Line::plain("Going up"),
                    _ => Line::new("Within a backtrack", Role::Retreat).then(", going up"),
                };
                lead.then(" to find what replaces ").then(self.asker(renderer)).then(skipping("argument"))
            }
        }
    }

    /// The occurrence that is nearest the top of the tape.
    fn asker(&self, renderer: &mut TermRenderer) -> Line {
        self.stacks
            .tape()
            .next()
            .map(|(top, _)| self.occurrence(top.occurrence, renderer))
            .unwrap_or_default()
    }

    /// The number of `bt1` steps that wait for their `bt2`.
    fn backtracks(&self) -> u64 {
        if self.is_flipped { 0 } else { self.stacks.questions / 2 }
    }

    fn arrow(&self) -> Span {
        let role = if self.backtracks() > 0 { Role::Retreat } else { Role::Token };
        Span::new(if self.direction == Down { "↓" } else { "↑" }, role)
    }

    /// Where an offered move puts the token.
    fn target(&self, offered: Move) -> Position {
        let here = if offered.site == RESTART { Position::ROOT } else { self.position };
        let site = self.tree[here];
        match IamRule::of(offered.rule) {
            Dot1 | Dot2 | Es => here.first_child(),
            Var => site.link,
            Bt2 => self.stacks.tape().next().map_or(here, |(top, _)| top.occurrence),
            Arg => self.tree[site.parent].link,
            Bt1 => site.parent.first_child(),
            Var2 => self.tree[site.link].link,
            Var3 => self.stacks.log().next().map_or(here, |top| top.occurrence),
            Dot3 | Dot4 | Es2 => site.parent,
        }
    }
}
