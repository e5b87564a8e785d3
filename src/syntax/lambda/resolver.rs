//! Turns an item's names into indices, definitions, numerals and free variables.

use rustc_hash::FxHashMap;

use super::ast::{Ast, Expr, ExprId, Name};
use super::reader::Reader;
use super::{Index, Node, NodeId};
use crate::syntax::text::{grouped, quoted};
use crate::syntax::{Diagnostic, Source, Symbol};

/// The number of binders around a binder.
#[derive(Clone, Copy)]
struct Level(u32);

enum Task {
    Visit(ExprId),
    Bind(ExprId, Option<Name>),
    Unbind,
    Build(ExprId),
}

pub(super) fn resolve(
    reader: &mut Reader,
    source: &Source,
    ast: &Ast,
    root: ExprId,
) -> Result<NodeId, Diagnostic> {
    // Whether `f = t` has a binder for `f` shifts every index in `t`, so uses are found first.
    let used = find_uses(reader, source, ast, root);
    let mut hints: Vec<Symbol> = Vec::new();
    let mut levels: FxHashMap<Symbol, Vec<Level>> = FxHashMap::default();
    let mut built: Vec<(NodeId, Option<Symbol>)> = Vec::new();
    let mut named: Vec<bool> = Vec::new();
    let mut tasks: Vec<Task> = vec![Task::Visit(root)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Visit(id) => match ast.get(id) {
                Expr::Name(name) => {
                    let level = levels.get(&name.symbol).and_then(|levels| levels.last());
                    let node = match level {
                        Some(level) => {
                            reader.nodes.add(Node::Var(Index(hints.len() as u32 - 1 - level.0), name.symbol))
                        }
                        None if ast.de_bruijn && is_digits(source.slice(name.span)) => {
                            index(reader, source, name, &hints)?
                        }
                        None => unbound(reader, source, name)?,
                    };
                    built.push((node, None));
                }
                Expr::Bound(_, value) if !used[id.number()] => tasks.push(Task::Visit(value)),
                expr => schedule(&mut tasks, id, expr),
            },
            Task::Bind(_, name) => {
                if let Some(name) = name {
                    levels.entry(name.symbol).or_default().push(Level(hints.len() as u32));
                }
                named.push(name.is_some());
                hints.push(name.map_or_else(|| invented_hint(reader, hints.len()), |name| name.symbol));
            }
            Task::Unbind => {
                let hint = hints.pop();
                if named.pop() == Some(true) {
                    hint.and_then(|hint| levels.get_mut(&hint)?.pop());
                }
                if let Some((_, binder)) = built.last_mut() {
                    *binder = hint;
                }
            }
            Task::Build(id) => {
                let node = build(reader, ast.get(id), &mut built);
                built.push((node, None));
            }
        }
    }
    Ok(built[0].0)
}

/// Queues the parts of `expr` in the order of the text, with its binder around the part it scopes.
fn schedule(tasks: &mut Vec<Task>, id: ExprId, expr: Expr) {
    let scope = |name: Option<Name>, body: ExprId| [Task::Unbind, Task::Visit(body), Task::Bind(id, name)];
    tasks.push(Task::Build(id));
    match expr {
        Expr::Name(_) => {}
        Expr::Lam(name, body) => tasks.extend(scope(name, body)),
        Expr::Bound(name, value) => tasks.extend(scope(Some(name), value)),
        Expr::App(function, argument) => tasks.extend([Task::Visit(argument), Task::Visit(function)]),
        Expr::Sub { body, name, argument } => {
            tasks.push(Task::Visit(argument));
            tasks.extend(scope(Some(name), body));
        }
        Expr::Let { value, name, body } => {
            tasks.extend(scope(Some(name), body));
            tasks.push(Task::Visit(value));
        }
    }
}

