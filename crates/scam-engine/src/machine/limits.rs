//! Keeps count of depth and work, and finds more stack when it runs low.

use std::sync::atomic::Ordering;

use super::Machine;
use crate::config::Limits;
use crate::error::{ErrorKind, Flow, fail};
use crate::memory::{self, Charge};
use crate::value::Value;

pub(super) struct Meter {
    /// The steps left until the next check of the limits and the interrupt flag, which are too slow
    /// to test at each step.
    fuel: i64,
    /// The steps granted so far, which includes the fuel that is left.
    granted: u64,
    pub(super) depth_left: usize,
    pub(super) max_tail_calls: usize,
    /// Below this address the stack is too low to go on.
    stack_floor: usize,
    stacks: Charge,
}

impl Meter {
    pub(super) fn new(limits: &Limits) -> Meter {
        Meter {
            fuel: 0,
            granted: 0,
            depth_left: limits.depth,
            max_tail_calls: limits.depth.saturating_mul(TAIL_CALLS_PER_LEVEL),
            stack_floor: 0,
            stacks: Charge::default(),
        }
    }

    /// Counts work without checking the budget, for when the rest of the machine is borrowed.
    #[inline(always)]
    pub(super) fn owe_bytes(&mut self, bytes: usize) {
        self.fuel -= (bytes / 16) as i64;
    }
}

/// The stack that may be used between two checks: enough to parse, run and drop the tallest tree.
const RED_ZONE: usize = if cfg!(debug_assertions) { 1 << 20 } else { 256 << 10 };
const SEGMENT: usize = 8 << 20;
const FUEL: u64 = 1 << 16;
const TAIL_CALLS_PER_LEVEL: usize = 200;

impl Machine {
    /// Starts a call from outside the engine. It has a step budget of its own, and may be on any
    /// thread's stack.
    pub(crate) fn start<T>(&mut self, work: impl FnOnce(&mut Machine) -> Flow<T>) -> Flow<T> {
        (self.meter.fuel, self.meter.granted) = (0, 0);
        stacker::maybe_grow(RED_ZONE + (256 << 10), SEGMENT, || {
            self.meter.stack_floor = stack_floor();
            work(self)
        })
    }

    #[inline(always)]
    pub(crate) fn spend(&mut self, steps: usize) -> Flow {
        self.meter.fuel -= steps as i64;
        if self.meter.fuel < 0 { self.refuel() } else { Ok(()) }
    }

    #[inline(always)]
    pub(crate) fn spend_bytes(&mut self, bytes: usize) -> Flow {
        self.spend(bytes / 16)
    }

    /// Counts the work of finding a word in a list of `bytes` bytes. The rate is low, since that
    /// seldom reads much of the list, but not zero, since its words may be huge.
    #[inline(always)]
    pub(super) fn spend_seeking(&mut self, bytes: usize) -> Flow {
        self.spend(bytes / 4096)
    }

    /// Does `work` one level deeper. Every cycle in the evaluator passes through here.
    #[inline(always)]
    pub(crate) fn nested<T>(&mut self, work: impl FnOnce(&mut Machine) -> Flow<T>) -> Flow<T> {
        if !self.has_headroom() {
            return self.with_headroom(work);
        }
        self.meter.depth_left -= 1;
        let result = work(self);
        self.meter.depth_left += 1;
        result
    }

    #[cold]
    pub(super) fn endless_tail_calls<T>(&self) -> Flow<T> {
        let (calls, depth) = (self.meter.max_tail_calls, self.config.limits.depth);
        let message = if calls == depth {
            format!("recursion is too deep: the depth limit is {depth}")
        } else {
            format!(
                "recursion is too deep: {calls} tail calls in a row, with a depth limit of {depth}"
            )
        };
        fail(ErrorKind::Depth, message)
    }

    #[inline(always)]
    fn has_headroom(&self) -> bool {
        self.meter.depth_left > 0 && stack_pointer() > self.meter.stack_floor
    }

    #[cold]
    #[inline(never)]
    fn with_headroom<T>(&mut self, work: impl FnOnce(&mut Machine) -> Flow<T>) -> Flow<T> {
        let limit = self.config.limits.depth;
        if self.meter.depth_left == 0 {
            return fail(
                ErrorKind::Depth,
                format!("recursion is too deep: the depth limit is {limit}"),
            );
        }
        if memory::available() < SEGMENT {
            let depth = limit - self.meter.depth_left;
            let message =
                format!("recursion is too deep: {depth} levels have reached the memory limit");
            return fail(ErrorKind::Depth, message);
        }
        let _segment = Charge::new(SEGMENT);
        let floor = self.meter.stack_floor;
        self.meter.depth_left -= 1;
        let result = stacker::grow(SEGMENT, || {
            self.meter.stack_floor = stack_floor();
            work(self)
        });
        self.meter.depth_left += 1;
        self.meter.stack_floor = floor;
        result
    }

    #[cold]
    #[inline(never)]
    fn refuel(&mut self) -> Flow {
        if self.config.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return fail(ErrorKind::Interrupted, "interrupted");
        }
        let spent = self.meter.granted + self.meter.fuel.unsigned_abs();
        let budget = self.config.limits.steps.unwrap_or(u64::MAX);
        let Some(left) = budget.checked_sub(spent) else {
            return fail(
                ErrorKind::Steps,
                format!("evaluation takes too long: the step limit is {budget}"),
            );
        };
        self.meter.fuel = left.min(FUEL) as i64;
        self.meter.granted = spent + left.min(FUEL);
        let values = self.scope.arguments.len() + 2 * self.scope.variables.bindings();
        self.meter.stacks.set(3 * values * size_of::<Value>());
        memory::require(0)?;
        self.console.flush()
    }

    /// Notices an interrupt now, after something that may have waited.
    pub(crate) fn poll(&mut self) -> Flow {
        self.meter.granted -= self.meter.fuel.max(0).unsigned_abs();
        self.meter.fuel = self.meter.fuel.min(0);
        self.refuel()
    }
}

#[inline(always)]
fn stack_pointer() -> usize {
    let local = std::mem::MaybeUninit::<u8>::uninit();
    local.as_ptr().addr()
}

fn stack_floor() -> usize {
    let remaining = stacker::remaining_stack().unwrap_or(0).min(SEGMENT);
    stack_pointer().saturating_sub(remaining) + RED_ZONE
}
