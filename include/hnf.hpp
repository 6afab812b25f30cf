// libhnf for C++17: matrices of mpz_class, handles that free themselves, exceptions for statuses.
// Header only. Each function is one call of hnf.h, which has the full contracts.
// SPDX-License-Identifier: LGPL-3.0-or-later

#ifndef HNF_HPP
#define HNF_HPP

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "hnf.h"

#include <gmpxx.h>

namespace hnf {

// Any status but HNF_OK. what() says what was wrong.
class Error : public std::runtime_error {
public:
    Error(hnf_status status, const std::string &what) : std::runtime_error(what), status_(status) {}
    hnf_status status() const noexcept { return status_; }

private:
    hnf_status status_;
};

// The Error for HNF_ERROR_NO_SOLUTION.
class NoSolution : public Error {
public:
    NoSolution(const std::string &what, std::size_t right_side, bool has_rational_solution)
        : Error(HNF_ERROR_NO_SOLUTION, what), right_side_(right_side),
          has_rational_solution_(has_rational_solution) {}
    // The first right side with no solution: a row of B in X*A = B, and a column in A*X = B.
    std::size_t right_side() const noexcept { return right_side_; }
    // Whether integers were asked for, and that right side has a rational solution.
    bool has_rational_solution() const noexcept { return has_rational_solution_; }

private:
    std::size_t right_side_;
    bool has_rational_solution_;
};

namespace detail {
inline void check(hnf_status status) {
    if (status == HNF_ERROR_NO_SOLUTION)
        throw NoSolution(hnf_last_error(), hnf_last_right_side(),
                         hnf_last_has_rational_solution() != 0);
    if (status != HNF_OK) throw Error(status, hnf_last_error());
}

inline mpz_srcptr first(const mpz_class *values) {
    static_assert(sizeof(mpz_class) == sizeof(mpz_t), "an mpz_class must be a bare mpz_t");
    return values ? values->get_mpz_t() : nullptr;
}

// Takes over a string from the C functions.
inline std::string take(char *text) {
    return std::unique_ptr<char, void (*)(char *)>(text, hnf_string_free).get();
}
} // namespace detail

struct Triplet {
    std::size_t row, col;
    mpz_class value;
};

// Row i has its columns and values at the places from starts[i] up to starts[i + 1].
struct CompressedRows {
    std::size_t cols = 0;
    std::vector<std::size_t> starts{0}, columns;
    std::vector<mpz_class> values;
};

// A dense or sparse matrix that owns its entries, or a view of the caller's. A copy always owns its
// entries, and a matrix that was moved from has no rows and no columns.
class Matrix {
public:
    Matrix() : Matrix(0, 0) {}

    // A zero matrix.
    explicit Matrix(std::size_t rows, std::size_t cols) {
        hnf_matrix *m;
        detail::check(hnf_matrix_new(rows, cols, &m));
        handle_.reset(m);
    }

    Matrix(std::initializer_list<std::initializer_list<mpz_class>> rows)
        : Matrix(from_rows(rows)) {}

    // Copies a container of rows, such as std::vector<std::vector<mpz_class>>.
    template <class Rows> static Matrix from_rows(const Rows &rows) {
        Matrix m(std::size(rows), std::empty(rows) ? 0 : std::size(*std::begin(rows)));
        std::size_t i = 0;
        for (const auto &row : rows) {
            if (std::size(row) != m.cols())
                throw Error(HNF_ERROR_SHAPE,
                            "row " + std::to_string(i) + " has " + std::to_string(std::size(row)) +
                                " entries, but row 0 has " + std::to_string(m.cols()));
            std::size_t j = 0;
            for (const auto &x : row) m.set(i, j++, x);
            i++;
        }
        return m;
    }

    // Borrows entries[i*row_stride + j*col_stride], which must outlive the view. Copies nothing.
    static Matrix view(const mpz_class *entries, std::size_t rows, std::size_t cols,
                       std::ptrdiff_t row_stride, std::ptrdiff_t col_stride) {
        return make(hnf_matrix_view_mpz, detail::first(entries), rows, cols, row_stride, col_stride);
    }

    // The same for an array that holds one row after another.
    static Matrix view(const mpz_class *entries, std::size_t rows, std::size_t cols) {
        return view(entries, rows, cols, static_cast<std::ptrdiff_t>(cols), 1);
    }

