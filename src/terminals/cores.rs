//! How each terminal differs from the default quirks, as measured or as read in its source.

use super::Quirks;
use super::behaviours::*;
use super::release::{Release, Version};

/// What Ghostty, kitty, VTE and xterm.js have in common.
fn rewrapping(q: &mut Quirks) {
    q.resize.reflow = Reflow::RewrapsPredictably;
    q.resize.trailing_blanks = TrailingBlanks::Printed;
    q.wrap.pending = PendingWrap::Ended;
    q.text.has_narrow_replacement = true;
    q.resize.hidden = HiddenResize::AtOnce;
    q.edit.line_column = LineEditColumn::First;
    q.scroll.deleted_first_row = DeletedFirstRow::Dropped;
    q.support.has_pen_stack = Some(false);
    q.support.has_column_index = Some(false);
    q.support.lacks_other_protocols = true;
}

pub fn alacritty(q: &mut Quirks) {
    q.resize.reflow = Reflow::RewrapsPredictably;
    q.resize.trailing_blanks = TrailingBlanks::Styled;
    q.wrap.saved = SavedWrap::Restored;
    q.modes.saving = ModeSaving::None;
    q.support.has_pen_stack = Some(false);
    q.support.lacks_sized_text = true;
    q.support.lacks_other_protocols = true;
    q.text.ignores_unknown_sgr = true;
    q.text.replaces_invalid_bytes = true;
    q.resize.hidden = HiddenResize::AtOnce;
    q.scroll.erase_below_never_clears = true;
    q.scroll.deleted_first_row = DeletedFirstRow::GoesIntoHistory;
    q.modes.reads_split_updates = true;
    q.support.lacks_apc_images = true;
    q.support.lacks_screen_modes = &[47, 1047, 1048];
    q.support.lacks_rare_sequences = true;
    q.support.lacks_newline_mode = true;
    q.text.ignores_c1_bytes = true;
    q.cursor.margin_stop = MarginStop::InOriginMode;
    q.cursor.origin_drift = OriginDrift::RowMoves;
    q.cursor.reports_absolute_position = true;
    q.cursor.stays_at_origin_reset = true;
    q.modes.alignment_test = AlignmentTest::OnlyFills;
    q.edit.line_column = LineEditColumn::Kept;
    q.cursor.back_tab_needs_stop = true;
    q.save.restores_link = true;
    q.save.charsets = RestoredCharsets::Designations;
    q.save.origin = RestoredOrigin::Kept;
    q.modes.needless_exit = NeedlessExit::Ignored;
    q.wrap.pending = PendingWrap::Kept;
    q.wrap.erased = ErasedWrap::Kept;
    q.wrap.taken_by_tab = true;
    q.edit.erase_below_takes_last_cell = true;
    q.edit.erase_above_spares_first_row = true;
    q.edit.delete_chars_overshoots = true;
    q.wrap.lives_in_last_cell = true;
    q.wrap.wide_at_edge = WideAtEdge::Pads;
    q.text.measures_by_character = true;
    q.text.combines_in_first_column = true;
    q.modes.columns = ColumnMode::OnlyClears;
    q.text.reset_keeps_last_char = true;
    q.text.sgr_21_ends_bold = true;
    q.modes.mouse_modes_are_separate = true;
}

pub fn ghostty(q: &mut Quirks) {
    rewrapping(q);
    q.wrap.saved = SavedWrap::Restored;
    q.wrap.erased = ErasedWrap::Ended;
    q.modes.columns = ColumnMode::ResizesSilently;
    q.modes.needless_exit = NeedlessExit::Restores;
    q.modes.reentry = Reentry::SavesAndClears;
    q.notification = Notification::Osc777;
    q.modes.saving = ModeSaving::ByNumber;
    q.modes.restores_unsaved = true;
    q.support.lacks_sized_text = true;
    q.text.ignores_unknown_sgr = true;
    q.text.replaces_invalid_bytes = true;
    q.text.prompt_starts_fresh_line = true;
    q.resize.rows_below = RowsBelow::Kept;
    q.wrap.ended_by_line_edits = true;
    q.support.takes_zero_for_none = b"ILMSTe";
    q.modes.soft_reset = SoftReset::Ignored;
}

