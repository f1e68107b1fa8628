//! §25: the results of a transformation. All are kept until it has ended, so one that fails leaves nothing behind.

use quick_sax::error::{Quoted, Remedy};
use quick_sax::resolve::resolve_uri;
use quick_sax::syntax::{trimmed, words};
use quick_xpath::engine::{Charge, Item, Outcome, Parameters, Sequence};

use super::{Machine, Run, Scene};
use crate::construct::{Content, Namespaces, Output};
use crate::functions::StaticContext;
use crate::name::{Table, Unprefixed};
use crate::program::{Format, ResultDocument};

/// What a result takes beside its tree. It also keeps their number within reason.
const BYTES_PER_RESULT: usize = 2048;

/// A result with how it is to be written.
pub(crate) struct Finished<'a> {
    pub(crate) value: Sequence<'a>,
    pub(crate) parameters: Parameters,
    /// The address as the stylesheet has written it, unless it is the principal result.
    pub(crate) href: String,
    _charge: Charge,
}

pub(super) struct Results<'a> {
    /// The address of the principal result, which the others start from. It is `""` if the caller has given none.
    base: String,
    takes_others: bool,
    /// The address of the one that is being made.
    current: Option<String>,
    /// By their addresses. One that is still being made is `None`.
    all: Table<String, Option<Finished<'a>>>,
}

impl<'a> Results<'a> {
    pub(super) fn new(base: Option<String>, takes_others: bool) -> Self {
        Results {
            base: base.clone().unwrap_or_default(),
            takes_others,
            current: base,
            all: Table::default(),
        }
    }

    pub(super) fn mark(&self) -> usize {
        self.all.len()
    }

    pub(super) fn go_back_to(&mut self, mark: usize) {
        self.all.truncate(mark);
    }

    /// The one that an `xsl:result-document` has made in the place of the principal result.
    pub(super) fn take_principal(&mut self) -> Option<Finished<'a>> {
        self.all.shift_remove(&self.base).flatten()
    }
}

impl<'a> Run<'a> {
    pub(crate) fn current_output_uri(&self) -> Option<String> {
        self.results
            .borrow()
            .current
            .clone()
            .filter(|uri| !self.is_temporary.get() && !uri.is_empty())
    }

    /// The results but for the principal one, with their addresses.
    pub(crate) fn take_results(&self) -> Vec<(String, Finished<'a>)> {
        let all = std::mem::take(&mut self.results.borrow_mut().all);
        all.into_iter().filter_map(|(url, result)| Some((url, result?))).collect()
    }
}

