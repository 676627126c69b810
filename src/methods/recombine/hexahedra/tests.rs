//! The search against brute force.

use std::array::from_fn;
use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::candidates::Candidate;
use super::search::Search;
use super::{Faces, Interior};
use crate::geometry::cells::{CellShape, edges, sides};
use crate::geometry::tetrahedron::six_volumes;
use crate::{Kind, Mesh};

const CUBE: [[f64; 3]; 8] = [
    [0.0, 0.0, 0.0],
    [1.0, 0.0, 0.0],
    [1.0, 1.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [1.0, 0.0, 1.0],
    [1.0, 1.0, 1.0],
    [0.0, 1.0, 1.0],
];

/// A cell by its edges, which do not depend on the order of its nodes.
fn key(kind: Kind, nodes: &[u32]) -> BTreeSet<u32> {
    edges(kind).iter().map(|&[a, b]| 1 << nodes[a] | 1 << nodes[b]).collect()
}

fn search(faces: &Faces, kind: Kind, floor: f64) -> Vec<Vec<u32>> {
    let (is_open, mut found) = (vec![true; faces.twins.len()], Vec::new());
    let mut search = Search::new(faces, kind, floor, &is_open);
    let mut visit = |nodes: &[u32]| {
        found.extend(Candidate::of(faces.mesh, kind, nodes, floor).map(|_| nodes.to_vec()));
        Ok(())
    };
    (0..faces.mesh.count(Kind::Points) as u32).for_each(|point| search.at(point, &mut visit).unwrap());
    found
}

/// A small mesh, in which a set of points is a word with a bit for each.
struct Brute<'a> {
    mesh: &'a Mesh,
    /// For each set of three or four points, how many tetrahedra have it.
    counts: Vec<u8>,
}

impl<'a> Brute<'a> {
    fn of(mesh: &'a Mesh) -> Self {
        let mut counts = vec![0; 1 << mesh.count(Kind::Points)];
        for nodes in mesh.elements(Kind::Tetrahedra).chunks(4) {
            let set: usize = nodes.iter().map(|node| 1 << node).sum();
            counts[set] += 1;
            nodes.iter().for_each(|node| counts[set ^ 1 << node] += 1);
        }
        Self { mesh, counts }
    }

    fn count(&self, nodes: &[u32]) -> u8 {
        self.counts[nodes.iter().fold(0, |set, node| set | 1 << node)]
    }

    /// The ways in which faces of the mesh cover a face of a cell.
    fn covers(&self, nodes: &[u32], side: &[usize]) -> Vec<Vec<[u32; 3]>> {
        let triangle = |first: usize| from_fn(|at| nodes[side[(first + at) % side.len()]]);
        let ways: &[&[usize]] = if side.len() == 3 { &[&[0]] } else { &[&[0, 2], &[1, 3]] };
        let ways = ways.iter().filter(|way| way.iter().all(|&first| self.count(&triangle(first)) > 0));
        ways.map(|way| way.iter().copied().map(triangle).collect()).collect()
    }

    /// Tries every way to go on with some nodes, and drops it only for a face that the mesh lacks.
    fn extend(&self, kind: Kind, floor: f64, nodes: &mut Vec<u32>, found: &mut BTreeSet<BTreeSet<u32>>) {
        let mut closed = sides(kind).iter().filter(|side| side.iter().max().unwrap() + 1 == nodes.len());
        if closed.any(|side| self.covers(nodes, side).is_empty()) {
            return;
        }
        if nodes.len() == kind.node_count() {
            if CellShape::of(&self.mesh.complex, kind, nodes).scaled_jacobian() >= floor {
                found.insert(key(kind, nodes));
            }
            return;
        }
        // Any node of a hexahedron or a prism can be made its first.
        let lowest = nodes.first().filter(|_| kind != Kind::Pyramids).map_or(0, |&first| first);
        for node in lowest..self.mesh.count(Kind::Points) as u32 {
            if !nodes.contains(&node) {
                nodes.push(node);
                self.extend(kind, floor, nodes, found);
                nodes.pop();
            }
        }
    }

    fn volume(&self, nodes: [u32; 4]) -> f64 {
        six_volumes(self.mesh.places(nodes)) / 6.0
    }

    /// The least volume that faces of the mesh enclose in the place of a cell.
    fn enclosed(&self, kind: Kind, nodes: &[u32]) -> f64 {
        let cone = |way: &Vec<[u32; 3]>| way.iter().map(|&[a, b, c]| self.volume([0, a, b, c])).sum();
        sides(kind)
            .iter()
            .map(|side| self.covers(nodes, side).iter().map(cone).fold(f64::INFINITY, f64::min))
            .sum()
    }

    /// Whether a diagonal of a face is on the boundary, or a face has two with more than a tetrahedron between them.
    fn has_obstacle(&self, kind: Kind, nodes: &[u32]) -> bool {
        let points = 0..self.mesh.count(Kind::Points) as u32;
        sides(kind).iter().filter(|side| side.len() == 4).any(|side| {
            let ways = self.covers(nodes, side);
            let is_outer = |[a, _, c]: [u32; 3]| points.clone().any(|third| self.count(&[a, c, third]) == 1);
            ways.iter().any(|way| is_outer(way[0])) || ways.len() == 2 && self.count(&ways[0].concat()) == 0
        })
    }
}

