//! The active operations: one entry of [`REWRITES`] for each. A form with no entry is passive.

use super::abstraction::abstract_graph;
use super::control::{self, Context, Jump};
use super::net::{EdgeId, Kind, Link, Name, Net, Outputs};
use super::spelling::outputs_as_written;
use super::steps::Uam;
use super::values::{Sort, StuckReason, builds_network, number, sort_of, truth};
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
    /// Gives an integer, or overflows. With one operand, the second is 0. On a parameter it is passive.
    Arithmetic(fn(i64, i64) -> Option<i64>),
    /// Needs this of the argument that is written first, and gives the edge that takes the operation's place.
    Rewire(Sort, fn(&mut Net, Outputs) -> EdgeId),
    /// Finds a context around the token, and rewrites the operation together with it.
    Control(fn(&Uam) -> Result<Context, StuckReason>, fn(&mut Net, Context, Outputs) -> Jump),
}

use Effect::{Arithmetic, Compute, Control, Rewire};

/// Declares the enum of operations and their table, in the same order.
macro_rules! operations {
    ($($operation:ident { $($field:ident: $value:expr),+ }),+ $(,)?) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum Operation { $($operation),+ }

        pub(super) static REWRITES: &[Rewrite] = &[$(Rewrite { operation: Operation::$operation, $($field: $value),+ }),+];
    };
}

// Recordings number the rules, so a new one goes last.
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
        formal: "↯ equal(v, w;) → ? true if they are the same atom or constant, else ? false",
        words: "{0} = {1} is {=}" },
    Less { form: Form::Less, name: "less", sign: "<", eager: 2, effect: Compute(less),
        formal: "↯ less(m, n;) → ? true if m < n, else ? false", words: "{0} < {1} is {=}" },
    Add { form: Form::Add, name: "add", sign: "+", eager: 2, effect: Arithmetic(i64::checked_add),
        formal: "↯ add(m, n;) → ? m + n", words: "{0} + {1} is {=}" },
    Sub { form: Form::Sub, name: "sub", sign: "−", eager: 2, effect: Arithmetic(i64::checked_sub),
        formal: "↯ sub(m, n;) → ? m − n", words: "{0} - {1} is {=}" },
    Mul { form: Form::Mul, name: "mul", sign: "*", eager: 2, effect: Arithmetic(i64::checked_mul),
        formal: "↯ mul(m, n;) → ? m * n", words: "{0} * {1} is {=}" },
    Neg { form: Form::Neg, name: "neg", sign: "neg", eager: 1, effect: Arithmetic(|n, _| n.checked_neg()),
        formal: "↯ neg(n;) → ? −n", words: "negate {0}" },
    Succ { form: Form::Succ, name: "succ", sign: "succ", eager: 1, effect: Arithmetic(|n, _| n.checked_add(1)),
        formal: "↯ succ(n;) → ? n + 1", words: "the successor of {0} is {=}" },
    Not { form: Form::Not, name: "not", sign: "not", eager: 1, effect: Compute(not),
        formal: "↯ not(true;) → ? false    ↯ not(false;) → ? true", words: "not {0} is {=}" },
    And { form: Form::And, name: "and", sign: "&", eager: 2, effect: Compute(and),
        formal: "↯ and(b, c;) → ? true if both are true, else ? false", words: "{0} & {1} is {=}" },
    Match { form: Form::Match, name: "match", sign: "match", eager: 1, effect: Rewire(Sort::Injection, select),
        formal: "↯ match(inl v; x.u, y.s) → ? bind x → v in u, and likewise for inr",
        words: "open the arm for {0}" },
    ByName { form: Form::ByName, name: "byname", sign: "byname", eager: 1, effect: Rewire(Sort::Function, by_name),
        formal: "↯ byname(λ(; x.t); u) → ? bind x → u in t", words: "bind the λ's variable to {1}, unevaluated" },
    RightToLeft { form: Form::RightToLeft, name: "rtl", sign: "rtl", eager: 2,
        effect: Rewire(Sort::Function, |net, [argument, function, none]| beta(net, [function, argument, none])),
        formal: "↯ rtl(v, λ(; x.t);) → ? bind x → v in t", words: "open the λ; bind its variable to {0}" },
    Stat { form: Form::Stat, name: "stat", sign: "stat", eager: 0, effect: Rewire(Sort::Any, count_edges),
        formal: "↯ stat(;) → ? the number of edges that the root reaches", words: "count the edges of the net" },
    Callcc { form: Form::Callcc, name: "callcc", sign: "callcc", eager: 0,
        effect: Control(control::to_root, control::callcc),
        formal: "E⟦↯ callcc(; t)⟧ → E⟦? t (λx. abort E⟦x⟧)⟧", words: "copy the whole context, for {0}" },
    Abort { form: Form::Abort, name: "abort", sign: "abort", eager: 0,
        effect: Control(control::to_root, control::abort),
        formal: "E⟦↯ abort(; t)⟧ → ? t", words: "drop the whole context; go on to {0}" },
    Reset { form: Form::Reset, name: "reset", sign: "reset", eager: 1, effect: Rewire(Sort::Any, |_, [value, ..]| value),
        formal: "↯ reset(v;) → ? v", words: "{0} leaves its reset" },
    Shift { form: Form::Shift, name: "shift", sign: "shift", eager: 0,
        effect: Control(control::to_reset, control::shift),
        formal: "reset F⟦↯ shift(; t)⟧ → ? reset (t (λx. reset F⟦x⟧))", words: "capture up to the reset, for {0}" },
    Handle { form: Form::Handle, name: "handle", sign: "handle", eager: 2,
        effect: Rewire(Sort::Handler, control::leave_handler),
        formal: "↯ handle(h, v;) → ? bind x → v in u if h has return x → u, else ? v",
        words: "{1} leaves its handler" },
    Perform { form: Form::Perform, name: "perform", sign: "perform", eager: 1,
        effect: Control(control::to_handler, control::perform),
        formal: "with h handle F⟦↯ perform op v⟧ → ? bind x → v in bind k → λy. with h handle F⟦y⟧ in s, if h has op x k → s",
        words: "capture up to the handler; hand it {0}" },
    Abs { form: Form::Abs, name: "abs", sign: "abs", eager: 1, effect: Rewire(Sort::Any, abstract_graph),
        formal: "↯ abs(v;) → ? (λp. v with its ith parameter taken from p, the vector of their numbers)",
        words: "lift the parameters out of {0}" },
}

