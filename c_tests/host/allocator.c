/* A host's GMP allocator ends at zero, and with one thread is called from the caller's alone. */
#include "support.h"

#include "counting.h"

int main(int argc, char **argv)
{
    start_counting();
    hnf_matrix *inputs[] = {planted(dimension(argc, argv), NULL), random_matrix(8, 8, 3000)};
    hnf_options *options[] = {NULL, with_threads(2)};
    size_t before = counted.live;

    for (size_t t = 0; t < COUNT(options); t++) {
        size_t calls = counted.calls;
        for (size_t i = 0; i < COUNT(inputs); i++)
            for (size_t k = 0; k < operation_count; k++) {
                OK(attempt(&operations[k], inputs[i], options[t]));
                EXPECT(counted.live == before);
            }
        EXPECT(counted.calls > calls);
        EXPECT(options[t] || counted.calls_from_other_threads == 0);
        hnf_options_free(options[t]);
    }
    for (size_t i = 0; i < COUNT(inputs); i++)
        hnf_matrix_free(inputs[i]);
    EXPECT(counted.live == 0);
    return 0;
}
