//! The values of the quirks that are more than yes or no.

mod cursor;

pub use cursor::*;

/// What the function keys send.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Keymap {
    /// F1 to F4 end in a letter, as in `SS3 P`, and the rest in a tilde.
    #[default]
    Letters,
    /// All end in a tilde.
    Tildes,
    /// F1 to F5 are `CSI [ A` to `CSI [ E`, as on the Linux console.
    Brackets,
}

/// What becomes of the rows when the width changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reflow {
    #[default]
    Unknown,
    /// `Truncates` or `Rewraps`, whichever the program that embeds the terminal has chosen.
    Optional,
    Truncates,
    Rewraps,
    /// As `Rewraps`, and a line that starts in history is known to be rewrapped as a whole.
    RewrapsWhole,
    /// Rows are rewrapped exactly as ripbar predicts, so they need not turn foreign.
    RewrapsPredictably,
}

impl Reflow {
    pub fn rewraps(self) -> bool {
        !matches!(self, Self::Unknown | Self::Optional | Self::Truncates)
    }

    pub fn is_known(self) -> bool {
        !matches!(self, Self::Unknown | Self::Optional)
    }
}

/// What a resize on the alternate screen does to the primary one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HiddenResize {
    /// There may not even be an alternate screen.
    #[default]
    Unknown,
    /// The primary screen is resized as if it were shown.
    AtOnce,
    /// The primary screen is resized on the way back, which can leave alternate rows in history.
    OnReturn,
}

/// What a resize does with the rows below the cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RowsBelow {
    /// Shrinking drops them.
    #[default]
    Dropped,
    /// As `Dropped`, but the cursor keeps its screen row when a line below it splits, and so leaves
    /// its text: `_reflowSmaller` in xterm.js's `Buffer.ts`.
    SplitUnderCursor,
    /// Shrinking keeps those that hold anything, and scrolls the first rows into history.
    Kept,
    /// As `Kept`, but the cursor does not scroll with its text.
    KeptWithoutCursor,
}

impl RowsBelow {
    pub fn are_kept(self) -> bool {
        matches!(self, Self::Kept | Self::KeptWithoutCursor)
    }
}

/// When output scrolls the view from history to the bottom. ctlseqs has the switch as mode 1010.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ViewJump {
    /// Not unless the user has asked for that.
    #[default]
    Never,
    While1010IsSet,
    While1010IsReset,
}

/// In which column IL and DL leave the cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineEditColumn {
    /// xterm returns the carriage, and tmux does not.
    #[default]
    Unknown,
    First,
    Kept,
}

/// What DECALN does besides filling the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AlignmentTest {
    /// The cursor goes home, and the margins and origin mode are reset.
    #[default]
    Resets,
    OnlyHomes,
    OnlyFills,
}

/// What DECRC does about origin mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RestoredOrigin {
    #[default]
    AsSaved,
    Kept,
    /// As `Kept`, and in origin mode the restored cursor is clamped to the margins.
    Enforced,
}

/// What entering the alternate screen does to the cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AlternateEntry {
    #[default]
    Nothing,
    /// The cursor goes home, and the pen is reset.
    Homes,
    /// As `Homes`, but only for mode 1049.
    HomesIfSaved,
    /// The cursor stays, and the screen is cleared whichever mode asks for it:
    /// `vterm_state_set_termprop` in libvterm.
    Clears,
}

/// What setting mode 1049 does on the alternate screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reentry {
    #[default]
    Ignored,
    SavesCursor,
    SavesAndClears,
}

/// What resetting mode 1049 does on the primary screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NeedlessExit {
    #[default]
    RestoresIfSaved,
    /// The cursor is restored, and goes home if none was saved.
    Restores,
    Ignored,
}

/// What DECSTBM does with margins that enclose fewer than two rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BadMargins {
    #[default]
    Ignored,
    /// As `Ignored`, and so is an explicit bottom of 0, which elsewhere means the last row.
    IgnoredAsIsZero,
    /// As `Ignored`, and so is a semicolon with no bottom after it.
    IgnoredAsIsEmpty,
    /// The margins are reset to the whole screen, as they are by an explicit bottom of 0.
    Reset,
    /// As `Reset`, but a region of one row is valid: `on_csi` in libvterm's `state.c`.
    ResetIfEmpty,
}

/// What REP repeats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Repeat {
    #[default]
    LastCharacter,
    /// Only a character that comes directly before the REP.
    Adjacent,
    /// As `Adjacent`, and no more often than there are columns from the cursor on.
    AdjacentToEdge,
    /// As `AdjacentToEdge`, but only some versions repeat a non-ASCII character.
    AsciiToEdge,
    /// The cell to the left of the cursor. At the edge the cursor goes to the next row at once,
    /// with no pending wrap: `perform_csi_edit` in WezTerm's `terminalstate/mod.rs`.
    CellOnLeft,
    /// The last character, over the cells from the cursor's on and never beyond the edge. A wrap is
    /// then pending if no more than one more would fit: `on_csi` in libvterm's `state.c`.
    OverRow,
}

