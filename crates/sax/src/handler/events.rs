//! The events of each role as lists, for the code that treats them all alike.
//!
//! Each macro calls `$each!` once for every event, with the given tokens, the method's name and
//! its arguments after the context.
//!
//! A method that is missing here would fall to its empty default and swallow the event. So every
//! `impl` that passes events on denies `clippy::missing_trait_methods`, and does not build under
//! clippy until the method is listed.

macro_rules! text_events {
    ($each:ident $($with:tt)*) => {
        $each!($($with)* characters(text: &str));
        $each!($($with)* ignorable_whitespace(text: &str));
    };
}

macro_rules! structure_events {
    ($each:ident $($with:tt)*) => {
        $each!($($with)* start_document());
        $each!($($with)* start_element(name: crate::Name<'_>, attributes: &crate::Attributes<'_>));
        $each!($($with)* end_element(name: crate::Name<'_>));
    };
}

macro_rules! other_content_events {
    ($each:ident $($with:tt)*) => {
        $each!($($with)* end_document());
        $each!($($with)* start_prefix_mapping(prefix: Option<&str>, uri: &str));
        $each!($($with)* end_prefix_mapping(prefix: Option<&str>));
        $each!($($with)* processing_instruction(target: &str, data: &str));
        $each!($($with)* skipped_entity(name: &str));
    };
}

/// It is about the input, so it neither ends a run of text nor goes with an element that is dropped.
macro_rules! repair_event {
    ($each:ident $($with:tt)*) => {
        $each!($($with)* repaired(repair: &crate::report::Repair));
    };
}

macro_rules! content_events {
    ($($all:tt)*) => {
        repair_event!($($all)*);
        structure_events!($($all)*);
        other_content_events!($($all)*);
        text_events!($($all)*);
    };
}

macro_rules! other_lexical_events {
    ($each:ident $($with:tt)*) => {
        $each!($($with)* comment(text: &str));
        $each!($($with)* start_dtd(name: &str, public_id: Option<&str>, system_id: Option<&str>));
        $each!($($with)* internal_subset(text: &str));
        $each!($($with)* end_dtd());
        $each!($($with)* end_cdata());
        $each!($($with)* trivia(text: &str));
    };
}

macro_rules! lexical_events {
    ($each:ident $($with:tt)*) => {
        $each!($($with)* start_cdata());
        $each!($($with)* start_entity(name: &str));
        $each!($($with)* end_entity(name: &str));
        other_lexical_events!($each $($with)*);
    };
}

macro_rules! dtd_events {
    ($each:ident $($with:tt)*) => {
        $each!($($with)* notation_decl(name: &str, public_id: Option<&str>, system_id: Option<&str>));
        $each!($($with)* unparsed_entity_decl(
            name: &str, public_id: Option<&str>, system_id: &str, notation: &str
        ));
    };
}

macro_rules! decl_events {
    ($each:ident $($with:tt)*) => {
        $each!($($with)* element_decl(name: &str, model: &str));
        $each!($($with)* attribute_decl(
            element: &str, attribute: &str, kind: &str, mode: Option<&str>, value: Option<&str>
        ));
        $each!($($with)* internal_entity_decl(name: &str, value: &str));
        $each!($($with)* external_entity_decl(name: &str, public_id: Option<&str>, system_id: &str));
    };
}

/// The methods by which a content handler offers its roles, other than the lexical one.
macro_rules! other_roles {
    ($each:ident $($with:tt)*) => {
        $each!($($with)* dtd_handler -> crate::DtdHandler);
        $each!($($with)* decl_handler -> crate::DeclHandler);
        $each!($($with)* error_handler -> crate::ErrorHandler);
        $each!($($with)* entity_resolver -> crate::source::EntityResolver);
    };
}

/// Defines an event's method as a call of the same method on `$target`.
macro_rules! forward_event {
    ([$this:ident => $target:expr] $method:ident($($argument:ident: $kind:ty),*)) => {
        #[inline]
        fn $method(&mut self, cx: &crate::Context<'_>, $($argument: $kind),*) -> crate::Flow {
            let $this = self;
            $target.$method(cx, $($argument),*)
        }
    };
}

/// Defines a role's method as a call of the same method on `$target`.
macro_rules! forward_role {
    ([$this:ident => $target:expr] $method:ident -> $role:path) => {
        #[inline]
        fn $method(&mut self) -> Option<&mut dyn $role> {
            let $this = self;
            $target.$method()
        }
    };
}

/// Defines `events_are_unfiltered` as a call of the same method on `$target`.
macro_rules! forward_unfiltered {
    ([$this:ident => $target:expr]) => {
        fn events_are_unfiltered(&mut self) {
            let $this = self;
            $target.events_are_unfiltered();
        }
    };
}

/// Defines `wants_pause` as a call of the same method on `$target`.
macro_rules! forward_pause {
    ([$this:ident => $target:expr]) => {
        #[inline]
        fn wants_pause(&mut self) -> bool {
            let $this = self;
            $target.wants_pause()
        }
    };
}
