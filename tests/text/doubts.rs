//! Files that could be taken for another matrix. Each is read rightly, or is refused with the flags
//! for each of its readings. Those of `doubtful/` are as NumPy, pandas, R and PARI write them.

use crate::*;

const A: &str = "4 6 2; 0 0 10; 0 5 3";

fn doubtful(name: &str) -> String {
    let path = format!("{}/tests/text/doubtful/{name}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap()
}

/// The options that a message's flags stand for.
fn typed(flags: &str) -> ReadOptions {
    let (mut o, mut words) = (ReadOptions::default(), flags.split(' '));
    while let Some(flag) = words.next() {
        match flag {
            "--from" => o.format = words.next().unwrap().parse().ok(),
            "--header" => o.header = Some(words.next() == Some("yes")),
            "--index" => o.index = Some(words.next() == Some("yes")),
            "--exact" => o.exact = true,
            _ => panic!("{flags}"),
        }
    }
    o
}

/// `text` is refused, and the message offers just these flags, which give these matrices.
#[track_caller]
fn doubts(text: &str, readings: &[(&str, &str)]) {
    let message = text::read(text.as_bytes(), &Default::default()).expect_err(text).to_string();
    let offered: Vec<_> = readings.iter().map(|reading| reading.0).collect();
    assert!(message.ends_with(&format!("pass {}", offered.join(" or "))), "{text:?}: {message}");
    for (flags, rows) in readings {
        assert_eq!(read_with(text, &typed(flags)).matrix, matrix(rows), "{text:?} {flags}");
    }
}

#[test]
fn quotes_a_short_header_or_the_syntax_settle_a_file() {
    let files = "r_row_names.txt r_unquoted.txt r_data_frame.txt r_numeric_names.csv \
                 pandas_filtered.txt pandas_no_index_label.csv pari_rows.gp";
    for name in files.split(' ') {
        assert_eq!(read(doubtful(name)).matrix, matrix(A), "{name}");
    }
    for text in [
        "\"7\",4,6\n\"3\",1,8\n",
        "\"2020\" \"2021\"\n4 6\n1 8\n",
        "\"1\" \"2\"\n\"1\" 4 6\n\"2\" 1 8\n",
        "x y\n9 4 6\n3 1 8\n",
        "height,weight\n9,4,6\n3,1,8\n",
        "0 1\n0 4 6\n1 1 8\n",
        "0 1\np 4 6\nq 1 8\n",
        ",0,1\n9,4,6\n3,1,8\n",
        "   0  1\n9  4  6\n3  1  8\n",
        "   height  weight\n9       4       6\n3       1       8\n",
        "     x  y\nrel      \n0    4  6\n1    1  8\n",
        "Relation matrix\n4 6\n1 8\n",
        "Relations\n4,6\n1,8\n",
        "# shape: (2, 2)\n2 2\n4 6\n1 8\n",
        "[[4, 6], [1, 8]]~",
        "Mat([4, 1; 6, 8]~)",
        "Mat([[4, 1], [6, 8]]~)~",
    ] {
        assert_eq!(read(text).matrix, matrix("4 6; 1 8"), "{text:?}");
    }
    reads("\"12345678901\",6\n\"7\",8\n", "12345678901 6; 7 8", &[]);
    for title in ["Lattice L", "Relation Matrix", "Exported, 2021"] {
        reads(&format!("{title}\n1 2 3\n4 5 6\n"), "1 2 3; 4 5 6", &["title"]);
    }
    reads("Matrix([[1, 2], [0]])", "1 2; 0 0", &[]);
}

#[test]
fn bare_numbers_are_a_matrix() {
    for rows in ["0 1; 1 0", "1 2 3; 4 5 6", "1 2; 3 4; 5 6", "3 2; 1 4", "3 3", "0 1 2", "0; 1; 2"]
    {
        for end in ["", "\n"] {
            reads(&(rows.replace("; ", "\n") + end), rows, &[]);
        }
    }
    reads("2 3 1 2\n3 4 5 6\n", "2 3 1 2; 3 4 5 6", &[]);
    reads("2,2\n1,2\n3,4\n", "2 2; 1 2; 3 4", &[]);
    reads("1,2,3\n2,4,6\n3,0,0\n", "1 2 3; 2 4 6; 3 0 0", &[]);
}

#[test]
fn a_size_that_could_be_a_row_needs_a_mark_or_a_flag() {
    let both = |rows, sized| [("--from rows", rows), ("--from plain", sized)];
    doubts(&doubtful("size_or_row.txt"), &both("1 2; 3 4", "3 4"));
    doubts("1 2  \n3 4  \n", &both("1 2; 3 4", "3 4"));
    doubts("1 2 3 4\n", &both("1 2 3 4", "3 4"));
    doubts("The 1 x 2 grid\n1 2\n3 4\n", &both("1 2; 3 4", "3 4"));
    reads("1 2  \n3 4\n", "3 4", &[]);
    reads("1 2  3 4", "3 4", &[]);
    reads("1 2 3 4\t\n", "1 2 3 4", &[]);
    reads("# shape: (2, 2)\n1 2\n3 4\n", "1 2; 3 4", &[]);
    refuses("3 2  \n1 2\n3 4\n", (3, 4), "cut off");
    refuses("1 2  \n3 4\n5 6\n", (3, 1), "the end of the file");
    refuses("2 3  1 2 3 4 5", (1, 15), "cut off");
    assert_eq!(
        read_with("2 3\n1 2 3 4\n5 6\n", &from(Format::Plain)).matrix,
        matrix("1 2 3; 4 5 6")
    );
}

#[test]
fn a_first_row_that_counts_needs_a_flag() {
    let both = |row, header| [("--header no", row), ("--header yes", header)];
    doubts(&doubtful("pandas_spaces.txt"), &both("0 1 2; 4 6 2; 0 0 10; 0 5 3", A));
    doubts(&doubtful("pandas_two_columns.csv"), &both("0 1; 4 6; 1 8", "4 6; 1 8"));
    doubts("0\t1\n4\t6\n", &both("0 1; 4 6", "4 6"));
    doubts("name,2020,2021\nx,4,6\n", &both("2020 2021; 4 6", "4 6"));
    doubts(",5,6\n10,4,6\n", &[("--index yes", "5 6; 4 6")]);
    let all = [
        ("--header no --index no", "0 1; 1 0"),
        ("--header no --index yes", "1; 0"),
        ("--header yes", "1 0"),
    ];
    doubts("0,1\n1,0\n", &all);
}

#[test]
fn a_first_column_that_may_number_the_rows_needs_a_flag() {
    let both = |entries, labels| [("--index no", entries), ("--index yes", labels)];
    for name in ["pandas_no_header.csv", "pandas_named_index.csv"] {
        doubts(&doubtful(name), &both("0 4 6 2; 1 0 0 10; 2 0 5 3", A));
    }
    doubts("0 4\n1 6\n2 8\n", &both("0 4; 1 6; 2 8", "4; 6; 8"));
    doubts("n,a\n1,5\n2,6\n", &both("1 5; 2 6", "5; 6"));
    doubts("index,a\n9,5\n3,6\n", &both("9 5; 3 6", "5; 6"));
    doubts("My matrix\n1 5 3\n2 5 6\n", &both("1 5 3; 2 5 6", "5 3; 5 6"));
    doubts("height weight\n9 5 3\n3 5 6\n", &both("9 5 3; 3 5 6", "5 3; 5 6"));
    doubts("     x\nrel   \n9   -4\n3    1\n", &both("9 -4; 3 1", "-4; 1"));
    doubts(",,x,y\n0,0,4,6\n0,1,1,8\n", &[("--index no", "0 0 4 6; 0 1 1 8")]);
}

#[test]
fn a_mark_that_may_not_be_decimal_needs_a_flag() {
    doubts(&doubtful("thousands.tsv"), &[("--exact", "4 6; 2 8")]);
    for text in
        ["1;6.000", "1\t6,000", "1,\"6,000\"", "1 6.000", "1,6.000", "1.000\t6.000", "1,0;6,0"]
    {
        doubts(text, &[("--exact", "1 6")]);
    }
    reads("1.000 6.000\n", "1 6", &[]);
    reads("0.000\t6.000\n", "0 6", &[]);
    reads("1,0;6,0\n2,0;0,0\n", "1 6; 2 0", &[]);
}

#[test]
fn line_breaks_that_may_end_rows_need_a_flag() {
    let both = |list, rows| [("--from numpy", list), ("--from nemo", rows)];
    doubts("[1, 2,\n 3, 4]", &both("1 2 3 4", "1 2; 3 4"));
    let line = ["100"; 18].join(" ");
    let (list, rows) = (format!("{line} {line}"), format!("{line}; {line}"));
    let readings = [("--from numpy", &list[..]), ("--from nemo", &rows[..])];
    doubts(&format!("[{line}\n {line}]"), &readings);
    reads("[1,\n 2,\n 3]", "1 2 3", &[]);
    reads("array([1, 2,\n 3, 4])", "1 2 3 4", &[]);
}
