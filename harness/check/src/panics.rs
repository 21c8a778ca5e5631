//! A panic in one program's check is a fault to report, and no reason to lose a night's campaign.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, or gives the message that it panicked with. What `work` was changing must then be thrown away.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let outer = CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHING.set(outer);
    result.map_err(|payload| match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(payload) => payload.downcast_ref::<&str>().copied().unwrap_or("no message").to_owned(),
    })
}

/// Lets Rust print only the first of the panics that [`catch_panic`] reports: minimising one repeats it hundreds of
/// times. This sets the process's panic hook, so it is for `main` to call.
pub fn silence_caught_panics() {
    let (print, printed) = (panic::take_hook(), AtomicBool::new(false));
    panic::set_hook(Box::new(move |info| {
        if !CATCHING.get() || !printed.swap(true, Ordering::Relaxed) {
            print(info);
        }
    }));
}
