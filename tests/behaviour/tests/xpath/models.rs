//! Numbers and lists have several forms inside. Each behaves as the plain thing does, also where one form gives way to another.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use quick_xpath::{Context, Decimal, Value, XPath};

fn seeded() -> Config {
    Config {
        cases: 300,
        rng_seed: RngSeed::Fixed(29),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Many are near what 64 or 128 bits can hold.
fn decimal() -> impl Strategy<Value = Decimal> {
    let pattern = "-?(922337203685477580[0-9]|17014118346046923173168730371588410572[0-9]|[0-9]{1,45})(\\.[0-9]{1,22})?";
    proptest::string::string_regex(pattern).unwrap().prop_map(|digits| digits.parse().unwrap())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn arithmetic_is_exact(one in decimal(), other in decimal()) {
        let context = || Context::new(()).variable("a", one.clone()).variable("b", other.clone());
        for law in [
            "$a + $b - $b eq $a",
            "($a + $b) * ($a - $b) eq $a * $a - $b * $b",
            "$b eq 0 or $a * $b div $b eq $a",
            "$b eq 0 or ($a idiv $b) * $b + $a mod $b eq $a and abs($a mod $b) lt abs($b)",
            "$b eq 0 or abs($a div $b * $b - $a) le abs($b) * 0.000000000000000001",
            "xs:decimal(string($a)) eq $a and xs:double(string($a)) eq xs:double($a)",
            "floor($a) le $a and $a lt floor($a) + 1 and abs(round($a, 3) - $a) le 0.0005",
            "($a lt $b) eq ($a - $b lt 0)",
            "map { $a: true() }($a + $b - $b)",
        ] {
            prop_assert!(XPath::new(law).unwrap().holds(context()).unwrap(), "{}", law);
        }
    }

    #[test]
    fn a_list_that_shares_its_parts_is_still_a_list(edits in vec((0..6, 0..1000_usize), 0..40)) {
        let mut model = Vec::from_iter(0..100_usize);
        let [mut array, mut items] = [Value::array(model.clone()), Value::from(model.clone())];
        for (edit, number) in edits {
            let at = number % model.len();
            let before = (model.clone(), array.clone());
            let [of_array, of_items] = match edit {
                0 => { model.push(number); ["array:append($list, $new)", "$list, $new"] }
                1 => { model.insert(0, number); ["array:join(([$new], $list))", "$new, $list"] }
                2 => { model.remove(0); ["array:tail($list)", "tail($list)"] }
                3 => { model.pop(); ["array:remove($list, array:size($list))", "remove($list, count($list))"] }
                4 => { model.insert(at, number); ["array:insert-before($list, $at, $new)", "insert-before($list, $at, $new)"] }
                _ => { model[at] = number; ["array:put($list, $at, $new)", "$list[position() lt $at], $new, subsequence($list, $at + 1)"] }
            };
            for (list, expression) in [(&mut array, of_array), (&mut items, of_items)] {
                let context = Context::new(()).variable("list", &*list).variable("at", at + 1).variable("new", number);
                *list = XPath::new(expression).unwrap().evaluate(context).unwrap();
                prop_assert_eq!(&list.to::<Vec<usize>>().unwrap(), &model, "{}", expression);
            }
            prop_assert_eq!(before.1.to::<Vec<usize>>().unwrap(), before.0);
        }
    }
}
