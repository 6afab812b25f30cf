/* The timer of PARI: the functions behind gp's mathnf, matsnf, matrank, matdet, matrixqz with a
 * Hermite form, matsolvemod, mathnfmodid, matimagemod, matkermod and qflll, and those for matsolve,
 * an inverse, matker and a product. */
#include "timer.h"

#include <pari/pari.h>
#include <string.h>

/* PARI's Hermite form of the reversed transpose is the reversed transpose of the row-style form. */
static GEN turned, right_side, modulus, answer;
static pari_sp empty, loaded, prepared;

static GEN hermite(void)
{
    return mathnf0(turned, 0);
}

static GEN transform(void)
{
    return mathnf0(turned, 1);
}

static GEN smith_form(void)
{
    return matsnf0(turned, 0);
}

static GEN smith_transforms(void)
{
    return matsnf0(turned, 1);
}

static GEN find_rank(void)
{
    return stoi(rank(turned));
}

static GEN determinant(void)
{
    return det(turned);
}

/* The start of the transform. matkerint would also reduce it, which takes longer. */
static GEN kernel(void)
{
    GEN forms = transform(), u = gel(forms, 2);
    return vecslice(u, 1, lg(u) - lg(gel(forms, 1)));
}

static GEN saturation(void)
{
    return QM_ImQ_hnf(turned);
}

static GEN solve(void)
{
    return matsolvemod(turned, gen_0, right_side, 0);
}

static GEN modulo(void)
{
    return hnfmodid(turned, modulus);
}

static GEN howell(void)
{
    return matimagemod(turned, modulus, NULL);
}

static GEN kernel_modulo(void)
{
    return matkermod(turned, modulus, NULL);
}

/* Reversed, the rows would be another problem for LLL. */
static GEN in_order;

static GEN reduce(void)
{
    return ZM_lll(in_order, 0.99, LLL_INPLACE);
}

static GEN plain, column;

static GEN solve_rational(void)
{
    return ZM_gauss(plain, column);
}

static GEN inverse(void)
{
    GEN denominator, x = ZM_inv(plain, &denominator);
    return mkvec2(x, denominator);
}

/* PARI has no reduced echelon form, but its null space holds the same fractions. */
static GEN rref(void)
{
    return ZM_ker(plain);
}

static GEN product(void)
{
    return ZM_mul(plain, plain);
}

static uint64_t of_entry(long row, long col, GEN x)
{
    return fingerprint((size_t)row, (size_t)col, umodiu(x, FINGERPRINT_PRIME));
}

static uint64_t of_plain(GEN x)
{
    uint64_t sum = 0;
    for (long j = 1; j < lg(x); j++)
        for (long i = 1; i < lgcols(x); i++)
            sum += of_entry(i - 1, j - 1, gcoeff(x, i, j));
    return sum;
}

static uint64_t of_fractions(GEN x)
{
    return of_plain(Q_remove_denom(x, NULL));
}

static uint64_t of_inverse(GEN pair)
{
    GEN x = Q_primpart(gel(pair, 1));
    return of_plain(signe(gel(pair, 2)) < 0 ? ZM_neg(x) : x);
}

static uint64_t of_turned(GEN h)
{
    uint64_t sum = 0;
    for (long i = 1; i < lg(h); i++)
        for (long j = 1; j < lgcols(h); j++)
            sum += of_entry(lg(h) - 1 - i, lgcols(h) - 1 - j, gcoeff(h, j, i));
    return sum;
}

static uint64_t of_first(GEN forms)
{
    return of_turned(gel(forms, 1));
}

static uint64_t of_factors(GEN factors)
{
    uint64_t sum = 0;
    for (long k = lg(factors) - 1, place = 0; k > 0; k--)
        if (signe(gel(factors, k))) {
            sum += of_entry(place, place, gel(factors, k));
            place++;
        }
    return sum;
}

static uint64_t of_rank(GEN x)
{
    return itou(x);
}

static uint64_t of_determinant(GEN x)
{
    return of_entry(0, 0, x);
}

static const struct operation {
    const char *name;
    GEN (*call)(void);
    uint64_t (*shared)(GEN);
} OPERATIONS[] = {
    {"hnf", hermite, of_turned},
    {"transform", transform, of_first},
    {"smith", smith_form, of_factors},
    {"smith-transforms", smith_transforms, NULL},
    {"rank", find_rank, of_rank},
    {"determinant", determinant, of_determinant},
    {"kernel", kernel, NULL},
    {"saturation", saturation, of_turned},
    {"solve", solve, NULL},
    {"solve-rational", solve_rational, of_fractions},
    {"inverse", inverse, of_inverse},
    {"rref", rref, NULL},
    {"product", product, of_plain},
    {"modulo", modulo, of_turned},
    {"howell", howell, NULL},
    {"kernel-modulo", kernel_modulo, NULL},
    {"lll", reduce, NULL},
}, *chosen;

void start_library(void)
{
    pari_init_opts((size_t)1 << 30, 500000, INIT_JMPm | INIT_DFTm | INIT_noINTGMPm);
    sd_nbthreads("1", d_SILENT);
    empty = avma;
}

static GEN integer(mpz_srcptr x)
{
    long limbs = (long)mpz_size(x);
    GEN y = cgetipos(limbs + 2);
    for (long k = 0; k < limbs; k++)
        *int_W(y, k) = (long)mpz_getlimbn(x, k);
    setsigne(y, mpz_sgn(x));
    return y;
}

void load(const struct input *input)
{
    long m = (long)input->rows, n = (long)input->cols;
    set_avma(empty);
    turned = zeromatcopy(n, m);
    in_order = zeromatcopy(n, m);
    right_side = zerocol(n);
    for (long j = 0; j < n; j++) {
        for (long i = 0; i < m; i++) {
            GEN x = integer(input->entries + i * n + j);
            gcoeff(turned, n - j, m - i) = gcoeff(in_order, j + 1, i + 1) = x;
        }
        gel(right_side, n - j) = integer(input->entries + m * n + j);
    }
    plain = shallowtrans(in_order);
    column = zeromatcopy(m, 1);
    for (long i = 0; i < m; i++)
        gcoeff(column, i + 1, 1) = integer(input->column + i);
    loaded = avma;
}

int prepare(const char *name, mpz_srcptr new_modulus)
{
    set_avma(loaded);
    modulus = integer(new_modulus);
    prepared = avma;
    for (chosen = OPERATIONS; chosen < OPERATIONS + sizeof OPERATIONS / sizeof *chosen; chosen++)
        if (strcmp(name, chosen->name) == 0)
            return 1;
    return 0;
}

void run(void)
{
    set_avma(prepared);
    answer = chosen->call();
}

static uint64_t limbs(GEN x)
{
    if (typ(x) == t_INT)
        return (uint64_t)lgefint(x) - 2;
    uint64_t sum = 0;
    for (long k = 1; k < lg(x); k++)
        sum += limbs(gel(x, k));
    return sum;
}

struct summary summarise(void)
{
    return (struct summary){limbs(answer), chosen->shared ? chosen->shared(answer) : 0, 0};
}
