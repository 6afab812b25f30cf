/* The ways in and out of a matrix handle. Limb addresses show what is copied and what is not. */
#include "support.h"
#include <string.h>

static const int64_t paper[16] = {PAPER_A};

static void init_paper(mpz_t entries[16])
{
    for (size_t k = 0; k < 16; k++)
        mpz_init_set_si(entries[k], paper[k]);
}

static void clear(mpz_t *entries, size_t count)
{
    for (size_t k = 0; k < count; k++)
        mpz_clear(entries[k]);
}

static void a_view_copies_and_changes_nothing(void)
{
    mpz_t entries[16], before[16];
    hnf_matrix *a, *h;

    init_paper(entries);
    memcpy(before, entries, sizeof entries);
    OK(hnf_matrix_view_mpz(entries[0], 4, 4, 4, 1, &a));
    for (size_t k = 0; k < 16; k++)
        EXPECT(hnf_matrix_entry(a, k / 4, k % 4) == entries[k]);
    EXPECT(!hnf_matrix_entry(a, 4, 0) && !hnf_matrix_entry(a, 0, 4));
    EXPECT(!hnf_matrix_entry_mut(a, 0, 0));
    OK(hnf_compute(a, NULL, &h));
    EXPECT(memcmp(before, entries, sizeof entries) == 0);
    EXPECT(equal_and_free(a, MATRIX(4, 4, PAPER_A)));
    clear(entries, 16);
    EXPECT(equal_and_free(h, MATRIX(4, 4, PAPER_H)));
}

static void strides_may_be_negative_or_zero(void)
{
    mpz_t entries[16];
    hnf_matrix *m, *h;

    init_paper(entries);
    OK(hnf_matrix_view_mpz(entries[12], 4, 4, -4, 1, &m));
    OK(hnf_compute(m, NULL, &h));
    hnf_matrix_free(m);
    EXPECT(equal_and_free(h, MATRIX(4, 4, PAPER_H)));
    OK(hnf_matrix_view_mpz(entries[1], 2, 2, 2, 4, &m));
    EXPECT(equal_and_free(m, MATRIX(2, 2, 10, 30, 27, 30)));
    OK(hnf_matrix_view_mpz(entries[1], 2, 2, 0, -1, &m));
    mpz_set_ui(entries[0], 7);
    OK(hnf_compute(m, NULL, &h));
    hnf_matrix_free(m);
    EXPECT(equal_and_free(h, MATRIX(2, 2, 10, 7, 0, 0)));
    clear(entries, 16);

    OK(hnf_matrix_from_int64(paper + 15, 2, 2, -1, -4, &m));
    EXPECT(equal_and_free(m, MATRIX(2, 2, 9, 6, -15, 15)));
}

static void a_swap_moves_limbs_and_a_copy_does_not(void)
{
    mpz_t entries[16];
    const mp_limb_t *ours[16], *theirs[16];
    hnf_matrix *a, *h;

    init_paper(entries);
    OK(hnf_matrix_view_mpz(entries[0], 4, 4, 4, 1, &a));
    OK(hnf_compute(a, NULL, &h));
    for (size_t k = 0; k < 16; k++) {
        ours[k] = mpz_limbs_read(entries[k]);
        theirs[k] = mpz_limbs_read(hnf_matrix_entry(h, k / 4, k % 4));
    }
    OK(hnf_matrix_swap_mpz(h, entries[0], 4, 1));
    for (size_t k = 0; k < 16; k++) {
        EXPECT(mpz_limbs_read(entries[k]) == theirs[k]);
        EXPECT(mpz_limbs_read(hnf_matrix_entry(h, k / 4, k % 4)) == ours[k]);
    }
    hnf_matrix *form = MATRIX(4, 4, PAPER_H);
    EXPECT(equal(a, form));

    /* What was swapped in is the caller's: it can grow. */
    for (size_t k = 0; k < 16; k++)
        mpz_ui_pow_ui(entries[k], 3, 200);
    OK(hnf_matrix_copy_mpz(form, entries[0], 4, 1));
    EXPECT(mpz_limbs_read(entries[0]) != mpz_limbs_read(hnf_matrix_entry(form, 0, 0)));
    EXPECT(equal_and_free(a, form));
    hnf_matrix_free(h);
    clear(entries, 16);
}

static void a_copy_may_land_on_its_source(void)
{
    mpz_t entries[16];
    hnf_matrix *m;

    init_paper(entries);
    OK(hnf_matrix_view_mpz(entries[0], 2, 2, 2, 1, &m));
    OK(hnf_matrix_copy_mpz(m, entries[0], 1, 2));
    EXPECT(equal_and_free(m, MATRIX(2, 2, -13, -20, 10, 27)));
    clear(entries, 16);
}

static void words_leave_whole_or_not_at_all(void)
{
    hnf_matrix *m = MATRIX(2, 2, INT64_MIN, 0, -1, INT64_MAX);
    int64_t words[4];

    OK(hnf_matrix_copy_int64(m, words, 1, 2));
    EXPECT(words[0] == INT64_MIN && words[1] == -1 && words[2] == 0 && words[3] == INT64_MAX);
    mpz_add_ui(hnf_matrix_entry_mut(m, 1, 1), hnf_matrix_entry(m, 1, 1), 1);
    GIVES(HNF_ERROR_RANGE, hnf_matrix_copy_int64(m, words, 2, 1));
    EXPECT(strstr(hnf_last_error(), "(1, 1)") && words[1] == -1);
    mpz_sub_ui(hnf_matrix_entry_mut(m, 0, 0), hnf_matrix_entry(m, 0, 0), 1);
    OK(hnf_matrix_copy_int64_clamped(m, words, 2, 1));
    EXPECT(words[0] == INT64_MIN && words[1] == 0 && words[2] == -1 && words[3] == INT64_MAX);
    hnf_matrix_free(m);
}

