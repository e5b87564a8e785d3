//! Who decides where two or more moves are on offer: `--choose`, then `--seed`, then the strategy.

use std::collections::VecDeque;

use crate::machine::{DynMachine, Move};
use crate::syntax::text::{grouped, quoted};

#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    /// Step names, or positions from 1.
    listed: VecDeque<String>,
    random: Option<SplitMix>,
    has_drawn: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("{} is not on offer at step {}; the moves there are: {offered}", quoted(.wanted), grouped(*.step))]
pub(crate) struct NotOffered {
    wanted: String,
    step: u64,
    offered: String,
}

impl Choices {
    pub(crate) fn new(listed: &[String], seed: Option<u64>) -> Self {
        let listed = listed.iter().map(|word| word.trim().to_owned()).filter(|word| !word.is_empty());
        Self { listed: listed.collect(), random: seed.map(SplitMix), has_drawn: false }
    }

    /// From here on the first move is always taken.
    pub(crate) fn follow_strategy(&self) -> bool {
        self.listed.is_empty() && self.random.is_none()
    }

    /// Whether there is a seed that no choice has drawn on.
    pub(crate) fn has_idle_seed(&self) -> bool {
        self.random.is_some() && !self.has_drawn
    }

    pub(crate) fn unused(&self) -> usize {
        self.listed.len()
    }

    /// The position in `moves` to take as step number `step`.
    pub(crate) fn pick(
        &mut self,
        machine: &dyn DynMachine,
        moves: &[Move],
        step: u64,
    ) -> Result<usize, NotOffered> {
        let Some(wanted) = self.listed.pop_front() else {
            self.has_drawn = true;
            return Ok(self.random.as_mut().map_or(0, |random| random.below(moves.len())));
        };
        let rule = |offered: &Move| &machine.rules()[offered.rule.number()];
        let by_name = moves.iter().position(|offered| rule(offered).is_called(&wanted));
        let by_position = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < moves.len());
        by_name.or_else(by_position).ok_or_else(|| {
            const MOST_LISTED: usize = 12;
            let listed =
                moves.iter().zip(1..=MOST_LISTED).map(|(offered, at)| format!("{at} {}", rule(offered).name));
            let more = (moves.len() > MOST_LISTED).then(|| format!("... up to {}", moves.len()));
            NotOffered { wanted, step, offered: listed.chain(more).collect::<Vec<String>>().join(", ") }
        })
    }
}

/// Steele, Lea and Flood's SplitMix64. It is spelt out because a seed must mean the same for ever.
#[derive(Clone, Debug)]
struct SplitMix(u64);

impl SplitMix {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((u128::from(mixed ^ (mixed >> 31)) * bound as u128) >> 64) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::SplitMix;

    #[test]
    fn a_seed_gives_the_published_sequence() {
        // The top 16 bits of SplitMix64's first outputs for seed 0.
        let mut random = SplitMix(0);
        assert_eq!([(); 3].map(|()| random.below(1 << 16)), [0xe220, 0x6e78, 0x06c4]);
    }
}
