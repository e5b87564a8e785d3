//! Reads the net back as a term for the screen, one edge at a time.

use super::super::net::{EdgeId, Kind, Link, Name, Net, Written};
use super::super::operations::Operation;
use super::super::steps::{TokenRule, Uam, UamRule};
use crate::machine::{self, Move};
use crate::syntax::spartan::{Form, Notation, Piece};
use crate::syntax::text::subscript;
use crate::view::{BinderKey, Content, Level, Line, Marks, Role, Shape, Span, TermRenderer, Variable};

/// How many nameless contractions in a row are read through.
const LONGEST_CHAIN: usize = 64;

/// A shared edge can stand in several places, so marks come with the way to it.
#[derive(Clone, Copy)]
enum Part {
    Edge(EdgeId, Marks),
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
        self.draw_around(Part::Faced, self.previewed(selected), renderer)
    }

    pub(super) fn term_with_token(&self, renderer: &mut TermRenderer) -> Line {
        renderer.first_row(renderer.viewport.width, |renderer| {
            self.draw_around(Part::FacedInline, None, renderer)
        })
    }

    pub(super) fn inline(&self, id: EdgeId, width: usize, renderer: &mut TermRenderer) -> Line {
        renderer.alone(|part| self.shape(part, None), Part::Edge(id, Marks::empty()), width)
    }

    /// The link that the selected move takes the token to, or whose thunk it opens.
    pub(super) fn previewed(&self, selected: Option<Move>) -> Option<Link> {
        let is_true = |edge: EdgeId| matches!(self.net.edge(edge).kind, Kind::Operation(Form::True, _));
        let output: u8 = match UamRule::of(selected?.rule) {
            UamRule::Token(TokenRule::Next) => return Some(Link(self.link.0, self.link.1 + 1)),
            UamRule::Token(rule) => (rule == TokenRule::First).then_some(0)?,
            UamRule::Rewrite(rewrite) => match rewrite.operation {
                Operation::ChooseL => 0,
                Operation::ChooseR | Operation::Seq => 1,
                Operation::If if is_true(self.net.edge(self.faced).outputs[0]) => 1,
                operation => (operation == Operation::If).then_some(2)?,
            },
        };
        Some(Link(self.faced, output))
    }

    fn draw_around(&self, focus: Part, previewed: Option<Link>, renderer: &mut TermRenderer) -> Content {
        let ancestors = self.way_up().map(|link| self.form(link.0, Some(link.1), previewed));
        renderer.term(|part| self.shape(part, previewed), focus, ancestors)
    }

    fn shape(&self, part: Part, previewed: Option<Link>) -> Shape<Part> {
        let (faced, sign) = (self.net.target(self.link), self.token.sign());
        match part {
            Part::Edge(id, marks) => self.edge(id, previewed).marked(marks),
            Part::Faced => {
                let marks = if self.just_rewrote { Marks::CHANGED } else { Marks::empty() };
                self.edge(faced, previewed)
                    .marked(marks)
                    .tagged(Some(Span::new(sign.to_string(), Role::Token)))
            }
            Part::FacedInline => Shape::new(Level::ATOM)
                .text(format!("{sign}⟨"), Role::Token)
                .child(Some(Part::Edge(faced, Marks::empty())), Level::LOOSEST)
                .text("⟩", Role::Token),
        }
    }

    fn edge(&self, mut id: EdgeId, previewed: Option<Link>) -> Shape<Part> {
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
                Kind::Operation(_, Written::AsDefinition(name)) => {
                    return self.form(id, None, previewed).labelled(Some(net.symbols.text(name).clone()));
                }
                Kind::Operation(..) | Kind::Scope => return self.form(id, None, previewed),
                _ => id = net.edge(id).outputs[0],
            }
        }
        Shape::new(Level::ATOM).text("…", Role::Faint)
    }

    /// An operation or a scope, with a hole at the output `hole`.
    fn form(&self, id: EdgeId, hole: Option<u8>, previewed: Option<Link>) -> Shape<Part> {
        // A `let` has no place to show its λ, so it is spelt out while the token is there.
        let (form, bound, parts) = self.net.spelling(id, hole != Some(0));
        let outputs: [u8; 3] = if form == Form::Let { [1, 0, 2] } else { [0, 1, 2] };
        let mut parts = outputs.into_iter().zip(parts).map(|(output, part)| {
            let is_previewed = previewed == Some(Link(id, output)) && form != Form::Let;
            let marks = if is_previewed { Marks::PREVIEW } else { Marks::empty() };
            (hole != Some(output)).then_some(Part::Edge(part, marks))
        });
        let Notation { level, pieces } = form.notation();
        pieces.iter().fold(Shape::new(Level(level)), |shape, piece| match *piece {
            Piece::Keyword(word) | Piece::Sign(word, _) => shape.text(word, Role::Keyword),
            Piece::Text(text) => shape.text(text, Role::Plain),
            Piece::Binder => self.net.variable(bound).into_iter().fold(shape, Shape::binder),
            Piece::Part(needs) => shape.child(parts.next().flatten(), Level(needs)),
            Piece::Body => shape.body(parts.next().flatten(), Level::LOOSEST),
        })
    }
}
