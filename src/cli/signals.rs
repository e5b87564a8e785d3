//! What the system tells us: signals, and that the terminal has gone.

#[derive(Clone, Copy)]
pub(super) enum Notice {
    /// End, as by this signal.
    Terminate(i32),
    Suspend,
    Resumed,
}

#[cfg(unix)]
pub(super) use unix::{forward, stop_job, survive_file_size_limit, tidy_up_before_dying};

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

    /// From now on, a signal that ends us first removes the files that are half written.
    pub(in crate::cli) fn tidy_up_before_dying() {
        let fatal = TERM_SIGNALS.iter().chain(&[SIGHUP]).filter(|signal| !is_ignored(**signal));
        // If this fails, a signal just ends us, as it would have.
        let Ok(mut signals) = Signals::new(fatal) else { return };
        thread::spawn(move || {
            for signal in signals.forever() {
                let temporaries = crate::cli::output::temporaries();
                temporaries.iter().for_each(|path| _ = std::fs::remove_file(path));
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    }

    /// As under `nohup`, which a handler would undo. Only Linux tells without unsafe code.
    fn is_ignored(signal: i32) -> bool {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status
            .lines()
            .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
        mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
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

#[cfg(not(unix))]
pub(super) fn tidy_up_before_dying() {}
