//! Work off the UI thread.

use std::sync::mpsc::{Receiver, TryRecvError, channel};

pub(super) struct Task<T>(Receiver<T>);

pub(super) enum Poll<T> {
    Running,
    Done(T),
    /// The thread ended without an answer.
    Lost,
}

impl<T: Send + 'static> Task<T> {
    /// The window is woken when the work is done.
    pub fn spawn(ctx: &egui::Context, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let ((sender, receiver), ctx) = (channel(), ctx.clone());
        std::thread::spawn(move || {
            // Nobody may be waiting any more.
            let _ = sender.send(work());
            ctx.request_repaint();
        });
        Self(receiver)
    }

    pub fn poll(&self) -> Poll<T> {
        match self.0.try_recv() {
            Ok(value) => Poll::Done(value),
            Err(TryRecvError::Empty) => Poll::Running,
            Err(TryRecvError::Disconnected) => Poll::Lost,
        }
    }
}

/// A result that follows the job. While it is being worked out again, the last one stays on screen.
pub(super) struct Derived<T> {
    value: Option<T>,
    /// Of the job that the value, or the running task, is for.
    revision: Option<u64>,
    task: Option<Task<T>>,
    is_current: bool,
}

impl<T> Default for Derived<T> {
    fn default() -> Self {
        Self { value: None, revision: None, task: None, is_current: false }
    }
}

impl<T: Send + 'static> Derived<T> {
    /// `prepare` is called only when there is work to start, and only one piece of work runs at a time.
    pub fn update<F: FnOnce() -> T + Send + 'static>(
        &mut self,
        ctx: &egui::Context,
        revision: u64,
        prepare: impl FnOnce() -> F,
    ) {
        match self.task.as_ref().map(Task::poll) {
            Some(Poll::Done(value)) => (self.value, self.task) = (Some(value), None),
            Some(Poll::Lost) => (self.value, self.task) = (None, None),
            Some(Poll::Running) | None => {}
        }
        if self.task.is_none() && self.revision != Some(revision) {
            (self.revision, self.task) = (Some(revision), Some(Task::spawn(ctx, prepare())));
        }
        self.is_current = self.task.is_none();
    }

    pub fn latest(&self) -> Option<&T> {
        self.value.as_ref()
    }

    #[cfg(test)]
    pub fn is_running(&self) -> bool {
        self.task.is_some()
    }

    /// Only a current result may be applied or exported.
    pub fn is_current(&self) -> bool {
        self.is_current
    }
}
