/* Sparse handles: the ways in and out, their refusals, and that every function takes them. */
#include "support.h"
#include <string.h>

/* 0 5 0 -7
 * 0 0 0  0
 * 2 0 0  3, out of order and with a stored zero. */
#define DENSE MATRIX(3, 4, 0, 5, 0, -7, 0, 0, 0, 0, 2, 0, 0, 3)
static const size_t row[] = {0, 0, 2, 2, 2}, col[] = {3, 1, 3, 0, 2}, starts[] = {0, 2, 2, 5};
static const int64_t words[] = {-7, 5, 3, 2, 0};

static int says(const char *text) { return strstr(hnf_last_error(), text) != NULL; }

static void init_all(mpz_t *values, size_t count, const int64_t *from)
{
    for (size_t k = 0; k < count; k++)
        mpz_init_set_si(values[k], from ? from[k] : 9);
}

static void expect_and_clear(mpz_t *values, size_t count, const int64_t *wanted)
{
    for (size_t k = 0; k < count; k++) {
        EXPECT(mpz_cmp_si(values[k], wanted[k]) == 0);
        mpz_clear(values[k]);
    }
}

/* Reads the example in every way, and frees it. */
static void expect_example(hnf_matrix *m)
{
    static const size_t rows_out[] = {0, 0, 2, 2}, cols_out[] = {1, 3, 0, 3}, starts_out[] = {0, 2, 2, 4};
    static const int64_t nonzeros[] = {5, -7, 2, 3}, all[] = {0, 5, 0, -7, 0, 0, 0, 0, 2, 0, 0, 3};
    size_t first[4], second[4], offsets[13], k = 0;
    int64_t out[12];
    uint8_t bytes[4];
    mpz_t values[12];
    mpz_srcptr x;
    hnf_matrix *copy;
    char *text;

    EXPECT(hnf_matrix_count_nonzeros(m) == 4);
    for (size_t i = 0; i <= 3; i++)
        for (size_t j = 0; (x = hnf_matrix_next_nonzero(m, i, &j)); j++, k++)
            EXPECT(i == rows_out[k] && j == cols_out[k] && mpz_get_si(x) == nonzeros[k] &&
                   x == hnf_matrix_entry(m, i, j));
    EXPECT(k == 4);

    GIVES(HNF_ERROR_RANGE, hnf_matrix_copy_triplets_int64(m, 3, first, second, out));
    OK(hnf_matrix_copy_triplets_int64(m, 4, first, second, out));
    EXPECT(!memcmp(first, rows_out, sizeof first) && !memcmp(second, cols_out, sizeof second));
    EXPECT(!memcmp(out, nonzeros, sizeof nonzeros));
    init_all(values, 4, NULL);
    OK(hnf_matrix_copy_csr_mpz(m, 4, first, second, values[0]));
    EXPECT(!memcmp(first, starts_out, sizeof first) && !memcmp(second, cols_out, sizeof second));
    expect_and_clear(values, 4, nonzeros);
    init_all(values, 4, NULL);
    OK(hnf_matrix_copy_triplets_mpz(m, 4, first, second, values[0]));
    EXPECT(!memcmp(first, rows_out, sizeof first));
    expect_and_clear(values, 4, nonzeros);
    OK(hnf_matrix_copy_csr_int64(m, 4, first, second, out + 4));
    EXPECT(!memcmp(first, starts_out, sizeof first) && !memcmp(out + 4, nonzeros, sizeof nonzeros));

    OK(hnf_matrix_copy_int64(m, out, 4, 1));
    EXPECT(!memcmp(out, all, sizeof all));
    init_all(values, 12, NULL);
    OK(hnf_matrix_copy_mpz(m, values[0], 4, 1));
    expect_and_clear(values, 12, all);
    OK(hnf_matrix_byte_offsets(m, offsets));
    OK(hnf_matrix_copy_bytes(m, bytes, sizeof bytes));
    OK(hnf_matrix_from_bytes(bytes, sizeof bytes, offsets, 3, 4, &copy));
    EXPECT(equal_and_free(copy, DENSE));
    OK(hnf_matrix_write_string(m, HNF_FORMAT_SMS, &text));
    EXPECT(strcmp(text, "3 4 M\n1 2 5\n1 4 -7\n3 1 2\n3 4 3\n0 0 0\n") == 0);
    hnf_string_free(text);

    OK(hnf_matrix_clone(m, &copy));
    EXPECT(hnf_matrix_is_sparse(copy) == hnf_matrix_is_sparse(m) && equal_and_free(copy, DENSE));
    OK(hnf_matrix_to_dense(m, &copy));
    EXPECT(!hnf_matrix_is_sparse(copy) && equal_and_free(copy, DENSE));
    OK(hnf_matrix_to_sparse(m, &copy));
    EXPECT(hnf_matrix_is_sparse(copy) && equal_and_free(copy, DENSE));
    EXPECT(equal_and_free(m, DENSE));
}

