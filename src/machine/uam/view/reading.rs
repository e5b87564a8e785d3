//! Reads the net back as a term for the screen, one edge at a time.

use super::super::net::{EdgeId, Kind, Link, Name, Net, Written};
use super::super::spelling::{Spelling, outputs_as_written};
use super::super::steps::Uam;
use super::highlight::{Highlight, rename};
use crate::machine::{self, Move};
use crate::syntax::spartan::{Form, Notation, Parameter, Piece};
use crate::syntax::text::subscript;
use crate::view::{BinderKey, Content, Level, Line, Marks, Role, Shape, Span, TermRenderer, Variable};

/// How many nameless contractions in a row are read through.
const LONGEST_CHAIN: usize = 64;

/// A shared edge can stand in several places, so marks come with the way to it.
#[derive(Clone, Copy)]
enum Part {
    Edge(EdgeId, Marks),
    /// What is written of an operation after its first body, which is outside that body's binders.
    Rest(EdgeId),
    /// What the token faces, with the token under it.
    Faced,
    /// The same, in angle brackets after the token.
    FacedInline,
}

impl Net {
    /// `n`, and then `n₂`, `n₃` for the later bindings of that name.
    pub(super) fn written_name(&self, name: Name) -> String {
        let serial = if name.serial > 1 { subscript(name.serial.into()) } else { String::new() };
        format!("{}{serial}", self.symbols.text(name.symbol))
    }

    fn variable(&self, id: EdgeId) -> Option<Variable> {
        let name = self.edge(id).kind.name()?;
        Some(Variable { key: BinderKey(id.number() as u64), hint: self.written_name(name).into() })
    }
}

/// The colour that a name has in every pane.
pub(super) fn tie(name: Name) -> Role {
    machine::tie(name.symbol.number().wrapping_add(name.serial.saturating_sub(1)))
}

impl Uam {
    pub(super) fn draw_term(&self, selected: Option<Move>, renderer: &mut TermRenderer) -> Content {
        let mut content = self.draw_around(Part::Faced, &self.highlight(selected), renderer);
        rename(&mut content.legend, "partner", self.context_caption());
        content
    }

    pub(super) fn term_with_token(&self, renderer: &mut TermRenderer) -> Line {
        renderer.first_row(renderer.viewport.width, |renderer| {
            self.draw_around(Part::FacedInline, &Highlight::default(), renderer)
        })
    }

    pub(super) fn inline(&self, id: EdgeId, width: usize, renderer: &mut TermRenderer) -> Line {
        renderer.alone(|part| self.shape(part, &Highlight::default()), Part::Edge(id, Marks::empty()), width)
    }

    fn draw_around(&self, focus: Part, highlight: &Highlight, renderer: &mut TermRenderer) -> Content {
        let ancestors = self.way_up().enumerate().map(|(height, link)| {
            let marks = if height < highlight.context_depth { Marks::PARTNER } else { Marks::empty() };
            self.form(link.0, Some(link.1), highlight).marked(marks)
        });
        let shape = |part: Part| self.shape(part, highlight);
        match highlight.continuation {
            // The focus's underline would cover the continuation's.
            Some(_) => renderer.around(shape, focus, ancestors),
            None => renderer.term(shape, focus, ancestors),
        }
    }

    fn shape(&self, part: Part, highlight: &Highlight) -> Shape<Part> {
        let (faced, sign) = (self.net.target(self.link), self.token.sign());
        match part {
            Part::Edge(id, marks) => self.edge(id, highlight).marked(marks),
            Part::Rest(id) => self.pieces(id, None, true, highlight),
            Part::Faced => {
                // Beside a captured context, the two underlines would be hard to tell apart.
                let is_changed = self.just_rewrote && highlight.continuation.is_none();
                let marks = if is_changed { Marks::CHANGED } else { Marks::empty() };
                self.edge(faced, highlight)
                    .marked(marks)
                    .tagged(Some(Span::new(sign.to_string(), Role::Token)))
            }
            Part::FacedInline => Shape::new(Level::ATOM)
                .text(format!("{sign}⟨"), Role::Token)
                .child(Some(Part::Edge(faced, Marks::empty())), Level::LOOSEST)
                .text("⟩", Role::Token),
        }
    }

