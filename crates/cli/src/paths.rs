//! The distinct paths of a stream, with what is found at each.

use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use quick_sax::error::Quoted;
use quick_sax::resolve::{Catalog, EntityResolver};
use quick_sax::syntax::{is_space, trimmed};
use quick_sax::{Attributes, ContentHandler, Context, Flow, Name};

/// One name may be written for several namespaces, of which so many are kept.
const MOST_NAMESPACES: usize = 4;

/// Enough for [`Quoted`] to see that it is cut.
const SAMPLE_BYTES: usize = 4 * Quoted::SHOWN + 4;

/// What has been found at one path.
pub(crate) struct Summary<'a> {
    pub(crate) count: u64,
    /// Whether some parent that has ended lacks it.
    pub(crate) is_optional: bool,
    /// Whether some parent has several.
    pub(crate) repeats: bool,
    pub(crate) namespaces: &'a [Arc<str>],
    pub(crate) sample: Option<&'a str>,
}

/// The end of one distinct path. The maps give the indices of those that go on from it.
#[derive(Default)]
struct Step {
    count: u64,
    /// How many parents have had one, and which of the parents was the latest of those.
    parents: u64,
    latest_parent: u64,
    namespaces: Vec<Arc<str>>,
    sample: String,
    /// Whether the sample's element has ended, so that no more text belongs to it.
    has_whole_sample: bool,
    attributes: HashMap<Box<str>, usize>,
    children: HashMap<Box<str>, usize>,
}

type Kind = fn(&mut Step) -> &mut HashMap<Box<str>, usize>;

pub(crate) struct PathCounter {
    /// In the order in which they were met. The first is the document.
    steps: Vec<Step>,
    open: Vec<usize>,
    takes_samples: bool,
    catalog: Catalog,
}

impl PathCounter {
    pub(crate) fn new(catalog: Catalog, takes_samples: bool) -> Self {
        PathCounter { steps: vec![Step::default()], open: Vec::new(), takes_samples, catalog }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.steps.len() == 1
    }

    /// Each path comes under its parent, and attributes before children.
    pub(crate) fn for_each(
        &self,
        mut visit: impl FnMut(&str, Summary<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut is_open = vec![false; self.steps.len()];
        for &index in &self.open {
            is_open[index] = true;
        }
        let mut path = String::new();
        let mut unvisited = vec![(0, 0, 0, "", "")];
        while let Some((index, parent, parent_len, mark, name)) = unvisited.pop() {
            path.truncate(parent_len);
            path.extend([mark, name]);
            let step = &self.steps[index];
            if index > 0 {
                // In a file that is cut short, the child may still have been to come.
                let parent_count = self.steps[parent].count;
                let is_undecided =
                    is_open[parent] && mark == "/" && step.latest_parent != parent_count;
                let summary = Summary {
                    count: step.count,
                    is_optional: step.parents + u64::from(is_undecided) < parent_count,
                    repeats: step.count > step.parents,
                    namespaces: &step.namespaces,
                    sample: Some(trimmed(&step.sample)).filter(|sample| !sample.is_empty()),
                };
                visit(&path, summary)?;
            }
            for (mark, map) in [("/", &step.children), ("/@", &step.attributes)] {
                let start = unvisited.len();
                unvisited.extend(
                    map.iter().map(|(name, &child)| (child, index, path.len(), mark, &**name)),
                );
                unvisited[start..].sort_unstable_by(|one, other| other.cmp(one));
            }
        }
        Ok(())
    }

    /// Counts `name` in one of the maps of the step `from`, and gives its index.
    fn count(&mut self, from: usize, kind: Kind, name: Name<'_>) -> usize {
        let index = kind(&mut self.steps[from]).get(name.qname()).copied().unwrap_or_else(|| {
            let new = self.steps.len();
            kind(&mut self.steps[from]).insert(name.qname().into(), new);
            self.steps.push(Step::default());
            new
        });
        let parent = self.steps[from].count;
        let step = &mut self.steps[index];
        step.count += 1;
        if std::mem::replace(&mut step.latest_parent, parent) != parent {
            step.parents += 1;
        }
        // The parser has one copy of a namespace, however long, so the address tells most cases.
        let is_known = |uri: &str| {
            step.namespaces.iter().any(|known| std::ptr::eq(&**known, uri) || **known == *uri)
        };
        if step.namespaces.len() < MOST_NAMESPACES
            && name.namespace_uri().is_some_and(|uri| !is_known(uri))
        {
            step.namespaces.extend(name.shared_namespace());
        }
        index
    }
}

impl Step {
    fn add_to_sample(&mut self, text: &str) {
        if self.has_whole_sample {
            return;
        }
        let text = if self.sample.is_empty() { text.trim_start_matches(is_space) } else { text };
        self.sample.extend(text.chars().take(SAMPLE_BYTES.saturating_sub(self.sample.len())));
    }

    fn end_sample(&mut self) {
        self.has_whole_sample = !self.sample.is_empty();
    }
}

impl ContentHandler for PathCounter {
    fn start_document(&mut self, _: &Context<'_>) -> Flow {
        self.steps[0].count += 1;
        Ok(())
    }

    fn start_element(
        &mut self,
        _: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let element =
            self.count(self.open.last().copied().unwrap_or(0), |step| &mut step.children, name);
        for attribute in attributes {
            let index = self.count(element, |step| &mut step.attributes, attribute.name());
            if self.takes_samples {
                self.steps[index].add_to_sample(attribute.value());
                self.steps[index].end_sample();
            }
        }
        self.open.push(element);
        Ok(())
    }

    fn characters(&mut self, _: &Context<'_>, text: &str) -> Flow {
        if let Some(&element) = self.open.last().filter(|_| self.takes_samples) {
            self.steps[element].add_to_sample(text);
        }
        Ok(())
    }

    fn end_element(&mut self, _: &Context<'_>, _: Name<'_>) -> Flow {
        if let Some(element) = self.open.pop() {
            self.steps[element].end_sample();
        }
        Ok(())
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        Some(&mut self.catalog)
    }
}
