/*
 * libhnf: proven Hermite and Smith normal forms of integer matrices.
 * SPDX-License-Identifier: LGPL-3.0-or-later
 *
 * Calls. Inputs come first and outputs last. A function that can fail returns an hnf_status, and
 * writes its outputs only with HNF_OK; otherwise hnf_last_error() says what was wrong. Inputs are
 * never changed. Options may be NULL, for the defaults; any other pointer only where that is said.
 * Rows and columns count from 0. A list of integers is a matrix with one row.
 *
 * Ownership. Each handle that a function writes to an output is new, and is the caller's to free.
 * A result owns its entries, and does not depend on the inputs or the options that it came from.
 * A view borrows the caller's array, which must outlive its use.
 *
 * Threads. Every function may be called from any number of threads at once, also on the same const
 * arguments. There is nothing to initialise. The library starts no thread unless the options ask for
 * it, installs no signal handler, and prints nothing.
 *
 * GMP. Limbs come from the allocator that GMP has at the time. A host with its own copy of GMP, or
 * none, passes entries as int64_t or as bytes, and a scalar as the entry of a 1 x 1 matrix.
 */

#ifndef HNF_H
#define HNF_H

/* Generated from src/ffi by `make header`. Do not edit. */

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <gmp.h>

/* The version of this header. hnf_version() gives that of the library. */
#define HNF_VERSION "0.2.0"
#define HNF_VERSION_MAJOR 0
#define HNF_VERSION_MINOR 2
#define HNF_VERSION_PATCH 0

/**
 * For the reader's options: the content tells.
 */
#define HNF_DETECT -1

/**
 * What a call came to. The values never change; later versions may add more.
 */
typedef enum hnf_status {
  /**
   * Success.
   */
  HNF_OK = 0,
  /**
   * A pointer that is needed is NULL.
   */
  HNF_ERROR_NULL_POINTER = 1,
  /**
   * An unknown option value, a modulus below 1, an uninitialised `mpz_t`, and the like.
   */
  HNF_ERROR_INVALID_ARGUMENT = 2,
  /**
   * The shapes of the arguments do not fit the operation or each other.
   */
  HNF_ERROR_SHAPE = 3,
  /**
   * A size or a stride overflows the address space.
   */
  HNF_ERROR_TOO_LARGE = 4,
  /**
   * The operation needs a nonsingular matrix.
   */
  HNF_ERROR_SINGULAR = 5,
  /**
   * The linear system has no solution of the kind that was asked for: integer, rational or
   * modular. `hnf_last_right_side` and `hnf_last_has_rational_solution` say more.
   */
  HNF_ERROR_NO_SOLUTION = 6,
  /**
   * The job would pass the memory limit. `hnf_last_error` names the need and the limit.
   */
  HNF_ERROR_MEMORY_LIMIT = 7,
  /**
   * The progress callback asked to stop.
   */
  HNF_ERROR_CANCELLED = 8,
  /**
   * Text is no matrix. `hnf_last_error` names the line, the column and the cause.
   */
  HNF_ERROR_PARSE = 9,
  /**
   * A file could not be read or written.
   */
  HNF_ERROR_IO = 10,
  /**
   * A result does not fit the integer type or the buffer that was given for it.
   */
  HNF_ERROR_RANGE = 11,
  /**
   * A defect in the library. The call was abandoned, and the library can still be used.
   */
  HNF_ERROR_INTERNAL = 12,
  /**
   * The product of two successive boundary maps is not zero. `hnf_last_error` names the map and
   * a row.
   */
  HNF_ERROR_NOT_A_COMPLEX = 13,
  /**
   * A Gram matrix is not symmetric. `hnf_last_error` names an entry.
   */
  HNF_ERROR_NOT_SYMMETRIC = 14,
  /**
   * A Gram matrix is not positive semidefinite.
   */
  HNF_ERROR_NOT_SEMIDEFINITE = 15,
} hnf_status;

/**
 * The method for Hermite forms. All give the same result.
 */
typedef enum hnf_algorithm {
  /**
   * Picks a method for each matrix. The default.
   */
  HNF_ALGORITHM_AUTOMATIC = 0,
  /**
   * The algorithm of Birmpilis, Labahn and Storjohann for quadratic integer multiplication.
   */
  HNF_ALGORITHM_STANDARD = 1,
  /**
   * Its variant for fast integer multiplication.
   */
  HNF_ALGORITHM_FAST_MULTIPLICATION = 2,
  /**
   * Plain elimination, which suits small matrices alone.
   */
  HNF_ALGORITHM_ELIMINATION = 3,
} hnf_algorithm;

/**
 * The layouts of other systems.
 */
typedef enum hnf_convention {
  /**
   * Rows, upper, zero rows kept, smallest invariant factor first: FLINT, Sage, GAP. The default.
   */
  HNF_CONVENTION_FLINT = 0,
  /**
   * Columns, upper, zero columns dropped, largest invariant factor first.
   */
  HNF_CONVENTION_PARI = 1,
  /**
   * Rows, lower, zero rows dropped, smallest invariant factor first.
   */
  HNF_CONVENTION_NTL = 2,
} hnf_convention;

/**
 * Whether the rows or the columns of a matrix generate its lattice.
 */
typedef enum hnf_side {
  /**
   * H = U*A.
   */
  HNF_SIDE_ROWS = 0,
  /**
   * H = A*U.
   */
  HNF_SIDE_COLUMNS = 1,
} hnf_side;

/**
 * Where the nonzero entries of a Hermite form stand.
 */
