//! `zipstep explore`.

use crate::syntax::PrintStyle;
use clap::Args;
use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::analysis::Setup;
use crate::analysis::explore::{Equality, Graph};
use crate::cli::console::Console;
use crate::cli::failure::{Failure, Finish};
use crate::cli::options::{InputOptions, MachineOptions, limit};
use crate::cli::{input, json};
use crate::machine::ndam::DEEPEST_CONGRUENT;
use crate::machine::{DynMachine, ExploreError, ExploreLimits, TermNumber};
use crate::syntax::lambda::Dictionary;
use crate::syntax::text::{counted, grouped, printable};
use crate::syntax::{Charset, Directives};
use crate::view::{Notation, TermRenderer, Viewport};

/// The most cells that a term takes in a picture, and in the line about cycles.
const LABEL_WIDTH: usize = 80;

#[derive(Args)]
#[command(after_help = r"Examples:
  zipstep explore -e '(\x. x x) ((\y. y) z)'
  zipstep explore -m hopi -e 'a<b<0>> | a<c<0>> | a(X).X'
  zipstep explore -m hopi --modulo -e 'a<0> | a<0> | a(X).X | a(Y).Y'
  zipstep explore -e '2 2' --dot | dot -Tsvg > graph.svg")]
pub(in crate::cli) struct Options {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
    /// The most terms in the graph; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = limit)]
    max_terms: u64,
    /// The most steps in all the searches together; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = 100_000_000, value_parser = limit)]
    max_steps: u64,
    /// Count terms up to the calculus's structural congruence
    #[arg(long)]
    modulo: bool,
    /// Print the graph for Graphviz
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

/// Its fields are a promise to users' programs.
#[derive(Serialize)]
struct GraphLine<'a> {
    terms: usize,
    edges: usize,
    normal_forms: Vec<String>,
    cyclic: bool,
    complete: bool,
    /// One for each normal form.
    paths: Vec<Path>,
    /// Why each term that is stuck is so.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    stuck: Vec<String>,
    machine: &'a str,
    strategy: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
}

#[derive(Serialize)]
struct Path {
    reductions: usize,
    choose: Vec<String>,
}

impl Path {
    fn to(term: TermNumber, graph: &mut Graph, start: &dyn DynMachine) -> Self {
        Self { reductions: graph.path(term).len(), choose: graph.choices(start, term) }
    }

    fn words(&self) -> String {
        let choose = if self.choose.is_empty() {
            String::new()
        } else {
            format!(": --choose {}", self.choose.join(","))
        };
        format!("    after {}{choose}", counted(self.reductions as u64, "reduction"))
    }
}

pub(in crate::cli) fn explore(options: &Options, console: &mut Console) -> Result<Finish, Failure> {
    let setup = options.input.setup(&options.input.request(&options.machine)?)?;
    let document = input::terms(&setup, console)?;
    let room =
        ExploreLimits { terms: options.max_terms, nodes: options.input.max_size(), steps: options.max_steps };
    let equality = if options.modulo { Equality::Congruence } else { Equality::Alpha };
    let mut finish = Finish::Complete;
    for (at, item) in document.items.iter().enumerate() {
        let start = (item.value)(&setup.settings);
        if options.modulo && at == 0 && !start.has_congruence() {
            console.remark(&format!(
                "warning: {} declares no congruence, so --modulo changes nothing",
                setup.spec.name()
            ));
        }
        let mut graph = Graph::explore(equality, &*start, room, |graph| console.progress(|| counts(graph)))
            .map_err(|error| {
            let words = obstacle_words(&error, room, &setup);
            if error == ExploreError::Unsupported { Failure::Usage(words) } else { Failure::Input(words) }
        })?;
        let message = graph.error.as_ref().map(|error| obstacle_words(error, room, &setup));
        if options.machine.strategy.is_some() || Directives::read(&setup.source)?.strategy.is_some() {
            warn_of_overruling(&graph, &setup, console);
        }
        if options.dot {
            print_dot(&graph, console)?;
        } else if options.json {
            print_json(&mut graph, &*start, &setup, message.as_deref(), console)?;
        } else {
            (at > 0).then(|| console.line("")).transpose()?;
            print_text(&mut graph, &*start, document.dictionary.as_deref(), console)?;
        }
        if stuck_terms(&graph).next().is_some() {
            finish = Finish::Incomplete;
        }
        if let Some(message) = message {
            finish = Finish::Incomplete;
            let line = setup.source.locate(item.span).0;
            console.remark(&printable(&format!(
                "{}:{line}: {message}; the graph is incomplete",
                setup.source.name()
            )));
        }
    }
    Ok(finish)
}

fn obstacle_words(error: &ExploreError, room: ExploreLimits, setup: &Setup) -> String {
    match error {
        ExploreError::Unsupported => format!(
            "{} has no reduction graph, since it never has a choice; explore takes beta, ndam, oam and the others that have one",
            setup.spec.name()
        ),
        ExploreError::Terms => {
            format!("stopped at the limit of {} (--max-terms)", counted(room.terms, "term"))
        }
        ExploreError::Nodes => {
            format!("the terms pass the limit of {} nodes (--max-size)", grouped(room.nodes))
        }
        ExploreError::Depth => {
            format!("a term nests more than {DEEPEST_CONGRUENT} forms deep, which is the limit of --modulo")
        }
        ExploreError::Steps => {
            format!("stopped at the limit of {} (--max-steps)", counted(room.steps, "step"))
        }
    }
}

