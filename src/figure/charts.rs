//! Each result as a chart.

use super::{Axis, BandPoint, Chart, ChartPoint, Dash, Ink, Layer, Marks, drawing};
use crate::batch::correct::{Correction, Reserve};
use crate::batch::force_loop::{ForceLoop, Trace, TracePoint};
use crate::batch::wear::{Schedule, ScheduledPart};
use crate::calibrate::{TrialFit, TrialModel};
use crate::cutting::Regime;
use crate::fit::{Fit, Model};
use crate::job::{ModelValues, Reading, Trial};
use crate::mechanics::ModeSolver;
use crate::numeric::{Extent, max_by};
use crate::plan::{Plan, Point, Station, WHIRL_WARNING, chatter};
use crate::setup::Setup;
use crate::text::{Message, Unit, msg};

const MODES_SHOWN: usize = 3;
/// A margin above this says nothing more, and would flatten the rest.
const HIGHEST_MARGIN_SHOWN: f64 = 4.0;

fn along_shaft(setup: &Setup) -> Axis {
    Axis { range: Some(drawing::range_mm(setup)), is_reversed: true, ..Axis::new(msg!("axis-position"), Unit::Mm) }
}

fn deviation() -> Axis {
    Axis::new(msg!("axis-deviation"), Unit::Um)
}

/// Unbroken runs of worked points, each turned into something to draw.
fn pieces<T>(curve: &[Point], mark: impl Fn(usize, &Point) -> T) -> Vec<Vec<T>> {
    let numbered: Vec<(usize, &Point)> = curve.iter().enumerate().collect();
    let runs = numbered.chunk_by(|(_, a), (_, b)| a.section == b.section && a.is_worked() == b.is_worked());
    runs.filter(|run| run[0].1.is_worked())
        .map(|run| run.iter().map(|(index, point)| mark(*index, point)).collect())
        .collect()
}

fn curve_of(curve: &[Point], dash: Dash, y: impl Fn(&Point) -> f64) -> Marks {
    Marks::Curve(pieces(curve, |_, point| ChartPoint { x: point.position_mm, y: y(point) }), dash)
}

fn band_of(curve: &[Point], diameters_mm: impl Fn(usize) -> [f64; 2]) -> Marks {
    Marks::Band(pieces(curve, |index, point| BandPoint {
        x: point.position_mm,
        y: Extent::of(diameters_mm(index).map(|mm| from_nominal_um(point, mm))),
    }))
}

fn level(x: Extent, y: f64) -> Vec<ChartPoint> {
    vec![ChartPoint { x: x.min, y }, ChartPoint { x: x.max, y }]
}

fn from_nominal_um(point: &Point, diameter_mm: f64) -> f64 {
    1000.0 * (diameter_mm - point.nominal_mm)
}

fn tolerance_layers(setup: &Setup) -> [Layer; 2] {
    let limited = || setup.part.turned().filter_map(|(_, section)| Some((section, section.limits?)));
    let band = limited().map(|(section, limits)| {
        [section.from_mm, section.to_mm]
            .map(|x| BandPoint { x, y: Extent { min: 1000.0 * limits.lower_mm, max: 1000.0 * limits.upper_mm } })
            .to_vec()
    });
    // Cylindricity is radial, so diameters may spread by twice its limit: that far to either side of the target.
    let form = limited().filter_map(|(section, limits)| {
        section.cylindricity_mm.map(|form_mm| {
            [-form_mm, form_mm].map(|side_mm| level(section.extent(), 1000.0 * (limits.middle_mm() + side_mm)))
        })
    });
    [
        Layer::new(msg!("layer-tolerance"), Ink::Tolerance, Marks::Band(band.collect())),
        Layer::new(msg!("layer-form"), Ink::Limit, Marks::Curve(form.flatten().collect(), Dash::Dotted)),
    ]
}

