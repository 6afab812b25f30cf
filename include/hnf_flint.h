/* Stand-ins for FLINT's fmpz_mat_hnf, fmpz_mat_hnf_transform and fmpz_mat_snf: put `hnf_` before
 * the name, and look at the status. Header only; C99 or C++; FLINT 2.9 and 3.x.
 *
 * As in FLINT, the outputs are initialised by the caller and have the right shape, the form may be
 * the input itself, and any argument may be a window. No limb of the input is copied. On any status
 * but HNF_OK the outputs are untouched. This header itself gives the status for a NULL matrix, for
 * an output of the wrong shape and for a failed allocation, and hnf_last_error() has no detail on
 * those. SPDX-License-Identifier: LGPL-3.0-or-later */

#ifndef HNF_FLINT_H
#define HNF_FLINT_H

#include <stdint.h>
#include <stdlib.h>

/* First, because FLINT 3 declares its mpz_t functions only if gmp.h came before it. */
#include "hnf.h"

#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>

#if __FLINT_RELEASE >= 30000
/* For callers who included FLINT before gmp.h. */
#ifdef __cplusplus
extern "C" void fmpz_set_mpz(fmpz_t f, const mpz_t x);
#else
void fmpz_set_mpz(fmpz_t f, const mpz_t x);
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
        for (size_t j = 0; j < cols; j++, k++) {
            fmpz x = *fmpz_mat_entry(a, (slong)i, (slong)j);
            if (COEFF_IS_MPZ(x)) {
                mpz_srcptr large = COEFF_TO_PTR(x);
                mpz_roinit_n(headers + k, mpz_limbs_read(large),
                             mpz_sgn(large) * (mp_size_t)mpz_size(large));
            } else { /* |x| <= COEFF_MAX, so -x cannot overflow. */
                limbs[k] = (mp_limb_t)(x < 0 ? -x : x);
                mpz_roinit_n(headers + k, limbs + k, (x > 0) - (x < 0));
            }
        }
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

/* Copies the result of any libhnf operation into `out`, which must have its shape. */
static inline hnf_status hnf_fmpz_mat_set(fmpz_mat_t out, const hnf_matrix *m) {
    if (m == NULL) return HNF_ERROR_NULL_POINTER;
    size_t rows = hnf_matrix_rows(m), cols = hnf_matrix_cols(m);
    hnf_status status = hnf_private_fmpz_mat_fits(out, rows, cols);
    if (status != HNF_OK) return status;
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < cols; j++)
            fmpz_set_mpz(fmpz_mat_entry(out, (slong)i, (slong)j), hnf_matrix_entry(m, i, j));
    return HNF_OK;
}

/* The input is written only after the computation has ended, which is what allows aliasing. */
static inline hnf_status hnf_private_fmpz_mat_form(
    fmpz_mat_t out, const fmpz_mat_t a, const hnf_options *options,
    hnf_status (*operation)(const hnf_matrix *, const hnf_options *, hnf_matrix **)) {
    hnf_fmpz_mat_view view;
    hnf_matrix *form = NULL;
    hnf_status status = hnf_fmpz_mat_view_init(&view, a);
    if (status == HNF_OK) status = operation(view.matrix, options, &form);
    hnf_fmpz_mat_view_clear(&view);
    if (status == HNF_OK) status = hnf_fmpz_mat_set(out, form);
    hnf_matrix_free(form);
    return status;
}

/* The stand-ins with options: threads, progress, a memory limit. NULL gives the defaults. */

static inline hnf_status hnf_fmpz_mat_hnf_with_options(fmpz_mat_t H, const fmpz_mat_t A,
                                                       const hnf_options *options) {
    return hnf_private_fmpz_mat_form(H, A, options, hnf_compute);
}

static inline hnf_status hnf_fmpz_mat_snf_with_options(fmpz_mat_t S, const fmpz_mat_t A,
                                                       const hnf_options *options) {
    return hnf_private_fmpz_mat_form(S, A, options, hnf_smith);
}

static inline hnf_status hnf_fmpz_mat_hnf_transform_with_options(fmpz_mat_t H, fmpz_mat_t U,
                                                                 const fmpz_mat_t A,
                                                                 const hnf_options *options) {
    hnf_fmpz_mat_view view;
    hnf_matrix *h = NULL, *u = NULL;
    hnf_status status = hnf_fmpz_mat_view_init(&view, A);
    if (status == HNF_OK) status = hnf_compute_with_transform(view.matrix, options, &h, &u);
    hnf_fmpz_mat_view_clear(&view);
    /* U is checked before H is written, so that a failure writes neither. */
    if (status == HNF_OK)
        status = hnf_private_fmpz_mat_fits(U, hnf_matrix_rows(u), hnf_matrix_cols(u));
    if (status == HNF_OK) status = hnf_fmpz_mat_set(H, h);
    if (status == HNF_OK) status = hnf_fmpz_mat_set(U, u);
    hnf_matrix_free(h);
    hnf_matrix_free(u);
    return status;
}

/* H is the Hermite form of A, and has its shape. */
static inline hnf_status hnf_fmpz_mat_hnf(fmpz_mat_t H, const fmpz_mat_t A) {
    return hnf_fmpz_mat_hnf_with_options(H, A, NULL);
}

/* U * A = H, with U square and unimodular. Unless the rows of A are independent there are many
 * such U, and this one can differ from FLINT's. */
static inline hnf_status hnf_fmpz_mat_hnf_transform(fmpz_mat_t H, fmpz_mat_t U,
                                                    const fmpz_mat_t A) {
    return hnf_fmpz_mat_hnf_transform_with_options(H, U, A, NULL);
}

/* S is the Smith form of A, and has its shape. */
static inline hnf_status hnf_fmpz_mat_snf(fmpz_mat_t S, const fmpz_mat_t A) {
    return hnf_fmpz_mat_snf_with_options(S, A, NULL);
}

#endif
