//! A base for handlers that change some events and pass the rest on.

use super::{ContentHandler, DeclHandler, DtdHandler, ErrorHandler, LexicalHandler};
use crate::source::EntityResolver;

/// Defines a default that passes an event on, if `$gate` allows and `$next` gives a receiver.
macro_rules! pass_on {
    ([$this:ident if $gate:expr => $next:expr] $method:ident($($argument:ident: $kind:ty),*)) => {
        #[doc = concat!("Passes `", stringify!($method), "` on, unless overridden.")]
        fn $method(&mut self, cx: &crate::Context<'_>, $($argument: $kind),*) -> crate::Flow {
            let $this = self;
            if !$gate {
                return Ok(());
            }
            $next.map_or(Ok(()), |next| next.$method(cx, $($argument),*))
        }
    };
}

/// A handler that passes every event it does not override to the next one.
///
/// It has the methods of all four event roles. Wrap it in [`Filtered`] to hand it to a parser.
///
/// ```
/// use quick_sax::{ContentHandler, Context, Filter, Filtered, Flow, Writer};
///
/// struct Shout(Writer<Vec<u8>>);
///
/// impl Filter for Shout {
///     fn next(&mut self) -> &mut dyn ContentHandler {
///         &mut self.0
///     }
///
///     fn characters(&mut self, cx: &Context, text: &str) -> Flow {
///         self.next().characters(cx, &text.to_uppercase())
///     }
/// }
///
/// let mut shout = Shout(Writer::new(Vec::new()));
/// quick_sax::parse("<a b='c'>hi<!--d--></a>", Filtered(&mut shout))?;
/// assert_eq!(shout.0.finish()?, br#"<a b="c">HI<!--d--></a>"#);
/// # Ok::<(), quick_sax::Error>(())
/// ```
#[doc(alias = "XMLFilterBase", alias = "XMLFilter")]
pub trait Filter {
    /// The handler that receives what is passed on.
    fn next(&mut self) -> &mut dyn ContentHandler;

    /// While this is true, the events that you do not override are dropped, so that dropping a
    /// subtree takes only `start_element` and `end_element`. The document's start and end and the
    /// prefix mappings always pass.
    fn is_dropping(&self) -> bool {
        false
    }

    document_events!(pass_on [this if true => Some(this.next())]);
    markup_events!(pass_on [this if !this.is_dropping() => Some(this.next())]);
    text_events!(pass_on [this if !this.is_dropping() => Some(this.next())]);
    lexical_events!(pass_on [this if !this.is_dropping() => this.next().lexical_handler()]);
    dtd_events!(pass_on [this if !this.is_dropping() => this.next().dtd_handler()]);
    decl_events!(pass_on [this if !this.is_dropping() => this.next().decl_handler()]);

    /// Who receives warnings and errors: the next handler's choice, unless overridden.
    fn error_handler(&mut self) -> Option<&mut dyn ErrorHandler> {
        self.next().error_handler()
    }

    /// Who supplies external entities: the next handler's choice, unless overridden.
    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        self.next().entity_resolver()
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

impl<F: Filter + ?Sized> Filter for &mut F {
    fn next(&mut self) -> &mut dyn ContentHandler {
        (**self).next()
    }

    fn is_dropping(&self) -> bool {
        (**self).is_dropping()
    }

    every_event!(forward_event [this => (**this)]);
    forward_role!([this => (**this)] error_handler -> ErrorHandler);
    forward_role!([this => (**this)] entity_resolver -> EntityResolver);
}

/// A [`Filter`] as a handler that plays every role.
#[derive(Clone, Copy, Debug, Default)]
pub struct Filtered<F>(pub F);

impl<F: Filter> ContentHandler for Filtered<F> {
    content_events!(forward_event [this => this.0]);
    forward_role!([this => this.0] error_handler -> ErrorHandler);
    forward_role!([this => this.0] entity_resolver -> EntityResolver);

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

impl<F: Filter> LexicalHandler for Filtered<F> {
    lexical_events!(forward_event [this => this.0]);
}

impl<F: Filter> DtdHandler for Filtered<F> {
    dtd_events!(forward_event [this => this.0]);
}

impl<F: Filter> DeclHandler for Filtered<F> {
    decl_events!(forward_event [this => this.0]);
}