pub(crate) fn profile(plan: &Plan, pass: usize) -> Chart {
    let (setup, view) = (plan.setup(), &plan.views[pass]);
    let (curve, force) = (&view.curve, plan.verdict.force);
    let worst = max_by(curve.iter().filter(|point| point.is_worked()), |point| {
        (point.uncompensated_mm - point.target_mm).abs()
    });
    let note = worst.map(|point| {
        let (error, at) = (
            Unit::Um.of(1000.0 * (point.uncompensated_mm - point.target_mm)).decimals(0).signed(),
            Unit::Mm.of(point.position_mm).decimals(0),
        );
        (
            ChartPoint { x: point.position_mm, y: from_nominal_um(point, point.uncompensated_mm) },
            msg!("layer-worst", error = error, at = at),
        )
    });
    let range = msg!(
        "layer-force-range",
        low = Unit::Plain.of(force.low).decimals(2),
        high = Unit::Plain.of(force.high).decimals(2)
    );
    let layers = [
        Layer::new(
            range,
            Ink::Uncertainty,
            band_of(curve, |index| [view.band[index].at_low_force_mm, view.band[index].at_high_force_mm]),
        ),
        Layer {
            note,
            ..Layer::new(
                msg!("layer-uncompensated"),
                Ink::Uncompensated,
                curve_of(curve, Dash::Dashed, |point| from_nominal_um(point, point.uncompensated_mm)),
            )
        },
        Layer::new(
            msg!("layer-compensated"),
            Ink::Compensated,
            curve_of(curve, Dash::Solid, |point| from_nominal_um(point, point.compensated_mm)),
        ),
    ];
    Chart::new(
        along_shaft(setup),
        deviation(),
        tolerance_layers(setup).into_iter().filter(|_| pass == setup.last_pass()).chain(layers),
    )
}

pub(crate) fn chatter_margin(plan: &Plan, pass: usize) -> Chart {
    let curve = &plan.views[pass].curve;
    let lowest = chatter::lowest_margin(curve);
    let top = HIGHEST_MARGIN_SHOWN.max(2.0 * lowest.map_or(0.0, |point| point.chatter_margin));
    let note = lowest.map(|point| {
        (
            ChartPoint { x: point.position_mm, y: point.chatter_margin },
            msg!("layer-lowest", margin = point.shown_margin()),
        )
    });
    let cut = Extent::of(curve.iter().map(|point| point.position_mm));
    let risk =
        Marks::Band(vec![[cut.min, cut.max].map(|x| BandPoint { x, y: Extent { min: 0.0, max: 1.0 } }).to_vec()]);
    let margin = Layer {
        note,
        ..Layer::new(
            msg!("column-chatter-margin"),
            Ink::Compensated,
            curve_of(curve, Dash::Solid, |point| point.chatter_margin),
        )
    };
    let y =
        Axis { range: Some(Extent { min: 0.0, max: top }), ..Axis::new(msg!("column-chatter-margin"), Unit::Plain) };
    Chart::new(along_shaft(plan.setup()), y, [Layer::new(msg!("layer-chatter"), Ink::Risk, risk), margin])
}

pub(crate) fn critical_speed(plan: &Plan, pass: usize) -> Chart {
    let curve = &plan.views[pass].curve;
    let layers = [
        Layer::new(
            msg!("layer-critical"),
            Ink::Error,
            curve_of(curve, Dash::Dashed, |point| 60.0 * point.first_mode_hz),
        ),
        Layer::new(
            msg!("layer-half-critical"),
            Ink::Warning,
            curve_of(curve, Dash::Dotted, |point| 60.0 * WHIRL_WARNING * point.first_mode_hz),
        ),
        Layer::new(msg!("column-spindle"), Ink::Compensated, curve_of(curve, Dash::Solid, |point| point.spindle_rpm)),
    ];
    Chart::new(along_shaft(plan.setup()), Axis::new(msg!("axis-rpm"), Unit::Rpm), layers)
}

