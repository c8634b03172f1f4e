//! Requests that the system cannot hold.

use crate::support::Folder;

#[test]
fn too_little_memory_is_a_clear_error() {
    let folder = Folder::new();
    folder.write("many.csv", "w,h,copies\n0.5,0.5,1e7\n");
    folder.write("few.csv", "w,h,copies\n0.1,0.500000001,50\n0.3,1,50\n");
    for command in [
        "sweep --n 1e8 --algo offline --out a.csv",
        "pack many.csv --out p.csv",
        "pack --n 1e8 --algo shelf",
        "sweep --algo storeys --n 1e9 --widths uniform:0:0.001 --out a.csv",
        "sweep --algo storeys --n 1e6 --k 1e6 --widths uniform:0:0.1 --out a.csv",
        "pack --algo storeys --n 100 --k 1e7",
        "pack few.csv --algo storeys --k 1e7",
        "sweep --algo shelf --n 2e7 --widths uniform:0.6:1 --heights grid:1 --out a.csv",
    ] {
        folder
            .shell(&format!("ulimit -v 1000000; exec \"$0\" {command}"))
            .exits(1)
            .says(&["needs about", "MB of memory"]);
    }
}

#[test]
fn the_lower_bound_of_nearly_equal_widths_is_exact_in_little_memory() {
    let (folder, plan) =
        (Folder::new(), "--algo lower-bound --n 3e7 --k 1 --widths uniform:0.499:0.501");
    let ran = folder.shell(&format!("ulimit -v 700000; exec \"$0\" pack {plan} --format json"));
    // The figure that sorting all the rectangles gives.
    assert_eq!(ran.exits(0).json()["s_sp"], 3020.4113118162663);
}
