//! What `cargo fuzz` drives: each parser, and then a little of whatever uses its result.

use std::rc::Rc;
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::analysis::explore::{Equality, Graph};
use crate::analysis::{Limits, Request, Setup};
use crate::app::{self, App, RecordedAction};
use crate::machine::ExploreLimits;
use crate::recording::{Allowance, Player, Recording};
use crate::syntax::{Charset, Prelude, Reading, Source};
use crate::ui::{self, Theme};

const LIMITS: Limits = Limits { max_steps: 200, max_size: 2_000 };

fn request(letters: bool) -> Request {
    Request {
        reading: Reading { letters, prelude: Prelude::None, max_size: LIMITS.max_size, dialects: true },
        ..Request::default()
    }
}

fn draw(app: &App) {
    ui::draw(app, Theme::Colour, &mut Buffer::empty(Rect::new(0, 0, 50, 17)));
}

/// Runs the first term a little, and checks that its result reads back.
fn exercise(source: Source, request: &Request) {
    let mut app = App::new(request.clone(), LIMITS, Charset::Unicode);
    let opened =
        Setup::resolve(source, request, |_| Err(String::new())).and_then(|setup| app.open(&setup, 0));
    if let Err(error) = opened {
        return assert!(!error.to_string().contains('\x1b'));
    }
    app.update(RecordedAction::Goto(LIMITS.max_steps).into());
    app.settle();
    draw(&app);
    let Some(front) =
        app.exploration().filter(|front| matches!(front.outcome, Some(app::Outcome::Done { .. })))
    else {
        return;
    };
    let answer = front.machine().answer(LIMITS.max_size).ok();
    for text in [Charset::Ascii, Charset::Unicode]
        .into_iter()
        .filter_map(|charset| answer.as_ref()?.print(charset.into()))
    {
        let reading = Reading { letters: false, ..front.setup.reading.clone() };
        if let Err(error) = front.setup.spec.read(&Source::new("result", &text), &reading) {
            panic!("the result does not read back: {error}");
        }
    }
}

/// A term file for one of `machines`; the first byte picks which, and whether letters are names.
pub fn terms(machines: &[&str], bytes: &[u8]) {
    let Some((&pick, bytes)) = bytes.split_first() else { return };
    let machine = Some(machines[usize::from(pick) % machines.len()].to_owned());
    exercise(Source::decode("fuzz", bytes), &Request { machine, ..request(pick > 200) });
}

/// A rule file, and on its last line a term for it.
pub fn rules(bytes: &[u8]) {
    let whole = Source::decode("fuzz", bytes);
    let (rules, term) = whole.text().trim_end().rsplit_once('\n').unwrap_or((whole.text(), "x"));
    exercise(
        Source::new("term", term),
        &Request { rules: Some(Source::new("rules", rules)), ..request(false) },
    );
}

/// Grammars and plain rules over a fixed notation, and on the last line a term, which is also explored.
pub fn calculi(bytes: &[u8]) {
    const NOTATION: &str = r#"calculus fuzz
terms t s
variables x y
names a b
integers n m
maps σ from a to t
sort type A
variables p : type
form "λx:A. t" binds x in t
form "νa. t" "nu a. t" binds a in t
form "<t, σ>"
form "t | s" precedence 1
form "t s"
form "a"
form "n"
form "o"
"#;
    let whole = [NOTATION.as_bytes(), bytes].concat();
    rules(&whole);
    let whole = Source::decode("fuzz", &whole);
    let Some((rules, term)) = whole.text().trim_end().rsplit_once('\n') else { return };
    let request = Request { rules: Some(Source::new("rules", rules)), ..request(false) };
    let Ok(setup) = Setup::resolve(Source::new("term", term), &request, |_| Err(String::new())) else {
        return;
    };
    if let Ok(document) = setup.spec.read(&setup.source, &setup.reading) {
        let limits = ExploreLimits { terms: 20, nodes: LIMITS.max_size, steps: 20_000 };
        let _ = Graph::explore(
            Equality::Congruence,
            &*(document.items[0].value)(&setup.settings),
            limits,
            |_| {},
        );
    }
}

/// A recording, played under limits that are low enough for that to be quick.
pub fn recording(bytes: &[u8]) {
    let allowance = Allowance::Asked { max_steps: Some(LIMITS.max_steps), max_size: Some(LIMITS.max_size) };
    let recording = match Recording::read(&Source::decode("fuzz", bytes), allowance) {
        Ok(recording) => recording,
        Err(error) => return assert!(!error.to_string().contains('\x1b')),
    };
    let (mut player, mut app) = Player::new(Rc::new(recording), Charset::Unicode);
    let _ = player.play_to(player.total(), &mut app, Instant::now() + Duration::from_secs(1));
    draw(&app);
}

/// The argument of `--keys`, taken by the stepper. Effects are dropped, so no file is touched.
pub fn keys(bytes: &[u8]) {
    let Ok(keys) = app::keys::parse(&String::from_utf8_lossy(bytes)) else { return };
    let mut app = App::new(request(false), LIMITS, Charset::Ascii);
    app.offer_samples();
    for key in keys {
        app.action_for(crossterm::event::Event::Key(key)).into_iter().for_each(|action| app.update(action));
        app.settle();
    }
    draw(&app);
}
