//! No expression overflows the stack, and each that would not end meets a limit.

use quick_dom::Parser;
use quick_sax::error::Limit;
use quick_xpath::{Context, Document, Error, ErrorKind, Limits, Options, Value, XPath};

/// Compiles, evaluates, prints and drops, on a thread with Rust's usual 2 MB of stack.
fn on_small_thread(expression: String, limits: Limits) -> Result<String, Error> {
    let work = move || {
        let document = Document::parse("<a><a/></a>")?;
        Ok(Options::new()
            .limits(limits)
            .compile(&expression)?
            .evaluate::<Value<'_>>(&document)?
            .to_string())
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap()
}

fn limit_met(expression: &str, limits: Limits) -> Option<Limit> {
    match on_small_thread(expression.to_owned(), limits).map_err(|error| error.kind()) {
        Err(ErrorKind::Limit(limit)) => Some(limit),
        _ => None,
    }
}

#[test]
fn whatever_nests_ends_in_an_answer_or_at_the_limit() {
    for (before, middle, after) in [
        ("(", "1", ")"),
        ("[", "1", "]"),
        ("-(", "1", ")"),
        ("a[", "1", "]"),
        ("not(", "1", ")"),
        ("map { 1: ", "1", "}"),
        ("function() { ", "1", "}()"),
        ("if (1) then ", "1", " else 0"),
        ("for $x in 1 return ", "$x", ""),
        ("let $x := 1 return ", "$x", ""),
        ("-", "1", ""),
        ("", "1", " + 1"),
        ("", "1", " ! ."),
        ("", "1", "[1]"),
        ("", "1", " => abs()"),
        ("", ".", "/."),
        ("", ".", "/self::node()"),
        ("", "a", " | a"),
        ("", "1", ", 1"),
        ("(:", "", ":)"),
    ] {
        for depth in [30, 300, 2_000, 20_000] {
            let middle = if middle.is_empty() {
                format!("{}1", after.repeat(depth))
            } else {
                format!("{middle}{}", after.repeat(depth))
            };
            match on_small_thread(before.repeat(depth) + &middle, Limits::none()) {
                Err(error) => assert!(
                    depth > 30 && error.kind() == ErrorKind::Limit(Limit::StackBytes),
                    "{before}{after} {depth}: {error}"
                ),
                Ok(value) => assert!(
                    !value.is_empty() || before == "a[" || middle.starts_with(['.', 'a']),
                    "{before}{after} {depth}"
                ),
            }
        }
    }
}

#[test]
fn so_do_values_and_texts_that_nest() {
    for expression in [
        "fold-left(1 to 100000, [], function($inner, $n) { [$inner] })",
        "fold-left(1 to 100000, 1, function($inner, $n) { map { $n: $inner } })",
        "fold-left(1 to 100000, abs#1, function($inner, $n) { function($x) { $inner($x) } })",
        "fold-left(1 to 100000, abs#1, function($inner, $n) { $inner(?) })",
        "parse-json(string-join((1 to 100000) ! '['))",
        "json-to-xml(string-join((1 to 100000) ! '{\"a\":'))",
        "let $f := function($f) { 1 + $f($f) } return $f($f)",
        "let $f := function($f) { for-each($f, $f) } return $f($f)",
        &format!("1 instance of {}item(){}", "array(".repeat(5000), ")".repeat(5000)),
    ] {
        assert_eq!(
            limit_met(expression, Limits::none()),
            Some(Limit::StackBytes),
            "{expression:.80}"
        );
    }
    let deepest = "let $a := fold-left(1 to 400, [], function($inner, $n) { [$inner] }) return (deep-equal($a, $a), count(data($a)))";
    assert_eq!(on_small_thread(deepest.into(), Limits::default()).unwrap(), "true 0");
}

#[test]
fn a_call_in_tail_position_takes_no_stack() {
    let sum = "let $sum := function($self, $n as xs:integer, $total) as xs:integer { \
        if ($n = 0) then $total else let $next := $n - 1 return $self($self, $next, $total + $n) } return $sum($sum, 50000, 0)";
    assert_eq!(on_small_thread(sum.into(), Limits::untrusted()).unwrap(), "1250025000");
    assert_eq!(
        limit_met("let $f := function($f) { $f($f) } return $f($f)", Limits::untrusted()),
        Some(Limit::TailCalls)
    );
}

#[test]
fn endless_work_meets_the_limit_on_steps() {
    let limits = Limits::untrusted().max_evaluation_steps(300_000);
    for expression in [
        "sum(1 to 2000000000)",
        "count((1 to 100000) ! (1 to 100000))",
        "every $a in 1 to 100000, $b in 1 to 100000 satisfies $a + $b",
        "matches(string-join((1 to 40) ! 'a'), '^(a*)*(a*)*\\1\\2b')",
        "fold-left(1 to 40, 3, function($n, $i) { $n * $n })",
        "array:flatten(fold-left(1 to 60, [], function($a, $i) { [$a, $a] }))",
        "let $a := fold-left(1 to 60, [], function($a, $i) { [$a, $a] }) return deep-equal($a, $a)",
        "serialize(fold-left(1 to 60, [], function($a, $i) { [$a, $a] }), map { 'method': 'json' })",
        "let $d := fold-left(1 to 12, 0.1, function($a, $b) { $a * $a }) return count((1 to 9000)[let $i := . return $d])",
        "count((1 to 9000) ! (let $unused := matches('', '[a-z]+(' || ., 'i') return 1))",
        "count((1 to 1000)[map { 5e-324 * .: 1 }?1])",
        "count((1 to 1000)[xs:decimal(5e-324 * .)])",
        "count((1 to 1000)[format-number(1e308 * (. div .), '0')])",
        "matches('a', string-join((1 to 10) ! ('[!-' || codepoints-to-string(1114109) || ']')), 'i')",
        "count((1 to 100)[parse-xml('<!DOCTYPE a [<!ENTITY e \"\">]><a>&e;' || . || '</a>')])",
        "let $a := parse-xml('<a>' || string-join((1 to 2000) ! '<![CDATA[]]>') || '</a>')/a return count((1 to 1000)[has-children(($a, .)[1])])",
        "let $a := parse-xml('<' || string-join((1 to 5000) ! 'a') || '/>') return count((1 to 1000)[deep-equal(($a, .), ($a, .))])",
        "index-of(1 to 2000000000, 0)",
    ] {
        assert_eq!(limit_met(expression, limits), Some(Limit::EvaluationSteps), "{expression}");
    }
}

#[test]
fn a_regular_expression_without_back_references_does_not_blow_up() {
    let expression = "matches(string-join((1 to 5000) ! 'a'), '^(a|aa)+(a*)*b')";
    assert_eq!(on_small_thread(expression.into(), Limits::untrusted()).unwrap(), "false");
    let long = "matches(string-join(((1 to 50) ! 'a', (1 to 50000) ! 'c')), '(a|aa)*b|(xy){2000}')";
    assert_eq!(on_small_thread(long.into(), Limits::untrusted()).unwrap(), "false");
}

#[test]
fn a_result_that_only_stands_for_much_is_not_built() {
    let many = XPath::new("1 to 2000000000").unwrap();
    assert_eq!(many.evaluate::<Value<'_>>(()).unwrap().len(), 2_000_000_000);
    assert_eq!(
        many.evaluate::<Vec<u32>>(()).unwrap_err().kind(),
        ErrorKind::Limit(Limit::ValueBytes)
    );
}

#[test]
fn the_limits_are_those_of_the_document_unless_others_are_given() {
    let upload =
        Parser::new().limits(Limits::untrusted().max_evaluation_steps(100)).parse("<a/>").unwrap();
    let sum = XPath::new("sum(1 to 1000)").unwrap();
    assert_eq!(
        sum.evaluate::<u32>(&upload).unwrap_err().kind(),
        ErrorKind::Limit(Limit::EvaluationSteps)
    );
    assert_eq!(
        sum.evaluate::<u32>(Context::new(&upload).limits(Limits::default())).unwrap(),
        500_500
    );
}
