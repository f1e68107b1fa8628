//! A base for handlers that change some events and pass the rest on.

use super::{ContentHandler, DeclHandler, DtdHandler, ErrorHandler, LexicalHandler};
use crate::event::{Attributes, Context, Name};
use crate::report::Flow;
use crate::source::EntityResolver;

/// Defines a default that passes an event on, if `$receiver` gives one.
macro_rules! pass_on {
    ([$this:ident => $receiver:expr] $method:ident($($argument:ident: $kind:ty),*)) => {
        #[doc = concat!("Passes `", stringify!($method), "` on, unless overridden.")]
        fn $method(&mut self, cx: &Context<'_>, $($argument: $kind),*) -> Flow {
            let $this = self;
            $receiver.map_or(Ok(()), |receiver| receiver.$method(cx, $($argument),*))
        }
    };
}

/// A handler that passes every event it does not override to another.
///
/// It has the methods of all four event roles. [`Filtered::new`] makes a handler of it.
///
/// That handler always has the lexical role, so with `whole_text` a comment, a CDATA section or an
/// entity ends a run of text.
///
/// ```
/// use quick_sax::handler::{Filter, Filtered};
/// use quick_sax::{Attributes, ContentHandler, Context, Flow, Name, Writer};
///
/// struct Shout(Writer<Vec<u8>>);
///
/// impl Filter for Shout {
///     fn downstream(&mut self) -> &mut dyn ContentHandler {
///         &mut self.0
///     }
///
///     fn keeps(&mut self, _: &Context, name: Name, _: &Attributes) -> bool {
///         name != "aside"
///     }
///
///     fn characters(&mut self, cx: &Context, text: &str) -> Flow {
///         self.downstream().characters(cx, &text.to_uppercase())
///     }
/// }
///
/// let mut shout = Shout(Writer::new(Vec::new()));
/// quick_sax::parse("<a b='c'>hi<aside>psst</aside><!--d--></a>", Filtered::new(&mut shout))?;
/// assert_eq!(shout.0.finish()?, br#"<a b="c">HI<!--d--></a>"#);
/// # Ok::<(), quick_sax::Error>(())
/// ```
#[doc(alias = "XMLFilterBase", alias = "XMLFilter")]
pub trait Filter {
    /// The handler that receives what is passed on.
    fn downstream(&mut self) -> &mut dyn ContentHandler;

    /// Whether to keep an element. If not, the filter sees nothing of it or of its content, except
    /// what frames it: its own prefix mappings, and the entities skipped in its attributes.
    #[allow(unused_variables)]
    fn keeps(&mut self, cx: &Context<'_>, name: Name<'_>, attributes: &Attributes<'_>) -> bool {
        true
    }

    content_events!(pass_on [this => Some(this.downstream())]);
    lexical_events!(pass_on [this => this.downstream().lexical_handler()]);
    dtd_events!(pass_on [this => this.downstream().dtd_handler()]);
    decl_events!(pass_on [this => this.downstream().decl_handler()]);

    /// Whether to pause: the downstream handler's choice, unless overridden.
    fn wants_pause(&mut self) -> bool {
        self.downstream().wants_pause()
    }

    /// Who receives warnings and errors: the downstream handler's choice, unless overridden.
    fn error_handler(&mut self) -> Option<&mut dyn ErrorHandler> {
        self.downstream().error_handler()
    }

    /// Who supplies external entities: the downstream handler's choice, unless overridden.
    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        self.downstream().entity_resolver()
    }
}

macro_rules! every_event {
    ($($all:tt)*) => {
        content_events!($($all)*);
        lexical_events!($($all)*);
        dtd_events!($($all)*);
        decl_events!($($all)*);
    };
}

#[deny(clippy::missing_trait_methods)]
impl<F: Filter + ?Sized> Filter for &mut F {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        (**self).downstream()
    }

    fn keeps(&mut self, cx: &Context<'_>, name: Name<'_>, attributes: &Attributes<'_>) -> bool {
        (**self).keeps(cx, name, attributes)
    }

    every_event!(forward_event [this => (**this)]);
    forward_pause!([this => (**this)]);
    forward_role!([this => (**this)] error_handler -> ErrorHandler);
    forward_role!([this => (**this)] entity_resolver -> EntityResolver);
}

/// A [`Filter`] as a handler that plays every role.
#[derive(Clone, Debug, Default)]
pub struct Filtered<F> {
    filter: F,
    /// How many elements are open inside and including one that is not kept.
    dropped_depth: usize,
}

impl<F: Filter> Filtered<F> {
    /// A handler that sends its events through `filter`, which may be a `&mut`.
    pub fn new(filter: F) -> Self {
        Filtered { filter, dropped_depth: 0 }
    }

    /// The filter, to read from it.
    pub fn get_ref(&self) -> &F {
        &self.filter
    }

    /// The filter.
    pub fn get_mut(&mut self) -> &mut F {
        &mut self.filter
    }

    /// Gives the filter back.
    pub fn into_inner(self) -> F {
        self.filter
    }
}

macro_rules! unless_dropped {
    ($method:ident($($argument:ident: $kind:ty),*)) => {
        fn $method(&mut self, cx: &Context<'_>, $($argument: $kind),*) -> Flow {
            if self.dropped_depth > 0 { Ok(()) } else { self.filter.$method(cx, $($argument),*) }
        }
    };
}

#[deny(clippy::missing_trait_methods)]
impl<F: Filter> ContentHandler for Filtered<F> {
    other_content_events!(unless_dropped);
    text_events!(unless_dropped);
    repair_event!(forward_event [this => this.filter]);
    forward_pause!([this => this.filter]);

    fn events_are_unfiltered(&mut self) {}

    forward_role!([this => this.filter] error_handler -> ErrorHandler);
    forward_role!([this => this.filter] entity_resolver -> EntityResolver);

    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        self.dropped_depth = 0;
        self.filter.start_document(cx)
    }

    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        if self.dropped_depth == 0 && self.filter.keeps(cx, name, attributes) {
            return self.filter.start_element(cx, name, attributes);
        }
        self.dropped_depth += 1;
        Ok(())
    }

    fn end_element(&mut self, cx: &Context<'_>, name: Name<'_>) -> Flow {
        match self.dropped_depth.checked_sub(1) {
            Some(depth) => self.dropped_depth = depth,
            None => self.filter.end_element(cx, name)?,
        }
        Ok(())
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }

    fn dtd_handler(&mut self) -> Option<&mut dyn DtdHandler> {
        Some(self)
    }

    fn decl_handler(&mut self) -> Option<&mut dyn DeclHandler> {
        Some(self)
    }
}

#[deny(clippy::missing_trait_methods)]
impl<F: Filter> LexicalHandler for Filtered<F> {
    lexical_events!(unless_dropped);
}

#[deny(clippy::missing_trait_methods)]
impl<F: Filter> DtdHandler for Filtered<F> {
    dtd_events!(forward_event [this => this.filter]);
}

#[deny(clippy::missing_trait_methods)]
impl<F: Filter> DeclHandler for Filtered<F> {
    decl_events!(forward_event [this => this.filter]);
}
