//! An automaton as the paper draws it: states in a frame, the interface on the border, a caption below.

use super::layered::{self, Link, Room, Route};
use super::ports::ports;
use super::text::measure;
use super::{
    Anchor, Arc, Caption, Emphasis, Face, Form, Graph, Ink, Item, Node, Point, Scene, Shape, curve,
    point, text,
};
use crate::analysis::EvidenceKind;
use itertools::izip;

const LABEL: f32 = 16.0;
const NAME: f32 = 15.0;
/// The size of the number of a state's successors that are not drawn.
const BADGE: f32 = 15.0;
const PADDING: f32 = 14.0;
const LOOP_REACH: f32 = 30.0;
const LINE_HEIGHT: f32 = 18.0;

const MOST_FACTORS: usize = 6;

/// A label of up to this many characters is on one line, unless that makes the drawing wide and wider than it is tall.
const ONE_LINE: usize = 22;
const WIDE: f32 = 900.0;

/// Small automata keep the paper's circles; in larger ones those would waste the height.
const MOST_ROUND_STATES: usize = 12;

/// `class` is that of the states: `state`, or `local` where they only accompany a product.
pub fn draw(graph: &Graph, class: &'static str) -> Scene {
    let is_narrow = |items: &Vec<Item>| {
        let (low, high) = Scene::bounds(items);
        high.x - low.x <= WIDE.max(1.2 * (high.y - low.y))
    };
    let mut items = with_short_labels_joined(graph)
        .map(|joined| states_and_transitions(&joined, class))
        .filter(is_narrow)
        .unwrap_or_else(|| states_and_transitions(graph, class));
    let (low, high) = Scene::bounds(&items);
    let (ports, ports_width) = ports(&graph.ports, high.x - low.x + 2.0 * PADDING);
    let half = point(
        ((high.x - low.x) / 2.0 + PADDING).max(ports_width / 2.0),
        (high.y - low.y) / 2.0 + PADDING,
    );
    let centre = (low + high) * 0.5;
    items.insert(
        0,
        Item::new("frame").with(
            Ink::Frame,
            Form::Box {
                centre,
                half,
                radius: 0.0,
                filled: false,
            },
        ),
    );
    let mut scene = Scene {
        items,
        ..Scene::default()
    };
    scene.place(ports, centre + point(0.0, half.y));
    let bottom = Scene::bounds(&scene.items).1.y;
    scene.place(
        vec![caption(&graph.caption)],
        point(centre.x, bottom + 20.0),
    );
    // The caption can be below the fold, so the name is above the automaton too.
    if let [name] = &graph.caption.factors[..] {
        let above = centre - point(0.0, half.y + 12.0);
        scene.items.push(Item::new("caption").with(
            Ink::Plain,
            Form::text(above, name, LABEL, Anchor::Middle, Face::Bold),
        ));
    }
    Scene::around(scene.items)
}

/// `None` if it has none to join.
fn with_short_labels_joined(graph: &Graph) -> Option<Graph> {
    let is_short = |arc: &Arc| {
        let length: usize = arc.lines.iter().map(|line| line.chars().count()).sum();
        arc.lines.len() > 1 && length <= ONE_LINE
    };
    let mut joined = graph.arcs.iter().any(is_short).then(|| graph.clone())?;
    for arc in joined.arcs.iter_mut().filter(|arc| is_short(arc)) {
        arc.lines = vec![arc.lines.concat()];
    }
    Some(joined)
}

/// The width and the height of an arc's label.
fn label_size(arc: &Arc) -> Point {
    let width = arc
        .drawn()
        .iter()
        .map(|line| measure(line, LABEL))
        .fold(0.0, f32::max);
    point(width, LINE_HEIGHT * arc.drawn().len() as f32 - 2.0)
}

