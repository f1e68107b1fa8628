//! Any text compiles or gives an error with a place. What follows a NUL is then validated.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    match fuzz::schema(parts.next().unwrap_or_default()) {
        Ok(schema) => _ = schema.validate_with(&fuzz::parser(), parts.next().unwrap_or_default()),
        Err(error) => assert!(error.location().is_some(), "{error}"),
    }
});
