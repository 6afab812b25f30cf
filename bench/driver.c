/* Times one operation of the C ABI on a matrix held in the caller's mpz_t array.
 *
 *   driver OPERATION INPUT OUTPUT [threads=N] [seed=N] [algorithm=N] [phases=1] [clock=cpu]
 *          [cancel=SECONDS]
 *
 * It speaks the protocol of README.md; an OUTPUT of "-" is not written. With cancel=, it makes one
 * call, asks it to stop at that time, and prints how long that took and the longest wait between
 * two progress reports. */
#define _POSIX_C_SOURCE 200809L
#include <string.h>
#include <time.h>

#include "input.h"
#include "operations.h"

enum { PHASES = 32 };

/* Calls are timed in batches of at least BATCH seconds, until REPEAT seconds have passed. */
static const double BATCH = 0.002, REPEAT = 0.3;

static clockid_t clock_id = CLOCK_MONOTONIC;

static double now(void)
{
    struct timespec t;
    clock_gettime(clock_id, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static void check(hnf_status status)
{
    if (status != HNF_OK)
        require(0, hnf_last_error());
}

/* What the progress callback has seen since `start`. */
struct watch {
    double start, last, cancel_after, longest_wait, spent[PHASES];
    int phase, longest_phase;
};

static int on_progress(void *data, int phase, double fraction)
{
    struct watch *watch = data;
    double time = now(), wait = time - watch->last;
    (void)fraction;
    require(phase >= 0 && phase < PHASES, "the phase is out of range");
    watch->spent[watch->phase] += wait;
    if (wait > watch->longest_wait) {
        watch->longest_wait = wait;
        watch->longest_phase = watch->phase;
    }
    watch->last = time;
    watch->phase = phase;
    return watch->cancel_after > 0 && time - watch->start >= watch->cancel_after;
}

struct job {
    operation *chosen;
    struct call call;
    struct watch watch;
};

/* Makes `count` calls and returns the seconds that they took. The last one's results are kept. */
static double batch(struct job *job, long count, hnf_status *status)
{
    free_results(&job->call);
    double cancel_after = job->watch.cancel_after, start = now();
    job->watch = (struct watch){.start = start, .last = start, .cancel_after = cancel_after};
    for (long k = 0; k < count; k++) {
        free_results(&job->call);
        *status = job->chosen(&job->call);
        if (*status != HNF_ERROR_CANCELLED)
            check(*status);
    }
    on_progress(&job->watch, 0, 1);
    return job->watch.last - start;
}

/* Linux's high-water mark, as getrusage's starts at that of the parent process. */
static void print_peak_memory(void)
{
    FILE *file = fopen("/proc/self/status", "r");
    char line[256];
    long kibibytes;
    while (file && fgets(line, sizeof line, file))
        if (sscanf(line, "VmHWM: %ld", &kibibytes) == 1)
            printf("peak_bytes %ld\n", 1024 * kibibytes);
    if (file)
        fclose(file);
}

static void time_calls(struct job *job, int phases)
{
    hnf_status status;
    double best = batch(job, 1, &status), end = job->watch.start + REPEAT;
    struct watch fastest = job->watch;
    print_peak_memory();
    while (now() < end) {
        long count = 1 + (long)(BATCH / (best + 1e-9));
        double each = batch(job, count, &status) / (double)count;
        if (each < best) {
            best = each;
            fastest = job->watch;
        }
    }
    printf("seconds %g\n", best);
    for (int k = 0; phases && k < PHASES; k++)
        if (fastest.spent[k] > 0)
            printf("phase_%s %g\n", hnf_phase_name(k),
                   best * fastest.spent[k] / (fastest.last - fastest.start));
}

static void time_cancellation(struct job *job)
{
    hnf_status status;
    double seconds = batch(job, 1, &status);
    printf("seconds %g\n", seconds);
    printf("wait_%s %g\n", hnf_phase_name(job->watch.longest_phase), job->watch.longest_wait);
    if (status == HNF_ERROR_CANCELLED)
        printf("latency %g\n", seconds - job->watch.cancel_after);
}

static void view_input(const char *path, struct call *call)
{
    struct input in = read_input(path);
    check(hnf_matrix_view_mpz(in.entries, in.rows, in.cols, (ptrdiff_t)in.cols, 1, &call->a));
    check(hnf_matrix_view_mpz(in.entries + in.rows * in.cols, 1, in.cols, 0, 1, &call->right_side));
    check(hnf_matrix_view_mpz(in.column, in.rows, 1, 1, 0, &call->column));
}

static void write_matrix(const hnf_matrix *m, const char *path)
{
    FILE *file = fopen(path, "w");
    size_t rows = hnf_matrix_rows(m), cols = hnf_matrix_cols(m);
    require(file != NULL, "cannot open the output");
    fprintf(file, "%zu %zu\n", rows, cols);
    for (size_t k = 0; k < rows * cols; k++) {
        mpz_out_str(file, 10, hnf_matrix_entry(m, k / cols, k % cols));
        fputc((k + 1) % cols ? ' ' : '\n', file);
    }
    require(fclose(file) == 0, "cannot write the output");
}

int main(int argc, char **argv)
{
    struct job job = {0};
    int phases = 0;
    require(argc >= 4, "usage: driver OPERATION INPUT OUTPUT [NAME=VALUE...]");
    check(hnf_options_new(&job.call.options));
    job.chosen = choose_operation(argv[1], job.call.options);
    require(job.chosen != NULL, "unknown operation");
    mp_limb_t limb = 720720;
    mpz_t modulus;
    job.call.modulus = mpz_roinit_n(modulus, &limb, 1);

    for (int k = 4; k < argc; k++) {
        unsigned long n;
        if (sscanf(argv[k], "threads=%lu", &n) == 1)
            check(hnf_options_set_threads(job.call.options, n));
        else if (sscanf(argv[k], "seed=%lu", &n) == 1)
            check(hnf_options_set_seed(job.call.options, n));
        else if (sscanf(argv[k], "algorithm=%lu", &n) == 1)
            check(hnf_options_set_algorithm(job.call.options, (int)n));
        else if (strcmp(argv[k], "clock=cpu") == 0)
            clock_id = CLOCK_PROCESS_CPUTIME_ID;
        else if (sscanf(argv[k], "phases=%d", &phases) != 1)
            require(sscanf(argv[k], "cancel=%lf", &job.watch.cancel_after) == 1, "unknown setting");
    }
    if (phases || job.watch.cancel_after > 0)
        check(hnf_options_set_progress(job.call.options, on_progress, &job.watch));

    setvbuf(stdout, NULL, _IOLBF, 0);
    view_input(argv[2], &job.call);
    puts("ready");
    if (job.watch.cancel_after > 0) {
        time_cancellation(&job);
    } else {
        time_calls(&job, phases);
        if (job.call.results[0] && strcmp(argv[3], "-") != 0)
            write_matrix(job.call.results[0], argv[3]);
    }
    return 0;
}
