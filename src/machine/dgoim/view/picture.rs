//! Describes the graph to the general drawing in `view::graph`.

use rustc_hash::FxHashSet;

use super::super::Direction;
use super::super::fixed::{BoxStacks, Fixed};
use super::super::graph::{CellId, Graph, Kind, Link, Node, Port};
use super::super::rewriting::{Flag, Rewriting, RewritingRule};
use super::fixed_stacks::link_name;
use super::reading::{Part, Reading};
use super::{name, tie};
use crate::machine::Machine;
use crate::syntax::text::{counted, subscript};
use crate::view::graph::dot::{self, TooManyNodes};
use crate::view::graph::{self, Edge, Folding, Frame, Output, Scene, Token};
use crate::view::{Content, Level, Line, Marks, Role, Shape, Span, TermRenderer};

/// How many passes ahead the picture looks for the next rewrite, to centre on it.
const FORESEEN: usize = 64;
/// The picture starts between one and two times this many links below its centre.
const BELOW_CENTRE: usize = 12;
/// Of a folded box: how many cells are searched for the `C`s it uses, and how many of those get wires.
const SEARCHED: usize = 64;
const MOST_EXITS: usize = 4;

/// Garbage is counted up to this many nodes.
const MOST_GARBAGE: usize = 2_000;
const SIGNS: &[(&str, &str)] = &[
    ("@", "apply"),
    ("D", "open"),
    ("!", "box"),
    ("?", "box exit"),
    ("C", "share"),
    ("↩", "to its λ"),
    ("○", "root"),
    ("[", "folded"),
];

struct Picture<'a> {
    graph: &'a Graph,
    /// The `C` that the last rewrite took a use from, or made.
    also: Option<Node>,
    marks: Vec<(Link, Marks)>,
    /// The box that is about to be rewritten or is new, with its caption.
    frames: Vec<(CellId, Marks, &'static str)>,
    /// Names the link into each `D`, for the stacks that hold such links.
    names_links: bool,
    /// Names each link into a `C`, likewise.
    use_name: Option<&'a dyn Fn(Link) -> Span>,
}

impl Rewriting {
    pub(super) fn draw_graph(&self, renderer: &mut TermRenderer) -> Content {
        let is_near = |next: &Self| next.first_shown() == 0 || next.first_shown() + 2 < self.trail.len();
        let foreseen = self.at_next_rewrite().filter(is_near);
        let first = foreseen.as_ref().unwrap_or(self).first_shown();
        let way = self.way_from(first);
        // On a long walk, the centre follows the token in strides.
        let stride = || way[..=(way.len() - 1) / BELOW_CENTRE * BELOW_CENTRE].to_vec();
        let centre: Vec<Link> = foreseen.map_or_else(stride, |next| next.way_from(first));
        let also = self.change.and_then(|change| change.contraction).map(|cell| cell.node(Kind::Contraction));

        let mut picture = Picture::new(&self.graph, also);
        picture.marks.extend(self.changed_links().map(|link| (link, Marks::CHANGED)));
        if self.flag != Flag::Lowered {
            picture.marks.extend(self.way_down().nth(1).map(|link| (link, Marks::PREVIEW)));
        }
        match RewritingRule::next(self) {
            Some(RewritingRule::Open) => picture.frames.push((self.link.cell(), Marks::PREVIEW, " open ")),
            Some(RewritingRule::Copy) => picture.frames.push((self.link.cell(), Marks::PREVIEW, " copy ")),
            _ => {}
        }
        if let Some(change) = self.change.filter(|change| change.rule == RewritingRule::Copy) {
            picture.frames.push((self.graph.target(change.link).cell(), Marks::CHANGED, " the copy "));
        }
        let scene = Scene {
            also: also.into_iter().collect(),
            centre: outputs(&centre),
            token: Some(token(&way, self.direction, 0, true)),
            ..picture.scene(way[0])
        };
        picture.draw(&scene, renderer)
    }

    pub(super) fn whole_graph(&self, renderer: &mut TermRenderer) -> Result<String, TooManyNodes> {
        Picture::new(&self.graph, None).whole(self.link, self.direction, 0, renderer)
    }

    /// The state in which the next rewrite is on offer, or the run is over, if that is soon.
    fn at_next_rewrite(&self) -> Option<Self> {
        let mut next = self.clone();
        for _ in 0..FORESEEN {
            match RewritingRule::next(&next) {
                None | Some(RewritingRule::Open | RewritingRule::Copy | RewritingRule::Beta) => {
                    return Some(next);
                }
                Some(rule) => next.step(rule.into()).ok()?,
            }
        }
        None
    }

    /// How many links from the root a picture around this state starts.
    fn first_shown(&self) -> usize {
        (self.trail.len() / BELOW_CENTRE).saturating_sub(1) * BELOW_CENTRE
    }

