//! The forms of SPARTAN and how each is written. The parser, the printer and the screen all read this.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Bind,
    New,
    Let,
    Lambda,
    Rec,
    Seq,
    If,
    Assign,
    Equal,
    Less,
    Add,
    Sub,
    Mul,
    Apply,
    Ref,
    Fst,
    Snd,
    Deref,
    Neg,
    Choose,
    Pair,
    True,
    False,
    Unit,
}

#[derive(Clone, Copy)]
pub(crate) enum Piece {
    Keyword(&'static str),
    /// A keyword that has another spelling in ASCII.
    Sign(&'static str, &'static str),
    Text(&'static str),
    Binder,
    /// A subterm, which needs brackets if its level is lower than this.
    Part(u8),
    /// A subterm in the scope of the binder. It comes last and extends as far as it can.
    Body,
}

#[derive(Clone, Copy)]
pub(crate) struct Notation {
    pub(crate) level: u8,
    pub(crate) pieces: &'static [Piece],
}

const ANY: u8 = 0;
const SEQUENCE: u8 = 1;
const CONDITIONAL: u8 = 2;
const ASSIGNMENT: u8 = 3;
pub(super) const COMPARISON: u8 = 4;
const SUM: u8 = 5;
const PRODUCT: u8 = 6;
const APPLICATION: u8 = 7;
const PREFIX: u8 = 8;
const ATOM: u8 = u8::MAX;

impl Notation {
    /// A negative number is bracketed where a negation would be.
    pub(crate) fn level_of_integer(value: i64) -> u8 {
        if value < 0 { Form::Neg.notation().level } else { ATOM }
    }
}

impl Form {
    pub(crate) fn notation(self) -> Notation {
        use Piece::{Binder, Body, Keyword, Part, Sign, Text};
        let (level, pieces): (u8, &'static [Piece]) = match self {
            Self::Bind => {
                (ANY, &[Keyword("bind "), Binder, Sign(" → ", " -> "), Part(ANY), Keyword(" in "), Body])
            }
            Self::New => {
                (ANY, &[Keyword("new "), Binder, Sign(" ⊸ ", " -o "), Part(ANY), Keyword(" in "), Body])
            }
            Self::Let => (ANY, &[Keyword("let "), Binder, Keyword(" = "), Part(ANY), Keyword(" in "), Body]),
            Self::Lambda => (ANY, &[Sign("λ", "\\"), Binder, Text(". "), Body]),
            Self::Rec => (ANY, &[Keyword("rec "), Binder, Text(". "), Body]),
            Self::Seq => (SEQUENCE, &[Part(CONDITIONAL), Text("; "), Part(ANY)]),
            Self::If => (
                CONDITIONAL,
                &[
                    Keyword("if "),
                    Part(ANY),
                    Keyword(" then "),
                    Part(CONDITIONAL),
                    Keyword(" else "),
                    Part(CONDITIONAL),
                ],
            ),
            Self::Assign => (ASSIGNMENT, &[Part(COMPARISON), Text(" := "), Part(ASSIGNMENT)]),
            Self::Equal => (COMPARISON, &[Part(SUM), Text(" = "), Part(SUM)]),
            Self::Less => (COMPARISON, &[Part(SUM), Text(" < "), Part(SUM)]),
            Self::Add => (SUM, &[Part(SUM), Text(" + "), Part(PRODUCT)]),
            Self::Sub => (SUM, &[Part(SUM), Text(" - "), Part(PRODUCT)]),
            Self::Mul => (PRODUCT, &[Part(PRODUCT), Text(" * "), Part(APPLICATION)]),
            Self::Apply => (APPLICATION, &[Part(APPLICATION), Text(" "), Part(PREFIX)]),
            Self::Ref => (APPLICATION, &[Keyword("ref "), Part(PREFIX)]),
            Self::Fst => (APPLICATION, &[Keyword("fst "), Part(PREFIX)]),
            Self::Snd => (APPLICATION, &[Keyword("snd "), Part(PREFIX)]),
            Self::Deref => (PREFIX, &[Text("!"), Part(PREFIX)]),
            // Bracketed as an argument and after a sign: `f -x` is a difference, and `--x` a comment.
            Self::Neg => (APPLICATION, &[Text("-"), Part(PREFIX)]),
            Self::Choose => {
                (ATOM, &[Keyword("choose"), Text("("), Part(ANY), Text(", "), Part(ANY), Text(")")])
            }
            Self::Pair => (ATOM, &[Text("("), Part(ANY), Text(", "), Part(ANY), Text(")")]),
            Self::True => (ATOM, &[Text("true")]),
            Self::False => (ATOM, &[Text("false")]),
            Self::Unit => (ATOM, &[Text("()")]),
        };
        Notation { level, pieces }
    }

    /// How many subterms it has.
    pub(crate) fn arity(self) -> usize {
        self.notation().pieces.iter().filter(|piece| matches!(piece, Piece::Part(_) | Piece::Body)).count()
    }

    /// The least level of an operator that its last subterm takes in.
    pub(super) fn reach(self) -> u8 {
        match self.notation().pieces.last() {
            Some(Piece::Part(level)) => *level,
            _ => ANY,
        }
    }
}
