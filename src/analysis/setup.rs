//! Settles which machine runs a source, and how: flags first, then its directives, then its name.

use std::rc::Rc;

use crate::machine::{Blueprint, Depth, Settings, Starter, catalogue, ndam};
use crate::syntax::text::unknown;
use crate::syntax::{Diagnostic, Directives, Document, Located, Prelude, Reading, Source};

/// What the user asked for. Whatever is `None` is left to the file.
#[derive(Clone, Default)]
pub(crate) struct Request {
    pub(crate) machine: Option<String>,
    pub(crate) rules: Option<Source>,
    pub(crate) strategy: Option<String>,
    pub(crate) depth: Option<Depth>,
    pub(crate) reading: Reading,
    /// For λ-terms when nothing names a machine: the fast one, not the one that teaches best.
    pub(crate) prefer_speed: bool,
}

/// All that determines where the runs of a source's terms start.
#[derive(Clone)]
pub(crate) struct Setup {
    pub(crate) source: Source,
    pub(crate) reading: Reading,
    pub(crate) blueprint: Rc<dyn Blueprint>,
    /// The user's rule file, when the machine is derived from one.
    pub(crate) rules: Option<Source>,
    pub(crate) settings: Settings,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SetupError {
    #[error(transparent)]
    Input(#[from] Diagnostic),
    #[error("{0}")]
    Usage(String),
}

impl SetupError {
    /// One sentence, for the stepper.
    pub(crate) fn summary(&self) -> String {
        match self {
            Self::Input(diagnostic) => format!("{}: {}", diagnostic.place(), diagnostic.summary()),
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
        let blueprint = match (&rules, &request.machine, &file.machine) {
            (Some(rules), ..) => ndam::from_rules(rules)?,
            (None, Some(name), _) => catalogue::find(name).map_err(SetupError::Usage)?,
            (None, None, Some(name)) => catalogue::find(&name.value).map_err(|message| at(name, message))?,
            (None, None, None) => default_machine(&source, request, &file).map_err(SetupError::Usage)?,
        };
        let default = blueprint.strategies().first().map(|strategy| strategy.name.to_string());
        let strategy = match (&request.strategy, &file.strategy) {
            (Some(name), _) => Some(check_strategy(&*blueprint, name).map_err(SetupError::Usage)?),
            (None, Some(name)) => match check_strategy(&*blueprint, &name.value) {
                Ok(name) => Some(name),
                // The directive was written for the file's own machine, which a flag has replaced.
                Err(_) if request.machine.is_some() && blueprint.refusal(&name.value).is_none() => default,
                Err(message) => return Err(at(name, message).into()),
            },
            (None, None) => default,
        };
        let depth = match (request.depth, &file.depth) {
            (None, Some(depth)) => depth.value.parse().map_err(|message| at(depth, message))?,
            (given, _) => given.unwrap_or_default(),
        };
        let settings = Settings { strategy, depth, max_size: request.reading.max_size };
        Ok(Self { source, reading: request.reading.clone(), blueprint, rules, settings })
    }

    pub(crate) fn read(&self) -> Result<Document<Starter>, Diagnostic> {
        self.blueprint.read(&self.source, &self.reading)
    }

    /// With the prelude fixed at the definitions that `document` used, so that it can be recorded.
    pub(crate) fn pinned(&self, document: &Document<Starter>) -> Self {
        let mut pinned = self.clone();
        if pinned.reading.prelude == Prelude::Builtin {
            pinned.reading.prelude = Prelude::Recorded(document.prelude_used.as_str().into());
        }
        pinned
    }

    /// The same source on a built-in machine, under the same strategy if it has that.
    pub(crate) fn on_machine(&self, blueprint: Rc<dyn Blueprint>) -> Self {
        let strategies = blueprint.strategies();
        let kept =
            strategies.iter().find(|strategy| Some(&*strategy.name) == self.settings.strategy.as_deref());
        let strategy = kept.or(strategies.first()).map(|strategy| strategy.name.to_string());
        Self { blueprint, rules: None, settings: Settings { strategy, ..self.settings }, ..self.clone() }
    }

    pub(crate) fn with_strategy(&self, name: &str) -> Result<Self, String> {
        let strategy = Some(check_strategy(&*self.blueprint, name)?);
        Ok(Self { settings: Settings { strategy, ..self.settings }, ..self.clone() })
    }

    /// `ndam · normal`, or `iam · depth 1`.
    pub(crate) fn title(&self) -> String {
        let depth = self.blueprint.takes_depth().then(|| format!("depth {}", self.settings.depth));
        let parts = [Some(self.blueprint.name().to_owned()), self.settings.strategy.clone(), depth];
        parts.into_iter().flatten().collect::<Vec<String>>().join(" · ")
    }
}

fn default_machine(
    source: &Source,
    request: &Request,
    file: &Directives,
) -> Result<Rc<dyn Blueprint>, String> {
    let extension = source.name().rsplit_once('.').map(|(_, extension)| extension.to_lowercase());
    let usual = catalogue::find(match extension.as_deref() {
        Some("proc") => "hopi",
        Some("spartan") => "uam",
        _ if request.prefer_speed => "oam",
        _ => "ndam",
    })?;
    // A file that names only a strategy should run wherever it is opened.
    let (None, Some(strategy)) = (&request.strategy, &file.strategy) else { return Ok(usual) };
    let fits = |other: &Rc<dyn Blueprint>| {
        other.language() == usual.language() && check_strategy(&**other, &strategy.value).is_ok()
    };
    let fitting = std::iter::once(usual.clone()).chain(catalogue::all()).find(fits);
    Ok(fitting.unwrap_or(usual))
}

fn check_strategy(blueprint: &dyn Blueprint, name: &str) -> Result<String, String> {
    let strategies = blueprint.strategies();
    let names: Vec<&str> = strategies.iter().map(|strategy| &*strategy.name).collect();
    if names.contains(&name) {
        return Ok(name.to_owned());
    }
    Err(blueprint.refusal(name).unwrap_or_else(|| match names.is_empty() {
        true => format!("{} has no strategies to choose from", blueprint.name()),
        false => unknown(&format!("{} strategy", blueprint.name()), name, &names),
    }))
}