    fn edge(&self, mut id: EdgeId, highlight: &Highlight) -> Shape<Part> {
        let net = &self.net;
        for _ in 0..LONGEST_CHAIN {
            if let (Some(variable), Some(name)) = (net.variable(id), net.edge(id).kind.name()) {
                return Shape::variable(variable, None).tinted(tie(name));
            }
            match net.edge(id).kind {
                Kind::Integer(value) => {
                    return Shape::new(Level(Notation::level_of_integer(value)))
                        .text(value.to_string(), Role::Plain);
                }
                Kind::Parameter { place, value } => {
                    let parameter = Parameter { place, value };
                    let is_lifted = highlight.lifted.contains(&parameter);
                    let marks = if is_lifted { Marks::PREVIEW } else { Marks::empty() };
                    return Shape::new(Level::ATOM).text(parameter.to_string(), Role::Plain).marked(marks);
                }
                _ if highlight.continuation == Some(id) => {
                    return self.form(id, None, highlight).marked(Marks::PARTNER);
                }
                Kind::Operation(_, Written::AsDefinition(name)) => {
                    return self.form(id, None, highlight).labelled(Some(net.symbols.text(name).clone()));
                }
                Kind::Operation(..) | Kind::Scope => return self.form(id, None, highlight),
                _ => id = net.edge(id).outputs[0],
            }
        }
        Shape::new(Level::ATOM).text("…", Role::Faint)
    }

    /// An operation or a scope, with a hole at the output `hole`.
    fn form(&self, id: EdgeId, hole: Option<u8>, highlight: &Highlight) -> Shape<Part> {
        self.pieces(id, hole, false, highlight)
    }

    /// A shape has one scope, so a form with two bodies is cut after the first. `is_rest` picks the half.
    fn pieces(&self, id: EdgeId, hole: Option<u8>, is_rest: bool, highlight: &Highlight) -> Shape<Part> {
        // A `let` has no place to show its λ, so it is spelt out while the token is there.
        let Spelling { form, bound, effect, parts } = self.net.spelling(id, hole != Some(0));
        let Notation { level, pieces } = form.notation();
        let body = pieces.iter().position(|piece| matches!(piece, Piece::Body(_)));
        let (first, rest) = pieces.split_at(body.map_or(pieces.len(), |at| at + 1));
        let parts = outputs_as_written(form).into_iter().zip(parts).map(|(output, part)| {
            let is_previewed = highlight.previewed == Some(Link(id, output)) && form != Form::Let;
            let marks = if is_previewed { Marks::PREVIEW } else { Marks::empty() };
            (hole != Some(output)).then_some(Part::Edge(part, marks))
        });
        let is_part = |piece: &&Piece| matches!(piece, Piece::Part(_) | Piece::Body(_));
        let (pieces, skipped) =
            if is_rest { (rest, first.iter().filter(is_part).count()) } else { (first, 0) };
        let mut parts = parts.skip(skipped);
        let shape = pieces.iter().fold(Shape::new(Level(level)), |shape, piece| match *piece {
            Piece::Keyword(word) | Piece::Soft(word) | Piece::Sign(word, _) => {
                shape.text(word, Role::Keyword)
            }
            Piece::Text(text) => shape.text(text, Role::Plain),
            Piece::Effect => effect
                .into_iter()
                .fold(shape, |shape, it| shape.text(self.net.symbols.text(it).to_string(), Role::Free)),
            Piece::Binder(at) => {
                bound[at].and_then(|id| self.net.variable(id)).into_iter().fold(shape, Shape::binder)
            }
            Piece::Part(needs) => shape.child(parts.next().flatten(), Level(needs)),
            Piece::Body(_) => shape.body(parts.next().flatten(), Level::LOOSEST),
        });
        if is_rest || rest.is_empty() { shape } else { shape.child(Some(Part::Rest(id)), Level::LOOSEST) }
    }
}
