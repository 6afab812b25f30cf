/* The timer of libhnf, through the C ABI. The operation "copy-answer" copies the last answer. */
#include <string.h>

#include "../operations.h"
#include "timer.h"

static struct call call, copies;
static operation *chosen;
/* Whether every matrix of the answer is canonical; otherwise at most the first is. */
static int all_canonical, first_canonical;

static void check(hnf_status status)
{
    if (status != HNF_OK)
        require(0, hnf_last_error());
}

static hnf_status copy_answer(struct call *to)
{
    for (int k = 0; k < RESULTS && call.results[k]; k++)
        check(hnf_matrix_clone(call.results[k], to->results + k));
    return HNF_OK;
}

void start_library(void)
{
    check(hnf_options_new(&call.options));
}

void load(const struct input *input)
{
    size_t rows = input->rows, cols = input->cols;
    hnf_matrix_free(call.a);
    hnf_matrix_free(call.right_side);
    hnf_matrix_free(call.column);
    check(hnf_matrix_view_mpz(input->entries, rows, cols, (ptrdiff_t)cols, 1, &call.a));
    check(hnf_matrix_view_mpz(input->entries + rows * cols, 1, cols, 0, 1, &call.right_side));
    check(hnf_matrix_view_mpz(input->column, rows, 1, 1, 0, &call.column));
}

int prepare(const char *name, mpz_srcptr modulus)
{
    free_results(&copies);
    if (strcmp(name, "copy-answer") == 0) {
        chosen = copy_answer;
        return 1;
    }
    free_results(&call);
    call.modulus = modulus;
    call.rank = 0;
    first_canonical = strcmp(name, "lll") != 0 && !strstr(name, "short-");
    all_canonical = first_canonical && strcmp(name, "smith-transforms") != 0;
    chosen = choose_operation(name, call.options);
    return chosen != NULL;
}

void run(void)
{
    struct call *target = chosen == copy_answer ? &copies : &call;
    free_results(target);
    check(chosen(target));
}

struct summary summarise(void)
{
    struct summary s = {0, call.rank, call.rank};
    for (int k = 0; k < RESULTS && call.results[k]; k++) {
        const hnf_matrix *m = call.results[k];
        size_t rows = hnf_matrix_rows(m), cols = hnf_matrix_cols(m);
        uint64_t sum = 0;
        for (size_t i = 0; i < rows; i++)
            for (size_t j = 0; j < cols; j++) {
                mpz_srcptr x = hnf_matrix_entry(m, i, j);
                s.limbs += mpz_size(x);
                if (mpz_sgn(x))
                    sum += fingerprint(i, j, mpz_fdiv_ui(x, FINGERPRINT_PRIME));
            }
        if (k == 0 && first_canonical)
            s.shared += sum;
        if (k == 0 ? first_canonical : all_canonical)
            s.canonical = 3 * s.canonical + sum;
    }
    return s;
}
