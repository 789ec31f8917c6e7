//! The choices for the quirks that are about moving, saving and restoring the cursor.

/// Where a relative move up or down stops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MarginStop {
    /// At the margin that lies ahead: `CursorUp` and `CursorDown` in xterm's `cursor.c`.
    #[default]
    Ahead,
    /// Only a cursor that starts between the margins stops at them: `screen_cursor_up` in kitty's
    /// `screen.c`.
    FromInside,
    /// At the margins in origin mode, and otherwise at the screen's edge.
    InOriginMode,
}

/// Which relative moves add the top margin to the cursor's row in origin mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OriginDrift {
    #[default]
    None,
    /// Those up and down, and naming a column.
    RowMoves,
    /// Those, and CUF and CUB: `_moveCursor` in xterm.js's `InputHandler.ts`.
    AllMoves,
}

/// Where DECSC and mode 1049 save the cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SavedSlots {
    /// Each screen has one slot for both.
    #[default]
    PerScreen,
    /// Each of the two has one slot for both screens, and that of mode 1049 holds no character sets:
    /// `screen_alternate_on` in tmux's `screen.c`.
    PerSequence,
    /// There is one for everything: `savecursor` in libvterm's `state.c`.
    One,
}

/// What DECRC restores of the character sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RestoredCharsets {
    #[default]
    All,
    /// Which sets are designated, and not the shift.
    Designations,
    /// Only the set that text is taken from, until the next shift: `restoreCursor` in xterm.js's
    /// `InputHandler.ts`.
    CurrentSet,
    None,
}

/// Where a move to the left goes on from the left margin, in modes 45 and 1045.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ReverseWrap {
    #[default]
    Unknown,
    /// Mode 45 goes to the end of any row above, and from the top to the bottom. There is no mode
    /// 1045. `CursorBack` in `cursor.c` of xterm 379.
    Anywhere,
    /// Mode 1045 does that inside the margins, and mode 45 only follows a line that has wrapped.
    /// `CursorBack` from xterm 383 on.
    WithinLine,
}
