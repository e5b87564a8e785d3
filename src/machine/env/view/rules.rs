//! The rules of both machines in the paper's order. ρ stands for the paper's script E.

use super::Which;
use crate::machine::RuleKind::{self, Plain, Reduction, Retreat};
use crate::machine::{Rule, Sign};

const fn rule(name: &'static str, kind: RuleKind, formal: &'static str) -> Rule {
    Rule::new(name, name, kind, formal)
}

const KEY: [Sign; 10] = [
    ("⟨…⟩ev, ⟨…⟩var", "Searching for a redex, and looking an index up. The focus stands first."),
    ("⟨…⟩bev, ⟨…⟩nf", "Walking back from a dead end, and finished."),
    ("λ.l, n", "An abstraction, and a de Bruijn index: 0 is the nearest λ's variable."),
    ("l[ε]", "A closure: l with the environment ε still to be applied."),
    ("l·ε", "The environment with l for 0, and ε for the other indices."),
    ("id, ↑", "The environments that change nothing, and that add 1 to each index."),
    ("⇑ε, ε∘φ", "ε carried under a λ, and ε followed by φ."),
    ("ρ, ⋆, ε•ρ", "The local environment, none, and ε followed by ρ if there is one."),
    ("E, □, ■", "The context, the hole in one of its frames, and its end."),
    ("lᵉᵛ", "An annotation: l has been searched in vain."),
];

pub(super) fn key(which: Which) -> Vec<Sign> {
    let own: [Sign; 2] = match which {
        Which::Dam => [
            ("π, ▲", "The stack of steps that can be undone, and its end."),
            ("⟨…⟩bvar", "Walking back through a look-up."),
        ],
        Which::Oam => [
            ("⟨E ∣ c⟩rec", "Rebuilding the term around c, after β."),
            ("P", "The index and the environment that the look-up started with."),
        ],
    };
    KEY.into_iter().chain(own).collect()
}

pub(super) static OAM: [Rule; 24] = [
    rule("O1", Plain, "⟨l k ∣ E, ρ⟩ev → ⟨l ∣ □ k[ρ] :: E, ρ⟩ev  unless l is done"),
    rule("O2", Plain, "⟨l k ∣ E, ρ⟩ev → ⟨k ∣ l[ρ] □ :: E, ρ⟩ev  unless k is done"),
    rule("O3", Plain, "⟨λ.l ∣ E, ρ⟩ev → ⟨l ∣ λ :: E, ⇑ρ⟩ev  unless l is done"),
    rule("O4", Plain, "⟨l[ε] ∣ E, ρ⟩ev → ⟨l ∣ E, ε•ρ⟩ev"),
    rule("O5", Plain, "⟨n ∣ E, ε⟩ev → ⟨ε ∣ E, n, ⋆, (n,ε)⟩var"),
    rule("O6", Reduction, "⟨λ.l ∣ □ k :: E, ρ⟩ev → ⟨E ∣ l[k·ρ]⟩rec"),
    rule("O7", Retreat, "⟨n ∣ E, ⋆⟩ev → ⟨E ∣ n[id]ᵉᵛ⟩bev"),
    rule(
        "O8",
        Retreat,
        "⟨l ∣ E, ρ⟩ev → ⟨E ∣ l[ρ]ᵉᵛ⟩bev  if nothing else applies; the mark is evλ if ρ ≠ ⋆ (R1)",
    ),
    rule("O9", Retreat, "⟨□ l :: E ∣ c⟩bev → ⟨c l ∣ E, ⋆⟩ev"),
    rule("O10", Retreat, "⟨l □ :: E ∣ c⟩bev → ⟨l c ∣ E, ⋆⟩ev"),
    rule("O11", Retreat, "⟨λ :: E ∣ c⟩bev → ⟨λ.c ∣ E, ⋆⟩ev"),
    rule("O12", Retreat, "⟨■ ∣ c⟩bev → ⟨c⟩nf"),
    rule("O13", Plain, "⟨l·ε ∣ E, n+1, ρ, P⟩var → ⟨ε ∣ E, n, ρ, P⟩var"),
    rule("O14", Plain, "⟨l·ε ∣ E, 0, ρ, P⟩var → ⟨l ∣ E, ρ⟩ev  unless l is done"),
    rule("O15", Plain, "⟨id ∣ E, n, ε, P⟩var → ⟨ε ∣ E, n, ⋆, P⟩var"),
    rule("O16", Plain, "⟨↑ ∣ E, n, ε, P⟩var → ⟨ε ∣ E, n+1, ⋆, P⟩var"),
    rule("O17", Plain, "⟨⇑ε ∣ E, n+1, ρ, P⟩var → ⟨ε ∣ E, n, ↑•ρ, P⟩var"),
    rule("O18", Plain, "⟨⇑ε ∣ E, 0, φ, P⟩var → ⟨φ ∣ E, 0, ⋆, P⟩var"),
    rule("O19", Plain, "⟨ε∘φ ∣ E, n, ρ, P⟩var → ⟨ε ∣ E, n, φ•ρ, P⟩var"),
    rule("O20", Retreat, "⟨φ ∣ E, m, ρ, (n,ε)⟩var → ⟨E ∣ n[ε]ᵉᵛ⟩bev  otherwise; the mark is evλ at a λ (R2)"),
    rule("O21", Plain, "⟨□ l :: E ∣ c⟩rec → ⟨E ∣ c l⟩rec"),
    rule("O22", Plain, "⟨l □ :: E ∣ c⟩rec → ⟨E ∣ l c⟩rec"),
    rule("O23", Plain, "⟨λ :: E ∣ c⟩rec → ⟨E ∣ λ.c⟩rec"),
    rule("O24", Plain, "⟨E ∣ c⟩rec → ⟨c ∣ E, ⋆⟩ev"),
];

