use crate::run::{PLAN, check};

const PLAIN: &str = "order,machine,start,duration\nA,Mill,2027-01-13 08:00,90m\nB,Säge,2027-01-14 22:00,4h\n";

#[test]
fn encodings() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{PLAIN}");
    let sheets: [Vec<u8>; 4] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PLAIN, u16::to_le_bytes),
    ];
    for sheet in sheets {
        assert_eq!(check(sheet, &[]).schedule(), PLAN);
    }
    let legacy = encoding_rs::WINDOWS_1252.encode(PLAIN).0;
    assert_eq!(check(legacy, &[]).warns(&["windows-1252"]).schedule(), PLAN);
}

#[test]
fn separators_and_line_ends() {
    for (separator, line_end) in [(";", "\r\n"), ("\t", "\r"), ("|", "\n\n"), (" , ", "\n")] {
        let sheet = PLAIN.replace(',', separator).replace('\n', line_end);
        assert_eq!(check(sheet, &[]).schedule(), PLAN, "{separator:?}");
    }
}

#[test]
fn nuls_that_pad_a_cell_are_not_part_of_it() {
    for padded in [PLAIN.replace("Mill", "Mill\0"), PLAIN.replace(',', "\0\0 ,").replace('\n', "\0\n")] {
        assert_eq!(check(&padded, &[]).schedule(), PLAN, "{padded:?}");
    }
    let utf32: Vec<u8> = PLAIN.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect();
    for binary in [utf32, vec![0; 4096], b"\x7fELF\x02\0\0\0\x03".to_vec()] {
        check(binary, &[]).refuses(&["binary data"]);
    }
}

#[test]
fn a_printed_report() {
    let sheet = "sep=;\nWeek 2, hall 1, all machines\n\n;Auftrag;Maschine;Beginn;Dauer (h)\n\
        ;A;Mill;13.01.2027 08:00;1,5\n;;;;\n;Night shift;;;\n;Auftrag;Maschine;Beginn;Dauer (h)\n\
        ;B;Säge;14.01.2027 22:00;4\n;Summe;;;5,5\n";
    assert_eq!(check(sheet, &[]).warns(&["row 7 and 1 more: left out"]).schedule(), PLAN);
}

#[test]
fn one_date_settles_day_or_month_for_the_sheet() {
    let open = "order,machine,start,duration\nA,Mill,02/03/2027 08:00,1h\n";
    check(open, &[]).refuses(&["row 2", "02/03/2027", "--date-order"]);
    let (march, february) = ("A Mill 03-02 08:00 03-02 09:00", "A Mill 02-03 08:00 02-03 09:00");
    assert_eq!(check(open, &["--date-order", "dmy"]).schedule(), [march]);
    assert_eq!(check(open, &["--date-order", "mdy"]).schedule(), [february]);
    let filler = "F,Saw,2027-01-05 08:00,1m\n".repeat(300);
    let proven = format!("{open}{filler}B,Mill,02/13/2027 08:00,1h\n");
    assert_eq!(check(&proven, &[]).schedule()[0], february);
    check(proven + "C,Mill,14/02/2027 08:00,1h", &[]).refuses(&["row 304", "14/02/2027"]);
}

#[test]
fn one_number_settles_the_decimal_mark() {
    let sheet = "order;machine;start;duration (min)\nA;Mill;2027-01-13 08:00;1.500\n";
    check(sheet, &[]).refuses(&["1.500", "decimals or thousands"]);
    let finish = |other| check(format!("{sheet}B;Saw;2027-01-13 08:00;{other}"), &[]).schedule().remove(0);
    assert_eq!(finish("7,5"), "A Mill 01-13 08:00 01-14 09:00");
    assert_eq!(finish("7.5"), "A Mill 01-13 08:00 01-13 08:01");
}

#[test]
fn a_bare_number_needs_a_unit_unless_the_row_has_an_end() {
    let bare = "order,machine,start,duration\nA,Mill,2027-01-13 08:00,1.5";
    check(bare, &[]).refuses(&["row 2", "no unit", "--duration-unit"]);
    assert_eq!(check(bare, &["--duration-unit", "h"]).schedule(), PLAN[..1]);
    let ended = "order,machine,start,end,duration\nA,Mill,2027-01-13 08:00,2027-01-13 09:30,7\n";
    assert_eq!(check(ended, &[]).schedule(), PLAN[..1]);
    check(format!("{ended}B,Mill,2027-01-14 08:00,,7"), &[]).refuses(&["row 3", "--duration-unit"]);
}

