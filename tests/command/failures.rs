//! Bad input, wrong usage, and surroundings that fail.

use crate::Shell;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

#[test]
fn bad_input_gets_a_message_and_no_output() {
    let shell = Shell::new("input").with("ragged", "1,2\n3\n").with("a", "[2, 4]");
    shell.fails("hnf ragged", 1, "hnf: ragged: line 2, column 2: row 2 has 1 entry");
    shell.fails("hnf -q < ragged", 1, "hnf: standard input: line 2");
    shell.fails("hnf absent", 1, "hnf: absent: No such file");
    shell.fails("hnf .", 1, "hnf: .: Is a directory");
    shell.fails("hnf det a", 1, "square");
    shell.fails("echo '[1, 2; 2, 4]' | hnf inverse", 1, "singular");
    shell.fails("echo '[1, 2; 3, 4]' | hnf lll --gram", 1, "not symmetric");
    shell.fails("hnf multiply a a", 1, "A has 2 columns");
    shell.fails("hnf howell a --modulo -3", 1, "at least 1");
    shell.fails("hnf denominator a --moduli 2,3,4", 1, "moduli");
    shell.fails("seq 9999 | hnf --memory-limit 10K", 1, "the limit is 10.0 KiB");
}

#[test]
fn wrong_usage_has_status_2() {
    let shell = Shell::new("usage");
    shell.fails("hnf --to xml", 2, "possible values: plain");
    shell.fails("hnf --memory-limit 99999999T", 2, "bytes");
    shell.fails("hnf --transform smith", 2, "must come before");
    shell.fails("hnf --transform --modulo 2", 2, "cannot be used with");
    shell.fails("hnf howell", 2, "--modulo");
    shell.fails("hnf a --header no --header yes", 2, "give --header once");
    shell.fails("hnf solve - -", 2, "only one matrix");
    shell.fails("hnf smith --transform -o s -o u", 2, "here 3");
}

#[test]
fn the_answer_no_has_status_3() {
    let shell = Shell::new("no").with("a", "[-1, -1]").with("b", "[1, 2]");
    shell.fails("hnf solve a b", 3, "no rational");
    shell.fails("hnf solve a b --rational", 3, "no rational");
    shell.fails("hnf solve a b --modulo 5", 3, "right side 1");
    shell.fails("echo '[2, 4]' | hnf solve - b", 3, "but a rational one");
    for line in ["hnf check a", "hnf check b --of a"] {
        let outcome = shell.run(line);
        assert_eq!((outcome.status, outcome.out.as_str()), (Some(3), "false\n"));
    }
}

#[test]
fn what_is_too_large_is_refused_under_a_memory_cap() {
    let shell = Shell::new("cap");
    for source in [
        "printf '60000000 50000 M\\n1 1 1\\n0 0 0'",
        "echo 'matrix(1:81000000, 9000)'",
        "yes 1,2,3",
        "yes 1,2,3 | head -c 30000000",
        "yes 1e10000 | head -n 100000",
    ] {
        shell.fails(&format!("{source} | (ulimit -v 200000; hnf rank --exact)"), 1, "iB of memory");
    }
    let wide = "ulimit -v 200000; echo 'matrix(0, 100000000)' | hnf denominator --moduli 2";
    shell.fails(wide, 1, "iB of memory");
}

#[test]
fn a_closed_pipe_ends_quietly_and_a_full_disk_does_not() {
    let shell = Shell::new("pipe").with("a", "matrix(1000, 1000)");
    let line = "(hnf convert a; echo $? > status) | head -n 1; cat status";
    assert_eq!(shell.out(line), "1000 1000\n0\n");
    shell.fails("hnf convert a > /dev/full", 1, "standard output: No space left");
}

#[test]
fn a_failed_or_killed_run_leaves_the_output_file_whole() {
    let shell = Shell::new("whole").with("a", "matrix(300, 200)").with("out", "old");
    shell.fails("hnf det a -o out", 1, "square");
    shell.fails("hnf absent -o absent/out", 1, "absent/out: No such file");
    // A limit on the size of files fails the write half-way, or kills the writer there.
    shell.fails("trap '' XFSZ; ulimit -f 8; hnf convert a -o out", 1, "out: File too large");
    assert_eq!(shell.out("ls -A"), "a\nout\n");
    assert_ne!(shell.run("ulimit -c 0; ulimit -f 8; hnf convert a -o out").status, Some(0));
    assert_eq!(shell.out("ls -A; cat out"), "a\nout\nold");
}

#[test]
fn an_interrupted_write_leaves_no_draft() {
    // Nothing could write this many zeros, so the signal comes while the draft is there.
    let shell = Shell::new("draft").with("a", "matrix(1000, 9000000)").with("out", "old");
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        let mut command = Command::new("env");
        command.args(["--default-signal", env!("CARGO_BIN_EXE_hnf")]).current_dir(&shell.0);
        let mut child = command.args("convert a --to csv -o out".split(' ')).spawn().unwrap();
        while shell.out("find . -name '.hnf-*' -size +0 2>/dev/null || true").is_empty() {
            assert!(child.try_wait().unwrap().is_none());
        }
        shell.out(&format!("kill -{signal} {}", child.id()));
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(shell.out("ls -A; cat out"), "a\nout\nold");
    }
}

#[test]
fn columns_are_refused_where_the_answer_would_be_for_rows() {
    let shell = Shell::new("side").with("a", "[2, 4; 3, 6]");
    let operations = "rref,homology,profile,close a,lll,kernel,saturation,cokernel,massager,howell --modulo 4,denominator --moduli 4,solve a";
    for operation in operations.split(',') {
        for flag in ["--side columns", "--convention pari"] {
            shell.fails(&format!("hnf {operation} a {flag}"), 2, "transpose");
        }
    }
    assert_eq!(shell.out("hnf lll a --convention pari --side rows"), shell.out("hnf lll a"));
    assert_eq!(shell.out("hnf kernel a --right --convention pari"), "2 1\n2\n-1\n");
    assert_eq!(shell.out("hnf rank a --side columns"), "1\n");
}
