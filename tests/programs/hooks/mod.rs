//! What the bar says of real shells, in the start-up files that people have.

mod beside;
mod doctor;
mod dotfiles;
mod failing;
mod inherit;
mod matrix;
mod panes;
mod release;
mod typed;
