//! The quirks of each terminal that was run, as measured or as read in its source.

use super::Quirks;
use super::behaviours::*;
use super::table::{Release, Version};

/// What Ghostty, kitty, VTE and xterm.js have in common.
fn rewrapping() -> Quirks {
    Quirks {
        reflow: Reflow::RewrapsPredictably,
        trailing_blanks: TrailingBlanks::Printed,
        pending_wrap: PendingWrap::Ended,
        has_narrow_replacement: true,
        hidden_resize: HiddenResize::AtOnce,
        line_edit_column: LineEditColumn::First,
        deleted_first_row: DeletedFirstRow::Dropped,
        has_pen_stack: Some(false),
        has_column_index: Some(false),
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
        deleted_first_row: DeletedFirstRow::GoesIntoHistory,
        reads_split_frames: true,
        lacks_kitty_images: true,
        lacks_screen_modes: &[47, 1047, 1048],
        lacks_rare_sequences: true,
        lacks_newline_mode: true,
        ignores_c1_bytes: true,
        margin_stop: MarginStop::InOriginMode,
        origin_drift: OriginDrift::RowMoves,
        reports_absolute_position: true,
        origin_reset_keeps_cursor: true,
        alignment_test: AlignmentTest::OnlyFills,
        line_edit_column: LineEditColumn::Kept,
        back_tab_needs_stop: true,
        restores_link: true,
        restored_charsets: RestoredCharsets::Designations,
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

pub fn kitty(release: Release) -> Quirks {
    let is_older = release.is_before(Version::new(0, 39));
    let is_known = matches!(release, Release::Known(_));
    Quirks {
        reflow_spares_history: is_older,
        reflow_nudges_cursor: is_older,
        reflow_holds_cursor_row: !is_older,
        reads_frames_at_once: !is_older,
        // `draw_control_char` in `screen.c`. The change log has it under 0.34.
        tab_wraps: !release.is_before(Version::new(0, 34)),
        // `dispatch_csi` in `vt-parser.c` of 0.41 still reports DECSTR as unknown.
        soft_reset: if is_known { SoftReset::Ignored } else { SoftReset::Resets },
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
        margin_stop: MarginStop::FromInside,
        full_reset: FullReset::PrimaryOnly,
        stray_character_ends_sequence: true,
        ..rewrapping()
    }
}

pub fn vte(release: Release) -> Quirks {
    let shared = Quirks {
        repeat: Repeat::AdjacentToEdge,
        column_mode: ColumnMode::Resizes,
        needless_screen_switch_homes: true,
        reentry: Reentry::SavesAndClears,
        alignment_test_keeps_wraps: true,
        takes_zero_for_none: b"I",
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
    };
    match release {
        _ if release.is_before(Version::new(0, 76)) => Quirks {
            saved_wrap: SavedWrap::Forgotten,
            erased_wrap: ErasedWrap::KeptToEnd,
            alignment_test: AlignmentTest::OnlyFills,
            bad_margins: BadMargins::Reset,
            zero_lines_only_return_carriage: true,
            scroll_up_spares_history: true,
            ..shared
        },
        // With side margins came `scroll_text_up` in `vte.cc`, by which DL and SU feed history.
        Release::Known(_) => Quirks {
            deleted_first_row: DeletedFirstRow::GoesIntoHistory,
            saved_wrap: SavedWrap::Restored,
            erased_wrap: ErasedWrap::KeptOnlyToEnd,
            bad_margins: BadMargins::IgnoredAsIsZero,
            has_column_index: Some(true),
            ..shared
        },
        // These quirks changed in 0.76, so nothing is assumed of them in a release that is unknown.
        Release::Newer | Release::Unsaid => {
            Quirks { deleted_first_row: DeletedFirstRow::Unknown, has_column_index: None, ..shared }
        }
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
        lone_marks: LoneMarks::TakeRoom,
        origin_drift: OriginDrift::AllMoves,
        restored_charsets: RestoredCharsets::CurrentSet,
        reentry: Reentry::SavesCursor,
        measures_by_character: true,
        // The default length of xterm.js's history, and of VS Code's.
        saved_cursor_follows_text: Some(1000),
        ..rewrapping()
    }
}

pub fn wezterm() -> Quirks {
    Quirks {
        reflow: Reflow::RewrapsWhole,
        rows_below: RowsBelow::Kept,
        reflow_lifts_cursor: true,
        has_column_index: Some(false),
        pending_wrap: PendingWrap::KeptByEdits,
        hidden_resize: HiddenResize::AtOnce,
        saved_wrap: SavedWrap::Restored,
        erased_wrap: ErasedWrap::Kept,
        wide_at_edge: WideAtEdge::SticksOut,
        repeat: Repeat::CellOnLeft,
        soft_reset: SoftReset::AlsoLeavesAlternate,
        column_mode: ColumnMode::OnlyClears,
        line_edit_column: LineEditColumn::Kept,
        deleted_first_row: DeletedFirstRow::GoesIntoHistory,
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
        deleted_first_row: DeletedFirstRow::Dropped,
        full_reset: FullReset::ShownOnly,
        trailing_blanks: TrailingBlanks::EverPrinted,
        hidden_resize: HiddenResize::OnReturn,
        erased_row_starts_line: true,
        margins_home_to_corner: true,
        line_edit_column: LineEditColumn::Kept,
        backspace_follows_wrap: true,
        saved_slots: SavedSlots::PerSequence,
        long_inserts_keep_text: true,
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

pub fn xterm(release: Release) -> Quirks {
    Quirks {
        repeat: Repeat::Adjacent,
        column_mode: ColumnMode::Resizes,
        needless_screen_switch_homes: true,
        reentry: Reentry::SavesAndClears,
        deleted_first_row: DeletedFirstRow::GoesIntoHistory,
        reflow: Reflow::Truncates,
        mode_saving: ModeSaving::ByNumber,
        has_pen_stack: Some(true),
        lacks_sized_text: true,
        lacks_kitty_images: true,
        ignores_unknown_sgr: true,
        view_jump: ViewJump::While1010IsSet,
        has_memory_lock: true,
        reverse_wrap: match release {
            Release::Unsaid => ReverseWrap::Unknown,
            _ if release.is_before(Version::new(383, 0)) => ReverseWrap::Anywhere,
            _ => ReverseWrap::WithinLine,
        },
        has_column_index: Some(true),
        has_tab_wrap_mode: true,
        status_line_needs_type: true,
        line_edit_column: LineEditColumn::First,
        pending_wrap: PendingWrap::Ended,
        ..Quirks::default()
    }
}

/// From `state.c` and `screen.c` of libvterm 0.3.3. Whether it rewraps is up to the program that
/// embeds it, and no query reveals that.
pub fn libvterm() -> Quirks {
    Quirks {
        reflow: Reflow::Optional,
        wide_at_edge: WideAtEdge::AlwaysWraps,
        reflow_moves_whole_lines: true,
        reflow_spares_history: true,
        trailing_blanks: TrailingBlanks::Printed,
        rows_below: RowsBelow::Kept,
        deleted_first_row: DeletedFirstRow::GoesIntoHistory,
        erase_below_never_clears: true,
        pending_wrap: PendingWrap::KeptInPlace,
        saved_wrap: SavedWrap::KeptInPlace,
        erased_wrap: ErasedWrap::KeptOverLastCell,
        margin_stop: MarginStop::InOriginMode,
        bad_margins: BadMargins::ResetIfEmpty,
        char_edits_need_margins: true,
        always_sets_side_margins: true,
        line_edit_column: LineEditColumn::Kept,
        saved_slots: SavedSlots::One,
        restored_origin: RestoredOrigin::Kept,
        restored_charsets: RestoredCharsets::None,
        reports_absolute_position: true,
        lacks_screen_modes: &[47],
        lacks_sequences: b"u",
        alternate_entry: AlternateEntry::Clears,
        reentry: Reentry::SavesAndClears,
        needless_screen_switch_homes: true,
        full_reset: FullReset::ShownOnly,
        reset_keeps_last_char: true,
        alignment_test: AlignmentTest::OnlyFills,
        alignment_test_keeps_wraps: true,
        column_mode: ColumnMode::Ignored,
        repeat: Repeat::OverRow,
        lone_marks: LoneMarks::JoinLastPrinted,
        measures_by_character: true,
        mode_saving: ModeSaving::None,
        has_pen_stack: Some(false),
        has_column_index: Some(false),
        reads_split_frames: true,
        reads_frames_at_once: true,
        lacks_kitty_images: true,
        lacks_sized_text: true,
        lacks_other_protocols: true,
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
