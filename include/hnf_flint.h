/* Stand-ins for FLINT's functions on matrices: put `hnf_` before the name, and look at the status.
 * A number that FLINT returns goes to a first argument, also one that tells whether a system has a
 * solution. Each has a twin that ends in `_with_options` and takes an hnf_options last, or NULL for
 * the defaults. Header only; C99 or C++; FLINT 2.9 and 3.x.
 *
 * As in FLINT, the outputs are initialised by the caller and have the right shape, the form may be
 * the input itself, and any argument may be a window. No limb of the input is copied. On any status
 * but HNF_OK the outputs are untouched. This header itself gives the status for a NULL matrix, an
 * output of the wrong shape, LLL's parameters and a failed allocation, and hnf_last_error() has no
 * detail on those. SPDX-License-Identifier: LGPL-3.0-or-later */

#ifndef HNF_FLINT_H
#define HNF_FLINT_H

#include <stdint.h>
#include <stdlib.h>

/* First, because FLINT 3 declares its mpz_t functions only if gmp.h came before it. */
#include "hnf.h"

/* The drop-in is built on this header, and has FLINT's names from declarations of its own. */
#ifndef HNF_PRIVATE_FLINT_IS_DECLARED
#include <flint/fmpq.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpz.h>
#include <flint/fmpz_lll.h>
#include <flint/fmpz_mat.h>

#if __FLINT_RELEASE >= 30000
/* For callers who included FLINT before gmp.h. */
#ifdef __cplusplus
extern "C" void fmpz_set_mpz(fmpz_t f, const mpz_t x);
#else
void fmpz_set_mpz(fmpz_t f, const mpz_t x);
#endif
#endif
#endif

/* An fmpz_mat as the input of any libhnf operation. Only `matrix` is public. */
typedef struct hnf_fmpz_mat_view {
    hnf_matrix *matrix;
    void *private_storage;
} hnf_fmpz_mat_view;

/* Ends a view. Safe after a failed hnf_fmpz_mat_view_init too. */
static inline void hnf_fmpz_mat_view_clear(hnf_fmpz_mat_view *view) {
    hnf_matrix_free(view->matrix);
    free(view->private_storage);
    view->matrix = NULL;
    view->private_storage = NULL;
}

/* Makes `header` show x, with `limb` holding it if it is small. */
static inline void hnf_private_fmpz_view(mpz_ptr header, mp_limb_t *limb, fmpz x) {
    if (COEFF_IS_MPZ(x)) {
        *header = *COEFF_TO_PTR(x);
    } else { /* |x| <= COEFF_MAX, so -x cannot overflow. */
        *limb = (mp_limb_t)(x < 0 ? -x : x);
        const mpz_t small = MPZ_ROINIT_N(limb, (x > 0) - (x < 0));
        *header = *small;
    }
}

/* Views `a`, which must stay alive and unchanged while `view->matrix` is in use. */
static inline hnf_status hnf_fmpz_mat_view_init(hnf_fmpz_mat_view *view, const fmpz_mat_t a) {
    view->matrix = NULL;
    view->private_storage = NULL;
    if (a == NULL) return HNF_ERROR_NULL_POINTER;

    /* An mpz_t header for each entry, then a limb for each, which the small entries use. FLINT
     * holds rows * cols words already, so the product fits, and calloc checks the rest. */
    size_t rows = (size_t)fmpz_mat_nrows(a), cols = (size_t)fmpz_mat_ncols(a);
    mpz_ptr headers = (mpz_ptr)calloc(rows * cols + 1, sizeof(mpz_t) + sizeof(mp_limb_t));
    if (headers == NULL) return HNF_ERROR_MEMORY_LIMIT;
    mp_limb_t *limbs = (mp_limb_t *)(void *)(headers + rows * cols);
    for (size_t k = 0, i = 0; k < rows * cols; i++) {
        const fmpz *row = fmpz_mat_entry(a, (slong)i, 0);
        for (size_t j = 0; j < cols; j++, k++) hnf_private_fmpz_view(headers + k, limbs + k, row[j]);
    }
    view->private_storage = headers;
    hnf_status status = hnf_matrix_view_mpz(headers, rows, cols, (ptrdiff_t)cols, 1, &view->matrix);
    if (status != HNF_OK) hnf_fmpz_mat_view_clear(view);
    return status;
}

