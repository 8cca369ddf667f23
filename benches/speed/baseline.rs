//! What the re-plan is measured against: a banded finite-element solve at each tool position.
//!
//! The mesh has a node at every point, and each solve assembles and factorises it anew, as the shape has changed.
//! It finds the compliance only: no forces, program or vibration.

use std::f64::consts::PI;

pub struct Shaft {
    pub length_mm: f64,
    pub cut_mm: f64,
    pub stock_mm: f64,
    pub modulus_mpa: f64,
    pub tailstock_n_per_mm: f64,
    pub headstock_n_per_mm: f64,
}

/// The upper band of one Euler–Bernoulli element, a row for each of its four unknowns.
fn element(shaft: &Shaft, diameter_mm: f64, h: f64) -> [[f64; 4]; 4] {
    let k = shaft.modulus_mpa * PI * diameter_mm.powi(4) / 64.0 / h.powi(3);
    [
        [12.0, 6.0 * h, -12.0, 6.0 * h],
        [4.0 * h * h, -6.0 * h, 2.0 * h * h, 0.0],
        [12.0, -6.0 * h, 0.0, 0.0],
        [4.0 * h * h, 0.0, 0.0, 0.0],
    ]
    .map(|row| row.map(|entry| k * entry))
}

pub fn compliances_mm_per_n(shaft: &Shaft, points: usize) -> Vec<f64> {
    let (size, h) = (2 * points, shaft.length_mm / (points - 1) as f64);
    let (cut, stock) = (element(shaft, shaft.cut_mm, h), element(shaft, shaft.stock_mm, h));
    // Three spare rows keep the loops free of special cases at the end.
    let (mut band, mut load) = (vec![[0.0; 4]; size + 3], vec![0.0; size + 3]);
    let solve_at = |tool: usize| {
        band.fill([0.0; 4]);
        for index in 0..points - 1 {
            for (row, entries) in band[2 * index..].iter_mut().zip(if index < tool { &cut } else { &stock }) {
                row.iter_mut().zip(entries).for_each(|(sum, entry)| *sum += entry);
            }
        }
        band[0][0] += shaft.tailstock_n_per_mm;
        band[size - 2][0] += shaft.headstock_n_per_mm;
        load.fill(0.0);
        load[2 * tool] = 1.0;
        for pivot in 0..size {
            let row = band[pivot];
            for below in 1..4 {
                let factor = row[below] / row[0];
                (below..4).for_each(|column| band[pivot + below][column - below] -= factor * row[column]);
                load[pivot + below] -= factor * load[pivot];
            }
        }
        for row in (0..size).rev() {
            load[row] =
                (load[row] - (1..4).map(|right| band[row][right] * load[row + right]).sum::<f64>()) / band[row][0];
        }
        load[2 * tool]
    };
    (0..points).map(solve_at).collect()
}
