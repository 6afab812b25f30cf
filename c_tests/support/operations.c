/* The table of operations. Kernels and saturation get half of a dense square matrix, so that they
 * have work. */
#include "support.h"

#define OPERATION(name) \
    static hnf_status name(const hnf_matrix *a, const hnf_options *o, hnf_matrix *out[OUTPUTS])

typedef hnf_status unary(const hnf_matrix *, const hnf_options *, hnf_matrix **);

static const mp_limb_t modulus_limb = 720720;
static const mpz_t modulus = MPZ_ROINIT_N((mp_limb_t *)&modulus_limb, 1);

/* A view of the top left of an owned matrix, which is stored row after row. */
static hnf_matrix *corner(const hnf_matrix *a, size_t rows, size_t cols)
{
    hnf_matrix *view;
    OK(hnf_matrix_view_mpz(hnf_matrix_entry(a, 0, 0), rows, cols, (ptrdiff_t)hnf_matrix_cols(a), 1,
                           &view));
    return view;
}

/* A view with the modulus in every place. */
static hnf_matrix *constant(size_t rows, size_t cols)
{
    hnf_matrix *view;
    OK(hnf_matrix_view_mpz(modulus, rows, cols, 0, 0, &view));
    return view;
}

static hnf_status freeing(hnf_matrix *m, hnf_status status)
{
    hnf_matrix_free(m);
    return status;
}

static hnf_status on_part(unary *run, size_t row_share, size_t col_share, const hnf_matrix *a,
                          const hnf_options *o, hnf_matrix **out)
{
    if (hnf_matrix_is_sparse(a) || hnf_matrix_rows(a) != hnf_matrix_cols(a))
        return run(a, o, out);
    hnf_matrix *part = corner(a, hnf_matrix_rows(a) / row_share, hnf_matrix_cols(a) / col_share);
    return freeing(part, run(part, o, out));
}

/* Hands on a number that was SIZE_MAX before the call, if the call wrote it. */
static hnf_status number(hnf_status status, size_t value, hnf_matrix **out)
{
    if (value != SIZE_MAX)
        *out = MATRIX(1, 1, (int64_t)value);
    return status;
}

OPERATION(compute) { return hnf_compute(a, o, out); }
OPERATION(compute_wide) { return on_part(hnf_compute, 2, 1, a, o, out); }
OPERATION(compute_tall) { return on_part(hnf_compute, 1, 2, a, o, out); }
OPERATION(transform) { return hnf_compute_with_transform(a, o, out, out + 1); }
OPERATION(modulo) { return hnf_compute_modulo(a, modulus, o, out); }
OPERATION(diagonal) { return hnf_hermite_diagonal(a, o, out); }
OPERATION(determinant) { return hnf_determinant(a, o, out); }
OPERATION(smith) { return hnf_smith(a, o, out); }
OPERATION(smith_transforms) { return hnf_smith_with_transforms(a, o, out, out + 1, out + 2); }
OPERATION(smith_inverses)
{
    return hnf_smith_with_inverses(a, o, out, out + 1, out + 2, out + 3, out + 4);
}
OPERATION(factors) { return hnf_invariant_factors(a, o, out); }
OPERATION(massager) { return hnf_smith_massager(a, o, out, out + 1); }
OPERATION(left_kernel) { return on_part(hnf_left_kernel, 1, 2, a, o, out); }
OPERATION(right_kernel) { return on_part(hnf_right_kernel, 2, 1, a, o, out); }
OPERATION(saturation) { return on_part(hnf_saturation, 2, 1, a, o, out); }
OPERATION(solve_left) { return hnf_solve_left(a, a, o, out); }
OPERATION(solve_right) { return hnf_solve_right(a, a, o, out); }
OPERATION(howell) { return hnf_howell_form(a, modulus, o, out); }
OPERATION(left_kernel_modulo) { return hnf_left_kernel_modulo(a, modulus, o, out); }
OPERATION(right_kernel_modulo) { return hnf_right_kernel_modulo(a, modulus, o, out); }

OPERATION(lll) { return hnf_lll(a, o, out); }
OPERATION(lll_transform) { return hnf_lll_with_transform(a, o, out, out + 1); }

OPERATION(inverse) { return hnf_inverse(a, o, out, out + 1); }
OPERATION(rref) { return hnf_rref(a, o, out, out + 1); }
OPERATION(solve_rational) { return hnf_solve_right_rational(a, a, o, out, out + 1); }
OPERATION(remainders) { return hnf_remainder(a, a, o, out); }
OPERATION(intersection) { return hnf_intersection(a, a, o, out); }

OPERATION(multiply)
{
    hnf_matrix *b = constant(hnf_matrix_cols(a), hnf_matrix_cols(a));
    return freeing(b, hnf_multiply(a, b, o, out));
}

OPERATION(denominator)
{
    hnf_matrix *moduli = constant(1, hnf_matrix_cols(a));
    return freeing(moduli, hnf_minimal_denominator(a, moduli, o, out));
}