pub fn kitty(q: &mut Quirks, release: Release) {
    let is_older = release.is_before(Version::new(0, 39));
    let is_known = matches!(release, Release::Known(_));
    rewrapping(q);
    q.resize.spares_history = is_older;
    q.resize.nudges_cursor = is_older;
    q.resize.holds_cursor_row = !is_older;
    q.modes.reads_updates_at_once = !is_older;
    // `draw_control_char` in `screen.c`. The change log has it under 0.34.
    q.wrap.taken_by_tab = !release.is_before(Version::new(0, 34));
    // `dispatch_csi` in `vt-parser.c` of 0.41 still reports DECSTR as unknown.
    q.modes.soft_reset = if is_known { SoftReset::Ignored } else { SoftReset::Resets };
    q.modes.columns = ColumnMode::ClearsWhenSet;
    q.save.keeps_pen_if_unsaved = true;
    q.notification = Notification::Osc99;
    q.wrap.saved = SavedWrap::Forgotten;
    q.resize.rows_below = RowsBelow::KeptWithoutCursor;
    q.resize.misplaces_column = true;
    q.resize.blanks_prompt = true;
    q.resize.rewraps_alternate = true;
    q.scroll.can_unscroll = true;
    q.modes.alternate_entry = AlternateEntry::Homes;
    q.modes.needless_exit = NeedlessExit::Ignored;
    q.wrap.erased = ErasedWrap::Kept;
    q.modes.restores_unsaved = true;
    q.scroll.erase_history_clears_screen = true;
    q.text.swallows_stray_escape = true;
    q.wrap.pending = PendingWrap::PastEdge;
    q.scroll.adds_plain_rows = true;
    q.save.restores_autowrap = true;
    q.text.selector_widens_emoji = true;
    q.support.takes_zero_for_none = b"ST";
    q.cursor.row_forward_stops_at_margin = true;
    q.cursor.margin_stop = MarginStop::FromInside;
    q.modes.full_reset = FullReset::PrimaryOnly;
    q.text.stray_character_ends_sequence = true;
}

pub fn vte(q: &mut Quirks, release: Release) {
    rewrapping(q);
    q.text.repeat = Repeat::AdjacentToEdge;
    q.modes.columns = ColumnMode::Resizes;
    q.modes.needless_exit = NeedlessExit::Restores;
    q.modes.reentry = Reentry::SavesAndClears;
    q.wrap.outlives_alignment_test = true;
    q.support.takes_zero_for_none = b"I";
    q.support.lacks_sequences = b"e";
    q.text.measures_by_character = true;
    q.modes.saving = ModeSaving::ByNumber;
    q.support.lacks_sized_text = true;
    q.support.lacks_apc_images = true;
    q.text.ignores_unknown_sgr = true;
    q.text.stray_character_ends_sequence = true;
    q.wrap.hardened_by_region = true;
    q.scroll.clear_saves_blank_rows = true;
    match release {
        _ if release.is_before(Version::new(0, 76)) => {
            q.wrap.saved = SavedWrap::Forgotten;
            q.wrap.erased = ErasedWrap::KeptToEnd;
            q.modes.alignment_test = AlignmentTest::OnlyFills;
            q.cursor.bad_margins = BadMargins::Reset;
            q.edit.zero_lines_only_return_carriage = true;
            q.scroll.up_spares_history = true;
        }
        // With side margins came `scroll_text_up` in `vte.cc`, by which DL and SU feed history.
        Release::Known(_) => {
            q.scroll.deleted_first_row = DeletedFirstRow::GoesIntoHistory;
            q.wrap.saved = SavedWrap::Restored;
            q.wrap.erased = ErasedWrap::KeptOnlyToEnd;
            q.cursor.bad_margins = BadMargins::IgnoredAsIsZero;
            q.support.has_column_index = Some(true);
        }
        // These quirks changed in 0.76, so nothing is assumed of them in a release that is unknown.
        Release::Newer | Release::Unsaid => {
            q.scroll.deleted_first_row = DeletedFirstRow::Unknown;
            q.support.has_column_index = None;
        }
    }
}

pub fn xterm_js(q: &mut Quirks) {
    rewrapping(q);
    q.wrap.saved = SavedWrap::Forgotten;
    q.wrap.erased = ErasedWrap::Kept;
    q.text.repeat = Repeat::Adjacent;
    q.modes.columns = ColumnMode::Ignored;
    q.modes.needless_exit = NeedlessExit::Restores;
    q.cursor.margins_are_per_screen = true;
    q.modes.saving = ModeSaving::None;
    q.support.lacks_sized_text = true;
    q.text.ignores_unknown_sgr = true;
    q.text.stray_character_ends_sequence = true;
    q.resize.rows_below = RowsBelow::SplitUnderCursor;
    q.resize.spares_cursor_line = true;
    q.scroll.is_slow_in_region = true;
    q.save.origin = RestoredOrigin::Enforced;
    q.scroll.up_spares_history = true;
    q.modes.alignment_test = AlignmentTest::OnlyHomes;
    q.text.lone_marks = LoneMarks::TakeRoom;
    q.cursor.origin_drift = OriginDrift::AllMoves;
    q.save.charsets = RestoredCharsets::CurrentSet;
    q.modes.reentry = Reentry::SavesCursor;
    q.text.measures_by_character = true;
    // The default length of xterm.js's history, and of VS Code's.
    q.save.follows_text = Some(1000);
}