    /// The links up to the token's, without the `first` nearest to the root.
    fn way_from(&self, first: usize) -> Vec<Link> {
        let entered = match self.flag {
            Flag::Lowered => 0,
            Flag::Door => 1,
            Flag::Lambda(_) => 2,
        };
        let mut way: Vec<Link> = self.way_down().take(self.trail.len() + entered - first).collect();
        way.reverse();
        way
    }
}

impl<B: BoxStacks> Fixed<B> {
    /// A small graph has one picture for the whole run. In a large one, the picture is built around
    /// an ancestor of the token that changes only every few levels.
    pub(super) fn draw_graph(&self, names_links: bool, renderer: &mut TermRenderer) -> Content {
        const SMALL: usize = 60;
        const LEVELS: usize = 6;
        let depth = |link: &Link| self.surroundings.depth(link.cell());
        let is_small = self.graph.len() <= SMALL;
        let centre_depth = if is_small { 0 } else { depth(&self.link) / LEVELS * LEVELS };
        let first_depth = centre_depth.saturating_sub(LEVELS);
        let mut way: Vec<Link> = Vec::new();
        for link in self.surroundings.way_down(self.link) {
            way.push(link);
            if depth(&link) <= first_depth
                && !matches!(link.port(), Port::Shared | Port::Inside | Port::Function)
            {
                break;
            }
        }
        way.reverse();
        let centre = way.iter().take_while(|link| depth(link) < centre_depth).count();
        let use_name = |link: Link| self.use_name(link);
        let use_name = (!names_links).then_some(&use_name as &dyn Fn(Link) -> Span);
        let picture = Picture { names_links, use_name, ..Picture::new(&self.graph, None) };
        let scene = Scene {
            centre: outputs(&way[..centre.max(1)]),
            token: Some(token(&way, self.direction, self.doors as usize, false)),
            folding: Folding::Far,
            ..picture.scene(way[0])
        };
        picture.draw(&scene, renderer)
    }

    pub(super) fn whole_graph(
        &self,
        names_links: bool,
        renderer: &mut TermRenderer,
    ) -> Result<String, TooManyNodes> {
        let use_name = |link: Link| self.use_name(link);
        let use_name = (!names_links).then_some(&use_name as &dyn Fn(Link) -> Span);
        let picture = Picture { names_links, use_name, ..Picture::new(&self.graph, None) };
        picture.whole(self.link, self.direction, self.doors as usize, renderer)
    }
}

/// A way starts with the link into the picture's root, which is no output of a node in it.
fn outputs(way: &[Link]) -> Vec<Output<Node>> {
    let output = |link: &Link| Some(Output(link.source()?, usize::from(link.port() == Port::Argument)));
    way[1..].iter().filter_map(output).collect()
}

fn token(way: &[Link], direction: Direction, doors: usize, leaves_trail: bool) -> Token<Node> {
    let (sign, meaning) = match direction {
        Direction::Up => ('▶', "token (↑ in rules)"),
        Direction::Down => ('◀', "token (↓ in rules)"),
    };
    Token { way: outputs(way), leaves_trail, doors, may_look_like_text: false, sign, meaning }
}

impl<'a> Picture<'a> {
    fn new(graph: &'a Graph, also: Option<Node>) -> Self {
        Self { graph, also, marks: Vec::new(), frames: Vec::new(), names_links: false, use_name: None }
    }

    fn scene(&self, entry: Link) -> Scene<Node> {
        let (is_cropped, entry_marks) = (entry != Link::ROOT, self.marks_of(entry));
        Scene { is_cropped, entry_marks, signs: SIGNS, ..Scene::from_root(self.graph.target(entry)) }
    }

    fn draw(&self, scene: &Scene<Node>, renderer: &mut TermRenderer) -> Content {
        let (viewport, charset) = (renderer.viewport, renderer.notation.charset);
        graph::draw(scene, |node| self.describe(node, renderer), viewport, charset)
    }

    /// For Graphviz, with the token on `link`.
    fn whole(
        &self,
        link: Link,
        direction: Direction,
        doors: usize,
        renderer: &mut TermRenderer,
    ) -> Result<String, TooManyNodes> {
        // Graphviz has the root at the bottom, so up is up.
        let meaning = if direction == Direction::Up { "token ↑" } else { "token ↓" };
        let token = Some(Token { meaning, ..token(&[Link::ROOT, link], direction, doors, false) });
        dot::write(&Scene { token, ..self.scene(Link::ROOT) }, |node| self.describe(node, renderer))
    }

