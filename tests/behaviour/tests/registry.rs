//! The registry of implementations. It and `QUICK_DOM` are global, hence a binary of their own.

use std::process::Command;

use quick_dom::{
    DomErrorKind, DomImplementation, get_dom_implementation, register_dom_implementation,
};

const TEST: &str = "a_name_wins_over_the_variable_which_wins_over_features";

#[test]
fn a_name_wins_over_the_variable_which_wins_over_features() {
    let with = |feature| DomImplementation::new().with_feature(feature, "2.0");
    register_dom_implementation("first", with("Replaced"));
    register_dom_implementation("second", with("Range"));
    register_dom_implementation("first", with("Events"));
    let get = |name, features| get_dom_implementation(name, features).map_err(|error| error.kind());
    assert_eq!(get(Some("first"), &[]), Ok(with("Events")));
    assert_eq!(get(Some("quick-dom"), &[]), Ok(DomImplementation::new()));
    assert_eq!(get(Some("unknown"), &[]), Err(DomErrorKind::NotFound));

    match std::env::var("QUICK_DOM").as_deref() {
        Ok("second") => assert_eq!(get(None, &[("Events", "2.0")]), Ok(with("Range"))),
        Ok("unknown") => assert_eq!(get(None, &[]), Err(DomErrorKind::NotFound)),
        Ok("") => {
            assert_eq!(get(None, &[("Core", "2.0")]), Ok(with("Events")));
            assert_eq!(get(None, &[("Core", "2.0"), ("range", "")]), Ok(with("Range")));
            assert_eq!(get(None, &[("Replaced", "2.0")]), Err(DomErrorKind::NotSupported));
        }
        // Setting a variable in a running process is unsafe, so each value gets a new one.
        _ => ["second", "unknown", ""].into_iter().for_each(run_again_with),
    }
}

fn run_again_with(value: &str) {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output = command.args(["--exact", TEST]).env("QUICK_DOM", value).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && printed.contains("1 passed"), "{value:?}: {printed}");
}

#[test]
fn a_factory_is_called_when_its_implementation_is_asked_for() {
    let made = || DomImplementation::new().with_feature("Made", "1.0");
    quick_dom::register_dom_implementation_factory("by factory", move || {
        // It may use the registry.
        get_dom_implementation(Some("quick-dom"), &[]).unwrap().with_feature("Made", "1.0")
    });
    assert_eq!(get_dom_implementation(Some("by factory"), &[]), Ok(made()));
}