typedef enum hnf_triangle {
  /**
   * On and above the pivots. Zero rows come last, and zero columns first.
   */
  HNF_TRIANGLE_UPPER = 0,
  /**
   * On and below the pivots. Zero rows come first, and zero columns last.
   */
  HNF_TRIANGLE_LOWER = 1,
} hnf_triangle;

/**
 * What a call is doing. Later versions may add phases.
 */
typedef enum hnf_phase {
  /**
   * Reading the input, and elimination over the integers.
   */
  HNF_PHASE_STRUCTURE = 0,
  /**
   * Ranks and inverses modulo primes.
   */
  HNF_PHASE_MODULAR = 1,
  /**
   * Solving linear systems by p-adic lifting.
   */
  HNF_PHASE_LIFTING = 2,
  /**
   * Building the Smith massager.
   */
  HNF_PHASE_MASSAGER = 3,
  /**
   * Proving the determinant.
   */
  HNF_PHASE_CERTIFICATE = 4,
  /**
   * From the massager to the Hermite form.
   */
  HNF_PHASE_HERMITE = 5,
  /**
   * Columns without a pivot, transforms and the result.
   */
  HNF_PHASE_OUTPUT = 6,
  /**
   * Lattice reduction.
   */
  HNF_PHASE_REDUCTION = 7,
} hnf_phase;

/**
 * A way to write a matrix as text. Later versions may add formats.
 */
typedef enum hnf_format {
  /**
   * `ROWS COLS`, then the entries: also 4ti2's format, and that of FLINT's `fmpz_mat_print`.
   */
  HNF_FORMAT_PLAIN = 0,
  /**
   * One row a line, with spaces between entries and no size line.
   */
  HNF_FORMAT_ROWS = 1,
  /**
   * Comma-separated values. The reader also takes semicolons.
   */
  HNF_FORMAT_CSV = 2,
  /**
   * Tab-separated values.
   */
  HNF_FORMAT_TSV = 3,
  /**
   * Matrix Market, written in its coordinate form.
   */
  HNF_FORMAT_MATRIX_MARKET = 4,
  /**
   * Matrix Market, written in its array form.
   */
  HNF_FORMAT_MATRIX_MARKET_ARRAY = 5,
  /**
   * The sparse format of LinBox and SpaSM.
   */
  HNF_FORMAT_SMS = 6,
  /**
   * `[[1 2]`, `[3 4]]`.
   */
  HNF_FORMAT_FPLLL = 7,
  /**
   * `[[1 2]`, `[3 4]`, `]`.
   */
  HNF_FORMAT_NTL = 8,
  /**
   * `[1, 2; 3, 4]`.
   */
  HNF_FORMAT_PARI = 9,
  /**
   * `[ [ 1, 2 ], [ 3, 4 ] ]`.
   */
  HNF_FORMAT_GAP = 10,
  /**
   * `matrix(ZZ, [[1, 2], [3, 4]])`.
   */
  HNF_FORMAT_SAGE = 11,
  /**
   * `{{1, 2}, {3, 4}}`.
   */
  HNF_FORMAT_MATHEMATICA = 12,
  /**
   * `[[1, 2], [3, 4]]`.
   */
  HNF_FORMAT_JSON = 13,
  /**
   * `np.array([[1, 2], [3, 4]])`.
   */
  HNF_FORMAT_NUMPY = 14,
  /**
   * LinBox's sparse rows.
   */
  HNF_FORMAT_SPARSE_ROWS = 15,
  /**
   * `Matrix([[1, 2], [3, 4]])`, or for a sparse matrix `Matrix(2, 2, {(1, 2) = 5})`.
   */
  HNF_FORMAT_MAPLE = 16,
  /**
   * `matrix {{1, 2}, {3, 4}}`.
   */
  HNF_FORMAT_MACAULAY2 = 17,
  /**
   * `ZZ[1 2; 3 4]`.
   */
  HNF_FORMAT_NEMO = 18,
} hnf_format;

/**
 * An integer matrix, dense or sparse: a view of the caller's `mpz_t` array, or one that owns its
 * entries, as every result does. Every function takes every kind. The caller frees each handle with
 * `hnf_matrix_free`. Any number of threads may use one at once as a `const` argument, while nobody
 * changes or frees it.
 */
typedef struct hnf_matrix hnf_matrix;

/**
 * How operations run; only the convention, short vectors and delta change a result. NULL stands for
 * the defaults. The caller frees the handle with `hnf_options_free`. Any number of threads may use one
 * at once as a `const` argument, while nobody changes or frees it.
 */
typedef struct hnf_options hnf_options;

/**
 * Is told an `hnf_phase` and the fraction of it that is done, from 0 to 1. Returns 0 to go on, or
 * anything else to cancel. It must return: no `longjmp`, and no exception.
 */
typedef int (*hnf_progress_fn)(void *user_data, int phase, double fraction);

/**
 * Is told a step of a call's route as one line with no line break, which lasts until it returns. It
 * must return: no `longjmp`, and no exception.
 */
typedef void (*hnf_explain_fn)(void *user_data, const char *line);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The version of the library that is loaded, such as "1.2.3". The string is static.
 */
const char *hnf_version(void);

/**
 * A few words on an `hnf_status`. The string is static, and never NULL.
 */
const char *hnf_status_message(int status);

/**
 * What was wrong in the calling thread's last failed call, in UTF-8; "" if none has failed.
 * A success does not clear it. The string lasts until this thread's next failure, or its end.
 */
const char *hnf_last_error(void);

/**
 * If the calling thread's last failure was `HNF_ERROR_NO_SOLUTION`, the first right side that has
 * no solution: a row of B in X*A = B, and a column in A*X = B. Otherwise `SIZE_MAX`.
 */
