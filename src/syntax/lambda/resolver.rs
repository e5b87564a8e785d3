//! Turns an item's names into indices, definitions, numerals and free variables.

use rustc_hash::FxHashMap;

use super::ast::{Ast, Expr, ExprId, Name};
use super::binders::is_digits;
use super::scope::FileScope;
use super::suspicions;
use super::term::{Index, Node, NodeId};
use crate::syntax::text::{grouped, quoted};
use crate::syntax::{Diagnostic, Source, Symbol};

/// A free name is compared with so many of the binders around it.
const MOST_BINDERS_COMPARED: usize = 64;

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
    scope: &mut FileScope,
    source: &Source,
    ast: &Ast,
    root: ExprId,
) -> Result<NodeId, Diagnostic> {
    // Whether `f = t` has a binder for `f` shifts every index in `t`, so uses are found first.
    let used = find_uses(scope, source, ast, root);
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
                            scope.nodes.add(Node::Var(Index(hints.len() as u32 - 1 - level.0), name.symbol))
                        }
                        None => match ast.first_index.filter(|_| is_digits(source.slice(name.span))) {
                            Some(first) => {
                                index(scope, written_index(source, name)?.saturating_sub(first), &hints)
                            }
                            None => {
                                let is_bound = |symbol: Symbol| {
                                    levels.get(&symbol).is_some_and(|levels| !levels.is_empty())
                                };
                                let named_hints = hints
                                    .iter()
                                    .zip(&named)
                                    .rev()
                                    .take(MOST_BINDERS_COMPARED)
                                    .filter(|(_, is_named)| **is_named);
                                unbound(scope, source, name, named_hints.map(|(hint, _)| *hint), is_bound)?
                            }
                        },
                    };
                    built.push((node, None));
                }
                Expr::Index(number) => built.push((index(scope, number, &hints), None)),
                Expr::Bound(_, value) if !used[id.number()] => tasks.push(Task::Visit(value)),
                expr => schedule(&mut tasks, id, expr),
            },
            Task::Bind(_, name) => {
                if let Some(name) = name {
                    levels.entry(name.symbol).or_default().push(Level(hints.len() as u32));
                }
                named.push(name.is_some());
                hints.push(name.map_or_else(|| invented_hint(scope, hints.len()), |name| name.symbol));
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
                let node = build(scope, ast.get(id), &mut built);
                built.push((node, None));
            }
        }
    }
    Ok(built[0].0)
}

/// Queues the parts of `expr` in the order of the text, with its binder around the part it scopes.
fn schedule(tasks: &mut Vec<Task>, id: ExprId, expr: Expr) {
    let under = |name: Option<Name>, body: ExprId| [Task::Unbind, Task::Visit(body), Task::Bind(id, name)];
    tasks.push(Task::Build(id));
    match expr {
        Expr::Name(_) | Expr::Index(_) => {}
        Expr::Lam(name, body) => tasks.extend(under(name, body)),
        Expr::Bound(name, value) => tasks.extend(under(Some(name), value)),
        Expr::App(function, argument) => tasks.extend([Task::Visit(argument), Task::Visit(function)]),
        Expr::Sub { body, name, argument } => {
            tasks.push(Task::Visit(argument));
            tasks.extend(under(Some(name), body));
        }
        Expr::Let { value, name, body } => {
            tasks.extend(under(Some(name), body));
            tasks.push(Task::Visit(value));
        }
    }
}

/// `built` ends with the parts of `expr`; a part that is under a binder comes with its name.
fn build(scope: &mut FileScope, expr: Expr, built: &mut Vec<(NodeId, Option<Symbol>)>) -> NodeId {
    let mut part = || built.pop().expect("parts are built before the whole");
    let nodes = &mut scope.nodes;
    match (expr, part()) {
        (Expr::Lam(..), (body, Some(hint))) => nodes.add(Node::Lam(hint, body)),
        (Expr::Bound(name, _), (value, _)) => {
            let function = nodes.add(Node::Lam(name.symbol, value));
            let fix = scope.fixed_point();
            scope.nodes.add(Node::App(fix, function))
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

fn invented_hint(scope: &mut FileScope, depth: usize) -> Symbol {
    match "abcdefghijklmnopqrstuvwxyz".get(depth..=depth) {
        Some(letter) => scope.symbols.intern(letter),
        None => scope.symbols.intern(&format!("x{depth}")),
    }
}

fn written_index(source: &Source, name: Name) -> Result<u32, Diagnostic> {
    let too_large = |_| Diagnostic::error(source, name.span, "this de Bruijn index is too large");
    source.slice(name.span).parse().map_err(too_large)
}

/// An index past all binders is a free variable: `v0`, `v1`, … as counted from outside the term.
fn index(scope: &mut FileScope, index: u32, hints: &[Symbol]) -> NodeId {
    let node = match hints.iter().rev().nth(index as usize) {
        Some(&hint) => Node::Var(Index(index), hint),
        None => Node::Free(scope.free_index(index - hints.len() as u32)),
    };
    scope.nodes.add(node)
}

/// A name that no binder has: a definition, a numeral or a free variable.
fn unbound(
    scope: &mut FileScope,
    source: &Source,
    name: Name,
    binders: impl Iterator<Item = Symbol>,
    is_bound: impl Fn(Symbol) -> bool,
) -> Result<NodeId, Diagnostic> {
    if let Some(definition) = scope.use_definition(source, name, is_bound) {
        return Ok(definition);
    }
    let text = source.slice(name.span);
    if !is_digits(text) || !scope.has_numerals {
        return Ok(scope.free_variable(source, name, binders));
    }
    let max_size = scope.max_size;
    match text.parse::<u64>().ok().filter(|count| count.saturating_mul(2).saturating_add(3) <= max_size) {
        Some(count) => Ok(scope.numeral(name.symbol, count as usize)),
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
fn find_uses(scope: &mut FileScope, source: &Source, ast: &Ast, root: ExprId) -> Vec<bool> {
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
                    scope.symbols.find(letter.encode_utf8(&mut [0; 4])).is_some_and(|symbol| {
                        match outer(symbol) {
                            Some(binder) => last_use[binder.number()] > opened,
                            None => last_unbound_use.get(&symbol).is_some_and(|&time| time > opened),
                        }
                    })
                };
                // A long name with the same letters is more likely misspelt.
                let spelt_inside = |(other, time): (Name, Time)| {
                    time > opened
                        && !scope.is_defined(other.symbol)
                        && (text.len() < 4 || other.span.range().len() < text.len() - 1)
                        && source.slice(other.span).chars().take(64).all(|letter| text.contains(letter))
                };
                match (ast.get(id), last_use[id.number()] > 0) {
                    (Expr::Lam(..), false)
                        if scope.symbols.text(name.symbol).len() == text.len()
                            && is_run_together(text)
                            && (text.chars().any(free_inside)
                                || latest_unbound.is_some_and(spelt_inside)) =>
                    {
                        scope.warn_of_letters(|| suspicions::binder_run_together(source, name.span, text));
                    }
                    (Expr::Bound(..), true)
                        if outer(name.symbol).is_some() || scope.file_defines(name.symbol) =>
                    {
                        scope.warn(|| suspicions::hides_outer(source, name.span));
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
