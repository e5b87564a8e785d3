//! Numbers flattened terms, so that two have the same code only if they are congruent.
//!
//! A bound name is written as its level. The names of a group have no order of their own, so they are
//! told apart by how they are used. Where that leaves a tie, each way to break it is tried, and the least code wins.

use rustc_hash::FxHashMap;

use super::flat::{Bound, FlatId, Flattened, Piece, Shape};
use crate::machine::ExploreError;
use crate::syntax::calculus::{Nodes, OperatorId, TermId};
use crate::syntax::rules::RuleFile;

/// The most orders that are tried for one group: all those of 6 names.
const MOST_ORDERS: usize = 720;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Code(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Word {
    Form(OperatorId),
    Group(OperatorId),
    Floating(OperatorId),
    Free(u32),
    Name(Label),
    Integer(i64),
    Term(Code),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Label {
    level: usize,
    /// This is the name whose uses are being told from the others'.
    is_marked: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Codes(FxHashMap<Vec<Word>, Code>);

struct Coder<'a> {
    codes: &'a mut Codes,
    term: &'a Flattened,
    labels: Vec<Label>,
    /// The codes of groups with names, by their level and the labels of the names that reach out of them.
    known: FxHashMap<(FlatId, usize, Vec<Label>), Code>,
    steps: &'a mut u64,
}

/// A group with names, and the level of the first.
#[derive(Clone, Copy)]
struct Group<'a> {
    operator: OperatorId,
    binders: &'a [(OperatorId, Bound)],
    components: &'a [FlatId],
    level: usize,
}

/// For each name of a group, how many come before it. Names that are not yet told apart share a rank.
type Ranks = Vec<usize>;

impl Codes {
    /// The work is taken off `steps`.
    pub(crate) fn of(
        &mut self,
        file: &RuleFile,
        nodes: &impl Nodes,
        term: TermId,
        steps: &mut u64,
    ) -> Result<Code, ExploreError> {
        *steps = steps.checked_sub(nodes.node(term).size.into()).ok_or(ExploreError::Steps)?;
        let (term, root) = Flattened::of(file, nodes, term)?;
        *steps = steps.saturating_sub(term.work);
        let labels = vec![Label::default(); term.names];
        Coder { codes: self, term: &term, labels, known: FxHashMap::default(), steps }.code(root, 0)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }
}

impl Coder<'_> {
    fn code(&mut self, id: FlatId, level: usize) -> Result<Code, ExploreError> {
        let flat = self.term.get(id);
        match &flat.shape {
            Shape::Form(operator, pieces) => self.form(*operator, pieces, level),
            Shape::Group { operator, binders, components } => {
                let group = Group { operator: *operator, binders, components, level };
                if binders.len() < 2 {
                    return self.ranked(group, &[0], None);
                }
                let key = (id, level, flat.outer.iter().map(|name| self.labels[name.0]).collect());
                if let Some(code) = self.known.get(&key) {
                    return Ok(*code);
                }
                let code = self.least(group)?;
                self.known.insert(key, code);
                Ok(code)
            }
        }
    }

    fn form(
        &mut self,
        operator: OperatorId,
        pieces: &[Piece],
        mut level: usize,
    ) -> Result<Code, ExploreError> {
        for piece in pieces {
            if let Piece::Binder(name) = piece {
                (self.labels[name.0], level) = (Label { level, is_marked: false }, level + 1);
            }
        }
        let mut words: Vec<Word> = vec![Word::Form(operator)];
        for piece in pieces {
            words.push(match *piece {
                Piece::Free(symbol) => Word::Free(symbol.number()),
                Piece::Use(name) | Piece::Binder(name) => Word::Name(self.labels[name.0]),
                Piece::Integer(value) => Word::Integer(value),
                Piece::Term(part) => Word::Term(self.code(part, level)?),
            });
        }
        self.intern(words)
    }

    /// The group's code when its names have these ranks.
    fn ranked(&mut self, group: Group, ranks: &[usize], marked: Option<usize>) -> Result<Code, ExploreError> {
        let mut floating: Vec<(usize, OperatorId)> = Vec::new();
        for (at, &(operator, name)) in group.binders.iter().enumerate() {
            self.labels[name.0] = Label { level: group.level + ranks[at], is_marked: marked == Some(at) };
            floating.push((ranks[at], operator));
        }
        floating.sort_unstable_by_key(|(rank, _)| *rank);
        let mut codes: Vec<Code> = Vec::new();
        for component in group.components {
            codes.push(self.code(*component, group.level + group.binders.len())?);
        }
        codes.sort_unstable();
        let floating = floating.into_iter().map(|(_, operator)| Word::Floating(operator));
        self.intern(
            [Word::Group(group.operator)]
                .into_iter()
                .chain(floating)
                .chain(codes.into_iter().map(Word::Term))
                .collect(),
        )
    }

    fn least(&mut self, group: Group) -> Result<Code, ExploreError> {
        let by_form = ranks_by(&group.binders.iter().map(|(operator, _)| operator.0).collect::<Vec<u8>>());
        let (mut pending, mut least): (Vec<(Ranks, usize)>, Code) =
            (vec![(by_form, MOST_ORDERS)], Code(u32::MAX));
        while let Some((ranks, room)) = pending.pop() {
            let ranks = self.refined(group, ranks)?;
            let tied = first_tie(&ranks);
            if tied.is_empty() {
                least = least.min(self.ranked(group, &ranks, None)?);
                continue;
            }
            let mut choices = self.unlike(group, &ranks, &tied)?;
            choices.truncate(room);
            let with_first = |first: usize| {
                ranks_by(&ranks.iter().zip(0..).map(|(rank, at)| (rank, at != first)).collect::<Vec<_>>())
            };
            match choices.len() == 1 && room > 1 {
                // Any order of these names gives the same code.
                true => pending.push((
                    ranks_by(
                        &ranks
                            .iter()
                            .zip(0..)
                            .map(|(rank, at)| (rank, tied.contains(&at).then_some(at)))
                            .collect::<Vec<_>>(),
                    ),
                    room,
                )),
                false => {
                    pending.extend(choices.iter().map(|first| (with_first(*first), room / choices.len())))
                }
            }
        }
        Ok(least)
    }

    /// Splits ties by how each name is used, until that tells no more.
    fn refined(&mut self, group: Group, mut ranks: Ranks) -> Result<Ranks, ExploreError> {
        loop {
            let mut uses: Vec<(usize, Option<Code>)> = Vec::new();
            for (at, rank) in ranks.iter().enumerate() {
                let is_tied = ranks.iter().filter(|other| *other == rank).nth(1).is_some();
                uses.push((*rank, is_tied.then(|| self.ranked(group, &ranks, Some(at))).transpose()?));
            }
            let finer = ranks_by(&uses);
            if std::mem::replace(&mut ranks, finer) == ranks {
                return Ok(ranks);
            }
        }
    }

    /// Of the tied names, leaves out each that can be swapped with an earlier one without changing the group.
    fn unlike(&mut self, group: Group, ranks: &[usize], tied: &[usize]) -> Result<Vec<usize>, ExploreError> {
        let mut order = ranks_by(&ranks.iter().zip(0..).collect::<Vec<(&usize, usize)>>());
        let (unswapped, mut kept) = (self.ranked(group, &order, None)?, Vec::<usize>::new());
        'names: for &name in tied {
            for &earlier in &kept {
                order.swap(name, earlier);
                let swapped = self.ranked(group, &order, None)?;
                order.swap(name, earlier);
                if swapped == unswapped {
                    continue 'names;
                }
            }
            kept.push(name);
        }
        Ok(kept)
    }

    fn intern(&mut self, words: Vec<Word>) -> Result<Code, ExploreError> {
        *self.steps = self.steps.checked_sub(words.len() as u64).ok_or(ExploreError::Steps)?;
        let fresh = Code(self.codes.0.len() as u32);
        Ok(*self.codes.0.entry(words).or_insert(fresh))
    }
}

fn ranks_by<K: Ord>(keys: &[K]) -> Ranks {
    let mut sorted: Vec<&K> = keys.iter().collect();
    sorted.sort_unstable();
    keys.iter().map(|key| sorted.partition_point(|other| *other < key)).collect()
}

/// The names that share the least rank that is shared.
fn first_tie(ranks: &[usize]) -> Vec<usize> {
    let mut sorted: Ranks = ranks.to_vec();
    sorted.sort_unstable();
    let shared = sorted.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0]);
    (0..ranks.len()).filter(|at| Some(ranks[*at]) == shared).collect()
}