static inline hnf_status hnf_private_fmpz_mat_fits(const fmpz_mat_t m, size_t rows, size_t cols) {
    if (m == NULL) return HNF_ERROR_NULL_POINTER;
    return (size_t)fmpz_mat_nrows(m) == rows && (size_t)fmpz_mat_ncols(m) == cols ? HNF_OK
                                                                                  : HNF_ERROR_SHAPE;
}

/* Copies `m` into `out`, which is large enough, and makes the rest zero. The corner of `m` goes to
 * (top, left), and rows that would then pass the bottom come in at the top. */
static inline void hnf_private_fmpz_mat_put(fmpz_mat_t out, const hnf_matrix *m, slong top,
                                            slong left) {
    slong rows = fmpz_mat_nrows(out), cols = fmpz_mat_ncols(out);
    for (slong i = 0; i < rows && cols > 0; i++) {
        fmpz *row = fmpz_mat_entry(out, (top + i) % rows, 0);
        mpz_srcptr x;
        for (slong j = 0; j < cols; j++)
            if (!fmpz_is_zero(row + j)) fmpz_set_si(row + j, 0);
        for (size_t j = 0; (x = hnf_matrix_next_nonzero(m, (size_t)i, &j)) != NULL; j++)
            fmpz_set_mpz(row + left + j, x);
    }
}

static inline slong hnf_private_zero_rows(const hnf_matrix *m) {
    slong count = 0;
    for (size_t i = 0; i < hnf_matrix_rows(m); i++) {
        size_t j = 0;
        count += hnf_matrix_next_nonzero(m, i, &j) == NULL;
    }
    return count;
}

/* Copies the result of any libhnf operation into `out`, which must have its shape. */
static inline hnf_status hnf_fmpz_mat_set(fmpz_mat_t out, const hnf_matrix *m) {
    if (m == NULL) return HNF_ERROR_NULL_POINTER;
    hnf_status status = hnf_private_fmpz_mat_fits(out, hnf_matrix_rows(m), hnf_matrix_cols(m));
    if (status == HNF_OK) hnf_private_fmpz_mat_put(out, m, 0, 0);
    return status;
}

/* Gives each result that is not NULL to its output, or if one does not fit, none. Frees them all. */
static inline hnf_status hnf_private_fmpz_mat_give(hnf_status status, int count,
                                                   fmpz_mat_struct **outputs, hnf_matrix **results) {
    for (int k = 0; k < count && status == HNF_OK; k++)
        if (results[k] != NULL)
            status = hnf_private_fmpz_mat_fits(outputs[k], hnf_matrix_rows(results[k]),
                                               hnf_matrix_cols(results[k]));
    for (int k = 0; k < count; k++) {
        if (status == HNF_OK && results[k] != NULL)
            hnf_private_fmpz_mat_put(outputs[k], results[k], 0, 0);
        hnf_matrix_free(results[k]);
    }
    return status;
}

/* Sets `status` to that of `call`, in which `view.matrix` is A. Outputs are written only after that,
 * which is what allows aliasing. */
#define HNF_PRIVATE_ON_VIEW(status, A, call)                                                       \
    do {                                                                                           \
        hnf_fmpz_mat_view view;                                                                    \
        if (((status) = hnf_fmpz_mat_view_init(&view, A)) == HNF_OK) (status) = (call);            \
        hnf_fmpz_mat_view_clear(&view);                                                            \
    } while (0)

/* A form modulo D in `out`, which has A's shape, above zero rows. `rows` gets its number of rows. */
static inline hnf_status hnf_private_fmpz_mat_modular(
    slong *rows, fmpz_mat_t out, const fmpz_mat_t A, const fmpz_t D, const hnf_options *options,
    hnf_status (*operation)(const hnf_matrix *, mpz_srcptr, const hnf_options *, hnf_matrix **)) {
    if (rows == NULL || A == NULL || D == NULL) return HNF_ERROR_NULL_POINTER;
    hnf_matrix *form = NULL;
    mp_limb_t limb;
    mpz_t modulus;
    hnf_private_fmpz_view(modulus, &limb, *D);
    hnf_status status =
        hnf_private_fmpz_mat_fits(out, (size_t)fmpz_mat_nrows(A), (size_t)fmpz_mat_ncols(A));
    if (status == HNF_OK) HNF_PRIVATE_ON_VIEW(status, A, operation(view.matrix, modulus, options, &form));
    if (status == HNF_OK && (hnf_matrix_rows(form) > (size_t)fmpz_mat_nrows(out) ||
                             hnf_matrix_cols(form) != (size_t)fmpz_mat_ncols(out)))
        status = HNF_ERROR_SHAPE;
    if (status == HNF_OK) {
        hnf_private_fmpz_mat_put(out, form, 0, 0);
        *rows = (slong)hnf_matrix_rows(form);
    }
    hnf_matrix_free(form);
    return status;
}

