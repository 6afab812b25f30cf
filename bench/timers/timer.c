/* Answers each line "OPERATION MODULUS LIMIT SPAN PATH" with "SECONDS LIMBS SHARED CANONICAL", or
 * with "none" if the library has no such operation.
 *
 * Seconds are of processor time, and the best of what fits in SPAN. If the first call passes LIMIT,
 * SIGPROF ends the process. */
#define _XOPEN_SOURCE 700
#include "timer.h"

#include <inttypes.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>

/* Reading this clock is a system call, so a batch of calls is at least this long. */
static const double BATCH = 2e-4;

uint64_t fingerprint(size_t row, size_t col, uint64_t residue)
{
    uint64_t weight = ((uint64_t)row << 32 | col) * 0x9e3779b97f4a7c15u + 1;
    weight = (weight ^ weight >> 29) * 0xbf58476d1ce4e5b9u;
    return residue * ((weight ^ weight >> 32) | 1);
}

/* The thread's clock, since Linux advances the process's by whole ticks while a limit is set. */
static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static void set_limit(double seconds)
{
    long micro = (long)(1e6 * seconds);
    struct itimerval timer = {.it_value = {micro / 1000000, micro % 1000000}};
    require(setitimer(ITIMER_PROF, &timer, NULL) == 0, "cannot set the time limit");
}

/* In a virtual machine the clock can stand still, while the host's share is taken off. */
static double batch(long count)
{
    double start = now();
    for (long k = 0; k < count; k++)
        run();
    double spent = now() - start;
    return spent > 0 ? spent / (double)count : batch(count);
}

static double best_time(double limit, double span)
{
    set_limit(limit);
    double best = batch(1), end = now() + span;
    set_limit(0);
    /* A short first call is mostly page faults and cache misses, so it never stands alone. In a
     * virtual machine, a few fresh huge pages can take 20 ms. */
    for (int more = best < 40 * span; more; more = now() + best < end) {
        double each = batch(1 + (long)(BATCH / (best + 1e-9)));
        best = each < best ? each : best;
    }
    return best;
}

int main(void)
{
    static char name[64], digits[4096], path[4096], loaded[4096];
    struct input input = {0};
    double limit, span;
    mpz_t modulus;
    start_library();
    mpz_init(modulus);
    while (scanf("%63s %4095s %lf %lf %4095[^\n]", name, digits, &limit, &span, path) == 5) {
        if (strcmp(path, loaded) != 0) {
            free_input(&input);
            input = read_input(strcpy(loaded, path));
            load(&input);
        }
        require(mpz_set_str(modulus, digits, 10) == 0, "the modulus is no number");
        if (prepare(name, modulus)) {
            double seconds = best_time(limit, span);
            struct summary s = summarise();
            printf("%g %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", seconds, s.limbs, s.shared,
                   s.canonical);
        } else {
            puts("none");
        }
        fflush(stdout);
    }
    return 0;
}
