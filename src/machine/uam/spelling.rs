//! How one edge is written as a term, for the screen and for the printer.

use super::net::{Edge, EdgeId, Kind, Net, Written};
use crate::syntax::Symbol;
use crate::syntax::spartan::Form;

pub(super) struct Spelling {
    pub(super) form: Form,
    /// The contractions or the atom that it binds.
    pub(super) bound: [Option<EdgeId>; 2],
    pub(super) effect: Option<Symbol>,
    /// In the order in which they are written. Thunks stand for their contents.
    pub(super) parts: Vec<EdgeId>,
}

/// For each subterm as it is written, the output that leads to it. Outputs are in the order of evaluation.
pub(super) fn outputs_as_written(form: Form) -> [u8; 3] {
    if let Form::Let | Form::RightToLeft = form { [1, 0, 2] } else { [0, 1, 2] }
}

pub(super) fn binding_form(shared: Kind) -> Form {
    if let Kind::Atom { .. } = shared { Form::New } else { Form::Bind }
}

impl Net {
    /// For an operation or a scope.
    pub(super) fn spelling(&self, id: EdgeId, as_let: bool) -> Spelling {
        let Edge { kind, outputs: outputs @ [first, second, _], .. } = self.edge(id);
        let binding = |form: Form, bound: EdgeId, parts: [EdgeId; 2]| Spelling {
            form,
            bound: [Some(bound), None],
            effect: None,
            parts: parts.into(),
        };
        match kind {
            Kind::Operation(_, Written::AsLet)
                if as_let && self.edge(first).kind == Kind::operation(Form::Lambda) =>
            {
                let [body, variable, _] = self.edge(self.edge(first).outputs[0]).outputs;
                binding(Form::Let, variable, [second, body])
            }
            Kind::Operation(form, _) => {
                let written = outputs_as_written(form).map(|output| outputs[usize::from(output)]);
                let targets = written.into_iter().filter(|&target| target != EdgeId::NONE);
                let thunk = |part: EdgeId| Some(self.edge(part)).filter(|edge| edge.kind.is_thunk());
                let mut variables = targets.clone().filter_map(thunk).flat_map(|it| it.targets().skip(1));
                let parts = targets.map(|part| thunk(part).map_or(part, |thunk| thunk.outputs[0])).collect();
                Spelling { form, bound: [variables.next(), variables.next()], effect: kind.effect(), parts }
            }
            _ => binding(binding_form(self.edge(second).kind), second, [self.edge(second).outputs[0], first]),
        }
    }
}
