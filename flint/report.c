/* The environment's two switches. With HNF_FLINT_VERBOSE, the library says on standard error whether
 * it is in use. With HNF_FLINT_EVERY_SIZE, it ignores the crossovers. */
#include "dropin.h"
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

bool verbose, every_size;
static atomic_ulong calls[2];

void say(const char *format, ...)
{
    char line[1024];
    va_list arguments;

    if (!verbose)
        return;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    fprintf(stderr, "libhnf_flint: %s\n", line);
}

void count_call(bool served) { calls[served]++; }

void give_up(const char *cause)
{
    verbose = true;
    say("%s", cause);
    abort();
}

static bool is_set(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value && strcmp(value, "0") != 0;
}

__attribute__((constructor)) static void at_start(void)
{
    const char *first;

    verbose = is_set("HNF_FLINT_VERBOSE");
    every_size = is_set("HNF_FLINT_EVERY_SIZE");
    if (verbose && (first = shadowed_by()))
        say("not in use: %s comes first. Link -lhnf_flint before -lflint, or preload it", first);
}

__attribute__((destructor)) static void at_end(void)
{
    say("%lu calls served by libhnf, %lu left to FLINT", +calls[true], +calls[false]);
}
