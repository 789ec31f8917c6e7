//! The behaviours on which terminals differ.

use super::behaviours::*;

/// What a terminal is known to do. The default is for an unknown terminal: it is taken to follow
/// xterm, and where xterm's followers differ among themselves, the model records a doubt.
///
/// Sequences are named as in xterm's ctlseqs. `cores.rs` shows which terminal has which quirk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Quirks {
    pub keymap: Keymap,
    pub notification: Notification,
    /// `ESC k` starts a string, and in `DCS tmux;` a doubled escape does not end one.
    pub has_multiplexer_strings: bool,
    pub resize: Resizing,
    pub wrap: Wrapping,
    pub scroll: Scrolling,
    pub cursor: Moving,
    pub save: Saving,
    pub edit: Editing,
    pub text: Printing,
    pub modes: Switching,
    pub support: Support,
}

/// What a resize does to the rows and the cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Resizing {
    pub reflow: Reflow,
    pub trailing_blanks: TrailingBlanks,
    pub rows_below: RowsBelow,
    pub hidden: HiddenResize,
    /// A change of width cuts the cursor's line and does not rewrap it: `_reflowSmaller` in
    /// xterm.js's `Buffer.ts`.
    pub spares_cursor_line: bool,
    /// A change of width lifts a cursor in the first column to the row above: `rewrap_lines` in
    /// WezTerm's `screen.rs`.
    pub lifts_cursor: bool,
    /// A resize lifts the cursor onto a full row above: `resize_buffer` in libvterm's `screen.c`.
    pub lifts_onto_full_row: bool,
    /// A resize brings a cursor that is beyond its row's text back to the last character, and then
    /// moves it a column on unless it is in the first: `rewrap_inner` in `rewrap.h` of kitty 0.26.
    pub nudges_cursor: bool,
    /// After a rewrap the cursor's row is right, but its column only if that is the last.
    pub misplaces_column: bool,
    /// A resize takes a blank row for text if a cursor is in its first column:
    /// `preserve_blank_output_start_line` in `screen.c` of kitty 0.41.
    pub holds_cursor_row: bool,
    /// A resize keeps no part of a line that does not fit, and fills the room from history:
    /// `resize_buffer` in libvterm's `screen.c`.
    pub moves_whole_lines: bool,
    /// The screen is rewrapped apart from history, even if its first line starts there.
    pub spares_history: bool,
    /// The hidden screen's lines are laid out anew even if the size is the same.
    pub acts_on_same_size: bool,
    /// A resize first blanks a prompt that OSC 133 has marked, and all below it.
    pub blanks_prompt: bool,
    /// The alternate screen is rewrapped as the primary one is, and not only cut.
    pub rewraps_alternate: bool,
}

/// What happens at the right edge, and what ends a pending or a soft wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Wrapping {
    pub pending: PendingWrap,
    pub saved: SavedWrap,
    pub erased: ErasedWrap,
    pub reverse: ReverseWrap,
    pub wide_at_edge: WideAtEdge,
    /// The last cell keeps its text when a wide character skips it, so a full row stays full.
    pub keeps_skipped_cell: bool,
    /// An autowrap that scrolls a region which ends above the last row becomes a hard line break.
    pub hardened_by_region: bool,
    /// IL and DL clear the soft wrap of every row that they move.
    pub ended_by_line_edits: bool,
    /// IL clears the soft wraps of two rows that it moves, and a scroll by RI only the first's.
    pub ended_by_insert_line: bool,
    /// Erasing a whole row clears the soft wrap of the row above.
    pub ended_by_erased_row: bool,
    /// A row's soft wrap is a flag of its last cell, and ends only when that cell is written.
    pub lives_in_last_cell: bool,
    /// DECALN fills the cells of a row and leaves its soft wrap: `DECALN` in VTE's `vteseq.cc`.
    pub outlives_alignment_test: bool,
    /// At a pending wrap, HT goes to the next row: `put_tab` in Alacritty's `term/mod.rs`.
    pub taken_by_tab: bool,
    /// Mode 41 makes a tab at a pending wrap start the next row: `TabNext` in xterm's `tabs.c`.
    pub has_tab_mode: bool,
    /// From the first column, BS goes to the end of a row that wraps into the cursor's:
    /// `screen_write_backspace` in tmux's `screen-write.c`.
    pub followed_by_backspace: bool,
}

