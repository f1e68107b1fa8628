//! Any bytes give the same events, positions and errors with `fast-tags` as without.

#![no_main]

/// The two builds have types of their own, so this cannot be a function.
macro_rules! outcome {
    ($sax:ident, $transcripts:ident, $bytes:ident) => {{
        let mut limits = $sax::Limits::default();
        limits.growth_allowance = 20_000;
        limits.max_token_bytes = if $bytes.len().is_multiple_of(11) { 40 } else { 4000 };
        let parser = $sax::Parser::new().limits(limits).namespaces(!$bytes.len().is_multiple_of(3));
        let whole = $transcripts::Transcript::of(&parser, $bytes);
        let pieces = $bytes.chunks(1 + $bytes.len() % 23);
        let cut = $transcripts::Transcript::of_pieces(&parser, None, pieces);
        format!("{whole:?} {cut:?}")
    }};
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    assert_eq!(outcome!(quick_sax, support, bytes), outcome!(fast_sax, fast_transcript, bytes));
});