/// The outlines of a state round the origin, outermost first.
fn outlines(node: &Node, marks: &[EvidenceKind], round: bool) -> Vec<(Ink, Form)> {
    let centre = Point::default();
    let text = measure(&node.name, NAME) / 2.0;
    let mut shapes = Vec::new();
    let mut inner = point(text + 3.0, 10.0);
    for mark in marks.iter().rev() {
        let (ink, form) = match mark {
            EvidenceKind::ErrorState => (
                Ink::Error,
                Form::Box {
                    centre,
                    half: inner + point(4.0, 4.0),
                    radius: 0.0,
                    filled: true,
                },
            ),
            EvidenceKind::ParallelErrorState => (
                Ink::Parallel,
                Form::Ellipse {
                    centre,
                    half: point(text * 1.2 + 16.0, 17.0),
                },
            ),
            EvidenceKind::BranchingErrorState => (
                Ink::Branching,
                Form::Diamond {
                    centre,
                    half: point(text * 1.3 + 14.0, (text * 0.5 + 19.0).min(36.0)),
                },
            ),
        };
        inner = form.bounds().1;
        shapes.insert(0, (ink, form));
    }
    if shapes.is_empty() {
        let radius = (text + 6.0).max(15.0);
        let pill = Form::Box {
            centre,
            half: point(text + 9.0, 14.0),
            radius: 14.0,
            filled: true,
        };
        let form = if radius <= 17.0 || (round && radius <= 30.0) {
            Form::circle(centre, radius)
        } else {
            pill
        };
        shapes.push((
            if node.current {
                Ink::Current
            } else {
                Ink::State
            },
            form,
        ));
    }
    if node.is_final {
        shapes.insert(0, (Ink::Plain, shapes[0].1.grown(3.0)));
    }
    shapes
}

