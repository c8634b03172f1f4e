//! Next fit, with the whole msp-sim command line:
//!
//!     cargo run --release --example next_fit -- sweep --algo a,next-fit

use msp_sim::{Definition, Method, Online, Position, Problem, Rectangle};

static NEXT_FIT: Definition = Definition {
    name: "next-fit",
    title: "Next fit",
    help: "Fills one row from left to right, then starts another on the next strip",
    colour: "#882255",
    max_n: 10_000_000_000,
    memory: |problem| 16 * problem.k(),
    method: Method::Online(|&problem| {
        Box::new(NextFit {
            problem,
            tops: vec![0; problem.k() as usize],
            next: Position::default(),
        })
    }),
};

struct NextFit {
    problem: Problem,
    /// The height of each strip.
    tops: Vec<u128>,
    /// The free end of the open row.
    next: Position,
}

impl Online for NextFit {
    fn place(&mut self, Rectangle { width, height }: Rectangle) -> Position {
        if self.next.x + width > self.problem.strip_width() {
            let strip = (self.next.strip + 1) % self.problem.k() as u32;
            self.next = Position { strip, x: 0, y: self.tops[strip as usize] };
        }
        let position = self.next;
        let top = &mut self.tops[position.strip as usize];
        *top = (position.y + u128::from(height)).max(*top);
        self.next.x += width;
        position
    }
}

fn main() -> std::process::ExitCode {
    msp_sim::run_command_line(&[&NEXT_FIT])
}
