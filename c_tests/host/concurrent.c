/* Many host threads call at once on one input and one set of options. Each has its own last error. */
#define _POSIX_C_SOURCE 200809L
#include "support.h"
#include <pthread.h>
#include <string.h>

enum { THREADS = 8 };

/* What musl gives a thread, the least of the common systems. */
enum { STACK_BYTES = 128 << 10 };

static hnf_matrix *input, *form;
static hnf_options *options;
static pthread_barrier_t together;

static void *work(void *data)
{
    size_t me = (size_t)(uintptr_t)data;
    hnf_options *own = with_threads(1);
    char number[32];

    EXPECT(*hnf_last_error() == 0);
    sprintf(number, "%zu", 1000 + me);
    GIVES(HNF_ERROR_INVALID_ARGUMENT, hnf_options_set_algorithm(own, 1000 + (int)me));
    hnf_options_free(own);
    pthread_barrier_wait(&together);

    for (size_t k = me; k < operation_count; k += THREADS) {
        hnf_matrix *h;
        OK(hnf_compute(input, k % 3 ? options : NULL, &h));
        EXPECT(equal(h, form));
        hnf_matrix_free(h);
        OK(attempt(&operations[k], input, options));
    }
    EXPECT(strstr(hnf_last_error(), number));
    return NULL;
}

int main(int argc, char **argv)
{
    pthread_t threads[THREADS];
    pthread_attr_t small_stack;

    input = planted(dimension(argc, argv), &form);
    options = with_threads(2);
    EXPECT(pthread_barrier_init(&together, NULL, THREADS) == 0);
    EXPECT(pthread_attr_init(&small_stack) == 0);
    EXPECT(pthread_attr_setstacksize(&small_stack, STACK_BYTES) == 0);
    for (size_t k = 0; k < THREADS; k++)
        EXPECT(pthread_create(&threads[k], &small_stack, work, (void *)(uintptr_t)k) == 0);
    for (size_t k = 0; k < THREADS; k++)
        EXPECT(pthread_join(threads[k], NULL) == 0);
    pthread_attr_destroy(&small_stack);
    hnf_options_free(options);
    hnf_matrix_free(form);
    hnf_matrix_free(input);
    return 0;
}
