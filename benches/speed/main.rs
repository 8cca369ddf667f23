//! `cargo bench`
#![expect(clippy::unwrap_used, reason = "a benchmark that cannot run should stop")]

mod baseline;

use std::hint::black_box;
use std::process::ExitCode;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use trueshaft::Job;

fn job_text(clamping: &str, sections: &str, passes: &str, step_mm: f64) -> String {
    format!(
        r#"(format: 1, clamping: ({clamping}), part: (material: "40kh", sections: [{sections}]),
            cutting: (tool: "t15k6", passes: [{passes}]), machine: (model: "sa500"), calculation: (step_mm: {step_mm}))"#
    )
}

fn plain_shaft(length_mm: f64, diameter_mm: f64, stock_mm: f64, points: usize) -> String {
    let section =
        format!(r#"(length_mm: {length_mm}, diameter_mm: {diameter_mm}, stock_mm: {stock_mm}, tolerance: "h9")"#);
    job_text("scheme: Centres", &section, "(speed_m_min: 100, feed_mm_rev: 0.15)", length_mm / (points - 1) as f64)
}

/// With a seat for a steady after each third of it.
fn stepped_shaft(sections: usize, passes: usize) -> String {
    let (length_mm, seats) = (1000.0 / (sections - 3) as f64, [sections / 3, 2 * sections / 3]);
    let section = |index: usize| {
        let diameter_mm = 40.0 + 10.0 * index as f64 / sections as f64;
        let stock_mm = diameter_mm + 1.2 * passes as f64;
        match index {
            _ if seats.contains(&index) || index == sections - 1 => {
                format!("(length_mm: 50, diameter_mm: {diameter_mm}),")
            }
            _ => format!(
                r#"(length_mm: {length_mm}, diameter_mm: {diameter_mm}, stock_mm: {stock_mm}, tolerance: "h9"),"#
            ),
        }
    };
    let steady = |order: usize| {
        format!("Steady(position_mm: {}),", (seats[order] - order) as f64 * length_mm + 50.0 * order as f64 + 25.0)
    };
    let pass = |left: usize| format!("(speed_m_min: 140, feed_mm_rev: 0.15, leave_mm: {}),", 0.6 * left as f64);
    let clamping = format!("scheme: ChuckAndCentre(grip_mm: 40), rests: [{}{}]", steady(0), steady(1));
    job_text(
        &clamping,
        &(0..sections).map(section).collect::<String>(),
        &(0..passes).rev().map(pass).collect::<String>(),
        1.0,
    )
}

fn replan(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("replan");
    let mut measure = |id: BenchmarkId, text: String, least_points: usize| {
        let job = Job::from_ron(&text).unwrap();
        let plan = job.plan().unwrap();
        assert!(plan.program().is_some() && plan.point_count() >= least_points);
        group.bench_function(id, |bencher| bencher.iter(|| black_box(&job).plan()));
    };
    for points in [1000, 10_000, 100_000] {
        measure(BenchmarkId::new("points", points), plain_shaft(400.0, 36.0, 37.0, points), points);
    }
    for (sections, passes) in [(20, 3), (200, 3), (20, 30)] {
        measure(
            BenchmarkId::new("two rests", format!("{sections} sections, {passes} passes")),
            stepped_shaft(sections, passes),
            1000,
        );
    }
    let shaft = baseline::Shaft {
        length_mm: 400.0,
        cut_mm: 35.969,
        stock_mm: 37.0,
        modulus_mpa: 214_000.0,
        tailstock_n_per_mm: 1e3 / 0.028,
        headstock_n_per_mm: 1e3 / 0.014,
    };
    // The closed form at mid-span shows that the baseline solves the same problem.
    assert!((baseline::compliances_mm_per_n(&shaft, 1001)[500] * 1e3 - 0.0823).abs() < 2e-4);
    group.bench_function(BenchmarkId::new("baseline", 1000), |bencher| {
        bencher.iter(|| baseline::compliances_mm_per_n(black_box(&shaft), 1000))
    });
}

/// Whole commands, reading the job and printing the JSON included.
fn commands(criterion: &mut Criterion) {
    let folder = tempfile::tempdir().unwrap();
    let cases: [(&str, String, &[&str], u8); 6] = [
        ("advise, one pass", plain_shaft(380.0, 40.0, 41.0, 39), &["advise"], 0),
        ("advise, 20 sections", stepped_shaft(20, 3), &["advise"], 0),
        ("advise, only remedies", plain_shaft(500.0, 28.0, 31.0, 51), &["advise"], 1),
        ("batch of 1000", plain_shaft(380.0, 40.0, 41.0, 39), &["batch", "--parts", "1000"], 0),
        ("loop on 1 m", plain_shaft(1000.0, 60.0, 61.0, 101), &["loop", "--stock-variation-mm", "0.1"], 0),
        ("plan of 1000 points", plain_shaft(400.0, 36.0, 37.0, 1000), &["plan"], 0),
    ];
    let mut group = criterion.benchmark_group("command");
    for (name, text, words, status) in cases {
        let path = folder.path().join("job.ron");
        std::fs::write(&path, text).unwrap();
        let arguments = [&["trueshaft"], words, &["--json", path.to_str().unwrap()]].concat();
        let run = || trueshaft::run(&arguments, &mut std::io::sink(), &mut std::io::sink());
        assert_eq!(run(), ExitCode::from(status), "{name}");
        group.bench_function(name, |bencher| bencher.iter(run));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(2));
    targets = replan, commands
}
criterion_main!(benches);