/* H is the Hermite form of A, and has its shape. */
static inline hnf_status hnf_fmpz_mat_hnf_with_options(fmpz_mat_t H, const fmpz_mat_t A,
                                                       const hnf_options *options) {
    hnf_matrix *form = NULL;
    hnf_status status;
    HNF_PRIVATE_ON_VIEW(status, A, hnf_compute(view.matrix, options, &form));
    return hnf_private_fmpz_mat_give(status, 1, &H, &form);
}

/* U * A = H, with U square and unimodular. Unless the rows of A are independent there are many
 * such U, and this one can differ from FLINT's. */
static inline hnf_status hnf_fmpz_mat_hnf_transform_with_options(fmpz_mat_t H, fmpz_mat_t U,
                                                                 const fmpz_mat_t A,
                                                                 const hnf_options *options) {
    fmpz_mat_struct *outputs[] = {H, U};
    hnf_matrix *out[] = {NULL, NULL};
    hnf_status status;
    HNF_PRIVATE_ON_VIEW(status, A, hnf_compute_with_transform(view.matrix, options, out, out + 1));
    return hnf_private_fmpz_mat_give(status, 2, outputs, out);
}

/* The Hermite form of an A of full column rank, given a multiple D of its largest invariant factor. */
static inline hnf_status hnf_fmpz_mat_hnf_modular_with_options(fmpz_mat_t H, const fmpz_mat_t A,
                                                               const fmpz_t D,
                                                               const hnf_options *options) {
    slong rows;
    return hnf_private_fmpz_mat_modular(&rows, H, A, D, options, hnf_compute_modulo);
}

static inline hnf_status hnf_fmpz_mat_hnf_modular_eldiv_with_options(fmpz_mat_t A, const fmpz_t D,
                                                                     const hnf_options *options) {
    return hnf_fmpz_mat_hnf_modular_with_options(A, A, D, options);
}

/* A becomes its Howell form, whose nonzero `rows` must fit: as many rows as columns always do. */
static inline hnf_status hnf_fmpz_mat_howell_form_mod_with_options(slong *rows, fmpz_mat_t A,
                                                                   const fmpz_t mod,
                                                                   const hnf_options *options) {
    return hnf_private_fmpz_mat_modular(rows, A, A, mod, options, hnf_howell_form);
}

/* S = U * A * V is the Smith form of A, and has its shape. U and V may be NULL. */
static inline hnf_status hnf_fmpz_mat_snf_transform_with_options(fmpz_mat_t S, fmpz_mat_t U,
                                                                 fmpz_mat_t V, const fmpz_mat_t A,
                                                                 const hnf_options *options) {
    fmpz_mat_struct *outputs[] = {S, U, V};
    hnf_matrix *out[] = {NULL, NULL, NULL}, **u = U ? out + 1 : NULL, **v = V ? out + 2 : NULL;
    hnf_status status;
    HNF_PRIVATE_ON_VIEW(status, A, hnf_smith_with_transforms(view.matrix, options, out, u, v));
    return hnf_private_fmpz_mat_give(status, 3, outputs, out);
}

static inline hnf_status hnf_fmpz_mat_snf_with_options(fmpz_mat_t S, const fmpz_mat_t A,
                                                       const hnf_options *options) {
    return hnf_fmpz_mat_snf_transform_with_options(S, NULL, NULL, A, options);
}

/* The first `rank` items of `ed` get the nonzero invariant factors. It has min(rows, cols). */
static inline hnf_status hnf_fmpz_mat_elementary_divisors_with_options(slong *rank, fmpz *ed,
                                                                       const fmpz_mat_t A,
                                                                       const hnf_options *options) {
    hnf_matrix *factors = NULL;
    hnf_status status = HNF_ERROR_NULL_POINTER;
    mpz_srcptr x;
    if (rank) HNF_PRIVATE_ON_VIEW(status, A, hnf_invariant_factors(view.matrix, options, &factors));
    if (ed == NULL && status == HNF_OK && hnf_private_zero_rows(factors) == 0)
        status = HNF_ERROR_NULL_POINTER;
    if (status == HNF_OK) {
        *rank = 0;
        for (size_t j = 0; (x = hnf_matrix_next_nonzero(factors, 0, &j)) != NULL; j++)
            fmpz_set_mpz(ed + (*rank)++, x);
    }
    hnf_matrix_free(factors);
    return status;
}

