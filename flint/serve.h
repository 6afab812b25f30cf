/* Taking a call to libhnf, which is loaded when it is first needed. */
#ifndef SERVE_H
#define SERVE_H

#include "dropin.h"

/* A call goes to libhnf in attempts, since a signal ends one. It starts as zeros. */
typedef struct {
    hnf_options *options;
    /* The signals whose handlers have returned, and until when those do not end an attempt. */
    unsigned harmless;
    double start, patient_until;
} call;

/* Each start is followed by an end, which is true if there must be another attempt. */
hnf_status start_attempt(call *c, const flint *f);
bool end_attempt(call *c, hnf_status status);

/* bases.c: two calls whose bases differ from those of hnf_flint.h. */
hnf_status hermite_with_any_transform(fmpz_mat_t h, fmpz_mat_t u, const fmpz_mat_t a,
                                      const hnf_options *options);
hnf_status echelon_nullspace(slong *nullity, fmpz_mat_t basis, const fmpz_mat_t a,
                             const hnf_options *options);

#define LIBHNF_FUNCTIONS(X)                                                                        \
    X(hnf_status_message) X(hnf_matrix_view_mpz) X(hnf_matrix_free) X(hnf_matrix_rows)             \
    X(hnf_matrix_cols) X(hnf_matrix_entry) X(hnf_matrix_next_nonzero) X(hnf_options_new)           \
    X(hnf_options_free) X(hnf_options_set_threads) X(hnf_options_set_progress)                     \
    X(hnf_options_set_lll_delta) X(hnf_compute) X(hnf_compute_with_transform)                      \
    X(hnf_compute_modulo) X(hnf_howell_form) X(hnf_smith_with_transforms) X(hnf_invariant_factors) \
    X(hnf_determinant) X(hnf_rank) X(hnf_solve_left) X(hnf_solve_right_rational) X(hnf_inverse)    \
    X(hnf_rref) X(hnf_multiply) X(hnf_lll) X(hnf_lll_with_transform) X(hnf_lll_gram)

#define AS_POINTER(name) __typeof__(name) *name;
extern struct libhnf { LIBHNF_FUNCTIONS(AS_POINTER) } libhnf;

/* The FLINT of this thread's attempt. */
extern _Thread_local __attribute__((tls_model("initial-exec"))) const flint *serving;

#endif
