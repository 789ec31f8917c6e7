//! What was measured on the terminals that were run.

use super::Quirks;
use super::behaviours::*;

/// What the four that follow have in common.
fn rewrapping() -> Quirks {
    Quirks {
        reflow: Reflow::RewrapsPredictably,
        trailing_blanks: TrailingBlanks::Printed,
        pending_wrap: PendingWrap::Ended,
        has_narrow_replacement: true,
        hidden_resize: HiddenResize::AtOnce,
        line_edit_column: LineEditColumn::First,
        delete_line_spares_history: true,
        has_pen_stack: Some(false),
        lacks_other_protocols: true,
        ..Quirks::default()
    }
}

pub fn alacritty() -> Quirks {
    Quirks {
        reflow: Reflow::RewrapsPredictably,
        trailing_blanks: TrailingBlanks::Styled,
        saved_wrap: SavedWrap::Restored,
        mode_saving: ModeSaving::None,
        has_pen_stack: Some(false),
        lacks_sized_text: true,
        lacks_other_protocols: true,
        ignores_unknown_sgr: true,
        replaces_invalid_bytes: true,
        hidden_resize: HiddenResize::AtOnce,
        erase_below_never_clears: true,
        delete_line_feeds_history: true,
        reads_split_frames: true,
        lacks_kitty_images: true,
        lacks_old_screen_modes: true,
        lacks_rare_sequences: true,
        lacks_newline_mode: true,
        ignores_c1_bytes: true,
        moves_cross_margins: true,
        reports_absolute_position: true,
        origin_reset_keeps_cursor: true,
        alignment_test: AlignmentTest::OnlyFills,
        line_edit_column: LineEditColumn::Kept,
        back_tab_needs_stop: true,
        restores_link_not_shift: true,
        restored_origin: RestoredOrigin::Kept,
        ignores_needless_screen_switch: true,
        pending_wrap: PendingWrap::Kept,
        erased_wrap: ErasedWrap::Kept,
        tab_wraps: true,
        erase_below_takes_last_cell: true,
        erase_above_spares_first_row: true,
        delete_chars_overshoots: true,
        wrap_lives_in_last_cell: true,
        wide_at_edge: WideAtEdge::Pads,
        measures_by_character: true,
        combines_in_first_column: true,
        column_mode: ColumnMode::OnlyClears,
        reset_keeps_last_char: true,
        sgr_21_ends_bold: true,
        mouse_modes_are_separate: true,
        ..Quirks::default()
    }
}

pub fn ghostty() -> Quirks {
    Quirks {
        saved_wrap: SavedWrap::Restored,
        erased_wrap: ErasedWrap::Ended,
        column_mode: ColumnMode::ResizesSilently,
        needless_screen_switch_homes: true,
        reentry: Reentry::SavesAndClears,
        notification: Notification::Osc777,
        mode_saving: ModeSaving::ByNumber,
        restores_unsaved_modes: true,
        lacks_sized_text: true,
        ignores_unknown_sgr: true,
        replaces_invalid_bytes: true,
        prompt_starts_fresh_line: true,
        rows_below: RowsBelow::Kept,
        line_edits_end_wraps: true,
        takes_zero_for_none: b"ILMSTe",
        soft_reset: SoftReset::Ignored,
        ..rewrapping()
    }
}

pub fn kitty() -> Quirks {
    Quirks {
        column_mode: ColumnMode::ClearsWhenSet,
        unsaved_cursor_keeps_pen: true,
        notification: Notification::Osc99,
        saved_wrap: SavedWrap::Forgotten,
        rows_below: RowsBelow::KeptWithoutCursor,
        alternate_entry: AlternateEntry::Homes,
        ignores_needless_screen_switch: true,
        erased_wrap: ErasedWrap::Kept,
        restores_unsaved_modes: true,
        erase_history_clears_screen: true,
        swallows_stray_escape: true,
        pending_wrap: PendingWrap::PastEdge,
        scrolls_in_plain_rows: true,
        restores_autowrap: true,
        selector_widens_emoji: true,
        takes_zero_for_none: b"ST",
        row_forward_stops_at_margin: true,
        stray_character_ends_sequence: true,
        ..rewrapping()
    }
}

pub fn older_kitty() -> Quirks {
    Quirks { reflow_spares_history: true, soft_reset: SoftReset::Ignored, ..kitty() }
}

pub fn vte() -> Quirks {
    Quirks {
        saved_wrap: SavedWrap::Forgotten,
        erased_wrap: ErasedWrap::KeptToEnd,
        repeat: Repeat::AdjacentToEdge,
        column_mode: ColumnMode::Resizes,
        needless_screen_switch_homes: true,
        reentry: Reentry::SavesAndClears,
        alignment_test: AlignmentTest::OnlyFills,
        bad_margins: BadMargins::Reset,
        takes_zero_for_none: b"I",
        zero_lines_only_return_carriage: true,
        lacks_sequences: b"e",
        measures_by_character: true,
        mode_saving: ModeSaving::ByNumber,
        lacks_sized_text: true,
        lacks_kitty_images: true,
        ignores_unknown_sgr: true,
        stray_character_ends_sequence: true,
        region_hardens_wraps: true,
        clear_saves_blank_rows: true,
        ..rewrapping()
    }
}

