//! One run, from its first step to its record.

pub(super) mod key;
pub(super) mod period_run;
pub(super) mod setup;
pub(super) mod single_run;
pub(super) mod stop;
pub(super) mod time_loop;
