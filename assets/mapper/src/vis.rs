//! Which clusters can see which: sight is followed from portal to portal, and narrowed at each by the planes
//! that separate the first opening from the latest. Liquids and detail brushes do not block it.

use std::collections::BTreeMap;

use crate::brush::Fill;
use crate::geometry::{Bounds, ON_EPSILON, Plane, Winding};
use crate::model::Model;
use crate::portals::portals;
use crate::source::Map;

/// Water and sky are heard at full volume beside them, and not at all from this far.
const AMBIENT_RANGE: f64 = 768.0;

#[derive(Clone)]
struct BitSet(Vec<u64>);

impl BitSet {
    fn new(size: usize) -> Self {
        Self(vec![0; size.div_ceil(64)])
    }

    fn has(&self, bit: usize) -> bool {
        self.0[bit / 64] >> (bit % 64) & 1 == 1
    }

    fn set(&mut self, bit: usize) {
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    fn both(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect())
    }

    fn is_within(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a & !b == 0)
    }
}

/// A portal, taken one way. Its plane faces the cluster that it leads to.
struct VisPortal {
    plane: Plane,
    winding: Winding,
    leads_to: usize,
    /// The passages that may be seen through it: a rough bound at first, and exact once it has been followed.
    might_see: BitSet,
}

struct Graph {
    portals: Vec<VisPortal>,
    exits: Vec<Vec<usize>>,
}

pub struct Visibility {
    cluster_of_leaf: BTreeMap<usize, usize>,
    rows: Vec<BitSet>,
    /// Each face that makes a sound: its channel, its cluster and its box.
    sounds: Vec<(usize, usize, Bounds)>,
}

impl Visibility {
    pub fn compute(world: &Model, map: &Map) -> Self {
        let tree = &world.tree;
        let mut numbers = BTreeMap::new();
        let mut cluster_of_leaf = BTreeMap::new();
        for leaf in tree.live_nodes().into_iter().filter(|&node| tree.is_open(node)) {
            let next = numbers.len();
            cluster_of_leaf.insert(leaf, *numbers.entry(tree.clusters[leaf].unwrap_or(leaf)).or_insert(next));
        }
        let mut graph = Graph { portals: Vec::new(), exits: vec![Vec::new(); numbers.len()] };
        for portal in portals(tree, &world.space(), &map.planes, &|node| tree.clusters[node].is_some()) {
            let [Some(&front), Some(&back)] = portal.cells.map(|cell| numbers.get(&cell)) else { continue };
            for (from, leads_to, plane) in [(back, front, portal.plane), (front, back, portal.plane.flipped())] {
                graph.exits[from].push(graph.portals.len());
                graph.portals.push(VisPortal {
                    plane,
                    winding: portal.winding.clone(),
                    leads_to,
                    might_see: BitSet::new(0),
                });
            }
        }
        graph.flow_all();
        let rows = (0..numbers.len()).map(|cluster| graph.clusters_seen_from(cluster)).collect();
        let sounds = world.faces.iter().filter_map(|face| {
            let channel = match map.texinfos[face.texinfo].texture.as_str() {
                name if Fill::of(name) == Fill::Sky => 1,
                name if name.starts_with("*water") || name.starts_with("*slime") => 0,
                _ => return None,
            };
            Some((channel, cluster_of_leaf[face.leaves.first()?], Bounds::of(&face.winding.0)))
        });
        Self { sounds: sounds.collect(), cluster_of_leaf, rows }
    }

    /// Says whether two leaves may see each other. Both are nodes of the world's tree.
    pub fn sees(&self, leaf: usize, other: usize) -> bool {
        let [Some(&from), Some(&to)] = [leaf, other].map(|leaf| self.cluster_of_leaf.get(&leaf)) else { return false };
        self.rows[from].has(to) || self.rows[to].has(from)
    }

