//! `on-demand` follows its stated rule, is blind to N, and is as good as it is said to be.

use msp_sim::{Algorithm, Rectangle, Scale, Setup, Trial};
use num_integer::gcd;
use proptest::prelude::*;

use crate::reference_rules::Place;
use crate::support::{Folder, grid_instance, mean, numbers, rows_of, seeded};

#[derive(Clone, Copy)]
struct Space {
    width: i128,
    room: i128,
    used_at: usize,
    strip: usize,
    x: i128,
    y: i128,
}

/// The rule of `src/algorithms/on_demand/rule.rs`, with plain lists.
fn plain(all: &[Rectangle], strips: &[u64]) -> Vec<Place> {
    let (mut containers, mut gaps, mut tops) =
        (Vec::<Space>::new(), Vec::new(), vec![0; strips.len()]);
    let (mut phase, mut typical, mut row, mut reach, mut sliver, mut least) = (0..0, 0, 0, 0, 0, 0);
    let mut places = Vec::new();
    for t in 1..=all.len() {
        let (seen, w, h) = (&all[..t], i128::from(all[t - 1].width), i128::from(all[t - 1].height));
        if !phase.contains(&t) {
            let across = seen.iter().map(|it| it.width).chain(strips.iter().copied()).fold(0, gcd);
            let along = seen.iter().map(|it| it.height).fold(0, gcd);
            let sum = |term: fn(u128, u128) -> u128| {
                seen.iter()
                    .map(|it| term((it.width / across).into(), (it.height / along).into()))
                    .sum::<u128>() as f64
            };
            let (height, width) =
                (1.5 * sum(|_, h| h * h) / sum(|_, h| h), 2.0 * sum(|w, h| w * h) / sum(|_, h| h));
            let (power, heights) = (
                |exponent| libm::pow(t as f64 / 1e4, exponent),
                |count: f64| (count * height) as i128 * i128::from(along),
            );
            let crowding = (1.0 + 0.25 * strips.len() as f64 / (t as f64).sqrt()).sqrt();
            (typical, row) = (heights(1.0), heights((2.5 * power(0.11) / crowding).max(1.0)));
            reach = (0.0135 * power(-0.3) * width) as i128 * i128::from(across);
            (sliver, least) = (
                heights(0.022 * power(-0.28)),
                heights(0.022 * power(-0.28) / 2.0).max(along.into()),
            );
            gaps.extend(
                containers.extract_if(.., |it| it.used_at < phase.start && it.room > typical),
            );
            phase = t..t + t / 8 + 1;
            containers.retain(|it| it.room >= least);
            gaps.retain(|it| it.room >= least);
        }
        let tier = |room: i128| (room / least).max(1).ilog2();
        let cheapest = |list: &mut Vec<Space>, sliver: i128| {
            list.sort_by_key(|it| (tier(it.room), it.width, it.room, it.used_at));
            let looked_at = (tier(h)..tier(i64::MAX.into())).flat_map(|number| {
                let start =
                    list.partition_point(|it| (tier(it.room), it.width, it.room) < (number, w, h));
                start..list.partition_point(|it| tier(it.room) <= number).min(start + 24)
            });
            let cost = |it: Space| {
                (it.width - w) * h + it.width * ((it.room - h).min(sliver) - it.room.min(sliver))
            };
            looked_at.filter(|&at| list[at].room >= h).map(|at| (cost(list[at]), at)).min()
        };
        let gap = cheapest(&mut gaps, 0).map(|(_, at)| at);
        let patience = gap.map_or(14, |at| if gaps[at].width - w <= reach { 0 } else { 48 });
        let taken = match cheapest(&mut containers, sliver) {
            Some((cost, at)) if 16 * cost <= reach * (patience * h + 4 * typical) => {
                containers.remove(at)
            }
            _ => {
                let gap = gap.map(|at| gaps.remove(at)).unwrap_or_else(|| {
                    let strip = (0..strips.len())
                        .filter(|&at| i128::from(strips[at]) >= w)
                        .min_by_key(|&at| tops[at])
                        .unwrap();
                    tops[strip] += row.max(h);
                    Space {
                        width: strips[strip].into(),
                        room: row.max(h),
                        used_at: t,
                        strip,
                        x: 0,
                        y: tops[strip] - row.max(h),
                    }
                });
                let widths = seen.iter().map(|it| i128::from(it.width));
                let width = if gap.width - w <= reach {
                    gap.width
                } else {
                    widths.filter(|&it| it <= w + reach / 4).max().unwrap()
                };
                gaps.extend((width < gap.width && gap.room >= least).then_some(Space {
                    x: gap.x + width,
                    width: gap.width - width,
                    used_at: t,
                    ..gap
                }));
                Space { width, ..gap }
            }
        };
        containers.extend((taken.room - h >= least).then_some(Space {
            y: taken.y + h,
            room: taken.room - h,
            used_at: t,
            ..taken
        }));
        places.push((taken.strip as u32 + 1, taken.x as f64, taken.y as f64));
    }
    places
}

