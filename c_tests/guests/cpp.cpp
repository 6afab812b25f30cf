// hnf.hpp: each function reaches the right operation, and nothing leaks on the way out.

#include <hnf.hpp>

#include <cmath>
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
    EXPECT(text.str() == "2 2  \n0 -1180591620717411303424\n3 4\n");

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

void sparse_matrices() {
    const Matrix expected{{0, 5, 0}, {2, 0, -3}};
    Matrix a = Matrix::from_triplets(2, 3, {{1, 2, -3}, {0, 1, 5}, {1, 0, 2}});
    EXPECT(a.is_sparse() && !a.is_view() && a == expected && a.count_nonzeros() == 3);
    EXPECT(!a.to_dense().is_sparse() && expected.to_sparse().is_sparse() && Matrix(a).is_sparse());
    EXPECT(Matrix::from_triplets(2, 3, expected.triplets()) == a);
    hnf::CompressedRows rows = a.compressed_rows();
    EXPECT(rows.starts == std::vector<std::size_t>{0, 1, 3} && rows.values == Integers{5, 2, -3});
    Matrix view = Matrix::view(rows);
    EXPECT(view.is_view() && hnf::hermite_form(view) == hnf::hermite_form(expected));
    rows.values[0] = 0;
    a.set(0, 1, 0);
    EXPECT(view == a && a != expected && expected != a);
    EXPECT(fails(HNF_ERROR_INVALID_ARGUMENT, "entry 1",
                 [] { Matrix::from_triplets(1, 1, {{0, 0, 1}, {0, 0, 2}}); }));
    const Matrix huge = Matrix::from_triplets(1000, SIZE_MAX, {{7, SIZE_MAX - 1, 1}});
    EXPECT(huge == Matrix(huge));
}

void text_and_files() {
    const Matrix a{{1, -2}, {0, 4}};
    std::string notes;
    hnf::ReadOptions options;
    options.notes = &notes;
    EXPECT(hnf::read_string("x,y\n1,-2\n0,4\n", options) == a && !notes.empty());
    EXPECT(hnf::write_string(a) == "2 2  \n1 -2\n0 4\n");
    hnf::write_file(a, "cpp.sms", HNF_FORMAT_SMS);
    EXPECT(hnf::read_file("cpp.sms", options) == a && notes.empty());
    options.format = HNF_FORMAT_ROWS;
    EXPECT(hnf::read_string("1 2\n3 4\n", options).rows() == 2);
    EXPECT(fails(HNF_ERROR_PARSE, "line 1", [] { hnf::read_string("[[1, 2.5]]"); }));
    EXPECT(fails(HNF_ERROR_IO, "no/such", [] { hnf::read_file("no/such"); }));
}

void cokernels() {
    const Matrix a{{2, 4, 0}, {0, 6, 0}};
    hnf::Cokernel group = hnf::cokernel(a);
    EXPECT(group.torsion == Integers{2, 6} && group.free_rank == 1);
    auto [same, map] = hnf::cokernel_with_map(a);
    EXPECT(same.torsion == group.torsion && same.free_rank == 1);
    const Matrix images = a * map;
    for (std::size_t i = 0; i < 2; i++)
        EXPECT(images(i, 0) % 2 == 0 && images(i, 1) % 6 == 0 && images(i, 2) == 0);
    EXPECT(abs(map(2, 2)) == 1);
}

void homology_of_a_klein_bottle() {
    const Matrix edges(2, 1), faces{{2, 0}};
    hnf::Cokernel group = hnf::homology(faces, edges);
    EXPECT(group.torsion == Integers{2} && group.free_rank == 1);
    auto [same, cycles] = hnf::homology_with_cycles(faces, edges);
    EXPECT(same.torsion == group.torsion && cycles(0, 1) == 0 && abs(cycles(1, 1)) == 1);
    const auto groups = hnf::homology_of_complex({edges, faces});
    EXPECT(groups.size() == 3 && groups[1].torsion == group.torsion && groups[2].free_rank == 0);
    const auto binary = hnf::homology_of_complex_with_cycles({edges, faces}, 2);
    EXPECT(binary[1].group.torsion == Integers{2, 2} && binary[2].cycles == Matrix{{1}});
    EXPECT(fails(HNF_ERROR_NOT_A_COMPLEX, "map 2",
                 [&] { hnf::homology_of_complex({Matrix{{1}, {0}}, faces}); }));
}

