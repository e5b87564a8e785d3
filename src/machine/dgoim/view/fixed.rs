//! The panes and words of the two machines whose graph never changes.

use super::super::Direction;
use super::super::fixed::PassRule::*;
use super::super::fixed::{Fixed, Request};
use super::super::graph::{CellId, Link, Port};
use super::fixed_stacks::ShownStacks;
use super::reading::{Part, Reading};
use super::{heading, in_term, mention, stack_line, stuck};
use crate::machine::{Answer, Describe, Ending, KeyEntry, Machine, Move, Rule, TooBig};
use crate::view::graph::dot::TooManyNodes;
use crate::view::{Content, Line, Marks, Pane, PaneId, Place, Role, TermRenderer};

impl<B: ShownStacks> Describe for Fixed<B> {
    fn rules(&self) -> &[Rule] {
        B::rules()
    }

    fn phase(&self) -> Line {
        if B::next_rule(self).is_none() {
            return self.ending().phase();
        }
        let faces_door = match self.direction {
            Direction::Up => self.faces_door(),
            Direction::Down => self.doors > 0,
        };
        Line::plain("token ").then(match faces_door {
            true => Line::new(self.direction.sign(), Role::Token).then(" to ?"),
            false => heading(&self.graph, self.link, self.direction),
        })
    }

    fn panes(&self) -> Vec<Pane> {
        vec![
            Pane::new(
                "Term",
                Place::Term,
                "The term, which never changes, with the token's place and direction.",
            ),
            Pane::new("Graph", Place::Picture, super::ABOUT_GRAPH),
            Pane::new(
                "Computation stack S",
                Place::Register(1),
                "@ for a λ that is applied, A to ask for an argument.",
            ),
            Pane::new("Box stack B", Place::Register(1), B::ABOUT_BOXES),
            Pane::new("Environment stack E", Place::Aside, B::ABOUT_ENVIRONMENT),
        ]
    }

    fn key(&self) -> Vec<KeyEntry> {
        super::KEY.iter().chain(B::KEY).copied().collect()
    }

    fn draw(&self, pane: PaneId, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        match pane.0 {
            0 => self.read_back(selected, false, renderer),
            1 => self.draw_graph(B::NAMES_LINKS, renderer),
            2 => renderer.list_or("□ empty", self.computation.downwards(), |_, request| {
                let words =
                    if request == Request::Apply { " apply the next λ" } else { " fetch the argument" };
                sign(request).with(words, Role::Faint)
            }),
            3 => renderer.list_or("□ empty", self.stacks.boxes(), |renderer, entry| {
                self.stacks.row(entry, self, renderer)
            }),
            _ => renderer.list_or("□ empty", self.stacks.environment(), |renderer, entry| {
                self.stacks.row(entry, self, renderer)
            }),
        }
    }

    fn dot(&self, renderer: &mut TermRenderer) -> Option<Result<String, TooManyNodes>> {
        Some(self.whole_graph(B::NAMES_LINKS, renderer))
    }

    fn explain(&self, offered: Move, _: &mut TermRenderer) -> Line {
        let (ahead, behind) = (self.graph.target(self.link).cell(), self.link.cell());
        let naming = |before: &'static str, binder: CellId, after: &'static str| {
            Line::plain(before).then(mention(&self.graph, binder)).then(after)
        };
        match B::as_pass(offered.rule) {
            App => "go to the function, to apply it".into(),
            D => B::DERELICT.into(),
            Enter => naming("enter the box of λ", ahead, ""),
            Lam => naming("λ", ahead, " is applied: go to its body"),
            Door => naming("leave a box, on the way to λ", ahead, ""),
            C => naming("pass the C of ", ahead, ""),
            VarLam => naming("go and find the argument of λ", ahead, ""),
            FunArg => "this is the argument: go to it".into(),
            BackEnter => naming(B::LEAVING, behind, ""),
            LamVar => naming("go back to the use of ", ahead, ""),
            ArgFun => "go back to who used this argument".into(),
            BackApp => "back out of the application".into(),
            BackLam => naming("back out of the body of λ", behind, ""),
            BackD => "back through D".into(),
            BackDoor => "back into the box of the use".into(),
            BackC => naming("back to the use of ", behind, " on B"),
        }
    }

    fn configuration(&self, renderer: &mut TermRenderer) -> Line {
        let room = renderer.viewport.width / 6;
        let computation = stack_line(self.computation.downwards().map(sign), room);
        let boxes =
            stack_line(self.stacks.boxes().map(|entry| self.stacks.sign(entry, self, room, renderer)), room);
        let environment =
            self.stacks.environment().map(|entry| self.stacks.sign(entry, self, room, renderer));
        let token = Line::plain(", ").with(self.direction.arrow(), Role::Token).then(", ").then(computation);
        let token = token.then(", ").then(boxes).then(", ").then(stack_line(environment, room));
        let room = renderer.viewport.width.saturating_sub(token.width() + 2).max(8);
        let term = renderer.first_row(room, |renderer| self.read_back(None, true, renderer));
        Line::plain("(").then(term).then(token).then(")")
    }

    fn ending(&self) -> Ending {
        let ahead = self.graph.target(self.link);
        let done = || {
            format!(
                "an abstraction: the source's λ{}, with nothing substituted",
                self.graph.name(ahead.cell())
            )
        };
        stuck(&self.graph, ahead).unwrap_or_else(|| Ending::Done(done()))
    }

    fn answer(&self, max_size: u64) -> Result<Answer, TooBig> {
        self.graph.unfold(self.graph.target(self.link), max_size).map(Answer::Lambda)
    }

    fn term(&self, _: u64) -> Option<Result<Answer, TooBig>> {
        None
    }
}

impl<B: ShownStacks> Fixed<B> {
    /// From the subterm that holds the token. On the way between a `C` and its λ, that is the λ.
    fn way_in_term(&self) -> impl Iterator<Item = Link> + Clone {
        self.surroundings.way_down(self.link).filter(|&link| in_term(link) && link.port() != Port::Shared)
    }

    fn read_back(&self, selected: Option<Move>, is_inline: bool, renderer: &mut TermRenderer) -> Content {
        let way = self.way_in_term();
        let focus = way.clone().next().unwrap_or(Link::ROOT);
        let landing =
            selected.filter(|chosen| matches!(B::as_pass(chosen.rule), BackEnter | BackC | FunArg | ArgFun));
        let landing = landing.and_then(|chosen| {
            let mut next = self.clone();
            next.step(chosen).ok().and_then(|()| next.way_in_term().next()).filter(|&link| link != focus)
        });
        let marks: Vec<(Link, Marks)> = landing.map(|link| (link, Marks::PREVIEW)).into_iter().collect();
        let token = Some((focus, self.direction));
        let reading = Reading { marks, token, is_inline, ..Reading::plain(&self.graph) };
        let ancestors = way.clone().zip(way.skip(1)).map(|(link, input)| reading.around(link, input));
        renderer.term(|part| reading.shape(part), Part::At(focus), ancestors)
    }
}

fn sign(request: Request) -> Line {
    Line::new(if request == Request::Apply { "@" } else { "A" }, Role::Strong)
}
