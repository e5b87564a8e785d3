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
    Not,
    Succ,
    And,
    Inl,
    Inr,
    Match,
    ByName,
    RightToLeft,
    Callcc,
    Abort,
    Reset,
    Shift,
    /// Its one part is a clause, or several that `Clauses` joins.
    Handler,
    Clauses,
    ReturnClause,
    EffectClause,
    Handle,
    Perform,
    Stat,
    Abs,
}

#[derive(Clone, Copy)]
pub(crate) enum Piece {
    Keyword(&'static str),
    /// A keyword only where no binder has its name.
    Soft(&'static str),
    /// A keyword that has another spelling in ASCII.
    Sign(&'static str, &'static str),
    Text(&'static str),
    /// The first or the second name that the form binds.
    Binder(usize),
    /// The name of an effect.
    Effect,
    /// A subterm, which needs brackets if its level is lower than this.
    Part(u8),
    /// A subterm in the scope of these binders. It extends as far as it can.
    Body(&'static [usize]),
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
const CONJUNCTION: u8 = 4;
pub(super) const COMPARISON: u8 = 5;
const SUM: u8 = 6;
const PRODUCT: u8 = 7;
const APPLICATION: u8 = 8;
const PREFIX: u8 = 9;
const ATOM: u8 = u8::MAX;

impl Notation {
    /// A negative number is bracketed where a negation would be.
    pub(crate) fn level_of_integer(value: i64) -> u8 {
        if value < 0 { Form::Neg.notation().level } else { ATOM }
    }
}

impl Form {
    pub(crate) fn notation(self) -> Notation {
        use Piece::{Binder, Body, Effect, Keyword, Part, Sign, Soft, Text};
        const NAME: Piece = Binder(0);
        const BODY: Piece = Body(&[0]);
        const SPACE: Piece = Text(" ");
        const ARROW: Piece = Sign(" → ", " -> ");
        let (level, pieces): (u8, &'static [Piece]) = match self {
            Self::Bind => (ANY, &[Keyword("bind "), NAME, ARROW, Part(ANY), Keyword(" in "), BODY]),
            Self::New => {
                (ANY, &[Keyword("new "), NAME, Sign(" ⊸ ", " -o "), Part(ANY), Keyword(" in "), BODY])
            }
            Self::Let => (ANY, &[Keyword("let "), NAME, Keyword(" = "), Part(ANY), Keyword(" in "), BODY]),
            Self::Lambda => (ANY, &[Sign("λ", "\\"), NAME, Text(". "), BODY]),
            Self::Rec => (ANY, &[Keyword("rec "), NAME, Text(". "), BODY]),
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
            Self::Assign => (ASSIGNMENT, &[Part(CONJUNCTION), Text(" := "), Part(ASSIGNMENT)]),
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
            Self::Not => (APPLICATION, &[Soft("not"), SPACE, Part(PREFIX)]),
            Self::Succ => (APPLICATION, &[Soft("succ"), SPACE, Part(PREFIX)]),
            Self::And => (CONJUNCTION, &[Part(CONJUNCTION), Text(" & "), Part(COMPARISON)]),
            Self::Inl => (APPLICATION, &[Soft("inl"), SPACE, Part(PREFIX)]),
            Self::Inr => (APPLICATION, &[Soft("inr"), SPACE, Part(PREFIX)]),
            #[rustfmt::skip]
            Self::Match => (ANY, &[
                Soft("match"), SPACE, Part(ANY), Keyword(" with "),
                Keyword("inl "), NAME, ARROW, BODY, Text(" | "),
                Keyword("inr "), Binder(1), ARROW, Body(&[1]),
            ]),
            Self::ByName => (ATOM, &[Soft("byname"), Text("("), Part(ANY), Text(", "), Part(ANY), Text(")")]),
            Self::RightToLeft => {
                (ATOM, &[Soft("rtl"), Text("("), Part(ANY), Text(", "), Part(ANY), Text(")")])
            }
            Self::Callcc => (APPLICATION, &[Soft("callcc"), SPACE, Part(PREFIX)]),
            Self::Abort => (APPLICATION, &[Soft("abort"), SPACE, Part(PREFIX)]),
            Self::Reset => (APPLICATION, &[Soft("reset"), SPACE, Part(PREFIX)]),
            Self::Shift => (APPLICATION, &[Soft("shift"), SPACE, Part(PREFIX)]),
            Self::Handler => (ATOM, &[Soft("handler"), Text(" { "), Part(ANY), Text(" }")]),
            Self::Clauses => (ANY, &[Part(ANY), Text(" | "), Part(ANY)]),
            Self::ReturnClause => (ANY, &[Keyword("return "), NAME, ARROW, BODY]),
            Self::EffectClause => (ANY, &[Effect, SPACE, NAME, SPACE, Binder(1), ARROW, Body(&[0, 1])]),
            Self::Handle => (ANY, &[Soft("with"), SPACE, Part(ANY), SPACE, Soft("handle"), SPACE, Part(ANY)]),
            Self::Perform => (APPLICATION, &[Soft("perform"), SPACE, Effect, SPACE, Part(PREFIX)]),
            Self::Stat => (ATOM, &[Soft("stat")]),
            Self::Abs => (APPLICATION, &[Soft("abs"), SPACE, Part(PREFIX)]),
        };
        Notation { level, pieces }
    }

    /// How many subterms it has.
    pub(crate) fn arity(self) -> usize {
        self.scopes().count()
    }

    /// For each subterm, which of the form's binders it sees.
    pub(crate) fn scopes(self) -> impl Iterator<Item = &'static [usize]> {
        self.notation().pieces.iter().filter_map(|piece| match *piece {
            Piece::Part(_) => Some(&[][..]),
            Piece::Body(binders) => Some(binders),
            _ => None,
        })
    }

    /// The least level of an operator that its last subterm takes in.
    pub(super) fn reach(self) -> u8 {
        match self.notation().pieces.last() {
            Some(Piece::Part(level)) => *level,
            _ => ANY,
        }
    }
}
