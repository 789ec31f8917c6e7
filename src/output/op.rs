//! The operations that controls and sequences stand for. Mnemonics are those of xterm's ctlseqs.

use super::pen::Protection;
use super::{Csi, Protocol, Token};
use crate::curses::Point;
use crate::input::KeyboardChange;

/// The part of a line or of the screen that an erase covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    ToEnd,
    FromStart,
    All,
}

impl Part {
    /// The part that the parameter of ED or EL selects.
    #[inline(always)]
    pub fn numbered(number: u16) -> Option<Self> {
        [Self::ToEnd, Self::FromStart, Self::All].get(usize::from(number)).copied()
    }
}

/// A query that ripbar must know of, to translate the answer or, for a pop-up, to give it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    Position,
    Size,
    Status,
    Attributes,
    OriginMode,
    /// Any other query whose answer names a row, such as DECXCPR or a request for DECCIR.
    Rows,
}

/// A DEC private mode (ctlseqs, DECSET). Those that do not affect drawing are `Other`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, num_enum::FromPrimitive, num_enum::IntoPrimitive)]
#[repr(u16)]
pub enum Mode {
    /// DECANM. Resetting it makes the terminal a VT52.
    Ansi = 2,
    Columns132 = 3,
    Origin = 6,
    Autowrap = 7,
    Tektronix = 38,
    Allow132 = 40,
    /// A tab at a pending wrap starts the next row.
    TabWrap = 41,
    ReverseWrap = 45,
    Alternate = 47,
    SideMargins = 69,
    ExtendedReverseWrap = 1045,
    /// The alternate screen, which is cleared on leaving.
    AlternateCleared = 1047,
    SavedCursor = 1048,
    /// The alternate screen. Entering saves the cursor and clears the screen.
    AlternateSaved = 1049,
    Synchronized = 2026,
    #[num_enum(catch_all)]
    Other(u16),
}

impl Mode {
    /// Whether a change of this mode may have to be rewritten, or need output before or after it.
    pub fn needs_care(self) -> bool {
        use Mode::*;
        !matches!(
            self,
            Autowrap | Allow132 | TabWrap | ReverseWrap | ExtendedReverseWrap | Other(_)
        )
    }
}

/// SL, SR, DECIC or DECDC: a sideways move of the cells in every row between the margins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColumnShift {
    pub(super) toward: Side,
    pub(super) count: u16,
    /// The shift starts at the cursor's column, and not at the left margin.
    pub(super) from_cursor: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// The index of the height among the parameters of a request to resize the window, by its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Height {
    Rows(usize),
    Pixels(usize),
}

/// The two parameters of DECSTBM or DECSLRM. They count from 1, and a `last` of 0 means the edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    first: u16,
    last: u16,
    /// The margins may enclose a single row.
    allows_one: bool,
}

impl Span {
    pub const WHOLE: Self = Self::new(1, 0);
    /// A span that is never valid, so that the sequence is ignored.
    pub const NONE: Self = Self::new(1, 1);

    const fn new(first: u16, last: u16) -> Self {
        Self { first, last, allows_one: false }
    }

    pub fn allowing_one(self) -> Self {
        Self { allows_one: true, ..self }
    }

    /// Whether the span gives its end explicitly, and within an axis of `len` cells.
    pub fn ends_within(self, len: u16) -> bool {
        (1..=len).contains(&self.last)
    }

    /// The first and last cell, counted from 0, on an axis of `len` cells, if the span is valid.
    pub fn within(self, len: u16) -> Option<(u16, u16)> {
        let last = if self.last == 0 { len } else { self.last.min(len) };
        (self.first < last || self.allows_one && self.first == last)
            .then(|| (self.first - 1, last - 1))
    }
}

