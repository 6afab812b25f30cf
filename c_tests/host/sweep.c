/* Every operation, on input of every shape, under rising memory limits and under rising caps on the
 * address space: it succeeds or is refused, and holds at most 1.1 times its limit and 4 MiB.
 *
 *     sweep INPUT [OPERATION]
 *
 * A plain run gives each pair of input and operation one of the settings. HNF_SOAK=1 tries them all,
 * in finer steps, and a greater value also multiplies the memory that the input needs. A failure
 * prints its stack, for `addr2line -Cfe libhnf.so`. */
#define _GNU_SOURCE
#include "cap.h"
#include <errno.h>
#include <execinfo.h>
#include <malloc.h>
#include <math.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>

/* The heap is counted by standing in for glibc's allocator. A block has a word before it. */
void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);
static long held, allowed;

static long size_of(void *block) { return block ? (long)malloc_usable_size(block) + 8 : 0; }

static void *counted(void *block, long before)
{
    long now = __atomic_add_fetch(&held, size_of(block) - before, __ATOMIC_RELAXED);
    if (allowed && now > allowed) {
        allowed = 0;
        fprintf(stderr, "a block of %ld bytes brings the heap to %ld\n", size_of(block), now);
        abort();
    }
    return block;
}

void *malloc(size_t size) { return counted(__libc_malloc(size), 0); }
void *calloc(size_t count, size_t size) { return counted(__libc_calloc(count, size), 0); }
void free(void *block) { counted(NULL, size_of(block)), __libc_free(block); }

void *realloc(void *block, size_t size)
{
    long before = size_of(block);
    void *moved = __libc_realloc(block, size);
    return moved ? counted(moved, before) : NULL;
}

int posix_memalign(void **block, size_t alignment, size_t size)
{
    return (*block = counted(__libc_memalign(alignment, size), 0)) ? 0 : ENOMEM;
}

static void print_stack(int number)
{
    void *frames[40];
    backtrace_symbols_fd(frames, backtrace(frames, COUNT(frames)), STDERR_FILENO);
    _exit(number);
}

static const struct {
    hnf_convention convention;
    int short_vectors;
    size_t threads;
} settings[] = {
    {HNF_CONVENTION_FLINT, 0, 1}, {HNF_CONVENTION_PARI, 0, 1}, {HNF_CONVENTION_NTL, 0, 2},
    {HNF_CONVENTION_PARI, 1, 1},
};

static int soak;
/* Shared with the child: the need that it was refused for, or 0. */
static double *need;

static void run_in_child(const operation *op, const hnf_matrix *a, size_t setting, int capped,
                         double bytes)
{
    hnf_options *o = with_threads(settings[setting].threads);

    OK(hnf_options_set_convention(o, (int)settings[setting].convention));
    OK(hnf_options_set_short_vectors(o, settings[setting].short_vectors));
    signal(SIGABRT, print_stack);
    signal(SIGSEGV, print_stack);
    if (capped) {
        cap((size_t)bytes);
    } else {
        OK(hnf_options_set_memory_limit(o, (uint64_t)bytes));
        held = 0;
        allowed = (long)(1.1 * bytes) + 4 * MIB;
    }
    hnf_status status = attempt(op, a, o);
    int needs_square = !strcmp(op->name, "determinant") || !strcmp(op->name, "massager") ||
                       !strcmp(op->name, "inverse");
    if (status != HNF_OK && !(needs_square && (status == HNF_ERROR_SHAPE || status == HNF_ERROR_SINGULAR))) {
        GIVES(HNF_ERROR_MEMORY_LIMIT, status);
        *need = named_need();
    }
    _exit(0);
}

/* Raises the bound until the job passes, each time to just what it was refused for or by a step: an
 * estimate that is too low shows there. Gives the number of refusals, or -1 after a failure. */