    /// Returns how loud water, sky, slime and lava are in a leaf. Engines play only the first two.
    pub fn ambient(&self, leaf: usize, bounds: &Bounds) -> [u8; 4] {
        let mut levels = [0; 4];
        let Some(&here) = self.cluster_of_leaf.get(&leaf) else { return levels };
        for &(channel, _, source) in self.sounds.iter().filter(|sound| self.rows[here].has(sound.1)) {
            let gap = (source.mins - bounds.maxs).max(bounds.mins - source.maxs).max_element().max(0.0);
            levels[channel] = levels[channel].max((255.0 * (1.0 - gap / AMBIENT_RANGE)) as u8);
        }
        levels
    }
}

impl Graph {
    fn flow_all(&mut self) {
        let mut order: Vec<_> = (0..self.portals.len()).collect();
        for &index in &order {
            self.portals[index].might_see = self.base_portal_vis(&self.portals[index]);
        }
        // The simplest go first, and their exact results then cut short the work on the others.
        order.sort_by_key(|&index| self.portals[index].might_see.0.iter().map(|word| word.count_ones()).sum::<u32>());
        for index in order {
            let first = &self.portals[index];
            let mut seen = BitSet::new(self.portals.len());
            self.recursive_flow(&first.plane, &first.winding, first, None, &first.might_see, &mut seen);
            self.portals[index].might_see = seen;
        }
    }

    fn base_portal_vis(&self, first: &VisPortal) -> BitSet {
        let mut reached = BitSet::new(self.portals.len());
        let mut pending = vec![first.leads_to];
        while let Some(cluster) = pending.pop() {
            for &index in &self.exits[cluster] {
                let next = &self.portals[index];
                if !reached.has(index)
                    && next.winding.heights(&first.plane).1 > ON_EPSILON
                    && first.winding.heights(&next.plane).0 < -ON_EPSILON
                {
                    reached.set(index);
                    pending.push(next.leads_to);
                }
            }
        }
        reached
    }

    /// Marks what `source` sees by way of `opening`, the part of the passage `latest` that is still in view.
    fn recursive_flow(
        &self,
        start: &Plane,
        source: &Winding,
        latest: &VisPortal,
        opening: Option<&Winding>,
        possible: &BitSet,
        seen: &mut BitSet,
    ) {
        let mut limits = None;
        for &index in self.exits[latest.leads_to].iter().filter(|&&index| possible.has(index)) {
            let next = &self.portals[index];
            let still_possible = possible.both(&next.might_see);
            if seen.has(index) && still_possible.is_within(seen) {
                continue;
            }
            let limits: &Vec<Plane> = limits.get_or_insert_with(|| {
                let Some(opening) = opening else { return vec![*start] };
                let reverse = separators(opening, source).map(|plane| plane.flipped());
                [*start, latest.plane].into_iter().chain(separators(source, opening)).chain(reverse).collect()
            });
            let in_view = limits.iter().try_fold(next.winding.clone(), |rest, limit| rest.split(limit)[0].take());
            if let Some(in_view) = in_view
                && let [_, Some(source)] = source.clone().split(&next.plane)
            {
                seen.set(index);
                self.recursive_flow(start, &source, next, Some(&in_view), &still_possible, seen);
            }
        }
    }

    fn clusters_seen_from(&self, cluster: usize) -> BitSet {
        let mut row = BitSet::new(self.exits.len());
        row.set(cluster);
        for exit in self.exits[cluster].iter().map(|&index| &self.portals[index]) {
            row.set(exit.leads_to);
            let might_see = self.portals.iter().enumerate().filter(|&(index, _)| exit.might_see.has(index));
            for (_, portal) in might_see {
                row.set(portal.leads_to);
            }
        }
        row
    }
}

/// Returns the planes through an edge of `behind` and a corner of `before` that have one polygon on each side.
fn separators(behind: &Winding, before: &Winding) -> impl Iterator<Item = Plane> {
    behind.edges().filter_map(move |(from, to)| {
        let planes = before.0.iter().filter_map(|&corner| (to - from).cross(corner - from).try_normalize());
        planes.flat_map(|normal| [normal, -normal]).map(|normal| Plane::through(from, normal)).find(|plane| {
            let back = behind.heights(plane);
            let front = before.heights(plane);
            back.1 <= ON_EPSILON && back.0 < -ON_EPSILON && front.0 >= -ON_EPSILON && front.1 > ON_EPSILON
        })
    })
}