fn states_and_transitions(graph: &Graph, class: &'static str) -> Vec<Item> {
    let round = graph.nodes.len() <= MOST_ROUND_STATES;
    let (loops, arcs): (Vec<&Arc>, Vec<&Arc>) =
        graph.arcs.iter().partition(|arc| arc.from == arc.to);
    let loops_of = |node: usize| loops.iter().filter(move |arc| arc.from == node);
    let loop_lines =
        |node: usize| loops_of(node).map(|arc| arc.drawn().len()).sum::<usize>() as f32;
    let halves: Vec<Point> = graph
        .nodes
        .iter()
        .map(|node| outlines(node, &node.marks, round)[0].1.bounds().1)
        .collect();
    let room = |(index, node): (usize, &Node)| {
        let beside = loops_of(index)
            .map(|arc| LOOP_REACH + 6.0 + label_size(arc).x)
            .fold(0.0, f32::max);
        let badge = if node.more > 0 {
            4.0 + measure(&format!("+{}", node.more), BADGE)
        } else {
            0.0
        };
        let half_height = halves[index].y.max(loop_lines(index) * LINE_HEIGHT / 2.0);
        Room {
            left: halves[index].x + badge + 11.0,
            right: halves[index].x + beside + 11.0,
            half_height,
        }
    };
    let rooms: Vec<Room> = graph.nodes.iter().enumerate().map(room).collect();
    let links: Vec<Link> = arcs
        .iter()
        .map(|arc| Link {
            from: arc.from,
            to: arc.to,
            label: label_size(arc),
        })
        .collect();
    let layout = layered::layout(&rooms, &links);

    let placed = |(node, &centre): (&Node, &Point)| {
        let mut shapes = outlines(node, node.shown_marks(), round);
        shapes.iter_mut().for_each(|(_, form)| form.shift(centre));
        shapes
    };
    let shapes: Vec<_> = graph
        .nodes
        .iter()
        .zip(&layout.centres)
        .map(placed)
        .collect();
    let rim = |index: usize, margin: f32| {
        (!graph.nodes[index].absorbed).then(|| shapes[index][0].1.grown(margin))
    };
    let mut items = Vec::with_capacity(2 * (graph.arcs.len() + graph.nodes.len() + 1));
    for (arc, route) in arcs.iter().zip(&layout.routes) {
        let mut points = curve::through(&route.points);
        curve::trim(&mut points, [rim(arc.from, 0.0), rim(arc.to, 1.5)]);
        items.extend(transition(
            arc,
            Form::Curve {
                points,
                arrow: !graph.nodes[arc.to].absorbed,
            },
            label_place(route, label_size(arc).y),
        ));
    }
    for (index, (&centre, half)) in layout.centres.iter().zip(&halves).enumerate() {
        let mut y = -loop_lines(index) * LINE_HEIGHT / 2.0;
        for arc in loops_of(index) {
            let reach = half.x + LOOP_REACH;
            let mut points = [
                (0.0, 0.0),
                (0.6, -20.0),
                (1.0, -20.0),
                (1.0, 0.0),
                (1.0, 20.0),
                (0.6, 20.0),
                (0.0, 0.0),
            ]
            .map(|(x, y)| centre + point(x * reach, y));
            curve::trim(&mut points, [rim(index, 0.0), rim(index, 1.5)]);
            let height = LINE_HEIGHT * arc.drawn().len() as f32;
            let label = centre + point(reach + 5.0, y + height / 2.0);
            y += height;
            items.extend(transition(
                arc,
                Form::Curve {
                    points: points.to_vec(),
                    arrow: true,
                },
                (label, Anchor::Start),
            ));
        }
    }
    // Lit transitions go first, so that their glow covers no other.
    let lit = items.extract_if(.., |item| item.emphasis == Emphasis::Lit);
    let lit: Vec<Item> = lit.collect();
    items.splice(..0, lit);

    let top = |form: &Form| point(layout.centres[0].x, form.bounds().0.y - 1.5);
    let tip = rim(0, 0.0).map_or(layout.centres[0], |form| top(&form));
    let start = Form::Polyline {
        points: vec![layout.centres[0] - point(0.0, halves[0].y + 20.0), tip],
        arrow: !graph.nodes[0].absorbed,
    };
    items.push(Item::new("initial").with(Ink::Plain, start));
    let mut next = vec![Vec::new(); graph.nodes.len()];
    for arc in arcs.iter().filter(|arc| arc.emphasis != Emphasis::Hidden) {
        let key = &graph.nodes[arc.to].key;
        if !key.is_empty() && !next[arc.from].contains(key) {
            next[arc.from].push(key.clone());
        }
    }
    for (index, (node, next, shapes)) in izip!(&graph.nodes, next, shapes).enumerate() {
        let mut whole = outlines(node, &node.marks, round).swap_remove(0).1;
        whole.shift(layout.centres[index]);
        items.push(reserved(whole));
        items.push(Item {
            next,
            ..state(node, class, layout.centres[index], shapes)
        });
    }
    items
}

fn state(node: &Node, class: &'static str, centre: Point, shapes: Vec<(Ink, Form)>) -> Item {
    let left = shapes[0].1.bounds().0.x;
    let mut item = Item {
        key: node.key.clone(),
        description: node.description(),
        locals: node.locals.clone(),
        sources: node.sources.clone(),
        ..Item::new(class)
    };
    item.classes
        .extend(node.shown_marks().iter().map(|mark| match mark {
            EvidenceKind::ErrorState => "error-state",
            EvidenceKind::ParallelErrorState => "parallel-error-state",
            EvidenceKind::BranchingErrorState => "branching-error-state",
        }));
    item.classes.extend(node.current.then_some("current"));
    item.shapes = shapes
        .into_iter()
        .map(|(ink, form)| Shape { form, ink })
        .collect();
    let ink = if node.current && node.shown_marks().is_empty() {
        Ink::Current
    } else {
        Ink::State
    };
    item = item.with(
        ink,
        Form::text(
            centre - point(0.0, 1.0),
            &node.name,
            NAME,
            Anchor::Middle,
            Face::Italic,
        ),
    );
    if node.more > 0 {
        item = item.with(
            Ink::Muted,
            Form::text(
                point(left - 3.0, centre.y),
                &format!("+{}", node.more),
                BADGE,
                Anchor::End,
                Face::Italic,
            ),
        );
    }
    item.emphasised(if node.absorbed {
        Emphasis::Hidden
    } else {
        node.emphasis
    })
}