    fn describe(&self, node: Node, renderer: &mut TermRenderer) -> graph::Node<Node> {
        let (graph, cell) = (self.graph, node.cell());
        let edge = |port: Port| {
            let (link, target) = (cell.link(port), graph.target(cell.link(port)));
            let is_back = target.kind() == Kind::Variable;
            let edge = if is_back { Edge::back_to(cell.node(Kind::Lambda)) } else { Edge::to(target) };
            let name = self.use_name.filter(|_| target.kind() == Kind::Contraction).map(|name| name(link));
            edge.named(name).marked(self.marks_of(link))
        };
        let strong = |text: String| Line::new(text, Role::Strong);
        let variable = || Span::new(name(graph, cell).to_string(), tie(graph, cell));
        match node.kind() {
            Kind::Application => {
                graph::Node::new(strong("@".to_owned()), [Port::Function, Port::Argument].map(edge))
            }
            Kind::Dereliction => {
                let name = if self.names_links { format!("{}:", link_name(cell)) } else { String::new() };
                graph::Node::new(
                    Line::new(name, Role::Annotation).with("D", Role::Strong),
                    [edge(Port::Derelict)],
                )
            }
            Kind::Door => graph::Node::new(strong("!".to_owned()), [edge(Port::Inside)])
                .boxed(self.frame(cell, renderer)),
            Kind::Lambda => {
                let label = Line::new("λ", Role::Keyword).then(super::mention(graph, cell));
                let bound = std::iter::once(cell).chain(graph.substitutions(cell).take(SEARCHED));
                graph::Node::new(label, [edge(Port::Body)])
                    .binding(bound.map(|cell| cell.node(Kind::Contraction)))
            }
            Kind::Contraction => {
                let count: u64 = graph.uses(cell).into();
                if count == 0 && self.also == Some(node) {
                    let label = Line::new("garbage: ", Role::Faint).then(super::mention(graph, cell));
                    return graph::Node::new(
                        label.with(format!(", {}", self.garbage_behind(node)), Role::Faint),
                        [],
                    );
                }
                let label = strong(format!("C{}", subscript(count)));
                graph::Node::new(label, [edge(Port::Shared)]).shared(variable())
            }
            Kind::Free | Kind::Variable | Kind::Nothing => {
                graph::Node::new(Line::new(graph.name(cell).to_string(), Role::Free), [])
            }
        }
    }

    /// How many nodes only this unused `C` leads to, itself included, in words.
    fn garbage_behind(&self, contraction: Node) -> String {
        let (mut seen, mut pending): (FxHashSet<CellId>, Vec<Node>) =
            (FxHashSet::default(), vec![contraction]);
        let mut count: usize = 0;
        while let Some(node) = pending.pop().filter(|_| count <= MOST_GARBAGE) {
            let (graph, cell) = (self.graph, node.cell());
            let is_in_use = node.kind() == Kind::Contraction && graph.uses(cell) > 0;
            if is_in_use || !seen.insert(cell) {
                continue;
            }
            count += if node.kind() == Kind::Door { graph.span(cell) } else { 1 };
            match node.kind() {
                Kind::Contraction => pending.push(graph.target(cell.link(Port::Shared))),
                Kind::Application => {
                    pending.extend([Port::Derelict, Port::Argument].map(|port| graph.target(cell.link(port))))
                }
                Kind::Door => {
                    pending.extend(graph.exits(cell, MOST_GARBAGE).map(|used| used.node(Kind::Contraction)))
                }
                _ => {}
            }
        }
        if count > MOST_GARBAGE {
            format!("over {}", counted(MOST_GARBAGE as u64, "node"))
        } else {
            counted(count as u64, "node")
        }
    }

    fn frame(&self, lambda: CellId, renderer: &mut TermRenderer) -> Frame<Node> {
        let reading = Reading::plain(self.graph);
        let width = (renderer.viewport.width / 4).clamp(12, 28);
        let summary = renderer.inline(
            |part| reading.shape(part),
            Shape::new(Level::LOOSEST).child(Some(Part::Box(lambda)), Level::LOOSEST),
            width,
        );
        let mut exits: Vec<Node> = Vec::new();
        for used in self.graph.exits(lambda, SEARCHED).map(|cell| cell.node(Kind::Contraction)) {
            if exits.len() < MOST_EXITS && !exits.contains(&used) {
                exits.push(used);
            }
        }
        let (marks, caption) = match self.frames.iter().find(|(cell, ..)| *cell == lambda) {
            Some(&(_, marks, caption)) => (marks, Line::new(caption, Role::Underline(marks))),
            None => {
                let label =
                    self.graph.label(lambda).map(|label| Line::new(format!(" {label} "), Role::Defined));
                (Marks::empty(), label.unwrap_or_default())
            }
        };
        Frame { summary, exits, door: Some('?'), marks, caption }
    }

    fn marks_of(&self, link: Link) -> Marks {
        self.marks.iter().filter(|(marked, _)| *marked == link).map(|&(_, marks)| marks).collect()
    }
}