/// How rows scroll, and which of them go into history.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scrolling {
    pub deleted_first_row: DeletedFirstRow,
    pub view_jump: ViewJump,
    /// Rows that SU scrolls off the top are known not to go into history.
    pub up_spares_history: bool,
    /// Rows that scroll off a region go into history even if it starts below the first row.
    pub any_region_feeds_history: bool,
    /// ED 2 moves every row that was ever used into history, blank ones too.
    pub clear_saves_blank_rows: bool,
    /// ED 0 from the home position only erases. Other terminals may treat it as a clear.
    pub erase_below_never_clears: bool,
    /// ED 3 clears the screen as well as history.
    pub erase_history_clears_screen: bool,
    /// Scrolling a region which ends above the last row takes much longer than scrolling all.
    pub is_slow_in_region: bool,
    /// Rows that are scrolled in or inserted do not take the pen's background.
    pub adds_plain_rows: bool,
    /// `CSI n + T` brings rows back from history: kitty's "Unscrolling the screen".
    pub can_unscroll: bool,
}

/// Where the cursor goes, and the margins that stop it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moving {
    pub margin_stop: MarginStop,
    pub origin_drift: OriginDrift,
    pub bad_margins: BadMargins,
    /// CPR counts from the screen's corner even in origin mode: `device_status` in Alacritty's
    /// `term/mod.rs`.
    pub reports_absolute_position: bool,
    pub stays_at_origin_reset: bool,
    /// VPR stops at the bottom margin, as CUD does.
    pub row_forward_stops_at_margin: bool,
    /// CBT goes no further left than the first tab stop: `move_backward_tabs` in Alacritty's
    /// `term/mod.rs`.
    pub back_tab_needs_stop: bool,
    /// `CSI s` is DECSLRM and never SCOSC, whatever mode 69 is, so it homes the cursor and saves
    /// nothing: `on_csi` in libvterm's `state.c`.
    pub always_sets_side_margins: bool,
    /// Each screen has its own margins, and the alternate one starts with none.
    pub margins_are_per_screen: bool,
    /// DECSTBM takes the cursor to the screen's first cell, even in origin mode.
    pub margins_home_to_corner: bool,
}

/// What DECSC and DECRC save and restore.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Saving {
    pub slots: SavedSlots,
    pub charsets: RestoredCharsets,
    pub origin: RestoredOrigin,
    /// DECRC restores the OSC 8 hyperlink with the rest of the pen.
    pub restores_link: bool,
    /// DECRC restores DECAWM as it was at DECSC.
    pub restores_autowrap: bool,
    /// DECRC with no saved cursor leaves the pen as it is.
    pub keeps_pen_if_unsaved: bool,
    /// The saved cursor moves up with each row that enters history, until history is full at this
    /// many rows.
    pub follows_text: Option<u32>,
}

/// How inserting, deleting and erasing treat their edge cases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Editing {
    pub line_column: LineEditColumn,
    /// IL 0 and DL 0 only move the cursor to the first column.
    pub zero_lines_only_return_carriage: bool,
    /// IL and DL also work outside the margins, where they move all rows from the cursor's down.
    pub lines_leave_margins: bool,
    /// ICH and DCH do nothing outside the margins: `on_csi` in libvterm's `state.c`.
    pub chars_need_margins: bool,
    /// ICH and IL blank only the places that text has moved away from, so a long insert leaves text
    /// in its gap: `grid_view_insert_cells` and `grid_view_insert_lines` in tmux's `grid-view.c`.
    pub long_inserts_keep_text: bool,
    /// At a pending wrap, ED 0 erases the last cell: `clear_screen` in Alacritty's `term/mod.rs`.
    pub erase_below_takes_last_cell: bool,
    /// ED 1 from the second row leaves the first: `clear_screen` in Alacritty's `term/mod.rs`.
    pub erase_above_spares_first_row: bool,
    /// A DCH of more cells than follow the cursor erases that many from the end of the row, even
    /// left of the cursor: `delete_chars` in Alacritty's `term/mod.rs`.
    pub delete_chars_overshoots: bool,
}

