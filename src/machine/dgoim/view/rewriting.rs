//! The panes and words of the rewrites-first machine.

use super::super::graph::{CellId, Link, Port};
use super::super::rewriting::RewritingRule::{self, *};
use super::super::rewriting::{Entry, Evaluation, Flag, Mark, Rewriting};
use super::reading::{Part, Reading};
use super::sharing::Sharing;
use super::{heading, in_term, mention, stack_line, stuck};
use crate::machine::{Answer, Describe, Ending, KeyEntry, Move, Rule, RuleId, TooBig};
use crate::syntax::lambda::TermPath;
use crate::view::graph::dot::TooManyNodes;
use crate::view::{Content, Level, Line, Marks, Pane, PaneId, Place, Role, Shape, TermRenderer, Viewport};

/// How far down the trail the views look for a `C` or for the entries of one stack.
const SEARCHED: usize = 20_000;

const KEY: [KeyEntry; 6] = [
    (
        "✦",
        "What the last rewrite made. A double line is the next redex, and a heavy one the token's way from the root.",
    ),
    ("garbage", "What the last rewrite left with no use. It is counted until the next one."),
    ("x₂", "The second variable called x that β has bound."),
    ("flag □, λ, !", "No rewrite is due, β is, or a box is to be opened or copied."),
    ("@, ⋆, λ on S", "Apply the next λ, turn back at it, or one was found."),
    ("⋆, !, ◇, e on B", "Turn back at the next box, one was found, open it, or copy it for the link e."),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum StackName {
    Computation,
    Box,
}

impl Describe for Rewriting {
    fn rules(&self) -> &[Rule] {
        RewritingRule::table()
    }

    fn phase(&self) -> Line {
        match self.flag {
            _ if RewritingRule::next(self).is_none() => self.ending().phase(),
            Flag::Lowered => Line::plain("token ").then(heading(&self.graph, self.link, self.direction)),
            _ => Line::plain("flag ").then(self.flag_sign()).then(": rewriting"),
        }
    }

    fn panes(&self) -> Vec<Pane> {
        vec![
            Pane::new(
                "Term",
                Place::Term,
                "The graph read back, with each shared C as a substitution [x←u].",
            ),
            Pane::new("Graph", Place::Picture, super::ABOUT_GRAPH),
            Pane::new(
                "Flag and stack S",
                Place::Register(1),
                "The rewrite flag, then the computation stack: what the token will do at each λ.",
            ),
            Pane::new(
                "Box stack B",
                Place::Register(1),
                "What the token will do at each box that it reaches, the next one first.",
            ),
        ]
    }

    fn key(&self) -> Vec<KeyEntry> {
        super::KEY.into_iter().chain(KEY).collect()
    }

    fn draw(&self, pane: PaneId, _: Option<Move>, renderer: &mut TermRenderer) -> Content {
        match pane.0 {
            0 => self.read_back(false, renderer),
            1 => self.draw_graph(renderer),
            2 => self.draw_flag_and_computation(renderer),
            _ => renderer.list_or("□ empty", self.entries(StackName::Box), |_, entry| self.row(entry)),
        }
    }

    fn dot(&self, renderer: &mut TermRenderer) -> Option<Result<String, TooManyNodes>> {
        Some(self.whole_graph(renderer))
    }

    fn explain(&self, offered: Move, _: &mut TermRenderer) -> Line {
        let naming = |before: &'static str, binder: CellId, after: &'static str| {
            Line::plain(before).then(mention(&self.graph, binder)).then(after)
        };
        match RewritingRule::of(offered.rule) {
            AppNeed => "go to the function, to apply it".into(),
            AppCbv => "evaluate the function first".into(),
            AppRcbv => "evaluate the argument first".into(),
            AppArg => "now evaluate the argument".into(),
            AppFun => "now go and apply the function".into(),
            D => "pass D: a box must be opened".into(),
            C => naming("ask for the value of ", self.ahead.cell(), ""),
            Bounce => "a box is a value: turn back".into(),
            Enter if self.top().mark == Mark::Open => "enter the box, to open it".into(),
            Enter => naming("enter the box: the value of ", self.waiting(self.top()), ""),
            LamBounce => "the function is a λ: turn back".into(),
            Lam => naming("λ", self.ahead.cell(), " is applied: a redex"),
            Open => "remove the D and the box's doors".into(),
            Copy => naming("copy the box for this use of ", self.waiting(self.top()), ""),
            Beta => naming("wire ", self.link.cell(), " to the argument"),
        }
    }

    fn ruled_out(&self, _: &mut TermRenderer) -> Vec<(RuleId, Line)> {
        let (rule, why) = match RewritingRule::next(self) {
            Some(Bounce) => (Enter, "B's top is ⋆"),
            Some(Enter) => (Bounce, "B's top is not ⋆"),
            Some(LamBounce) => (Lam, "S's top is ⋆, not @"),
            Some(Lam) if self.evaluation == Evaluation::FunctionFirst => (LamBounce, "S's top is @, not ⋆"),
            Some(Open) => (Copy, "B's top is ◇, not a link"),
            Some(Copy) => (Open, "B's top is a link, not ◇"),
            _ => return Vec::new(),
        };
        vec![(rule.id(), why.into())]
    }

    fn configuration(&self, renderer: &mut TermRenderer) -> Line {
        let width = renderer.viewport.width;
        let stack = |name: StackName| stack_line(self.entries(name).map(|entry| self.sign(entry)), width / 5);
        let token =
            Line::plain(", ").with(self.direction.arrow(), Role::Token).then(", ").then(self.flag_sign());
        let token =
            token.then(", ").then(stack(StackName::Computation)).then(", ").then(stack(StackName::Box));
        let room = width.saturating_sub(token.width() + 2).max(8);
        let term = renderer.first_row(room, |renderer| self.read_back(true, renderer));
        Line::plain("(").then(term).then(token).then(")")
    }

    fn class_of(&self, rule: RuleId) -> Option<(&'static str, &'static str)> {
        Some(match RewritingRule::of(rule) {
            Beta => ("β", "beta"),
            Copy => ("σ", "sigma"),
            _ => ("ε", "epsilon"),
        })
    }

    fn ending(&self) -> Ending {
        stuck(&self.graph, self.ahead)
            .unwrap_or_else(|| Ending::Done("a value: a box at the root".to_owned()))
    }

    fn answer(&self, max_size: u64) -> Result<Answer, TooBig> {
        self.graph.unfold(self.graph.target(Link::ROOT), max_size).map(Answer::Lambda)
    }

    fn redex_path(&self, offered: Move) -> Option<TermPath> {
        (offered == Beta.into()).then(|| {
            let turns =
                self.way_down().skip(2).filter(|link| matches!(link.port(), Port::Function | Port::Argument));
            let inward: TermPath = turns.map(|link| u8::from(link.port() == Port::Argument)).collect();
            inward.into_iter().rev().collect()
        })
    }
}

impl Rewriting {
    /// The links from the token's own down to the root's.
    pub(super) fn way_down(&self) -> impl Iterator<Item = Link> + Clone {
        let past_top = |port: Port| self.graph.target(self.top().link).cell().link(port);
        let entered: [Option<Link>; 2] = match self.flag {
            Flag::Lowered => [None, None],
            Flag::Door if self.top().mark == Mark::Open => [Some(past_top(Port::Derelict)), None],
            Flag::Door => [Some(past_top(Port::Shared)), None],
            Flag::Lambda(input) => [Some(self.graph.target(input).cell().link(Port::Function)), Some(input)],
        };
        let passed = self.trail.downwards().take(self.trail.len() - 1).map(|entry| entry.link);
        std::iter::once(self.link).chain(entered.into_iter().flatten()).chain(passed)
    }

    /// The links that the last rewrite led somewhere new.
    pub(super) fn changed_links(&self) -> impl Iterator<Item = Link> {
        self.change.into_iter().flat_map(|change| {
            let argument = change.contraction.filter(|_| change.rule == Beta);
            std::iter::once(change.link).chain(argument.map(|cell| cell.link(Port::Shared)))
        })
    }

    fn read_back(&self, is_inline: bool, renderer: &mut TermRenderer) -> Content {
        let way = self.way_down().filter(|&link| in_term(link));
        let near: Vec<Link> = way.clone().take(renderer.notation.at_most(SEARCHED)).collect();
        let Viewport { width, height, scroll, .. } = renderer.viewport;
        let most = (width.saturating_mul(height.saturating_add(scroll.max(0) as usize)) / 6)
            .clamp(16, renderer.notation.at_most(512));
        let also = self.change.and_then(|change| change.contraction);
        let Sharing { listed, is_complete } =
            Sharing::near(&self.graph, &near, also, most, renderer.notation);
        let focus = near[0];
        let token = Some((focus, self.direction));
        let applications = near.iter().filter(|link| matches!(link.port(), Port::Function | Port::Argument));
        let entered =
            applications.map(|link| link.cell()).filter(|&cell| self.graph.label(cell).is_some()).collect();
        let marks = self.term_marks(&near);
        let reading = Reading { graph: &self.graph, listed: &listed, entered, marks, token, is_inline };

        let starts_term = |link: &Link| matches!(link.port(), Port::Shared | Port::Root);
        let inputs = way.clone().skip(1);
        let within = way.take_while(|link| !starts_term(link)).zip(inputs);
        let within = within.map(|(link, input)| reading.around(link, input));
        // The substitutions, from the one that holds the token outwards.
        let start: Option<Link> = near.iter().copied().find(starts_term);
        let holder = start.and_then(|link| listed.iter().position(|&cell| cell == link.cell()));
        let holding = holder.map(|at| (Some(Part::Listed(at)), listed[at]));
        let holding =
            holding.into_iter().map(|(body, cell)| Shape::substitution(body, reading.variable(cell), None));
        let outer = listed[holder.map_or(0, |at| at + 1)..].iter().take_while(|_| start.is_some());
        let outer = outer.map(|&cell| reading.substitution(None, cell));
        let omitted =
            (!is_complete || (start.is_none() && self.graph.has_sharing())).then_some(()).into_iter();
        let omitted =
            omitted.map(|()| Shape::new(Level::ATOM).child(None, Level::ATOM).text("[…]", Role::Faint));
        renderer.term(
            |part| reading.shape(part),
            Part::At(focus),
            within.chain(holding).chain(outer).chain(omitted),
        )
    }

    fn term_marks(&self, way_down: &[Link]) -> Vec<(Link, Marks)> {
        let shown =
            |link: Link| if link.port() == Port::Derelict { link.cell().link(Port::Function) } else { link };
        let mut marks: Vec<(Link, Marks)> =
            self.changed_links().map(|link| (shown(link), Marks::CHANGED)).collect();
        match self.flag {
            Flag::Lowered => {}
            Flag::Door => marks.push((way_down[0], Marks::PREVIEW)),
            Flag::Lambda(input) => marks.push((shown(input), Marks::PREVIEW)),
        }
        let waiting = way_down.iter().skip_while(|link| link.port() != Port::Shared).nth(1);
        marks.extend(waiting.map(|&link| (link, Marks::PARTNER)));
        marks
    }

    /// `None` stands for entries too far down to look for.
    fn entries(&self, stack: StackName) -> impl Iterator<Item = Option<Entry>> {
        let mut entries = self.trail.downwards();
        let mut is_lost = false;
        std::iter::from_fn(move || {
            let holds = |entry: &Entry| {
                let is_computation = matches!(entry.mark, Mark::Apply | Mark::SeekLambda | Mark::FoundLambda);
                is_computation == (stack == StackName::Computation)
            };
            if is_lost {
                return None;
            }
            let found = entries.by_ref().take(SEARCHED).find(holds);
            is_lost = found.is_none() && entries.next().is_some();
            (found.is_some() || is_lost).then_some(found)
        })
    }

    fn draw_flag_and_computation(&self, renderer: &mut TermRenderer) -> Content {
        let meaning = match self.flag {
            Flag::Lowered => " passing",
            Flag::Lambda(_) => " β is next",
            Flag::Door => " rewrite box",
        };
        let flag = Line::plain("flag ").then(self.flag_sign()).with(meaning, Role::Faint);
        let mut entries = self.entries(StackName::Computation).peekable();
        let empty = entries.peek().is_none().then(|| Line::new("□ S is empty", Role::Faint));
        let rows = std::iter::once(flag).chain(empty).chain(entries.map(|entry| self.row(entry)));
        renderer.list_or("□ empty", rows, |_, row| row)
    }

    fn row(&self, entry: Option<Entry>) -> Line {
        let words = match entry.map(|entry| entry.mark) {
            Some(Mark::Apply) => " apply the next λ",
            Some(Mark::SeekLambda) => " turn back at a λ",
            Some(Mark::FoundLambda) => " found a λ",
            Some(Mark::SeekBox) => " turn back at a box",
            Some(Mark::FoundBox) => " found a value",
            Some(Mark::Open) => " open the next box",
            Some(Mark::Use) => " awaits a copy",
            None => "",
        };
        self.sign(entry).with(words, Role::Faint)
    }

    /// A link on B is written as the variable that it is a use of.
    fn sign(&self, entry: Option<Entry>) -> Line {
        let Some(entry) = entry else { return Line::new("…", Role::Faint) };
        let sign = match entry.mark {
            Mark::Apply => "@",
            Mark::SeekLambda | Mark::SeekBox => "⋆",
            Mark::FoundLambda => "λ",
            Mark::FoundBox => "!",
            Mark::Open => "◇",
            Mark::Use => return mention(&self.graph, self.waiting(entry)),
        };
        Line::new(sign, Role::Strong)
    }

    /// The `C` that a link on B leads to.
    fn waiting(&self, entry: Entry) -> CellId {
        self.graph.target(entry.link).cell()
    }

    fn flag_sign(&self) -> Line {
        match self.flag {
            Flag::Lowered => Line::plain("□"),
            Flag::Lambda(_) => Line::new("λ", Role::Reduction),
            Flag::Door => Line::new("!", Role::Reduction),
        }
    }
}
