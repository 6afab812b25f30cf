/* Whether a FLINT is one that we can serve. Its version says how its matrices should be laid out,
 * and a matrix that it makes itself must then bear that out. */
#include "dropin.h"
#include <dlfcn.h>

/* These names stand undefined in our table of symbols. No relocation uses them, so the loader asks
 * for none. A linker that is given a static FLINT takes them from it, and exports them to us. */
#define AS_UNDEFINED(result, name, parameters) ".globl " #name "\n"
__asm__(HELPERS(AS_UNDEFINED) ".globl flint_version\n");

static bool matrices_fit(const flint *f)
{
    /* With room to spare, for a FLINT whose matrices have more fields. */
    fmpz_mat_struct m[8] = {{0}}, window[8] = {{0}};

    f->fmpz_mat_init(m, 3, 5);
    f->fmpz_mat_window_init(window, m, 1, 1, 3, 4);
    bool fit = m->r == 3 && m->c == 5 && window->r == 2 && window->c == 3 &&
               f->has_stride == (window->stride == 5) && window->stride &&
               row_of(f, window, 1, 1) == m->entries + 11;
    if (fit) {
        /* The last small integer, and the first large one. */
        mp_limb_t limbs[] = {(1ul << 62) - 1, 1ul << 62};
        const mpz_t small = MPZ_ROINIT_N(limbs, -1), large = MPZ_ROINIT_N(limbs + 1, -1);
        f->fmpz_set_mpz(m->entries, small);
        f->fmpz_set_mpz(m->entries + 1, large);
        mpz_srcptr stored = COEFF_TO_PTR(m->entries[1]);
        fit = m->entries[0] == -(long)limbs[0] && COEFF_IS_MPZ(m->entries[1]) &&
              stored->_mp_size == -1 && stored->_mp_d[0] == limbs[1];
    }
    f->fmpz_mat_window_clear(window);
    f->fmpz_mat_clear(m);
    return fit;
}

void probe(flint *f, void *library)
{
#define AS_NAME(name, rows, cols) #name,
    static const char *const names[] = {SERVED_FUNCTIONS(AS_NAME)};
    const char *version = dlsym(library, "flint_version");
    int major = 0, minor = 0;

    for (int id = 0; id < FUNCTION_COUNT; id++) {
        void *found = dlsym(library, names[id]);
        f->own[id] = is_ours(found) ? NULL : __extension__(any_function *) found;
    }
    f->version = version ? version : "of no version";
    bool known = sscanf(f->version, "%d.%d", &major, &minor) == 2 &&
                 (major == 3 || (major == 2 && minor == 9));
    f->has_stride = major == 3 && minor >= 3;
#define AND_LOOK_UP(result, name, parameters) && LOOK_UP(f->name, library, #name)
    f->understood = known HELPERS(AND_LOOK_UP) && matrices_fit(f);
}
