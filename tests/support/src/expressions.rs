//! Random expressions of XPath, and random documents to put them to.
//!
//! Each takes its choices from some bytes. When those run out it takes the first choice, which ends things.

/// Which expressions may come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// XPath 1.0.
    Old,
    /// Those of XPath 1.0 that mean the same in the compatibility mode of 3.1.
    Common,
    /// XPath 3.1 with many loops and joins. The parts that a planner might move or index stand between `«` and `»`.
    Loops,
}

/// A root element, which may refer to the entity `t`.
pub fn root(choices: &[u8]) -> String {
    Dice { choices: choices.iter(), dialect: Dialect::Old }.fill("<r xmlns:p='urn:p'%A>%C%C</r>", 0)
}

/// A document with a dozen such elements, which is enough for an engine to begin taking short cuts.
pub fn wide_document(choices: &[u8]) -> String {
    let parts = (0..12).map(|index| {
        root(choices.get(index..).unwrap_or_default()).replace("<r ", "<a ").replace("</r>", "</a>")
    });
    format!("<!DOCTYPE r [<!ENTITY t '1'>]><r>{}</r>", String::from_iter(parts))
}

/// It may use the prefix `p`, for `urn:p`.
pub fn expression(choices: &[u8], dialect: Dialect) -> String {
    let pattern = if dialect == Dialect::Loops { "let $x := %K return %L" } else { "%V" };
    Dice { choices: choices.iter(), dialect }.fill(pattern, 0)
}

struct Dice<'a> {
    choices: std::slice::Iter<'a, u8>,
    dialect: Dialect,
}

const NODES: &[&str] = &[
    "%s",
    "//%s",
    "/%s",
    "%s/%s",
    "%s//%s",
    "(%N)/%s",
    "(%N | %N)",
    "(%N)[%p]",
    "//%s/%s/%s",
    ".",
];
const STEP: &[&str] = &[
    "%t",
    "@%a",
    "%x::%t",
    "%t[%p]",
    "%x::%t[%p]",
    "%x::%t[%p][%p]",
    "..",
    "@%a[%p]",
    "self::node()[count(. | ../@*) != count(../@*)]/following::%t",
    "self::*/following::%t[%p]",
];
const AXIS: &[&str] = &[
    "child",
    "descendant",
    "descendant-or-self",
    "parent",
    "ancestor",
    "ancestor-or-self",
    "following-sibling",
    "preceding-sibling",
    "preceding",
    "self",
];
const TEST: &[&str] =
    &["*", "a", "b", "node()", "text()", "p:a", "p:*", "comment()", "processing-instruction('a')"];
const PREDICATE: &[&str] = &[
    "1",
    "%B",
    "%N",
    "2",
    "last()",
    "position() %c %F",
    "%F",
    "%S %c preceding::%t/@%a",
    "%N = preceding-sibling::%t",
    "following-sibling::%t/@%a = %N",
    "self::*[@%a = following::%t/@%a]",
    "self::*[not(following::%t)]",
];
const BOOLEAN: &[&str] = &[
    "boolean(%N)",
    "not(%B)",
    "(%B or %B)",
    "(%B and %B)",
    "(%W %c %W)",
    "%E",
    "contains(%S, %S)",
    "starts-with(%S, %N)",
    "lang('en')",
];
const NUMBER: &[&str] = &[
    "1",
    "2",
    "0",
    "count(%N)",
    "number(%S)",
    "sum(%N)",
    "(%F + %F)",
    "(%F - %N)",
    "(%F mod %F)",
    "round(%F div 2)",
    "floor(%F div %F)",
    "-%F",
    "string-length(%S)",
    "count((%N)/namespace::*)",
];
const STRING: &[&str] = &[
    "'1'",
    "''",
    "'x'",
    "string(%N)",
    "name(%N)",
    "local-name(%N)",
    "namespace-uri(%N)",
    "concat(%S, %N)",
    "substring(%S, %F, %F)",
    "substring-before(%S, %S)",
    "substring-after(%S, %S)",
    "normalize-space(%N)",
    "translate(%S, %S, %S)",
    "translate(%N, '1x', '2')",
];
const CONTENT: &[&str] = &[
    "",
    "<a%A>%C</a>%C",
    "<b%A>%C%C</b>%C",
    "1%C",
    "<p:a%A>%C</p:a>%C",
    "x %C",
    "<![CDATA[2]]>%C",
    "<!--1-->%C",
    "<?a 2?>%C",
    "<a xmlns='urn:p'>%C</a>%C",
    "&t;%C",
    "<b/>%C",
];

