//! Decodes, parses, checks and typesets arbitrary bytes.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tsym::fuzzing::read_script(bytes));
