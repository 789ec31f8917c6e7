//! The behaviours on which terminals differ.

use super::behaviours::*;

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
    /// A resize brings a cursor that is beyond its row's text back to the last character, and then
    /// moves it a column on unless it is in the first: `rewrap_inner` in `rewrap.h` of kitty 0.26.
    pub reflow_nudges_cursor: bool,
    /// A resize takes a blank row for text if a cursor is in its first column:
    /// `preserve_blank_output_start_line` in `screen.c` of kitty 0.41.
    pub reflow_holds_cursor_row: bool,
    /// A resize keeps no part of a line that does not fit, and fills the room with rows from history.
    /// It also lifts the cursor onto a full row above: `resize_buffer` in libvterm's `screen.c`.
    pub reflow_moves_whole_lines: bool,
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
    pub deleted_first_row: DeletedFirstRow,
    /// What SU scrolls off the top is known not to go into history.
    pub scroll_up_spares_history: bool,
    /// Clearing the screen moves every row that was ever used into history, blank ones too.
    pub clear_saves_blank_rows: bool,
    /// Erasing down from the first cell is never taken for clearing the screen.
    pub erase_below_never_clears: bool,
    /// `ESC k` starts a string, and in `DCS tmux;` a doubled escape does not end one.
    pub has_multiplexer_strings: bool,
    /// A synchronized frame's first sequence is understood even if a read splits it.
    pub reads_split_frames: bool,
    /// It acts on what is in a synchronized frame at once, and at most waits with showing it:
    /// `screen_pause_rendering` in `screen.c` of kitty 0.41.
    pub reads_frames_at_once: bool,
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
    /// Those of modes 47, 1047 and 1048 that it ignores.
    pub lacks_screen_modes: &'static [u16],
    /// It ignores side margins, DECSTR, most character sets, selective and rectangular edits,
    /// line sizes, column shifts, and the extensions that move rows to and from history.
    pub lacks_rare_sequences: bool,
    pub lacks_newline_mode: bool,
    pub reverse_wrap: ReverseWrap,
    /// Whether it knows DECBI and DECFI. One that does shifts columns exactly as xterm does.
    pub has_column_index: Option<bool>,
    /// Mode 41 makes a tab at a pending wrap start the next row: `TabNext` in xterm's `tabs.c`.
    pub has_tab_wrap_mode: bool,
    /// DECSASD diverts output only once DECSSDT has asked for a status line that a program can write
    /// to: `update_status_line` in xterm's `charproc.c`.
    pub status_line_needs_type: bool,
    /// Erasing history clears the screen too.
    pub erase_history_clears_screen: bool,
    /// `ESC l` moves the top margin to the cursor's row, and `ESC m` to the first.
    pub has_memory_lock: bool,
    /// Lone bytes from 0x80 to 0x9f show nothing.
    pub ignores_c1_bytes: bool,
    pub margin_stop: MarginStop,
    pub origin_drift: OriginDrift,
    /// The cursor's position is reported from the screen's corner even in origin mode.
    pub reports_absolute_position: bool,
    pub origin_reset_keeps_cursor: bool,
    pub alignment_test: AlignmentTest,
    /// DECALN fills the cells of a row and leaves its wrap: `DECALN` in VTE's `vteseq.cc`.
    pub alignment_test_keeps_wraps: bool,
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
    /// DECRC restores the link.
    pub restores_link: bool,
    pub restored_charsets: RestoredCharsets,
    /// DECRC restores autowrap.
    pub restores_autowrap: bool,
    pub restored_origin: RestoredOrigin,
    pub alternate_entry: AlternateEntry,
    /// Resetting mode 1049 on the primary screen does not restore the cursor.
    pub ignores_needless_screen_switch: bool,
    /// Where it does restore it and none was saved, the cursor is known to go home.
    pub needless_screen_switch_homes: bool,
    pub reentry: Reentry,
    pub full_reset: FullReset,
    pub saved_slots: SavedSlots,
    /// `CSI s` is DECSLRM whatever mode 69 is, so it homes the cursor and saves nothing: `on_csi` in
    /// libvterm's `state.c`.
    pub always_sets_side_margins: bool,
    /// Each screen has its own margins, and the alternate one starts with none.
    pub margins_are_per_screen: bool,
    pub bad_margins: BadMargins,
    /// Setting margins takes the cursor to the screen's first cell, even in origin mode.
    pub margins_home_to_corner: bool,
    /// Outside the margins, inserting or deleting lines moves all rows from the cursor's down.
    pub line_edits_leave_margins: bool,
    /// Outside the margins, inserting or deleting characters does nothing: `on_csi` in libvterm's
    /// `state.c`.
    pub char_edits_need_margins: bool,
    /// An insert blanks only the places that something has moved away from, so a long one leaves text
    /// in its gap: `grid_view_insert_cells` and `grid_view_insert_lines` in tmux's `grid-view.c`.
    pub long_inserts_keep_text: bool,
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
    pub lone_marks: LoneMarks,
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
