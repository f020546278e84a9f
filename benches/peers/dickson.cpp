// The determinant of a Dickson matrix over GF(2^n), with NTL.
//
//     dickson matrix|minor|bits FILE
//
// FILE holds the modulus and then the n coefficients, each in hexadecimal with the lowest digit first.
// `matrix` eliminates in the Dickson matrix, and `minor` in what is left without row 0 and column 0.
// `bits` eliminates in the map's matrix over GF(2), which has the same determinant.

#include <NTL/mat_GF2.h>
#include <NTL/mat_GF2E.h>

#include <fstream>
#include <iostream>
#include <string>

using namespace NTL;

static GF2E by_dickson_matrix(vec_GF2E l, long first) {
    const long n = l.length();
    mat_GF2E matrix(INIT_SIZE, n - first, n - first);
    for (long r = 0; r < n; r++) {
        for (long c = first; r >= first && c < n; c++) matrix[r - first][c - first] = l[(c - r + n) % n];
        for (GF2E& coefficient : l) sqr(coefficient, coefficient);
    }
    return determinant(matrix);
}

static GF2E by_bits(const vec_GF2E& l) {
    const long n = l.length();
    mat_GF2 matrix(INIT_SIZE, n, n);
    GF2X image, product;
    for (long j = 0; j < n; j++) {
        GF2E conjugate = conv<GF2E>(GF2X(INIT_MONO, j));
        clear(image);
        for (const GF2E& coefficient : l) {
            mul(product, rep(coefficient), rep(conjugate));
            image += product;
            sqr(conjugate, conjugate);
        }
        VectorCopy(matrix[j], image % GF2E::modulus(), n);
    }
    return conv<GF2E>(determinant(matrix));
}

int main(int argc, char** argv) {
    if (argc != 3) return 2;
    const std::string method = argv[1];
    std::ifstream input(argv[2]);
    GF2X modulus;
    input >> modulus;
    GF2E::init(modulus);
    vec_GF2E l(INIT_SIZE, deg(modulus));
    for (GF2E& coefficient : l) input >> coefficient;
    GF2X::HexOutput = 1;
    std::cout << (method == "bits" ? by_bits(l) : by_dickson_matrix(l, method == "minor")) << "\n";
}
