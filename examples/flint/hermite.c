/* libhnf on FLINT's matrices:
 *
 *     cc hermite.c $(pkg-config --cflags --libs hnf) -lflint && ./a.out
 */

#include <hnf_flint.h>

int main(void) {
    const slong entries[3][3] = {{4, 6, 2}, {0, 0, 10}, {0, 5, 3}};
    fmpz_mat_t a;
    fmpz_mat_init(a, 3, 3);
    for (slong i = 0; i < 3; i++)
        for (slong j = 0; j < 3; j++) fmpz_set_si(fmpz_mat_entry(a, i, j), entries[i][j]);

    hnf_status status = hnf_fmpz_mat_hnf(a, a); /* was: fmpz_mat_hnf(a, a); */
    if (status == HNF_OK) {
        fmpz_mat_print(a);
        putchar('\n');
    } else {
        fprintf(stderr, "%s\n", hnf_status_message(status));
    }

    fmpz_mat_clear(a);
    flint_cleanup();
    return status != HNF_OK;
}
