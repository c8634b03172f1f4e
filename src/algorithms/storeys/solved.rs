//! The first storey's linear program is the same in every trial of a cell, so it is solved once.
//!
//! A solution is found by its whole program, and depends on nothing else. So what is remembered
//! changes only the time that a trial takes.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use crate::algorithms::shared::cutting_stock::{CuttingStock, Solution};
use crate::support::error::Result;
use crate::support::lock::locked;
use crate::support::monitor::Progress;

/// Each takes from a few kilobytes to about a hundred.
const REMEMBERED: usize = 256;

/// Locked while it is solved, so that other threads wait for the answer.
type Answer = Arc<Mutex<Option<Arc<Solution>>>>;

static RECENT: Mutex<VecDeque<(CuttingStock, Answer)>> = Mutex::new(VecDeque::new());

pub(super) fn solve_once(stock: &CuttingStock, progress: Progress) -> Result<Arc<Solution>> {
    let answer = answer_to(stock);
    let mut answer = locked(&answer);
    match &*answer {
        Some(solution) => Ok(solution.clone()),
        None => Ok(answer.insert(Arc::new(stock.solve(progress)?)).clone()),
    }
}

fn answer_to(stock: &CuttingStock) -> Answer {
    let mut recent = locked(&RECENT);
    if let Some((_, answer)) = recent.iter().find(|(other, _)| other == stock) {
        return answer.clone();
    }
    recent.truncate(REMEMBERED - 1);
    recent.push_front((stock.clone(), Answer::default()));
    recent[0].1.clone()
}
