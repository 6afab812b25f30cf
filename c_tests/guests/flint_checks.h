/* Checks of FLINT's contracts, for hnf_flint.h and for the drop-in. The includer defines
 * CALL(name, ...), CALL_FOR(result, name, ...), and HAS(name) for those that an old FLINT lacks. The
 * oracles are functions of FLINT that never reach the drop-in. */

#include <flint/fmpq.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpz_lll.h>
#include <flint/fmpz_vec.h>

#include "expect.h"

#if __FLINT_RELEASE < 30200
#define flint_rand_init flint_randinit
#define flint_rand_clear flint_randclear
#endif

static flint_rand_t state;

static slong below(ulong n) { return (slong)n_randint(state, n); }

/* Any rank, with entries on both sides of FLINT's one-word limit. */
static void draw(fmpz_mat_t a) {
    slong least = FLINT_MIN(fmpz_mat_nrows(a), fmpz_mat_ncols(a));
    if (least == 0) return;
    fmpz_mat_t drawn;
    fmpz_mat_init(drawn, fmpz_mat_nrows(a), fmpz_mat_ncols(a));
    if (below(2)) {
        fmpz_mat_randtest(drawn, state, (flint_bitcnt_t)(1 + below(130)));
    } else {
        fmpz_mat_randrank(drawn, state, below((ulong)least + 1), (flint_bitcnt_t)(1 + below(70)));
        fmpz_mat_randops(drawn, state, below(30));
    }
    fmpz_mat_set(a, drawn);
    fmpz_mat_clear(drawn);
}

static void expect_transform(const fmpz_mat_t u, const fmpz_mat_t a, const fmpz_mat_t h) {
    fmpz_t det;
    fmpz_mat_t product;
    fmpz_init(det);
    fmpz_mat_init(product, fmpz_mat_nrows(a), fmpz_mat_ncols(a));
    fmpz_mat_mul(product, u, a);
    fmpz_mat_det_bareiss(det, u);
    EXPECT(fmpz_mat_equal(product, h));
    EXPECT(fmpz_is_pm1(det) || fmpz_mat_is_empty(u));
    fmpz_mat_clear(product);
    fmpz_clear(det);
}

/* The Hermite and Smith forms, into `out` and then in place on `out`. `out` and `u` hold rubbish. */
static void expect_flints_results(const fmpz_mat_t a, fmpz_mat_t out, fmpz_mat_t u) {
    fmpz_mat_t h, s, original;
    fmpz_mat_init_set(original, a);
    fmpz_mat_init_set(h, a);
    fmpz_mat_init_set(s, a);
    if (!fmpz_mat_is_empty(a)) {
        fmpz_mat_hnf_classical(h, a);
        fmpz_mat_snf_kannan_bachem(s, h);
    }

    for (int in_place = 0; in_place < 2; in_place++) {
        const fmpz_mat_struct *in = in_place ? out : a;
        if (in_place) fmpz_mat_set(out, a);
        CALL(fmpz_mat_hnf, out, in);
        EXPECT(fmpz_mat_equal(out, h));
        if (in_place) fmpz_mat_set(out, a);
        CALL(fmpz_mat_snf, out, in);
        EXPECT(fmpz_mat_equal(out, s));
        if (in_place) fmpz_mat_set(out, a);
        CALL(fmpz_mat_hnf_transform, out, u, in);
        EXPECT(fmpz_mat_equal(out, h));
        expect_transform(u, a, h);
    }
    EXPECT(fmpz_mat_equal(a, original));
    fmpz_mat_clear(original);
    fmpz_mat_clear(h);
    fmpz_mat_clear(s);
}

