/* A program that names none of the drop-in's functions. FLINT's own code calls fmpz_mat_solve. */

#include <flint/fmpq_mat.h>

int main(void) {
    fmpq_mat_t a, x;
    fmpq_mat_init(a, 4, 4);
    fmpq_mat_init(x, 4, 4);
    fmpq_mat_one(a);
    return !fmpq_mat_solve_fraction_free(x, a, a);
}
