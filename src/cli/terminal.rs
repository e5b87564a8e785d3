//! The real terminal and its event loop. It is given back as it was, however we leave.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture, Event,
    MouseEventKind,
};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::abilities::Colours;
use super::failure::Failure;
use super::session::{Request, Session};
use super::signals::{self, Notice};
use crate::ui::Theme;

/// How long work goes on between two looks at the keyboard, and between two frames.
const SLICE: Duration = Duration::from_millis(8);
const FRAME: Duration = Duration::from_millis(40);

/// Whether the terminal is in our modes. The panic hook reads it too.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

type Screen = Terminal<CrosstermBackend<FrameWriter>>;

/// Sends a frame in one piece, in colours that the terminal has.
struct FrameWriter {
    frame: Vec<u8>,
    colours: Colours,
}

impl Write for FrameWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.frame.write(bytes)
    }

    /// crossterm writes even the first sixteen colours in the code for 256, so they are respelt here.
    fn flush(&mut self) -> io::Result<()> {
        let mut frame = std::mem::take(&mut self.frame);
        if self.colours == Colours::Sixteen {
            let respell = |frame: String, (index, code): (u8, &str)| {
                let frame = frame.replace(&format!("\x1b[38;5;{index};"), &format!("\x1b[{code};"));
                frame.replace(&format!("\x1b[38;5;{index}m"), &format!("\x1b[{code}m"))
            };
            frame = Theme::BASIC_COLOURS
                .into_iter()
                .fold(String::from_utf8_lossy(&frame).into_owned(), respell)
                .into();
        }
        let mut out = io::stdout().lock();
        out.write_all(&frame).and_then(|()| out.flush())
    }
}

enum Message {
    Input(Event),
    System(Notice),
    Lost(io::Error),
}

pub(super) fn missing() -> Failure {
    Failure::Usage(
        "the stepper needs a terminal; `zipstep run` prints a result without one, and --keys a screen"
            .to_owned(),
    )
}

pub(super) fn run(session: &mut Session, colours: Colours) -> Result<(), Failure> {
    let (sender, messages) = mpsc::channel::<Message>();
    let system = sender.clone();
    signals::forward(move |notice| drop(system.send(Message::System(notice))))?;
    give_back_on_panic();
    let mut screen = take(colours).inspect_err(|_| give_back()).map_err(|_| missing())?;
    // crossterm listens for resizes from its first poll on, so that must come before the first frame.
    // The reader reports any error.
    let _ = event::poll(Duration::ZERO);
    thread::spawn(move || {
        let mut read = std::iter::repeat_with(event::read);
        let lost = read.find_map(|event| event.map(|event| sender.send(Message::Input(event))).err());
        lost.map(|error| sender.send(Message::Lost(error)))
    });
    let outcome = event_loop(session, &mut screen, colours, &messages);
    // Its destructor would print to a terminal that may be gone, and `give_back` shows the cursor.
    std::mem::forget(screen);
    give_back();
    outcome
}

