/* hnf_flint.h for the drop-in: its calls of FLINT go to the copy that is being served, and those of
 * libhnf to the library that serve.c has loaded. */
#include "serve.h"

#define fmpz_is_zero(x) (*(x) == 0)
#define fmpz_mat_nrows(m) ((m)->r)
#define fmpz_mat_ncols(m) ((m)->c)
#define fmpz_mat_entry(m, i, j) (row_of(serving, m, i, 1) + (j))
#define fmpq_mat_entry_num(m, i, j) (row_of(serving, m, i, 2) + 2 * (j))
#define fmpq_mat_entry_den(m, i, j) (fmpq_mat_entry_num(m, i, j) + 1)

#define fmpz_clear serving->fmpz_clear
#define fmpz_set serving->fmpz_set
#define fmpz_set_si serving->fmpz_set_si
#define fmpz_set_mpz serving->fmpz_set_mpz
#define fmpz_neg serving->fmpz_neg
#define fmpz_mul serving->fmpz_mul
#define fmpz_mod serving->fmpz_mod
#define fmpz_gcd serving->fmpz_gcd
#define fmpz_divexact serving->fmpz_divexact
#define fmpq_canonicalise serving->fmpq_canonicalise
#define fmpz_mat_init serving->fmpz_mat_init
#define fmpz_mat_clear serving->fmpz_mat_clear
#define fmpz_mat_window_init serving->fmpz_mat_window_init
#define fmpz_mat_window_clear serving->fmpz_mat_window_clear
#define fmpq_mat_get_fmpz_mat_rowwise serving->fmpq_mat_get_fmpz_mat_rowwise
#define fmpq_mat_get_fmpz_mat_rowwise_2 serving->fmpq_mat_get_fmpz_mat_rowwise_2

#define hnf_matrix_view_mpz libhnf.hnf_matrix_view_mpz
#define hnf_matrix_free libhnf.hnf_matrix_free
#define hnf_matrix_rows libhnf.hnf_matrix_rows
#define hnf_matrix_cols libhnf.hnf_matrix_cols
#define hnf_matrix_entry libhnf.hnf_matrix_entry
#define hnf_matrix_next_nonzero libhnf.hnf_matrix_next_nonzero
#define hnf_options_new libhnf.hnf_options_new
#define hnf_options_free libhnf.hnf_options_free
#define hnf_options_set_lll_delta libhnf.hnf_options_set_lll_delta
#define hnf_compute libhnf.hnf_compute
#define hnf_compute_with_transform libhnf.hnf_compute_with_transform
#define hnf_compute_modulo libhnf.hnf_compute_modulo
#define hnf_howell_form libhnf.hnf_howell_form
#define hnf_smith_with_transforms libhnf.hnf_smith_with_transforms
#define hnf_invariant_factors libhnf.hnf_invariant_factors
#define hnf_determinant libhnf.hnf_determinant
#define hnf_rank libhnf.hnf_rank
#define hnf_solve_left libhnf.hnf_solve_left
#define hnf_solve_right_rational libhnf.hnf_solve_right_rational
#define hnf_inverse libhnf.hnf_inverse
#define hnf_rref libhnf.hnf_rref
#define hnf_multiply libhnf.hnf_multiply
#define hnf_lll libhnf.hnf_lll
#define hnf_lll_with_transform libhnf.hnf_lll_with_transform
#define hnf_lll_gram libhnf.hnf_lll_gram

#define HNF_PRIVATE_FLINT_IS_DECLARED
#include <hnf_flint.h>
