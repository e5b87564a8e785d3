//! Plays a recording's actions on an app, to any point, forward or back.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::Recording;
use super::reader::at_line;
use crate::analysis::Request;
use crate::app::{App, Bookmark, Notice, RecordedAction};
use crate::syntax::text::grouped;
use crate::syntax::{Charset, Diagnostic};

/// Going back means playing again from a bookmark, so one is left after this much work.
const BOOKMARK_SPACING: Duration = Duration::from_millis(30);
const MOST_BOOKMARKS: usize = 32;

pub(crate) struct Player {
    pub(crate) recording: Rc<Recording>,
    /// How many entries have been started.
    done: usize,
    /// `None` for a player that only goes forward.
    bookmarks: Option<Vec<(usize, Bookmark)>>,
    unmarked_work: Duration,
    /// The viewer has chosen the panes, so the recording does not.
    has_fixed_panes: bool,
}

impl Player {
    /// A player, and the empty app for it to play on.
    pub(crate) fn new(recording: Rc<Recording>, charset: Charset) -> (Self, App) {
        let mut request = Request::default();
        request.reading.max_size = recording.limits.max_size;
        let app = App::new(request, recording.limits, charset);
        (
            Self {
                recording,
                done: 0,
                bookmarks: None,
                unmarked_work: Duration::ZERO,
                has_fixed_panes: false,
            },
            app,
        )
    }

    /// Shows these panes throughout, whichever were recorded. Call it first of all.
    pub(crate) fn fix_panes(&mut self, names: Vec<String>, app: &mut App) {
        app.show_only(names);
        self.has_fixed_panes = true;
    }

    /// Call before playing anything.
    pub(crate) fn allow_going_back(&mut self, app: &App) {
        self.bookmarks = app.bookmark().map(|start| vec![(0, start)]);
    }

    pub(crate) fn done(&self) -> usize {
        self.done
    }

    pub(crate) fn total(&self) -> usize {
        self.recording.entries.len()
    }

    /// Works toward the state after `target` entries, and says whether it is there.
    pub(crate) fn play_to(
        &mut self,
        target: usize,
        app: &mut App,
        deadline: Instant,
    ) -> Result<bool, Diagnostic> {
        let marked =
            self.bookmarks.iter().flatten().filter(|(done, _)| *done <= target).max_by_key(|(done, _)| *done);
        if let Some((done, bookmark)) = marked.filter(|(done, _)| target < self.done || *done > self.done) {
            app.return_to(bookmark);
            (self.done, self.unmarked_work) = (*done, Duration::ZERO);
        }
        loop {
            // A plot that no one will see need not be finished.
            let is_pending =
                |app: &App, done: usize| app.is_travelling() || (done == target && app.is_busy());
            let started = Instant::now();
            if is_pending(app, self.done) {
                app.work(deadline);
            } else if self.done < target {
                self.leave_bookmark(app);
                match &self.recording.entries[self.done].recorded {
                    RecordedAction::Panes(_) if self.has_fixed_panes => {}
                    recorded => app.update(recorded.clone().into()),
                }
                self.done += 1;
            }
            if app.footprint() > self.recording.most_nodes {
                let most = grouped(self.recording.most_nodes);
                let why = format!(
                    "the terms that it opens pass {most} nodes between them; a higher --max-size allows more"
                );
                app.notice = Some(Notice::Error(why));
            }
            self.unmarked_work += started.elapsed();
            app.take_journal();
            if let Some(Notice::Error(why)) = app.notice.take() {
                let span = self.recording.entries[self.done - 1].span;
                let error = at_line(&self.recording.source, span, "cannot be played", &why);
                let flag = ["--max-steps", "--max-size"].into_iter().find(|flag| why.contains(flag));
                return Err(flag.into_iter().fold(error, |error, flag| {
                    error.hint(format!("to go on, pass a higher {flag}, or 0 for no limit"))
                }));
            }
            let is_there = self.done == target && !is_pending(app, self.done);
            if is_there || Instant::now() >= deadline {
                return Ok(is_there);
            }
        }
    }

    fn leave_bookmark(&mut self, app: &App) {
        let Some(bookmarks) = self.bookmarks.as_mut().filter(|_| self.unmarked_work >= BOOKMARK_SPACING)
        else {
            return;
        };
        if let Some(bookmark) = app.bookmark() {
            if bookmarks.len() == MOST_BOOKMARKS {
                bookmarks.remove(1);
            }
            bookmarks.push((self.done, bookmark));
            self.unmarked_work = Duration::ZERO;
        }
    }
}
