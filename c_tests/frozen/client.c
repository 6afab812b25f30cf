/* A program written against version 0.1, which every later library must run and every later header
 * must compile. It shares no code with the other tests. Never change it: add another beside it. */
#include <hnf.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) expect(!!(condition), __LINE__)
#define OK(call) EXPECT((call) == HNF_OK)

static void expect(int holds, int line)
{
    if (!holds) {
        fprintf(stderr, "client.c:%d failed; last error: %s\n", line, hnf_last_error());
        exit(1);
    }
}

static hnf_matrix *parse(const char *text)
{
    hnf_matrix *m = NULL;
    OK(hnf_matrix_read_string(text, strlen(text), NULL, &m, NULL));
    return m;
}

/* Whether `m` is this matrix in the plain format, with '|' for each line's end. Frees `m`. */
static int is(hnf_matrix *m, const char *wanted)
{
    char *text = NULL;
    OK(hnf_matrix_write_string(m, HNF_FORMAT_PLAIN, &text));
    for (char *c = text; *c; c++, wanted++) {
        /* Spaces at the end of a size line mark it as one. */
        if (c[strspn(c, " ")] == '\n')
            c += strspn(c, " ");
        if (*wanted != (*c == '\n' ? '|' : *c)) {
            fputs(text, stderr);
            return 0;
        }
    }
    hnf_string_free(text);
    hnf_matrix_free(m);
    return *wanted == 0;
}

/* Frees `b` alone. */
static hnf_matrix *times(const hnf_matrix *a, hnf_matrix *b)
{
    hnf_matrix *c = NULL;
    OK(hnf_matrix_new(hnf_matrix_rows(a), hnf_matrix_cols(b), &c));
    for (size_t i = 0; i < hnf_matrix_rows(a); i++)
        for (size_t j = 0; j < hnf_matrix_cols(b); j++)
            for (size_t k = 0; k < hnf_matrix_cols(a); k++)
                mpz_addmul(hnf_matrix_entry_mut(c, i, j), hnf_matrix_entry(a, i, k),
                           hnf_matrix_entry(b, k, j));
    hnf_matrix_free(b);
    return c;
}

static const char paper_form[] = "4 4|1 5 5 0|0 15 0 15|0 0 15 12|0 0 0 21|";
static const char paper_smith[] = "4 4|1 0 0 0|0 3 0 0|0 0 15 0|0 0 0 105|";
static const char identity[] = "4 4|1 0 0 0|0 1 0 0|0 0 1 0|0 0 0 1|";

static void hermite(const hnf_matrix *a, const hnf_options *o)
{
    hnf_matrix *h, *u, *copy;
    int answer = -1;

    OK(hnf_compute(a, o, &h));
    OK(hnf_is_hermite_form(h, o, &answer));
    EXPECT(answer == 1);
    OK(hnf_is_hermite_form(a, o, &answer));
    EXPECT(answer == 0);
    OK(hnf_is_hermite_form_of(h, a, o, &answer));
    EXPECT(answer == 1);
    OK(hnf_is_hermite_form_of(a, h, o, &answer));
    EXPECT(answer == 0 && is(h, paper_form));

    OK(hnf_compute_with_transform(a, o, &h, &u));
    OK(hnf_matrix_clone(a, &copy));
    EXPECT(is(h, paper_form) && is(times(u, copy), paper_form));
    hnf_matrix_free(u);
    OK(hnf_hermite_diagonal(a, o, &h));
    EXPECT(is(h, "1 4|1 15 15 21|"));
    OK(hnf_determinant(a, o, &u));
    mpz_neg(hnf_matrix_entry_mut(u, 0, 0), hnf_matrix_entry(u, 0, 0));
    OK(hnf_compute_modulo(a, hnf_matrix_entry(u, 0, 0), o, &h));
    EXPECT(is(u, "1 1|4725|") && is(h, paper_form));
}

static void smith(const hnf_matrix *a, const hnf_options *o)
{
    hnf_matrix *s, *u, *v, *u_inverse, *v_inverse, *h;

    OK(hnf_smith(a, o, &s));
    EXPECT(is(s, paper_smith));
    OK(hnf_invariant_factors(a, o, &s));
    EXPECT(is(s, "1 4|1 3 15 105|"));
    OK(hnf_smith_with_transforms(a, o, &s, NULL, NULL));
    EXPECT(is(s, paper_smith));
    OK(hnf_smith_with_transforms(a, o, &s, NULL, &v));
    OK(hnf_compute(v, o, &h));
    EXPECT(is(s, paper_smith) && is(h, identity));
    hnf_matrix_free(v);
    OK(hnf_smith_with_inverses(a, o, &s, &u, &v, &u_inverse, &v_inverse));
    EXPECT(is(times(u, u_inverse), identity) && is(times(v, v_inverse), identity));
    EXPECT(is(s, paper_smith) && is(times(u, times(a, v)), paper_smith));
    hnf_matrix_free(u);

    OK(hnf_smith_massager(a, o, &v, &s));
    OK(hnf_minimal_denominator(v, s, o, &h));
    EXPECT(is(s, "1 4|1 3 15 105|") && is(h, paper_form));
    hnf_matrix_free(v);
}

