//! The notation of both machines, for a reader who is new to it.

use super::Which;
use crate::machine::KeyEntry;

const KEY: [KeyEntry; 10] = [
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

pub(super) fn key(which: Which) -> Vec<KeyEntry> {
    let own: [KeyEntry; 2] = match which {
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
