//! What a final state says about the head normal form.

use super::{Down, Iam};
use crate::machine::Head;
use crate::machine::tree::Form;
use crate::syntax::text::{counted, subscript};

impl Iam {
    pub(super) fn head(&self) -> Head {
        let dots = self.stacks.dots;
        match (self.direction, self.tree[self.position].form) {
            (Down, Form::Abstraction) => Head::Abstraction,
            (Down, _) => Head::Free { name: self.tree.name(self.position).to_string(), arguments: dots },
            _ => Head::Bound { lambda: dots, arguments: self.stacks.tape().map(|(_, under)| under).sum() },
        }
    }

    pub(super) fn head_in_words(&self) -> String {
        let (head, arguments, whose): (String, u64, &str) = match self.head() {
            Head::Abstraction => return self.abstraction_in_words(),
            Head::Free { name, arguments } => (name, arguments, "free"),
            Head::Bound { lambda, arguments } => (subscripted('x', lambda), arguments, "bound"),
        };
        let lambdas =
            if self.depth == 0 { String::new() } else { format!("λ{}. ", series('x', 0, self.depth)) };
        let applied = format!("{head} {}", series('t', 1, arguments));
        // A • that no λ took counts as one more λ and one more argument, and looks like a real one.
        let is_last_lambda = matches!(self.head(), Head::Bound { lambda, .. } if lambda + 1 == self.depth);
        let is_exact = self.deepens || self.depth == 0 || arguments == 0 || is_last_lambda;
        format!(
            "head normal form {lambdas}{}{}: the head is {whose} and has {}",
            applied.trim_end(),
            if is_exact { "" } else { " up to η" },
            counted(arguments, "argument"),
        )
    }

    fn abstraction_in_words(&self) -> String {
        let deeper = self.depth + 1;
        let lambdas = series('x', 0, deeper);
        format!(
            "an abstraction λ{lambdas}. …: to look under it, go one deeper with :depth {deeper} or --depth {deeper}"
        )
    }
}

/// `x₀ x₁`, or `x₀ … x₉`.
fn series(letter: char, first: u64, count: u64) -> String {
    let name = |offset: u64| subscripted(letter, first + offset);
    match count {
        0..=3 => (0..count).map(name).collect::<Vec<String>>().join(" "),
        _ => format!("{} … {}", name(0), name(count - 1)),
    }
}

fn subscripted(letter: char, number: u64) -> String {
    format!("{letter}{}", subscript(number))
}
