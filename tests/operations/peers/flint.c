/* Reads pairs of matrices, and prints what FLINT makes of each. The second is a 1 x 1 modulus, or
 * with any argument, the right side of a rational system. */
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

static void forms(const fmpz_mat_t a, const fmpz_t modulus)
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

/* The echelon form, the inverse, a solution of A·X = B, their denominators, and the product of
 * the transpose of B with A. The denominator of an answer that does not exist is 0. */
static void fractions(const fmpz_mat_t a, const fmpz_mat_t b)
{
    slong m = fmpz_mat_nrows(a), n = fmpz_mat_ncols(a), k = fmpz_mat_ncols(b);
    fmpz_mat_t all[6];
    slong shapes[6][2] = {{m, n}, {m, n}, {n, k}, {1, 3}, {k, n}, {k, m}};
    for (int i = 0; i < 6; i++)
        fmpz_mat_init(all[i], shapes[i][0], shapes[i][1]);
    fmpz *d = fmpz_mat_entry(all[3], 0, 0);

    fmpz_mat_rref(all[0], d, a);
    if (m == n && !fmpz_mat_inv(all[1], d + 1, a))
        fmpz_zero(d + 1);
    if (!fmpz_mat_can_solve(all[2], d + 2, a, b))
        fmpz_zero(d + 2);
    fmpz_mat_transpose(all[5], b);
    fmpz_mat_mul(all[4], all[5], a);

    for (int i = 0; i < 6; i++) {
        if (i < 5)
            print(all[i]);
        fmpz_mat_clear(all[i]);
    }
}

int main(int count, char **arguments)
{
    fmpz_mat_t a, b;
    (void)arguments;
    while (scan(a) && scan(b)) {
        if (count > 1)
            fractions(a, b);
        else
            forms(a, fmpz_mat_entry(b, 0, 0));
        fmpz_mat_clear(a);
        fmpz_mat_clear(b);
    }
    return 0;
}
