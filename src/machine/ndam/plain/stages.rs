//! Makes the modes of each stage, and the rules that lead from one stage to the next.
//!
//! A stage's arguments are its own context, and then each earlier piece with the context around it, the latest first.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::descents::descent;
use super::grammars::reachable;
use super::names::Names;
use super::pieces::Pieces;
use crate::machine::ndam::derivation::ascii_name;
use crate::syntax::calculus::TermSort;
use crate::syntax::rules::{
    Class, Condition, Form, Judgement, MOST_ARGUMENTS, Mode, ModeId, Origin, Outcome, Parameter, Pattern,
    PlainRule, Relation, RuleFile, Sort, ZipperRule,
};
use crate::syntax::{Diagnostic, Span};

const MOST_CONTEXTS: usize = MOST_ARGUMENTS / 2;
const MOST_MODES: usize = 250;
const MOST_STEPS: usize = 5_000;

#[derive(Clone)]
struct Stage {
    first: ModeId,
    /// The modes in which the hole may be right here, each with the sort of that hole.
    holes: Vec<(ModeId, TermSort)>,
    /// The position of the rule that leads into it, unless every search starts in it.
    seek: Option<usize>,
}

struct Generator<'a> {
    file: &'a RuleFile,
    modes: Vec<Mode>,
    rules: Vec<ZipperRule>,
    /// By outline.
    stages: FxHashMap<String, Stage>,
    /// In ASCII, the names of all modes and rules.
    taken: FxHashSet<String>,
}

/// The modes, the rules and the initial rule.
pub(super) fn generate(file: &RuleFile) -> Result<(Vec<Mode>, Vec<ZipperRule>, ZipperRule), Diagnostic> {
    let cut: Vec<Pieces> = file.plain_rules.iter().map(|rule| Pieces::of(rule, &file.grammar)).collect();
    let taken = file.plain_rules.iter().map(|rule| ascii_name(&rule.name)).collect();
    let mut generator =
        Generator { file, modes: Vec::new(), rules: Vec::new(), stages: FxHashMap::default(), taken };
    let (mut start, mut root) =
        (file.start.clone(), Stage { first: ModeId(0), holes: Vec::new(), seek: None });
    if cut.iter().all(|pieces| pieces.starts_with_context() && pieces.outline(0) == cut[0].outline(0)) {
        if let Outcome::Premise(premise) = &mut start.outcome {
            premise.arguments.push(Pattern::leaf(Form::Empty, start.span));
        }
    } else {
        let name = generator.unused_name(["root".to_owned()]);
        generator.modes.push(Mode { name, description: "the whole term".to_owned(), parameters: Vec::new() });
        root.holes.push((root.first, start.conclusion.term.class.sort));
    }
    for (number, pieces) in cut.iter().enumerate() {
        generator.rule(number, pieces, &root)?;
    }
    Ok((generator.modes, generator.rules, start))
}

/// A rule without contexts, as an axiom of the first mode.
pub(in crate::machine::ndam) fn at_root(rule: &PlainRule) -> ZipperRule {
    ZipperRule {
        name: rule.name.clone(),
        span: rule.span,
        description: rule.description.clone(),
        conclusion: Judgement {
            term: rule.left.clone(),
            mode: ModeId(0),
            mode_span: rule.span,
            arguments: Vec::new(),
        },
        outcome: Outcome::Result(rule.result.clone()),
        conditions: rule.conditions.clone(),
        origin: Origin::Reduction(0),
        other_modes: Vec::new(),
    }
}

