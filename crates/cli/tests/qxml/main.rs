//! Runs the real binary, through a shell as its users do.

#![cfg(unix)]

mod behaviour;
mod folder;
mod manual;
mod mistakes;
mod records;
mod results;
mod terminal;