static void any_shape_and_rank(void) {
    for (int round = 0; round < 100; round++) {
        slong m = below(7), n = below(7);
        fmpz_mat_t a, out, u;
        fmpz_mat_init(a, m, n);
        fmpz_mat_init(out, m, n);
        fmpz_mat_init(u, m, m);
        draw(a);
        draw(out);
        draw(u);
        /* Before FLINT 3.3 this swaps two pointers, and leaves the rows out of order in memory. */
        if (m > 1 && n > 0) fmpz_mat_swap_rows(a, NULL, 0, m - 1);
        expect_flints_results(a, out, u);
        fmpz_mat_clear(a);
        fmpz_mat_clear(out);
        fmpz_mat_clear(u);
    }
}

static void windows_leave_their_surroundings_alone(void) {
    for (int round = 0; round < 20; round++) {
        slong m = 1 + below(5), n = 1 + below(5);
        fmpz_mat_t whole, before, a, out, u;
        fmpz_mat_init(whole, 7, 19);
        fmpz_mat_randbits(whole, state, (flint_bitcnt_t)(58 + below(10)));
        fmpz_mat_init_set(before, whole);
        fmpz_mat_window_init(a, whole, 1, 1, 1 + m, 1 + n);
        fmpz_mat_window_init(out, whole, 1, 7, 1 + m, 7 + n);
        fmpz_mat_window_init(u, whole, 1, 13, 1 + m, 13 + m);
        expect_flints_results(a, out, u);
        for (slong i = 0; i < 7; i++) {
            for (slong j = 0; j < 19; j++) {
                int output = i >= 1 && i <= m && ((j >= 7 && j < 7 + n) || (j >= 13 && j < 13 + m));
                EXPECT(output ||
                       fmpz_equal(fmpz_mat_entry(whole, i, j), fmpz_mat_entry(before, i, j)));
            }
        }
        fmpz_mat_window_clear(a);
        fmpz_mat_window_clear(out);
        fmpz_mat_window_clear(u);
        fmpz_mat_clear(whole);
        fmpz_mat_clear(before);
    }
}

static slong rank_of(const fmpz_mat_t a) {
    fmpz_t den = {0};
    fmpz_mat_t r;
    fmpz_mat_init_set(r, a);
    slong rank = fmpz_mat_fflu(r, den, NULL, r, 0);
    fmpz_mat_clear(r);
    fmpz_clear(den);
    return rank;
}

/* Initialises q to a, with each entry over a denominator of its own. */
static void init_fractions(fmpq_mat_t q, const fmpz_mat_t a) {
    fmpq_mat_init(q, a->r, a->c);
    for (slong i = 0; i < a->r; i++) {
        fmpz_t row_den = {1 + below(12)};
        for (slong j = 0; j < a->c; j++) {
            fmpz_t den = {*row_den * (1 + j % 3)};
            fmpq_set_fmpz_frac(fmpq_mat_entry(q, i, j), fmpz_mat_entry(a, i, j), den);
        }
    }
}

static void rank_echelon_form_and_nullspace(const fmpz_mat_t a) {
    slong m = a->r, n = a->c, rank = rank_of(a), found = -1;
    fmpz_t den = {0};
    fmpz_mat_t r, b, product;
    fmpq_mat_t q, expected;
    fmpz_mat_init_set(r, a);
    fmpz_mat_init(b, n, n - rank + below(2));
    fmpz_mat_init(product, m, b->c);
    fmpq_mat_init(expected, m, n);
    init_fractions(q, a);

    CALL_FOR(found, fmpz_mat_rank, a);
    EXPECT(found == rank);
    fmpq_mat_rref_classical(expected, q);
    CALL_FOR(found, fmpq_mat_rref, q, q);
    EXPECT(found == rank && fmpq_mat_equal(q, expected));
    fmpq_mat_set_fmpz_mat(q, a);
    fmpq_mat_rref_classical(expected, q);
    CALL_FOR(found, fmpz_mat_rref, r, den, r);
    if (rank > 0) fmpq_mat_set_fmpz_mat_div_fmpz(q, r, den);
    EXPECT(found == rank && fmpq_mat_equal(q, expected) && rank_of(r) == rank);

    draw(b);
    CALL_FOR(found, fmpz_mat_nullspace, b, a);
    fmpz_mat_mul(product, a, b);
    EXPECT(found == n - rank && rank_of(b) == found && fmpz_mat_is_zero(product));
    fmpz_clear(den);
    fmpz_mat_clear(r);
    fmpz_mat_clear(b);
    fmpz_mat_clear(product);
    fmpq_mat_clear(q);
    fmpq_mat_clear(expected);
}

