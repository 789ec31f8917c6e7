//! The values of the quirks that are about moving, saving and restoring the cursor.

/// Where CUU and CUD stop.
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

/// Which moves wrongly add the top margin to the cursor's row in origin mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OriginDrift {
    #[default]
    None,
    /// CUU, CUD and CHA: `move_up` and `goto_col` in Alacritty's `term/mod.rs` call `goto`, which
    /// adds the margin.
    RowMoves,
    /// As `RowMoves`, and CUF and CUB too: `_moveCursor` in xterm.js's `InputHandler.ts`.
    AllMoves,
}

/// Where DECSC and mode 1049 save the cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SavedSlots {
    /// Each screen has one slot, which DECSC and mode 1049 share.
    #[default]
    PerScreen,
    /// DECSC and mode 1049 each have one slot for both screens, and that of mode 1049 holds no
    /// character sets: `screen_alternate_on` in tmux's `screen.c`.
    PerSequence,
    /// One slot serves both sequences and both screens: `savecursor` in libvterm's `state.c`.
    One,
}

/// What DECRC restores of the character sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RestoredCharsets {
    #[default]
    All,
    /// Which sets are designated, but not which of them is shifted in.
    Designations,
    /// Only the set that text is taken from, until the next shift: `restoreCursor` in xterm.js's
    /// `InputHandler.ts`.
    CurrentSet,
    None,
}

/// Where a move left continues from the left margin under reverse wraparound, modes 45 and 1045.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ReverseWrap {
    #[default]
    Unknown,
    /// Mode 45 goes to the end of any row above, and from the top to the bottom. Mode 1045 does not
    /// exist. `CursorBack` in `cursor.c` of xterm 379.
    Anywhere,
    /// Mode 1045 is as `Anywhere` inside the margins, and mode 45 only goes back over a soft wrap.
    /// `CursorBack` from xterm 383 on.
    WithinLine,
}
