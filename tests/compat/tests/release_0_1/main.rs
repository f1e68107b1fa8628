//! Programs written against release 0.1. Add files beside these, and never edit them.