pub(crate) fn mode_shapes(plan: &Plan, pass: usize, tool_mm: f64) -> Chart {
    let solver = ModeSolver::new(&plan.operation.passes[pass].spans, &plan.setup().mounting);
    let styles: [(Ink, Dash); MODES_SHOWN] =
        [(Ink::Compensated, Dash::Solid), (Ink::Uncompensated, Dash::Dashed), (Ink::Faint, Dash::Dotted)];
    let layers = solver.modes(tool_mm).into_iter().zip(solver.shapes(tool_mm, 120)).zip(styles).enumerate().map(
        |(index, ((mode, shape), (ink, dash)))| {
            let points = shape.iter().map(|point| ChartPoint { x: point.position_mm, y: point.amplitude }).collect();
            Layer::new(
                msg!("layer-mode", number = index + 1, frequency = Unit::Hz.of(mode.frequency_hz)),
                ink,
                Marks::Curve(vec![points], dash),
            )
        },
    );
    Chart::new(
        along_shaft(plan.setup()),
        Axis { range: Some(Extent { min: -1.2, max: 1.2 }), ..Axis::new(msg!("axis-mode"), Unit::Plain) },
        layers,
    )
}

/// The readings over the prediction before the fit and, if there is one, after it.
pub(crate) fn trial_cut(model: &TrialModel, fit: Option<&TrialFit>, readings: &[Reading]) -> Chart {
    let (setup, stations) = (&model.operation.setup, model.curve_stations(150));
    let point = |station: Station, diameter_mm: f64| ChartPoint {
        x: station.position_mm,
        y: 1000.0 * (diameter_mm - model.nominal_mm(station)),
    };
    let predicted = |values: ModelValues, dash: Dash| {
        let points: Vec<(Station, f64)> = stations.iter().copied().zip(model.diameters_mm(values, &stations)).collect();
        let sections = points.chunk_by(|a, b| a.0.section == b.0.section);
        Marks::Curve(
            sections
                .map(|section| section.iter().map(|(station, diameter_mm)| point(*station, *diameter_mm)).collect())
                .collect(),
            dash,
        )
    };
    let is_stray = |row: usize| {
        fit.is_some_and(|fit| fit.compared.get(row).copied().flatten().is_some_and(|compared| compared.is_stray))
    };
    let dots = |is_chosen: &dyn Fn(usize, &Reading) -> bool| {
        let chosen = readings.iter().enumerate().filter(|(row, reading)| is_chosen(*row, reading));
        // A slip of the finger would flatten everything else.
        Marks::Dots(
            chosen
                .filter_map(|(_, reading)| Some(point(model.station(reading).ok()?, reading.diameter_mm)))
                .filter(|point| point.y.abs() < 500.0 + 5.0 * model.deflection_um())
                .collect(),
        )
    };
    let mut layers =
        Vec::from_iter(tolerance_layers(setup).into_iter().take(usize::from(model.pass == setup.last_pass())));
    layers.push(Layer::new(
        msg!("layer-before-fit"),
        Ink::Uncompensated,
        predicted(setup.model_values(), Dash::Dashed),
    ));
    layers.extend(
        fit.map(|fit| Layer::new(msg!("layer-after-fit"), Ink::Compensated, predicted(fit.values, Dash::Solid))),
    );
    layers.push(Layer::new(
        msg!("layer-readings"),
        Ink::Measured,
        dots(&|row, reading| !reading.left_out && !is_stray(row)),
    ));
    layers.push(Layer::new(msg!("layer-stray"), Ink::Error, dots(&|row, _| is_stray(row))));
    layers.push(Layer::new(msg!("layer-left-out"), Ink::Faint, dots(&|_, reading| reading.left_out)));
    Chart::new(along_shaft(setup), deviation(), layers)
}

