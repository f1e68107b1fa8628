//! Runs the real binary, through a shell as its users do.

#![cfg(unix)]

mod behaviour;
mod comparing;
mod converting;
mod folder;
mod grep;
mod manual;
mod mistakes;
mod newer;
mod other_tools;
mod packed;
mod records;
mod repository;
mod results;
mod scripts;
mod terminal;
mod transform;
