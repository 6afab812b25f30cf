// Reads pairs of a matrix and a 1 x 1 multiple of its lattice's determinant, and prints NTL's
// Hermite form of each.
#include <NTL/HNF.h>

#include <iostream>

static bool scan(NTL::mat_ZZ &a)
{
    long rows, cols;
    if (!(std::cin >> rows >> cols))
        return false;
    a.SetDims(rows, cols);
    for (long k = 0; k < rows * cols; k++)
        std::cin >> a[k / cols][k % cols];
    return true;
}

int main()
{
    NTL::mat_ZZ a, multiple, w;
    while (scan(a) && scan(multiple)) {
        NTL::HNF(w, a, multiple[0][0]);
        long rows = w.NumRows(), cols = w.NumCols();
        std::cout << rows << ' ' << cols << '\n';
        for (long k = 0; k < rows * cols; k++)
            std::cout << w[k / cols][k % cols] << '\n';
    }
}