fn places(all: &[Rectangle], strips: &[u64]) -> Vec<Place> {
    let scale =
        Scale::new(*strips.iter().max().unwrap(), all.iter().map(|it| it.height).max().unwrap())
            .unwrap();
    let setup = Setup::new(Algorithm::OnDemand, all.len() as u64, 1, None).unwrap();
    let setup =
        setup.with_strips(&Vec::from_iter(strips.iter().map(|&width| width as f64))).unwrap();
    setup.pack(all, scale).unwrap().placements().map(|at| (at.strip, at.x, at.y)).collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn ties_and_sorted_files_go_as_in_the_reference((unit, mut all) in grid_instance(200), k in 1..4usize, narrow in 1..24u64) {
        let mut strips = vec![unit.width; k];
        assert_eq!(places(&all, &strips), plain(&all, &strips));
        strips.insert(k / 2, narrow.min(unit.width));
        all.sort_by_key(|it| (it.width, it.height));
        assert_eq!(places(&all, &strips), plain(&all, &strips));
        all.reverse();
        assert_eq!(places(&all, &strips), plain(&all, &strips));
        all.fill(unit);
        assert_eq!(places(&all, &strips), plain(&all, &strips));
    }
}

#[test]
fn fine_sizes_go_as_in_the_reference() {
    for (power, strips) in
        [(1, &[1 << 20][..]), (4, &[1 << 20; 5]), (2, &[300_000, 1 << 20, 700_000])]
    {
        let resize = |it: Rectangle| Rectangle {
            width: (it.width >> 20) + 1,
            height: ((it.height as f64 / 16_777_216.0).powi(power) * 1e6) as u64 + 1,
        };
        let all = Vec::from_iter(Trial { seed: 1, n: 6000, trial: 0 }.rectangles().map(resize));
        assert!(places(&all, strips) == plain(&all, strips));
    }
}

#[test]
fn nothing_that_follows_changes_a_placement() {
    let folder = Folder::new();
    let line = |it: Rectangle| format!("{},{}\n", (it.width >> 33) + 1, (it.height >> 18) + 1);
    let start: String = Trial { seed: 2, n: 3000, trial: 0 }.rectangles().map(line).collect();
    let placed = |rest: &str| {
        folder.write("in.csv", format!("w,h\n{start}{rest}"));
        let out = folder.ok("pack in.csv --strip-width 128 --k 3 --algo on-demand --out -").out;
        Vec::from_iter(out.lines().take(3001).map(String::from))
    };
    // A taller rectangle and more decimals change the units that the file is held in.
    for rest in ["1,5000\n", "0.001,0.0007\n", &"128,1\n".repeat(9000)] {
        assert!(placed(rest) == placed(""));
    }
}

#[test]
fn sweeps_give_the_checked_packings_on_every_law() {
    let folder = Folder::new();
    for law in [
        "uniform",
        "uniform:0:0.01",
        "uniform:0.6:0.9",
        "power:5",
        "power:0.2",
        "grid:1",
        "grid:12",
    ] {
        let plan = format!("--algo on-demand --k 3 --widths {law} --heights {law}");
        let wastes = numbers(&rows_of(&format!("{plan} --n 1,2,30,2e4 --trials 1")), "s_sp");
        for (n, waste) in ["1", "2", "30", "2e4"].into_iter().zip(wastes) {
            assert_eq!(
                folder.ok(&format!("pack {plan} --n {n} --format json")).json()["s_sp"],
                waste
            );
        }
    }
}

#[test]
fn it_wastes_less_than_its_targets() {
    for (plan, most) in [
        ("--n 1e4 --k 1 --trials 100", 1.75),
        ("--n 1e5 --k 1 --trials 20", 2.1),
        ("--n 1e6 --k 1 --trials 4", 2.6),
        ("--n 1e6 --k sqrt --trials 4", 4.1),
    ] {
        let rows = rows_of(&format!("--algo on-demand --seed 2026 {plan}"));
        let constant = mean(&numbers(&rows, "s_sp")) / numbers(&rows, "n")[0].sqrt();
        assert!(constant < most, "{plan}: {constant}");
    }
}
