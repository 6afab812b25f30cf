/* libhnf_flint: FLINT's exact linear algebra under FLINT's names, served through hnf_flint.h.
 *
 * One binary serves every FLINT from 2.9 to 3.x, so it uses none of FLINT's headers. It links to
 * neither FLINT, GMP nor libhnf: when preloaded, it would otherwise put the system's copies before
 * those that a wheel brings along. */
#ifndef DROPIN_H
#define DROPIN_H

#include <hnf.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>

/* The functions that are served, each with its crossover: a matrix with fewer rows or columns goes
 * to FLINT. `make bench-flint` measures them. Solutions and inverses must stay above 15 rows, up to
 * which FLINT's denominator is the determinant, as callers may expect. */
#define SERVED_FUNCTIONS(X)                 \
    X(fmpz_mat_hnf, 16, 1)                  \
    X(fmpz_mat_hnf_transform, 20, 1)        \
    X(fmpz_mat_hnf_modular, 20, 4)          \
    X(fmpz_mat_hnf_modular_eldiv, 20, 4)    \
    X(fmpz_mat_howell_form_mod, 10, 8)      \
    X(fmpz_mat_snf, 8, 1)                   \
    X(fmpz_mat_snf_transform, 12, 1)        \
    X(fmpz_mat_elementary_divisors, 8, 1)   \
    X(fmpz_mat_det, 16, 16)                 \
    X(fmpz_mat_rank, 12, 12)                \
    X(fmpz_mat_solve, 16, 16)               \
    X(fmpz_mat_can_solve, 16, 8)            \
    X(fmpz_mat_inv, 16, 16)                 \
    X(fmpz_mat_rref, 24, 24)                \
    X(fmpz_mat_nullspace, 24, 24)           \
    X(fmpz_lll, 10, 1)                      \
    X(fmpq_mat_det, 16, 16)                 \
    X(fmpq_mat_solve, 16, 16)               \
    X(fmpq_mat_solve_fmpz_mat, 16, 16)      \
    X(fmpq_mat_inv, 16, 16)                 \
    X(fmpq_mat_rref, 24, 24)

#define AS_ENUM(name, rows, cols) ID_##name,
typedef enum { SERVED_FUNCTIONS(AS_ENUM) FUNCTION_COUNT } function_id;

/* FLINT's types. An fmpz is an integer below 2^62 in size or, with the top bits 01, the address of an
 * mpz_t divided by 4. A matrix over Q differs from one over Z in having two of them for an entry. */
typedef long slong, fmpz, fmpz_t[1];
#define COEFF_IS_MPZ(x) ((unsigned long)(x) >> 62 == 1)
#define COEFF_TO_PTR(x) ((mpz_srcptr)((uintptr_t)(x) << 2))

typedef struct {
    fmpz num, den;
} fmpq_t[1];

typedef struct {
    fmpz *entries;
    slong r, c;
    union {
        fmpz **row_starts; /* before FLINT 3.3 */
        slong stride;
    };
} fmpz_mat_struct, fmpz_mat_t[1], fmpq_mat_t[1];

typedef struct {
    double delta, eta;
    enum { GRAM, Z_BASIS } rt;
} fmpz_lll_t[1];

/* The functions of FLINT that serving needs. */
#define HELPERS(X)                                                                                 \
    X(int, flint_get_num_threads, (void))                                                          \
    X(void, fmpz_clear, (fmpz_t))                                                                  \
    X(void, fmpz_set, (fmpz_t, const fmpz_t))                                                      \
    X(void, fmpz_set_si, (fmpz_t, slong))                                                          \
    X(void, fmpz_set_mpz, (fmpz_t, mpz_srcptr))                                                    \
    X(void, fmpz_neg, (fmpz_t, const fmpz_t))                                                      \
    X(void, fmpz_mul, (fmpz_t, const fmpz_t, const fmpz_t))                                        \
    X(void, fmpz_mod, (fmpz_t, const fmpz_t, const fmpz_t))                                        \
    X(void, fmpz_gcd, (fmpz_t, const fmpz_t, const fmpz_t))                                        \
    X(void, fmpz_divexact, (fmpz_t, const fmpz_t, const fmpz_t))                                   \
    X(void, fmpq_canonicalise, (fmpq_t))                                                           \
    X(void, fmpz_mat_init, (fmpz_mat_t, slong, slong))                                             \
    X(void, fmpz_mat_clear, (fmpz_mat_t))                                                          \
    X(void, fmpz_mat_window_init, (fmpz_mat_t, const fmpz_mat_t, slong, slong, slong, slong))      \
    X(void, fmpz_mat_window_clear, (fmpz_mat_t))                                                   \
    X(void, fmpq_mat_get_fmpz_mat_rowwise, (fmpz_mat_t, fmpz *, const fmpq_mat_t))                 \
    X(void, fmpq_mat_get_fmpz_mat_rowwise_2,                                                       \
      (fmpz_mat_t, fmpz_mat_t, fmpz *, const fmpq_mat_t, const fmpq_mat_t))                        \
    X(int, fmpz_lll_with_removal_ulll,                                                             \
      (fmpz_mat_t, fmpz_mat_t, slong, const fmpz *, const fmpz_lll_t))

typedef void any_function(void);

/* One copy of FLINT in the process. */
typedef struct {
    /* Its own versions of what we serve. A FLINT that was linked statically after us has none. */
    any_function *own[FUNCTION_COUNT];
    const char *version;
    /* Whether its types were found to be as above. If not, what follows may not be used. */
    bool understood;
    bool has_stride;
#define AS_FIELD(result, name, parameters) result(*name) parameters;
    HELPERS(AS_FIELD)
} flint;

/* Row i of a matrix whose entries take `width` words each. */
static inline fmpz *row_of(const flint *f, const fmpz_mat_t m, slong i, slong width)
{
    return f->has_stride ? m->entries + i * m->stride * width : m->row_starts[i];
}

/* find.c: the FLINT that a call belongs to, from its return address and one of its matrices. */
const flint *flint_of(const void *caller, function_id id, const fmpz_mat_t a);
/* find.c: the file of another library whose fmpz_mat_hnf comes before ours, or NULL. */
const char *shadowed_by(void);
/* find.c: whether an address lies in this library. */
bool is_ours(const void *address);

/* probe.c: reads a FLINT from its handle. */
void probe(flint *f, void *library);

/* signals.c: from `hold` to `deliver`, signals for this thread's handlers are only noted. The results
 * have a bit for each signal that has arrived. */
void hold_signals(void);
unsigned held_signals(void);
unsigned deliver_signals(void);

/* report.c: the variables HNF_FLINT_VERBOSE and HNF_FLINT_EVERY_SIZE. `say` prints if verbose. */
extern bool verbose, every_size;
__attribute__((format(printf, 1, 2))) void say(const char *format, ...);
void count_call(bool served);
/* report.c: for a call that neither libhnf nor FLINT can take. FLINT's functions have no status. */
_Noreturn void give_up(const char *cause);

/* Sets a function pointer from dlsym, and is true if the library has the name. */
#define LOOK_UP(pointer, library, name) \
    ((pointer) = __extension__(__typeof__(pointer)) dlsym(library, name))

#endif
