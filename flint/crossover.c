/* Times the drop-in beside FLINT's own functions, which is how the crossovers in dropin.h are set:
 *
 *     crossover libhnf_flint.so dense|sparse|triangular|deficient BITS ROWSxCOLS...
 *
 * `make bench-flint` runs it. Each cell is FLINT's processor time over ours, and then ours in µs.
 * The drop-in is loaded after FLINT, so FLINT's calls of its own functions do not reach it. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <flint/fmpq.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpz.h>
#include <flint/fmpz_lll.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_vec.h>

/* `copy` is set to A before each call. `minor` is that of A's first rows, and B has one column. */
static fmpz_mat_t a, copy, b, x, u, v;
static fmpq_mat_t qa, qb, qx, qr;
static fmpz_t number, minor, modulus;
static fmpq_t fraction;
static fmpz_lll_t parameters;

typedef void *function(void *, void *, void *, void *);
enum { ANY, SQUARE, FULL_COLUMN_RANK };

static struct {
    const char *name;
    int needs;
    void *arguments[4];
} calls[] = {
    {"fmpz_mat_elementary_divisors", ANY, {NULL /* a vector */, a}},
    {"fmpz_mat_hnf", ANY, {copy, a}},
    {"fmpz_mat_hnf_transform", ANY, {copy, u, a}},
    {"fmpz_mat_hnf_modular", FULL_COLUMN_RANK, {copy, a, minor}},
    {"fmpz_mat_hnf_modular_eldiv", FULL_COLUMN_RANK, {copy, minor}},
    {"fmpz_mat_howell_form_mod", FULL_COLUMN_RANK, {copy, modulus}},
    {"fmpz_mat_snf", ANY, {copy, a}},
    {"fmpz_mat_snf_transform", ANY, {copy, u, v, a}},
    {"fmpz_mat_det", SQUARE, {number, a}},
    {"fmpz_mat_rank", ANY, {a}},
    {"fmpz_mat_solve", SQUARE, {x, number, a, b}},
    {"fmpz_mat_can_solve", ANY, {x, number, a, b}},
    {"fmpz_mat_inv", SQUARE, {copy, number, a}},
    {"fmpz_mat_rref", ANY, {copy, number, a}},
    {"fmpz_mat_nullspace", ANY, {v, a}},
    {"fmpz_lll", ANY, {copy, NULL, parameters}},
    {"fmpq_mat_det", SQUARE, {fraction, qa}},
    {"fmpq_mat_solve", SQUARE, {qx, qa, qb}},
    {"fmpq_mat_solve_fmpz_mat", SQUARE, {qx, a, b}},
    {"fmpq_mat_inv", SQUARE, {qr, qa}},
    {"fmpq_mat_rref", ANY, {qr, qa}},
};

static void draw(fmpz *entry, int bits)
{
    for (int k = 0; k < bits; k++) {
        fmpz_mul_2exp(entry, entry, 1);
        fmpz_add_ui(entry, entry, (ulong)random() & 1);
    }
    if (random() & 1)
        fmpz_neg(entry, entry);
}

/* Makes the matrices of one shape, which are never freed. */
static void prepare(const char *family, int bits, slong m, slong n)
{
    int sparse = !strcmp(family, "sparse"), triangular = !strcmp(family, "triangular");
    slong independent = strcmp(family, "deficient") ? m : (m + 1) / 2;
    fmpz_mat_t top;

    srandom(1);
    fmpz_mat_init(a, m, n), fmpz_mat_init(copy, m, n), fmpz_mat_init(b, m, 1);
    fmpz_mat_init(x, n, 1), fmpz_mat_init(u, m, m), fmpz_mat_init(v, n, n);
    fmpq_mat_init(qa, m, n), fmpq_mat_init(qr, m, n), fmpq_mat_init(qb, m, 1);
    fmpq_mat_init(qx, n, 1);
    calls[0].arguments[0] = _fmpz_vec_init(n);
    for (slong i = 0; i < m; i++) {
        draw(fmpz_mat_entry(b, i, 0), bits);
        for (slong j = 0; j < n; j++)
            if (i >= independent)
                fmpz_add(fmpz_mat_entry(a, i, j), fmpz_mat_entry(a, i - independent, j),
                         fmpz_mat_entry(a, i - 1, j));
            else if (i == j || (sparse ? random() % n < 3 : !triangular || i < j))
                draw(fmpz_mat_entry(a, i, j), bits);
    }
    fmpz_set_ui(modulus, 720720);
    fmpq_mat_set_fmpz_mat_div_fmpz(qa, a, modulus);
    fmpq_mat_set_fmpz_mat(qb, b);
    fmpz_zero(minor);
    if (m >= n) {
        fmpz_mat_window_init(top, a, 0, 0, n, n);
        fmpz_mat_det(minor, top);
        fmpz_abs(minor, minor);
    }
}

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

/* The best of three rounds, or of one if that is slow. */
static double seconds(function *f, void **arguments)
{
    double best = 1e9;
    for (long runs = 1, rounds = 0; rounds < 3 && (rounds == 0 || best < 0.1);) {
        double start = now();
        for (long k = 0; k < runs; k++) {
            if (arguments[0] == copy)
                fmpz_mat_set(copy, a);
            f(arguments[0], arguments[1], arguments[2], arguments[3]);
        }
        double spent = now() - start;
        if (spent < 2e-4)
            runs *= 4;
        else if (rounds++, spent / (double)runs < best)
            best = spent / (double)runs;
    }
    return best;
}

int main(int argc, char **argv)
{
    enum { COUNT = sizeof calls / sizeof *calls, CELL = 20 };
    void *dropin = argc > 4 ? dlopen(argv[1], RTLD_NOW) : NULL;
    char(*cells)[COUNT][CELL] = calloc((size_t)argc, sizeof *cells);

    if (!dropin)
        return fprintf(stderr, "%s\n", argc > 4 ? dlerror() : "see the head of crossover.c"), 1;
    fmpz_lll_context_init_default(parameters);
    fmpq_init(fraction);
    printf("%-28s", flint_version);
    for (int s = 4; s < argc; s++) {
        slong m, n;
        if (sscanf(argv[s], "%ldx%ld", &m, &n) != 2)
            return fprintf(stderr, "%s is not ROWSxCOLS\n", argv[s]), 1;
        printf("%15s", argv[s]);
        prepare(argv[2], atoi(argv[3]), m, n);
        for (int k = 0; k < COUNT; k++) {
            function *theirs = dlsym(RTLD_DEFAULT, calls[k].name);
            if (!theirs || (calls[k].needs == SQUARE && m != n) ||
                (calls[k].needs == FULL_COLUMN_RANK && fmpz_is_zero(minor)))
                continue;
            double ours = seconds(dlsym(dropin, calls[k].name), calls[k].arguments);
            snprintf(cells[s][k], CELL, "%.2f %7.*f", seconds(theirs, calls[k].arguments) / ours,
                     ours < 1e-5 ? 3 : 0, 1e6 * ours);
        }
    }
    for (int k = 0; k < COUNT; k++) {
        printf("\n%-28s", calls[k].name);
        for (int s = 4; s < argc; s++)
            printf("%15s", cells[s][k]);
    }
    return puts("") < 0;
}