static inline hnf_status hnf_fmpz_mat_det_with_options(fmpz_t det, const fmpz_mat_t A,
                                                       const hnf_options *options) {
    hnf_matrix *d = NULL;
    hnf_status status = HNF_ERROR_NULL_POINTER;
    if (det) HNF_PRIVATE_ON_VIEW(status, A, hnf_determinant(view.matrix, options, &d));
    if (status == HNF_OK) fmpz_set_mpz(det, hnf_matrix_entry(d, 0, 0));
    hnf_matrix_free(d);
    return status;
}

static inline hnf_status hnf_fmpz_mat_rank_with_options(slong *rank, const fmpz_mat_t A,
                                                        const hnf_options *options) {
    size_t found = 0;
    hnf_status status = HNF_ERROR_NULL_POINTER;
    if (rank) HNF_PRIVATE_ON_VIEW(status, A, hnf_rank(view.matrix, options, &found));
    if (status == HNF_OK) *rank = (slong)found;
    return status;
}

/* The first `nullity` columns of B are a basis of {x : A * x = 0} over Z, where FLINT's is one over
 * Q, and the others are zero. B has a row for each column of A, and enough columns. */
static inline hnf_status hnf_fmpz_mat_nullspace_with_options(slong *nullity, fmpz_mat_t B,
                                                             const fmpz_mat_t A,
                                                             const hnf_options *options) {
    hnf_matrix *k = NULL;
    hnf_status status = HNF_ERROR_NULL_POINTER;
    if (nullity && B) HNF_PRIVATE_ON_VIEW(status, A, hnf_right_kernel(view.matrix, options, &k));
    if (status == HNF_OK && (hnf_matrix_rows(k) != (size_t)fmpz_mat_nrows(B) ||
                             hnf_matrix_cols(k) > (size_t)fmpz_mat_ncols(B)))
        status = HNF_ERROR_SHAPE;
    if (status == HNF_OK) {
        hnf_private_fmpz_mat_put(B, k, 0, 0);
        *nullity = (slong)hnf_matrix_cols(k);
    }
    hnf_matrix_free(k);
    return status;
}

/* Gives x/d to X and den, and frees both. That there is no solution is an answer, with den = 0. */
static inline hnf_status hnf_private_fmpz_mat_give_solution(hnf_status status, int *solved,
                                                            fmpz_mat_t X, fmpz_t den, hnf_matrix *x,
                                                            hnf_matrix *d) {
    if (status == HNF_ERROR_SINGULAR || status == HNF_ERROR_NO_SOLUTION) {
        status = HNF_OK;
        fmpz_set_si(den, 0);
        *solved = 0;
    } else if (status == HNF_OK && (status = hnf_fmpz_mat_set(X, x)) == HNF_OK) {
        fmpz_set_mpz(den, hnf_matrix_entry(d, 0, 0));
        *solved = 1;
    }
    hnf_matrix_free(x);
    hnf_matrix_free(d);
    return status;
}

static inline hnf_status hnf_private_fmpz_mat_solve(int *solved, fmpz_mat_t X, fmpz_t den,
                                                    const fmpz_mat_t A, const fmpz_mat_t B,
                                                    const hnf_options *options,
                                                    int must_be_nonsingular) {
    if (solved == NULL || den == NULL || A == NULL) return HNF_ERROR_NULL_POINTER;
    size_t n = (size_t)fmpz_mat_ncols(A), rank = n;
    hnf_matrix *x = NULL, *d = NULL;
    hnf_fmpz_mat_view b;
    hnf_status status = hnf_fmpz_mat_view_init(&b, B);
    if (status == HNF_OK) status = hnf_private_fmpz_mat_fits(X, n, hnf_matrix_cols(b.matrix));
    if (status == HNF_OK && must_be_nonsingular) status = hnf_private_fmpz_mat_fits(A, n, n);
    if (status == HNF_OK)
        HNF_PRIVATE_ON_VIEW(status, A,
                            hnf_solve_right_rational(view.matrix, b.matrix, options, &x, &d));
    hnf_fmpz_mat_view_clear(&b);
    /* Free unknowns are 0, so an X with no zero row proves that A is nonsingular. */
    if (must_be_nonsingular && hnf_matrix_cols(x) > 0 && hnf_private_zero_rows(x) > 0)
        HNF_PRIVATE_ON_VIEW(status, A, hnf_rank(view.matrix, options, &rank));
    if (rank < n) status = HNF_ERROR_SINGULAR;
    return hnf_private_fmpz_mat_give_solution(status, solved, X, den, x, d);
}

