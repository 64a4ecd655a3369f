#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| drop(linkless_fuzz::csv(input)));