size_t hnf_last_right_side(void);

/**
 * 1 if the calling thread's last failure was that `hnf_last_right_side` has no integer solution,
 * though it has a rational one. Otherwise 0.
 */
int hnf_last_has_rational_solution(void);

/**
 * Borrows an array of `mpz_t`: entry (i, j) is `entries[i*row_stride + j*col_stride]`. Nothing is
 * copied, and the entries are never written. Strides count entries, and may be negative or zero.
 *
 * The entries must be initialised (`mpz_roinit_n` will do) and outlive every use of the view. They
 * may change between calls, but not during one. `entries` may be NULL if there are none.
 */
enum hnf_status hnf_matrix_view_mpz(mpz_srcptr entries,
                                    size_t rows,
                                    size_t cols,
                                    ptrdiff_t row_stride,
                                    ptrdiff_t col_stride,
                                    struct hnf_matrix **out);

/**
 * A dense zero matrix that owns its entries. Fill it through `hnf_matrix_entry_mut`.
 */
enum hnf_status hnf_matrix_new(size_t rows, size_t cols, struct hnf_matrix **out);

/**
 * A matrix that owns a copy of an `int64_t` array, with strides as in `hnf_matrix_view_mpz`.
 */
enum hnf_status hnf_matrix_from_int64(const int64_t *entries,
                                      size_t rows,
                                      size_t cols,
                                      ptrdiff_t row_stride,
                                      ptrdiff_t col_stride,
                                      struct hnf_matrix **out);

/**
 * A matrix that owns a copy of the entries of `m`, which may be a view, stored as they are.
 */
enum hnf_status hnf_matrix_clone(const struct hnf_matrix *m, struct hnf_matrix **out);

/**
 * Frees a matrix, with its entries if it owns them. Does nothing to NULL.
 */
void hnf_matrix_free(struct hnf_matrix *m);

/**
 * The number of rows; 0 for NULL.
 */
size_t hnf_matrix_rows(const struct hnf_matrix *m);

/**
 * The number of columns; 0 for NULL.
 */
size_t hnf_matrix_cols(const struct hnf_matrix *m);

/**
 * 1 if `m` borrows the caller's entries, and 0 if it owns its own or is NULL.
 */
int hnf_matrix_is_view(const struct hnf_matrix *m);

/**
 * Borrows an entry, counted from 0, until `m` is freed. NULL if it is out of range or `m` is NULL.
 *
 * In a sparse matrix of more than 65536 positions, those that are not stored share one zero. It
 * stays 0 if the position is set later: ask again then.
 */
mpz_srcptr hnf_matrix_entry(const struct hnf_matrix *m, size_t row, size_t col);

/**
 * As `hnf_matrix_entry`, for an entry to be set by GMP's functions. Do not clear it. A sparse matrix
 * stays sparse, and stores this position from now on. No other entry moves.
 * NULL also if `m` is a view, or if there is no memory left for a new position.
 */
mpz_ptr hnf_matrix_entry_mut(struct hnf_matrix *m,
                             size_t row,
                             size_t col);

/**
 * Sets `entries[i*row_stride + j*col_stride]`, which must be initialised, to entry (i, j) of `m`.
 * The array may be one that `m` or any other matrix views.
 */
enum hnf_status hnf_matrix_copy_mpz(const struct hnf_matrix *m,
                                    mpz_ptr entries,
                                    ptrdiff_t row_stride,
                                    ptrdiff_t col_stride);

/**
 * Exchanges the entries of `m`, which must own them, with those of an initialised array, as
 * `mpz_swap` does, and `hnf_matrix_free` then clears the array's old values. No entry of more than
 * one limb is copied. The shorter ones of a result may share a block, and get their own limbs here.
 *
 * Only for a caller that uses the same GMP as this library, and whose limbs come from GMP's
 * allocator. Others use `hnf_matrix_copy_mpz` or `hnf_matrix_entry`.
 */
enum hnf_status hnf_matrix_swap_mpz(struct hnf_matrix *m,
                                    mpz_ptr entries,
                                    ptrdiff_t row_stride,
                                    ptrdiff_t col_stride);

/**
 * Sets `entries[i*row_stride + j*col_stride]` to entry (i, j) of `m`. If any entry does not fit,
 * gives `HNF_ERROR_RANGE` and writes nothing.
 */
enum hnf_status hnf_matrix_copy_int64(const struct hnf_matrix *m,
                                      int64_t *entries,
                                      ptrdiff_t row_stride,
                                      ptrdiff_t col_stride);

/**
 * As `hnf_matrix_copy_int64`, but an entry that does not fit becomes `INT64_MIN` or `INT64_MAX`.
 * A Hermite form has few large entries: fetch each of those through a 1 x 1 view of
 * `hnf_matrix_entry`, by `hnf_matrix_copy_bytes`.
 */
enum hnf_status hnf_matrix_copy_int64_clamped(const struct hnf_matrix *m,
                                              int64_t *entries,
                                              ptrdiff_t row_stride,
                                              ptrdiff_t col_stride);

/**
 * A matrix that owns its entries, from `size` bytes. Entry k = i*cols + j is held in the bytes
 * from `offsets[k]` up to `offsets[k + 1]`, in two's complement, least significant byte first;
 * no bytes mean 0. `offsets` has rows*cols + 1 items, which may not decrease or pass `size`.
 */
enum hnf_status hnf_matrix_from_bytes(const uint8_t *bytes,
                                      size_t size,
                                      const size_t *offsets,
                                      size_t rows,
                                      size_t cols,
                                      struct hnf_matrix **out);

