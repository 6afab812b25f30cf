/* A job that would pass the memory limit gets a status that names the need, and never an abort: with
 * the limit as an option, with huge shapes, and in the functions that make and copy handles. */
#define _GNU_SOURCE
#include "cap.h"
#include <limits.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

static void option(const hnf_matrix *a)
{
    hnf_options *o = with_threads(1);
    uint64_t limit = 1000;

    OK(hnf_options_set_memory_limit(o, limit));
    for (size_t k = 0; k < operation_count; k++) {
        GIVES(HNF_ERROR_MEMORY_LIMIT, attempt(&operations[k], a, o));
        EXPECT(named_need() > limit && size_after("limit") == 1000);
    }
    /* A caller who follows the messages gets there. */
    while (attempt(&operations[0], a, o) != HNF_OK) {
        limit = (uint64_t)(2 * named_need());
        EXPECT(limit < 1000ull * MIB);
        OK(hnf_options_set_memory_limit(o, limit));
    }
    OK(hnf_options_set_memory_limit(o, 1000));
    OK(hnf_options_set_memory_limit(o, 0));
    OK(attempt(&operations[0], a, o));
    hnf_options_free(o);
}

static void huge_shapes(void)
{
    hnf_matrix *one = MATRIX(1, 1, 1), *two = MATRIX(1, 1, 2);
    hnf_matrix *a, *out = UNTOUCHED, *out2 = UNTOUCHED;
    mpz_srcptr entry = hnf_matrix_entry(one, 0, 0);
    const int64_t word = 1;
    const size_t n = 1 << 22;

    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_new(n, n, &out));
    EXPECT(named_need() >= 16.0 * n * n);
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_from_int64(&word, n, n, 0, 0, &out));
    OK(hnf_matrix_view_mpz(entry, n, n, 0, 0, &a));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_clone(a, &out));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_compute(a, NULL, &out));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_smith(a, NULL, &out));
    hnf_matrix_free(a);

    /* The input is small or empty, and the transform or the kernel is too large to hold. */
    for (size_t cols = 0; cols <= 1; cols++) {
        OK(hnf_matrix_view_mpz(entry, n, cols, 0, 0, &a));
        GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_compute_with_transform(a, NULL, &out, &out2));
        EXPECT(named_need() >= 8.0 * n * n);
        GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_smith_with_transforms(a, NULL, &out, &out2, NULL));
        GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_left_kernel(a, NULL, &out));
        GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_left_kernel_modulo(a, hnf_matrix_entry(two, 0, 0), NULL, &out));
        hnf_matrix_free(a);
    }
    EXPECT(out == UNTOUCHED && out2 == UNTOUCHED);
    hnf_matrix_free(one);
    hnf_matrix_free(two);
}

/* Entries count as well as shapes: a view repeats one long integer. This caps the process for good. */
static void long_entries(void)
{
    hnf_matrix *entry = random_matrix(1, 1, 80000), *a, *out = UNTOUCHED;
    char *text = NULL;

    OK(hnf_matrix_view_mpz(hnf_matrix_entry(entry, 0, 0), 1, 10000, 0, 0, &a));
#ifdef __GLIBC__
    /* A heap that shrinks would leave more room than the cap means to. */
    EXPECT(mallopt(M_TRIM_THRESHOLD, INT_MAX) == 1);
#endif
    cap(16 * MIB);
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_clone(a, &out));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_to_sparse(a, &out));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_write_string(a, HNF_FORMAT_PLAIN, &text));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_compute(a, NULL, &out));
    EXPECT(out == UNTOUCHED && !text);
    hnf_matrix_free(a);
    hnf_matrix_free(entry);
}

/* Each array of indices takes 4 MiB, and a matrix of them 24 MiB or more. */
static void many_entries(void)
{
    enum { N = 1 << 19 };
    static size_t indices[N + 1];
    static int64_t words[N];
    static uint8_t bytes[N];
    hnf_matrix *m, *out = UNTOUCHED;
    size_t set = 0;

    for (size_t k = 0; k < N; k++)
        indices[k + 1] = k + 1, words[k] = bytes[k] = 1;
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_from_int64(words, N, 1, 1, 1, &out));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_from_bytes(bytes, N, indices, N, 1, &out));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_from_triplets_int64(N, N, N, indices, indices, words, &out));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_from_csr_int64(N, N, N, indices, indices, words, &out));
    OK(hnf_matrix_from_triplets_int64(1000, N, 0, NULL, NULL, NULL, &m));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_to_dense(m, &out));
    for (mpz_ptr x; (x = hnf_matrix_entry_mut(m, set % 1000, set / 1000)); set++)
        mpz_set_ui(x, 1);
    EXPECT(out == UNTOUCHED && set > 10000 && hnf_matrix_count_nonzeros(m) == set);
    hnf_matrix_free(m);
}

int main(int argc, char **argv)
{
    hnf_matrix *a = planted(dimension(argc, argv), NULL);

    option(a);
    hnf_matrix_free(a);
    huge_shapes();
    long_entries();
    many_entries();
    return 0;
}
