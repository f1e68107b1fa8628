//! The functions that users add.

use std::num::ParseIntError;
use std::sync::atomic::{AtomicU32, Ordering};

use quick_dom::Element;
use quick_xpath::{Context, Decimal, Document, Error, Focus, Options, Value};

use crate::code_of;

fn run(options: &Options, expression: &str) -> Result<String, Error> {
    let shop =
        Document::parse("<shop><item price='2.50'>tea</item><item price='4'>jam</item></shop>")
            .unwrap();
    Ok(options.compile(expression)?.evaluate::<Value<'_>>(&shop)?.to_string())
}

#[test]
fn the_rust_types_say_what_a_function_takes() {
    let options = Options::new()
        .namespace("my", "urn:my")
        .function("my:double", |price: Decimal| &price + &price)
        .function("tags", |elements: Vec<Element<'_>>| {
            Vec::from_iter(elements.iter().map(|element| element.tag_name().to_owned()))
        })
        .function("pad", |text: &str, width: Option<usize>| {
            format!("{text:*>0$}", width.unwrap_or(5))
        });
    assert_eq!(run(&options, "//@price ! my:double(.)").unwrap(), "5 8");
    assert_eq!(run(&options, "tags((/shop, parse-xml('<made/>')/*))").unwrap(), "shop made");
    assert_eq!(
        run(&options, "pad(upper-case(//item[1]), ()), for-each(//item, pad(?, 4))").unwrap(),
        "**TEA *tea *jam"
    );

    let error = run(&options, "my:double('2')").unwrap_err();
    assert_eq!(
        error.message(),
        r#"XPTY0004: argument 1 of my:double(): expected xs:decimal, found the xs:string "2""#
    );
    assert_eq!(code_of(&run(&options, "pad('a', -1)").unwrap_err()), "XPTY0004");
    assert!(
        run(&options, "my:duble(1)").unwrap_err().message().ends_with("did you mean my:double()?")
    );
}

#[test]
fn a_function_sees_the_context() {
    let describe = |focus: Focus<'_>, mark: &str| {
        format!("{}{mark}{}/{}", focus.item(), focus.position(), focus.size())
    };
    assert_eq!(
        run(&Options::new().function("here", describe), "//item/here('@')").unwrap(),
        "tea@1/2 jam@2/2"
    );
}

#[test]
fn a_function_is_called_as_often_as_it_is_written() {
    let counter = AtomicU32::new(0);
    let options = Options::new().function("next", move || counter.fetch_add(1, Ordering::Relaxed));
    assert_eq!(
        run(&options, "(1 to 3) ! (next() + 0), let $f := next#0 return (1 to 2) ! string($f())")
            .unwrap(),
        "0 1 2 3 4"
    );
    assert_eq!(run(&options, "let $f := next#0 return (1 to 4)[$f() mod 2 = 0]").unwrap(), "2 4");
}

#[test]
fn its_error_is_the_cause_of_the_evaluation_s() {
    let options = Options::new().function("hex", |digits: &str| u32::from_str_radix(digits, 16));
    assert_eq!(run(&options, "hex('ff')").unwrap(), "255");
    let error = run(&options, "1 + hex('z')").unwrap_err();
    assert_eq!(error.message(), "hex(): invalid digit found in string");
    assert!(error.downcast_ref::<ParseIntError>().is_some());
    assert_eq!(error.location().unwrap().column(), 5);
}

#[test]
fn a_declared_function_is_held_to_its_result() {
    let options = Options::new().declared_function(
        "first($items as item()*, [xs:integer]) as element()",
        |arguments, _| Ok(arguments[0].item(0).into()),
    );
    assert_eq!(run(&options, "first(//item)/@price, first(//item, 7)").unwrap(), "2.50 tea");
    assert_eq!(
        run(&options, "first(1)").unwrap_err().message(),
        "XPTY0004: the result of first(): expected element(), found the xs:integer 1"
    );
}

#[test]
fn trace_tells_the_caller() {
    let mut seen = Vec::new();
    let context = Context::new(()).on_trace(|label, value| seen.push(format!("{label}={value}")));
    assert_eq!(crate::outcome("sum((1 to 2) ! trace(. * 2, 'twice'))", context), "6");
    assert_eq!(seen, ["twice=2", "twice=4"]);
}