static void ways_in_and_out(void)
{
    hnf_matrix *m;
    mpz_t values[5];
    size_t rank, first[4], second[4];

    init_all(values, 5, words);
    expect_example(DENSE);
    OK(hnf_matrix_from_triplets_int64(3, 4, 5, row, col, words, &m));
    expect_example(m);
    OK(hnf_matrix_from_triplets_mpz(3, 4, 5, row, col, values[0], &m));
    expect_example(m);
    OK(hnf_matrix_from_csr_int64(3, 4, 5, starts, col, words, &m));
    expect_example(m);
    OK(hnf_matrix_view_csr_mpz(3, 4, 5, starts, col, values[0], &m));
    expect_example(m);

    /* A view shows the caller's values as they change, and may be copied onto them. */
    OK(hnf_matrix_view_csr_mpz(3, 4, 5, starts, col, values[0], &m));
    EXPECT(hnf_matrix_entry(m, 2, 0) == values[3] && !hnf_matrix_entry_mut(m, 2, 0));
    mpz_set_ui(values[2], 0), mpz_set_ui(values[3], 0);
    OK(hnf_rank(m, NULL, &rank));
    EXPECT(rank == 1 && hnf_matrix_count_nonzeros(m) == 2);
    OK(hnf_matrix_copy_triplets_mpz(m, 4, first, second, values[0]));
    hnf_matrix_free(m);
    expect_and_clear(values, 5, (const int64_t[]){5, -7, 0, 0, 0});

    OK(hnf_matrix_from_triplets_int64(0, 0, 0, NULL, NULL, NULL, &m));
    OK(hnf_matrix_copy_csr_int64(m, 0, first, NULL, NULL));
    EXPECT(first[0] == 0 && !hnf_matrix_entry(m, 0, 0));
    hnf_matrix_free(m);
}

