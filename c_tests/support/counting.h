/* A host's GMP allocator that counts its blocks, and checks the sizes that GMP reports for them. */
#ifndef COUNTING_H
#define COUNTING_H

#include "expect.h"
#include <gmp.h>
#include <pthread.h>

static struct {
    pthread_mutex_t lock;
    pthread_t owner;
    size_t live, calls, calls_from_other_threads;
} counted = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* Two words stand before each block, so that one which went to plain `free` would be noticed. */
static void *counted_reallocate(void *block, size_t old_size, size_t new_size)
{
    size_t *start = block ? (size_t *)block - 2 : NULL;

    EXPECT(!start || *start == old_size);
    pthread_mutex_lock(&counted.lock);
    counted.live += new_size - old_size;
    counted.calls++;
    counted.calls_from_other_threads += !pthread_equal(pthread_self(), counted.owner);
    pthread_mutex_unlock(&counted.lock);
    if (new_size == 0) {
        free(start);
        return NULL;
    }
    EXPECT(start = realloc(start, new_size + 2 * sizeof *start));
    *start = new_size;
    return start + 2;
}

static void *counted_allocate(size_t size) { return counted_reallocate(NULL, 0, size); }
static void counted_free(void *block, size_t size) { counted_reallocate(block, size, 0); }

static void start_counting(void)
{
    counted.owner = pthread_self();
    mp_set_memory_functions(counted_allocate, counted_reallocate, counted_free);
}

#endif