/// An operation. Rows and columns count from 0, and are as the child gave them: not yet clamped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Backspace,
    Tab,
    LineFeed,
    Index,
    NextLine,
    CarriageReturn,
    ReverseIndex,
    /// SI, SO, LS2 or LS3, with the slot from G0 to G3 that it invokes.
    Shift(u8),
    Designate {
        slot: u8,
        charset: u8,
    },
    Up {
        rows: u16,
        to_start: bool,
    },
    Down {
        rows: u16,
        to_start: bool,
    },
    /// VPR, which unlike `Down` crosses the bottom margin.
    RowForward(u16),
    Left(u16),
    Right(u16),
    Column(u16),
    Row(u16),
    Goto(Point),
    /// A move to this cell of the child's area, ignoring origin mode: a reverse wrap's result.
    StepTo(Point),
    /// DECBI or DECFI: a step to that side or, at its margin, a shift of the cells the other way.
    ColumnIndex(Side),
    /// A tab at a pending wrap under mode 41: an index, a move to the first column and a tab.
    TabOnNextRow,
    TabForward(u16),
    TabBack(u16),
    SetTab,
    ClearTab,
    ClearAllTabs,
    ResetTabs,
    EraseDisplay(Part),
    EraseLine(Part),
    SelectiveEraseDisplay(Part),
    SelectiveEraseLine(Part),
    EraseHistory,
    /// ED 22, which moves the screen into history on the few terminals that know it.
    EraseToHistory,
    /// `CSI + T`, which scrolls rows back in from history (kitty's "Unscrolling the screen").
    Unscroll,
    EraseChars(u16),
    InsertChars(u16),
    DeleteChars(u16),
    InsertLines(u16),
    DeleteLines(u16),
    ScrollUp(u16),
    ScrollDown(u16),
    Repeat(u16),
    Margins(Span),
    /// `CSI s`: DECSLRM while mode 69 allows side margins, and otherwise SCOSC, saving the cursor.
    SideMargins(Span),
    /// HP's memory lock, which moves the top margin to the cursor's row, or its unlock.
    LockMemory(bool),
    SaveCursor,
    RestoreCursor,
    /// Restores the cursor that mode 1049 saved, on a terminal that keeps it apart from DECSC's.
    RestoreSwitchCursor,
    Sgr,
    /// SM or RM.
    AnsiModes(bool),
    /// DECSET or DECRST, to be taken apart into one `Mode` for each parameter.
    PrivateModes(bool),
    Mode(Mode, bool),
    InsertMode(bool),
    /// XTSAVE and XTRESTORE.
    SaveModes,
    RestoreModes,
    /// A sequence such as DECRQM, for which the terminal's modes must be the child's.
    ReadModes,
    PushPen,
    PopPen,
    PushTitle,
    PopTitle,
    Protect(Protection),
    /// SS2 or SS3, which takes the next character from G2 or G3.
    SingleShift,
    Keypad(bool),
    Keyboard(KeyboardChange),
    Reset,
    SoftReset,
    AlignmentTest,
    Ask(Question),
    ResizeWindow(Height),
    /// XTHIMOUSE or DECEFR, which draw nothing but have rows in the parameters at these indices.
    NameRows(&'static [usize]),
    /// Sets extra cursors (kitty's "The multiple cursors protocol").
    Cursors,
    /// Hands the output over to another protocol, on a terminal that knows it.
    HandOver(Protocol),
    /// Moves the cursor or scrolls on some terminals, in a way that the model does not follow.
    Unsure,
    /// DECCRA, DECFRA and the like. The top and bottom are the parameters `first` and `first + 2`.
    Rectangle {
        first: usize,
        changes_cells: bool,
    },
    /// DECDHL or DECDWL: a row of double size, which the virtual screen cannot hold.
    LineSize,
    ShiftColumns(ColumnShift),
    /// DECSSDT, and whether it asks for a status line that the child can write to.
    StatusLineType(bool),
    Ignored,
}

impl Op {
    /// Whether a terminal with `lacks_rare_sequences` ignores this operation.
    pub fn is_rare(self) -> bool {
        use Op::*;
        matches!(self, Designate { charset, .. } if !matches!(charset, b'B' | b'0'))
            || matches!(self, Mode(self::Mode::SideMargins, _) | SoftReset | Shift(2..) | LineSize)
            || matches!(self, SelectiveEraseDisplay(_) | SelectiveEraseLine(_) | Rectangle { .. })
            || matches!(self, EraseToHistory | Unscroll | Protect(_) | SingleShift)
            || matches!(self, ShiftColumns(_) | ColumnIndex(_))
            || matches!(
                self,
                Unsure | Mode(self::Mode::ReverseWrap | self::Mode::ExtendedReverseWrap, _)
            )
    }

    /// The protocol that this operation hands the output to, on a terminal that knows it.
    pub fn protocol(self) -> Option<Protocol> {
        match self {
            Self::HandOver(protocol) => Some(protocol),
            Self::Mode(Mode::Tektronix, true) => Some(Protocol::Tektronix),
            Self::Mode(Mode::Ansi, false) => Some(Protocol::Vt52),
            _ => None,
        }
    }

