//! Tests that drive the `relfind` program as its users do.
#![cfg(unix)]

mod docs;
mod eval;
mod exports;
mod files;
mod output;
mod solvers;
mod statuses;
mod stopping;
mod support;
