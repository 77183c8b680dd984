//! Finds the linked entities near a box.
//!
//! Which of two things is hit or touched first depends on id's tree of `areanode_t`: four levels, front before back, and the oldest
//! link first within a node. That tree is too coarse for a crowd, so here it only gives each link a rank. Links are
//! stored further down the same tree, in cells whose contents may overhang them a little.

use crate::Bounds;

/// The depth of id's tree.
const RANKED_DEPTH: u32 = 4;
const MAX_DEPTH: u32 = 12;
/// Cells are split while they are wider than this.
const CELL_WIDTH: f32 = 128.0;
/// How far a box may reach over a split and still go below it: half of the largest monster, and more.
const OVERHANG: f32 = 48.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// Everything that blocks and has no brush model.
    Solid,
    /// Brush models are kept apart, so that a trace which ignores monsters need not look at any.
    Brush,
    Trigger,
}

/// Lower comes first: the node's place in a walk of id's tree, then the time of linking.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank(u64);

impl Rank {
    pub const LAST: Self = Self(u64::MAX);
}

#[derive(Clone, Copy, Debug)]
pub struct AreaLink {
    pub bounds: Bounds,
    pub entity: u32,
    pub rank: Rank,
}

#[derive(Clone, Copy, Debug, Default)]
struct AreaSplit {
    along_x: bool,
    distance: f32,
}

impl AreaSplit {
    /// How far in front of the split the box starts and ends.
    #[inline]
    fn reach(self, bounds: &Bounds) -> (f32, f32) {
        let (low, high) = if self.along_x { (bounds.mins.x, bounds.maxs.x) } else { (bounds.mins.y, bounds.maxs.y) };
        (low - self.distance, high - self.distance)
    }
}

#[derive(Clone, Debug, Default)]
struct Cell {
    links: Vec<AreaLink>,
    /// The links here and below, so that a long trace skips empty cells.
    population: u32,
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    layer: Layer,
    cell: usize,
    slot: usize,
}

/// The trees are heaps: the root is 1, and node `n` has `2n` in front and `2n + 1` behind.
#[derive(Debug)]
pub struct Areas {
    splits: Vec<AreaSplit>,
    layers: [Vec<Cell>; 3],
    places: Vec<Option<Slot>>,
    links_made: u64,
    /// How many links all visits have looked at.
    pub links_visited: std::cell::Cell<usize>,
}

impl Areas {
    pub fn new(map: Bounds) -> Self {
        let mut splits = vec![AreaSplit::default()];
        let mut level = vec![map];
        for depth in 0..MAX_DEPTH {
            if depth >= RANKED_DEPTH && (level[0].maxs - level[0].mins).truncate().max_element() <= CELL_WIDTH {
                break;
            }
            let halves = level.iter().flat_map(|&bounds| {
                let size = bounds.maxs - bounds.mins;
                let axis = if size.x > size.y { 0 } else { 1 };
                let distance = 0.5 * (bounds.maxs[axis] + bounds.mins[axis]);
                splits.push(AreaSplit { along_x: axis == 0, distance });
                let mut front = bounds;
                let mut back = bounds;
                (front.mins[axis], back.maxs[axis]) = (distance, distance);
                [front, back]
            });
            level = halves.collect();
        }
        let cells = vec![Cell::default(); 2 * splits.len()];
        let layers = [cells.clone(), cells.clone(), cells];
        Self { splits, layers, places: Vec::new(), links_made: 0, links_visited: 0.into() }
    }

    fn next_rank(&mut self, bounds: &Bounds) -> Rank {
        let mut node = 1;
        let mut walked = 0;
        for levels_below in (1..=RANKED_DEPTH).rev() {
            (node, walked) = match self.splits[node].reach(bounds) {
                (low, _) if low > 0.0 => (2 * node, walked + 1),
                (_, high) if high < 0.0 => (2 * node + 1, walked + (1 << levels_below)),
                _ => break,
            };
        }
        self.links_made += 1;
        Rank(walked << 56 | self.links_made)
    }

    fn cell_for(&self, bounds: &Bounds) -> usize {
        let mut cell = 1;
        while let Some(split) = self.splits.get(cell) {
            let (low, high) = split.reach(bounds);
            let behind = low + high < 0.0;
            let fits = if behind { high < OVERHANG } else { low > -OVERHANG };
            if !fits {
                break;
            }
            cell = 2 * cell + usize::from(behind);
        }
        cell
    }

    pub fn link(&mut self, entity: u32, layer: Layer, bounds: Bounds) {
        let link = AreaLink { bounds, entity, rank: self.next_rank(&bounds) };
        let cell = self.cell_for(&bounds);
        if self.places.len() <= entity as usize {
            self.places.resize(entity as usize + 1, None);
        }
        if let Some(old) = self.places[entity as usize].filter(|old| (old.layer, old.cell) == (layer, cell)) {
            self.layers[layer as usize][cell].links[old.slot] = link;
            return;
        }
        self.unlink(entity);
        let cells = &mut self.layers[layer as usize];
        self.places[entity as usize] = Some(Slot { layer, cell, slot: cells[cell].links.len() });
        cells[cell].links.push(link);
        for above in with_ancestors(cell) {
            cells[above].population += 1;
        }
    }

    pub fn unlink(&mut self, entity: u32) {
        let Some(place) = self.places.get_mut(entity as usize).and_then(Option::take) else { return };
        let cells = &mut self.layers[place.layer as usize];
        cells[place.cell].links.swap_remove(place.slot);
        if let Some(moved) = cells[place.cell].links.get(place.slot) {
            self.places[moved.entity as usize] = Some(place);
        }
        for above in with_ancestors(place.cell) {
            cells[above].population -= 1;
        }
    }

    /// Visits the links that overlap `bounds`, in no useful order.
    #[inline]
    pub fn visit(&self, layer: Layer, bounds: &Bounds, mut visitor: impl FnMut(&AreaLink)) {
        let cells = &self.layers[layer as usize];
        let mut pending = [1; MAX_DEPTH as usize + 2];
        let mut count = 1;
        while count > 0 {
            count -= 1;
            let index = pending[count];
            let cell = &cells[index];
            self.links_visited.set(self.links_visited.get().wrapping_add(cell.links.len()));
            for link in &cell.links {
                if link.bounds.overlaps(bounds) {
                    visitor(link);
                }
            }
            if cell.population as usize > cell.links.len() {
                let (low, high) = self.splits[index].reach(bounds);
                for (child, reached) in [(2 * index, high >= -OVERHANG), (2 * index + 1, low <= OVERHANG)] {
                    pending[count] = child;
                    count += usize::from(reached);
                }
            }
        }
    }
}

fn with_ancestors(cell: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(cell), |&cell| (cell > 1).then_some(cell / 2))
}
