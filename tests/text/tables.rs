//! The plain format, bare rows, CSV and TSV: clean, as people save them, and broken.

use crate::*;

const A: &str = "7 -2 3; 4 5 6";

#[test]
fn clean_tables_need_no_note() {
    for text in [
        "2 3\n7 -2 3\n4 5 6\n",
        "2 3  7 -2 3 4 5 6",
        "2 3\n7 -2 3 4 5 6\n",
        "2 3\n7\n-2\n3\n4\n5\n6\n",
        "2\t3\n7\t-2\t3\n4\t5\t6\n",
        "7 -2 3\n4 5 6",
        "  7  -2   3 \n\n  4   5   6 \n\n",
        "7 -2\t3\n4\t5  6\n",
        "# by savetxt\n7 -2 3 # first\n% more\n4 5 6\n",
        "7,-2,3\n4,5,6\n",
        "7, -2, 3\n,,\n4,\t5,\t6\n,,\n",
        "7;-2;3\n4;5;6\n",
        "7\t-2\t3\n4\t5\t6\n",
        "\"7\",\"-2\",\"3\"\n\"\",\"\",\"\"\n'4','5','6'\n",
        "sep=;\n7;-2;3\n4;5;6\n",
        "```csv\n7,-2,3\n4,5,6\n```\n",
        "+7,\u{2212}2,\u{ff13}\n4.0,5.000e+00,6.\n",
    ] {
        reads(text, A, &[]);
    }
    reads("5", "5", &[]);
    reads("5\n-6\n7\n", "5; -6; 7", &[]);
}

#[test]
fn titles_and_labels_are_skipped_and_noted() {
    let (title, header, index) = ("skipped the title", "skipped the header", "as row labels");
    for (text, notes) in [
        ("Example 1\n2 3\n7 -2 3\n4 5 6\n", &["line 1: skipped the"][..]),
        ("A 2 x 3 matrix [mine]\n7 -2 3\n4 5 6\n", &[title]),
        ("Report, 2024\n\n7;-2;3\n4;5;6\n", &[title]),
        ("a b c\n7 -2 3\n4 5 6\n", &["line 1: skipped the header `a b c`"]),
        ("Report,,\n,,\nx1,\"x,2\",x3\n7,-2,3\n4,5,6\n", &[title, "line 3: skipped the header"]),
        ("Exported,2021-10-17\n7,-2,3\n4,5,6\n", &[title]),
        (",a,b,c\n10,7,-2,3\n20,4,5,6\n", &[header, index]),
        (",0,1,2\n0,7,-2,3\n1,4,5,6\n", &[header, index]),
        ("\t0\t1\t2\n0\t7\t-2\t3\n1\t4\t5\t6\n", &[header, index]),
        (",2020,2021,2022\nx,7,-2,3\ny,4,5,6\n", &[header, index]),
        (",a,b,c\n-,kg,kg,kg\n0,7,-2,3\n1,4,5,6\n", &[title, header, index]),
        ("name,a,b,c\nx,7,-2,3\ny,4,5,6\n", &[header, index]),
        ("Unnamed: 0,a,b,c\n0,7,-2,3\n1,4,5,6\n", &[header, index]),
        ("#,a,b,c\n1,7,-2,3\n2,4,5,6\n", &[header, index]),
        ("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",7,-2,3\n\"2\",4,5,6\n", &[header, index]),
        ("\"V1\" \"V2\" \"V3\"\n\"1\" 7 -2 3\n\"2\" 4 5 6\n", &[header, index]),
        ("   0  1  2\n0  7 -2  3\n1  4  5  6\n", &[header, index]),
        ("   a  b  c\n0  7 -2  3\n1  4  5  6\n", &[header, index]),
        ("7,-2,3,\n4,5,6,\n", &["empty cells"]),
        (",,,\n,a,b,c\n,7,-2,3\n,4,5,6\n", &[header, "empty cells"]),
    ] {
        reads(text, A, notes);
    }
    reads("My matrix\n1 2 3\n4 5 6\n", "1 2 3; 4 5 6", &[title]);
    reads("     My matrix\n1 5 3\n2 5 6\n3 0 0\n5 0 0", "1 5 3; 2 5 6; 3 0 0; 5 0 0", &[title]);
    let notes = read("words\n".repeat(100) + "1 2 3\n4 5 6").notes;
    assert_eq!(notes[5..], ["line 6: skipped 95 more such lines"]);
}

