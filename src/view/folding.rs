//! Recognises what a λ-term on screen stands for: a recursive definition, a numeral, a boolean, a pair or a list.
//!
//! It looks only at shapes, so it works on every machine. Nothing is folded that has a mark inside it.

use std::rc::Rc;

use super::shape::Piece;
use super::{BinderKey, Level, Marks, Role, Shape, Variable};
use crate::syntax::lambda::{Dictionary, Layer, Subterm};

/// The most nodes looked at for one frame.
const FUEL: u32 = 12_000;

pub(super) struct Folder {
    pub(super) dictionary: Rc<Dictionary>,
    fuel: u32,
    /// A pair or a list has other children than its term, so a path into it would go astray.
    pub(super) folds_containers: bool,
}

/// A shape, as far as it is a λ-term.
enum Seen<N> {
    Lambda(Variable, N),
    Application(N, N),
    Bound(BinderKey),
    Free(Rc<str>),
}

impl<N: Clone> Seen<N> {
    fn of(shape: &Shape<N>) -> Option<Self> {
        let child = |which: usize| shape.children().nth(which)?.clone();
        match &shape.pieces[..] {
            _ if shape.is_application => Some(Self::Application(child(0)?, child(1)?)),
            [_, Piece::Binder(variable), ..] if shape.nameless => {
                Some(Self::Lambda(variable.clone(), child(0)?))
            }
            [Piece::Use(variable, _)] => Some(Self::Bound(variable.key)),
            [Piece::Free(name, _)] => Some(Self::Free(name.clone())),
            _ => None,
        }
    }
}

/// Reads the nodes under one shape.
struct Reader<'a, N> {
    shape_of: &'a mut dyn FnMut(N) -> Shape<N>,
    fuel: &'a mut u32,
    /// The marks of that shape, which folding it would not hide.
    marks: Marks,
}

impl Folder {
    pub(super) fn new(dictionary: Rc<Dictionary>) -> Self {
        Self { dictionary, fuel: FUEL, folds_containers: true }
    }

    pub(super) fn refuel(&mut self) {
        self.fuel = FUEL;
    }

    pub(super) fn fold<N: Clone>(
        &mut self,
        shape: &Shape<N>,
        shape_of: &mut impl FnMut(N) -> Shape<N>,
    ) -> Option<Shape<N>> {
        let (mut reader, encodings) =
            (Reader { shape_of, fuel: &mut self.fuel, marks: shape.marks }, self.dictionary.encodings);
        let name = |name: &str| Shape::defined_name(name.into());
        let (first, body) = match Seen::of(shape)? {
            Seen::Lambda(first, body) => (first, body),
            Seen::Application(function, argument) => {
                let mut recursive =
                    self.dictionary.in_use().filter(|definition| definition.recursion.is_some());
                let found = recursive.find(|definition| {
                    definition.forms().iter().any(|form| match form.whole().layer() {
                        Layer::App(ours, theirs) => {
                            reader.matches(&function, ours) && reader.matches(&argument, theirs)
                        }
                        _ => false,
                    })
                });
                return found.map(|definition| name(&definition.name));
            }
            Seen::Bound(_) | Seen::Free(_) => return None,
        };
        let (second, body) = match reader.see(&body)? {
            Seen::Lambda(second, body) => (second, body),
            Seen::Application(function, right) if encodings.pairs && self.folds_containers => {
                let parts = vec![reader.argument_of(&function, first.key)?, right];
                return reader.avoid(&parts, &[first.key]).then(|| listed(["⟨", "⟩"], parts));
            }
            _ => return None,
        };
        let (mut rest, mut count, mut items): (Seen<N>, usize, Vec<N>) = (reader.see(&body)?, 0, Vec::new());
        while let Seen::Application(function, argument) = rest {
            match reader.see(&function)? {
                Seen::Bound(key) if key == first.key => count += 1,
                Seen::Application(cons, item) if encodings.lists && reader.is_variable(&cons, first.key) => {
                    items.push(item)
                }
                _ => return None,
            }
            rest = reader.see(&argument)?;
        }
        let Seen::Bound(end) = rest else { return None };
        // 0, false and the empty list are one term. The binders' names tell where it came from.
        match (end == second.key, count, items.len(), [&*first.hint, &*second.hint]) {
            (false, 0, 0, ["t", "f"]) if encodings.booleans && end == first.key => Some(name("true")),
            (true, 0, 0, ["t", "f"]) if encodings.booleans => Some(name("false")),
            (true, 0, 0, ["c", "n"]) if encodings.lists => Some(name("nil")),
            (true, 0, 0, ["f", "x"]) | (true, 1.., 0, _) if encodings.numerals => {
                Some(name(&count.to_string()))
            }
            (true, 0, 1.., _) if self.folds_containers => {
                reader.avoid(&items, &[first.key, second.key]).then(|| listed(["[", "]"], items))
            }
            _ => None,
        }
    }
}

