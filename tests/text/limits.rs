//! The stated limits, each at its edge.

use crate::*;

#[test]
fn declared_size() {
    assert_eq!(read("100000000 0 M\n0 0 0").matrix.rows(), 100_000_000);
    refuses("100000001 0 M\n0 0 0", (1, 1), "limit of 100000000");
    refuses("2 99999999999999999999999999\n1 2 3\n", (1, 3), "limit of 100000000");
    refuses("100000000 100000000\n1 2 3\n", (2, 6), "cut off");
}

#[test]
fn exponent() {
    assert_eq!(
        read_with("1e10000", &exact()).matrix[(0, 0)].to_string(),
        format!("1{}", "0".repeat(10_000))
    );
    for text in ["1e10001", "0e-10001", "1e99999999999999999999999999"] {
        refuses(text, (1, 1), "limit of 10000");
    }
}

#[test]
fn nesting() {
    let nested = |depth| "Mat(".repeat(depth) + "[5]" + &")".repeat(depth);
    reads(&nested(32), "5", &[]);
    refuses(nested(33), (1, 129), "limit of 32");
    refuses("[".repeat(1_000_000), (1, 3), "nested too deep");
}

#[test]
fn memory() {
    let small = options(|o| (o.memory_limit, o.exact) = (Some(100_000), true));
    let refused = |text: &str, options| {
        matches!(text::read_from(text.as_bytes(), options), Err(Error::MemoryLimit { .. }))
    };
    assert!(!refused("5000 5000 M\n0 0 0", &small));
    for text in [
        "20000 20000 M\n0 0 0",
        "matrix(c(1:10000), 100, 100)",
        &"1,".repeat(5000),
        &"1e10000,".repeat(50),
        &"9".repeat(20_000),
        &" ".repeat(200_000),
    ] {
        assert!(refused(text, &small), "{:.20}", text);
    }
}

#[test]
fn a_reading_can_be_cancelled() {
    let mut cancelling = ReadOptions::default();
    cancelling.set_poll(|| std::ops::ControlFlow::Break(()));
    let triples: String = (1..=5000).map(|i| format!("{i} 1 7\n")).collect();
    for text in [
        "0 ".repeat(5000) + "1",
        format!("[{}]", "7, ".repeat(5000)),
        format!("5000 1 M\n{triples}0 0 0"),
        "9".repeat(30),
        "matrix(1:9, 3)".into(),
    ] {
        assert!(
            matches!(text::read(text.as_bytes(), &cancelling), Err(Error::Cancelled)),
            "{text:.9}"
        );
    }
}