/// What a search needs to know of a form.
#[derive(Clone, Copy)]
struct Signature {
    eager: u8,
    /// Its entries are adjacent in `REWRITES`. A passive form has none.
    first_rewrite: u8,
    rewrites: u8,
}

/// By form, so that a step never searches the table.
static SIGNATURES: [Signature; 1 << u8::BITS] = {
    let mut signatures = [Signature { eager: 0, first_rewrite: 0, rewrites: 0 }; 1 << u8::BITS];
    signatures[Form::Pair as usize].eager = 2;
    signatures[Form::Inl as usize].eager = 1;
    signatures[Form::Inr as usize].eager = 1;
    let mut at = REWRITES.len();
    while at > 0 {
        at -= 1;
        let later = &mut signatures[REWRITES[at].form as usize];
        assert!(later.rewrites == 0 || later.first_rewrite as usize == at + 1);
        *later =
            Signature { eager: REWRITES[at].eager, first_rewrite: at as u8, rewrites: later.rewrites + 1 };
    }
    signatures
};

pub(super) fn rewrites(form: Form) -> impl Iterator<Item = &'static Rewrite> {
    let Signature { first_rewrite, rewrites, .. } = SIGNATURES[form as usize];
    REWRITES[first_rewrite.into()..][..rewrites.into()].iter()
}

