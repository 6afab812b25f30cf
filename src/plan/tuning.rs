//! Every threshold in the planner's conditions. Each steers one choice. `HNF_AVOID=NAME` times the
//! library without a fast path, and the commands here are arguments of `bench/sweep.py`.

pub struct Tuning {
    // Set by `--operations hnf --sizes 3-32`.
    /// The most rows for which a form is found on the stack, with no poll.
    pub stack_rows: usize,
    /// The least order at which the adjugate is tried.
    pub adjugate_order: usize,
    /// The most columns of a tall matrix that is taken modulo its last minors.
    pub last_minors_cols: usize,
    /// Those minors are used if they have more bits than this.
    pub last_minors_bits: u64,
    /// Up to this side, row insertion can beat the general path on any entries.
    pub narrow_side: usize,
    /// On input that swells, elimination wastes about the general path's cost over this.
    pub slack_share: u64,
    /// On a matrix with signs of structure, it may waste that cost over this.
    pub structured_share: u64,
    /// Those signs count up to this side.
    pub structured_side: usize,
    /// A last entry is such a sign with this many times the bits of the first, plus the side.
    pub unevenness: usize,
    /// The least order of a transform that is tried in words.
    pub word_transform_order: usize,
    /// A loss of this much rank modulo 2 is a sign of structure: 1 in 190 random matrices shows it.
    pub rank_defect: usize,

    // Set by `--families modular,coppersmith,stacked,extended`.
    /// The largest order at which substitution gives the transform of a triangular basis of words.
    pub triangular_transform_order: usize,
    /// The fewest columns with which the rows are searched for a modulus.
    pub modulus_cols: usize,
    /// The most columns with which the transform of rows that hold a modulus is tried in words.
    pub word_modulus_cols: usize,
    /// Rows that start with a 1 are left out of a transform if their last entries have this many
    /// bits together.
    pub unit_bits: usize,
    /// At most one row in this many may then be of another kind.
    pub unit_share: usize,

    // Set by `--families lowrank,flat,wide,deficient`.
    /// The leading columns are eliminated alone if entries have more bits than this.
    pub leading_bits: u64,
    /// The most leading columns that are eliminated alone.
    pub leading_cols: usize,
    /// For a form or a rank, the leading columns are at most one column in this many.
    pub leading_share: usize,
    /// For a form or a rank, their transform has at most this many rows.
    pub leading_rows: usize,
    /// For its invariant factors, a wide matrix is transposed up to this many rows.
    pub flat_rows: usize,
    /// A rank that is not full may take this many primes, and no more than one for each column.
    pub rank_primes: usize,
    /// A rank looks for short relations among the rows if entries have more bits than this.
    pub short_relations_bits: u64,

    // Set by `--operations determinant,solve --families dense`.
    /// Up to this order, a determinant for each prime beats lifting.
    pub multimodular_order: usize,
    /// Up to this order, a matrix that lacks entries ±1 does without the sparse elimination.
    pub unitless_order: usize,
    /// A Hermite form is solved by substitution once its rows times the right sides pass this.
    pub substitution_rows: usize,
    /// Lifting takes as long to set up as this many products modulo a word.
    pub one_prime_products: usize,
    /// Entries are very long past this many bits for each cell of the largest square submatrix.
    pub very_long_bits: u64,

    // Set by `--families relations,laplacian,banded`.
    /// The sparse elimination takes a matrix of at least this many cells.
    pub sparse_cells: usize,
    /// A matrix is mostly zeros if at most one entry in this many is nonzero.
    pub sparse_density: usize,
    /// Invariant factors take the sparse elimination if at most one entry in this many is nonzero.
    pub smith_density: usize,
    /// A dense elimination modulo a prime goes before the sparse one up to this many products.
    pub few_products: usize,
    /// It also goes first if it takes at most this many products for each nonzero entry.
    pub products_per_nonzero: usize,
    /// A matrix with few entries ±1 swells if its lines have more entries than this.
    pub unitless_weight: usize,
    /// It does not swell if it splits into blocks of at most this many columns.
    pub small_block_cols: usize,
    /// Its core goes back to the dense code if entries have more bits than this.
    pub swollen_bits: usize,
    /// A kernel or a solution goes back if the core is above the side of a tall matrix over this.
    pub core_share: usize,
    /// The most cells of a sparse matrix that is made dense, unless it has filled in.
    pub dense_cells: usize,
    /// A matrix goes back if it fills in before the pivots reach its side over this.
    pub pivot_share: usize,
    /// The longer side of a matrix that goes back so is at most this many times the other.
    pub filled_aspect: usize,