/* A * X = den * B for a square A. `solved` is 0 if A is singular and B has a column. Here and below,
 * den is the least positive denominator. */
static inline hnf_status hnf_fmpz_mat_solve_with_options(int *solved, fmpz_mat_t X, fmpz_t den,
                                                         const fmpz_mat_t A, const fmpz_mat_t B,
                                                         const hnf_options *options) {
    return hnf_private_fmpz_mat_solve(solved, X, den, A, B, options, 1);
}

/* The same for any shape and rank. `solved` is 0 if there is no rational solution. */
static inline hnf_status hnf_fmpz_mat_can_solve_with_options(int *solved, fmpz_mat_t X, fmpz_t den,
                                                             const fmpz_mat_t A, const fmpz_mat_t B,
                                                             const hnf_options *options) {
    return hnf_private_fmpz_mat_solve(solved, X, den, A, B, options, 0);
}

/* A * X = den * I. `solved` is 0 if A is singular. */
static inline hnf_status hnf_fmpz_mat_inv_with_options(int *solved, fmpz_mat_t X, fmpz_t den,
                                                       const fmpz_mat_t A,
                                                       const hnf_options *options) {
    hnf_matrix *x = NULL, *d = NULL;
    hnf_status status = HNF_ERROR_NULL_POINTER;
    if (solved && den) HNF_PRIVATE_ON_VIEW(status, A, hnf_inverse(view.matrix, options, &x, &d));
    return hnf_private_fmpz_mat_give_solution(status, solved, X, den, x, d);
}

/* R / den is the reduced row echelon form of A. */
static inline hnf_status hnf_fmpz_mat_rref_with_options(slong *rank, fmpz_mat_t R, fmpz_t den,
                                                        const fmpz_mat_t A,
                                                        const hnf_options *options) {
    hnf_matrix *r = NULL, *d = NULL;
    hnf_status status = HNF_ERROR_NULL_POINTER;
    if (rank && den) HNF_PRIVATE_ON_VIEW(status, A, hnf_rref(view.matrix, options, &r, &d));
    if (status == HNF_OK && (status = hnf_fmpz_mat_set(R, r)) == HNF_OK) {
        fmpz_set_mpz(den, hnf_matrix_entry(d, 0, 0));
        *rank = fmpz_mat_nrows(R) - hnf_private_zero_rows(r);
    }
    hnf_matrix_free(r);
    hnf_matrix_free(d);
    return status;
}

/* Reduces the Gram matrix whose lower triangle is that of G, which is all that FLINT reads. */
static inline hnf_status hnf_private_lll_gram(hnf_fmpz_mat_view *G, const hnf_options *options,
                                              hnf_matrix **reduced, hnf_matrix **transform) {
    size_t n = hnf_matrix_rows(G->matrix);
    mpz_ptr headers = (mpz_ptr)G->private_storage;
    if (hnf_matrix_cols(G->matrix) != n) return HNF_ERROR_SHAPE;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++) headers[j * n + i] = headers[i * n + j];
    return hnf_lll_gram(G->matrix, options, reduced, transform);
}

/* Reduces B in place, with its zero rows first, and does the same row operations on U, which may be
 * NULL. fl->eta must be at least 0.51. The delta of `options` is set to (fl->delta + 1) / 2, which
 * is what FLINT itself aims for. */
