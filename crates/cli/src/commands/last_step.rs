//! Finds the last step `@name` of a path, which `set` creates where it is missing.

/// For each branch of a union that ends in `/@name`: the path before that, and the name.
pub(super) fn attribute_steps(expression: &str) -> Vec<(&str, &str)> {
    let split = |branch| {
        let (before, step) = str::rsplit_once(branch, '/')?;
        let name =
            step.trim().strip_prefix('@').or(step.trim().strip_prefix("attribute::"))?.trim();
        // `//@name` asks for those that exist, not for one on every element.
        let names_parents = !before.trim().is_empty() && !before.ends_with('/');
        (names_parents && quick_sax::is_qualified_name(name)).then_some((before, name))
    };
    branches(expression).into_iter().filter_map(split).collect()
}

/// The parts between the bars that are in no brackets or quotes.
fn branches(expression: &str) -> Vec<&str> {
    let (mut depth, mut quote) = (0, None);
    let is_bar = |c| {
        match (quote, c) {
            (Some(open), _) => quote = Some(open).filter(|&open| open != c),
            (None, '"' | '\'') => quote = Some(c),
            (None, '(' | '[') => depth += 1,
            (None, ')' | ']') => depth -= 1,
            (None, _) => return c == '|' && depth == 0,
        }
        false
    };
    expression.split(is_bar).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_last_step_is_split_off() {
        assert_eq!(
            attribute_steps("//a[@b='|/@c']/@p:d | /e/attribute::f"),
            [("//a[@b='|/@c']", "p:d"), (" /e", "f")]
        );
        assert_eq!(attribute_steps("(/a | /b)/@c"), [("(/a | /b)", "c")]);
        for other in ["//@a", "/@a", "a/@*", "a/@b[1]", "a[b/@c]", "(a/@b)", "a/b"] {
            assert_eq!(attribute_steps(other), [], "{other}");
        }
    }
}
