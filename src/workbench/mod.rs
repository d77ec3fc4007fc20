//! The page without a browser: links, documents, and the state machines that change them.

pub mod annotation;
pub mod backup;
pub mod camera;

pub mod checking;
mod claiming;
pub mod completion;
pub mod editing;
pub mod effect;
pub mod highlight;
pub mod library;
pub mod link;
pub mod message;
pub mod navigation;
pub mod page;
pub mod protocol;
#[cfg(any(test, feature = "web"))]
pub mod qr_code;
mod queue;
pub mod reading;
pub mod renaming;
pub mod responder;
pub mod saved;
pub mod side_layout;
pub mod stepping;
pub mod storage;
pub mod telling;
pub mod work;

#[cfg(test)]
mod robustness;
