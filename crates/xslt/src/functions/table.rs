//! The tables of functions.

use std::sync::{Arc, LazyLock, OnceLock};

use quick_xpath::engine::{Declaration, Dependence, HostFunction, Settings, Source};

use super::{Action, Body, collections, context, documents, exslt, nodes, processor};
use crate::name::Table;
use crate::namespaces;

/// The prefixes that the tables use.
const PREFIXES: [(&str, &str); 9] = [
    ("date", namespaces::EXSLT_DATES),
    ("dyn", namespaces::EXSLT_DYNAMIC),
    ("exsl", namespaces::EXSLT_COMMON),
    ("libxslt", namespaces::LIBXSLT),
    ("math", namespaces::EXSLT_MATH),
    ("saxon", namespaces::SAXON_6),
    ("set", namespaces::EXSLT_SETS),
    ("str", namespaces::EXSLT_STRINGS),
    ("xt", namespaces::XT),
];

pub(super) struct Builtin {
    written: &'static str,
    dependence: Dependence,
    body: Body,
    /// It is made when a stylesheet first names the function.
    function: OnceLock<Arc<HostFunction>>,
}

/// Makes the table `FUNCTIONS`. Each line has what the result depends on, the declaration, and the Rust function with
/// a name for each argument. That function also gets the [`Run`](crate::run::Run) and the
/// [`Call`](quick_xpath::engine::Call), and after the arguments any constants that follow a `;`.
macro_rules! functions {
    ($($dependence:ident $declaration:literal => $function:ident($($argument:ident),* $(; $($constant:expr),+)?),)*) => {
        pub(in crate::functions) static FUNCTIONS: [crate::functions::Builtin; [$($declaration),*].len()] = [$(
            crate::functions::Builtin::new($declaration, quick_xpath::engine::Dependence::$dependence, |run, call| {
                $(let $argument = call.take()?;)*
                $function(run, call $(, $argument)* $($(, $constant)+)?).map(Into::into)
            }),
        )*];
    };
}

impl Builtin {
    pub(super) const fn new(written: &'static str, dependence: Dependence, body: Body) -> Self {
        Builtin { written, dependence, body, function: OnceLock::new() }
    }

    fn all() -> impl Iterator<Item = &'static Builtin> {
        let of_xslt: [&[Builtin]; 5] = [
            &collections::FUNCTIONS,
            &context::FUNCTIONS,
            &documents::FUNCTIONS,
            &nodes::FUNCTIONS,
            &processor::FUNCTIONS,
        ];
        of_xslt.into_iter().chain(exslt::FAMILIES).flatten()
    }

    /// Its namespace and its local name.
    fn name(&self) -> (&'static str, &'static str) {
        let name = self.written.split_once('(').map_or(self.written, |(name, _)| name);
        let Some((prefix, local)) = name.split_once(':') else {
            return (namespaces::FUNCTIONS, name);
        };
        (
            PREFIXES
                .iter()
                .find(|(own, _)| *own == prefix)
                .expect("a test reads all declarations")
                .1,
            local,
        )
    }

    pub(super) fn all_named<'n>(
        uri: &'n str,
        local: &str,
    ) -> impl Iterator<Item = &'static Arc<HostFunction>> + use<'n> {
        static BY_LOCAL_NAME: LazyLock<Table<&str, Vec<(&str, &Builtin)>>> = LazyLock::new(|| {
            let mut table = Table::<_, Vec<_>>::default();
            for builtin in Builtin::all() {
                let (uri, local) = builtin.name();
                table.entry(local).or_default().push((uri, builtin));
            }
            table
        });
        let namesakes = BY_LOCAL_NAME.get(local).into_iter().flatten();
        namesakes.filter(move |(own, _)| *own == uri).map(|(_, builtin)| builtin.function())
    }

    fn function(&self) -> &Arc<HostFunction> {
        self.function.get_or_init(|| {
            HostFunction::new(
                declaration_of(self.written),
                self.dependence,
                Action::BuiltIn(self.body),
            )
        })
    }
}

pub(super) fn declaration_of(written: &str) -> Declaration {
    let mut settings = Settings::default();
    settings.namespaces.extend(PREFIXES.map(|(prefix, uri)| (prefix.to_owned(), uri.to_owned())));
    Declaration::read(&Source::new(written, Arc::new(settings)))
        .expect("a test reads all declarations")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_declaration_can_be_read() {
        for builtin in Builtin::all() {
            assert_eq!(builtin.function().declaration().name().expanded(), builtin.name());
        }
    }
}
