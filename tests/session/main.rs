//! The binary on a pseudo-terminal, judged by Alacritty's core. These need only a POSIX system.

#[path = "../support/mod.rs"]
mod support;

mod alerts;
mod capture;
mod clicks;
mod commands;
mod config;
mod control;
mod dialogs;
mod doctor;
mod foreground;
mod idle;
mod labels;
mod layers;
mod login;
mod looks;
mod manners;
mod overlays;
mod process;
mod reports;
mod status;
mod terminal;