pub fn wezterm(q: &mut Quirks) {
    q.resize.reflow = Reflow::RewrapsWhole;
    q.resize.rows_below = RowsBelow::Kept;
    q.resize.lifts_cursor = true;
    q.support.has_column_index = Some(false);
    q.wrap.pending = PendingWrap::KeptByEdits;
    q.resize.hidden = HiddenResize::AtOnce;
    q.wrap.saved = SavedWrap::Restored;
    q.wrap.erased = ErasedWrap::Kept;
    q.wrap.wide_at_edge = WideAtEdge::SticksOut;
    q.text.repeat = Repeat::CellOnLeft;
    q.modes.soft_reset = SoftReset::AlsoLeavesAlternate;
    q.modes.columns = ColumnMode::OnlyClears;
    q.edit.line_column = LineEditColumn::Kept;
    q.scroll.deleted_first_row = DeletedFirstRow::GoesIntoHistory;
    q.scroll.erase_below_never_clears = true;
    q.cursor.bad_margins = BadMargins::IgnoredAsIsEmpty;
    q.modes.alternate_entry = AlternateEntry::HomesIfSaved;
    q.modes.needless_exit = NeedlessExit::Ignored;
    q.modes.saving = ModeSaving::None;
    q.support.has_pen_stack = Some(false);
    q.notification = Notification::Osc777;
    q.text.prompt_starts_fresh_line = true;
    q.text.has_narrow_replacement = true;
    q.support.lacks_other_protocols = true;
}

pub fn screen(q: &mut Quirks) {
    q.resize.reflow = Reflow::Rewraps;
    q.has_multiplexer_strings = true;
    q.scroll.any_region_feeds_history = true;
    q.wrap.ended_by_insert_line = true;
}

pub fn tmux(q: &mut Quirks) {
    screen(q);
    q.resize.reflow = Reflow::RewrapsWhole;
    q.wrap.pending = PendingWrap::StaysPastEdge;
    q.wrap.saved = SavedWrap::Forgotten;
    q.wrap.erased = ErasedWrap::Kept;
    q.text.repeat = Repeat::AsciiToEdge;
    q.modes.columns = ColumnMode::OnlyClears;
    q.cursor.bad_margins = BadMargins::IgnoredAsIsZero;
    q.edit.lines_leave_margins = true;
    q.scroll.deleted_first_row = DeletedFirstRow::Dropped;
    q.modes.full_reset = FullReset::ShownOnly;
    q.resize.trailing_blanks = TrailingBlanks::EverPrinted;
    q.resize.hidden = HiddenResize::OnReturn;
    q.wrap.ended_by_erased_row = true;
    q.wrap.keeps_skipped_cell = true;
    q.cursor.margins_home_to_corner = true;
    q.edit.line_column = LineEditColumn::Kept;
    q.wrap.followed_by_backspace = true;
    q.save.slots = SavedSlots::PerSequence;
    q.edit.long_inserts_keep_text = true;
    q.modes.saving = ModeSaving::None;
    q.support.has_pen_stack = Some(false);
    q.text.has_narrow_replacement = true;
    q.support.lacks_sequences = b"Iae";
    q.support.lacks_rare_sequences = true;
    q.support.lacks_newline_mode = true;
    q.support.lacks_other_protocols = true;
}

pub fn xterm(q: &mut Quirks, release: Release) {
    q.text.repeat = Repeat::Adjacent;
    q.modes.columns = ColumnMode::Resizes;
    q.modes.needless_exit = NeedlessExit::Restores;
    q.modes.reentry = Reentry::SavesAndClears;
    q.scroll.deleted_first_row = DeletedFirstRow::GoesIntoHistory;
    q.resize.reflow = Reflow::Truncates;
    q.modes.saving = ModeSaving::ByNumber;
    q.support.has_pen_stack = Some(true);
    q.support.lacks_sized_text = true;
    q.support.lacks_apc_images = true;
    q.text.ignores_unknown_sgr = true;
    q.scroll.view_jump = ViewJump::While1010IsSet;
    q.support.has_memory_lock = true;
    q.wrap.reverse = match release {
        Release::Unsaid => ReverseWrap::Unknown,
        _ if release.is_before(Version::new(383, 0)) => ReverseWrap::Anywhere,
        _ => ReverseWrap::WithinLine,
    };
    q.support.has_column_index = Some(true);
    q.wrap.has_tab_mode = true;
    q.modes.status_line_needs_type = true;
    q.edit.line_column = LineEditColumn::First;
    q.wrap.pending = PendingWrap::Ended;
}