/**
 * Fills `offsets`, which has rows*cols + 1 items, with the places of the entries in the bytes of
 * `hnf_matrix_copy_bytes`. The first is 0, and the last is the number of bytes.
 */
enum hnf_status hnf_matrix_byte_offsets(const struct hnf_matrix *m, size_t *offsets);

/**
 * Writes the entries as `hnf_matrix_from_bytes` reads them, each in its fewest bytes. If they take
 * more than `size`, gives `HNF_ERROR_RANGE` and writes nothing.
 */
enum hnf_status hnf_matrix_copy_bytes(const struct hnf_matrix *m, uint8_t *bytes, size_t size);

/**
 * A sparse matrix that owns a copy of `count` entries, in any order: `values[k]` stands in row
 * `row[k]` and column `col[k]`. A position that is out of range or given twice is
 * `HNF_ERROR_INVALID_ARGUMENT`, and `hnf_last_error` names k. The arrays may be NULL if empty.
 *
 * Operations on a sparse matrix give sparse matrices, except for lists of integers.
 */
enum hnf_status hnf_matrix_from_triplets_int64(size_t rows,
                                               size_t cols,
                                               size_t count,
                                               const size_t *row,
                                               const size_t *col,
                                               const int64_t *values,
                                               struct hnf_matrix **out);

/**
 * As `hnf_matrix_from_triplets_int64`, for an array of `mpz_t`.
 */
enum hnf_status hnf_matrix_from_triplets_mpz(size_t rows,
                                             size_t cols,
                                             size_t count,
                                             const size_t *row,
                                             const size_t *col,
                                             mpz_srcptr values,
                                             struct hnf_matrix **out);

/**
 * Borrows compressed sparse rows: row i has its columns and values, in any order, at the places
 * from `starts[i]` up to `starts[i + 1]`. The `rows + 1` starts go from 0 to `count`, and never
 * decrease. A fault in the indices gives a status, and `hnf_last_error` names its place.
 *
 * Nothing is copied, and all three arrays must outlive every use of the view. The values may change
 * between calls, also to 0, but the indices may not.
 */
enum hnf_status hnf_matrix_view_csr_mpz(size_t rows,
                                        size_t cols,
                                        size_t count,
                                        const size_t *starts,
                                        const size_t *columns,
                                        mpz_srcptr values,
                                        struct hnf_matrix **out);

/**
 * A sparse matrix that owns a copy of compressed rows, laid out as for `hnf_matrix_view_csr_mpz`.
 */
enum hnf_status hnf_matrix_from_csr_int64(size_t rows,
                                          size_t cols,
                                          size_t count,
                                          const size_t *starts,
                                          const size_t *columns,
                                          const int64_t *values,
                                          struct hnf_matrix **out);

/**
 * A sparse matrix that owns a copy of the nonzero entries of `m`.
 */
enum hnf_status hnf_matrix_to_sparse(const struct hnf_matrix *m, struct hnf_matrix **out);

/**
 * A dense matrix that owns a copy of the entries of `m`.
 */
enum hnf_status hnf_matrix_to_dense(const struct hnf_matrix *m, struct hnf_matrix **out);

/**
 * 1 if `m` is stored sparsely, and 0 if it is dense or NULL.
 */
int hnf_matrix_is_sparse(const struct hnf_matrix *m);

/**
 * The number of nonzero entries, which it counts; 0 for NULL.
 */
size_t hnf_matrix_count_nonzeros(const struct hnf_matrix *m);

/**
 * Borrows the first nonzero entry of a row that stands in column `*col` or to its right, and sets
 * `*col` to its column. NULL if there is none, if the row is out of range, or if a pointer is NULL.
 *
 * To walk row i: `for (size_t j = 0; (x = hnf_matrix_next_nonzero(m, i, &j)); j++)`.
 */
mpz_srcptr hnf_matrix_next_nonzero(const struct hnf_matrix *m, size_t row, size_t *col);

/**
 * Writes the `hnf_matrix_count_nonzeros` nonzero entries of `m` as triplets, row by row and from
 * left to right. Each array has `room` items. If that is too few, or an entry does not fit, gives
 * `HNF_ERROR_RANGE` and writes nothing. The indices may not be those of a view that is in use.
 */
enum hnf_status hnf_matrix_copy_triplets_int64(const struct hnf_matrix *m,
                                               size_t room,
                                               size_t *row,
                                               size_t *col,
                                               int64_t *values);

/**
 * As `hnf_matrix_copy_triplets_int64`, for an array of initialised `mpz_t`.
 */
enum hnf_status hnf_matrix_copy_triplets_mpz(const struct hnf_matrix *m,
                                             size_t room,
                                             size_t *row,
                                             size_t *col,
                                             mpz_ptr values);

/**
 * As `hnf_matrix_copy_triplets_int64`, in compressed rows. `starts` has rows + 1 items.
 */
enum hnf_status hnf_matrix_copy_csr_int64(const struct hnf_matrix *m,
                                          size_t room,
                                          size_t *starts,
                                          size_t *columns,
                                          int64_t *values);

/**
 * As `hnf_matrix_copy_csr_int64`, for an array of initialised `mpz_t`.
 */
enum hnf_status hnf_matrix_copy_csr_mpz(const struct hnf_matrix *m,
                                        size_t room,
                                        size_t *starts,
                                        size_t *columns,
                                        mpz_ptr values);

/**
 * Options with every default.
 */
enum hnf_status hnf_options_new(struct hnf_options **out);

/**
 * Frees options. Does nothing to NULL.
 */
void hnf_options_free(struct hnf_options *o);

/**
 * The most threads that a call uses; 0 is one for each core. The default, 1, starts none. With
 * more, GMP's allocator must be thread safe. No thread outlives its call.
 */
