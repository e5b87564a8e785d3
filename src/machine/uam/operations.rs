//! The active operations: one entry of [`REWRITES`] for each. A form with no entry is passive.

use super::net::{EdgeId, Kind, Link, Name, Net, Outputs};
use crate::syntax::spartan::{Form, Term};

pub(super) struct Rewrite {
    pub(super) operation: Operation,
    pub(super) form: Form,
    pub(super) name: &'static str,
    /// The operation's label in a picture.
    pub(super) sign: &'static str,
    /// How many of its arguments are eager. The others are thunks.
    eager: u8,
    pub(super) formal: &'static str,
    /// What it does, in words; `{0}` to `{2}` stand for its arguments and `{=}` for a constant result.
    pub(super) words: &'static str,
    pub(super) effect: Effect,
}

pub(super) enum Effect {
    /// Gives a constant.
    Compute(fn(&Net, Outputs) -> Result<Kind, StuckReason>),
    /// Needs this of its first argument, and gives the edge that takes the operation's place.
    Rewire(Sort, fn(&mut Net, Outputs) -> EdgeId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Any,
    Integer,
    Boolean,
    Function,
    Pair,
    Atom,
    IntegerOrAtom,
}

/// Why an operation is stuck.
pub(super) enum StuckReason {
    /// What it needs, and the argument that is something else.
    Needs(Sort, EdgeId),
    Overflow,
}

use Effect::{Compute, Rewire};

/// Declares the enum of operations and their table, in the same order.
macro_rules! operations {
    ($($operation:ident { $($field:ident: $value:expr),+ }),+ $(,)?) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum Operation { $($operation),+ }

        pub(super) static REWRITES: &[Rewrite] = &[$(Rewrite { operation: Operation::$operation, $($field: $value),+ }),+];
    };
}

operations! {
    Beta { form: Form::Apply, name: "beta", sign: "@", eager: 2, effect: Rewire(Sort::Function, beta),
        formal: "↯ beta(λ(; x.t), u;) → ? bind x → u in t", words: "open the λ; bind its variable to {1}" },
    Rec { form: Form::Rec, name: "rec", sign: "rec", eager: 0, effect: Rewire(Sort::Any, unfold),
        formal: "↯ rec(; f.t) → ? bind f → rec(; f.t) in t", words: "unfold the recursion once" },
    Seq { form: Form::Seq, name: "seq", sign: ";", eager: 1, effect: Rewire(Sort::Any, open::<1>),
        formal: "↯ seq(v; u) → ? u", words: "drop {0}; go on to {1}" },
    If { form: Form::If, name: "if", sign: "if", eager: 1, effect: Rewire(Sort::Boolean, branch),
        formal: "↯ if(true; u, s) → ? u    ↯ if(false; u, s) → ? s", words: "open the branch for {0}" },
    ChooseL { form: Form::Choose, name: "chooseL", sign: "choose", eager: 0, effect: Rewire(Sort::Any, open::<0>),
        formal: "↯ choose(; t, u) → ? t", words: "take {0}" },
    ChooseR { form: Form::Choose, name: "chooseR", sign: "choose", eager: 0, effect: Rewire(Sort::Any, open::<1>),
        formal: "↯ choose(; t, u) → ? u", words: "take {1}" },
    Ref { form: Form::Ref, name: "ref", sign: "ref", eager: 1, effect: Rewire(Sort::Any, allocate),
        formal: "↯ ref(v;) → ? new a ⊸ v in a", words: "store {0} at a new atom" },
    Deref { form: Form::Deref, name: "deref", sign: "!", eager: 1, effect: Rewire(Sort::Atom, load),
        formal: "↯ deref(a;) → ? one more use of the term that a holds", words: "share what {0} holds" },
    Assign { form: Form::Assign, name: "assign", sign: ":=", eager: 2, effect: Rewire(Sort::Atom, assign),
        formal: "↯ assign(a, v;) → ? (), and a now holds v", words: "make {0} hold {1}" },
    Fst { form: Form::Fst, name: "fst", sign: "fst", eager: 1, effect: Rewire(Sort::Pair, component::<0>),
        formal: "↯ fst((v, w);) → ? v", words: "keep the first of {0}" },
    Snd { form: Form::Snd, name: "snd", sign: "snd", eager: 1, effect: Rewire(Sort::Pair, component::<1>),
        formal: "↯ snd((v, w);) → ? w", words: "keep the second of {0}" },
    Equal { form: Form::Equal, name: "equal", sign: "=", eager: 2, effect: Compute(equal),
        formal: "↯ equal(v, w;) → ? true if they are the same atom or integer, else ? false",
        words: "{0} = {1} is {=}" },
    Less { form: Form::Less, name: "less", sign: "<", eager: 2, effect: Compute(less),
        formal: "↯ less(m, n;) → ? true if m < n, else ? false", words: "{0} < {1} is {=}" },
    Add { form: Form::Add, name: "add", sign: "+", eager: 2,
        effect: Compute(|net, arguments| arithmetic(net, arguments, i64::checked_add)),
        formal: "↯ add(m, n;) → ? m + n", words: "{0} + {1} is {=}" },
    Sub { form: Form::Sub, name: "sub", sign: "−", eager: 2,
        effect: Compute(|net, arguments| arithmetic(net, arguments, i64::checked_sub)),
        formal: "↯ sub(m, n;) → ? m − n", words: "{0} - {1} is {=}" },
    Mul { form: Form::Mul, name: "mul", sign: "(*)", eager: 2,
        effect: Compute(|net, arguments| arithmetic(net, arguments, i64::checked_mul)),
        formal: "↯ mul(m, n;) → ? m * n", words: "{0} * {1} is {=}" },
    Neg { form: Form::Neg, name: "neg", sign: "neg", eager: 1, effect: Compute(negate),
        formal: "↯ neg(n;) → ? −n", words: "negate {0}" },
}

