//! The tree of choices, in a vector. A stretch that follows the strategy is only a count.

use std::collections::BTreeMap;

use crate::machine::{Move, RuleId};

/// Branches are numbered from 0 in the order in which they were made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BranchId(pub(crate) usize);

const TRUNK: BranchId = BranchId(0);

/// The state after `step` steps, named by the branch that first reached it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Node {
    pub(crate) branch: BranchId,
    pub(crate) step: u64,
}

/// The move taken from the state after `step` steps.
#[derive(Clone, Copy)]
pub(super) struct Detour {
    pub(super) step: u64,
    pub(super) position: u32,
    pub(super) chosen: Move,
}

#[derive(Clone)]
struct Branch {
    /// Where it leaves its parent, and by which rule.
    origin: Option<(Node, RuleId)>,
    end: u64,
    /// In order; only the moves that are not the strategy's first.
    detours: Vec<Detour>,
    forks: BTreeMap<u64, Fork>,
}

#[derive(Clone)]
struct Fork {
    /// The rule by which the branch itself goes on.
    own_rule: RuleId,
    children: Vec<BranchId>,
    last_taken: Option<BranchId>,
}

#[derive(Clone)]
pub(super) struct Tree {
    branches: Vec<Branch>,
}

/// A way down from the start: each branch, and the first step that belongs to it.
#[derive(Clone)]
pub(super) struct Route(Vec<Node>);

/// Steps with no fork between them, as one row of a picture of the tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stretch {
    pub(crate) branch: BranchId,
    pub(crate) first: u64,
    pub(crate) last: u64,
    /// The rule of its first step; none for the stretch that starts the tree.
    pub(crate) rule: Option<RuleId>,
    /// The number of forks above it.
    pub(crate) depth: usize,
    pub(crate) is_last_sibling: bool,
    pub(crate) is_leaf: bool,
}

impl Stretch {
    pub(crate) fn holds(&self, node: Node) -> bool {
        self.branch == node.branch && (self.first..=self.last).contains(&node.step)
    }
}

impl Route {
    pub(super) fn node(&self, step: u64) -> Node {
        Node { branch: self.0[self.leg(step)].branch, step }
    }

    pub(super) fn tip(&self) -> BranchId {
        self.node(u64::MAX).branch
    }

    /// The last step that lies on the same branch as `step`.
    pub(super) fn leg_end(&self, step: u64) -> u64 {
        self.0.get(self.leg(step) + 1).map_or(u64::MAX, |next| next.step - 1)
    }

    /// The last step up to which the two routes pass through the same states.
    pub(super) fn shared_steps(&self, other: &Route) -> u64 {
        let same = self.0.iter().zip(&other.0).take_while(|(ours, theirs)| ours == theirs).count();
        [self, other].iter().filter_map(|route| Some(route.0.get(same)?.step - 1)).min().unwrap_or(u64::MAX)
    }

    fn leg(&self, step: u64) -> usize {
        self.0.partition_point(|leg| leg.step <= step) - 1
    }
}

impl Tree {
    pub(super) fn new() -> Self {
        Self { branches: vec![Branch { origin: None, end: 0, detours: Vec::new(), forks: BTreeMap::new() }] }
    }

    pub(super) fn end(&self, branch: BranchId) -> u64 {
        self.branches[branch.0].end
    }

    pub(super) fn holds(&self, node: Node) -> bool {
        let within = |branch: &Branch| (branch.first_step()..=branch.end).contains(&node.step);
        self.branches.get(node.branch.0).is_some_and(within)
    }

    /// The first detour of a branch from `step` on.
    pub(super) fn next_detour(&self, branch: BranchId, step: u64) -> Option<Detour> {
        let detours = &self.branches[branch.0].detours;
        detours.get(detours.partition_point(|detour| detour.step < step)).copied()
    }

    /// The detours of a route, in order.
    pub(super) fn detours<'a>(&'a self, route: &'a Route) -> impl DoubleEndedIterator<Item = &'a Detour> {
        route.0.iter().flat_map(move |leg| {
            let detours = &self.branches[leg.branch.0].detours;
            &detours[..detours.partition_point(|detour| detour.step < route.leg_end(leg.step))]
        })
    }

    /// Which move a branch takes from the state after `step` steps.
    pub(super) fn position(&self, branch: BranchId, step: u64) -> usize {
        self.next_detour(branch, step)
            .filter(|detour| detour.step == step)
            .map_or(0, |detour| detour.position as usize)
    }

