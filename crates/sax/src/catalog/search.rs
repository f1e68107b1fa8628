//! §7.1.2 and §7.2.2: looks an identifier up in a list of catalog files.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::Arc;

use super::entries::{Action, CatalogEntry, Entries, Identifier};

/// Normalised identifiers, in the order in which they are tried.
pub(super) type Query<'a> = Vec<(Identifier, &'a str)>;

enum Outcome {
    Found(String),
    /// Only these catalogs are to be searched from now on, and only for this identifier.
    Delegated(Identifier, Vec<String>),
}

/// `open` gives the entries of a catalog by its URL, unless it cannot be read. It gives the same
/// `Arc` for every URL of one file.
pub(super) fn search(
    roots: &[Arc<Entries>],
    mut query: Query<'_>,
    prefers_public: bool,
    open: impl Fn(&str) -> Option<Arc<Entries>>,
) -> Option<String> {
    let mut roots = roots.iter();
    let mut named = Vec::<String>::new();
    // Catalogs may name each other in a circle.
    let mut visited = HashSet::new();
    loop {
        let catalog = match named.pop() {
            Some(url) => open(&url),
            None => Some(roots.next()?.clone()),
        };
        let Some(catalog) = catalog else { continue };
        if !visited.insert((Arc::as_ptr(&catalog), query.len())) {
            continue;
        }
        let counts = |entry: &CatalogEntry| {
            entry.identifier != Identifier::Public
                || query.len() == 1
                || entry.prefers_public.unwrap_or(prefers_public)
        };
        let within = |&(identifier, id): &(Identifier, &str)| {
            look_up(
                catalog
                    .entries
                    .iter()
                    .filter(|entry| entry.identifier == identifier && counts(entry)),
                id,
            )
        };
        match query.iter().find_map(within) {
            Some(Outcome::Found(url)) => return Some(url),
            Some(Outcome::Delegated(identifier, catalogs)) => {
                query.retain(|asked| asked.0 == identifier);
                roots = [].iter();
                named = catalogs.into_iter().rev().collect();
            }
            None => named.extend(catalog.next_catalogs.iter().rev().cloned()),
        }
    }
}

fn look_up<'e>(entries: impl Iterator<Item = &'e CatalogEntry>, id: &str) -> Option<Outcome> {
    let matches = |entry: &&CatalogEntry| match entry.action {
        Action::Replace => id == entry.pattern,
        Action::Rewrite | Action::Delegate => id.starts_with(&entry.pattern),
        Action::MatchSuffix => id.ends_with(&entry.pattern),
    };
    // The actions rank in their order. Within one the longest match wins, and then the first.
    let mut found: Vec<_> = entries.filter(matches).collect();
    found.sort_by_key(|entry| (entry.action as u8, Reverse(entry.pattern.len())));
    let best = found.first()?;
    Some(match best.action {
        Action::Replace | Action::MatchSuffix => Outcome::Found(best.target.clone()),
        Action::Rewrite => Outcome::Found([&best.target, &id[best.pattern.len()..]].concat()),
        Action::Delegate => Outcome::Delegated(
            best.identifier,
            found.iter().map(|entry| entry.target.clone()).collect(),
        ),
    })
}