static void refusals(void)
{
    const hnf_status invalid = HNF_ERROR_INVALID_ARGUMENT;
    const size_t twice[] = {3, 1, 3, 0, 3}, falling[] = {0, 2, 1, 5};
    hnf_matrix *m = UNTOUCHED;
    mpz_t values[5] = {{{0}}};
    size_t index = 7;
    int64_t word = 7;

    GIVES(invalid, hnf_matrix_from_triplets_int64(2, 4, 5, row, col, words, &m));
    EXPECT(says("entry 2 is at row 2, column 3, outside"));
    GIVES(invalid, hnf_matrix_from_triplets_int64(3, 4, 5, row, twice, words, &m));
    EXPECT(says("entry 4 is at row 2, column 3, as entry 2"));
    GIVES(invalid, hnf_matrix_from_csr_int64(3, 4, 5, starts, twice, words, &m));
    EXPECT(says("entry 4 "));
    GIVES(invalid, hnf_matrix_from_csr_int64(3, 3, 5, starts, col, words, &m));
    EXPECT(says("entry 0 "));
    GIVES(invalid, hnf_matrix_from_csr_int64(3, 4, 5, falling, col, words, &m));
    EXPECT(says("row start 2 "));
    GIVES(HNF_ERROR_SHAPE, hnf_matrix_from_csr_int64(3, 4, 4, starts, col, words, &m));
    GIVES(invalid, hnf_matrix_view_csr_mpz(3, 4, 5, starts, col, values[0], &m));
    EXPECT(says("value 0 "));
    GIVES(HNF_ERROR_NULL_POINTER, hnf_matrix_from_triplets_int64(3, 4, 5, row, NULL, words, &m));
    GIVES(HNF_ERROR_NULL_POINTER, hnf_matrix_from_csr_int64(0, 4, 0, NULL, NULL, NULL, &m));
    GIVES(HNF_ERROR_TOO_LARGE, hnf_matrix_from_csr_int64(SIZE_MAX, 4, 5, starts, col, words, &m));
    GIVES(HNF_ERROR_TOO_LARGE, hnf_matrix_from_triplets_int64(SIZE_MAX, 4, 5, row, col, words, &m));
    GIVES(HNF_ERROR_TOO_LARGE, hnf_matrix_from_triplets_int64(3, 4, SIZE_MAX, row, col, words, &m));
    EXPECT(m == UNTOUCHED && !hnf_matrix_is_sparse(NULL) && !hnf_matrix_count_nonzeros(NULL));

    OK(hnf_matrix_from_triplets_int64(3, SIZE_MAX, 1, row, col, words, &m));
    mpz_mul_2exp(hnf_matrix_entry_mut(m, 0, 3), hnf_matrix_entry(m, 0, 3), 70);
    GIVES(HNF_ERROR_RANGE, hnf_matrix_copy_triplets_int64(m, 1, &index, &index, &word));
    EXPECT(says("(0, 3)") && index == 7 && word == 7);
    GIVES(HNF_ERROR_TOO_LARGE, hnf_matrix_byte_offsets(m, &index));
    GIVES(HNF_ERROR_TOO_LARGE, hnf_matrix_copy_int64(m, &word, 0, 0));
    EXPECT(!hnf_matrix_next_nonzero(m, 0, NULL) && !hnf_matrix_next_nonzero(NULL, 0, &index));
    hnf_matrix_free(m);
}

/* A pointer to an entry stays good, and can be written through between any calls. */
static void entries_never_move(size_t n)
{
    hnf_matrix *m;
    size_t rank, j = 0;

    OK(hnf_matrix_from_triplets_int64(n, n, 5, row, col, words, &m));
    mpz_srcptr stored = hnf_matrix_entry(m, 0, 1), missing = hnf_matrix_entry(m, 1, 1);
    mpz_ptr added = hnf_matrix_entry_mut(m, 1, 1);
    for (size_t k = 0; k < 100; k++)
        EXPECT(mpz_sgn(hnf_matrix_entry_mut(m, 3 + k % 7, k)) == 0);
    EXPECT(hnf_matrix_entry_mut(m, 0, 1) == stored && hnf_matrix_entry(m, 1, 1) == added);
    for (unsigned long value = 0; value < 2; value++) {
        mpz_set_ui(added, value);
        OK(hnf_rank(m, NULL, &rank));
        EXPECT(rank == 2 + value && hnf_matrix_count_nonzeros(m) == 4 + value);
    }
    EXPECT(mpz_get_si(stored) == 5 && mpz_get_si(missing) == (n <= 256));
    mpz_set_ui(hnf_matrix_entry_mut(m, 0, 1), 0);
    mpz_set_ui(hnf_matrix_entry_mut(m, 0, 2), 8);
    EXPECT(mpz_get_si(hnf_matrix_next_nonzero(m, 0, &j)) == 8 && j == 2);
    EXPECT(hnf_matrix_is_sparse(m));
    hnf_matrix_free(m);
}

