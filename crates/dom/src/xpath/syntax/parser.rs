//! The grammar of XPath 1.0. Where a name stands tells whether it is an operator.

use std::ops::RangeInclusive;

use quick_sax::error::Limit;
use quick_sax::syntax::split_name;
use quick_sax::{Error, ErrorKind};

use super::Function;
use super::cursor::Cursor;
use super::tree::*;
use crate::arena::Map;
use crate::engine::Axis;
use crate::xpath::Options;

/// How deep parentheses, predicates and calls may nest. All recursion follows that depth.
const MOST_NESTING: usize = 64;

/// The tests that abbreviations stand for are the first of every program.
pub(super) const ANY_NODE: usize = 0;
pub(super) const ANY_PARENT: usize = 1;

const EQUALITY: &[(&str, Comparison)] = &[("=", Comparison::Equal), ("!=", Comparison::NotEqual)];
const RELATIONAL: &[(&str, Comparison)] = &[
    ("<=", Comparison::LessOrEqual),
    ("<", Comparison::Less),
    (">=", Comparison::GreaterOrEqual),
    (">", Comparison::Greater),
];
const ADDITIVE: &[(&str, Operator)] = &[("+", Operator::Add), ("-", Operator::Subtract)];
const MULTIPLICATIVE: &[(&str, Operator)] =
    &[("*", Operator::Multiply), ("div", Operator::Divide), ("mod", Operator::Remainder)];

type Parsed<T = Expr> = Result<T, Error>;

struct ExpressionParser<'t> {
    cursor: Cursor<'t>,
    options: &'t Options,
    depth: usize,
    looks_upwards: bool,
    tests: Vec<WrittenTest>,
    variables: Vec<NameAt>,
    variable_numbers: Map<&'t str, usize>,
    /// If they are wanted, the paths outside all brackets whose last step follows a single `/`.
    outer_paths: Option<Vec<Path>>,
}

pub(super) fn parse(text: &str, options: &Options) -> Parsed<Program> {
    run(text, options, None).map(|(program, _)| program)
}

/// Also gives the paths outside all brackets whose last step follows a single `/`.
pub(super) fn parse_with_paths(text: &str, options: &Options) -> Parsed<(Program, Vec<Path>)> {
    run(text, options, Some(Vec::new()))
}

fn run(
    text: &str,
    options: &Options,
    outer_paths: Option<Vec<Path>>,
) -> Parsed<(Program, Vec<Path>)> {
    let mut parser = ExpressionParser {
        cursor: Cursor::new(text),
        options,
        depth: 0,
        looks_upwards: false,
        tests: vec![WrittenTest::Node, WrittenTest::Parent],
        variables: Vec::new(),
        variable_numbers: Map::default(),
        outer_paths,
    };
    let body = parser.or()?;
    if parser.cursor.peek().is_some() {
        return Err(parser.cursor.expected("an operator or the end of the expression"));
    }
    let ExpressionParser { tests, variables, looks_upwards, outer_paths, .. } = parser;
    let program = Program { body, tests, stored: variables.len(), variables, looks_upwards };
    Ok((program, outer_paths.unwrap_or_default()))
}

fn abbreviated(axis: Axis) -> Step {
    Step { axis, test: ANY_NODE, predicates: Predicates::default() }
}

fn require_nodes(expr: &Expr, at: Cursor<'_>, user: &str) -> Parsed<()> {
    let found = match expr.result() {
        None | Some(Type::Nodes) => return Ok(()),
        Some(Type::String) => "a string",
        Some(Type::Number) => "a number",
        Some(Type::Boolean) => "a boolean",
    };
    Err(at.error(format_args!("expected nodes for {user}, found {found}")))
}

fn require_count(
    name: &str,
    wanted: &RangeInclusive<usize>,
    found: usize,
    at: Cursor<'_>,
) -> Parsed<()> {
    let expected = match (*wanted.start(), *wanted.end()) {
        _ if wanted.contains(&found) => return Ok(()),
        (1, 1) => "1 argument".to_owned(),
        (least, usize::MAX) => format!("at least {least} arguments"),
        (least, most) if least == most => format!("{least} arguments"),
        (least, most) => format!("{least} to {most} arguments"),
    };
    Err(at.error(format_args!("expected {expected} for {name}(), found {found}")))
}

