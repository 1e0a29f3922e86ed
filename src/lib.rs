//! A bounded model finder for Alloy 6.
#![allow(dead_code, unused_imports)]

mod export;
mod instance;
mod limits;
mod model;
mod problem;
mod search;
mod source;