static void smith_transforms_and_divisors(const fmpz_mat_t a) {
    slong m = a->r, n = a->c, rank = -1;
    fmpz_mat_t s, u, v, av;
    fmpz *divisors = _fmpz_vec_init(n + 1);
    fmpz_mat_init_set(s, a);
    fmpz_mat_init(u, m, m);
    fmpz_mat_init(v, n, n);
    fmpz_mat_init(av, m, n);
    CALL(fmpz_mat_snf_transform, s, u, v, s);
    EXPECT(fmpz_mat_is_in_snf(s) && rank_of(v) == n);
    fmpz_mat_mul(av, a, v);
    expect_transform(u, av, s);
    CALL(fmpz_mat_snf_transform, av, NULL, NULL, a);
    EXPECT(fmpz_mat_equal(av, s));
    CALL_FOR(rank, fmpz_mat_elementary_divisors, divisors, a);
    EXPECT(rank == rank_of(a));
    for (slong k = 0; k < rank; k++) EXPECT(fmpz_equal(divisors + k, fmpz_mat_entry(s, k, k)));
    fmpz_mat_clear(s);
    fmpz_mat_clear(u);
    fmpz_mat_clear(v);
    fmpz_mat_clear(av);
    _fmpz_vec_clear(divisors, n + 1);
}

/* For at least as many rows as columns, and at least one. */
static void modular_forms(const fmpz_mat_t a) {
    slong rows = -1, nonzero = 0;
    fmpz_t d = {720};
    fmpz_mat_t ours, theirs;
    fmpz_mat_init_set(ours, a);
    fmpz_mat_init_set(theirs, a);
    CALL_FOR(rows, fmpz_mat_howell_form_mod, ours, d);
    fmpz_mat_strong_echelon_form_mod(theirs, d);
    for (slong i = 0; i < a->r; i++)
        if (!fmpz_mat_is_zero_row(theirs, i)) fmpz_mat_swap_rows(theirs, NULL, nonzero++, i);
    EXPECT(rows == nonzero && fmpz_mat_equal(ours, theirs));

    fmpz_mat_hnf_classical(theirs, a);
    for (slong j = 0; j < a->c; j++) fmpz_mul(d, d, fmpz_mat_entry(theirs, j, j));
    if (!fmpz_is_zero(d)) {
        CALL(fmpz_mat_hnf_modular, ours, a, d);
        EXPECT(fmpz_mat_equal(ours, theirs));
        fmpz_mat_set(ours, a);
        CALL(fmpz_mat_hnf_modular_eldiv, ours, d);
        EXPECT(fmpz_mat_equal(ours, theirs));
    }
    fmpz_mat_clear(ours);
    fmpz_mat_clear(theirs);
    fmpz_clear(d);
}

static void expect_solution(const fmpz_mat_t a, const fmpz_mat_t x, const fmpz_t den,
                            const fmpz_mat_t b) {
    fmpz_mat_t rest;
    fmpz_mat_init(rest, b->r, b->c);
    fmpz_mat_mul(rest, a, x);
    fmpz_mat_scalar_submul_fmpz(rest, b, den);
    EXPECT(fmpz_mat_is_zero(rest) && !fmpz_is_zero(den));
    fmpz_mat_clear(rest);
}

