//! What a case says of its result.

use quick_xpath::{Context, Error, Value};

use super::environment::Environment;
use crate::conformance::Fallible;
use crate::conformance::test_sets::{Located, has_code, is_true_of};

type Outcome = Result<Value<'static>, Error>;

pub(super) fn holds(
    assertion: Located<'_>,
    result: &Outcome,
    environment: &Environment,
) -> Fallible<bool> {
    let element = assertion.element;
    let parts = || {
        element
            .child_elements()
            .map(|part| holds(Located { element: part, ..assertion }, result, environment))
    };
    let value = match (element.tag_name(), result) {
        ("all-of", _) => return Ok(!parts().collect::<Fallible<Vec<_>>>()?.contains(&false)),
        ("any-of", _) => return Ok(parts().any(|part| part.is_ok_and(|holds| holds))),
        ("not", Ok(_)) => return Ok(!parts().collect::<Fallible<Vec<_>>>()?.contains(&true)),
        ("error", Err(error)) => return Ok(has_code(error, element.get_attribute("code"))),
        ("error", _) | (_, Err(_)) => return Ok(false),
        (_, Ok(value)) => value,
    };
    is_true_of(value, assertion, &environment.options(), Context::new(()))
}