impl<N: Clone> Reader<'_, N> {
    fn shape(&mut self, node: &N) -> Option<Shape<N>> {
        *self.fuel = self.fuel.checked_sub(1)?;
        let shape = (self.shape_of)(node.clone());
        let has_token = shape.tag.as_ref().is_some_and(|tag| tag.role != Role::Label);
        (self.marks.contains(shape.marks) && !has_token).then_some(shape)
    }

    fn see(&mut self, node: &N) -> Option<Seen<N>> {
        Seen::of(&self.shape(node)?)
    }

    fn is_variable(&mut self, node: &N, variable: BinderKey) -> bool {
        matches!(self.see(node), Some(Seen::Bound(key)) if key == variable)
    }

    /// The `t` of `variable t`.
    fn argument_of(&mut self, node: &N, variable: BinderKey) -> Option<N> {
        let Seen::Application(function, argument) = self.see(node)? else { return None };
        self.is_variable(&function, variable).then_some(argument)
    }

    /// Whether none of these variables occurs in any of the parts. Their marks stay in view.
    fn avoid(&mut self, parts: &[N], variables: &[BinderKey]) -> bool {
        let mut pending: Vec<N> = parts.to_vec();
        while let Some(node) = pending.pop() {
            let Some(fuel) = self.fuel.checked_sub(1) else { return false };
            let shape = (self.shape_of)(node);
            *self.fuel = fuel;
            let is_unknown = |piece: &Piece<N>| match piece {
                Piece::Use(variable, _) => variables.contains(&variable.key),
                Piece::Text(span) => span.text == "…",
                _ => false,
            };
            if shape.pieces.iter().any(is_unknown) {
                return false;
            }
            // A definition is closed.
            pending.extend(shape.children().flatten().filter(|_| shape.label.is_none()).cloned());
        }
        true
    }

    /// Whether the node is the closed term `wanted`, up to α.
    fn matches(&mut self, node: &N, wanted: Subterm) -> bool {
        let (mut binders, mut pending): (Vec<BinderKey>, _) =
            (Vec::new(), vec![(node.clone(), wanted, 0_usize)]);
        while let Some((node, wanted, depth)) = pending.pop() {
            let Some(shape) = self.shape(&node) else { return false };
            // A definition need not be read again.
            if shape.label.is_some() && shape.label.as_ref() == wanted.label().map(|label| wanted.text(label))
            {
                continue;
            }
            binders.truncate(depth);
            match (Seen::of(&shape), wanted.layer()) {
                (Some(Seen::Lambda(variable, body)), Layer::Lam(_, wanted)) => {
                    binders.push(variable.key);
                    pending.push((body, wanted, depth + 1));
                }
                (Some(Seen::Application(function, argument)), Layer::App(left, right)) => {
                    pending.extend([(argument, right, depth), (function, left, depth)]);
                }
                (Some(Seen::Bound(key)), Layer::Var(index, _))
                    if binders.iter().rev().position(|binder| *binder == key) == Some(index.0 as usize) => {}
                (Some(Seen::Free(name)), Layer::Free(symbol)) if name == *wanted.text(symbol) => {}
                _ => return false,
            }
        }
        true
    }
}

fn listed<N>([open, close]: [&'static str; 2], items: Vec<N>) -> Shape<N> {
    let separators = std::iter::once(open).chain(std::iter::repeat(", "));
    let add = |shape: Shape<N>, (separator, item): (&'static str, N)| {
        shape.text(separator, Role::Defined).child(Some(item), Level::LOOSEST)
    };
    separators.zip(items).fold(Shape::new(Level::ATOM), add).text(close, Role::Defined)
}
