//! PARI/GP itself writes the input, reads the output, and judges it.

use crate::Shell;

const MATRICES: [&str; 8] = [
    "matrix(4, 4, i, j, random(2^70) - 2^69)",
    "matrix(3, 5, i, j, random(19) - 9)",
    "matrix(5, 3, i, j, 6 * i * j)",
    "matrix(1, 3, i, j, -j)",
    "matrix(3, 1, i, j, -i)",
    "Mat(-7)",
    "matrix(2, 2)",
    "matrix(0, 3)",
];

const CHECKS: &str = r#"
    a = read("a"); [h, u] = readvec("hermite"); [s, l, r, li, ri] = readvec("smith");
    same(x, y) = type(x) == "t_MAT" && matsize(x) == matsize(y) && x == y;
    print([same(read("copy"), a), same(h, mathnf(a)), abs(matdet(u)), same(mathnf(a * u), h)]);
    if (#a~, print([same(l * a * r, s), l * li == 1, ri * r == 1]), print([1, 1, 1]));
"#;

#[test]
fn gp_reads_what_we_write() {
    for source in MATRICES {
        let shell = Shell::new("pari").with("checks", CHECKS);
        shell.out(&format!("echo 'print({source})' | gp -q -f > a"));
        shell.out("hnf convert a --to pari -o copy");
        shell.out("hnf a --transform --convention pari --to pari -o hermite");
        shell.out("hnf smith a --inverses --to pari -o smith");
        assert_eq!(shell.out("gp -q -f < checks"), "[1, 1, 1, 1]\n[1, 1, 1]\n", "{source}");
        // What gp displays for a matrix, which differs from what `print` gives.
        assert_eq!(shell.out("gp -q -f < a | hnf convert --to pari"), shell.out("cat copy"));
    }
}
