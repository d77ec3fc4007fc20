//! How advice names a setting.

/// Where the advice is read, and so how a setting is changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    #[cfg(feature = "cli")]
    Command,
    Page,
}

impl Audience {
    /// How to say where some fields stand. Each is written as `from=src`.
    pub(super) fn fields(self, settings: &[String]) -> String {
        match self {
            Audience::Page => format!("`{}` as Fields, under Settings", settings.join(" ")),
            #[cfg(feature = "cli")]
            Audience::Command => format!("`--field {}`", settings.join(" --field ")),
        }
    }

    /// How to check one participant's log.
    pub(super) fn participant(self, name: &str) -> String {
        match self {
            Audience::Page => format!("choose {name} as Log of, under Settings"),
            #[cfg(feature = "cli")]
            Audience::Command => format!(
                "add `--participant {}`",
                crate::syntax::lexer::quote_participant(name)
            ),
        }
    }

    /// How to trust only each sender's order.
    pub(super) fn order(self) -> &'static str {
        match self {
            Audience::Page => "choose each sender's own as Order, under Settings",
            #[cfg(feature = "cli")]
            Audience::Command => "add `--order sender`",
        }
    }
}
