/* One attempt at a call. A signal cancels it, and is delivered once libhnf has freed all it held. If
 * the handler returns, the call starts again. That signal then waits until the new attempt has run
 * three times as long as all before it, so that a call also finishes under a timer that repeats. */
#include "serve.h"
#include <dlfcn.h>
#include <pthread.h>
#include <time.h>

struct libhnf libhnf;
_Thread_local const flint *serving;
static bool loaded;

/* The run path of this library is its own folder. */
static void load(void)
{
    void *library = dlopen(HNF_SONAME, RTLD_NOW | RTLD_LOCAL);
#define AND_LOOK_UP(name) && LOOK_UP(libhnf.name, library, #name)
    loaded = library LIBHNF_FUNCTIONS(AND_LOOK_UP);
    if (!loaded) {
        const char *cause = dlerror();
        say("standing aside: %s", cause);
    }
}

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static int must_stop(void *data, int phase, double fraction)
{
    const call *c = data;
    unsigned arrived = held_signals();

    (void)phase, (void)fraction;
    return (arrived & ~c->harmless) || (arrived && now() > c->patient_until);
}

hnf_status start_attempt(call *c, const flint *f)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    double time = now();

    if (!c->harmless)
        c->start = time;
    c->patient_until = time + 3 * (time - c->start);
    c->options = NULL;
    hold_signals();
    serving = f;
    pthread_once(&once, load);
    hnf_status status = loaded ? libhnf.hnf_options_new(&c->options) : HNF_ERROR_IO;
    if (status == HNF_OK)
        status = libhnf.hnf_options_set_threads(c->options, (size_t)f->flint_get_num_threads());
    if (status == HNF_OK)
        status = libhnf.hnf_options_set_progress(c->options, must_stop, c);
    return status;
}

bool end_attempt(call *c, hnf_status status)
{
    if (loaded) {
        libhnf.hnf_options_free(c->options);
        if (status != HNF_OK && status != HNF_ERROR_CANCELLED)
            say("leaving a call to FLINT: %s", libhnf.hnf_status_message(status));
    }
    c->harmless |= deliver_signals();
    return status == HNF_ERROR_CANCELLED;
}
