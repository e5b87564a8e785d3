//! Describes the net to the general drawing in `view::graph`.

use super::super::net::{EdgeId, Kind, Link};
use super::super::operations::rewrites;
use super::super::steps::{self, Uam};
use super::highlight::{Highlight, rename};
use super::reading::tie;
use crate::machine::Move;
use crate::syntax::spartan::{Form, Parameter};
use crate::syntax::text::subscript;
use crate::view::graph::dot::{self, TooManyNodes};
use crate::view::graph::{self, Edge, Frame, Node, Output, Scene, Token};
use crate::view::{Content, Line, Marks, Role, Span, TermRenderer};

/// The picture starts between one and two times this many links above the token.
const ABOVE_TOKEN: usize = 6;
/// Of a folded box: how many edges are searched for what it shares, and how many of those get wires.
const SEARCHED: usize = 64;
const MOST_EXITS: usize = 4;
const LIFTED: Role = Role::Underline(Marks::PREVIEW);

/// A node of the picture. All the uses of a parameter are drawn as wires to its one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Vertex {
    Edge(EdgeId),
    Cell(Parameter),
}

impl Uam {
    pub(super) fn draw_picture(&self, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        let first = (self.trail.len() / ABOVE_TOKEN).saturating_sub(1) * ABOVE_TOKEN;
        let entry = if self.trail.len() == 0 { self.link } else { self.trail[first] };
        let links = self.way_up().take(self.trail.len() - first);
        let mut way: Vec<Output<Vertex>> =
            links.map(|Link(source, output)| Output(Vertex::Edge(source), output.into())).collect();
        way.reverse();
        let highlight = self.highlight(selected);
        // In a picture, `?` is the exit of a box.
        let (sign, meaning) = match self.token.sign() {
            '?' => ('▶', "searching (? in rules)"),
            sign => (sign, self.token.meaning()),
        };
        let scene = Scene {
            is_cropped: first > 0,
            entry_marks: self.marks(entry, &highlight),
            // Only every few levels, so that the picture mostly stands still.
            centre: way[..way.len() / 3 * 3].to_vec(),
            token: Some(Token { way, leaves_trail: true, doors: 0, may_look_like_text: true, sign, meaning }),
            signs: &[
                ("@", "apply"),
                ("⊗", "share"),
                ("◉", "atom"),
                ("inst", "use of an atom"),
                ("╌", "thunk"),
                ("[", "folded"),
                ("↩", "back to"),
                ("○", "root"),
            ],
            ..Scene::from_root(self.vertex(self.net.target(entry)))
        };
        let (viewport, charset) = (renderer.viewport, renderer.notation.charset);
        let describe = |vertex: Vertex| match vertex {
            Vertex::Edge(id) => self.describe(id, &highlight, renderer),
            Vertex::Cell(parameter) => cell(parameter, highlight.lifted.contains(&parameter)),
        };
        let mut content = graph::draw(&scene, describe, viewport, charset);
        if highlight.context_depth > 0 {
            rename(&mut content.legend, "redex", self.context_caption());
        }
        if !highlight.lifted.is_empty() {
            let lifted = Line::new("  ⇑", LIFTED).with(" to lift out", Role::Faint);
            content.legend = content.legend.then(lifted.respelt(charset));
        }
        content
    }

    pub(super) fn whole_graph(&self, renderer: &mut TermRenderer) -> Result<String, TooManyNodes> {
        let way =
            self.way_up().take(1).map(|Link(source, output)| Output(Vertex::Edge(source), output.into()));
        let (sign, meaning, highlight) = (self.token.sign(), self.token.meaning(), self.highlight(None));
        let token = Some(Token {
            way: way.collect(),
            leaves_trail: false,
            doors: 0,
            may_look_like_text: true,
            sign,
            meaning,
        });
        let scene = Scene { token, ..Scene::from_root(self.vertex(self.net.target(Link::ROOT))) };
        dot::write(&scene, |vertex: Vertex| match vertex {
            Vertex::Edge(id) => self.describe(id, &highlight, renderer),
            Vertex::Cell(parameter) => cell(parameter, false),
        })
    }

    fn vertex(&self, id: EdgeId) -> Vertex {
        self.net.edge(id).kind.parameter().map_or(Vertex::Edge(id), Vertex::Cell)
    }

    fn marks(&self, link: Link, highlight: &Highlight) -> Marks {
        let mut marks = Marks::empty();
        let is_in_redex = self.token == steps::Token::Rewrite && link.0 == self.faced;
        // The picture holds no more of the context than this.
        let mut context = self.way_up().take(highlight.context_depth.min(2 * ABOVE_TOKEN));
        let is_previewed = match highlight.context_depth {
            0 => is_in_redex && highlight.previewed.is_none_or(|chosen| chosen == link),
            _ => context.any(|above| above.0 == link.0),
        };
        marks.set(Marks::PREVIEW, is_previewed);
        marks.set(
            Marks::CHANGED,
            self.just_rewrote && link == self.link || highlight.continuation == Some(link.0),
        );
        marks
    }

