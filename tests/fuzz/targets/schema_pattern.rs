//! Any pattern compiles or gives an error, and matches just what it does inside a group.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| {
    let escaped = input.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let (pattern, text) = escaped.split_once('\n').unwrap_or((&escaped, ""));
    let verdict = |pattern: &str| {
        let schema = format!(
            r#"<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a"><simpleType>
            <restriction base="string"><pattern value="{pattern}"/></restriction></simpleType></element></schema>"#
        );
        Some(fuzz::schema(schema.as_bytes()).ok()?.validate(format!("<a>{text}</a>")).is_ok())
    };
    // The extra class divides the alphabet in another way, and never matches.
    if let Some((plain, grouped)) =
        verdict(pattern).zip(verdict(&format!(r"({pattern})[\p{{Lu}}-[\p{{L}}]]?")))
    {
        assert_eq!(plain, grouped);
    }
});