static inline hnf_status hnf_fmpz_lll_with_options(fmpz_mat_t B, fmpz_mat_t U, const fmpz_lll_t fl,
                                                   hnf_options *options) {
    if (fl == NULL) return HNF_ERROR_NULL_POINTER;
    if (!(fl->eta >= 0.51 && fl->delta > 0.25 && fl->delta < 1)) return HNF_ERROR_INVALID_ARGUMENT;
    hnf_options *own = NULL;
    hnf_matrix *b = NULL, *t = NULL, *u = NULL;
    hnf_status status = options ? HNF_OK : hnf_options_new(&own);
    if (own) options = own;
    if (status == HNF_OK) status = hnf_options_set_lll_delta(options, (fl->delta + 1) / 2);
    if (status == HNF_OK)
        HNF_PRIVATE_ON_VIEW(status, B,
                            fl->rt == GRAM ? hnf_private_lll_gram(&view, options, &b, &t)
                            : U            ? hnf_lll_with_transform(view.matrix, options, &b, &t)
                                           : hnf_lll(view.matrix, options, &b));
    if (status == HNF_OK && U)
        HNF_PRIVATE_ON_VIEW(status, U, hnf_multiply(t, view.matrix, options, &u));
    if (status == HNF_OK) {
        slong zeros = hnf_private_zero_rows(b);
        hnf_private_fmpz_mat_put(B, b, zeros, fl->rt == GRAM ? zeros : 0);
        if (U) hnf_private_fmpz_mat_put(U, u, zeros, 0);
    }
    hnf_matrix_free(b);
    hnf_matrix_free(t);
    hnf_matrix_free(u);
    hnf_options_free(own);
    return status;
}

#undef HNF_PRIVATE_ON_VIEW

/* The functions on an fmpq_mat_t clear the denominators of each row, and call those above. */

static inline hnf_status hnf_private_fmpq_mat_fits(const fmpq_mat_t m, slong rows, slong cols) {
    if (m == NULL) return HNF_ERROR_NULL_POINTER;
    return m->r == rows && m->c == cols ? HNF_OK : HNF_ERROR_SHAPE;
}

/* Sets Q to X / d in lowest terms. A gcd costs as much as ten products, so one is taken for all
 * entries: gcd(x, d) divides that of d and any product that has x among its factors. An entry that
 * would make the product 0 modulo d is left out, and marked by a 0 in the place of its denominator. */
static inline void hnf_private_fmpq_mat_divide(fmpq_mat_t Q, const fmpz_mat_t X, const fmpz_t d) {
    fmpz_t product = {1}, t = {0};
    for (slong i = 0; i < Q->r; i++) {
        for (slong j = 0; j < Q->c; j++) {
            if (fmpz_is_zero(fmpz_mat_entry(X, i, j))) continue;
            fmpz_mul(t, product, fmpz_mat_entry(X, i, j));
            fmpz_mod(t, t, d);
            fmpz_set_si(fmpq_mat_entry_den(Q, i, j), !fmpz_is_zero(t));
            if (!fmpz_is_zero(t)) fmpz_set(product, t);
        }
    }
    fmpz_gcd(product, product, d);
    for (slong i = 0; i < Q->r; i++) {
        for (slong j = 0; j < Q->c; j++) {
            const fmpz *x = fmpz_mat_entry(X, i, j);
            fmpz *num = fmpq_mat_entry_num(Q, i, j), *den = fmpq_mat_entry_den(Q, i, j);
            if (fmpz_is_zero(x)) {
                fmpz_set_si(num, 0);
                fmpz_set_si(den, 1);
            } else {
                fmpz_gcd(t, x, fmpz_is_zero(den) ? d : product);
                fmpz_divexact(num, x, t);
                fmpz_divexact(den, d, t);
            }
        }
    }
    fmpz_clear(product);
    fmpz_clear(t);
}

/* A matrix over Q as integers: row i of `rows` is that of the matrix times entry (0, i) of `scales`.
 * `den` is for the denominator of a result. */
typedef struct hnf_private_cleared {
    fmpz_mat_t rows, scales;
    fmpz_t den;
} hnf_private_cleared;

static inline void hnf_private_cleared_init(hnf_private_cleared *c, const fmpq_mat_t A) {
    fmpz_mat_init(c->rows, A->r, A->c);
    fmpz_mat_init(c->scales, 1, A->r);
    *c->den = 0;
    fmpq_mat_get_fmpz_mat_rowwise(c->rows, c->scales->entries, A);
}

static inline void hnf_private_cleared_clear(hnf_private_cleared *c) {
    fmpz_mat_clear(c->rows);
    fmpz_mat_clear(c->scales);
    fmpz_clear(c->den);
}

