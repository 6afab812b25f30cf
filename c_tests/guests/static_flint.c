/* A static FLINT, which Debian does not ship: two members of an archive, whose functions pass their
 * arguments to the shared one. Without either macro, a program that is linked to the drop-in and then
 * to that archive. Its linker leaves FLINT's fmpz_mat_det out, since the drop-in has defined it. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <string.h>

#define SHARED dlopen(SHARED_FLINT, RTLD_NOW | RTLD_DEEPBIND)
#define PASS_ON(name)                                                                              \
    long name(long a, long b, long c, long d, long e, long f) {                                    \
        return (__extension__(__typeof__(name) *) dlsym(SHARED, #name))(a, b, c, d, e, f);         \
    }

#if defined USED_BY_THE_PROGRAM
PASS_ON(fmpz_mat_init)
#elif defined USED_BY_THE_DROPIN
char flint_version[16];
__attribute__((constructor)) static void copy_version(void) {
    strcpy(flint_version, dlsym(SHARED, "flint_version"));
}
PASS_ON(flint_get_num_threads) PASS_ON(fmpz_clear) PASS_ON(fmpz_set) PASS_ON(fmpz_set_mpz)
PASS_ON(fmpz_neg) PASS_ON(fmpz_mul) PASS_ON(fmpz_mod) PASS_ON(fmpz_gcd) PASS_ON(fmpz_divexact)
PASS_ON(fmpq_canonicalise) PASS_ON(fmpz_mat_clear) PASS_ON(fmpz_mat_window_init)
PASS_ON(fmpz_mat_window_clear) PASS_ON(fmpz_set_si) PASS_ON(fmpq_mat_get_fmpz_mat_rowwise)
PASS_ON(fmpq_mat_get_fmpz_mat_rowwise_2) PASS_ON(fmpz_lll_with_removal_ulll)
#else
#include <flint/fmpz.h>
#include <flint/fmpz_lll.h>
#include <flint/fmpz_mat.h>

#include "expect.h"

int main(void) {
    const slong entries[] = {1000, 0, 504, 5000};
    fmpz_t det = {0};
    fmpz_mat_t a;
    const fmpz_lll_t too_strict_for_libhnf = {{0.99, 0.501, Z_BASIS, APPROX}};
    fmpz_mat_init(a, 2, 2);
    for (int k = 0; k < 4; k++) a->entries[k] = entries[k];
    fmpz_mat_det(det, a);
    fmpz_lll(a, NULL, too_strict_for_libhnf);
    EXPECT(*det == 5000000 && *fmpz_mat_entry(a, 1, 0) == -496);
    puts("works with a static FLINT");
    return 0;
}
#endif
