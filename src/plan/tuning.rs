//! Every crossover between strategies. `HNF_AVOID=NAME` times the library without a fast path, and
//! the commands here are arguments of `bench/sweep.py`.

pub struct Tuning {
    // Set by `--operations hnf --sizes 3-32`.
    /// The most rows for which a form is found on the stack, with no poll.
    pub stack_rows: usize,
    /// From this order on, the adjugate is tried before words.
    pub adjugate_order: usize,
    /// It is likely to succeed if the order times the bits of an entry is at most this.
    pub adjugate_bits: u64,
    /// Up to this rank, insertion in GMP integers beats the general path whatever the entries.
    pub small_rank: usize,
    /// So it does with this many columns,
    pub small_cols: usize,
    /// and while rows and columns together are at most this many.
    pub small_sides: usize,
    /// A tall matrix is taken modulo its minors if they have more bits than this.
    pub last_minors_bits: u64,
    /// A matrix is irregular if it loses this much rank modulo 2, as 1 in 190 random ones do.
    pub irregular_defect: usize,

    // Set by `--sizes 3-100`.
    /// A pool takes no table with more cells than this.
    pub pool_cells: usize,
    /// It takes any whose shorter side is at most this,
    pub pool_side: usize,
    /// and one with a structure up to this.
    pub pool_order: usize,
    /// One is a last line with this many bits for each line, and for each bit of the first.
    pub unevenness: u64,
    /// Up to this side, the general path takes twice its usual time on an irregular matrix.
    pub irregular_side: usize,
    /// A pool may spend the general path's work times this over the side, from one to three times,
    pub pool_allowance: u64,
    /// and has no limit while rows and columns together are at most this many.
    pub unlimited_sides: usize,
    /// On the transform of a larger matrix with light rows, it may spend this work for each entry.
    pub light_work: u64,
    /// With entries of up to this many bits, it is the work that stops it and not their length.
    pub pool_bits: u64,
    /// Up to this many, it finds the rank of a matrix that is not small.
    pub pool_rank_bits: u64,
    /// Beside the identity, it takes this many more rows for each column and each half of a word.
    pub pool_height: usize,
    /// It takes rows that hold a modulus there up to this many columns.
    pub pool_modulus_cols: usize,
    /// It makes the whole kernel for a solution, which may have about this many nonzero entries.
    pub pool_kernel_entries: usize,
    /// It takes a single row or column with entries of up to this many bits.
    pub one_line_bits: u64,
    /// A basis is reduced in a pool up to this rank.
    pub pool_lll_rank: usize,
    /// Modulo a word, insertion beats the Howell basis up to this side,
    pub word_span_side: usize,
    /// or this one if the modulus has over 32 bits,
    pub long_word_span_side: usize,
    /// and on a sparse matrix while it takes this many products for each entry.
    pub word_span_products: usize,

    // Set by `--operations hnf,transform,kernel,rank --families lowrank,flat,wide`.
    /// The leading columns are taken alone in a matrix of this many cells.
    pub leading_cells: usize,
    /// For a form or a rank, they must be at most one column in this many.
    pub leading_share: usize,

    // Set by `--operations hnf --families triangular,banded,pascal`.
    /// Entries of up to this many bits overflow a word only if they swell.
    pub short_bits: u64,
    /// A matrix that is nearly in echelon form may take the general path's work divided by this.
    pub echelon_share: u64,
    /// A sparse matrix of long entries may take that work divided by this.
    pub sparse_share: u64,
    /// Long entries that do not swell have a structure, such as many invariant factors, on which
    /// the general path is far from its best. They may take this many times its work.
    pub unswollen_factor: u64,
    /// Above this order, the general path is quicker on a triangular basis whose modulus has factors
    /// that fit doubles.
    pub triangular_order: usize,
    /// Up to this order, words are quicker on the transform of such a basis with a short modulus.
    pub triangular_words_order: usize,
    /// Above this one, the general path is quicker on a transform that fills in modulo a word.
    pub triangular_transform_order: usize,

    // Set by `--cases hnf:dense-2-20000,hnf:dense-20-16384` and their neighbours.
    /// Entries are long past this many bits for each entry of the largest square submatrix,
    pub long_entries_bits: u64,
    /// which has at most this order.
    pub long_entries_side: u64,

    // Set by `--operations modulo,howell,kernel-modulo`.
    /// A modulus for GMP is split if the shorter side is at least this, and this share of the other.
    pub splitting_side: usize,
    /// One of a word is split in two from this many columns on.
    pub halving_side: usize,

    // Set by `--operations smith`.
    /// A matrix with more columns than rows is transposed up to this many rows: further rows make
    /// the entries of a Hermite form shrink, and further columns do not.
    pub flat_rows: usize,
    /// Hermite forms alternate with transpositions until reductions are nested this deep.
    pub alternating_depth: u32,

    // Set by `--operations smith-transforms`.
    /// Up to this side, Smith transforms come from operations on a Hermite form.
    pub diagonalized_side: usize,
    /// So they do if rows hold unit vectors, and their last entries have this many bits together.
    pub smith_unit_bits: usize,
    /// A pool may spend the work of so many forms: up to `pool_side`, up to `pool_order`, and beyond.
    pub smith_forms: [u64; 3],