/// What DECSTR does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SoftReset {
    #[default]
    Resets,
    /// The primary screen is selected too: `perform_device` in WezTerm's `terminalstate/mod.rs`.
    AlsoLeavesAlternate,
    Ignored,
}

/// What becomes of a wide character in the last column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WideAtEdge {
    #[default]
    Wraps,
    /// It wraps even if autowrap is off: `on_text` in libvterm's `state.c`.
    AlwaysWraps,
    /// A blank is printed in its place before it wraps: `input` in Alacritty's `term/mod.rs`.
    Pads,
    /// It stays there, half out of sight.
    SticksOut,
}

/// What DECCOLM does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ColumnMode {
    /// As `Resizes`, but the screen may be cleared even without mode 40.
    #[default]
    Unknown,
    Ignored,
    /// The screen is cleared whatever mode 40 is, and the width never changes.
    OnlyClears,
    /// As `OnlyClears`, but resetting DECCOLM does nothing.
    ClearsWhenSet,
    /// If mode 40 allows it, the screen is cleared and a window of 80 or 132 columns is requested.
    Resizes,
    /// As `Resizes`, but the rows are rewrapped first, and no SIGWINCH tells of the new width.
    ResizesSilently,
}

/// Which blanks at the end of a row count when it is rewrapped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TrailingBlanks {
    #[default]
    Unknown,
    /// Blanks with a colour, or an attribute that shows on a blank.
    Styled,
    /// Spaces that were printed, but not erased cells.
    Printed,
    /// As `Printed`, even if they have been erased since, unless the whole row was.
    EverPrinted,
}

/// What becomes of a pending wrap at a line feed, a move to the left, or an edit such as ICH.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PendingWrap {
    /// xterm ends it, and some terminals that otherwise follow it do not.
    #[default]
    Unknown,
    Ended,
    /// The wrap outlives edits of characters, and nothing else.
    KeptByEdits,
    /// The wrap outlives whatever leaves the cursor in its cell, such as a line feed that scrolls.
    /// None arises while autowrap is off: `updatecursor` and `on_text` in libvterm's `state.c`.
    KeptInPlace,
    /// Only a cursor move ends the wrap. It even outlives a change of DECAWM.
    Kept,
    /// The cursor counts as past the last column. So edits find nothing there, and a tab or the
    /// first step to the left ends on that column.
    PastEdge,
    /// As `PastEdge`, but the cursor stays past the edge after a line feed, a tab or VPA.
    StaysPastEdge,
}

/// What DECRC makes of a wrap that was pending when the cursor was saved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SavedWrap {
    /// xterm restores it, and tmux and VTE do not.
    #[default]
    Unknown,
    Restored,
    Forgotten,
    /// DECSC does not save the wrap. One that is pending at DECRC stays unless the cursor moves.
    KeptInPlace,
}

/// What EL and ED make of a pending wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ErasedWrap {
    #[default]
    Unknown,
    Kept,
    /// EL 0 keeps the wrap. EL 1, ED 0 and ED 1 end it.
    KeptToEnd,
    /// As `KeptToEnd`, but EL 2 ends it too: `clear_current_line` in VTE's `vteseq.cc`.
    KeptOnlyToEnd,
    /// The wrap is kept, and the last cell is erased as the cursor's.
    KeptOverLastCell,
    /// The wrap ends, and the last cell is erased as the cursor's.
    Ended,
}

impl ErasedWrap {
    pub fn is_kept_to_end(self) -> bool {
        matches!(self, Self::KeptToEnd | Self::KeptOnlyToEnd)
    }
}

/// What XTSAVE and XTRESTORE do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ModeSaving {
    /// They work on the modes that they name, or without a parameter on a set of the usual ones, as
    /// in kitty. An unknown terminal is made to behave so.
    #[default]
    Any,
    /// They work only on the modes that they name.
    ByNumber,
    None,
}

/// The sequence with which the terminal shows a desktop notification.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notification {
    #[default]
    Bell,
    /// iTerm2's `OSC 9 ; text`, which has no title.
    Osc9,
    /// kitty's protocol, from its page "Desktop notifications".
    Osc99,
    /// `OSC 777 ; notify ; title ; body`.
    Osc777,
}

/// What becomes of the primary screen's first row when DL deletes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DeletedFirstRow {
    /// Either of the others may hold, so what ripbar sends must be right for both.
    #[default]
    Unknown,
    Dropped,
    GoesIntoHistory,
}

/// Which screens RIS clears, and what becomes of the alternate one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FullReset {
    /// The terminal returns to the primary screen, and both are cleared.
    #[default]
    BothScreens,
    /// The terminal returns to the primary screen, and the alternate one keeps its text:
    /// `screen_reset` in kitty's `screen.c`.
    PrimaryOnly,
    /// Only the screen that is shown is cleared, and it stays shown: `screen_write_reset` in tmux
    /// 3.3 and 3.5, and `vterm_state_reset` in libvterm.
    ShownOnly,
}

/// What becomes of a combining mark that does not come directly after text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LoneMarks {
    /// The mark joins the character before the cursor.
    #[default]
    Join,
    TakeRoom,
    /// The mark joins only the character that was printed last: `on_text` in libvterm's `state.c`.
    JoinLastPrinted,
}
