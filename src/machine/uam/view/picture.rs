//! Describes the net to the general drawing in `view::graph`.

use super::super::net::{EdgeId, Kind, Link};
use super::super::operations::rewrites;
use super::super::steps::{self, Uam};
use super::reading::tie;
use crate::machine::Move;
use crate::syntax::spartan::Form;
use crate::syntax::text::subscript;
use crate::view::graph::{self, Edge, Frame, Node, Output, Scene, Token};
use crate::view::{Content, Line, Marks, Role, Span, TermRenderer};

/// The picture starts between one and two times this many links above the token.
const ABOVE_TOKEN: usize = 6;
/// Of a folded box: how many edges are searched for what it shares, and how many of those get wires.
const SEARCHED: usize = 64;
const MOST_EXITS: usize = 4;

impl Uam {
    pub(super) fn draw_picture(&self, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        let first = (self.trail.len() / ABOVE_TOKEN).saturating_sub(1) * ABOVE_TOKEN;
        let entry = if self.trail.len() == 0 { self.link } else { self.trail[first] };
        let links = self.way_up().take(self.trail.len() - first);
        let mut way: Vec<Output<EdgeId>> =
            links.map(|Link(source, output)| Output(source, output.into())).collect();
        way.reverse();
        let previewed = self.previewed(selected);
        let (sign, meaning) = (self.token.sign(), self.token.meaning());
        let scene = Scene {
            is_cropped: first > 0,
            entry_marks: self.marks(entry, previewed),
            // Only every few levels, so that the picture mostly stands still.
            centre: way[..way.len() / 3 * 3].to_vec(),
            token: Some(Token { way, leaves_trail: true, doors: 0, sign, meaning }),
            ..Scene::from_root(self.net.target(entry))
        };
        let (viewport, charset) = (renderer.viewport, renderer.notation.charset);
        graph::draw(&scene, |id| self.describe(id, previewed, renderer), viewport, charset)
    }

    fn marks(&self, link: Link, previewed: Option<Link>) -> Marks {
        let mut marks = Marks::empty();
        let is_in_redex = self.token == steps::Token::Rewrite && link.0 == self.faced;
        marks.set(Marks::PREVIEW, is_in_redex && previewed.is_none_or(|chosen| chosen == link));
        marks.set(Marks::CHANGED, self.just_rewrote && link == self.link);
        marks
    }

    fn describe(&self, id: EdgeId, previewed: Option<Link>, renderer: &mut TermRenderer) -> Node<EdgeId> {
        let (net, kind) = (&self.net, self.net.edge(id).kind);
        let wire =
            |(output, target): (u8, EdgeId)| Edge::to(target).marked(self.marks(Link(id, output), previewed));
        let wires = (0..).zip(net.edge(id).targets()).map(wire);
        let strong = |text: String| Line::new(text, Role::Strong);
        match kind {
            Kind::Integer(value) => Node::new(value.to_string(), []),
            Kind::Operation(form, _) => Node::new(strong(sign(form).to_owned()), wires),
            Kind::Instance => Node::new(strong("inst".to_owned()), wires),
            Kind::Scope | Kind::Nothing => {
                Node::new("", wires.take(1)).binding(net.edge(id).targets().skip(1))
            }
            Kind::Thunk(_) => {
                let bound = net.edge(net.edge(id).outputs[1]).kind.name();
                let door = bound.map(|name| Line::new(net.written_name(name), tie(name)).then("."));
                Node::new(door.unwrap_or_default(), wires.take(1))
                    .binding(net.edge(id).targets().skip(1))
                    .boxed(self.frame(id, renderer))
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

    fn frame(&self, thunk: EdgeId, renderer: &mut TermRenderer) -> Frame<EdgeId> {
        let summary = self.inline(thunk, (renderer.viewport.width / 4).clamp(20, 28), renderer);
        let (mut pending, mut inside, mut exits): (Vec<EdgeId>, Vec<EdgeId>, Vec<EdgeId>) =
            (vec![thunk], vec![], vec![]);
        for _ in 0..SEARCHED {
            let Some(id) = pending.pop().filter(|_| exits.len() < MOST_EXITS) else { break };
            let edge = self.net.edge(id);
            if let Kind::Thunk(_) | Kind::Scope = edge.kind {
                inside.push(edge.outputs[1]);
                pending.extend(edge.targets().skip(1).flat_map(|bound| self.net.edge(bound).targets()));
                pending.push(edge.outputs[0]);
            } else if !edge.kind.is_shared() {
                pending.extend(edge.targets().rev());
            } else if !inside.contains(&id) && !exits.contains(&id) {
                exits.push(id);
            }
        }
        Frame { summary, exits, door: None, marks: Marks::empty(), caption: Line::default() }
    }
}

fn sign(form: Form) -> &'static str {
    match (form, rewrites(form).next()) {
        (_, Some(rewrite)) => rewrite.sign,
        (Form::Lambda, _) => "λ",
        (Form::Pair, _) => "(,)",
        (Form::True, _) => "true",
        (Form::False, _) => "false",
        _ => "()",
    }
}
