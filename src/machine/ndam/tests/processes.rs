//! HOπ by its labelled transitions, with a distinct name for every binder. It shares no code with
//! the engine. HOcore is the part without `nu`.

use proptest::prelude::*;

#[derive(Clone, Debug)]
pub(super) enum Process {
    /// `0`, or a variable.
    Leaf(String),
    Par(Box<Process>, Box<Process>),
    Input(String, String, Box<Process>),
    Output(String, Box<Process>),
    New(String, Box<Process>),
}

use Process::{Input, Leaf, New, Output, Par};

struct Sent {
    /// Innermost first.
    extruded: Vec<String>,
    channel: String,
    message: Process,
    rest: Process,
}

fn par(left: Process, right: Process) -> Process {
    Par(Box::new(left), Box::new(right))
}

impl Process {
    pub(super) fn parse(text: &str) -> Self {
        let spaced: String = text
            .chars()
            .flat_map(|c| if ".()<>|".contains(c) { vec![' ', c, ' '] } else { vec![c] })
            .collect();
        Reader { tokens: spaced.split_whitespace().rev().collect(), scope: Vec::new() }.parallel()
    }

    /// The same text for processes that are equal up to α.
    pub(super) fn shape(&self, scope: &[&str]) -> String {
        let name = |name: &str| {
            scope.iter().rposition(|bound| *bound == name).map_or(name.to_owned(), |at| format!("#{at}"))
        };
        let under = |binder: &str, body: &Process| body.shape(&[scope, &[binder]].concat());
        match self {
            Leaf(leaf) => name(leaf),
            Par(left, right) => format!("({} | {})", left.shape(scope), right.shape(scope)),
            Input(channel, variable, body) => format!("{}?{}", name(channel), under(variable, body)),
            Output(channel, message) => format!("{}<{}>", name(channel), message.shape(scope)),
            New(binder, body) => format!("nu.{}", under(binder, body)),
        }
    }

    pub(super) fn reducts(&self) -> Vec<Process> {
        match self {
            New(name, body) => {
                body.reducts().into_iter().map(|body| New(name.clone(), Box::new(body))).collect()
            }
            Par(left, right) => {
                let mut reducts = left.talks_to(right, par);
                reducts.extend(right.talks_to(left, |sender, receiver| par(receiver, sender)));
                reducts.extend(left.reducts().into_iter().map(|left| par(left, (**right).clone())));
                reducts.extend(right.reducts().into_iter().map(|right| par((**left).clone(), right)));
                reducts
            }
            _ => Vec::new(),
        }
    }

    fn talks_to(&self, receiver: &Process, join: fn(Process, Process) -> Process) -> Vec<Process> {
        let close = |body: Process, name: &String| New(name.clone(), Box::new(body));
        let meetings = self.outputs().into_iter().flat_map(|sent| {
            let received = receiver.inputs(&sent.channel, &sent.message).into_iter();
            received.map(move |after| sent.extruded.iter().fold(join(sent.rest.clone(), after), close))
        });
        meetings.collect()
    }

