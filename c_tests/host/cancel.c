/* Progress reaches the calling thread, and every operation can be cancelled in each of its phases,
 * with no output written and nothing leaked. */
#include "support.h"

#include "counting.h"
#include <string.h>

enum { NEVER = -1, PHASES = HNF_PHASE_REDUCTION + 1 };

typedef struct {
    /* Cancels at the first report of this phase, or with `late`, at the second. */
    int stop_in, late;
    int stopped, reports[PHASES];
} watch;

static int on_progress(void *data, int phase, double fraction)
{
    watch *w = data;

    EXPECT(pthread_equal(pthread_self(), counted.owner));
    EXPECT(0 <= phase && phase < PHASES && 0 <= fraction && fraction <= 1);
    EXPECT(strcmp(hnf_phase_name(phase), hnf_phase_name(PHASES)) != 0);
    EXPECT(!w->stopped);
    w->reports[phase]++;
    return w->stopped = phase == w->stop_in && w->reports[phase] > w->late;
}

static watch run(const operation *op, const hnf_matrix *a, hnf_options *o, int stop_in, int late)
{
    watch w = {.stop_in = stop_in, .late = late};
    size_t before = counted.live;

    OK(hnf_options_set_progress(o, on_progress, &w));
    hnf_status status = attempt(op, a, o);
    GIVES(w.stopped ? HNF_ERROR_CANCELLED : HNF_OK, status);
    EXPECT(counted.live == before);
    return w;
}

static void cancel_in_each_phase(const operation *op, const hnf_matrix *a, hnf_options *o)
{
    watch whole = run(op, a, o, NEVER, 0);
    int cancelled = 0;

    for (int phase = 0; phase < PHASES; phase++)
        for (int late = 0; late < 2 && late < whole.reports[phase]; late++)
            cancelled += run(op, a, o, phase, late).stopped;
    if (!cancelled)
        fprintf(stderr, "%s could not be cancelled\n", op->name);
    EXPECT(cancelled);
}

static void count_failed_steps(void *count, const char *line)
{
    *(int *)count += strstr(line, ", failed, ") != NULL;
}

/* A call that is cancelled, or that lacks memory, still explains the step that was running. */
static void failures_are_explained(const hnf_matrix *a)
{
    hnf_options *o = with_threads(1);
    size_t cells = hnf_matrix_rows(a) * hnf_matrix_cols(a);
    int failed = 0;

    OK(hnf_options_set_algorithm(o, HNF_ALGORITHM_STANDARD));
    OK(hnf_options_set_explain(o, count_failed_steps, &failed));
    EXPECT(run(&operations[0], a, o, HNF_PHASE_LIFTING, 0).stopped && failed > 0);
    failed = 0;
    OK(hnf_options_set_progress(o, NULL, NULL));
    /* The input passes this limit, and the work on it does not. */
    OK(hnf_options_set_memory_limit(o, sizeof(mpz_t) * cells));
    GIVES(HNF_ERROR_MEMORY_LIMIT, attempt(&operations[0], a, o));
    EXPECT(failed > 0);
    hnf_options_free(o);
}

int main(int argc, char **argv)
{
    start_counting();
    hnf_matrix *form, *a = planted(dimension(argc, argv), &form), *h;
    hnf_options *o = with_threads(2);

    for (size_t k = 0; k < operation_count; k++)
        cancel_in_each_phase(&operations[k], a, o);
    for (int algorithm = 1; algorithm <= HNF_ALGORITHM_ELIMINATION; algorithm++) {
        OK(hnf_options_set_algorithm(o, algorithm));
        cancel_in_each_phase(&operations[0], a, o);
    }

    failures_are_explained(a);

    OK(hnf_options_set_progress(o, NULL, NULL));
    OK(hnf_options_set_algorithm(o, HNF_ALGORITHM_AUTOMATIC));
    OK(hnf_compute(a, o, &h));
    EXPECT(equal_and_free(h, form));
    hnf_options_free(o);
    hnf_matrix_free(a);
    EXPECT(counted.live == 0);
    return 0;
}
