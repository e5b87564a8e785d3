//! What the tests of all machines share: a reference reducer, random terms, and ways to run and look.

mod plain;

pub(crate) use crate::seeded::seeded;
pub(crate) use plain::{Order, Plain, closed_terms, normalising, open_terms};

use super::{
    Answer, Depth, DynMachine, Halt, MachineSpec, Move, StartOptions, StepCounts, StopConditions, catalogue,
};
use crate::syntax::{DEFAULT_MAX_SIZE, Reading, Source};
use crate::view::{Notation, PaneId, TermRenderer, Viewport};

pub(crate) struct Trial {
    pub(crate) machine: Box<dyn DynMachine>,
    pub(crate) counts: StepCounts,
}

impl Trial {
    /// `machine` is a name, or `name:strategy`.
    pub(crate) fn start(machine: &str, text: &str) -> Self {
        Self::start_at_depth(machine, Depth::default(), text)
    }

    pub(crate) fn start_at_depth(machine: &str, depth: Depth, text: &str) -> Self {
        let (name, strategy) = catalogue::split_name(machine);
        Self::start_on(&*catalogue::find(name).unwrap(), strategy, depth, text)
    }

    pub(crate) fn start_on(spec: &dyn MachineSpec, strategy: Option<&str>, depth: Depth, text: &str) -> Self {
        let default = || spec.strategies().first().map(|strategy| strategy.name.to_string());
        let strategy = strategy.map(str::to_owned).or_else(default);
        let document = spec.read(&Source::new("test", text), &Reading::default());
        let document = document.unwrap_or_else(|error| panic!("{error}"));
        let machine = (document.items[0].value)(&StartOptions {
            strategy,
            depth,
            eta: false,
            max_size: DEFAULT_MAX_SIZE,
        });
        Self { counts: StepCounts::new(&*machine), machine }
    }

    /// Follows the strategy, and says whether the run ended within `budget` steps.
    pub(crate) fn finish(&mut self, budget: u64) -> bool {
        self.machine.run(budget, &StopConditions::NONE, &mut self.counts) == Halt::End
    }

    /// Takes the move at `pick`, counted round the moves on offer, and gives its name.
    pub(crate) fn step(&mut self, pick: usize) -> Option<String> {
        let moves = self.machine.moves(usize::MAX);
        let chosen: Move = *moves.get(pick.checked_rem(moves.len())?)?;
        let halt = self.machine.take(chosen, &StopConditions::NONE, &mut self.counts);
        (halt != Halt::Refused).then(|| self.machine.rules()[chosen.rule.number()].name.to_string())
    }

    /// The names of the strategy's next steps, at most `budget` of them.
    pub(crate) fn trace(&mut self, budget: usize) -> String {
        std::iter::from_fn(|| self.step(0)).take(budget).collect::<Vec<String>>().join(" ")
    }

    pub(crate) fn reductions(&self) -> u64 {
        self.counts.reductions(self.machine.rules())
    }

    pub(crate) fn answer(&self) -> Answer {
        self.machine.answer(DEFAULT_MAX_SIZE).unwrap()
    }

    /// Everything that the machine says of its state, with each pane at this size.
    pub(crate) fn view(&self, width: usize, height: usize) -> String {
        let machine = &self.machine;
        let mut renderer = TermRenderer::new(Notation::default(), Viewport::new(width, height));
        let moves = machine.moves(9);
        let mut lines: Vec<String> = vec![machine.phase().text()];
        for (at, pane) in machine.panes().iter().enumerate() {
            let content = machine.draw(PaneId(at), moves.first().copied(), &mut renderer);
            lines.push(format!("── {} ── {}", pane.title, content.legend.text()));
            lines.extend(content.lines.iter().map(|line| line.text()));
        }
        lines.push("── Moves ──".to_owned());
        for offered in &moves {
            let name = &machine.rules()[offered.rule.number()].shown;
            lines.push(format!("{name}: {}", machine.explain(*offered, &mut renderer).text()));
        }
        for (rule, why) in machine.ruled_out(&mut renderer) {
            lines.push(format!("not {}: {}", machine.rules()[rule.number()].shown, why.text()));
        }
        lines.extend(moves.is_empty().then(|| format!("{:?}", machine.ending())));
        lines.push(machine.configuration(&mut renderer).text());
        lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
    }
}
