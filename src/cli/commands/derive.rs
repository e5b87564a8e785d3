//! `zipstep derive`.

use std::path::PathBuf;

use clap::Args;
use unicode_width::UnicodeWidthStr;

use crate::cli::console::Console;
use crate::cli::failure::{Failure, Finish};
use crate::cli::input;
use crate::machine::ndam::{
    self, Calculus, Configuration, Figure, Production, Section, Transition, WrittenRule,
};
use crate::syntax::Source;
use crate::syntax::text::{printable, unknown};
use crate::view::{Line, latex};

/// A longer step goes on several lines.
const WIDTH: usize = 100;
const LEGEND: &str = "π is the rule stack, Σ and an(t) are the annotations on the root of a term, \
                      t + φ adds one there, and |t| erases them all.";
const GENERATED: &str = "Each mode is named after the context that it looks for. E.2 goes down by the second \
                         alternative of E, not counting the bare hole, and seek-F starts on the context F.";

#[derive(Args)]
#[command(after_help = "Examples:
  zipstep derive hopi
  zipstep derive hocore --source > mine.rules
  zipstep derive mine.rules --latex > mine.tex")]
pub(in crate::cli) struct Options {
    /// A rule file, or one of ndam, ndam-value, hocore, hocore-left and hopi
    #[arg(value_name = "RULES")]
    rules: PathBuf,
    /// Print a LaTeX document
    #[arg(long)]
    latex: bool,
    /// Print the rule file itself, to start your own from
    #[arg(long, conflicts_with = "latex")]
    source: bool,
}

pub(in crate::cli) fn derive(options: &Options, console: &mut Console) -> Result<Finish, Failure> {
    let calculus = Calculus::derive(&find(options)?)?;
    if options.source {
        for line in calculus.file.source.text().lines() {
            console.verbatim(&printable(line))?;
        }
    } else if options.latex {
        console.verbatim(&as_latex(&calculus).join("\n"))?;
    } else {
        for line in as_text(&calculus, console) {
            console.line(line.trim_end())?;
        }
    }
    Ok(Finish::Complete)
}

fn find(options: &Options) -> Result<Source, Failure> {
    let name = options.rules.display().to_string();
    if options.rules.is_file() || name.contains(['.', '/', '\\']) {
        return input::read_file_or_sample(&options.rules).map_err(Failure::Input);
    }
    ndam::built_in_rules().find(|rules| rules.name() == name).ok_or_else(|| {
        let names: Vec<String> = ndam::built_in_rules().map(|rules| rules.name().to_owned()).collect();
        Failure::Input(unknown("rule file or built-in calculus", &name, &names))
    })
}

fn strategies(calculus: &Calculus) -> Vec<[String; 3]> {
    let file = &calculus.file;
    let strategies = file.strategies.iter().map(|strategy| {
        let rules: Vec<&str> = strategy.rules.iter().map(|rule| file.source.slice(*rule)).collect();
        [strategy.name.clone(), rules.join(" "), strategy.summary.clone()]
    });
    strategies.collect()
}

fn figure_as_text(figure: &Figure, spelt: impl Fn(&str) -> String) -> Vec<String> {
    let padded =
        |text: &str, width: usize| spelt(text) + &" ".repeat(width.saturating_sub(spelt(text).width()));
    let mut lines: Vec<String> = vec![String::new(), "Grammar".to_owned()];
    let column = figure.productions.iter().map(|it| spelt(&it.name).width()).max().unwrap_or(0);
    for Production { name, alternatives } in &figure.productions {
        let mut line = format!("  {} ::= {}", padded(name, column), alternatives[0]);
        for alternative in &alternatives[1..] {
            if spelt(&line).width() + spelt(alternative).width() + 3 > WIDTH {
                lines.push(std::mem::replace(&mut line, " ".repeat(column + 4)));
            }
            line += &format!(" | {alternative}");
        }
        lines.push(line);
    }
    if !figure.congruence.is_empty() {
        lines.extend([String::new(), "Congruence".to_owned()]);
        lines.extend(figure.congruence.iter().map(|law| format!("  {law}")));
    }
    lines.extend(
        (!figure.rules.is_empty()).then(|| [String::new(), "Rules".to_owned()]).into_iter().flatten(),
    );
    let column = figure.rules.iter().map(|rule| spelt(&rule.name).width() + 2).max().unwrap_or(0);
    for WrittenRule { name, left, result, conditions } in &figure.rules {
        let conditions =
            if conditions.is_empty() { String::new() } else { format!("  where {}", conditions.join(", ")) };
        let (left, right) =
            (format!("  {}{left}", padded(name, column)), format!("  ⇒  {result}{conditions}"));
        match spelt(&left).width() + spelt(&right).width() <= WIDTH {
            true => lines.push(left + &right),
            false => lines.extend([left, " ".repeat(column + 2) + &right]),
        }
    }
    lines
}

