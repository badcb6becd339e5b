use crate::run::{PLAN, check};

const ROWS: &str = "A,Mill,2027-01-13 08:00,2027-01-13 09:30\nB,Säge,2027-01-14 22:00,2027-01-15 02:00\n";
const MINUTES: &str = "A,Mill,2027-01-13 08:00,90\nB,Säge,2027-01-14 22:00,240\n";

#[test]
fn five_languages() {
    for header in [
        "ORDER,Machine,START,end",
        "Job No.,Work Centre,Planned Start Date,Planned Finish",
        "orderId,resource_name,startDateTime,Complete Timestamp",
        "Auftragsnummer,Arbeitsplatz,Geplanter Beginn,Endtermin",
        "Fertigungsauftrag,Maschinen-Nr.,Startdatum,Soll-Ende",
        "N° OF,Poste de charge,Date de début,Date de fin prévue",
        "Orden de producción,Máquina,Fecha de inicio,Fecha de finalización",
        "Ordem de Produção,Centro de trabalho,Data de início,Término previsto",
    ] {
        assert_eq!(check(format!("{header}\n{ROWS}"), &[]).schedule(), PLAN, "{header}");
    }
}

#[test]
fn a_unit_in_the_header() {
    for header in
        ["Duration (min)", "duration_minutes", "Dauer [Min.]", "Durée en minutes", "DurationMins", "Minutes"]
    {
        let sheet = format!("order,machine,start,{header}\n{MINUTES}");
        assert_eq!(check(sheet, &["--duration-unit", "hours"]).schedule(), PLAN, "{header}");
    }
}

#[test]
fn odoo() {
    for start in ["Start", "Scheduled Start Date", "Planned Date"] {
        let sheet = format!(
            "Work Order,Manufacturing Order,Work Center,{start},End,Expected Duration,Real Duration,Status\n\
             Milling,A,Mill,2027-01-13 08:00:00,,90.0,0.0,Ready\n\
             Sawing,B,Säge,2027-01-14 22:00:00,2027-01-15 02:00:00,240.0,0.0,Waiting for another WO\n\
             Sawing,C,Säge,,,30.0,0.0,Cancelled\n"
        );
        let run = check(sheet, &[]);
        assert_eq!(run.schedule(), PLAN, "{start}");
        assert_eq!(run.err, "");
    }
}

#[test]
fn erpnext() {
    let sheet = "ID,Work Order,Operation,Workstation,Sequence Id,Expected Start Date,Expected End Date,\
        Expected Time Required (In Mins),Actual Start Date\n\
        JC1,A,Milling,Mill,1,13-01-2027 08:00:00,,90,13-01-2027 08:20:00\n\
        JC2,B,Sawing,Säge,1,14-01-2027 22:00:00,15-01-2027 02:00:00,240,\n";
    assert_eq!(check(sheet, &[]).schedule(), PLAN);
}

#[test]
fn frepple() {
    let sheet = "operationplan,resource,operation,startdate,enddate,duration,status\n\
        A,Mill,Mill it,2027-01-13 08:00:00,2027-01-13 09:30:00,01:30:00,proposed\n\
        B,Oven,Bake it,2027-01-14 22:00:00,,1 d 02:30:00,confirmed\n";
    assert_eq!(check(sheet, &[]).schedule(), [PLAN[0], "B Oven 01-14 22:00 01-16 00:30"]);
}

#[test]
fn business_central() {
    let sheet = "Prod. Order No.,Operation No.,Type,No.,Work Center No.,Starting Date,Starting Time,\
        Starting Date-Time,Ending Date-Time,Run Time\n\
        A,010,Machine Center,Mill,100,1/13/2027,8:00 AM,1/13/2027 8:00 AM,1/13/2027 9:30 AM,12\n\
        B,010,Machine Center,Säge,100,1/14/2027,10:00 PM,1/14/2027 10:00 PM,1/15/2027 2:00 AM,7\n";
    assert_eq!(check(sheet, &[]).schedule(), PLAN);
}

#[test]
fn date_and_time_in_separate_columns() {
    for sheet in [
        "order,machine,Start Date,Start Time,End Date,End Time\n\
         A,Mill,2027-01-13,08:00,2027-01-13,09:30\nB,Säge,2027-01-14,22:00,2027-01-15,02:00",
        "Auftrag;Maschine;Datum;Von;Bis\nA;Mill;13.01.2027;8:00;9:30\nB;Säge;14.01.2027;22:00;2:00",
        "order,machine,date,time,duration\nA,Mill,2027-01-13,8:00,90m\nB,Säge,2027-01-14,22:00,4h",
        "order,machine,start,time,duration\n\
         A,Mill,2027-01-13 00:00:00,8:00,90m\nB,Säge,2027-01-14 00:00:00,22:00,4h",
    ] {
        assert_eq!(check(sheet, &[]).schedule(), PLAN, "{sheet}");
    }
}

#[test]
fn a_header_may_say_utc() {
    let sheet = "order,machine,Start (UTC),duration\nA,Mill,2027-01-13 07:00,90m";
    assert_eq!(check(sheet, &[]).schedule(), PLAN[..1]);
}

#[test]
fn planned_columns_win_and_actual_ones_serve_alone() {
    let both = "order,machine,Actual Start,Actual End,Planned Start,duration\n\
        A,Mill,2027-01-13 10:00,2027-01-13 15:00,2027-01-13 08:00,90m";
    assert_eq!(check(both, &[]).schedule(), PLAN[..1]);
    assert_eq!(check(format!("order,machine,Actual Start,Actual End\n{ROWS}"), &[]).schedule(), PLAN);
}

#[test]
fn two_columns_that_could_be_the_start() {
    let rows = "A,Mill,2027-01-12 08:00,2027-01-13 08:00,90m";
    let sheet = format!("order,machine,Start,Begin,duration\n{rows}");
    check(&sheet, &[]).refuses(&["\"Start\", \"Begin\"", "--column start="]);
    assert_eq!(check(&sheet, &["--column", "start=begin"]).schedule(), PLAN[..1]);
    check(&sheet, &["--column", "start=Anfang"]).refuses(&["no column is headed \"Anfang\""]);
    let twins = format!("order,machine,start,start,duration\n{rows}");
    check(&twins, &[]).refuses(&["\"@C\", \"@D\""]);
    assert_eq!(check(&twins, &["--column", "start=@D"]).schedule(), PLAN[..1]);
}

#[test]
fn unknown_headers_are_named_by_flag() {
    let sheet = format!("Zlecenie,Maszyna,start,end\n{ROWS}");
    check(&sheet, &[]).refuses(&["\"Zlecenie\"", "--column order=HEADER"]);
    check(&sheet, &["--column", "order=Zlecenie"]).warns(&["--column machine=HEADER"]);
    let flags = ["--column", "order=Zlecenie", "--column", "machine=Maszyna"];
    assert_eq!(check(&sheet, &flags).schedule(), PLAN);
}

#[test]
fn a_shops_own_part_position_and_station_are_not_ours() {
    let sheet = "order,Station,Part,Position,Weight (kg),Completed,start,duration\n\
        B,Mill,Flange,10,-,5,2027-01-13 10:00,1h\nA,Mill,Shaft,20,-,0,2027-01-13 08:00,90m";
    assert_eq!(check(sheet, &[]).schedule(), ["B Mill 01-13 10:00 01-13 11:00", PLAN[0]]);
}
