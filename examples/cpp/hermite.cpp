// libhnf from C++:
//
//     c++ -std=c++17 hermite.cpp $(pkg-config --cflags --libs hnf) && ./a.out

#include <hnf.hpp>

#include <iostream>

int main() {
    hnf::Matrix a{{4, 6, 2}, {0, 0, 10}, {0, 5, 3}};
    auto [h, u] = hnf::hermite_form_with_transform(a);
    std::cout << h << u;

    try {
        hnf::solve_left(a, {{1, 0, 0}});
    } catch (const hnf::Error &error) {
        if (error.status() != HNF_ERROR_NO_SOLUTION) throw;
        std::cout << "(1, 0, 0) is not in the lattice\n";
    }
}
