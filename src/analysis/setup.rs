//! Settles which machine runs a source, and how: flags first, then its directives, then its name.

use std::rc::Rc;

use crate::machine::{Depth, MachineFactory, MachineSpec, StartOptions, StrategyError, catalogue, ndam};
use crate::syntax::text::unknown;
use crate::syntax::{Diagnostic, Directives, Document, Located, Prelude, Reading, Source, Span};

/// What the user asked for. Whatever is `None` is left to the file.
#[derive(Clone, Default)]
pub(crate) struct Request {
    pub(crate) machine: Option<String>,
    pub(crate) rules: Option<Source>,
    pub(crate) strategy: Option<String>,
    pub(crate) depth: Option<Depth>,
    pub(crate) eta: bool,
    pub(crate) beside: Option<String>,
    pub(crate) reading: Reading,
    /// For λ-terms when nothing names a machine: the fast one, not the one that teaches best.
    pub(crate) prefer_speed: bool,
}

/// All that determines where the runs of a source's terms start.
#[derive(Clone)]
pub(crate) struct Setup {
    pub(crate) source: Source,
    pub(crate) reading: Reading,
    pub(crate) spec: Rc<dyn MachineSpec>,
    /// The user's rule file, when the machine is derived from one.
    pub(crate) rules: Option<Source>,
    pub(crate) settings: StartOptions,
    /// What the stepper shows in lock step with it.
    pub(crate) beside: Option<String>,
    /// A warning for each option or directive that has no effect.
    pub(crate) ignored: Rc<[Diagnostic]>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SetupError {
    #[error(transparent)]
    Input(#[from] Diagnostic),
    #[error("{0}")]
    Usage(String),
    /// An option's value cannot be read.
    #[error(transparent)]
    Value(Diagnostic),
}

impl SetupError {
    /// One sentence, for the stepper.
    pub(crate) fn summary(&self) -> String {
        match self {
            Self::Input(diagnostic) | Self::Value(diagnostic) => diagnostic.placed_summary(),
            Self::Usage(message) => message.clone(),
        }
    }
}

impl Setup {
    /// `find_rules` fetches the rule file that a `:rules` directive names.
    pub(crate) fn resolve(
        source: Source,
        request: &Request,
        find_rules: impl FnOnce(&str) -> Result<Source, String>,
    ) -> Result<Self, SetupError> {
        let file = Directives::read(&source)?;
        let at = |directive: &Located, message: String| Diagnostic::error(&source, directive.span, message);
        let rules = match (&request.rules, &request.machine, &file.rules) {
            (None, None, Some(path)) => Some(find_rules(&path.value).map_err(|message| at(path, message))?),
            (given, ..) => given.clone(),
        };
        let spec = match (&rules, &request.machine, &file.machine) {
            (Some(rules), ..) => ndam::from_rules(rules)?,
            (None, Some(name), _) => catalogue::find(name).map_err(SetupError::Usage)?,
            (None, None, Some(name)) => catalogue::find(&name.value).map_err(|message| at(name, message))?,
            (None, None, None) => default_machine(&source, request, &file).map_err(SetupError::Usage)?,
        };
        let default = spec.strategies().first().map(|strategy| strategy.name.to_string());
        let mut ignored = ignored_settings(&source, request, &file, &*spec);
        let strategy = match (&request.strategy, &file.strategy) {
            (Some(name), _) => Some(check_strategy(&*spec, name).map_err(|error| option_error(name, error))?),
            (None, Some(name)) => match check_strategy(&*spec, &name.value) {
                Ok(name) => Some(name),
                // The directive was written for the file's own machine, which a flag has replaced.
                Err(StrategyError { message: why, .. })
                    if request.machine.is_some() && spec.refusal(&name.value).is_none() =>
                {
                    let message = format!("`:strategy {}` has no effect", name.value);
                    let instead = default.as_ref().map(|default| format!("running under {default}"));
                    ignored.push(
                        Diagnostic::warning(&source, name.span, message)
                            .label(instead.unwrap_or_default())
                            .hint(why),
                    );
                    default
                }
                Err(StrategyError { message, place }) => {
                    let start = name.span.start as usize;
                    let span =
                        place.map_or(name.span, |place| Span::new(start + place.start, start + place.end));
                    return Err(Diagnostic::error(&source, span, message).into());
                }
            },
            (None, None) => default,
        };
        let depth = match (request.depth, &file.depth) {
            (None, Some(depth)) => depth.value.parse().map_err(|message| at(depth, message))?,
            (given, _) => given.unwrap_or_default(),
        };
        let eta = request.eta || file.eta.is_some();
        if eta && (spec.name() != "beta" || strategy.as_deref() != Some("full")) {
            let why = "has no effect: η is only offered by `-m beta -s full`";
            ignored.push(match &file.eta {
                Some(line) => Diagnostic::warning(&source, line.span, format!("this setting {why}")),
                None => Diagnostic::unplaced_warning(format!("--eta {why}")),
            });
        }
        let settings = StartOptions { strategy, depth, eta, max_size: request.reading.max_size };
        let beside = request.beside.clone().or(file.beside.map(|line| line.value));
        Ok(Self {
            source,
            beside,
            reading: request.reading.clone(),
            spec,
            rules,
            settings,
            ignored: ignored.into(),
        })
    }

    pub(crate) fn read(&self) -> Result<Document<MachineFactory>, Diagnostic> {
        self.spec.read(&self.source, &self.reading)
    }

    /// With the prelude fixed at the definitions that `document` used, so that it can be recorded.
    pub(crate) fn pinned(&self, document: &Document<MachineFactory>) -> Self {
        let mut pinned = self.clone();
        if pinned.reading.prelude == Prelude::Builtin {
            pinned.reading.prelude = Prelude::Recorded(document.prelude_used.as_str().into());
        }
        pinned
    }

    /// The same source on a built-in machine, under the same strategy if it has that. A default is not carried over.
    pub(crate) fn on_machine(&self, spec: Rc<dyn MachineSpec>) -> Self {
        let strategies = spec.strategies();
        let usual = self.spec.strategies().into_iter().next().map(|usual| usual.name);
        let picked = self.settings.strategy.as_deref().filter(|name| Some(*name) != usual.as_deref());
        let kept = strategies.iter().find(|strategy| Some(&*strategy.name) == picked);
        let strategy = kept.or(strategies.first()).map(|strategy| strategy.name.to_string());
        Self {
            spec,
            rules: None,
            settings: StartOptions { strategy, ..self.settings },
            ignored: Rc::default(),
            ..self.clone()
        }
    }

    /// The same source on `MACHINE` or `MACHINE:STRATEGY`.
    pub(crate) fn on_named(&self, wanted: &str) -> Result<Self, String> {
        let (name, strategy) =
            wanted.split_once(':').map_or((wanted, None), |(name, rest)| (name, Some(rest.trim())));
        let setup = if name.trim() == self.spec.name() || name.is_empty() {
            self.clone()
        } else {
            self.on_machine(catalogue::find(name.trim())?)
        };
        let (theirs, ours) = (setup.spec.language(), self.spec.language());
        if theirs != ours {
            let fitting = catalogue::all()
                .into_iter()
                .find(|other| other.language() == ours && other.name() != self.spec.name());
            let fitting = fitting.as_ref().unwrap_or(&self.spec).name();
            return Err(format!(
                "{name} runs {theirs} terms, and this is a {ours} term; {fitting} can read it"
            ));
        }
        strategy.map_or(Ok(setup.clone()), |strategy| setup.with_strategy(strategy))
    }

    pub(crate) fn with_strategy(&self, name: &str) -> Result<Self, String> {
        let strategy =
            Some(check_strategy(&*self.spec, name).map_err(|error| option_error(name, error).summary())?);
        Ok(Self { settings: StartOptions { strategy, ..self.settings }, ..self.clone() })
    }

    /// The strategy, if it only puts the moves in order, so that taking another overrules it.
    pub(crate) fn preference(&self) -> Option<&str> {
        self.settings.strategy.as_deref().filter(|name| self.spec.is_preference(name))
    }

    pub(crate) fn offers_eta(&self) -> bool {
        self.settings.eta && self.settings.strategy.as_deref() == Some("full")
    }

    /// `ndam · normal`, or `iam · depth 1`.
    pub(crate) fn title(&self) -> String {
        let eta = self.offers_eta().then(|| "η".to_owned());
        let depth = self.spec.takes_depth().then(|| format!("depth {}", self.settings.depth));
        let parts = [Some(self.spec.name().to_owned()), self.settings.strategy.clone(), depth, eta];
        parts.into_iter().flatten().collect::<Vec<String>>().join(" · ")
    }
}

fn default_machine(
    source: &Source,
    request: &Request,
    file: &Directives,
) -> Result<Rc<dyn MachineSpec>, String> {
    let usual = catalogue::find(match source.extension().as_deref() {
        Some("proc") => "hopi",
        Some("spartan") => "uam",
        _ if request.eta || file.eta.is_some() => "beta",
        _ if request.prefer_speed => "oam",
        _ => "ndam",
    })?;
    // With only a strategy named, any machine for the language that has it will do.
    let Some(strategy) = request.strategy.as_ref().or(file.strategy.as_ref().map(|line| &line.value)) else {
        return Ok(usual);
    };
    let others = catalogue::all().into_iter().filter(|other| other.language() == usual.language());
    let mut candidates: Vec<Rc<dyn MachineSpec>> = std::iter::once(usual.clone()).chain(others).collect();
    // A machine is preferred to plain reduction.
    candidates[1..].sort_by_key(|machine| machine.name() == "beta");
    let takes_it = |machine: &&Rc<dyn MachineSpec>| {
        check_strategy(&***machine, strategy).is_ok() || machine.own_strategy(strategy).is_some()
    };
    if let Some(fitting) = candidates.iter().find(takes_it) {
        return Ok(fitting.clone());
    }
    let mut known: Vec<String> = Vec::new();
    for strategy in candidates.iter().flat_map(|machine| machine.strategies()) {
        known.extend((!known.iter().any(|name| *name == strategy.name)).then(|| strategy.name.to_string()));
    }
    // A file's own line gets its error later, with its place.
    if request.strategy.is_none() || known.is_empty() {
        Ok(usual)
    } else {
        Err(unknown("strategy", strategy, &known))
    }
}

/// A warning for each option and directive that means nothing on this machine.
fn ignored_settings(
    source: &Source,
    request: &Request,
    file: &Directives,
    spec: &dyn MachineSpec,
) -> Vec<Diagnostic> {
    let beside = request.beside.as_ref().or(file.beside.as_ref().map(|line| &line.value));
    let second = beside.and_then(|wanted| catalogue::find(catalogue::split_name(wanted).0).ok());
    let no_depth = (!spec.takes_depth() && !second.is_some_and(|second| second.takes_depth()))
        .then(|| format!("{} has no depth; iam has", spec.name()));
    let no_lambda = (!spec.reads_lambda_terms()).then(|| "it is only for λ-terms".to_owned());
    let options = [
        ("--depth", request.depth.is_some(), &no_depth),
        ("--letters", request.reading.letters, &no_lambda),
        ("--no-prelude", request.reading.prelude == Prelude::None, &no_lambda),
    ];
    let options = options.into_iter().filter(|(_, is_given, _)| *is_given).filter_map(|(option, _, why)| {
        Some(Diagnostic::unplaced_warning(format!("{option} has no effect: {}", why.as_ref()?)))
    });
    let has_rules_line = file.rules.is_some() && request.machine.is_none() && request.rules.is_none();
    let overruled = has_rules_line.then(|| "the `:rules` line decides the machine".to_owned());
    let replaced = Some("a later line replaces it".to_owned());
    let lines = [(&file.depth, &no_depth), (&file.letters, &no_lambda), (&file.machine, &overruled)];
    let lines = lines.into_iter().filter_map(|(line, why)| Some((line.as_ref()?, why)));
    let lines =
        lines.chain(file.replaced.iter().take(3).map(|line| (line, &replaced))).filter_map(|(line, why)| {
            Some(Diagnostic::warning(
                source,
                line.span,
                format!("this setting has no effect: {}", why.as_ref()?),
            ))
        });
    options.chain(lines).collect()
}

fn option_error(text: &str, StrategyError { message, place }: StrategyError) -> SetupError {
    let source = Source::new("<strategy>", text);
    match place.filter(|_| source.text() == text) {
        Some(place) => {
            SetupError::Value(Diagnostic::error(&source, Span::new(place.start, place.end), message))
        }
        None => SetupError::Usage(message),
    }
}

fn check_strategy(spec: &dyn MachineSpec, name: &str) -> Result<String, StrategyError> {
    let strategies = spec.strategies();
    let names: Vec<&str> = strategies.iter().map(|strategy| &*strategy.name).collect();
    if names.contains(&name) {
        return Ok(name.to_owned());
    }
    let message = spec.refusal(name).unwrap_or_else(|| match names.is_empty() {
        true => format!("{} has no strategies to choose from", spec.name()),
        false => unknown(&format!("{} strategy", spec.name()), name, &names),
    });
    spec.own_strategy(name).unwrap_or(Err(StrategyError { message, place: None }))
}
