//! The parts of the page. Each gets what it shows as props, and sends messages back.

mod alerts;
mod dialogs;
mod divider;
mod documents;
mod editor_pane;
mod findings;
mod footer;
mod header;
mod stage;
mod teaching;
mod verdict;
mod viewport;
mod widgets;

pub use alerts::{Alerts, Toast};
pub use dialogs::{Export, Modal, Share, SyntaxSheet};
pub use divider::Divider;
pub use documents::{Documents, Shelf};
pub use editor_pane::{EditorPane, SourceBar};
pub use findings::Findings;
pub use header::Header;
pub use stage::Stage;
pub use teaching::Teaching;
