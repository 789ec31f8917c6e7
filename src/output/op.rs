//! The operations that controls and sequences stand for.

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
    /// The part that an erase's parameter names.
    #[inline(always)]
    pub fn numbered(number: u16) -> Option<Self> {
        [Self::ToEnd, Self::FromStart, Self::All].get(usize::from(number)).copied()
    }
}

/// A request whose answer depends on the size of the child's area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    Position,
    Size,
    Status,
    Attributes,
    OriginMode,
    /// Any other whose answer names a row.
    Rows,
}

/// A mode that changes how output is drawn. The others only matter to input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, num_enum::FromPrimitive, num_enum::IntoPrimitive)]
#[repr(u16)]
pub enum Mode {
    /// Resetting it makes the terminal a VT52.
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
    /// It also clears the alternate screen on leaving.
    AlternateCleared = 1047,
    SavedCursor = 1048,
    /// It saves the cursor and clears the screen on entering.
    AlternateSaved = 1049,
    Synchronized = 2026,
    #[num_enum(catch_all)]
    Other(u16),
}

impl Mode {
    /// Whether a change of it may have to be rewritten, or to have something go before or after.
    pub fn needs_care(self) -> bool {
        use Mode::*;
        !matches!(
            self,
            Autowrap | Allow132 | TabWrap | ReverseWrap | ExtendedReverseWrap | Other(_)
        )
    }
}

/// A sideways move of the cells in every row between the margins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColumnShift {
    pub(super) toward: Side,
    pub(super) count: u16,
    /// The cells left of the cursor stay. Otherwise it starts at the left margin.
    pub(super) from_cursor: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// Which parameter of a request to resize the window is its height.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Height {
    Rows(usize),
    Pixels(usize),
}

/// The two parameters that ask for margins. They count from 1, and a second of 0 is the edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    first: u16,
    last: u16,
    /// The margins may enclose a single row.
    allows_one: bool,
}

impl Span {
    pub const WHOLE: Self = Self::new(1, 0);
    /// One that is never valid.
    pub const NONE: Self = Self::new(1, 1);

    const fn new(first: u16, last: u16) -> Self {
        Self { first, last, allows_one: false }
    }

    pub fn allowing_one(self) -> Self {
        Self { allows_one: true, ..self }
    }

    /// Whether it names its end, and that lies on an axis of `len` cells.
    pub fn ends_within(self, len: u16) -> bool {
        (1..=len).contains(&self.last)
    }

    /// The margins on an axis of `len` cells, if they are valid.
    pub fn within(self, len: u16) -> Option<(u16, u16)> {
        let last = if self.last == 0 { len } else { self.last.min(len) };
        (self.first < last || self.allows_one && self.first == last)
            .then(|| (self.first - 1, last - 1))
    }
}

/// Rows and columns in here count from 0, and are as the child gave them: not yet clamped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Backspace,
    Tab,
    LineFeed,
    Index,
    NextLine,
    CarriageReturn,
    ReverseIndex,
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
    /// A move to this cell of the child's area whatever origin mode is, which a reverse wrap comes to.
    StepTo(Point),
    /// DECBI or DECFI: a step to that side, or at its margin a shift of the cells away from that.
    ColumnIndex(Side),
    /// An index, a move to the first column and a tab.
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
    /// Moves the screen into history on the few terminals that know it.
    EraseToHistory,
    /// Scrolls rows back in from history on the few terminals that know it.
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
    /// DECSLRM while side margins are allowed, and otherwise a way to save the cursor.
    SideMargins(Span),
    /// Moves the top margin to the cursor's row, or back to the first.
    LockMemory(bool),
    SaveCursor,
    RestoreCursor,
    /// Goes back to what mode 1049 saved, on a terminal that keeps that apart from DECSC's.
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
    /// Depends on the terminal's modes, as a query of one does.
    ReadModes,
    PushPen,
    PopPen,
    PushTitle,
    PopTitle,
    Protect(Protection),
    /// Takes the next character from another set.
    SingleShift,
    Keypad(bool),
    Keyboard(KeyboardChange),
    Reset,
    SoftReset,
    AlignmentTest,
    Ask(Question),
    ResizeWindow(Height),
    /// Does nothing to the screen, and has rows in the parameters at these indices.
    NameRows(&'static [usize]),
    /// kitty's extra cursors.
    Cursors,
    /// Gives the line to a protocol, on a terminal that knows it.
    HandOver(Protocol),
    /// Moves the cursor or scrolls on some terminals, in a way that is not followed.
    Unsure,
    /// An operation on a rectangle, whose top and bottom are the parameters `first` and `first + 2`.
    Rectangle {
        first: usize,
        changes_cells: bool,
    },
    /// Changes the cursor's row in a way that the virtual screen does not hold.
    LineSize,
    ShiftColumns(ColumnShift),
    /// DECSSDT, and whether it asks for a status line that the child can write to.
    StatusLineType(bool),
    Ignored,
}

impl Op {
    /// Whether it is one of those that a terminal with `lacks_rare_sequences` ignores.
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

    /// The protocol that it gives the line to, on a terminal that knows it.
    pub fn protocol(self) -> Option<Protocol> {
        match self {
            Self::HandOver(protocol) => Some(protocol),
            Self::Mode(Mode::Tektronix, true) => Some(Protocol::Tektronix),
            Self::Mode(Mode::Ansi, false) => Some(Protocol::Vt52),
            _ => None,
        }
    }

    /// Whether it shows the other screen, when the one shown is `alternate` or not.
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
