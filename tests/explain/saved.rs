//! Lists in files, as spreadsheets and scripts save them.

use serde_json::Value;

use crate::command::{column, refuses, run};

const WEIGHTS: [&str; 5] = ["stats", "--method", "fixed", "--freq-file", "-"];

/// One column of the table that a file gives, and what was said on stderr.
#[track_caller]
fn read(arguments: &[&str], key: &str, file: &[u8]) -> (String, String) {
    let output = run(&[arguments, &["--json"]].concat(), file);
    let remarks = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{:?}: {remarks}", String::from_utf8_lossy(file));
    (column(&serde_json::from_slice::<Value>(&output.stdout).unwrap()["codes"], key), remarks)
}

#[track_caller]
fn assert_counts(file: &str, expected: &str) {
    assert_eq!(read(&WEIGHTS, "count", file.as_bytes()), (expected.into(), String::new()), "{file:?}");
}

#[test]
fn every_way_to_save_a_table_gives_the_same_weights() {
    for file in [
        "a:1250, é:0.5\nc:3",
        "# Weights of the exercise\na = 1250\né = 1/2\nc = 3\n",
        "a,1250\né,0.5\nc,3",
        "symbol,count\r\na,1250\r\n\r\né,50%\r\n,\r\nc,3\r\n,\r\n",
        "\u{feff}Zeichen;Häufigkeit\ra;1.250\ré;0,5\rc;3\r",
        "sep=;\nlettre;nombre\na;1\u{a0}250\né;0,5\nc;3\n",
        "Letters in 1984,\n,\nSymbol,Weight\n,(times)\n\"a\",\"1,250\"\né,0.5\nc,3\n",
        "# Exported: 2024-01-02\na\t1250\né\t0,5\nc\t3\n",
        "count, letter\n1250, a\n0.5, é\n3, c\n",
        ",letter,count,remarks\n0,a,1250,x\n1,é,0.5,\n2,c,3,z\n",
        ",0\na,1250\né,0.5\nc,3\n",
        "x  p(x)\na  1250\né   0.5\nc     3\n",
        "```\n| symbol | weight |\n|---|---:|\n| a | 1250 |\n| é | 0.5 |\n| c | 3 |\n```\n",
        "letter,a,é,c\np,1250,0.5,3\n",
        "a é c\n1250 0.5 3\n",
        "{\"a\": 1.25e3, \"\\u00e9\": \"1/2\",\n \"c\": 3}",
        "{\"a\": 1250, \"é\": 0.5, \"c\": 3,}",
    ] {
        assert_counts(file, "a=1250 é=0.5 c=3");
    }
    let utf16 =
        Vec::from_iter("\u{feff}a\t1250\r\né\t0.5\r\nc\t3\r\n".encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(read(&WEIGHTS, "count", &utf16).0, "a=1250 é=0.5 c=3");
}

#[test]
fn weights_without_names_may_be_a_row_or_a_column() {
    for file in ["4,2,3\n", "  40e-1 2 3", "   4\n   2\n   3\n", "weight\n4\n2\n3\n", "[4, 2,\n 3]"] {
        assert_counts(file, "s1=4 s2=2 s3=3");
    }
    assert_counts("  45 13 12\n", "s1=45 s2=13 s3=12");
}

#[test]
fn digits_and_separators_can_be_names() {
    for (file, expected) in [
        ("1,5\n2,7\n", "1=5 2=7"),
        (":,5\n=,7\n", ":=5 ==7"),
        ("count,symbol\n5,1\n7,2\n", "1=5 2=7"),
        ("      5 1\n      7 2\n", "1=5 2=7"),
        ("   5 1\n1007 2\n", "1=5 2=1007"),
        ("      3  \n      2 ,\n      1 :\n12345678 a b\n", " =3 ,=2 :=1 a b=12345678"),
        (" ,3\n\",\",2\n\"\"\"\",1\n\"\n\",4\n#,5\n;,6\n", " =3 ,=2 \"=1 \n=4 #=5 ;=6"),
        ("\"\t1\n,\t2\na\t3\n", "\"=1 ,=2 a=3"),
        ("space,3\n0xC3,2\n", " =3 0xC3=2"),
        ("\"e \",3\n\" e\",2\n", "e =3  e=2"),
        ("count,3\nword,2\ntotal,9\n", "count=3 word=2 total=9"),
    ] {
        assert_counts(file, expected);
    }
}

#[test]
fn what_is_assumed_or_left_out_is_told() {
    for (file, remark) in [
        (&b"\xE9,1\n\x80,2\n"[..], "read as Windows-1252"),
        ("é,1\n€,2\nTotal,3\n".as_bytes(), "`Total,3` on line 3 is the total"),
        ("My exercise\né,1\n€,2\n".as_bytes(), "`My exercise` on line 1 is taken as a title"),
        ("      7 \n      1 é\n      2 €\n".as_bytes(), "line 1 counts empty lines"),
    ] {
        let (counts, remarks) = read(&WEIGHTS, "count", file);
        assert!(counts == "é=1 €=2" && remarks.contains(remark), "{counts}: {remarks}");
    }
}

#[test]
fn a_doubtful_file_is_refused_with_the_line_and_the_cause() {
    for (file, cause) in [
        (&b"a,NaN\nb,2\n"[..], "`a,NaN` on line 1 has no valid weight"),
        (b"word,count\nthe,many\nof,2\n", "`the,many` on line 2 has no valid weight"),
        (b"count,letter\n,a\n2,b\n", "`,a` on line 2 has no valid weight"),
        (b"the,\nof,2\n", "`the,` on line 1 has no valid weight"),
        (b"a,1\r\n\r\n\r\nb,\r\nc,2\r\n", "`b,` on line 4 has no weight"),
        (b"a,1\rb,-2\r", "`b,-2` on line 2 has a negative weight"),
        (b"a,1\n,2\nc,3\n", "`,2` on line 2 has no name"),
        (b";0,5\n2;0,25\n3;0,25\n", "`;0,5` on line 1 has no valid weight"),
        (b"a,1\nb,2\na,3\n", "`a,3` on line 3 repeats the name of `a,1` on line 1"),
        (b"a;1,250\nb;3\n", "`a;1,250` on line 1 may have decimals or a digit group"),
        (b"a\t1.250\nb\t3\n", "may have decimals or a digit group"),
        (b"a;0,5\nb;0.5\n", "not written like the others"),
        (b"a,0,5\nb,0,5\n", "has several numbers"),
        (b"a 0,5\nb 0,5\n", "may have a decimal comma"),
        (b"0,5\n0,25\n0,25\n", "may have a decimal comma"),
        (b"a:0,5\nb:0,5\n", "has a comma in its weight"),
        (b"name,count\na,1,250\nb,3\nc,4\n", "`a,1,250` on line 2 has more cells"),
        (b"{\"a\": 1, \"b\": 2", "not valid JSON"),
        (b"{\"a\": 1, \"a\": 2}", "repeats the name"),
        (b"\xC3\xA9,1\n\xE9,2\n", "not UTF-8 at byte offset 5"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        (b"symbol,count\n", "holds no weights"),
        (b"", "holds no weights"),
        (&vec![b' '; (16 << 20) + 1], "longer than the 16 MiB"),
    ] {
        refuses(&WEIGHTS, file, 1, cause);
    }
}

#[test]
fn code_words_keep_their_leading_zeros() {
    for file in [
        "a=00 b=01 c=1",
        "a,00\nb,01\nc,1\n",
        "symbol;count;code length;code\na;10;2;=\"00\"\nb;11;2;'01\nc;100;1;1\n",
        "{\"a\": \"00\", \"b\": \"01\", \"c\": 1}",
    ] {
        assert_eq!(
            read(&["stats", "--code-file", "-"], "code", file.as_bytes()).0,
            "a=00 b=01 c=1",
            "{file}"
        );
    }
    assert_eq!(read(&["stats", "--code-file", "-"], "code", b"00\n01\n1\n").0, "s1=00 s2=01 s3=1");
}
