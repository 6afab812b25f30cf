/* A job that would pass the memory limit gets a status that names the need, and never an abort:
 * with the limit as an option, with huge shapes, and under a cap on address space. */
#define _GNU_SOURCE
#include "support.h"
#include <malloc.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MB = 1 << 20 };

/* The need that the last refusal named, which is above the limit that it named. */
static unsigned long long named_need(void)
{
    unsigned long long need = 0, limit = 0;
    sscanf(hnf_last_error(), "%*[^0-9]%llu%*[^0-9]%llu", &need, &limit);
    EXPECT(need > limit);
    return need;
}

/* Leaves the process this many bytes of address space beyond what it has. */
static void cap(size_t bytes)
{
    FILE *statm = fopen("/proc/self/statm", "r");
    struct rlimit limit;
    size_t pages;

    EXPECT(statm && fscanf(statm, "%zu", &pages) == 1 && fclose(statm) == 0);
    EXPECT(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = pages * (size_t)sysconf(_SC_PAGESIZE) + bytes;
    EXPECT(setrlimit(RLIMIT_AS, &limit) == 0);
}

/* Runs an operation in a capped child, and tells whether it was refused. */
static int refused_under_cap(const operation *op, const hnf_matrix *a, size_t threads, size_t bytes)
{
    pid_t child = fork();
    int status;

    if (child == 0) {
        hnf_options *o = with_threads(threads);
        cap(bytes);
        hnf_status outcome = attempt(op, a, o);
        if (outcome == HNF_OK)
            _exit(0);
        GIVES(HNF_ERROR_MEMORY_LIMIT, outcome);
        named_need();
        _exit(2);
    }
    EXPECT(child > 0 && waitpid(child, &status, 0) == child);
    if (!WIFEXITED(status) || WEXITSTATUS(status) == 1) {
        fprintf(stderr, "%s died on %zu x %zu with %zu bytes and %zu threads\n", op->name,
                hnf_matrix_rows(a), hnf_matrix_cols(a), bytes, threads);
        exit(1);
    }
    return WEXITSTATUS(status) == 2;
}

/* Raises the cap until the job passes: an estimate that is too low shows just below that point.
 * Takes the first `count` operations, and frees `a`. */
static void caps(size_t count, hnf_matrix *a, size_t threads)
{
    size_t refusals = 0;

    for (size_t k = 0; k < count; k++)
        for (size_t bytes = 5 * MB; refused_under_cap(&operations[k], a, threads, bytes);
             bytes += bytes / 4) {
            EXPECT(bytes < (size_t)4000 * MB);
            refusals++;
        }
    EXPECT(refusals > 0);
    hnf_matrix_free(a);
    /* A cap would not count the room that is free in the heap. */
    malloc_trim(0);
}

static void option(const hnf_matrix *a)
{
    hnf_options *o = with_threads(1);
    unsigned long long limit = 1000;

    OK(hnf_options_set_memory_limit(o, limit));
    for (size_t k = 0; k < operation_count; k++) {
        GIVES(HNF_ERROR_MEMORY_LIMIT, attempt(&operations[k], a, o));
        EXPECT(named_need() > limit && strstr(hnf_last_error(), " 1000 "));
    }
    /* A caller who follows the messages gets there. */
    while (attempt(&operations[0], a, o) != HNF_OK) {
        limit = 2 * named_need();
        EXPECT(limit < 1000ull * MB);
        OK(hnf_options_set_memory_limit(o, limit));
    }
    OK(hnf_options_set_memory_limit(o, 1000));
    OK(hnf_options_set_memory_limit(o, 0));
    OK(attempt(&operations[0], a, o));
    hnf_options_free(o);
}

static void huge_shapes(void)
{
    hnf_matrix *one = MATRIX(1, 1, 1), *a, *out = UNTOUCHED, *out2 = UNTOUCHED;
    mpz_srcptr entry = hnf_matrix_entry(one, 0, 0);
    const int64_t word = 1;
    const size_t n = 1 << 22;

    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_new(n, n, &out));
    EXPECT(named_need() >= 16ull * n * n);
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
        EXPECT(named_need() >= 8ull * n * n);
        GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_smith_with_transforms(a, NULL, &out, &out2, NULL));
        GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_left_kernel(a, NULL, &out));
        GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_left_kernel_modulo(a, entry, NULL, &out));
        hnf_matrix_free(a);
    }
    EXPECT(out == UNTOUCHED && out2 == UNTOUCHED);
    hnf_matrix_free(one);
}

/* Entries count as well as shapes: a view repeats one long integer. This caps the process for good. */
static void long_entries(void)
{
    hnf_matrix *entry = random_matrix(1, 1, 80000), *a, *out = UNTOUCHED;
    char *text = NULL;

    OK(hnf_matrix_view_mpz(hnf_matrix_entry(entry, 0, 0), 1, 10000, 0, 0, &a));
    cap(16 * MB);
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_clone(a, &out));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_matrix_write_string(a, HNF_FORMAT_PLAIN, &text));
    GIVES(HNF_ERROR_MEMORY_LIMIT, hnf_compute(a, NULL, &out));
    EXPECT(out == UNTOUCHED && !text);
    hnf_matrix_free(a);
    hnf_matrix_free(entry);
}

int main(int argc, char **argv)
{
    size_t n = dimension(argc, argv);

    caps(1, planted(3 * n / 2, NULL), 1);
    caps(4, random_matrix(3 * n / 2, 3 * n / 2, 8), 4);
    caps(operation_count, planted(n, NULL), 1);
    caps(operation_count, random_matrix(n / 2, n / 2, 64), 2);

    hnf_matrix *a = planted(n, NULL);
    option(a);
    hnf_matrix_free(a);
    huge_shapes();
    long_entries();
    return 0;
}