/// Beside the line, and a little up or down it so that a slanting line passes clear.
fn label_place(route: &Route, height: f32) -> (Point, Anchor) {
    let slope = curve::slopes(&route.points)[route.label_at];
    let (side, anchor) = if route.label_on_left {
        (-1.0, Anchor::End)
    } else {
        (1.0, Anchor::Start)
    };
    (
        route.points[route.label_at]
            + point(
                side * (5.0 + 5.0 * slope.abs().min(1.0)),
                -side * height / 4.0 * slope.clamp(-2.0, 2.0) - 1.0,
            ),
        anchor,
    )
}

fn transition(arc: &Arc, line: Form, (at, anchor): (Point, Anchor)) -> [Item; 2] {
    let mut item = Item {
        sources: arc.sources.clone(),
        key: arc.key.clone(),
        description: if arc.key.is_empty() {
            String::new()
        } else {
            format!("{} {}", arc.label, arc.key)
        },
        ..Item::new("transition")
    }
    .with(arc.ink, line);
    item.classes
        .extend((arc.ink == Ink::Removable).then_some("removable"));
    item.classes
        .extend((arc.ink == Ink::Control).then_some("control"));
    item.classes.extend(arc.is_tau.then_some("silent"));
    let mut room = Item::new("room");
    let lines = arc.drawn();
    for (row, line) in lines.iter().enumerate() {
        let rise = ((lines.len() - 1) as f32 / 2.0 - row as f32) * (LINE_HEIGHT - 1.0);
        let label = Form::text(at - point(0.0, rise), line, LABEL, anchor, Face::Italic);
        room = room.with(Ink::Plain, label.clone());
        if !arc.label_withheld {
            item = item.with(arc.ink, label);
        }
    }
    if !arc.label_withheld
        && lines
            .iter()
            .map(|line| text::shorten(line))
            .collect::<String>()
            != arc.label
    {
        item.tooltip.clone_from(&arc.label);
    }
    [
        item.emphasised(arc.emphasis),
        room.emphasised(Emphasis::Hidden),
    ]
}

/// Keeps the frame the same size while something is withheld.
fn reserved(form: Form) -> Item {
    Item::new("room")
        .with(Ink::Plain, form)
        .emphasised(Emphasis::Hidden)
}

/// Centred on the origin.
fn caption(caption: &Caption) -> Item {
    let mut item = Item::new("caption");
    let mut x = 0.0;
    let mut write = |item: &mut Item, text: &str, y: f32, size: f32, face: Face, after: f32| {
        let form = Form::text(point(x, y), text, size, Anchor::Start, face);
        let span = (x, form.bounds().1.x);
        x = span.1 + after;
        item.shapes.push(Shape {
            form,
            ink: Ink::Plain,
        });
        span
    };
    for (index, factor) in caption.factors.iter().enumerate().take(MOST_FACTORS + 1) {
        if index > 0 {
            write(&mut item, "⊗", 0.0, 15.0, Face::Upright, 3.0);
        }
        if index == MOST_FACTORS {
            write(&mut item, "…", 0.0, 15.0, Face::Upright, 0.0);
            break;
        }
        let (left, _) = write(&mut item, "I", 0.0, 21.0, Face::Italic, 1.0);
        let (_, right) = write(&mut item, factor, 5.0, 15.0, Face::Italic, 6.0);
        if caption.barred {
            item = item.with(
                Ink::Plain,
                Form::line(point(left + 1.0, -11.0), point(right + 1.0, -11.0)),
            );
        }
    }
    item.shapes
        .iter_mut()
        .for_each(|shape| shape.form.shift(point(-x / 2.0, 0.0)));
    item
}