static int climb(const operation *op, const hnf_matrix *a, size_t setting, int capped)
{
    double step = soak ? 1.25 : 2, top = 48.0 * MIB * (soak ? 2 * soak : 1);
    int refusals = 0, status;

    for (double bytes = capped ? 5 * MIB : MIB / 4; bytes <= top; refusals++) {
        *need = 0;
        pid_t child = fork();
        if (child == 0)
            run_in_child(op, a, setting, capped, bytes);
        EXPECT(child > 0 && waitpid(child, &status, 0) == child);
        if (status != 0) {
            fprintf(stderr, "FAILED: %s of %zu x %zu, setting %zu, under a %s of %.0f bytes\n", op->name,
                    hnf_matrix_rows(a), hnf_matrix_cols(a), setting, capped ? "cap" : "limit", bytes);
            return -1;
        }
        if (*need == 0)
            break;
        bytes = fmax(step * bytes, *need * (capped ? 1.16 : 1.01));
    }
    return refusals;
}

/* A vector or a diagonal matrix whose entries are first, first + step, and so on. */
static hnf_matrix *plain(size_t rows, size_t cols, size_t first, size_t step)
{
    hnf_matrix *m;
    OK(hnf_matrix_new(rows, cols, &m));
    for (size_t k = 0; k < rows || k < cols; k++)
        mpz_set_ui(hnf_matrix_entry_mut(m, k % rows, k % cols), first + step * k);
    return m;
}

/* With neighbours in each row and column, a 2 x 2 matrix needs long products but no long gcd. */
static hnf_matrix *long_entries(void)
{
    hnf_matrix *m = random_matrix(2, 2, 3000000);
    if (soak < 2) {
        mpz_add_ui(hnf_matrix_entry_mut(m, 1, 0), hnf_matrix_entry(m, 0, 0), 1);
        mpz_sub_ui(hnf_matrix_entry_mut(m, 0, 1), hnf_matrix_entry(m, 0, 0), 1);
    }
    return m;
}

static hnf_matrix *input(const char *name)
{
    size_t n = (size_t)(100 * sqrt(soak ? soak : 1));

#define INPUT(known, matrix) if (strcmp(name, known) == 0) return matrix
    INPUT("column", plain(7 * n, 1, 1, 1));
    INPUT("row", plain(1, 7 * n, 1, 1));
    INPUT("diagonal", plain(7 * n, 7 * n, 2, 0));
    INPUT("tall", random_matrix(4 * n, n / 8, 20));
    INPUT("wide", random_matrix(n / 8, 4 * n, 20));
    INPUT("square", random_matrix(n, n, 20));
    INPUT("planted", planted(n, NULL));
    INPUT("sparse", torus(n / 4));
    INPUT("long", long_entries());
    EXPECT(!"a known input");
    return NULL;
}

int main(int argc, char **argv)
{
    int failures = 0, refusals = 0;
    void *frame;

    EXPECT(argc > 1);
    soak = getenv("HNF_SOAK") ? atoi(getenv("HNF_SOAK")) : 0;
    need = mmap(NULL, sizeof *need, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    EXPECT(need != MAP_FAILED);
    /* Its first use loads a library, for which a capped child has no room. */
    backtrace(&frame, 1);
    hnf_matrix *a = input(argv[1]);
    malloc_trim(0);
    for (size_t k = 0; k < operation_count; k++) {
        int failed = argc > 2 && strcmp(argv[2], operations[k].name) != 0;
        for (size_t s = 0; s < COUNT(settings) && !failed; s++)
            for (int capped = 0; capped < 2 && !failed; capped++) {
                if (!soak && (k + strlen(argv[1]) + (size_t)capped) % COUNT(settings) != s)
                    continue;
                int count = climb(&operations[k], a, s, capped);
                failures += failed = count < 0;
                refusals += count > 0;
            }
    }
    EXPECT(failures == 0 && (refusals > 0 || argc > 2));
    return 0;
}
