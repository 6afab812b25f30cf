//! Each subcommand and flag reaches the operation that it names.

use crate::Shell;

#[test]
fn each_operation_gives_its_known_value() {
    let shell = Shell::new("values").with("b", "[2, 3]").with("c", "[5; 3]");
    for (arguments, input, answer) in [
        ("", "[1,-1,5; -1,1,5; -1,-1,7]", "[1, 1, 3; 0, 2, 8; 0, 0, 10]"),
        ("hermite -", "[1,12; 0,8; 0,5]", "[1, 0; 0, 1; 0, 0]"),
        ("--zeros drop", "[1,12; 0,8; 0,5]", "[1, 0; 0, 1]"),
        ("--convention ntl", "[2,1; 0,3]", "[6, 0; 2, 1]"),
        ("--triangle lower", "[2,1; 0,3]", "[6, 0; 2, 1]"),
        ("--convention pari --triangle lower", "[2,1; 0,3]", "[1, 0; 3, 6]"),
        ("--side columns", "[2,3; 0,3]", "[2, 1; 0, 3]"),
        ("--transform", "[0,2; 1,3]", "[1, 1; 0, 2]\n\n[-1, 1; 1, 0]"),
        ("--modulo 4", "[6,0; 0,3]", "[2, 0; 0, 1]"),
        ("diagonal", "[4,6,2; 0,0,10; 0,5,3]", "Mat([4, 5, 10])"),
        ("pivots", "[0,2,4,1; 0,1,2,0]", "Mat([2, 4])"),
        ("rank", "[1,2; 2,4]", "1"),
        ("det", "[1,2; 3,4]", "-2"),
        ("smith", "[2,0; 0,3]", "[1, 0; 0, 6]"),
        ("invariants --first largest", "[2,0,68; 0,4,36; 0,0,97]", "Mat([388, 2, 1])"),
        ("lll --gram", "[1,5; 5,29]", "[1, 0; 0, 4]"),
        ("close - b", "[5,0; 0,4]", "Mat([0, 4])"),
        ("profile", "[4,0; 3,1; 7,1]", "2.000000000\n0.000000000\n-inf"),
        ("massager", "[2]", "Mat([1])\n\nMat([2])"),
        ("kernel", "[1,2; 3,6]", "Mat([3, -1])"),
        ("kernel --right", "[1,2; 3,6]", "[2; -1]"),
        ("kernel --modulo 8", "[2, 4]", "Mat([4])"),
        ("kernel --right --modulo 8", "[2; 4]", "Mat([4])"),
        ("saturation", "[2, 2]", "Mat([1, 1])"),
        ("solve - b", "[1,1; 0,1]", "Mat([2, 1])"),
        ("solve --right - c", "[1,1; 0,1]", "[2; 3]"),
        ("solve - b --rational", "[4,0; 0,6]", "Mat([1, 1])\n\n2"),
        ("solve --right - c --rational", "[2,0; 0,3]", "[5; 2]\n\n2"),
        ("solve - b --modulo 7", "[3,0; 0,2]", "Mat([3, 5])"),
        ("solve --right - c --modulo 7,4", "[3,0; 0,3]", "[4; 1]"),
        ("inverse", "[1,2; 3,4]", "[-4, 2; 3, -1]\n\n2"),
        ("rref", "[2,1,0; 4,2,3]", "[2, 1, 0; 0, 0, 2]\n\n2"),
        ("multiply - c", "[1,2; 3,4]", "[11; 27]"),
        ("remainder - b", "[2,1; 0,5]", "Mat([0, 2])"),
        ("remainder - b --side columns -q", "[2,0; 0,2]", "[0; 1]"),
        ("intersection - b", "[4,0; 0,1]", "Mat([4, 6])"),
        ("rank --modulo 2", "[1,2; 3,4]", "1"),
        ("invariants --modulo 4", "[2,0; 0,6]", "Mat([2, 2])"),
        ("howell --modulo 16", "[8,4,4,1]", "[8, 4, 4, 1; 0, 8, 8, 2; 0, 0, 0, 4]"),
        ("denominator --moduli 5", "[1; 2]", "[1, 2; 0, 5]"),
        ("denominator --moduli 2,3", "[1, 1]", "Mat([6])"),
        ("check", "[2, 3]", "true"),
        ("check b --of -", "[-2, -3]", "true"),
        ("convert --header yes -q", "0,1,2\n-7,8,9", "Mat([-7, 8, 9])"),
        ("convert --index yes -q", "5,1\n6,2", "[1; 2]"),
        ("convert --from rows", "1 1 5", "Mat([1, 1, 5])"),
        ("convert --transpose", "[1, 2]", "[1; 2]"),
        ("convert --transpose", "matrix(1, 2)", "[0; 0]"),
        ("convert --exact", "1.00001E+6", "Mat([1000010])"),
    ] {
        let line = format!("echo '{input}' | hnf --to pari {arguments}");
        assert_eq!(shell.out(&line), format!("{answer}\n"), "{line}");
    }
}

