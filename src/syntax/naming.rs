//! Chooses the names that a printer shows, in time linear in the term.
//!
//! A printer walks its term once and reports each scope and each variable. A binder then keeps the
//! user's name unless that would capture a variable in its scope.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ascii;

/// A binder, or a variable that is free in what is being printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Binder(u32);

type Time = u32;
const NEVER: Time = Time::MAX;

#[derive(Clone, Copy)]
enum Event {
    Enter { binder: Binder, end: Time },
    Leave(Binder),
    Mention { binder: Binder, next: Time },
}

#[derive(Default)]
pub(crate) struct Naming {
    hints: Vec<Rc<str>>,
    free: Vec<Binder>,
    events: Vec<Event>,
}

pub(crate) struct Names(Vec<Rc<str>>);

impl Names {
    pub(crate) fn of(&self, binder: Binder) -> &Rc<str> {
        &self.0[binder.0 as usize]
    }
}

impl Naming {
    pub(crate) fn declare(&mut self, hint: Rc<str>) -> Binder {
        self.hints.push(hint);
        Binder(self.hints.len() as u32 - 1)
    }

    /// A free variable, which keeps its name. Declare each one once.
    pub(crate) fn declare_free(&mut self, name: Rc<str>) -> Binder {
        let binder = self.declare(name);
        self.free.push(binder);
        binder
    }

    /// Scopes nest: each `enter` has its `leave`, innermost first.
    pub(crate) fn enter(&mut self, binder: Binder) {
        self.events.push(Event::Enter { binder, end: NEVER });
    }

    pub(crate) fn leave(&mut self, binder: Binder) {
        self.events.push(Event::Leave(binder));
    }

    pub(crate) fn mention(&mut self, binder: Binder) {
        self.events.push(Event::Mention { binder, next: NEVER });
    }

    /// Call before `finish`, so that clashes are judged on the names as they will be shown.
    pub(crate) fn respell_in_ascii(&mut self, is_keyword: impl Fn(&str) -> bool) {
        for binder in &self.free {
            let name = &mut self.hints[binder.0 as usize];
            *name = ascii::escaped(name).into();
        }
        for hint in self.hints.iter_mut().filter(|hint| !hint.is_ascii()) {
            let name = ascii::lookalike(hint);
            *hint = if is_keyword(&name) { name + "'" } else { name }.into();
        }
    }

    pub(crate) fn finish(self) -> Names {
        self.finish_inside(&[])
    }

    /// Like `finish`, for a fragment: `hidden` are binders around it that are out of sight.
    pub(crate) fn finish_inside(mut self, hidden: &[Binder]) -> Names {
        let next_mention = self.link_mentions();
        let owners = self.hints.iter().map(|hint| (hint.clone(), Name::default())).collect();
        let mut chooser = Chooser { names: self.hints, owners, next_mention };
        for &binder in self.free.iter().chain(hidden) {
            chooser.enter(binder, NEVER);
        }
        for event in self.events {
            match event {
                Event::Enter { binder, end } => chooser.enter(binder, end),
                Event::Leave(binder) => chooser.leave(binder),
                Event::Mention { binder, next } => chooser.next_mention[binder.0 as usize] = next,
            }
        }
        Names(chooser.names)
    }

    /// Tells each event what follows it, and returns each binder's first mention.
    fn link_mentions(&mut self) -> Vec<Time> {
        let mut mentioned: Vec<Time> = vec![NEVER; self.hints.len()];
        let mut left: Vec<Time> = vec![NEVER; self.hints.len()];
        for (time, event) in self.events.iter_mut().enumerate().rev() {
            match event {
                Event::Enter { binder, end } => *end = left[binder.0 as usize],
                Event::Leave(binder) => left[binder.0 as usize] = time as Time,
                Event::Mention { binder, next } => {
                    *next = std::mem::replace(&mut mentioned[binder.0 as usize], time as Time);
                }
            }
        }
        mentioned
    }
}

#[derive(Default)]
struct Name {
    /// The binders in scope that show this name, innermost last.
    holders: Vec<Binder>,
    /// Made up here, as opposed to written by the user.
    invented: bool,
    numbered_variants: u32,
}

struct Chooser {
    names: Vec<Rc<str>>,
    owners: FxHashMap<Rc<str>, Name>,
    next_mention: Vec<Time>,
}

impl Chooser {
    fn enter(&mut self, binder: Binder, end: Time) {
        let mut name = self.names[binder.0 as usize].clone();
        if self.captures(&self.owners[&name], end) {
            name = self.variant(&name, end);
            self.names[binder.0 as usize] = name.clone();
        }
        let invented = || Name { invented: true, ..Name::default() };
        self.owners.entry(name).or_insert_with(invented).holders.push(binder);
    }

    fn leave(&mut self, binder: Binder) {
        if let Some(name) = self.owners.get_mut(&self.names[binder.0 as usize]) {
            name.holders.pop();
        }
    }

    /// Only the innermost holder matters: it could hide the others because they are unused here.
    fn captures(&self, name: &Name, end: Time) -> bool {
        name.holders.last().is_some_and(|holder| self.next_mention[holder.0 as usize] < end)
    }

    /// Two primes, then numbers that are never tried twice, which keeps a long nest linear.
    fn variant(&mut self, hint: &Rc<str>, end: Time) -> Rc<str> {
        let mut primed = [format!("{hint}'"), format!("{hint}''")].into_iter();
        loop {
            let candidate = primed.next().unwrap_or_else(|| {
                let count = &mut self.owners.entry(hint.clone()).or_default().numbered_variants;
                *count += 1;
                format!("{hint}_{}", *count + 2)
            });
            if self.owners.get(&*candidate).is_none_or(|name| name.invented && !self.captures(name, end)) {
                return candidate.into();
            }
        }
    }
}
