//! The samples inside the binary.

use super::App;
use crate::analysis::{Request, Setup, SetupError};
use crate::syntax::Source;

pub(crate) struct Sample {
    pub(crate) name: &'static str,
    pub(crate) text: &'static str,
}

macro_rules! embedded {
    ($($name:literal),* $(,)?) => {
        &[$(Sample { name: $name, text: include_str!(concat!("../../samples/", $name)) }),*]
    };
}

/// In the picker's order.
pub(crate) const SHELVES: &[(&str, &[Sample])] = &[
    (
        "Start here",
        embedded!["pick-a-redex.lam", "first-steps.lam", "unused-argument.lam", "debug-factorial.lam"],
    ),
    (
        "Searching for a redex",
        embedded!["ndam-omega.lam", "ndam-choice-decides.lam", "ndam-capture.lam", "ndam-value.lam"],
    ),
    (
        "Processes",
        embedded!["hocore-race.proc", "hopi-extrusion.proc", "hopi-private.proc", "hocore-replication.proc"],
    ),
    (
        "Calculi from their papers",
        embedded![
            "pcf.term",
            "eta.term",
            "need.term",
            "system-f.term",
            "callcc.term",
            "shift.term",
            "handlers.term",
            "references.term",
            "imp.term",
            "cek.term",
            "ccs.term",
            "pi.term",
            "hocore-sync.term"
        ],
    ),
    ("From zipper rules", embedded!["choice.proc", "combinators.ski"]),
    (
        "Environments",
        embedded![
            "oam-worked-run.lam",
            "oam-church-arithmetic.lam",
            "oam-factorial.lam",
            "dam-undoing.lam",
            "oam-closed-lambda.lam",
            "oam-hidden-lambda.lam",
            "kam-cut-down.lam",
        ],
    ),
    (
        "A token on the term",
        embedded!["iam-first-run.lam", "iam-backtrack.lam", "iam-self-application.lam", "lhe-any-redex.lam"],
    ),
    (
        "A token on a graph",
        embedded![
            "dgoim-need.lam",
            "dgoim-cbv.lam",
            "dgoim-rcbv.lam",
            "dgoim-sharing.lam",
            "dgoim-passes.lam",
            "dgoim-jump-eta.lam",
            "submachine-sharing.lam"
        ],
    ),
    (
        "State and effects",
        embedded![
            "uam-factorial.spartan",
            "uam-bind-and-let.spartan",
            "uam-atom-and-thunk.spartan",
            "uam-knot.spartan",
            "uam-choice.spartan",
            "uam-callcc.spartan",
            "uam-shift.spartan",
            "uam-handler.spartan",
            "uam-abs.spartan",
            "uam-fit-a-line.spartan",
            "uam-identity-fails.spartan",
            "uam-law-beta.spartan",
            "uam-law-freshness.spartan",
            "uam-law-locality.spartan",
            "uam-law-parametricity-1.spartan",
            "uam-law-parametricity-2.spartan",
            "uam-law-fails-stat.spartan",
            "uam-law-fails-binding.spartan",
        ],
    ),
    ("Machines side by side", embedded!["identity-chain.lam", "shared-argument.lam", "dam-against-oam.lam"]),
];

/// Recordings with captions. The first comment of each is its title, and the rest say what it shows.
pub(crate) const TOURS: &[Sample] =
    embedded!["tour-ndam.zrec", "tour-oam.zrec", "tour-iam.zrec", "tour-dgoim.zrec", "tour-spartan.zrec"];

/// Those that are not in the picker.
const OTHER_FILES: &[Sample] = embedded![
    "pcf.rules",
    "eta.rules",
    "need.rules",
    "system-f.rules",
    "callcc.rules",
    "shift.rules",
    "handlers.rules",
    "references.rules",
    "imp.rules",
    "cek.rules",
    "ccs.rules",
    "pi.rules",
    "hocore-sync.rules",
    "choice.rules",
    "ski.rules",
    "homework.lc"
];

pub(crate) fn all() -> impl Iterator<Item = &'static Sample> {
    SHELVES.iter().flat_map(|(_, samples)| *samples)
}

/// A sample or its rule file, by its file name.
pub(crate) fn find(name: &str) -> Option<Source> {
    let sample = all().chain(OTHER_FILES).chain(TOURS).find(|sample| sample.name == name)?;
    Some(Source::new(sample.name, sample.text))
}

impl Sample {
    /// The command line's machine is used only if it can read the sample.
    pub(crate) fn setup(&self, request: &Request) -> Result<Setup, SetupError> {
        let resolve = |request: &Request| {
            let rules = |name: &str| find(name).ok_or_else(|| format!("there is no sample {name}"));
            Setup::resolve(Source::new(self.name, self.text), request, rules)
        };
        let mut plain = Request::default();
        plain.reading.max_size = request.reading.max_size;
        let own = resolve(&plain)?;
        let asked = resolve(&Request { reading: plain.reading, ..request.clone() }).ok();
        Ok(asked.filter(|asked| asked.spec.language() == own.spec.language()).unwrap_or(own))
    }
}

impl App {
    pub(super) fn open_sample(&mut self, number: usize) -> Result<(), String> {
        let sample = all().nth(number).ok_or("there is no such sample")?;
        sample.setup(&self.request).and_then(|setup| self.open(&setup, 0)).map_err(|error| error.summary())
    }
}
