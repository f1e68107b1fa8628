//! The tables of functions.

use std::sync::{Arc, LazyLock, OnceLock};

use super::Call;
use crate::fault::Outcome;
use crate::settings::Source;
use crate::syntax::Declaration;
use crate::values::Sequence;

type Body = for<'a> fn(&mut Call<'_, 'a>) -> Outcome<Sequence<'a>>;

pub struct Builtin {
    written: &'static str,
    /// It is read when an expression first names the function.
    declaration: OnceLock<Declaration>,
    body: Body,
}

/// Makes the table `FUNCTIONS`. Each line has a declaration, and the Rust function with a name for each
/// argument. That function also gets the [`Call`], and after the arguments any constants that follow a `;`.
macro_rules! functions {
    ($($declaration:literal => $function:ident($($argument:ident),* $(; $($constant:expr),+)?),)*) => {
        pub(super) static FUNCTIONS: [super::Builtin; [$($declaration),*].len()] = [$(
            super::Builtin::new($declaration, |call| {
                $(let $argument = call.take()?;)*
                $function(call $(, $argument)* $($(, $constant)+)?).map(Into::into)
            }),
        )*];
    };
}

impl Builtin {
    pub(super) const fn new(written: &'static str, body: Body) -> Self {
        Builtin { written, declaration: OnceLock::new(), body }
    }

    pub(super) fn all() -> impl Iterator<Item = &'static Builtin> {
        super::FAMILIES.iter().copied().flatten()
    }

    /// A stylesheet may have tens of thousands of calls, so this does not go through all the tables.
    pub(super) fn all_named(name: &str) -> impl Iterator<Item = &'static Builtin> + use<> {
        static BY_NAME: LazyLock<Vec<(&str, &Builtin)>> = LazyLock::new(|| {
            let mut all = Vec::from_iter(Builtin::all().map(|builtin| (builtin.name(), builtin)));
            all.sort_by_key(|&(name, _)| name);
            all
        });
        let start = BY_NAME.partition_point(|&(own, _)| own < name);
        let len = BY_NAME[start..].iter().take_while(|&&(own, _)| own == name).count();
        BY_NAME[start..start + len].iter().map(|&(_, builtin)| builtin)
    }

    /// With its usual prefix, but for `fn`.
    pub(super) fn name(&self) -> &'static str {
        self.written.split_once('(').map_or(self.written, |(name, _)| name)
    }

    pub(super) fn is_named(&self, name: &str) -> bool {
        self.written.strip_prefix(name).is_some_and(|rest| rest.starts_with('('))
    }

    #[inline]
    pub(super) fn declaration(&self) -> &Declaration {
        self.declaration.get_or_init(|| {
            Declaration::read(&Source::new(self.written, Arc::default()))
                .expect("a test reads all declarations")
        })
    }

    #[inline]
    pub(super) fn body(&self) -> Body {
        self.body
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_declaration_can_be_read_and_no_two_take_the_same_call() {
        for builtin in Builtin::all() {
            for arity in (0..6).filter(|&arity| builtin.declaration().takes(arity)) {
                let rivals = Builtin::all().filter(|other| {
                    other.is_named(builtin.name()) && other.declaration().takes(arity)
                });
                assert_eq!(rivals.count(), 1, "{}", builtin.written);
            }
        }
    }
}