/// A line breaks between two alternatives, or before a rule's arrow.
fn figure_as_latex(figure: &Figure) -> Vec<String> {
    let formula = |text: &str| format!("${}$", latex::math(text).replace("\\allowbreak", "\\penalty5000"));
    let mut lines: Vec<String> = vec!["\\subsection*{Grammar}".to_owned()];
    for Production { name, alternatives } in &figure.productions {
        let alternatives: Vec<String> = alternatives.iter().map(|it| formula(it)).collect();
        lines.push(format!("\\production{{{}}}{{{}}}", formula(name), alternatives.join(" $\\;\\mid\\;$~")));
    }
    lines.extend((!figure.congruence.is_empty()).then(|| "\\subsection*{Congruence}".to_owned()));
    lines.extend(figure.congruence.iter().map(|law| format!("{}\\par", latex::text(law))));
    lines.extend((!figure.rules.is_empty()).then(|| "\\subsection*{Rules}".to_owned()));
    for WrittenRule { name, left, result, conditions } in &figure.rules {
        let conditions: Vec<String> = conditions.iter().map(|it| formula(it)).collect();
        let conditions = if conditions.is_empty() {
            String::new()
        } else {
            format!(" \\quad where~{}", conditions.join(", "))
        };
        let (name, left, result) = (latex::text(name), formula(left), formula(result));
        lines.push(format!("\\entry{{{name}}}{{{left} $\\;\\longrightarrow\\;$~{result}{conditions}}}"));
    }
    lines
}

fn as_text(calculus: &Calculus, console: &Console) -> Vec<String> {
    let (file, strategies) = (&calculus.file, strategies(calculus));
    let spelt = |text: &str| Line::plain(text.to_owned()).respelt(console.charset).text();
    let padded =
        |text: &str, width: usize| spelt(text) + &" ".repeat(width.saturating_sub(spelt(text).width()));
    let prose = |text: &str| {
        Line::plain(text.to_owned())
            .wrapped(WIDTH - 2, console.charset)
            .into_iter()
            .map(|line| format!("  {}", line.text()))
    };
    let table = |rows: &[[String; 3]]| -> Vec<String> {
        let [first, second] =
            [0, 1].map(|at| rows.iter().map(|row| spelt(&row[at]).width() + 2).max().unwrap_or(0));
        rows.iter().map(|[a, b, c]| format!("  {}{}{c}", padded(a, first), padded(b, second))).collect()
    };
    let mut lines: Vec<String> =
        vec![format!("{}{}{}", file.name, if file.summary.is_empty() { "" } else { ": " }, file.summary)];
    lines.extend(figure_as_text(&calculus.figure(), spelt));
    let remark =
        if file.is_plain() { GENERATED } else { "The rules are constructive, reversible and well-founded." };
    lines.extend([String::new(), "The machine".to_owned()]);
    lines.extend(prose(remark).chain(prose(LEGEND)));
    lines.extend([String::new(), "Modes and their annotations".to_owned()]);
    lines.extend(table(&calculus.annotations()));
    for Section { title, transitions } in calculus.sections() {
        lines.extend([String::new(), title.to_owned()]);
        let column = transitions.iter().map(|step| spelt(&step.name).width() + 2).max().unwrap_or(0);
        let mut steps: Vec<Vec<String>> = Vec::new();
        for step in &transitions {
            let mut parts =
                vec![padded(&step.name, column) + &step.from.text(), format!("↦ {}", step.to.text())];
            parts.extend(
                (!step.conditions.is_empty()).then(|| format!("if {}", step.conditions.join(" and "))),
            );
            steps.push(parts);
        }
        let fits = steps.iter().all(|parts| spelt(&parts.join("  ")).width() + 2 <= WIDTH);
        let gap = if fits { "  ".to_owned() } else { format!("\n  {:column$}  ", "") };
        lines.extend(steps.iter().map(|parts| format!("  {}", parts.join(&gap))));
    }
    if !strategies.is_empty() {
        lines.extend([String::new(), "Strategies".to_owned()]);
        lines.extend(table(&strategies));
    }
    lines
}

