//! The entities that the caller supplies.

use std::collections::HashMap;
use std::sync::Arc;

type Table = fn(&str) -> Option<&'static str>;

#[derive(Clone, Debug, Default)]
pub(crate) struct SuppliedEntities {
    by_name: Option<Arc<HashMap<String, String>>>,
    /// A function, so that a program that never asks for the table does not hold it.
    table: Option<Table>,
}

impl SuppliedEntities {
    pub(crate) fn insert(&mut self, name: String, text: String) {
        Arc::make_mut(self.by_name.get_or_insert_default()).insert(name, text);
    }

    pub(crate) fn set_table(&mut self, table: Option<Table>) {
        self.table = table;
    }

    /// An entity that was supplied by name wins over the table.
    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        let own = self.by_name.as_ref().and_then(|by_name| by_name.get(name));
        own.map(String::as_str).or_else(|| self.table?(name))
    }
}