OPERATION(factors_modulo) { return hnf_invariant_factors_modulo(a, modulus, o, out); }

OPERATION(solve_modulo)
{
    hnf_matrix *moduli = constant(1, 1);
    return freeing(moduli, hnf_solve_left_modulo(a, a, moduli, o, out));
}

OPERATION(rank_modulo)
{
    size_t found = SIZE_MAX;
    hnf_status status = hnf_rank_modulo(a, modulus, o, &found);
    return number(status, found, out);
}

OPERATION(homology)
{
    size_t free_ranks[2];
    return hnf_homology_of_complex(&a, 1, NULL, o, out, free_ranks, out + 2);
}

OPERATION(lll_close_vectors) { return hnf_close_vectors(a, a, o, out); }

/* The Gram matrix of the whole input would take more memory than the tests allow the call. This is
 * that of 24 fixed vectors. */
OPERATION(lll_gram)
{
    enum { N = 24 };
    hnf_matrix *vectors = random_matrix(N, N, 40), *transposed;

    (void)a;
    OK(hnf_matrix_view_mpz(hnf_matrix_entry(vectors, 0, 0), N, N, 1, N, &transposed));
    hnf_matrix *g = product(vectors, transposed);
    hnf_matrix_free(transposed);
    hnf_matrix_free(vectors);
    return freeing(g, hnf_lll_gram(g, o, out, out + 1));
}

OPERATION(profile)
{
    size_t rows = hnf_matrix_rows(a);
    double *logarithms = malloc(rows * sizeof *logarithms);
    hnf_status status = hnf_gram_schmidt_profile(a, o, logarithms);
    free(logarithms);
    return number(status, status == HNF_OK ? rows : SIZE_MAX, out);
}

OPERATION(rank)
{
    size_t found = SIZE_MAX;
    hnf_status status = hnf_rank(a, o, &found);
    return number(status, found, out);
}

OPERATION(cokernel)
{
    size_t free_rank;
    return hnf_cokernel(a, o, out, &free_rank);
}

OPERATION(cokernel_map)
{
    size_t free_rank;
    return hnf_cokernel_with_map(a, o, out, &free_rank, out + 1);
}

OPERATION(pivots)
{
    size_t found = SIZE_MAX, *places = malloc(hnf_matrix_rows(a) * sizeof *places);
    hnf_status status = hnf_pivots(a, o, &found, places);
    free(places);
    return number(status, found, out);
}

/* The identity is a Hermite form, so only a computation can tell that it is the wrong one. */
OPERATION(check)
{
    size_t n = hnf_matrix_rows(a);
    mpz_t *band = malloc(2 * n * sizeof *band);
    static const mp_limb_t one = 1;
    hnf_matrix *identity = NULL;
    int answer = -1;

    for (size_t k = 0; k < 2 * n; k++)
        mpz_roinit_n(band[k], &one, k == n);
    hnf_status status = hnf_matrix_view_mpz(band[n], n, n, -1, 1, &identity);
    if (status == HNF_OK)
        status = hnf_is_hermite_form_of(identity, a, o, &answer);
    hnf_matrix_free(identity);
    free(band);
    return number(status, (size_t)answer, out);
}

#define ROW(name) {#name, name}
const operation operations[] = {
    ROW(compute), ROW(compute_wide), ROW(compute_tall), ROW(transform), ROW(modulo), ROW(diagonal),
    ROW(determinant), ROW(smith), ROW(smith_transforms), ROW(smith_inverses), ROW(factors),
    ROW(massager), ROW(left_kernel), ROW(right_kernel), ROW(saturation), ROW(solve_left),
    ROW(solve_right), ROW(howell), ROW(left_kernel_modulo), ROW(right_kernel_modulo),
    ROW(denominator), ROW(rank), ROW(pivots), ROW(check), ROW(cokernel), ROW(cokernel_map),
    ROW(lll), ROW(lll_transform), ROW(multiply), ROW(inverse), ROW(rref), ROW(solve_rational),
    ROW(remainders), ROW(intersection),
    ROW(factors_modulo), ROW(solve_modulo), ROW(rank_modulo),
    ROW(homology),
    ROW(lll_close_vectors), ROW(lll_gram), ROW(profile),
};
const size_t operation_count = COUNT(operations);

hnf_status attempt(const operation *op, const hnf_matrix *a, const hnf_options *o)
{
    hnf_matrix *out[OUTPUTS] = {UNTOUCHED, UNTOUCHED, UNTOUCHED, UNTOUCHED, UNTOUCHED};
    hnf_status status = op->run(a, o, out);

    EXPECT(status != HNF_OK || out[0] != UNTOUCHED);
    for (size_t k = 0; k < OUTPUTS; k++)
        if (out[k] != UNTOUCHED) {
            EXPECT(status == HNF_OK);
            hnf_matrix_free(out[k]);
        }
    return status;
}