impl<'a> Machine<'_, 'a> {
    /// Makes a result of what some work puts out.
    pub(super) fn make_result(
        &mut self,
        format: &Format,
        builds_tree: bool,
        url: &str,
        work: &mut dyn FnMut(&mut Self, &mut Output<'a>) -> Outcome<()>,
    ) -> Outcome<Finished<'a>> {
        let mut tree =
            Output::Content(Content::new(quick_dom::engine::Top::Document, &self.run.names));
        let base_uri = (!url.is_empty()).then(|| url.into());
        let value = match (builds_tree, format.item_separator()) {
            (false, _) => self.gather(work)?,
            (true, None) => {
                work(self, &mut tree)?;
                tree.content().finish(base_uri.as_ref(), self.meter())?.into()
            }
            (true, Some(separator)) => {
                let content = tree.content();
                let mut is_first = true;
                self.gather(work)?.for_each_flattened(
                    self.meter(),
                    &mut |item: Item<'a>, meter| {
                        content.text(
                            if std::mem::take(&mut is_first) { "" } else { &separator },
                            false,
                            meter,
                        )?;
                        content.item(&item, Namespaces::All, meter)
                    },
                )?;
                content.finish(base_uri.as_ref(), self.meter())?.into()
            }
        };
        let parameters =
            format.parameters(&value, self.run.program.follows_xsltproc, self.meter())?;
        let charge = Charge::new(BYTES_PER_RESULT + 64 * format.size() + 2 * url.len());
        Ok(Finished { value, parameters, href: String::new(), _charge: charge })
    }

    #[inline(never)]
    pub(super) fn result_document(
        &mut self,
        result: &'a ResultDocument,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<()> {
        let run = self.run;
        if run.is_temporary.get() && !result.is_extension {
            return Err(fault!(
                XTDE1480,
                "xsl:result-document cannot be used in a variable, a function or the like"
            ));
        }
        let href = self.text_if_any(&result.href, scene)?.unwrap_or_default();
        let format = self.format_of(result, scene)?;
        self.meter().spend(1024)?;
        self.meter().make_room(BYTES_PER_RESULT)?;
        let mut results = run.results.borrow_mut();
        // EXSLT goes from the result that is being made, and XSLT from the principal one.
        let base =
            results.current.as_ref().filter(|_| result.is_extension).unwrap_or(&results.base);
        let url = resolve_uri(base, trimmed(&href));
        if url != results.base && !results.takes_others {
            let fault = fault!(
                FOER0000,
                "the stylesheet makes the further result {}, and nobody takes it",
                Quoted(&href)
            );
            return Err(fault.with_remedy(Remedy::TakeResults));
        }
        // xsltproc writes a file as often as it is told to, so the last time counts.
        if results.all.contains_key(&url) && !result.is_extension {
            return Err(fault!(XTDE1490, "there are two results for {}", Quoted(&url)));
        }
        results.all.entry(url.clone()).or_default();
        let outer = results.current.replace(url.clone());
        drop(results);
        let was_temporary = run.is_temporary.replace(false);
        let made = self.make_result(&format, format.builds_tree(), &url, &mut |machine, output| {
            machine.run_all(&result.body, scene, output)
        });
        run.is_temporary.set(was_temporary);
        let mut results = run.results.borrow_mut();
        results.current = outer;
        results.all.insert(url, Some(Finished { href: href.to_string(), ..made? }));
        Ok(())
    }

    #[inline(never)]
    fn format_of(&mut self, result: &'a ResultDocument, scene: &Scene<'_, 'a>) -> Outcome<Format> {
        let package = &self.run.program.packages[StaticContext::of(&result.settings).package()];
        let mut format = match self.text_if_any(&result.format, scene)? {
            Some(written) => {
                let name = result.bindings.name(&written, Unprefixed::InNoNamespace).ok();
                let format = name.and_then(|name| package.formats.get(&name));
                format
                    .ok_or_else(|| {
                        fault!(XTDE1460, "there is no xsl:output of the name {}", Quoted(&written))
                    })?
                    .clone()
            }
            None if result.is_extension => Format::default(),
            None => package.default_format.clone(),
        };
        for (name, template) in &result.parameters {
            let value = self.text_of(template, scene)?;
            if Format::LISTS.contains(name) {
                for word in words(&value) {
                    let element = result.bindings.name(word, Unprefixed::InDefaultNamespace);
                    format.add_to_list(
                        name,
                        element.map_err(|bad| fault!(XTDE0030, "{}", bad.described(word)))?,
                    );
                }
            } else if Format::allows(name, &value) && !(result.is_extension && value.is_empty()) {
                format.set(name, &value);
            } else if !result.is_extension {
                return Err(fault!(XTDE0030, "the parameter {name} cannot be {}", Quoted(&value)));
            }
        }
        result
            .character_maps
            .iter()
            .for_each(|name| format.map_characters(&package.character_maps[name]));
        if let Some(href) = self.text_if_any(&result.parameter_document, scene)? {
            let document =
                self.document_at(&href, result.settings.base_uri.as_deref(), &result.settings)?;
            let copy = self.deep_copy(&document, Namespaces::All)?.to_static();
            format.set_document(&copy.expect("a copy holds its tree"));
        }
        self.meter().spend(format.size() as u64).map(|()| format)
    }
}
