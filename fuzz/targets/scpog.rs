#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| drop(linkless_fuzz::scpog(input)));
