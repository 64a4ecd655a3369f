//! A tree decomposition from an elimination order.
//!
//! Each vertex gives a bag: itself and the neighbours that it had when it was eliminated. Its parent is the bag of
//! the neighbour that was eliminated next.

use super::cost::labels_for;
use super::elimination::Eliminated;

pub(super) struct Bag {
    pub(super) vertices: Vec<u32>,
    pub(super) parent: Option<usize>,
    /// How many of its vertices its parent has not.
    pub(super) own: usize,
}

/// A forest of bags. A bag's parent comes before it.
pub(super) struct Decomposition {
    pub(super) bags: Vec<Bag>,
    pub(super) vertices: usize,
}

impl Decomposition {
    /// The vertices that the order lacks make up the first bag.
    pub(super) fn new(vertices: usize, order: Vec<Eliminated>) -> Decomposition {
        let mut positions = vec![usize::MAX; vertices];
        for (position, step) in order.iter().enumerate() {
            positions[step.vertex as usize] = position;
        }
        let unreached: Vec<_> = (0..vertices as u32).filter(|&it| positions[it as usize] == usize::MAX).collect();
        let mut bags = vec![Bag { own: unreached.len(), vertices: unreached, parent: None }];

        // The highest bag of each vertex.
        let mut homes = vec![0; vertices];
        for Eliminated { vertex, mut neighbours } in order.into_iter().rev() {
            let next = neighbours.iter().min_by_key(|&&other| positions[other as usize]);
            let parent = next.map(|&next| homes[next as usize]);
            match parent {
                // A bag that would hold all of its parent takes its place.
                Some(parent) if bags[parent].vertices.len() == neighbours.len() => {
                    bags[parent].vertices.push(vertex);
                    bags[parent].own += 1;
                    homes[vertex as usize] = parent;
                }
                _ => {
                    neighbours.push(vertex);
                    homes[vertex as usize] = bags.len();
                    bags.push(Bag { vertices: neighbours, parent, own: 1 });
                }
            }
        }
        Decomposition { bags, vertices }
    }

    /// The size of the largest bag.
    pub(super) fn width(&self) -> usize {
        self.bags.iter().map(|bag| bag.vertices.len()).max().unwrap_or(0)
    }

    /// A guess at the size of the search.
    pub(super) fn cost(&self) -> f64 {
        self.bags.iter().map(|bag| labels_for(bag.vertices.len())).sum()
    }
}