/// For an edge whose eager arguments are values.
pub(super) fn is_active(net: &Net, edge: EdgeId) -> bool {
    matches!(net.edge(edge).kind, Kind::Operation(form, _) if SIGNATURES[form as usize].rewrites > 0)
        && !(net.has_parameters && builds_network(net, edge))
}

pub(super) fn eager_arguments(form: Form) -> u8 {
    SIGNATURES[form as usize].eager
}

impl Rewrite {
    /// Whether it applies to the operation that the token faces.
    pub(super) fn check(&self, machine: &Uam) -> Result<(), StuckReason> {
        let (net, arguments) = (&machine.net, machine.net.edge(machine.faced).outputs);
        let first = arguments[usize::from(outputs_as_written(self.form)[0])];
        match self.effect {
            Compute(_) | Arithmetic(_) => self.constant(net, arguments).map(drop),
            Rewire(sort, _) if sort == Sort::Any || sort == sort_of(net, first) => Ok(()),
            Rewire(sort, _) => Err(StuckReason::Needs(sort, first)),
            Control(delimit, _) => delimit(machine).map(drop),
        }
    }

    /// The result of an operation that gives a constant. It is `Kind::Nothing` for the others.
    pub(super) fn constant(&self, net: &Net, arguments: Outputs) -> Result<Kind, StuckReason> {
        match self.effect {
            Compute(compute) => compute(net, arguments),
            Arithmetic(operate) => {
                let m = number(net, arguments[0])?;
                let n = if self.eager == 2 { number(net, arguments[1])? } else { 0 };
                operate(m, n).map(Kind::Integer).ok_or(StuckReason::Overflow)
            }
            Rewire(..) | Control(..) => Ok(Kind::Nothing),
        }
    }
}

/// `bind x → argument in t`, for the thunk `x.t`.
pub(super) fn instantiate(net: &mut Net, thunk: EdgeId, argument: EdgeId) -> EdgeId {
    let [body, variable, _] = net.open(thunk);
    net.add_binding(variable, argument, body)
}

fn beta(net: &mut Net, [function, argument, _]: Outputs) -> EdgeId {
    instantiate(net, net.edge(function).outputs[0], argument)
}

fn by_name(net: &mut Net, [function, thunk, none]: Outputs) -> EdgeId {
    let [argument, ..] = net.open(thunk);
    beta(net, [function, argument, none])
}

fn select(net: &mut Net, [injection, left, right]: Outputs) -> EdgeId {
    let is_left = matches!(net.edge(injection).kind, Kind::Operation(Form::Inl, _));
    instantiate(net, if is_left { left } else { right }, net.edge(injection).outputs[0])
}

fn count_edges(net: &mut Net, _: Outputs) -> EdgeId {
    let edges = net.reachable().count();
    net.add(Kind::Integer(edges as i64), &[])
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

fn boolean(holds: bool) -> Kind {
    Kind::operation(if holds { Form::True } else { Form::False })
}

fn not(net: &Net, [b, ..]: Outputs) -> Result<Kind, StuckReason> {
    Ok(boolean(!truth(net, b)?))
}

fn and(net: &Net, [b, c, _]: Outputs) -> Result<Kind, StuckReason> {
    Ok(boolean(truth(net, b)? & truth(net, c)?))
}

fn less(net: &Net, [m, n, _]: Outputs) -> Result<Kind, StuckReason> {
    Ok(boolean(number(net, m)? < number(net, n)?))
}

fn equal(net: &Net, [left, right, _]: Outputs) -> Result<Kind, StuckReason> {
    Ok(boolean(match sort_of(net, left) {
        Sort::Integer => number(net, left)? == number(net, right)?,
        Sort::Boolean => truth(net, left)? == truth(net, right)?,
        sort @ (Sort::Atom | Sort::Unit) if sort != sort_of(net, right) => {
            return Err(StuckReason::Needs(sort, right));
        }
        Sort::Atom => net.edge(left).outputs[0] == net.edge(right).outputs[0],
        Sort::Unit => true,
        _ => return Err(StuckReason::Needs(Sort::Comparable, left)),
    }))
}