/* x must also be in lowest terms. */
static void expect_rational_solution(const fmpq_mat_t a, const fmpq_mat_t x, const fmpq_mat_t b) {
    fmpq_mat_t product;
    fmpq_mat_init(product, b->r, b->c);
    for (slong i = 0; i < x->r; i++)
        for (slong j = 0; j < x->c; j++) EXPECT(fmpq_is_canonical(fmpq_mat_entry(x, i, j)));
    fmpq_mat_mul_direct(product, a, x);
    EXPECT(fmpq_mat_equal(product, b));
    fmpq_mat_clear(product);
}

/* A singular matrix is one that has no solution, even where the system is consistent. */
static void square_systems(const fmpz_mat_t a, const fmpz_mat_t b) {
    int solved = -1, expected = rank_of(a) == a->r || b->c == 0;
    fmpz_t den = {7};
    fmpz_mat_t x;
    fmpq_mat_t qa, qb, qx;
    fmpz_mat_init_set(x, b);
    init_fractions(qa, a);
    init_fractions(qb, b);
    init_fractions(qx, b);
    CALL_FOR(solved, fmpz_mat_solve, x, den, a, b);
    EXPECT(solved == expected);
    if (solved) expect_solution(a, x, den, b);
    CALL_FOR(solved, fmpq_mat_solve, qx, qa, qb);
    EXPECT(solved == expected);
    if (solved) expect_rational_solution(qa, qx, qb);
    fmpq_mat_set_fmpz_mat(qa, a);
    fmpq_mat_set_fmpz_mat(qb, b);
    CALL_FOR(solved, fmpq_mat_solve_fmpz_mat, qx, a, b);
    EXPECT(solved == expected);
    if (solved) expect_rational_solution(qa, qx, qb);
    fmpz_clear(den);
    fmpz_mat_clear(x);
    fmpq_mat_clear(qa);
    fmpq_mat_clear(qb);
    fmpq_mat_clear(qx);
}

static void systems(const fmpz_mat_t a) {
    int solved = -1;
    slong sides = 1 + below(3);
    fmpz_t den = {0};
    fmpz_mat_t x, b, both;
    fmpz_mat_init(x, a->c, sides);
    fmpz_mat_init(b, a->r, sides);
    fmpz_mat_init(both, a->r, a->c + sides);
    draw(x);
    fmpz_mat_mul(b, a, x);
    if (below(2)) draw(b);
    fmpz_mat_concat_horizontal(both, a, b);
    CALL_FOR(solved, fmpz_mat_can_solve, x, den, a, b);
    EXPECT(solved == (rank_of(both) == rank_of(a)));
    if (solved) expect_solution(a, x, den, b);
    if (a->r == a->c) square_systems(a, b);
    fmpz_clear(den);
    fmpz_mat_clear(x);
    fmpz_mat_clear(b);
    fmpz_mat_clear(both);
}

static void determinant_and_inverse(const fmpz_mat_t a) {
    int solved = -1;
    fmpz_t det = {1}, den = {7};
    fmpq_t qdet = {{0, 1}};
    fmpz_mat_t x, one;
    fmpq_mat_t q, qx, qone;
    fmpz_mat_init_set(x, a);
    fmpz_mat_init(one, a->r, a->r);
    fmpz_mat_one(one);
    if (a->r > 0) fmpz_mat_det_bareiss(det, a);
    CALL(fmpz_mat_det, den, a);
    EXPECT(fmpz_equal(den, det));
    CALL_FOR(solved, fmpz_mat_inv, x, den, x);
    EXPECT(solved == !fmpz_is_zero(det));
    if (solved) expect_solution(a, x, den, one);
    if (solved) EXPECT(fmpz_divisible(det, den));

    init_fractions(q, a);
    fmpq_mat_init_set(qx, q);
    fmpq_mat_init(qone, a->r, a->r);
    fmpq_mat_one(qone);
    CALL_FOR(solved, fmpq_mat_inv, qx, qx);
    EXPECT(solved == !fmpz_is_zero(det));
    if (solved) expect_rational_solution(q, qx, qone);
    fmpz_set_ui(den, 6);
    fmpq_mat_set_fmpz_mat_div_fmpz(q, a, den);
    CALL(fmpq_mat_det, qdet, q);
    EXPECT(fmpq_is_canonical(qdet));
    fmpz_pow_ui(den, den, (ulong)a->r);
    fmpq_mul_fmpz(qdet, qdet, den);
    EXPECT(fmpz_equal(fmpq_numref(qdet), det) && fmpz_is_one(fmpq_denref(qdet)));
    fmpz_clear(det);
    fmpz_clear(den);
    fmpq_clear(qdet);
    fmpz_mat_clear(x);
    fmpz_mat_clear(one);
    fmpq_mat_clear(q);
    fmpq_mat_clear(qx);
    fmpq_mat_clear(qone);
}