pub fn xterm_js() -> Quirks {
    Quirks {
        saved_wrap: SavedWrap::Forgotten,
        erased_wrap: ErasedWrap::Kept,
        repeat: Repeat::Adjacent,
        column_mode: ColumnMode::Ignored,
        needless_screen_switch_homes: true,
        margins_are_per_screen: true,
        mode_saving: ModeSaving::None,
        lacks_sized_text: true,
        ignores_unknown_sgr: true,
        stray_character_ends_sequence: true,
        rows_below: RowsBelow::SplitUnderCursor,
        reflow_spares_cursor_line: true,
        region_slows_scrolling: true,
        restored_origin: RestoredOrigin::Enforced,
        scroll_up_spares_history: true,
        alignment_test: AlignmentTest::OnlyHomes,
        lone_marks_take_room: true,
        reentry: Reentry::SavesCursor,
        measures_by_character: true,
        // That is its default, and VS Code's.
        saved_cursor_follows_text: Some(1000),
        ..rewrapping()
    }
}

pub fn wezterm() -> Quirks {
    Quirks {
        reflow: Reflow::RewrapsWhole,
        rows_below: RowsBelow::Kept,
        reflow_lifts_cursor: true,
        pending_wrap: PendingWrap::KeptByEdits,
        hidden_resize: HiddenResize::AtOnce,
        saved_wrap: SavedWrap::Restored,
        erased_wrap: ErasedWrap::Kept,
        wide_at_edge: WideAtEdge::SticksOut,
        repeat: Repeat::CellOnLeft,
        soft_reset: SoftReset::AlsoLeavesAlternate,
        column_mode: ColumnMode::OnlyClears,
        line_edit_column: LineEditColumn::Kept,
        delete_line_feeds_history: true,
        erase_below_never_clears: true,
        bad_margins: BadMargins::IgnoredAsIsEmpty,
        alternate_entry: AlternateEntry::HomesIfSaved,
        ignores_needless_screen_switch: true,
        mode_saving: ModeSaving::None,
        has_pen_stack: Some(false),
        notification: Notification::Osc777,
        prompt_starts_fresh_line: true,
        has_narrow_replacement: true,
        lacks_other_protocols: true,
        ..Quirks::default()
    }
}

pub fn screen() -> Quirks {
    Quirks {
        reflow: Reflow::Rewraps,
        has_multiplexer_strings: true,
        insert_line_ends_wraps: true,
        ..Quirks::default()
    }
}

pub fn tmux() -> Quirks {
    Quirks {
        reflow: Reflow::RewrapsWhole,
        pending_wrap: PendingWrap::StaysPastEdge,
        saved_wrap: SavedWrap::Forgotten,
        erased_wrap: ErasedWrap::Kept,
        repeat: Repeat::AsciiToEdge,
        column_mode: ColumnMode::OnlyClears,
        bad_margins: BadMargins::IgnoredAsIsZero,
        line_edits_leave_margins: true,
        delete_line_spares_history: true,
        reset_keeps_alternate: true,
        trailing_blanks: TrailingBlanks::EverPrinted,
        hidden_resize: HiddenResize::OnReturn,
        erased_row_starts_line: true,
        margins_home_to_corner: true,
        line_edit_column: LineEditColumn::Kept,
        backspace_follows_wrap: true,
        switch_has_own_slot: true,
        mode_saving: ModeSaving::None,
        has_pen_stack: Some(false),
        has_narrow_replacement: true,
        lacks_sequences: b"Iae",
        lacks_rare_sequences: true,
        lacks_newline_mode: true,
        lacks_other_protocols: true,
        ..screen()
    }
}

pub fn xterm() -> Quirks {
    Quirks {
        repeat: Repeat::Adjacent,
        column_mode: ColumnMode::Resizes,
        needless_screen_switch_homes: true,
        reentry: Reentry::SavesAndClears,
        delete_line_feeds_history: true,
        reflow: Reflow::Truncates,
        mode_saving: ModeSaving::ByNumber,
        has_pen_stack: Some(true),
        lacks_sized_text: true,
        lacks_kitty_images: true,
        ignores_unknown_sgr: true,
        view_jump: ViewJump::While1010IsSet,
        has_memory_lock: true,
        line_edit_column: LineEditColumn::First,
        pending_wrap: PendingWrap::Ended,
        ..Quirks::default()
    }
}

pub fn konsole() -> Quirks {
    Quirks {
        reflow: Reflow::RewrapsPredictably,
        saved_wrap: SavedWrap::Forgotten,
        mode_saving: ModeSaving::ByNumber,
        erased_wrap: ErasedWrap::Kept,
        ..Quirks::default()
    }
}

pub fn foot() -> Quirks {
    Quirks {
        notification: Notification::Osc777,
        reflow: Reflow::Rewraps,
        saved_wrap: SavedWrap::Restored,
        mode_saving: ModeSaving::ByNumber,
        has_pen_stack: Some(false),
        lacks_kitty_images: true,
        lacks_other_protocols: true,
        ignores_needless_screen_switch: true,
        ..Quirks::default()
    }
}

pub fn rxvt_unicode() -> Quirks {
    Quirks { reflow: Reflow::Rewraps, view_jump: ViewJump::While1010IsReset, ..Quirks::default() }
}
