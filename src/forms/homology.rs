//! The homology of a chain complex, and cycles that generate it.

use super::cokernel::Cokernel;
use crate::matrix::owned::Matrix;
use crate::matrix::view::MatrixView;
use crate::plan::Planner;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::options::Options;
use rug::Integer;
use rug::integer::IsPrime;
use std::ops::Range;

/// The group {x : x·`below` = 0} / (the rows of `above`). Row i of a map is the boundary of cell i.
/// `below` may have no columns, and `above` no rows.
///
/// If `above`·`below` is not zero, it gives [`Error::NotAComplex`], in which `above` is map 1.
///
/// ```
/// use hnf::{Matrix, Options};
///
/// // A Klein bottle with one vertex, two edges and one face.
/// let (faces, edges) = (Matrix::from_rows(&[[2, 0]])?, Matrix::from_rows(&[[0], [0]])?);
/// let group = hnf::homology(faces.view(), edges.view(), &Options::default())?;
/// assert_eq!(group.to_string(), "Z x Z/2");
/// # Ok::<(), hnf::Error>(())
/// ```
pub fn homology(
    above: MatrixView<'_>,
    below: MatrixView<'_>,
    options: &Options,
) -> Result<Cokernel> {
    Ok(groups(&[below, above], None, 1..2, options)?.remove(0))
}

/// The [`homology`], and a matrix whose row i is a cycle that generates its i-th summand, torsion
/// first. It is sparse if either map is.
///
/// The cycles are not unique, but are the same on every run. If `below` is zero, they are the
/// vectors that [`cokernel_with_map`](super::cokernel_with_map) takes to the unit vectors.
pub fn homology_with_cycles(
    above: MatrixView<'_>,
    below: MatrixView<'_>,
    options: &Options,
) -> Result<(Cokernel, Matrix)> {
    Ok(groups_and_cycles(&[below, above], None, 1..2, options)?.remove(0))
}

/// H₀, H₁, … of the complex with the boundary maps ∂₁, ∂₂, …: one group more than there are maps.
/// Row i of ∂ₖ is the boundary of the k-cell i. The work on each map shrinks the next one.
///
/// With a `prime` p the coefficients are Z/p, and a group of dimension d has d factors p as its
/// torsion. The products of the maps need only be zero modulo p.
pub fn homology_of_complex(
    maps: &[MatrixView<'_>],
    prime: Option<&Integer>,
    options: &Options,
) -> Result<Vec<Cokernel>> {
    groups(maps, prime, 0..maps.len() + 1, options)
}

/// The groups of [`homology_of_complex`], each with its cycles as [`homology_with_cycles`] defines
/// them. Modulo p their entries are in 0..p.
pub fn homology_of_complex_with_cycles(
    maps: &[MatrixView<'_>],
    prime: Option<&Integer>,
    options: &Options,
) -> Result<Vec<(Cokernel, Matrix)>> {
    groups_and_cycles(maps, prime, 0..maps.len() + 1, options)
}

fn groups(
    maps: &[MatrixView<'_>],
    prime: Option<&Integer>,
    degrees: Range<usize>,
    options: &Options,
) -> Result<Vec<Cokernel>> {
    require_fitting(maps, prime)?;
    let cx = &Context::new(options);
    let found = Planner::new(cx).homology(maps, prime, degrees, false)?;
    let groups = found.into_iter().map(|h| Cokernel { torsion: h.torsion, free_rank: h.free_rank });
    Ok(cx.collect(groups)?.into_vec())
}

fn groups_and_cycles(
    maps: &[MatrixView<'_>],
    prime: Option<&Integer>,
    degrees: Range<usize>,
    options: &Options,
) -> Result<Vec<(Cokernel, Matrix)>> {
    require_fitting(maps, prime)?;
    let fixed = Planner::repeatable(options);
    let cx = &Context::new(&fixed);
    let model = *maps.iter().find(|map| map.is_sparse()).unwrap_or(&maps[0]);
    let mut all = cx.buffer(degrees.len())?;
    for found in Planner::new(cx).for_any_memory().homology(maps, prime, degrees, true)? {
        let group = Cokernel { torsion: found.torsion, free_rank: found.free_rank };
        let cycles = found.cycles.expect("they were asked for").like(model, cx)?;
        all.push_reserved((group, Matrix::new(cycles)));
    }
    Ok(all.into_vec())
}

/// Refuses a modulus that is not a prime, and maps whose shapes do not form a chain.
fn require_fitting(maps: &[MatrixView<'_>], prime: Option<&Integer>) -> Result<()> {
    // Up to 24 rounds, GMP runs the Baillie–PSW test alone. No composite number is known to pass it.
    if let Some(n) = prime.filter(|&n| *n < 2 || n.is_probably_prime(24) == IsPrime::No) {
        return Err(Error::InvalidArgument(format!(
            "the modulus is {n}, but homology needs a prime; the groups over Z give those modulo \
             any other number"
        )));
    }
    if maps.is_empty() {
        return Err(Error::Shape("a complex needs at least one boundary map".into()));
    }
    let Some(k) = (1..maps.len()).find(|&k| maps[k].cols() != maps[k - 1].rows()) else {
        return Ok(());
    };
    let (map, cols, rows) = (k + 1, maps[k].cols(), maps[k - 1].rows());
    Err(Error::Shape(format!(
        "map {map} (counted from 1) has {cols} columns, but the map below it has {rows} rows; the \
         lowest map is map 1, and each row is the boundary of one cell"
    )))
}
