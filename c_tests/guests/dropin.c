/* A program that knows FLINT alone, to be linked after the drop-in or run with it preloaded. */

#include <string.h>

#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>

/* FLINT has these from 3.5 on. */
__attribute__((weak)) void fmpz_mat_snf_transform(fmpz_mat_t, fmpz_mat_t, fmpz_mat_t,
                                                  const fmpz_mat_t);
__attribute__((weak)) slong fmpz_mat_elementary_divisors(fmpz *, const fmpz_mat_t);

#define CALL(name, ...) name(__VA_ARGS__)
#define CALL_FOR(result, name, ...) (result = name(__VA_ARGS__))
#define HAS(name) (name != NULL)
#include "flint_checks.h"

/* With `a` as a window, and outputs that hold long entries. Clears nothing of `a`. */
static void expect_results_for(const fmpz_mat_t a) {
    slong m = fmpz_mat_nrows(a), n = fmpz_mat_ncols(a);
    fmpz_mat_t whole, in, out, u;
    fmpz_mat_init(whole, m + 1, 2 * n + m + 1);
    fmpz_mat_randbits(whole, state, 70);
    fmpz_mat_window_init(in, whole, 1, 1, 1 + m, 1 + n);
    fmpz_mat_window_init(out, whole, 1, 1 + n, 1 + m, 1 + 2 * n);
    fmpz_mat_window_init(u, whole, 1, 1 + 2 * n, 1 + m, 1 + 2 * n + m);
    fmpz_mat_set(in, a);
    expect_flints_results(in, out, u);
    fmpz_mat_window_clear(in);
    fmpz_mat_window_clear(out);
    fmpz_mat_window_clear(u);
    fmpz_mat_clear(whole);
}

/* Large enough for libhnf. If the first `even` rows are doubled, they span too small a lattice. */
static void larger(slong rows, slong cols, slong rank, flint_bitcnt_t bits, slong even) {
    fmpz_mat_t a, left, right;
    fmpz_mat_init(a, rows, cols);
    fmpz_mat_init(left, rows, rank);
    fmpz_mat_init(right, rank, cols);
    fmpz_mat_randbits(left, state, bits);
    fmpz_mat_randbits(right, state, 2);
    fmpz_mat_mul(a, left, right);
    for (slong i = 0; i < even; i++)
        for (slong j = 0; j < cols; j++)
            fmpz_mul_ui(fmpz_mat_entry(a, i, j), fmpz_mat_entry(a, i, j), 2);
    expect_results_for(a);
    if (rows < 50) expect_the_other_contracts(a);
    fmpz_mat_clear(a);
    fmpz_mat_clear(left);
    fmpz_mat_clear(right);
}

/* libhnf proves eta = 0.51 and no less, so FLINT must take this call. */
static void a_stricter_eta(void) {
    fmpz_mat_t a;
    fmpz_mat_init(a, 2, 2);
    fmpz_set_si(fmpz_mat_entry(a, 0, 0), 1000);
    fmpz_set_si(fmpz_mat_entry(a, 1, 0), 504);
    fmpz_set_si(fmpz_mat_entry(a, 1, 1), 5000);
    reduction(a, Z_BASIS, 0.501);
    fmpz_mat_clear(a);
}

/* The argument picks the cases: "small" ones, "large" ones, or "eta". */
int main(int argc, char **argv) {
    flint_rand_init(state);
    EXPECT(argc == 2);
    if (strcmp(argv[1], "small") == 0) {
        any_shape_and_rank();
        windows_leave_their_surroundings_alone();
        the_other_operations();
        larger(30, 2, 2, 64, 0);
    } else if (strcmp(argv[1], "large") == 0) {
        larger(32, 32, 32, 2, 0);
        larger(32, 40, 5, 64, 0);
        larger(60, 60, 3, 2, 0);
        for (slong even = 0; even <= 60; even += 30) larger(130, 2, 2, 64, even);
    } else {
        a_stricter_eta();
    }
    flint_rand_clear(state);
    flint_cleanup();
    printf("agrees with FLINT\n");
    return 0;
}
