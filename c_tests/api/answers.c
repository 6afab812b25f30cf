/* Each function reaches its operation, with its arguments and results in their places. */
#include "support.h"
#include <math.h>

static hnf_matrix *inputs[64];
static size_t input_count;

/* A matrix that lives until the program ends. */
#define INPUT(...) kept(MATRIX(__VA_ARGS__))
static hnf_matrix *kept(hnf_matrix *m)
{
    EXPECT(input_count < COUNT(inputs));
    return inputs[input_count++] = m;
}

/* Frees the result. */
#define IS(result, ...) EXPECT(equal_and_free(result, MATRIX(__VA_ARGS__)))

static void rational_answers(void)
{
    hnf_matrix *a = INPUT(2, 2, 2, 1, 0, 3), *flat = INPUT(2, 3, 2, 4, 1, 4, 8, 2), *x, *d;

    OK(hnf_multiply(a, flat, NULL, &x));
    IS(x, 2, 3, 8, 16, 4, 12, 24, 6);
    OK(hnf_inverse(a, NULL, &x, &d));
    IS(x, 2, 2, 3, -1, 0, 2), IS(d, 1, 1, 6);
    OK(hnf_rref(flat, NULL, &x, &d));
    IS(x, 2, 3, 2, 4, 1, 0, 0, 0), IS(d, 1, 1, 2);
    OK(hnf_solve_right_rational(flat, INPUT(2, 1, 3, 6), NULL, &x, &d));
    IS(x, 3, 1, 3, 0, 0), IS(d, 1, 1, 2);
    OK(hnf_solve_left_rational(a, INPUT(1, 2, 1, 1), NULL, &x, &d));
    IS(x, 1, 2, 3, 1), IS(d, 1, 1, 6);
}

static void lattice_arithmetic(void)
{
    hnf_matrix *a = INPUT(2, 2, 2, 4, 2, 1), *x;

    OK(hnf_remainder(a, INPUT(2, 2, 5, 7, 4, 5), NULL, &x));
    IS(x, 2, 2, 1, 2, 0, 0);
    OK(hnf_intersection(a, INPUT(1, 2, 1, 0), NULL, &x));
    IS(x, 1, 2, 6, 0);
}

static void no_solution_says_why(void)
{
    hnf_matrix *a = INPUT(2, 2, 2, 4, 4, 8), *b = INPUT(2, 2, 2, 4, 1, 2), *x, *d;

    GIVES(HNF_ERROR_NO_SOLUTION, hnf_solve_left(a, b, NULL, &x));
    EXPECT(hnf_last_right_side() == 1 && hnf_last_has_rational_solution());
    GIVES(HNF_ERROR_NO_SOLUTION, hnf_solve_right(a, b, NULL, &x));
    EXPECT(hnf_last_right_side() == 0 && !hnf_last_has_rational_solution());
    GIVES(HNF_ERROR_NO_SOLUTION, hnf_solve_right_rational(a, INPUT(2, 2, 1, 1, 2, 3), NULL, &x, &d));
    EXPECT(hnf_last_right_side() == 1 && !hnf_last_has_rational_solution());
    GIVES(HNF_ERROR_SINGULAR, hnf_inverse(a, NULL, &x, &d));
    EXPECT(hnf_last_right_side() == SIZE_MAX && !hnf_last_has_rational_solution());
}

static void modulo_a_number(void)
{
    hnf_matrix *a = INPUT(2, 3, 2, 0, 0, 0, 12, 0), *four = INPUT(1, 1, 4), *x;
    size_t rank;

    OK(hnf_rank_modulo(a, hnf_matrix_entry(four, 0, 0), NULL, &rank));
    EXPECT(rank == 1);
    OK(hnf_invariant_factors_modulo(a, hnf_matrix_entry(four, 0, 0), NULL, &x));
    IS(x, 1, 2, 2, 0);
    OK(hnf_solve_left_modulo(INPUT(1, 2, 1, 1), INPUT(1, 2, 2, 3), INPUT(1, 2, 3, 5), NULL, &x));
    IS(x, 1, 1, 8);
    OK(hnf_solve_right_modulo(a, INPUT(2, 1, 6, 4), four, NULL, &x));
    IS(x, 3, 1, 1, 0, 0);
    GIVES(HNF_ERROR_NO_SOLUTION, hnf_solve_right_modulo(a, INPUT(2, 2, 0, 1, 0, 0), four, NULL, &x));
    EXPECT(hnf_last_right_side() == 1 && !hnf_last_has_rational_solution());
}

static void homology_of_a_projective_plane(void)
{
    /* Two vertices, two edges between them, and a face that goes round both twice. */
    const hnf_matrix *maps[] = {INPUT(2, 2, -1, 1, 1, -1), INPUT(1, 2, 2, 2)};
    mpz_srcptr two = hnf_matrix_entry(maps[1], 0, 0);
    hnf_matrix *torsion[3], *cycles[3];
    size_t free_rank[3];

    OK(hnf_homology(maps[1], maps[0], NULL, torsion, free_rank));
    IS(torsion[0], 1, 1, 2), EXPECT(free_rank[0] == 0);
    OK(hnf_homology_with_cycles(maps[1], maps[0], NULL, torsion, free_rank, cycles));
    IS(torsion[0], 1, 1, 2), IS(cycles[0], 1, 2, 1, 1);

    OK(hnf_homology_of_complex(maps, 2, NULL, NULL, torsion, free_rank, NULL));
    for (size_t k = 0; k < 3; k++)
        EXPECT(hnf_matrix_cols(kept(torsion[k])) == (k == 1) && free_rank[k] == (k == 0));
    OK(hnf_homology_of_complex(maps, 2, two, NULL, torsion, free_rank, cycles));
    for (size_t k = 0; k < 3; k++)
        IS(torsion[k], 1, 1, 2), EXPECT(free_rank[k] == 0);
    EXPECT(hnf_matrix_count_nonzeros(kept(cycles[0])) == 1);
    IS(cycles[1], 1, 2, 1, 1), IS(cycles[2], 1, 1, 1);
}

static void reduction(void)
{
    hnf_matrix *g = INPUT(2, 2, 101, 10, 10, 1), *r, *u;
    double profile[3];

    OK(hnf_lll_gram(g, NULL, &r, &u));
    IS(r, 2, 2, 1, 0, 0, 1);
    EXPECT(hnf_matrix_count_nonzeros(kept(u)) == 3);
    OK(hnf_close_vectors(INPUT(2, 2, 10, 0, 1000, 10), INPUT(1, 2, 21, 38), NULL, &r));
    IS(r, 1, 2, 20, 40);
    OK(hnf_gram_schmidt_profile(INPUT(3, 2, 8, 0, 3, 0, 5, 2), NULL, profile));
    EXPECT(fabs(profile[0] - 3) < 1e-8 && profile[1] == -INFINITY && fabs(profile[2] - 1) < 1e-8);
    GIVES(HNF_ERROR_NOT_SYMMETRIC, hnf_lll_gram(INPUT(2, 2, 2, 1, 0, 2), NULL, &r, &u));
    GIVES(HNF_ERROR_NOT_SEMIDEFINITE, hnf_lll_gram(INPUT(2, 2, 1, 2, 2, 1), NULL, &r, &u));
}

int main(void)
{
    rational_answers();
    lattice_arithmetic();
    no_solution_says_why();
    modulo_a_number();
    homology_of_a_projective_plane();
    reduction();
    while (input_count > 0)
        hnf_matrix_free(inputs[--input_count]);
    return 0;
}
