//! LinuxCNC's own interpreter reads our programs, and its moves are cut on the reference tables.

use std::process::Command;

use crate::support::{Shop, number, source, source_text};

const NOSE_RADIUS_MM: f64 = 0.8;
const REFERENCE_JOBS: [&str; 11] = [
    "measured-325",
    "measured-410",
    "stepped",
    "chuck",
    "chuck-and-centre",
    "taper-tube",
    "steady",
    "follower",
    "tension",
    "slant-thrust-taper",
    "two-passes",
];

/// Where a move ends, in the program's units.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Move {
    is_rapid: bool,
    radius: f64,
    z: f64,
}

struct Reading {
    calls: String,
    moves: Vec<Move>,
}

fn interpret(shop: &Shop, program: &str) -> Reading {
    shop.write("program.ngc", program);
    shop.write("tool.tbl", "T1 P1 D1.6 Q2\n");
    let mut command = Command::new("rs274");
    let output = command
        .args(["-t", "tool.tbl", "-g", "program.ngc"])
        .current_dir(shop.path(""))
        .env("HOME", shop.path(""))
        .output()
        .expect("rs274 is installed");
    let calls = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.status.success() && calls.contains("PROGRAM_END"),
        "{calls}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let moves = calls.lines().filter_map(|line| {
        let (call, arguments) = line.split_once("STRAIGHT_")?.1.split_once('(')?;
        let axes: Vec<f64> = arguments.split(',').take(3).map(|axis| axis.trim().parse().unwrap()).collect();
        Some(Move { is_rapid: call == "TRAVERSE", radius: axes[0], z: axes[2] })
    });
    Reading { moves: moves.collect(), calls }
}

/// The moves as the text gives them, read as simply as can be.
fn as_written(program: &str) -> Vec<Move> {
    let blocks = program.lines().filter(|line| line.starts_with("G0 ") || line.starts_with("G1 "));
    let moves = blocks.scan(Move { is_rapid: true, radius: 0.0, z: 0.0 }, |at, block| {
        let word = |address: char| {
            block.split(' ').find_map(|word| word.strip_prefix(address)).map(|value| value.parse::<f64>().unwrap())
        };
        *at = Move {
            is_rapid: block.starts_with("G0"),
            radius: word('X').map_or(at.radius, |x| x / 2.0),
            z: word('Z').unwrap_or(at.z),
        };
        Some(*at)
    });
    moves.collect()
}

/// The diameter that the nose, as a circle swept along the feed moves, commands at a position.
fn commanded_diameter_mm(moves: &[Move], mm_per_unit: f64, position_mm: f64) -> f64 {
    let strokes = moves.windows(2).filter(|pair| !pair[1].is_rapid && pair[1].z < pair[0].z);
    let lowest = strokes.filter_map(|pair| {
        let [from, to] = [pair[0], pair[1]]
            .map(|tip| (-tip.z * mm_per_unit - NOSE_RADIUS_MM, tip.radius * mm_per_unit + NOSE_RADIUS_MM));
        let slope = (to.1 - from.1) / (to.0 - from.0);
        let centre_mm = (position_mm - NOSE_RADIUS_MM * slope / slope.hypot(1.0)).clamp(from.0, to.0);
        let height_mm = (NOSE_RADIUS_MM.powi(2) - (position_mm - centre_mm).powi(2)).sqrt();
        (!height_mm.is_nan()).then_some(from.1 + slope * (centre_mm - from.0) - height_mm)
    });
    2.0 * lowest.fold(f64::INFINITY, f64::min)
}

#[test]
#[ignore = "needs rs274"]
fn rs274_reads_the_same_moves_and_they_cut_every_reference_job_to_size() {
    let shop = Shop::new();
    // In inches rs274 prints a radius to 2.54 µm, which is all that can be seen through it.
    for (units, mm_per_unit, within_um) in [("mm", 1.0, 2.0), ("inch", 25.4, 2.0 + 2.54)] {
        let mut worst_um = 0.0f64;
        for name in REFERENCE_JOBS {
            let job = source(&format!("tests/reference/{name}.ron"));
            let program = shop.run(&["nc", &job, "--control", "linuxcnc", "--units", units]).ok().stdout;
            let (Reading { calls, moves }, written) = (interpret(&shop, &program), as_written(&program));
            assert_eq!(calls.contains("CANON_UNITS_INCHES"), units == "inch");
            assert_eq!(moves.len(), written.len(), "{name}");
            for (read, written) in moves.iter().zip(written) {
                assert!(
                    read.is_rapid == written.is_rapid
                        && (read.radius - written.radius).abs() < 6e-5
                        && (read.z - written.z).abs() < 6e-5,
                    "{name}: {read:?}, {written:?}"
                );
            }
            // The part follows the command by less than one to one, so this bounds the error that is left.
            for row in source_text(&format!("tests/reference/{name}.csv")).lines().skip(1) {
                let cells: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
                worst_um =
                    worst_um.max(1000.0 * (commanded_diameter_mm(&moves, mm_per_unit, cells[0]) - cells[3]).abs());
            }
            assert!(worst_um <= within_um, "{name} in {units}: {worst_um} µm");

            let points = shop.run(&["plan", &job, "--json"]).ok().json()["points"].as_array().unwrap().clone();
            for pair in moves.windows(2).filter(|pair| pair[1].is_rapid) {
                let (near_mm, far_mm) =
                    (-pair[0].z.max(pair[1].z) * mm_per_unit, -pair[0].z.min(pair[1].z) * mm_per_unit);
                let passed = points
                    .iter()
                    .filter(|point| (near_mm - 10.0..=far_mm).contains(&number(&point["position_mm"])) && far_mm > 0.0);
                let stock_mm = passed
                    .map(|point| number(&point["target_mm"]) / 2.0 + number(&point["depth_mm"]))
                    .fold(0.0, f64::max);
                assert!(pair[0].radius.min(pair[1].radius) * mm_per_unit >= stock_mm, "{name}: {pair:?}");
            }
        }
        println!("{units}: within {worst_um:.2} µm of the reference path");
    }
}

#[test]
#[ignore = "needs rs274"]
fn rs274_accepts_every_example_and_every_option() {
    let shop = Shop::new();
    for name in ["stepped", "feed", "two-passes", "steady", "follower", "tapered-tube"] {
        let program =
            shop.run(&["nc", &source(&format!("assets/examples/{name}.ron")), "--control", "linuxcnc"]).ok().stdout;
        let reading = interpret(&shop, &program);
        assert_eq!(reading.moves.len(), as_written(&program).len());
        assert_eq!(reading.calls.matches("PROGRAM_STOP").count(), program.matches("M00").count());
        assert_eq!(
            reading.calls.matches("SET_FEED_RATE(0.").count() - reading.calls.matches("SET_FEED_RATE(0.0000").count(),
            program.matches(" F0.").count()
        );
    }
    let options = "program: (units: Inch, block_numbers: true, coolant: true, line_ends: CrLf, tool_offset: 1, spindle_direction: Reverse), machine:";
    shop.write(
        "job.ron",
        source_text("assets/examples/plain.ron")
            .replace("machine:", options)
            .replace("Plain shaft", "MSG,hello) G0 X0 (LOGOPEN,x"),
    );
    let calls = interpret(&shop, &shop.run(&["nc", "job.ron", "--control", "linuxcnc"]).ok().stdout).calls;
    // 90 m/min is 295 ft/min.
    assert!(
        calls.contains("295.0000")
            && calls.contains("COUNTERCLOCKWISE")
            && !calls.contains("MESSAGE(")
            && !calls.contains("LOGOPEN("),
        "{calls}"
    );
}
