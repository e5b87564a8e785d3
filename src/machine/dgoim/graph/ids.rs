//! Nodes and links, each packed into one word as a cell and a part of it.

const PART_BITS: u32 = 3;
const PART: u32 = (1 << PART_BITS) - 1;

/// A position in the graph's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct CellId(pub(super) u32);

impl CellId {
    pub(super) const LIMIT: usize = 1 << (u32::BITS - PART_BITS);

    pub(super) fn at(position: usize) -> Self {
        Self(position as u32)
    }

    /// `position` says where a cell has gone.
    #[inline(always)]
    pub(crate) fn moved(self, position: impl FnOnce(usize) -> usize) -> Self {
        Self::at(position(self.number()))
    }

    pub(crate) fn number(self) -> usize {
        self.0 as usize
    }

    pub(crate) const fn node(self, kind: Kind) -> Node {
        Node(self.0 << PART_BITS | kind as u32)
    }

    pub(crate) const fn link(self, port: Port) -> Link {
        Link(self.0 << PART_BITS | port as u32)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Where an output that is not in use leads.
    Nothing,
    Application,
    Dereliction,
    /// The `!` of a box.
    Door,
    Lambda,
    Contraction,
    /// The variable port of a λ.
    Variable,
    Free,
}

/// What a link leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node(u32);

impl Node {
    pub(super) const NOTHING: Self = Self(0);

    #[inline(always)]
    pub(crate) fn cell(self) -> CellId {
        CellId(self.0 >> PART_BITS)
    }

    #[inline(always)]
    pub(crate) fn kind(self) -> Kind {
        match self.0 & PART {
            0 => Kind::Nothing,
            1 => Kind::Application,
            2 => Kind::Dereliction,
            3 => Kind::Door,
            4 => Kind::Lambda,
            5 => Kind::Contraction,
            6 => Kind::Variable,
            _ => Kind::Free,
        }
    }

    #[inline(always)]
    pub(crate) fn moved(self, position: impl FnOnce(usize) -> usize) -> Self {
        if self.kind() == Kind::Nothing { self } else { self.cell().moved(position).node(self.kind()) }
    }

    /// The same node in a copy at `to` of the `span` cells at `from`, or itself if it is not one of them.
    #[inline(always)]
    pub(super) fn relocated(self, from: CellId, span: u32, to: CellId) -> Self {
        let offset = self.0.wrapping_sub(from.0 << PART_BITS);
        if offset < span << PART_BITS { Self(offset + (to.0 << PART_BITS)) } else { self }
    }
}

/// The output of a node that a link starts at. Its low two bits are its place in the cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Port {
    Function = 0,
    Argument = 1,
    /// Out of a `D`.
    Derelict = 2,
    /// Out of a `!`, into its box.
    Inside = 4,
    Body = 5,
    /// Out of a `C`.
    Shared = 6,
    Root = 7,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Link(u32);

impl Link {
    pub(crate) const ROOT: Self = CellId(0).link(Port::Root);

    #[inline(always)]
    pub(crate) fn cell(self) -> CellId {
        CellId(self.0 >> PART_BITS)
    }

    #[inline(always)]
    pub(crate) fn port(self) -> Port {
        match self.0 & PART {
            0 => Port::Function,
            1 => Port::Argument,
            2 => Port::Derelict,
            4 => Port::Inside,
            5 => Port::Body,
            6 => Port::Shared,
            _ => Port::Root,
        }
    }

    pub(crate) fn moved(self, position: impl FnOnce(usize) -> usize) -> Self {
        self.cell().moved(position).link(self.port())
    }

    /// The node that the link starts at; the root link has none.
    pub(crate) fn source(self) -> Option<Node> {
        Some(self.cell().node(match self.port() {
            Port::Function | Port::Argument => Kind::Application,
            Port::Derelict => Kind::Dereliction,
            Port::Inside => Kind::Door,
            Port::Body => Kind::Lambda,
            Port::Shared => Kind::Contraction,
            Port::Root => return None,
        }))
    }

    #[inline(always)]
    pub(super) fn place(self) -> usize {
        (self.0 as usize & 3).min(2)
    }
}