    // A sparse matrix with these entries, in any order. A position given twice is an error.
    static Matrix from_triplets(std::size_t rows, std::size_t cols,
                                const std::vector<Triplet> &entries) {
        std::vector<std::size_t> row, col;
        std::vector<__mpz_struct> values;
        for (const Triplet &entry : entries) {
            row.push_back(entry.row);
            col.push_back(entry.col);
            values.push_back(*entry.value.get_mpz_t()); // The header alone, which is only read.
        }
        return make(hnf_matrix_from_triplets_mpz, rows, cols, entries.size(), row.data(), col.data(),
                    values.data());
    }

    // Borrows compressed rows, which must outlive the view and keep their indices. Copies nothing.
    static Matrix view(const CompressedRows &m) {
        if (m.starts.empty() || m.columns.size() != m.values.size())
            throw Error(HNF_ERROR_SHAPE, "compressed rows need a start, and a column for each value");
        return make(hnf_matrix_view_csr_mpz, m.starts.size() - 1, m.cols, m.values.size(),
                    m.starts.data(), m.columns.data(), detail::first(m.values.data()));
    }
    static Matrix view(const CompressedRows &&) = delete;

    // Takes over a handle from the C functions.
    static Matrix adopt(hnf_matrix *handle) noexcept { return Matrix(Handle(handle)); }

    Matrix(const Matrix &other) {
        hnf_matrix *m = nullptr;
        if (other.get()) detail::check(hnf_matrix_clone(other.get(), &m));
        handle_.reset(m);
    }
    Matrix &operator=(const Matrix &other) { return *this = Matrix(other); }
    Matrix(Matrix &&) noexcept = default;
    Matrix &operator=(Matrix &&) noexcept = default;

    const hnf_matrix *get() const noexcept { return handle_.get(); }
    std::size_t rows() const noexcept { return hnf_matrix_rows(get()); }
    std::size_t cols() const noexcept { return hnf_matrix_cols(get()); }

    bool is_view() const noexcept { return hnf_matrix_is_view(get()) != 0; }
    bool is_sparse() const noexcept { return hnf_matrix_is_sparse(get()) != 0; }
    std::size_t count_nonzeros() const noexcept { return hnf_matrix_count_nonzeros(get()); }
    Matrix to_sparse() const { return make(hnf_matrix_to_sparse, get()); }
    Matrix to_dense() const { return make(hnf_matrix_to_dense, get()); }

    // Calls visit(j, mpz_srcptr) for each nonzero entry of row i, from left to right.
    template <class Visit> void for_each_nonzero(std::size_t i, Visit visit) const {
        mpz_srcptr x;
        for (std::size_t j = 0; (x = hnf_matrix_next_nonzero(get(), i, &j)); j++) visit(j, x);
    }

    // Copies of the nonzero entries, row by row.
    std::vector<Triplet> triplets() const {
        std::vector<Triplet> all;
        for (std::size_t i = 0; i < rows(); i++)
            for_each_nonzero(i, [&](std::size_t j, mpz_srcptr x) { all.push_back({i, j, mpz_class(x)}); });
        return all;
    }
    CompressedRows compressed_rows() const {
        CompressedRows m;
        m.cols = cols();
        for (std::size_t i = 0; i < rows(); i++) {
            for_each_nonzero(i, [&](std::size_t j, mpz_srcptr x) {
                m.columns.push_back(j);
                m.values.emplace_back(x);
            });
            m.starts.push_back(m.values.size());
        }
        return m;
    }

    // Borrows an entry, counted from 0. Throws std::out_of_range.
    mpz_srcptr entry(std::size_t i, std::size_t j) const {
        if (mpz_srcptr x = hnf_matrix_entry(get(), i, j)) return x;
        throw std::out_of_range("a " + std::to_string(rows()) + " x " + std::to_string(cols()) +
                                " matrix has no entry (" + std::to_string(i) + ", " +
                                std::to_string(j) + ")");
    }

    // A copy of an entry: const, so that `m(i, j) = x` does not compile. Use set.
    const mpz_class operator()(std::size_t i, std::size_t j) const { return mpz_class(entry(i, j)); }

