//! The laws that every feature obeys, each as property tests over the generators that they share.
//!
//! docs/laws.md states them. A new feature joins each law that applies to it. How work grows with the
//! input is counted in instructions, which needs valgrind, so that part of the law of cost is in
//! `tests/work`.

mod command;
mod converted;
mod generators;
mod heap;

mod advice_can_be_followed;
mod cost_is_charged_first;
mod formatting_keeps_data;
mod mending_leaves_sound_input;
mod refusal_changes_nothing;
mod short_cuts_change_nothing;
mod success_is_whole;
mod text_stays_text;
mod tree_means_its_text;
mod way_in_changes_nothing;
