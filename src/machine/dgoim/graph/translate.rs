//! Translates a term into its graph.

use super::{Cell, CellId, Graph, Kind, Link, Node, Origin, Port};
use crate::machine::store::{Pages, Stamped};
use crate::syntax::Symbol;
use crate::syntax::lambda::{self, NodeId, Term};

/// How `t[x←u]` is translated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Substitutions {
    /// As t, with x's `C` leading to u.
    Shared,
    /// As `(λx.t) u`.
    Redexes,
}

enum Task {
    /// Lead the link to this term's graph.
    Translate(NodeId, Link),
    Bind(CellId),
    Unbind,
    CloseBox,
    CloseApplication(CellId),
}

struct OpenBox {
    lambda: CellId,
    /// The λ, or the latest of its explicit substitutions.
    last_binder: CellId,
}

#[derive(Default)]
struct Translation {
    cells: Stamped<Cell>,
    origins: Vec<Origin>,
    tasks: Vec<Task>,
    scope: Vec<CellId>,
    boxes: Vec<OpenBox>,
    last_substitution: Option<CellId>,
    /// The substitutions that are in no box.
    unboxed: Vec<CellId>,
}

const NO_NAME: u32 = 0;

impl Graph {
    /// A node's cell comes before the cells of its subterms.
    pub(crate) fn of(term: &Term, substitutions: Substitutions) -> Self {
        let mut translation = Translation::default();
        translation.add(Symbol::from_number(NO_NAME), None);
        translation.tasks.push(Task::Translate(term.root(), Link::ROOT));
        while let Some(task) = translation.tasks.pop() {
            match task {
                Task::Translate(id, link) => translation.translate(term, id, link, substitutions),
                Task::Bind(contraction) => translation.bind(contraction),
                Task::Unbind => _ = translation.scope.pop(),
                Task::CloseBox => translation.close_box(),
                Task::CloseApplication(cell) => translation.close_application(cell),
            }
        }
        let Translation { mut cells, origins, last_substitution, unboxed, .. } = translation;
        let has_sharing = last_substitution.is_some();
        cells.make_stencil();
        let mut bindings: Pages<u32> = Pages::default();
        for _ in 0..=origins.iter().map(|origin| origin.name.number()).max().unwrap_or(NO_NAME) {
            bindings.push(0);
        }
        let (live, symbols) = (cells.len() - 1, term.symbols().clone());
        let mut graph = Self {
            cells,
            origins: origins.into(),
            symbols,
            bindings,
            has_sharing,
            live,
            collect_at: 0,
            releasing: Vec::new(),
        };
        unboxed.into_iter().for_each(|contraction| graph.release_if_unused_in_program(contraction));
        graph
    }
}

impl Translation {
    fn translate(&mut self, term: &Term, id: NodeId, link: Link, substitutions: Substitutions) {
        let label = term.label(id);
        match term.node(id) {
            lambda::Node::Var(index, _) => {
                let binder = self.scope[self.scope.len() - 1 - index.0 as usize];
                self.origins[binder.number()].uses += 1;
                self.connect(link, binder.node(Kind::Contraction));
            }
            lambda::Node::Free(name) => {
                let cell = self.add(name, label);
                self.connect(link, cell.node(Kind::Free));
            }
            lambda::Node::Lam(name, body) => self.abstraction(link, name, body, label),
            lambda::Node::App(function, argument) => {
                let derelict = self.application(link, argument, label);
                self.tasks.push(Task::Translate(function, derelict));
            }
            lambda::Node::Sub { body, name, argument } if substitutions == Substitutions::Redexes => {
                let derelict = self.application(link, argument, label);
                self.abstraction(derelict, name, body, None);
            }
            lambda::Node::Sub { body, name, argument } => {
                let cell = self.add(name, None);
                self.last_substitution = Some(cell);
                let argument = Task::Translate(argument, cell.link(Port::Shared));
                self.tasks.extend([Task::Unbind, Task::Translate(body, link), Task::Bind(cell), argument]);
            }
        }
    }

    /// Returns the link that must lead to the function.
    fn application(&mut self, link: Link, argument: NodeId, label: Option<Symbol>) -> Link {
        let cell = self.add(Symbol::from_number(NO_NAME), label);
        self.connect(link, cell.node(Kind::Application));
        self.connect(cell.link(Port::Function), cell.node(Kind::Dereliction));
        self.tasks
            .extend([Task::CloseApplication(cell), Task::Translate(argument, cell.link(Port::Argument))]);
        cell.link(Port::Derelict)
    }

    fn abstraction(&mut self, link: Link, name: Symbol, body: NodeId, label: Option<Symbol>) {
        let cell = self.add(name, label);
        self.connect(link, cell.node(Kind::Door));
        self.connect(cell.link(Port::Inside), cell.node(Kind::Lambda));
        self.connect(cell.link(Port::Shared), cell.node(Kind::Variable));
        self.scope.push(cell);
        self.boxes.push(OpenBox { lambda: cell, last_binder: cell });
        self.tasks.extend([Task::CloseBox, Task::Translate(body, cell.link(Port::Body))]);
    }

    fn close_application(&mut self, application: CellId) {
        // An unused substitution is garbage once it is in no box, so its application is not kept whole.
        if self.last_substitution.is_none_or(|last| last < application) {
            self.measure(application);
        }
    }

    fn close_box(&mut self) {
        self.scope.pop();
        if let Some(OpenBox { lambda, .. }) = self.boxes.pop() {
            self.measure(lambda);
        }
    }

    /// Once all the cells of its subterms have been added.
    fn measure(&mut self, cell: CellId) {
        self.origins[cell.number()].span = self.cells.len() as u32 - cell.0;
    }

    /// Comes after the argument, whose own substitutions must stand outside this one.
    fn bind(&mut self, contraction: CellId) {
        self.scope.push(contraction);
        match self.boxes.last_mut() {
            Some(open) => {
                self.origins[open.last_binder.number()].next_substitution = Some(contraction);
                open.last_binder = contraction;
            }
            None => self.unboxed.push(contraction),
        }
    }

    fn add(&mut self, name: Symbol, label: Option<Symbol>) -> CellId {
        let cell = CellId(self.cells.len() as u32);
        let behind_lambda = self.boxes.last().map_or(0, |open| cell.0 - open.lambda.0);
        self.cells.push(Cell { outputs: [Node::NOTHING; 3], origin: cell });
        self.origins.push(Origin { name, label, span: 1, uses: 0, behind_lambda, next_substitution: None });
        cell
    }

    fn connect(&mut self, link: Link, node: Node) {
        self.cells.get_mut(link.cell().number()).outputs[link.place()] = node;
    }
}