enum hnf_status hnf_options_set_threads(struct hnf_options *o, size_t threads);

/**
 * Makes the random choices, and so the running time, repeatable. By default each call draws its
 * own seed. No result but the massager M depends on it.
 */
enum hnf_status hnf_options_set_seed(struct hnf_options *o, uint64_t seed);

/**
 * The most bytes that a call may allocate. 0 is the default: 7/8 of what the machine, the control
 * group and the resource limits leave to the process.
 */
enum hnf_status hnf_options_set_memory_limit(struct hnf_options *o, uint64_t bytes);

/**
 * Takes an `hnf_algorithm`.
 */
enum hnf_status hnf_options_set_algorithm(struct hnf_options *o, int algorithm);

/**
 * Takes an `hnf_convention`, which sets the four options below at once.
 */
enum hnf_status hnf_options_set_convention(struct hnf_options *o, int convention);

/**
 * Takes an `hnf_side`.
 */
enum hnf_status hnf_options_set_side(struct hnf_options *o, int side);

/**
 * Takes an `hnf_triangle`.
 */
enum hnf_status hnf_options_set_triangle(struct hnf_options *o, int triangle);

/**
 * Whether a Hermite form keeps its zero rows or columns (1) or drops them (0).
 */
enum hnf_status hnf_options_set_keep_zeros(struct hnf_options *o, int keep);

/**
 * Whether a Smith form has its rows and columns reversed (1): zeros, then the largest factor.
 */
enum hnf_status hnf_options_set_largest_first(struct hnf_options *o, int largest_first);

/**
 * Nonzero: kernels, saturations, solutions and transforms are short, not canonical. Off by default.
 *
 * A kernel, a saturation, and the part of a transform that spans a kernel are then LLL-reduced.
 * A solution, and the rest of a transform, are size-reduced against that kernel. If its rank is above
 * 300, a solution is reduced within a subset of the unknowns, and is 0 in the others.
 */
enum hnf_status hnf_options_set_short_vectors(struct hnf_options *o,
                                              int on);

/**
 * The delta of the Lovasz condition: above 0.25 and below 1. The default is 0.99.
 */
enum hnf_status hnf_options_set_lll_delta(struct hnf_options *o, double delta);

/**
 * Has `callback` called with `user_data` when the phase changes, and about every 10 ms in between,
 * always on the thread that called the operation. One product, quotient or gcd in GMP cannot be
 * interrupted, and takes longer than that for entries of millions of bits. Phases can recur, and a
 * call that takes microseconds may report nothing.
 *
 * A cancelled call gives `HNF_ERROR_CANCELLED`, writes no output and leaks nothing. A NULL callback
 * removes the present one.
 */
enum hnf_status hnf_options_set_progress(struct hnf_options *o,
                                         hnf_progress_fn callback,
                                         void *user_data);

/**
 * The name of an `hnf_phase`, in lower case. The string is static, and never NULL.
 */
const char *hnf_phase_name(int phase);

/**
 * Has `callback` told the route of each call, on the thread that made it: every strategy that ran
 * or declined, with the shape that it got and its time, indented under the one that it is a part of.
 * The lines are for people, and may change. A NULL callback removes the present one.
 */
enum hnf_status hnf_options_set_explain(struct hnf_options *o,
                                        hnf_explain_fn callback,
                                        void *user_data);

/**
 * The Hermite form of a matrix of any shape and rank, in the options' convention. By default that
 * is row style, as FLINT, Sage and GAP: H = U*A has A's shape, with zero rows last.
 */
enum hnf_status hnf_compute(const struct hnf_matrix *a,
                            const struct hnf_options *o,
                            struct hnf_matrix **h);

/**
 * The Hermite form, and a square unimodular U with U*A = H (A*U = H for columns), counting H with
 * its zero rows even if they are dropped. U is the same for every seed and number of threads.
 */
enum hnf_status hnf_compute_with_transform(const struct hnf_matrix *a,
                                           const struct hnf_options *o,
                                           struct hnf_matrix **h,
                                           struct hnf_matrix **u);

/**
 * The Hermite form of A stacked on modulus*I, in the convention: square, with no zero rows. For a
 * nonsingular A and a multiple of its largest invariant factor, such as |det A|, it is that of A.
 * The modulus must be at least 1.
 */
enum hnf_status hnf_compute_modulo(const struct hnf_matrix *a,
                                   mpz_srcptr modulus,
                                   const struct hnf_options *o,
                                   struct hnf_matrix **h);

/**
 * The pivots of the Hermite form in the convention, from top left to bottom right: 1 x rank.
 */
enum hnf_status hnf_hermite_diagonal(const struct hnf_matrix *a,
                                     const struct hnf_options *o,
                                     struct hnf_matrix **d);

/**
 * The rank.
 */
enum hnf_status hnf_rank(const struct hnf_matrix *a, const struct hnf_options *o, size_t *rank);

/**
 * The rank, and that many increasing indices: the columns (rows, for a column convention) that hold
 * the pivots of the Hermite form. `pivots` has room for min(rows, cols) items.
 */
enum hnf_status hnf_pivots(const struct hnf_matrix *a,
                           const struct hnf_options *o,
                           size_t *rank,
                           size_t *pivots);

/**
 * The determinant of a square matrix, with its sign, as a 1 x 1 matrix. That of 0 x 0 is 1.
 */
enum hnf_status hnf_determinant(const struct hnf_matrix *a,
                                const struct hnf_options *o,
                                struct hnf_matrix **d);

/**
 * Sets `answer` to 1 if `h` is in Hermite form in the convention (with no zero rows, if that drops
 * them), and to 0 if not.
 */
