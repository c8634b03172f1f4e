//! `pack --timeline`.

use crate::support::{Folder, column, numbers};

#[test]
fn it_agrees_with_the_placements_and_the_lemmas() {
    let (folder, n) = (Folder::new(), 100_000);
    let figures =
        folder.ok(&format!("pack --n {n} --timeline t.csv --out p.csv --format json")).json();
    let (timeline, placements) = (folder.read("t.csv"), folder.read("p.csv"));
    let (slots, heights, d) = (
        column(&placements, "slot"),
        numbers(&placements, "height"),
        figures["d"].as_f64().unwrap(),
    );
    let [remaining, full, run, n1, lemma4] =
        ["remaining", "full_containers", "widest_full_run", "n1", "lemma4_bound"]
            .map(|name| numbers(&timeline, name));
    assert_eq!(
        (remaining[0], remaining.last(), n1.last().copied()),
        (n as f64, Some(&0.0), figures["n1"].as_f64())
    );
    for at in (0..remaining.len()).step_by(7) {
        let (arrived, mut loads) = (n - remaining[at] as usize, vec![0.0; d as usize]);
        for (slot, height) in slots.iter().zip(&heights).take(arrived) {
            slot.parse::<usize>().into_iter().for_each(|number| loads[number - 1] += height);
        }
        let is_full = |load: &&f64| **load > n as f64 / (2.0 * d) - 1.0;
        assert_eq!(loads.iter().filter(is_full).count() as f64, full[at]);
        assert_eq!(loads.iter().rev().take_while(is_full).count() as f64, run[at]);
        assert_eq!(
            slots[..arrived].iter().filter(|&&slot| slot == "overflow1").count() as f64,
            n1[at]
        );
    }

    // The paper's own form: ⌊d·N^−γ⌋ with r = N^(1/2 + b) and γ = 2b − ln(10 ln N)/ln N.
    let (ln_n, mut bounded) = ((n as f64).ln(), 0);
    for (r, bound) in
        remaining.iter().zip(column(&timeline, "lemma3_bound")).filter(|(_, it)| !it.is_empty())
    {
        let gamma = 2.0 * (r.ln() / ln_n - 0.5) - (10.0 * ln_n).ln() / ln_n;
        assert_eq!(bound.parse(), Ok((d * (-gamma * ln_n).exp()).floor()));
        bounded += 1;
    }
    assert!(bounded > 2 && lemma4[0] == 0.0 && lemma4.is_sorted() && n1.last() < lemma4.last());
    // Lemma 4's curve, as the sum of each rectangle's chance to overflow.
    let size = n as f64;
    let early_phase_ends = 2.0 * size.powf(0.75) * (2.0 * d / size.sqrt() * ln_n).sqrt();
    let chance = |r: f64| match r {
        _ if r > early_phase_ends => 0.0,
        _ if r <= size.sqrt() * (10.0 * size).ln() => 1.0,
        _ => 10.0 * size * ln_n / r.min(size.powf(0.75)).powi(2),
    };
    for (&r, bound) in remaining.iter().zip(&lemma4) {
        let sum: f64 = (r as usize + 1..=n).map(|r| chance(r as f64)).sum();
        assert!((bound - sum).abs() < 2.0, "{bound} for {sum} when {r} remain");
    }
    folder.refuses("pack --n 100 --algo shelf --timeline t.csv", &["--timeline", "--algo a"]);
}
