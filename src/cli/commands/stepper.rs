//! `zipstep` with no command: the stepper, on a term, on a recording or at the picker.

use std::rc::Rc;

use clap::Args;

use crate::analysis::{Request, Setup};
use crate::app::{App, Notice};
use crate::cli::console::Console;
use crate::cli::failure::{Failure, Finish};
use crate::cli::options::{InputOptions, MachineOptions, RunOptions};
use crate::cli::run_session::{ScreenOptions, run_session};
use crate::cli::{input, playback};
use crate::recording::{Allowance, Player, Recording};
use crate::syntax::Source;
use crate::syntax::text::counted;

#[derive(Args)]
pub(in crate::cli) struct Options {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
    /// Show a second machine in lock step, or another term of the file as term:N
    #[arg(long, value_name = "M[:STRATEGY]")]
    beside: Option<String>,
    #[command(flatten)]
    course: RunOptions,
    #[command(flatten)]
    screen: ScreenOptions,
}

pub(in crate::cli) fn start(options: &Options, console: &mut Console) -> Result<Finish, Failure> {
    let request = Request { beside: options.beside.clone(), ..options.input.request(&options.machine)? };
    let source = options.input.is_given().then(|| options.input.source_or_recording()).transpose()?;
    if let Some(source) = source.as_ref().filter(|source| input::is_recording(source)) {
        return reopen(source, options, console);
    }
    let mut app = App::new(request.clone(), options.course.limits(&options.input), console.charset);
    match source {
        Some(source) => {
            app.open(&input::setup_of(source, &request)?, 0)?;
            if let (Some(Notice::Error(why)), Some(_)) = (&app.notice, &options.beside) {
                return Err(Failure::Usage(format!("--beside: {why}")));
            }
        }
        None => {
            // A misspelt machine or strategy should be heard of now.
            Setup::resolve(Source::new("", ""), &request, |_| Err(String::new()))?;
            app.offer_samples();
        }
    }
    options.screen.need_terminal(console)?;
    if options.screen.keys.is_some() {
        // A script's first key would clear them from the screen.
        console.warn(app.exploration().into_iter().flat_map(|front| front.warnings()));
    }
    let RunOptions { choose, seed, .. } = &options.course;
    if !options.input.is_given() {
        console
            .warn_of_idle(&[("--choose", !choose.is_empty()), ("--seed", seed.is_some())], "without a term");
    } else if !choose.is_empty() || seed.is_some() {
        app.preload_choices(choose, *seed, |step| console.progress(|| counted(step, "step")))?;
    }
    run_session(options.screen.session(app, console), &options.screen, console)
}

/// Opens a recording at its end, with its whole history.
fn reopen(source: &Source, options: &Options, console: &mut Console) -> Result<Finish, Failure> {
    let Options { input, machine, beside, course, screen } = options;
    let settings = [
        ("--machine", machine.machine.is_some()),
        ("--rules", machine.rules.is_some()),
        ("--strategy", machine.strategy.is_some()),
        ("--depth", machine.depth.is_some()),
        ("--eta", machine.eta),
        ("--beside", beside.is_some()),
        ("--choose", !course.choose.is_empty()),
        ("--seed", course.seed.is_some()),
        ("--letters", input.letters),
        ("--no-prelude", input.no_prelude),
    ];
    console.warn_of_idle(&settings, "on a recording, which has its own settings");
    let allowance = Allowance::Asked { max_steps: course.max_steps, max_size: input.max_size };
    let recording: Rc<Recording> = Rc::new(input::recording(source, allowance, console)?);
    let (mut player, mut app) = Player::new(recording.clone(), console.charset);
    playback::play_through(&mut player, &mut app, console)?;
    screen.need_terminal(console)?;
    app.notice = recording.warning.as_ref().map(Notice::from);
    let mut session = screen.session(app, console);
    session.recorder.inherit(&recording.entries)?;
    run_session(session, screen, console)
}