    // Set by `--families relations,laplacian,banded --sizes 12-100`.
    /// The sparse elimination takes a matrix of at least this many entries,
    pub sparse_entries: usize,
    /// of which at most one in this many is nonzero.
    pub sparse_density: usize,
    /// Ranks, kernels and solutions do without it if entries ±1 are scarce, lines have over this many
    /// entries.
    pub unitless_weight: usize,
    /// Kernels and solutions do so too if the side of the core is above that of the matrix over this,
    /// or twice that unless the matrix is tall.
    pub core_share: usize,
    /// Without units, the other operations do so if it is above that of the matrix over this,
    pub swollen_share: usize,
    /// and entries have more bits than this.
    pub swollen_bits: usize,
    /// Neither holds for a matrix of more cells than this.
    pub dense_cells: usize,
    /// A matrix of any size does without it if it fills in before the pivots reach its side over this,
    pub pivot_share: usize,
    /// and its longer side is at most this many times the other.
    pub filled_aspect: usize,
    /// Invariant factors take it if at most one entry in this many is nonzero.
    pub smith_density: usize,

    // Set by `--operations determinant --sizes 3-32`.
    /// Up to this order, an expansion in minors is the quickest.
    pub minors_order: usize,
    /// Up to this order, a determinant for each prime beats lifting.
    pub multimodular_order: usize,
    /// Up to this one, lifting beats a sparse elimination that has few units.
    pub unitless_determinant_order: usize,

    // Set by `--operations rank --families deficient,lowrank`.
    /// A rank that is not full may take this many primes, and no more than one for each column.
    pub rank_primes: usize,

    // Set by `--operations transform --families extended`.
    /// Rows that hold a unit vector are left out of a transform if their last entries have this many
    /// bits together,
    pub unit_bits: usize,
    /// and at most one row in this many has none.
    pub unit_share: usize,

    // Set by `--operations kernel,transform,solve`.
    /// Up to this many rows, elimination on [A | I] beats the general path.
    pub augmented_rows: usize,
    /// So it does on a sparse matrix with at most this many rows for each column.
    pub augmented_height: usize,
    /// And with this many columns, on up to the next number of rows.
    pub augmented_cols: usize,
    pub augmented_thin_rows: usize,
    /// Up to this many rows, a dense system of short entries is solved modulo one word.
    pub short_solution_rows: usize,
    /// So is a larger one whose entries are not short and have 3 bits for each further row,
    /// or more than this and its rows.
    pub short_solution_bits: u64,
    /// Up to this side, an elimination modulo one prime is tried before the sparse one.
    pub one_prime_side: usize,
    /// So it is if one entry in this many is nonzero, and one in the next number over the side.
    pub one_prime_share: usize,
    pub one_prime_reach: usize,
    /// And up to this side, if entries ±1 are scarce.
    pub unitless_side: usize,

    // Set by `make bench ARGS=lattice`.
    /// A basis is reduced by halves from this many rows on,
    pub halves_rows: usize,
    /// if an entry has more than this many bits.
    pub halves_bits: u64,
}

pub const TUNING: Tuning = Tuning {
    stack_rows: 64,
    adjugate_order: 5,
    adjugate_bits: 112,
    small_rank: 4,
    small_cols: 8,
    small_sides: 24,
    last_minors_bits: 100,
    irregular_defect: 3,
    pool_cells: 400_000,
    pool_side: 13,
    pool_order: 128,
    unevenness: 4,
    irregular_side: 32,
    pool_allowance: 40,
    unlimited_sides: 14,
    light_work: 8,
    pool_bits: 256,
    pool_rank_bits: 40,
    pool_height: 16,
    pool_modulus_cols: 24,
    pool_kernel_entries: 480,
    one_line_bits: 2048,
    pool_lll_rank: 12,
    word_span_side: 16,
    long_word_span_side: 9,
    word_span_products: 3,
    leading_cells: 48,
    leading_share: 3,
    short_bits: 24,
    echelon_share: 2,
    sparse_share: 8,
    unswollen_factor: 4,
    triangular_order: 128,
    triangular_words_order: 32,
    triangular_transform_order: 64,
    long_entries_bits: 2000,
    long_entries_side: 100,
    splitting_side: 8,
    halving_side: 64,
    flat_rows: 32,
    alternating_depth: 24,
    minors_order: 5,
    multimodular_order: 64,
    unitless_determinant_order: 300,
    rank_primes: 12,
    unit_bits: 4000,
    unit_share: 3,
    augmented_rows: 12,
    augmented_height: 4,
    sparse_entries: 1024,
    sparse_density: 3,
    unitless_weight: 3,
    core_share: 4,
    swollen_share: 2,
    swollen_bits: 12,
    dense_cells: 1 << 22,
    pivot_share: 3,
    filled_aspect: 16,
    smith_density: 5,
    diagonalized_side: 20,
    smith_unit_bits: 30_000,
    smith_forms: [8, 3, 2],
    augmented_cols: 2,
    augmented_thin_rows: 128,
    short_solution_rows: 36,
    short_solution_bits: 200,
    one_prime_side: 100,
    one_prime_share: 12,
    one_prime_reach: 4800,
    unitless_side: 1000,
    halves_rows: 48,
    halves_bits: 40,
};