pub(super) static DAM: [Rule; 28] = [
    rule("D1", Plain, "⟨l k ∣ E, ρ, π⟩ev → ⟨l ∣ □ k[ρ] :: E, ρ, appL :: π⟩ev"),
    rule("D2", Plain, "⟨l k ∣ E, ρ, π⟩ev → ⟨k ∣ l[ρ] □ :: E, ρ, appR :: π⟩ev"),
    rule("D3", Plain, "⟨λ.l ∣ E, ρ, π⟩ev → ⟨l ∣ λ :: E, ⇑ρ, lam :: π⟩ev"),
    rule("D4", Plain, "⟨l[ε] ∣ E, ρ, π⟩ev → ⟨l ∣ E, ε•ρ, env(ρ=⋆) :: π⟩ev"),
    rule("D5", Plain, "⟨n ∣ E, ε, π⟩ev → ⟨ε ∣ E, n, ⋆, var :: π⟩var"),
    rule("D6", Reduction, "⟨λ.l ∣ □ k :: E, ρ, π⟩ev → ⟨E⟨l[k·ρ]⟩ ∣ ■, ⋆, ▲⟩ev  with all annotations erased"),
    rule("D7", Retreat, "⟨l ∣ E, ρ, π⟩ev → ⟨π ∣ lᵉᵛ, E, ρ⟩bev  if nothing else applies"),
    rule("D8", Retreat, "⟨appL :: π ∣ l, □ k[ρ] :: E, ρ′⟩bev → ⟨l k ∣ E, ρ, π⟩ev"),
    rule("D9", Retreat, "⟨appR :: π ∣ k, l[ρ] □ :: E, ρ′⟩bev → ⟨l k ∣ E, ρ, π⟩ev"),
    rule("D10", Retreat, "⟨env(ρ=⋆) :: π ∣ l, E, ε•ρ⟩bev → ⟨l[ε] ∣ E, ρ, π⟩ev"),
    rule("D11", Retreat, "⟨lam :: π ∣ l, λ :: E, ⇑ρ⟩bev → ⟨λ.l ∣ E, ρ, π⟩ev"),
    rule("D12", Retreat, "⟨var :: π ∣ ε, E, n, ⋆⟩bvar → ⟨n ∣ E, ε, π⟩ev"),
    rule("D13", Retreat, "⟨▲ ∣ l, ■, ρ⟩bev → ⟨l[ρ]⟩nf"),
    rule("D14", Plain, "⟨l·ε ∣ E, n+1, ρ, π⟩var → ⟨ε ∣ E, n, ρ, consN(l) :: π⟩var"),
    rule("D15", Plain, "⟨l·ε ∣ E, 0, ρ, π⟩var → ⟨l ∣ E, ρ, cons0(ε) :: π⟩ev"),
    rule("D16", Plain, "⟨id ∣ E, n, ε, π⟩var → ⟨ε ∣ E, n, ⋆, id :: π⟩var"),
    rule("D17", Plain, "⟨↑ ∣ E, n, ε, π⟩var → ⟨ε ∣ E, n+1, ⋆, shift :: π⟩var"),
    rule("D18", Plain, "⟨⇑ε ∣ E, n+1, ρ, π⟩var → ⟨ε ∣ E, n, ↑•ρ, liftN(ρ=⋆) :: π⟩var"),
    rule("D19", Plain, "⟨⇑ε ∣ E, 0, φ, π⟩var → ⟨φ ∣ E, 0, ⋆, lift0(ε) :: π⟩var"),
    rule("D20", Plain, "⟨ε∘φ ∣ E, n, ρ, π⟩var → ⟨ε ∣ E, n, φ•ρ, comp(ρ=⋆) :: π⟩var"),
    rule("D21", Retreat, "⟨ε ∣ E, n, ρ, π⟩var → ⟨π ∣ εᵛᵃʳ, E, n, ρ⟩bvar  if nothing else applies"),
    rule("D22", Retreat, "⟨consN(l) :: π ∣ ε, E, n, ρ⟩bvar → ⟨l·ε ∣ E, n+1, ρ, π⟩var"),
    rule("D23", Retreat, "⟨cons0(ε) :: π ∣ l, E, ρ⟩bev → ⟨l·ε ∣ E, 0, ρ, π⟩var"),
    rule("D24", Retreat, "⟨id :: π ∣ ε, E, n, ⋆⟩bvar → ⟨id ∣ E, n, ε, π⟩var"),
    rule("D25", Retreat, "⟨shift :: π ∣ ε, E, n+1, ⋆⟩bvar → ⟨↑ ∣ E, n, ε, π⟩var"),
    rule("D26", Retreat, "⟨liftN(ρ=⋆) :: π ∣ ε, E, n, ↑•ρ⟩bvar → ⟨⇑ε ∣ E, n+1, ρ, π⟩var"),
    rule("D27", Retreat, "⟨lift0(ε) :: π ∣ φ, E, 0, ⋆⟩bvar → ⟨⇑ε ∣ E, 0, φ, π⟩var"),
    rule("D28", Retreat, "⟨comp(ρ=⋆) :: π ∣ ε, E, n, φ•ρ⟩bvar → ⟨ε∘φ ∣ E, n, ρ, π⟩var"),
];