/// `built` ends with the parts of `expr`; a part that is under a binder comes with its name.
fn build(reader: &mut Reader, expr: Expr, built: &mut Vec<(NodeId, Option<Symbol>)>) -> NodeId {
    let mut part = || built.pop().expect("parts are built before the whole");
    let nodes = &mut reader.nodes;
    match (expr, part()) {
        (Expr::Lam(..), (body, Some(hint))) => nodes.add(Node::Lam(hint, body)),
        (Expr::Bound(name, _), (value, _)) => {
            let function = nodes.add(Node::Lam(name.symbol, value));
            let fix = reader.fixed_point();
            reader.nodes.add(Node::App(fix, function))
        }
        (Expr::Sub { name, .. }, (argument, _)) => {
            nodes.add(Node::Sub { body: part().0, name: name.symbol, argument })
        }
        (Expr::Let { name, .. }, (body, _)) => {
            let function = nodes.add(Node::Lam(name.symbol, body));
            nodes.add(Node::App(function, part().0))
        }
        (_, (argument, _)) => nodes.add(Node::App(part().0, argument)),
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn invented_hint(reader: &mut Reader, depth: usize) -> Symbol {
    match "abcdefghijklmnopqrstuvwxyz".get(depth..=depth) {
        Some(letter) => reader.symbols.intern(letter),
        None => reader.symbols.intern(&format!("x{depth}")),
    }
}

/// An index past all binders is a free variable: `v0`, `v1`, … as counted from outside the term.
fn index(reader: &mut Reader, source: &Source, name: Name, hints: &[Symbol]) -> Result<NodeId, Diagnostic> {
    let too_large = |_| Diagnostic::error(source, name.span, "this de Bruijn index is too large");
    let index: u32 = source.slice(name.span).parse().map_err(too_large)?;
    let node = match hints.iter().rev().nth(index as usize) {
        Some(&hint) => Node::Var(Index(index), hint),
        None => Node::Free(reader.free_index(index - hints.len() as u32)),
    };
    Ok(reader.nodes.add(node))
}

fn unbound(reader: &mut Reader, source: &Source, name: Name) -> Result<NodeId, Diagnostic> {
    if let Some(definition) = reader.use_definition(name.symbol) {
        return Ok(definition);
    }
    let text = source.slice(name.span);
    if !is_digits(text) {
        return Ok(reader.free_variable(source, name));
    }
    let max_size = reader.max_size();
    match text.parse::<u64>().ok().filter(|count| count.saturating_mul(2).saturating_add(3) <= max_size) {
        Some(count) => Ok(reader.numeral(name.symbol, count as usize)),
        None => {
            Err(Diagnostic::error(source, name.span, format!("the numeral {} is too large", quoted(text)))
                .label(format!("it expands past {} nodes", grouped(max_size)))
                .hint("--max-size sets this limit"))
        }
    }
}

/// A count of the names read so far, which tells whether a use lies inside a scope.
type Time = u32;

struct OpenBinder {
    id: ExprId,
    name: Option<Name>,
    opened: Time,
}

/// Which binders are used, by their expression's number. Warns of the suspicious ones.
fn find_uses(reader: &mut Reader, source: &Source, ast: &Ast, root: ExprId) -> Vec<bool> {
    let mut last_use: Vec<Time> = vec![0; ast.len()];
    let mut last_unbound_use: FxHashMap<Symbol, Time> = FxHashMap::default();
    let mut latest_unbound: Option<(Name, Time)> = None;
    let mut binders: FxHashMap<Symbol, Vec<ExprId>> = FxHashMap::default();
    let mut open: Vec<OpenBinder> = Vec::new();
    let mut now: Time = 0;
    let mut tasks: Vec<Task> = vec![Task::Visit(root)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Visit(id) => match ast.get(id) {
                Expr::Name(name) => {
                    now += 1;
                    match binders.get(&name.symbol).and_then(|binders| binders.last()) {
                        Some(binder) => last_use[binder.number()] = now,
                        None => {
                            last_unbound_use.insert(name.symbol, now);
                            latest_unbound = Some((name, now));
                        }
                    }
                }
                expr => schedule(&mut tasks, id, expr),
            },
            Task::Bind(id, name) => {
                name.inspect(|name| binders.entry(name.symbol).or_default().push(id));
                open.push(OpenBinder { id, name, opened: now });
            }
            Task::Unbind => {
                let Some(OpenBinder { id, name: Some(name), opened }) = open.pop() else { continue };
                binders.get_mut(&name.symbol).and_then(Vec::pop);
                let outer = |symbol: Symbol| binders.get(&symbol).and_then(|binders| binders.last());
                let text = source.slice(name.span);
                let free_inside = |letter: char| {
                    reader.symbols.find(letter.encode_utf8(&mut [0; 4])).is_some_and(|symbol| {
                        match outer(symbol) {
                            Some(binder) => last_use[binder.number()] > opened,
                            None => last_unbound_use.get(&symbol).is_some_and(|&time| time > opened),
                        }
                    })
                };
                let spelt_inside = |(other, time): (Name, Time)| {
                    time > opened
                        && !reader.is_defined(other.symbol)
                        && source.slice(other.span).chars().take(64).all(|letter| text.contains(letter))
                };
                match (ast.get(id), last_use[id.number()] > 0) {
                    (Expr::Lam(..), false)
                        if is_run_together(text)
                            && (text.chars().any(free_inside)
                                || latest_unbound.is_some_and(spelt_inside)) =>
                    {
                        reader.warn(|| run_together(source, name));
                    }
                    (Expr::Bound(..), true)
                        if outer(name.symbol).is_some() || reader.file_defines(name.symbol) =>
                    {
                        reader.warn(|| hides_outer(source, name));
                    }
                    _ => {}
                }
            }
            Task::Build(_) => {}
        }
    }
    last_use.into_iter().map(|time| time > 0).collect()
}

fn is_run_together(name: &str) -> bool {
    (2..64).contains(&name.chars().count()) && name.chars().all(char::is_alphabetic)
}

fn run_together(source: &Source, name: Name) -> Diagnostic {
    let text = source.slice(name.span);
    let spaced: Vec<String> = text.chars().map(String::from).collect();
    Diagnostic::warning(source, name.span, format!("this binds the one name `{text}`, which is never used"))
        .hint(format!("write `{}`, or pass --letters to make every letter a name", spaced.join(" ")))
}

fn hides_outer(source: &Source, name: Name) -> Diagnostic {
    let text = quoted(source.slice(name.span));
    Diagnostic::warning(
        source,
        name.span,
        format!("{text} names itself, so it is recursive and hides the earlier {text}"),
    )
    .hint("to mean the earlier one, give this one another name")
}
