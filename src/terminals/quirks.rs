//! The behaviours on which terminals differ.

/// What a terminal is known to do. The default is for an unknown one: it is taken to follow xterm,
/// and where xterm's followers differ among themselves, the virtual screen records a doubt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Quirks {
    pub keymap: Keymap,
    pub notification: Notification,
    pub reflow: Reflow,
    pub trailing_blanks: TrailingBlanks,
    pub pending_wrap: PendingWrap,
    pub saved_wrap: SavedWrap,
    pub erased_wrap: ErasedWrap,
    pub mode_saving: ModeSaving,
    /// Restoring a mode that was never saved gives it its default.
    pub restores_unsaved_modes: bool,
    /// Whether it knows XTPUSHSGR and XTPOPSGR.
    pub has_pen_stack: Option<bool>,
    pub rows_below: RowsBelow,
    pub view_jump: ViewJump,
    pub column_mode: ColumnMode,
    /// The line that has the cursor is cut at a new width, and not rewrapped.
    pub reflow_spares_cursor_line: bool,
    /// A change of width lifts a cursor in the first column to the row above.
    pub reflow_lifts_cursor: bool,
    /// The screen is rewrapped by itself, even if its first line starts in history.
    pub reflow_spares_history: bool,
    pub hidden_resize: HiddenResize,
    /// A wrap that scrolls a region which ends above the last row becomes a line break.
    pub region_hardens_wraps: bool,
    /// Scrolling a region which ends above the last row takes much longer than scrolling all.
    pub region_slows_scrolling: bool,
    /// Inserting or deleting lines ends the wrap of every row that moves.
    pub line_edits_end_wraps: bool,
    /// Inserting lines ends the wraps of two rows that move, and scrolling down only the first's.
    pub insert_line_ends_wraps: bool,
    /// Erasing a whole row ends the wrap of the one above.
    pub erased_row_starts_line: bool,
    /// Deleting the first row is known never to move it into history.
    pub delete_line_spares_history: bool,
    /// What SU scrolls off the top is known not to go into history.
    pub scroll_up_spares_history: bool,
    /// Clearing the screen moves every row that was ever used into history, blank ones too.
    pub clear_saves_blank_rows: bool,
    /// Erasing down from the first cell is never taken for clearing the screen.
    pub erase_below_never_clears: bool,
    /// Deleting the first row moves it into history.
    pub delete_line_feeds_history: bool,
    /// `ESC k` starts a string, and in `DCS tmux;` a doubled escape does not end one.
    pub has_multiplexer_strings: bool,
    /// A synchronized frame's first sequence is understood even if a read splits it.
    pub reads_split_frames: bool,
    pub lacks_kitty_images: bool,
    pub lacks_sized_text: bool,
    /// It has no printer controller mode, and cannot be a Tektronix or a VT52.
    pub lacks_other_protocols: bool,
    /// It knows no SGR that the model does not.
    pub ignores_unknown_sgr: bool,
    /// It is always set to UTF-8, and shows U+FFFD for what is not.
    pub replaces_invalid_bytes: bool,
    /// An escape inside a sequence ends that and starts no other.
    pub swallows_stray_escape: bool,
    /// A character beyond ASCII inside a sequence ends that, and is not shown.
    pub stray_character_ends_sequence: bool,
    /// The mark at the start of a prompt goes to a new row if the cursor is inside one.
    pub prompt_starts_fresh_line: bool,
    /// It ignores modes 47, 1047 and 1048.
    pub lacks_old_screen_modes: bool,
    /// It ignores side margins, DECSTR, most character sets, selective and rectangular edits,
    /// line sizes, column shifts, and the extensions that move rows to and from history.
    pub lacks_rare_sequences: bool,
    pub lacks_newline_mode: bool,
    /// Erasing history clears the screen too.
    pub erase_history_clears_screen: bool,
    /// `ESC l` moves the top margin to the cursor's row, and `ESC m` to the first.
    pub has_memory_lock: bool,
    /// Lone bytes from 0x80 to 0x9f show nothing.
    pub ignores_c1_bytes: bool,
    /// Relative moves cross the margins, and in origin mode the top margin is added to them.
    pub moves_cross_margins: bool,
    /// The cursor's position is reported from the screen's corner even in origin mode.
    pub reports_absolute_position: bool,
    pub origin_reset_keeps_cursor: bool,
    pub alignment_test: AlignmentTest,
    pub line_edit_column: LineEditColumn,
    /// The last bytes of the sequences for which a count that is written as 0 does not stand for 1.
    pub takes_zero_for_none: &'static [u8],
    /// Inserting or deleting 0 lines returns the carriage, and does no more.
    pub zero_lines_only_return_carriage: bool,
    /// The last bytes of the common sequences that it does not know.
    pub lacks_sequences: &'static [u8],
    pub row_forward_stops_at_margin: bool,
    pub soft_reset: SoftReset,
    /// From the first column, a backspace goes to the end of a row that wraps into this one.
    pub backspace_follows_wrap: bool,
    /// A back tab stops at the first tab stop, and not at the edge.
    pub back_tab_needs_stop: bool,
    /// DECRC restores the link, and not the shift.
    pub restores_link_not_shift: bool,
    /// DECRC restores autowrap.
    pub restores_autowrap: bool,
    pub restored_origin: RestoredOrigin,
    pub alternate_entry: AlternateEntry,
    /// Resetting mode 1049 on the primary screen does not restore the cursor.
    pub ignores_needless_screen_switch: bool,
    /// Where it does restore it and none was saved, the cursor is known to go home.
    pub needless_screen_switch_homes: bool,
    pub reentry: Reentry,
    /// A full reset may not leave the alternate screen.
    pub reset_keeps_alternate: bool,
    /// Both screens share the cursor that DECSC saves, and mode 1049 saves another, with no
    /// character sets.
    pub switch_has_own_slot: bool,
    /// Each screen has its own margins, and the alternate one starts with none.
    pub margins_are_per_screen: bool,
    pub bad_margins: BadMargins,
    /// Setting margins takes the cursor to the screen's first cell, even in origin mode.
    pub margins_home_to_corner: bool,
    /// Outside the margins, inserting or deleting lines moves all rows from the cursor's down.
    pub line_edits_leave_margins: bool,
    /// Restoring a cursor that was never saved leaves the pen as it is.
    pub unsaved_cursor_keeps_pen: bool,
    /// At a pending wrap, a tab goes to the next row.
    pub tab_wraps: bool,
    /// At a pending wrap, erasing down takes the last character too.
    pub erase_below_takes_last_cell: bool,
    /// From the second row, erasing up leaves the first.
    pub erase_above_spares_first_row: bool,
    /// Deleting more characters than follow the cursor erases as many from the end of the row.
    pub delete_chars_overshoots: bool,
    /// A row's wrap is kept in its last cell, and ends only when that is written.
    pub wrap_lives_in_last_cell: bool,
    pub wide_at_edge: WideAtEdge,
    /// A cluster is as wide as its characters together, whatever joins or modifies them.
    pub measures_by_character: bool,
    /// U+FE0F is known to make a narrow emoji before it wide.
    pub selector_widens_emoji: bool,
    /// U+FFFD is known to take one column.
    pub has_narrow_replacement: bool,
    /// A combining mark with nothing before it goes on the first cell.
    pub combines_in_first_column: bool,
    /// A combining mark that does not come directly after text takes a cell of its own.
    pub lone_marks_take_room: bool,
    /// REP still has a character to repeat after a reset.
    pub reset_keeps_last_char: bool,
    pub repeat: Repeat,
    /// Rows that are scrolled in or inserted do not take the pen's background.
    pub scrolls_in_plain_rows: bool,
    /// A saved cursor goes up with its text, until history has so many rows and is full.
    pub saved_cursor_follows_text: Option<u32>,
    pub sgr_21_ends_bold: bool,
    /// Resetting one mouse mode does not end another.
    pub mouse_modes_are_separate: bool,
}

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
    Truncates,
    Rewraps,
    /// As `Rewraps`, and a line that starts in history is known to be rewrapped as a whole.
    RewrapsWhole,
    /// They are rewrapped exactly as ripbar predicts.
    RewrapsPredictably,
}

impl Reflow {
    pub fn rewraps(self) -> bool {
        !matches!(self, Self::Unknown | Self::Truncates)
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
}

/// What erasing in the cursor's row makes of a pending wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ErasedWrap {
    #[default]
    Unknown,
    Kept,
    /// Erasing to the end of the row keeps it. Erasing up, down or to the start ends it.
    KeptToEnd,
    /// It ends, and the last cell counts as the cursor's.
    Ended,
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
