/* Checks that end the test, naming the line. They work without linking to the library. */
#ifndef EXPECT_H
#define EXPECT_H

#include <stdio.h>
#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define EXPECT(condition) expect_at(!!(condition), #condition, __FILE__, __LINE__)

static inline void expect_at(int holds, const char *what, const char *file, int line)
{
    if (!holds) {
        fprintf(stderr, "%s:%d: expected %s\n", file, line, what);
        exit(1);
    }
}

/* The dimension of the test's matrices, which is its last argument. */
static inline size_t dimension(int argc, char **argv)
{
    EXPECT(argc > 1 && atoi(argv[argc - 1]) > 3);
    return (size_t)atoi(argv[argc - 1]);
}

#endif
