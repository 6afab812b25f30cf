/* Each function reaches its operation, with its arguments and results in their places. */
#include "support.h"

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

int main(void)
{
    rational_answers();
    lattice_arithmetic();
    no_solution_says_why();
    while (input_count > 0)
        hnf_matrix_free(inputs[--input_count]);
    return 0;
}
