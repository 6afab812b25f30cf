/* hnf_flint.h gives canonical bases of kernels over Z. FLINT's contracts ask for less, which is
 * cheaper. */
#include "names.h"

/* This many more rows than columns nearly always span the whole lattice. */
enum { SPARE_ROWS = 8 };

/* X with X*B = C, for the first `count` rows B of `a` and its other rows C. */
static hnf_status solve_for_the_rest(const fmpz_mat_t a, slong count, const hnf_options *options,
                                     hnf_matrix **x)
{
    fmpz_mat_t b, c;
    hnf_fmpz_mat_view b_view, c_view = {0};

    fmpz_mat_window_init(b, a, 0, 0, count, a->c);
    fmpz_mat_window_init(c, a, count, 0, a->r, a->c);
    hnf_status status = hnf_fmpz_mat_view_init(&b_view, b);
    if (status == HNF_OK && (status = hnf_fmpz_mat_view_init(&c_view, c)) == HNF_OK)
        status = hnf_solve_left(b_view.matrix, c_view.matrix, options, x);
    hnf_fmpz_mat_view_clear(&b_view);
    hnf_fmpz_mat_view_clear(&c_view);
    fmpz_mat_window_clear(b);
    fmpz_mat_window_clear(c);
    return status;
}

/* If T is the transform of B, then [T 0; -X I] is unimodular, and takes A to B's form over zeros. */
static hnf_status transform_by_first_rows(fmpz_mat_t h, fmpz_mat_t u, const fmpz_mat_t a,
                                          slong count, const hnf_options *options)
{
    hnf_matrix *x = NULL, *form = NULL, *t = NULL;
    hnf_fmpz_mat_view view = {0};
    fmpz_mat_t b, lower;

    fmpz_mat_window_init(b, a, 0, 0, count, a->c);
    fmpz_mat_window_init(lower, u, count, 0, u->r, count);
    hnf_status status = solve_for_the_rest(a, count, options, &x);
    if (status == HNF_OK && (status = hnf_fmpz_mat_view_init(&view, b)) == HNF_OK)
        status = hnf_compute_with_transform(view.matrix, options, &form, &t);
    hnf_fmpz_mat_view_clear(&view);
    if (status == HNF_OK) {
        hnf_private_fmpz_mat_put(h, form, 0, 0);
        hnf_private_fmpz_mat_put(u, t, 0, 0);
        hnf_private_fmpz_mat_put(lower, x, 0, 0);
        for (slong i = count; i < u->r; i++) {
            fmpz *row = fmpz_mat_entry(u, i, 0);
            for (slong j = 0; j < count; j++)
                fmpz_neg(row + j, row + j);
            fmpz_set_si(row + i, 1);
        }
    }
    fmpz_mat_window_clear(b);
    fmpz_mat_window_clear(lower);
    hnf_matrix_free(x);
    hnf_matrix_free(form);
    hnf_matrix_free(t);
    return status;
}

hnf_status hermite_with_any_transform(fmpz_mat_t h, fmpz_mat_t u, const fmpz_mat_t a,
                                      const hnf_options *options)
{
    if (h->r != a->r || h->c != a->c || u->r != a->r || u->c != a->r)
        return HNF_ERROR_SHAPE;
    for (slong count = a->c + SPARE_ROWS; a->c > 0 && 3 * count <= a->r; count *= 3) {
        hnf_status status = transform_by_first_rows(h, u, a, count, options);
        if (status != HNF_ERROR_NO_SOLUTION)
            return status;
    }
    return hnf_fmpz_mat_hnf_transform_with_options(h, u, a, options);
}

/* Whether column j of an echelon form has a pivot, if the columns before it have `pivots`. */
static bool has_pivot(const fmpz_mat_t r, slong pivots, slong j)
{
    return pivots < r->r && !fmpz_is_zero(fmpz_mat_entry(r, pivots, j));
}

/* Sets `row` to those entries of row i of an echelon form that lie in columns with no pivot. */
static void copy_free_columns(fmpz *row, const fmpz_mat_t r, slong i)
{
    for (slong j = 0, pivots = 0; j < r->c; j++)
        if (has_pivot(r, pivots, j))
            pivots++;
        else
            fmpz_set(row++, fmpz_mat_entry(r, i, j));
}

/* FLINT's own basis, up to a factor: a column for each free unknown, which is -den there, or 1 if A
 * is zero. `basis` needs no more columns than that. */
hnf_status echelon_nullspace(slong *nullity, fmpz_mat_t basis, const fmpz_mat_t a,
                             const hnf_options *options)
{
    fmpz_t den = {0};
    fmpz_mat_t r;
    slong rank, n = a->c;

    fmpz_mat_init(r, a->r, n);
    hnf_status status = hnf_fmpz_mat_rref_with_options(&rank, r, den, a, options);
    if (status == HNF_OK && rank < n && (basis->r < n || basis->c < n - rank))
        status = HNF_ERROR_SHAPE;
    if (status == HNF_OK) {
        *nullity = n - rank;
        hnf_private_fmpz_mat_put(basis, NULL, 0, 0);
        if (rank > 0)
            fmpz_neg(den, den);
        for (slong j = 0, pivots = 0; j < n && rank < n; j++)
            if (has_pivot(r, pivots, j))
                copy_free_columns(fmpz_mat_entry(basis, j, 0), r, pivots++);
            else
                fmpz_set(fmpz_mat_entry(basis, j, j - pivots), den);
    }
    fmpz_mat_clear(r);
    fmpz_clear(den);
    return status;
}
