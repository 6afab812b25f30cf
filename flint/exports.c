/* FLINT's names. Each goes to libhnf from its crossover on, and to FLINT's own function below that,
 * or where libhnf fails or cannot honour the arguments. Nothing has been written by then. */
#include "names.h"

static inline bool goes_to_libhnf(const flint *f, function_id id, const fmpz_mat_t a)
{
#define AS_CROSSOVER(name, rows, cols) {rows, cols},
    static const struct { slong rows, cols; } least[] = {SERVED_FUNCTIONS(AS_CROSSOVER)};
    bool is_large = a->r >= least[id].rows && a->c >= least[id].cols;
    return f->understood && (is_large || every_size || !f->own[id]);
}

static inline any_function *own_function(const flint *f, function_id id)
{
    if (!f->own[id])
        give_up("libhnf cannot take this call, and this FLINT has no such function of its own");
    return f->own[id];
}

/* Declares `f`, the FLINT of the call, and `served`: whether libhnf has done it. `attempt` is an
 * expression with a status, and may use `options`. */
#define TRY(name, a, attempt)                                                                      \
    const flint *f = flint_of(__builtin_return_address(0), ID_##name, a);                          \
    bool served = false;                                                                           \
    if (goes_to_libhnf(f, ID_##name, a)) {                                                         \
        call c = {0};                                                                              \
        hnf_status status;                                                                         \
        do {                                                                                       \
            status = start_attempt(&c, f);                                                         \
            hnf_options *options = c.options;                                                      \
            status = status == HNF_OK ? (attempt) : status;                                        \
        } while (end_attempt(&c, status));                                                         \
        served = status == HNF_OK;                                                                 \
    }                                                                                              \
    if (verbose)                                                                                   \
        count_call(served)

#define OWN(name) ((__typeof__(name) *)own_function(f, ID_##name))
#define EXPORT __attribute__((visibility("default")))

EXPORT void fmpz_mat_hnf(fmpz_mat_t h, const fmpz_mat_t a)
{
    TRY(fmpz_mat_hnf, a, hnf_fmpz_mat_hnf_with_options(h, a, options));
    if (!served)
        OWN(fmpz_mat_hnf)(h, a);
}

EXPORT void fmpz_mat_hnf_transform(fmpz_mat_t h, fmpz_mat_t u, const fmpz_mat_t a)
{
    TRY(fmpz_mat_hnf_transform, a, hermite_with_any_transform(h, u, a, options));
    if (!served)
        OWN(fmpz_mat_hnf_transform)(h, u, a);
}

EXPORT void fmpz_mat_hnf_modular(fmpz_mat_t h, const fmpz_mat_t a, const fmpz_t d)
{
    TRY(fmpz_mat_hnf_modular, a, hnf_fmpz_mat_hnf_modular_with_options(h, a, d, options));
    if (!served)
        OWN(fmpz_mat_hnf_modular)(h, a, d);
}

EXPORT void fmpz_mat_hnf_modular_eldiv(fmpz_mat_t a, const fmpz_t d)
{
    TRY(fmpz_mat_hnf_modular_eldiv, a, hnf_fmpz_mat_hnf_modular_eldiv_with_options(a, d, options));
    if (!served)
        OWN(fmpz_mat_hnf_modular_eldiv)(a, d);
}

EXPORT slong fmpz_mat_howell_form_mod(fmpz_mat_t a, const fmpz_t modulus)
{
    slong rows = 0;
    TRY(fmpz_mat_howell_form_mod, a,
        hnf_fmpz_mat_howell_form_mod_with_options(&rows, a, modulus, options));
    return served ? rows : OWN(fmpz_mat_howell_form_mod)(a, modulus);
}

EXPORT void fmpz_mat_snf(fmpz_mat_t s, const fmpz_mat_t a)
{
    TRY(fmpz_mat_snf, a, hnf_fmpz_mat_snf_with_options(s, a, options));
    if (!served)
        OWN(fmpz_mat_snf)(s, a);
}

EXPORT void fmpz_mat_snf_transform(fmpz_mat_t s, fmpz_mat_t u, fmpz_mat_t v, const fmpz_mat_t a)
{
    TRY(fmpz_mat_snf_transform, a, hnf_fmpz_mat_snf_transform_with_options(s, u, v, a, options));
    if (!served)
        OWN(fmpz_mat_snf_transform)(s, u, v, a);
}

EXPORT slong fmpz_mat_elementary_divisors(fmpz *divisors, const fmpz_mat_t a)
{
    slong rank = 0;
    TRY(fmpz_mat_elementary_divisors, a,
        hnf_fmpz_mat_elementary_divisors_with_options(&rank, divisors, a, options));
    return served ? rank : OWN(fmpz_mat_elementary_divisors)(divisors, a);
}

EXPORT void fmpz_mat_det(fmpz_t det, const fmpz_mat_t a)
{
    TRY(fmpz_mat_det, a, hnf_fmpz_mat_det_with_options(det, a, options));
    if (!served)
        OWN(fmpz_mat_det)(det, a);
}

EXPORT slong fmpz_mat_rank(const fmpz_mat_t a)
{
    slong rank = 0;
    TRY(fmpz_mat_rank, a, hnf_fmpz_mat_rank_with_options(&rank, a, options));
    return served ? rank : OWN(fmpz_mat_rank)(a);
}

EXPORT int fmpz_mat_solve(fmpz_mat_t x, fmpz_t den, const fmpz_mat_t a, const fmpz_mat_t b)
{
    int solved = 0;
    TRY(fmpz_mat_solve, a, hnf_fmpz_mat_solve_with_options(&solved, x, den, a, b, options));
    return served ? solved : OWN(fmpz_mat_solve)(x, den, a, b);
}

EXPORT int fmpz_mat_can_solve(fmpz_mat_t x, fmpz_t den, const fmpz_mat_t a, const fmpz_mat_t b)
{
    int solved = 0;
    TRY(fmpz_mat_can_solve, a, hnf_fmpz_mat_can_solve_with_options(&solved, x, den, a, b, options));
    return served ? solved : OWN(fmpz_mat_can_solve)(x, den, a, b);
}

EXPORT int fmpz_mat_inv(fmpz_mat_t x, fmpz_t den, const fmpz_mat_t a)
{
    int solved = 0;
    TRY(fmpz_mat_inv, a, hnf_fmpz_mat_inv_with_options(&solved, x, den, a, options));
    return served ? solved : OWN(fmpz_mat_inv)(x, den, a);
}

EXPORT slong fmpz_mat_rref(fmpz_mat_t r, fmpz_t den, const fmpz_mat_t a)
{
    slong rank = 0;
    TRY(fmpz_mat_rref, a, hnf_fmpz_mat_rref_with_options(&rank, r, den, a, options));
    return served ? rank : OWN(fmpz_mat_rref)(r, den, a);
}

EXPORT slong fmpz_mat_nullspace(fmpz_mat_t basis, const fmpz_mat_t a)
{
    slong nullity = 0;
    TRY(fmpz_mat_nullspace, a, echelon_nullspace(&nullity, basis, a, options));
    return served ? nullity : OWN(fmpz_mat_nullspace)(basis, a);
}

EXPORT void fmpz_lll(fmpz_mat_t b, fmpz_mat_t u, const fmpz_lll_t fl)
{
    TRY(fmpz_lll, b, hnf_fmpz_lll_with_options(b, u, fl, options));
    if (!served && f->understood && !f->own[ID_fmpz_lll])
        f->fmpz_lll_with_removal_ulll(b, u, 250, NULL, fl); /* all that FLINT's own does */
    else if (!served)
        OWN(fmpz_lll)(b, u, fl);
}

EXPORT void fmpq_mat_det(fmpq_t det, const fmpq_mat_t a)
{
    TRY(fmpq_mat_det, a, hnf_fmpq_mat_det_with_options(det, a, options));
    if (!served)
        OWN(fmpq_mat_det)(det, a);
}

EXPORT int fmpq_mat_solve(fmpq_mat_t x, const fmpq_mat_t a, const fmpq_mat_t b)
{
    int solved = 0;
    TRY(fmpq_mat_solve, a, hnf_fmpq_mat_solve_with_options(&solved, x, a, b, options));
    return served ? solved : OWN(fmpq_mat_solve)(x, a, b);
}

EXPORT int fmpq_mat_solve_fmpz_mat(fmpq_mat_t x, const fmpz_mat_t a, const fmpz_mat_t b)
{
    int solved = 0;
    TRY(fmpq_mat_solve_fmpz_mat, a,
        hnf_fmpq_mat_solve_fmpz_mat_with_options(&solved, x, a, b, options));
    return served ? solved : OWN(fmpq_mat_solve_fmpz_mat)(x, a, b);
}

EXPORT int fmpq_mat_inv(fmpq_mat_t x, const fmpq_mat_t a)
{
    int solved = 0;
    TRY(fmpq_mat_inv, a, hnf_fmpq_mat_inv_with_options(&solved, x, a, options));
    return served ? solved : OWN(fmpq_mat_inv)(x, a);
}

EXPORT slong fmpq_mat_rref(fmpq_mat_t r, const fmpq_mat_t a)
{
    slong rank = 0;
    TRY(fmpq_mat_rref, a, hnf_fmpq_mat_rref_with_options(&rank, r, a, options));
    return served ? rank : OWN(fmpq_mat_rref)(r, a);
}