fn event_loop(
    session: &mut Session,
    screen: &mut Screen,
    colours: Colours,
    messages: &Receiver<Message>,
) -> Result<(), Failure> {
    let mut drawn: Option<Instant> = None;
    let mut is_stale = true;
    loop {
        if session.is_busy() {
            session.work(Instant::now() + SLICE);
            is_stale = true;
        }
        // Text that arrives in a burst, as from a terminal without bracketed paste, is drawn once.
        let waiting = messages.try_recv().ok();
        let can_wait = session.is_busy() || (waiting.is_some() && session.app.is_typing());
        let is_due = !can_wait || drawn.is_none_or(|drawn| drawn.elapsed() >= FRAME);
        if is_stale && is_due && IS_TAKEN.load(Ordering::SeqCst) {
            screen.draw(|frame| {
                session.draw(frame.buffer_mut()).into_iter().for_each(|at| frame.set_cursor_position(at))
            })?;
            (drawn, is_stale) = (Some(Instant::now()), false);
        }
        let beat = session.next_beat();
        let message = match waiting {
            Some(message) => Ok(message),
            None if session.is_busy() => continue,
            None => match beat.or_else(|| session.next_look_at_files()) {
                Some(due) => messages.recv_timeout(due.saturating_duration_since(Instant::now())),
                None => messages.recv().map_err(RecvTimeoutError::from),
            },
        };
        let request = match message {
            Ok(Message::Input(Event::Mouse(mouse))) if mouse.kind == MouseEventKind::Moved => continue,
            Ok(Message::Input(Event::Key(_))) if !IS_TAKEN.load(Ordering::SeqCst) => Some(Request::Redraw),
            // After a reattach the size is the same, but what was drawn is gone.
            Ok(Message::Input(Event::Resize(..))) if IS_TAKEN.load(Ordering::SeqCst) => Some(Request::Redraw),
            Ok(Message::Input(event)) => {
                session.handle(event);
                session.take_request()
            }
            Ok(Message::System(Notice::Suspend)) => Some(Request::Suspend),
            Ok(Message::System(Notice::Resumed)) => Some(Request::Redraw),
            Ok(Message::System(Notice::Terminate(signal))) => return Err(Failure::Signal(signal)),
            Ok(Message::Lost(error)) => {
                return Err(Failure::Input(format!("cannot read the terminal: {error}")));
            }
            Err(RecvTimeoutError::Disconnected) => Some(Request::Quit),
            Err(RecvTimeoutError::Timeout) if beat.is_none() => {
                is_stale |= session.look_at_files();
                continue;
            }
            Err(RecvTimeoutError::Timeout) => {
                session.beat();
                None
            }
        };
        is_stale = true;
        match request {
            Some(Request::Quit) => return Ok(()),
            Some(Request::Redraw) => std::mem::forget(std::mem::replace(screen, take(colours)?)),
            Some(Request::Suspend) => {
                give_back();
                if !signals::stop_job() {
                    writeln!(io::stdout(), "zipstep is suspended; Enter resumes it.")?;
                }
            }
            None => {}
        }
    }
}

/// Safe to call again: whatever ran while we were stopped may have changed the modes.
fn take(colours: Colours) -> io::Result<Screen> {
    let was_taken = IS_TAKEN.swap(true, Ordering::SeqCst);
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    // The theme has already decided on colour.
    crossterm::style::force_color_output(true);
    let mut out = FrameWriter { frame: Vec::new(), colours };
    if !was_taken {
        execute!(out, EnterAlternateScreen)?;
    }
    execute!(out, EnableMouseCapture, EnableBracketedPaste, Clear(ClearType::All))?;
    Terminal::new(CrosstermBackend::new(out))
}

/// Errors are ignored: the terminal may be gone, and each part is worth trying.
fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(
            io::stdout(),
            DisableBracketedPaste,
            DisableMouseCapture,
            LeaveAlternateScreen,
            cursor::Show
        );
        let _ = terminal::disable_raw_mode();
    }
}

/// Before the report is printed, or that would vanish with the alternate screen.
fn give_back_on_panic() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        give_back();
        report(info);
    }));
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    const VICTIM: &str = "ZIPSTEP_TEST_PANICS";

    /// No input makes the binary panic, so this test runs itself in a terminal and panics there.
    #[test]
    fn a_panic_gives_the_terminal_back_before_it_is_reported() {
        if std::env::var_os(VICTIM).is_some() {
            super::give_back_on_panic();
            std::mem::forget(super::take(super::Colours::Many).unwrap());
            panic!("on purpose");
        }
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_gives_the_terminal_back", "--nocapture"]);
        command.env(VICTIM, "1");
        let mut child = pair.slave.spawn_command(command).unwrap();
        drop(pair.slave);
        let mut sent: Vec<u8> = Vec::new();
        let _ = pair.master.try_clone_reader().unwrap().read_to_end(&mut sent);
        assert!(!child.wait().unwrap().success());
        let sent = String::from_utf8_lossy(&sent);
        let (before_report, _) = sent.split_once("on purpose").unwrap();
        for mode in ["1049", "1000", "2004"] {
            let switch = |end: char| before_report.find(&format!("\x1b[?{mode}{end}")).unwrap();
            assert!(switch('h') < switch('l'), "mode {mode}");
        }
        assert!(format!("{:?}", pair.master.get_termios().unwrap().local_flags).contains("ICANON"));
    }
}