/// `$x` is in scope in all of these.
const LOOP: &[&str] = &[
    "(for $x in %I return count(%J))",
    "(for $x in %I return %J)",
    "(for $x in %I return «%K» %c «%I»)",
    "(for $x in %I return «$x» %e «%I»)",
    "(for $y in %I, $x in «%I» return if («$x» %e «$y») then $x else ())",
    "(for $x in %I return some $y in «//*» satisfies «$y/@k» %e «$x»)",
    "(for $x in %I return index-of(«%I», «data($x)»))",
    "//*/(let $x := @k return (%J, «count(../*)», «%L»))",
    "//*[«@k» %e «%y::%t/@%a»]",
    "(%I ! (let $x := . return function($y) { $y, «%J» }(«$x»)))",
    "(%I)[«position()» %c «%K»]",
];
const JOIN: &[&str] = &[
    "//*[«%k» %e «$x»]",
    "/r/a[«%k» %e «$x»][%q]",
    "//%t[«$x» %e «%k» and %B][%q]/%s",
    "(//*)[«%k» %e «($x, %K)»]",
    "%y::*[«%k» %e «$x»][%q]",
    "//*[@k][«%k» %e «$x»]/@k",
    "//a/%y::%t[«%k» %e «$x»][1]",
];
const ITEMS: &[&str] = &[
    "//@k",
    "(1 to 9)",
    "//*",
    "(//@k ! number())",
    "(//@k ! string())",
    "(//@k, 2, 1.0)",
    "(%K, %K, %K)",
    "%N",
    "(//* ! exists(@k))",
];
const KEY: &[&str] = &[
    "@k",
    "@*",
    ".",
    "count(*)",
    "string(@k)",
    "number(@k)",
    "*/@k",
    "xs:decimal(@k)",
    "boolean(@k)",
    "@k + count($x)",
];

impl Dice<'_> {
    /// Replaces each `%` and letter by one of that letter's choices.
    fn fill(&mut self, pattern: &str, depth: usize) -> String {
        let mut parts = pattern.split('%');
        let mut text = parts.next().unwrap().to_owned();
        for (letter, rest) in parts.map(|part| part.split_at(1)) {
            let choices = self.choices_for(letter);
            let byte = self.choices.next().copied().unwrap_or_default();
            let roll = if depth < 10 { usize::from(byte) } else { 0 };
            text += &(self.fill(choices[roll % choices.len()], depth + 1) + rest);
        }
        text
    }

    fn choices_for(&self, letter: &str) -> &'static [&'static str] {
        match letter {
            "N" => NODES,
            "s" => STEP,
            "x" => AXIS,
            "t" => TEST,
            "p" => PREDICATE,
            "B" => BOOLEAN,
            "F" => NUMBER,
            "S" => STRING,
            "C" => CONTENT,
            "V" => &["%N", "%S", "%F", "%B"],
            "W" => &["%N", "%S", "%F"],
            // Later versions have no chains of comparisons, and compare a boolean with a number as two booleans.
            "E" if self.dialect == Dialect::Old => &["(%V %c %V)", "(%V %c %V %c %V)"],
            "E" => &["(%V = %V)", "(%V != %V)"],
            "c" => &["=", "!=", "<", "<=", ">", ">="],
            "a" => &["*", "k", "p:k", "l"],
            "L" => LOOP,
            "J" => JOIN,
            "I" => ITEMS,
            "k" => KEY,
            "K" => &[
                "1",
                "'1'",
                "2e0",
                "()",
                "(//@k)[1]",
                "true()",
                "xs:untypedAtomic('2')",
                "xs:float(1)",
                "1.5",
                "count(//b)",
            ],
            "e" => &["=", "=", "=", "eq", "!=", "<"],
            "y" => {
                &["preceding", "following", "preceding-sibling", "following-sibling", "descendant"]
            }
            "q" => &["true()", "1", "last()", "position() le 2", "@l"],
            _ => &["", " k='1'", " k='2' l='x'", " p:k='1' xml:lang='en-GB'", " l=''"],
        }
    }
}