impl ExpressionParser<'_> {
    /// An expression inside brackets.
    fn nested(&mut self) -> Parsed {
        if self.depth == MOST_NESTING {
            let message = format!("the expression passes the nesting limit of {MOST_NESTING}");
            return Err(self.cursor.error_of_kind(ErrorKind::Limit(Limit::Nesting), message));
        }
        self.depth += 1;
        let expr = self.or();
        self.depth -= 1;
        expr
    }

    /// Operands with operators of one precedence between them.
    fn chain<O: Copy>(
        &mut self,
        operators: &[(&str, O)],
        operand: fn(&mut Self) -> Parsed,
        join: fn(Box<Expr>, Vec<(O, Expr)>) -> Expr,
    ) -> Parsed {
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(&(_, operator)) = operators.iter().find(|(token, _)| self.cursor.eat(token))
        {
            rest.push((operator, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { join(first.into(), rest) })
    }

    fn list(
        &mut self,
        word: &str,
        operand: fn(&mut Self) -> Parsed,
        join: fn(Vec<Expr>) -> Expr,
    ) -> Parsed {
        let mut operands = vec![operand(self)?];
        while self.cursor.eat(word) {
            operands.push(operand(self)?);
        }
        Ok(if operands.len() == 1 { operands.remove(0) } else { join(operands) })
    }

    fn or(&mut self) -> Parsed {
        self.list("or", |parser| parser.list("and", Self::equality, Expr::And), Expr::Or)
    }

    fn equality(&mut self) -> Parsed {
        self.chain(
            EQUALITY,
            |parser| parser.chain(RELATIONAL, Self::additive, Expr::Compare),
            Expr::Compare,
        )
    }

    fn additive(&mut self) -> Parsed {
        self.chain(
            ADDITIVE,
            |parser| parser.chain(MULTIPLICATIVE, Self::unary, Expr::Arithmetic),
            Expr::Arithmetic,
        )
    }

    /// `UnaryExpr ::= UnionExpr | '-' UnaryExpr`
    fn unary(&mut self) -> Parsed {
        let mut sign = None;
        while self.cursor.eat("-") {
            sign = Some(-sign.unwrap_or(1.0));
        }
        let operand = self.union()?;
        Ok(match sign {
            Some(sign) => {
                Expr::Arithmetic(operand.into(), vec![(Operator::Multiply, Expr::Number(sign))])
            }
            None => operand,
        })
    }

    /// `UnionExpr ::= PathExpr | UnionExpr '|' PathExpr`
    fn union(&mut self) -> Parsed {
        let mut operands = Vec::new();
        loop {
            let start = self.cursor;
            let operand = self.path()?;
            let has_more = self.cursor.eat("|");
            if operands.is_empty() && !has_more {
                return Ok(operand);
            }
            require_nodes(&operand, start, "|")?;
            operands.push(operand);
            if !has_more {
                return Ok(Expr::Union(operands));
            }
        }
    }

    /// `PathExpr ::= LocationPath | FilterExpr (('/' | '//') RelativeLocationPath)?`
    fn path(&mut self) -> Parsed {
        let at = self.cursor;
        let mut steps = Vec::new();
        let start = if let Some(primary) = self.primary()? {
            if !matches!(self.cursor.peek(), Some('[' | '/')) {
                return Ok(primary);
            }
            require_nodes(&primary, at, "a step or a predicate")?;
            Start::Filtered(primary, self.predicates()?)
        } else if self.cursor.peek() == Some('/') {
            let mut after = self.cursor;
            after.eat("/");
            let has_step =
                matches!(after.peek(), Some('.' | '@' | '*')) || after.clone().name().is_some();
            if !has_step && !self.cursor.clone().eat("//") {
                self.cursor = after;
                return Ok(Expr::Path(Path { start: Start::Root, steps, head: 0 }.into()));
            }
            Start::Root
        } else {
            steps.push(self.step("an expression")?);
            Start::Context
        };
        let mut follows_single_slash = false;
        loop {
            if self.cursor.eat("//") {
                steps.push(abbreviated(Axis::DescendantOrSelf));
                follows_single_slash = false;
            } else if self.cursor.eat("/") {
                follows_single_slash = true;
            } else {
                break;
            }
            steps.push(self.step("a step, such as a name, *, @name or text()")?);
        }
        let path = Path { start, steps, head: 0 };
        if let Some(outer_paths) = &mut self.outer_paths
            && follows_single_slash
            && self.depth == 0
        {
            outer_paths.push(path.clone());
        }
        Ok(Expr::Path(path.into()))
    }

    /// `Step ::= AxisSpecifier WrittenTest Predicate* | '.' | '..'`
    fn step(&mut self, mut expected: &str) -> Parsed<Step> {
        if self.cursor.eat("..") {
            self.looks_upwards = true;
            return Ok(abbreviated(Axis::Parent));
        } else if self.cursor.eat(".") {
            return Ok(abbreviated(Axis::Itself));
        }
        let start = self.cursor;
        let mut ahead = self.cursor;
        let axis = if let Some(name) = ahead.name()
            && ahead.eat("::")
        {
            self.cursor = ahead;
            Axis::named(name).ok_or_else(|| start.expected("an axis, such as child or ancestor"))?
        } else if self.cursor.eat("@") {
            Axis::Attribute
        } else {
            Axis::Child
        };
        self.looks_upwards |= matches!(axis, Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf);
        if self.cursor.offset() > start.offset() {
            expected = "a name, * or a test such as node()";
        }
        let test = match self.node_test(axis, expected)? {
            WrittenTest::Node => ANY_NODE,
            test => {
                self.tests.push(test);
                self.tests.len() - 1
            }
        };
        Ok(Step { axis, test, predicates: self.predicates()? })
    }

    fn node_test(&mut self, axis: Axis, expected: &str) -> Parsed<WrittenTest> {
        let start = self.cursor;
        let name = self.cursor.eat("*").then_some("*").or_else(|| self.cursor.name());
        let name = name.ok_or_else(|| start.expected(expected))?;
        if !self.cursor.eat("(") {
            let (prefix, local) = split_name(name);
            if let Some(prefix) = prefix.filter(|prefix| !self.options.may_know(prefix)) {
                return Err(start
                    .error(Options::unbound_prefix(prefix))
                    .with_remedy(quick_sax::error::Remedy::BindPrefix));
            }
            let prefix =
                prefix.map(|prefix| NameAt { name: prefix.into(), offset: start.offset() });
            return Ok(WrittenTest::Name(NameTest {
                axis,
                prefix,
                local: (local != "*").then(|| local.into()),
            }));
        }
        let test = match name {
            "node" => WrittenTest::Node,
            "text" => WrittenTest::Text,
            "comment" => WrittenTest::Comment,
            "processing-instruction" => WrittenTest::Instruction(self.cursor.literal()?.map(Box::from)),
            _ => return Err(start.error(format_args!("expected a step, found a call of {name}(); in XPath 1.0 a path goes inside the call"))),
        };
        self.cursor.require(")", "\")\"").map(|()| test)
    }

    /// They all count as positional until the plan has looked at them.
    fn predicates(&mut self) -> Parsed<Predicates> {
        let mut positional = Vec::new();
        while self.cursor.eat("[") {
            positional.push(Predicate {
                condition: self.nested()?,
                uses_position: true,
                memo: None,
            });
            self.cursor.require("]", "an operator or \"]\"")?;
        }
        Ok(Predicates { positional, ..Predicates::default() })
    }

    /// `PrimaryExpr ::= VariableReference | '(' Expr ')' | Literal | Number | FunctionCall`
    fn primary(&mut self) -> Parsed<Option<Expr>> {
        let mut ahead = self.cursor;
        Ok(Some(if self.cursor.peek() == Some('$') {
            self.variable()?
        } else if self.cursor.eat("(") {
            let inner = self.nested()?;
            self.cursor.require(")", "an operator or \")\"")?;
            inner
        } else if let Some(text) = self.cursor.literal()? {
            Expr::Literal(text.into())
        } else if let Some(number) = self.cursor.number() {
            Expr::Number(number)
        } else {
            let name = ahead.name();
            let called = if ahead.eat("(") { name } else { None };
            match called {
                None | Some("node" | "text" | "comment" | "processing-instruction") => {
                    return Ok(None);
                }
                Some(name) => {
                    let start = std::mem::replace(&mut self.cursor, ahead);
                    self.call(name, start)?
                }
            }
        }))
    }

    fn variable(&mut self) -> Parsed {
        let offset = self.cursor.offset();
        self.cursor.eat("$");
        let start = self.cursor;
        let name =
            self.cursor.name().filter(|name| start.offset() == offset + 1 && !name.ends_with('*'));
        let name = name.ok_or_else(|| start.expected("the name of a variable right after $"))?;
        if let Some(constant) = self.options.constant_named(name) {
            return Ok(constant.clone());
        }
        Ok(Expr::Variable(*self.variable_numbers.entry(name).or_insert_with(|| {
            self.variables.push(NameAt { name: name.into(), offset });
            self.variables.len() - 1
        })))
    }

    /// The rest of a call, after its `(`.
    fn call(&mut self, name: &str, start: Cursor<'_>) -> Parsed {
        let first = self.cursor;
        let mut arguments = Vec::new();
        while !self.cursor.eat(")") {
            if !arguments.is_empty() {
                self.cursor.require(",", "an operator, \",\" or \")\"")?;
            }
            arguments.push(self.nested()?);
        }
        self.looks_upwards |= name == "lang";
        if let Some((function, wanted)) = self.options.function_named(name) {
            require_count(name, wanted, arguments.len(), start)?;
            let mention = NameAt { name: name.into(), offset: start.offset() };
            return Ok(Expr::Custom(function.clone(), mention, arguments));
        }
        let unknown = || {
            let error = start.error(format_args!("XPath 1.0 has no function {name}()"));
            error.with_remedy(Options::remedy_for_function(name))
        };
        let (function, wanted) = Function::named(name).ok_or_else(unknown)?;
        require_count(name, &wanted, arguments.len(), start)?;
        // Where the one argument is optional, it is the context node.
        if arguments.is_empty() && *wanted.end() == 1 {
            arguments.push(Expr::Context);
        }
        if function.takes_nodes() {
            require_nodes(&arguments[0], first, &format!("{name}()"))?;
        }
        Ok(Expr::Call(function, arguments))
    }
}
