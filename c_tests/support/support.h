/* What the tests share: checks on statuses, matrices to work on, and a table of every operation. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include "expect.h"
#include <hnf.h>

#define GIVES(status, call) expect_status_at(status, call, #call, __FILE__, __LINE__)
#define OK(call) GIVES(HNF_OK, call)
void expect_status_at(hnf_status wanted, hnf_status got, const char *call, const char *file,
                      int line);

/* What an output holds before a call that must not write it. */
#define UNTOUCHED ((hnf_matrix *)(uintptr_t)0x5a5a5a50)

/* A new matrix with these entries, row after row. */
#define MATRIX(rows, cols, ...) from_words(rows, cols, (const int64_t[(rows) * (cols)]){__VA_ARGS__})
hnf_matrix *from_words(size_t rows, size_t cols, const int64_t *words);

/* The first example of the paper, and its Hermite form. */
#define PAPER_A -13, 10, -20, 27, 27, 30, 15, 30, 0, 15, 15, 6, -21, 0, -15, 9
#define PAPER_H 1, 5, 5, 0, 0, 15, 0, 15, 0, 0, 15, 12, 0, 0, 0, 21

int equal(const hnf_matrix *a, const hnf_matrix *b);
/* As `equal`, and frees both. */
int equal_and_free(hnf_matrix *a, hnf_matrix *b);
hnf_matrix *product(const hnf_matrix *a, const hnf_matrix *b);

/* Seeded entries of up to `bits` bits and either sign. */
hnf_matrix *random_matrix(size_t rows, size_t cols, unsigned bits);
/* A matrix with many invariant factors and no zero pattern to exploit, made by row operations from
 * a Hermite form, which goes to `form` unless that is NULL. */
hnf_matrix *planted(size_t n, hnf_matrix **form);

/* The sparse boundary map from the 2n^2 edges of an n x n grid on a torus to its vertices, with every
 * third edge tripled at one end. */
hnf_matrix *torus(size_t n);

hnf_options *with_threads(size_t threads);

/* Every operation that takes options and can run long, behind one signature. It takes any matrix,
 * but a nonsingular one for the massager and the inverse and a square one for the determinant, and
 * sets some of `out` on success. */
enum { OUTPUTS = 5 };
typedef struct {
    const char *name;
    hnf_status (*run)(const hnf_matrix *a, const hnf_options *o, hnf_matrix *out[OUTPUTS]);
} operation;
extern const operation operations[];
extern const size_t operation_count;

/* Runs an operation, checks that it wrote its outputs on success and only then, and frees them. */
hnf_status attempt(const operation *op, const hnf_matrix *a, const hnf_options *o);

#endif