impl Generator<'_> {
    fn rule(&mut self, number: usize, pieces: &Pieces, root: &Stage) -> Result<(), Diagnostic> {
        let (rule, mut stage) = (&self.file.plain_rules[number], root.clone());
        if let Some(cut) = pieces.cuts.get(MOST_CONTEXTS) {
            return Err(self.error(
                cut.plug.span,
                format!("a rule may have at most {MOST_CONTEXTS} contexts on its left"),
            ));
        }
        for cut in 0..pieces.cuts.len() {
            stage = match self.stages.get(&pieces.outline(cut)) {
                Some(known) => known.clone(),
                None => self.add_stage(rule, pieces, cut, &stage)?,
            };
            if let Some(Origin::Seek(served)) = stage.seek.map(|at| &mut self.rules[at].origin) {
                served.push(number);
            }
        }
        let (conclusion, other_modes) = self.at_hole(pieces, pieces.cuts.len(), &stage)?;
        let conditions = self.grammar_checks(pieces).chain(rule.conditions.iter().cloned()).collect();
        self.rules.push(ZipperRule {
            conclusion,
            other_modes,
            conditions,
            origin: Origin::Reduction(number),
            ..at_root(rule)
        });
        Ok(())
    }

    /// A context that depends on names is searched without regard to them, and checked once they are known.
    fn grammar_checks(&self, pieces: &Pieces) -> impl Iterator<Item = Condition> {
        pieces.cuts.iter().zip(&pieces.pieces[1..]).filter_map(|(cut, piece)| {
            let (left, right) = (cut.plug.parts[0].clone(), piece.clone());
            let sets = reachable(&self.file.sets, left.class.set?);
            let takes_names = sets.iter().any(|set| !self.file.set(*set).parameters.is_empty());
            takes_names.then_some(Condition { left, relation: Relation::InGrammar, negated: false, right })
        })
    }

    /// The left of a rule that has found so many contexts, and the other modes in which it holds.
    fn at_hole(
        &self,
        pieces: &Pieces,
        found: usize,
        stage: &Stage,
    ) -> Result<(Judgement, Vec<ModeId>), Diagnostic> {
        let term = &pieces.pieces[found];
        let mut modes =
            stage.holes.iter().filter(|(_, sort)| *sort == term.class.sort).map(|(mode, _)| *mode);
        let mode = modes.next().ok_or_else(|| {
            let sort = self.file.grammar.describe(term.class.sort);
            self.error(term.span, format!("sort error: this is {sort}, and no hole of its context is"))
        })?;
        Ok((
            Judgement { mode, mode_span: term.span, term: term.clone(), arguments: arguments(pieces, found) },
            modes.collect(),
        ))
    }

    fn add_stage(
        &mut self,
        rule: &PlainRule,
        pieces: &Pieces,
        cut: usize,
        before: &Stage,
    ) -> Result<Stage, Diagnostic> {
        let (file, plug, first) = (self.file, &pieces.cuts[cut].plug, self.modes.len());
        let sets = plug.parts[0].class.set.map(|set| reachable(&file.sets, set)).unwrap_or_default();
        let descents: usize = sets.iter().map(|set| file.set(*set).alternatives.len()).sum();
        if first + sets.len() > MOST_MODES || self.rules.len() + descents > MOST_STEPS {
            let message = format!(
                "with this rule the machine would have over {MOST_MODES} modes or {MOST_STEPS} steps"
            );
            return Err(self
                .error(rule.span, message)
                .hint("rules that start with the same contexts and patterns share theirs"));
        }
        let (parameters, own) =
            (self.parameters(pieces, cut), plug.parts[0].metavariable().map_or("", |name| name));
        let mut stage = Stage { first: ModeId(first as u8), holes: Vec::new(), seek: None };
        let is_shared_start = cut == 0 && before.holes.is_empty();
        let sought = format!("{}[…]", plug.parts[0].written(&file.grammar));
        for (at, set) in sets.iter().enumerate() {
            let letter = if at == 0 { own } else { &file.set(*set).name }.replace('□', "hole");
            let description = if at == 0 { sought.clone() } else { format!("{sought}, further in") };
            let name = self.unused_name([letter.clone(), format!("{}-{letter}", rule.name)]);
            self.modes.push(Mode { name, description, parameters: parameters.clone() });
        }
        if !is_shared_start {
            let (conclusion, other_modes) = self.at_hole(pieces, cut, before)?;
            let mut handed = arguments(pieces, cut + 1);
            handed[0] = Pattern::leaf(Form::Empty, plug.span);
            let premise = Judgement {
                term: pieces.cuts[cut].start.clone(),
                mode: stage.first,
                mode_span: plug.span,
                arguments: handed,
            };
            stage.seek = Some(self.rules.len());
            let name = self.unused_name([format!("seek-{}", self.modes[first].name)]);
            self.rules.push(ZipperRule {
                name,
                span: rule.span,
                description: String::new(),
                conclusion,
                outcome: Outcome::Premise(premise),
                conditions: Vec::new(),
                origin: Origin::Seek(Vec::new()),
                other_modes,
            });
        }
        let mode_of =
            |set| sets.iter().position(|other| Some(*other) == set).map(|at| ModeId((first + at) as u8));
        for (set, from) in sets.iter().map(|id| file.set(*id)).zip((first as u8..).map(ModeId)) {
            let inner = set.alternatives.iter().filter_map(|it| Some((it, mode_of(it.hole()?.class.set)?)));
            for ((alternative, to), number) in inner.zip(1..) {
                let name: Rc<str> = format!("{}.{number}", self.modes[from.number()].name).into();
                self.rules.push(descent(file, (set, alternative), name, [from, to], &parameters));
            }
            stage.holes.extend(
                set.alternatives.iter().any(|it| it.pattern.form == Form::Hole).then_some((from, set.sort)),
            );
        }
        self.stages.insert(pieces.outline(cut), stage.clone());
        Ok(stage)
    }

    fn parameters(&self, pieces: &Pieces, cut: usize) -> Vec<Parameter> {
        let patterns = arguments(pieces, cut + 1);
        let mut names =
            Names::of(patterns.iter().filter(|it| matches!(it.form, Form::Metavariable(_, Sort::Context))));
        let parameter = |(at, pattern): (usize, &Pattern)| match (
            &pattern.form,
            patterns.get(at + 1).and_then(Pattern::metavariable),
        ) {
            (Form::Metavariable(name, Sort::Context), _) => Parameter {
                name: name.clone(),
                sort: Sort::Context,
                class: Default::default(),
                role: "context".to_owned(),
            },
            (_, around) => Parameter {
                name: names.like(&self.file.grammar.sort(pattern.class.sort).letter),
                sort: Sort::Term,
                class: Class::of(pattern.class.sort),
                role: around.map_or("whole".to_owned(), |context| format!("in {context}")),
            },
        };
        patterns.iter().enumerate().map(parameter).collect()
    }

    /// The first of the names that is unused, or else the last with a number.
    fn unused_name<const N: usize>(&mut self, names: [String; N]) -> Rc<str> {
        let last = names[N - 1].clone();
        let mut names = names.into_iter().chain((2..).map(|number| format!("{last}-{number}")));
        names.find(|name| self.taken.insert(ascii_name(name))).unwrap_or_default().into()
    }

    fn error(&self, span: Span, message: String) -> Diagnostic {
        Diagnostic::error(&self.file.source, span, message)
    }
}

/// What a rule holds once it has found so many contexts.
fn arguments(pieces: &Pieces, found: usize) -> Vec<Pattern> {
    let mut arguments: Vec<Pattern> = Vec::new();
    for (at, cut) in pieces.cuts[..found].iter().enumerate().rev() {
        let context = &cut.plug.parts[0];
        arguments.push(Pattern::leaf(context.form.clone(), context.span));
        arguments.extend((at > 0 || !pieces.starts_with_context()).then(|| pieces.pieces[at].clone()));
    }
    arguments
}
