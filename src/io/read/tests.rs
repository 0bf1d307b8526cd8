use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::table::Decimal;

const CLEAN: &str = "frequency_hz,polarization,rcs_dbsm\n1.5e9,theta,-20.25\n2000,phi,3\n";

fn read(text: &str) -> Result<Table> {
    parse(text, &TextFormat::default())
}

#[test]
fn every_dialect_gives_the_clean_table() {
    let european = |separator| CLEAN.replace(',', separator).replace('.', ",");
    for text in [
        european(";"),
        european("\t"),
        european("  "),
        CLEAN.replace(',', ", "),
        CLEAN.replace(',', ",\t"),
        CLEAN.replace(',', " | "),
        CLEAN.replace('\n', ",\n\n,,,\n"),
        CLEAN.replace('-', "−").replace("e9", "D+09").replace("2000", "\"2,000\""),
        CLEAN.to_uppercase(),
        CLEAN.replace("frequency_hz", "Frequency (Hz)").replace(',', " "),
        CLEAN.replace("_hz", "").replace("_dbsm", "\nHz,,dBsm"),
        format!("\"{}\"", european(";").trim().replace(';', "\",\"").replace('\n', "\"\n\"")),
        format!("9.9\" almond, run 3,\nPoints,2,\n# it's \"raw\n{CLEAN}% done\nEnd of data\n"),
        format!("sep=;\nSphere at 10 GHz;;\n{}", european(";")),
        format!("# {CLEAN}"),
    ] {
        assert_eq!(read(&text).expect(&text), read(CLEAN).unwrap(), "{text}");
    }
}

#[test]
fn columns_with_no_header_are_numbered() {
    for text in ["1 2.5\n3 4\n", "A title of five words\n1,2.5\n3,4", "1;2,5\n3;4", "1 2,5\n3 4"] {
        let table = read(text).unwrap();
        assert_eq!(table.names(), ["column_1", "column_2"]);
        assert_eq!(table.numbers("column_2").unwrap(), [2.5, 4.0]);
    }
}

#[test]
fn headings_with_spaces_are_matched_by_their_place() {
    let table = read("  ANGLE   size    size   in m*m\n -10.00  1.0E0   2.0E0  3.0E-02\n").unwrap();
    assert_eq!(table.names(), ["ANGLE", "size_1", "size_2", "in m*m"]);
}

#[test]
fn a_damaged_row_is_never_dropped() {
    for text in
        ["a,b\n1,x\n2,3\n4,5", "1,x\n2,3\n4,5", "a,b\n#N/A,1\n2,3\n4,5", "a,b\n1,2\n3,4\nx,5"]
    {
        assert_eq!(read(text).unwrap().len(), 3, "{text}");
    }
}

#[test]
fn what_is_ambiguous_is_an_error_that_names_the_line() {
    for (text, cause) in [
        ("a\tb\n1\t1,234\n", "\"1,234\" on line 2 may be"),
        ("a\n1,5\n2,5\n", "on line 2 may be one number or two"),
        ("a;b\n1,5;2\n\n1.5;2\n", "line 4 has \"1.5\""),
        ("a,b\n1,5,2,5\n3,5,4\n1,2\n1,2\n", "line 2 has 4"),
        ("a,b,c\n1,2\n3,4\n", "line 1 has 3 cells"),
        ("a,b\n1,\"x\n2,y\n", "line 2 is never closed"),
    ] {
        let message = read(text).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
    let comma = TextFormat { decimal: Some(Decimal::Comma), columns: None };
    assert_eq!(parse("a\n1,234\n", &comma).unwrap().numbers("a").unwrap(), [1.234]);
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1), cases: 5000, failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn any_text_gives_a_table_or_an_error(text in "[aé11,;.e\"'#(\u{a0}\t \n\n−-]{0,40}") {
        if let Ok(table) = read(&text) {
            prop_assert!(!table.names().is_empty() && table.len() <= text.lines().count());
        }
    }
}