enum hnf_status hnf_is_hermite_form(const struct hnf_matrix *h,
                                    const struct hnf_options *o,
                                    int *answer);

/**
 * Sets `answer` to 1 if `h` is what `hnf_compute` gives for `a`, and to 0 if not, whatever its shape.
 */
enum hnf_status hnf_is_hermite_form_of(const struct hnf_matrix *h,
                                       const struct hnf_matrix *a,
                                       const struct hnf_options *o,
                                       int *answer);

/**
 * The Smith form S = U*A*V, in A's shape: smallest factor first and zeros last, or with rows and
 * columns reversed if the convention puts the largest first. The rest of the convention is ignored.
 */
enum hnf_status hnf_smith(const struct hnf_matrix *a,
                          const struct hnf_options *o,
                          struct hnf_matrix **s);

/**
 * The Smith form, and unimodular U and V with S = U*A*V. `u` or `v` may be NULL.
 */
enum hnf_status hnf_smith_with_transforms(const struct hnf_matrix *a,
                                          const struct hnf_options *o,
                                          struct hnf_matrix **s,
                                          struct hnf_matrix **u,
                                          struct hnf_matrix **v);

/**
 * As `hnf_smith_with_transforms`, with the inverses of U and V. Any output but `s` may be NULL.
 */
enum hnf_status hnf_smith_with_inverses(const struct hnf_matrix *a,
                                        const struct hnf_options *o,
                                        struct hnf_matrix **s,
                                        struct hnf_matrix **u,
                                        struct hnf_matrix **v,
                                        struct hnf_matrix **u_inverse,
                                        struct hnf_matrix **v_inverse);

/**
 * The diagonal of the Smith form, ones and zeros included: 1 x min(rows, cols). It is reversed if
 * the convention puts the largest first.
 */
enum hnf_status hnf_invariant_factors(const struct hnf_matrix *a,
                                      const struct hnf_options *o,
                                      struct hnf_matrix **s);

/**
 * A reduced Smith massager M (n x n) of a nonsingular matrix, and its invariant factors `s` (1 x n,
 * smallest first): column j of A*M is 0 modulo s[j]. M depends on the seed.
 *
 * This function and the operations below ignore the convention, unless they say otherwise.
 */
enum hnf_status hnf_smith_massager(const struct hnf_matrix *a,
                                   const struct hnf_options *o,
                                   struct hnf_matrix **m,
                                   struct hnf_matrix **s);

/**
 * The group Z^cols / (row lattice of A), in every convention: its invariant factors above 1 as one
 * row, smallest first, and its number of copies of Z.
 */
enum hnf_status hnf_cokernel(const struct hnf_matrix *a,
                             const struct hnf_options *o,
                             struct hnf_matrix **torsion,
                             size_t *free_rank);

/**
 * As `hnf_cokernel`, with a matrix whose row j is the image of generator j in the group: a residue
 * from 0 on for each factor in `torsion`, and then `free_rank` integers.
 */
enum hnf_status hnf_cokernel_with_map(const struct hnf_matrix *a,
                                      const struct hnf_options *o,
                                      struct hnf_matrix **torsion,
                                      size_t *free_rank,
                                      struct hnf_matrix **map);

/**
 * The Hermite basis of {x : x*A = 0}, one vector a row: (rows - rank) x rows.
 */
enum hnf_status hnf_left_kernel(const struct hnf_matrix *a,
                                const struct hnf_options *o,
                                struct hnf_matrix **k);

/**
 * A basis of {x : A*x = 0}, one vector a column: cols x (cols - rank).
 */
enum hnf_status hnf_right_kernel(const struct hnf_matrix *a,
                                 const struct hnf_options *o,
                                 struct hnf_matrix **k);

/**
 * The Hermite basis of the integer vectors in the rational row space of A: rank x cols.
 */
enum hnf_status hnf_saturation(const struct hnf_matrix *a,
                               const struct hnf_options *o,
                               struct hnf_matrix **s);

/**
 * An integer X with X*A = B, reduced by the Hermite basis of the left kernel. Gives
 * `HNF_ERROR_NO_SOLUTION` if a row of B is not in the lattice of the rows of A. If A is a Hermite
 * form, each row of B costs one substitution.
 */
enum hnf_status hnf_solve_left(const struct hnf_matrix *a,
                               const struct hnf_matrix *b,
                               const struct hnf_options *o,
                               struct hnf_matrix **x);

/**
 * An integer X with A*X = B, or `HNF_ERROR_NO_SOLUTION`.
 */
enum hnf_status hnf_solve_right(const struct hnf_matrix *a,
                                const struct hnf_matrix *b,
                                const struct hnf_options *o,
                                struct hnf_matrix **x);

/**
 * Each vector of V, reduced by the Hermite form of A in the options' convention: rows by default.
 * The remainder is the same for a whole coset, and is zero exactly if the vector lies in the
 * lattice. If A is that Hermite form already, each vector costs one substitution.
 */
enum hnf_status hnf_remainder(const struct hnf_matrix *a,
                              const struct hnf_matrix *v,
                              const struct hnf_options *o,
                              struct hnf_matrix **r);

/**
 * The Hermite basis of the vectors that lie in the lattices of both A and B, in the options'
 * convention. It never has zero vectors.
 */
enum hnf_status hnf_intersection(const struct hnf_matrix *a,
                                 const struct hnf_matrix *b,
                                 const struct hnf_options *o,
                                 struct hnf_matrix **h);

/**
 * B has the shape of A: an LLL-reduced basis of the lattice of its rows, then zero rows. It is
 * proven reduced, with eta = 0.51 and the delta of `hnf_options_set_lll_delta`.
 */
