//! What the DAM and the OAM show. Both are drawn by the same code, which asks which one it has.

mod key;
mod panes;
mod raw;
mod reader;
mod words;

use super::dam::{Dam, DamRule};
use super::node::{Kind, Mark, NONE, Node};
use super::oam::{Oam, OamRule};
use super::state::{Mode, State};
use crate::machine::store::Ref;
use crate::machine::{Answer, Describe, Ending, KeyEntry, Move, Rule, RuleId, TooBig};
use crate::syntax::lambda::TermPath;
use crate::view::{Content, Line, Pane, PaneId, Role, TermRenderer};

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
                let is_tried = |child: Ref| self.state.is_annotated(child);
                let is_at_root = *mode == Mode::Ev && *stack == NONE && last_binding != program;
                is_at_root && focus.kind != Kind::Var && !is_tried(focus.left) && !is_tried(focus.right)
            }
        }
    }

    fn redex_path(self, offered: Move) -> Option<TermPath> {
        (self.as_oam_rule(offered.rule) == Some(OamRule::O6)).then(|| {
            let inward: TermPath =
                self.frames().skip(1).map(|frame| u8::from(frame.node.kind == Kind::InArgument)).collect();
            inward.into_iter().rev().collect()
        })
    }

    /// After β the OAM can climb out of a subterm, and then go straight back into it.
    fn is_roundabout(self, moves: &[Move]) -> bool {
        use OamRule::{O1, O2, O3, O21, O22, O23, O24};
        let returns = [[O21, O24, O1], [O22, O24, O2], [O23, O24, O3]];
        self.which == Which::Oam && returns.iter().any(|rules| moves.ends_with(&rules.map(Move::from)))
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

macro_rules! describe {
    ($machine:ident, $rule:ty) => {
        impl $machine {
            fn view(&self) -> View<'_> {
                View { state: &self.0, which: Which::$machine }
            }
        }

        impl Describe for $machine {
            #[inline]
            fn rules(&self) -> &[Rule] {
                <$rule>::table()
            }

            fn phase(&self) -> Line {
                self.view().phase()
            }

            fn panes(&self) -> Vec<Pane> {
                self.view().panes()
            }

            fn key(&self) -> Vec<KeyEntry> {
                key::key(self.view().which)
            }

            fn draw(&self, pane: PaneId, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
                self.view().draw(pane, selected, renderer)
            }

            fn explain(&self, offered: Move, renderer: &mut TermRenderer) -> Line {
                self.view().explain(offered.rule, renderer)
            }

            fn ruled_out(&self, _: &mut TermRenderer) -> Vec<(RuleId, Line)> {
                self.view().ruled_out()
            }

            fn configuration(&self, renderer: &mut TermRenderer) -> Line {
                self.view().configuration(renderer)
            }

            fn has_choices(&self) -> bool {
                true
            }

            fn redex_path(&self, offered: Move) -> Option<TermPath> {
                self.view().redex_path(offered)
            }

            fn is_roundabout(&self, moves: &[Move]) -> bool {
                self.view().is_roundabout(moves)
            }

            /// The context, which the OAM keeps after a reduction and the DAM does not.
            fn telling_pane(&self) -> PaneId {
                PaneId(2)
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

describe!(Dam, DamRule);
describe!(Oam, OamRule);