pub(crate) fn fitted_against_measured(fit: &Fit, model: &Model) -> Chart {
    let points = fit.response.values.iter().zip(&model.fitted).map(|(x, y)| ChartPoint { x: *x, y: *y }).collect();
    let range = fit.response.range();
    let equal =
        Marks::Curve(vec![[range.min, range.max].map(|end| ChartPoint { x: end, y: end }).to_vec()], Dash::Dashed);
    let layers = [
        Layer::new(msg!("layer-equal"), Ink::Faint, equal),
        Layer::new(msg!("layer-runs"), Ink::Compensated, Marks::Dots(points)),
    ];
    Chart::new(
        Axis::new(msg!("column-measured"), fit.response.unit()),
        Axis::new(msg!("axis-fitted"), fit.response.unit()),
        layers,
    )
}

/// Each limit's use against the feed, at the proposed speed.
pub(crate) fn correction(correction: &Correction, trials: &[Trial]) -> Chart {
    let tried = Extent::of(trials.iter().map(|trial| trial.feed_mm_rev)).with(correction.proposed.feed_mm_rev);
    let feeds = Extent { min: 0.8 * tried.min, max: 1.12 * tried.max };
    let used = |reserve: &Reserve, feed_mm_rev: f64| ChartPoint {
        x: feed_mm_rev,
        y: 100.0 * correction.expected(reserve, Regime { feed_mm_rev, ..correction.proposed }) / reserve.limit,
    };
    let mut layers =
        vec![Layer::new(msg!("column-limit"), Ink::Error, Marks::Curve(vec![level(feeds, 100.0)], Dash::Dotted))];
    let tightest = max_by(&correction.reserves, |reserve| used(reserve, correction.proposed.feed_mm_rev).y)
        .map(|reserve| reserve.output);
    for (reserve, (ink, dash)) in
        correction.reserves.iter().zip([(Ink::Compensated, Dash::Solid), (Ink::Uncompensated, Dash::Dashed)])
    {
        let proposal = (
            used(reserve, correction.proposed.feed_mm_rev),
            msg!("layer-proposed", feed = Unit::MmPerRev.of(correction.proposed.feed_mm_rev)),
        );
        let curve = Marks::Curve(vec![feeds.steps(60).map(|feed| used(reserve, feed)).collect()], dash);
        layers.push(Layer {
            note: Some(proposal).filter(|_| tightest == Some(reserve.output)),
            ..Layer::new(reserve.output.label(), ink, curve)
        });
        let measured = trials.iter().filter_map(|trial| {
            Some(ChartPoint { x: trial.feed_mm_rev, y: 100.0 * reserve.output.measured(trial)? / reserve.limit })
        });
        layers.push(Layer::new(
            msg!("layer-trials", what = reserve.output.label()),
            ink,
            Marks::Dots(measured.collect()),
        ));
    }
    Chart::new(
        Axis::new(msg!("column-feed"), Unit::MmPerRev),
        Axis::new(msg!("axis-limit-used"), Unit::Percent),
        layers,
    )
}

/// The extremes of each part's size through the batch.
pub(crate) fn batch_sizes(plan: &Plan, schedule: &Schedule) -> Chart {
    const MOST_PARTS_DRAWN: usize = 2000;
    let parts = &schedule.parts[..schedule.parts.len().min(MOST_PARTS_DRAWN)];
    let half_um = plan
        .setup()
        .part
        .turned()
        .filter_map(|(_, section)| section.limits)
        .map(|limits| 500.0 * limits.width_mm())
        .fold(f64::MAX, f64::min);
    let flat = |number: f64, y: Extent| [number - 0.5, number + 0.5].map(|x| BandPoint { x, y });
    let tolerance = vec![
        [0.5, parts.len() as f64 + 0.5].map(|x| BandPoint { x, y: Extent { min: -half_um, max: half_um } }).to_vec(),
    ];
    let scheduled = vec![
        parts
            .iter()
            .flat_map(|part| flat(f64::from(part.number), Extent { min: part.low_um, max: part.high_um }))
            .collect(),
    ];
    let unattended = schedule
        .unattended_um
        .iter()
        .take(parts.len())
        .zip(1..)
        .map(|(sizes, number)| ChartPoint { x: f64::from(number), y: sizes.max })
        .take_while(|point| point.y < 3.0 * half_um);
    let changes = parts
        .iter()
        .filter(|part| part.change_edge)
        .map(|part| ChartPoint { x: f64::from(part.number), y: part.low_um });
    let layers = [
        Layer::new(msg!("layer-tightest-tolerance"), Ink::Tolerance, Marks::Band(tolerance)),
        Layer::new(msg!("layer-scheduled"), Ink::Uncertainty, Marks::Band(scheduled)),
        Layer::new(
            msg!("layer-unattended"),
            Ink::Uncompensated,
            Marks::Curve(vec![unattended.collect()], Dash::Dashed),
        ),
        Layer::new(msg!("column-new-edge"), Ink::Measured, Marks::Dots(changes.collect())),
    ];
    Chart::new(Axis::new(msg!("field-size-part"), Unit::Plain), Axis::new(msg!("axis-from-target"), Unit::Um), layers)
}