    void set(std::size_t i, std::size_t j, const mpz_class &value) {
        entry(i, j); // Checks the range.
        mpz_ptr x = hnf_matrix_entry_mut(handle_.get(), i, j);
        if (!x && !is_view())
            throw Error(HNF_ERROR_MEMORY_LIMIT, "there is no memory left for another entry");
        if (!x) throw Error(HNF_ERROR_INVALID_ARGUMENT, "a view cannot be changed; copy it first");
        mpz_set(x, value.get_mpz_t());
    }

    // A copy of the entries, one row after another.
    std::vector<mpz_class> entries() const {
        if (cols() != 0 && rows() > SIZE_MAX / cols()) throw std::length_error("too many entries");
        std::vector<mpz_class> all;
        all.reserve(rows() * cols());
        for (std::size_t k = 0; k < rows() * cols(); k++)
            all.emplace_back(entry(k / cols(), k % cols()));
        return all;
    }

    friend bool operator==(const Matrix &a, const Matrix &b) {
        if (a.rows() != b.rows() || a.cols() != b.cols()) return false;
        bool same = a.count_nonzeros() == b.count_nonzeros();
        for (std::size_t i = 0; same && a.cols() != 0 && i < a.rows(); i++)
            a.for_each_nonzero(i, [&](std::size_t j, mpz_srcptr x) {
                same = same && mpz_cmp(x, b.entry(i, j)) == 0;
            });
        return same;
    }
    friend bool operator!=(const Matrix &a, const Matrix &b) { return !(a == b); }

    // The plain format: the shape, then one row a line. Needs no libgmpxx.
    friend std::ostream &operator<<(std::ostream &out, const Matrix &m) {
        if (!m.get()) return out << Matrix();
        char *text;
        detail::check(hnf_matrix_write_string(m.get(), HNF_FORMAT_PLAIN, &text));
        return out << detail::take(text);
    }

private:
    struct Free {
        void operator()(hnf_matrix *m) const noexcept { hnf_matrix_free(m); }
    };
    using Handle = std::unique_ptr<hnf_matrix, Free>;
    explicit Matrix(Handle handle) noexcept : handle_(std::move(handle)) {}
    template <class F, class... Arguments> static Matrix make(F f, Arguments... arguments) {
        hnf_matrix *m;
        detail::check(f(arguments..., &m));
        return adopt(m);
    }
    Handle handle_;
};

// Each field is the argument of the hnf_options_set_ function of its name.
struct Options {
    std::size_t threads = 1;
    std::optional<std::uint64_t> seed;
    std::uint64_t memory_limit = 0;
    hnf_algorithm algorithm = HNF_ALGORITHM_AUTOMATIC;
    hnf_convention convention = HNF_CONVENTION_FLINT;
    // These four override parts of the convention.
    std::optional<hnf_side> side;
    std::optional<hnf_triangle> triangle;
    std::optional<bool> keep_zeros;
    std::optional<bool> largest_first;
    // Gets an hnf_phase and its fraction done. To cancel, throw: the operation throws that again.
    std::function<void(int phase, double fraction)> progress;
    bool short_vectors = false;
    // Gets each line of the route. An exception from it is thrown again when the operation ends.
    std::function<void(std::string_view line)> explain;
    double lll_delta = 0.99;
};

// Each field is the argument of the hnf_options_set_read_ function of its name.
struct ReadOptions {
    std::optional<hnf_format> format;
    std::optional<bool> header, index;
    bool exact = false;
    std::uint64_t memory_limit = 0;
    // Unless null, gets a line for each title, header or label column that was skipped.
    std::string *notes = nullptr;
    std::optional<std::string> name;
};

struct HermiteDecomposition {
    Matrix h, u;
};
struct SmithDecomposition {
    Matrix s, u, v;
};
struct SmithDecompositionWithInverses {
    Matrix s, u, v, u_inverse, v_inverse;
};
struct SmithMassager {
    Matrix m;
    std::vector<mpz_class> s;
};
struct ReducedBasis {
    Matrix b, u;
};
struct ReducedGram {
    Matrix r, u;
};
// The denominator is the least positive one.
struct RationalMatrix {
    Matrix numerators;
    mpz_class denominator;
};
struct Cokernel {
    std::vector<mpz_class> torsion;
    std::size_t free_rank = 0;
};
struct CokernelWithMap {
    Cokernel group;
    Matrix map;
};
struct HomologyWithCycles {
    Cokernel group;
    Matrix cycles;
};

namespace detail {

// The C options for one call. It holds an exception from the callback until libhnf has returned.
class Call {
public:
    explicit Call(const Options &options) : options_(options) {
        hnf_options *o;
        check(hnf_options_new(&o));
        handle_.reset(o);
        check(hnf_options_set_threads(o, options.threads));
        check(hnf_options_set_memory_limit(o, options.memory_limit));
        check(hnf_options_set_algorithm(o, options.algorithm));
        check(hnf_options_set_convention(o, options.convention));
        if (options.seed) check(hnf_options_set_seed(o, *options.seed));
        if (options.side) check(hnf_options_set_side(o, *options.side));
        if (options.triangle) check(hnf_options_set_triangle(o, *options.triangle));
        if (options.keep_zeros) check(hnf_options_set_keep_zeros(o, *options.keep_zeros));
        if (options.largest_first) check(hnf_options_set_largest_first(o, *options.largest_first));
        if (options.short_vectors) check(hnf_options_set_short_vectors(o, 1));
        check(hnf_options_set_lll_delta(o, options.lll_delta));
        if (options.progress) check(hnf_options_set_progress(o, report, this));
        if (options.explain) check(hnf_options_set_explain(o, explain, this));
    }
    Call(const Call &) = delete;
    Call &operator=(const Call &) = delete;

