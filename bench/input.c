#include "input.h"

#include <stdlib.h>

void require(int condition, const char *message)
{
    if (!condition) {
        fprintf(stderr, "%s\n", message);
        exit(1);
    }
}

struct input read_input(const char *path)
{
    FILE *file = fopen(path, "r");
    size_t rows, cols;
    require(file && fscanf(file, "%zu %zu", &rows, &cols) == 2, "cannot read the input's size");
    mpz_ptr entries = calloc((rows + 1) * cols + 1, sizeof *entries);
    require(entries != NULL, "the input does not fit in memory");
    for (size_t k = 0; k < (rows + 1) * cols; k++)
        mpz_init(entries + k);
    for (size_t k = 0; k < rows * cols; k++) {
        require(mpz_inp_str(entries + k, file, 10) != 0, "cannot read an entry of the input");
        mpz_addmul_ui(entries + rows * cols + k % cols, entries + k, 1 + k / cols % 3);
    }
    fclose(file);
    mpz_ptr column = calloc(rows + 1, sizeof *column);
    require(column != NULL, "the input does not fit in memory");
    unsigned short seed[3] = {1, 2, 3};
    for (size_t i = 0; i < rows; i++)
        mpz_init_set_si(column + i, jrand48(seed) >> 24);
    return (struct input){rows, cols, entries, column};
}

void free_input(struct input *input)
{
    for (size_t k = 0; k < (input->rows + 1) * input->cols; k++)
        mpz_clear(input->entries + k);
    for (size_t i = 0; i < input->rows; i++)
        mpz_clear(input->column + i);
    free(input->entries);
    free(input->column);
}