    pub(super) fn tried(&self, node: Node) -> Vec<usize> {
        let branch = &self.branches[node.branch.0];
        let own = (node.step < branch.end).then_some(&node.branch);
        let children = branch.forks.get(&node.step).into_iter().flat_map(|fork| &fork.children);
        own.into_iter().chain(children).map(|&taker| self.position(taker, node.step)).collect()
    }

    /// Notes that the strategy has been followed as far as `node`.
    pub(super) fn reach(&mut self, node: Node) {
        let end = &mut self.branches[node.branch.0].end;
        *end = node.step.max(*end);
    }

    /// Adds a step at the very end of a branch.
    pub(super) fn append(&mut self, branch: BranchId, detour: Detour) {
        let branch = &mut self.branches[branch.0];
        branch.end = detour.step + 1;
        branch.detours.extend((detour.position > 0).then_some(detour));
    }

    /// Leaves `from` by another move than last time, whose rule was `left_behind`.
    pub(super) fn turn(&mut self, from: Node, detour: Detour, left_behind: RuleId) {
        let takes_it = |branch: &BranchId| self.position(*branch, from.step) == detour.position as usize;
        let children =
            self.branches[from.branch.0].forks.get(&from.step).into_iter().flat_map(|fork| &fork.children);
        let known = std::iter::once(&from.branch).chain(children).copied().find(takes_it);
        let taken = known.unwrap_or(BranchId(self.branches.len()));
        let new_fork = || Fork { own_rule: left_behind, children: Vec::new(), last_taken: None };
        let fork = self.branches[from.branch.0].forks.entry(from.step).or_insert_with(new_fork);
        fork.last_taken = (taken != from.branch).then_some(taken);
        if known.is_none() {
            fork.children.push(taken);
            let origin = Some((from, detour.chosen.rule));
            self.branches.push(Branch { origin, end: 0, detours: Vec::new(), forks: BTreeMap::new() });
            self.append(taken, detour);
        }
    }

    /// Makes every fork above `node` lead toward it.
    pub(super) fn prefer(&mut self, node: Node) {
        let route = self.route_to(node);
        for (at, leg) in route.0.iter().enumerate() {
            let next = route.0.get(at + 1);
            let leaves = next.map_or(node.step, |next| next.step);
            for (&step, fork) in self.branches[leg.branch.0].forks.range_mut(..leaves) {
                fork.last_taken = next.filter(|next| next.step == step + 1).map(|next| next.branch);
            }
        }
    }

    /// From the start, always by the branch last taken.
    pub(super) fn line(&self) -> Route {
        let next = |leg: &Node| {
            let mut forks = self.branches[leg.branch.0].forks.iter();
            forks.find_map(|(step, fork)| Some(Node { branch: fork.last_taken?, step: step + 1 }))
        };
        Route(std::iter::successors(Some(Node { branch: TRUNK, step: 0 }), next).collect())
    }

    pub(super) fn route_to(&self, node: Node) -> Route {
        let parent = |branch: &BranchId| Some(self.branches[branch.0].origin?.0.branch);
        let branches = std::iter::successors(Some(node.branch), parent);
        let mut legs: Vec<Node> =
            branches.map(|branch| Node { branch, step: self.branches[branch.0].first_step() }).collect();
        legs.reverse();
        Route(legs)
    }

    /// Depth first; at a fork, in the order in which the moves were first taken.
    pub(super) fn stretches(&self) -> Vec<Stretch> {
        let start = Stretch {
            branch: TRUNK,
            first: 0,
            last: 0,
            rule: None,
            depth: 0,
            is_last_sibling: true,
            is_leaf: true,
        };
        let (mut stretches, mut pending): (Vec<Stretch>, Vec<Stretch>) = (Vec::new(), vec![start.clone()]);
        while let Some(mut stretch) = pending.pop() {
            let branch = &self.branches[stretch.branch.0];
            let fork = branch.forks.range(stretch.first..).next();
            (stretch.last, stretch.is_leaf) = (fork.map_or(branch.end, |(&step, _)| step), fork.is_none());
            if let Some((&step, fork)) = fork {
                let children = fork
                    .children
                    .iter()
                    .map(|&child| (child, self.branches[child.0].origin.map(|origin| origin.1)));
                let ways = std::iter::once((stretch.branch, Some(fork.own_rule))).chain(children).rev();
                pending.extend(ways.enumerate().map(|(from_last, (branch, rule))| Stretch {
                    branch,
                    first: step + 1,
                    rule,
                    depth: stretch.depth + 1,
                    is_last_sibling: from_last == 0,
                    ..start
                }));
            }
            stretches.push(stretch);
        }
        stretches
    }
}

impl Branch {
    fn first_step(&self) -> u64 {
        self.origin.map_or(0, |(node, _)| node.step + 1)
    }
}
