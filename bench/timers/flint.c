/* The timer of FLINT. It links to the library in python-flint's wheel, which is newer than a
 * distribution's and comes with no headers. */
#include <string.h>

#include "timer.h"

typedef long fmpz;
/* Room for any of FLINT's structs that are used here. */
typedef struct {
    long words[16];
} opaque[1];

void fmpz_set_mpz(fmpz *, mpz_srcptr);
void fmpz_gcd(fmpz *, const fmpz *, const fmpz *);
void fmpz_mul_si(fmpz *, const fmpz *, long);
int fmpz_sgn(const fmpz *);
long fmpz_size(const fmpz *);
unsigned long fmpz_fdiv_ui(const fmpz *, unsigned long);
void fmpz_mat_init(opaque, long, long);
void fmpz_mat_clear(opaque);
fmpz *fmpz_mat_entry(opaque, long, long);
void fmpz_mat_set(opaque, opaque);
void fmpz_mat_hnf(opaque, opaque);
void fmpz_mat_hnf_transform(opaque, opaque, opaque);
void fmpz_mat_hnf_modular_eldiv(opaque, const fmpz *);
void fmpz_mat_snf(opaque, opaque);
void fmpz_mat_snf_transform(opaque, opaque, opaque, opaque);
long fmpz_mat_rank(opaque);
void fmpz_mat_det(fmpz *, opaque);
int fmpz_mat_solve(opaque, fmpz *, opaque, opaque);
int fmpz_mat_can_solve(opaque, fmpz *, opaque, opaque);
int fmpz_mat_inv(opaque, fmpz *, opaque);
long fmpz_mat_rref(opaque, fmpz *, opaque);
void fmpz_mat_mul(opaque, opaque, opaque);
void fmpz_mat_content(fmpz *, opaque);
void fmpz_mat_scalar_divexact_fmpz(opaque, opaque, const fmpz *);
long fmpz_mat_howell_form_mod(opaque, const fmpz *);
void fmpz_mat_get_nmod_mat(opaque, opaque);
void fmpz_mat_set_nmod_mat_unsigned(opaque, opaque);
void nmod_mat_init(opaque, long, long, unsigned long);
void nmod_mat_clear(opaque);
long nmod_mat_rank(opaque);
long nmod_mat_howell_form(opaque);
void fmpz_lll_context_init_default(opaque);
void fmpz_lll(opaque, void *, opaque);

/* `padded` has zero rows added to make it at least square, as the modular routines need. */
static opaque a, padded, transposed, right_side, column;
static long m, n, padded_rows, found_rank;
static fmpz modulus, denominator;
static unsigned long word_modulus;

static struct {
    opaque matrix;
    long rows, cols;
} results[3];
static int result_count;

static void *result(long rows, long cols)
{
    results[result_count].rows = rows;
    results[result_count].cols = cols;
    fmpz_mat_init(results[result_count].matrix, rows, cols);
    return results[result_count++].matrix;
}

static void free_results(void)
{
    while (result_count)
        fmpz_mat_clear(results[--result_count].matrix);
}

static void hermite(void)
{
    fmpz_mat_hnf(result(m, n), a);
}

static void transform(void)
{
    void *h = result(m, n);
    fmpz_mat_hnf_transform(h, result(m, m), a);
}

static void smith(void)
{
    fmpz_mat_snf(result(m, n), a);
}

static void smith_transforms(void)
{
    void *s = result(m, n), *u = result(m, m);
    fmpz_mat_snf_transform(s, u, result(n, n), a);
}

static void rank(void)
{
    found_rank = fmpz_mat_rank(a);
}

static void determinant(void)
{
    fmpz_mat_det(fmpz_mat_entry(result(1, 1), 0, 0), a);
}

/* FLINT's null space is over the rationals. A basis over Z is the end of the transform. */
static void kernel(void)
{
    if (m > n || fmpz_mat_rank(a) < m)
        transform();
}

static void solve(void)
{
    (m == n ? fmpz_mat_solve : fmpz_mat_can_solve)(result(m, 1), &denominator, transposed,
                                                   right_side);
}

static void solve_rational(void)
{
    (m == n ? fmpz_mat_solve : fmpz_mat_can_solve)(result(n, 1), &denominator, a, column);
}

static void inverse(void)
{
    fmpz_mat_inv(result(n, n), &denominator, a);
}

static void rref(void)
{
    fmpz_mat_rref(result(m, n), &denominator, a);
}

static void product(void)
{
    fmpz_mat_mul(result(n, n), a, a);
}

/* FLINT's denominators need not be the least, or positive. */
static void to_lowest_terms(opaque numerators)
{
    static fmpz common;
    fmpz_mat_content(&common, numerators);
    fmpz_gcd(&common, &common, &denominator);
    fmpz_mul_si(&common, &common, fmpz_sgn(&denominator));
    fmpz_mat_scalar_divexact_fmpz(numerators, numerators, &common);
}

