/* A module whose call of FLINT is a jump when optimised, so that no return address points to it. */

#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>

static fmpz_mat_t a, h;

/* A triangle of large integers, with the first row added to the last. */
void prepare(int order) {
    fmpz_mat_init(a, order, order);
    fmpz_mat_init(h, order, order);
    for (slong i = 0; i < order; i++) {
        for (slong j = i; j < order; j++) fmpz_set_si(fmpz_mat_entry(a, i, j), 3 + i + 7 * j % 11);
        fmpz_add(fmpz_mat_entry(a, order - 1, i), fmpz_mat_entry(a, order - 1, i),
                 fmpz_mat_entry(a, 0, i));
    }
    fmpz_mat_scalar_mul_2exp(a, a, 70);
}

void last_statement(void) { fmpz_mat_hnf(h, a); }

int is_right(void) {
    fmpz_mat_t served;
    fmpz_mat_init_set(served, a);
    fmpz_mat_hnf(served, a);
    fmpz_mat_hnf_classical(a, a);
    int right = fmpz_mat_equal(h, a) && fmpz_mat_equal(served, a);
    fmpz_mat_clear(served);
    fmpz_mat_clear(a);
    fmpz_mat_clear(h);
    return right;
}