    /// Whether this operation switches screens, given whether the `alternate` one is shown.
    pub fn switches_from(self, alternate: bool) -> bool {
        matches!(self, Self::Mode(Mode::Alternate | Mode::AlternateCleared | Mode::AlternateSaved, on)
            if on != alternate)
    }

    #[inline]
    pub fn from_token(token: Token) -> Self {
        match token {
            Token::Control(0x08) => Self::Backspace,
            Token::Control(0x09) => Self::Tab,
            Token::Control(0x0a..=0x0c) => Self::LineFeed,
            Token::Control(0x0d) => Self::CarriageReturn,
            Token::Control(0x0e) => Self::Shift(1),
            Token::Control(0x0f) => Self::Shift(0),
            Token::Escape { intermediate, last } => Self::from_escape(intermediate, last),
            Token::Csi(csi) => Self::from_csi(csi),
            _ => Self::Ignored,
        }
    }

    fn from_escape(intermediate: u8, last: u8) -> Self {
        match (intermediate, last) {
            (0, b'7') => Self::SaveCursor,
            (0, b'8') => Self::RestoreCursor,
            (0, b'6') => Self::ColumnIndex(Side::Left),
            (0, b'9') => Self::ColumnIndex(Side::Right),
            (0, b'=' | b'>') => Self::Keypad(last == b'='),
            (0, b'D') => Self::Index,
            (0, b'E') => Self::NextLine,
            (0, b'H') => Self::SetTab,
            (0, b'M') => Self::ReverseIndex,
            (0, b'N' | b'O') => Self::SingleShift,
            (0, b'V') => Self::Protect(Protection::Guarded),
            (0, b'W') => Self::Protect(Protection::None),
            (0, b'Z') => Self::Ask(Question::Attributes),
            (0, b'c') => Self::Reset,
            (0, b'l' | b'm') => Self::LockMemory(last == b'l'),
            (0, b'n' | b'o') => Self::Shift(2 + last - b'n'),
            (b'#', b'3' | b'4' | b'6') => Self::LineSize,
            (b'#', b'8') => Self::AlignmentTest,
            (b'('..=b'+', charset) => Self::Designate { slot: intermediate - b'(', charset },
            _ => Self::Ignored,
        }
    }