#[test]
fn the_plain_format_is_the_default_whatever_the_method() {
    let shell = Shell::new("plain").with("a", "3 3\n4 6 2\n0 0 10\n0 5 3\n");
    for flags in
        ["automatic", "standard --seed 7", "fast-multiplication", "elimination --threads 2"]
    {
        assert_eq!(shell.out(&format!("hnf a --algorithm {flags}")), "3 3\n4 1 9\n0 5 3\n0 0 10\n");
    }
}

#[test]
fn the_default_output_reads_back_through_a_pipe() {
    let shell = Shell::new("back");
    for (operation, input) in [
        ("hermite", "[4, 6; 2, 8]"),
        ("kernel", "[1, 2; 3, 6]"),
        ("kernel", "[4, 6; 2, 8]"),
        ("kernel --right", "[4, 6; 2, 8]"),
        ("invariants", "[1, 0, 0; 0, 1, 0; 0, 0, 5]"),
        ("invariants", "[1, 2; 3, 6]"),
    ] {
        let line = format!("echo '{input}' | hnf {operation}");
        let piped = shell.out(&format!("{line} | hnf convert --to sms"));
        assert_eq!(piped, shell.out(&format!("{line} --to sms")), "{line}");
    }
}

#[test]
fn homology_takes_a_whole_complex() {
    // A Klein bottle with one vertex, two edges and one face.
    let shell = Shell::new("homology").with("d1", "[0; 0]").with("d2", "[2, 0]");
    assert_eq!(shell.out("hnf homology d1 d2"), "H0 = Z\nH1 = Z x Z/2\nH2 = 0\n");
    assert_eq!(shell.out("hnf homology d1 d2 --modulo 2"), "H0 = Z/2\nH1 = (Z/2)^2\nH2 = Z/2\n");
    let json = "[{\"free_rank\": 1, \"torsion\": []},\n {\"free_rank\": 2, \"torsion\": []}]\n";
    assert_eq!(shell.out("hnf homology d1 --to json"), json);
    shell.out("hnf homology d1 d2 --cycles -o groups -o c0 -o c1 -o c2");
    assert_eq!(shell.out("hnf c1 --to pari; hnf rank c2"), "[1, 0; 0, 1]\n0\n");
    shell.fails("echo '[1; 0]' | hnf homology - d2", 1, "row 1 of map 2");
}

#[test]
fn each_file_can_have_its_own_reading() {
    let shell = Shell::new("readings").with("a", "1 2\n3 4\n").with("b", "1 2\n4 6\n");
    assert_eq!(shell.out("hnf solve a b --from rows --from plain --to csv"), "1,1\n");
    let line = "echo '[1, 0, 0; 0, 1, 0; 0, 0, 5]' > a; echo 1 1 5 | hnf solve a - --to csv";
    assert_eq!(shell.out(line), "1,1,1\n");
}

#[test]
fn results_go_to_one_file_or_to_one_each() {
    let shell = Shell::new("outputs").with("a", "[0,2; 1,3]");
    let (h, u) = ("2 2  \n1 1\n0 2\n", "2 2  \n-1 1\n1 0\n");
    assert_eq!(shell.out("hnf a --transform -o both && cat both"), format!("{h}\n{u}"));
    assert_eq!(shell.out("hnf a --transform -o h -o - && cat h"), format!("{u}{h}"));
    assert_eq!(shell.out("hnf a --transform -o /dev/null -o u && cat u"), u);
    assert_eq!(shell.out("hnf a -o /dev/stdout >> u && cat u"), format!("{u}{h}"));
    assert_eq!(shell.out("hnf a -o a && cat a"), h);
    assert_eq!(shell.out("ls -A"), "a\nboth\nh\nu\n");
}

#[test]
fn the_summary_describes_the_input() {
    let large = format!("[2,0,0,0; 0,2,0,0; 0,0,1,0; 0,0,0,2{}]", "0".repeat(60));
    let shell = Shell::new("summary").with("a", &large).with("b", "[2,4,6; 4,8,12]");
    for operation in ["hermite", "smith", "invariants --first largest", "massager", "convert"] {
        let outcome = shell.run(&format!("hnf {operation} a --summary"));
        assert!(!outcome.out.is_empty() && !outcome.out.contains("rank"));
        let facts = "size: 4 x 4\nrank: 4\ndeterminant: 203 bits\n";
        let start = format!("{facts}invariant factors: 1 2^2 (201 bits)\ntime: ");
        assert!(outcome.err.starts_with(&start) && outcome.err.contains("(read "), "{outcome:?}");
    }
    let facts =
        "size: 2 x 3\nrank: 1\nproduct of invariant factors: 2 bits\ninvariant factors: 2\n";
    assert!(shell.run("hnf b --summary").err.starts_with(facts));
}

#[test]
fn help_and_version() {
    let shell = Shell::new("help").with("a.csv", "4,6\n2,8\n");
    assert_eq!(shell.out("hnf --version"), format!("hnf {}\n", env!("CARGO_PKG_VERSION")));
    let help = shell.out("hnf --help");
    let examples = help.split_once("Examples:\n").unwrap().1.split_once("\n\n").unwrap().0;
    for example in examples.lines() {
        let line = example.trim().split_once("  ").unwrap().0;
        assert_eq!(shell.run(line).status, Some(0), "{line}");
    }
}