/// How characters are decoded, measured, repeated and styled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Printing {
    pub lone_marks: LoneMarks,
    pub repeat: Repeat,
    /// REP still has a character to repeat after RIS.
    pub reset_keeps_last_char: bool,
    /// A grapheme cluster is as wide as the sum of its characters, whatever joins or modifies them.
    pub measures_by_character: bool,
    /// U+FE0F is known to make a narrow emoji before it wide.
    pub selector_widens_emoji: bool,
    /// U+FFFD is known to take one column.
    pub has_narrow_replacement: bool,
    /// In the first column, a combining mark joins the cursor's own cell: `input` in Alacritty's
    /// `term/mod.rs`.
    pub combines_in_first_column: bool,
    /// The encoding is always UTF-8, and invalid bytes show as U+FFFD.
    pub replaces_invalid_bytes: bool,
    /// Lone C1 bytes, 0x80 to 0x9f, print nothing.
    pub ignores_c1_bytes: bool,
    /// An ESC inside a sequence ends that sequence without starting another.
    pub swallows_stray_escape: bool,
    /// A non-ASCII character inside a sequence ends the sequence, and is not printed.
    pub stray_character_ends_sequence: bool,
    /// An SGR that the model does not know has no effect on the terminal either.
    pub ignores_unknown_sgr: bool,
    /// SGR 21 ends bold. In ctlseqs it is the double underline.
    pub sgr_21_ends_bold: bool,
    /// A prompt mark (OSC 133 A, L or N) starts a new row unless the cursor is in the first column.
    pub prompt_starts_fresh_line: bool,
}

/// What modes, switches of screen and resets do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Switching {
    pub alternate_entry: AlternateEntry,
    pub reentry: Reentry,
    pub needless_exit: NeedlessExit,
    pub columns: ColumnMode,
    pub full_reset: FullReset,
    pub soft_reset: SoftReset,
    pub alignment_test: AlignmentTest,
    pub saving: ModeSaving,
    /// XTRESTORE gives a mode that XTSAVE never saved its default value.
    pub restores_unsaved: bool,
    /// Resetting one mouse mode does not end another.
    pub mouse_modes_are_separate: bool,
    /// The first sequence in a synchronized update (mode 2026) is understood even if a read splits
    /// it. kitty 0.26 prints it as text.
    pub reads_split_updates: bool,
    /// Output in a synchronized update is parsed at once, and at most its display waits:
    /// `screen_pause_rendering` in `screen.c` of kitty 0.41.
    pub reads_updates_at_once: bool,
    /// DECSASD diverts output only once DECSSDT has selected a host-writable status line:
    /// `update_status_line` in xterm's `charproc.c`.
    pub status_line_needs_type: bool,
}

/// Which sequences the terminal knows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Support {
    /// Whether XTPUSHSGR and XTPOPSGR work, or `None` if that is not known.
    pub has_pen_stack: Option<bool>,
    /// Whether DECBI and DECFI work, if known. Where they do, columns shift exactly as in xterm.
    pub has_column_index: Option<bool>,
    /// Memory Lock (`ESC l`) moves the top margin to the cursor's row, and `ESC m` to the first.
    pub has_memory_lock: bool,
    /// kitty's graphics protocol, whose commands are APC strings, is ignored.
    pub lacks_apc_images: bool,
    /// OSC 66, kitty's text sizing protocol, is ignored.
    pub lacks_sized_text: bool,
    /// No sequence diverts output to a printer, a status line, or a Tektronix or VT52 mode.
    pub lacks_other_protocols: bool,
    /// What `Op::is_rare` lists is ignored: side margins, DECSTR, most character sets, selective
    /// and rectangular edits, line sizes, column shifts, reverse wrap, and the extensions that move
    /// rows to and from history.
    pub lacks_rare_sequences: bool,
    pub lacks_newline_mode: bool,
    /// Which of modes 47, 1047 and 1048 (alternate screen and saved cursor) are ignored.
    pub lacks_screen_modes: &'static [u16],
    /// The final bytes of ignored sequences: `I` is CHT, `a` HPR, `e` VPR and `u` SCORC.
    pub lacks_sequences: &'static [u8],
    /// The final bytes of the CSI sequences for which a count of 0 means none, and not 1.
    pub takes_zero_for_none: &'static [u8],
}
