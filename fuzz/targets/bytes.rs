#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| _ = linkless_fuzz::bytes(input));
