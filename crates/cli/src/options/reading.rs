//! How any command reads its files.

use std::path::PathBuf;

use quick_sax::Catalog;

use crate::job::Job;
use crate::status::Status;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct ReadingFlags {
    /// Read the external DTD and entities, from local files
    #[arg(long, global = true)]
    external: bool,
    /// Find DTDs, entities and schemas in this XML catalog [default: $XML_CATALOG_FILES, else /etc/xml/catalog]
    #[arg(long, global = true, value_name = "FILE")]
    catalog: Vec<PathBuf>,
    /// Know HTML's entities, such as &nbsp;
    #[arg(long, global = true)]
    html_entities: bool,
}

impl ReadingFlags {
    /// `reads_others` is whether the command itself reads files that a catalog may list.
    pub(crate) fn prepare(&self, reads_others: bool) -> Result<Reading, Status> {
        let catalog = Job::prepare("--catalog", |_| {
            match self.catalog.is_empty() && (self.external || reads_others) {
                true => Catalog::from_environment(),
                false => self.catalog.iter().try_fold(Catalog::new(), Catalog::read),
            }
        });
        let parser = quick_sax::Parser::new()
            .external_entities(self.external)
            .html_entities(self.html_entities);
        Ok(Reading { parser, catalog: catalog.map_err(|_| Status::UsageOrIo)? })
    }
}

pub(crate) struct Reading {
    parser: quick_sax::Parser,
    catalog: Catalog,
}

impl Reading {
    /// Its handler has to offer the [`catalog`](Self::catalog).
    pub(crate) fn stream_parser(&self) -> quick_sax::Parser {
        self.parser.clone()
    }

    pub(crate) fn tree_parser(&self) -> quick_dom::Parser {
        quick_dom::Parser::from(self.stream_parser()).resolver(self.catalog())
    }

    pub(crate) fn catalog(&self) -> Catalog {
        self.catalog.clone()
    }
}