enum hnf_status hnf_lll(const struct hnf_matrix *a,
                        const struct hnf_options *o,
                        struct hnf_matrix **b);

/**
 * B as `hnf_lll` defines it, and a unimodular U with B = U*A.
 */
enum hnf_status hnf_lll_with_transform(const struct hnf_matrix *a,
                                       const struct hnf_options *o,
                                       struct hnf_matrix **b,
                                       struct hnf_matrix **u);

/**
 * For a symmetric, positive semidefinite G, a unimodular U and R = U*G*U^T. R is the Gram matrix of
 * a basis that is proven reduced as by `hnf_lll`, and then has zero rows and columns. Any other
 * square G gives `HNF_ERROR_NOT_SYMMETRIC` or `HNF_ERROR_NOT_SEMIDEFINITE`.
 */
enum hnf_status hnf_lll_gram(const struct hnf_matrix *g,
                             const struct hnf_options *o,
                             struct hnf_matrix **r,
                             struct hnf_matrix **u);

/**
 * For each row of `targets`, a vector of the lattice of A's rows that is near it: Babai's, on a
 * reduced basis. Along each Gram-Schmidt vector of that basis, the target is proven to be within
 * 0.51 times that vector's length of it. It need not be the closest vector.
 */
enum hnf_status hnf_close_vectors(const struct hnf_matrix *a,
                                  const struct hnf_matrix *targets,
                                  const struct hnf_options *o,
                                  struct hnf_matrix **v);

/**
 * Sets `profile[i]`, for each row i of A, to log2 of the length of that row's part orthogonal to the
 * rows above it. That is `-INFINITY` exactly if the row depends on those. Any other value x is
 * within 1e-9 * max(1, |x|) of the truth. `profile` may be NULL if A has no rows.
 */
enum hnf_status hnf_gram_schmidt_profile(const struct hnf_matrix *a,
                                         const struct hnf_options *o,
                                         double *profile);

/**
 * The product A*B. It is sparse if both factors are.
 */
enum hnf_status hnf_multiply(const struct hnf_matrix *a,
                             const struct hnf_matrix *b,
                             const struct hnf_options *o,
                             struct hnf_matrix **product);

/**
 * The inverse X/d of a square matrix: A*X = d*I, or `HNF_ERROR_SINGULAR`.
 *
 * Here and below, d is a 1 x 1 matrix that holds the least positive common denominator.
 */
enum hnf_status hnf_inverse(const struct hnf_matrix *a,
                            const struct hnf_options *o,
                            struct hnf_matrix **x,
                            struct hnf_matrix **d);

/**
 * The reduced row echelon form R/d over the rationals. R has the shape of A, with zero rows last.
 */
enum hnf_status hnf_rref(const struct hnf_matrix *a,
                         const struct hnf_options *o,
                         struct hnf_matrix **r,
                         struct hnf_matrix **d);

/**
 * A rational solution X/d of A*X = d*B, for A of any shape and rank, or `HNF_ERROR_NO_SOLUTION`.
 * The free unknowns, for the columns of A that depend on those before them, are 0.
 */
enum hnf_status hnf_solve_right_rational(const struct hnf_matrix *a,
                                         const struct hnf_matrix *b,
                                         const struct hnf_options *o,
                                         struct hnf_matrix **x,
                                         struct hnf_matrix **d);

/**
 * A rational solution X/d of X*A = d*B, or `HNF_ERROR_NO_SOLUTION`. The free unknowns, for the rows
 * of A that depend on those above them, are 0.
 */
enum hnf_status hnf_solve_left_rational(const struct hnf_matrix *a,
                                        const struct hnf_matrix *b,
                                        const struct hnf_options *o,
                                        struct hnf_matrix **x,
                                        struct hnf_matrix **d);

/**
 * The nonzero rows of the Howell form of A modulo any modulus of at least 1.
 */
enum hnf_status hnf_howell_form(const struct hnf_matrix *a,
                                mpz_srcptr modulus,
                                const struct hnf_options *o,
                                struct hnf_matrix **h);

/**
 * The Howell form of {x : x*A = 0 modulo `modulus`}, one generator a row.
 */
enum hnf_status hnf_left_kernel_modulo(const struct hnf_matrix *a,
                                       mpz_srcptr modulus,
                                       const struct hnf_options *o,
                                       struct hnf_matrix **k);

/**
 * Generators of {x : A*x = 0 modulo `modulus`}, one a column.
 */
enum hnf_status hnf_right_kernel_modulo(const struct hnf_matrix *a,
                                        mpz_srcptr modulus,
                                        const struct hnf_options *o,
                                        struct hnf_matrix **k);

/**
 * The Hermite basis (rows x rows) of {v : column j of v*A is 0 modulo moduli[j]}. `moduli` is a
 * matrix with one row, and an entry of at least 1 for each column of A.
 */
enum hnf_status hnf_minimal_denominator(const struct hnf_matrix *a,
                                        const struct hnf_matrix *moduli,
                                        const struct hnf_options *o,
                                        struct hnf_matrix **h);

/**
 * The number of invariant factors that the modulus does not divide. For a prime, that is the rank
 * over its field.
 */
enum hnf_status hnf_rank_modulo(const struct hnf_matrix *a,
                                mpz_srcptr modulus,
                                const struct hnf_options *o,
                                size_t *rank);

/**
 * The diagonal of the Smith form modulo `modulus`, 1 x min(rows, cols): its gcd with each invariant
 * factor, with 0 in the place of the modulus itself. It is reversed if the convention puts the
 * largest first.
 */
