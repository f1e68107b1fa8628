//! quick-datatypes on its own, with no schema around it.

use quick_datatypes::{Datatype, Error, ErrorKind, Facet};
use quick_schema::Schema;

type Outcome = Result<(), Error>;

#[test]
fn a_value_has_the_verdict_that_it_has_under_a_schema() -> Outcome {
    let values =
        ["", " 7 ", "300", "-1.5", "1e3", "true", "2027-02-29", "2028-02-29", "P1Y", "a b"];
    for name in ["byte", "decimal", "double", "boolean", "date", "duration", "NCName", "NMTOKENS"] {
        let datatype = Datatype::built_in(name)?;
        let schema = Schema::parse(format!(
            "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='v' type='{name}'/></schema>"
        ))?;
        let mut valid = 0;
        for value in values {
            let is_valid = datatype.validate(value).is_ok();
            assert_eq!(
                is_valid,
                schema.validate(format!("<v>{value}</v>")).is_ok(),
                "{name} {value}"
            );
            valid += usize::from(is_valid);
        }
        assert!(0 < valid && valid < values.len(), "{name}");
    }
    Ok(())
}

#[test]
fn a_restriction_adds_to_those_before_it() -> Outcome {
    let code = Datatype::built_in("token")?.restrict(&[(Facet::Pattern, "[A-Z]+")])?;
    let short_code = code.restrict(&[(Facet::MaxLength, "3")])?;
    short_code.validate(" EUR ")?;
    for value in ["EURO", "eur"] {
        assert_eq!(short_code.validate(value).unwrap_err().kind(), ErrorKind::Invalid);
    }
    code.validate("EURO")
}

#[test]
fn a_facet_that_does_not_fit_is_refused() -> Outcome {
    let byte = Datatype::built_in("byte")?;
    for facet in [
        (Facet::MaxInclusive, "1000"),
        (Facet::MaxInclusive, "many"),
        (Facet::Length, "2"),
        (Facet::Pattern, "(1"),
    ] {
        assert!(byte.restrict(&[facet]).is_err(), "{facet:?}");
    }
    assert!(Datatype::built_in("Byte").is_err());
    Ok(())
}

#[test]
fn values_are_compared_and_not_their_texts() -> Outcome {
    for (name, one, other, are_equal) in [
        ("decimal", "1.50", "+01.5", true),
        ("string", "1.50", "+01.5", false),
        ("boolean", "1", "true", true),
        ("hexBinary", "0a", "0A", true),
        ("token", " a  b", "a b", true),
        ("dateTime", "2027-01-01T00:00:00Z", "2027-01-01T00:00:00", false),
    ] {
        assert_eq!(Datatype::built_in(name)?.are_equal(one, other)?, are_equal, "{name}");
    }
    assert!(Datatype::built_in("int")?.are_equal("x", "x").is_err());
    Ok(())
}

#[test]
fn a_character_that_xml_forbids_is_in_no_value() -> Outcome {
    for name in ["anySimpleType", "string", "token", "anyURI"] {
        let datatype = Datatype::built_in(name)?;
        datatype.validate("a\u{10FFFF}")?;
        for value in ["a\0b", "\u{1}", "\u{FFFF}"] {
            assert_eq!(datatype.validate(value).unwrap_err().kind(), ErrorKind::Invalid);
            assert!(datatype.restrict(&[(Facet::Enumeration, value)]).is_err());
        }
    }
    Ok(())
}

#[test]
fn lists_and_unions_keep_the_rules_and_the_limits_of_a_schema() -> Outcome {
    let int = Datatype::built_in("int")?;
    let list = Datatype::list_of(&int)?;
    assert!(list.are_equal("1 02", " +1  2")?);
    assert!(Datatype::list_of(&list).is_err());
    assert!(Datatype::list_of(&Datatype::union_of(&[int.clone(), list])?).is_err());
    assert!(Datatype::union_of(&[]).is_err());

    for width in [1, 2] {
        let nest = |inner: Datatype, _| Datatype::union_of(&vec![inner; width]);
        (0..10).try_fold(int.clone(), nest)?.validate("1")?;
        let error = (0..200).try_fold(int.clone(), nest).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::Limit(_)), "{error}");
    }
    Ok(())
}

#[test]
fn an_error_in_a_type_names_no_place_and_helps_with_a_prefix() -> Outcome {
    let error = Datatype::built_in("int")?.restrict(&[(Facet::Length, "2")]).unwrap_err();
    assert!(error.location().is_none());
    assert!(Datatype::built_in("xs:int").unwrap_err().message().ends_with(r#"mean "int"?"#));
    Ok(())
}

#[test]
fn a_message_shortens_a_huge_bound() -> Outcome {
    let bound = "9".repeat(10_000);
    let huge = Datatype::built_in("integer")?.restrict(&[(Facet::MinInclusive, &bound)])?;
    assert!(huge.validate("1").unwrap_err().message().len() < 200);
    Ok(())
}
