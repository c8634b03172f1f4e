//! The column `empty_room`, against the placements that `pack` writes.

use msp_sim::Kernel;

use crate::support::{Folder, column, numbers, rows_of};

#[test]
fn it_is_the_sum_over_the_containers_of_width_times_free_height_on_every_kernel() {
    let folder = Folder::new();
    for (plan, told_n) in [
        ("--n 1 --k 1", 1.0),
        ("--n 333 --k 3 --algo a1", 333.0),
        ("--n 5000 --k 7 --algo trushnikov", 5000.0),
        ("--n 70001 --k sqrt", 70001.0),
        ("--n 600000 --k 1 --d 6", 6e5),
        ("--n 600000 --k 2 --widths power:2 --heights grid:3", 6e5),
        ("--n 4000 --k 2 --order width-up", 4000.0),
        ("--n 4000 --k 2 --param forecast=1.5", 6000.0),
    ] {
        let placed = folder.ok(&format!("pack {plan} --seed 3 --out -")).out;
        for kernel in Kernel::available() {
            let rows = rows_of(&format!("{plan} --seed 3 --trials 1 --kernel {}", kernel.name()));
            let d = numbers(&rows, "d")[0];
            let mut rooms = vec![told_n / (2.0 * d); d as usize];
            for (slot, height) in column(&placed, "slot").iter().zip(numbers(&placed, "height")) {
                if let Ok(number) = slot.parse::<usize>() {
                    rooms[number - 1] -= height;
                }
            }
            let areas =
                rooms.iter().zip(1..).map(|(room, number)| room * number as f64 / (d + 1.0));
            let (expected, found) = (areas.sum::<f64>(), numbers(&rows, "empty_room")[0]);
            assert!((found - expected).abs() < 1e-12 * told_n, "{plan}: {found}, {expected}");
            assert!(found <= numbers(&rows, "container_waste")[0]);
        }
    }
}

#[test]
fn only_the_algorithms_with_the_papers_containers_have_it() {
    let rows = rows_of("--n 9 --trials 1 --algo all");
    for (algo, room) in column(&rows, "algo").into_iter().zip(column(&rows, "empty_room")) {
        assert_eq!(!room.is_empty(), ["a", "a1", "trushnikov"].contains(&algo), "{algo}");
    }
}