/* U starts as [I A], so that it ends as a transform beside a reduced basis. */
static void reduction(const fmpz_mat_t a, rep_type given, double eta) {
    slong m = a->r, zeros = m - rank_of(a);
    fmpz_lll_t fl;
    fmpz_mat_t b, u, t, basis, nonzero, expected;
    fmpz_lll_context_init(fl, below(2) ? 0.99 : 0.6, eta, given, EXACT);
    fmpz_mat_init(b, m, given == GRAM ? m : a->c);
    fmpz_mat_init(expected, m, b->c);
    fmpz_mat_init(u, m, m + a->c);
    fmpz_mat_window_init(t, u, 0, 0, m, m);
    fmpz_mat_window_init(basis, u, 0, m, m, m + a->c);
    fmpz_mat_one(t);
    fmpz_mat_set(basis, a);
    fmpz_mat_window_clear(t);
    fmpz_mat_window_clear(basis);
    given == GRAM ? fmpz_mat_gram(b, a) : fmpz_mat_set(b, a);
    /* Of a Gram matrix, FLINT reads the lower triangle alone. */
    if (given == GRAM && m > 1) fmpz_set_si(fmpz_mat_entry(b, 0, 1), 77);

    CALL(fmpz_lll, b, u, fl);
    fmpz_mat_window_init(t, u, 0, 0, m, m);
    fmpz_mat_window_init(basis, u, 0, m, m, m + a->c);
    fmpz_mat_window_init(nonzero, u, zeros, m, m, m + a->c);
    expect_transform(t, a, basis);
    given == GRAM ? fmpz_mat_gram(expected, basis) : fmpz_mat_set(expected, basis);
    EXPECT(fmpz_mat_equal(b, expected));
    for (slong i = 0; i < m; i++) EXPECT(fmpz_mat_is_zero_row(b, i) == (i < zeros));
    EXPECT(fmpz_mat_is_reduced(nonzero, fl->delta, eta));
    fmpz_mat_window_clear(t);
    fmpz_mat_window_clear(basis);
    fmpz_mat_window_clear(nonzero);
    fmpz_mat_clear(b);
    fmpz_mat_clear(u);
    fmpz_mat_clear(expected);
}

static void expect_the_other_contracts(const fmpz_mat_t a) {
    rank_echelon_form_and_nullspace(a);
    systems(a);
    if (HAS(fmpz_mat_snf_transform)) smith_transforms_and_divisors(a);
    if (a->r == a->c) determinant_and_inverse(a);
    if (a->r >= a->c && a->c > 0) modular_forms(a);
    if (!fmpz_mat_is_empty(a)) reduction(a, below(2) ? GRAM : Z_BASIS, 0.51);
}

static void the_other_operations(void) {
    for (int round = 0; round < 120; round++) {
        slong m = below(6);
        fmpz_mat_t a;
        fmpz_mat_init(a, m, below(2) ? m : below(6));
        draw(a);
        expect_the_other_contracts(a);
        fmpz_mat_clear(a);
    }
}
