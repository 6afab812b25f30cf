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

namespace detail {
inline void check(hnf_status status) {
    if (status != HNF_OK) throw Error(status, hnf_last_error());
}
} // namespace detail

// A matrix that owns its entries, or a view of the caller's. A copy always owns its entries, and a
// matrix that was moved from has no rows and no columns.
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
        static_assert(sizeof(mpz_class) == sizeof(mpz_t), "an mpz_class must be a bare mpz_t");
        hnf_matrix *m;
        mpz_srcptr first = entries ? entries->get_mpz_t() : nullptr;
        detail::check(hnf_matrix_view_mpz(first, rows, cols, row_stride, col_stride, &m));
        return adopt(m);
    }

    // The same for an array that holds one row after another.
    static Matrix view(const mpz_class *entries, std::size_t rows, std::size_t cols) {
        return view(entries, rows, cols, static_cast<std::ptrdiff_t>(cols), 1);
    }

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
        if (!x) throw Error(HNF_ERROR_INVALID_ARGUMENT, "a view cannot be changed; copy it first");
        mpz_set(x, value.get_mpz_t());
    }

    // A copy of the entries, one row after another.
    std::vector<mpz_class> entries() const {
        std::vector<mpz_class> all;
        all.reserve(rows() * cols());
        for (std::size_t k = 0; k < rows() * cols(); k++)
            all.emplace_back(entry(k / cols(), k % cols()));
        return all;
    }

    friend bool operator==(const Matrix &a, const Matrix &b) {
        if (a.rows() != b.rows() || a.cols() != b.cols()) return false;
        for (std::size_t k = 0, n = a.cols(); k < a.rows() * n; k++)
            if (mpz_cmp(a.entry(k / n, k % n), b.entry(k / n, k % n)) != 0) return false;
        return true;
    }
    friend bool operator!=(const Matrix &a, const Matrix &b) { return !(a == b); }

    // The plain format: the shape, then one row a line. Needs no libgmpxx.
    friend std::ostream &operator<<(std::ostream &out, const Matrix &m) {
        out << m.rows() << ' ' << m.cols() << '\n';
        for (std::size_t i = 0; i < m.rows(); i++) {
            for (std::size_t j = 0; j < m.cols(); j++) out << (j ? " " : "") << m(i, j).get_str();
            out << '\n';
        }
        return out;
    }

private:
    struct Free {
        void operator()(hnf_matrix *m) const noexcept { hnf_matrix_free(m); }
    };
    using Handle = std::unique_ptr<hnf_matrix, Free>;
    explicit Matrix(Handle handle) noexcept : handle_(std::move(handle)) {}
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

namespace detail {

// The C options for one call. It holds an exception from the callback until libhnf has returned.
class Call {
public:
    explicit Call(const Options &options) : progress_(options.progress) {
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
        if (progress_) check(hnf_options_set_progress(o, report, this));
    }
    Call(const Call &) = delete;
    Call &operator=(const Call &) = delete;

    const hnf_options *options() const noexcept { return handle_.get(); }

    void finish(hnf_status status) const {
        if (thrown_) std::rethrow_exception(thrown_);
        check(status);
    }

private:
    static int report(void *self, int phase, double fraction) noexcept {
        Call &call = *static_cast<Call *>(self);
        try {
            call.progress_(phase, fraction);
            return 0;
        } catch (...) {
            call.thrown_ = std::current_exception();
            return 1;
        }
    }

    const std::function<void(int, double)> &progress_;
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

template <class Value, class F, class... Inputs>
Value value(F f, const Options &options, Inputs... inputs) {
    Call call(options);
    Value out{};
    call.finish(f(inputs..., call.options(), &out));
    return out;
}

} // namespace detail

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

// Lattices. A system with no integer solution throws an Error with HNF_ERROR_NO_SOLUTION.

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
inline Matrix howell_form(const Matrix &a, const mpz_class &n, const Options &o = {}) {
    return detail::matrix(hnf_howell_form, o, a.get(), n.get_mpz_t());
}
inline Matrix left_kernel_modulo(const Matrix &a, const mpz_class &n, const Options &o = {}) {
    return detail::matrix(hnf_left_kernel_modulo, o, a.get(), n.get_mpz_t());
}
inline Matrix right_kernel_modulo(const Matrix &a, const mpz_class &n, const Options &o = {}) {
    return detail::matrix(hnf_right_kernel_modulo, o, a.get(), n.get_mpz_t());
}
inline Matrix minimal_denominator(const Matrix &a, const std::vector<mpz_class> &moduli,
                                  const Options &o = {}) {
    Matrix row = Matrix::view(moduli.data(), 1, moduli.size());
    return detail::matrix(hnf_minimal_denominator, o, a.get(), row.get());
}

} // namespace hnf

#endif
