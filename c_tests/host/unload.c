/* dlopen, call, dlclose: the library really goes, and leaves nothing for a thread to run at its end.
 * Like a foreign host, this one has neither the header nor GMP. */
#define _GNU_SOURCE
#include "expect.h"
#include <dlfcn.h>
#include <pthread.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

static const char *path;
static size_t n;

static void (*find(void *library, const char *name))(void)
{
    void *address = dlsym(library, name);
    void (*function)(void);

    EXPECT(address);
    memcpy(&function, &address, sizeof function);
    return function;
}

#define CALL(name, result, parameters) ((result(*) parameters)find(library, #name))

static void use(void *library, size_t threads)
{
    int64_t *words = malloc(n * n * sizeof *words);
    uint64_t state = 1;
    void *a, *o, *h;
    int answer = 0;

    for (size_t k = 0; k < n * n; k++) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        words[k] = (int64_t)(state >> 56);
    }
    EXPECT(CALL(hnf_matrix_from_int64, int, (int64_t *, size_t, size_t, ptrdiff_t, ptrdiff_t, void **))(
               words, n, n, (ptrdiff_t)n, 1, &a) == 0);
    EXPECT(CALL(hnf_options_new, int, (void **))(&o) == 0);
    EXPECT(CALL(hnf_options_set_threads, int, (void *, size_t))(o, threads) == 0);
    EXPECT(CALL(hnf_compute, int, (void *, void *, void **))(a, o, &h) == 0);
    EXPECT(CALL(hnf_is_hermite_form, int, (void *, void *, int *))(h, o, &answer) == 0 && answer);
    EXPECT(CALL(hnf_compute, int, (void *, void *, void **))(NULL, o, &h) != 0);
    EXPECT(strstr(CALL(hnf_last_error, const char *, (void))(), "NULL"));
    CALL(hnf_matrix_free, void, (void *))(h);
    CALL(hnf_matrix_free, void, (void *))(a);
    CALL(hnf_options_free, void, (void *))(o);
    free(words);
}

static void *load_and_unload(void *unused)
{
    for (size_t threads = 1; threads <= 2; threads++) {
        void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
        EXPECT(library);
        use(library, threads);
        EXPECT(dlclose(library) == 0);
        EXPECT(!dlopen(path, RTLD_NOW | RTLD_NOLOAD));
    }
    return unused;
}

int main(int argc, char **argv)
{
    pthread_t thread;

    n = dimension(argc, argv);
    path = argv[1];
    for (int round = 0; round < 2; round++) {
        EXPECT(pthread_create(&thread, NULL, load_and_unload, NULL) == 0);
        EXPECT(pthread_join(thread, NULL) == 0);
    }
    return 0;
}
