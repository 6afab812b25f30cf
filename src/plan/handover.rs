//! When a sparse elimination hands the whole matrix to the dense code, rather than its core alone.

use super::features::Input;
use super::tuning::TUNING;
use crate::matrix::gmp::bits;
use crate::presolve::blocks;
use crate::sparse::MostCore;

/// The rows whose entries stand for those of the matrix.
const SAMPLED_ROWS: usize = 16;
/// About what the general path holds for each cell.
const DENSE_BYTES: u64 = 96;

/// Whether the memory limit lets the dense code have a matrix of this many cells. An answer that is not
/// unique must not follow the limit, so a fixed size stands in for it there.
fn has_room(p: &Input<'_>, cells: usize) -> bool {
    match p.planner.heeds_memory {
        true => !p.a.is_sparse() || p.cx.has_room_for(DENSE_BYTES.saturating_mul(cells as u64)),
        false => cells <= TUNING.dense_cells,
    }
}

fn is_small_enough(p: &Input<'_>, cells: usize) -> bool {
    cells <= TUNING.dense_cells && has_room(p, cells)
}

/// Whether the dense code can take the matrix, and a sparse elimination would fill it with swollen
/// entries: ±1 is scarce, the lines are not short, and it does not split into small blocks.
pub fn lacks_units(p: &Input<'_>) -> bool {
    *p.remembered().lacks_units.get_or_init(|| {
        if !is_small_enough(p, p.cells()) {
            return false;
        }
        let (step, mut entries, mut units) = (p.rows / SAMPLED_ROWS + 1, 0, 0);
        for (_, x) in (step / 2..p.rows).step_by(step).flat_map(|i| p.a.row_nonzeros(i)) {
            (entries, units) = (entries + step, units + step * usize::from(bits(x) == 1));
        }
        2 * units < p.side()
            && entries > TUNING.unitless_weight * p.rows.max(p.cols)
            && !blocks::are_small(p.a, TUNING.small_block_cols, p.cx).unwrap_or(false)
    })
}

/// A core that fills in after few pivots has long entries and is ill-conditioned, so the dense code
/// does better on the whole matrix.
pub fn if_filled(p: &Input<'_>) -> MostCore {
    let fits = p.rows.max(p.cols) / TUNING.filled_aspect <= p.side() && has_room(p, p.cells());
    MostCore { longer: None, filled: fits.then(|| p.side() - p.side() / TUNING.pivot_share) }
}

/// The dense code also does better if half of the matrix stays as a core, unless it has units or short
/// entries, or splits into blocks of that size.
pub fn if_filled_or_swollen(p: &Input<'_>) -> MostCore {
    let has_long_row = || p.a.row_nonzeros(p.rows / 2).any(|(_, x)| bits(x) > TUNING.swollen_bits);
    let is_split = || blocks::are_small(p.a, p.side() / 2, p.cx).unwrap_or(true);
    let swells = p.rows >= p.cols && has_long_row() && lacks_units(p) && !is_split();
    MostCore { longer: swells.then_some(p.side() / 2), ..if_filled(p) }
}

/// For a kernel or a solution, a large core has swollen, and its kernel has to be put in order again.
/// Past a moderate size, that outweighs the cost of the dense code only if the core has filled in early.
pub fn if_core_is_large(p: &Input<'_>) -> MostCore {
    let longer = p.rows.max(p.cols);
    let share = if p.rows > p.cols { TUNING.core_share } else { TUNING.core_share / 2 };
    let most = is_small_enough(p, longer.saturating_mul(longer)).then(|| p.side() / share);
    MostCore { longer: most, filled: most.or_else(|| if_filled(p).filled) }
}
