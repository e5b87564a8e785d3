//! `zipstep replay`.

use std::path::PathBuf;
use std::rc::Rc;

use clap::Args;

use crate::app::Notice;
use crate::cli::console::Console;
use crate::cli::failure::{Failure, Finish};
use crate::cli::input;
use crate::cli::options::AllowanceOptions;
use crate::cli::playback::{Replay, play_through};
use crate::cli::run_session::{ScreenOptions, run_session};
use crate::recording::Player;

#[derive(Args)]
#[command(after_help = "Examples:
  zipstep replay talk.zrec
  zipstep replay talk.zrec --paused     then step with PgDn and PgUp, as a clicker does
  zipstep replay talk.zrec --panes term,moves")]
pub(in crate::cli) struct Options {
    /// A .zrec file
    recording: PathBuf,
    /// Wait for a key, instead of playing at once
    #[arg(long)]
    paused: bool,
    #[command(flatten)]
    screen: ScreenOptions,
    #[command(flatten)]
    limits: AllowanceOptions,
}

pub(in crate::cli) fn replay(options: &Options, console: &mut Console) -> Result<Finish, Failure> {
    options.screen.need_terminal(console)?;
    let source = input::read_recording(&options.recording)?;
    let recording = Rc::new(input::recording(&source, options.limits.allowance(), console)?);
    let (mut player, mut app) = Player::new(recording.clone(), console.charset);
    let panes = options.screen.panes();
    if let Some(names) = &panes {
        player.fix_panes(names.clone(), &mut app);
    }
    player.allow_going_back(&app);
    // Played through once first, so that a damaged file fails now and not in the middle of a talk.
    play_through(&mut player, &mut app, console)?;
    app.check_pane_names(&panes.unwrap_or_default()).map_err(Failure::Usage)?;
    let replay = Replay::start(player, &mut app, !options.paused && options.screen.keys.is_none());
    app.notice = recording.warning.as_ref().map(Notice::from);
    let mut session = options.screen.session(app, console);
    session.replay = Some(replay);
    run_session(session, &options.screen, console)
}
