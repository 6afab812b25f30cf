/* The host's rounding mode and floating-point traps change no result. They are in force in its
 * callback, and after the call. */
#define _GNU_SOURCE
#include "support.h"
#include <fenv.h>

static int mode, traps;

static void expect_host_environment(void)
{
    /* On x86-64, fegetround reads the x87 unit alone, and this sum shows the other. */
    volatile double one = 1, tiny = 0x1p-60;

    EXPECT(fegetround() == mode && fegetexcept() == traps);
    EXPECT((one + tiny > one) == (mode == FE_UPWARD));
    EXPECT((one - tiny < one) == (mode == FE_DOWNWARD || mode == FE_TOWARDZERO));
}

static int on_progress(void *data, int phase, double fraction)
{
    (void)data, (void)phase, (void)fraction;
    expect_host_environment();
    return 0;
}

static void compare_modes(const operation *op, const hnf_matrix *a, const hnf_options *o)
{
    const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    hnf_matrix *out[COUNT(modes)][OUTPUTS] = {{NULL}};

    for (size_t m = 0; m < COUNT(modes); m++) {
        EXPECT(fesetround(mode = modes[m]) == 0);
        OK(op->run(a, o, out[m]));
        expect_host_environment();
    }
    for (size_t m = COUNT(modes); m-- > 0;)
        for (size_t k = 0; k < OUTPUTS; k++) {
            EXPECT(equal(out[m][k], out[0][k]));
            hnf_matrix_free(out[m][k]);
        }
}

int main(int argc, char **argv)
{
    size_t n = dimension(argc, argv);
    hnf_matrix *inputs[] = {planted(n, NULL), random_matrix(n / 2, n / 2, 30),
                            random_matrix(6, 6, 2000)};
    hnf_options *o = with_threads(2);

    /* Many ARM processors have no traps, and then this enables none. */
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    traps = fegetexcept();
    OK(hnf_options_set_progress(o, on_progress, NULL));
    for (size_t i = 0; i < COUNT(inputs); i++) {
        for (size_t k = 0; k < operation_count; k++)
            compare_modes(&operations[k], inputs[i], o);
        hnf_matrix_free(inputs[i]);
    }
    hnf_options_free(o);
    return 0;
}