#[test]
fn numbers_where_dates_belong() {
    let sheet = "order,machine,start,duration\nA,Mill,0,4h\nB,Mill,46400,3h";
    check(sheet, &[]).refuses(&["plain number", "--column start=HEADER"]);
}

#[test]
fn bad_rows_are_reported_together_as_a_spreadsheet_numbers_them() {
    let sheet = "order,machine,start,duration,note\r\n\r\nA,Mill,soon,1h,\"two\r\nlines\"\r\n\
        B,,2027-01-13 08:00,1h\r\n\r\nC,Mill,2027-02-30 08:00,long\r\nD,Mill,2027-01-13 08:00,1,5h,x\r\n";
    check(sheet, &[]).refuses(&[
        "5 cells",
        "row 3, column \"start\", value \"soon\"",
        "row 4, column \"machine\": the cell is empty",
        "row 6, column \"start\", value \"2027-02-30 08:00\"",
        "row 6, column \"duration\", value \"long\"",
        "row 7, column \"F\", value \"x\": the row has more cells",
    ]);
}

#[test]
fn an_open_quote_does_not_swallow_rows() {
    let sheet =
        "order,machine,start,duration,note\nA,Mill,2027-01-13 08:00,1h,\"big\nB,Mill,2027-01-14 08:00,1h,\n";
    check(sheet, &[]).refuses(&["quotation mark in row 2"]);
}

#[test]
fn guarded_names_read_back_and_errors_escape_text() {
    let sheet = "order,machine,start,duration\n'=1+1,'Mill,2027-01-13 08:00,90m";
    assert_eq!(check(sheet, &[]).schedule(), ["=1+1 'Mill 01-13 08:00 01-13 09:30"]);
    let run = check("order,start,duration\nA,\u{1b}[2J,1h", &[]);
    run.refuses(&["\\u{1b}[2J"]);
    assert!(!run.err.contains('\u{1b}'));
}

#[test]
fn a_large_file_keeps_its_order_and_its_row_numbers() {
    let mut sheet = String::from("order,machine,start,duration,weight\n");
    sheet.extend((0..12_000).map(|row| format!("O{row},M{row},2027-01-13 08:00,1h,{row}\n")));
    let expected = (0..12_000).map(|row| format!("O{row} M{row} 01-13 08:00 01-13 09:00"));
    assert!(check(&sheet, &[]).schedule().into_iter().eq(expected));
    sheet += "O5000,M1,2027-01-14 08:00,1h,7\nX,M1,never,1h,\n";
    check(sheet, &[]).refuses(&["row 12002, column \"weight\", value \"7\": row 5002", "row 12003"]);
}

#[test]
fn other_files_and_files_past_the_limits() {
    check("", &[]).refuses(&["nothing in it"]);
    check("%PDF-1.7", &[]).refuses(&["a PDF document"]);
    check("<html><table>", &[]).refuses(&["a web page"]);
    check(",".repeat(20_000), &[]).refuses(&["16,384 columns"]);
    check(PLAIN.to_owned() + &"x\n".repeat(10_000_000), &[]).refuses(&["10,000,000 rows"]);
    let folder = tempfile::tempdir().unwrap();
    std::fs::File::create(folder.path().join("huge.csv")).unwrap().set_len(3 << 30).unwrap();
    crate::run::slotwise(folder.path(), &["check", "huge.csv"]).refuses(&["2 GiB"]);
}

#[test]
fn one_name_however_its_accents_are_saved() {
    let row = |name: &[u8]| [b"\xc3\x84,", name, b",2027-01-13 08:00,1h\n"].concat();
    let names: [&[u8]; 3] = ["Säge".as_bytes(), "Sa\u{308}ge".as_bytes(), b"S\xe4ge"];
    let sheet = [b"order,machine,start,duration\n".to_vec(), names.map(row).concat()].concat();
    let run = check(sheet, &[]);
    assert_eq!(run.warns(&["not UTF-8"]).schedule()[2], "Ä Säge 01-13 10:00 01-13 11:00");
    assert_eq!(run.json()["machines"], 1);
}

#[test]
fn a_databases_nulls_exponents_and_never() {
    let sheet = "order,machine,start,duration (s),due,weight,extra\nA,Mill,2027-01-13 08:00,5.4E+03,NULL,\\N,-\n\
        B,Säge,2027-01-14 22:00,14400,9999-12-31,1.5e0,n/a";
    assert_eq!(check(sheet, &[]).schedule(), PLAN);
    check("order,start,end\nA,2027-01-13 08:00,NULL", &[]).refuses(&["value \"NULL\""]);
}
