//! Every spelling of a whole number is read exactly, and no other number is read at all.

use crate::*;

#[test]
fn whole_numbers_are_exact() {
    for (text, value) in [
        ("-0", "0"),
        ("007", "7"),
        ("0.000000000000000000e+00", "0"),
        ("-4.000000000000000000e+00", "-4"),
        ("1200e-2", "12"),
        (".5e1", "5"),
        ("999999999999999999", "999999999999999999"),
        ("-9223372036854775808", "-9223372036854775808"),
        ("9999999999999999999", "9999999999999999999"),
        ("18446744073709551616", "18446744073709551616"),
        ("9007199254740993.0", "9007199254740993"),
        ("+123456789012345678901234567890.00", "123456789012345678901234567890"),
    ] {
        reads(text, value, &[]);
    }
}

#[test]
fn fractions_are_refused_however_small() {
    for text in ["0.5", "1e-1", "1/2", "4.0000000000000000000000001", "1e-10000", "1234e-3"] {
        refuses(text, (1, 1), "fraction");
    }
    for text in ["1e", "1e+", "1_000", "1-", "--1", "1..0", "2^3", "1e1.0"] {
        refuses(text, (1, 1), "not an integer");
    }
}

#[test]
fn numbers_that_may_be_rounded_are_refused() {
    reads("1e3;1.5e3;1e+05", "1000 1500 100000", &[]);
    reads("9.007199254740991000e+15", "9007199254740991", &[]);
    let doubles = ["9.007199254740992000e+15", "9007199254740992.0", "1e16"];
    for text in ["1.23457E+20", "1E+11", "1.2e+04", "1.00E+03", "1.23457e6"].iter().chain(&doubles)
    {
        refuses(text, (1, 1), "--exact");
    }
    assert_eq!(read_with("1.23457E+20", &exact()).matrix, matrix("123457000000000000000"));
}

#[test]
fn a_thousands_separator_never_changes_a_number_in_silence() {
    refuses("1;1.234.567\n", (1, 3), "thousands separator");
    refuses("1 2 6\u{a0}000\n", (1, 5), "thousands separator");
    refuses("1\t6 000\n", (1, 3), "not an integer");
}
