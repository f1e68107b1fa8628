//! A handler that plays every event role and writes down what it receives.

use quick_sax::{
    Attributes, ContentHandler, Context, DeclHandler, DtdHandler, Error, ErrorHandler, Flow,
    LexicalHandler, Name,
};

#[derive(Default)]
pub(crate) struct Log(pub(crate) Vec<String>);

impl Log {
    pub(crate) fn note(&mut self, event: impl Into<String>) -> Flow {
        self.0.push(event.into());
        Ok(())
    }
}

impl ContentHandler for Log {
    fn start_document(&mut self, _: &Context) -> Flow {
        self.note("start")
    }
    fn end_document(&mut self, _: &Context) -> Flow {
        self.note("end")
    }
    fn start_prefix_mapping(&mut self, _: &Context, prefix: Option<&str>, uri: &str) -> Flow {
        self.note(format!("bind {}={uri}", prefix.unwrap_or("")))
    }
    fn end_prefix_mapping(&mut self, _: &Context, prefix: Option<&str>) -> Flow {
        self.note(format!("unbind {}", prefix.unwrap_or("")))
    }
    fn start_element(&mut self, _: &Context, name: Name, attributes: &Attributes) -> Flow {
        let pairs: Vec<_> =
            attributes.iter().map(|a| format!(" {}={}", a.name(), a.value())).collect();
        self.note(format!("<{name}{}>", pairs.concat()))
    }
    fn end_element(&mut self, _: &Context, name: Name) -> Flow {
        self.note(format!("</{name}>"))
    }
    fn characters(&mut self, _: &Context, text: &str) -> Flow {
        self.note(text)
    }
    fn ignorable_whitespace(&mut self, _: &Context, text: &str) -> Flow {
        self.note(format!("space({text})"))
    }
    fn processing_instruction(&mut self, _: &Context, target: &str, data: &str) -> Flow {
        self.note(format!("?{target} {data}"))
    }
    fn skipped_entity(&mut self, _: &Context, name: &str) -> Flow {
        self.note(format!("skipped {name}"))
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
    fn error_handler(&mut self) -> Option<&mut dyn ErrorHandler> {
        Some(self)
    }
}

impl LexicalHandler for Log {
    fn comment(&mut self, _: &Context, text: &str) -> Flow {
        self.note(format!("comment {text}"))
    }
    fn start_dtd(
        &mut self,
        _: &Context,
        name: &str,
        public: Option<&str>,
        system: Option<&str>,
    ) -> Flow {
        self.note(format!("dtd {name} {} {}", public.unwrap_or("-"), system.unwrap_or("-")))
    }
    fn internal_subset(&mut self, _: &Context, _: &str) -> Flow {
        self.note("subset")
    }
    fn end_dtd(&mut self, _: &Context) -> Flow {
        self.note("/dtd")
    }
    fn start_cdata(&mut self, _: &Context) -> Flow {
        self.note("cdata")
    }
    fn end_cdata(&mut self, _: &Context) -> Flow {
        self.note("/cdata")
    }
    fn start_entity(&mut self, _: &Context, name: &str) -> Flow {
        self.note(format!("&{name}"))
    }
    fn end_entity(&mut self, _: &Context, name: &str) -> Flow {
        self.note(format!("/&{name}"))
    }
    fn trivia(&mut self, _: &Context, text: &str) -> Flow {
        self.note(format!("trivia({text})"))
    }
}

impl DtdHandler for Log {
    fn notation_decl(
        &mut self,
        _: &Context,
        name: &str,
        public: Option<&str>,
        system: Option<&str>,
    ) -> Flow {
        self.note(format!("notation {name} {} {}", public.unwrap_or("-"), system.unwrap_or("-")))
    }
    fn unparsed_entity_decl(
        &mut self,
        _: &Context,
        name: &str,
        public: Option<&str>,
        system: &str,
        notation: &str,
    ) -> Flow {
        self.note(format!("unparsed {name} {} {system} {notation}", public.unwrap_or("-")))
    }
}

impl DeclHandler for Log {
    fn element_decl(&mut self, _: &Context, name: &str, model: &str) -> Flow {
        self.note(format!("element {name} {model}"))
    }
    fn attribute_decl(
        &mut self,
        _: &Context,
        element: &str,
        name: &str,
        kind: &str,
        mode: Option<&str>,
        value: Option<&str>,
    ) -> Flow {
        let (mode, value) = (mode.unwrap_or("-"), value.unwrap_or("-"));
        self.note(format!("attribute {element} {name} {kind} {mode} {value}"))
    }
    fn internal_entity_decl(&mut self, _: &Context, name: &str, value: &str) -> Flow {
        self.note(format!("internal {name} {value}"))
    }
    fn external_entity_decl(
        &mut self,
        _: &Context,
        name: &str,
        public: Option<&str>,
        system: &str,
    ) -> Flow {
        self.note(format!("external {name} {} {system}", public.unwrap_or("-")))
    }
}

impl ErrorHandler for Log {
    fn warning(&mut self, warning: Error) -> Flow {
        assert_eq!(warning.kind(), quick_sax::ErrorKind::Warning);
        self.note("warning")
    }
    fn error(&mut self, _: Error) -> Flow {
        self.note("error")
    }
    fn fatal_error(&mut self, _: &Error) -> Flow {
        self.note("fatal")
    }
}

/// A handler that calls a closure for each start tag.
pub(crate) fn on_start(
    call: impl FnMut(&Context, Name, &Attributes) -> Flow,
) -> impl ContentHandler {
    struct OnStart<F>(F);
    impl<F: FnMut(&Context, Name, &Attributes) -> Flow> ContentHandler for OnStart<F> {
        fn start_element(&mut self, cx: &Context, name: Name, attributes: &Attributes) -> Flow {
            (self.0)(cx, name, attributes)
        }
    }
    OnStart(call)
}
