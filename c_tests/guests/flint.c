/* hnf_flint.h against FLINT's own functions. Also compiled as C++. */

/* Before gmp.h: the order in which FLINT 3 leaves out its mpz_t functions. */
#include <flint/fmpz_mat.h>

#include <hnf_flint.h>

#define CALL(name, ...) EXPECT(hnf_##name(__VA_ARGS__) == HNF_OK)
#define CALL_FOR(result, name, ...) CALL(name, &result, __VA_ARGS__)
#define HAS(name) 1
#include "flint_checks.h"

static void a_view_shares_limbs_and_is_exact_at_the_word_limit(void) {
    const slong edges[] = {0, 1, -1, COEFF_MAX, COEFF_MIN, COEFF_MAX + 1, COEFF_MIN - 1, WORD_MIN};
    fmpz_mat_t a;
    fmpz_mat_init(a, 1, 8);
    for (slong j = 0; j < 8; j++) fmpz_set_si(fmpz_mat_entry(a, 0, j), edges[j]);
    hnf_fmpz_mat_view view;
    EXPECT(hnf_fmpz_mat_view_init(&view, a) == HNF_OK);
    for (slong j = 0; j < 8; j++) {
        mpz_srcptr seen = hnf_matrix_entry(view.matrix, 0, (size_t)j);
        EXPECT(mpz_cmp_si(seen, edges[j]) == 0);
        if (j >= 5) EXPECT(mpz_limbs_read(seen) == COEFF_TO_PTR(*fmpz_mat_entry(a, 0, j))->_mp_d);
    }
    hnf_fmpz_mat_view_clear(&view);
    fmpz_mat_clear(a);
}

static void a_failure_writes_nothing(void) {
    fmpz_mat_t a, h, u, wrong;
    fmpz_mat_init(a, 30, 20);
    fmpz_mat_init(h, 30, 20);
    fmpz_mat_init(u, 30, 30);
    fmpz_mat_init(wrong, 20, 30);
    fmpz_mat_one(a);
    EXPECT(hnf_fmpz_mat_hnf(wrong, a) == HNF_ERROR_SHAPE);
    EXPECT(hnf_fmpz_mat_snf(wrong, a) == HNF_ERROR_SHAPE);
    EXPECT(hnf_fmpz_mat_hnf_transform(h, wrong, a) == HNF_ERROR_SHAPE);
    EXPECT(hnf_fmpz_mat_hnf_transform(wrong, u, a) == HNF_ERROR_SHAPE);
    EXPECT(hnf_fmpz_mat_hnf(h, NULL) == HNF_ERROR_NULL_POINTER);
    EXPECT(hnf_fmpz_mat_hnf_transform(h, NULL, a) == HNF_ERROR_NULL_POINTER);

    int solved = -1;
    fmpz_t den = {0};
    fmpz_lll_t too_strict;
    fmpz_lll_context_init(too_strict, 0.99, 0.501, Z_BASIS, APPROX);
    EXPECT(hnf_fmpz_mat_hnf_modular(h, a, den) == HNF_ERROR_INVALID_ARGUMENT);
    EXPECT(hnf_fmpz_mat_solve(&solved, wrong, den, a, u) == HNF_ERROR_SHAPE && solved == -1);
    EXPECT(hnf_fmpz_mat_inv(&solved, h, den, a) == HNF_ERROR_SHAPE && solved == -1);
    EXPECT(hnf_fmpz_lll(a, NULL, too_strict) == HNF_ERROR_INVALID_ARGUMENT);

    hnf_options *options;
    EXPECT(hnf_options_new(&options) == HNF_OK);
    EXPECT(hnf_options_set_memory_limit(options, 1) == HNF_OK);
    EXPECT(hnf_fmpz_mat_hnf_with_options(h, a, options) == HNF_ERROR_MEMORY_LIMIT);
    EXPECT(hnf_fmpz_mat_snf_with_options(h, a, options) == HNF_ERROR_MEMORY_LIMIT);
    EXPECT(hnf_fmpz_mat_hnf_transform_with_options(h, u, a, options) == HNF_ERROR_MEMORY_LIMIT);
    hnf_options_free(options);

    EXPECT(fmpz_mat_is_zero(h) && fmpz_mat_is_zero(u) && fmpz_mat_is_zero(wrong));
    fmpz_mat_clear(a);
    fmpz_mat_clear(h);
    fmpz_mat_clear(u);
    fmpz_mat_clear(wrong);
}

int main(void) {
    flint_rand_init(state);
    any_shape_and_rank();
    windows_leave_their_surroundings_alone();
    the_other_operations();
    a_view_shares_limbs_and_is_exact_at_the_word_limit();
    a_failure_writes_nothing();
    flint_rand_clear(state);
    flint_cleanup();
    printf("agrees with FLINT %s\n", flint_version);
    return 0;
}