    // Set by `--operations modulo,howell,kernel-modulo`.
    /// Modulo a number of up to 32 bits, insertion beats the Howell basis up to this side.
    pub word_span_side: usize,
    /// Modulo a longer word, insertion beats the Howell basis up to this side.
    pub long_word_span_side: usize,
    /// On a larger matrix that is mostly zeros, insertion may take this many products for each cell.
    pub word_span_products: usize,
    /// A modulus for GMP is split if the shorter side is at least this, and this share of the other.
    pub splitting_side: usize,
    /// A modulus of one word is split in two from this many columns on.
    pub halving_side: usize,
    /// Modulo a number, the sparse elimination takes about as long for a nonzero entry as the Howell
    /// basis for this many products.
    pub modular_products: usize,
    /// Whatever its side, a matrix is sparse modulo a number only if at most one entry in the first of
    /// these is nonzero, and always if at most one in the second is.
    pub modular_densities: [usize; 2],
    /// The group of the columns splits moduli of up to this many bits into parts that fit doubles.
    pub short_modulus_bits: usize,
    /// The modulus of a sparse matrix may be its determinant if it has a bit for this many columns.
    pub cols_per_modulus_bit: usize,
    /// Modulo a number, insertion takes a matrix and a form of at most this many cells.
    pub word_span_cells: usize,
    /// A common modulus may have this many bits more than twice the longest of the moduli.
    pub spare_modulus_bits: usize,

    // Set by `make bench ARGS=sparse`.
    /// A null space of up to this many vectors is always small enough to be written out densely.
    pub small_nullity: usize,
    /// Further vectors of a null space, and torsion coordinates, may take this many cells for each
    /// entry of the matrix.
    pub null_cells_per_entry: usize,
    /// A quick sweep may leave this many pivots other than units to the dense code.
    pub few_other_pivots: usize,
    /// Smith transforms stay sparse if one side is this many times the other.
    pub thin_aspect: usize,

    // Set by `make bench ARGS=lattice`.
    /// The most cells of a matrix and its transform on which plain LLL is tried.
    pub plain_lll_cells: usize,
    /// The largest rank at which plain LLL is tried.
    pub plain_lll_rank: usize,
    /// A square basis is tested for a small determinant if an entry has more than this many bits.
    pub short_form_bits: usize,
    /// The fewest rows of which one half is reduced on its own.
    pub halves_rows: usize,
    /// A half is reduced on its own only if an entry has more than this many bits.
    pub halves_bits: u64,
    /// A half is reduced on its own only if the cube of the rows, times those bits, is above this.
    pub halves_work: u64,

    // Set by `rational`.
    /// Up to this order, elimination beats lifting on entries of more than a word, for which that needs an
    /// inverse modulo each of several primes.
    pub rational_kernel_order: usize,
    /// In the time of a multiplication of two listed entries, a dense product does about this many of
    /// its own.
    pub dense_products: usize,
    /// A product of matrices of doubles does about this many multiplications in a nanosecond.
    pub double_products: usize,
    /// With a side below this, a product does not repay the drawing of primes.
    pub residues_side: usize,
    /// The tables of a product of residues are quadratic in its primes, of which it may take this many.
    pub product_primes: usize,
}

pub const TUNING: Tuning = Tuning {
    stack_rows: 64,
    adjugate_order: 5,
    last_minors_cols: 13,
    last_minors_bits: 100,
    narrow_side: 13,
    slack_share: 100,
    structured_share: 12,
    structured_side: 128,
    unevenness: 4,
    word_transform_order: 48,
    rank_defect: 3,
    triangular_transform_order: 128,
    modulus_cols: 9,
    word_modulus_cols: 80,
    unit_bits: 4000,
    unit_share: 3,
    leading_bits: 24,
    leading_cols: 13,
    leading_share: 3,
    leading_rows: 500,
    flat_rows: 32,
    rank_primes: 14,
    short_relations_bits: 24,
    multimodular_order: 64,
    unitless_order: 300,
    substitution_rows: 100,
    one_prime_products: 23_000,
    very_long_bits: 2000,
    sparse_cells: 1024,
    sparse_density: 3,
    smith_density: 5,
    few_products: 1_100_000,
    products_per_nonzero: 4800,
    unitless_weight: 3,
    small_block_cols: 13,
    swollen_bits: 12,
    core_share: 4,
    dense_cells: 1 << 22,
    pivot_share: 3,
    filled_aspect: 16,
    word_span_side: 16,
    long_word_span_side: 9,
    word_span_products: 3,
    splitting_side: 8,
    halving_side: 64,
    modular_products: 24_000,
    modular_densities: [16, 64],
    short_modulus_bits: 16,
    cols_per_modulus_bit: 4,
    word_span_cells: 400_000,
    spare_modulus_bits: 128,
    small_nullity: 64,
    null_cells_per_entry: 256,
    few_other_pivots: 64,
    thin_aspect: 64,
    plain_lll_cells: 400_000,
    plain_lll_rank: 8,
    short_form_bits: 24,
    halves_rows: 16,
    halves_bits: 40,
    halves_work: 4_000_000,
    rational_kernel_order: 4,
    dense_products: 300,
    double_products: 20,
    residues_side: 12,
    product_primes: 1500,
};
