#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| _ = linkless_fuzz::ari(input));
