//! The crate `tokio`. Waiting is not work.

pub use crate::futures::{join, pin_mut as pin};
pub use task::spawn;

pub mod task {
    pub struct JoinError(());

    pub fn spawn<F: Future>(task: F) -> impl Future<Output = Result<F::Output, JoinError>> {
        let outcome: Result<F::Output, JoinError> = crate::intrinsics::unknown(
            "a task from `tokio::spawn` can outlive the call, so its cost belongs to no run",
        );
        async move { outcome }
    }

    /// The runtime may grow its list of deferred tasks.
    pub async fn yield_now() { crate::intrinsics::allocation(1) }
}

pub mod time {
    pub use crate::time::Duration;

    pub async fn sleep(duration: Duration) {}
}
