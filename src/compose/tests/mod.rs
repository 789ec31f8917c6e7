//! The same bytes go to a bare terminal and through a compositor, and the two are compared.

mod asking;
mod cases;
mod floods;
mod images;
mod insight;
mod judged;
mod properties;
mod quirks;
mod recordings;
mod resizing;
mod rig;
mod sequences;
mod top_lines;
mod xterm;
