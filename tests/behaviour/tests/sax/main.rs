//! Reading XML as events.