    fn outputs(&self) -> Vec<Sent> {
        match self {
            Output(channel, message) => {
                let (channel, message) = (channel.clone(), (**message).clone());
                vec![Sent { extruded: Vec::new(), channel, message, rest: Leaf("0".to_owned()) }]
            }
            Par(left, right) => {
                let lefts = left
                    .outputs()
                    .into_iter()
                    .map(|sent| Sent { rest: par(sent.rest, (**right).clone()), ..sent });
                lefts
                    .chain(
                        right
                            .outputs()
                            .into_iter()
                            .map(|sent| Sent { rest: par((**left).clone(), sent.rest), ..sent }),
                    )
                    .collect()
            }
            New(name, body) => {
                let public = body.outputs().into_iter().filter(|sent| sent.channel != *name);
                public
                    .map(|sent| Sent { extruded: [sent.extruded, vec![name.clone()]].concat(), ..sent })
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    fn inputs(&self, wanted: &str, message: &Process) -> Vec<Process> {
        let inside = |part: &Process| part.inputs(wanted, message).into_iter();
        match self {
            Input(channel, variable, body) if channel == wanted => vec![body.substitute(variable, message)],
            Par(left, right) => {
                let lefts = inside(left).map(|left| par(left, (**right).clone()));
                lefts.chain(inside(right).map(|right| par((**left).clone(), right))).collect()
            }
            New(name, body) => inside(body).map(|body| New(name.clone(), Box::new(body))).collect(),
            _ => Vec::new(),
        }
    }

    fn substitute(&self, variable: &str, message: &Process) -> Process {
        let inside = |part: &Process| Box::new(part.substitute(variable, message));
        match self {
            Leaf(leaf) => if leaf == variable { message } else { self }.clone(),
            Par(left, right) => Par(inside(left), inside(right)),
            Input(channel, bound, body) => Input(channel.clone(), bound.clone(), inside(body)),
            Output(channel, sent) => Output(channel.clone(), inside(sent)),
            New(name, body) => New(name.clone(), inside(body)),
        }
    }
}

struct Reader<'a> {
    /// The last is the next.
    tokens: Vec<&'a str>,
    /// Each name as written, and made distinct.
    scope: Vec<(&'a str, String)>,
}

impl<'a> Reader<'a> {
    fn parallel(&mut self) -> Process {
        let mut process = self.prefix();
        while self.eat("|") {
            process = par(process, self.prefix());
        }
        process
    }

    fn prefix(&mut self) -> Process {
        let word = self.tokens.pop().unwrap();
        let name = self
            .scope
            .iter()
            .rev()
            .find(|(written, _)| *written == word)
            .map_or(word, |(_, name)| name)
            .to_owned();
        if word == "(" {
            self.closed_by(")")
        } else if word == "nu" {
            let (binder, body) = self.binding();
            New(binder, body)
        } else if self.eat("(") {
            let (binder, body) = self.binding();
            Input(name, binder, body)
        } else if self.eat("<") {
            Output(name, Box::new(self.closed_by(">")))
        } else {
            Leaf(name)
        }
    }

    fn binding(&mut self) -> (String, Box<Process>) {
        let written = self.tokens.pop().unwrap();
        self.scope.push((written, format!("{written}/{}", self.tokens.len())));
        self.eat(")");
        assert!(self.eat("."));
        let body = Box::new(self.prefix());
        (self.scope.pop().unwrap().1, body)
    }

    fn closed_by(&mut self, closing: &str) -> Process {
        let process = self.parallel();
        assert!(self.eat(closing));
        process
    }

    fn eat(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| *next == token).is_some()
    }
}

/// Few names, so that they meet and shadow each other often.
pub(super) fn texts(with_names: bool) -> impl Strategy<Value = String> {
    let one_of = |words: &'static [&'static str]| prop::sample::select(words);
    let new =
        move |(name, body): (&str, String)| if with_names { format!("nu {name}.({body})") } else { body };
    let leaf =
        one_of(&["0", "X", "Y", "a<0>", "b<X>", "a<b<0>>", "a(X).X", "b(Y).(X | Y)"]).prop_map(str::to_owned);
    let part = leaf.prop_recursive(3, 8, 2, move |inner| {
        let (channel, variable) = (one_of(&["a", "b"]), one_of(&["X", "Y"]));
        prop_oneof![
            2 => (inner.clone(), inner.clone()).prop_map(|(left, right)| format!("({left} | {right})")),
            1 => (channel.clone(), variable, inner.clone()).prop_map(|(a, x, body)| format!("{a}({x}).({body})")),
            1 => (channel.clone(), inner.clone()).prop_map(|(a, message)| format!("{a}<{message}>")),
            2 => (channel, inner).prop_map(new),
        ]
    });
    (one_of(&["b", "c"]), prop::collection::vec(part, 2..5))
        .prop_map(move |(name, parts)| new((name, parts.join(" | "))))
}
