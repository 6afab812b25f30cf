//! Matrix Market and SMS.

use crate::*;

fn market(kind: &str, body: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n% a comment\n{body}")
}

#[test]
fn every_kind_is_read() {
    for (kind, body, rows) in [
        ("coordinate integer general", "2 3 3\n2 3 -5\n\n1 1 7\n1 2 0\n", "7 0 0; 0 0 -5"),
        ("COORDINATE Real General", "1 2 1\n1 2 4.0e+00\n", "0 4"),
        ("coordinate pattern general", "2 2 2\n2 1\n1 1\n", "1 0; 1 0"),
        ("coordinate pattern symmetric", "2 2 1\n2 1\n", "0 1; 1 0"),
        ("coordinate integer symmetric", "2 2 2\n1 2 3\n2 2 5\n", "0 3; 3 5"),
        ("coordinate integer skew-symmetric", "2 2 1\n2 1 3\n", "0 -3; 3 0"),
        ("array integer general", "2 3\n1\n2\n3\n4\n5\n6\n", "1 3 5; 2 4 6"),
        ("array real symmetric", "3 3\n1.0\n2\n3\n4\n5\n6\n", "1 2 3; 2 4 5; 3 5 6"),
        ("array integer skew-symmetric", "3 3\n1\n2\n3\n", "0 -1 -2; 1 0 -3; 2 3 0"),
    ] {
        reads(&market(kind, body), rows, &[]);
    }
    reads("2 3 M\n2 3 -5\n1 1 7\n0 0 0", "7 0 0; 0 0 -5", &[]);
    reads("Boundary map\n1 1 M\n0 0 0\n", "0", &["title"]);
}

#[test]
fn faults_come_with_line_column_and_cause() {
    let general = |body| market("coordinate integer general", body);
    refuses(general("2 2 1\n3 1 5\n"), (4, 1), "the row index `3` is out of range");
    refuses(general("2 2 1\n1 0 5\n"), (4, 3), "columns count from 1 to 2");
    refuses(general("2 2 2\n1 1 5\n"), (4, 6), "cut off: it has 1 entry, but declares 2");
    refuses(general("2 2 1\n1 1"), (4, 4), "cut off");
    refuses(general("2 2 1\n1 1 5\n2 2 5\n"), (5, 1), "the end of the file");
    refuses(general("2 2 1\n1 1 5 6\n"), (4, 7), "expected only");
    refuses(general("2 2 2\n1 1 0\n1 1 5\n"), (5, 1), "entry (1, 1) is given twice");
    refuses(general("2 2 1\n1 1 0.5\n"), (4, 5), "fraction");
    refuses(market("coordinate integer symmetric", "2 2 2\n1 2 1\n2 1 1\n"), (5, 1), "mirror");
    refuses(market("coordinate integer symmetric", "2 3 0\n"), (3, 1), "square");
    refuses(market("coordinate integer skew-symmetric", "2 2 1\n1 1 1\n"), (4, 1), "diagonal");
    refuses(market("coordinate complex general", ""), (1, 34), "found `complex`");
    refuses(market("array pattern general", ""), (1, 29), "found `pattern`");
    refuses(market("array integer general", "1 2\n1\n"), (4, 2), "cut off");
    refuses(market("array integer general", "1 1\n1\n2\n"), (5, 1), "the end of the file");
    refuses(format!("\x1b[1m{}", general("2 2 1\n1 1 5\n")), (1, 6), "must start its line");
    refuses("2 2 M\n1 1 5\n", (2, 6), "cut off: expected `0 0 0`");
    refuses("2 2 M\n1 3 5\n0 0 0\n", (2, 3), "out of range");
    refuses("2 2 M\n0 0 0\n1 1 5\n", (3, 1), "the end of the file");
}
