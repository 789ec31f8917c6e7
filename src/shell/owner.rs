//! Whom a level of the stack stands for.

use super::{Group, Seat, ShellId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// The session's child, until a shell is seen in it.
    Child,
    Shell {
        id: ShellId,
        group: Group,
    },
    /// A shell that is known only from what comes out of a job, such as ssh.
    Far {
        job: Group,
    },
    Pane {
        pane: Option<i32>,
        client: Option<Group>,
    },
    /// The shell below, which edits a line although it has told of no end. Its hooks may be gone,
    /// or it runs `read -e`.
    Mute {
        group: Group,
    },
}

impl Owner {
    pub fn shell(self) -> Option<ShellId> {
        if let Self::Shell { id, .. } = self { Some(id) } else { None }
    }

    /// The group of a shell that can be seen among the processes.
    pub fn group(self) -> Option<Group> {
        match self {
            Self::Shell { group, .. } | Self::Mute { group } => Some(group),
            _ => None,
        }
    }

    /// The job that must have the session's terminal for the keys to get here.
    pub fn reached_by(self) -> Option<Group> {
        match self {
            Self::Far { job } => Some(job),
            Self::Pane { client, .. } => client,
            _ => None,
        }
    }

    pub fn is_pane(self) -> bool {
        matches!(self, Self::Pane { .. })
    }

    pub fn is_far(self) -> bool {
        matches!(self, Self::Far { .. })
    }

    pub fn is_mute(self) -> bool {
        matches!(self, Self::Mute { .. })
    }

    pub fn sits_in(self, seat: &Seat) -> bool {
        match (self, *seat) {
            (Self::Shell { id, .. }, Seat::Shell { id: seated, .. }) => id == seated,
            (Self::Pane { pane, .. }, Seat::Pane(seated)) => pane == seated,
            _ => false,
        }
    }
}
