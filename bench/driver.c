/* Times one operation of the C ABI on a matrix held in the caller's mpz_t array.
 *
 *   driver OPERATION INPUT OUTPUT [threads=N] [seed=N] [algorithm=N] [phases=1] [cancel=SECONDS]
 *
 * It speaks the protocol of README.md. With cancel=, it makes one call, asks it to stop at that
 * time, and prints how long that took and the longest wait between two progress reports. */
#define _POSIX_C_SOURCE 200809L
#include <hnf.h>

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { PHASES = 32, RESULTS = 3 };

/* Calls are timed in batches of at least BATCH seconds, until REPEAT seconds have passed. */
static const double BATCH = 0.002, REPEAT = 0.3;

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static void require(int condition, const char *message)
{
    if (!condition) {
        fprintf(stderr, "%s\n", message);
        exit(1);
    }
}

static void check(hnf_status status)
{
    if (status != HNF_OK)
        require(0, hnf_last_error());
}

typedef hnf_status operation(const hnf_matrix *a, const hnf_options *o, hnf_matrix **results);

static hnf_status transform(const hnf_matrix *a, const hnf_options *o, hnf_matrix **results)
{
    return hnf_compute_with_transform(a, o, results, results + 1);
}

static hnf_status smith_transforms(const hnf_matrix *a, const hnf_options *o, hnf_matrix **results)
{
    return hnf_smith_with_transforms(a, o, results, results + 1, results + 2);
}

/* Solves for the last row of A. */
static hnf_status solve(const hnf_matrix *a, const hnf_options *o, hnf_matrix **results)
{
    mpz_srcptr row = hnf_matrix_entry(a, hnf_matrix_rows(a) - 1, 0);
    check(hnf_matrix_view_mpz(row, 1, hnf_matrix_cols(a), 0, 1, results + 1));
    return hnf_solve_left(a, results[1], o, results);
}

static hnf_status howell(const hnf_matrix *a, const hnf_options *o, hnf_matrix **results)
{
    mp_limb_t limb = 720720;
    mpz_t modulus;
    return hnf_howell_form(a, mpz_roinit_n(modulus, &limb, 1), o, results);
}

static hnf_status copy(const hnf_matrix *a, const hnf_options *o, hnf_matrix **results)
{
    (void)o;
    return hnf_matrix_clone(a, results);
}

static const struct {
    const char *name;
    operation *call;
} OPERATIONS[] = {
    {"hnf", hnf_compute},
    {"transform", transform},
    {"smith", hnf_smith},
    {"smith-transforms", smith_transforms},
    {"determinant", hnf_determinant},
    {"kernel", hnf_left_kernel},
    {"saturation", hnf_saturation},
    {"solve", solve},
    {"howell", howell},
    {"copy", copy},
};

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
    operation *call;
    hnf_matrix *a, *results[RESULTS];
    hnf_options *options;
    struct watch watch;
};

static void free_results(struct job *job)
{
    for (int k = 0; k < RESULTS && job->results[k]; k++) {
        hnf_matrix_free(job->results[k]);
        job->results[k] = NULL;
    }
}

/* Makes `count` calls and returns the seconds that they took. The last one's results are kept. */
static double batch(struct job *job, long count, hnf_status *status)
{
    free_results(job);
    double cancel_after = job->watch.cancel_after, start = now();
    job->watch = (struct watch){.start = start, .last = start, .cancel_after = cancel_after};
    for (long k = 0; k < count; k++) {
        free_results(job);
        *status = job->call(job->a, job->options, job->results);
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

static hnf_matrix *read_matrix(const char *path)
{
    FILE *file = fopen(path, "r");
    size_t rows, cols;
    require(file && fscanf(file, "%zu %zu", &rows, &cols) == 2, "cannot read the input's size");
    mpz_ptr entries = calloc(rows * cols + 1, sizeof *entries);
    require(entries != NULL, "the input does not fit in memory");
    for (size_t k = 0; k < rows * cols; k++) {
        mpz_init(entries + k);
        require(mpz_inp_str(entries + k, file, 10) != 0, "cannot read an entry of the input");
    }
    fclose(file);
    hnf_matrix *view;
    check(hnf_matrix_view_mpz(entries, rows, cols, (ptrdiff_t)cols, 1, &view));
    return view;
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
    for (size_t k = 0; k < sizeof OPERATIONS / sizeof *OPERATIONS; k++)
        if (strcmp(argv[1], OPERATIONS[k].name) == 0)
            job.call = OPERATIONS[k].call;
    require(job.call != NULL, "unknown operation");

    check(hnf_options_new(&job.options));
    for (int k = 4; k < argc; k++) {
        unsigned long n;
        if (sscanf(argv[k], "threads=%lu", &n) == 1)
            check(hnf_options_set_threads(job.options, n));
        else if (sscanf(argv[k], "seed=%lu", &n) == 1)
            check(hnf_options_set_seed(job.options, n));
        else if (sscanf(argv[k], "algorithm=%lu", &n) == 1)
            check(hnf_options_set_algorithm(job.options, (int)n));
        else if (sscanf(argv[k], "phases=%d", &phases) != 1)
            require(sscanf(argv[k], "cancel=%lf", &job.watch.cancel_after) == 1, "unknown setting");
    }
    if (phases || job.watch.cancel_after > 0)
        check(hnf_options_set_progress(job.options, on_progress, &job.watch));

    setvbuf(stdout, NULL, _IOLBF, 0);
    job.a = read_matrix(argv[2]);
    puts("ready");
    if (job.watch.cancel_after > 0) {
        time_cancellation(&job);
    } else {
        time_calls(&job, phases);
        write_matrix(job.results[0], argv[3]);
    }
    return 0;
}