static void lattices(const hnf_options *o)
{
    hnf_matrix *a = parse("2 3\n0 2 4\n0 4 8"), *n = parse("1 1\n8"), *b, *x;
    mpz_srcptr eight = hnf_matrix_entry(n, 0, 0);
    size_t rank = 0, pivots[2];

    OK(hnf_rank(a, o, &rank));
    EXPECT(rank == 1);
    OK(hnf_pivots(a, o, &rank, pivots));
    EXPECT(rank == 1 && pivots[0] == 1);
    OK(hnf_left_kernel(a, o, &x));
    EXPECT(is(x, "1 2|2 -1|"));
    OK(hnf_right_kernel(a, o, &x));
    EXPECT(is(x, "3 2|1 0|0 2|0 -1|"));
    OK(hnf_saturation(a, o, &x));
    EXPECT(is(x, "1 3|0 1 2|"));
    OK(hnf_howell_form(a, eight, o, &x));
    EXPECT(is(x, "1 3|0 2 4|"));
    OK(hnf_left_kernel_modulo(a, eight, o, &x));
    EXPECT(is(x, "2 2|2 1|0 2|"));
    OK(hnf_right_kernel_modulo(a, eight, o, &x));
    EXPECT(is(x, "3 3|1 0 0|0 2 0|0 1 2|"));

    OK(hnf_solve_left(a, b = parse("1 3\n0 6 12"), o, &x));
    EXPECT(is(x, "1 2|1 1|"));
    hnf_matrix_free(b);
    OK(hnf_solve_right(a, b = parse("2 1\n6\n12"), o, &x));
    EXPECT(is(times(a, x), "2 1|6|12|"));
    mpz_set_ui(hnf_matrix_entry_mut(b, 0, 0), 7);
    EXPECT(hnf_solve_right(a, b, o, &x) == HNF_ERROR_NO_SOLUTION);
    hnf_matrix_free(b);
    hnf_matrix_free(n);
    hnf_matrix_free(a);
}

static int gives(const hnf_options *o, const char *form, const char *factors)
{
    hnf_matrix *a = parse("2 3\n1 2 3\n2 4 6"), *h, *s;
    OK(hnf_compute(a, o, &h));
    OK(hnf_invariant_factors(a, o, &s));
    hnf_matrix_free(a);
    return is(h, form) && is(s, factors);
}

static void conventions(hnf_options *o)
{
    OK(hnf_options_set_convention(o, HNF_CONVENTION_PARI));
    EXPECT(gives(o, "2 1|1|2|", "1 2|0 1|"));
    OK(hnf_options_set_convention(o, HNF_CONVENTION_NTL));
    EXPECT(gives(o, "1 3|1 2 3|", "1 2|1 0|"));
    OK(hnf_options_set_keep_zeros(o, 1));
    EXPECT(gives(o, "2 3|0 0 0|1 2 3|", "1 2|1 0|"));
    OK(hnf_options_set_side(o, HNF_SIDE_COLUMNS));
    EXPECT(gives(o, "2 3|1 0 0|2 0 0|", "1 2|1 0|"));
    OK(hnf_options_set_triangle(o, HNF_TRIANGLE_UPPER));
    OK(hnf_options_set_largest_first(o, 1));
    EXPECT(gives(o, "2 3|0 0 1|0 0 2|", "1 2|0 1|"));
    OK(hnf_options_set_convention(o, HNF_CONVENTION_FLINT));
    EXPECT(gives(o, "2 3|1 2 3|0 0 0|", "1 2|1 0|"));
}

int main(void)
{
    const int values[16] = {-13, 10, -20, 27, 27, 30, 15, 30, 0, 15, 15, 6, -21, 0, -15, 9};
    mpz_t entries[16];
    hnf_matrix *a, *h;
    hnf_options *o;

    for (int k = 0; k < 16; k++)
        mpz_init_set_si(entries[k], values[k]);
    OK(hnf_matrix_view_mpz(entries[0], 4, 4, 4, 1, &a));
    OK(hnf_options_new(&o));
    OK(hnf_options_set_threads(o, 0));
    OK(hnf_options_set_seed(o, 7));
    OK(hnf_options_set_memory_limit(o, 1 << 30));
    for (int algorithm = 0; algorithm <= HNF_ALGORITHM_ELIMINATION; algorithm++) {
        OK(hnf_options_set_algorithm(o, algorithm));
        hermite(a, o);
        smith(a, o);
        lattices(o);
        conventions(o);
    }
    hnf_options_free(o);

    OK(hnf_compute(a, NULL, &h));
    OK(hnf_matrix_swap_mpz(h, entries[0], 4, 1));
    hnf_matrix_free(h);
    EXPECT(is(a, paper_form));
    for (int k = 0; k < 16; k++)
        mpz_clear(entries[k]);
    return 0;
}
