//! John Tromp's binary λ-calculus: `00` is a λ, `01` an application, and n ones and a zero the nth binder.

use super::ast::{Ast, Expr, ExprId};
use crate::syntax::text::counted;
use crate::syntax::{Diagnostic, Source, Span};

/// A file with text in it is a plain one, whatever its name.
pub(super) fn is_binary(source: &Source) -> bool {
    matches!(source.extension().as_deref(), Some("blc" | "blc8"))
        && source.text().trim_start().starts_with(['0', '1'])
}

enum Awaiting {
    Body,
    Function,
    Argument(ExprId),
}

/// The term, where it stands, and a warning if more follows it.
pub(super) fn parse(source: &Source) -> Result<(Ast, ExprId, Span, Option<Diagnostic>), Diagnostic> {
    let text = source.text();
    let mut bits = text.char_indices().filter(|(_, c)| !c.is_whitespace());
    let mut end: usize = 0;
    let mut next = || match bits.next() {
        Some((at, c @ ('0' | '1'))) => {
            end = at + 1;
            Ok(c == '1')
        }
        Some((at, c)) => Err(Diagnostic::error(
            source,
            Span::new(at, at + c.len_utf8()),
            "binary λ-calculus has only the digits 0 and 1",
        )),
        None => Err(Diagnostic::error(source, Span::new(end, end), "the bits end in the middle of a term")),
    };
    let (mut ast, mut awaiting): (Ast, Vec<Awaiting>) = (Ast::default(), Vec::new());
    let root = 'term: loop {
        if !next()? {
            awaiting.push(if next()? { Awaiting::Function } else { Awaiting::Body });
            continue;
        }
        let mut index: u32 = 0;
        while next()? {
            index += 1;
        }
        let mut done = ast.add(Expr::Index(index));
        loop {
            done = match awaiting.pop() {
                None => break 'term done,
                Some(Awaiting::Function) => break awaiting.push(Awaiting::Argument(done)),
                Some(Awaiting::Body) => ast.add(Expr::Lam(None, done)),
                Some(Awaiting::Argument(function)) => ast.add(Expr::App(function, done)),
            };
        }
    };
    let rest = text[end..].trim();
    let left_over = rest.chars().filter(|c| !c.is_whitespace()).count() as u64;
    let padding: u64 = if source.extension().as_deref() == Some("blc8") { 7 } else { 0 };
    let warning = (left_over > padding).then(|| {
        Diagnostic::warning(
            source,
            source.span_of(rest),
            format!("the term ends {} before the file does", counted(left_over, "bit")),
        )
        .hint("what follows it would be the program's input, and is not read")
    });
    Ok((ast, root, Span::new(text.len() - text.trim_start().len(), end), warning))
}
