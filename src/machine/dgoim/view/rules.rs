//! The names and formal rules of the steps, in the order of their ids.

use super::super::rewriting::Evaluation;
use crate::machine::Rule;
use crate::machine::RuleKind::{self, Landmark, Plain, Reduction, Retreat};

const fn rule(name: &'static str, kind: RuleKind, formal: &'static str) -> Rule {
    Rule::new(name, name, kind, formal)
}

const fn rewrites_first(app: &'static str) -> [Rule; 12] {
    [
        rule("app", Plain, app),
        rule("appArg", Plain, "↓ from @'s function, λ:S, B ↦ ↑ its argument, S, ⋆:B"),
        rule("appFun", Plain, "↓ from @'s argument, S, !:B ↦ ↑ its function, @:S, B"),
        rule("D", Plain, "↑ into D, B ↦ ↑ out of D, ◇:B"),
        rule("C", Plain, "↑ into C by link e, B ↦ ↑ out of C, e:B"),
        rule("bounce", Plain, "↑ into !, ⋆:B ↦ ↓ the same link, !:B"),
        rule("enter", Plain, "↑ into !, flag □, X:B ↦ ↑ inside, flag !, X:B  (X ≠ ⋆)"),
        rule("lamBounce", Plain, "↑ into λ, ⋆:S ↦ ↓ the same link, λ:S"),
        rule("lam", Plain, "↑ into λ, flag □, @:S ↦ ↑ its body, flag λ, S"),
        rule("open", Plain, "D─![G], flag !, ◇:B ↦ G, flag □, B  (ε)"),
        rule("copy", Plain, "e─C─![G], flag !, e:B ↦ e─![G] beside C─![G], flag □, B  (σ)"),
        rule("beta", Reduction, "(λx. t) @ u, flag λ ↦ t[x←u], flag □  (β)"),
    ]
}

static BY_NEED: [Rule; 12] = rewrites_first("↑ into @, S ↦ ↑ its function, @:S");
static FUNCTION_FIRST: [Rule; 12] = rewrites_first("↑ into @, S ↦ ↑ its function, ⋆:S");
static ARGUMENT_FIRST: [Rule; 12] = rewrites_first("↑ into @, B ↦ ↑ its argument, ⋆:B");

pub(super) fn rewriting(evaluation: Evaluation) -> &'static [Rule] {
    match evaluation {
        Evaluation::ByNeed => &BY_NEED,
        Evaluation::FunctionFirst => &FUNCTION_FIRST,
        Evaluation::ArgumentFirst => &ARGUMENT_FIRST,
    }
}

const APP: Rule = rule("app", Plain, "↑ into @, S ↦ ↑ its function, @:S");
const LAM: Rule = rule("lam", Landmark, "↑ into λ, @:S ↦ ↑ its body, S");
const VAR_LAM: Rule = rule("varLam", Plain, "↑ into λ's variable port, S ↦ ↓ its input, A:S");
const FUN_ARG: Rule = rule("funArg", Plain, "↓ from @'s function, A:S ↦ ↑ its argument, S");

pub(super) static PASSES: [Rule; 16] = [
    APP,
    rule("D", Plain, "↑ into D, B ↦ ↑ out of D, ⋆:B"),
    rule("enter", Plain, "↑ into !, σ:B, E ↦ ↑ inside, B, σ:E"),
    LAM,
    rule("door", Plain, "↑ into ?, σ:B, σ':E ↦ ↑ outside, ⟨σ,σ'⟩:B, E"),
    rule("C", Plain, "↑ into C by link e, σ:B ↦ ↑ out of C, (e·σ):B"),
    VAR_LAM,
    FUN_ARG,
    Rule::new("-enter", "−enter", Retreat, "↓ into !, B, σ:E ↦ ↓ outside, σ:B, E"),
    rule("lamVar", Plain, "↑ into λ, A:S ↦ ↓ its variable port, S"),
    rule("argFun", Plain, "↓ from @'s argument, S ↦ ↑ its function, A:S"),
    Rule::new("-app", "−app", Retreat, "↓ from @'s function, @:S ↦ ↓ its input, S"),
    Rule::new("-lam", "−lam", Retreat, "↓ from λ's body, S ↦ ↓ its input, @:S"),
    Rule::new("-D", "−D", Retreat, "↓ into D, ⋆:B ↦ ↓ its input, B"),
    Rule::new("-door", "−door", Retreat, "↓ into ?, ⟨σ,σ'⟩:B, E ↦ ↓ inside, σ:B, σ':E"),
    Rule::new("-C", "−C", Retreat, "↓ into C, (e·σ):B ↦ ↓ link e, σ:B"),
];

pub(super) static JUMPING: [Rule; 9] = [
    APP,
    rule("D", Plain, "↑ into D by link e, B, E ↦ ↑ out of D, (e,E):B, E"),
    rule("enter", Plain, "↑ into !, X:B, E ↦ ↑ inside, B, X:E"),
    LAM,
    rule("door", Plain, "↑ into ?, X:E ↦ ↑ outside, E"),
    rule("C", Plain, "↑ into C ↦ ↑ out of C"),
    VAR_LAM,
    FUN_ARG,
    rule("jump", Retreat, "↓ into !, (e,E'):E ↦ ↓ link e, E'"),
];