fn counts(graph: &Graph) -> String {
    format!("{}, {}", counted(graph.terms().len() as u64, "term"), counted(graph.edge_count() as u64, "edge"))
}

fn normal_forms(graph: &Graph) -> Vec<TermNumber> {
    graph.terms().filter(|term| graph.is_normal(*term)).collect()
}

fn label(graph: &Graph, term: TermNumber, charset: Charset) -> String {
    let mut renderer = TermRenderer::new(Notation { charset, ..Notation::default() }, Viewport::default());
    graph.reductions.line(term, None, LABEL_WIDTH, &mut renderer).text()
}

/// Where a term has other reducts, a rule that gives none is reported only the first time.
fn stuck_terms(graph: &Graph) -> impl Iterator<Item = (TermNumber, &str)> {
    let mut told: FxHashSet<&str> = FxHashSet::default();
    let stuck = graph.terms().filter_map(|term| Some((term, graph.reductions.stuck(term)?)));
    stuck.filter(move |(term, why)| told.insert(why) || graph.reducts(*term).is_empty())
}

/// Says that a strategy which the user has named does not limit the graph.
fn warn_of_overruling(graph: &Graph, setup: &Setup, console: &mut Console) {
    let overruling = graph.overruling_terms().into_iter().filter(|overrules| *overrules).count() as u64;
    let Some(strategy) = setup.preference().filter(|_| overruling > 0) else { return };
    let lawful = if setup.spec.reads_lambda_terms() {
        format!("; `-m beta -s {strategy}` obeys it")
    } else {
        String::new()
    };
    console.remark(&format!(
"warning: on {}, {strategy} is only a preference, and {} here can only be reached by overruling it{lawful}",
setup.spec.name(),
counted(overruling, "term")
));
}

fn print_text(
    graph: &mut Graph,
    start: &dyn DynMachine,
    dictionary: Option<&Dictionary>,
    console: &mut Console,
) -> Result<(), Failure> {
    let normal = normal_forms(graph);
    let on_cycles: Vec<TermNumber> = graph.terms().filter(|term| graph.is_on_cycle(*term)).collect();
    let so_far = if graph.error.is_some() { " so far" } else { "" };
    let cycles = match on_cycles.len() {
        0 => "no cycle".to_owned(),
        count => format!("{} on a cycle", counted(count as u64, "term")),
    };
    console.line(&format!(
        "{}, {}, {cycles}{so_far}",
        counts(graph),
        counted(normal.len() as u64, "normal form")
    ))?;
    for term in normal {
        let answer = graph.reductions.answer(term);
        let aliases = dictionary.map(|dictionary| answer.aliases(dictionary)).unwrap_or_default();
        let comment = if aliases.is_empty() { String::new() } else { format!("  -- {}", aliases.join(", ")) };
        console.line(&format!(
            "normal form  {}{comment}",
            answer.print(console.charset.into()).unwrap_or_default()
        ))?;
        console.line(&Path::to(term, graph, start).words())?;
    }
    let stuck: Vec<(TermNumber, String)> =
        stuck_terms(graph).map(|(term, why)| (term, why.to_owned())).collect();
    for (term, why) in stuck {
        console.line(&format!(
            "stuck        {}  -- {}",
            label(graph, term, console.charset),
            printable(&why)
        ))?;
        console.line(&Path::to(term, graph, start).words())?;
    }
    if let Some(&nearest) = on_cycles.first() {
        console.line(&format!("on a cycle   {}", label(graph, nearest, console.charset)))?;
        console.line(&Path::to(nearest, graph, start).words())?;
    }
    Ok(())
}

fn print_json(
    graph: &mut Graph,
    start: &dyn DynMachine,
    setup: &Setup,
    message: Option<&str>,
    console: &mut Console,
) -> Result<(), Failure> {
    let normal = normal_forms(graph);
    let line = GraphLine {
        terms: graph.terms().len(),
        edges: graph.edge_count(),
        normal_forms: normal
            .iter()
            .filter_map(|term| graph.reductions.answer(*term).print(PrintStyle::AsciiSigns))
            .collect(),
        cyclic: graph.terms().any(|term| graph.is_on_cycle(term)),
        complete: graph.error.is_none(),
        paths: normal.iter().map(|term| Path::to(*term, graph, start)).collect(),
        stuck: stuck_terms(graph).map(|(_, why)| why.to_owned()).collect(),
        machine: setup.spec.name(),
        strategy: setup.settings.strategy.as_deref(),
        message,
    };
    json::print(&line, console)
}

/// The start is bold, normal forms have two borders, and terms with reducts left out are dashed.
fn print_dot(graph: &Graph, console: &mut Console) -> Result<(), Failure> {
    console.verbatim("digraph reductions {\n  node [shape=box, fontname=\"monospace\"];")?;
    for term in graph.terms() {
        let text = printable(&label(graph, term, console.charset));
        let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let looks = [
            (term == TermNumber::START, ", penwidth=2"),
            (graph.is_normal(term), ", peripheries=2"),
            (graph.is_on_cycle(term), ", shape=octagon"),
            (!graph.is_complete(term), ", style=dashed"),
        ];
        let looks: String = looks.into_iter().filter_map(|(applies, look)| applies.then_some(look)).collect();
        console.verbatim(&format!("  {} [label=\"{text}\"{looks}];", term.0))?;
    }
    for from in graph.terms() {
        for to in graph.reducts(from) {
            console.verbatim(&format!("  {} -> {};", from.0, to.0))?;
        }
    }
    console.verbatim("}")
}
