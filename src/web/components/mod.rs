//! The parts of the page. Each gets what it shows as props, and sends messages back.

mod alerts;
mod dialogs;
mod divider;
mod documents;
mod editor_pane;
mod exercises;
mod export;
mod findings;
mod footer;
mod header;
mod offers;
mod pan_zoom;
mod protocol_menu;
mod script;
mod side;
mod stage;
mod teaching;
mod verdict;
mod viewport;
mod widgets;

pub use alerts::{Alerts, Toast};
pub use dialogs::{Modal, Share, SyntaxSheet};
pub use divider::Divider;
pub use documents::{Documents, Shelf};
pub use editor_pane::EditorPane;
pub use export::Export;
pub use findings::Findings;
pub use header::{Header, Panes};
pub use protocol_menu::ProtocolMenu;
pub use script::Script;
pub use stage::Stage;
pub use teaching::Teaching;
