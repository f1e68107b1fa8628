use crate::helpers::compile;

/// The texts are parted by `|`.
#[track_caller]
fn check(base: &str, facets: &str, valid: &str, invalid: &str) {
    let restriction = format!("<xs:restriction base='xs:{base}'>{facets}</xs:restriction>");
    let schema = compile(&format!(
        "<xs:element name='v'><xs:simpleType>{restriction}</xs:simpleType></xs:element>"
    ))
    .unwrap();
    for (texts, expected) in [(valid, true), (invalid, false)] {
        for text in texts.split('|') {
            assert_eq!(
                schema.validate(format!("<v xmlns:p='u'>{text}</v>")).is_ok(),
                expected,
                "{base} {text:?}"
            );
        }
    }
}

#[test]
fn each_primitive_type_has_its_spelling() {
    check("boolean", "", "true| 0 ", "True|");
    check("decimal", "", "+.5|5.|-0", ".|1e3|1 2");
    check("double", "", "1e3|-INF|NaN|.5E-2", "+INF|inf|1e|0x1");
    check(
        "dateTime",
        "",
        "2024-02-29T24:00:00|-0001-01-01T00:00:00.5+14:00",
        "2023-02-29T00:00:00|0000-01-01T00:00:00|2024-01-01T24:00:01",
    );
    check("gMonth", "", "--10|--10Z", "--10--|--13");
    check("duration", "", "P1Y2M3DT4H5M6.7S|-PT0S", "P|P1DT|P1S|PT1.S|P1M1Y");
    check("base64Binary", "", "|aGk=|aG\n  k=|aA = =", "aGk|aGl=|a===|aG=k");
    check("hexBinary", "", "0aF1|", "0|0g");
    check("QName", "", "p:a|a", "q:a|p:|a b");
    check("anyURI", "", "|a b|http://x/é#f", "%zz|a#b#c|:a");
}

#[test]
fn numbers_have_any_length() {
    let huge = "9".repeat(300);
    check(
        "integer",
        &format!("<xs:maxExclusive value='{huge}'/>"),
        &format!("{}8|-1{huge}", &huge[1..]),
        &format!("{huge}|1{huge}"),
    );
    check("decimal", "<xs:totalDigits value='3'/>", "001.2300|0.001", "1000|0.0001");
    check("unsignedByte", "", "255|-0", "256|-1|1.0");
}

#[test]
fn values_are_compared_and_not_their_spellings() {
    check("decimal", "<xs:enumeration value='1.0'/>", "1|+01.00", "1.01");
    check(
        "dateTime",
        "<xs:enumeration value='2020-01-01T01:00:00+01:00'/>",
        "2020-01-01T00:00:00Z",
        "2020-01-01T00:00:00",
    );
    check("date", "<xs:minExclusive value='2020-01-10Z'/>", "2020-01-11", "2020-01-10|2020-01-10Z");
    check("duration", "<xs:maxInclusive value='P30D'/>", "PT720H|-P1Y", "P1M|P31D");
    check("string", "<xs:length value='2'/>", "é😀|a<!-- -->b|a<![CDATA[b]]>", "abc");
}

#[test]
fn patterns_are_anchored_and_have_their_own_dialect() {
    let pattern = |source: &str, valid: &str, invalid: &str| {
        check("string", &format!("<xs:pattern value='{source}'/>"), valid, invalid)
    };
    pattern("^a$", "^a$", "a");
    pattern("a|ab", "a|ab", "abc|ba");
    pattern("[a-z-[aeiou]]+", "xyz", "xa");
    pattern(r"\i\c*", "é-1", "1a");
    pattern(r"\w{1,255}é", "日本語é|$éé", "_é|日本語è");
    pattern(r"\p{IsGreek}\P{Lu}", "Ωω", "ΩΩ|aω");
    pattern("(a*)*b", "aab", &"a".repeat(20_000));
    for source in ["a*?", r"\b", "(?:a)", "[b-a]", r"\p{IsNothing}", "a{2,1}"] {
        let facet = format!(
            "<xs:restriction base='xs:string'><xs:pattern value='{source}'/></xs:restriction>"
        );
        let error =
            compile(&format!("<xs:simpleType name='t'>{facet}</xs:simpleType>")).unwrap_err();
        assert!(error.message().contains("is wrong at character"), "{error}");
    }
}
