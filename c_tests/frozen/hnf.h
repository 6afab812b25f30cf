/* The header of version 0.1, without its comments. Never change it. */
#ifndef HNF_H
#define HNF_H
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <gmp.h>
#define HNF_VERSION "0.1.0"
#define HNF_VERSION_MAJOR 0
#define HNF_VERSION_MINOR 1
#define HNF_VERSION_PATCH 0
#define HNF_DETECT -1
typedef enum hnf_status {
  HNF_OK = 0,
  HNF_ERROR_NULL_POINTER = 1,
  HNF_ERROR_INVALID_ARGUMENT = 2,
  HNF_ERROR_SHAPE = 3,
  HNF_ERROR_TOO_LARGE = 4,
  HNF_ERROR_SINGULAR = 5,
  HNF_ERROR_NO_SOLUTION = 6,
  HNF_ERROR_MEMORY_LIMIT = 7,
  HNF_ERROR_CANCELLED = 8,
  HNF_ERROR_PARSE = 9,
  HNF_ERROR_IO = 10,
  HNF_ERROR_RANGE = 11,
  HNF_ERROR_INTERNAL = 12,
} hnf_status;
typedef enum hnf_algorithm {
  HNF_ALGORITHM_AUTOMATIC = 0,
  HNF_ALGORITHM_STANDARD = 1,
  HNF_ALGORITHM_FAST_MULTIPLICATION = 2,
  HNF_ALGORITHM_ELIMINATION = 3,
} hnf_algorithm;
typedef enum hnf_convention {
  HNF_CONVENTION_FLINT = 0,
  HNF_CONVENTION_PARI = 1,
  HNF_CONVENTION_NTL = 2,
} hnf_convention;
typedef enum hnf_side {
  HNF_SIDE_ROWS = 0,
  HNF_SIDE_COLUMNS = 1,
} hnf_side;
typedef enum hnf_triangle {
  HNF_TRIANGLE_UPPER = 0,
  HNF_TRIANGLE_LOWER = 1,
} hnf_triangle;
typedef enum hnf_phase {
  HNF_PHASE_STRUCTURE = 0,
  HNF_PHASE_MODULAR = 1,
  HNF_PHASE_LIFTING = 2,
  HNF_PHASE_MASSAGER = 3,
  HNF_PHASE_CERTIFICATE = 4,
  HNF_PHASE_HERMITE = 5,
  HNF_PHASE_OUTPUT = 6,
} hnf_phase;
typedef enum hnf_format {
  HNF_FORMAT_PLAIN = 0,
  HNF_FORMAT_ROWS = 1,
  HNF_FORMAT_CSV = 2,
  HNF_FORMAT_TSV = 3,
  HNF_FORMAT_MATRIX_MARKET = 4,
  HNF_FORMAT_MATRIX_MARKET_ARRAY = 5,
  HNF_FORMAT_SMS = 6,
  HNF_FORMAT_FPLLL = 7,
  HNF_FORMAT_NTL = 8,
  HNF_FORMAT_PARI = 9,
  HNF_FORMAT_GAP = 10,
  HNF_FORMAT_SAGE = 11,
  HNF_FORMAT_MATHEMATICA = 12,
  HNF_FORMAT_JSON = 13,
  HNF_FORMAT_NUMPY = 14,
} hnf_format;
typedef struct hnf_matrix hnf_matrix;
typedef struct hnf_options hnf_options;
typedef int (*hnf_progress_fn)(void *user_data, int phase, double fraction);
#ifdef __cplusplus
extern "C" {
#endif // __cplusplus
const char *hnf_version(void);
const char *hnf_status_message(int status);
const char *hnf_last_error(void);
enum hnf_status hnf_matrix_view_mpz(mpz_srcptr entries,
                                    size_t rows,
                                    size_t cols,
                                    ptrdiff_t row_stride,
                                    ptrdiff_t col_stride,
                                    struct hnf_matrix **out);
enum hnf_status hnf_matrix_new(size_t rows, size_t cols, struct hnf_matrix **out);
enum hnf_status hnf_matrix_from_int64(const int64_t *entries,
                                      size_t rows,
                                      size_t cols,
                                      ptrdiff_t row_stride,
                                      ptrdiff_t col_stride,
                                      struct hnf_matrix **out);
enum hnf_status hnf_matrix_clone(const struct hnf_matrix *m, struct hnf_matrix **out);
void hnf_matrix_free(struct hnf_matrix *m);
size_t hnf_matrix_rows(const struct hnf_matrix *m);
size_t hnf_matrix_cols(const struct hnf_matrix *m);
mpz_srcptr hnf_matrix_entry(const struct hnf_matrix *m, size_t row, size_t col);
mpz_ptr hnf_matrix_entry_mut(struct hnf_matrix *m, size_t row, size_t col);
enum hnf_status hnf_matrix_copy_mpz(const struct hnf_matrix *m,
                                    mpz_ptr entries,
                                    ptrdiff_t row_stride,
                                    ptrdiff_t col_stride);
enum hnf_status hnf_matrix_swap_mpz(struct hnf_matrix *m,
                                    mpz_ptr entries,
                                    ptrdiff_t row_stride,
                                    ptrdiff_t col_stride);
enum hnf_status hnf_matrix_copy_int64(const struct hnf_matrix *m,
                                      int64_t *entries,
                                      ptrdiff_t row_stride,
                                      ptrdiff_t col_stride);
enum hnf_status hnf_matrix_copy_int64_clamped(const struct hnf_matrix *m,
                                              int64_t *entries,
                                              ptrdiff_t row_stride,
                                              ptrdiff_t col_stride);
enum hnf_status hnf_matrix_from_bytes(const uint8_t *bytes,
                                      size_t size,
                                      const size_t *offsets,
                                      size_t rows,
                                      size_t cols,
                                      struct hnf_matrix **out);
enum hnf_status hnf_matrix_byte_offsets(const struct hnf_matrix *m, size_t *offsets);
enum hnf_status hnf_matrix_copy_bytes(const struct hnf_matrix *m, uint8_t *bytes, size_t size);
enum hnf_status hnf_options_new(struct hnf_options **out);
void hnf_options_free(struct hnf_options *o);
enum hnf_status hnf_options_set_threads(struct hnf_options *o, size_t threads);
enum hnf_status hnf_options_set_seed(struct hnf_options *o, uint64_t seed);
enum hnf_status hnf_options_set_memory_limit(struct hnf_options *o, uint64_t bytes);
enum hnf_status hnf_options_set_algorithm(struct hnf_options *o, int algorithm);
enum hnf_status hnf_options_set_convention(struct hnf_options *o, int convention);
enum hnf_status hnf_options_set_side(struct hnf_options *o, int side);
enum hnf_status hnf_options_set_triangle(struct hnf_options *o, int triangle);
enum hnf_status hnf_options_set_keep_zeros(struct hnf_options *o, int keep);
enum hnf_status hnf_options_set_largest_first(struct hnf_options *o, int largest_first);
enum hnf_status hnf_options_set_progress(struct hnf_options *o,
                                         hnf_progress_fn callback,
                                         void *user_data);
const char *hnf_phase_name(int phase);
enum hnf_status hnf_compute(const struct hnf_matrix *a,
                            const struct hnf_options *o,
                            struct hnf_matrix **h);
enum hnf_status hnf_compute_with_transform(const struct hnf_matrix *a,
                                           const struct hnf_options *o,
                                           struct hnf_matrix **h,
                                           struct hnf_matrix **u);
enum hnf_status hnf_compute_modulo(const struct hnf_matrix *a,
                                   mpz_srcptr modulus,
                                   const struct hnf_options *o,
                                   struct hnf_matrix **h);
enum hnf_status hnf_hermite_diagonal(const struct hnf_matrix *a,
                                     const struct hnf_options *o,
                                     struct hnf_matrix **d);
enum hnf_status hnf_rank(const struct hnf_matrix *a, const struct hnf_options *o, size_t *rank);
enum hnf_status hnf_pivots(const struct hnf_matrix *a,
                           const struct hnf_options *o,
                           size_t *rank,
                           size_t *pivots);
enum hnf_status hnf_determinant(const struct hnf_matrix *a,
                                const struct hnf_options *o,
                                struct hnf_matrix **d);
enum hnf_status hnf_is_hermite_form(const struct hnf_matrix *h,
                                    const struct hnf_options *o,
                                    int *answer);
enum hnf_status hnf_is_hermite_form_of(const struct hnf_matrix *h,
                                       const struct hnf_matrix *a,
                                       const struct hnf_options *o,
                                       int *answer);
enum hnf_status hnf_smith(const struct hnf_matrix *a,
                          const struct hnf_options *o,
                          struct hnf_matrix **s);
enum hnf_status hnf_smith_with_transforms(const struct hnf_matrix *a,
                                          const struct hnf_options *o,
                                          struct hnf_matrix **s,
                                          struct hnf_matrix **u,
                                          struct hnf_matrix **v);
enum hnf_status hnf_smith_with_inverses(const struct hnf_matrix *a,
                                        const struct hnf_options *o,
                                        struct hnf_matrix **s,
                                        struct hnf_matrix **u,
                                        struct hnf_matrix **v,
                                        struct hnf_matrix **u_inverse,
                                        struct hnf_matrix **v_inverse);
enum hnf_status hnf_invariant_factors(const struct hnf_matrix *a,
                                      const struct hnf_options *o,
                                      struct hnf_matrix **s);
enum hnf_status hnf_smith_massager(const struct hnf_matrix *a,
                                   const struct hnf_options *o,
                                   struct hnf_matrix **m,
                                   struct hnf_matrix **s);
enum hnf_status hnf_left_kernel(const struct hnf_matrix *a,
                                const struct hnf_options *o,
                                struct hnf_matrix **k);
enum hnf_status hnf_right_kernel(const struct hnf_matrix *a,
                                 const struct hnf_options *o,
                                 struct hnf_matrix **k);
enum hnf_status hnf_saturation(const struct hnf_matrix *a,
                               const struct hnf_options *o,
                               struct hnf_matrix **s);
enum hnf_status hnf_solve_left(const struct hnf_matrix *a,
                               const struct hnf_matrix *b,
                               const struct hnf_options *o,
                               struct hnf_matrix **x);
enum hnf_status hnf_solve_right(const struct hnf_matrix *a,
                                const struct hnf_matrix *b,
                                const struct hnf_options *o,
                                struct hnf_matrix **x);
enum hnf_status hnf_howell_form(const struct hnf_matrix *a,
                                mpz_srcptr modulus,
                                const struct hnf_options *o,
                                struct hnf_matrix **h);
enum hnf_status hnf_left_kernel_modulo(const struct hnf_matrix *a,
                                       mpz_srcptr modulus,
                                       const struct hnf_options *o,
                                       struct hnf_matrix **k);
enum hnf_status hnf_right_kernel_modulo(const struct hnf_matrix *a,
                                        mpz_srcptr modulus,
                                        const struct hnf_options *o,
                                        struct hnf_matrix **k);
enum hnf_status hnf_minimal_denominator(const struct hnf_matrix *a,
                                        const struct hnf_matrix *moduli,
                                        const struct hnf_options *o,
                                        struct hnf_matrix **h);
enum hnf_status hnf_options_set_read_format(struct hnf_options *o, int format);
enum hnf_status hnf_options_set_read_header(struct hnf_options *o, int header);
enum hnf_status hnf_options_set_read_index(struct hnf_options *o, int index);
enum hnf_status hnf_options_set_read_exact(struct hnf_options *o, int exact);
enum hnf_status hnf_matrix_read_string(const char *text,
                                       size_t size,
                                       const struct hnf_options *o,
                                       struct hnf_matrix **m,
                                       char **notes);
enum hnf_status hnf_matrix_read_file(const char *path,
                                     const struct hnf_options *o,
                                     struct hnf_matrix **m,
                                     char **notes);
enum hnf_status hnf_matrix_write_string(const struct hnf_matrix *m, int format, char **text);
enum hnf_status hnf_matrix_write_file(const struct hnf_matrix *m, int format, const char *path);
void hnf_string_free(char *text);
#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus
#endif  /* HNF_H */