fn as_latex(calculus: &Calculus) -> Vec<String> {
    let (file, strategies) = (&calculus.file, strategies(calculus));
    let mut lines: Vec<String> = [
        r"\documentclass{article}",
        r"\usepackage{amsmath,amssymb}",
        r"\addtolength{\textwidth}{4cm}\addtolength{\hoffset}{-2cm}",
        r"\setlength{\parindent}{0pt}\setlength{\parskip}{3pt}",
        r"% A long name pushes its formula aside.",
        r"\newcommand{\entry}[2]{\par\hangindent=10em\sbox0{\textsf{#1}\ }%",
        r"  \ifdim\wd0<7em\makebox[7em][l]{\usebox0}\else\usebox0\fi#2\par}",
        r"\newcommand{\production}[2]{\par\hangindent=5em\makebox[3em][r]{#1}\makebox[3em]{$::=$}#2\par}",
        r"\begin{document}\raggedright",
    ]
    .map(str::to_owned)
    .into();
    lines.push(format!(
        "\\section*{{The calculus {}}}\n{}",
        latex::text(&file.name),
        latex::text(&file.summary)
    ));
    lines.extend(figure_as_latex(&calculus.figure()));
    lines.push(format!("\\section*{{The machine derived from {}}}", latex::text(&file.name)));
    lines.extend(file.is_plain().then(|| format!("{}\\par", latex::text(GENERATED))));
    lines.push(latex::text(LEGEND));
    lines.push("\\subsection*{Modes and their annotations}".to_owned());
    lines.extend(calculus.annotations().iter().map(|[mode, annotation, description]| {
        let (mode, annotation) = (latex::math(mode), latex::math(annotation));
        format!("${mode}$ leaves ${annotation}$\\qquad {}\\par", latex::text(description))
    }));
    for Section { title, transitions } in calculus.sections() {
        lines.push(format!("\\subsection*{{{title}}}"));
        lines.extend(transitions.iter().map(latex_step));
    }
    lines.extend((!strategies.is_empty()).then(|| "\\subsection*{Strategies}".to_owned()));
    lines.extend(strategies.iter().map(|row| {
        let [name, rules, summary] = row.each_ref().map(|cell| latex::text(cell));
        format!("\\entry{{{name}}}{{\\textsf{{{rules}}}\\qquad {summary}}}")
    }));
    lines.push(r"\end{document}".to_owned());
    lines
}

/// Lines break between the parts of a step rather than inside them.
fn latex_step(step: &Transition) -> String {
    let formula = |text: &str| {
        let parts: Vec<String> = text.split("^Σ").map(latex::math).collect();
        parts.join("{}^{\\Sigma}").replace("\\allowbreak", "\\penalty5000")
    };
    let state = |state: &Configuration| {
        format!("\\langle {}\\rangle_{{\\textsf{{{}}}}}", formula(&state.body), latex::text(&state.mode))
    };
    let conditions: Vec<String> =
        step.conditions.iter().map(|condition| format!("${}$", formula(condition))).collect();
    let conditions = if conditions.is_empty() {
        String::new()
    } else {
        format!(" \\quad if~{}", conditions.join(" and~"))
    };
    let (name, from, to) = (latex::text(&step.name), state(&step.from), state(&step.to));
    format!("\\entry{{{name}}}{{${from}$ ${{\\mapsto}}~{to}${conditions}}}")
}
