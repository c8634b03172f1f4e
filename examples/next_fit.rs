//! Next fit, with the whole msp-sim command line:
//!
//!     cargo run --release --example next_fit -- sweep --algo a,next-fit

use msp_sim::{Definition, Method, OnlineMethod, Placer, Position, Problem, Rectangle, Result};

static NEXT_FIT: Definition = Definition {
    name: "next-fit",
    title: "Next fit",
    help: "Fills one row from left to right, then starts another on the next strip that fits",
    colour: "#882255",
    max_n: 10_000_000_000,
    memory: |problem| 16 * problem.k(),
    method: Method::CustomOnline(&NextFit),
};

struct NextFit;

impl OnlineMethod for NextFit {
    fn takes_unequal_strips(&self) -> bool {
        true
    }

    fn start(&self, &problem: &Problem) -> Result<Placer<'_>> {
        // The height of each strip, and the free end of the open row.
        let (mut tops, mut next) = (vec![0; problem.k() as usize], Position::default());
        Ok(Box::new(move |Rectangle { width, height }| {
            // This passes over the strips that are too narrow. The widest holds any rectangle.
            while next.x + width > problem.width_of(next.strip) {
                let strip = (next.strip + 1) % problem.k() as u32;
                next = Position { strip, x: 0, y: tops[strip as usize] };
            }
            let position = next;
            let top = &mut tops[position.strip as usize];
            *top = (position.y + u128::from(height)).max(*top);
            next.x += width;
            Ok(position)
        }))
    }
}

fn main() -> std::process::ExitCode {
    msp_sim::run_command_line(&[&NEXT_FIT])
}
