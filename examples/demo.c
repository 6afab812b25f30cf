/* The Hermite form of two matrices held in the program's own mpz_t arrays: `make demo`. */
#include <hnf.h>
#include <stdlib.h>
#include <time.h>

static void check(hnf_status status)
{
    if (status != HNF_OK) {
        fprintf(stderr, "demo: %s\n", hnf_last_error());
        exit(1);
    }
}

static void print(const char *title, const hnf_matrix *m)
{
    puts(title);
    for (size_t i = 0; i < hnf_matrix_rows(m); i++) {
        for (size_t j = 0; j < hnf_matrix_cols(m); j++)
            gmp_printf("%5Zd", hnf_matrix_entry(m, i, j));
        putchar('\n');
    }
}

/* The first example of Birmpilis, Labahn and Storjohann. */
static void small(void)
{
    const int values[16] = {-13, 10, -20, 27, 27, 30, 15, 30, 0, 15, 15, 6, -21, 0, -15, 9};
    mpz_t entries[16];
    hnf_matrix *a, *h, *factors;

    for (size_t k = 0; k < 16; k++)
        mpz_init_set_si(entries[k], values[k]);
    check(hnf_matrix_view_mpz(entries[0], 4, 4, 4, 1, &a));
    check(hnf_compute(a, NULL, &h));
    check(hnf_invariant_factors(a, NULL, &factors));
    print("The matrix", a);
    print("has the Hermite form", h);
    print("and the invariant factors", factors);

    hnf_matrix_free(factors);
    hnf_matrix_free(h);
    hnf_matrix_free(a);
    for (size_t k = 0; k < 16; k++)
        mpz_clear(entries[k]);
}

/* Entry (i, j) is i^j mod n. For a prime n, about half of the invariant factors are above 1. */
static void large(size_t n)
{
    mpz_t *entries = malloc(n * n * sizeof *entries), index;
    hnf_matrix *a, *h;
    size_t nontrivial = 0;

    if (!entries)
        exit(1);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0, power = 1; j < n; j++, power = power * i % n)
            mpz_init_set_ui(entries[i * n + j], power);
    check(hnf_matrix_view_mpz(entries[0], n, n, (ptrdiff_t)n, 1, &a));
    clock_t start = clock();
    check(hnf_compute(a, NULL, &h));
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;

    mpz_init_set_ui(index, 1);
    for (size_t i = 0; i < n; i++) {
        nontrivial += mpz_cmp_ui(hnf_matrix_entry(h, i, i), 1) > 0;
        mpz_mul(index, index, hnf_matrix_entry(h, i, i));
    }
    printf("\nThe %zu x %zu matrix of i^j mod %zu: Hermite form proven in %.3f s on one thread.\n",
           n, n, n, seconds);
    printf("%zu diagonal entries are above 1, and their product has %zu bits.\n", nontrivial,
           mpz_sizeinbase(index, 2));

    mpz_clear(index);
    hnf_matrix_free(h);
    hnf_matrix_free(a);
    for (size_t k = 0; k < n * n; k++)
        mpz_clear(entries[k]);
    free(entries);
}

int main(int argc, char **argv)
{
    int n = argc > 1 ? atoi(argv[1]) : 401;

    if (n < 1 || n > 10000) {
        fputs("usage: demo [N], for a prime N below 10000\n", stderr);
        return 2;
    }
    small();
    large((size_t)n);
    return 0;
}
