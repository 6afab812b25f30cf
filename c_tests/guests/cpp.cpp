// hnf.hpp: each function reaches the right operation, and nothing leaks on the way out.

#include <hnf.hpp>

#include <sstream>
#include <type_traits>

#include "expect.h"

namespace {

using hnf::Matrix;
using Integers = std::vector<mpz_class>;

Matrix operator*(const Matrix &a, const Matrix &b) {
    EXPECT(a.cols() == b.rows());
    Matrix c(a.rows(), b.cols());
    for (std::size_t i = 0; i < c.rows(); i++)
        for (std::size_t j = 0; j < c.cols(); j++)
            for (std::size_t k = 0; k < a.cols(); k++) c.set(i, j, c(i, j) + a(i, k) * b(k, j));
    return c;
}

template <class F> bool fails(hnf_status status, const std::string &words, F f) {
    try {
        f();
    } catch (const hnf::Error &e) {
        return e.status() == status && std::string(e.what()).find(words) != std::string::npos;
    }
    return false;
}

Matrix dense(std::size_t n) {
    gmp_randclass random(gmp_randinit_default);
    Matrix a(n, n);
    for (std::size_t k = 0; k < n * n; k++) a.set(k / n, k % n, random.get_z_bits(70));
    return a;
}

void matrices_are_values() {
    static_assert(std::is_nothrow_move_constructible_v<Matrix>);
    static_assert(!std::is_assignable_v<decltype(std::declval<Matrix &>()(0, 0)), int>);
    const mpz_class large = -(mpz_class(1) << 70);
    Matrix a{{0, large}, {3, 4}}, b = a;
    EXPECT(a == Matrix::from_rows(std::vector<Integers>{{0, large}, {3, 4}}));
    b.set(0, 0, 7);
    EXPECT(a != b && a(0, 0) == 0 && b.entries() == Integers{7, large, 3, 4});
    b = std::move(a);
    EXPECT(a.rows() == 0 && Matrix(a) == Matrix() && Matrix(0, 3) != Matrix(0, 2));
    EXPECT(Matrix{{2, 3}}.rows() == 1 && Matrix{{0}}.cols() == 1);

    std::ostringstream text;
    text << b;
    EXPECT(text.str() == "2 2\n0 -1180591620717411303424\n3 4\n");

    EXPECT(fails(HNF_ERROR_SHAPE, "row 1 has 1 entries", [] { Matrix{{1, 2}, {3}}; }));
    EXPECT(fails(HNF_ERROR_TOO_LARGE, "", [] { Matrix(SIZE_MAX, 2); }));
    try {
        b.set(2, 0, 1);
        EXPECT(false);
    } catch (const std::out_of_range &) {
    }
}

void views_borrow() {
    Integers entries{1, 2, 3, 4, 5, 6};
    Matrix view = Matrix::view(entries.data(), 2, 3), copy = view;
    EXPECT(view.entry(1, 2) == entries[5].get_mpz_t());
    EXPECT(Matrix::view(entries.data(), 3, 2, 1, 3) == Matrix{{1, 4}, {2, 5}, {3, 6}});
    EXPECT(hnf::hermite_form(view) == Matrix{{1, 2, 3}, {0, 3, 6}});
    EXPECT(fails(HNF_ERROR_INVALID_ARGUMENT, "view", [&] { view.set(0, 0, 9); }));
    entries[0] = 9;
    EXPECT(view(0, 0) == 9 && copy(0, 0) == 1);
    EXPECT(hnf::hermite_form(Matrix::view(nullptr, 0, 3)) == Matrix(0, 3));
}

void hermite_forms() {
    const Matrix a{{4, 6, 2}, {0, 0, 10}, {0, 5, 3}}, form{{4, 1, 9}, {0, 5, 3}, {0, 0, 10}};
    auto [h, u] = hnf::hermite_form_with_transform(a);
    EXPECT(hnf::hermite_form(a) == form && h == form && u * a == form);
    EXPECT(hnf::hermite_form_modulo(a, 200) == form);
    EXPECT(hnf::hermite_diagonal(a) == Integers{4, 5, 10});
    EXPECT(hnf::determinant(a) == -200);
    EXPECT(hnf::is_hermite_form(form) && !hnf::is_hermite_form(a));
    EXPECT(hnf::is_hermite_form_of(form, a) && !hnf::is_hermite_form_of(a, form));
    const Matrix deficient{{0, 1, 1}, {0, 2, 2}};
    EXPECT(hnf::rank(deficient) == 1 && hnf::pivots(deficient) == std::vector<std::size_t>{1});
    EXPECT(hnf::pivots(Matrix()).empty());
}

void smith_forms() {
    const Matrix a{{2, 0, 68}, {0, 4, 36}, {0, 0, 97}}, form{{1, 0, 0}, {0, 2, 0}, {0, 0, 388}};
    EXPECT(hnf::smith_form(a) == form && hnf::invariant_factors(a) == Integers{1, 2, 388});
    auto [s, u, v] = hnf::smith_form_with_transforms(a);
    EXPECT(s == form && u * a * v == form);
    auto d = hnf::smith_form_with_inverses(a);
    EXPECT(d.s == form && d.u * a * d.v == form && d.u_inverse * form * d.v_inverse == a);
    auto [m, factors] = hnf::smith_massager(a);
    EXPECT(factors == Integers{1, 2, 388});
    EXPECT(hnf::minimal_denominator(m, factors) == hnf::hermite_form(a));
}

void lattices() {
    const Matrix a{{1, 2}, {3, 6}};
    EXPECT(hnf::left_kernel(a) == Matrix{{3, -1}} && hnf::right_kernel(a) == Matrix{{2}, {-1}});
    EXPECT(hnf::saturation({{2, 2}}) == Matrix{{1, 1}});
    EXPECT(hnf::solve_left(a, {{5, 10}}) * a == Matrix{{5, 10}});
    EXPECT(a * hnf::solve_right(a, {{5}, {15}}) == Matrix{{5}, {15}});
    EXPECT(hnf::howell_form({{8, 4, 4, 1}}, 16) == Matrix{{8, 4, 4, 1}, {0, 8, 8, 2}, {0, 0, 0, 4}});
    EXPECT(hnf::left_kernel_modulo({{2, 4}}, 8) == Matrix{{4}});
    EXPECT(hnf::right_kernel_modulo({{2}, {4}}, 8) == Matrix{{4}});
    EXPECT(fails(HNF_ERROR_NO_SOLUTION, "solution", [&] { hnf::solve_left(a, {{1, 1}}); }));
    EXPECT(fails(HNF_ERROR_SINGULAR, "singular", [&] { hnf::smith_massager(a); }));
    EXPECT(fails(HNF_ERROR_INVALID_ARGUMENT, "-7", [&] { hnf::howell_form(a, -7); }));
}

void options_arrive() {
    const Matrix a{{2, 1, 3}, {0, 3, 3}};
    hnf::Options pari;
    pari.convention = HNF_CONVENTION_PARI;
    pari.threads = 2;
    pari.seed = 1;
    pari.algorithm = HNF_ALGORITHM_STANDARD;
    EXPECT(hnf::hermite_form(a, pari) == Matrix{{2, 1}, {0, 3}});
    EXPECT(hnf::invariant_factors(a, pari) == Integers{6, 1});

    hnf::Options undone = pari;
    undone.side = HNF_SIDE_ROWS;
    undone.triangle = HNF_TRIANGLE_LOWER;
    undone.keep_zeros = true;
    undone.largest_first = false;
    EXPECT(hnf::hermite_form({{1, 2}, {2, 4}}, undone) == Matrix{{0, 0}, {1, 2}});
    EXPECT(hnf::invariant_factors(a, undone) == Integers{1, 6});

    hnf::Options tight;
    tight.memory_limit = 1;
    EXPECT(fails(HNF_ERROR_MEMORY_LIMIT, "limit", [&] { hnf::hermite_form(dense(20), tight); }));
}

void an_exception_from_progress_cancels() {
    struct Enough {
        double fraction;
    };
    hnf::Options options;
    options.progress = [](int, double fraction) { throw Enough{fraction}; };
    try {
        hnf::hermite_form_with_transform(dense(60), options);
        EXPECT(false);
    } catch (const Enough &enough) {
        EXPECT(0 <= enough.fraction && enough.fraction <= 1);
    }
}

} // namespace

int main() {
    matrices_are_values();
    views_borrow();
    hermite_forms();
    smith_forms();
    lattices();
    options_arrive();
    an_exception_from_progress_cancels();
}