enum hnf_status hnf_invariant_factors_modulo(const struct hnf_matrix *a,
                                             mpz_srcptr modulus,
                                             const struct hnf_options *o,
                                             struct hnf_matrix **s);

/**
 * X with X*A = B modulo the `moduli`, or `HNF_ERROR_NO_SOLUTION`. They are a matrix with one row,
 * which holds one modulus for all equations or one for each column of A, each at least 1. Each row
 * of X is reduced by the Hermite basis of the solutions for B = 0.
 */
enum hnf_status hnf_solve_left_modulo(const struct hnf_matrix *a,
                                      const struct hnf_matrix *b,
                                      const struct hnf_matrix *moduli,
                                      const struct hnf_options *o,
                                      struct hnf_matrix **x);

/**
 * As `hnf_solve_left_modulo`, for A*X = B, with one modulus or one for each row of A.
 */
enum hnf_status hnf_solve_right_modulo(const struct hnf_matrix *a,
                                       const struct hnf_matrix *b,
                                       const struct hnf_matrix *moduli,
                                       const struct hnf_options *o,
                                       struct hnf_matrix **x);

/**
 * The group {x : x*below = 0} / (the rows of above), as `hnf_cokernel` gives one. Row i of a map is
 * the boundary of cell i. `below` may have no columns, and `above` no rows.
 *
 * If above*below is not zero, gives `HNF_ERROR_NOT_A_COMPLEX`. Messages call `below` map 1 and
 * `above` map 2.
 */
enum hnf_status hnf_homology(const struct hnf_matrix *above,
                             const struct hnf_matrix *below,
                             const struct hnf_options *o,
                             struct hnf_matrix **torsion,
                             size_t *free_rank);

/**
 * As `hnf_homology`, with a matrix whose row i is a cycle that generates the i-th summand, torsion
 * first. It is sparse if either map is. The cycles are not unique, but are the same on every run.
 * If `below` is zero, they are the vectors that `hnf_cokernel_with_map` takes to the unit vectors.
 */
enum hnf_status hnf_homology_with_cycles(const struct hnf_matrix *above,
                                         const struct hnf_matrix *below,
                                         const struct hnf_options *o,
                                         struct hnf_matrix **torsion,
                                         size_t *free_rank,
                                         struct hnf_matrix **cycles);

/**
 * The homology of a whole complex, in every degree from 0 to `count`. There are `count` maps, at
 * least one, and the rows of `maps[k]` are the boundaries of the cells of dimension k + 1. The work
 * on each map shrinks the next one.
 *
 * `torsion`, `free_rank` and `cycles` are arrays of count + 1 items, and item k of each gets what
 * `hnf_homology_with_cycles` gives for degree k. `cycles` may be NULL, which saves their cost.
 *
 * `prime` is NULL for coefficients in Z. Modulo a prime p, a group of dimension d has d factors p in
 * its torsion, and the products of the maps need only be zero modulo p.
 */
enum hnf_status hnf_homology_of_complex(const struct hnf_matrix *const *maps,
                                        size_t count,
                                        mpz_srcptr prime,
                                        const struct hnf_options *o,
                                        struct hnf_matrix **torsion,
                                        size_t *free_rank,
                                        struct hnf_matrix **cycles);

/**
 * The `hnf_format` that the readers take, or `HNF_DETECT`, the default. This is the setting that
 * their messages call `--from`, after the command's flag; likewise the next four.
 */
enum hnf_status hnf_options_set_read_format(struct hnf_options *o, int format);

/**
 * Whether a table starts with a row of column labels: 1, 0, or `HNF_DETECT`, the default.
 */
enum hnf_status hnf_options_set_read_header(struct hnf_options *o, int header);

/**
 * Whether the first column of a table holds row labels: 1, 0, or `HNF_DETECT`, the default.
 */
enum hnf_status hnf_options_set_read_index(struct hnf_options *o, int index);

/**
 * Whether numbers that look rounded (`1.23457E+20`) or grouped in thousands are taken at face
 * value (1) or refused (0, the default).
 */
enum hnf_status hnf_options_set_read_exact(struct hnf_options *o, int exact);

/**
 * Picks the matrix of this name in a file that holds several. The string is copied. With NULL,
 * the default, such a file is refused with a list of its names.
 */
enum hnf_status hnf_options_set_read_name(struct hnf_options *o, const char *name);

/**
 * Reads a matrix from `size` bytes of text, which need no terminator. Of the options, those above
 * and the memory limit apply.
 *
 * `notes` may be NULL. Otherwise it gets a string, often empty, with a line for each title, header
 * or label column that was skipped. Show it to the user, and free it with `hnf_string_free`.
 */
enum hnf_status hnf_matrix_read_string(const char *text,
                                       size_t size,
                                       const struct hnf_options *o,
                                       struct hnf_matrix **m,
                                       char **notes);

/**
 * As `hnf_matrix_read_string`, for the contents of a file.
 */
enum hnf_status hnf_matrix_read_file(const char *path,
                                     const struct hnf_options *o,
                                     struct hnf_matrix **m,
                                     char **notes);

/**
 * Writes `m` in an `hnf_format`, as a string that the caller frees with `hnf_string_free`.
 */
enum hnf_status hnf_matrix_write_string(const struct hnf_matrix *m, int format, char **text);

/**
 * Writes `m` to a file in an `hnf_format`. If that fails, an existing file stays as it was.
 */
enum hnf_status hnf_matrix_write_file(const struct hnf_matrix *m, int format, const char *path);

/**
 * Frees a string from a reader or a writer, which must be unchanged. Does nothing to NULL.
 */
void hnf_string_free(char *text);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* HNF_H */