static void bytes_are_twos_complement(void)
{
    const uint8_t bytes[6] = {0x80, 0x80, 0x00, 0x7f, 0xff, 0x01};
    const size_t offsets[6] = {0, 0, 1, 3, 5, 6};
    uint8_t bytes_out[6] = {0};
    size_t offsets_out[6];
    hnf_matrix *m;

    OK(hnf_matrix_from_bytes(bytes, 6, offsets, 1, 5, &m));
    OK(hnf_matrix_byte_offsets(m, offsets_out));
    GIVES(HNF_ERROR_RANGE, hnf_matrix_copy_bytes(m, bytes_out, 5));
    EXPECT(bytes_out[0] == 0);
    OK(hnf_matrix_copy_bytes(m, bytes_out, 6));
    EXPECT(!memcmp(offsets, offsets_out, sizeof offsets) && !memcmp(bytes, bytes_out, 6));
    EXPECT(equal_and_free(m, MATRIX(1, 5, 0, -128, 128, -129, 1)));
}

static void long_entries_survive_as_bytes(void)
{
    for (unsigned bits = 60; bits < 200; bits += 17) {
        hnf_matrix *m = random_matrix(3, 5, bits), *back;
        size_t offsets[16];
        OK(hnf_matrix_byte_offsets(m, offsets));
        uint8_t *bytes = malloc(offsets[15]);
        OK(hnf_matrix_copy_bytes(m, bytes, offsets[15]));
        OK(hnf_matrix_from_bytes(bytes, offsets[15], offsets, 3, 5, &back));
        free(bytes);
        EXPECT(equal_and_free(m, back));
    }
}

/* A large handle knows which entries own limbs. Valgrind sees a leak if it misses a change. */
static void a_large_result_is_freed_whole_after_a_change(void)
{
    enum { N = 70 };
    static int64_t words[N * N];
    hnf_matrix *a, *h;

    for (size_t k = 0; k < N * N; k += N + 1)
        words[k] = 3;
    OK(hnf_matrix_from_int64(words, N, N, N, 1, &a));
    OK(hnf_compute(a, NULL, &h));
    EXPECT(equal(a, h));
    mpz_ui_pow_ui(hnf_matrix_entry_mut(h, N - 1, 0), 3, 200);
    EXPECT(!equal(a, h));
    hnf_matrix_free(a);
    hnf_matrix_free(h);
}

/* The short entries of such a result share one block of limbs, and the long one has its own. */
static void every_entry_of_a_large_result_can_be_changed_or_taken(void)
{
    enum { N = 70 };
    static mpz_t entries[N * N];
    hnf_matrix *a, *h;

    for (int bits = 8; bits < 200; bits += 150) {
        for (size_t k = 0; k < N * N; k++)
            mpz_init_set_ui(entries[k], k % (N + 1) ? k % N > k / N : 3);
        mpz_mul_2exp(entries[N * N - 1], entries[N * N - 1], (mp_bitcnt_t)bits);
        OK(hnf_matrix_view_mpz(entries[0], N, N, N, 1, &a));
        OK(hnf_compute(a, NULL, &h));
        EXPECT(equal(a, h));
        const mp_limb_t *last = mpz_limbs_read(hnf_matrix_entry(h, N - 1, N - 1));
        mpz_ptr first = hnf_matrix_entry_mut(h, 0, 0);
        mpz_mul_2exp(first, first, 100);
        OK(hnf_matrix_swap_mpz(h, entries[0], N, 1));
        hnf_matrix_free(h);
        hnf_matrix_free(a);
        EXPECT(bits < 64 || mpz_limbs_read(entries[N * N - 1]) == last);
        for (size_t k = 0; k < N * N; k++) {
            int shift = k == 0 ? 100 : k == N * N - 1 ? bits : 0;
            mpz_mul_2exp(entries[k], entries[k], 200);
            mpz_fdiv_q_2exp(entries[k], entries[k], (mp_bitcnt_t)(200 + shift));
            EXPECT(mpz_get_ui(entries[k]) == (k % (N + 1) ? k % N > k / N : 3u));
            mpz_clear(entries[k]);
        }
    }
}

static void empty_matrices_need_no_array(void)
{
    hnf_matrix *m, *h, *u;

    OK(hnf_matrix_view_mpz(NULL, 2, 0, 0, 1, &m));
    OK(hnf_compute_with_transform(m, NULL, &h, &u));
    EXPECT(equal_and_free(u, MATRIX(2, 2, 1, 0, 0, 1)));
    OK(hnf_matrix_swap_mpz(h, NULL, 0, 1));
    OK(hnf_matrix_copy_mpz(h, NULL, 0, 1));
    OK(hnf_matrix_copy_int64(h, NULL, 0, 1));
    OK(hnf_matrix_copy_bytes(h, NULL, 0));
    EXPECT(equal_and_free(m, h));
}

int main(void)
{
    a_view_copies_and_changes_nothing();
    strides_may_be_negative_or_zero();
    a_swap_moves_limbs_and_a_copy_does_not();
    a_copy_may_land_on_its_source();
    a_large_result_is_freed_whole_after_a_change();
    every_entry_of_a_large_result_can_be_changed_or_taken();
    words_leave_whole_or_not_at_all();
    bytes_are_twos_complement();
    long_entries_survive_as_bytes();
    empty_matrices_need_no_array();
    return 0;
}