pub(crate) fn batch_part(plan: &Plan, schedule: &Schedule, part: &ScheduledPart) -> Chart {
    let (curve, sizes_mm) = (&plan.last_view().curve, schedule.profile_mm(plan, part));
    let middle = Marks::Curve(
        pieces(curve, |index, point| ChartPoint {
            x: point.position_mm,
            y: from_nominal_um(point, sizes_mm[index].middle()),
        }),
        Dash::Solid,
    );
    let layers = [
        Layer::new(
            msg!("layer-scatter"),
            Ink::Uncertainty,
            band_of(curve, |index| [sizes_mm[index].min, sizes_mm[index].max]),
        ),
        Layer::new(msg!("layer-part", number = part.number as usize), Ink::Compensated, middle),
    ];
    Chart::new(along_shaft(plan.setup()), deviation(), tolerance_layers(plan.setup()).into_iter().chain(layers))
}

/// Force, feed and diameter, each with the loop off and on.
pub(crate) fn force_loop(plan: &Plan, design: &ForceLoop) -> [Chart; 3] {
    let chart = |title: Message, unit: Unit, value: fn(&TracePoint) -> Extent| {
        let marks = |trace: &Trace, dash: Dash| {
            let spans = trace
                .points
                .chunk_by(|a, b| plan.setup().part.turned_at((a.position_mm + b.position_mm) / 2.0).is_some());
            let edges: [fn(Extent) -> f64; 2] = [|values| values.min, |values| values.max];
            // Only a ripple needs both its edges drawn.
            let overall =
                Extent::of(trace.points.iter().flat_map(|point| edges.map(|edge| edge(value(point))))).width();
            let is_rippled = trace.points.iter().filter(|point| value(point).width() > 0.2 * overall).count()
                > trace.points.len() / 2;
            let edges = if is_rippled { edges.to_vec() } else { vec![Extent::middle as fn(Extent) -> f64] };
            Marks::Curve(
                spans
                    .flat_map(|span| {
                        edges.iter().map(|edge| {
                            span.iter()
                                .map(|point| ChartPoint { x: point.position_mm, y: edge(value(point)) })
                                .collect()
                        })
                    })
                    .collect(),
                dash,
            )
        };
        let layers = [
            Layer::new(msg!("layer-loop-off"), Ink::Uncompensated, marks(&design.open, Dash::Dashed)),
            Layer::new(msg!("layer-loop-on"), Ink::Compensated, marks(&design.closed, Dash::Solid)),
        ];
        Chart::new(along_shaft(plan.setup()), Axis::new(title, unit), layers)
    };
    [
        chart(msg!("field-radial-force"), Unit::Newton, |point| point.force_n),
        chart(msg!("column-feed"), Unit::MmPerRev, |point| point.feed_mm_rev),
        chart(msg!("axis-from-target"), Unit::Um, |point| point.error_um),
    ]
}