pub(super) fn rewrites(form: Form) -> impl Iterator<Item = &'static Rewrite> {
    REWRITES.iter().filter(move |rewrite| rewrite.form == form)
}

pub(super) fn is_active(net: &Net, edge: EdgeId) -> bool {
    matches!(net.edge(edge).kind, Kind::Operation(form, _) if rewrites(form).next().is_some())
}

pub(super) fn eager_arguments(form: Form) -> u8 {
    rewrites(form).next().map_or(if form == Form::Pair { 2 } else { 0 }, |rewrite| rewrite.eager)
}

impl Rewrite {
    pub(super) fn check(&self, net: &Net, arguments: Outputs) -> Result<(), StuckReason> {
        match self.effect {
            Compute(compute) => compute(net, arguments).map(drop),
            Rewire(sort, _) if sort == Sort::Any || sort == sort_of(net, arguments[0]) => Ok(()),
            Rewire(sort, _) => Err(StuckReason::Needs(sort, arguments[0])),
        }
    }

    /// The edge that takes the operation's place. The arguments must have passed `check`.
    pub(super) fn apply(&self, net: &mut Net, arguments: Outputs) -> Result<EdgeId, StuckReason> {
        match self.effect {
            Compute(compute) => compute(net, arguments).map(|constant| net.add(constant, &[])),
            Rewire(_, rewire) => Ok(rewire(net, arguments)),
        }
    }
}

/// The sort of a value. The unit is of no particular sort.
pub(super) fn sort_of(net: &Net, value: EdgeId) -> Sort {
    match net.edge(value).kind {
        Kind::Integer(_) => Sort::Integer,
        Kind::Instance => Sort::Atom,
        Kind::Operation(Form::True | Form::False, _) => Sort::Boolean,
        Kind::Operation(Form::Lambda, _) => Sort::Function,
        Kind::Operation(Form::Pair, _) => Sort::Pair,
        _ => Sort::Any,
    }
}

/// `bind x → argument in t`, for the thunk `x.t`.
fn instantiate(net: &mut Net, thunk: EdgeId, argument: EdgeId) -> EdgeId {
    let [body, variable, _] = net.open(thunk);
    net.connect(Link(variable, 0), argument);
    net.add(Kind::Scope, &[body, variable])
}

fn beta(net: &mut Net, [function, argument, _]: Outputs) -> EdgeId {
    instantiate(net, net.edge(function).outputs[0], argument)
}

fn unfold(net: &mut Net, [thunk, ..]: Outputs) -> EdgeId {
    let copy = net.copy_thunk(thunk);
    let again = net.add(Kind::operation(Form::Rec), &[copy]);
    instantiate(net, thunk, again)
}

fn open<const THUNK: usize>(net: &mut Net, arguments: Outputs) -> EdgeId {
    net.open(arguments[THUNK])[0]
}

fn branch(net: &mut Net, arguments: Outputs) -> EdgeId {
    match net.edge(arguments[0]).kind {
        Kind::Operation(Form::True, _) => open::<1>(net, arguments),
        _ => open::<2>(net, arguments),
    }
}

fn component<const PART: usize>(net: &mut Net, [pair, ..]: Outputs) -> EdgeId {
    net.edge(pair).outputs[PART]
}

fn allocate(net: &mut Net, [value, ..]: Outputs) -> EdgeId {
    let name = Name { symbol: net.spare_name(Term::NEW_ATOM), serial: 0 };
    let atom = net.add(Kind::Atom { name, is_assigned: false }, &[value]);
    let instance = net.add(Kind::Instance, &[atom]);
    net.add(Kind::Scope, &[instance, atom])
}

fn load(net: &mut Net, [instance, ..]: Outputs) -> EdgeId {
    net.share(Link(net.edge(instance).outputs[0], 0))
}

fn assign(net: &mut Net, [instance, value, _]: Outputs) -> EdgeId {
    net.store(net.edge(instance).outputs[0], value);
    net.add(Kind::operation(Form::Unit), &[])
}

fn integer(net: &Net, value: EdgeId) -> Result<i64, StuckReason> {
    if let Kind::Integer(integer) = net.edge(value).kind {
        Ok(integer)
    } else {
        Err(StuckReason::Needs(Sort::Integer, value))
    }
}

fn boolean(holds: bool) -> Kind {
    Kind::operation(if holds { Form::True } else { Form::False })
}

fn arithmetic(
    net: &Net,
    [m, n, _]: Outputs,
    operate: fn(i64, i64) -> Option<i64>,
) -> Result<Kind, StuckReason> {
    operate(integer(net, m)?, integer(net, n)?).map(Kind::Integer).ok_or(StuckReason::Overflow)
}

fn negate(net: &Net, [n, ..]: Outputs) -> Result<Kind, StuckReason> {
    integer(net, n)?.checked_neg().map(Kind::Integer).ok_or(StuckReason::Overflow)
}

fn less(net: &Net, [m, n, _]: Outputs) -> Result<Kind, StuckReason> {
    Ok(boolean(integer(net, m)? < integer(net, n)?))
}

fn equal(net: &Net, [left, right, _]: Outputs) -> Result<Kind, StuckReason> {
    match (net.edge(left).kind, net.edge(right).kind) {
        (Kind::Integer(m), _) => Ok(boolean(m == integer(net, right)?)),
        (Kind::Instance, Kind::Instance) => {
            Ok(boolean(net.edge(left).outputs[0] == net.edge(right).outputs[0]))
        }
        (Kind::Instance, _) => Err(StuckReason::Needs(Sort::Atom, right)),
        _ => Err(StuckReason::Needs(Sort::IntegerOrAtom, left)),
    }
}