static int cancel(void *data, int phase, double fraction)
{
    (void)data, (void)phase, (void)fraction;
    return 1;
}

/* An operation copies a sparse matrix that has new positions, and a row of moduli. Checking the form
 * of `h` below takes no memory but that copy, and the moduli are too many to be used. */
static void copies_obey_the_options(void)
{
    enum { N = 4000, BYTES_OF_A_COPY = 64 * N };
    hnf_matrix *h, *a = MATRIX(1, 1, 1), *out = UNTOUCHED;
    hnf_options *o = with_threads(1);
    int answer = -1;

    OK(hnf_matrix_from_triplets_int64(1, N, 0, NULL, NULL, NULL, &h));
    for (size_t j = 0; j < N; j++)
        mpz_set_ui(hnf_matrix_entry_mut(h, 0, j), 1);
    OK(hnf_options_set_memory_limit(o, BYTES_OF_A_COPY / 4));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_is_hermite_form(h, o, &answer));
    OK(hnf_options_set_memory_limit(o, BYTES_OF_A_COPY * 3 / 2));
    OK(hnf_is_hermite_form(h, o, &answer));
    EXPECT(answer == 1);
    /* Two copies in one call count together. */
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_multiply(h, h, o, &out));
    EXPECT(says("the limit is 375.0 KiB"));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_minimal_denominator(a, h, o, &out));

    OK(hnf_options_set_memory_limit(o, 0));
    GIVES(HNF_ERROR_SHAPE, hnf_multiply(h, h, o, &out));
    OK(hnf_options_set_progress(o, cancel, NULL));
    GIVES(HNF_ERROR_CANCELLED, hnf_multiply(h, h, o, &out));
    EXPECT(out == UNTOUCHED);
    hnf_options_free(o);
    hnf_matrix_free(h);
    hnf_matrix_free(a);
}

static void swapping_exchanges_everything(void)
{
    const int64_t example[] = {0, 5, 0, -7, 0, 0, 0, 0, 2, 0, 0, 3};
    hnf_matrix *m;
    mpz_t values[12];

    init_all(values, 12, example);
    OK(hnf_matrix_from_triplets_int64(3, 4, 2, (const size_t[]){0, 1}, col, words, &m));
    OK(hnf_matrix_swap_mpz(m, values[0], 4, 1));
    expect_and_clear(values, 12, (const int64_t[12]){[3] = -7, [5] = 5});
    expect_example(m);
}

/* The first result of each operation is unique, but for the massager and a reduced basis. */
static void operations_agree_with_dense(hnf_matrix *sparse)
{
    hnf_matrix *dense;

    OK(hnf_matrix_to_dense(sparse, &dense));
    for (int convention = 0; convention <= HNF_CONVENTION_NTL; convention++)
        for (size_t k = 0; k < operation_count; k++) {
            hnf_matrix *ours[OUTPUTS] = {NULL}, *theirs[OUTPUTS] = {NULL};
            hnf_options *o = with_threads(1);
            OK(hnf_options_set_convention(o, convention));
            GIVES(operations[k].run(dense, o, theirs), operations[k].run(sparse, o, ours));
            EXPECT(equal(ours[0], theirs[0]) || strncmp(operations[k].name, "lll", 3) == 0);
            EXPECT(k > 0 || (hnf_matrix_is_sparse(ours[0]) && !hnf_matrix_is_sparse(theirs[0])));
            for (size_t i = 0; i < OUTPUTS; i++)
                hnf_matrix_free(ours[i]), hnf_matrix_free(theirs[i]);
            hnf_options_free(o);
        }
    hnf_matrix_free(dense);
    hnf_matrix_free(sparse);
}

int main(void)
{
    ways_in_and_out();
    refusals();
    entries_never_move(256);
    entries_never_move(20000);
    copies_obey_the_options();
    swapping_exchanges_everything();
    operations_agree_with_dense(torus(3));
    return 0;
}
