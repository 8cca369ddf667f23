//! The system's file dialog, behind a function that tests replace.

use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(super) struct Request {
    pub title: String,
    pub is_saving: bool,
    /// The first is added to a name that has none.
    pub extensions: Vec<String>,
    pub folder: PathBuf,
    pub name: String,
}

/// Blocks. It gives nothing both when the user cancels and when there is no dialog to show.
pub(super) type Picker = Arc<dyn Fn(&Request) -> Option<PathBuf> + Send + Sync>;

pub(super) fn system_dialog(request: &Request) -> Option<PathBuf> {
    let dialog = rfd::FileDialog::new()
        .set_title(&request.title)
        .set_directory(&request.folder)
        .add_filter(request.extensions.join(", "), &request.extensions);
    if request.is_saving {
        dialog.set_file_name(&request.name).save_file()
    } else {
        dialog.add_filter("*", &["*"]).pick_file()
    }
}