static inline hnf_status hnf_fmpq_mat_det_with_options(fmpq_t det, const fmpq_mat_t A,
                                                       const hnf_options *options) {
    if (det == NULL || A == NULL) return HNF_ERROR_NULL_POINTER;
    hnf_private_cleared c;
    hnf_private_cleared_init(&c, A);
    hnf_status status = hnf_fmpz_mat_det_with_options(&det->num, c.rows, options);
    if (status == HNF_OK) {
        fmpz_set_si(&det->den, 1);
        for (slong i = 0; i < A->r; i++) fmpz_mul(&det->den, &det->den, c.scales->entries + i);
        fmpq_canonicalise(det);
    }
    hnf_private_cleared_clear(&c);
    return status;
}

static inline hnf_status hnf_fmpq_mat_rref_with_options(slong *rank, fmpq_mat_t R,
                                                        const fmpq_mat_t A,
                                                        const hnf_options *options) {
    hnf_status status = A ? hnf_private_fmpq_mat_fits(R, A->r, A->c) : HNF_ERROR_NULL_POINTER;
    if (status != HNF_OK) return status;
    hnf_private_cleared c;
    hnf_private_cleared_init(&c, A);
    status = hnf_fmpz_mat_rref_with_options(rank, c.rows, c.den, c.rows, options);
    if (status == HNF_OK) hnf_private_fmpq_mat_divide(R, c.rows, c.den);
    hnf_private_cleared_clear(&c);
    return status;
}

static inline hnf_status hnf_fmpq_mat_inv_with_options(int *solved, fmpq_mat_t X, const fmpq_mat_t A,
                                                       const hnf_options *options) {
    hnf_status status = A ? hnf_private_fmpq_mat_fits(X, A->r, A->c) : HNF_ERROR_NULL_POINTER;
    if (status != HNF_OK) return status;
    hnf_private_cleared c;
    hnf_private_cleared_init(&c, A);
    status = hnf_fmpz_mat_inv_with_options(solved, c.rows, c.den, c.rows, options);
    if (status == HNF_OK && *solved) {
        for (slong i = 0; i < A->r; i++) {
            fmpz *row = fmpz_mat_entry(c.rows, i, 0);
            for (slong j = 0; j < A->c; j++) fmpz_mul(row + j, row + j, c.scales->entries + j);
        }
        hnf_private_fmpq_mat_divide(X, c.rows, c.den);
    }
    hnf_private_cleared_clear(&c);
    return status;
}

static inline hnf_status hnf_fmpq_mat_solve_fmpz_mat_with_options(int *solved, fmpq_mat_t X,
                                                                  const fmpz_mat_t A,
                                                                  const fmpz_mat_t B,
                                                                  const hnf_options *options) {
    if (X == NULL) return HNF_ERROR_NULL_POINTER;
    fmpz_t den = {0};
    fmpz_mat_t x;
    fmpz_mat_init(x, X->r, X->c);
    hnf_status status = hnf_fmpz_mat_solve_with_options(solved, x, den, A, B, options);
    if (status == HNF_OK && *solved) hnf_private_fmpq_mat_divide(X, x, den);
    fmpz_mat_clear(x);
    fmpz_clear(den);
    return status;
}

static inline hnf_status hnf_fmpq_mat_solve_with_options(int *solved, fmpq_mat_t X,
                                                         const fmpq_mat_t A, const fmpq_mat_t B,
                                                         const hnf_options *options) {
    if (A == NULL || B == NULL) return HNF_ERROR_NULL_POINTER;
    if (A->r != B->r) return HNF_ERROR_SHAPE;
    fmpz_mat_t a, b;
    fmpz_mat_init(a, A->r, A->c);
    fmpz_mat_init(b, B->r, B->c);
    fmpq_mat_get_fmpz_mat_rowwise_2(a, b, NULL, A, B);
    hnf_status status = hnf_fmpq_mat_solve_fmpz_mat_with_options(solved, X, a, b, options);
    fmpz_mat_clear(a);
    fmpz_mat_clear(b);
    return status;
}

/* The same with the default options. */