    hnf_options *options() const noexcept { return handle_.get(); }

    void finish(hnf_status status) const {
        if (thrown_) std::rethrow_exception(thrown_);
        check(status);
    }

private:
    template <class Callback> int caught(Callback callback) noexcept {
        try {
            if (!thrown_) callback();
        } catch (...) {
            thrown_ = std::current_exception();
        }
        return thrown_ != nullptr;
    }
    static int report(void *self, int phase, double fraction) noexcept {
        Call &call = *static_cast<Call *>(self);
        return call.caught([&] { call.options_.progress(phase, fraction); });
    }
    static void explain(void *self, const char *line) noexcept {
        Call &call = *static_cast<Call *>(self);
        call.caught([&] { call.options_.explain(line); });
    }

    const Options &options_;
    std::unique_ptr<hnf_options, void (*)(hnf_options *)> handle_{nullptr, hnf_options_free};
    std::exception_ptr thrown_;
};

// Calls f(inputs..., options, outputs...), with a matrix output for each K, and gathers them.
template <class Result, std::size_t... K, class F, class... Inputs>
Result matrices(F f, const Options &options, Inputs... inputs) {
    Call call(options);
    hnf_matrix *out[sizeof...(K)] = {};
    hnf_status status = f(inputs..., call.options(), &out[K]...);
    Result result{Matrix::adopt(out[K])...};
    call.finish(status);
    return result;
}

template <class F, class... Inputs> Matrix matrix(F f, const Options &options, Inputs... inputs) {
    return matrices<Matrix, 0>(f, options, inputs...);
}

template <class F, class... Inputs>
RationalMatrix rational(F f, const Options &options, Inputs... inputs) {
    auto [numerators, d] = matrices<std::pair<Matrix, Matrix>, 0, 1>(f, options, inputs...);
    return {std::move(numerators), d(0, 0)};
}

// Calls f(inputs..., options, &torsion, &free_rank).
template <class F, class... Inputs> Cokernel group(F f, const Options &options, Inputs... inputs) {
    std::size_t free_rank = 0;
    auto call = [&](const hnf_options *o, hnf_matrix **torsion) {
        return f(inputs..., o, torsion, &free_rank);
    };
    return {matrix(call, options).entries(), free_rank};
}

// Calls f(inputs..., options, &torsion, &free_rank, &m), and gives the group and m.
template <class Result, class F, class... Inputs>
Result group_and_matrix(F f, const Options &options, Inputs... inputs) {
    std::size_t free_rank = 0;
    auto call = [&](const hnf_options *o, hnf_matrix **torsion, hnf_matrix **m) {
        return f(inputs..., o, torsion, &free_rank, m);
    };
    auto [torsion, m] = matrices<std::pair<Matrix, Matrix>, 0, 1>(call, options);
    return {{torsion.entries(), free_rank}, std::move(m)};
}

template <class Value, class F, class... Inputs>
Value value(F f, const Options &options, Inputs... inputs) {
    Call call(options);
    Value out{};
    call.finish(f(inputs..., call.options(), &out));
    return out;
}

inline std::vector<HomologyWithCycles> every_degree(const std::vector<Matrix> &maps,
                                                    const std::optional<mpz_class> &prime,
                                                    bool with_cycles, const Options &options) {
    Call call(options);
    const std::size_t count = maps.size() + 1;
    std::vector<const hnf_matrix *> handles;
    for (const Matrix &map : maps) handles.push_back(map.get());
    std::vector<std::size_t> free_ranks(count);
    // The torsion of each degree, and then the cycles of each.
    std::vector<hnf_matrix *> out(2 * count);
    std::vector<Matrix> owned;
    owned.reserve(out.size());
    hnf_status status = hnf_homology_of_complex(
        handles.data(), maps.size(), prime ? prime->get_mpz_t() : nullptr, call.options(), &out[0],
        free_ranks.data(), with_cycles ? &out[count] : nullptr);
    for (hnf_matrix *m : out) owned.push_back(Matrix::adopt(m));
    call.finish(status);
    std::vector<HomologyWithCycles> all;
    for (std::size_t k = 0; k < count; k++)
        all.push_back({{owned[k].entries(), free_ranks[k]}, std::move(owned[count + k])});
    return all;
}

template <class F, class... Source> Matrix read(F f, const ReadOptions &options, Source... source) {
    Options limited;
    limited.memory_limit = options.memory_limit;
    Call call(limited);
    hnf_options *o = call.options();
    if (options.format) check(hnf_options_set_read_format(o, *options.format));
    if (options.header) check(hnf_options_set_read_header(o, *options.header));
    if (options.index) check(hnf_options_set_read_index(o, *options.index));
    check(hnf_options_set_read_exact(o, options.exact));
    if (options.name) check(hnf_options_set_read_name(o, options.name->c_str()));
    hnf_matrix *out;
    char *notes;
    check(f(source..., o, &out, options.notes ? &notes : nullptr));
    Matrix m = Matrix::adopt(out);
    if (options.notes) *options.notes = take(notes);
    return m;
}

} // namespace detail

// Text and files. The readers find the format from the content.

inline Matrix read_string(std::string_view text, const ReadOptions &o = {}) {
    return detail::read(hnf_matrix_read_string, o, text.data(), text.size());
}
inline Matrix read_file(const std::string &path, const ReadOptions &o = {}) {
    return detail::read(hnf_matrix_read_file, o, path.c_str());
}
inline std::string write_string(const Matrix &m, hnf_format format = HNF_FORMAT_PLAIN) {
    char *text;
    detail::check(hnf_matrix_write_string(m.get(), format, &text));
    return detail::take(text);
}
inline void write_file(const Matrix &m, const std::string &path,
                       hnf_format format = HNF_FORMAT_PLAIN) {
    detail::check(hnf_matrix_write_file(m.get(), format, path.c_str()));
}

// Hermite forms, in the options' convention.

inline Matrix hermite_form(const Matrix &a, const Options &o = {}) {
    return detail::matrix(hnf_compute, o, a.get());
}
inline HermiteDecomposition hermite_form_with_transform(const Matrix &a, const Options &o = {}) {
    return detail::matrices<HermiteDecomposition, 0, 1>(hnf_compute_with_transform, o, a.get());
}
inline Matrix hermite_form_modulo(const Matrix &a, const mpz_class &n, const Options &o = {}) {
    return detail::matrix(hnf_compute_modulo, o, a.get(), n.get_mpz_t());
}
inline std::vector<mpz_class> hermite_diagonal(const Matrix &a, const Options &o = {}) {
    return detail::matrix(hnf_hermite_diagonal, o, a.get()).entries();
}
inline std::size_t rank(const Matrix &a, const Options &o = {}) {
    return detail::value<std::size_t>(hnf_rank, o, a.get());
}
inline std::vector<std::size_t> pivots(const Matrix &a, const Options &o = {}) {
    detail::Call call(o);
    std::size_t count = 0;
    std::vector<std::size_t> indices((std::min)(a.rows(), a.cols()) + 1); // Never a null pointer.
    call.finish(hnf_pivots(a.get(), call.options(), &count, indices.data()));
    indices.resize(count);
    return indices;
}
inline mpz_class determinant(const Matrix &a, const Options &o = {}) {
    return detail::matrix(hnf_determinant, o, a.get())(0, 0);
}
inline bool is_hermite_form(const Matrix &h, const Options &o = {}) {
    return detail::value<int>(hnf_is_hermite_form, o, h.get()) != 0;
}
inline bool is_hermite_form_of(const Matrix &h, const Matrix &a, const Options &o = {}) {
    return detail::value<int>(hnf_is_hermite_form_of, o, h.get(), a.get()) != 0;
}

// Smith forms: S = U*A*V.

inline Matrix smith_form(const Matrix &a, const Options &o = {}) {
    return detail::matrix(hnf_smith, o, a.get());
}
inline SmithDecomposition smith_form_with_transforms(const Matrix &a, const Options &o = {}) {
    return detail::matrices<SmithDecomposition, 0, 1, 2>(hnf_smith_with_transforms, o, a.get());
}
inline SmithDecompositionWithInverses smith_form_with_inverses(const Matrix &a,
                                                               const Options &o = {}) {
    return detail::matrices<SmithDecompositionWithInverses, 0, 1, 2, 3, 4>(hnf_smith_with_inverses,
                                                                           o, a.get());
}
inline std::vector<mpz_class> invariant_factors(const Matrix &a, const Options &o = {}) {
    return detail::matrix(hnf_invariant_factors, o, a.get()).entries();
}
inline SmithMassager smith_massager(const Matrix &a, const Options &o = {}) {
    auto [m, s] = detail::matrices<std::pair<Matrix, Matrix>, 0, 1>(hnf_smith_massager, o, a.get());
    return {std::move(m), s.entries()};
}

// The group Z^cols / (row lattice). Row j of the map is the image of generator j.

inline Cokernel cokernel(const Matrix &a, const Options &o = {}) {
    return detail::group(hnf_cokernel, o, a.get());
}
inline CokernelWithMap cokernel_with_map(const Matrix &a, const Options &o = {}) {
    return detail::group_and_matrix<CokernelWithMap>(hnf_cokernel_with_map, o, a.get());
}

// Homology. Row i of a map is the boundary of cell i, and a complex starts with its lowest map.

inline Cokernel homology(const Matrix &above, const Matrix &below, const Options &o = {}) {
    return detail::group(hnf_homology, o, above.get(), below.get());
}
inline HomologyWithCycles homology_with_cycles(const Matrix &above, const Matrix &below,
                                               const Options &o = {}) {
    return detail::group_and_matrix<HomologyWithCycles>(hnf_homology_with_cycles, o, above.get(),
                                                        below.get());
}
inline std::vector<Cokernel> homology_of_complex(const std::vector<Matrix> &maps,
                                                 const std::optional<mpz_class> &prime = {},
                                                 const Options &o = {}) {
    std::vector<Cokernel> groups;
    for (HomologyWithCycles &degree : detail::every_degree(maps, prime, false, o))
        groups.push_back(std::move(degree.group));
    return groups;
}
inline std::vector<HomologyWithCycles>
homology_of_complex_with_cycles(const std::vector<Matrix> &maps,
                                const std::optional<mpz_class> &prime = {}, const Options &o = {}) {
    return detail::every_degree(maps, prime, true, o);
}

// Products and rational answers. A system with no solution throws NoSolution, here and below.

inline Matrix multiply(const Matrix &a, const Matrix &b, const Options &o = {}) {
    return detail::matrix(hnf_multiply, o, a.get(), b.get());
}
inline RationalMatrix inverse(const Matrix &a, const Options &o = {}) {
    return detail::rational(hnf_inverse, o, a.get());
}
inline RationalMatrix rref(const Matrix &a, const Options &o = {}) {
    return detail::rational(hnf_rref, o, a.get());
}
inline RationalMatrix solve_left_rational(const Matrix &a, const Matrix &b, const Options &o = {}) {
    return detail::rational(hnf_solve_left_rational, o, a.get(), b.get());
}
inline RationalMatrix solve_right_rational(const Matrix &a, const Matrix &b, const Options &o = {}) {
    return detail::rational(hnf_solve_right_rational, o, a.get(), b.get());
}

// Reduction.

inline Matrix lll(const Matrix &a, const Options &o = {}) {
    return detail::matrix(hnf_lll, o, a.get());
}
inline ReducedBasis lll_with_transform(const Matrix &a, const Options &o = {}) {
    return detail::matrices<ReducedBasis, 0, 1>(hnf_lll_with_transform, o, a.get());
}
inline ReducedGram lll_gram(const Matrix &g, const Options &o = {}) {
    return detail::matrices<ReducedGram, 0, 1>(hnf_lll_gram, o, g.get());
}
inline Matrix close_vectors(const Matrix &a, const Matrix &targets, const Options &o = {}) {
    return detail::matrix(hnf_close_vectors, o, a.get(), targets.get());
}
inline std::vector<double> gram_schmidt_profile(const Matrix &a, const Options &o = {}) {
    detail::Call call(o);
    std::vector<double> profile(a.rows());
    call.finish(hnf_gram_schmidt_profile(a.get(), call.options(), profile.data()));
    return profile;
}

// Lattices.

inline Matrix left_kernel(const Matrix &a, const Options &o = {}) {
    return detail::matrix(hnf_left_kernel, o, a.get());
}
inline Matrix right_kernel(const Matrix &a, const Options &o = {}) {
    return detail::matrix(hnf_right_kernel, o, a.get());
}
inline Matrix saturation(const Matrix &a, const Options &o = {}) {
    return detail::matrix(hnf_saturation, o, a.get());
}
inline Matrix solve_left(const Matrix &a, const Matrix &b, const Options &o = {}) {
    return detail::matrix(hnf_solve_left, o, a.get(), b.get());
}
inline Matrix solve_right(const Matrix &a, const Matrix &b, const Options &o = {}) {
    return detail::matrix(hnf_solve_right, o, a.get(), b.get());
}
inline Matrix remainder(const Matrix &a, const Matrix &v, const Options &o = {}) {
    return detail::matrix(hnf_remainder, o, a.get(), v.get());
}
inline Matrix intersection(const Matrix &a, const Matrix &b, const Options &o = {}) {
    return detail::matrix(hnf_intersection, o, a.get(), b.get());
}

// Modulo an integer.

inline Matrix howell_form(const Matrix &a, const mpz_class &n, const Options &o = {}) {
    return detail::matrix(hnf_howell_form, o, a.get(), n.get_mpz_t());
}
inline Matrix left_kernel_modulo(const Matrix &a, const mpz_class &n, const Options &o = {}) {
    return detail::matrix(hnf_left_kernel_modulo, o, a.get(), n.get_mpz_t());
}
inline Matrix right_kernel_modulo(const Matrix &a, const mpz_class &n, const Options &o = {}) {
    return detail::matrix(hnf_right_kernel_modulo, o, a.get(), n.get_mpz_t());
}
inline std::size_t rank_modulo(const Matrix &a, const mpz_class &n, const Options &o = {}) {
    return detail::value<std::size_t>(hnf_rank_modulo, o, a.get(), n.get_mpz_t());
}
inline std::vector<mpz_class> invariant_factors_modulo(const Matrix &a, const mpz_class &n,
                                                       const Options &o = {}) {
    return detail::matrix(hnf_invariant_factors_modulo, o, a.get(), n.get_mpz_t()).entries();
}
// These two take one modulus, as in {7}, or one for each equation.
inline Matrix solve_left_modulo(const Matrix &a, const Matrix &b,
                                const std::vector<mpz_class> &moduli, const Options &o = {}) {
    Matrix row = Matrix::view(moduli.data(), 1, moduli.size());
    return detail::matrix(hnf_solve_left_modulo, o, a.get(), b.get(), row.get());
}
inline Matrix solve_right_modulo(const Matrix &a, const Matrix &b,
                                 const std::vector<mpz_class> &moduli, const Options &o = {}) {
    Matrix row = Matrix::view(moduli.data(), 1, moduli.size());
    return detail::matrix(hnf_solve_right_modulo, o, a.get(), b.get(), row.get());
}
inline Matrix minimal_denominator(const Matrix &a, const std::vector<mpz_class> &moduli,
                                  const Options &o = {}) {
    Matrix row = Matrix::view(moduli.data(), 1, moduli.size());
    return detail::matrix(hnf_minimal_denominator, o, a.get(), row.get());
}

} // namespace hnf

#endif
