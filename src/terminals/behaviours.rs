//! The choices for each quirk that has more than two.

mod cursor;

pub use cursor::*;

/// How function keys are spelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Keymap {
    /// F1 to F4 end in a letter, and the rest in a tilde.
    #[default]
    Letters,
    Tildes,
    /// F1 to F5 have a second bracket.
    Brackets,
}

/// What becomes of the rows when the width changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reflow {
    #[default]
    Unknown,
    /// As `Truncates` or as `Rewraps`, as the program that embeds the terminal has chosen.
    Optional,
    Truncates,
    Rewraps,
    /// As `Rewraps`, and a line that starts in history is known to be rewrapped as a whole.
    RewrapsWhole,
    /// They are rewrapped exactly as ripbar predicts.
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
    /// It is resized like a shown one.
    AtOnce,
    /// It is resized on the way back, which can leave rows of the alternate one in history.
    OnReturn,
}

/// What a resize does with the rows below the cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RowsBelow {
    /// Shrinking drops them.
    #[default]
    Dropped,
    /// As `Dropped`, and the cursor keeps its height when one of them splits, so it leaves its text.
    SplitUnderCursor,
    /// Shrinking keeps those that hold anything, and scrolls the first rows into history.
    Kept,
    /// As `Kept`, but the cursor does not scroll with its text. The rows can be unscrolled.
    KeptWithoutCursor,
}

impl RowsBelow {
    pub fn are_kept(self) -> bool {
        matches!(self, Self::Kept | Self::KeptWithoutCursor)
    }
}

/// When output scrolls the view to the bottom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ViewJump {
    /// Not unless the user has asked for that.
    #[default]
    Never,
    While1010IsSet,
    While1010IsReset,
}

/// Where inserting or deleting lines leaves the cursor.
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
    /// It homes the cursor, and resets the margins and origin mode.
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
    /// It is kept, and holds the cursor inside the margins.
    Enforced,
}

/// What entering the alternate screen does to the cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AlternateEntry {
    #[default]
    Nothing,
    /// It goes home, and its pen is reset.
    Homes,
    /// As `Homes`, but only for mode 1049.
    HomesIfSaved,
    /// It stays, and the screen is cleared whichever mode asks: `vterm_state_set_termprop` in libvterm.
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

/// What becomes of margins that enclose less than two rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BadMargins {
    #[default]
    Ignored,
    /// So are any with a bottom of 0, which is no default there.
    IgnoredAsIsZero,
    /// So are any with a semicolon and no bottom.
    IgnoredAsIsEmpty,
    /// They are taken for none, and so are any with a bottom of 0.
    Reset,
    /// As `Reset`, but one row is enough: `on_csi` in libvterm's `state.c`.
    ResetIfEmpty,
}

/// What REP repeats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Repeat {
    #[default]
    LastCharacter,
    /// Only a character that comes directly before it.
    Adjacent,
    /// As `Adjacent`, and no more often than there are columns from the cursor on.
    AdjacentToEdge,
    /// As `AdjacentToEdge`, but beyond ASCII only in some versions.
    AsciiToEdge,
    /// The cell to the left of the cursor. At the edge it goes to the next row at once.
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
    /// A blank is printed in its place before it wraps.
    Pads,
    /// It stays there, half out of sight.
    SticksOut,
}

/// What DECCOLM does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ColumnMode {
    /// As `Resizes`, but without mode 40 it may clear the screen all the same.
    #[default]
    Unknown,
    Ignored,
    /// It clears the screen whatever mode 40 is, and never changes the width.
    OnlyClears,
    /// As `OnlyClears`, but resetting it does nothing.
    ClearsWhenSet,
    /// If mode 40 is set, it clears the screen and asks for a window of 80 or 132 columns.
    Resizes,
    /// As `Resizes`, but the window stays as it is, and no signal tells of the new width.
    ResizesSilently,
}

/// Which blanks at the end of a row count when it is rewrapped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TrailingBlanks {
    #[default]
    Unknown,
    Styled,
    Printed,
    /// As `Printed`, even if they have been erased since, unless the whole row was.
    EverPrinted,
}

/// What line feeds, moves to the left and edits of characters make of a pending wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PendingWrap {
    /// xterm ends it, and some terminals that otherwise follow it do not.
    #[default]
    Unknown,
    Ended,
    /// It outlives edits of characters, and nothing else.
    KeptByEdits,
    /// It outlives whatever leaves the cursor in its cell, such as a line feed that scrolls. None
    /// arises while autowrap is off: `updatecursor` and `on_text` in libvterm's `state.c`.
    KeptInPlace,
    /// It outlives all but moves, and changes of autowrap too.
    Kept,
    /// The cursor counts as past the last column. So edits find nothing there, and the first step to
    /// the left or a tab ends on that column.
    PastEdge,
    /// As `PastEdge`, but a line feed, a tab or naming only a row leaves it there.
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
    /// It is not saved, and a wrap that is pending stays so if the cursor does not move.
    KeptInPlace,
}

/// What erasing in the cursor's row makes of a pending wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ErasedWrap {
    #[default]
    Unknown,
    Kept,
    /// Erasing to the end of the row keeps it. Erasing up, down or to the start ends it.
    KeptToEnd,
    /// As `KeptToEnd`, and erasing the whole row ends it too: `clear_current_line` in VTE's `vteseq.cc`.
    KeptOnlyToEnd,
    /// It is kept, and the last cell counts as the cursor's.
    KeptOverLastCell,
    /// It ends, and the last cell counts as the cursor's.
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
    /// They work on the modes that they name, and with none on a set of the usual ones. An
    /// unknown terminal is made to behave so.
    #[default]
    Any,
    ByNumber,
    None,
}

/// How a terminal is asked to tell the desktop something.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notification {
    #[default]
    Bell,
    /// iTerm2's, which has no title.
    Osc9,
    /// kitty's.
    Osc99,
    Osc777,
}

/// What becomes of the primary screen's first row when DL deletes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DeletedFirstRow {
    /// ripbar's steps must be right for both of the others.
    #[default]
    Unknown,
    Dropped,
    GoesIntoHistory,
}

/// Which screens RIS clears, and what becomes of the alternate one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FullReset {
    /// It is left and cleared.
    #[default]
    BothScreens,
    /// It is left with its text on it: `screen_reset` in kitty's `screen.c`.
    PrimaryOnly,
    /// Only the screen that is shown is cleared, and it stays shown: `screen_write_reset` in tmux
    /// 3.3 and 3.5, and `vterm_state_reset` in libvterm.
    ShownOnly,
}

/// What becomes of a combining mark that does not come directly after text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LoneMarks {
    /// It joins the character before the cursor.
    #[default]
    Join,
    TakeRoom,
    /// It only joins the character that was printed last: `on_text` in libvterm's `state.c`.
    JoinLastPrinted,
}
