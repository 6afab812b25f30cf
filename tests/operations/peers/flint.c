/* Reads pairs of a matrix and a 1 x 1 modulus, and prints what FLINT makes of each. */
#include <stdio.h>

#include <flint/fmpz_mat.h>

static void print(const fmpz_mat_t a)
{
    fmpz_mat_print(a);
    putchar('\n');
}

static int scan(fmpz_mat_t a)
{
    long rows, cols;
    if (scanf("%ld %ld", &rows, &cols) != 2)
        return 0;
    fmpz_mat_init(a, rows, cols);
    for (long k = 0; k < rows * cols; k++)
        fmpz_read(fmpz_mat_entry(a, k / cols, k % cols));
    return 1;
}

static void answer(const fmpz_mat_t a, const fmpz_t modulus)
{
    slong m = fmpz_mat_nrows(a), n = fmpz_mat_ncols(a);
    fmpz_mat_t h, u, s, numbers, howell;
    fmpz_mat_init(h, m, n);
    fmpz_mat_init(u, m, m);
    fmpz_mat_init(s, m, n);
    fmpz_mat_init(numbers, 1, 2);
    /* The Howell form needs at least as many rows as columns. */
    fmpz_mat_init(howell, FLINT_MAX(m, n), n);

    fmpz_mat_hnf(h, a);
    print(h);
    /* FLINT's Smith form swells on some small matrices, but not on their Hermite forms. */
    fmpz_mat_snf(s, h);
    print(s);
    fmpz_mat_hnf_transform(h, u, a);
    print(u);

    fmpz_set_si(fmpz_mat_entry(numbers, 0, 0), fmpz_mat_rank(a));
    if (m == n)
        fmpz_mat_det(fmpz_mat_entry(numbers, 0, 1), a);
    print(numbers);

    for (slong k = 0; k < m * n; k++)
        fmpz_mod(fmpz_mat_entry(howell, k / n, k % n), fmpz_mat_entry(a, k / n, k % n), modulus);
    fmpz_mat_howell_form_mod(howell, modulus);
    print(howell);

    fmpz_mat_clear(h);
    fmpz_mat_clear(u);
    fmpz_mat_clear(s);
    fmpz_mat_clear(numbers);
    fmpz_mat_clear(howell);
}

int main(void)
{
    fmpz_mat_t a, modulus;
    while (scan(a) && scan(modulus)) {
        answer(a, fmpz_mat_entry(modulus, 0, 0));
        fmpz_mat_clear(a);
        fmpz_mat_clear(modulus);
    }
    return 0;
}
