/* The operations of libhnf that the benchmark times, each behind one signature. */
#ifndef BENCH_OPERATIONS_H
#define BENCH_OPERATIONS_H

#include <hnf.h>

enum { RESULTS = 3 };

struct call {
    hnf_matrix *a, *right_side, *column, *results[RESULTS];
    hnf_options *options;
    mpz_srcptr modulus;
    size_t rank;
};

typedef hnf_status operation(struct call *call);

/* Sets the options that the operation needs. NULL if there is none of this name, or if the loaded
 * library is too old for it. */
operation *choose_operation(const char *name, hnf_options *options);

void free_results(struct call *call);

#endif
