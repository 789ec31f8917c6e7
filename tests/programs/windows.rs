//! Menus and pop-ups with real programs.