/// From `state.c` and `screen.c` of libvterm 0.3.3. Whether it rewraps is up to the program that
/// embeds it, and no query reveals that.
pub fn libvterm(q: &mut Quirks) {
    q.resize.reflow = Reflow::Optional;
    q.wrap.wide_at_edge = WideAtEdge::AlwaysWraps;
    q.resize.moves_whole_lines = true;
    q.resize.lifts_onto_full_row = true;
    q.resize.acts_on_same_size = true;
    q.resize.spares_history = true;
    q.resize.trailing_blanks = TrailingBlanks::Printed;
    q.resize.rows_below = RowsBelow::Kept;
    q.scroll.deleted_first_row = DeletedFirstRow::GoesIntoHistory;
    q.scroll.erase_below_never_clears = true;
    q.wrap.pending = PendingWrap::KeptInPlace;
    q.wrap.saved = SavedWrap::KeptInPlace;
    q.wrap.erased = ErasedWrap::KeptOverLastCell;
    q.cursor.margin_stop = MarginStop::InOriginMode;
    q.cursor.bad_margins = BadMargins::ResetIfEmpty;
    q.edit.chars_need_margins = true;
    q.cursor.always_sets_side_margins = true;
    q.edit.line_column = LineEditColumn::Kept;
    q.save.slots = SavedSlots::One;
    q.save.origin = RestoredOrigin::Kept;
    q.save.charsets = RestoredCharsets::None;
    q.cursor.reports_absolute_position = true;
    q.support.lacks_screen_modes = &[47];
    q.support.lacks_sequences = b"u";
    q.modes.alternate_entry = AlternateEntry::Clears;
    q.modes.reentry = Reentry::SavesAndClears;
    q.modes.needless_exit = NeedlessExit::Restores;
    q.modes.full_reset = FullReset::ShownOnly;
    q.text.reset_keeps_last_char = true;
    q.modes.alignment_test = AlignmentTest::OnlyFills;
    q.wrap.outlives_alignment_test = true;
    q.modes.columns = ColumnMode::Ignored;
    q.text.repeat = Repeat::OverRow;
    q.text.lone_marks = LoneMarks::JoinLastPrinted;
    q.text.measures_by_character = true;
    q.modes.saving = ModeSaving::None;
    q.support.has_pen_stack = Some(false);
    q.support.has_column_index = Some(false);
    q.modes.reads_split_updates = true;
    q.modes.reads_updates_at_once = true;
    q.support.lacks_apc_images = true;
    q.support.lacks_sized_text = true;
    q.support.lacks_other_protocols = true;
}

pub fn konsole(q: &mut Quirks, release: Release) {
    // `Vt102Emulation.cpp` has OSC 777 in 22.12 and in 25.04. A release that may lack it gets the
    // bell, since an alert that is ignored is lost.
    if release != Release::Unsaid && !release.is_before(Version::new(22, 12)) {
        q.notification = Notification::Osc777;
    }
    q.resize.reflow = Reflow::RewrapsPredictably;
    q.wrap.saved = SavedWrap::Forgotten;
    q.modes.saving = ModeSaving::ByNumber;
    q.wrap.erased = ErasedWrap::Kept;
}

pub fn foot(q: &mut Quirks) {
    q.notification = Notification::Osc777;
    q.resize.reflow = Reflow::Rewraps;
    q.wrap.saved = SavedWrap::Restored;
    q.modes.saving = ModeSaving::ByNumber;
    q.support.has_pen_stack = Some(false);
    q.support.lacks_apc_images = true;
    q.support.lacks_other_protocols = true;
    q.modes.needless_exit = NeedlessExit::Ignored;
}

pub fn rxvt_unicode(q: &mut Quirks) {
    rewraps(q);
    q.scroll.view_jump = ViewJump::While1010IsReset;
}

pub fn iterm2(q: &mut Quirks) {
    rewraps(q);
    q.notification = Notification::Osc9;
}

pub fn rewraps(q: &mut Quirks) {
    q.resize.reflow = Reflow::Rewraps;
}