    pub(super) fn from_csi(csi: &Csi) -> Self {
        let n = csi.count(0);
        let part = |op: fn(Part) -> Self| Part::numbered(csi.param(0)).map_or(Self::Ignored, op);
        let rectangle = |first, changes_cells| Self::Rectangle { first, changes_cells };
        let shift =
            |toward, from_cursor| Self::ShiftColumns(ColumnShift { toward, count: n, from_cursor });
        match (csi.marker, csi.intermediate, csi.last) {
            (0, 0, b'@') => Self::InsertChars(n),
            (0, 0, b'A' | b'F') => Self::Up { rows: n, to_start: csi.last == b'F' },
            (0, 0, b'B' | b'E') => Self::Down { rows: n, to_start: csi.last == b'E' },
            (0, 0, b'C' | b'a') => Self::Right(n),
            (0, 0, b'D') => Self::Left(n),
            (0, 0, b'G' | b'`') => Self::Column(n - 1),
            (0, 0, b'H' | b'f') => Self::Goto(Point::new(n - 1, csi.count(1) - 1)),
            (0, 0, b'I') => Self::TabForward(n),
            (0, 0, b'J') if csi.param(0) == 3 => Self::EraseHistory,
            (0, 0, b'J') if csi.param(0) == 22 => Self::EraseToHistory,
            (0, 0, b'J') => part(Self::EraseDisplay),
            (0, 0, b'K') => part(Self::EraseLine),
            (b'?', 0, b'J') => part(Self::SelectiveEraseDisplay),
            (b'?', 0, b'K') => part(Self::SelectiveEraseLine),
            (0, 0, b'L') => Self::InsertLines(n),
            (0, 0, b'M') => Self::DeleteLines(n),
            (0, 0, b'P') => Self::DeleteChars(n),
            (0, 0, b'S') => Self::ScrollUp(n),
            (0, 0, b'T') if csi.params().len() < 5 => Self::ScrollDown(n),
            (0, 0, b'T') => Self::NameRows(&[2, 3, 4]),
            (0, 0, b'^' | b'j' | b'k') => Self::Unsure,
            (0, b'+', b'T') => Self::Unscroll,
            (b'?', 0, b'W') if csi.param(0) == 5 => Self::ResetTabs,
            (0, 0, b'X') => Self::EraseChars(n),
            (0, 0, b'Z') => Self::TabBack(n),
            (0, 0, b'b') => Self::Repeat(n),
            (0, 0, b'c') if csi.param(0) == 0 => Self::Ask(Question::Attributes),
            (0, 0, b'd') => Self::Row(n - 1),
            (0, 0, b'e') => Self::RowForward(n),
            (0, 0, b'g') if csi.param(0) == 0 => Self::ClearTab,
            (0, 0, b'g') if csi.param(0) == 3 => Self::ClearAllTabs,
            (0, 0, b'h' | b'l') => Self::AnsiModes(csi.last == b'h'),
            (b'?', 0, b'h' | b'l') => Self::PrivateModes(csi.last == b'h'),
            (b'?', 0, b's') => Self::SaveModes,
            (b'?', 0, b'r') => Self::RestoreModes,
            (0, 0, b'i') if n == 5 => Self::HandOver(Protocol::Printer),
            (0, b'$', b'}') if csi.param(0) == 1 => Self::HandOver(Protocol::StatusLine),
            (0, b'#', b'{' | b'p') => Self::PushPen,
            (0, b'#', b'}' | b'q') => Self::PopPen,
            (0, b'"', b'q') if csi.param(0) == 1 => Self::Protect(Protection::Selective),
            (0, b'"', b'q') => Self::Protect(Protection::None),
            (b'>', b' ', b'q') if matches!(csi.param(0), 0..=3 | 29) => Self::Cursors,
            (b'>', b' ', b'q') if n == 100 => Self::Ask(Question::Rows),
            (b'?', 0, b'n') if n == 6 => Self::Ask(Question::Rows),
            (0, b'$', b'w') if csi.param(0) == 1 => Self::Ask(Question::Rows),
            (0, 0, b'm') => Self::Sgr,
            (b'>', 0, b'm') if matches!(csi.param(0), 0 | 4) => {
                Self::Keyboard(KeyboardChange::ModifyOtherKeys(csi.param(1)))
            }
            (0, 0, b'n') if n == 5 => Self::Ask(Question::Status),
            (0, 0, b'n') if n == 6 => Self::Ask(Question::Position),
            (0, b'!' | b'"', b'p') => Self::SoftReset,
            (b'?', b'$', b'p') if n == 6 => Self::Ask(Question::OriginMode),
            (b'?', b'$', b'p') | (b'?', 0, b'm' | b'u') => Self::ReadModes,
            (0, 0, b'r') => Self::Margins(Span::new(n, csi.param(1))),
            (0, 0, b's') => Self::SideMargins(Span::new(n, csi.param(1))),
            (0, 0, b't') if n == 8 => Self::ResizeWindow(Height::Rows(1)),
            (0, 0, b't') if n == 4 => Self::ResizeWindow(Height::Pixels(1)),
            (0, 0, b't') if n >= 24 => Self::ResizeWindow(Height::Rows(0)),
            (0, b'*', b'|') => Self::ResizeWindow(Height::Rows(0)),
            (0, 0, b't') if n == 22 && csi.param(1) != 1 => Self::PushTitle,
            (0, 0, b't') if n == 23 && csi.param(1) != 1 => Self::PopTitle,
            (0, 0, b't') if n == 18 => Self::Ask(Question::Size),
            (0, 0, b'u') => Self::RestoreCursor,
            (b'>', 0, b'u') => Self::Keyboard(KeyboardChange::Push(csi.param(0))),
            (b'<', 0, b'u') => Self::Keyboard(KeyboardChange::Pop(n)),
            (b'=', 0, b'u') => {
                Self::Keyboard(KeyboardChange::Set { flags: csi.param(0), how: csi.count(1) })
            }
            (0, b'$', b'r' | b't' | b'v' | b'z' | b'{') => rectangle(0, true),
            (0, b'$', b'x') => rectangle(1, true),
            (0, b'#', b'|') => rectangle(0, false),
            (0, b'\'', b'w') => Self::NameRows(&[0, 2]),
            (0, b'*', b'y') => rectangle(2, false),
            (0, b' ', b'@') => shift(Side::Left, false),
            (0, b' ', b'A') => shift(Side::Right, false),
            (0, b'\'', b'}') => shift(Side::Right, true),
            (0, b'\'', b'~') => shift(Side::Left, true),
            (0, b'$', b'~') => Self::StatusLineType(csi.param(0) == 2),
            _ => Self::Ignored,
        }
    }
}