    fn describe(&self, id: EdgeId, highlight: &Highlight, renderer: &mut TermRenderer) -> Node<Vertex> {
        let (net, kind) = (&self.net, self.net.edge(id).kind);
        let wire = |(output, target): (u8, EdgeId)| {
            Edge::to(self.vertex(target)).marked(self.marks(Link(id, output), highlight))
        };
        let wires = (0..).zip(net.edge(id).targets()).map(wire);
        let bound = net.edge(id).targets().skip(1);
        let strong = |text: String| Line::new(text, Role::Strong);
        match kind {
            Kind::Integer(value) => Node::new(value.to_string(), []),
            Kind::Parameter { place, value } => cell(Parameter { place, value }, false),
            Kind::Operation(form, _) => {
                let words = [Some(sign(form)), kind.effect().map(|effect| &**net.symbols.text(effect))];
                let words: Vec<&str> = words.into_iter().flatten().filter(|word| !word.is_empty()).collect();
                Node::new(strong(words.join(" ")), wires)
            }
            Kind::Instance => Node::new(strong("inst".to_owned()), wires),
            Kind::Scope | Kind::Nothing => Node::new("", wires.take(1)).binding(bound.map(Vertex::Edge)),
            Kind::Thunk(_) => {
                let names: Vec<_> =
                    net.edge(id).targets().skip(1).filter_map(|it| net.edge(it).kind.name()).collect();
                let door = (1..).zip(&names).fold(Line::default(), |door, (count, &name)| {
                    door.with(net.written_name(name), tie(name)).then(if count < names.len() {
                        " "
                    } else {
                        "."
                    })
                });
                let mut frame = self.frame(id, renderer);
                if highlight.continuation.is_some_and(|lambda| net.edge(lambda).outputs[0] == id) {
                    frame.marks = Marks::CHANGED;
                    frame.caption = Line::new(self.context_caption(), Role::Underline(Marks::CHANGED));
                }
                Node::new(door, wires.take(1)).binding(bound.map(Vertex::Edge)).boxed(frame)
            }
            Kind::Contraction(_) | Kind::Atom { .. } => {
                let atom = if let Kind::Atom { .. } = kind { "◉" } else { "⊗" };
                let node =
                    Node::new(strong(format!("{atom}{}", subscript(net.edge(id).uses().into()))), wires);
                match kind.name() {
                    Some(name) => node.shared(Span::new(net.written_name(name), tie(name))),
                    None => node,
                }
            }
        }
    }

    fn frame(&self, thunk: EdgeId, renderer: &mut TermRenderer) -> Frame<Vertex> {
        let summary = self.inline(thunk, (renderer.viewport.width / 4).clamp(20, 28), renderer);
        let (mut pending, mut inside, mut exits): (Vec<EdgeId>, Vec<EdgeId>, Vec<Vertex>) =
            (vec![thunk], vec![], vec![]);
        for _ in 0..SEARCHED {
            let Some(id) = pending.pop().filter(|_| exits.len() < MOST_EXITS) else { break };
            let edge = self.net.edge(id);
            if let Kind::Thunk(_) | Kind::Scope = edge.kind {
                inside.extend(edge.targets().skip(1));
                pending.extend(edge.targets().skip(1).flat_map(|bound| self.net.edge(bound).targets()));
                pending.push(edge.outputs[0]);
            } else if !edge.kind.is_shared() && edge.kind.parameter().is_none() {
                pending.extend(edge.targets().rev());
            } else if !inside.contains(&id) && !exits.contains(&self.vertex(id)) {
                exits.push(self.vertex(id));
            }
        }
        Frame { summary, exits, door: None, marks: Marks::empty(), caption: Line::default() }
    }
}

fn cell(parameter: Parameter, is_lifted: bool) -> Node<Vertex> {
    let (label, role) = if is_lifted { ("⇑param", LIFTED) } else { ("param", Role::Strong) };
    Node::new(Line::new(label, role), []).shared(Span::new(parameter.to_string(), role))
}

fn sign(form: Form) -> &'static str {
    match (form, rewrites(form).next()) {
        (_, Some(rewrite)) => rewrite.sign,
        (Form::Lambda, _) => "λ",
        (Form::Pair, _) => "(,)",
        (Form::True, _) => "true",
        (Form::False, _) => "false",
        (Form::Inl, _) => "inl",
        (Form::Inr, _) => "inr",
        (Form::Handler, _) => "handler",
        (Form::Clauses, _) => "|",
        (Form::ReturnClause, _) => "return",
        // It is labelled with its effect alone.
        (Form::EffectClause, _) => "",
        _ => "()",
    }
}