void the_route_is_told() {
    std::string route;
    hnf::Options options;
    options.explain = [&](std::string_view line) { route += line; };
    hnf::hermite_form(dense(30), options);
    EXPECT(route.find("30 x 30") != std::string::npos);
    options.explain = [](std::string_view) { throw hnf::Error(HNF_ERROR_IO, "full"); };
    EXPECT(fails(HNF_ERROR_IO, "full", [&] { hnf::hermite_form(dense(30), options); }));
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
    EXPECT(hnf::rank_modulo({{2, 0}, {0, 6}}, 3) == 1);
    EXPECT(hnf::invariant_factors_modulo({{2, 0}, {0, 12}}, 4) == Integers{2, 0});
    EXPECT(hnf::solve_left_modulo({{1, 1}}, {{2, 3}}, {3, 5}) == Matrix{{8}});
    EXPECT(hnf::solve_right_modulo({{3}, {6}}, {{1}, {2}}, {7}) == Matrix{{5}});
    EXPECT(fails(HNF_ERROR_NO_SOLUTION, "solution", [&] { hnf::solve_left(a, {{1, 1}}); }));
    EXPECT(fails(HNF_ERROR_SINGULAR, "singular", [&] { hnf::smith_massager(a); }));
    EXPECT(fails(HNF_ERROR_INVALID_ARGUMENT, "-7", [&] { hnf::howell_form(a, -7); }));
}

void reduction() {
    auto [r, u] = hnf::lll_gram({{101, 10}, {10, 1}});
    EXPECT(r == Matrix{{1, 0}, {0, 1}} && abs(hnf::determinant(u)) == 1 && u != r);
    EXPECT(hnf::close_vectors({{10, 0}, {1000, 10}}, {{21, 38}}) == Matrix{{20, 40}});
    const std::vector<double> profile = hnf::gram_schmidt_profile({{0, 8}, {0, 1}});
    EXPECT(profile.size() == 2 && std::abs(profile[0] - 3) < 1e-8 && std::isinf(profile[1]));
    EXPECT(hnf::gram_schmidt_profile(Matrix()).empty());
}

void rational_answers() {
    const Matrix a{{2, 1}, {0, 3}}, b{{1, 1}};
    EXPECT(hnf::multiply(b, a) == b * a);
    auto [x, d] = hnf::inverse(a);
    EXPECT(x == Matrix{{3, -1}, {0, 2}} && d == 6);
    auto [r, e] = hnf::rref({{2, 1}, {4, 2}});
    EXPECT(r == Matrix{{2, 1}, {0, 0}} && e == 2);
    hnf::RationalMatrix left = hnf::solve_left_rational(a, b);
    EXPECT(left.numerators == Matrix{{3, 1}} && left.denominator == 6);
    hnf::RationalMatrix right = hnf::solve_right_rational(a, {{1}, {1}});
    EXPECT(right.numerators == Matrix{{1}, {1}} && right.denominator == 3);
    EXPECT(hnf::remainder(a, {{5, 7}}) == Matrix{{1, 2}});
    EXPECT(hnf::intersection({{4, 0}, {0, 1}}, {{6, 0}}) == Matrix{{12, 0}});
}

void no_solution_says_why() {
    for (bool is_rational : {false, true})
        try {
            hnf::solve_left({{2, 4}}, {{4, 8}, {1, is_rational ? 2 : 3}});
            EXPECT(false);
        } catch (const hnf::NoSolution &e) {
            EXPECT(e.right_side() == 1 && e.has_rational_solution() == is_rational);
        }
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
    sparse_matrices();
    text_and_files();
    cokernels();
    homology_of_a_klein_bottle();
    the_route_is_told();
    hermite_forms();
    smith_forms();
    lattices();
    reduction();
    rational_answers();
    no_solution_says_why();
    options_arrive();
    an_exception_from_progress_cancels();
}
