//! What the system tells us: signals, and that the terminal has gone.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use signal_hook::consts::TERM_SIGNALS;

use super::Failure;

#[derive(Clone, Copy)]
pub(super) enum Notice {
    /// End, as by this signal.
    Terminate(i32),
    Suspend,
    Resumed,
}

/// Lets work that must clean up after itself notice a request to end.
pub(super) struct StopRequest(Arc<AtomicUsize>);

impl StopRequest {
    pub(super) fn watch() -> Self {
        let received: Arc<AtomicUsize> = Arc::default();
        for &signal in TERM_SIGNALS {
            // If this fails the signal just ends us, as it would have.
            let _ = signal_hook::flag::register_usize(signal, received.clone(), signal as usize);
        }
        Self(received)
    }

    pub(super) fn check(&self) -> Result<(), Failure> {
        match self.0.load(Ordering::Relaxed) {
            0 => Ok(()),
            signal => Err(Failure::Signal(signal as i32)),
        }
    }
}

#[cfg(unix)]
pub(super) use unix::{forward, stop_job, survive_file_size_limit};

#[cfg(unix)]
mod unix {
    use std::io;
    use std::thread;

    use rustix::event::{PollFd, PollFlags, poll};
    use rustix::process::{Signal, getpgrp, getsid, kill_current_process_group};
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGTSTP, SIGXFSZ, TERM_SIGNALS};
    use signal_hook::iterator::Signals;

    use super::Notice;

    /// Hands `tell` every notice from now on, from other threads.
    pub(in crate::cli) fn forward(tell: impl Fn(Notice) + Clone + Send + 'static) -> io::Result<()> {
        let mut signals = Signals::new(TERM_SIGNALS.iter().chain(&[SIGHUP, SIGTSTP, SIGCONT]))?;
        let hang_up = tell.clone();
        thread::spawn(move || {
            for signal in signals.forever() {
                tell(match signal {
                    SIGTSTP => Notice::Suspend,
                    SIGCONT => Notice::Resumed,
                    _ => Notice::Terminate(signal),
                });
            }
        });
        // SIGHUP may never come, and reading a dead terminal spins. A poll for nothing sees it die.
        thread::spawn(move || {
            let out = io::stdout();
            let mut watched = [PollFd::new(&out, PollFlags::empty())];
            while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
            if watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) {
                hang_up(Notice::Terminate(SIGHUP));
            }
        });
        Ok(())
    }

    /// Stops the whole job, as Ctrl-Z would. `false` if there is no shell that could resume it.
    pub(in crate::cli) fn stop_job() -> bool {
        getsid(None).is_ok_and(|leader| leader != getpgrp())
            && kill_current_process_group(Signal::STOP).is_ok()
    }

    /// A write past `ulimit -f` then fails like one to a full disk, instead of killing us.
    pub(in crate::cli) fn survive_file_size_limit() {
        let _ = signal_hook::flag::register(SIGXFSZ, Default::default());
    }
}

#[cfg(not(unix))]
pub(super) fn forward(_tell: impl Fn(Notice)) -> std::io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
pub(super) fn stop_job() -> bool {
    false
}

#[cfg(not(unix))]
pub(super) fn survive_file_size_limit() {}