#[test]
fn the_options_say_what_is_labels() {
    let with = |text, header, index| {
        read_with(text, &options(|o| (o.header, o.index) = (header, index))).matrix
    };
    assert_eq!(with("a,b,c\n7,-2,3\n4,5,6\n", Some(true), None), matrix(A));
    assert_eq!(with("Report\n9,9,9\n7,-2,3\n4,5,6\n", Some(true), None), matrix(A));
    assert_eq!(with("5 6 7\n10 7 -2 3\n20 4 5 6\n", Some(true), None), matrix(A));
    assert_eq!(with("9,7,-2,3\n9,4,5,6\n", None, Some(true)), matrix(A));
    assert_eq!(with("id,a\n1,5\n2,6\n", None, Some(false)), matrix("1 5; 2 6"));
    let plain = options(|o| (o.format, o.header) = (Some(Format::Plain), Some(true)));
    assert_eq!(read_with("Size 2 3\n2 3\n7 -2 3 4 5 6", &plain).matrix, matrix(A));
}

#[test]
fn a_first_row_with_a_mistake_is_not_taken_for_a_title() {
    refuses("1 2 x\n4 5 6\n", (1, 5), "`x` is not an integer");
    refuses("x,y,3\n4,5,6\n", (1, 1), "--header yes");
    refuses("A = 1 2 3\n4 5 6\n", (1, 1), "`A` is not an integer");
    refuses("1/2 1/3 1/4\n4 5 6\n", (1, 1), "fraction");
    refuses("NaN,NaN\n4,5\n", (1, 1), "missing value");
    refuses("#N/A,1\n4,5\n", (1, 1), "missing value");
    refuses("1,2\n####,5\n", (2, 1), "not an integer");
    refuses("0x1F 0x20\n4 5\n", (1, 1), "not an integer");
}

#[test]
fn faults_come_with_line_column_and_cause() {
    refuses("7 8 9\n4 5\n1 2 3\n", (2, 4), "row 2 has 2 entries, but row 1 has 3");
    refuses("7,8\n4,5,6\n", (2, 5), "row 2 has 3 entries, but row 1 has 2");
    refuses("2 3\n1 2\n3 4 5 6\n", (2, 4), "row 1 has 2 entries, but the size line says 3");
    refuses("2 3\n1 2 3\n4 5 6 7\n", (3, 7), "row 2 has 4 entries");
    refuses("3 3\n1 2 3\n4 5 6\n", (3, 6), "cut off: it has 6 entries, but declares 9");
    refuses("2 3\n1 2 3\n4 5", (3, 4), "cut off");
    refuses("1 3\n1 2 3\n4 5 6\n", (3, 1), "expected the end of the file after 3 entries");
    refuses("1,2,3\n4,5", (2, 4), "may be cut off");
    refuses("1,2,3\n4,,6\n", (2, 3), "empty cell");
    refuses("1,,3\n4,5,6\n", (1, 3), "empty cell");
    refuses("1,,3\n4,,6\n", (1, 3), "empty cell");
    refuses("1,2,\n4,5,6\n", (1, 5), "empty cell");
    refuses("1,2,3\n4,5,\n", (2, 5), "empty cell");
    refuses("1\t2\t3\n4\t\t6\n", (2, 3), "empty cell");
    refuses(",a,b\n0,1,\n1,2,\n", (2, 5), "empty column under the label `b`");
    refuses("\"1\",\"2\"\n\"3\",\"4", (2, 5), "no closing quote");
    refuses("é,b\n1,2\n\u{2212}3,2.5\n", (3, 4), "`2.5` is a fraction");
    refuses("1,2\n3,4\nTotal,6\n", (3, 1), "`Total` is not an integer");
    refuses("", (1, 1), "no matrix");
    refuses("a,b\n", (1, 4), "no matrix");
    refuses(b"\x1f\x8b\x08\0", (1, 1), "cut off");
    refuses(b"PK\x03\x04\x14\0", (1, 6), "save the matrix as CSV");
    refuses(b"1 2 3\n4 \0", (2, 3), "zero byte");
    refuses(b"\xff\xfe1\0,\x002", (1, 3), "cut off");
    refuses(b"1\0,\x002\0", (1, 2), "UTF-16 with no byte-order mark");
    refuses(b"\x965,\x963\n1,2\n", (1, 1), "save the file in UTF-8");
}

#[test]
fn a_title_in_a_legacy_code_page_does_no_harm() {
    // "Größe" in Windows-1252, and a Shift JIS title whose second byte is a backslash.
    for title in [&b"Gr\xf6\xdfe"[..], b"\x95\x5c\x8c\x76"] {
        let reading = read([title, b"\r\n7;-2;3\r\n4;5;6\r\n"].concat());
        assert_eq!((reading.matrix, reading.notes.len()), (matrix(A), 1));
    }
}