static void modulo(void)
{
    void *h = result(padded_rows, n);
    fmpz_mat_set(h, padded);
    fmpz_mat_hnf_modular_eldiv(h, &modulus);
}

static void howell(void)
{
    void *h = result(padded_rows, n);
    if (word_modulus) {
        opaque words;
        nmod_mat_init(words, padded_rows, n, word_modulus);
        fmpz_mat_get_nmod_mat(words, padded);
        nmod_mat_howell_form(words);
        fmpz_mat_set_nmod_mat_unsigned(h, words);
        nmod_mat_clear(words);
    } else {
        fmpz_mat_set(h, padded);
        fmpz_mat_howell_form_mod(h, &modulus);
    }
}

static void lll(void)
{
    opaque context;
    void *b = result(m, n);
    fmpz_lll_context_init_default(context);
    fmpz_mat_set(b, a);
    fmpz_lll(b, NULL, context);
}

static const struct operation {
    const char *name;
    void (*call)(void);
    int is_shared;
} OPERATIONS[] = {
    {"hnf", hermite, 1},   {"transform", transform, 1},
    {"smith", smith, 1},   {"smith-transforms", smith_transforms, 1},
    {"rank", rank, 1},     {"determinant", determinant, 1},
    {"kernel", kernel, 0}, {"solve", solve, 0},
    {"modulo", modulo, 1}, {"howell", howell, 1},
    {"lll", lll, 0},       {"solve-rational", solve_rational, 1},
    {"rref", rref, 1},     {"inverse", inverse, 1},
    {"product", product, 1},
}, *chosen;

void start_library(void)
{
    void *all[] = {a, padded, transposed, right_side, column};
    for (int k = 0; k < 5; k++)
        fmpz_mat_init(all[k], 0, 0);
}

static void resize(opaque matrix, long rows, long cols)
{
    fmpz_mat_clear(matrix);
    fmpz_mat_init(matrix, rows, cols);
}

void load(const struct input *input)
{
    m = (long)input->rows;
    n = (long)input->cols;
    padded_rows = m > n ? m : n;
    resize(a, m, n);
    resize(padded, padded_rows, n);
    resize(transposed, n, m);
    resize(right_side, n, 1);
    resize(column, m, 1);
    for (long i = 0; i < m; i++)
        fmpz_set_mpz(fmpz_mat_entry(column, i, 0), input->column + i);
    for (long j = 0; j < n; j++) {
        for (long i = 0; i < m; i++) {
            fmpz_set_mpz(fmpz_mat_entry(a, i, j), input->entries + i * n + j);
            fmpz_set_mpz(fmpz_mat_entry(padded, i, j), input->entries + i * n + j);
            fmpz_set_mpz(fmpz_mat_entry(transposed, j, i), input->entries + i * n + j);
        }
        fmpz_set_mpz(fmpz_mat_entry(right_side, j, 0), input->entries + m * n + j);
    }
}

/* A rational solution answers the question only where it is the one solution. No limit is set yet,
 * and fmpz_mat_rank can take minutes on a flat matrix, so this asks modulo a prime. */
static int has_independent_rows(void)
{
    opaque words;
    nmod_mat_init(words, m, n, 1000003);
    fmpz_mat_get_nmod_mat(words, a);
    int answer = m <= n && nmod_mat_rank(words) == m;
    nmod_mat_clear(words);
    return answer;
}

int prepare(const char *name, mpz_srcptr new_modulus)
{
    free_results();
    found_rank = 0;
    fmpz_set_mpz(&modulus, new_modulus);
    word_modulus = mpz_fits_ulong_p(new_modulus) ? mpz_get_ui(new_modulus) : 0;
    for (chosen = OPERATIONS; chosen < OPERATIONS + sizeof OPERATIONS / sizeof *chosen; chosen++)
        if (strcmp(name, chosen->name) == 0)
            return chosen->call != solve || has_independent_rows();
    return 0;
}

void run(void)
{
    free_results();
    chosen->call();
}

struct summary summarise(void)
{
    struct summary s = {0, (uint64_t)found_rank, 0};
    if (chosen->call == solve_rational || chosen->call == inverse || chosen->call == rref)
        to_lowest_terms(results[0].matrix);
    for (int k = 0; k < result_count; k++)
        for (long i = 0; i < results[k].rows; i++)
            for (long j = 0; j < results[k].cols; j++) {
                const fmpz *x = fmpz_mat_entry(results[k].matrix, i, j);
                s.limbs += (uint64_t)fmpz_size(x);
                if (k == 0 && chosen->is_shared)
                    s.shared += fingerprint(i, j, fmpz_fdiv_ui(x, FINGERPRINT_PRIME));
            }
    return s;
}
