//! What the DAM and the OAM show. Both are drawn by the same code, which asks which one it has.

mod panes;
mod raw;
mod reader;
mod rules;
mod words;

use super::dam::{self, Dam};
use super::node::{Kind, Mark, NONE, Node};
use super::oam::{self, Oam};
use super::state::{Mode, State};
use crate::machine::store::Ref;
use crate::machine::{Answer, Describe, Ending, Move, Rule, RuleId, Sign, TooBig};
use crate::view::{Content, Line, Pane, PaneId, Pen, Role};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Which {
    Dam,
    Oam,
}

#[derive(Clone, Copy)]
struct View<'a> {
    state: &'a State,
    which: Which,
}

impl View<'_> {
    /// No cell as old as this one carries an annotation, nor does anything under it.
    fn unannotated_up_to(self) -> Ref {
        match self.which {
            Which::Dam => self.state.last_binding,
            Which::Oam => self.state.program,
        }
    }

    /// The node at `cell`, without a mark that has been erased.
    fn current(self, cell: Ref, node: Node) -> Node {
        if cell.is_newer_than(self.unannotated_up_to()) { node } else { node.marked(Mark::None) }
    }

    /// The search may not enter `cell`, under `env`.
    fn is_tried(self, cell: Ref, env: Ref, in_function_position: bool) -> bool {
        match self.which {
            Which::Dam => dam::is_annotated(self.state, cell),
            Which::Oam => oam::is_done(env, in_function_position, &self.state.cells[cell]),
        }
    }

    /// A search rebuilds each term that it leaves, around the child that it has annotated.
    fn has_annotations_inside(self, term: &Node) -> bool {
        let is_rebuilt = |child: Ref| child.is_newer_than(self.unannotated_up_to());
        matches!(term.kind, Kind::Lam | Kind::App) && (is_rebuilt(term.left) || is_rebuilt(term.right))
    }

    fn is_contractum(self, node: &Node) -> bool {
        node.kind == Kind::Closure && node.right == self.state.last_binding
    }

    /// The last step was β.
    fn just_reduced(self) -> bool {
        let State { mode, focus, stack, last_binding, program, .. } = self.state;
        match self.which {
            Which::Oam => *mode == Mode::Rec && self.is_contractum(focus),
            // Back at the root by any other way, the machine has annotated a child.
            Which::Dam => {
                let is_tried = |child: Ref| dam::is_annotated(self.state, child);
                let is_at_root = *mode == Mode::Ev && *stack == NONE && last_binding != program;
                is_at_root && focus.kind != Kind::Var && !is_tried(focus.left) && !is_tried(focus.right)
            }
        }
    }

    fn phase(self) -> Line {
        match self.state.mode {
            Mode::Ev => Line::plain("searching (ev)"),
            Mode::Var => Line::plain("looking up (var)"),
            Mode::Bev => Line::new("walking back (bev)", Role::Retreat),
            Mode::Bvar => Line::new("walking back (bvar)", Role::Retreat),
            Mode::Rec => Line::plain("rebuilding (rec)"),
            Mode::Nf => Line::plain("finished (nf)"),
        }
    }
}

trait Viewed {
    fn view(&self) -> View<'_>;
}

impl Viewed for Dam {
    fn view(&self) -> View<'_> {
        View { state: &self.0, which: Which::Dam }
    }
}

impl Viewed for Oam {
    fn view(&self) -> View<'_> {
        View { state: &self.state, which: Which::Oam }
    }
}

macro_rules! describe {
    ($machine:ty, $rules:expr) => {
        impl Describe for $machine {
            #[inline]
            fn rules(&self) -> &[Rule] {
                &$rules
            }

            fn phase(&self) -> Line {
                self.view().phase()
            }

            fn panes(&self) -> Vec<Pane> {
                self.view().panes()
            }

            fn key(&self) -> Vec<Sign> {
                rules::key(self.view().which)
            }

            fn draw(&self, pane: PaneId, selected: Option<Move>, pen: &mut Pen) -> Content {
                self.view().draw(pane, selected, pen)
            }

            fn explain(&self, offered: Move, pen: &mut Pen) -> Line {
                self.view().explain(offered.rule, pen)
            }

            fn ruled_out(&self, _: &mut Pen) -> Vec<(RuleId, Line)> {
                self.view().ruled_out()
            }

            fn configuration(&self, pen: &mut Pen) -> Line {
                self.view().configuration(pen)
            }

            fn ending(&self) -> Ending {
                Ending::Done(self.view().state.order.goal().to_owned())
            }

            fn answer(&self, max_size: u64) -> Result<Answer, TooBig> {
                super::answer::read_back(self.view().state, max_size)
            }
        }
    };
}

describe!(Dam, rules::DAM);
describe!(Oam, rules::OAM);
