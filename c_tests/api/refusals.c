/* A bad argument gets a status and a message, and no output is written. */
#include "support.h"
#include <string.h>

static hnf_matrix *out = UNTOUCHED, *out2 = UNTOUCHED;

#define REFUSED(status, words, call)                   \
    do {                                               \
        GIVES(HNF_ERROR_##status, call);               \
        EXPECT(strstr(hnf_last_error(), words));       \
        EXPECT(out == UNTOUCHED && out2 == UNTOUCHED); \
    } while (0)
#define NULL_NAMED(name, call) REFUSED(NULL_POINTER, "`" name "`", call)

static void null_pointers(hnf_matrix *a, mpz_srcptr two)
{
    hnf_status (*const unary[])(const hnf_matrix *, const hnf_options *, hnf_matrix **) = {
        hnf_compute,     hnf_hermite_diagonal, hnf_determinant, hnf_smith, hnf_invariant_factors,
        hnf_left_kernel, hnf_right_kernel,     hnf_saturation};
    hnf_status (*const modular[])(const hnf_matrix *, mpz_srcptr, const hnf_options *,
                                  hnf_matrix **) = {
        hnf_compute_modulo, hnf_howell_form, hnf_left_kernel_modulo, hnf_right_kernel_modulo,
        hnf_invariant_factors_modulo};
    size_t rank = 7, offsets[5];
    int answer = 7;

    for (size_t k = 0; k < COUNT(unary); k++) {
        NULL_NAMED("a", unary[k](NULL, NULL, &out));
        REFUSED(NULL_POINTER, "NULL", unary[k](a, NULL, NULL));
    }
    for (size_t k = 0; k < COUNT(modular); k++) {
        NULL_NAMED("a", modular[k](NULL, two, NULL, &out));
        NULL_NAMED("modulus", modular[k](a, NULL, NULL, &out));
        REFUSED(NULL_POINTER, "NULL", modular[k](a, two, NULL, NULL));
    }
    NULL_NAMED("u", hnf_compute_with_transform(a, NULL, &out, NULL));
    NULL_NAMED("h", hnf_compute_with_transform(a, NULL, NULL, &out));
    NULL_NAMED("s", hnf_smith_with_transforms(a, NULL, NULL, &out, &out2));
    NULL_NAMED("s", hnf_smith_massager(a, NULL, &out, NULL));
    NULL_NAMED("b", hnf_solve_left(a, NULL, NULL, &out));
    NULL_NAMED("b", hnf_solve_right(a, NULL, NULL, &out));
    NULL_NAMED("b", hnf_multiply(a, NULL, NULL, &out));
    NULL_NAMED("product", hnf_multiply(a, a, NULL, NULL));
    NULL_NAMED("d", hnf_inverse(a, NULL, &out, NULL));
    NULL_NAMED("r", hnf_rref(a, NULL, NULL, &out));
    NULL_NAMED("b", hnf_solve_left_rational(a, NULL, NULL, &out, &out2));
    NULL_NAMED("v", hnf_remainder(a, NULL, NULL, &out));
    NULL_NAMED("h", hnf_intersection(a, a, NULL, NULL));
    NULL_NAMED("moduli", hnf_minimal_denominator(a, NULL, NULL, &out));
    NULL_NAMED("moduli", hnf_solve_left_modulo(a, a, NULL, NULL, &out));
    NULL_NAMED("modulus", hnf_rank_modulo(a, NULL, NULL, &rank));
    NULL_NAMED("g", hnf_lll_gram(NULL, NULL, &out, &out2));
    NULL_NAMED("targets", hnf_close_vectors(a, NULL, NULL, &out));
    NULL_NAMED("profile", hnf_gram_schmidt_profile(a, NULL, NULL));
    NULL_NAMED("rank", hnf_rank(a, NULL, NULL));
    NULL_NAMED("pivots", hnf_pivots(a, NULL, &rank, NULL));
    NULL_NAMED("answer", hnf_is_hermite_form(a, NULL, NULL));
    NULL_NAMED("h", hnf_is_hermite_form_of(NULL, a, NULL, &answer));
    EXPECT(rank == 7 && answer == 7);

    NULL_NAMED("entries", hnf_matrix_view_mpz(NULL, 1, 1, 1, 1, &out));
    NULL_NAMED("out", hnf_matrix_view_mpz(two, 1, 1, 1, 1, NULL));
    NULL_NAMED("entries", hnf_matrix_from_int64(NULL, 1, 1, 1, 1, &out));
    NULL_NAMED("offsets", hnf_matrix_from_bytes(NULL, 0, NULL, 0, 0, &out));
    NULL_NAMED("out", hnf_matrix_new(1, 1, NULL));
    NULL_NAMED("m", hnf_matrix_clone(NULL, &out));
    NULL_NAMED("m", hnf_matrix_byte_offsets(NULL, offsets));
    NULL_NAMED("bytes", hnf_matrix_copy_bytes(a, NULL, 100));
    NULL_NAMED("entries", hnf_matrix_copy_mpz(a, NULL, 2, 1));
    NULL_NAMED("entries", hnf_matrix_swap_mpz(a, NULL, 2, 1));
    NULL_NAMED("entries", hnf_matrix_copy_int64(a, NULL, 2, 1));
    NULL_NAMED("out", hnf_options_new(NULL));
    NULL_NAMED("o", hnf_options_set_threads(NULL, 1));
    NULL_NAMED("o", hnf_options_set_progress(NULL, NULL, NULL));

    EXPECT(hnf_matrix_rows(NULL) == 0 && hnf_matrix_cols(NULL) == 0);
    EXPECT(!hnf_matrix_entry(NULL, 0, 0) && !hnf_matrix_entry_mut(NULL, 0, 0));
    hnf_matrix_free(NULL);
    hnf_options_free(NULL);
    hnf_string_free(NULL);
}

static void sizes_that_overflow(mpz_srcptr two)
{
    const int64_t word = 1;
    const size_t offsets[3] = {0, 2, 1};

    REFUSED(TOO_LARGE, "too large", hnf_matrix_new(SIZE_MAX, 2, &out));
    REFUSED(TOO_LARGE, "too large", hnf_matrix_new(SIZE_MAX / 16, 1, &out));
    REFUSED(TOO_LARGE, "too large", hnf_matrix_view_mpz(two, SIZE_MAX / 2 + 1, 2, 0, 0, &out));
    REFUSED(TOO_LARGE, "strides", hnf_matrix_view_mpz(two, 2, 1, PTRDIFF_MAX, 1, &out));
    REFUSED(TOO_LARGE, "strides", hnf_matrix_from_int64(&word, 1, 2, 1, PTRDIFF_MIN, &out));
    REFUSED(TOO_LARGE, "too large", hnf_matrix_from_bytes(NULL, 0, offsets, SIZE_MAX, 1, &out));
    REFUSED(INVALID_ARGUMENT, "offsets",
            hnf_matrix_from_bytes((const uint8_t *)"ab", 2, offsets, 1, 2, &out));
    REFUSED(INVALID_ARGUMENT, "offsets",
            hnf_matrix_from_bytes((const uint8_t *)"a", 1, offsets, 1, 1, &out));
}

static void unknown_option_values(const hnf_matrix *a)
{
    const struct {
        hnf_status (*set)(hnf_options *, int);
        int lowest, highest;
    } setters[] = {
        {hnf_options_set_algorithm, 0, HNF_ALGORITHM_ELIMINATION},
        {hnf_options_set_convention, 0, HNF_CONVENTION_NTL},
        {hnf_options_set_side, 0, 1},
        {hnf_options_set_triangle, 0, 1},
        {hnf_options_set_keep_zeros, 0, 1},
        {hnf_options_set_largest_first, 0, 1},
        {hnf_options_set_read_format, HNF_DETECT, HNF_FORMAT_NEMO},
        {hnf_options_set_read_header, HNF_DETECT, 1},
        {hnf_options_set_read_index, HNF_DETECT, 1},
        {hnf_options_set_read_exact, 0, 1},
    };
    hnf_options *o = with_threads(1);
    hnf_matrix *h;

    for (size_t k = 0; k < COUNT(setters); k++) {
        OK(setters[k].set(o, setters[k].highest));
        OK(setters[k].set(o, setters[k].lowest));
        REFUSED(INVALID_ARGUMENT, "not a value", setters[k].set(o, setters[k].lowest - 1));
        REFUSED(INVALID_ARGUMENT, "not a value", setters[k].set(o, setters[k].highest + 1));
        NULL_NAMED("o", setters[k].set(NULL, 0));
    }
    /* The last good values stand: rows, upper, zero rows dropped. */
    OK(hnf_compute(a, o, &h));
    EXPECT(equal_and_free(h, MATRIX(1, 2, 2, 4)));
    hnf_options_free(o);
}

static void bad_arrays(hnf_matrix *a)
{
    mpz_t entries[4];
    hnf_matrix *view;

    memset(entries, 0, sizeof entries);
    for (size_t k = 0; k < 3; k++)
        mpz_init_set_ui(entries[k], 9);
    REFUSED(INVALID_ARGUMENT, "(1, 1)", hnf_matrix_view_mpz(entries[0], 2, 2, 2, 1, &out));
    REFUSED(INVALID_ARGUMENT, "(1, 1)", hnf_matrix_copy_mpz(a, entries[0], 2, 1));
    REFUSED(INVALID_ARGUMENT, "(1, 1)", hnf_matrix_swap_mpz(a, entries[0], 2, 1));
    REFUSED(INVALID_ARGUMENT, "initialised", hnf_howell_form(a, entries[3], NULL, &out));
    REFUSED(INVALID_ARGUMENT, "same place", hnf_matrix_copy_mpz(a, entries[0], 1, 1));
    REFUSED(INVALID_ARGUMENT, "own", hnf_matrix_swap_mpz(a, hnf_matrix_entry_mut(a, 0, 0), 1, 2));
    OK(hnf_matrix_view_mpz(entries[0], 1, 1, 1, 1, &view));
    REFUSED(INVALID_ARGUMENT, "view", hnf_matrix_swap_mpz(view, entries[1], 1, 1));
    hnf_matrix_free(view);
    for (size_t k = 0; k < 3; k++) {
        EXPECT(mpz_cmp_ui(entries[k], 9) == 0);
        mpz_clear(entries[k]);
    }
}

static void questions_without_an_answer(const hnf_matrix *a)
{
    hnf_matrix *row = MATRIX(1, 3, 0, -5, 1), *b = MATRIX(1, 2, 1, 2), *column = MATRIX(2, 1, 1, 1);

    REFUSED(SHAPE, "square", hnf_determinant(row, NULL, &out));
    REFUSED(SHAPE, "square", hnf_smith_massager(row, NULL, &out, &out2));
    REFUSED(SINGULAR, "singular", hnf_smith_massager(a, NULL, &out, &out2));
    REFUSED(SHAPE, "3", hnf_solve_left(a, row, NULL, &out));
    REFUSED(SHAPE, "2", hnf_solve_right(a, row, NULL, &out));
    REFUSED(NO_SOLUTION, "no integer solution", hnf_solve_left(a, b, NULL, &out));
    REFUSED(NO_SOLUTION, "no rational solution", hnf_solve_right_rational(a, column, NULL, &out, &out2));
    REFUSED(SINGULAR, "singular", hnf_inverse(a, NULL, &out, &out2));
    REFUSED(SHAPE, "square", hnf_inverse(row, NULL, &out, &out2));
    REFUSED(SHAPE, "3 columns", hnf_multiply(row, a, NULL, &out));
    REFUSED(SHAPE, "3", hnf_remainder(a, row, NULL, &out));
    REFUSED(SHAPE, "3", hnf_intersection(a, row, NULL, &out));
    REFUSED(INVALID_ARGUMENT, "same address", hnf_rref(a, NULL, &out, &out));
    REFUSED(INVALID_ARGUMENT, "at least 1",
            hnf_compute_modulo(a, hnf_matrix_entry(row, 0, 0), NULL, &out));
    REFUSED(INVALID_ARGUMENT, "at least 1",
            hnf_howell_form(a, hnf_matrix_entry(row, 0, 1), NULL, &out));
    REFUSED(SHAPE, "3", hnf_minimal_denominator(a, row, NULL, &out));
    REFUSED(SHAPE, "3 moduli", hnf_solve_right_modulo(a, a, row, NULL, &out));
    REFUSED(SHAPE, "one row", hnf_minimal_denominator(a, a, NULL, &out));
    REFUSED(INVALID_ARGUMENT, "same address", hnf_compute_with_transform(a, NULL, &out, &out));
    REFUSED(INVALID_ARGUMENT, "same address", hnf_smith_with_transforms(a, NULL, &out, &out2, &out));
    hnf_matrix_free(row);
    hnf_matrix_free(b);
    hnf_matrix_free(column);
}

static void maps_that_form_no_complex(const hnf_matrix *a)
{
    hnf_matrix *row = MATRIX(1, 3, 4, 0, 0), *places[4] = {UNTOUCHED};
    const hnf_matrix *maps[] = {a, NULL};
    size_t ranks[3];

    REFUSED(NOT_A_COMPLEX, "row 1 of map 2", hnf_homology(a, a, NULL, &out, ranks));
    REFUSED(SHAPE, "3 columns", hnf_homology_with_cycles(row, a, NULL, &out, ranks, &out2));
    NULL_NAMED("below", hnf_homology(a, NULL, NULL, &out, ranks));
    NULL_NAMED("cycles", hnf_homology_with_cycles(a, a, NULL, &out, ranks, NULL));
    NULL_NAMED("free_rank", hnf_homology_of_complex(maps, 1, NULL, NULL, places, NULL, NULL));
    REFUSED(NULL_POINTER, "item 1", hnf_homology_of_complex(maps, 2, NULL, NULL, places, ranks, NULL));
    REFUSED(SHAPE, "at least one", hnf_homology_of_complex(NULL, 0, NULL, NULL, places, ranks, NULL));
    REFUSED(INVALID_ARGUMENT, "overlap",
            hnf_homology_of_complex(maps, 1, NULL, NULL, places, ranks, places + 1));
    REFUSED(INVALID_ARGUMENT, "prime",
            hnf_homology_of_complex(maps, 1, hnf_matrix_entry(row, 0, 0), NULL, places, ranks, NULL));
    EXPECT(places[0] == UNTOUCHED);
    hnf_matrix_free(row);
}

static void each_status_has_its_own_message(void)
{
    EXPECT(strcmp(hnf_status_message(-1), hnf_status_message(1000)) == 0);
    for (int status = HNF_OK; status <= HNF_ERROR_NOT_SEMIDEFINITE; status++)
        for (int other = -1; other < status; other++)
            EXPECT(strcmp(hnf_status_message(status), hnf_status_message(other)) != 0);
}

int main(void)
{
    hnf_matrix *a = MATRIX(2, 2, 2, 4, 4, 8);

    EXPECT(*hnf_last_error() == 0);
    null_pointers(a, hnf_matrix_entry(a, 0, 0));
    sizes_that_overflow(hnf_matrix_entry(a, 0, 0));
    unknown_option_values(a);
    bad_arrays(a);
    questions_without_an_answer(a);
    maps_that_form_no_complex(a);
    each_status_has_its_own_message();
    EXPECT(equal_and_free(a, MATRIX(2, 2, 2, 4, 4, 8)));
    return 0;
}
