/* A matrix from a file in the plain format, and a right side that it can be solved for. */
#ifndef BENCH_INPUT_H
#define BENCH_INPUT_H

#include <stdio.h>

#include <gmp.h>

struct input {
    size_t rows, cols;
    /* By rows. One more row follows: a combination of the others, with coefficients up to 3. */
    mpz_ptr entries;
    /* A right side for A·x = b, with an entry of 8 bits for each row. */
    mpz_ptr column;
};

/* Exits with the message unless the condition holds. */
void require(int condition, const char *message);

struct input read_input(const char *path);
void free_input(struct input *input);

#endif