static inline hnf_status hnf_fmpz_mat_hnf(fmpz_mat_t H, const fmpz_mat_t A) {
    return hnf_fmpz_mat_hnf_with_options(H, A, NULL);
}
static inline hnf_status hnf_fmpz_mat_hnf_transform(fmpz_mat_t H, fmpz_mat_t U,
                                                    const fmpz_mat_t A) {
    return hnf_fmpz_mat_hnf_transform_with_options(H, U, A, NULL);
}
static inline hnf_status hnf_fmpz_mat_hnf_modular(fmpz_mat_t H, const fmpz_mat_t A, const fmpz_t D) {
    return hnf_fmpz_mat_hnf_modular_with_options(H, A, D, NULL);
}
static inline hnf_status hnf_fmpz_mat_hnf_modular_eldiv(fmpz_mat_t A, const fmpz_t D) {
    return hnf_fmpz_mat_hnf_modular_eldiv_with_options(A, D, NULL);
}
static inline hnf_status hnf_fmpz_mat_howell_form_mod(slong *rows, fmpz_mat_t A, const fmpz_t mod) {
    return hnf_fmpz_mat_howell_form_mod_with_options(rows, A, mod, NULL);
}
static inline hnf_status hnf_fmpz_mat_snf(fmpz_mat_t S, const fmpz_mat_t A) {
    return hnf_fmpz_mat_snf_with_options(S, A, NULL);
}
static inline hnf_status hnf_fmpz_mat_snf_transform(fmpz_mat_t S, fmpz_mat_t U, fmpz_mat_t V,
                                                    const fmpz_mat_t A) {
    return hnf_fmpz_mat_snf_transform_with_options(S, U, V, A, NULL);
}
static inline hnf_status hnf_fmpz_mat_elementary_divisors(slong *rank, fmpz *ed,
                                                          const fmpz_mat_t A) {
    return hnf_fmpz_mat_elementary_divisors_with_options(rank, ed, A, NULL);
}
static inline hnf_status hnf_fmpz_mat_det(fmpz_t det, const fmpz_mat_t A) {
    return hnf_fmpz_mat_det_with_options(det, A, NULL);
}
static inline hnf_status hnf_fmpz_mat_rank(slong *rank, const fmpz_mat_t A) {
    return hnf_fmpz_mat_rank_with_options(rank, A, NULL);
}
static inline hnf_status hnf_fmpz_mat_nullspace(slong *nullity, fmpz_mat_t B, const fmpz_mat_t A) {
    return hnf_fmpz_mat_nullspace_with_options(nullity, B, A, NULL);
}
static inline hnf_status hnf_fmpz_mat_solve(int *solved, fmpz_mat_t X, fmpz_t den,
                                            const fmpz_mat_t A, const fmpz_mat_t B) {
    return hnf_fmpz_mat_solve_with_options(solved, X, den, A, B, NULL);
}
static inline hnf_status hnf_fmpz_mat_can_solve(int *solved, fmpz_mat_t X, fmpz_t den,
                                                const fmpz_mat_t A, const fmpz_mat_t B) {
    return hnf_fmpz_mat_can_solve_with_options(solved, X, den, A, B, NULL);
}
static inline hnf_status hnf_fmpz_mat_inv(int *solved, fmpz_mat_t X, fmpz_t den,
                                          const fmpz_mat_t A) {
    return hnf_fmpz_mat_inv_with_options(solved, X, den, A, NULL);
}
static inline hnf_status hnf_fmpz_mat_rref(slong *rank, fmpz_mat_t R, fmpz_t den,
                                           const fmpz_mat_t A) {
    return hnf_fmpz_mat_rref_with_options(rank, R, den, A, NULL);
}
static inline hnf_status hnf_fmpz_lll(fmpz_mat_t B, fmpz_mat_t U, const fmpz_lll_t fl) {
    return hnf_fmpz_lll_with_options(B, U, fl, NULL);
}
static inline hnf_status hnf_fmpq_mat_det(fmpq_t det, const fmpq_mat_t A) {
    return hnf_fmpq_mat_det_with_options(det, A, NULL);
}
static inline hnf_status hnf_fmpq_mat_rref(slong *rank, fmpq_mat_t R, const fmpq_mat_t A) {
    return hnf_fmpq_mat_rref_with_options(rank, R, A, NULL);
}
static inline hnf_status hnf_fmpq_mat_inv(int *solved, fmpq_mat_t X, const fmpq_mat_t A) {
    return hnf_fmpq_mat_inv_with_options(solved, X, A, NULL);
}
static inline hnf_status hnf_fmpq_mat_solve_fmpz_mat(int *solved, fmpq_mat_t X, const fmpz_mat_t A,
                                                     const fmpz_mat_t B) {
    return hnf_fmpq_mat_solve_fmpz_mat_with_options(solved, X, A, B, NULL);
}
static inline hnf_status hnf_fmpq_mat_solve(int *solved, fmpq_mat_t X, const fmpq_mat_t A,
                                            const fmpq_mat_t B) {
    return hnf_fmpq_mat_solve_with_options(solved, X, A, B, NULL);
}

#endif
