#include "operations.h"

#include <string.h>

/* Weak, so that a build from before these functions can be timed too. */
#pragma weak hnf_lll
#pragma weak hnf_options_set_short_vectors
#pragma weak hnf_solve_right_rational
#pragma weak hnf_inverse
#pragma weak hnf_rref
#pragma weak hnf_multiply

static hnf_status hermite(struct call *c)
{
    return hnf_compute(c->a, c->options, c->results);
}

static hnf_status transform(struct call *c)
{
    return hnf_compute_with_transform(c->a, c->options, c->results, c->results + 1);
}

static hnf_status smith(struct call *c)
{
    return hnf_smith(c->a, c->options, c->results);
}

static hnf_status smith_transforms(struct call *c)
{
    return hnf_smith_with_transforms(c->a, c->options, c->results, c->results + 1, c->results + 2);
}

static hnf_status rank(struct call *c)
{
    return hnf_rank(c->a, c->options, &c->rank);
}

static hnf_status determinant(struct call *c)
{
    return hnf_determinant(c->a, c->options, c->results);
}

static hnf_status kernel(struct call *c)
{
    return hnf_left_kernel(c->a, c->options, c->results);
}

static hnf_status saturation(struct call *c)
{
    return hnf_saturation(c->a, c->options, c->results);
}

static hnf_status solve(struct call *c)
{
    return hnf_solve_left(c->a, c->right_side, c->options, c->results);
}

static hnf_status solve_rational(struct call *c)
{
    return hnf_solve_right_rational(c->a, c->column, c->options, c->results, c->results + 1);
}

static hnf_status inverse(struct call *c)
{
    return hnf_inverse(c->a, c->options, c->results, c->results + 1);
}

static hnf_status rref(struct call *c)
{
    return hnf_rref(c->a, c->options, c->results, c->results + 1);
}

static hnf_status product(struct call *c)
{
    return hnf_multiply(c->a, c->a, c->options, c->results);
}

static hnf_status modulo(struct call *c)
{
    return hnf_compute_modulo(c->a, c->modulus, c->options, c->results);
}

static hnf_status howell(struct call *c)
{
    return hnf_howell_form(c->a, c->modulus, c->options, c->results);
}

static hnf_status kernel_modulo(struct call *c)
{
    return hnf_left_kernel_modulo(c->a, c->modulus, c->options, c->results);
}

static hnf_status lll(struct call *c)
{
    return hnf_lll(c->a, c->options, c->results);
}

static hnf_status copy(struct call *c)
{
    return hnf_matrix_clone(c->a, c->results);
}

static const struct {
    const char *name;
    operation *call;
} OPERATIONS[] = {
    {"hnf", hermite},
    {"transform", transform},
    {"smith", smith},
    {"smith-transforms", smith_transforms},
    {"rank", rank},
    {"determinant", determinant},
    {"kernel", kernel},
    {"saturation", saturation},
    {"solve", solve},
    {"solve-rational", solve_rational},
    {"inverse", inverse},
    {"rref", rref},
    {"product", product},
    {"modulo", modulo},
    {"howell", howell},
    {"kernel-modulo", kernel_modulo},
    {"lll", lll},
    {"copy", copy},
};

static int is_missing(operation *call)
{
    int is_rational = call == solve_rational || call == inverse || call == rref || call == product;
    return (call == lll && !hnf_lll) || (is_rational && !hnf_inverse);
}

operation *choose_operation(const char *name, hnf_options *options)
{
    static const char SHORT[] = "short-";
    int is_short = strncmp(name, SHORT, strlen(SHORT)) == 0;
    if (hnf_options_set_short_vectors)
        hnf_options_set_short_vectors(options, is_short);
    else if (is_short)
        return NULL;
    name += is_short ? strlen(SHORT) : 0;
    for (size_t k = 0; k < sizeof OPERATIONS / sizeof *OPERATIONS; k++)
        if (strcmp(name, OPERATIONS[k].name) == 0)
            return is_missing(OPERATIONS[k].call) ? NULL : OPERATIONS[k].call;
    return NULL;
}

void free_results(struct call *call)
{
    for (int k = 0; k < RESULTS && call->results[k]; k++) {
        hnf_matrix_free(call->results[k]);
        call->results[k] = NULL;
    }
}