#[test]
fn the_search_finds_each_cell_of_brute_force_once_and_the_tetrahedra_in_it() {
    let mut random = ChaCha8Rng::seed_from_u64(6);
    // By kind: the cells, and those with a sliver on a face, and with a point inside.
    let (mut totals, mut most_tetrahedra) = ([[0; 3]; 3], 0);
    for round in 0..8 {
        let spread = [0.1, 0.25, 0.6][round % 3];
        let shell = [[-3.0, -3.0, -3.0], [9.0, -2.0, -2.0], [-2.0, 9.0, -2.0], [-2.0, -2.0, 9.0]];
        let inner = [from_fn(|_| random.random_range(0.1..0.9))];
        let mut points = [&CUBE[..], &shell, &inner[..round % 2]].concat();
        points.rotate_left(round);
        points.as_flattened_mut().iter_mut().for_each(|x| *x += random.random_range(-spread..spread));
        // It is the Delaunay triangulation. A call of `triangulate` would compile the kernels into the unit tests.
        let squares = Vec::from_iter(points.iter().map(|point| point.iter().map(|x| x * x).sum()));
        let mesh = regular_triangulation(&points, &squares);
        let (faces, brute) = (Faces::of(&mesh, 0.0).unwrap(), Brute::of(&mesh));
        let mut interior = Interior::new(&faces, vec![true; 13]).unwrap();
        for (kind, total) in [Kind::Hexahedra, Kind::Prisms, Kind::Pyramids].into_iter().zip(&mut totals) {
            let (floor, mut expected) = ([1e-6, 1e-6, 0.1, 0.4][round / 2], BTreeSet::new());
            brute.extend(kind, floor, &mut Vec::new(), &mut expected);
            let found = search(&faces, kind, floor);
            assert_eq!(BTreeSet::from_iter(found.iter().map(|nodes| key(kind, nodes))), expected);
            assert_eq!(found.len(), expected.len());
            for nodes in &found {
                let is_valid = CellShape::of(&mesh.complex, kind, nodes).is_valid();
                let volume = brute.enclosed(kind, nodes);
                let is_possible = is_valid && volume > 0.0 && !brute.has_obstacle(kind, nodes);
                assert_eq!(interior.find(kind, nodes).unwrap(), is_possible, "{round}: {nodes:?}");
                if is_possible {
                    let cells = || interior.tetrahedra.iter().map(|&cell| mesh.tetrahedra()[cell as usize]);
                    assert!((cells().map(|cell| brute.volume(cell)).sum::<f64>() - volume).abs() < 1e-12);
                    total[0] += 1;
                    total[1] += usize::from(interior.slivers().count() > 0);
                    if cells().flatten().any(|node| !nodes.contains(&node)) {
                        total[2] += 1;
                    } else {
                        most_tetrahedra = most_tetrahedra.max(cells().count());
                    }
                }
            }
        }
    }
    assert!(totals.as_flattened().iter().all(|&total| total > 0), "{totals:?}");
    assert!(most_tetrahedra > 7, "{most_tetrahedra}");
}

/// The lower hull of some lifted points: any of their regular triangulations.
fn regular_triangulation(points: &[[f64; 3]], heights: &[f64]) -> Mesh {
    let mut mesh = Mesh::new(3).unwrap();
    mesh.add_points(points.as_flattened(), None).unwrap();
    let volume = |nodes: [usize; 4]| six_volumes(nodes.map(|node| points[node]));
    for set in (0..1u32 << points.len()).filter(|set| set.count_ones() == 4) {
        let mut nodes: [usize; 4] =
            Vec::from_iter((0..points.len()).filter(|at| set >> at & 1 == 1)).try_into().unwrap();
        if volume(nodes) < 0.0 {
            nodes.swap(0, 1);
        }
        let plane_at = |point: usize| -> f64 {
            let share = |at: usize| volume(from_fn(|slot| if slot == at { point } else { nodes[slot] }));
            (0..4).map(|at| share(at) * heights[nodes[at]]).sum::<f64>() / volume(nodes)
        };
        if (0..points.len()).all(|point| nodes.contains(&point) || heights[point] > plane_at(point)) {
            mesh.add_elements(Kind::Tetrahedra, &nodes.map(|node| node as u32), None).unwrap();
        }
    }
    mesh
}

#[test]
fn a_hexahedron_is_found_in_any_regular_triangulation_of_its_corners() {
    let (mut random, mut counts) = (ChaCha8Rng::seed_from_u64(7), BTreeSet::new());
    for round in 0..400 {
        let points = CUBE.map(|corner| corner.map(|x| x + random.random_range(-0.15..0.15)));
        // A true cube lifts to a hyperplane under these squares. Near that tie, triangulations have more cells.
        let axes: [f64; 3] = from_fn(|_| random.random_range(-1.0..1.0));
        let spread = [3.0, 0.1, 0.01][round % 3];
        let height = |at: usize| {
            (0..3).map(|axis| axes[axis] * points[at][axis].powi(2)).sum::<f64>()
                + spread * random.random::<f64>()
        };
        let mesh = regular_triangulation(&points, &from_fn::<_, 8, _>(height));
        mesh.validate().unwrap();
        let (faces, nodes) = (Faces::of(&mesh, 1.0).unwrap(), Vec::from_iter(0..8));
        assert!(search(&faces, Kind::Hexahedra, 0.2).contains(&nodes));
        let mut interior = Interior::new(&faces, vec![false; 8]).unwrap();
        assert!(interior.find(Kind::Hexahedra, &nodes).unwrap());
        assert_eq!(interior.tetrahedra.len() + interior.slivers().count(), mesh.count(Kind::Tetrahedra));
        counts.insert(interior.tetrahedra.len());
    }
    assert!((5..=7).all(|count| counts.contains(&count)), "{counts:?}");
}
