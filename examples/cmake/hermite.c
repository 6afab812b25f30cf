/* Prints a Hermite form. Without CMake:
 *
 *     cc hermite.c $(pkg-config --cflags --libs hnf) && ./a.out
 */

#include <hnf.h>

int main(void) {
    const int64_t entries[] = {4, 6, 2, 0, 0, 10, 0, 5, 3};
    hnf_matrix *a = NULL, *h = NULL;
    hnf_status status = hnf_matrix_from_int64(entries, 3, 3, 3, 1, &a);
    if (status == HNF_OK) status = hnf_compute(a, NULL, &h);
    if (status == HNF_OK) {
        printf("%zu %zu\n", hnf_matrix_rows(h), hnf_matrix_cols(h));
        for (size_t i = 0; i < 3; i++)
            for (size_t j = 0; j < 3; j++)
                gmp_printf("%Zd%c", hnf_matrix_entry(h, i, j), j < 2 ? ' ' : '\n');
    } else {
        fprintf(stderr, "%s\n", hnf_last_error());
    }
    hnf_matrix_free(h);
    hnf_matrix_free(a);
    return status != HNF_OK;
}
